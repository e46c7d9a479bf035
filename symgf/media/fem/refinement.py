"""Refine each azimuthal order of a body of revolution until its error is small, and gather the T-matrix."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ..core import TaskRounds
from ..tmatrix import Tilt
from ..waves import multipoles
from .discretisation import STEPS, WEAKEST, BodyRegion, Discretisation, RefinementStep
from .unimoment import log_scales, scaled_block

# Derived: three solutions show both a change and how fast it falls.
FEWEST_STEPS = 3
# A change that falls faster than this may be a coincidence, and an error is at most so many changes.
# Both are arbitrary; campaigns/bodies.py compares the claimed error with the true one.
_FASTEST_FALL, _MAX_EXTRAPOLATION = 30, 100
# The finest tolerance that is offered. Arbitrary.
FINEST_RTOL = 1e-8
_KINDS = np.array([multipoles.ELECTRIC, multipoles.MAGNETIC])
_USUAL_CAUSES = "The usual causes are a sharp resonance, a narrow gap, a very slender part and a high degree"
_TOO_ROUGH = "eps jumps or varies sharply within a region. Give each smooth part its own outline"
_TOO_SHARP = (
    "the field at a corner is too singular, as it can be where Re eps changes sign. Round that corner"
)


class ScaledBlocks(NamedTuple):
    """`blocks[m]` is the `scaled_block` of the order m, and `changes[m]` is about as large as its error."""

    blocks: list[np.ndarray]
    changes: list[np.ndarray]
    scales: np.ndarray  # their `log_scales`
    error: float
    obstacle: str  # why the error is no smaller, if it misses the tolerance

    @property
    def degree(self) -> int:
        return len(self.scales)

    def matrix(self, tilt: Tilt) -> np.ndarray:
        factors = np.exp(-self.scales)
        return full_matrix([block * _outer(factors[-len(block) :]) for block in self.blocks], tilt)


def full_matrix(blocks: list[np.ndarray], tilt: Tilt) -> np.ndarray:
    """In the order of tmat.h5. A rotation keeps each degree to itself, so the blocks may be scaled."""
    degree = len(blocks) - 1
    matrix = np.zeros((multipoles.count(degree),) * 2, complex)
    for m in range(-degree, degree + 1):
        places = multipoles.position(np.arange(max(abs(m), 1), degree + 1)[:, None], m, _KINDS).ravel()
        matrix[places[:, None], places] = block_of_order(blocks, m).reshape(len(places), len(places))
    return matrix if tilt is None else multipoles.rotated(matrix, *tilt)


def block_of_order(blocks: list[np.ndarray], m: int) -> np.ndarray:
    """A mirror through the axis reverses m, and the sign of one polarisation against the other."""
    return blocks[m] if m >= 0 else blocks[-m] * np.where(_KINDS[:, None, None] == _KINDS, 1, -1)


class Refinement:
    """A sequence of finer solutions, which a later call continues. `k` is the host's k times `radius`.

    The mesh strays from the outline by far less than `rtol`.
    """

    def __init__(
        self, regions: Sequence[BodyRegion], radius: float, k: complex, degree: int, rtol: float
    ) -> None:
        self.degree = degree
        self._discretisation = Discretisation(regions, radius, k, degree, rtol)
        if self._discretisation.problem(*STEPS[FEWEST_STEPS - 1]) is None:
            raise ConvergenceError(
                "the finite elements reached no accuracy at all, since the first meshes take too much "
                "memory. The body is too many wavelengths across, the degree is too high, or the outline "
                "has too much detail; give a curve as a function, and not as many points."
            )
        self._scales = log_scales(k, degree)
        self._history: list[list[np.ndarray]] = [[] for _ in range(degree + 1)]
        self._unseen, self._errors = np.zeros(degree + 1), np.full(degree + 1, np.inf)
        self._roughness: dict[int, float] = {}
        self._best = ScaledBlocks([], [], self._scales, np.inf, "")

    def solution(self, rtol: float, tally: TaskRounds) -> ScaledBlocks:
        """To `rtol`, or as near as the elements get."""
        while self._best.error > rtol:
            counts = np.where(self._errors <= rtol, len(STEPS), list(map(len, self._history)))
            number = int(counts.min())
            if obstacle := self._obstacle(number, rtol):
                return self._best._replace(obstacle=obstacle)
            if (step := self._discretisation.problem(*STEPS[number])) is None:
                return self._best._replace(
                    obstacle=self._cause("a finer mesh would take too much memory", rtol)
                )
            self._solve_step(step, np.flatnonzero(counts == number).tolist(), number, tally)
        return self._best

    def _solve_step(self, step: RefinementStep, orders: list[int], number: int, tally: TaskRounds) -> None:
        jobs = [(f"at the azimuthal order {m}", partial(scaled_block, step.problem, m)) for m in orders]
        for m, block in zip(orders, tally.results(jobs, number < FEWEST_STEPS), strict=True):
            self._history[m].append(block)
        self._unseen[orders], self._roughness[number] = step.roughness + step.at_corners, step.roughness
        if number + 1 >= FEWEST_STEPS:
            solution, self._errors = _with_errors(self._history, self._scales, self._unseen)
            self._best = min(solution, self._best, key=lambda each: each.error)

    def _obstacle(self, number: int, rtol: float) -> str:
        """Why that step, and those after it, would not reach `rtol`."""
        if number < FEWEST_STEPS:
            return ""
        if self._discretisation.corner_floor > max(rtol, self._best.error / 3):
            return _TOO_SHARP
        if number == len(STEPS):
            return self._cause("the elements are at their finest", rtol)
        # Where ε jumps, a step does no better than halve its error.
        hopeless = max(rtol * 2 ** (len(STEPS) - number), self._roughness[number - 2] / 2)
        return _TOO_ROUGH if self._roughness[number - 1] > hopeless else ""

    def _cause(self, limit: str, rtol: float) -> str:
        return _TOO_ROUGH if min(self._roughness.values()) > rtol / 2 else f"{limit}. {_USUAL_CAUSES}"


def _with_errors(
    history: list[list[np.ndarray]], scales: np.ndarray, unseen: np.ndarray
) -> tuple[ScaledBlocks, np.ndarray]:
    """With the error of each order: the worse of its scaled and its plain entries'."""
    last = [np.array(blocks[-FEWEST_STEPS:]) for blocks in history]
    # The scaled entries times these are in proportion to the plain ones.
    plain = np.exp(scales.min() - scales)
    errors, factors = np.maximum(
        _errors(last), _errors([blocks * _outer(plain[max(m, 1) - 1 :]) for m, blocks in enumerate(last)])
    )
    changes = [
        factor * (blocks[-1] - blocks[-2]) + share * blocks[-1]
        for blocks, factor, share in zip(last, factors, unseen, strict=True)
    ]
    errors += unseen
    return ScaledBlocks([blocks[-1] for blocks in last], changes, scales, float(errors.max()), ""), errors


def _errors(last: list[np.ndarray]) -> np.ndarray:
    """For each order: relative to the largest entry of all, and as a multiple of its last change."""
    largest = max(WEAKEST, *(abs(blocks[-1]).max() for blocks in last))
    before, change = np.transpose([abs(np.diff(blocks, axis=0)).max(axis=(1, 2, 3, 4)) for blocks in last])
    # Twice the sum of the changes still to come, if they go on falling as they do; and at least the last.
    fall = before / np.maximum(change, np.finfo(float).tiny ** 0.5)
    factors = np.maximum(2 / np.maximum(fall - 1, 2 / _MAX_EXTRAPOLATION), 1)
    errors = np.maximum(change * factors, before / _FASTEST_FALL)
    return np.array([errors / largest, np.clip(fall / _FASTEST_FALL, factors, _MAX_EXTRAPOLATION)])


def _outer(factors: np.ndarray) -> np.ndarray:
    return np.outer(factors, factors)[:, None, :, None]
