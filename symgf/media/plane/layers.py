"""Plane layers at one frequency, and how a wave that starts in one of them arrives in another.

Tables lead with two twins, as the sphere's do. The second has its inputs moved by a few roundings.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...kernels import plane as kernels
from ...numerics.precision import Arithmetic, exp, real, settled, size, sqrt, times_i
from ..core import checks, wavenumbers

UP, DOWN = 1, -1


@dataclass(frozen=True, eq=False)
class Strata:
    """`eps` and `mu` are of the layers that hold a field, top first. A conductor is the one after them."""

    k0: float
    interfaces: np.ndarray
    eps: np.ndarray
    mu: np.ndarray

    @property
    def is_grounded(self) -> bool:
        return len(self.eps) == len(self.interfaces)

    def k(self, arithmetic: Arithmetic) -> Any:
        return wavenumbers(arithmetic, self.k0, self.eps, self.mu)

    def merged(self) -> "Strata":
        """Without the interfaces that reflect nothing."""
        kept = np.append(True, (np.diff(self.eps) != 0) | (np.diff(self.mu) != 0))
        faces = np.append(kept[1:], True)[: len(self.interfaces)]
        return replace(self, interfaces=self.interfaces[faces], eps=self.eps[kept], mu=self.mu[kept])

    def face(self, layer: int, direction: int) -> float | None:
        """The height of the interface that a wave in the layer meets, if it meets one."""
        index = layer - (direction == UP)
        return float(self.interfaces[index]) if 0 <= index < len(self.interfaces) else None

    def routes(self, field: int, source: int) -> list[tuple[int, int]]:
        """The directions in which a wave can arrive in one layer and leave the other."""
        return [
            (arriving, leaving)
            for arriving in (UP, DOWN)
            for leaving in (UP, DOWN)
            if self.face(field, -arriving) is not None and self.face(source, leaving) is not None
        ]

    def shortest_rise(self, field: int, source: int, z: np.ndarray, z_source: np.ndarray) -> np.ndarray:
        """The least vertical distance that a wave travels between two heights, by way of an interface."""
        if field != source:
            return np.asarray(abs(z - z_source))
        faces = [face for way in (UP, DOWN) if (face := self.face(field, way)) is not None]
        return np.asarray(np.min([abs(z - face) + abs(z_source - face) for face in faces], axis=0))


def layers_at(interfaces: np.ndarray, heights: Any) -> Any:
    """A height on an interface, or within rounding of it, is in the layer above."""
    return np.searchsorted(checks.rounding_width(interfaces) - interfaces, -heights)


def snapped(interfaces: np.ndarray, points: np.ndarray) -> np.ndarray:
    """With those that lie within rounding of an interface moved onto it."""
    below = np.append(interfaces, -np.inf)[layers_at(interfaces, points[:, 2])]
    is_on = points[:, 2] - below <= checks.rounding_width(np.nan_to_num(below, neginf=0))
    return np.column_stack([points[:, :2], np.where(is_on, below, points[:, 2])])


class _Crossing(NamedTuple):
    layer: int  # the one that is entered
    passage: Any  # None in a half-space
    beyond: Any  # the reflection at its far face
    reflection: Any
    transmission: Any


class Spectrum:
    """The layers' response at the horizontal wavenumbers `lam`. Its tables are [twin, TE or TM, node].

    The dual response exchanges ε with μ, and so belongs to a magnetic current.
    """

    def __init__(self, strata: Strata, arithmetic: Arithmetic, lam: Any, is_dual: bool = False) -> None:
        self.strata, self.arithmetic, self._is_dual = strata, arithmetic, is_dual
        nudge = 2 * arithmetic.unit
        self._moved = np.array([0 * nudge, nudge])[:, None, None]
        self._zigzag = 1 + self._moved * (np.arange(len(lam)) % 2 * 2 - 1)
        self.lam = settled(lam * self._zigzag)
        self.k, self.chi = (
            strata.k(arithmetic),
            arithmetic.complex([strata.mu, strata.eps][:: 1 - 2 * is_dual]),
        )
        self._squares = arithmetic.real(strata.k0) ** 2, self.chi[0] * self.chi[1]
        self._decays: dict[int, Any] = {}

    def u(self, layer: int) -> Any:
        """√(λ² − k²), with its cuts going up from k and down from −k."""
        if layer in self._decays:
            return self._decays[layer]
        k = self.k[layer] * (1 + self._moved * (1 + layer % 2))
        return sqrt(times_i(self.lam - k)) * sqrt(times_i(-self.lam - k))

    def kept_u(self, layer: int) -> Any:
        """Likewise, for a layer that is asked for again."""
        return self._decays.setdefault(layer, self.u(layer))

    def coupling(self, field: int, source: int) -> dict[tuple[int, int], Any]:
        """For each route: the wave at the face that it comes from, over the wave at the face that it met."""
        self.kept_u(field), self.kept_u(source)
        reflections = {UP: 0, DOWN: 0}
        carried: Any = None
        returned: Any = 0
        for way in (UP, DOWN):
            if self.strata.face(source, way) is not None:
                reflections[way] = self._wall()
            is_past = False
            for crossing in self._crossings(source, way):
                reflections[way] = crossing.reflection
                if crossing.layer == field:
                    carried, is_past = crossing.transmission, True
                    returned = 0 if crossing.passage is None else crossing.beyond * crossing.passage
                elif is_past:
                    carried = settled(carried * crossing.passage * crossing.transmission)
        passage = self._passage(source, self.u(source))
        passage = 0 if passage is None else passage
        weights = {}
        for arriving, leaving in self.strata.routes(field, source):
            ahead = -arriving if field == source else UP if field < source else DOWN
            at_face = kernels.bounced(reflections[ahead], reflections[-ahead], passage)[leaving != ahead]
            onward = (
                reflections[ahead] if field == source else carried * (1 if arriving == ahead else returned)
            )
            weights[arriving, leaving] = settled(at_face * onward)
        return weights

    def travel(self, layer: int, direction: int, heights: Any) -> Any:
        """exp(−u·distance) to the face in that direction, as [twin, 1, ...] with `heights` broadcast."""
        distances = direction * (self.arithmetic.real(self.strata.face(layer, direction)) - heights)
        return exp(-self.kept_u(layer) * distances)

    def log_transmission(self) -> Any:
        """From the top to the last layer, in doubles. Its poles are the guided waves, and it has no zeros."""
        return sum((np.log(each.transmission[0]) for each in self._crossings(0, DOWN)), 0 * self.lam[0])

    def reflections(self) -> list[Any]:
        """Of each interface alone, seen from above."""
        u = [self.u(layer) for layer in range(len(self.k))]
        return [self._fresnel(layer, layer + 1, u[layer], u[layer + 1])[0] for layer in range(len(u) - 1)]

    def _wall(self) -> Any:
        return self.arithmetic.complex([[1], [-1]] if self._is_dual else [[-1], [1]]) + 0 * self.lam

    def _passage(self, layer: int, u: Any) -> Any:
        top, bottom = (self.strata.face(layer, way) for way in (UP, DOWN))
        if top is None or bottom is None:
            return None
        return exp(-u * (self.arithmetic.real(top) - self.arithmetic.real(bottom)) * (1 + self._moved))

    def _crossings(self, source: int, way: int) -> Iterator[_Crossing]:
        """The interfaces that a wave from the source's layer meets, the furthest first."""
        last = 0 if way == UP else len(self.k) - 1
        if last == source:
            return
        u, beyond = self.u(last), self._wall()
        for layer in range(last, source, way):
            before, passage = self.u(layer + way), self._passage(layer, u)
            reflection, transmission = self._fresnel(layer + way, layer, before, u)
            if passage is not None:
                echo = beyond * passage * passage
                reflection, transmission = map(
                    settled, kernels.backed_interface(reflection, transmission, echo)
                )
            yield _Crossing(layer, passage, beyond, reflection, transmission)
            u, beyond = before, reflection

    def _gap(self, layer: int, other: int) -> Any:
        return self._squares[0] * (self._squares[1][other] - self._squares[1][layer])

    def _fresnel(self, layer: int, other: int, u: Any, u_other: Any) -> tuple[Any, Any]:
        parts = []
        for chi, chi_other in self.chi[:, [layer, other]]:
            if size(chi) <= size(chi_other):
                parts.append(kernels.fresnel(u, chi, u_other, chi_other, self._gap(layer, other))[:2])
            else:
                back, _, transmission = kernels.fresnel(u_other, chi_other, u, chi, self._gap(other, layer))
                parts.append((-back, transmission))
        reflection, transmission = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
        return reflection, transmission


class PlaneWaves(Spectrum):
    """The same for waves that travel at real angles in one layer, which stays accurate up to grazing."""

    def __init__(
        self,
        strata: Strata,
        arithmetic: Arithmetic,
        layer: int,
        cosines: Any,
        sines: Any,
        is_dual: bool = False,
    ) -> None:
        super().__init__(strata, arithmetic, strata.k(arithmetic)[layer] * sines, is_dual)
        self._layer, self._normal_square = layer, (self.k[layer] * cosines * self._zigzag) ** 2

    def u(self, layer: int) -> Any:
        if layer in self._decays:
            return self._decays[layer]
        k = self.k[layer]
        square = settled(self._normal_square + self._gap(self._layer, layer) * (1 - self._moved)) / (k * k)
        # At a critical angle the two waves of a layer are one. Beside it, the twins show what that costs.
        square = square + (square == 0).astype(int) * self.arithmetic.unit * (1 + np.arange(2)[:, None, None])
        u = times_i(-k * sqrt(square))
        return u * np.where((real(settled(square)) < 0) & (real(settled(u)) < 0), -1, 1)
