"""The path of a Sommerfeld integral, and a rule along it that many points can share.

The path dips below the poles and cuts, by no more than J_m(λρ) can bear. If the integrand is still alive
after them, J_m splits into its two Hankel functions, and each follows a ray on which it decays.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...numerics.integrate import longest_piece, require_room, resolved_rule
from ...numerics.precision import Arithmetic, log_size
from ...numerics.special import hankel_threshold
from .singularities import SLOPE, Singularities

_DIP = 1.5  # depth times distance
_SCAN_RATIO = 1.4
# The rays cost about as much as so many pieces, and so does the search for a shorter way to them.
_RAY_PIECES = 6


class Span(NamedTuple):
    """What the points that share a path have in common."""

    nearest: float  # horizontal distance
    furthest: float
    rise: float  # the least vertical distance that a wave travels
    highest: float  # the greatest
    extent: float  # the radius of the source
    power: int  # of λ, by which the integrand outgrows the layers' response
    order: int  # of the Bessel functions


class Path(NamedTuple):
    nodes: Any
    weights: Any
    kinds: np.ndarray  # as `cylinder_functions` takes them
    levels: np.ndarray  # as in a `Rule`, but without the decay of the Hankel functions


def path(arithmetic: Arithmetic, singular: Singularities, span: Span, probes: Callable[[Any], Any]) -> Path:
    """`probes` is as for `resolved_rule`, and stands for the integrands less their Bessel functions."""
    nepers, longest = arithmetic.nepers + 4, longest_piece(arithmetic, span.furthest)
    depth = singular.sink + _DIP / (span.furthest + 2 * span.extent + 1e-200)

    def head(x: Any) -> Any:
        return x - 1j * np.minimum(singular.slope * x, depth)

    smallest = abs(singular.k).min()
    end, peaks = math.inf, None
    if span.rise > 1e-9 * span.nearest:
        first = min(smallest, 1 / span.highest) / 2
        last = singular.reach + 1.5 * (nepers + 2.5 * span.power) / span.rise
        grid = first * _SCAN_RATIO ** np.arange(math.log(last / first, _SCAN_RATIO) + 2)
        levels = _levels(arithmetic, probes, head(grid))
        peaks = levels.max(axis=1, keepdims=True)
        end = _last_alive(grid, levels > peaks - nepers)

    rays: list[tuple[int, np.ndarray]] = []
    if span.nearest and (least := hankel_threshold(arithmetic, span.order) / span.nearest) < end:
        # Along the top of the wedge the Hankel functions have fallen by twice the nepers that count.
        height = 2 * nepers + 3 * span.power * (
            1 + math.log(max(singular.reach / least, 1)) / span.power**0.5
        )
        height /= span.nearest
        fork = max(least, singular.reach)
        if min(fork, end) - least > _RAY_PIECES * longest:
            fork = singular.clear_from(least, -head(least).imag, height)
        if end - fork > _RAY_PIECES * longest:
            end, rays = fork, _rays(arithmetic, head(fork), height, longest, span.nearest, probes)

    marks = [0, end, depth / singular.slope, *(smallest / 2 * 4.0 ** np.arange(100))]
    require_room(arithmetic, end / longest)
    corners = head(np.unique([mark for mark in marks if mark <= end]))
    edges = [np.linspace(a, b, 2 + int(abs(b - a) / longest))[:-1] for a, b in pairwise(corners)]
    lines = [(0, np.concatenate([*edges, corners[-1:]])), *rays]
    starts, stops = (np.concatenate([line[part] for _, line in lines]) for part in (np.s_[:-1], np.s_[1:]))
    kinds = np.concatenate([np.full(len(line) - 1, kind) for kind, line in lines])
    damping = np.maximum(kinds * starts.imag, 0) * span.nearest
    rule = resolved_rule(arithmetic, starts, stops, probes, damping)
    return Path(rule.nodes, rule.weights, kinds[rule.pieces], rule.levels + damping[rule.pieces])


def _rays(
    arithmetic: Arithmetic, fork: complex, height: float, longest: float, nearest: float, probes: Any
) -> list[tuple[int, np.ndarray]]:
    """Their pieces may lengthen, since the Hankel functions that turn fastest also fall first."""
    top, steps = (height - fork.imag) / SLOPE, [0.0]
    while steps[-1] < top:
        steps.append(min(steps[-1] + max(longest * math.cos(math.pi / 6), steps[-1] / 2), top))
    runs, rays = np.array(steps), []
    for kind in (1, -1):
        line = fork + runs * (1 + 1j * SLOPE * kind)
        levels = _levels(arithmetic, probes, line) - SLOPE * nearest * runs
        is_alive = levels > levels.max(axis=1, keepdims=True) - arithmetic.nepers - 4
        rays.append((kind, line[runs <= _last_alive(runs, is_alive)]))
    return rays


def _levels(arithmetic: Arithmetic, probes: Callable[[Any], Any], nodes: np.ndarray) -> np.ndarray:
    """Logarithms of what each probe adds near each node. Far out, an overflow times a zero is nothing."""
    levels = log_size(probes(arithmetic.complex(nodes))[0]) + np.log(abs(nodes))
    return np.where(np.isfinite(levels), levels, -np.inf)


def _last_alive(grid: np.ndarray, is_alive: np.ndarray) -> float:
    """The point of the grid after the last at which some probe counts."""
    return float(grid[min(np.flatnonzero(is_alive.any(axis=0)).max(initial=0) + 1, len(grid) - 1)])
