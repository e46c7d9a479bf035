"""Any layered medium, one mode at a time, as a dense linear system of its boundary conditions.

A field's components are along two tangents and the normal, in that right-handed order: E, then Z₀H. Of a
layer's four waves, two go towards the lower coordinate, and two towards the higher.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .common import OutOfReach, direct_dipoles, direct_wave, nudged, wavenumber

_TANGENTIAL = [0, 1, 3, 4]
_MAX_ENTRIES = 3e7

# Of a layer and a coordinate: the waves' log sizes [..., wave], and their shapes [..., field, wave].
Waves = Callable[[int, float], tuple[np.ndarray, np.ndarray]]


class Launch(NamedTuple):
    """The waves that a source sends into its own layer: amplitudes[..., wave, column] × exp(−logs)."""

    layer: int
    amplitudes: np.ndarray
    logs: np.ndarray


class LayerSystem(NamedTuple):
    """Ascending. If `first` is 1, the layer 0 conducts."""

    k0: float
    faces: np.ndarray
    eps: np.ndarray
    mu: np.ndarray
    first: int = 0

    @classmethod
    def of(cls, medium: Any, fineness: float = 1) -> "LayerSystem":
        faces = getattr(medium, "radii", getattr(medium, "interfaces", np.zeros(0)))
        order = slice(None, None, -1 if hasattr(medium, "interfaces") else 1)
        eps, mu = (
            np.broadcast_to(np.array(v, object), len(faces) + 1)[order] for v in (medium.eps, medium.mu)
        )
        first = int(isinstance(eps[0], str))
        eps = np.array([*[1] * first, *eps[first:]], complex)
        return cls(nudged(medium.k0, fineness), faces[order], eps, mu.astype(complex), first)

    @property
    def k(self) -> np.ndarray:
        return np.asarray(wavenumber(self.k0, self.eps, self.mu))

    @property
    def reach(self) -> float:
        """The largest wavenumber of a wave that runs."""
        k = self.k[self.first :]
        return float(abs(k[k.imag < abs(k.real)]).max(initial=abs(k).min()))

    def holding(self, coordinate: float) -> int:
        return int(np.searchsorted(self.faces - 8 * np.spacing(abs(self.faces)), coordinate, "right"))

    def journey(self, here: float, there: float, scale: Callable[[Any], Any] = np.asarray) -> float:
        """The least change of scale(coordinate) along a scattered wave."""
        layer = self.holding(here)
        turns = (
            self.faces[max(layer - 1, 0) : layer + 1] if layer == self.holding(there) else np.array([here])
        )
        return float((abs(scale(turns) - scale(here)) + abs(scale(turns) - scale(there))).min())

    def dipoles(self, layer: int, offset: np.ndarray) -> np.ndarray:
        return direct_dipoles(self.k0, self.eps[layer], self.mu[layer], offset)

    def wave(self, layer: int, wave: Any, point: np.ndarray) -> np.ndarray:
        return direct_wave(self.k0, self.eps[layer], self.mu[layer], wave.direction, wave.polarization, point)

    def transverse(self, layer: int, value: Any, slope: Any, rate: Any) -> np.ndarray:
        """TE and TM shapes, of a field `value` along the second tangent with the curl (−slope, 0, rate)."""
        shapes = np.zeros((*slope.shape[:-1], 6, 2, 2), complex)
        for kind, chi in enumerate((self.mu[layer], -self.eps[layer])):
            other = 3 - 3 * kind
            shapes[..., 3 * kind + 1, :, kind] = value
            shapes[..., other, :, kind] = -slope / (1j * self.k0 * chi)
            shapes[..., other + 2, :, kind] = rate / (1j * self.k0 * chi)
        return shapes.reshape(*shapes.shape[:-2], 4)

    def sheet(self, waves: Waves, coordinate: float, gradient: tuple[Any, Any]) -> Launch:
        """Of each of six sheets of current. `gradient` is what the tangential ∇ does to the mode."""
        layer = self.holding(coordinate)
        logs, shapes = waves(layer, coordinate)
        jumps = np.zeros((*logs.shape[:-1], 4, 6), complex)
        jumps[..., 0, 4] = jumps[..., 3, 0] = -1
        jumps[..., 1, 3] = jumps[..., 2, 1] = 1
        for axis, factor in enumerate(gradient):
            jumps[..., axis, 2] = factor / (1j * self.k0 * self.eps[layer])
            jumps[..., 2 + axis, 5] = factor / (1j * self.k0 * self.mu[layer])
        return Launch(layer, _solved(shapes[..., _TANGENTIAL, :] * [-1, -1, 1, 1], jumps), logs)

    def direct(self, waves: Waves, launch: Launch, coordinate: float, is_above: bool) -> np.ndarray:
        own = slice(2, 4) if is_above else slice(0, 2)
        return _scaled(waves(launch.layer, coordinate), launch.logs, own) @ launch.amplitudes[..., own, :]

    def scattered(self, waves: Waves, launch: Launch, coordinate: float) -> np.ndarray:
        """[..., field, column], without the launched waves themselves."""
        count, (*modes, _, columns) = len(self.faces), launch.amplitudes.shape
        if np.prod(modes) * (4 * count + 4) ** 2 > _MAX_ENTRIES:
            raise OutOfReach
        matrix = np.zeros((*modes, 4 * count, 4 * count + 4), complex)
        sides = np.zeros((*modes, 4 * count, columns), complex)
        for layer in range(self.first, count + 1):
            ends = {face: waves(layer, self.faces[face]) for face in (layer - 1, layer) if 0 <= face < count}
            # Each wave has the size 1 where it sets out.
            units = np.concatenate([ends[max(ends)][0][..., :2], ends[min(ends)][0][..., 2:]], axis=-1)
            live = slice(0 if layer < count else 2, 4 if layer else 2)
            for face, end in ends.items():
                rows, sign = slice(4 * face, 4 * face + 4), 1 if face == layer else -1
                block = matrix[..., rows, 4 * layer : 4 * layer + 4]
                block[..., live] = sign * _scaled(end, units, live)[..., _TANGENTIAL, :]
                if layer == launch.layer:
                    arriving = self.direct(lambda *_, end=end: end, launch, 0, face == layer)
                    sides[..., rows, :] = -sign * arriving[..., _TANGENTIAL, :]
            if layer == self.holding(coordinate):
                seen = layer, live, _scaled(waves(layer, coordinate), units, live)
        rows = np.r_[0:2, 2 + 2 * self.first : 4 * count]
        unknowns = np.r_[0 : 2 - 2 * self.first, 4 : 4 * count, 4 * count + 2 : 4 * count + 4]
        amplitudes = np.zeros((*modes, 4 * count + 4, columns), complex)
        amplitudes[..., unknowns, :] = _solved(matrix[..., rows[:, None], unknowns], sides[..., rows, :])
        layer, live, fields = seen
        return np.asarray(fields @ amplitudes[..., 4 * layer : 4 * layer + 4, :][..., live, :])

    def path(self, journey: float, offset: float, fineness: float, nepers: float) -> np.ndarray:
        """Corners in the wavenumber along the layers: under the real axis, but over any backward wave."""
        if offset > 300 * journey or not journey:
            raise OutOfReach
        is_backward = (np.append(self.eps, self.mu).real < 0).any()
        depth = abs(self.k[self.first :]).min() * (1e-5 if is_backward else 0.4)
        depth = min(depth, 1 / (offset + journey)) / fineness
        corners, end = [depth], 1.2 * self.reach + nepers * fineness / journey
        while corners[-1] < end and len(corners) < 5000:
            corners.append(corners[-1] + min(2 * corners[-1], 16 / (offset + journey)))
        if corners[-1] < end:
            raise OutOfReach
        return np.append(0, np.array(corners) - 1j * depth)


def _scaled(waves: tuple[np.ndarray, np.ndarray], units: np.ndarray, own: slice) -> np.ndarray:
    logs, shapes = waves
    return np.asarray(shapes[..., own] * np.exp(logs[..., own] - units[..., own])[..., None, :])


def _solved(matrix: np.ndarray, sides: np.ndarray) -> np.ndarray:
    rows = 1 / abs(matrix).max(axis=-1, keepdims=True)
    return np.linalg.solve(matrix * rows, sides * rows)


def both(frame: np.ndarray) -> np.ndarray:
    """[..., 3, 3] made to act on E and H alike."""
    doubled = np.zeros((*frame.shape[:-2], 6, 6), frame.dtype)
    doubled[..., :3, :3] = doubled[..., 3:, 3:] = frame
    return doubled
