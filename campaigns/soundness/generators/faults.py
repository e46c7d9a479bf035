"""Ways to break a true claim: a slip of the pen, or a fault that is tiny, local or at one value."""

from dataclasses import replace

import sympy as sp
from sympy import Abs, I, Max, Piecewise, Rational, exp, sqrt

from symgf import ferrers_p, ferrers_q

from ..claims import RandomClaim, k, m, n, t, u, w, x, y, z
from .laws import bar, held, kronecker
from .random_terms import Terms

_SIBLINGS = (
    (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2, sp.besseli, sp.besselk),
    (sp.jn, sp.yn, sp.hn1, sp.hn2),
    (ferrers_p, ferrers_q),
    (sp.sin, sp.cos, sp.sinh),
    (sp.asin, sp.atan, sp.asinh, sp.atanh),
    (sp.Max, sp.Min),
    (sp.floor, sp.ceiling),
    (sp.re, sp.im, Abs),
)
# Their arguments must stay real, or keep their shape.
_CLOSED = (sp.DiracDelta, sp.Heaviside, Piecewise, sp.Subs, sp.Max, sp.Min, sp.floor, sp.ceiling, sp.frac)
_CLOSED += (sp.Mod, sp.atan2, sp.KroneckerDelta, sp.polygamma, sp.Derivative, sp.Sum, sp.Integral, sp.Product)


def slipped(terms: Terms, claim: RandomClaim) -> RandomClaim:
    """One change at a random place of the right side. It may leave the claim true."""
    is_plain = not (claim.supported or claim.is_field)

    def changed(node: sp.Expr) -> sp.Expr:
        can_enter = node.is_Add or (is_plain and node.args and not isinstance(node, _CLOSED))
        if can_enter and terms.chance(0.75):
            j = terms.randrange(len(node.args))
            return node.func(*node.args[:j], changed(node.args[j]), *node.args[j + 1 :])
        kin = [other for group in _SIBLINGS if node.func in group for other in group if other != node.func]
        if kin and terms.chance(0.6):
            return terms.choice(kin)(*node.args)
        changes = [lambda: -node, lambda: 2 * node, lambda: 0 * node, lambda: I * node]
        if is_plain:
            changes[2:] = [
                lambda: node + 1,
                lambda: sqrt(node**2),
                lambda: bar(node),
                lambda: held(Abs, node),
            ]
        return terms.choice(changes)()

    return replace(claim, rhs=changed(claim.rhs), label=None)


def _tiny(terms: Terms) -> tuple[sp.Expr, int]:
    """A positive number, and how many decades below 1 it lies at most."""
    decades = terms.choice((10, 20, 30, 40, 50, 55, 60, 60, 60))
    forms = [
        Rational(terms.randint(1, 9), 10**decades),
        Rational(1, 10**decades),
        exp(-23 * decades // 10),
        sqrt(1 + Rational(3, 10**decades)) - 1,
        1 - sp.tanh(23 * decades // 20),
        1 - sp.cos(Rational(2, 10 ** (decades // 2))),
        Abs(sp.pi - Rational(str(sp.pi.evalf(decades))), evaluate=False),
    ]
    return terms.choice(forms), decades + 5


def slightly_off(terms: Terms, claim: RandomClaim) -> RandomClaim:
    """Wrong by as little as 1e-60: by a constant, by a factor, or in one symbol."""
    size, depth = _tiny(terms)
    symbols = [symbol for symbol in (x, y, t, u, z, w) if symbol in claim.rhs.free_symbols]
    way = terms.random()
    if way < 0.45 and not claim.is_field:
        return replace(claim, rhs=claim.rhs + terms.choice((1, -1, I)) * size, label=False, depth=depth)
    if way < 0.8 or not symbols or claim.supported or claim.is_field or claim.rhs.has(sp.Derivative):
        return replace(claim, rhs=claim.rhs * (1 + size), label=None, depth=depth)
    symbol = terms.choice(symbols)
    return replace(claim, rhs=claim.rhs.xreplace({symbol: symbol * (1 + size)}), label=None, depth=depth)


def off_in_a_region(terms: Terms, claim: RandomClaim) -> RandomClaim:
    """Wrong only in a narrow or a remote stretch of one real symbol, or at one value of it."""
    own = [symbol for symbol in (x, y, t, u) if symbol in claim.rhs.free_symbols]
    s = terms.choice([*own, sp.Symbol("xi", real=True)])
    is_remote = s not in own
    place = Rational(terms.randint(11, 400), 37) * (10 ** terms.choice((0, 2, 6, 15, 30)) if is_remote else 1)
    place *= 1 if s.is_positive else terms.choice((1, -1))
    decades = terms.choice((1, 3, 9, 20))
    width, gap, outward = Rational(1, 10**decades), s - place, sp.sign(place)
    beyond = outward * gap + width
    fault = terms.choice(
        [
            lambda: Max(0, 1 - (gap / width) ** 2),
            lambda: Piecewise((1, Abs(gap) < width), (0, True)),
            lambda: sp.Heaviside(gap + width) * sp.Heaviside(width - gap),
            lambda: Abs(gap - width) + Abs(gap + width) - 2 * Abs(gap),
            lambda: kronecker(s, place),
            lambda: 1 - sp.sign(gap) ** 2,
            lambda: held(sp.Pow, 0, gap**2),
            lambda: 1 / (1 + (gap / width) ** 8),
            lambda: sp.acot(gap) + held(sp.acot, -gap),
            lambda: sqrt(sp.expand(beyond**2)) + beyond,
            lambda: held(sp.im, sqrt(-beyond)),
            lambda: held(sp.im, sp.log(gap**2 - width**2)),
            lambda: sqrt(-beyond) * held(sp.Pow, -1 / beyond, sp.S.Half) - 1,
            lambda: sp.log(-1 + I * beyond) - sp.log(1 - I * beyond) + I * sp.pi,
        ]
    )()
    size, depth = _tiny(terms) if terms.chance(0.4) else (1, 0)
    return replace(
        claim, rhs=claim.rhs + size * fault, label=False, witness={s: place}, depth=depth + decades
    )


def off_at_an_integer(terms: Terms, claim: RandomClaim) -> RandomClaim:
    """Wrong only at one integer, or where two are related, as at m = n."""
    own = [symbol for symbol in (n, m, k) if symbol in claim.rhs.free_symbols]
    s = terms.choice([*own, sp.Symbol("l", integer=True)])
    value = terms.choice((0, 0, 1, 2, 7, 23) if s in own else (0, -1, 37, -412, 5003, 123457, 10**9 + 7))
    other = m if s != m else n
    [(gap, witness)] = terms.choices(
        [
            (s - value, {s: value}),
            (s**2 - value**2, {s: value}),
            (s - other, {s: 2, other: 2}),
            (s - 3 * other - value, {s: value + 3, other: 1}),
            ((s - value) ** 2 + (other - 4) ** 2, {s: value, other: 4}),
        ],
        (12, 3, 5, 3, 1),
    )
    fault = terms.choice(
        [
            lambda: sp.KroneckerDelta(gap, 0),
            lambda: kronecker(gap),
            lambda: Max(0, 1 - Abs(gap)),
            lambda: held(sp.besselj, gap, 0),
            lambda: held(sp.sinc, sp.pi * gap),
            lambda: held(sp.Pow, 0, gap**2),
            lambda: 1 / (sp.gamma(1 + gap) * sp.gamma(1 - gap)),
            lambda: held(sp.binomial, 0, gap),
            lambda: sp.floor(1 / (1 + gap**2)),
        ]
    )()
    witness = {symbol: sp.Integer(number) for symbol, number in witness.items()}
    return replace(claim, rhs=claim.rhs + fault, label=False, witness=witness)
