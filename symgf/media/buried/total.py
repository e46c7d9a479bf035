"""The parts of a buried body's dyadics, added up with their errors."""

from typing import Any

import numpy as np

from ...numerics.precision import size
from ..core import FLOOR, UNDERFLOW, Effort, Estimate, dot, largest
from ..tmatrix import rest
from .bodies import Response, Tabulated
from .system import NOISE, TAIL, VALUE

# Where a body touches an interface, the terms left out outweigh the last ones that were kept.
_TAIL_SAFETY = 3
# That of a series which falls only as a power, as on the sphere through a body's edge.
_MAX_TAIL_SAFETY = 15
# An error that is seen in one column of a dyadic may be small there by chance.
_COLUMN_SAFETY = 10
# With finite elements or a T-matrix, the default atol is this much of the largest entry.
_ELEMENTS_FLOOR = 1e-9
_MAX_STRIDE = 30


class Total:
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

    def add_exact(self, indices: np.ndarray, sums: Any, rounding: Any) -> None:
        tail, noise = (largest(sums[..., part]) for part in (TAIL, NOISE))
        self.add(indices, Estimate(sums[..., VALUE], _TAIL_SAFETY * tail, rounding + 2 * noise, None))

    def add_approximate(
        self, indices: np.ndarray, sums: Any, rounding: Any, decay: np.ndarray, moment: Any, body: Response
    ) -> None:
        """The noise is then the elements' error. The terms may fall by only `decay` over the tail."""
        assert body.error is not None
        values = sums[..., VALUE]
        # Where symmetry makes a source's field zero, it makes that field's errors zero too.
        tail, noise = (
            np.minimum(largest(sums[..., part]), _COLUMN_SAFETY * _felt(sums[..., part], moment))
            for part in (TAIL, NOISE)
        )
        rest = 2 * decay / np.maximum(1 - decay, 2 / _MAX_TAIL_SAFETY)
        tail = tail * np.maximum(rest, _TAIL_SAFETY)[:, None]
        self.add(indices, Estimate(values, tail + noise, rounding, None))
        self.scale[indices] = largest(values) * (_ELEMENTS_FLOOR / FLOOR)
        if not self._effort.arithmetic.is_double:
            return
        # A field that fell short before may be what is left of two larger parts.
        allowed = np.maximum(self._effort.rtol * _felt(values, moment), _ELEMENTS_FLOOR * largest(values))
        allowed = np.maximum(allowed / (4 * self._effort.growth**2), rounding + UNDERFLOW)
        if body.obstacle:
            self.at_limit[indices] |= (is_stuck := (noise > np.maximum(tail, allowed)).any(axis=1))
            self.obstacle = body.obstacle if is_stuck.any() else self.obstacle
        elif body.error and (excess := (noise / allowed).max()) > 1:
            self.finer_tolerance = min(body.error / min(2 * excess, _MAX_STRIDE), self.finer_tolerance or 1)

    def add_given(
        self, indices: np.ndarray, sums: Any, rounding: Any, decay: np.ndarray, moment: Any, body: Tabulated
    ) -> None:
        """Of a T-matrix, whose terms fall by `decay` in each run as long as the tail."""
        real, values = self._effort.arithmetic.real, sums[..., VALUE]
        tail = np.minimum(largest(sums[..., TAIL]), _COLUMN_SAFETY * _felt(sums[..., TAIL], moment))
        error = tail * real(rest(decay))[:, None]
        # The matrix's own error has a margin already, so it counts only once it is past the tolerance.
        if body.far_error > self._effort.rtol * (1 + 1e-9):
            error = np.maximum(error, real(body.far_error) * _felt(values, moment))
        self.add(indices, Estimate(values, error, rounding + 2 * largest(sums[..., NOISE]), None))
        self.scale[indices] = largest(values) * (_ELEMENTS_FLOOR / FLOOR)

    def scale_curl(self, factors: Any) -> None:
        self.values[:, 1] *= factors[:, None]
        self.truncation[:, 1] *= size(factors)
        self.rounding[:, 1] *= size(factors)


def _felt(dyadics: Any, moment: Any) -> Any:
    """The largest entry of their product with a unit moment; or without one, of the dyadics themselves."""
    if moment is None or not size(moment).sum():
        return largest(dyadics)
    return largest(dot(dyadics.reshape(-1, 2, 3, 3), moment)) / size(moment).sum()
