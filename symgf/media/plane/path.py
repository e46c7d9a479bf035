"""The path of a Sommerfeld integral, and a rule along it that many points can share.

The path dips below the poles and cuts, by no more than J_m(λρ) can bear. If the integrand is still alive
after them, J_m splits into its two Hankel functions, and each follows a ray on which it decays (Paulus,
Gay-Balmaz and Martin 2000).
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...numerics.integrate import (
    LOWER,
    UPPER,
    Path,
    QuadratureRule,
    adaptive_rule,
    graded_edges,
    longest_panel,
    require_node_limit,
)
from ...numerics.precision import Arithmetic, Array, log_l1_modulus
from ...numerics.special import hankel_threshold
from .singularities import SLOPE, PoleFreeRegion

# All arbitrary, and checked by `campaigns.solvers plane`.
_DIP = 1.5  # the depth times the distance: the nepers by which J_m grows, and so the rounding
_SPARE_NEPERS = 4  # the integrand is cut this far below rounding
# The scan for the end of the integrand: its ratio, and how far it runs past the end that exp(−λ·rise)
# suggests, with so many nepers for each power of λ.
_SCAN_RATIO, _SCAN_MARGIN, _SCAN_NEPERS_PER_POWER = 1.4, 1.5, 2.5
_RAY_NEPERS_PER_POWER = 3
_GRAZING = 1e-9  # rise over distance, below which the integrand is taken not to decay
# The rays cost about as much as so many panels, and so does the search for a shorter way to them.
_RAY_PANELS = 6
# The first edges, in the least wavenumber. They grow fourfold, past any end.
_FIRST_EDGES = 4.0 ** np.arange(100) / 2


class Span(NamedTuple):
    """What the points that share a path have in common."""

    nearest: float  # horizontal distance
    furthest: float
    rise: float  # the least vertical distance that a wave travels
    highest: float  # the greatest
    extent: float  # the radius of the source
    power: int  # of λ, by which the integrand outgrows the layers' response
    order: int  # of the Bessel functions


def sommerfeld_rule(
    arithmetic: Arithmetic, region: PoleFreeRegion, span: Span, probes: Callable[[Array], Array]
) -> QuadratureRule:
    """Its `legs` are the kinds of `cylinder_functions`: J on the body, H⁽¹⁾ above and H⁽²⁾ below.

    `probes` is as for `adaptive_rule`, and stands for the integrands less their Bessel functions.
    """
    nepers, longest = arithmetic.nepers + _SPARE_NEPERS, longest_panel(arithmetic, span.furthest)
    depth = region.gain_depth + _DIP / (span.furthest + 2 * span.extent + 1e-200)

    def on_body(x: float | np.ndarray) -> Array:
        return x - 1j * np.minimum(region.slope * x, depth)

    smallest, end = abs(region.k).min(), math.inf
    if span.rise > _GRAZING * span.nearest:
        first = min(smallest, 1 / span.highest) / 2
        last = region.reach + _SCAN_MARGIN * (nepers + _SCAN_NEPERS_PER_POWER * span.power) / span.rise
        scan = first * _SCAN_RATIO ** np.arange(math.log(last / first, _SCAN_RATIO) + 2)
        end = scan[_first_negligible(_levels(arithmetic, probes, on_body(scan)), nepers)]

    rays: list[np.ndarray] = []
    if span.nearest and (least := hankel_threshold(arithmetic, span.order) / span.nearest) < end:
        # Along the top of the wedge the Hankel functions have fallen by twice the nepers that count.
        powers = span.power + span.power**0.5 * math.log(max(region.reach / least, 1))
        height = (2 * nepers + _RAY_NEPERS_PER_POWER * powers) / span.nearest
        fork = max(least, region.reach)
        if min(fork, end) - least > _RAY_PANELS * longest:
            fork = region.earliest_fork(least, -on_body(least).imag, height)
        if end - fork > _RAY_PANELS * longest:
            end, rays = fork, _rays(arithmetic, on_body(fork), height, longest, span.nearest, probes)

    require_node_limit(arithmetic, end / longest)
    marks = np.append([0, end, depth / region.slope], smallest * _FIRST_EDGES)
    corners = on_body(np.unique(marks[marks <= end]))
    edges = [np.linspace(a, b, 2 + int(abs(b - a) / longest))[:-1] for a, b in pairwise(corners)]
    path = Path.through(np.concatenate([*edges, corners[-1:]]), *rays)
    return adaptive_rule(arithmetic, path, probes, span.nearest)


def _rays(
    arithmetic: Arithmetic,
    fork: complex,
    height: float,
    longest: float,
    nearest: float,
    probes: Callable[[Array], Array],
) -> list[np.ndarray]:
    """The edges on each leg. Panels may lengthen, since the Hankel functions that turn fastest fall first."""
    top, shortest = (height - fork.imag) / SLOPE, longest / math.hypot(1, SLOPE)
    runs, rays = np.array([0, *graded_edges(0, top, lambda run: max(shortest, run.real / 2))]), []
    for leg in (UPPER, LOWER):
        edges = fork + runs * (1 + 1j * SLOPE * leg)
        levels = _levels(arithmetic, probes, edges) - SLOPE * nearest * runs
        rays.append(edges[: _first_negligible(levels, arithmetic.nepers + _SPARE_NEPERS) + 1])
    return rays


def _levels(arithmetic: Arithmetic, probes: Callable[[Array], Array], nodes: np.ndarray) -> np.ndarray:
    """Logarithms of what each probe adds near each node. Far out, an overflow times a zero is nothing."""
    levels = log_l1_modulus(probes(arithmetic.complex(nodes))[0]) + np.log(abs(nodes))
    return np.where(np.isfinite(levels), levels, -np.inf)


def _first_negligible(levels: np.ndarray, nepers: float) -> int:
    """The node after the last at which some probe is within `nepers` of its peak, or else the last."""
    counts = (levels > levels.max(axis=1, keepdims=True) - nepers).any(axis=0)
    return int(min(np.flatnonzero(counts).max(initial=0) + 1, len(counts) - 1))
