"""Run the evaluator on arrays of points."""

import numpy as np

from ....numerics.precision import Array, jit_entry
from .evaluator import AT_MAGNETIC, AT_RTOL, dyadic, larger

# A status that only Python gives: the dyadic is right, but perhaps not its imaginary part by itself.
IMAGINARY_IN_DOUBT = 8


def look_up(
    data: np.ndarray, r: np.ndarray, r_src: np.ndarray, is_total: bool, values: np.ndarray
) -> np.ndarray:
    """Fill `values[pair, 9]` for the broadcast points, which are never formed. Returns the statuses."""
    *outer, length = np.broadcast_shapes(r.shape[:-1], r_src.shape[:-1], (1,))
    ends = []
    for points in (r, r_src):
        numbers = np.atleast_1d(np.arange(points.size // 3).reshape(points.shape[:-1]))
        starts = np.broadcast_to(numbers[..., 0], outer).ravel()
        ends += [np.array(points, order="C").reshape(-1, 3), np.array(starts), int(np.size(numbers, -1) > 1)]
    status = np.empty(len(values), np.int8)
    _fill(data, *ends, length, is_total, values, status)
    return status


@jit_entry
def _fill(
    data: Array,
    r: Array,
    r_starts: Array,
    r_step: int,
    r_src: Array,
    source_starts: Array,
    source_step: int,
    length: int,
    is_total: bool,
    values: Array,
    status: Array,
) -> None:
    for row in range(len(r_starts)):
        for column in range(length):
            i, j = r_starts[row] + r_step * column, source_starts[row] + source_step * column
            xx, xy, xz, yx, yy, yz, zx, zy, zz, doubt, outcome = dyadic(
                data, r[i, 0] - r_src[j, 0], r[i, 1] - r_src[j, 1], r[i, 2], r_src[j, 2], is_total
            )
            n = row * length + column
            values[n, 0], values[n, 1], values[n, 2] = xx, xy, xz
            values[n, 3], values[n, 4], values[n, 5] = yx, yy, yz
            values[n, 6], values[n, 7], values[n, 8] = zx, zy, zz
            diagonal = larger(larger(abs(xx.imag), abs(yy.imag)), abs(zz.imag))
            if outcome == 0 and data[AT_MAGNETIC] == 0 and doubt > data[AT_RTOL] * diagonal:
                outcome = IMAGINARY_IN_DOUBT
            status[n] = outcome
