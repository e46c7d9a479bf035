"""Gauss rules on straight pieces of a complex path, each halved until polynomials follow the integrand."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ..precision import Arithmetic, log_size, settled
from .panels import gauss_rule

# The share of a rule's degree that is kept for a factor which the probes leave out.
_SWING = 0.56
_MAX_NODES, _MAX_PRECISE_NODES = 1_000_000, 150_000
_BATCH = 8192  # nodes
_UNDERFLOW = math.log(1e-285)


class Rule(NamedTuple):
    nodes: Any
    weights: Any
    pieces: np.ndarray  # for each node, the piece of the path that it came from
    levels: np.ndarray  # and the logarithm of the largest share that its neighbours have in any probe's sum


def longest_piece(arithmetic: Arithmetic, frequency: float) -> float:
    """The length on which a rule also integrates a factor exp(±i·frequency·x)."""
    return 2 * _SWING * _count(arithmetic) / frequency if frequency else math.inf


def require_room(arithmetic: Arithmetic, pieces: float) -> None:
    limit = _MAX_NODES if arithmetic.is_double else _MAX_PRECISE_NODES
    if pieces * _count(arithmetic) > limit:
        raise ConvergenceError(f"its integral needs more than {limit} nodes at {arithmetic.bits} bits")


def resolved_rule(
    arithmetic: Arithmetic,
    starts: np.ndarray,
    stops: np.ndarray,
    probes: Callable[[Any], Any],
    damping: np.ndarray,
) -> Rule:
    """A rule that integrates each probe as well as its rounding allows. The pieces' ends are doubles.

    `probes(nodes)` gives [2, probe, node]: the values, then the same with other rounding errors.
    `damping` is, for each piece, the nepers by which the factor that they leave out has fallen.
    """
    pieces, kept, peaks = np.arange(len(starts)), [], np.array(-np.inf)
    done = 0
    while len(pieces):
        require_room(arithmetic, done + len(pieces))
        nodes, weights = _placed(arithmetic, starts, stops)
        step = max(1, _BATCH // nodes.shape[1])
        batches = [_levels(arithmetic, probes, nodes[i : i + step]) for i in range(0, len(nodes), step)]
        top, middle, tail, noise = np.concatenate(batches, axis=-1)
        share = np.log(abs(stops - starts)) - damping[pieces]
        peaks = np.fmax(peaks, np.fmax.reduce(top + share, axis=1, keepdims=True))
        # The rule is exact to twice the degree that can be seen, so the decay is carried forward.
        error = tail + np.minimum(tail - middle, 0)
        allowed = np.maximum(top, peaks - share - 4) - arithmetic.nepers - 3
        floor = np.maximum(noise + 2, top - arithmetic.nepers + 3)
        if arithmetic.is_double:
            floor = np.maximum(floor, _UNDERFLOW)
        # What is not finite is passed on, for the caller to find.
        is_rough = ((error > allowed) & (tail > floor)).any(axis=0)
        if (abs(stops - starts) < 1e-14 * abs(stops))[is_rough].any():
            raise ConvergenceError("its integrand is singular on the path")
        kept.append([part[~is_rough] for part in (nodes, weights, pieces, (top + share).T)])
        done += int((~is_rough).sum())
        starts, stops, pieces = starts[is_rough], stops[is_rough], np.tile(pieces[is_rough], 2)
        centres = (starts + stops) / 2
        starts, stops = np.append(starts, centres), np.append(centres, stops)
    nodes, weights, pieces, levels = map(np.concatenate, zip(*kept, strict=True))
    with np.errstate(invalid="ignore"):  # a probe may be zero throughout
        levels = np.fmax.reduce(levels - np.fmax.reduce(levels, axis=0), axis=1)
    levels = np.where(np.isnan(levels), 0, levels)
    return Rule(
        nodes.ravel(), weights.ravel(), *(np.repeat(part, nodes.shape[1]) for part in (pieces, levels))
    )


def _count(arithmetic: Arithmetic) -> int:
    return 8 * math.ceil(0.87 * arithmetic.nepers / 8)


def _placed(arithmetic: Arithmetic, starts: np.ndarray, stops: np.ndarray) -> tuple[Any, Any]:
    points, shares, _ = _reference(arithmetic)
    low, high = arithmetic.complex(starts[:, None]), arithmetic.complex(stops[:, None])
    half = (high - low) / 2
    return settled(low + half * (1 + points)), half * shares


def _levels(arithmetic: Arithmetic, probes: Callable[[Any], Any], nodes: Any) -> np.ndarray:
    """Logarithms [probe, piece] of the values, the middle and last Legendre coefficients, and the noise."""
    values = probes(nodes.ravel()).reshape(2, -1, *nodes.shape)
    rows = np.stack([values[0], values[1] - values[0]]).reshape(-1, nodes.shape[1])
    own, noise = log_size(arithmetic.product(rows, _reference(arithmetic)[2])).reshape(*values.shape[:3], -1)
    top = log_size(values[0, ..., :: nodes.shape[1] // 8 - 1]).max(axis=-1)
    return np.stack([top, own[..., :3].max(axis=-1), own[..., 3:].max(axis=-1), noise.max(axis=-1)])


@lru_cache(maxsize=16)
def _reference(arithmetic: Arithmetic) -> tuple[Any, Any, Any]:
    """Nodes and weights on (−1, 1), and the columns that give six Legendre coefficients."""
    count = _count(arithmetic)
    points, shares = gauss_rule(count, arithmetic.bits)
    with Arithmetic(arithmetic.bits + 16).active():
        degrees = [top - j for top in (round(_SWING * count), count) for j in (1, 2, 3)]
        columns = np.array(
            [
                [(2 * n + 1) * w * x.legendre_p(n) / 2 for n in degrees]
                for x, w in zip(points, shares, strict=True)
            ]
        )
    parts = points, shares, columns
    return tuple(part.astype(float) if arithmetic.is_double else settled(part) for part in parts)  # type: ignore[return-value]
