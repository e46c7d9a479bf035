"""The field that plane layers reflect and transmit. Points are grouped, so that many share one path."""

from collections.abc import Callable, Iterator

import numpy as np

from ...numerics.integrate import QuadratureRule
from ...numerics.precision import DOUBLE, Arithmetic, Array
from ..core import Places
from .layer_to_layer import Emitter, LayerPair, OrderField, Travels
from .path import Span, sommerfeld_rule
from .singularities import PoleFreeRegion
from .spectrum import Spectrum
from .stack import PlaneStack, layers_at
from .sums import SommerfeldSums

# Arbitrary.
_BAND = 4.0  # the ratio of the distances that share a path
_STEEP = 2  # offset over rise, up to which the rise decides the path
_PROBED_BANDS = 4  # below the greatest rise
# Derived: some roundings of cos θ at θ = π/2.
_HORIZON = 2e-15


class SommerfeldIntegrals:
    """The Sommerfeld integrals of plane layers, less the direct wave. Layers that are alike are merged."""

    def __init__(self, given: PlaneStack) -> None:
        self.stack = given.merged()
        self._region = PoleFreeRegion(self.stack)

    def of(self, places: Places) -> np.ndarray:
        """The layer of each."""
        return layers_of(self.stack, places)

    def fields(
        self, arithmetic: Arithmetic, places: Places, sources: Places, emitter: Emitter, is_dual: bool
    ) -> Iterator[OrderField]:
        """The fields at `places` of the emitter at `sources`, pair by pair, in parts that add up."""
        count = len(self.stack.eps)
        keys = self.of(places) * (count + 1) + self.of(sources)
        for key in np.unique(keys):
            field, source = divmod(int(key), count + 1)
            if field == count or not self.stack.routes(field, source):
                continue
            chosen = np.flatnonzero(keys == key)
            pair = LayerPair(self.stack, arithmetic, field, source, is_dual)
            ends = places[chosen], sources[chosen]
            parts = (
                pair.far(*ends, emitter)
                if places.is_far or sources.is_far
                else self._near(pair, *ends, emitter)
            )
            for part in parts:
                yield part._replace(indices=chosen[part.indices])

    def reflected_spectrum(
        self, arithmetic: Arithmetic, center: np.ndarray, extent: float, degree: int
    ) -> tuple[Array, Array, dict[tuple[int, int], Array]]:
        """For waves up to a degree that leave a point and come back: λ, u and each route's weights."""
        heights = np.full((1, 2), center[2])
        layer = int(layers_at(self.stack.interfaces, center[2]))
        pair = LayerPair(self.stack, arithmetic, layer, layer, False)
        rule = self._rule(pair, np.zeros(1), heights, extent, 2 * degree, 0)
        spectrum = pair.spectrum(rule.nodes)
        travels = pair.travels(spectrum, arithmetic.real(heights))
        measure = rule.weights * rule.nodes / (2 * arithmetic.pi)
        return (
            rule.nodes,
            spectrum.kept_u(layer)[0, 0],
            {route: weight * travels[route] * measure for route, weight in pair.coupling(spectrum)},
        )

    def _near(
        self, pair: LayerPair, places: Places, sources: Places, emitter: Emitter
    ) -> Iterator[OrderField]:
        offsets = np.hypot(*(places.rows - sources.rows)[:, :2].T)
        heights = np.column_stack([places.rows[:, 2], sources.rows[:, 2]])
        for band in _bands(offsets, pair.rises(heights)):
            highest = min(max(map(abs, emitter.orders)), emitter.degree if offsets[band].any() else 1)
            orders = [m for m in emitter.orders if abs(m) <= highest]
            rule = self._rule(pair, offsets[band], heights[band], emitter.extent, emitter.degree, highest + 1)
            for part in SommerfeldSums(pair, rule, emitter, orders).at(places[band], sources[band]):
                yield part._replace(indices=band[part.indices])

    def _rule(
        self,
        pair: LayerPair,
        offsets: np.ndarray,
        heights: np.ndarray,
        extent: float,
        degree: int,
        order: int,
    ) -> QuadratureRule:
        """For these pairs of points."""
        rises = pair.rises(heights)
        span = Span(offsets.min(), offsets.max(), rises.min(), rises.max(), extent, degree + 2, order)
        samples = pair.arithmetic.real(_probe_heights(heights, rises))
        return self.rule(pair, span, degree, lambda spectrum: pair.travels(spectrum, samples))

    def rule(
        self, pair: LayerPair, span: Span, degree: int, travels_in: Callable[[Spectrum], Travels]
    ) -> QuadratureRule:
        """The probes are the waves of some routes at a few heights, times a few powers of λ."""
        arithmetic = pair.arithmetic
        powers = sorted({0, degree // 4, degree // 2, degree + 1})
        scale = 2 * abs(self._region.k[pair.source]) + 2 * degree / max(span.rise, span.furthest)

        def probes(nodes: Array) -> Array:
            spectrum = pair.spectrum(nodes)
            travels, u = travels_in(spectrum), spectrum.kept_u(pair.source)
            growth = (spectrum.lam + u) / arithmetic.real(scale)
            factors = np.concatenate([growth**power * spectrum.lam / u for power in powers], axis=1)
            weights = dict(pair.coupling(spectrum))
            waves = [weights[route][:, :, None] * travel[:, None] for route, travel in travels.items()]
            return (np.concatenate(waves, axis=1)[..., None, :] * factors[:, None, None]).reshape(
                2, -1, len(nodes)
            )

        return sommerfeld_rule(arithmetic, self._region, span, probes)


def layers_of(stack: PlaneStack, places: Places) -> np.ndarray:
    """A direction within rounding of the horizon is above it."""
    if not places.is_far:
        return np.asarray(layers_at(stack.interfaces, places.rows[:, 2]))
    return np.where(places.vectors(DOUBLE)[:, 2] > -_HORIZON, 0, len(stack.interfaces))


def _bands(offsets: np.ndarray, rises: np.ndarray) -> list[np.ndarray]:
    """Points nearly above their sources are banded by height, and the rest by offset."""
    is_steep = offsets <= _STEEP * rises
    lengths = np.where(is_steep, rises, offsets)
    longest = np.where(is_steep, lengths[is_steep].max(initial=0), lengths[~is_steep].max(initial=0))
    keys = 2 * np.floor(np.log(longest / lengths) / np.log(_BAND)) + is_steep
    return [np.flatnonzero(keys == key) for key in np.unique(keys)]


def _probe_heights(heights: np.ndarray, rises: np.ndarray) -> np.ndarray:
    """A few pairs of heights that stand for all: the extremes, and the nearest to each band of rise."""
    extremes = heights @ np.array([[1, 0, 1, 1], [0, 1, 1, -1]])
    bands = rises.max() / _BAND ** np.arange(_PROBED_BANDS)
    between = abs(rises[:, None] - bands).argmin(axis=0)
    return np.unique(
        heights[[*extremes.argmin(axis=0), *extremes.argmax(axis=0), rises.argmin(), *between]], axis=0
    )
