"""Claims about δ, its derivatives and steps, in one variable and in two."""

from dataclasses import replace
from math import comb

import sympy as sp
from sympy import Abs, Derivative, Integral, Piecewise, exp, sign
from sympy import DiracDelta as delta
from sympy import Heaviside as H

from ..claims import RandomClaim, nu, t, u, x
from .random_terms import Terms

Sides = tuple[sp.Expr, sp.Expr]


def _place(terms: Terms) -> sp.Expr:
    return terms.choice([sp.S.Zero, u, x, -x, u + 1, terms.term("q"), terms.term("q")])


def _at(f: sp.Expr, a: sp.Expr, order: int = 0) -> sp.Expr:
    return sp.diff(f, t, order).subs(t, a)


def _through(terms: Terms, a: sp.Expr) -> sp.Expr:
    """An increasing function of t that is zero at a."""
    return terms.choice([t - a, t - a, 3 * (t - a), x * (t - a), sp.sinh(t - a), exp(t) - exp(a)])


def _step(terms: Terms, a: sp.Expr) -> sp.Expr:
    """0 below a and 1 above, in one of its many spellings."""
    rising = _through(terms, a) if terms.chance(0.25) else t - a
    spellings = [
        H(rising),
        1 - H(-rising),
        (1 + sign(rising)) / 2,
        Piecewise((1, rising > 0), (0, True)),
        Piecewise((0, rising < 0), (1, True)),
    ]
    return terms.choice(spellings)


def _leibniz(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    order = terms.choice((0, 1, 1, 2, 3))
    expanded = ((-1) ** j * comb(order, j) * _at(f, a, j) * delta(t - a, order - j) for j in range(order + 1))
    return f * delta(t - a, order), sp.Add(*expanded)


def _scaled(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    order, c = terms.randint(0, 2), terms.choice([terms.term("q"), x, -x, nu**2 + 1])
    return f * delta(sp.expand(c * (t - a)), order, evaluate=False), f * delta(t - a, order) / (
        c**order * Abs(c)
    )


def _of_function(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    if terms.chance(0.5):
        gap = terms.choice([x, 2 * x, sp.S.One, -sp.S.Half])
        argument, roots = sp.expand((t - a) * (t - a - gap)), [a, a + gap]
    else:
        argument, roots = terms.choice((1, -1)) * _through(terms, a), [a]
    parts = (_at(f, root) * delta(t - root) / Abs(_at(argument, root, 1)) for root in roots)
    return f * delta(argument), sp.Add(*parts)


def _jump(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    g, order = terms.choice([0, terms.smooth(t, x)]), terms.choice((1, 1, 2))
    deltas = (_at(f, a, order - 1 - j) * delta(t - a, j) for j in range(order))
    regular = sp.diff(g, t, order) + sp.diff(f, t, order) * _step(terms, a)
    return Derivative(g + f * _step(terms, a), (t, order)), sp.Add(regular, *deltas)


def _kink(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    kink = terms.choice([Abs(t - a), sp.Max(t, a) - sp.Min(t, a), (t - a) * sign(t - a)])
    regular = sp.diff(f, t, 2) * Abs(t - a) + 2 * sp.diff(f, t) * sign(t - a)
    return Derivative(f * kink, (t, 2)), regular + 2 * _at(f, a) * delta(t - a)


def _green(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    rate = terms.choice([-x, sp.I * x, terms.term("q")])
    kernel = exp(rate * Abs(t - a))
    return f * (Derivative(kernel, (t, 2)) - rate**2 * kernel), 2 * rate * _at(f, a) * delta(t - a)


def _two_steps(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    b = a + terms.choice([0, x, 1])
    product = _step(terms, a) * _step(terms, b)
    return Derivative(f * product, t), sp.diff(f, t) * H(t - b) + _at(f, b) * delta(t - b)


def _beside_a_step(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    side = terms.choice((1, -1))
    step = _step(terms, a - side * terms.choice([x, 1, 2 * x + 1]))
    return f * (1 + step) * delta(t - a), (1 + (side > 0)) * _at(f, a) * delta(t - a)


def _product_rule(terms: Terms, f: sp.Expr, a: sp.Expr) -> Sides:
    order = terms.randint(0, 1)
    expanded = sp.diff(f, t) * delta(t - a, order) + f * delta(t - a, order + 1)
    return Derivative(f * delta(t - a, order), t), expanded


_IN_ONE = (
    _leibniz,
    _scaled,
    _of_function,
    _jump,
    _jump,
    _kink,
    _green,
    _two_steps,
    _beside_a_step,
    _product_rule,
)


def in_one_variable(terms: Terms) -> RandomClaim:
    def sides() -> Sides:
        return terms.choice(_IN_ONE)(terms, terms.smooth(t, t, nu), _place(terms))

    a, b = sides()
    way = terms.random()
    if way < 0.2:
        c, d = sides()
        a, b = a + d, b + c
    elif way < 0.35:
        weight = terms.smooth(t)
        a, b = weight * a, sp.Add(*(weight * term for term in sp.Add.make_args(b)))
    elif way < 0.45 and not any(len(d.args) > 1 and d.args[1] > 1 for d in b.atoms(delta)):
        a, b = Derivative(a, t), Derivative(b, t)
    return _perhaps_moved(terms, RandomClaim(a, b, supported=(t,)))


def _perhaps_moved(terms: Terms, claim: RandomClaim) -> RandomClaim:
    """One δ of the right side at another place, or of another order."""
    deltas = sorted(claim.rhs.atoms(delta), key=str)
    if not deltas or not terms.chance(0.12):
        return claim
    old = terms.choice(deltas)
    argument, order = (*old.args, 0)[:2]
    new = terms.choice([delta(argument + sp.Rational(1, 1000), order), delta(argument, abs(order - 1))])
    return replace(claim, rhs=claim.rhs.xreplace({old: new}), label=None)


def in_two_variables(terms: Terms) -> RandomClaim:
    """f δ(at + bu − c) δ(dt + eu − g), against the δ's of their crossing."""
    a, b, d, e = (terms.randint(-3, 3) for _ in range(4))
    if a * e == b * d:
        return in_two_variables(terms)
    t0, u0 = (terms.choice([nu, x, terms.term("q")]) for _ in range(2))
    f = terms.smooth(t, u)
    product = delta(a * (t - t0) + b * (u - u0)) * delta(d * (t - t0) + e * (u - u0))
    weight = f.subs({t: t0, u: u0}) / abs(a * e - b * d)
    return RandomClaim(sp.Mul(f, product), sp.Mul(weight, delta(t - t0), delta(u - u0)), supported=(t, u))


def sifted(terms: Terms) -> RandomClaim:
    f, a, order = terms.smooth(t, t, nu), _place(terms), terms.randint(0, 2)
    low, high = terms.choice([(-sp.oo, sp.oo), (a - 1, a + x), (a + x, a - 2), (a + 1, sp.oo), (-x, x + 1)])
    inside = sp.S.One if low.is_infinite else (1 if high.is_infinite else H(high - a)) - H(low - a)
    if a in (low, high):
        return sifted(terms)
    if terms.chance(0.3):
        argument = terms.choice((1, -1)) * _through(terms, a)
        return RandomClaim(
            Integral(f * delta(argument), (t, low, high)), inside * _at(f / Abs(argument.diff(t)), a)
        )
    if terms.chance(0.3):
        b = terms.choice([a, a - 1, -x, sp.S.Zero])
        # No Piecewise: Integral would move it outside the derivative.
        total = Integral(Derivative(H(t - a) * (1 + sign(t - b)) * f / 2, t), (t, -x - 9, 9 + x))
        return RandomClaim(total, f.subs(t, 9 + x), given=(u > -3, u < 3))
    # A limit that may cross the δ would leave its lower derivatives behind.
    flip, order = terms.choice((1, -1)), 0 if inside.has(H) else order
    integrand = f * delta(flip * (t - a), order, evaluate=False)
    return RandomClaim(Integral(integrand, (t, low, high)), (-flip) ** order * _at(f, a, order) * inside)
