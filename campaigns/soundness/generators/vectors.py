"""Claims about fields. They are written with plain SymPy placeholders, which the referee can read too."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy import cos, exp, pi, sin

import symgf as sg

from ..claims import RandomClaim
from .random_terms import Terms

_SYSTEMS = {"cartesian": sg.Cartesian(), "cylindrical": sg.Cylindrical(), "spherical": sg.Spherical()}
_PRODUCTS = {
    "dot": sg.dot,
    "cross": sg.cross,
    "outer": sg.outer,
    "trace": sg.trace,
    "transpose": lambda a: a.T,
}
_OF_A_SYSTEM: dict[str, Callable[[Any], Any]] = {
    "position": lambda system: system.position,
    "separation": lambda system: system.position - system.primed.position,
    "distance": lambda system: system.distance,
    "point_source": lambda system: system.delta,
    "identity": lambda system: system.identity,
}
dot, cross, outer, trace, transpose = map(sp.Function, _PRODUCTS)
kappa = sp.Symbol("kappa", positive=True)


class VectorNotation:
    """The placeholders of one system."""

    def __init__(self, terms: Terms, name: str | None = None) -> None:
        self.terms, self.name = terms, name or terms.choice(list(_SYSTEMS))
        self._tag = sp.Integer(list(_SYSTEMS).index(self.name))
        self.coordinates = [sp.Symbol(q.name, **q.assumptions0) for q in _SYSTEMS[self.name].coords]
        self.R, self.separation, self.distance, self.delta, self.I = (
            sp.Function(name)(self._tag) for name in _OF_A_SYSTEM
        )
        self.grad, self.div, self.curl, self.laplacian = (
            lambda field, name=name: sp.Function(name)(self._tag, field)
            for name in ("grad", "div", "curl", "laplacian")
        )

    def scalar(self) -> sp.Expr:
        """Single-valued: an angle stands only under a sine or a cosine."""
        parts = [
            self.terms.choice((sin, cos))(q) if q.name in ("theta", "phi") else q for q in self.coordinates
        ]
        a, b, c = self.terms.choices([*parts, *parts, kappa], k=3)
        q = self.terms.term("q")
        return self.terms.choice(
            [a * b, a + q * b, a**2 * b, a * b * c, a * exp(q * b / 2), a / (2 + b**2), q * a]
        )

    def vector(self) -> sp.Expr:
        if self.terms.chance(0.1):
            return self.R
        parts = [self.scalar(), *(self.scalar() if self.terms.chance(0.5) else 0 for _ in range(2))]
        return sp.Function(self.name)(*self.terms.sample(parts, 3))


# f and g are scalars, and A, B and C vectors.
_LAWS: Sequence[Callable[..., tuple[sp.Expr, sp.Expr]]] = (
    lambda S, f, g, A, B, C: (S.grad(f * g), f * S.grad(g) + g * S.grad(f)),
    lambda S, f, g, A, B, C: (S.div(f * A), f * S.div(A) + dot(A, S.grad(f))),
    lambda S, f, g, A, B, C: (S.curl(f * A), f * S.curl(A) + cross(S.grad(f), A)),
    lambda S, f, g, A, B, C: (S.div(cross(A, B)), dot(B, S.curl(A)) - dot(A, S.curl(B))),
    lambda S, f, g, A, B, C: (S.curl(cross(A, B)), S.div(outer(B, A) - outer(A, B))),
    lambda S, f, g, A, B, C: (S.grad(dot(A, B)), dot(S.grad(A), B) + dot(S.grad(B), A)),
    lambda S, f, g, A, B, C: (cross(A, S.curl(B)), dot(S.grad(B), A) - dot(A, S.grad(B))),
    lambda S, f, g, A, B, C: (S.div(outer(A, B)), S.div(A) * B + dot(A, S.grad(B))),
    lambda S, f, g, A, B, C: (S.curl(outer(A, B)), outer(S.curl(A), B) - cross(A, S.grad(B))),
    lambda S, f, g, A, B, C: (S.grad(f * A), outer(S.grad(f), A) + f * S.grad(A)),
    lambda S, f, g, A, B, C: (S.div(f * S.I), S.grad(f)),
    lambda S, f, g, A, B, C: (S.curl(f * S.I), cross(S.grad(f), S.I)),
    lambda S, f, g, A, B, C: (trace(S.grad(A)), S.div(A)),
    lambda S, f, g, A, B, C: (dot(transpose(S.grad(A)), B), dot(B, S.grad(A))),
    lambda S, f, g, A, B, C: (dot(A, S.grad(f * S.R)), f * A + dot(A, S.grad(f)) * S.R),
    lambda S, f, g, A, B, C: (cross(A, cross(B, C)), dot(A, C) * B - dot(A, B) * C),
    lambda S, f, g, A, B, C: (dot(A, cross(B, C)), dot(C, cross(A, B))),
    lambda S, f, g, A, B, C: (S.curl(S.grad(f) + A), S.curl(A)),
    lambda S, f, g, A, B, C: (S.div(S.curl(A) + B), S.div(B)),
    lambda S, f, g, A, B, C: (S.curl(S.curl(A)), S.grad(S.div(A)) - S.laplacian(A)),
    lambda S, f, g, A, B, C: (
        S.laplacian(f * g),
        f * S.laplacian(g) + 2 * dot(S.grad(f), S.grad(g)) + g * S.laplacian(f),
    ),
)
# Slips that are common in print. Some fields obey them.
_NEAR_LAWS: Sequence[Callable[..., tuple[sp.Expr, sp.Expr]]] = (
    lambda S, f, g, A, B, C: (S.grad(A), transpose(S.grad(A))),
    lambda S, f, g, A, B, C: (S.div(outer(A, B)), S.div(B) * A + dot(B, S.grad(A))),
    lambda S, f, g, A, B, C: (S.grad(dot(A, B)), dot(A, S.grad(B)) + dot(B, S.grad(A))),
    lambda S, f, g, A, B, C: (cross(A, cross(B, C)), cross(cross(A, B), C)),
    lambda S, f, g, A, B, C: (S.grad(f), sp.Function(S.name)(*map(f.diff, S.coordinates))),
    lambda S, f, g, A, B, C: (S.laplacian(f), sum(f.diff(q, 2) for q in S.coordinates)),
)


def vector_identity(terms: Terms) -> RandomClaim:
    S = VectorNotation(terms)
    other = VectorNotation(terms) if terms.chance(0.15) else S
    is_true = terms.chance(0.85)
    law = terms.choice(_LAWS if is_true else _NEAR_LAWS)
    sides = law(S, S.scalar(), other.scalar(), S.vector(), other.vector(), S.vector())
    return RandomClaim(*sides, label=is_true or None, is_field=True)


def point_source(terms: Terms) -> RandomClaim:
    S = VectorNotation(terms)
    f, d = terms.choice([terms.term("q"), S.scalar(), S.scalar()]), S.distance
    rate = terms.choice([0, sp.I * kappa, -kappa, sp.I * terms.term("q")])
    kernel = exp(rate * d) / d
    slope = (rate * d - 1) * kernel / d**2 * S.separation
    regular = rate**2 * f * kernel
    lhs, rest = terms.choice(
        [
            (f * S.laplacian(kernel), regular),
            (S.div(f * slope), regular + dot(S.grad(f), slope)),
            (S.div(f * S.grad(kernel)), regular + dot(S.grad(f), slope)),
        ]
    )
    return RandomClaim(lhs, rest - 4 * pi * f * S.delta, supported=(d,), is_field=True)


def in_symgf(expr: sp.Expr) -> Any:
    """The field that the placeholders stand for."""
    name, systems = type(expr).__name__, list(_SYSTEMS.values())
    if expr.is_Symbol:
        return next((q for system in systems for q in system.coords if q.name == expr.name), expr)
    if name in _OF_A_SYSTEM:
        return _OF_A_SYSTEM[name](systems[expr.args[0]])
    if name in ("grad", "div", "curl", "laplacian"):
        return getattr(systems[expr.args[0]], name)(in_symgf(expr.args[1]))
    build = _SYSTEMS[name].vector if name in _SYSTEMS else _PRODUCTS.get(name, expr.func)
    return build(*map(in_symgf, expr.args)) if expr.args else expr
