"""The parts of a buried body's dyadics, added up with their errors."""

from collections.abc import Callable

import numpy as np

from ...numerics.precision import Array, l1_modulus
from ..core import FLOOR, UNDERFLOW, Effort, Estimate, dot, largest
from ..tmatrix import geometric_tail
from .bodies import RTOL_SLACK, Response, Scatterer, TMatrixResponse
from .system import NOISE, TAIL, VALUE

# These safety factors are arbitrary. The solver campaign and tests/media/buried would catch a low one.
# Where a body touches an interface, the terms left out outweigh the last ones that were kept.
_TAIL_SAFETY = 3
# That of a series which falls only as a power, as on the sphere through a body's edge.
_MAX_TAIL_SAFETY = 15
# An error that is seen in one column of a dyadic may be small there by chance.
_COLUMN_SAFETY = 10

# With finite elements or a T-matrix, the default atol is this much of the largest entry. Arbitrary.
_ELEMENTS_FLOOR = 1e-9
# One retry asks the elements for at most so many times their accuracy. Arbitrary.
_MAX_STRIDE = 30
# Of the finite elements. Arbitrary: most fields hardly feel the entries that have the largest errors.
_FIRST_TOLERANCE = 0.03


class DyadicSum:
    """Its `sums` are [point, G_e or G_m, entry, VALUE or TAIL or NOISE]."""

    def __init__(self, effort: Effort, count: int) -> None:
        self._effort, arithmetic = effort, effort.arithmetic
        # What the body's finite elements must meet, if they have fallen short.
        self.finer_tolerance: float | None = None
        self.values = arithmetic.zeros(count, 2, 9)
        self.obstacle = ""
        self.at_limit, self.at_finest = np.zeros((2, count), bool)
        self.truncation, self.rounding, self.scale = arithmetic.real_zeros(3, count, 2)

    def add(self, indices: np.ndarray, part: Estimate) -> None:
        self.values[indices] += part.values
        self.truncation[indices] += part.truncation
        self.rounding[indices] += part.rounding

    def add_exact(self, indices: np.ndarray, sums: Array, rounding: Array) -> None:
        """Of a ball, whose matrix has only its rounding."""
        tail, noise = (largest(sums[..., part]) for part in (TAIL, NOISE))
        self.add(indices, Estimate(sums[..., VALUE], _TAIL_SAFETY * tail, rounding + 2 * noise))

    def add_meshed(
        self,
        indices: np.ndarray,
        sums: Array,
        rounding: Array,
        decay: np.ndarray,
        moment: Array,
        body: Response,
    ) -> None:
        """Of finite elements, whose error is the noise. The terms may fall by only `decay` over the tail."""
        assert body.error is not None
        values = sums[..., VALUE]
        tail, noise = (_field_error(sums[..., part], moment) for part in (TAIL, NOISE))
        rest = 2 * decay / np.maximum(1 - decay, 2 / _MAX_TAIL_SAFETY)
        tail = tail * np.maximum(rest, _TAIL_SAFETY)[:, None]
        self.add(indices, Estimate(values, tail + noise, rounding))
        self.scale[indices] = largest(values) * (_ELEMENTS_FLOOR / FLOOR)
        if not self._effort.arithmetic.is_double:
            return
        # A field that fell short before may be what is left of two larger parts.
        allowed = np.maximum(
            self._effort.rtol * _field_size(values, moment), _ELEMENTS_FLOOR * largest(values)
        )
        allowed = np.maximum(allowed / (4 * self._effort.growth**2), rounding + UNDERFLOW)
        if body.obstacle:
            self.at_limit[indices] |= (is_stuck := (noise > np.maximum(tail, allowed)).any(axis=1))
            self.obstacle = body.obstacle if is_stuck.any() else self.obstacle
        elif body.error and (excess := (noise / allowed).max()) > 1:
            self.finer_tolerance = min(body.error / min(2 * excess, _MAX_STRIDE), self.finer_tolerance or 1)

    def add_tabulated(
        self,
        indices: np.ndarray,
        sums: Array,
        rounding: Array,
        decay: np.ndarray,
        moment: Array,
        body: TMatrixResponse,
    ) -> None:
        """Of a T-matrix, whose terms fall by `decay` in each run as long as the tail."""
        real, values = self._effort.arithmetic.real, sums[..., VALUE]
        tail = _field_error(sums[..., TAIL], moment)
        error = tail * real(geometric_tail(decay))[:, None]
        # The matrix's own error has a margin already, so it counts only once it is past the tolerance.
        if body.far_error > self._effort.rtol * RTOL_SLACK:
            error = np.maximum(error, real(body.far_error) * _field_size(values, moment))
        self.add(indices, Estimate(values, error, rounding + 2 * largest(sums[..., NOISE])))
        self.scale[indices] = largest(values) * (_ELEMENTS_FLOOR / FLOOR)

    def scale_curl(self, factors: Array) -> None:
        self.values[:, 1] *= factors[:, None]
        self.truncation[:, 1] *= l1_modulus(factors)
        self.rounding[:, 1] *= l1_modulus(factors)

    def estimate(self, body: Scatterer | None) -> Estimate:
        """The sum, with what keeps this body's from being better."""
        limit = (
            f"the body's waves stop at the degree {body.max_degree if body else 0}. It is too large, or too "
            "near an interface, the source or the point; loosen rtol"
        )
        if isinstance(body, TMatrixResponse):
            limit = body.advice(self._effort.rtol)
        elif self.obstacle:
            limit = f"the finite elements can do no better, since {self.obstacle}; or loosen rtol"
        limits = limit, self.at_limit, self.at_finest & (not self._effort.is_precise)
        return Estimate(self.values, self.truncation, self.rounding, self.scale, *limits)


def refined_sum(effort: Effort, count: int, add: Callable[[DyadicSum, float], None]) -> DyadicSum:
    """What `add` gives, once the tolerance that it passes to the finite elements is fine enough."""
    tolerance: float | None = _FIRST_TOLERANCE
    while tolerance is not None:
        add(total := DyadicSum(effort, count), tolerance)
        tolerance = total.finer_tolerance
    return total


def _field_error(errors: Array, moment: Array) -> Array:
    """Where symmetry makes a source's field zero, it makes that field's errors zero too."""
    return np.minimum(largest(errors), _COLUMN_SAFETY * _field_size(errors, moment))


def _field_size(dyadics: Array, moment: Array) -> Array:
    """The largest entry of their product with a unit moment; or without one, of the dyadics themselves."""
    if moment is None or not l1_modulus(moment).sum():
        return largest(dyadics)
    return largest(dot(dyadics.reshape(-1, 2, 3, 3), moment)) / l1_modulus(moment).sum()
