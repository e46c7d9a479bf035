"""The guided modes of one azimuthal order, counted by the argument principle and found by Newton's method.

The variable is z = ln(γb), with γ² = h² − k² outside the outer radius b. In it a mode is as easy to find near
its cut-off as anywhere else.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...kernels import cylinder as kernels
from ...numerics.integrate import zero_count
from ...numerics.precision import DOUBLE
from ...numerics.special import Orders
from ..core import Accuracy, Stack, blocks, merged
from .singularities import furthest_pole, is_dielectric, require_guided_size
from .spectrum import Spectrum, block_length, determinant, scaled_materials, times

MAX_ORDER = 100_000
_DEPTH = 25  # below this in z, γ² is lost in rounding
# The largest |Im z|. It stops short of π/4, where a good conductor has modes of its own.
_LOSSY, _LOSSLESS = 0.78, 0.02
_CIRCLE = np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)
_BLOCK = 200_000
_NEWTON_STEPS = 30
_NARROWEST = 1e-11


class _Box(NamedTuple):
    low: complex
    high: complex

    @property
    def sides(self) -> complex:
        return self.high - self.low

    def holds(self, z: np.ndarray) -> np.ndarray:
        return np.asarray(
            (self.low.real < z.real)
            & (z.real < self.high.real)
            & (self.low.imag < z.imag)
            & (z.imag < self.high.imag)
        )

    def halves(self, share: float) -> tuple["_Box", "_Box"]:
        cut = self.sides.real if self.sides.real > self.sides.imag else 1j * self.sides.imag
        return _Box(self.low, self.high - (1 - share) * cut), _Box(self.low + share * cut, self.high)


def guided_wavenumbers(accuracy: Accuracy, stack: Stack, order: int) -> np.ndarray:
    is_lossless = not (stack.eps.imag.any() or stack.mu.imag.any())
    if not stack.reflects[stack.first :].any():
        return np.zeros(0, float if is_lossless else complex)
    with DOUBLE.active():
        guide = _Guide(merged(stack), order, accuracy.rtol)
        z = guide.roots(_LOSSLESS if is_lossless else _LOSSY)
        h = guide.wavenumbers(z)
    if is_lossless:
        # A mode that is too near its cut-off for a double takes the first double past it.
        h = h[(abs(z.imag) < 1e-7) & ((h * h).real > 0)].real
        return -np.sort(-np.maximum(h, np.nextafter(abs(stack.k(DOUBLE)[-1].real), math.inf)))
    h = -np.sort(-h[(h * h).real > 0])
    return h.conj() if accuracy.convention == "engineering" else h


class _Guide:
    def __init__(self, stack: Stack, order: int, rtol: float) -> None:
        self._stack, self._order, self._rtol = stack, order, rtol
        self._materials = scaled_materials(DOUBLE, stack)
        self.squares = self._materials.prod(axis=0)

    def wavenumbers(self, z: np.ndarray) -> np.ndarray:
        return np.asarray(np.sqrt(self.squares[-1] + (np.exp(z) / self._stack.radii[-1]) ** 2))

    def roots(self, height: float) -> np.ndarray:
        stack = self._stack
        widest = math.sqrt(
            abs(self.squares[stack.first :] - self.squares[-1]).max() + 1e-6 * abs(self.squares[-1])
        )
        if is_dielectric(stack):
            # About as many modes as this, for a rod. A thin coat on a large core has few.
            require_guided_size(widest * (stack.radii[-1] - stack.first * stack.radii[0]))
        right = math.log((1.2 * widest if is_dielectric(stack) else furthest_pole(stack)) * stack.radii[-1])
        left = min(0, math.log(widest * stack.radii[-1])) - _DEPTH
        box = _Box(complex(left, -height), complex(right, height))
        roots = self._within(box, self._count(box))
        return np.array([*roots, *self._unresolved(left, height)], complex)

    def _unresolved(self, left: float, height: float) -> list[complex]:
        """Further left, the determinant of the order 1 is linear in z, and the others have no zero."""
        if self._order != 1:
            return []
        near, far = self._logarithm(np.array([left, left - 100 + 0j]))
        if abs(change := np.expm1(far - near)) < 1e-12:
            raise ConvergenceError(
                "the cylinder is too thin, or too near a cut-off, for doubles to tell whether the order 1 "
                "has a mode whose h differs from k by less than rounding"
            )
        z = left + 100 / change
        z = z.real if height == _LOSSLESS else z
        return [complex(max(z.real, -300), z.imag)] if z.real < left and abs(z.imag) < height else []

    def _count(self, box: _Box) -> int | None:
        # Moved and scaled, since the count takes its first steps from the distance to the origin.
        scale = abs(box.sides)
        corners = np.array([0, box.sides.real, box.sides, 1j * box.sides.imag]) / scale + 0.3
        return zero_count(lambda w: self._logarithm(box.low + (w - 0.3) * scale)[None], list(corners))

    def _within(self, box: _Box, count: int | None) -> list[complex]:
        if count is None or count < 0:
            raise ConvergenceError(
                f"the modes of the order {self._order} could not be counted; one is at its cut-off"
            )
        if count == 0:
            return []
        if len(roots := self._polished(box, count)) == count:
            return roots
        if abs(box.sides) < _NARROWEST:
            return [box.low + box.sides / 2] * count
        for share in (0.53, 0.41, 0.67):
            halves = box.halves(share)
            counts = [self._count(half) for half in halves]
            if None not in counts and sum(count or 0 for count in counts) == count:
                return [root for pair in zip(halves, counts, strict=True) for root in self._within(*pair)]
        raise ConvergenceError(f"{count} modes of the order {self._order} could not be told apart in doubles")

    def _polished(self, box: _Box, count: int) -> list[complex]:
        """The distinct roots that Newton's method finds in the box. Modes crowd towards the right."""
        width, height = (
            box.sides.real,
            min(max(0, box.low.imag + box.sides.imag / 20), box.high.imag - box.sides.imag / 20),
        )
        z = box.high.real - width * np.linspace(0.02, 0.99, 12 * count + 8) ** 3 + 1j * height
        nudge, steps, live = 1e-6 * min(width, 1) + 1e-13, np.full(len(z), np.inf + 0j), np.arange(len(z))
        for _ in range(_NEWTON_STEPS):
            own, moved = self._logarithm(np.append(z[live], z[live] + nudge)).reshape(2, -1)
            steps[live] = np.where(own.real == -np.inf, 0, -nudge / np.expm1(moved - own))
            z[live] += steps[live]
            if not (live := live[box.holds(z[live]) & (abs(steps[live]) > 1e-13)]).size:
                break
        h = self.wavenumbers(z)
        is_root = (
            box.holds(z)
            & (abs(steps) < 1e-4 * width)
            & (abs(self.wavenumbers(z + steps) - h) < self._rtol / 20 * abs(h))
        )
        roots: list[complex] = []
        for index in sorted(np.flatnonzero(is_root), key=lambda index: abs(steps[index])):
            if all(abs(z[index] - root) > 1e-7 * min(width, 1) + 1e3 * abs(steps[index]) for root in roots):
                roots.append(z[index])
        return roots

    def _logarithm(self, z: np.ndarray) -> np.ndarray:
        """Of a determinant that is analytic in z, and zero only at a mode."""
        stack, radius = self._stack, self._stack.radii[-1]
        gamma, gaps = np.exp(z) / radius, (self.squares - self.squares[-1])[:, None]
        depths = np.append(np.diff(stack.radii, prepend=0) * (np.arange(len(stack.radii)) >= stack.first), 0)
        values = self._determinant(gamma, 0)
        # Near an inner layer's k the formulas cancel, but they are the mean over a circle in its ε.
        circles = np.minimum(0.04, 4 / abs(self.squares * depths**2))[:, None] * (depths > 0)[:, None]
        shifts = circles * (abs(gamma**2 - gaps) < circles * abs(self.squares[:, None]) / 30)
        if (near := np.flatnonzero(shifts.any(axis=0))).size:
            moved = (shifts[:, near, None] * _CIRCLE).reshape(len(shifts), -1)
            around = self._determinant(np.repeat(gamma[near], len(_CIRCLE)), moved).reshape(len(near), -1)
            values[near] = around[:, 0] + np.log(np.exp(around - around[:, :1]).mean(axis=1))
        # The growth across each layer is taken out, so that the phase turns slowly.
        is_evanescent = (gaps.real <= 0) & (gaps.imag >= 0)
        rates = np.where(is_evanescent, np.sqrt(gamma**2 - gaps), gamma * (not is_dielectric(stack)))
        return np.asarray(values - 2 * depths @ rates + 2 * z * (self._order == 0))

    def _determinant(self, gamma: np.ndarray, shifts: Any) -> np.ndarray:
        """Its logarithm, with each layer's ε moved by the fractions `shifts`."""
        materials = self._materials[..., None] * np.ones(len(gamma))
        materials[0] *= 1 + shifts
        pieces = blocks(len(gamma), block_length(self._stack, _BLOCK // (self._order + 1)))
        return np.concatenate([self._block(gamma[block], materials[..., block]) for block in pieces])

    def _block(self, gamma: np.ndarray, materials: np.ndarray) -> np.ndarray:
        n, h = self._order, np.sqrt(self.squares[-1] + gamma**2)
        spectrum = Spectrum(DOUBLE, self._stack, materials, Orders(n + 1), h, outermost=gamma)
        last, gamma_2 = spectrum.last, spectrum.gamma_2
        values, slopes = (part[:, :, n] for part in spectrum.regular_waves(last - 1))
        fluxes = kernels.axial_flux(
            slopes, values[::-1], n, h, gamma_2[last - 1], materials[:, last - 1, None]
        )
        excess = spectrum.face(last, last - 1).falls[n] / gamma_2[-1]
        k0_eps, k0_mu = materials[:, -1]
        e, across, u, product = kernels.open_admittance(n, h, gamma_2[-1], k0_eps, k0_mu, excess)
        outside = times(np.array([[e, across], [across, u]]), values)
        mixed = determinant(np.array([fluxes[0], outside[1]])) + determinant(
            np.array([outside[0], fluxes[1]])
        )
        total = gamma_2[-1] * determinant(fluxes) + product * determinant(values) - mixed
        return np.asarray(np.log(total) + self._amplitude(spectrum))

    def _amplitude(self, spectrum: Spectrum) -> Any:
        """ln det of the regular waves' amplitudes at the last interface, starting as entire functions."""
        first, n = self._stack.first, self._order
        if first:
            total = np.log(spectrum.gamma_2[1] * spectrum.face(1, 0).log_slope[n])
        else:
            total = -2 * (spectrum.face(0, 0).logarithm() + max(n - 1, 0) * np.log(spectrum.gamma[0]))
        for layer in range(1, spectrum.last):
            total -= 2 * (
                spectrum.face(layer, layer).logarithm() - spectrum.face(layer, layer - 1).logarithm()
            )
            if layer > first:
                total -= np.log(determinant(spectrum.inner_faces[layer].transmission[:, :, n]))
        return total
