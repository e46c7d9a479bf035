"""Compare two sides at one point, raising the precision until the answer can be trusted."""

import math
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

import sympy as sp
from flint import acb, arb

from ..._errors import ConvergenceError, Divergence
from ...algebra.balls import Evaluator
from ...algebra.functions import ALIAS_OF, is_member, shown
from ...algebra.tree import BINDERS, Binder, Switch, contains, is_infinite, sub, substitute, walk
from ...numerics.balls import NAN, bits_for, digits_of, is_nonzero, midpoint_modulus, precision
from .coverage import digits_for_large_symbols, digits_in_constants, masked_digits, scale_of
from .sampler import Point

# Arbitrary, and stated in the manual: the digits of agreement for a closed form, and those sought and
# required of a sum or an integral.
CLOSED_FORM_DIGITS = 50
TARGET_DIGITS, LEAST_DIGITS = 20, 10
# Arbitrary: the highest working precision.
_MAX_BITS = 2**16
# Arbitrary: the terms or integrand values allowed at a required point, at an optional one, and at an optional
# point of a closed form.
_REQUIRED_WORK, _OPTIONAL_WORK, _OPTIONAL_TERMS = 120_000, 6_000, 200
QUICK_WORK = 4 * _OPTIONAL_WORK
# Arbitrary: an optional point may also take this many times the work of the costliest required one.
_OPTIONAL_FACTOR = 3
# Fitted: a Bessel or Legendre function costs about this many elementary integrands. It sets how many
# optional points are affordable, and so shows in a verdict's count of points.
_SPECIAL_WEIGHT = 5
# Arbitrary: the most digits that are added to see past a smooth breakpoint.
_MAX_MASKED = 70
# Fitted: the most digits that an integral or a sum loses for each change of sign. A Gaussian's transform
# loses 0.7, and a Legendre coefficient of exp t loses 1.3 at degree 25 and 1.8 at degree 90.
_DIGITS_PER_SIGN_CHANGE = 2


class Priority(Enum):
    """How well the sides must be compared at a point before the claim can be called checked."""

    REQUIRED = auto()
    REQUIRED_ROUGHLY = auto()
    OPTIONAL = auto()
    # A sum or an integral may diverge here without harm to the claim, as on a breakpoint.
    OPTIONAL_MAY_DIVERGE = auto()


class SamplePoint(NamedTuple):
    """A point to compare at. `masked` is how many digits may mask a difference there, if that is known."""

    point: Point
    priority: Priority
    masked: float | None = None


class Counterexample(NamedTuple):
    """A point at which the two sides differ, with their values at `bits` of precision."""

    point: Point
    bits: int
    left: acb
    right: acb
    difference: acb


class Inconclusive(NamedTuple):
    """Why a claim can be neither accepted nor refuted."""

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
    """Whether there is an integral or an infinite sum, whose error is estimated and not bounded."""
    return any(
        isinstance(node, sp.Integral | Binder)
        or (isinstance(node, sp.Sum) and any(map(is_infinite, node.args[1][1:])))
        for node in walk(*exprs, enter=lambda node: contains(node, *BINDERS))
    )


def _has_step(side: sp.Expr) -> bool:
    return contains(side, Switch, sp.Heaviside, sp.Piecewise, sp.KroneckerDelta)


def compare_at(
    point: Point, left: sp.Expr, right: sp.Expr, digits: int, work: float = QUICK_WORK
) -> Counterexample | _Values:
    """Evaluate both sides once. Return a counterexample if they differ beyond their errors."""
    # Put in exactly, so that sin(nx) is exactly zero at x = π.
    left, right = (substitute(side, point.solved) for side in (left, right))
    estimated = is_estimated(left, right)
    bits = bits_for(3 * digits + 25 if estimated else digits + 10)
    with precision(bits):
        evaluator = point.evaluator(digits)
        evaluator.budget, evaluator.signs = work, {} if estimated else None
        # Where the closed side is undefined the point is exempt, and the other need not converge.
        is_exempt = any(
            not is_estimated(side) and not evaluator.ball(side).is_finite() for side in (left, right)
        )
        a, b = (NAN, NAN) if is_exempt else (evaluator.ball(left), evaluator.ball(right))
        spent, evaluator.budget = work - evaluator.budget, math.inf
        difference = a - b
        # An estimated error is trusted only with a wide margin.
        if is_nonzero(difference) and digits_of(difference, midpoint_modulus(difference)) > (
            3 if estimated else 1
        ):
            return Counterexample(point, bits, a, b, difference)
        return _Values(evaluator, bits, a, b, spent)


# Arbitrary: what has no value with so many bits has none.
_POLE_BITS = 1024


def lacks_value(point: Point, sides: Iterable[sp.Expr], exact: dict[sp.Symbol, sp.Expr]) -> bool:
    """A side that holds no sum or integral has no value there, once the `exact` values are put in."""
    plain = (side for side in sides if not contains(side, *BINDERS, sp.Product))
    with precision(_POLE_BITS):
        return any(not point.evaluator().ball(substitute(side, exact)).is_finite() for side in plain)


# A number is the digits of agreement; None is a point that is exempt, or was optional and out of reach.
Outcome = Counterexample | Inconclusive | float | None


class Comparison:
    """Compares two sides at one point after another. `residual` is zero exactly where they are equal.

    If it `has_scale`, the sides are one component of a field that is not zero, and a minute value is as none.
    """

    def __init__(
        self, left: sp.Expr, right: sp.Expr, residual: sp.Expr, has_symbols: bool, has_scale: bool = False
    ) -> None:
        self._has_scale = has_scale
        self.left, self.right, self.residual, self.has_symbols = left, right, residual, has_symbols
        self._extra_digits = digits_in_constants(left, right)
        # The most terms and integrand values that a required point took, and those of the latest point.
        self._max_required_work = self._last_work = 0.0
        # All that optional points took, in values of an elementary function.
        self.optional_work = 0.0
        bodies = (node.args[0] for node in walk(left, right) if isinstance(node, BINDERS))
        special = {node for node in walk(*bodies) if is_member(node.func) or node.func in ALIAS_OF}
        self._weight = 1 + _SPECIAL_WEIGHT * len(special)

    @property
    def is_cost_growing(self) -> bool:
        """The latest point took much more than a required one, so a point farther out would take too long."""
        return (
            self._last_work > 2 * self._max_required_work
            and self._last_work * self._weight > _OPTIONAL_WORK / 3
        )

    def at(self, sample: SamplePoint) -> Outcome:
        if is_estimated(self.left, self.right):
            return self._estimate(*sample)
        return self._closed_form(sample.point, sample.priority)

    def is_exempt(self, point: Point) -> bool:
        return lacks_value(point, (self.left, self.right), point.solved)

    def _closed_form(self, point: Point, priority: Priority) -> Outcome:
        """Raise the precision until the residual is zero to enough digits, or is seen not to be."""
        digits = (2 * CLOSED_FORM_DIGITS + 3 * self._extra_digits) * (1 if self.has_symbols else 8)
        undefined, is_masked, is_needed = 0, False, priority in (Priority.REQUIRED, Priority.REQUIRED_ROUGHLY)
        work = (
            _REQUIRED_WORK if is_needed else max(_OPTIONAL_TERMS, _OPTIONAL_FACTOR * self._max_required_work)
        )
        while bits_for(digits) < _MAX_BITS:
            try:
                found = compare_at(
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
            self._max_required_work = max(self._max_required_work, found.work if is_needed else 0)
            undefined += not found.are_finite
            if undefined == 2:
                return None
            if found.are_finite:
                with precision(found.bits):
                    evaluator, residual = found.evaluator, substitute(self.residual, point.solved)
                    if not evaluator.ball(residual).is_finite():
                        residual = substitute(sub(self.left, self.right), point.solved)
                    value = evaluator.ball(residual)
                    is_masked = is_nonzero(value)
                    reached = digits_of(value, scale_of(evaluator, residual) if residual.is_Add else arb(1))
                    needed = CLOSED_FORM_DIGITS + 2 * self._extra_digits + masked_digits(evaluator, residual)
                if not is_masked and reached >= needed:
                    return min(reached, digits)
                if (
                    priority == Priority.REQUIRED_ROUGHLY
                    and not is_masked
                    and found.left.overlaps(found.right)
                ):
                    # On the boundary an argument may be zero, so that nothing seems to depend on it.
                    return (
                        digits
                        if reached >= digits - 20
                        else Inconclusive(f"the sides could not be compared{at_point(point)}")
                    )
            if not is_masked and priority != Priority.REQUIRED and bits_for(digits) > 2000:
                return None
            digits *= 4
        return (
            Inconclusive("the reduced difference is not zero, but too small to show in the two sides")
            if is_masked
            else None
        )

    def _may_be_minute(self, found: _Values, digits: float) -> bool:
        """Both sides are balls about zero, which waves could explain, as in ∫ exp(−t²) cos 30t dt."""
        sides = ((self.left, found.left), (self.right, found.right))
        # A side that a step switches off is compared where it is on, too.
        if any(is_nonzero(value) or (value.is_zero() and _has_step(side)) for side, value in sides):
            return False
        return not self._has_scale and found.evaluator.sign_changes() * _DIGITS_PER_SIGN_CHANGE > digits

    def _estimate(self, point: Point, priority: Priority, known: float | None) -> Outcome:
        """Raise the digits until sides with sums or integrals agree to enough of them, or cannot improve."""
        is_optional = priority in (Priority.OPTIONAL, Priority.OPTIONAL_MAY_DIVERGE)
        work = (
            min(
                _REQUIRED_WORK, max(_OPTIONAL_WORK / self._weight, _OPTIONAL_FACTOR * self._max_required_work)
            )
            if is_optional
            else _REQUIRED_WORK
        )
        # A claim about numbers has one point only.
        work *= 1 if self.has_symbols else _OPTIONAL_FACTOR
        extra = max(0, self._extra_digits - 6)
        if priority == Priority.REQUIRED_ROUGHLY and known:
            extra = max(extra, min(math.ceil(known), _MAX_MASKED))
        target = TARGET_DIGITS if priority == Priority.REQUIRED else LEAST_DIGITS
        digits = target + 2 + extra + (0 if self.has_symbols else 10)
        while True:
            try:
                found = compare_at(point, self.left, self.right, digits, work)
            except ConvergenceError as error:
                self.optional_work += work * self._weight * is_optional
                diverges = isinstance(error, Divergence)
                # At x = 0 a sum may diverge without harm to the claim.
                if not is_optional or (
                    diverges and priority == Priority.OPTIONAL and all(point.values.values())
                ):
                    advice = "If the claim has a narrower range, put it in `given`"
                    return Inconclusive(f"{error}{at_point(point)}. {advice}", diverges)
                return None
            if isinstance(found, Counterexample):
                return found
            self._last_work = found.work
            self.optional_work += found.work * self._weight * is_optional
            self._max_required_work = max(self._max_required_work, 0 if is_optional else found.work)
            if not found.are_finite:
                return None
            with precision(found.bits):
                difference, scale = (
                    found.left - found.right,
                    max(midpoint_modulus(found.left), midpoint_modulus(found.right)),
                )
                reached = min(found.evaluator.reached, digits + 10)
                if is_nonzero(found.left) or is_nonzero(found.right):
                    reached = min(reached, digits_of(difference, scale))
                masked = masked_digits(found.evaluator, substitute(self.residual, point.solved))
                masked = max(masked, extra, digits_for_large_symbols(point) if known is None else known)
            # Sides that differ by little more than their error need another look.
            is_close = not is_nonzero(difference)
            is_enough = is_close and reached >= LEAST_DIGITS + (
                masked if priority == Priority.REQUIRED else extra
            )
            if is_close and priority == Priority.REQUIRED_ROUGHLY and (known or 0) > _MAX_MASKED:
                return Inconclusive(f"the sides may differ by less than any sample can show{at_point(point)}")
            can_improve = digits < 100 and found.evaluator.reached >= digits - 2
            if is_close and self._may_be_minute(found, reached):
                if is_optional:
                    return None
                if not can_improve:
                    return Inconclusive(
                        f"its oscillations cancel to {int(reached)} digits{at_point(point)}, "
                        "which does not tell a minute value from zero"
                    )
                is_enough = False
            if (is_enough and reached >= target) or not can_improve or (is_close and is_optional):
                break
            digits = 2 * digits + 10
        if is_enough:
            # A rough point was asked for fewer digits, so it does not count towards those reported.
            return reached if priority == Priority.REQUIRED else math.inf
        if is_optional and is_close:
            return None
        return Inconclusive(
            f"the sides could be compared to only {int(max(0, reached))} digits{at_point(point)}"
        )


def at_point(point: Point) -> str:
    values = [f"{s}={shown(sp.N(v, 6))}" for s, v in point.values.items() if v.is_number and not s.is_Dummy]
    return f" at {', '.join(sorted(values))}" if values else ""
