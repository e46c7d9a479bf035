"""The guided modes of one azimuthal order, counted by the argument principle and found by Newton's method.

The variable is z = ln(γb), with γ² = h² − k² outside the outer radius b. In it a mode is as easy to find near
its cut-off as anywhere else. Boxes are halved until Newton's method finds as many zeros as they hold, after
Delves and Lyness (1967).
"""

import math
from typing import NamedTuple

import numpy as np

from ..._errors import ConvergenceError
from ...kernels import cylinder as kernels
from ...numerics.integrate import zero_count
from ...numerics.layers import determinant, matrix_product
from ...numerics.precision import DOUBLE
from ...numerics.special import Orders
from ..core import RequestedAccuracy, Stack, blocks, merged_stack
from .singularities import furthest_pole, is_dielectric, require_guided_size
from .spectrum import Spectrum, block_length, scaled_materials

MAX_ORDER = 100_000
# How far the search reaches to the left in z. Derived: there γ² is lost in rounding.
_DEPTH = 25
# The largest |Im z|. Derived: it stops short of π/4, where a good conductor has modes of its own.
_LOSSY = 0.78

# The rest are arbitrary. The tests of `surface_waves` in tests/media would catch a harmful change.
_LOSSLESS = 0.02  # the same, about modes that are real
_REAL = 1e-7  # the largest |Im z| of a mode that counts as real
_MARGIN = 1.2  # past the largest γ of a dielectric's modes
_LEAST_CONTRAST = 1e-6  # of k², so that the box has a size
# Left of the box: the step to a second sample, the least change that shows a slope, and the least z.
_EXTRAPOLATION, _LEAST_CHANGE, _LEFTMOST = 100, 1e-12, -300
_OFFSET = 0.3  # of a box from the origin, in its own size
_SPLITS = 0.53, 0.41, 0.67  # where a box is cut; the next is tried if a cut meets a mode
_NARROWEST = 1e-11  # a box whose modes count as one multiple mode
# Newton's method starts from so many points for each mode and so many more, over this share of the box's
# width, and at least this share of its height from its edges.
_STARTS_PER_MODE, _SPARE_STARTS, _START_RANGE, _START_INSET = 12, 8, (0.02, 0.99), 0.05
_NEWTON_STEPS = 30
_DIFFERENCE, _LEAST_STEP = 1e-6, 1e-13  # for its derivative, as a share of the width; and in z
# A root's last step is under this share of the width, and moves h by under this share of the tolerance.
_CONVERGED, _TOLERANCE_SHARE = 1e-4, 0.05
# Two roots differ by this share of the width, and by so many of their last steps.
_DISTINCT, _DISTINCT_STEPS = 1e-7, 1e3
# The circle in a layer's ε: its points, its largest relative radius, its largest change of (k·thickness)²,
# and the share of its radius within which it is used.
_CIRCLE = np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)
_CIRCLE_RADIUS, _CIRCLE_PHASE, _CIRCLE_CORE = 0.04, 4, 1 / 30
_BLOCK = 200_000  # orders times samples at once


class _Rectangle(NamedTuple):
    """A rectangle in the plane of z, by two corners."""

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

    def halves(self, share: float) -> tuple["_Rectangle", "_Rectangle"]:
        cut = self.sides.real if self.sides.real > self.sides.imag else 1j * self.sides.imag
        return _Rectangle(self.low, self.high - (1 - share) * cut), _Rectangle(
            self.low + share * cut, self.high
        )


def guided_wavenumbers(accuracy: RequestedAccuracy, stack: Stack, order: int) -> np.ndarray:
    """The axial wavenumbers h of the modes of one order, the slowest mode first."""
    is_lossless = not (stack.eps.imag.any() or stack.mu.imag.any())
    if not stack.reflects[stack.first :].any():
        return np.zeros(0, float if is_lossless else complex)
    with DOUBLE.active():
        search = _ModeSearch(merged_stack(stack), order, accuracy.rtol)
        z = search.roots(_LOSSLESS if is_lossless else _LOSSY)
        h = search.wavenumbers(z)
    if is_lossless:
        # A mode that is too near its cut-off for a double takes the first double past it.
        h = h[(abs(z.imag) < _REAL) & ((h * h).real > 0)].real
        return -np.sort(-np.maximum(h, np.nextafter(abs(stack.k(DOUBLE)[-1].real), math.inf)))
    h = -np.sort(-h[(h * h).real > 0])
    return h.conj() if accuracy.convention == "engineering" else h


class _ModeSearch:
    def __init__(self, stack: Stack, order: int, rtol: float) -> None:
        self._stack, self._order, self._rtol = stack, order, rtol
        self._materials = scaled_materials(DOUBLE, stack)
        self.squares = self._materials.prod(axis=0)

    def wavenumbers(self, z: np.ndarray) -> np.ndarray:
        return np.asarray(np.sqrt(self.squares[-1] + (np.exp(z) / self._stack.radii[-1]) ** 2))

    def roots(self, height: float) -> np.ndarray:
        stack = self._stack
        widest = math.sqrt(
            abs(self.squares[stack.first :] - self.squares[-1]).max()
            + _LEAST_CONTRAST * abs(self.squares[-1])
        )
        if is_dielectric(stack):
            # About as many modes as this, for a rod. A thin coat on a large core has few.
            require_guided_size(widest * (stack.radii[-1] - stack.first * stack.radii[0]))
        right = math.log(
            (_MARGIN * widest if is_dielectric(stack) else furthest_pole(stack)) * stack.radii[-1]
        )
        left = min(0, math.log(widest * stack.radii[-1])) - _DEPTH
        box = _Rectangle(complex(left, -height), complex(right, height))
        roots = self._roots_within(box, self._count(box))
        return np.array([*roots, *self._root_at_cut_off(left, height)], complex)

    def _root_at_cut_off(self, left: float, height: float) -> list[complex]:
        """Further left, the determinant of the order 1 is linear in z, and the others have no zero."""
        if self._order != 1:
            return []
        near, far = self._log_characteristic(np.array([left, left - _EXTRAPOLATION + 0j]))
        if abs(change := np.expm1(far - near)) < _LEAST_CHANGE:
            raise ConvergenceError(
                "the cylinder is too thin, or too near a cut-off, for doubles to tell whether the order 1 "
                "has a mode whose h differs from k by less than rounding"
            )
        z = left + _EXTRAPOLATION / change
        z = z.real if height == _LOSSLESS else z
        return [complex(max(z.real, _LEFTMOST), z.imag)] if z.real < left and abs(z.imag) < height else []

    def _count(self, box: _Rectangle) -> int | None:
        # Moved and scaled, since the count takes its first steps from the distance to the origin.
        scale = abs(box.sides)
        corners = np.array([0, box.sides.real, box.sides, 1j * box.sides.imag]) / scale + _OFFSET
        return zero_count(
            lambda w: self._log_characteristic(box.low + (w - _OFFSET) * scale)[None], list(corners)
        )

    def _roots_within(self, box: _Rectangle, count: int | None) -> list[complex]:
        if count is None or count < 0:
            raise ConvergenceError(
                f"the modes of the order {self._order} could not be counted; one is at its cut-off"
            )
        if count == 0:
            return []
        if len(roots := self._newton_roots(box, count)) == count:
            return roots
        if abs(box.sides) < _NARROWEST:
            return [box.low + box.sides / 2] * count
        for share in _SPLITS:
            halves = box.halves(share)
            counts = [self._count(half) for half in halves]
            if None not in counts and sum(count or 0 for count in counts) == count:
                return [
                    root for pair in zip(halves, counts, strict=True) for root in self._roots_within(*pair)
                ]
        raise ConvergenceError(f"{count} modes of the order {self._order} could not be told apart in doubles")

    def _newton_roots(self, box: _Rectangle, count: int) -> list[complex]:
        """The distinct roots that Newton's method finds in the box. Modes crowd towards the right."""
        width, inset = box.sides.real, _START_INSET * box.sides.imag
        height = min(max(0, box.low.imag + inset), box.high.imag - inset)
        starts = np.linspace(*_START_RANGE, _STARTS_PER_MODE * count + _SPARE_STARTS)
        z, difference = (
            box.high.real - width * starts**3 + 1j * height,
            _DIFFERENCE * min(width, 1) + _LEAST_STEP,
        )
        steps, live = np.full(len(z), np.inf + 0j), np.arange(len(z))
        for _ in range(_NEWTON_STEPS):
            own, moved = self._log_characteristic(np.append(z[live], z[live] + difference)).reshape(2, -1)
            steps[live] = np.where(own.real == -np.inf, 0, -difference / np.expm1(moved - own))
            z[live] += steps[live]
            if not (live := live[box.holds(z[live]) & (abs(steps[live]) > _LEAST_STEP)]).size:
                break
        h = self.wavenumbers(z)
        is_root = (
            box.holds(z)
            & (abs(steps) < _CONVERGED * width)
            & (abs(self.wavenumbers(z + steps) - h) < _TOLERANCE_SHARE * self._rtol * abs(h))
        )
        roots: list[complex] = []
        for index in sorted(np.flatnonzero(is_root), key=lambda index: abs(steps[index])):
            if all(
                abs(z[index] - root) > _DISTINCT * min(width, 1) + _DISTINCT_STEPS * abs(steps[index])
                for root in roots
            ):
                roots.append(z[index])
        return roots

    def _log_characteristic(self, z: np.ndarray) -> np.ndarray:
        """The logarithm of a determinant that is analytic in z, and zero only at a mode."""
        stack, radius = self._stack, self._stack.radii[-1]
        gamma, gaps = np.exp(z) / radius, (self.squares - self.squares[-1])[:, None]
        depths = np.append(np.diff(stack.radii, prepend=0) * (np.arange(len(stack.radii)) >= stack.first), 0)
        values = self._log_determinant(gamma, 0)
        # Near an inner layer's k the formulas cancel, but they are the mean over a circle in its ε.
        circles = (
            np.minimum(_CIRCLE_RADIUS, _CIRCLE_PHASE / abs(self.squares * depths**2))[:, None]
            * (depths > 0)[:, None]
        )
        shifts = circles * (abs(gamma**2 - gaps) < circles * abs(self.squares[:, None]) * _CIRCLE_CORE)
        if (near := np.flatnonzero(shifts.any(axis=0))).size:
            moved = (shifts[:, near, None] * _CIRCLE).reshape(len(shifts), -1)
            around = self._log_determinant(np.repeat(gamma[near], len(_CIRCLE)), moved).reshape(len(near), -1)
            values[near] = around[:, 0] + np.log(np.exp(around - around[:, :1]).mean(axis=1))
        # The growth across each layer is taken out, so that the phase turns slowly.
        is_evanescent = (gaps.real <= 0) & (gaps.imag >= 0)
        rates = np.where(is_evanescent, np.sqrt(gamma**2 - gaps), gamma * (not is_dielectric(stack)))
        return np.asarray(values - 2 * depths @ rates + 2 * z * (self._order == 0))

    def _log_determinant(self, gamma: np.ndarray, shifts: np.ndarray | int) -> np.ndarray:
        """With each layer's ε moved by the fractions `shifts`."""
        materials = self._materials[..., None] * np.ones(len(gamma))
        materials[0] *= 1 + shifts
        pieces = blocks(len(gamma), block_length(self._stack, _BLOCK // (self._order + 1)))
        return np.concatenate(
            [self._log_determinant_block(gamma[block], materials[..., block]) for block in pieces]
        )

    def _log_determinant_block(self, gamma: np.ndarray, materials: np.ndarray) -> np.ndarray:
        n, h = self._order, np.sqrt(self.squares[-1] + gamma**2)
        spectrum = Spectrum(DOUBLE, self._stack, materials, Orders(n + 1), h, outermost=gamma)
        last, gamma_2 = spectrum.last, spectrum.gamma_2
        values, slopes = (part[:, :, n] for part in spectrum.regular_waves())
        fluxes = kernels.axial_flux(
            slopes, values[::-1], n, h, gamma_2[last - 1], materials[:, last - 1, None]
        )
        excess = spectrum.bessel_at(last, last - 1).falls[n] / gamma_2[-1]
        k0_eps, k0_mu = materials[:, -1]
        e, across, u, product = kernels.open_admittance(n, h, gamma_2[-1], k0_eps, k0_mu, excess)
        outside = matrix_product(np.array([[e, across], [across, u]]), values)
        mixed = determinant(np.array([fluxes[0], outside[1]])) + determinant(
            np.array([outside[0], fluxes[1]])
        )
        total = gamma_2[-1] * determinant(fluxes) + product * determinant(values) - mixed
        return np.asarray(np.log(total) + self._log_normalisation(spectrum))

    def _log_normalisation(self, spectrum: Spectrum) -> np.ndarray:
        """ln det of the regular waves' amplitudes at the last interface, starting as entire functions."""
        first, n = self._stack.first, self._order
        if first:
            total = np.log(spectrum.gamma_2[1] * spectrum.bessel_at(1, 0).log_slope[n])
        else:
            total = -2 * (spectrum.bessel_at(0, 0).logarithm() + max(n - 1, 0) * np.log(spectrum.gamma[0]))
        for layer in range(1, spectrum.last):
            total -= 2 * (
                spectrum.bessel_at(layer, layer).logarithm()
                - spectrum.bessel_at(layer, layer - 1).logarithm()
            )
            if layer > first:
                total -= np.log(determinant(spectrum.inner_faces[layer].transmission[:, :, n]))
        return np.asarray(total)
