"""What a source's waves become in one layer, for each horizontal wavenumber; and so its far fields."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...kernels import plane as kernels
from ...numerics.precision import Arithmetic, conjugate, exp, settled, size, times_i
from ..core import Places, polar
from .layers import PlaneWaves, Spectrum, Strata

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


class Link(NamedTuple):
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
            noise = noise + size(twins[1] - twins[0]).max(axis=2)
            yield Part(np.arange(len(here)), m, *cartesian(twins[0], noise, turns, m))


def cartesian(circular: Any, noise: Any, turns: Any, m: int) -> tuple[Any, Any]:
    """The values and their noise, from [place, E or ∇×E, component, column] less the factors exp(imφ)."""
    spin = settled((turns if m >= 0 else conjugate(turns)) ** abs(m))
    factors = np.column_stack([spin * turns / 2, spin * conjugate(turns) / 2, spin])
    plus, minus, up = np.moveaxis(circular * factors[:, None, :, None], 2, 0)
    values = np.stack([plus + minus, times_i(minus - plus), up], axis=2)
    return values, _SAFETY * noise
