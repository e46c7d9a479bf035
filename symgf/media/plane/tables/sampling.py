"""A table's five functions on a grid, from one set of spectral samples that many grids share.

A wave is a Bessel function of ρ times an exponential in each height. So a grid costs the sum of its sides in
special functions, and a matrix product.
"""

import math
from typing import NamedTuple

import numpy as np

from ....numerics.precision import DOUBLE, l1_modulus
from ....numerics.rounding import NOMINAL, PERTURBED, SPECTRUM_SAFETY
from ....numerics.special import cylinder_functions
from ...core import BoundedCache, blocks
from ..dipole import DipoleEmitter
from ..integrals import SommerfeldIntegrals
from ..layer_to_layer import Travels
from ..path import Span
from ..spectrum import Spectrum
from .evaluator import static_integrals
from .regions import Box, Term

# For each function of `evaluator`: the source's azimuthal order, the circular component, the Bessel order.
_PARTS = (1, 1, 0), (1, 0, 2), (0, 0, 1), (1, 2, 1), (0, 2, 0)
_ORDERS = [order for _, _, order in _PARTS]
# What `sums` and `cartesian` multiply each by, in G_e and in G_m.
_FACTORS = np.array([[0.5, -0.5, 1j, 1j, 1], [-0.5j, -0.5j, -1, -1, 0]])
# The roundings in a term, and for each radian of its phase. They are those of `sums`.
_TERM_ROUNDINGS, _PHASE_ROUNDINGS = 5, 0.25
# Derived: at so many times the wavenumbers, a spectrum is its limit to rounding, even at the least contrast.
_STATIC = 1e17
# Nodes times pairs of heights. Fitted to a processor's cache.
_WAVES_AT_ONCE = 20_000
_KEPT_BESSEL = 3  # ranges of ρ; arbitrary
_PROBED_RISES = 3  # across a box; arbitrary


def size(functions: np.ndarray) -> np.ndarray:
    """Along the first axis: a bound on every entry of the dyadic, at any azimuth."""
    moduli = abs(functions)
    return np.asarray(np.maximum(moduli[0] + moduli[1], moduli[2:].max(axis=0)))


def chebyshev_points(count: int) -> np.ndarray:
    """From 0 to 1, ends included, so that no thin boundary layer goes unseen."""
    return np.sin(np.linspace(0, math.pi / 2, count)) ** 2


class Image(NamedTuple):
    """The limit of the functions at a source's image: a factor for each of the `static_integrals`."""

    degree: int
    factors: np.ndarray

    def on(self, box: Box, axes: list[np.ndarray]) -> np.ndarray:
        rho, x, y = np.ix_(*axes)
        _, x_rate, y_rate = box.term.rises[box.term.rises[:, 0].argmin()] @ box.to_heights
        integrals = np.array(static_integrals(self.degree, rho, x_rate * x + y_rate * y))
        return np.asarray(self.factors[:, None, None, None] * integrals[_ORDERS])


def image_of(term: Term, group: int) -> Image | None:
    """That in the interface at the term's origin, if a wave goes by that alone."""
    if not term.has_image:
        return None
    lam = np.array([1, 2 + 0j]) * _STATIC / term.static_length
    weights = _weights(term, term.pair.spectrum(lam), group)[NOMINAL, term.rises[:, 0].argmin()]
    low, high = size(weights)
    degrees = [degree for degree in range(3) if math.isclose(high, 2**degree * low, rel_tol=1e-6)]
    return Image(degrees[0], weights[:, 0] / lam[0] ** degrees[0]) if degrees and 0 < low < math.inf else None


def _weights(term: Term, spectrum: Spectrum, group: int) -> np.ndarray:
    """[run, route, function, node]: the integrands, less the Bessel functions and the travel."""
    pair = term.pair
    couplings, lam = dict(pair.coupling(spectrum)), spectrum.lam[NOMINAL, 0]
    amplitudes = DipoleEmitter().at(lam, spectrum.kept_u(pair.source)[NOMINAL, 0], spectrum.k[pair.source])
    sent, components = (amplitudes(0), amplitudes(1)), [component for _, component, _ in _PARTS]
    arrived = {way: pair.vectors(spectrum, way)[:, group, components] for way, _ in term.routes}
    left = {way: np.array([sent[m][way][..., 0] for m, _, _ in _PARTS]) for _, way in term.routes}
    waves = [(couplings[a, b][:, None] * arrived[a] * left[b]).sum(axis=2) for a, b in term.routes]
    return np.asarray(np.stack(waves, axis=1) * (_FACTORS[group, :, None] * lam / (2 * math.pi)))


class Sampler:
    """The spectrum along the path that suits one box, and so every box within it."""

    def __init__(self, integrals: SommerfeldIntegrals, box: Box, group: int) -> None:
        term, shortest = box.term, box.rises.min(axis=0)
        low, high = box.corners[:, shortest.argmin()], box.corners[:, shortest.argmax()]
        between = np.linspace(low, high, _PROBED_RISES)[1:-1].T
        probed = box.corners if (low == high).all() else np.hstack([box.corners, between])
        paths = term.legs @ box.to_heights @ probed

        def travels(spectrum: Spectrum) -> Travels:
            field, source = (spectrum.kept_u(layer) for layer in (term.pair.field, term.pair.source))
            pairs = zip(term.routes, paths[..., None], strict=True)
            return {route: np.exp(-field * last - source * first) for route, (last, first) in pairs}

        highest = max(box.rises.max(), box.distance)
        span = Span(box.bounds[0, 0], box.bounds[0, 1], max(shortest.min(), 0), highest, 0, 3, 2)
        self._rule = integrals.rule(term.pair, span, 1, travels)
        spectrum = term.pair.spectrum(self._rule.nodes)
        # [run, node, function, route]
        self._weights = (_weights(term, spectrum, group) * self._rule.weights).swapaxes(1, 3).copy()
        # [run, field or source, node]
        self._u = np.hstack([spectrum.kept_u(layer) for layer in (term.pair.field, term.pair.source)])
        self._bessel: BoundedCache[np.ndarray] = BoundedCache(_KEPT_BESSEL)

    def samples(self, box: Box, axes: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """[function, ρ, x, y] on a grid, over the box's carrier; and the rounding error at its corners."""
        key = axes[0][0], axes[0][-1], len(axes[0])
        rule, ends = self._rule, [axis[:: max(len(axis) - 1, 1)] for axis in axes]
        bessel = self._bessel.get(key, lambda: cylinder_functions(DOUBLE, rule.nodes, rule.legs, axes[0], 2))
        parts = blocks(len(rule.nodes), max(_WAVES_AT_ONCE // (len(axes[1]) * len(axes[2])), 1))
        values = sum(
            _sums(bessel[..., nodes], self._waves(box, NOMINAL, nodes, *axes[1:])) for nodes in parts
        )
        bessel = bessel[:, :: max(len(axes[0]) - 1, 1)]
        waves, perturbed = (self._waves(box, run, slice(None), *ends[1:]) for run in (NOMINAL, PERTURBED))
        change = size(_sums(bessel, perturbed - waves))
        phases = abs(rule.nodes) * axes[0][-1] + abs(self._u[NOMINAL]).max(axis=0) * box.rises.min()
        terms = l1_modulus(waves).max(axis=1).T * (_TERM_ROUNDINGS + _PHASE_ROUNDINGS * abs(phases))
        terms = terms * l1_modulus(bessel).max(axis=0)[:, None, None]
        # Errors that differ from node to node add as squares, which must not underflow.
        peaks = terms.max(axis=-1) + np.finfo(float).tiny
        spread = DOUBLE.unit * peaks * np.linalg.norm(terms / peaks[..., None], axis=-1)
        return np.asarray(values), SPECTRUM_SAFETY * (change + spread)

    def _waves(self, box: Box, run: int, nodes: slice, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
        """[node, function, y, x]. Each route starts from its shortest path, so that no factor overflows."""
        u, legs = self._u[run, :, nodes].T, box.term.legs @ box.to_heights
        starts, carrier = box.corners.T[box.rises.argmin(axis=1)], box.carrier
        # Each is [node, route].
        x_rate, y_rate = (u @ legs[..., axis].T - carrier[axis] for axis in (1, 2))
        nepers = u @ np.einsum("rlc,rc->lr", legs, starts) - starts @ carrier
        across = np.exp(x_rate[..., None] * (starts[:, 1:2] - xs))
        along = np.exp(y_rate[:, None] * (starts[:, 2] - ys[:, None]) - nepers[:, None])
        weighted = (self._weights[run, nodes, :, None] * along[:, None]).reshape(len(u), -1, len(legs))
        waves = weighted @ across if len(legs) > 1 else weighted * across
        return np.asarray(waves.reshape(len(u), -1, len(ys), len(xs)))


def _sums(bessel: np.ndarray, waves: np.ndarray) -> np.ndarray:
    """[function, ρ, x, y]."""
    columns = waves.reshape(*waves.shape[:2], -1)
    sums = np.array([bessel[order] @ columns[:, function] for function, order in enumerate(_ORDERS)])
    return sums.reshape(len(sums), -1, *waves.shape[2:]).swapaxes(2, 3)
