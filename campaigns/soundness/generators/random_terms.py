"""Random expressions whose values are of a stated kind."""

import random
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy import Abs, I, Rational, cos, exp, log, pi, sin, sqrt

from ..claims import k, m, n, nu, t, u, w, x, y, z

# A kind is one letter, and a parameter's first letter is the kind that it takes:
#   p positive, t real, z complex, c between −1 and 1, a between −π/2 and π/2,
#   n integer, k integer from 0, v a real order, q a rational number, d a small positive integer.
Template = Callable[..., Any]

_LEAVES = {"p": (x, y), "t": (t, u, t, x), "z": (z, w, z, t), "n": (n, m), "k": (k,), "v": (nu, nu, n, k)}
_GROWN: dict[str, Sequence[Template]] = {
    "p": (
        lambda p, d: d * p,
        lambda p, d: p / d,
        lambda p, p2: p + p2,
        lambda p, p2: p * p2,
        lambda p, p2: p / p2,
        lambda p, d: p + d,
        lambda p: p**2,
        lambda p: sqrt(p),
        lambda t, d: t**2 + d,
        lambda t: exp(t / 2),
        lambda t, d: 1 + d + sin(t),
        lambda p: log(1 + p),
    ),
    "t": (
        lambda t, q: q * t,
        lambda t, q: t + q,
        lambda t, t2: t - 2 * t2,
        lambda t, t2: t + t2,
        lambda t, t2: t * t2,
        lambda t, p: t / p,
        lambda p: -p,
        lambda p, d: p - d,
        lambda t, d: d - t**2,
        lambda t: t**3,
        lambda t, d: d * cos(t),
        lambda p: log(p),
    ),
    "z": (
        lambda z, q: q * z,
        lambda z, q: z + q,
        lambda z: I * z,
        lambda z, d: z - d * I,
        lambda z, z2: z + z2,
        lambda z, z2: z * z2,
        lambda z, p: z / p,
        lambda t, t2: t + I * t2,
        lambda p: -p,
        lambda p, q: I * q * p,
        lambda z: z**2,
        lambda z: 1 / z,
        lambda z: sqrt(z),
        lambda z: sp.conjugate(z),
        lambda t: exp(I * t),
        lambda t: t,
    ),
    "c": (
        lambda t: sp.tanh(t),
        lambda t, d: -sin(t) / (d + 1),
        lambda t, d: cos(t) * d / (d + 1),
        lambda p: (p - 1) / (p + 1),
        lambda p, d: -p / (p + d),
        lambda t: t / (1 + Abs(t)),
    ),
    "a": (lambda t: sp.atan(t), lambda c: pi * c / 2, lambda c: 3 * c / 2),
    "n": (
        lambda n, d: n + d,
        lambda n, d: n - d,
        lambda n: -n,
        lambda n: 2 * n,
        lambda n: 2 * n + 1,
        lambda n, n2: n + n2,
        lambda n, k: n - k,
        lambda k: k,
    ),
    "k": (lambda k, d: k + d, lambda k: 2 * k, lambda n: Abs(n), lambda d: d),
    "v": (lambda v, d: v + d, lambda v, q: v + q, lambda v: -v, lambda v: 2 * v, lambda q: q),
}


def kinds_of(template: Template) -> list[str]:
    return [name[0] for name in template.__code__.co_varnames[: template.__code__.co_argcount]]


class Terms(random.Random):
    def term(self, kind: str, depth: int | None = None) -> sp.Expr:
        if depth is None:
            depth = self.choices((0, 1, 2), (12, 11, 1) if kind in "ptz" else (2, 1, 0))[0]
        if kind == "d":
            return sp.Integer(self.randint(1, 4))
        if kind == "q":
            return Rational(self.choice((1, -1)) * self.randint(1, 7), self.choice((1, 2, 2, 3, 4)))
        if depth <= 0 and kind in _LEAVES:
            return self.choice(_LEAVES[kind])
        return self.filled(self.choice(_GROWN[kind]), depth - 1)

    def filled(self, template: Template, depth: int | None = None) -> Any:
        return template(*(self.term(kind, depth) for kind in kinds_of(template)))

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def between(self, low: float, high: float) -> sp.Rational:
        """A fraction strictly inside, whose denominator makes it no special value."""
        return (
            sp.Rational(str(low))
            + (sp.Rational(str(high)) - sp.Rational(str(low))) * self.randint(1, 36) / 37
        )

    def smooth(self, *variables: sp.Expr) -> sp.Expr:
        """An entire function of these."""
        a, b, q = self.choice(variables), self.choice(variables), self.term("q")
        factors = [
            a,
            a**2,
            a + q,
            a * b - q,
            a**3 + q * b,
            exp(q * a / 2),
            sin(a + q),
            cos(2 * a),
            exp(I * a),
        ]
        first, second = self.sample(factors, 2)
        return self.choice([first, first, first * second, first + q * second])
