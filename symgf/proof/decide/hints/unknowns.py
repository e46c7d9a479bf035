"""Solve for an unknown factor on a part of a claim, or on a term that it lacks, from values at points.

Costs are as in `candidates`.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

import sympy as sp
from flint import acb

from ...._caching import cached_property
from ....algebra.fields import rank_of
from ....algebra.tree import MINUS_ONE, ONE, ZERO, add, call, mul
from ....numerics.balls import precision
from ...mutants import RIGHT, Role, is_plain_zero, times
from .candidates import RARITY, cost_of
from .edits import Edit, Lead, Support
from .places import Group, Place, Roots
from .recognition import Factors, Guess, Number, constant
from .screen import BITS, Sample, Samples, is_zero
from .terms import missing_terms

# A sign; a constant that takes two probes, or a symbolic factor; one that takes an iteration; a missing term.
_SIGN, _SYMBOLIC, _ITERATED, _TERM = 1.0, 2.3, 3.8, 3.0
# A factor on a whole side is the plainest hint, and its conjugate comes next after its sign.
_WHOLE_SIDE, _CONJUGATE = -2.0, -0.9
# A term is lost more often if it is a δ, and less often inside a side.
_DELTA, _INNER_TERM = 1.5, 0.8
# SymPy spreads a number in front of a bracket over its terms.
_BRACKET = 1.2
# Arbitrary: the most terms of a sum in which brackets are sought, and the steps of the secant method.
_MOST_TERMS, _SECANT_STEPS = 6, 9
_FACTOR = sp.Dummy("c", real=True)
# What is tried where no root is found, with its rarity.
_USUAL = (
    (sp.Integer(2), 0),
    (sp.S.Half, 0),
    (sp.I, 1),
    (-sp.I, 1),
    (sp.Integer(4), 2),
    (sp.Rational(1, 4), 2),
)


class _Unknown(NamedTuple):
    """The factor on a group of places; or, with a `term`, that term's coefficient when it is added there."""

    group: Group
    cost: float
    term: sp.Expr | None = None

    @property
    def stated(self) -> sp.Expr:
        return ONE if self.term is None else ZERO

    def edit(self, value: sp.Expr) -> Edit:
        places = self.group.places
        if self.term is not None:
            added = mul(value, self.term)
            return Edit("missing term", {place: add(place.node, added) for place in places}, added)
        changes = {place: times(value, place.node) for place in places}
        return Edit("extra term" if value is ZERO else "scale", changes, value)


class Solver:
    def __init__(self, samples: Samples, places: Sequence[Place]) -> None:
        self.samples, self.screen, self.places = samples, samples.screen, places
        self.roots: Roots = self.screen.roots
        # The place of the right side.
        self._side, self._discount = Group((places[0],), 0), _DELTA * bool(samples.first.entry.key)

    def of_the_side(self) -> Iterator[Lead]:
        side = self._side
        for unknown in _unknown_factors([side]):
            yield from self._scaling(unknown)
        for unit in () if is_plain_zero(side.node) else (ONE, MINUS_ONE):
            conjugated = times(unit, call(sp.conjugate, side.node))
            yield _CONJUGATE, Edit("scaled conjugate", {side.places[0]: conjugated}, unit)
        if not side.node.is_Matrix:
            yield _TERM - self._discount, partial(self._terms, side, -self._discount, is_side=True)

    def of_parts(self, groups: Sequence[Group]) -> Iterator[Lead]:
        for unknown in _unknown_factors([group for group in groups if group.places != self._side.places]):
            yield from self._scaling(unknown)
        for group in groups:
            if group.node.is_Add and 2 < len(group.node.args) <= _MOST_TERMS and group.rarity < 2:
                yield _SIGN + _BRACKET + cost_of(group), partial(self._brackets, group)
        for group in (group for group in groups if _may_lack_a_term(group)):
            cost = cost_of(group) + _INNER_TERM * (2 - group.node.is_Add) - self._discount
            yield _TERM + cost, partial(self._terms, group, cost, is_side=False)

    def _scaling(self, unknown: _Unknown) -> Iterator[Lead]:
        if max(unknown.group.roots) > RIGHT:
            # A changed condition moves the points, so that their values say nothing of the factor.
            yield from _usual_factors(unknown)
        else:
            yield _SIGN + unknown.cost, partial(self._by_sign, unknown)

    def _brackets(self, group: Group) -> Iterator[Lead]:
        """Two terms of a sum, or all but one."""
        terms = [place for place in self.places if place.parent in group.places]
        paths = sorted({place.path for place in terms})
        for chosen in dict.fromkeys((*combinations(paths, 2), *combinations(paths, max(len(paths) - 1, 2)))):
            bracket = Group(tuple(place for place in terms if place.path in chosen), group.rarity)
            sizes = {abs(place.node.as_coeff_Mul()[0]) for place in bracket.places}
            if len(chosen) > 1:
                yield from self._scaling(
                    _Unknown(bracket, cost_of(bracket) + _BRACKET + (len(sizes) > 1) / 2)
                )

    def _terms(self, group: Group, cost: float, is_side: bool) -> Iterator[Lead]:
        rank = rank_of(self.roots[0] if is_side and is_plain_zero(group.node) else group.node)
        for term, rarity in missing_terms(self.screen, self.places, rank, is_side):
            unknown = _Unknown(group, cost + RARITY * rarity, term)
            yield _TERM + unknown.cost, partial(self._by_probes, unknown, _TERM)

    def _residual(self, unknown: _Unknown, value: sp.Expr, sample: Sample) -> acb | None:
        return self.screen.residual(unknown.edit(value).applied_to(self.roots), sample)

    def _by_sign(self, unknown: _Unknown) -> Iterator[Lead]:
        """One probe tests the sign, and gives any constant in which the claim is linear."""
        flipped, first = unknown.edit(MINUS_ONE), self.samples.first
        if not self.samples.keep_the_function(flipped.applied_to(self.roots)):
            return
        residual = self._residual(unknown, MINUS_ONE, first)
        if is_zero(residual):
            yield _SIGN + unknown.cost, flipped
        elif (root := _root(first.residual, [(-2, residual)], 1)) and (guess := constant(root)):
            yield from self._proposed(unknown, _SIGN, [guess])
        yield _SYMBOLIC + unknown.cost, partial(self._by_probes, unknown, _SYMBOLIC)

    def _by_probes(self, unknown: _Unknown, cost: float) -> Iterator[Lead]:
        """If the residual is a ratio of linear functions of the unknown, its root is found at each sample."""
        first, stated = self.samples.first, int(unknown.stated)
        steps = (-2, 1, 2)
        if not self.samples.keep_the_function(unknown.edit(unknown.stated - 2).applied_to(self.roots)):
            return

        def probes(sample: Sample, chosen: Sequence[int]) -> list[tuple[int, acb | None]]:
            return [(step, self._residual(unknown, unknown.stated + step, sample)) for step in chosen]

        def root(sample: Sample, chosen: Sequence[int]) -> Number | None:
            return _root(sample.residual, probes(sample, chosen), stated)

        if all(value is not None and value.overlaps(first.residual) for _, value in probes(first, steps[:2])):
            return
        # Two ways to the root agree only if the model is right.
        models = ((steps[:1], steps[1:2]), (steps[:2], steps[1:]))
        chosen = next((a for a, b in models if _agree(root(first, a), root(first, b))), None)
        if chosen is None:
            if unknown.term is None:
                yield from (
                    (cost + unknown.cost + RARITY * r, unknown.edit(value)) for value, r in _USUAL[:4]
                )
            yield _ITERATED + unknown.cost + (unknown.term is not None), partial(self._by_iteration, unknown)
            return
        number = root(first, chosen)
        if number and (guess := constant(number)):
            yield from self._proposed(unknown, cost, [guess])
        numbers = [number, *(root(sample, chosen) for sample in self.samples.others)]
        yield from self._proposed(unknown, cost, self._factors.matching(numbers))

    def _by_iteration(self, unknown: _Unknown) -> Iterator[Lead]:
        """The secant method, on a tree that is built once. Its root need not be the one that is sought."""
        first, roots = self.samples.first, unknown.edit(_FACTOR).applied_to(self.roots)
        with precision(BITS):
            before, value = (acb(int(unknown.stated)), first.residual), acb(int(unknown.stated)) + acb(1) / 8
            for _ in range(_SECANT_STEPS):
                residual = self.screen.residual(roots, first, {_FACTOR: value})
                if (
                    residual is None
                    or not (step := residual * (value - before[0]) / (residual - before[1])).is_finite()
                ):
                    return
                before, value = (value, residual), (value - step).mid()
                if abs(step) < 1e-9 or not abs(value) < 1e3:
                    break
            error = float(abs(step).upper()) / 100 + 1e-11
        if error < 1e-9:
            number = Number(complex(value), 1e-9)
            yield from self._proposed(unknown, _ITERATED, self._factors.matching([number]))

    def _proposed(self, unknown: _Unknown, cost: float, found: Sequence[Guess]) -> Iterator[Lead]:
        may_vanish = unknown.term is None and all(place.role is Role.TERM for place in unknown.group.places)
        for value, rarity in found:
            if value != unknown.stated and (value is not ZERO or may_vanish):
                yield (
                    cost + unknown.cost + RARITY * rarity / 2,
                    unknown.edit(value)._replace(support=Support.SOLVED),
                )

    @cached_property
    def _factors(self) -> Factors:
        return Factors(self.screen, self.places, [self.samples.first, *self.samples.others])


def guesses(groups: Sequence[Group]) -> Iterator[Lead]:
    """In place of a `Solver`, for a claim that has no values to solve from."""
    for unknown in _unknown_factors(groups):
        yield from _usual_factors(unknown)


def _unknown_factors(groups: Sequence[Group]) -> Iterator[_Unknown]:
    for group in filter(_is_scaled, groups):
        is_whole = group.depth == 0 and group.places[0].parent is None and group.roots == {RIGHT}
        own = cost_of(group) + (group.places[0].role is Role.FACTOR) / 2
        outer = (place.parent.node for place in group.places if place.parent)
        # The argument of a special function is seldom scaled, though its parity may mend a sign.
        own += RARITY * any(isinstance(node, sp.Function) and len(node.args) > 1 for node in outer)
        yield _Unknown(group, _WHOLE_SIDE if is_whole else own)


def _usual_factors(unknown: _Unknown) -> Iterator[Lead]:
    yield _SIGN + unknown.cost, unknown.edit(MINUS_ONE)
    yield from ((_SYMBOLIC + unknown.cost + RARITY * rarity, unknown.edit(value)) for value, rarity in _USUAL)
    if unknown.group.places[0].role is Role.TERM:
        yield _TERM + unknown.cost, unknown.edit(ZERO)


def _may_lack_a_term(group: Group) -> bool:
    is_argument = all(place.role in (Role.ARGUMENT, Role.EVEN_ARGUMENT, Role.INDEX) for place in group.places)
    is_whole = group.rarity < 2 if is_argument else group.node.is_Add and not group.rarity
    return is_whole and max(group.roots) <= RIGHT and not group.node.is_Matrix


def _is_scaled(group: Group) -> bool:
    """A factor's size is its term's, unless it stands in several different terms."""
    places = group.places
    if any(place.role is Role.INDEX for place in places) or is_plain_zero(group.node):
        return False
    if (
        places[0].parent is not None
        and isinstance(places[0].parent.node, sp.Eq)
        and places[0].parent.node.lhs.is_Symbol
    ):
        return places[0].path == (1,)
    if group.node.is_Number and len({place.role for place in places}) > 1:
        return False
    if any(place.role is not Role.FACTOR for place in places):
        return True
    return len({(place.parent and place.parent.node, place.path) for place in places}) > 1


def _root(stated: acb, probes: Sequence[tuple[int, acb | None]], start: int) -> Number | None:
    """The zero of the line through one probe, or of the ratio of two lines through two.

    Each probe is a step from `start`, where the residual is `stated`, with the residual there.
    """
    values = [value for _, value in probes if value is not None]
    if len(values) < len(probes):
        return None
    with precision(BITS):
        slopes = [(value - stated) / step for (step, _), value in zip(probes, values, strict=True)]
        slope = slopes[0]
        if len(probes) == 2:
            slope += values[0] * (slopes[0] - slopes[1]) / (values[1] - values[0])
        return Number.of(start - stated / slope, start)


def _agree(first: Number | None, second: Number | None) -> bool:
    if first is None or second is None:
        return False
    return abs(first.value - second.value) <= (first.error + second.error) * abs(first.value)
