"""Coaxial layers at some orders and axial wavenumbers. Matrices are [e or u, column, order, wavenumber]."""

import numpy as np

from ..._caching import cached_property
from ...kernels import cylinder as kernels
from ...numerics.layers import (
    INWARD,
    OUTWARD,
    CoaxialMultilayer,
    Coupling,
    Face,
    Operations,
    Waves,
    coupling,
    generalized_reflections,
    matrix_product,
    round_trip_reflection,
    scattered_waves,
    transport,
)
from ...numerics.precision import Arithmetic, Array, Real, inverse, midpoint, sqrt
from ...numerics.rounding import perturbed
from ...numerics.special import ModifiedBessel, Orders
from ..core import Stack

# How far the perturbed run moves the frequency. Arbitrary.
_FREQUENCY_STEPS = 2
# So many layers' tables take about as much memory as the rest of a spectrum. Arbitrary.
_FEW_LAYERS = 16


class Spectrum(CoaxialMultilayer):
    """The layers' response at the orders `orders` and the axial wavenumbers `h`.

    `k0_chi` is [k0·ε or k0·μ, layer], and the dual problem exchanges the two. `outermost` is γ of the
    exterior, where it is known better than from h.
    """

    kernels, operations = kernels, Operations(inverse, midpoint).on_matrices(axes=2)

    def __init__(
        self,
        arithmetic: Arithmetic,
        stack: Stack,
        k0_chi: Array,
        orders: Orders,
        h: Array,
        is_dual: bool = False,
        outermost: Array | None = None,
    ) -> None:
        self.arithmetic, self.stack, self.h, self.n = arithmetic, stack, h, orders.column(arithmetic)
        self.k0_chi = (k0_chi[::-1] if is_dual else k0_chi).reshape(2, len(stack.eps), -1)
        self._orders, self.is_dual, self._radii = orders, is_dual, arithmetic.real(stack.radii)
        self.k_2, self.first, self.last = self.k0_chi[0] * self.k0_chi[1], stack.first, len(stack.radii)
        self.gamma_2 = midpoint(h * h - self.k_2)
        self.gamma = sqrt(self.gamma_2)
        # With gain, the root is continued from that with loss.
        doubles = self.gamma.astype(complex)
        self.gamma *= np.where((doubles.imag > doubles.real) & (h.astype(complex).imag <= 0), -1, 1)
        if outermost is not None:
            self.gamma[-1], self.gamma_2[-1] = outermost, outermost * outermost
        self._at_faces: dict[tuple[int, int], ModifiedBessel] = {}
        self._propagations: dict[int, Array] = {}
        self._couplings: dict[tuple[int, int], Coupling] = {}

    def bessel(self, layer: int, radius: Real) -> ModifiedBessel:
        return ModifiedBessel(self.arithmetic, self._orders, self.gamma[layer], self.gamma_2[layer], radius)

    def bessel_at(self, layer: int, interface: int) -> ModifiedBessel:
        if (layer, interface) not in self._at_faces:
            self._at_faces[layer, interface] = self.bessel(layer, self._radii[interface])
        return self._at_faces[layer, interface]

    def basis(self, layer: int, interface: int) -> tuple[Array, Array, Array]:
        return self.bessel_at(layer, interface).basis

    def propagation(self, layer: int) -> Waves:
        """Both are K at the outer face over K at the inner."""
        if layer not in self._propagations:
            self._propagations[layer] = self.bessel_at(layer, layer - 1).propagation(
                self.bessel_at(layer, layer)
            )
        return Waves(self._propagations[layer], self._propagations[layer])

    @cached_property
    def inner_faces(self) -> dict[int, Face]:
        """The generalized 2×2 reflection and transmission matrices at each layer's inner face."""
        return {face.layer: face for face in generalized_reflections(self, INWARD, self.last)}

    def regular_waves(self) -> tuple[Array, Array]:
        """The values and slopes just inside the last interface, of the solutions that suit the core."""
        layer, faces = self.last - 1, self.inner_faces
        round_trip = (
            round_trip_reflection(faces[layer].reflection, *self.propagation(layer)) if layer else None
        )
        return self.unit_waves(layer, INWARD, round_trip)

    def of_dipole(self, source: int, radius: Real | None, field: int) -> Waves:
        """In the layer `field`, less the direct wave, for sources along ρ̂, φ̂ and ẑ. No radius means far."""
        if (field, source) not in self._couplings:
            self._couplings[field, source] = coupling(self, field, source)
        return scattered_waves(self.operations, self._couplings[field, source], self._emitted(source, radius))

    def of_slot(self, field: int) -> Waves:
        """Of an axial magnetic point current on the core."""
        reflection, onward = transport(self, OUTWARD, 1, field)
        outward, waves = self._on_metal(reflection)[0], {}
        if reflection is not None:
            incident = outward * self.propagation(1).outward
            waves = {direction: matrix_product(weight, incident) for direction, weight in onward.items()}
        return Waves(waves.get(OUTWARD, outward), waves.get(INWARD))

    def surface_u(self) -> Array:
        """On the core, of that current."""
        amplitudes, values = self._on_metal(transport(self, OUTWARD, 1, 1)[0])
        return matrix_product(values[1:], amplitudes)[0, 0]

    def _on_metal(self, reflection: Array | None) -> tuple[Array, Array]:
        """That current's outward wave, under a first layer with this reflection; and unit waves' values."""
        if reflection is None:
            # A bare core needs no I_n.
            identity, log_slope = self.operations.identity, self.bessel_at(1, 0).log_slope
            values, slopes = identity + 0 * log_slope, identity * log_slope
        else:
            values, slopes = self.unit_waves(
                1, OUTWARD, round_trip_reflection(reflection, *self.propagation(1))
            )
        slope = kernels.slot_slope(self.gamma_2[1], self.k0_chi[1, 1])
        return self.operations.inverse(np.array([values[0], slopes[1]]))[:, 1:] * slope, values

    def _emitted(self, layer: int, radius: Real | None) -> Waves:
        """A dipole's direct waves, at the faces that they meet."""
        if radius is None:
            value, rate = self._far_wave()
            return Waves(None, self._dipole(layer, value, rate, 0))
        table, turn, outward, inward = self.bessel(layer, radius), self.n / radius, None, None
        if layer > 0:
            factor = self.bessel_at(layer, layer - 1).propagation(table)
            inward = self._dipole(layer, factor, factor * table.log_slope / radius, turn)
        if layer < self.last:
            factor, (value, slope) = table.propagation(self.bessel_at(layer, layer)), table.regular
            outward = self._dipole(layer, factor * value, factor * slope / radius, turn)
        return Waves(outward, inward)

    def _dipole(self, layer: int, value: Array, rate: Array, turn: Array) -> Array:
        waves = kernels.dipole_waves(value, rate, turn, self.h, self.gamma_2[layer], *self.k0_chi[:, layer])
        return np.array([waves[:3], [*waves[3:], 0 * value]])

    def _far_wave(self) -> list[Array]:
        reciprocal = self.bessel_at(self.last, self.last - 1).reciprocal()
        return [factor * reciprocal for factor in kernels.far_wave(self.gamma[-1])]

    def fields(self, layer: int, waves: Waves, radius: Real | None) -> Array:
        """[E or ∇×E, along ρ̂, φ̂ or ẑ, column, order, wavenumber]. No radius means far."""
        if radius is None:
            value, rate = (waves.outward * factor for factor in self._far_wave())
            turn = 0
        else:
            table, turn, value, rate = self.bessel(layer, radius), self.n / radius, 0, 0
            if waves.outward is not None:
                value = waves.outward * self.bessel_at(layer, layer - 1).propagation(table)
                rate = value * (table.log_slope / radius)
            if waves.inward is not None:
                factor, (product, slope) = table.propagation(self.bessel_at(layer, layer)), table.regular
                value = value + waves.inward * (factor * product)
                rate = rate + waves.inward * (factor * slope / radius)
        return self._components(layer, value, rate, turn)

    def direct_far_fields(self, radius: Real) -> Array:
        """Likewise, of the direct wave of sources in the exterior."""
        table = self.bessel(self.last, radius)
        value, slope = (part * table.reciprocal() for part in table.regular)
        sent = self._dipole(self.last, value, slope / radius, self.n / radius)
        value, rate = (sent * factor for factor in kernels.far_wave(self.gamma[-1]))
        return self._components(self.last, value, rate, 0)

    def _components(self, layer: int, value: Array, rate: Array, turn: Array) -> Array:
        k0_eps, k0_mu = self.k0_chi[:, layer]
        (e, u), (e_rate, u_rate), g2 = value, rate, self.gamma_2[layer]
        electric = kernels.axial_fields(e, u, e_rate, u_rate, turn, self.h, g2, k0_mu)
        magnetic = kernels.axial_fields(u, e, u_rate, e_rate, turn, self.h, g2, k0_eps)
        fields = np.array([[*electric, e], [*magnetic, u]])
        fields[1] *= k0_mu
        return fields


def block_length(stack: Stack, length: int) -> int:
    """Wavenumbers at once, from how many suit a few layers. A spectrum keeps the tables of every layer."""
    return max(1, length // (1 + len(stack.radii) // _FEW_LAYERS))


def scaled_materials(arithmetic: Arithmetic, stack: Stack, is_perturbed: bool = False) -> Array:
    """k0·ε and k0·μ. In the perturbed run of `numerics.rounding`, the frequency is moved."""
    k0 = perturbed(arithmetic, arithmetic.real(stack.k0), _FREQUENCY_STEPS * int(is_perturbed))
    return midpoint(k0 * arithmetic.complex([stack.eps, stack.mu]))
