"""Refine each azimuthal order of a body of revolution until its error is small, and gather the T-matrix."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._errors import ConvergenceError
from . import _multipoles as multipoles
from ._discretisation import STEPS, Discretisation
from ._tasks import Progress, require_runners, run
from ._unimoment import log_scales, scaled_block

# Three solutions show both a change and how fast it falls.
FEWEST_STEPS = 3
# A change that falls faster than this may be a coincidence.
_FASTEST_FALL = 30
_MAX_EXTRAPOLATION = 100
# A body whose scaled entries are all smaller is measured against this, since rounding sets a floor.
_WEAKEST = 1e-6
FINEST_RTOL = 1e-8


class Tally:
    """Runs the two-dimensional problems and reports them. Their total grows while refinement goes on."""

    def __init__(self, expected: int, executor: Any, progress: Progress | None) -> None:
        self._done, self._total, self._executor, self._progress = 0, expected, executor, progress
        require_runners(executor, progress)
        self._report(0, 0)

    def results(self, jobs: list[Callable[[], Any]], is_expected: bool) -> list[Any]:
        self._total += 0 if is_expected else len(jobs)
        results = list(run(lambda index: ("", jobs[index]), len(jobs), self._executor, self._report))
        self._done += len(jobs)
        return results

    def _report(self, done: int, count: int) -> None:
        if self._progress is not None and (done or not count):
            self._progress(self._done + done, self._total)


def converged(
    discretisation: Discretisation, k: complex, degree: int, rtol: float, tally: Tally
) -> tuple[np.ndarray, float]:
    """The matrix, and the estimate of its error."""
    scales = log_scales(k, degree)
    # The scaled entries times these are in proportion to the plain ones.
    plain = [_outer(np.exp(scales.min() - scales[max(m, 1) - 1 :])) for m in range(degree + 1)]
    history: list[list[np.ndarray]] = [[] for _ in plain]
    roughness, errors = np.zeros(degree + 1), np.full(degree + 1, np.inf)
    best, reason = np.inf, "the elements are at their finest"
    for number, step in enumerate(STEPS):
        if number == 0 and discretisation.problem(*STEPS[FEWEST_STEPS - 1]) is None:
            found = None
        else:
            found = discretisation.problem(*step)
        if found is None:
            reason = "a finer mesh would take too much memory"
            break
        orders = np.flatnonzero(~(errors <= rtol)).tolist()
        problem, roughness[orders] = found
        jobs: list[Callable[[], Any]] = [partial(scaled_block, problem, m) for m in orders]
        for m, block in zip(orders, tally.results(jobs, number < FEWEST_STEPS), strict=True):
            history[m].append(block)
        if number + 1 >= FEWEST_STEPS:
            errors = np.maximum(_errors(history, [1] * len(plain)), _errors(history, plain)) + roughness
            if errors.max() <= rtol:
                return _gathered([blocks[-1] for blocks in history], scales), float(errors.max())
            best = min(best, errors.max())
    if best == np.inf:
        raise ConvergenceError(
            "the finite elements reached no accuracy at all, since the first meshes take too much memory. "
            "The body is too many wavelengths across, or its outline has too much detail; give a curve as a "
            "function, and not as many points."
        )
    if roughness.max() > rtol / 2:
        mend = "eps jumps or varies sharply within a region: give each smooth part its own outline"
    else:
        mend = "The usual causes are a sharp resonance, a narrow gap, and a corner where Re eps changes sign"
    raise ConvergenceError(
        f"the finite elements reached an error of {best:.1e}, and not rtol = {rtol:g}: {reason}. {mend}. "
        "A looser rtol or a lower degree may pass."
    )


def _outer(factors: np.ndarray) -> np.ndarray:
    return np.outer(factors, factors)[:, None, :, None]


def _errors(history: list[list[np.ndarray]], weights: list[Any]) -> np.ndarray:
    """For each order, relative to the largest weighted entry of all."""
    last = [
        np.array(blocks[-FEWEST_STEPS:]) * weight for blocks, weight in zip(history, weights, strict=True)
    ]
    largest = max(_WEAKEST, *(abs(blocks[-1]).max() for blocks in last))
    before, change = np.transpose([abs(np.diff(blocks, axis=0)).max(axis=(1, 2, 3, 4)) for blocks in last])
    # Twice the sum of the changes still to come, if they go on falling as they do; and at least the last.
    fall = before / np.maximum(change, np.finfo(float).tiny ** 0.5)
    rest = np.maximum(2 / np.maximum(fall - 1, 2 / _MAX_EXTRAPOLATION), 1)
    return np.maximum(change * rest, before / _FASTEST_FALL) / largest


def _gathered(blocks: list[np.ndarray], scales: np.ndarray) -> np.ndarray:
    degree, kinds = len(scales), np.array([multipoles.ELECTRIC, multipoles.MAGNETIC])
    matrix = np.zeros((multipoles.count(degree),) * 2, complex)
    for m in range(-degree, degree + 1):
        degrees = np.arange(max(abs(m), 1), degree + 1)
        block = blocks[abs(m)] * _outer(np.exp(-scales[degrees - 1]))
        if m < 0:
            # A mirror through the axis reverses m, and the sign of one polarisation against the other.
            block = block * np.where(kinds[:, None, None] == kinds, 1, -1)
        places = multipoles.position(degrees[:, None], m, kinds).ravel()
        matrix[places[:, None], places] = block.reshape(len(places), len(places))
    return matrix
