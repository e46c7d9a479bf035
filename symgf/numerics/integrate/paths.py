"""Paths of straight panels in the complex plane, and composite Gauss–Legendre rules on them.

A path has a body, and may then fork into two legs: one for the part of the integrand that decays above the
real axis, and one for the part that decays below.
"""

import math
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..precision import Arithmetic, Array, midpoint
from .gauss import gauss_nodes

BODY, UPPER, LOWER = 0, 1, -1

# Derived: n Gauss nodes err by ρ^(−2n), where ρ is the sum of the half-axes of the largest ellipse about the
# panel in which the integrand is analytic (Trefethen 2008). This is 1/(2 ln ρ) for ρ = 2.3.
# On the rays of a fork at 26°, ρ is 2.04.
_NODES_PER_NEPER = 0.6
_FEWEST_NODES = 3  # arbitrary
# Arbitrary, and checked by test_symmetric_quadrature.py. On a ray, a panel ends further from the origin than
# it starts by this many times its distance from the real axis. Before the ray, a panel is longer than the
# first by this many times its distance from the fork.
_RAY_GROWTH, _FORK_GROWTH = 4.4, 3
# Derived: a tail that falls as 1/x² loses 2 nepers for each factor e in x. A tenth is kept as a margin.
_TAIL_POWER = 1.8


class Path(NamedTuple):
    """One entry for each panel. The ends are complex doubles."""

    starts: np.ndarray
    stops: np.ndarray
    legs: np.ndarray  # BODY, UPPER or LOWER

    @classmethod
    def through(cls, body: ArrayLike, upper: ArrayLike = (), lower: ArrayLike = ()) -> "Path":
        """From the edges of the panels on each part. A leg's first edge is the body's last."""
        lines = [np.asarray(edges, complex) for edges in (body, upper, lower)]
        starts, stops = [line[:-1] for line in lines], [line[1:] for line in lines]
        legs = np.repeat([BODY, UPPER, LOWER], [len(own) for own in starts])
        return cls(np.concatenate(starts), np.concatenate(stops), legs)

    @property
    def lengths(self) -> np.ndarray:
        return np.asarray(abs(self.stops - self.starts))

    def of(self, panels: np.ndarray) -> "Path":
        return Path(*(part[panels] for part in self))

    def halved(self) -> "Path":
        """The first halves of all the panels, and then their second halves."""
        middles = (self.starts + self.stops) / 2
        return Path(np.append(self.starts, middles), np.append(middles, self.stops), np.tile(self.legs, 2))


class QuadratureRule(NamedTuple):
    """One entry for each node, panel after panel. The integral of f is the sum of weights · f(nodes)."""

    nodes: Array
    weights: Array
    legs: np.ndarray
    # The logarithm of a bound on the node's term, over the largest term. Only `adaptive_rule` finds any
    # below 0.
    levels: np.ndarray

    def of(self, nodes: np.ndarray) -> "QuadratureRule":
        return QuadratureRule(*(part[nodes] for part in self))


def graded_edges(start: complex, stop: complex, step: Callable[[complex], float]) -> list[complex]:
    """The edges after `start` along a straight line, where the panel from x has the length step(x)."""
    length, done, edges = abs(stop - start), 0.0, [start]
    while (done := done + step(edges[-1])) < length:
        edges.append(start + (stop - start) * (done / length))
    return [*edges[1:], stop]


def forked_path(body: Sequence[complex], angle: float, end: float, first: float, longest: float) -> Path:
    """From the body's last edge, straight up and down to the rays at ±`angle`, and on to Re x = `end`.

    On the way to the rays, the panels grow from the length `first` to `longest`.
    """
    fork, legs = body[-1], []
    for leg in (UPPER, LOWER):
        corner = fork.real * complex(1, leg * math.tan(angle))
        edges = [
            fork,
            *graded_edges(fork, corner, lambda x: min(first + _FORK_GROWTH * abs(x - fork), longest)),
        ]
        while edges[-1].real < end:
            edges.append(edges[-1] * (1 + _RAY_GROWTH * math.sin(angle)))
        legs.append(edges)
    return Path.through(body, *legs)


def gauss_rule(arithmetic: Arithmetic, path: Path, counts: int | np.ndarray) -> QuadratureRule:
    """With `counts` nodes on every panel, or on each."""
    counts = np.full(len(path.legs), counts)
    runs = [np.tile(gauss_nodes(arithmetic, n), len([*run])) for n, run in groupby(counts.tolist())]
    points, weights = np.hstack(runs)
    starts = arithmetic.complex(path.starts)
    halves = ((arithmetic.complex(path.stops) - starts) / 2).repeat(counts)
    nodes = midpoint(starts.repeat(counts) + halves * (1 + points))
    return QuadratureRule(nodes, halves * weights, path.legs.repeat(counts), np.zeros(len(nodes)))


def graded_rule(arithmetic: Arithmetic, path: Path, nepers: float, knee: float = math.inf) -> QuadratureRule:
    """To about exp(−nepers), if no panel is longer than twice its distance from a singularity.

    On the rays of a `forked_path` it may reach only 0.85 of the nepers, so the caller must measure the error.
    Past the modulus `knee`, what is left of the integral falls as 1/x², and needs fewer nodes.
    """
    wanted = nepers - _TAIL_POWER * np.log(np.maximum(1, abs(path.starts) / knee))
    counts = np.maximum(_FEWEST_NODES, np.ceil(_NODES_PER_NEPER * wanted).astype(int) + 1)
    return gauss_rule(arithmetic, path, counts)
