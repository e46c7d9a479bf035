"""Where a cylinder's spectrum is free of poles, for every order, by the argument principle.

A mode of a passive cylinder with added loss is never real. So a loop that runs out below the real axis, and
comes back along it with loss added, counts the poles that a dip would pass on the wrong side. It stays far
from the guided poles, however many there are.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import bessel_cutoff, first_zero_free, zero_count
from ...numerics.layers import determinant
from ...numerics.precision import DOUBLE
from ...numerics.special import Orders
from ..core import Stack, blocks
from .spectrum import Spectrum, block_length, scaled_materials

# All arbitrary, and checked by the hard cylinders of test_cylinder.py and by `campaigns.solvers cylinder`.
_MAX_SIZE = 20_000  # of the radius times the largest guided wavenumber
_BLOCK = 50_000  # orders times wavenumbers at once
_OPAQUE = math.radians(42)  # a wavenumber with this phase lies outside the fork
_BACKWARD = math.radians(120)  # and past this, its negative comes near the path
_WIDEST = math.radians(26)  # of the fork
_DIELECTRIC = 0.2  # the greatest phase of a dielectric's eps and mu
_OPPOSITE = 1e-6  # the relative sum of two neighbours' eps or mu, below which they cancel
# Margins on the largest wavenumber, on the fork's angle, and on the scale at which fields turn static.
_REACH_MARGIN, _ANGLE_MARGIN, _STATIC_MARGIN = 1.05, 1.3, 8
# Orders are searched until the Bessel functions have fallen by so many nepers, and so many more.
_SEARCH_NEPERS, _SPARE_ORDERS = 4.9, 4
_OUTWARDS, _SHALLOWER = 1.6, 1 / 3  # the ratios of the searches
# The least depth: over that of the gain, and over the reach.
_BELOW_GAIN, _SHALLOWEST = 4, 1e-4
_TRIAL_LOSS = 0.5  # the greatest loss tangent that is added
# At these shares of the depth, a determinant is compared with that at the origin. It may change by so much.
_TOWARDS_ORIGIN, _SMALL_CHANGE = 3.0 ** -np.arange(16), 0.5

# From h and the loss that is added, to the logarithms [order, h] of the determinants whose zeros are poles.
_Logarithms = Callable[[np.ndarray, float | np.ndarray], np.ndarray]


class SingularityBounds(NamedTuple):
    """In the plane of the axial wavenumber h."""

    reach: float  # no pole or branch point lies further out, within `angle` of the real axis
    angle: float
    depth: float  # a dip may be this deep
    nearest: float  # and none is this near the origin
    gain_depth: float  # how far a branch point has sunk below the real axis


def singularity_bounds(stack: Stack) -> SingularityBounds:
    radii, eps, mu = (tuple(part.tolist()) for part in (stack.radii, stack.eps, stack.mu))
    return _cached_bounds(float(stack.k0), radii, eps, mu, stack.first)


def _branch_point_bounds(stack: Stack) -> tuple[float, float]:
    """A first guess at the reach, and the angle."""
    k = stack.k(DOUBLE)[stack.first :]
    phases = np.angle(k)
    is_opaque = phases >= _OPAQUE
    reach = _REACH_MARGIN * abs(k[~is_opaque]).max() if not is_opaque.all() else abs(k).min() / 2
    return float(reach), min(_WIDEST, phases[is_opaque].min(initial=math.pi) / 2)


def require_guided_size(size: float) -> None:
    if size > _MAX_SIZE:
        raise ConvergenceError(
            f"the cylinder guides waves with h·radius up to {size:.3g}, past the limit of {_MAX_SIZE}"
        )


def is_dielectric(stack: Stack) -> bool:
    """Whether all are so near to lossless and positive that no mode is slower than the slowest layer."""
    return bool((abs(np.angle([stack.eps, stack.mu]))[:, stack.first :] < _DIELECTRIC).all())


def furthest_pole(stack: Stack) -> float:
    """Past this, every interface is flat to its waves and reflects them as it would a static field."""
    contrast = 1.0
    for chi in (stack.eps[stack.first :], stack.mu[stack.first :]):
        sums = abs(chi[1:] + chi[:-1])
        if (sums < _OPPOSITE * abs(chi[1:])).any():
            raise ConvergenceError(
                "two neighbouring layers have opposite eps or mu, so their surface waves are endlessly "
                "short; add a slight loss"
            )
        contrast = max(contrast, (abs(np.diff(chi)) / sums).max(initial=0))
    thinnest = np.diff(stack.radii, prepend=0).min()
    return float(_STATIC_MARGIN * contrast * max(abs(stack.k(DOUBLE)[stack.first :]).max(), 1 / thinnest))


@lru_cache(maxsize=256)
def _cached_bounds(
    k0: float, radii: tuple[float, ...], eps: tuple[complex, ...], mu: tuple[complex, ...], first: int
) -> SingularityBounds:
    stack = Stack(k0, np.array(radii), np.array(eps), np.array(mu), first)
    k = stack.k(DOUBLE)[first:]
    if (abs(np.angle(k)) > _BACKWARD).any():
        raise ConvergenceError(
            "a layer has a negative index, or is a metal with gain, so the side of its branch point is not "
            "settled; such a cylinder takes plane waves and gives far fields only"
        )
    (reach, angle), gain = _branch_point_bounds(stack), max(0.0, -k.imag.min())
    with DOUBLE.active():
        reach = _reach(stack, reach, angle)
        logarithms = _logarithms(stack, reach)
        depth = _depth(logarithms, reach, gain)
        distances = min(depth, abs(k).min() / 2) * _TOWARDS_ORIGIN
        values = logarithms(np.append(distances, 0) * (1 - 1j), 0)
        changes = abs(np.exp(values[:, :-1] - values[:, -1:]) - 1).max(axis=0)
    nearest = distances[
        min(np.flatnonzero(~(changes < _SMALL_CHANGE)).max(initial=-1) + 1, len(distances) - 1)
    ]
    return SingularityBounds(reach, angle, depth, float(nearest), gain)


def _logarithms(stack: Stack, reach: float) -> _Logarithms:
    """For every order that can be guided with h up to `reach`."""
    size = reach * stack.radii[-1]
    require_guided_size(size)
    orders = Orders(math.ceil(bessel_cutoff(size, _SEARCH_NEPERS)) + _SPARE_ORDERS)
    materials = scaled_materials(DOUBLE, stack)[..., None]
    step = block_length(stack, _BLOCK // len(orders))

    def logarithms(h: np.ndarray, loss: float | np.ndarray) -> np.ndarray:
        values, loss = np.zeros((len(orders), len(h)), complex), loss + 0 * h.real
        for block in blocks(len(h), step):
            spectrum = Spectrum(
                DOUBLE, stack, materials + 1j * abs(materials) * loss[block], orders, h[block]
            )
            for layer in range(stack.first + 1, spectrum.last + 1):
                values[:, block] += np.log(determinant(spectrum.inner_faces[layer].transmission))
        return -values

    return logarithms


def _reach(stack: Stack, reach: float, angle: float) -> float:
    """Metals and thin insulation guide waves that are slower than any layer's own."""
    if len(stack.radii) == stack.first or is_dielectric(stack):
        return reach
    end, slant = furthest_pole(stack), complex(1, math.tan(_ANGLE_MARGIN * angle))

    def poles_past(reach: float) -> int | None:
        logarithms = _logarithms(stack, reach)
        corners = [reach * slant.conjugate(), end * slant.conjugate(), end * slant, reach * slant]
        return zero_count(lambda h: logarithms(h, 0), corners)

    return first_zero_free(poles_past, reach, _OUTWARDS, end)


def _depth(logarithms: _Logarithms, reach: float, gain: float) -> float:
    def on_loop(points: np.ndarray) -> np.ndarray:
        """Above the real axis, the height stands for the loss."""
        h = points - reach
        return logarithms(h.real + 1j * np.minimum(h.imag, 0), np.maximum(h.imag, 0) / reach)

    def poles_above(depth: float) -> int | None:
        top = 1j * _TRIAL_LOSS * reach
        corners = 0, complex(depth / 2, -depth), complex(reach, -depth), reach + top, top
        # The loop is moved to the right, since it may not pass through the origin.
        return zero_count(on_loop, [corner + reach for corner in corners])

    least = max(_BELOW_GAIN * gain, _SHALLOWEST * reach)
    if (depth := first_zero_free(poles_above, reach / 2, _SHALLOWER, least)) > least:
        return depth / 2
    raise ConvergenceError(
        "the cylinder has too much gain, or guides a backward wave with little or no loss, so the side on "
        "which to pass its poles is not settled; add some loss"
    )
