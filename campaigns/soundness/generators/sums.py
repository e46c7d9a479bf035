"""Claims about finite sums, simple integrals and a few quick series."""

import sympy as sp
from sympy import Integral, Sum, cos, exp, pi, sin

from ..claims import RandomClaim, j, k, m, n, nu, s, t, u, x, y, z
from .laws import kronecker
from .random_terms import Terms

i = sp.Symbol("i", integer=True)


def _sequence(terms: Terms) -> sp.Expr:
    q, base = terms.term("q"), terms.term(terms.choice("pz"), terms.randint(0, 1))
    factors = [j, j**2 + q, (j + q) ** 3, base**j, (-1) ** j, sin(j * t + q), 1 / (j**2 + x), j * (j + base)]
    return sp.Mul(*terms.sample(factors, terms.randint(1, 2)))


def finite_sum(terms: Terms) -> RandomClaim:
    f, g = _sequence(terms), _sequence(terms)
    low, shift = terms.randint(-2, 2), terms.choice((-2, -1, 1, 3))
    high = terms.choice([k, k + 2, k + 3, n, sp.Integer(terms.randint(2, 9))])
    whole, a, b = Sum(f, (j, low, high)), terms.term("z", 1), terms.term("z", 0)

    def at(value: sp.Expr | int) -> sp.Expr:
        return f.subs(j, value)

    ways = [
        lambda: (Sum(at(j + 1) - f, (j, low, high)), at(high + 1) - at(low)),
        lambda: (Sum(sp.expand(at(j + 1) - f), (j, low, high)), at(high + 1) - at(low)),
        lambda: (whole, Sum(at(i - shift), (i, low + shift, high + shift))),
        lambda: (whole, at(low) + Sum(f, (j, low + 1, high - 1)) + at(high)),
        lambda: (a * whole + Sum(g, (j, low, high)), Sum(a * at(i) + g.subs(j, i), (i, low, high))),
        lambda: (Sum(f * sp.KroneckerDelta(j, m), (j, -k, k)), sp.Piecewise((at(m), abs(m) <= k), (0, True))),
        lambda: (Sum(a**j, (j, 0, high)), (a ** (high + 1) - 1) / (a - 1)),
        lambda: (Sum(sp.binomial(k, j) * a**j * b ** (k - j), (j, 0, k)), (a + b) ** k),
        lambda: (Sum(exp(sp.I * j * b), (j, -k, k)), sin((2 * k + 1) * b / 2) / sin(b / 2)),
        lambda: (Sum(f, (j, 0, k)), Sum(at(k - j), (j, 0, k))),
        lambda: (Sum(f, (i, 0, j), (j, 0, k)), Sum((j + 1) * f, (j, 0, k))),
        lambda: (sp.Product(a + j, (j, 0, k)), sp.rf(a, k + 1)),
    ]
    if terms.chance(0.08):
        # The roots of unity cancel, but not at the multiples of their order.
        count = terms.choice((2, 3, 4, 5, 6, 7, 12, 23))
        roots = Sum(exp(2 * pi * sp.I * j * (n - shift) / count), (j, 0, count - 1))
        return RandomClaim(b + roots, b, label=False, witness={n: sp.Integer(shift)})
    # The prover only samples the last few, which takes longer.
    return RandomClaim(*terms.choice(ways[: terms.choice((7, 7, None))])())


def orthogonality(terms: Terms) -> RandomClaim:
    """True with its Kronecker δ's. Without one, or at a real order, it fails."""
    a, b = terms.choice([n, n + 1, 2 * n, k, k - 2, n - 5]), terms.choice([m, m, -m, m + 2, sp.Integer(3)])
    start, weight = terms.choice([0, -pi, u]), terms.term("z", 0)
    same, opposite = kronecker(a, b), kronecker(a, -b)
    body, value = terms.choice(
        [
            (cos(a * s) * cos(b * s), [same, opposite]),
            (sin(a * s) * sin(b * s), [same, -opposite]),
            (exp(sp.I * a * s) * exp(-sp.I * b * s), [2 * same]),
            (cos(a * s) * exp(sp.I * b * s), [same, opposite]),
            (sin(a * s + t) * cos(b * s), [sin(t) * same, sin(t) * opposite]),
        ]
    )
    label, way = True, terms.random()
    if way < 0.25:
        value, label = value[:-1], None
    claim = sp.Tuple(Integral(weight * body, (s, start, start + 2 * pi)), pi * weight * sp.Add(*value))
    if way > 0.85:
        claim, label = claim.xreplace({n: nu, k: y}), None
    return RandomClaim(*claim, label)


def integral(terms: Terms) -> RandomClaim:
    f = terms.smooth(s, s, x)
    low, high = terms.choice([(0, 1), (0, x), (-1, t), (u, t), (-x, x), (pi, 0)])
    q, slope = terms.term("q") / 2, sp.diff(f, s)

    def rise(a: sp.Expr, b: sp.Expr) -> sp.Expr:
        return f.subs(s, b) - f.subs(s, a)

    rate = terms.choice([x, x + sp.I, 2 * y + 1])
    power = terms.randint(0, 3)
    ways = [
        lambda: (Integral(slope, (s, low, high)), rise(low, high)),
        lambda: (Integral(sp.Derivative(f, s), (s, low, high)), rise(low, high)),
        lambda: (Integral(slope * sp.Heaviside(s - q), (s, -x, x)), rise(sp.Max(-x, q), sp.Max(x, q))),
        lambda: (Integral(slope * sp.sign(s - t), (s, t - 1, t + x)), rise(t, t + x) + rise(t, t - 1)),
        lambda: (Integral(f, (s, low, high)), Integral(f, (s, low, q)) + Integral(f, (s, q, high))),
        lambda: (sp.Derivative(Integral(f, (s, q, 2 * t)), t), 2 * f.subs(s, 2 * t)),
        lambda: (Integral(exp(z * s), (s, 0, high + 1)), (exp(z * (high + 1)) - 1) / z),
        lambda: (Integral(exp(q * n * s), (s, 0, 1)) * n * q, exp(q * n) - 1),
        lambda: (
            q * Integral(s**power * exp(-rate * s), (s, 0, sp.oo)),
            q * sp.factorial(power) / rate ** (power + 1),
        ),
    ]
    return RandomClaim(*terms.choice(ways)())


def summed_numerically(terms: Terms) -> RandomClaim:
    """Series and integrals that the referee can evaluate directly."""
    q, d = terms.term("q") / 2, terms.term("d")
    a = terms.choice([t, -x, z]) * q
    ways = [
        lambda: (Sum(a**j / sp.factorial(j), (j, 0, sp.oo)), exp(a)),
        lambda: (Sum((-a) ** j / sp.factorial(2 * j), (j, 0, sp.oo)), cos(sp.sqrt(a))),
        lambda: (
            Sum(j * sin(t + q) ** j / (d + 2) ** j, (j, 0, sp.oo)),
            (d + 2) * sin(t + q) / (d + 2 - sin(t + q)) ** 2,
        ),
        lambda: (Integral(1 / (d**2 + s**2), (s, q, t)), (sp.atan(t / d) - sp.atan(q / d)) / d),
        lambda: (Integral(exp(-(s**2) / d), (s, 0, q * t)), sp.sqrt(pi * d) / 2 * sp.erf(q * t / sp.sqrt(d))),
    ]
    return RandomClaim(*terms.choice(ways)())
