"""Meet the tolerance or say why not: each point gets more terms, or more bits, until its error is small."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..._errors import ConvergenceError, InputError
from ...numerics.balls import bits_for
from ...numerics.precision import (
    DOUBLE,
    DOUBLE_BITS,
    Arithmetic,
    Array,
    Number,
    Real,
    as_mpmath,
    conjugate,
    is_finite,
    l1_modulus,
)
from . import checks

# A boolean for each point, or one for all.
Mask: TypeAlias = Any

DEFAULT_RTOL = 1e-8
MAX_DIGITS = 1000
# Below this, a double's factors may have underflowed on the way. Arbitrary.
UNDERFLOW = 1e-250
# The precision that is tried when doubles fail. Arbitrary: two machine words.
FIRST_EXTENDED_BITS = 128
# The default atol, as a fraction of `Estimate.scale`. Arbitrary: some thousands of roundings.
FLOOR = 1e-12
# The floor stays this many times under a fine rtol. Arbitrary.
_FLOOR_MARGIN = 1000
# Derived: `l1_modulus` may exceed the modulus by √2, and the result is still to be rounded.
_MARGIN = 2
# Derived: `_MARGIN` times a double's epsilon, rounded up.
_FINEST_RTOL = 5e-16
# Each retry takes so many times the terms. Both are arbitrary; each series meets its own limit first.
_GROWTH, _MAX_GROWTH = 1.5, 1e6
# Bits beyond those of the digits: at first, and at most. Both are arbitrary.
_GUARD_BITS, _SPARE_BITS = 64, 2048
# Solvers aim at exp(−5) of the tolerance, so that most points are done at once. Arbitrary.
_SPARE_NEPERS = 5


class Effort(NamedTuple):
    """How hard a `Solver` is to try. A point that misses its tolerance is tried again with more.

    Attributes
    ----------
    arithmetic
        The working precision. Its `real(x)` and `complex(x)` convert doubles exactly, and `zeros(*shape)`,
        `real_zeros(*shape)` and `pi` are in its type: NumPy doubles if `is_double`, and otherwise
        python-flint balls in arrays of objects. `unit` is the relative error of one rounding.
    nepers
        Aim at a relative truncation error of exp(−nepers).
    growth
        Take so many times the terms that this aim seems to need.
    is_precise
        Whether the call has `digits`.
    """

    arithmetic: Arithmetic
    nepers: float
    growth: float
    is_precise: bool = False

    @property
    def rtol(self) -> float:
        """What the call asked for."""
        return math.exp(_SPARE_NEPERS - self.nepers)


class Estimate(NamedTuple):
    """Values at some points, with bounds on their absolute errors. Each group must meet the tolerance.

    Attributes
    ----------
    values
        [point, group, component]. Dyadics are two groups of nine: G_e and G_m, row by row.
    truncation, rounding
        [point, group]. If the first is too large a retry has more terms; if the second is, more bits.
    scale
        [point, group]: what the default `atol` is a fraction of. By default, the largest value.
    limit, at_limit
        Why no more terms can be had, for the `ConvergenceError`, and at which points.
    at_finest
        The points whose series is too long to be summed with more bits.
    part_peaks
        [point, 1]: the size of a part of the values that is judged as one more group.
    """

    values: Array
    truncation: Array
    rounding: Array
    scale: Array = None
    limit: str = ""
    at_limit: Mask = False
    at_finest: Mask = False
    part_peaks: Array = None

    @classmethod
    def single(
        cls, value: Number, truncation: Real, rounding: Real, scale: Real, *limits: str | Mask
    ) -> "Estimate":
        truncation, rounding, scale = (np.reshape(part, (1, 1)) for part in (truncation, rounding, scale))
        return cls(np.reshape(value, (1, 1, 1)), truncation, rounding, scale, *limits)

    def peaks(self) -> Array:
        peaks = largest(self.values)
        return peaks if self.part_peaks is None else np.hstack([peaks, self.part_peaks])

    def plus(self, other: "Estimate") -> "Estimate":
        """The sum of the values and of the errors. It has the limits of both, and the scale of `other`."""
        return other._replace(
            values=self.values + other.values,
            truncation=self.truncation + other.truncation,
            rounding=self.rounding + other.rounding,
            limit=other.limit or self.limit,
            at_limit=self.at_limit | other.at_limit,
            at_finest=self.at_finest | other.at_finest,
        )

    def zeroed(self, is_zero: np.ndarray) -> "Estimate":
        """Exactly zero at the marked points, as in a conductor, whatever was computed there."""
        arithmetic = DOUBLE if self.values.dtype != object else Arithmetic(FIRST_EXTENDED_BITS)
        values, truncation, rounding = (np.array(part) for part in self[:3])
        values[is_zero] = arithmetic.complex(0)
        truncation[is_zero] = rounding[is_zero] = arithmetic.real(0)
        return self._replace(values=values, truncation=truncation, rounding=rounding)

    def times(self, weight: Array) -> "Estimate":
        return self._mapped(lambda part: part * weight)

    def groups(self, indices: list[int]) -> "Estimate":
        return self._mapped(lambda part: part.take(indices, axis=1))

    def _mapped(self, function: Callable[[Array], Array]) -> "Estimate":
        scale = None if self.scale is None else function(self.scale)
        return Estimate(
            function(self.values), function(self.truncation), function(self.rounding), scale, *self[4:]
        )


@dataclass(frozen=True)
class RequestedAccuracy:
    """What a call asks for, and how its results are to be delivered."""

    rtol: float
    atol: float | None
    digits: int | None
    convention: str

    @classmethod
    def checked(
        cls, rtol: float, atol: float | None, digits: int | None, convention: str
    ) -> "RequestedAccuracy":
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

    def tolerance(self, arithmetic: Arithmetic, peaks: Array, scale: Array, units: Array) -> Array:
        if self.digits is None:
            relative, floor = (
                arithmetic.real(self.rtol),
                arithmetic.real(min(FLOOR, self.rtol / _FLOOR_MARGIN)),
            )
        else:
            relative = arithmetic.real(10) ** -(self.digits + 1)
            floor = relative / _FLOOR_MARGIN
        scale = peaks if scale is None else scale
        absolute = floor * l1_modulus(scale) if self.atol is None else arithmetic.real(self.atol * units)
        if self.digits is None:
            absolute = np.maximum(absolute, arithmetic.real(UNDERFLOW))
        return np.maximum(relative * peaks / _MARGIN, absolute)

    def delivered(self, values: Array, is_real: bool) -> np.ndarray:
        if self.convention == "engineering" and not is_real:
            values = conjugate(values)
        if self.digits is not None:
            return np.asarray(as_mpmath(values))
        doubles = values.astype(float if is_real else complex, copy=False)
        if not np.isfinite(doubles).all():
            raise ConvergenceError("the result is too large for a double; pass digits=16 for mpmath numbers")
        return np.asarray(doubles)


def arithmetic_for(digits: int) -> Arithmetic:
    return Arithmetic(bits_for(digits) + _GUARD_BITS)


def largest(values: Array, axis: int | tuple[int, ...] | None = -1) -> Array:
    return l1_modulus(values).max(axis=axis)


def refined(
    evaluate: Callable[[Effort, np.ndarray], Estimate],
    count: int,
    accuracy: RequestedAccuracy,
    where: Callable[[int], str],
    *,
    units: Array = 1.0,
    is_real: bool = False,
) -> np.ndarray:
    """The values at `count` points. `evaluate` is given the indices of those that are still wanted.

    `where` describes a point for an error. `units` converts atol for each group.
    """
    first_bits = DOUBLE_BITS if accuracy.digits is None else arithmetic_for(accuracy.digits).bits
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
            if result is None and done.all():
                return accuracy.delivered(estimate.values, is_real)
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
            result = np.empty((count, *values.shape[1:]), values.dtype)
        result[indices[done]] = values
        if is_noisy.any():
            pending.append((indices[is_noisy], max(2 * bits, FIRST_EXTENDED_BITS), growth))
        if is_short.any():
            pending.append((indices[is_short], bits, growth * _GROWTH))
    assert result is not None
    return result


def _judged(estimate: Estimate, peaks: Array, tolerance: Array) -> tuple[np.ndarray, np.ndarray]:
    """Which points are done, and which of the others lack terms rather than bits."""
    finite = (is_finite(peaks) & is_finite(estimate.rounding)).astype(bool)
    truncation, rounding = l1_modulus(estimate.truncation), l1_modulus(estimate.rounding)
    is_met = l1_modulus(truncation + rounding) <= l1_modulus(tolerance)
    if finite.all() and is_met.all():
        return np.ones(len(finite), bool), np.zeros(len(finite), bool)
    finite = finite.all(axis=1)
    done = finite & is_met.all(axis=1)
    return done, finite & ~done & (~is_met & ~(truncation <= rounding)).any(axis=1)


def _failure(estimate: Estimate, point: int, place: str, accuracy: RequestedAccuracy, reason: str) -> str:
    errors = _MARGIN * (estimate.truncation + estimate.rounding)[point] / estimate.peaks()[point]
    worst = max((error for error in map(float, errors) if not math.isnan(error)), default=math.inf)
    reached = f"a relative error of {worst:.1e}" if worst < 1 else "no correct digit"
    asked = f"rtol = {accuracy.rtol:g}" if accuracy.digits is None else f"digits = {accuracy.digits}"
    return f"{place} reached {reached}, short of {asked}: {reason}"
