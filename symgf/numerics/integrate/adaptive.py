"""An adaptive Gauss rule: each panel of a path is halved until polynomials follow the integrand on it.

A panel is judged by the decay of the integrand's Legendre coefficients (Gonnet 2012 reviews such estimates).
The rule is fitted to a few *probes*, which stand for all the integrands that will share it.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ..precision import DOUBLE, Arithmetic, Array, log_l1_modulus, midpoint
from .gauss import GUARD_BITS, gauss_nodes
from .paths import Path, QuadratureRule, gauss_rule

# From the nodes to [2, probe, node]: the values, and the same with other rounding errors.
Probes = Callable[[Array], Array]

# Arbitrary but for the last two, and checked by test_adaptive.py and `campaigns.solvers plane`.
_NODES_PER_NEPER = 0.87  # 32 on a panel in doubles
# Of the degree 2n to which n nodes are exact, this times n is kept for a factor that the probes leave out.
_RESERVED = 0.56
# In nepers. A panel's error must be this far below its own rounding, or a further `_SMALL_PANEL` below that
# of the largest panel, since many add up.
_BELOW_ROUNDING, _SMALL_PANEL = 3, 4
# In nepers. A coefficient is noise if it is this near the measured noise, or one rounding of the values.
_ABOVE_NOISE, _ABOVE_ROUNDING = 2, 3
_COEFFICIENTS = 3  # neighbours that are read together, since one may vanish by symmetry or by chance
_SIZE_SAMPLES = 8  # of the values on a panel, for their size
_MAX_NODES, _MAX_PRECISE_NODES = 1_000_000, 150_000
_BATCH = 8192  # nodes
# Derived, with margins: near the least double, and near a double's spacing.
_UNDERFLOW, _SHORTEST_PANEL = math.log(1e-285), 1e-14


class _Levels(NamedTuple):
    """Logarithms of sizes, as [probe, panel]."""

    values: np.ndarray
    middle: np.ndarray  # of the Legendre coefficients at the degree `_RESERVED` · n
    last: np.ndarray  # and at the degree n
    noise: np.ndarray  # of the coefficients' rounding errors


def longest_panel(arithmetic: Arithmetic, frequency: float) -> float:
    """The length on which the rule also integrates a factor exp(±i·frequency·x) that the probes leave out."""
    return 2 * _RESERVED * _node_count(arithmetic) / frequency if frequency else math.inf


def require_node_limit(arithmetic: Arithmetic, panels: float) -> None:
    limit = _MAX_NODES if arithmetic.is_double else _MAX_PRECISE_NODES
    if panels * _node_count(arithmetic) > limit:
        raise ConvergenceError(f"its integral needs more than {limit} nodes at {arithmetic.bits} bits")


def adaptive_rule(arithmetic: Arithmetic, path: Path, probes: Probes, decay: float = 0.0) -> QuadratureRule:
    """A rule that integrates each probe as well as its rounding allows.

    The factor that the probes leave out falls as exp(−decay·|Im x|) on the legs. The rule's `levels` leave
    it out too.
    """
    count, peaks, kept, done = _node_count(arithmetic), np.array(-np.inf), [], 0
    damping = np.maximum(path.legs * path.starts.imag, 0) * decay
    while len(damping):
        require_node_limit(arithmetic, done + len(damping))
        rule = gauss_rule(arithmetic, path, count)
        levels, extent = _levels(arithmetic, probes, rule.nodes), np.log(path.lengths) - damping
        peaks = np.fmax(peaks, np.fmax.reduce(levels.values + extent, axis=1, keepdims=True))
        is_rough = _is_rough(arithmetic, levels, peaks - extent)
        if (path.lengths < _SHORTEST_PANEL * abs(path.stops))[is_rough].any():
            raise ConvergenceError("its integrand is singular on the path")
        own, is_smooth = rule.of(~is_rough.repeat(count)), ~is_rough
        kept.append(
            (own.nodes, own.weights, own.legs, (levels.values + extent).T[is_smooth], damping[is_smooth])
        )
        done += int(is_smooth.sum())
        path, damping = path.of(is_rough).halved(), np.tile(damping[is_rough], 2)
    nodes, weights, legs, terms, damping = map(np.concatenate, zip(*kept, strict=True))
    with np.errstate(invalid="ignore"):  # a probe may be zero throughout
        shares = np.fmax.reduce(terms - np.fmax.reduce(terms, axis=0), axis=1)
    return QuadratureRule(
        nodes, weights, legs, (np.where(np.isnan(shares), 0, shares) + damping).repeat(count)
    )


def adaptive_samples(path: Path, probes: Probes) -> tuple[QuadratureRule, np.ndarray]:
    """The rule in doubles, and the probes at its nodes, for a caller whose probes are its integrands.

    The probes may have rows after the first two, which are sampled but not judged.
    """
    tried, values = [], []

    def recorded(nodes: np.ndarray) -> np.ndarray:
        tried.append(nodes)
        values.append(probes(nodes))
        return np.asarray(values[-1][:2])

    rule = adaptive_rule(DOUBLE, path, recorded)
    nodes = np.concatenate(tried)
    order = np.argsort(nodes)
    return rule, np.concatenate(values, axis=-1)[..., order[np.searchsorted(nodes, rule.nodes, sorter=order)]]


def _node_count(arithmetic: Arithmetic) -> int:
    return _SIZE_SAMPLES * math.ceil(_NODES_PER_NEPER * arithmetic.nepers / _SIZE_SAMPLES)


def _is_rough(arithmetic: Arithmetic, levels: _Levels, rivals: np.ndarray) -> np.ndarray:
    """For each panel. `rivals` are the values that would make it the largest panel.

    A panel with values that are not finite passes, for the caller to find.
    """
    # The rule is exact to twice the degree that can be seen, so the decay is carried forward.
    error = levels.last + np.minimum(levels.last - levels.middle, 0)
    allowed = np.maximum(levels.values, rivals - _SMALL_PANEL) - arithmetic.nepers - _BELOW_ROUNDING
    floor = np.maximum(levels.noise + _ABOVE_NOISE, levels.values - arithmetic.nepers + _ABOVE_ROUNDING)
    if arithmetic.is_double:
        floor = np.maximum(floor, _UNDERFLOW)
    return np.asarray(((error > allowed) & (levels.last > floor)).any(axis=0))


def _levels(arithmetic: Arithmetic, probes: Probes, nodes: Array) -> _Levels:
    count, batches = _node_count(arithmetic), []
    step = count * max(1, _BATCH // count)
    for first in range(0, len(nodes), step):
        batch = nodes[first : first + step]
        values, perturbed = probes(batch).reshape(2, -1, len(batch) // count, count)
        rows = np.stack([values, perturbed - values]).reshape(-1, count)
        coefficients = log_l1_modulus(arithmetic.product(rows, _legendre_columns(arithmetic)))
        own, noise = coefficients.reshape(2, *values.shape[:2], 2, _COEFFICIENTS).max(axis=-1)
        sizes = log_l1_modulus(values[..., :: count // _SIZE_SAMPLES - 1]).max(axis=-1)
        batches.append([sizes, own[..., 0], own[..., 1], noise.max(axis=-1)])
    return _Levels(*np.concatenate(batches, axis=-1))


@lru_cache(maxsize=16)
def _legendre_columns(arithmetic: Arithmetic) -> Array:
    """The matrix from the values on a panel to their middle and last Legendre coefficients."""
    count, finer = _node_count(arithmetic), Arithmetic(arithmetic.bits + GUARD_BITS)
    degrees = [top - 1 - j for top in (round(_RESERVED * count), count) for j in range(_COEFFICIENTS)]
    with finer.active():
        pairs = zip(*gauss_nodes(finer, count), strict=True)
        columns = np.array([[(2 * n + 1) * w * x.legendre_p(n) / 2 for n in degrees] for x, w in pairs])
    return columns.astype(float) if arithmetic.is_double else midpoint(columns)
