"""Taylor forms of sums and integrals. On each panel the variable is one more axis of the box."""

import heapq
import math
import operator
from collections.abc import Iterator
from functools import cache, reduce
from itertools import count, pairwise
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from flint import acb, arb, fmpq, fmpq_poly

from ...algebra.tree import ONE, ZERO, add, call, free, is_infinite, mul, neg, sub, substitute
from ...numerics.balls import NAN, midpoint_modulus
from .taylor import Interval, Taylor, TaylorForm, polynomial, range_of

if TYPE_CHECKING:
    from .enclosure import Enclosure

# Arbitrary: how often the panels of one range may be halved, and how many factors a product may have.
_MAX_HALVINGS, _MAX_FACTORS = 60, 300
# Arbitrary: an infinite range, or an end where the integrand has no bound, is followed for so many octaves.
_OCTAVES = 48
# Arbitrary: beyond them the panels are taken to go on falling, if the last few fall by at least this ratio.
_LAST_FEW, _RATIO = 4, 0.85


class _Panel(NamedTuple):
    """A part of a range. Its total is a polynomial in the outer box's scaled variables, plus a ball."""

    low: fmpq
    high: fmpq
    terms: dict[tuple[int, ...], acb]
    rest: acb
    # It was enclosed without series.
    is_crude: bool = False

    @property
    def error(self) -> float:
        return float(self.rest.rad()) if self.rest.is_finite() else math.inf

    @property
    def size(self) -> arb:
        return sum(map(abs, self.terms.values()), abs(self.rest)).upper()


@cache
def _variable(is_integer: bool, depth: int) -> sp.Dummy:
    return sp.Dummy("j", integer=True) if is_integer else sp.Dummy("s", real=True)


def on_unit_range(integral: sp.Expr) -> sp.Expr:
    """An integral over a finite range, as its length times an integral from 0 to 1."""
    body, (variable, start, stop) = integral.args
    if is_infinite(start) or is_infinite(stop) or (start, stop) == (ZERO, ONE):
        return integral
    unit = next(
        s
        for depth in count()
        if (s := _variable(False, depth)) not in free(body) | free(sub(stop, start)) | free(start)
    )
    moved = substitute(body, {variable: add(start, mul(unit, sub(stop, start)))})
    return mul(sub(stop, start), call(sp.Integral, moved, sp.Tuple(unit, ZERO, ONE)))


def total(outer: "Enclosure", node: sp.Expr) -> TaylorForm:
    """The Taylor form of a sum, an integral or a product over the box of `outer`."""
    body, (variable, start, stop) = node.args
    is_integer = not isinstance(node, sp.Integral)
    if isinstance(node, sp.Product):
        return _product(outer, body, variable, start, stop)
    if not is_integer and (scaled := on_unit_range(node)) is not node:
        return outer.form(scaled)
    own = next(
        s for depth in count() if (s := _variable(is_integer, depth)) not in outer.box and s not in free(body)
    )

    def ray(origin: sp.Expr, direction: sp.Expr) -> "_PanelRange":
        return _PanelRange(
            outer, substitute(body, {variable: add(origin, mul(direction, own))}), own, is_integer
        )

    if start is sp.oo or stop is -sp.oo:
        return NAN
    if is_infinite(start) and is_infinite(stop):
        return ray(ZERO, ONE).to_infinity() + ray(-ONE if is_integer else ZERO, -ONE).to_infinity()
    if is_infinite(start) or is_infinite(stop):
        return (ray(stop, -ONE) if is_infinite(start) else ray(start, ONE)).to_infinity()
    if not is_integer:
        return ray(ZERO, ONE).up_to(fmpq(1))
    terms = outer.ball(add(stop, neg(start), ONE))
    if not (terms.is_finite() and terms.imag.is_zero() and terms.real > -1):
        return NAN
    least, most = (fmpq(end.unique_fmpz()) for end in (terms.real.lower().ceil(), terms.real.upper().floor()))
    along = ray(start, ONE)
    # Any number of the remaining terms may be in the sum.
    return along.up_to(least) + (
        along.each(least, most) * acb(arb(0).union(arb(most - least))) if most > least else 0
    )


def _product(
    outer: "Enclosure", body: sp.Expr, index: sp.Symbol, start: sp.Expr, stop: sp.Expr
) -> TaylorForm:
    if is_infinite(start) or is_infinite(stop):
        return NAN
    length = outer.ball(add(stop, neg(start), ONE))
    if not (length.imag.is_zero() and length.real.is_integer() and 0 <= length.real <= _MAX_FACTORS):
        return NAN
    places = (add(start, sp.Integer(j)) for j in range(int(length.real.unique_fmpz())))
    return reduce(operator.mul, (outer.form(substitute(body, {index: place})) for place in places), acb(1))


class _PanelRange:
    """`body` from 0 onwards. A panel of a sum holds its lower end and not its upper."""

    def __init__(self, outer: "Enclosure", body: sp.Expr, variable: sp.Symbol, is_integer: bool) -> None:
        self.outer, self.body, self.variable, self.is_integer = outer, body, variable, is_integer

    def up_to(self, stop: fmpq) -> TaylorForm:
        if self.is_integer:
            ends = [fmpq(0), *(fmpq(2**j) for j in range(int(stop).bit_length()) if 2**j < stop), stop]
            return self._refined([self._panel(*pair) for pair in pairwise(ends) if pair[0] < pair[1]])
        return self._refined([*self._from_end(fmpq(0), stop / 2), *self._from_end(stop, stop / 2)])

    def to_infinity(self) -> TaylorForm:
        first = [self._panel(fmpq(0), fmpq(1))] if self.is_integer else self._from_end(fmpq(0), fmpq(1))
        return self._refined([*first, *self._dyadic_panels(fmpq(2**j) for j in range(_OCTAVES + 1))])

    def each(self, low: fmpq, high: fmpq) -> acb:
        return self._inner(low, high, has_series=False).ball(self.body)

    def _from_end(self, end: fmpq, other: fmpq) -> list[_Panel]:
        whole = self._panel(*sorted((end, other)))
        if whole.error < math.inf or self.each(*[end] * 2).is_finite():
            return [whole]
        return self._dyadic_panels(end + (other - end) / 2**j for j in range(_OCTAVES + 1))

    def _dyadic_panels(self, ends: Iterator[fmpq]) -> list[_Panel]:
        ranges = [sorted(pair) for pair in pairwise(ends)]
        panels = [_Panel(a, b, {}, self.each(a, b) * (b - a), is_crude=True) for a, b in ranges[:-_LAST_FEW]]
        panels += [self._panel(*pair) for pair in ranges[-_LAST_FEW:]]
        sizes = [panel.size for panel in panels[-_LAST_FEW:]]
        falls = all(after <= _RATIO * before for before, after in pairwise(sizes))
        spread = arb(0, (sizes[-1] / (1 - _RATIO)).upper())
        is_real = all(value.imag.is_zero() for p in panels for value in (p.rest, *p.terms.values()))
        return [
            *panels,
            _Panel(fmpq(0), fmpq(0), {}, acb(spread, 0 if is_real else spread) if falls else NAN),
        ]

    def _inner(self, low: fmpq, high: fmpq, has_series: bool = True) -> "Enclosure":
        last = high - 1 if self.is_integer else high
        box: dict[sp.Symbol, Interval] = {**self.outer.box}
        box[self.variable] = Interval((low + last) / 2, (last - low) / 2)
        return type(self.outer)(box, self.outer.accuracy, has_series)

    def _panel(self, low: fmpq, high: fmpq) -> _Panel:
        inner = self._inner(low, high)
        form, length, axes = inner.form(self.body), high - low, len(self.outer.axes)
        plain = _Panel(low, high, {}, range_of(form) * length)
        if not isinstance(form, Taylor) or not plain.rest.is_finite():
            return plain
        terms, rest = dict[tuple[int, ...], acb](), acb(0)
        *lower, top = inner.basis.of_degree
        for index, powers, _ in (monomial for degree in lower for monomial in degree):
            moment = self._moment(length, powers[axes]) if len(powers) > axes else length
            value = form.centre[index] * moment
            terms[powers[:axes]] = terms.get(powers[:axes], 0) + value.mid()
            rest += (value - value.mid()) * (acb(arb(0, 1)) if any(powers[:axes]) else 1)
        rest += length * sum((form.box[index] * span for index, _, span in top), acb(0))
        return min(_Panel(low, high, terms, rest), plain, key=lambda panel: panel.error)

    def _moment(self, length: fmpq, power: int) -> fmpq:
        """The sum or the integral of a power of the scaled variable."""
        if power % 2 or not self.is_integer:
            return fmpq(0) if power % 2 else length / (power + 1)
        bernoulli, radius = fmpq_poly.bernoulli_poly(power + 1), (length - 1) / 2
        return (bernoulli(radius + 1) - bernoulli(-radius)) / (power + 1) / radius**power

    def _refined(self, panels: list[_Panel]) -> TaylorForm:
        """Bisect the panel with the largest error until the total meets the accuracy, or cannot improve."""
        serial, done = count(), list[_Panel]()
        heap = [(-panel.error, next(serial), panel) for panel in panels]
        heapq.heapify(heap)
        for _ in range(_MAX_HALVINGS + len(panels)):
            present = [*done, *(entry[2] for entry in heap)]
            value = sum(
                (
                    midpoint_modulus(p.rest + p.terms.get((0,) * len(self.outer.axes), 0))
                    for p in present
                    if p.error < math.inf
                ),
                arb(0),
            )
            # No bisection reduces the error that comes from the width of the box.
            floor = max(self.outer.accuracy * float(value), sum(panel.error for panel in done))
            if not heap or floor == math.inf or sum(-entry[0] for entry in heap) <= floor:
                break
            panel = heapq.heappop(heap)[2]
            if panel.is_crude:
                panel = self._panel(panel.low, panel.high)
                heapq.heappush(heap, (-panel.error, next(serial), panel))
                continue
            middle = (panel.low + panel.high) / 2
            middle = fmpq(middle.floor()) if self.is_integer else middle
            if middle <= panel.low or (panel.error == math.inf and self._has_no_bound_at(middle)):
                done.append(panel)
                continue
            for half in (self._panel(panel.low, middle), self._panel(middle, panel.high)):
                is_spent = half.error < math.inf and half.error < 4 * self._width_error(half)
                if is_spent:
                    done.append(half)
                else:
                    heapq.heappush(heap, (-half.error, next(serial), half))
        return self._total_of([*done, *(entry[2] for entry in heap)])

    def _width_error(self, panel: _Panel) -> float:
        """The error that a very narrow panel would have, scaled to this one's length."""
        middle = (panel.low + panel.high) / 2
        middle = fmpq(middle.floor()) if self.is_integer else middle
        step = fmpq(1) if self.is_integer else (panel.high - panel.low) / 1024
        return self._panel(middle, middle + step).error * float((panel.high - panel.low) / step)

    def _has_no_bound_at(self, place: fmpq) -> bool:
        return not self.each(place, place + int(self.is_integer)).is_finite()

    def _total_of(self, panels: list[_Panel]) -> TaylorForm:
        outer, result = self.outer, sum((panel.rest for panel in panels), acb(0))
        if not result.is_finite():
            return NAN
        terms = dict[tuple[int, ...], acb]()
        for powers, coefficient in (term for panel in panels for term in panel.terms.items()):
            terms[powers] = terms.get(powers, 0) + coefficient
        return polynomial(outer.basis, terms) + result
