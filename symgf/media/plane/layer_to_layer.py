"""The spectrum of a source's field in another layer, or in its own; and from that, its far field."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ...kernels import plane as kernels
from ...numerics.precision import Arithmetic, Array, Number, conjugate, exp, l1_modulus, midpoint, times_i
from ...numerics.rounding import NOMINAL, SPECTRUM_SAFETY, change
from ..core import Places, polar
from .spectrum import PlaneWaves, Spectrum
from .stack import PlaneStack

# The floor of a far field's error, in roundings of each term: a constant, and so many for each degree of the
# source. Arbitrary; `python -m campaigns.solvers plane` would show too low a floor.
_ROUNDINGS, _ROUNDINGS_PER_DEGREE = 8, 2

# For an azimuthal order, the waves that a source sends UP and DOWN.
Amplitudes = Callable[[int], dict[int, Array]]
# For each route, the propagation within the two layers, as [run, pair of heights, node].
Travels = dict[tuple[int, int], Array]


class Emitter(Protocol):
    """A source, or several as columns, by the waves that it sends out from one point."""

    degree: int  # the highest of its multipoles
    extent: float  # its radius
    orders: list[int]  # azimuthal

    def at(self, lam: Array, u: Array, k: Number) -> Amplitudes:
        """For an order m and each direction, what multiplies exp(imφ), as [TE or TM, node, column]."""


class OrderField(NamedTuple):
    """One azimuthal order's field at some of the places, and an estimate of its rounding error."""

    indices: np.ndarray
    order: int
    values: Array  # [place, E or ∇×E, component, column]
    noise: Array  # [place, E or ∇×E, column]


class LayerPair(NamedTuple):
    """A field point's layer and a source's. A route is the directions in which a wave arrives and leaves."""

    stack: PlaneStack
    arithmetic: Arithmetic
    field: int
    source: int
    is_dual: bool

    def spectrum(self, nodes: Array) -> Spectrum:
        return Spectrum(self.stack, self.arithmetic, nodes, self.is_dual)

    def coupling(self, spectrum: Spectrum) -> Iterable[tuple[tuple[int, int], Array]]:
        return spectrum.coupling(self.field, self.source).items()

    def rises(self, heights: np.ndarray) -> np.ndarray:
        """The least vertical path of a wave, for rows of (z, z′)."""
        return self.stack.shortest_rise(self.field, self.source, *heights.T)

    def travels(self, spectrum: Spectrum, heights: Array) -> Travels:
        return self._propagations(spectrum, heights[:, :1], heights[:, 1:])

    def _propagations(self, spectrum: Spectrum, z: Array, z_source: Array) -> Travels:
        routes = self.stack.routes(self.field, self.source)
        last = {way: spectrum.travel(self.field, -way, z) for way in {route[0] for route in routes}}
        first = {way: spectrum.travel(self.source, way, z_source) for way in {route[1] for route in routes}}
        return {(arriving, leaving): last[arriving] * first[leaving] for arriving, leaving in routes}

    def vectors(self, spectrum: Spectrum, arriving: int) -> Array:
        """[run, E or ∇×E, λ̂ + iŝ or λ̂ − iŝ or ẑ, TE or TM, node] of a unit wave."""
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

    def far(self, places: Places, sources: Places, emitter: Emitter) -> Iterator[OrderField]:
        """One end is a direction, which picks one wave out of the spectrum: that of stationary phase."""
        arithmetic = self.arithmetic
        distant, near = (places, sources) if places.is_far else (sources, places)
        layer, sign = (self.field, 1) if places.is_far else (self.source, -1)
        way, here = sign * distant.vectors(arithmetic), near.vectors(arithmetic)
        sines, cos_p, sin_p = polar(way[:, 0], way[:, 1])
        spectrum = PlaneWaves(self.stack, arithmetic, layer, way[:, 2], sines, self.is_dual)
        propagations = self._propagations(spectrum, *(0 * here[:, 2], here[:, 2])[::sign])
        advance = spectrum.lam * (cos_p * here[:, 0] + sin_p * here[:, 1])
        weight = kernels.far_weight(spectrum.kept_u(layer)) * exp(times_i(-sign * advance))
        responses = {
            route: (coupling * propagations[route] * weight)[:, None, None] * self.vectors(spectrum, route[0])
            for route, coupling in self.coupling(spectrum)
        }
        amplitudes = emitter.at(
            spectrum.lam[NOMINAL, 0], spectrum.kept_u(self.source)[NOMINAL, 0], spectrum.k[self.source]
        )
        turns = cos_p + times_i(sin_p)
        floor = arithmetic.unit * (
            _ROUNDINGS + _ROUNDINGS_PER_DEGREE * emitter.degree + l1_modulus(advance[NOMINAL, 0])
        )
        for m in emitter.orders:
            sent = amplitudes(m)
            terms = np.concatenate(
                [part[..., None] * sent[route[1]] for route, part in responses.items()], axis=3
            )
            noise = l1_modulus(terms[NOMINAL]).sum(axis=2).max(axis=1).swapaxes(0, 1) * floor[:, None, None]
            runs = np.moveaxis(terms.sum(axis=3), 3, 1)
            noise = noise + l1_modulus(change(runs)).max(axis=2)
            yield OrderField(np.arange(len(here)), m, *cartesian(runs[NOMINAL], noise, turns, m))


def cartesian(circular: Array, noise: Array, turns: Array, m: int) -> tuple[Array, Array]:
    """The Cartesian components and their rounding error.

    `circular` is [place, E or ∇×E, x + iy or x − iy or z, column] without its powers of `turns` = exp(iφ).
    """
    spin = midpoint((turns if m >= 0 else conjugate(turns)) ** abs(m))
    factors = np.column_stack([spin * turns / 2, spin * conjugate(turns) / 2, spin])
    plus, minus, up = np.moveaxis(circular * factors[:, None, :, None], 2, 0)
    values = np.stack([plus + minus, times_i(minus - plus), up], axis=2)
    return values, SPECTRUM_SAFETY * noise
