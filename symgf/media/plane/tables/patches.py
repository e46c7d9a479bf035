"""Cut a box until Chebyshev series follow its functions.

Boxes shrink towards an image, which is taken out of the functions. Close to it what is left is negligible,
and the last box holds the image alone. Elsewhere a box is halved until the last coefficients are small.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...._errors import ConvergenceError
from ..integrals import SommerfeldIntegrals
from .evaluator import LEAST_ERROR, ROUNDING, TOO_LARGE
from .regions import BAND, Box
from .sampling import Image, Sampler, chebyshev_points, image_of, size

# The share of the tolerance that a table aims at. Arbitrary. The rest is for the azimuth, which may hide half
# of an entry, for a second term, and for the dyadic's dips between the points at which its size was seen.
MARGIN = 1 / 5
# All arbitrary, and of effect on speed alone. The samples along an axis: at most, for each neper and besides;
# at least; and beyond those that the last patch needed.
_SAMPLES_PER_NEPER, _BASE_SAMPLES, _FEWEST_SAMPLES, _SPARE_SAMPLES = 1.0, 8, 5, 4
_FIRST_HEIGHT_SAMPLES = 8
# Of a patch's error, the share that its series may have. Its panels have the rest. Arbitrary.
_SERIES_SHARE = 0.5
# One term may vanish where the sum does not. So its size counts as at least this share of its lower quartile.
# Arbitrary.
_NULL_SHARE = 0.05
# What multiplies the last two coefficients along an axis. It stands for the Lebesgue constants of the others.
_TAIL_SAFETY = 1.5
# A patch is halved for its rounding only if that is this many times less at one end. Arbitrary.
_NOISE_RATIO = 4
# Below this aim, distances that share a path differ by less than this factor. Fitted to their rounding.
_FINE_AIM, _FINE_BAND = 1e-10, 2.5
# The estimate of rounding is trusted to be no more than this many times too low. Arbitrary.
_NEAR_NOISE = 100
# Derived: a box this much smaller than its term's lengths holds only a few doubles.
_SMALLEST = 1e-14


@dataclass(eq=False)
class Patch:
    """Chebyshev coefficients [function, ρ, x, y] of the functions less `image`, or over the carrier.

    Their error is `error`, plus `share` of the image. A table's panels may err by `allowed`.
    """

    box: Box
    coefficients: np.ndarray
    image: Image | None
    error: float
    allowed: float
    share: float = ROUNDING
    # What is left of the functions, over their image.
    remainder: float = math.inf
    # The part of the error that finer patches would have too.
    noise: float = 0
    # None if it holds the image alone.
    sampler: Sampler | None = None


class Fork(NamedTuple):
    """`lower` serves the points below `cut` along an axis of `box`."""

    box: Box
    axis: int
    cut: float
    lower: "Tree"
    upper: "Tree"


Tree = Fork | Patch


def patches_of(tree: Tree) -> list[Patch]:
    return [tree] if isinstance(tree, Patch) else [*patches_of(tree.lower), *patches_of(tree.upper)]


@lru_cache(maxsize=64)
def to_coefficients(count: int) -> np.ndarray:
    """The matrix from values at `chebyshev_points` to Chebyshev coefficients."""
    return np.linalg.inv(np.polynomial.chebyshev.chebvander(2 * chebyshev_points(count) - 1, count - 1))


def along(axis: int, matrix: np.ndarray, array: np.ndarray) -> np.ndarray:
    """A real matrix, applied to one axis of a complex array."""
    shape = (*array.shape[:axis], -1, *array.shape[axis + 1 :])
    flat = np.ascontiguousarray(array).reshape(math.prod(array.shape[:axis]), array.shape[axis], -1)
    # One large product is faster than many with two columns.
    product = flat[..., 0] @ matrix.T if flat.shape[2] == 1 else (matrix @ flat.view(float)).view(complex)
    return np.asarray(product.reshape(shape))


def most_samples(rtol: float) -> int:
    """Along one axis of a patch."""
    return round(_BASE_SAMPLES - _SAMPLES_PER_NEPER * math.log(MARGIN * rtol))


class Room:
    """Stops a table that outgrows its limit after all, while its panels or their patches are made."""

    def __init__(self, limit: float) -> None:
        self._limit, self._kept, self._held = limit, 0, 0

    def hold(self, nbytes: int) -> None:
        """The least that a patch's panels will take."""
        self._held += nbytes
        if self._kept + self._held > self._limit:
            raise ConvergenceError(
                f"the table has outgrown its limit of {self._limit / 1e6:.3g} MB; narrow its ranges, loosen "
                "rtol, or raise max_bytes"
            )

    def keep(self, nbytes: int) -> None:
        """For the panels that take the place of all the patches."""
        self._kept, self._held = self._kept + nbytes, 0
        self.hold(0)


class Fitter:
    """Makes the patches of one term."""

    def __init__(
        self, integrals: SommerfeldIntegrals, first: Box, group: int, rtol: float, room: Room
    ) -> None:
        self._integrals, self._group, self._aim, self._room = integrals, group, MARGIN * rtol, room
        self._image = image_of(first.term, group)
        self._most = most_samples(rtol)
        # Neighbours need about as many samples, so each patch starts from the last.
        self._counts = [self._most, *[_FIRST_HEIGHT_SAMPLES if first.widths[1:].all() else self._most] * 2]

    def tree(self, box: Box, outside: tuple[tuple[float, float], ...] = ()) -> Tree:
        """`outside` has, for each cut that led to this box, the length before and the remainder beyond."""
        if not box.length and not box.distance:
            return self._image_alone(box, math.inf)
        if (graded := box.graded_cut()) is None:
            return self._sampled(box)
        length = box.length
        remainder = max((own for before, own in outside if before <= (BAND + 1) * length), default=math.inf)
        if length < box.term.static_length * (1 / BAND if remainder <= self._aim else _SMALLEST):
            return self._image_alone(box, remainder)
        box, axis, cut, near = graded
        halves = box.halves(axis, cut)
        far = self.tree(halves[1 - near])
        rest = self.tree(halves[near], (*outside, (length, max(each.remainder for each in patches_of(far)))))
        return Fork(box, axis, cut, *((far, rest) if near else (rest, far)))

    def _sampled(self, box: Box) -> Tree:
        """Level with an image, the nearest distance sets the terms' size, and the furthest their sum's."""
        nearest, furthest = box.bounds[0]
        if self._aim < _FINE_AIM and box.rises.min() < nearest < furthest / _FINE_BAND:
            cut = math.sqrt(nearest * furthest)
            return Fork(box, 0, cut, *map(self._sampled, box.halves(0, cut)))
        return self.resolved(box, Sampler(self._integrals, box, self._group), math.inf)

    def _image_alone(self, box: Box, remainder: float) -> Patch:
        """The remainder falls at least as fast as the distance, so that around the box bounds that within."""
        zero = np.zeros((5, 1, 1, 1), complex)
        if remainder < 1:
            return Patch(box, zero, self._image, 0, 0, remainder + ROUNDING, remainder)
        return Patch(box, zero, None, TOO_LARGE, 0)

    def resolved(self, box: Box, sampler: Sampler, allowed: float, before: float = math.inf) -> Tree:
        """To that error or less, and in any case to the tolerance of the functions' own size.

        `before` is the error of the patch that this is half of.
        """
        if (axis := box.too_deep()) is not None:
            return self._halved(box, axis, sampler, allowed, math.inf)
        counts = np.where(box.widths > 0, self._counts, 1)
        while True:
            patch, tails, axis = self._patch(box, sampler, counts, allowed)
            if not (is_short := (tails > 0) & (counts < self._most)).any():
                break
            counts = np.where(is_short, np.minimum(2 * counts, self._most), counts)
        if not math.isfinite(patch.error):
            return self._image_alone(box, math.inf)
        # A tail that halving does not lower, and that is near the estimate of rounding, is rounding.
        if tails.any() and not before / 2 < patch.error < _NEAR_NOISE * patch.noise:
            axis = int(tails.argmax())
        if axis is not None and box.widths[axis] > _SMALLEST * abs(box.bounds[axis]).max():
            self._counts = np.where(counts > 1, counts, self._counts).tolist()
            return self._halved(box, axis, sampler, allowed, patch.error)
        self._room.hold(patch.coefficients.nbytes // math.factorial(np.count_nonzero(counts > 1)))
        wished = np.clip(np.add(patch.coefficients.shape[1:], _SPARE_SAMPLES), _FEWEST_SAMPLES, self._most)
        self._counts = np.where(counts > 1, wished, self._counts).tolist()
        return patch

    def _halved(self, box: Box, axis: int, sampler: Sampler, allowed: float, error: float) -> Fork:
        cut = box.bounds[axis].mean()
        trees = []
        for half in box.halves(axis, cut):
            # A half has a carrier of its own, or none, and its errors are measured by that.
            scale = (
                np.exp(((half.carrier - box.carrier) @ half.corners).real.min()) if allowed < math.inf else 1
            )
            trees.append(self.resolved(half, sampler, allowed * scale, error))
        return Fork(box, axis, cut, *trees)

    def _patch(
        self, box: Box, sampler: Sampler, counts: np.ndarray, allowed: float
    ) -> tuple[Patch, np.ndarray, int | None]:
        """Also the error that each axis leaves, where it is too large; and the `_quieter_axis`."""
        axes = [
            low + width * chebyshev_points(n)
            for low, width, n in zip(box.bounds[:, 0], box.widths, counts, strict=True)
        ]
        values, noise = sampler.samples(box, axes)
        sizes, image, remainder = size(values), None, math.inf
        if self._image is not None and not box.carrier.any():
            static = self._image.on(box, axes)
            if (left := size(values - static)).max() < sizes.max() / 2:
                values, image, remainder = values - static, self._image, (left / size(static)).max()
        least = max(sizes.min(), _NULL_SHARE * np.partition(sizes.ravel(), sizes.size // 4)[sizes.size // 4])
        allowed = max(min(allowed, self._aim * least), MARGIN * LEAST_ERROR)
        tails, coefficients, error = np.zeros(3), values, noise.max()
        negligible = max(_SERIES_SHARE * allowed / max(int((counts > 1).sum()), 1), noise.max())
        for axis in np.flatnonzero(counts > 1).tolist():
            matrix = to_coefficients(counts[axis])
            profile = size(along(axis + 1, matrix, values)).max(axis=tuple({0, 1, 2} - {axis}))
            # What the series leaves out from each degree on. Its last two terms stand for all that follow.
            left_out = _TAIL_SAFETY * np.append(profile[::-1].cumsum()[::-1], 0)
            tails[axis] = left_out[-3]
            count = max(np.count_nonzero(left_out[:-2] > negligible), 1)
            coefficients = along(axis + 1, matrix[: min(count, len(matrix) - 2)], coefficients)
            error += left_out[min(count, len(matrix) - 2)]
        tails[tails <= negligible] = 0
        patch = Patch(
            box, coefficients, image, error, allowed, remainder=remainder, noise=noise.max(), sampler=sampler
        )
        corners = sizes[tuple(slice(None, None, max(count - 1, 1)) for count in counts)]
        return patch, tails, _quieter_axis(noise, allowed * np.maximum(corners / max(least, LEAST_ERROR), 1))


def _quieter_axis(noise: np.ndarray, allowed: np.ndarray) -> int | None:
    """An axis to halve, if a corner could meet its aim but for the rounding at the others."""
    tolerable = _SERIES_SHARE / MARGIN * allowed
    ends = [noise.max(axis=tuple({0, 1, 2} - {axis})) for axis in range(3)]
    if not ((noise < allowed) & (tolerable < noise.max())).any():
        return None
    ratios = [each.min() / each.max() for each in ends]
    return int(np.argmin(ratios)) if min(ratios) < 1 / _NOISE_RATIO else None
