"""Taylor forms: the series of a function of real variables, at the centre of a box and all over it.

By Taylor's theorem the function lies within the centre's terms below some order, plus the box's terms of that
order. Each variable is scaled to run from −1 to 1. A constant may be a wide ball, and then the form encloses
the function for each of its values; so whatever has no series enters as the ball that encloses it.
See Neumaier (2003), "Taylor forms: use and limits".
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from itertools import product
from typing import NamedTuple, TypeAlias

from flint import acb, acb_poly, arb, fmpq

from ..._caching import cached_property
from ...numerics.balls import NAN

# Fitted for speed: the order for each number of variables. Beyond these there is no series, but only a ball.
_ORDERS = (0, 8, 5, 4, 3, 2, 2, 2, 1, 1, 1)
# Arbitrary: a plain ball that is so many times wider than the range shows cancellation.
_LOOSE = 4
_EITHER_SIGN, _ONE_SIGN = acb(arb(0, 1)), acb(arb(0.5, 0.5))


class Interval(NamedTuple):
    middle: fmpq | arb
    radius: fmpq | arb


class Monomials:
    """Polynomials in several variables, held as polynomials in one (Kronecker's substitution).

    The leading digit of an index is the total degree, so that truncation in the index is truncation in that.
    """

    def __init__(self, count: int) -> None:
        self.count, self.order = count, _ORDERS[count] if count < len(_ORDERS) else 0
        base = self.order + 1
        self.length = base**count
        # The indices that each total degree takes.
        self.stride = self.length // base
        self.steps = [base ** (count - 1) + (base**axis if axis < count - 1 else 0) for axis in range(count)]
        # For each degree: the index, the exponents and the range of each monomial.
        self.of_degree: list[list[tuple[int, tuple[int, ...], acb]]] = [[] for _ in range(base)]
        for powers in (p for p in product(range(base), repeat=count) if sum(p) <= self.order):
            index = sum(step * power for step, power in zip(self.steps, powers, strict=True))
            span = _EITHER_SIGN if any(power % 2 for power in powers) else _ONE_SIGN if index else acb(1)
            self.of_degree[sum(powers)].append((index, powers, span))


monomials = cache(Monomials)


class Taylor:
    """The Taylor polynomial at the `centre` of a box, and enclosures of its coefficients over the `box`."""

    def __init__(self, basis: Monomials, centre: acb_poly, box: acb_poly) -> None:
        self.basis, self.centre, self.box = basis, centre, box

    @classmethod
    def variable(cls, basis: Monomials, axis: int, middle: arb, radius: arb) -> "TaylorForm":
        whole = acb(middle) + radius * _EITHER_SIGN
        if not basis.order:
            return whole
        slope = [0] * (basis.steps[axis] - 1) + [radius]
        return cls(basis, acb_poly([middle, *slope]), acb_poly([whole, *slope]))

    def __add__(self, other: "TaylorForm | int") -> "Taylor":
        if isinstance(other, Taylor):
            return Taylor(self.basis, self.centre + other.centre, self.box + other.box)
        constant = acb_poly([other])
        return Taylor(self.basis, self.centre + constant, self.box + constant)

    def __mul__(self, other: "TaylorForm | int") -> "Taylor":
        centre, box = (other.centre, other.box) if isinstance(other, Taylor) else [acb_poly([other])] * 2
        length = self.basis.length
        return Taylor(self.basis, (self.centre * centre).truncate(length), (self.box * box).truncate(length))

    __radd__, __rmul__ = __add__, __mul__

    def mapped(self, linear: Callable[[acb], acb]) -> "Taylor":
        """Apply a map that is linear over the reals, such as conjugation, to each coefficient."""
        return Taylor(self.basis, *(acb_poly([*map(linear, p.coeffs())]) for p in (self.centre, self.box)))

    def composed(self, at_centre: Sequence[acb], on_box: Sequence[acb]) -> "Taylor":
        """A function of this one, given its Taylor coefficients at this one's centre and over its range."""
        parts = []
        for series, coefficients in ((self.centre, at_centre), (self.box, on_box)):
            change, total = series.right_shift(1).left_shift(1), acb_poly([coefficients[-1]])
            # Horner's rule. Each later factor raises the degree, so the early steps need few terms.
            for remaining in reversed(range(len(coefficients) - 1)):
                length = self.basis.length - remaining * self.basis.stride
                total = (total * change.truncate(length)).truncate(length) + acb_poly(
                    [coefficients[remaining]]
                )
            parts.append(total)
        return Taylor(self.basis, *parts)

    def tightened(self) -> "TaylorForm":
        """The centre's polynomial plus a ball, if terms cancel there that do not on the box."""
        basis = self.basis
        *lower, top = basis.of_degree
        rest = sum((self.box[index] * span for index, _, span in top), acb(0))
        if not (self.range.rad() * _LOOSE < self.box[0].rad() and rest.rad() < self.range.rad()):
            return self
        terms = {powers: self.centre[index] for degree in lower for index, powers, _ in degree}
        return polynomial(basis, terms) + rest

    @cached_property
    def range(self) -> acb:
        """An enclosure of its values over the box: the intersection of the bounds of all orders."""
        centre, box, known, best = self.centre, self.box, acb(0), NAN
        for degree, terms in enumerate(self.basis.of_degree):
            best = _intersection(best, sum([box[index] * span for index, _, span in terms], known))
            if degree == self.basis.order or degree * self.basis.stride >= max(len(centre), len(box)):
                break
            known = sum([centre[index] * span for index, _, span in terms], known)
        return best


TaylorForm: TypeAlias = Taylor | acb


def range_of(form: TaylorForm) -> acb:
    return form.range if isinstance(form, Taylor) else form


def polynomial(basis: Monomials, terms: Mapping[tuple[int, ...], acb]) -> TaylorForm:
    """From the coefficient of each product of powers of the scaled variables."""
    return sum((_monomial(basis, powers) * coefficient for powers, coefficient in terms.items()), acb(0))


@cache
def _monomial(basis: Monomials, powers: tuple[int, ...]) -> TaylorForm:
    variables = (Taylor.variable(basis, axis, arb(0), arb(1)) for axis in range(len(powers)))
    return reduce(lambda a, b: a * b, map(raised, variables, powers), acb(1))


def _intersection(first: acb, second: acb) -> acb:
    if not (first.is_finite() and second.is_finite()):
        return first if first.is_finite() else second
    return acb(_real_intersection(first.real, second.real), _real_intersection(first.imag, second.imag))


def _real_intersection(a: arb, b: arb) -> arb:
    return a if a.is_exact() else b if b.is_exact() else a.intersection(b)


def raised(form: TaylorForm, count: int) -> TaylorForm:
    if count <= 2:
        return reduce(lambda a, b: a * b, [form] * count, acb(1)) if count != 1 else form
    half = raised(form, count // 2)
    return half * half * form if count % 2 else half * half
