"""One factor f(c tᵖ) of an integrand over t > 0: its Mellin transform, its sector and its ends."""

from enum import Enum
from typing import NamedTuple

import sympy as sp
from sympy import I

from ...._errors import Unsupported
from ....algebra.functions import MELLIN_VARIABLE, MellinTransform
from ....algebra.normal import NEGATIVE, POSITIVE, Domain, tidy
from ....algebra.tree import MINUS_ONE, ONE, ZERO, add, mul, neg, power, substitute
from ...sums import is_off_cut, rational_root, real_part
from .barnes import Barnes, first_pole


class Place(Enum):
    """Where the scale c lies, in the sector in which f does not grow."""

    INSIDE, EDGE, UNKNOWN = range(3)


class Behaviour(NamedTuple):
    """t^power at one end, times a wave whose phase goes as t^(±gain) if `gain` is not zero."""

    power: sp.Expr
    gain: sp.Rational = ZERO


class Kernel(NamedTuple):
    transform: Barnes
    place: Place
    # The scale c, in the function whose transform is declared, and the power p.
    scale: sp.Expr
    degree: sp.Rational
    wave: Behaviour | None
    is_entire: bool

    def behaviours(self, end: int) -> list[Behaviour]:
        """At infinity for `end` = 1, and at zero for −1. There are none if it falls faster than any power."""
        poles = [first_pole(g) for g in self.transform.cancelled().upper if g.slope * end < 0]
        waves = [self.wave] if self.wave and self.degree * end > 0 else []
        return [*(Behaviour(neg(pole)) for pole in poles), *waves]


def kernel(
    entry: MellinTransform, parameters: list[sp.Expr], scale: sp.Expr, degree: sp.Rational, domain: Domain
) -> Kernel:
    """That of the entry's function, at scale · t^degree."""
    values = dict(zip(entry.parameters, parameters, strict=True))
    transform = Barnes.of(substitute(entry.value, values), MELLIN_VARIABLE)
    turned, weight = tidy(mul(entry.unit, scale)), ONE
    if entry.leading is not None:
        # An entire function has no branch, so the sign of its scale shows only in the leading power.
        if not transform.width and domain.sign(turned) == NEGATIVE and entry.edge is not None:
            turned = tidy(neg(turned))
        leading = substitute(entry.leading, values)
        weight = ONE if turned == scale else mul(power(scale, leading), power(turned, neg(leading)))
    place, bases = _placed(turned, transform.width, entry.edge is not None, domain)
    if (
        entry.leading is None
        and entry.unit is not ONE
        and place is Place.EDGE
        and not domain.is_positive(scale)
    ):
        place = Place.UNKNOWN  # on the cut of a Hankel function
    scaled = transform.times(Barnes(mul(weight, 1 / abs(degree)), tuple((b, -count) for b, count in bases)))
    wave = None
    if place is Place.EDGE and entry.edge is not None:
        wave = Behaviour(degree * (1 - entry.edge), abs(degree))
    return Kernel(scaled.moved(ZERO, 1 / degree), place, turned, degree, wave, entry.leading is not None)


def _placed(
    scale: sp.Expr, width: sp.Rational, has_wave: bool, domain: Domain
) -> tuple[Place, list[tuple[sp.Expr, sp.Expr]]]:
    """Its place in |arg c| < width · π/2, and powers whose logarithms add up to its own."""
    if domain.sign(scale) == POSITIVE:
        return Place.INSIDE if width else Place.EDGE, [(scale, ONE)]
    if (width >= 1 and domain.is_positive(real_part(scale, domain))) or (
        width >= 2 and is_off_cut(scale, domain)
    ):
        root = rational_root(scale, domain)
        return Place.INSIDE, [(scale, ONE) if root is None else (root, add(ONE, ONE))]
    for unit in (I, -I) if width == 1 and has_wave else ():
        if domain.is_positive(size := tidy(mul(MINUS_ONE, unit, scale))):
            return Place.EDGE, [(size, ONE), (unit, ONE)]
    return Place.UNKNOWN, [(scale, ONE)]


def only_monomial(found: dict[sp.Rational, sp.Expr]) -> tuple[sp.Expr, sp.Rational]:
    """The scale and the degree of an argument."""
    if len(found) != 1 or ZERO in found:
        raise Unsupported("an argument is not a power of the variable")
    ((degree, scale),) = found.items()
    return scale, degree
