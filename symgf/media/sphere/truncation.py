"""Where a sphere's series is cut, and an estimate of what is left after the cut."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ...numerics.integrate import bessel_cutoff
from ...numerics.precision import Arithmetic, Array
from ..core import Effort, Stack, electrical_sizes, term_limit

# Derived: with inputs in doubles, no resonance lifts a term by more than this many nepers.
_RESONANCE = 37
# Derived: under a window of depth d and length 4d/γ, the terms exp(inγ) sum to within exp(−d).
_WINDOW_LENGTH = 4
# The rest are arbitrary margins. A series that is cut too soon shows in `tail`, and is summed again;
# `campaigns.solvers sphere` checks that estimate.
_FEWEST, _SPARE_DEGREES = 6, 2
_PLASMON_MARGIN = 1.5
_POWER_OF_DEGREE = 2.5  # that multiplies a geometric term
# The terms that a window removes are larger than their sum, by about this many nepers.
_WINDOW_MARGIN = 11
_BLOCKS = 16  # into which the terms are cut; the last two give the tail
_TAIL_SAFETY = 10
_SLOWEST_RATIO = 1 - 1e-15


class Plan(NamedTuple):
    """For each point. Terms past `start` fade under a window of `depth` nepers, unless start = terms."""

    terms: np.ndarray
    start: np.ndarray
    depth: float
    at_limit: np.ndarray


class _TurningDegrees(NamedTuple):
    exterior: Array  # the size of the sphere in the exterior
    guided: Array  # the last degree that any layer can guide
    plasmon: Array  # the last that a plasmon can have


# Each goes when its stack does.
_known: WeakKeyDictionary[Stack, _TurningDegrees] = WeakKeyDictionary()


def _turning_degrees(stack: Stack) -> _TurningDegrees:
    if (degrees := _known.get(stack)) is None:
        degrees = _known[stack] = _found_turning_degrees(stack)
    return degrees


def _found_turning_degrees(stack: Stack) -> _TurningDegrees:
    sizes, runs = electrical_sizes(stack)
    guided = np.ascontiguousarray((sizes * runs).T).max(axis=0)  # NumPy is slow along a short last axis
    chi = stack.chi[..., stack.first :]
    if not (is_negative := (chi.real < 0).any(axis=(-2, -1))).any():
        return _TurningDegrees(sizes[..., -1], guided, 0 * guided)
    # The static reflection of an interface sets both its own plasmon and how thick a film still couples two.
    inside, outside = chi[..., :-1], chi[..., 1:]
    strength = ((abs(inside) + abs(outside)) / abs(inside + outside)).max(axis=(-2, -1), initial=1.0)
    thinness = (stack.radii[1:] / np.diff(stack.radii)).max(initial=1.0)
    plasmon = _PLASMON_MARGIN * guided * np.sqrt(strength) + 2 * strength + thinness * np.log1p(2 * strength)
    return _TurningDegrees(sizes[..., -1], guided, np.where(is_negative, plasmon, 0))


def _cutoff(size: Array, nepers: float) -> Array:
    """The degree at which |ξ_n(size)| has grown by so many nepers."""
    # Of the nepers/4 that cover every size, a very small one needs less.
    return bessel_cutoff(size, nepers) + _SPARE_DEGREES + nepers / (4 + 2 * np.log1p(1 / size))


def far_count(stack: Stack, nepers: float, far_ends: int) -> Array:
    """The terms of a series with one or both of its points at infinity. Each such end brings a factor 1/ξ."""
    exterior, guided, plasmon = _turning_degrees(stack)
    resonant = np.minimum(
        np.maximum(guided, plasmon) + _SPARE_DEGREES, _cutoff(exterior, (nepers + _RESONANCE) / far_ends)
    )
    return np.maximum(_cutoff(exterior, nepers / far_ends), resonant)


def near_count(stack: Stack, nepers: float, ratio: np.ndarray) -> np.ndarray:
    """The terms of a series that ends by falling as ratioⁿ, times a power of n."""
    _, guided, plasmon = _turning_degrees(stack)
    rate = np.maximum(-np.log(ratio), 0) + 0.0

    turning = _cutoff(guided, nepers / 2)

    def reach(depth: float) -> Array:
        return np.hypot(turning, (depth + _POWER_OF_DEGREE * math.log(depth)) / rate)

    return np.asarray(
        np.maximum(reach(nepers), np.minimum(plasmon + 2 * _SPARE_DEGREES, reach(nepers + _RESONANCE)))
    )


def plain_plan(stack: Stack, effort: Effort, wanted: Array) -> Plan:
    """With no window."""
    wanted = np.maximum(wanted, _FEWEST) * effort.growth
    count = np.ceil(np.minimum(wanted, term_limit(stack))).astype(int)
    return Plan(count, count, 0.0, wanted >= term_limit(stack))


def window_start(stack: Stack, nepers: float) -> float:
    """A degree past every resonance."""
    _, guided, plasmon = _turning_degrees(stack)
    return float(max(_cutoff(guided, nepers), 2 * plasmon))


def near_plan(stack: Stack, effort: Effort, ratio: np.ndarray, angle: np.ndarray) -> Plan:
    """Sum plainly, or under a window where that is shorter.

    Past every resonance a term is a smooth function of n times exp(±in·angle). An erfc window (Boyd 1996)
    then leaves an error that falls exponentially with its length, however slowly the terms do. So both points
    may even lie on one interface, where the plain series diverges.
    """
    wanted = near_count(stack, effort.nepers, ratio)
    plain, limit = plain_plan(stack, effort, wanted), term_limit(stack)
    start = window_start(stack, effort.nepers)
    depth = (effort.nepers + _WINDOW_MARGIN) * effort.growth
    end = start + _WINDOW_LENGTH * depth / angle
    # A windowed sum is run twice.
    is_windowed = (2 * end < wanted * effort.growth) & (end < limit)
    if not is_windowed.any():
        return plain
    count = np.where(is_windowed, np.ceil(np.minimum(end, limit)), plain.terms).astype(int)
    starts = np.where(is_windowed, int(min(start, limit)), count)
    return Plan(count, starts, depth, plain.at_limit & ~is_windowed)


def block_length(count: Array) -> Array:
    """Of the two blocks of terms that `tail` compares."""
    return np.maximum(2, count // _BLOCKS)


def tail(arithmetic: Arithmetic, last: Array, before: Array, slowest: Array) -> Array:
    """A generous estimate of all further terms, from the sizes of the last two blocks.

    `slowest` is the ratio that successive blocks tend to.
    """
    has_terms = (before > 0).astype(bool)
    observed = np.where(has_terms, last / np.where(has_terms, before, 1), 1).astype(float)
    ratio = np.minimum(np.maximum(observed, slowest), _SLOWEST_RATIO)
    return last * arithmetic.real(_TAIL_SAFETY * np.maximum(1, ratio / (1 - ratio)))


def series_tail(arithmetic: Arithmetic, sizes: Array, slowest: Array = 0.0) -> Array:
    """`tail`, for the sizes of terms along the last axis. `slowest` is the ratio of successive terms."""
    block = int(block_length(sizes.shape[-1]))
    last, before = sizes[..., -block:].sum(axis=-1), sizes[..., -2 * block : -block].sum(axis=-1)
    return tail(arithmetic, last, before, slowest**block)


def limit_reason(stack: Stack) -> str:
    return (
        f"its series needs over {term_limit(stack)} terms. Two points need that many when they are very near "
        "one interface and each other: move one away, or loosen rtol. So does a very distant dipole's power"
    )
