"""Meet the tolerance or say why not: each point gets more terms, or more bits, until its error is small."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._errors import ConvergenceError, InputError
from ...numerics.balls import bits_for
from ...numerics.precision import DOUBLE_BITS, Arithmetic, as_mpmath, conjugate, is_finite, size
from . import checks

DEFAULT_RTOL = 1e-8
MAX_DIGITS = 1000
# Below this a double's factors may have underflowed on the way.
UNDERFLOW = 1e-250
FIRST_LONG_BITS = 128
_FINEST_RTOL = 5e-16
FLOOR = 1e-12
# `size` may exceed the modulus, and the result is still to be rounded.
_MARGIN = 2
_GROWTH = 1.5
# Arbitrary: each series meets its own limit long before this.
_MAX_GROWTH = 1e6
_SPARE_BITS, _SPARE_NEPERS = 2048, 5


class Effort(NamedTuple):
    """Aim at an error of exp(−nepers), then take `growth` times the terms that this seems to need."""

    arithmetic: Arithmetic
    nepers: float
    growth: float
    is_precise: bool = False  # whether the call has digits=

    @property
    def rtol(self) -> float:
        """What the call asked for."""
        return math.exp(_SPARE_NEPERS - self.nepers)


class Estimate(NamedTuple):
    """values[point, group, component], and arrays [point, group]. The tolerance holds for each group."""

    values: Any
    truncation: Any
    rounding: Any
    scale: Any  # what the default atol is a fraction of
    limit: str = ""  # why no more terms can be had
    at_limit: Any = False  # for which points
    at_finest: Any = False  # the points whose series is too long to be summed with more bits
    part_peaks: Any = None  # [point, 1], of a part of the values that is judged as one more group

    @classmethod
    def single(cls, value: Any, truncation: Any, rounding: Any, scale: Any, *limits: Any) -> "Estimate":
        truncation, rounding, scale = (np.reshape(part, (1, 1)) for part in (truncation, rounding, scale))
        return cls(np.reshape(value, (1, 1, 1)), truncation, rounding, scale, *limits)

    def peaks(self) -> Any:
        peaks = largest(self.values)
        return peaks if self.part_peaks is None else np.hstack([peaks, self.part_peaks])

    def plus(self, other: "Estimate") -> "Estimate":
        """The sum, with the scale and the limits of `other`."""
        return other._replace(
            **{name: getattr(self, name) + getattr(other, name) for name in self._fields[:3]}
        )

    def times(self, weight: Any) -> "Estimate":
        return self._mapped(lambda part: part * weight)

    def groups(self, indices: list[int]) -> "Estimate":
        return self._mapped(lambda part: part[:, indices])

    def _mapped(self, function: Callable[[Any], Any]) -> "Estimate":
        return self._replace(**{name: function(getattr(self, name)) for name in self._fields[:4]})


@dataclass(frozen=True)
class Accuracy:
    """What a call asks for, and how its results are to be delivered."""

    rtol: float
    atol: float | None
    digits: int | None
    convention: str

    @classmethod
    def checked(cls, rtol: Any, atol: Any, digits: Any, convention: str) -> "Accuracy":
        rtol = checks.single("rtol", checks.finite("rtol", rtol))
        if not 0 < rtol < 1:
            raise InputError(f"rtol = {rtol} must lie between 0 and 1, as 1e-8 does")
        if atol is not None and (atol := checks.single("atol", checks.finite("atol", atol))) < 0:
            raise InputError(f"atol = {atol} must not be negative; leave it out for the rounding floor")
        if digits is not None:
            digits = checks.whole("digits", digits, 1, MAX_DIGITS)
        elif rtol < _FINEST_RTOL:
            raise ConvergenceError(
                f"rtol = {rtol:g} is finer than a double, which reaches {_FINEST_RTOL:g}; "
                f"pass digits={math.ceil(-math.log10(rtol))}"
            )
        return cls(rtol, atol, digits, convention)

    @property
    def nepers(self) -> float:
        return -math.log(self.rtol) if self.digits is None else (self.digits + 1) * math.log(10)

    def tolerance(self, arithmetic: Arithmetic, peaks: Any, scale: Any, units: Any) -> Any:
        if self.digits is None:
            relative, floor = arithmetic.real(self.rtol), arithmetic.real(min(FLOOR, self.rtol / 1000))
        else:
            relative = arithmetic.real(10) ** -(self.digits + 1)
            floor = relative / 1000
        absolute = floor * size(scale) if self.atol is None else arithmetic.real(self.atol * units)
        if self.digits is None:
            absolute = np.maximum(absolute, arithmetic.real(UNDERFLOW))
        return np.maximum(relative * peaks / _MARGIN, absolute)

    def delivered(self, values: Any, is_real: bool) -> np.ndarray:
        if self.convention == "engineering" and not is_real:
            values = conjugate(values)
        if self.digits is not None:
            return np.asarray(as_mpmath(values))
        doubles = values.astype(float if is_real else complex, copy=False)
        if not np.isfinite(doubles).all():
            raise ConvergenceError("the result is too large for a double; pass digits=16 for mpmath numbers")
        return np.asarray(doubles)


def largest(values: Any, axis: Any = -1) -> Any:
    return size(values).max(axis=axis)


def refined(
    evaluate: Callable[[Effort, np.ndarray], Estimate],
    count: int,
    accuracy: Accuracy,
    where: Callable[[int], str],
    *,
    units: Any = 1.0,
    is_real: bool = False,
) -> np.ndarray:
    """The values at `count` points. `evaluate` is given the indices of those that are still wanted.

    `where` describes a point for an error. `units` converts atol for each group.
    """
    first_bits = DOUBLE_BITS if accuracy.digits is None else bits_for(accuracy.digits) + 64
    pending, result = [(np.arange(count), first_bits, 1.0)], None
    while pending:
        indices, bits, growth = pending.pop()
        arithmetic = Arithmetic(bits)
        with arithmetic.active():
            effort = Effort(arithmetic, accuracy.nepers + _SPARE_NEPERS, growth, accuracy.digits is not None)
            estimate = evaluate(effort, indices)
            peaks = estimate.peaks()
            tolerance = accuracy.tolerance(arithmetic, peaks, estimate.scale, np.asarray(units))
            done, is_short = _judged(estimate, peaks, tolerance)
            is_noisy = ~done & ~is_short
            stuck = (
                (is_short & estimate.at_limit, estimate.limit),
                (is_short & (growth > _MAX_GROWTH), "more terms do not help; loosen rtol, or pass an atol"),
                (
                    is_noisy & estimate.at_finest,
                    "its terms cancel, and are too many to sum with more bits; loosen rtol, or pass an atol",
                ),
                (
                    is_noisy & (bits > first_bits + _SPARE_BITS),
                    f"its terms cancel even with {bits} bits; if it is zero, pass an atol",
                ),
            )
            for is_stuck, reason in stuck:
                for point in np.flatnonzero(is_stuck)[:1]:
                    raise ConvergenceError(_failure(estimate, point, where(indices[point]), accuracy, reason))
            values = accuracy.delivered(estimate.values if done.all() else estimate.values[done], is_real)
        if result is None:
            if done.all():
                return values
            result = np.empty((count, *values.shape[1:]), values.dtype)
        result[indices[done]] = values
        if is_noisy.any():
            pending.append((indices[is_noisy], max(2 * bits, FIRST_LONG_BITS), growth))
        if is_short.any():
            pending.append((indices[is_short], bits, growth * _GROWTH))
    assert result is not None
    return result


def _judged(estimate: Estimate, peaks: Any, tolerance: Any) -> tuple[np.ndarray, np.ndarray]:
    """Which points are done, and which of the others lack terms rather than bits."""
    finite = (is_finite(peaks) & is_finite(estimate.rounding)).astype(bool).all(axis=1)
    truncation, rounding = size(estimate.truncation), size(estimate.rounding)
    is_met = size(truncation + rounding) <= size(tolerance)
    done = finite & is_met.all(axis=1)
    return done, finite & ~done & (~is_met & ~(truncation <= rounding)).any(axis=1)


def _failure(estimate: Estimate, point: int, place: str, accuracy: Accuracy, reason: str) -> str:
    errors = _MARGIN * (estimate.truncation + estimate.rounding)[point] / estimate.peaks()[point]
    worst = max((error for error in map(float, errors) if not math.isnan(error)), default=math.inf)
    reached = f"a relative error of {worst:.1e}" if worst < 1 else "no correct digit"
    asked = f"rtol = {accuracy.rtol:g}" if accuracy.digits is None else f"digits = {accuracy.digits}"
    return f"{place} reached {reached}, short of {asked}: {reason}"
