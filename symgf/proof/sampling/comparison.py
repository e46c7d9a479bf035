"""Compare two sides at one point, raising the precision until the answer can be trusted."""

import math
from enum import Enum, auto
from typing import NamedTuple

import sympy as sp
from flint import acb, arb

from ..._errors import ConvergenceError, Divergence
from ...algebra.balls import Evaluator
from ...algebra.functions import ALIAS_OF, is_member, shown
from ...algebra.tree import contains, is_infinite, sub, substitute, walk
from ...numerics.balls import NAN, bits_for, digits_of, is_nonzero, precision, size
from .coverage import digits_in_constants, digits_in_remoteness, hidden_digits, scale_of
from .sampler import Point

CLOSED_FORM_DIGITS = 50
AIM_DIGITS, LEAST_DIGITS = 20, 10
_MAX_BITS = 2**16
# How many terms or integrand values a point may take: one that is needed, and one that is a bonus.
_WORK, _SPARE_WORK, _SPARE_TERMS = 120_000, 6_000, 200
# Arbitrary: a bonus point may also take this many times the work of the dearest needed one.
_SPARE_FACTOR = 3
# Fitted: a Bessel or Legendre function costs about this many elementary integrands.
_SPECIAL_WEIGHT = 5
# Arbitrary: the most digits that are added to see past a smooth breakpoint.
_MAX_HIDDEN = 70


class Need(Enum):
    """How well the sides must be compared at a point before the claim can be called checked."""

    IN_FULL = auto()
    ROUGHLY = auto()
    IF_EASY = auto()
    # A bonus point at which a sum or an integral may diverge without harm, as on a breakpoint.
    IF_DEFINED = auto()


class Stop(NamedTuple):
    """A point to compare at. `hidden` is how many digits may hide a difference there, if that is known."""

    point: Point
    need: Need
    hidden: float | None = None


class Counterexample(NamedTuple):
    point: Point
    bits: int
    left: acb
    right: acb
    difference: acb


class Doubt(NamedTuple):
    reason: str
    # Then no other point of the region can make up for it.
    diverges: bool = False


class _Values(NamedTuple):
    evaluator: Evaluator
    bits: int
    left: acb
    right: acb
    work: float

    @property
    def are_finite(self) -> bool:
        return bool(self.left.is_finite() and self.right.is_finite())


def is_estimated(*exprs: sp.Expr) -> bool:
    """It holds an integral or an infinite sum, whose error is estimated and not bounded."""
    return any(
        isinstance(node, sp.Integral)
        or (isinstance(node, sp.Sum) and any(map(is_infinite, node.args[1][1:])))
        for node in walk(*exprs, enter=lambda node: contains(node, sp.Sum, sp.Integral))
    )


def differ_at(
    point: Point, left: sp.Expr, right: sp.Expr, digits: int, work: float = 4 * _SPARE_WORK
) -> Counterexample | _Values:
    """Evaluate both sides once."""
    # Put in exactly, so that sin(nx) is exactly zero at x = π.
    left, right = (substitute(side, point.solved) for side in (left, right))
    estimated = is_estimated(left, right)
    bits = bits_for(3 * digits + 25 if estimated else digits + 10)
    with precision(bits):
        evaluator = point.evaluator(digits)
        evaluator.budget = work
        # Where the closed side is undefined the point is exempt, and the other need not converge.
        is_exempt = any(
            not is_estimated(side) and not evaluator.ball(side).is_finite() for side in (left, right)
        )
        a, b = (NAN, NAN) if is_exempt else (evaluator.ball(left), evaluator.ball(right))
        spent, evaluator.budget = work - evaluator.budget, math.inf
        difference = a - b
        # An estimated error is trusted only with a wide margin.
        if is_nonzero(difference) and digits_of(difference, size(difference)) > (3 if estimated else 1):
            return Counterexample(point, bits, a, b, difference)
        return _Values(evaluator, bits, a, b, spent)


# A number is the digits of agreement; None is a point that is exempt, or that was only a bonus.
Outcome = Counterexample | Doubt | float | None


class Comparison:
    """`residual` is zero exactly where the two sides are equal."""

    def __init__(self, left: sp.Expr, right: sp.Expr, residual: sp.Expr, has_symbols: bool) -> None:
        self.left, self.right, self.residual, self.has_symbols = left, right, residual, has_symbols
        self._extra_digits = digits_in_constants(left, right)
        # The most terms and integrand values that a needed point took, and those of the latest point.
        self._dearest = self._latest = 0.0
        # All that bonus points took, in values of an elementary function.
        self.bonus_work = 0.0
        bodies = (node.args[0] for node in walk(left, right) if isinstance(node, sp.Sum | sp.Integral))
        special = {node for node in walk(*bodies) if is_member(node.func) or node.func in ALIAS_OF}
        self._weight = 1 + _SPECIAL_WEIGHT * len(special)

    @property
    def is_growing_dear(self) -> bool:
        """The latest point took much more than a needed one, so a point farther out would take too long."""
        return self._latest > 2 * self._dearest and self._latest * self._weight > _SPARE_WORK / 3

    def at(self, stop: Stop) -> Outcome:
        if is_estimated(self.left, self.right):
            return self._estimate(*stop)
        return self._closed_form(stop.point, stop.need)

    def is_exempt(self, point: Point) -> bool:
        """A side that holds no sum or integral has no value there."""
        plain = (
            side for side in (self.left, self.right) if not contains(side, sp.Sum, sp.Integral, sp.Product)
        )
        with precision(1024):
            return any(
                not point.evaluator().ball(substitute(side, point.solved)).is_finite() for side in plain
            )

    def _closed_form(self, point: Point, need: Need) -> Outcome:
        digits = (2 * CLOSED_FORM_DIGITS + 3 * self._extra_digits) * (1 if self.has_symbols else 8)
        undefined, is_hidden, is_needed = 0, False, need in (Need.IN_FULL, Need.ROUGHLY)
        work = _WORK if is_needed else max(_SPARE_TERMS, _SPARE_FACTOR * self._dearest)
        while bits_for(digits) < _MAX_BITS:
            try:
                found = differ_at(
                    point,
                    self.left,
                    self.right,
                    digits,
                    work,
                )
            except ConvergenceError:
                return None
            if isinstance(found, Counterexample):
                return found
            self._dearest = max(self._dearest, found.work if is_needed else 0)
            undefined += not found.are_finite
            if undefined == 2:
                return None
            if found.are_finite:
                with precision(found.bits):
                    evaluator, residual = found.evaluator, substitute(self.residual, point.solved)
                    if not evaluator.ball(residual).is_finite():
                        residual = substitute(sub(self.left, self.right), point.solved)
                    value = evaluator.ball(residual)
                    is_hidden = is_nonzero(value)
                    reached = digits_of(value, scale_of(evaluator, residual) if residual.is_Add else arb(1))
                    needed = CLOSED_FORM_DIGITS + 2 * self._extra_digits + hidden_digits(evaluator, residual)
                if not is_hidden and reached >= needed:
                    return min(reached, digits)
                if need == Need.ROUGHLY and not is_hidden and found.left.overlaps(found.right):
                    # On a rim an argument may be zero, so that nothing seems to depend on it.
                    return (
                        digits
                        if reached >= digits - 20
                        else Doubt(f"the sides could not be compared{at(point)}")
                    )
            if not is_hidden and need != Need.IN_FULL and bits_for(digits) > 2000:
                return None
            digits *= 4
        return (
            Doubt("the reduced difference is not zero, but too small to show in the two sides")
            if is_hidden
            else None
        )

    def _estimate(self, point: Point, need: Need, known: float | None) -> Outcome:
        is_bonus = need in (Need.IF_EASY, Need.IF_DEFINED)
        work = (
            min(_WORK, max(_SPARE_WORK / self._weight, _SPARE_FACTOR * self._dearest)) if is_bonus else _WORK
        )
        # A claim about numbers has one point only.
        work *= 1 if self.has_symbols else _SPARE_FACTOR
        surplus = max(0, self._extra_digits - 6)
        if need == Need.ROUGHLY and known:
            surplus = max(surplus, min(math.ceil(known), _MAX_HIDDEN))
        aim = AIM_DIGITS if need == Need.IN_FULL else LEAST_DIGITS
        digits = aim + 2 + surplus + (0 if self.has_symbols else 10)
        while True:
            try:
                found = differ_at(point, self.left, self.right, digits, work)
            except ConvergenceError as error:
                self.bonus_work += work * self._weight * is_bonus
                diverges = isinstance(error, Divergence)
                # At x = 0 a sum may diverge without harm to the claim.
                if not is_bonus or (diverges and need == Need.IF_EASY and all(point.values.values())):
                    advice = "If the claim has a narrower range, put it in `given`"
                    return Doubt(f"{error}{at(point)}. {advice}", diverges)
                return None
            if isinstance(found, Counterexample):
                return found
            self._latest = found.work
            self.bonus_work += found.work * self._weight * is_bonus
            self._dearest = max(self._dearest, 0 if is_bonus else found.work)
            if not found.are_finite:
                return None
            with precision(found.bits):
                difference, scale = found.left - found.right, max(size(found.left), size(found.right))
                reached = min(found.evaluator.reached, digits + 10)
                if is_nonzero(found.left) or is_nonzero(found.right):
                    reached = min(reached, digits_of(difference, scale))
                hidden = hidden_digits(found.evaluator, substitute(self.residual, point.solved))
                hidden = max(hidden, surplus, digits_in_remoteness(point) if known is None else known)
            # Sides that differ by little more than their error need another look.
            is_close = not is_nonzero(difference)
            is_enough = is_close and reached >= LEAST_DIGITS + (hidden if need == Need.IN_FULL else surplus)
            if is_close and need == Need.ROUGHLY and (known or 0) > _MAX_HIDDEN:
                return Doubt(f"the sides may differ by less than any sample can show{at(point)}")
            can_improve = digits < 100 and found.evaluator.reached >= digits - 2
            if (is_enough and reached >= aim) or not can_improve or (is_close and is_bonus):
                break
            digits = 2 * digits + 10
        if is_enough:
            # A rough point was asked for fewer digits, so it does not count towards those reported.
            return reached if need == Need.IN_FULL else math.inf
        if is_bonus and is_close:
            return None
        return Doubt(f"the sides could be compared to only {int(max(0, reached))} digits{at(point)}")


def at(point: Point) -> str:
    values = [f"{s}={shown(sp.N(v, 6))}" for s, v in point.values.items() if v.is_number and not s.is_Dummy]
    return f" at {', '.join(sorted(values))}" if values else ""
