"""Fourier integrals and series of an even or odd function that is analytic in a sector about the real axis.

Its values are taken on the right: along a body, or at whole numbers, and then on a fork of two legs. Each
exponential in the transform goes along the leg on which it decays; for a series that is the Abel–Plana
formula. So one set of nodes serves every offset, down to zero, and the tails may be algebraic.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..precision import Arithmetic, exp, expm1, inverse, settled, times_i
from .panels import gauss_rule


class Spread(NamedTuple):
    """A profile whose transform is factor(x, parameter) · (exp(−ix·half) + sign · exp(ix·half)).

    The arrays lead with the axis of the items, and end with one of length 1 for the nodes.
    """

    half: Any
    sign: np.ndarray
    parameter: Any
    factor: Callable[[Any, Any], Any]
    factor_parity: int

    @property
    def parity(self) -> np.ndarray:
        return self.sign * self.factor_parity

    def of(self, items: Any) -> "Spread":
        return self._replace(half=self.half[items], sign=self.sign[items], parameter=self.parameter[items])


class Path(NamedTuple):
    nodes: Any
    weights: Any
    legs: np.ndarray  # 0 on the body, 1 on the upper leg and −1 on the lower

    def of(self, nodes: Any) -> "Path":
        return Path(*(part[nodes] for part in self))


def stepped(start: complex, stop: complex, step: Callable[[complex], float]) -> list[complex]:
    """The edges of panels along a straight line, without its start."""
    length, done, edges = abs(stop - start), 0.0, [start]
    while (done := done + step(edges[-1])) < length:
        edges.append(start + (stop - start) * (done / length))
    return [*edges[1:], stop]


def forked_path(
    arithmetic: Arithmetic,
    body: list[complex],
    angle: float,
    end: float,
    steps: tuple[float, float],
    nepers: float,
    knee: float = math.inf,
) -> Path:
    """From the body's last edge, straight up and down to the rays at ±`angle`, and on to Re x = `end`.

    `steps` are the first and the longest panel on the straight parts. Past the `knee`, what is left of the
    integral falls as 1/x², and needs fewer nodes.
    """
    apex, lines = body[-1], [body]
    for sign in (1, -1):
        corner = apex.real * complex(1, sign * math.tan(angle))
        edges = [apex, *stepped(apex, corner, lambda x: min(steps[0] + 3 * abs(x - apex), steps[1]))]
        while edges[-1].real < end:
            edges.append(edges[-1] * (1 + 4.4 * math.sin(angle)))
        lines.append(edges)
    panels = []
    for leg, line in zip((0, 1, -1), lines, strict=True):
        for start, stop in itertools.pairwise(line):
            wanted = nepers - 1.8 * math.log(max(1, abs(start) / knee))
            points, shares = _gauss(arithmetic, max(3, math.ceil(0.6 * wanted) + 1))
            low, half = arithmetic.complex(start), (arithmetic.complex(stop) - arithmetic.complex(start)) / 2
            panels.append((settled((1 + points) * half + low), shares * half, np.full(len(points), leg)))
    return Path(*map(np.concatenate, zip(*panels, strict=True)))


@lru_cache(maxsize=128)
def _gauss(arithmetic: Arithmetic, count: int) -> tuple[Any, Any]:
    points, shares = gauss_rule(count, arithmetic.bits)
    return (points.astype(float), shares.astype(float)) if arithmetic.is_double else (points, shares)


def integral_weights(path: Path, offsets: Any, spreads: Sequence[Spread], parity: int) -> Any:
    """For ∫ f(x) exp(ix·offset) dx over all x, times the spreads' transforms; f(−x) = parity · f(x)."""
    body, upper, lower = (path.nodes[path.legs == leg] for leg in (0, 1, -1))
    parts = (
        _folded(body, exp(times_i(body * offsets)), spreads, parity),
        _rising(upper, offsets, spreads, parity),
        parity * _rising(-lower, offsets, spreads, parity),
    )
    return np.concatenate(parts, axis=-1) * path.weights


def series_weights(
    arithmetic: Arithmetic,
    count: int,
    tail: Path | None,
    offsets: Any,
    spreads: Sequence[Spread],
    parity: int,
) -> Any:
    """Likewise for Σ over all whole numbers, with |offset| ≤ π. The `tail` forks at count − ½."""
    n = arithmetic.real(np.arange(count))
    # The leading bits times n are exact, so that the phase of a high order keeps its digits.
    leading = arithmetic.real(offsets.astype(float).astype(np.float32))
    waves = exp(times_i(n * leading)) * exp(times_i(n * (offsets - leading)))
    n[0] = arithmetic.unit**2
    whole = _folded(n, waves, spreads, parity)
    whole[..., 0] /= 2
    if tail is None:
        return whole
    x = tail.nodes * tail.legs
    weights = _rising(x, offsets, spreads, parity)
    # The other periods matter only near the axis, or for spreads that reach round.
    clearance = 2 * math.pi - (abs(offsets) + sum(spread.half for spread in spreads)).max()
    near = np.flatnonzero(x.imag * clearance < arithmetic.nepers + 12)
    for turn in (-2, -1, 1, 2):
        image = _rising(x[near], offsets + 2 * math.pi * turn, spreads, parity)
        # At the fork's foot, exp(2πix) is −1 exactly.
        beyond = 1 + np.exp(2j * math.pi * (x[near] - tail.legs[near] * (count - 0.5)))
        weights[..., near] += image if abs(turn) == 1 else image / beyond
    return np.concatenate([whole, weights * tail.weights * np.where(tail.legs > 0, 1, parity)], axis=-1)


def transform(x: Any, spreads: Sequence[Spread]) -> Any:
    """The product of theirs."""
    return _shifted(x, spreads) * exp(times_i(-x * sum(spread.half for spread in spreads)))


def _shifted(x: Any, spreads: Sequence[Spread]) -> Any:
    """The transforms, each times exp(ix·half), so that they are bounded above the real axis."""
    return math.prod(
        spread.factor(x, spread.parameter)
        * (1 + spread.sign + spread.sign * expm1(times_i(2 * x * spread.half)))
        for spread in spreads
    )


def _folded(x: Any, waves: Any, spreads: Sequence[Spread], parity: int) -> Any:
    mirror = parity * math.prod(spread.parity for spread in spreads)
    both = waves + mirror * inverse(waves)
    return both * transform(x, spreads) if spreads else both


def _rising(x: Any, offsets: Any, spreads: Sequence[Spread], parity: int) -> Any:
    """The part of the folded transform that decays above the real axis."""
    width = sum(spread.half for spread in spreads)
    gaps = settled(abs(offsets) - width)
    mirror = parity * math.prod(spread.parity for spread in spreads)
    weights = _shifted(x, spreads) * (_share(offsets, mirror) * exp(times_i(x * gaps)))
    # A spread that is too narrow to grow before the leg ends stays whole, since its parts would cancel.
    grows = (abs(offsets) + width).astype(float) * x.astype(complex).imag.max(initial=0) > 1
    if (items := np.flatnonzero(((gaps.astype(float) < 0) & grows).reshape(len(gaps), -1).any(axis=1))).size:
        weights[items] = _overlapping(x, offsets[items], [spread.of(items) for spread in spreads], parity)
    return weights


def _overlapping(x: Any, offsets: Any, spreads: Sequence[Spread], parity: int) -> Any:
    mirror = parity * math.prod(spread.factor_parity for spread in spreads)
    constant, varying = 0, 0
    choices: list[Any] = [((-spread.half, 1), (spread.half, spread.sign)) for spread in spreads]
    for ends in itertools.product(*choices):
        position = settled(offsets + sum(shift for shift, _ in ends))
        share = _share(position, mirror) * math.prod(sign for _, sign in ends)
        constant, varying = constant + share, varying + share * expm1(times_i(x * abs(position)))
    return (constant + varying) * math.prod(spread.factor(x, spread.parameter) for spread in spreads)


def _share(positions: Any, mirror: Any) -> Any:
    """exp(ix|position|) comes from the transform or from its mirror image, and at zero half from each."""
    signs = np.sign(positions.astype(float))
    return (1 + signs) / 2 + mirror * (1 - signs) / 2
