"""The poles of a rational function, each on a known side of the real axis, and residues there."""

from math import factorial
from typing import NamedTuple

import sympy as sp
from sympy import I

from ..._errors import Unsupported
from ...algebra.functions import differentiate, shown
from ...algebra.normal import Domain, factorise, tidy
from ...algebra.tree import ONE, ZERO, add, div, free, mul, neg, power, sub, substitute
from .factors import is_off_cut, monomials, principal_root

# Arbitrary: the highest order of a pole.
_MOST_ORDER = 6
_TWO = sp.Integer(2)


class OpenContour(Unsupported):
    """A condition for closing the contour is not shown. The message names it, as a clause."""


class Pole(NamedTuple):
    place: sp.Expr
    order: int
    # 1 above the real axis, and −1 below it.
    side: int


class Rational(NamedTuple):
    """top / ∏ (x − place)^order, with a polynomial on top."""

    variable: sp.Symbol
    top: sp.Expr
    poles: list[Pole]

    @classmethod
    def of(cls, expr: sp.Expr, x: sp.Symbol, domain: Domain, is_generic: bool) -> "Rational":
        """If the parameters are generic, two poles may meet at isolated values of them."""
        number, factors = factorise(expr)
        top, poles = [number], list[Pole]()
        for factor, count in factors:
            terms = _polynomial(factor, x) if x in free(factor) else {}
            if count > 0 or not terms:
                top.append(power(factor, count))
                continue
            if not domain.is_nonzero(terms[max(terms)]) or -count > _MOST_ORDER:
                raise Unsupported("the degree of a denominator is not known")
            top.append(power(terms[max(terms)], count))
            poles += [Pole(tidy(place), -count, side) for place, side in _zeros(terms, domain)]
        return cls(x, mul(*top), _joined(poles, domain, is_generic))

    @property
    def degree(self) -> int:
        """A bound on the power at which it grows."""
        return int(max(_polynomial(self.top, self.variable), default=0)) - sum(
            pole.order for pole in self.poles
        )

    def _bottom(self, but: Pole | None = None) -> sp.Expr:
        return mul(*(power(sub(self.variable, p.place), p.order) for p in self.poles if p is not but))

    def residues(self, factor: sp.Expr, side: int) -> sp.Expr:
        """Their sum in one half-plane, for its product with a factor that is analytic there."""
        values = []
        for pole in (pole for pole in self.poles if pole.side == side):
            regular = div(mul(self.top, factor), self._bottom(but=pole))
            values.append(tidy(taylor_coefficient(regular, self.variable, pole.place, pole.order - 1)))
        return add(*values)

    def at_infinity(self) -> dict[int, sp.Expr]:
        """The coefficients of its powers far away, down to that of 1/x."""
        rest, bottom = (_polynomial(each, self.variable) for each in (self.top, self._bottom()))
        found, count = {}, sum(pole.order for pole in self.poles)
        for degree in range(self.degree, -2, -1):
            found[degree] = lead = tidy(rest.get(sp.Integer(degree + count), ZERO))
            for own, coefficient in bottom.items():
                rest[own + degree] = sub(rest.get(own + degree, ZERO), mul(lead, coefficient))
        return {degree: lead for degree, lead in found.items() if lead is not ZERO}


def taylor_coefficient(expr: sp.Expr, x: sp.Symbol, place: sp.Expr, order: int) -> sp.Expr:
    for _ in range(order):
        expr = differentiate(expr, x)
    return mul(sp.Rational(1, factorial(order)), substitute(expr, {x: place}))


def _polynomial(expr: sp.Expr, x: sp.Symbol) -> dict[sp.Rational, sp.Expr]:
    terms = monomials(expr, x)
    if not all(degree.is_Integer and degree >= 0 for degree in terms):
        raise Unsupported("it is not a rational function")
    return terms


def _zeros(terms: dict[sp.Rational, sp.Expr], domain: Domain) -> list[tuple[sp.Expr, int]]:
    """With their sides, for a polynomial that is linear or quadratic in x or in x²."""
    degree = max(terms)
    step = _TWO if degree == 4 and set(terms) <= {0, 2, 4} else ONE
    low, middle = (tidy(div(terms.get(each, ZERO), terms[degree])) for each in (ZERO, step))
    if degree == 1:
        return [_with_side(neg(low), domain)]
    if degree != 2 * step:
        raise Unsupported("the poles are not found")
    centre = tidy(mul(-sp.S.Half, middle))
    square = tidy(sub(low, power(centre, 2)))
    if step is ONE:
        return _about(centre, square, domain)
    offset = mul(I, principal_root(square, domain))
    return [
        zero
        for w in (add(centre, offset), sub(centre, offset))
        for zero in _about(ZERO, tidy(neg(w)), domain)
    ]


def _about(centre: sp.Expr, square: sp.Expr, domain: Domain) -> list[tuple[sp.Expr, int]]:
    """The zeros of (x − centre)² + square."""
    offset = mul(I, principal_root(square, domain))
    above, below = add(centre, offset), sub(centre, offset)
    if domain.is_real(centre) and is_off_cut(square, domain):
        return [(above, 1), (below, -1)]
    return [_with_side(above, domain), _with_side(below, domain)]


def _with_side(place: sp.Expr, domain: Domain) -> tuple[sp.Expr, int]:
    height = tidy(domain.real_and_imaginary(tidy(place))[1])
    if not (domain.is_positive(height) or domain.is_positive(neg(height))):
        raise OpenContour(f"the pole at {shown(place)} lies on a known side of the real axis")
    return place, 1 if domain.is_positive(height) else -1


def _joined(poles: list[Pole], domain: Domain, is_generic: bool) -> list[Pole]:
    found: list[Pole] = []
    for pole in poles:
        for j, other in enumerate(found):
            gap = tidy(sub(pole.place, other.place))
            if gap is ZERO:
                found[j] = other._replace(order=other.order + pole.order)
                break
            may_meet = is_generic and domain.is_continuous(gap) and not any(map(domain.is_integer, free(gap)))
            if pole.side == other.side and not (may_meet or _is_nonzero(gap, domain)):
                raise Unsupported("two poles may meet")
        else:
            found.append(pole)
    return found


def _is_nonzero(value: sp.Expr, domain: Domain) -> bool:
    return any(domain.is_nonzero(tidy(part)) for part in (value, *domain.real_and_imaginary(value)))
