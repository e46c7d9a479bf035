"""The value of (1/2πi) ∫ ds of a `Barnes` integrand, on a path that parts its left poles from its right ones.

It is the sum of the residues on one side: a hypergeometric series for each run of simple poles (Slater,
Generalized Hypergeometric Functions, 1966, chapter 4).
"""

from collections.abc import Sequence
from math import comb

import sympy as sp
from sympy import I, pi

from ...._errors import Unsupported
from ....algebra.functions import hyper
from ....algebra.normal import POSITIVE, Domain, tidy
from ....algebra.tree import MINUS_ONE, ONE, ZERO, add, call, div, mul, neg, power, sub
from ...sums import taylor_coefficient
from ..goals import require_generic_divisors
from .barnes import Barnes, Gamma, quotient
from .conditions import require_no_pole, require_right_of_zero, sign_of

# Arbitrary: the most terms that a series is written out to.
_MOST_TERMS = 12
_z = sp.Dummy("z")
_HALF, _TWO = sp.S.Half, sp.Integer(2)


def barnes_integral(integrand: Barnes, is_inside: bool, domain: Domain) -> sp.Expr:
    """If it `is_inside` its sector, it decays exponentially along the path. Otherwise it is on the edge."""
    first, *others = sides(integrand, is_inside, domain)
    if first.drift and (bessel := _as_bessel(first)) is not None:
        return mul(first.coefficient, bessel)
    if not others:
        return left_residues(first, is_inside, domain)
    if tidy(first.scale(ONE)) is ONE and not first.lower and [*map(len, _split(first.upper))] == [2, 2]:
        return _first_lemma(first, domain)
    try:
        return left_residues(first, True, domain)
    except Unsupported:
        return left_residues(others[0], True, domain)


def sides(integrand: Barnes, is_inside: bool, domain: Domain) -> list[Barnes]:
    """It in Meijer's form, or its mirror image: each whose left residues give the integral."""
    left = integrand.in_meijer_form()
    right = left.moved(ZERO, MINUS_ONE)
    if left.drift:
        return [left if left.drift > 0 else right]
    if not is_inside:
        return [right if sign_of(tidy(sub(modulus(left, domain), ONE)), domain) == POSITIVE else left]
    # Either series, continued beyond its circle, gives it throughout the sector.
    return sorted((left, right), key=lambda side: len(_split(side.upper)[0]))


def modulus(integrand: Barnes, domain: Domain) -> sp.Expr:
    """That of the argument of its left series, if each scale is real or imaginary."""
    sizes = []
    for base, rate in integrand.scales:
        turned = (tidy(mul(unit, base)) for unit in (ONE, MINUS_ONE, I, -I))
        if (size := next(filter(domain.is_positive, turned), None)) is None:
            raise Unsupported("the size of a scale is not known")
        sizes.append((size, rate))
    return Barnes(ONE, tuple(sizes)).scale(MINUS_ONE)


def _split(gammas: Sequence[Gamma]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The offsets of those whose poles run left, and of the others."""
    return [g.offset for g in gammas if g.slope > 0], [g.offset for g in gammas if g.slope < 0]


def _first_lemma(integrand: Barnes, domain: Domain) -> sp.Expr:
    """Barnes's, DLMF 5.13.3."""
    if not all(domain.is_positive(base) for base, _ in integrand.scales):
        raise Unsupported("a scale is not positive")
    left, right = _split(integrand.upper)
    pairs = [tidy(add(a, b)) for a in left for b in right]
    for each in pairs:
        require_no_pole(each, domain)
    return mul(integrand.coefficient, quotient(pairs, [add(*left, *right)]))


def left_residues(integrand: Barnes, is_inside: bool, domain: Domain) -> sp.Expr:
    """Their sum, for an integrand in Meijer's form."""
    (left, right), (low_left, low_right) = _split(integrand.upper), _split(integrand.lower)
    sign = sp.Integer((-1) ** (len(left) + len(low_left)))
    argument, terms = tidy(mul(sign, integrand.scale(MINUS_ONE))), []
    if argument is ONE and not (is_inside or integrand.drift):
        # Gauss's condition, the same for each series. It is needed even if no pole is left to give one.
        excess = sub(
            add(*low_left, *low_right, sp.Integer(len(left) - len(low_left) - 1)), add(*left, *right)
        )
        what = "the integral converges where its two scales are equal"
        require_right_of_zero(excess, what, domain, is_sharp=False)
    for j, pole in enumerate(left):
        others = [tidy(sub(b, pole)) for b in (*left[:j], *left[j + 1 :])]
        rising, falling = ([tidy(add(a, pole)) for a in side] for side in (right, low_right))
        zeros = [tidy(sub(c, pole)) for c in low_left]
        upper = [*rising, *(tidy(sub(ONE, c)) for c in zeros)]
        lower = [*falling, *(tidy(sub(ONE, b)) for b in others)]
        for each in (*others, *rising, *lower):
            require_no_pole(each, domain)
        weight = quotient([*others, *rising], [*zeros, *falling])
        if len(upper) > len(lower) and argument is ONE:
            series = _gauss_sum(upper, lower, domain)
        else:
            if len(upper) > len(lower) and sign == 1:
                require_generic_divisors([power(sub(argument, ONE), -1)], frozenset(), domain)
            series = _series(upper, lower, sign, integrand.scale(-_HALF), argument)
        terms.append(mul(weight, integrand.scale(neg(pole)), series))
    return mul(integrand.coefficient, add(*terms))


def _as_bessel(integrand: Barnes) -> sp.Expr | None:
    """The transforms of K, and of J and Y together, read backwards. These hold where poles meet, too."""
    (left, right), (low_left, low_right) = _split(integrand.upper), _split(integrand.lower)
    if len(left) != 2 or right:
        return None
    order, argument = tidy(sub(*left)), mul(_TWO, integrand.scale(-_HALF))
    size = integrand.scale(mul(-_HALF, add(*left)))
    if not integrand.lower:
        return mul(_TWO, size, call(sp.besselk, order, argument))
    if len(low_left) == len(low_right) == 1 and tidy(add(*low_left, *low_right)) is ONE:
        angle = mul(pi, sub(low_left[0], left[1]))
        first, second = (call(kind, order, argument) for kind in (sp.besselj, sp.bessely))
        return mul(size, sub(mul(call(sp.cos, angle), first), mul(call(sp.sin, angle), second)))
    return None


def _without_equal_pairs(upper: list[sp.Expr], lower: list[sp.Expr]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    plain = Barnes(ONE, (), *(tuple(Gamma(a, ONE) for a in side) for side in (upper, lower))).cancelled()
    return _split(plain.upper)[0], _split(plain.lower)[0]


def _gauss_sum(upper: list[sp.Expr], lower: list[sp.Expr], domain: Domain) -> sp.Expr:
    """The series at 1 (DLMF 15.4.20), continued in its parameters."""
    upper, lower = _without_equal_pairs(upper, lower)
    if len(upper) == 1:
        upper, lower = [*upper, ONE], [ONE]
    if len(upper) != 2:
        raise Unsupported("the series at 1 is not Gauss's")
    (a, b), (c,) = upper, lower
    require_no_pole(excess := tidy(sub(c, add(a, b))), domain)
    return quotient([c, excess], [sub(c, a), sub(c, b)])


def _rising(values: list[sp.Expr], count: int) -> sp.Expr:
    return mul(*(add(value, sp.Integer(j)) for value in values for j in range(count)))


def _series(upper: list[sp.Expr], lower: list[sp.Expr], sign: sp.Expr, root: sp.Expr, z: sp.Expr) -> sp.Expr:
    """pFq at z = sign · root², with the parameters that differ by a whole number taken out."""
    for a in upper:
        if a.is_Integer and -_MOST_TERMS <= a <= 0:
            terms = range(1 - int(a))
            return add(*(div(mul(_rising(upper, k), _power(z, k)), _rising([*lower, ONE], k)) for k in terms))
    for i, a in enumerate(upper):
        for j, b in enumerate(lower):
            if (gap := tidy(sub(a, b))).is_Integer and 0 <= gap <= _MOST_TERMS:
                top, bottom, parts = [*upper[:i], *upper[i + 1 :]], [*lower[:j], *lower[j + 1 :]], []
                for k in range(int(gap) + 1):
                    weight = mul(sp.Integer(comb(int(gap), k)), _power(z, k), _rising(top, k))
                    above, below = (
                        [tidy(add(each, sp.Integer(k))) for each in side] for side in (top, bottom)
                    )
                    parts.append(div(mul(weight, _series(above, below, sign, root, z)), _rising(lower, k)))
                return add(*parts)
    if (whole := _with_later_start(upper, lower, sign, root, z)) is not None:
        return whole
    if (
        len(upper) == len(lower) == 1
        and upper[0].is_Integer
        and lower[0].is_Integer
        and 1 < upper[0] < lower[0] <= _MOST_TERMS
    ):
        # Kummer's function is a derivative of the one whose upper parameter is 1 (DLMF 13.3.16).
        count, first = int(upper[0]) - 1, [lower[0] - upper[0] + 1]
        return mul(
            _rising(first, count), taylor_coefficient(_series([ONE], first, sign, root, _z), _z, z, count)
        )
    if not lower and len(upper) < 2:
        return power(sub(ONE, z), neg(upper[0])) if upper else call(sp.exp, z)
    if not upper and len(lower) == 1:  # DLMF 10.16.9, 10.39.9
        order, kind = tidy(sub(lower[0], ONE)), sp.besseli if sign == 1 else sp.besselj
        return mul(call(sp.gamma, lower[0]), power(root, neg(order)), call(kind, order, mul(_TWO, root)))
    return hyper(upper, lower, z)


def _with_later_start(
    upper: list[sp.Expr], lower: list[sp.Expr], sign: sp.Expr, root: sp.Expr, z: sp.Expr
) -> sp.Expr | None:
    """With 1 above and a whole number below, it is a series of lower order without its first terms."""
    if ONE not in upper or not any(b.is_Integer and b <= _MOST_TERMS for b in lower):
        return None
    top, bottom = [a - 1 for a in upper if a is not ONE], [b - 1 for b in lower]
    if len(top) + 1 < len(upper) or not all(each.is_Rational and each != 0 for each in (*top, *bottom)):
        return None
    return div(mul(*bottom, sub(_series([ONE, *top], bottom, sign, root, z), ONE)), mul(z, *top))


def _power(z: sp.Expr, count: int) -> sp.Expr:
    return power(z, count) if count else ONE
