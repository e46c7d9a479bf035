"""Rates of growth and decay with an index, and the test of whether one tends to zero."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import TypeAlias

import sympy as sp

from ...algebra.normal import Domain, factorise, tidy
from ...algebra.tree import ONE, ZERO, Switch, add, call, flattened, free, mul, neg, power, sub, walk
from .puiseux import LOGARITHM, NoEstimate, Power, as_rational
from .singular_points import is_shown_positive

# (p, q) stands for nᵖ logᑫ n. An expression stands for log Γ of it, where it holds an index besides n.
Scale: TypeAlias = tuple[Power, int] | sp.Expr
LINEAR, FACTORIAL, POWER, EXPONENTIAL = (1, 0), (1, 1), (0, 1), (inf, 0)
_LOG_POWER = (0, 0)  # stands for log log n
# Arbitrary: a scale just below n, for a factor known only to grow less than exponentially.
_SUBEXPONENTIAL = (Fraction(99, 100), 0)
# Arbitrary: the most bounds that a product may be multiplied out into.
_MAX_ALTERNATIVES = 400


@dataclass(frozen=True)
class Growth:
    """ratioⁿ exp(Σ coefficient · scale), near each point at which all the `margins` are positive.

    If it `is_regular`, the term is this times a series in 1/n, and else merely no larger than it.
    """

    scales: frozenset[tuple[Scale, sp.Expr]] = frozenset()
    ratio: sp.Expr = ONE
    is_regular: bool = True
    margins: frozenset[sp.Expr] = frozenset()
    # It supposes that terms of one size do not cancel exponentially, or that two series are independent.
    is_typical: bool = False

    def __getitem__(self, scale: Scale) -> sp.Expr:
        return dict(self.scales).get(scale, ZERO)

    def __mul__(self, other: "Growth") -> "Growth":
        grouped = defaultdict(list)
        for scale, coefficient in (*self.scales, *other.scales):
            grouped[scale].append(coefficient)
        return Growth(
            on_scales({scale: add(*parts) for scale, parts in grouped.items()}),
            _product_of_ratios(self.ratio, other.ratio),
            self.is_regular and other.is_regular,
            self.margins | other.margins,
            self.is_typical or other.is_typical,
        )

    def __pow__(self, exponent: sp.Expr) -> "Growth":
        scales = on_scales({scale: mul(exponent, coefficient) for scale, coefficient in self.scales})
        return replace(self, scales=scales, ratio=tidy(power(self.ratio, exponent)))


def _product_of_ratios(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """With 2 for √2 √2."""
    whole = tidy(mul(first, second))
    numbers = {f: f.base**f.exp for f in flattened(whole) if f.is_Pow and f.base.is_Pow and not free(f)}
    return tidy(mul(*(numbers.get(factor, factor) for factor in flattened(whole)))) if numbers else whole


def on_scales(coefficients: dict[Scale, sp.Expr]) -> frozenset[tuple[Scale, sp.Expr]]:
    tidied = ((scale, tidy(coefficient)) for scale, coefficient in coefficients.items())
    return frozenset(item for item in tidied if item[1] is not ZERO)


def of_power(exponent: sp.Expr | Power, margins: frozenset[sp.Expr] = frozenset()) -> Growth:
    """The growth n^exponent. Multiples of `LOGARITHM` in a numeric exponent become powers of log n."""
    if isinstance(exponent, sp.Expr):
        return Growth(on_scales({POWER: exponent}), margins=margins)
    logarithms = round((exponent - Fraction(exponent).limit_denominator(10**4)) / LOGARITHM)
    scales: dict[Scale, sp.Expr] = {
        POWER: as_rational(exponent - logarithms * LOGARITHM),
        _LOG_POWER: sp.Integer(logarithms),
    }
    return Growth(on_scales(scales), margins=margins)


BOUNDED = Growth(is_regular=False)
SUBEXPONENTIAL = Growth(on_scales({_SUBEXPONENTIAL: ONE}), is_regular=False)


def product(first: list[Growth], second: list[Growth]) -> list[Growth]:
    if len(first) * len(second) > _MAX_ALTERNATIVES:
        raise NoEstimate
    return dominant_growths(a * b for a in first for b in second)


def dominant_growths(growths: Iterable[Growth]) -> list[Growth]:
    """Drop each growth that is below another by a known power of the index."""
    kept: dict[tuple[object, ...], Growth] = {}
    for growth in growths:
        number, rest = growth[POWER].as_coeff_Add()
        key = frozenset(s for s in growth.scales if s[0] != POWER), rest, growth.ratio, growth.is_regular
        old = kept.get(key, growth)
        larger = old if old[POWER].as_coeff_Add()[0] >= number else growth
        kept[key] = replace(
            larger, margins=old.margins | growth.margins, is_typical=old.is_typical or growth.is_typical
        )
    return list(kept.values())


@lru_cache(maxsize=2**10)
def decay_margin(growth: Growth, domain: Domain, spare: sp.Expr = ZERO) -> sp.Expr:
    """A margin that is positive where n^spare times the growth tends to zero. ONE if it always does."""
    scales = {**dict(growth.scales), POWER: add(growth[POWER], spare)}
    if any(isinstance(scale, sp.Expr) for scale in scales):
        return ZERO
    margins = []
    for scale in sorted({*scales, LINEAR}, reverse=True):
        rate = tidy(domain.real_and_imaginary(scales.get(scale, ZERO))[0])
        if scale != LINEAR or growth.ratio is ONE:
            margins.append(neg(rate))
        elif rate is ZERO and _is_below_one(growth.ratio, domain):
            margins.append(ONE)
        elif rate is ZERO or all(_is_nonnegative(m, domain) for m in (neg(rate), sub(ONE, growth.ratio))):
            margins += [sub(ONE, growth.ratio), neg(rate)]
        else:
            margins.append(sub(ONE, mul(growth.ratio, call(sp.exp, rate))))
    margins = [margin for margin in margins if margin is not ZERO]
    for margin in margins:
        if is_shown_positive(margin, domain):
            return ONE
        if not _is_nonnegative(margin, domain):
            break
    return margins[0] if margins and free(margins[0]) else ZERO


def _is_below_one(ratio: sp.Expr, domain: Domain) -> bool:
    """Of a product that is not negative: factor by factor, or by its square."""
    factors = [f.base if f.is_Pow and f.exp.is_positive else f for f in flattened(ratio)]
    are_fractions = all(domain.is_nonnegative(f) and domain.is_nonnegative(sub(ONE, f)) for f in factors)
    if are_fractions and any(domain.is_positive(sub(ONE, f)) for f in factors):
        return True
    has_root = any(node.is_Pow and not node.exp.is_Integer for node in walk(ratio))
    if has_root and (_is_smaller_radius(ratio, domain) or _is_below_its_conjugate(ratio, domain)):
        return True
    return has_root and domain.is_positive(tidy(sub(ONE, _squared(ratio))))


def _is_smaller_radius(ratio: sp.Expr, domain: Domain) -> bool:
    """(a + √r)/(b + √s), with a < b and r ≤ s. The numerator may have no root."""
    number, factors = factorise(ratio)
    sides = [mul(*(power(f, sign * count) for f, count in factors if sign * count > 0)) for sign in (1, -1)]
    rests, radicands = [], []
    for side in (tidy(mul(number, sides[0])), sides[1]):
        roots = [term for term in sp.Add.make_args(side) if term.is_Pow and term.exp == sp.S.Half]
        rests.append(tidy(sub(side, add(*roots[:1]))))
        radicands.append(roots[0].base if roots else ZERO)
    are_real = all(map(domain.is_nonnegative, (*rests, *radicands)))
    gaps = [tidy(sub(large, small)) for small, large in (rests, radicands)]
    return are_real and domain.is_positive(gaps[0]) and domain.is_nonnegative(gaps[1])


def _is_below_its_conjugate(ratio: sp.Expr, domain: Domain) -> bool:
    """c (x + √(x² − 1)), with c < x − √(x² − 1)."""
    number, factors = factorise(ratio)
    for radius in (factor for factor, count in factors if count == 1 and factor.is_Add):
        roots = [term for term in radius.args if term.is_Pow and term.exp == sp.S.Half]
        x = tidy(sub(radius, add(*roots)))
        if len(roots) == 1 and tidy(sub(power(x, 2), roots[0].base)) is ONE and domain.is_positive(radius):
            rest = mul(number, *(power(factor, count) for factor, count in factors if factor is not radius))
            return is_shown_positive(tidy(add(x, neg(roots[0]), neg(rest))), domain)
    return False


def _squared(expr: sp.Expr) -> sp.Expr:
    if expr.is_Mul:
        return mul(*map(_squared, expr.args))
    if expr.is_Pow:
        return power(_squared(expr.base), expr.exp) if expr.exp.is_Integer else power(expr.base, 2 * expr.exp)
    return power(expr, 2)


def _is_nonnegative(expr: sp.Expr, domain: Domain) -> bool:
    return is_shown_positive(Switch(expr, ZERO, ONE, ONE), domain) if domain.is_real(expr) else False
