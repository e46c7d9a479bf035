"""∫₀^∞ t^(σ−1) f g dt is the Mellin–Barnes integral of F(s) G(σ − s), where F and G are the transforms.

Parseval's formula needs both strips to overlap. But both sides are analytic in σ and in each order, on the
convex set where the integral converges at its ends, so that is all that has to be shown (Marichev, Handbook
of Integral Transforms of Higher Transcendental Functions, 1983).
"""

from itertools import product
from typing import NamedTuple

import sympy as sp
from sympy import I

from ...._errors import Unsupported
from ....algebra.functions import shown
from ....algebra.normal import NEGATIVE, POSITIVE, Domain, tidy
from ....algebra.tree import MINUS_ONE, ONE, ZERO, add, mul, neg, power, sub
from ..goals import Lacks, Violates, require_generic_divisors
from .barnes import Barnes
from .conditions import require_no_pole, require_right_of_zero, sign_of
from .kernels import Kernel, Place
from .slater import barnes_integral, left_residues, modulus


class Moment(NamedTuple):
    """coefficient · ∫₀^∞ t^(sigma − 1) ∏ kernels dt."""

    coefficient: sp.Expr
    sigma: sp.Expr
    kernels: tuple[Kernel, ...]
    # The range of the integral that it stands for, for a reason to name.
    ends: tuple[sp.Expr, sp.Expr] = (ZERO, sp.oo)


def require_sectors(moment: Moment, domain: Domain) -> None:
    """Each scale is in its sector, or else its function is entire and the other factor outweighs it."""
    if len(moment.kernels) > 2:
        raise Unsupported("it has more than two factors")
    unknown = [each for each in moment.kernels if each.place is Place.UNKNOWN]
    if not unknown or _is_termwise(moment, domain):
        return
    for each in unknown:
        # A wave whose frequency may have either sign is on the edge in each case.
        frequency = tidy(mul(I, each.scale)) if each.transform.width else each.scale
        if (
            each.is_entire
            and domain.is_real(frequency)
            and domain.sign(frequency) not in (POSITIVE, NEGATIVE)
        ):
            sign_of(frequency, domain)
    raise Lacks(
        "no factor of the integrand grows exponentially or has a pole, for any value of its parameters"
    )


def _is_termwise(moment: Moment, domain: Domain) -> bool:
    """The power series of one factor can be integrated against the other, and converges absolutely."""
    if len(moment.kernels) != 2:
        return False
    series, weight = _in_order(moment)
    end = 1 if series.degree > 0 else -1
    if not series.is_entire or weight.place is Place.UNKNOWN or weight.behaviours(end):
        return False
    whole = series.transform.times(weight.transform.moved(moment.sigma, MINUS_ONE))
    if whole.drift or not domain.is_positive(weight.scale):
        return bool(whole.drift * end > 0)
    try:
        size = modulus(whole.moved(ZERO, sp.Integer(end)).in_meijer_form(), domain)
    except Unsupported:
        return False
    if series.transform.width or not domain.is_positive(tidy(neg(power(series.scale, 2)))):
        return domain.is_positive(tidy(sub(ONE, size)))
    # It grows exponentially, as I does.
    if sign_of(tidy(sub(ONE, size)), domain) == NEGATIVE:
        raise Violates("the integrand does not grow exponentially")
    return domain.is_positive(tidy(sub(ONE, size)))


def _in_order(moment: Moment) -> list[Kernel]:
    return sorted(moment.kernels, key=lambda each: each.place is not Place.UNKNOWN)


def require_ends(moment: Moment, domain: Domain, is_sharp: bool, ends: tuple[int, ...] = (-1, 1)) -> None:
    """It converges at both. Where two waves have one frequency, Gauss's sum asks for more."""
    for end in ends:
        place = moment.ends[end > 0]
        for behaviours in product(*(each.behaviours(end) for each in moment.kernels)):
            growth = mul(sp.Integer(end), add(moment.sigma, *(each.power for each in behaviours)))
            gain = max((each.gain for each in behaviours), default=ZERO)
            require_right_of_zero(
                sub(gain, growth), f"the integral converges at {shown(place)}", domain, is_sharp
            )


def value_of(moment: Moment, domain: Domain) -> sp.Expr:
    """Given its sectors. Where it diverges at an end, this is its continuation in σ."""
    if not moment.kernels:
        return ZERO
    if len(moment.kernels) == 1:
        transform = moment.kernels[0].transform.cancelled()
        for each in transform.moved(moment.sigma, ZERO).upper:
            require_no_pole(each.offset, domain)
        return mul(moment.coefficient, transform.at(moment.sigma))
    first, (whole, is_inside) = _in_order(moment)[0], convolution(moment)
    if first.place is not Place.UNKNOWN:
        return barnes_integral(whole, is_inside, domain)
    if not all(each.offset is ZERO for each in first.transform.upper):
        require_generic_divisors([power(first.scale, -1)], frozenset(), domain)
    return left_residues(whole.moved(ZERO, sp.sign(first.degree)).in_meijer_form(), False, domain)


def convolution(moment: Moment) -> tuple[Barnes, bool]:
    """The Mellin–Barnes integrand of two kernels, and whether it is inside its sector."""
    first, second = _in_order(moment)
    whole = first.transform.times(second.transform.moved(moment.sigma, MINUS_ONE))
    return whole.times(Barnes(moment.coefficient)), Place.INSIDE in (first.place, second.place)
