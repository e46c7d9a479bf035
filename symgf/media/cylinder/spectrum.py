"""Coaxial layers at some orders and axial wavenumbers. Matrices are [e or u, column, order, wavenumber]."""

from typing import Any, NamedTuple

import numpy as np

from ..._caching import cached_property
from ...kernels import cylinder as kernels
from ...numerics.precision import Arithmetic, inverse, settled, sqrt
from ...numerics.special import Modified, Orders
from ..core import Stack

_UNIT = np.eye(2, dtype=int)[:, :, None, None]


class Waves(NamedTuple):
    """In one layer: the amplitude a at its inner face and b at its outer face, where it has them."""

    outgoing: Any
    regular: Any


class _Face(NamedTuple):
    """What a wave meets there. The first and last layers each lack a face, and metal transmits nothing."""

    reflection: Any
    transmission: Any = None


class Spectrum:
    """`k0_chi` is [k0·ε or k0·μ, layer]; for the dual problem they are exchanged. `h` is an array.

    `outermost` is γ of the exterior, where it is known better than from h.
    """

    def __init__(
        self,
        arithmetic: Arithmetic,
        stack: Stack,
        k0_chi: Any,
        orders: Orders,
        h: Any,
        is_dual: bool = False,
        outermost: Any = None,
    ) -> None:
        self.arithmetic, self.stack, self.h, self.n = arithmetic, stack, h, orders.column(arithmetic)
        self.k0_chi = (k0_chi[::-1] if is_dual else k0_chi).reshape(2, len(stack.eps), -1)
        self._orders, self._is_dual, self._radii = orders, is_dual, arithmetic.real(stack.radii)
        self._k_2, self.last = self.k0_chi[0] * self.k0_chi[1], len(stack.radii)
        self.gamma_2 = settled(h * h - self._k_2)
        self.gamma = sqrt(self.gamma_2)
        # With gain, the root is continued from that with loss.
        doubles = self.gamma.astype(complex)
        self.gamma *= np.where((doubles.imag > doubles.real) & (h.astype(complex).imag <= 0), -1, 1)
        if outermost is not None:
            self.gamma[-1], self.gamma_2[-1] = outermost, outermost * outermost
        self._faces: dict[tuple[int, int], Modified] = {}
        self._passages: dict[int, Any] = {}

    def table(self, layer: int, radius: Any) -> Modified:
        return Modified(self.arithmetic, self._orders, self.gamma[layer], self.gamma_2[layer], radius)

    def face(self, layer: int, interface: int) -> Modified:
        if (layer, interface) not in self._faces:
            self._faces[layer, interface] = self.table(layer, self._radii[interface])
        return self._faces[layer, interface]

    def passage(self, layer: int) -> Any:
        """K at the outer face over K at the inner."""
        if layer not in self._passages:
            self._passages[layer] = self.face(layer, layer - 1).passage(self.face(layer, layer))
        return self._passages[layer]

    @cached_property
    def inner_faces(self) -> dict[int, _Face]:
        """For each layer, what a regular wave meets at its inner face."""
        faces = {}
        if self.stack.first:
            walls = np.array(kernels.wall_reflections(*self.face(1, 0).basis))
            faces[1] = _Face(_UNIT * (walls[::-1] if self._is_dual else walls))
        for layer in range(self.stack.first, self.last):
            echo = faces[layer].reflection * self.passage(layer) ** 2 if layer else 0 * _UNIT
            outgoing, regular = self._crossed(layer, layer + 1, echo, _UNIT)
            transmission = inverted(regular)
            faces[layer + 1] = _Face(times(outgoing, transmission), transmission)
        return faces

    @cached_property
    def outer_faces(self) -> dict[int, _Face]:
        """For each layer, what an outgoing wave meets at its outer face."""
        faces: dict[int, _Face] = {}
        for layer in range(self.last, self.stack.first, -1):
            echo = faces[layer].reflection * self.passage(layer) ** 2 if layer in faces else 0 * _UNIT
            outgoing, regular = self._crossed(layer, layer - 1, _UNIT, echo)
            transmission = inverted(outgoing)
            faces[layer - 1] = _Face(times(regular, transmission), transmission)
        return faces

    def regular_waves(self, layer: int) -> tuple[Any, Any]:
        """The values and slopes at the layer's outer face, for unit amplitudes b there."""
        echo = self.inner_faces[layer].reflection * self.passage(layer) ** 2 if layer else 0 * _UNIT
        return kernels.joined(echo, _UNIT, *self.face(layer, layer).basis)

    def _crossed(self, layer: int, beyond: int, outgoing: Any, regular: Any) -> Any:
        interface = min(layer, beyond)
        value, slope = kernels.joined(outgoing, regular, *self.face(layer, interface).basis)
        keep, mix = kernels.interface_factors(
            self.h,
            self.arithmetic.real(1),
            self.gamma_2[layer],
            self.gamma_2[beyond],
            self._k_2[beyond] - self._k_2[layer],
            self.k0_chi[:, layer, None, None],
            self.k0_chi[:, beyond, None, None],
        )
        slope = keep * slope + (mix * self.n) * value[::-1]
        return kernels.parted(value, slope, *self.face(beyond, interface).basis)

    def of_dipole(self, source: int, radius: Any, field: int) -> Waves:
        """In the layer `field`, less the direct wave, for sources along ρ̂, φ̂ and ẑ. No radius means far."""
        sent_in = sent_out = None
        if radius is None:
            value, rate = self._far_wave()
            sent_in = self._dipole(source, value, rate, 0)
        else:
            table, turn = self.table(source, radius), self.n / radius
            if source > 0:
                passage = self.face(source, source - 1).passage(table)
                sent_in = self._dipole(source, passage, passage * table.log_slope / radius, turn)
            if source < self.last:
                passage, (value, slope) = table.passage(self.face(source, source)), table.regular
                sent_out = self._dipole(source, passage * value, passage * slope / radius, turn)
        if sent_in is not None and sent_out is not None:
            inner = self.inner_faces[source].reflection * self.passage(source)
            outer = self.outer_faces[source].reflection * self.passage(source)
            sent_out = times(inverted(_UNIT - times(inner, outer)), sent_out + times(inner, sent_in))
            sent_in = sent_in + times(outer, sent_out)
        if field > source:
            return self._outwards(source + 1, times(self.outer_faces[source].transmission, sent_out), field)
        if field < source:
            return self._inwards(source - 1, times(self.inner_faces[source].transmission, sent_in), field)
        return Waves(
            None if sent_in is None else times(self.inner_faces[source].reflection, sent_in),
            None if sent_out is None else times(self.outer_faces[source].reflection, sent_out),
        )

    def of_slot(self, field: int) -> Waves:
        """Of an axial magnetic point current on the core."""
        return self._outwards(1, self._on_metal()[0], field)

    def surface_u(self) -> Any:
        """On the core, of that current."""
        amplitudes, values = self._on_metal()
        return times(values[1:], amplitudes)[0, 0]

    def _on_metal(self) -> tuple[Any, Any]:
        wall = self.face(1, 0)
        if self.last == 1:
            values, slopes = _UNIT + 0 * wall.log_slope, _UNIT * wall.log_slope
        else:
            echo = self.outer_faces[1].reflection * self.passage(1) ** 2
            values, slopes = kernels.joined(_UNIT, echo, *wall.basis)
        slope = kernels.slot_slope(self.gamma_2[1], self.k0_chi[1, 1])
        return inverted(np.array([values[0], slopes[1]]))[:, 1:] * slope, values

    def _outwards(self, start: int, outgoing: Any, field: int) -> Waves:
        for layer in range(start, field):
            outgoing = times(self.outer_faces[layer].transmission, outgoing * self.passage(layer))
        if field == self.last:
            return Waves(outgoing, None)
        return Waves(outgoing, times(self.outer_faces[field].reflection, outgoing * self.passage(field)))

    def _inwards(self, start: int, regular: Any, field: int) -> Waves:
        for layer in range(start, field, -1):
            regular = times(self.inner_faces[layer].transmission, regular * self.passage(layer))
        if field == 0:
            return Waves(None, regular)
        return Waves(times(self.inner_faces[field].reflection, regular * self.passage(field)), regular)

    def _dipole(self, layer: int, value: Any, rate: Any, turn: Any) -> Any:
        waves = kernels.dipole_waves(value, rate, turn, self.h, self.gamma_2[layer], *self.k0_chi[:, layer])
        return np.array([waves[:3], [*waves[3:], 0 * value]])

    def _far_wave(self) -> list[Any]:
        reciprocal = self.face(self.last, self.last - 1).reciprocal()
        return [factor * reciprocal for factor in kernels.far_wave(self.gamma[-1])]

    def fields(self, layer: int, waves: Waves, radius: Any) -> Any:
        """[E or ∇×E, along ρ̂, φ̂ or ẑ, column, order, wavenumber]. No radius means far."""
        if radius is None:
            value, rate = (waves.outgoing * factor for factor in self._far_wave())
            turn = 0
        else:
            table, turn, value, rate = self.table(layer, radius), self.n / radius, 0, 0
            if waves.outgoing is not None:
                value = waves.outgoing * self.face(layer, layer - 1).passage(table)
                rate = value * (table.log_slope / radius)
            if waves.regular is not None:
                passage, (product, slope) = table.passage(self.face(layer, layer)), table.regular
                value = value + waves.regular * (passage * product)
                rate = rate + waves.regular * (passage * slope / radius)
        return self._components(layer, value, rate, turn)

    def direct_far_fields(self, radius: Any) -> Any:
        """Likewise, of the direct wave of sources in the exterior."""
        table = self.table(self.last, radius)
        value, slope = (part * table.reciprocal() for part in table.regular)
        sent = self._dipole(self.last, value, slope / radius, self.n / radius)
        value, rate = (sent * factor for factor in kernels.far_wave(self.gamma[-1]))
        return self._components(self.last, value, rate, 0)

    def _components(self, layer: int, value: Any, rate: Any, turn: Any) -> Any:
        k0_eps, k0_mu = self.k0_chi[:, layer]
        (e, u), (e_rate, u_rate), g2 = value, rate, self.gamma_2[layer]
        electric = kernels.axial_fields(e, u, e_rate, u_rate, turn, self.h, g2, k0_mu)
        magnetic = kernels.axial_fields(u, e, u_rate, e_rate, turn, self.h, g2, k0_eps)
        fields = np.array([[*electric, e], [*magnetic, u]])
        fields[1] *= k0_mu
        return fields


def times(left: Any, right: Any) -> Any:
    return left[:, 0, None] * right[0] + left[:, 1, None] * right[1]


def determinant(matrix: Any) -> Any:
    return matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]


def inverted(matrix: Any) -> Any:
    return np.array([[matrix[1, 1], -matrix[0, 1]], [-matrix[1, 0], matrix[0, 0]]]) * inverse(
        determinant(matrix)
    )


def block_length(stack: Stack, length: int) -> int:
    """Wavenumbers at once, from how many suit a few layers. A spectrum keeps the tables of every layer."""
    return max(1, length // (1 + len(stack.radii) // 16))


def scaled_materials(arithmetic: Arithmetic, stack: Stack, is_twin: bool = False) -> Any:
    """k0·ε and k0·μ. The twin has its frequency moved by a few roundings, to show what they cost."""
    k0 = arithmetic.real(stack.k0) * (1 + 4 * arithmetic.unit * int(is_twin))
    return settled(k0 * arithmetic.complex([stack.eps, stack.mu]))
