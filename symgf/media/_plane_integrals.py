"""The field that plane layers make of a source's waves, one azimuthal order at a time.

The azimuth is integrated in closed form. E_x ± iE_y and E_z then take the Bessel functions m ± 1 and m.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..kernels import _plane as kernels
from ..numerics._arithmetic import Arithmetic
from ..numerics._cylinder_bessel import cylinder_functions
from ..numerics._scalars import conjugate, exp, settled, size, sqrt, times_i
from ._places import Places, polar
from ._plane_path import Path, Span, path
from ._plane_singularities import Singularities
from ._plane_strata import UP, PlaneWaves, Spectrum, Strata, layers_at

_SHIFTS = (1, -1, 0)
_BAND = 4  # the ratio of the distances that share a path
_TABLE = 1_500_000  # entries
_PRECISE_TABLE = 100_000
_SAFETY = 4

Amplitudes = Callable[[int], dict[int, Any]]


class Emitter(Protocol):
    """A source, or several as columns, by the waves that it sends out from one point."""

    degree: int
    extent: float
    orders: list[int]

    def at(self, lam: Any, u: Any, k: Any) -> Amplitudes:
        """For an order m and each direction, what multiplies exp(imφ), as [TE or TM, node, column]."""


class Part(NamedTuple):
    """One order's field at some of the places."""

    indices: np.ndarray
    order: int
    values: Any  # [place, E or ∇×E, component, column]
    noise: Any  # [place, E or ∇×E, column]


class Layers:
    """Plane layers, without those that reflect nothing. The direct wave is no part of what they return."""

    def __init__(self, given: Strata) -> None:
        self.strata = given.merged()
        self._singular = Singularities(self.strata)

    def of(self, places: Places) -> np.ndarray:
        return layers_of(self.strata, places)

    def fields(
        self, arithmetic: Arithmetic, places: Places, sources: Places, emitter: Emitter, is_dual: bool
    ) -> Iterator[Part]:
        count = len(self.strata.eps)
        pairs = self.of(places) * (count + 1) + self.of(sources)
        for pair in np.unique(pairs):
            field, source = divmod(int(pair), count + 1)
            if field == count or not self.strata.routes(field, source):
                continue
            chosen = np.flatnonzero(pairs == pair)
            link = _Link(self.strata, arithmetic, field, source, is_dual)
            ends = places[chosen], sources[chosen]
            parts = (
                link.far(*ends, emitter)
                if places.is_far or sources.is_far
                else self._near(link, *ends, emitter)
            )
            for part in parts:
                yield part._replace(indices=chosen[part.indices])

    def echoes(
        self, arithmetic: Arithmetic, center: np.ndarray, extent: float, degree: int
    ) -> tuple[Any, Any, dict[tuple[int, int], Any]]:
        """For waves up to a degree that leave a point and come back: λ, u and each route's weights."""
        heights = np.full((1, 2), center[2])
        layer = int(layers_at(self.strata.interfaces, center[2]))
        link = _Link(self.strata, arithmetic, layer, layer, False)
        rule = self._path(link, np.zeros(1), heights, extent, 2 * degree, 0)
        spectrum = link.spectrum(rule.nodes)
        travels = link.travels(spectrum, arithmetic.real(heights))
        measure = rule.weights * rule.nodes / (2 * arithmetic.pi)
        return (
            rule.nodes,
            spectrum.kept_u(layer)[0, 0],
            {route: weight * travels[route] * measure for route, weight in link.coupling(spectrum)},
        )

    def _near(self, link: "_Link", places: Places, sources: Places, emitter: Emitter) -> Iterator[Part]:
        arithmetic = link.arithmetic
        offsets = np.hypot(*(places.rows - sources.rows)[:, :2].T)
        heights = np.column_stack([places.rows[:, 2], sources.rows[:, 2]])
        for band in _bands(offsets, link.rises(heights)):
            highest = min(max(map(abs, emitter.orders)), emitter.degree if offsets[band].any() else 1)
            orders = [m for m in emitter.orders if abs(m) <= highest]
            rule = self._path(link, offsets[band], heights[band], emitter.extent, emitter.degree, highest + 1)
            step = max(
                1, (_TABLE if arithmetic.is_double else _PRECISE_TABLE) // len(rule.nodes) // (highest + 2)
            )
            sums = _Sums(link, rule, emitter)
            ordered = band[np.lexsort((offsets[band], *heights[band].T))]
            for start in range(0, len(ordered), step):
                chosen = ordered[start : start + step]
                for m, values, noise in sums.at(places[chosen], sources[chosen], orders):
                    yield Part(chosen, m, values, noise)

    def _path(
        self, link: "_Link", offsets: np.ndarray, heights: np.ndarray, extent: float, degree: int, order: int
    ) -> Path:
        arithmetic, rises = link.arithmetic, link.rises(heights)
        span = Span(offsets.min(), offsets.max(), rises.min(), rises.max(), extent, degree + 2, order)
        samples = arithmetic.real(_samples(heights, rises))
        powers = sorted({0, degree // 4, degree // 2, degree + 1})
        scale = 2 * abs(self._singular.k[link.source]) + 2 * degree / max(span.rise, span.furthest)

        def probes(nodes: Any) -> Any:
            spectrum = link.spectrum(nodes)
            travels, u = link.travels(spectrum, samples), spectrum.kept_u(link.source)
            growth = (spectrum.lam + u) / arithmetic.real(scale)
            factors = np.concatenate([growth**power * spectrum.lam / u for power in powers], axis=1)
            waves = [
                weight[:, :, None] * travels[route][:, None] for route, weight in link.coupling(spectrum)
            ]
            return (np.concatenate(waves, axis=1)[..., None, :] * factors[:, None, None]).reshape(
                2, -1, len(nodes)
            )

        return path(arithmetic, self._singular, span, probes)


def layers_of(strata: Strata, places: Places) -> np.ndarray:
    """A direction within rounding of the horizon is above it."""
    if not places.is_far:
        return np.asarray(layers_at(strata.interfaces, places.rows[:, 2]))
    return np.where(places.vectors(Arithmetic())[:, 2] > -2e-15, 0, len(strata.interfaces))


def _bands(offsets: np.ndarray, rises: np.ndarray) -> list[np.ndarray]:
    """Points nearly above their sources are banded by height, and the rest by offset."""
    is_steep = offsets <= 2 * rises
    lengths = np.where(is_steep, rises, offsets)
    longest = np.where(is_steep, lengths[is_steep].max(initial=0), lengths[~is_steep].max(initial=0))
    keys = 2 * np.floor(np.log(longest / lengths) / np.log(_BAND)) + is_steep
    return [np.flatnonzero(keys == key) for key in np.unique(keys)]


def _samples(heights: np.ndarray, rises: np.ndarray) -> np.ndarray:
    """A few pairs of heights that stand for all: the extremes, and the nearest to each octave of rise."""
    extremes = heights @ np.array([[1, 0, 1, 1], [0, 1, 1, -1]])
    octaves = rises.max() / 4.0 ** np.arange(4)
    between = abs(rises[:, None] - octaves).argmin(axis=0)
    return np.unique(
        heights[[*extremes.argmin(axis=0), *extremes.argmax(axis=0), rises.argmin(), *between]], axis=0
    )


class _Link(NamedTuple):
    """From a source's layer to a field's."""

    strata: Strata
    arithmetic: Arithmetic
    field: int
    source: int
    is_dual: bool

    def spectrum(self, nodes: Any) -> Spectrum:
        return Spectrum(self.strata, self.arithmetic, nodes, self.is_dual)

    def coupling(self, spectrum: Spectrum) -> Any:
        return spectrum.coupling(self.field, self.source).items()

    def rises(self, heights: np.ndarray) -> np.ndarray:
        return self.strata.shortest_rise(self.field, self.source, *heights.T)

    def travels(self, spectrum: Spectrum, heights: Any) -> dict[tuple[int, int], Any]:
        """For each route, its legs in the two layers, as [twin, pair of heights, node]."""
        return self._legs(spectrum, heights[:, :1], heights[:, 1:])

    def _legs(self, spectrum: Spectrum, z: Any, z_source: Any) -> dict[tuple[int, int], Any]:
        routes = self.strata.routes(self.field, self.source)
        last = {way: spectrum.travel(self.field, -way, z) for way in {route[0] for route in routes}}
        first = {way: spectrum.travel(self.source, way, z_source) for way in {route[1] for route in routes}}
        return {(arriving, leaving): last[arriving] * first[leaving] for arriving, leaving in routes}

    def vectors(self, spectrum: Spectrum, arriving: int) -> Any:
        """[twin, E or ∇×E, λ̂ + iŝ or λ̂ − iŝ or ẑ, TE or TM, node] of a unit wave."""
        mu_ratio, eps_ratio = spectrum.chi[:, self.field] / spectrum.chi[:, self.source]
        lam, rate = spectrum.lam[:, 0], arriving * spectrum.kept_u(self.field)[:, 0]
        curl_along, curl_up, along, up, curl_across = kernels.wave_fields(
            lam, rate, spectrum.k[self.source], eps_ratio, mu_ratio
        )
        table = self.arithmetic.zeros(2, 2, 3, 2, lam.shape[1])
        for component, turn in enumerate(self.arithmetic.complex([1j, -1j])):
            table[:, 0, component, 0], table[:, 0, component, 1] = turn, along
            table[:, 1, component, 0], table[:, 1, component, 1] = curl_along, turn * curl_across
        table[:, 0, 2, 1], table[:, 1, 2, 0] = up, curl_up
        return table

    def far(self, places: Places, sources: Places, emitter: Emitter) -> Iterator[Part]:
        """One end is a direction, which picks one wave out of the spectrum."""
        arithmetic = self.arithmetic
        distant, near = (places, sources) if places.is_far else (sources, places)
        layer, sign = (self.field, 1) if places.is_far else (self.source, -1)
        way, here = sign * distant.vectors(arithmetic), near.vectors(arithmetic)
        sines, cos_p, sin_p = polar(way[:, 0], way[:, 1])
        spectrum = PlaneWaves(self.strata, arithmetic, layer, way[:, 2], sines, self.is_dual)
        legs = self._legs(spectrum, *(0 * here[:, 2], here[:, 2])[::sign])
        advance = spectrum.lam * (cos_p * here[:, 0] + sin_p * here[:, 1])
        weight = kernels.far_weight(spectrum.kept_u(layer)) * exp(times_i(-sign * advance))
        responses = {
            route: (coupling * legs[route] * weight)[:, None, None] * self.vectors(spectrum, route[0])
            for route, coupling in self.coupling(spectrum)
        }
        amplitudes = emitter.at(
            spectrum.lam[0, 0], spectrum.kept_u(self.source)[0, 0], spectrum.k[self.source]
        )
        turns, loss = cos_p + times_i(sin_p), arithmetic.unit * (8 + 2 * emitter.degree + size(advance[0, 0]))
        for m in emitter.orders:
            sent = amplitudes(m)
            terms = np.concatenate(
                [part[..., None] * sent[route[1]] for route, part in responses.items()], axis=3
            )
            noise = size(terms[0]).sum(axis=2).max(axis=1).swapaxes(0, 1) * loss[:, None, None]
            twins = np.moveaxis(terms.sum(axis=3), 3, 1)
            yield Part(np.arange(len(here)), m, *_cartesian(twins[0], twins[1] - twins[0], noise, turns, m))


class _Sums:
    """The integrals along one path."""

    def __init__(self, link: _Link, rule: Path, emitter: Emitter) -> None:
        self._link, self._rule, self._degree = link, rule, emitter.degree
        self._spectrum = spectrum = link.spectrum(rule.nodes)
        measure = rule.weights * rule.nodes / (2 * link.arithmetic.pi)
        self._responses = {}
        for route, coupling in link.coupling(spectrum):
            twins = (coupling * measure)[:, None, None] * link.vectors(spectrum, route[0])
            self._responses[route] = np.stack([twins[0], twins[1] - twins[0]])
        self._amplitudes = emitter.at(rule.nodes, spectrum.kept_u(link.source)[0, 0], spectrum.k[link.source])

    def at(self, places: Places, sources: Places, orders: list[int]) -> Iterator[tuple[int, Any, Any]]:
        link, arithmetic, rule = self._link, self._link.arithmetic, self._rule
        here, there = places.vectors(arithmetic), sources.vectors(arithmetic)
        offsets, cos_p, sin_p = polar(*(here - there)[:, :2].T)
        rows = np.column_stack([offsets, here[:, 2], there[:, 2]])
        ids = np.arange(len(rows))
        if arithmetic.is_double:
            # They come sorted, so that equals are neighbours.
            is_new = np.append(True, np.diff(rows, axis=0).any(axis=1))
            rows, ids = rows[is_new], np.cumsum(is_new) - 1
        distances, among = _distinct(rows[:, :1])
        bessel = cylinder_functions(
            arithmetic, rule.nodes, rule.kinds, distances[:, 0], max(map(abs, orders)) + 1
        )
        if len(distances) < len(rows) or (np.diff(among) < 0).any():
            bessel = bessel[:, among]
        heights, among = _distinct(rows[:, 1:])
        travels = {route: legs[0] for route, legs in link.travels(self._spectrum, heights).items()}
        if len(heights) == 1:
            # One factor serves every point, so that the routes can be added before the sums.
            lefts = [(None, {route: part * travels[route][0] for route, part in self._responses.items()})]
        else:
            lefts = [(travels[route][among], {route: part}) for route, part in self._responses.items()]  # type: ignore[misc]
        rises = link.rises(heights.astype(float)).max()
        phases = size(rule.nodes) * rows[:, 0].max() + size(self._spectrum.kept_u(link.field)[0, 0]) * rises
        loss = arithmetic.unit * (4 + self._degree + phases)
        sizes, turns = _Sizes(arithmetic, bessel), cos_p + times_i(sin_p)
        for m in orders:
            sent = self._amplitudes(m)
            sums = sum(self._summed(bessel, legs, responses, sent, m) for legs, responses in lefts)
            noise = sum(sizes.noise(legs, responses, sent, m, loss) for legs, responses in lefts)
            noise = noise + size(sums[:, 0]).max(axis=2) * loss[0] * 2  # type: ignore[index]
            yield m, *_cartesian(sums[ids, 0], sums[ids, 1], noise[ids], turns, m)  # type: ignore[index]

    def _summed(self, bessel: Any, legs: Any, responses: dict[Any, Any], sent: dict[int, Any], m: int) -> Any:
        """[point, value or change, E or ∇×E, component, column]."""
        arithmetic = self._link.arithmetic
        (points, nodes), columns = bessel.shape[1:], sent[UP].shape[-1]
        sums = arithmetic.zeros(points, 2, 2, 3, columns)
        for component, shift in enumerate(_SHIFTS):
            left = bessel[abs(m + shift)] if legs is None else bessel[abs(m + shift)] * legs
            chosen = [(part[:, :, component], sent[route[1]]) for route, part in responses.items()]
            if points < columns / 2:
                total = sum(
                    arithmetic.product(
                        (left[:, None, None, None] * part).reshape(-1, 2 * nodes), waves.reshape(-1, columns)
                    )
                    for part, waves in chosen
                )
            else:
                right = sum(
                    part[:, :, kind].transpose(2, 0, 1)[..., None] * waves[kind][:, None, None]
                    for part, waves in chosen
                    for kind in range(2)
                )
                total = arithmetic.product(left, np.reshape(right, (nodes, -1)))
            sums[:, :, :, component] = np.reshape(total, (points, 2, 2, columns)) * _i_to(
                arithmetic, abs(m + shift)
            )
        return sums


class _Sizes:
    """Rounding errors that differ from node to node add as squares."""

    def __init__(self, arithmetic: Arithmetic, bessel: Any) -> None:
        self._arithmetic, self._bessel = arithmetic, bessel
        self._envelopes: dict[int, Any] = {}

    def noise(self, legs: Any, responses: dict[Any, Any], sent: dict[int, Any], m: int, loss: Any) -> Any:
        """[point, E or ∇×E, column]."""
        order = max(abs(m) - 1, 0)
        if order not in self._envelopes:
            self._envelopes = {order: size(self._bessel[order]) ** 2 + size(self._bessel[order + 1]) ** 2}
        left, scale = self._envelopes[order], 1
        if legs is not None:
            legs, scale = _normalised(size(legs), 1)
            left = left * legs * legs
        right = sum(
            (size(part[0, :, :, kind]).max(axis=1) * loss).T[..., None] * size(sent[route[1]][kind])[:, None]
            for route, part in responses.items()
            for kind in range(2)
        )
        right, largest = _normalised(np.reshape(right, (len(loss), -1)), 0)
        squares = size(self._arithmetic.product(left, right * right))
        return (sqrt(squares) * scale * largest).reshape(len(left), 2, -1)


def _normalised(sizes: Any, axis: int) -> tuple[Any, Any]:
    """So that their squares cannot underflow."""
    largest = sizes.max(axis=axis, keepdims=True)
    return sizes / (largest + (largest == 0).astype(int)), largest


def _distinct(rows: Any) -> tuple[Any, np.ndarray]:
    if (rows == rows[0]).all():
        return rows[:1], np.zeros(len(rows), int)
    if rows.dtype == object:
        return rows, np.arange(len(rows))
    keys = rows[:, 0] if rows.shape[1] == 1 else rows[:, 0] + 1j * rows[:, 1]
    _, first, ids = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first], ids


def _i_to(arithmetic: Arithmetic, power: int) -> Any:
    return arithmetic.complex((1, 1j, -1, -1j)[power % 4])


def _cartesian(circular: Any, change: Any, noise: Any, turns: Any, m: int) -> tuple[Any, Any]:
    """The values and their noise, from [place, E or ∇×E, component, column] less the factors exp(imφ)."""
    spin = settled((turns if m >= 0 else conjugate(turns)) ** abs(m))
    factors = np.column_stack([spin * turns / 2, spin * conjugate(turns) / 2, spin])
    plus, minus, up = np.moveaxis(circular * factors[:, None, :, None], 2, 0)
    values = np.stack([plus + minus, times_i(minus - plus), up], axis=2)
    return values, _SAFETY * (noise + size(change).max(axis=2))
