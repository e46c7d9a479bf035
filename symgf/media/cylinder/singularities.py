"""Where a cylinder's spectrum is free of poles, for every order, by the argument principle.

A mode of a passive cylinder with added loss is never real. So a loop that runs out below the real axis, and
comes back along it with loss added, counts the poles that a dip would pass on the wrong side. It stays far
from the guided poles, however many there are.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import zero_count
from ...numerics.precision import DOUBLE
from ...numerics.special import Orders
from ..core import Stack, blocks
from .spectrum import Spectrum, block_length, determinant, scaled_materials

MAX_SIZE = 20_000  # of the radius times the largest guided wavenumber
_OPAQUE = math.radians(42)  # a wavenumber with this phase lies outside the fork
_BACKWARD = math.radians(120)  # and past this, its negative comes near the path
_WIDEST = math.radians(26)
_BLOCK = 50_000


class Singularities(NamedTuple):
    reach: float  # no pole or branch point lies further out, within `angle` of the real axis
    angle: float
    depth: float  # a dip may be this deep
    nearest: float  # and none is this near the origin
    gain: float  # how far a branch point has sunk below the real axis


def singularities(stack: Stack) -> Singularities:
    return _found(
        float(stack.k0), *(tuple(part.tolist()) for part in (stack.radii, stack.eps, stack.mu)), stack.first
    )


def sector(stack: Stack) -> tuple[float, float]:
    """A first guess at the reach, and the angle."""
    k = stack.k(DOUBLE)[stack.first :]
    phases = np.angle(k)
    is_opaque = phases >= _OPAQUE
    reach = 1.05 * abs(k[~is_opaque]).max() if not is_opaque.all() else abs(k).min() / 2
    return float(reach), min(_WIDEST, phases[is_opaque].min(initial=math.pi) / 2)


def require_guided_size(size: float) -> None:
    if size > MAX_SIZE:
        raise ConvergenceError(
            f"the cylinder guides waves with h·radius up to {size:.3g}, past the limit of {MAX_SIZE}"
        )


def is_dielectric(stack: Stack) -> bool:
    """Whether all are so near to lossless and positive that no mode is slower than the slowest layer."""
    return bool((abs(np.angle([stack.eps, stack.mu]))[:, stack.first :] < 0.2).all())


def furthest_pole(stack: Stack) -> float:
    """Past this, every interface is flat to its waves and reflects them as it would a static field."""
    contrast = 1.0
    for chi in (stack.eps[stack.first :], stack.mu[stack.first :]):
        sums = abs(chi[1:] + chi[:-1])
        if (sums < 1e-6 * abs(chi[1:])).any():
            raise ConvergenceError(
                "two neighbouring layers have opposite eps or mu, so their surface waves are endlessly "
                "short; add a slight loss"
            )
        contrast = max(contrast, (abs(np.diff(chi)) / sums).max(initial=0))
    thinnest = np.diff(stack.radii, prepend=0).min()
    return float(8 * contrast * max(abs(stack.k(DOUBLE)[stack.first :]).max(), 1 / thinnest))


@lru_cache(maxsize=256)
def _found(k0: float, radii: Any, eps: Any, mu: Any, first: int) -> Singularities:
    stack = Stack(k0, np.array(radii), np.array(eps), np.array(mu), first)
    k = stack.k(DOUBLE)[first:]
    if (abs(np.angle(k)) > _BACKWARD).any():
        raise ConvergenceError(
            "a layer has a negative index, or is a metal with gain, so the side of its branch point is not "
            "settled; such a cylinder takes plane waves and gives far fields only"
        )
    (reach, angle), gain = sector(stack), max(0.0, -k.imag.min())
    with DOUBLE.active():
        reach = _reach(stack, reach, angle)
        logarithms = _logarithms(stack, reach)
        depth = _depth(logarithms, reach, gain)
        distances = min(depth, abs(k).min() / 2) * 3.0 ** -np.arange(16)
        values = logarithms(np.append(distances, 0) * (1 - 1j), 0)
        changes = abs(np.exp(values[:, :-1] - values[:, -1:]) - 1).max(axis=0)
    nearest = distances[min(np.flatnonzero(~(changes < 0.5)).max(initial=-1) + 1, len(distances) - 1)]
    return Singularities(reach, angle, depth, float(nearest), gain)


def _logarithms(stack: Stack, reach: float) -> Callable[[np.ndarray, Any], np.ndarray]:
    """Of each order's determinant, as a function of h and of the loss that is added."""
    size = reach * stack.radii[-1]
    require_guided_size(size)
    orders, materials = (
        Orders(math.ceil(size + 3 * size ** (1 / 3)) + 4),
        scaled_materials(DOUBLE, stack)[..., None],
    )
    step = block_length(stack, _BLOCK // len(orders))

    def logarithms(h: np.ndarray, loss: Any) -> np.ndarray:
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
    end, slant = furthest_pole(stack), complex(1, math.tan(1.3 * angle))
    while reach < end:
        logarithms = _logarithms(stack, reach)
        corners = [reach * slant.conjugate(), end * slant.conjugate(), end * slant, reach * slant]
        if zero_count(lambda h, logarithms=logarithms: logarithms(h, 0), corners) == 0:  # type: ignore[misc]
            break
        reach *= 1.6
    return reach


def _depth(logarithms: Callable[[np.ndarray, Any], np.ndarray], reach: float, gain: float) -> float:
    def on_loop(points: np.ndarray) -> np.ndarray:
        """Above the real axis, the height stands for the loss."""
        h = points - reach
        return logarithms(h.real + 1j * np.minimum(h.imag, 0), np.maximum(h.imag, 0) / reach)

    depth = reach / 2
    while depth > max(4 * gain, 1e-4 * reach):
        # The loop is moved to the right, since it may not pass through the origin.
        corners = np.array(
            [0, complex(depth / 2, -depth), complex(reach, -depth), reach + 0.5j * reach, 0.5j * reach]
        )
        if zero_count(on_loop, list(corners + reach)) == 0:
            return depth / 2
        depth /= 3
    raise ConvergenceError(
        "the cylinder has too much gain, or guides a backward wave with little or no loss, so the side on "
        "which to pass its poles is not settled; add some loss"
    )
