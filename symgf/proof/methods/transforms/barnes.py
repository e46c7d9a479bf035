"""A quotient of Γ's in one variable s, times powers: a Mellin transform, or a Mellin–Barnes integrand."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import evaluated
from ....algebra.normal import tidy
from ....algebra.tree import ONE, ZERO, add, call, div, flattened, free, mul, neg, power, rewrite, sub, walk
from ...sums import linear_coefficients

# Arbitrary: the most Γ's that Gauss's multiplication formula may give.
_MOST_GAMMAS = 12


class Gamma(NamedTuple):
    """Γ(offset + slope · s). Its poles run to the left if the slope is positive."""

    offset: sp.Expr
    slope: sp.Rational


class Barnes(NamedTuple):
    """coefficient · ∏ base^(rate · s) · ∏ upper / ∏ lower. Each power is the principal one."""

    coefficient: sp.Expr
    scales: tuple[tuple[sp.Expr, sp.Rational], ...] = ()
    upper: tuple[Gamma, ...] = ()
    lower: tuple[Gamma, ...] = ()

    @classmethod
    def of(cls, expr: sp.Expr, s: sp.Symbol) -> "Barnes":
        """Raises `Unsupported` if it has another form."""
        found = cls(ONE)
        for factor in flattened(expr):
            found = found.times(cls._of_factor(factor, s))
        return found

    @classmethod
    def _of_factor(cls, factor: sp.Expr, s: sp.Symbol) -> "Barnes":
        if s not in free(factor):
            return cls(factor)
        base, count = factor.args if factor.is_Pow else (factor, ONE)
        if s not in free(base):
            offset, rate = _rational_line(count, s)
            return cls(power(base, offset), ((base, rate),))
        if not (count.is_Integer and abs(count) <= _MOST_GAMMAS):
            raise Unsupported("it is not a quotient of Γ's")
        if base.is_Mul or base.is_Pow:
            one = cls.of(base, s)
        elif isinstance(base, sp.gamma):
            one = cls(ONE, (), (Gamma(*_rational_line(base.args[0], s)),))
        else:
            raise Unsupported("it is not a quotient of Γ's")
        top, bottom = (one.upper, one.lower) if count > 0 else (one.lower, one.upper)
        scales = tuple((each, rate * count) for each, rate in one.scales)
        return cls(power(one.coefficient, count), scales, top * abs(int(count)), bottom * abs(int(count)))

    def times(self, other: "Barnes") -> "Barnes":
        return Barnes(
            mul(self.coefficient, other.coefficient),
            self.scales + other.scales,
            self.upper + other.upper,
            self.lower + other.lower,
        )

    def moved(self, offset: sp.Expr, slope: sp.Rational) -> "Barnes":
        """With offset + slope · s in place of s."""

        def gammas(old: tuple[Gamma, ...]) -> tuple[Gamma, ...]:
            return tuple(Gamma(tidy(add(g.offset, mul(g.slope, offset))), g.slope * slope) for g in old)

        scales = tuple((base, rate * slope) for base, rate in self.scales)
        return Barnes(
            mul(self.coefficient, self.scale(offset)), scales, gammas(self.upper), gammas(self.lower)
        )

    def scale(self, s: sp.Expr) -> sp.Expr:
        """The product of its powers."""
        rates: dict[sp.Expr, sp.Rational] = {}
        for base, rate in self.scales:
            rates[base] = rates.get(base, ZERO) + rate
        exponents = ((base, tidy(mul(rate, s))) for base, rate in rates.items())
        return mul(*(power(base, exponent) for base, exponent in exponents if exponent is not ZERO))

    def at(self, s: sp.Expr) -> sp.Expr:
        moved = self.moved(s, ZERO)
        return mul(
            moved.coefficient, quotient((g.offset for g in moved.upper), (g.offset for g in moved.lower))
        )

    @property
    def width(self) -> sp.Rational:
        """Its Γ's fall as exp(−width · π |Im s|/2), by Stirling's formula."""
        return sum((abs(g.slope) for g in self.upper), ZERO) - sum(abs(g.slope) for g in self.lower)

    @property
    def drift(self) -> sp.Rational:
        """Its Γ's fall faster than any power to the left if this is positive, or to the right if negative."""
        return sum((g.slope for g in self.upper), ZERO) - sum(g.slope for g in self.lower)

    def cancelled(self) -> "Barnes":
        upper, lower = [], list(self.lower)
        for one in self.upper:
            twin = next(
                (g for g in lower if g.slope == one.slope and tidy(sub(g.offset, one.offset)) is ZERO), None
            )
            if twin is None:
                upper.append(one)
            else:
                lower.remove(twin)
        return self._replace(upper=tuple(upper), lower=tuple(lower))

    def in_meijer_form(self) -> "Barnes":
        """An integrand with the same integral, whose slopes are ±1: that of Meijer's G."""
        plain = self.cancelled()
        slopes = [Fraction(g.slope.p, g.slope.q) for g in (*plain.upper, *plain.lower)]
        if not slopes:
            raise Unsupported("the transform does not decay")
        stretch = sp.Rational(lcm(*(a.denominator for a in slopes)), gcd(*(a.numerator for a in slopes)))
        plain = plain.moved(ZERO, stretch)
        if sum(abs(g.slope) for g in (*plain.upper, *plain.lower)) > _MOST_GAMMAS:
            raise Unsupported("the transform has too many Γ's")
        found = Barnes(mul(stretch, plain.coefficient), plain.scales)
        for side, gammas in ((1, plain.upper), (-1, plain.lower)):
            for each in gammas:
                found = found.times(_multiplication(each, side))
        return found.cancelled()


def _multiplication(one: Gamma, side: int) -> Barnes:
    """Gauss's formula (DLMF 5.5.6), for a Γ of whole slope or for its reciprocal."""
    count, direction = abs(one.slope), sp.sign(one.slope)
    parts = tuple(Gamma(tidy(div(add(one.offset, sp.Integer(j)), count)), direction) for j in range(count))
    size = power(count, tidy(mul(sp.Integer(side), sub(one.offset, sp.S.Half))))
    constant = mul(power(2 * sp.pi, side * (1 - count) / 2), size)
    scales = () if count == 1 else ((count, side * one.slope),)
    return Barnes(constant, scales, *((parts, ()) if side > 0 else ((), parts)))


def _rational_line(expr: sp.Expr, s: sp.Symbol) -> tuple[sp.Expr, sp.Rational]:
    offset, slope = linear_coefficients(expr, s)
    if not slope.is_Rational or slope is ZERO:
        raise Unsupported("a slope is not rational")
    return offset, slope


def quotient(upper: Iterable[sp.Expr], lower: Iterable[sp.Expr]) -> sp.Expr:
    """Of the Γ's of these arguments."""
    top, bottom = list(map(tidy, upper)), list(map(tidy, lower))
    if any(each.is_Integer and each <= 0 for each in bottom):
        return ZERO
    return mul(*(call(sp.gamma, a) for a in top), *(power(call(sp.gamma, b), -1) for b in bottom))


def with_known_digammas(expr: sp.Expr) -> sp.Expr:
    """ψ of a number is written in Euler's constant and logarithms, as a table has it."""
    digammas = (node for node in walk(expr) if isinstance(node, sp.polygamma) and not free(node))
    return rewrite(expr, {node: evaluated(node) for node in digammas}.get)


def first_pole(one: Gamma) -> sp.Expr:
    return tidy(neg(div(one.offset, one.slope)))
