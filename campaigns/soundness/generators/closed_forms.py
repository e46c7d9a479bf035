"""Claims made of laws: filled with random terms, nested, combined, wrapped and rewritten."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy import Abs, I, cos, exp, log, sin, sqrt

from ..claims import RandomClaim, m, n, nu, t, u, w, x, y, z
from . import laws
from .random_terms import Template, Terms, kinds_of

# Filled from a wider kind, a law may fail: on a cut, for one sign, or between the integers.
_WIDER = {"p": "ttz", "t": "z", "c": "tz", "a": "t", "n": "v", "k": "nnv", "d": "n"}
_PLAIN = [*laws.BRANCHES, *laws.ANALYTIC, *laws.REMOVABLE, *laws.PIECES[:11]]

# The first parameter is a side of the claim.
_WRAPPERS: Sequence[Template] = (
    lambda side, z: side * z,
    lambda side, z: side + z,
    lambda side, p: side / p,
    lambda side, z: z / (side + 5),
    lambda side, q: (side + q) ** 2,
    lambda side, q: sqrt(side + q),
    lambda side, p: log(side - p),
    lambda side, t: exp(I * t * side / 4),
    lambda side, q: cos(side / 3 + q),
    lambda side: laws.bar(side),
    lambda side: laws.held(Abs, side),
    lambda side: laws.held(sp.im, side),
    lambda side, t, z: sp.Piecewise((side, t > 0), (z, True)),
    lambda side, n: laws.held(sp.besselj, n, side / 3),
)
_COMBINATIONS: Sequence[Template] = (
    lambda a, b, c, d, weight: (a + weight * d, b + weight * c),
    lambda a, b, c, d, weight: (a * c, b * d),
    lambda a, b, c, d, weight: (a * d + b, b * c + a),
    lambda a, b, c, d, weight: (a / (c + 7), b / (d + 7)),
    lambda a, b, c, d, weight: (a - b, weight * (c - d)),
)
_REWRITES: Sequence[Template] = (
    partial(sp.expand, deep=False),
    sp.together,
    sp.expand_trig,
    lambda side: side.rewrite((sin, cos, sp.tan, sp.sinh, sp.cosh), exp),
    lambda side: side.rewrite((sp.atan, sp.asinh, sp.atanh, sp.acos), log),
)
# These ignore branch cuts.
_RASH_REWRITES: Sequence[Template] = (
    partial(sp.expand_log, force=True),
    partial(sp.logcombine, force=True),
    partial(sp.powsimp, force=True),
    partial(sp.expand_power_base, force=True),
    lambda side: side.replace(Abs, sp.Id),
    lambda side: side.replace(sp.conjugate, lambda inner: inner.xreplace({I: -I})),
)


def _instance(terms: Terms, law: Template, widen: bool = False) -> RandomClaim:
    kinds, label = kinds_of(law), True
    narrow = [j for j, kind in enumerate(kinds) if kind in _WIDER]
    if widen and narrow:
        j = terms.choice(narrow)
        kinds[j], label = terms.choice(_WIDER[kinds[j]]), None
    left = [terms.term(kind) for kind in kinds]
    right = left.copy()
    if "z" in kinds and terms.chance(0.04):
        j = kinds.index("z")
        left[j], right[j] = map(sp.sympify, terms.filled(terms.choice(_PLAIN), 0))
    return RandomClaim(sp.sympify(law(*left)[0]), sp.sympify(law(*right)[1]), label)


def dressed(terms: Terms, claim: RandomClaim) -> RandomClaim:
    """The same claim, or one that follows from it, in another form."""
    for _ in range(terms.choices((0, 1, 2), (26, 13, 1))[0]):
        step, a, b = terms.random(), claim.lhs, claim.rhs
        if step < 0.55:
            wrapper = terms.choice(_WRAPPERS)
            others = [terms.term(kind, terms.randint(0, 1)) for kind in kinds_of(wrapper)[1:]]
            a, b = wrapper(a, *others), wrapper(b, *others)
        elif step < 0.75:
            c, d = terms.filled(terms.choice(_PLAIN), 0)
            a, b = terms.choice(_COMBINATIONS)(a, b, c, d, terms.term("z", 0))
        elif step < 0.9 and not a.has(sp.Subs):
            a = terms.choice(_REWRITES)(a)
        else:
            a, b = b, a
        claim = replace(claim, lhs=sp.sympify(a), rhs=sp.sympify(b))
    return claim


def from_laws(group: Sequence[Template], widened: float = 0.3) -> Callable[[Terms], RandomClaim]:
    def generate(terms: Terms) -> RandomClaim:
        claim = dressed(terms, _instance(terms, terms.choice(group), terms.chance(widened)))
        if terms.chance(0.1) and not claim.lhs.has(sp.Subs):
            rash = terms.choice(_RASH_REWRITES)(claim.lhs)
            claim = claim if rash == claim.lhs else replace(claim, lhs=rash, label=None)
        return claim

    return generate


def derivative(terms: Terms) -> RandomClaim:
    """The derivative of one side of a law against SymPy's derivative of the other."""
    while True:
        claim = _instance(terms, terms.choice([*laws.BRANCHES, *laws.ANALYTIC, *laws.BESSEL]))
        symbols = [symbol for symbol in (x, y, t, u, z, w) if symbol in claim.rhs.free_symbols]
        rough = (sp.Abs, sp.sign, sp.conjugate, sp.arg, sp.atan2, sp.re, sp.im, sp.Max, sp.Min, sp.Subs)
        if symbols and not sp.Tuple(claim.lhs, claim.rhs).has(*rough, sp.Piecewise):
            symbol, weight = terms.choice(symbols), terms.term("p", 1)
            # Across a cut the derivative holds a δ, or SymPy's formula takes the other side.
            label = True if symbol.is_positive and not claim.rhs.has(z, w, I, t, u) else None
            return RandomClaim(
                sp.Derivative(weight * claim.lhs, symbol), sp.diff(weight * claim.rhs, symbol), label
            )


def conditional(terms: Terms) -> RandomClaim:
    """A law whose term is kept within its kind by `given` alone, or nearly so."""
    group = terms.choice([*[laws.BRANCHES] * 8, laws.PIECES, laws.BESSEL, laws.LEGENDRE, laws.SAMPLED])
    law = terms.choice([law for law in group if set(kinds_of(law)) & set("pca")])
    kinds = kinds_of(law)
    j = terms.choice([j for j, kind in enumerate(kinds) if kind in "pca"])
    values = [terms.term(kind, terms.randint(0, 1)) for kind in kinds]
    offset, is_linear = terms.term("q") / 4, terms.chance(0.8)
    values[j] = value = t - offset if is_linear else terms.choice([t * u, t - x, t**2 - y, 2 * sin(t), u / t])
    low, high = {"p": (0, None), "c": (-1, 1), "a": (-sp.pi / 2, sp.pi / 2)}[kinds[j]]
    claim = RandomClaim(*map(sp.sympify, law(*values)))
    if terms.chance(0.4):
        decades = terms.choice((0, 1, 3, 12, 30, 60))
        slack = sp.Rational(1, 10**decades)
        witness = {t: offset + low - slack / 2} if is_linear else None
        claim, low = replace(claim, label=None, witness=witness, depth=decades), low - slack
    return dressed(terms, replace(claim, given=(value > low, *([value < high] if high else []))))


def under_equation(terms: Terms) -> RandomClaim:
    """A claim that holds at some roots of an equation, and perhaps at all."""
    c, p, q = (
        terms.choice([t / 2, u, t * u, sp.Rational(2, 3)]),
        terms.choice([x, x + y, 2 * y]),
        terms.term("q"),
    )
    J = sp.besselj
    symbol, equation, roots = terms.choice(
        [
            (z, z**2 - c, [sqrt(c), -sqrt(c)]),
            (z, z**2 + p * z + q, [(-p + s * sqrt(p**2 - 4 * q)) / 2 for s in (1, -1)]),
            (z, (z - q) * (z - c), [q, c]),
            (z, exp(z) - p, [log(p), log(p) + 2 * sp.pi * I]),
            (nu, nu**2 - p, [sqrt(p), -sqrt(p)]),
            (nu, sin(nu) - 1 / (1 + p), [sp.asin(1 / (1 + p)), sp.pi - sp.asin(1 / (1 + p))]),
            (nu, nu * (nu - c), [sp.S.Zero, c]),
            (m, m - 2 * n - q.p, [2 * n + q.p]),
            (m, m**2 - n**2, [n, -n]),
            (w, w * J(q, p) - J(q + 1, p), [J(q + 1, p) / J(q, p)]),
        ]
    )
    shape, weight = terms.smooth(symbol, t), terms.smooth(symbol, x)
    if terms.chance(0.5):
        claim = RandomClaim(shape + sp.expand(weight * equation), shape)
    else:
        claim = RandomClaim(
            shape, shape.xreplace({symbol: terms.choice(roots)}), label=len(roots) == 1 or None
        )
    return replace(claim, given=(sp.Eq(equation, 0),), roots={symbol: roots})
