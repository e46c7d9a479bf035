"""Plane layers, by the Fourier transform along them."""

from typing import Any

import numpy as np
from scipy import special

from .common import NEPERS, integral, upper_root
from .layers import Launch, LayerSystem, Waves, both

_ORDERS = np.arange(-2, 3)


def _waves(layers: LayerSystem, along: np.ndarray, normals: Any = None) -> Waves:
    normals = upper_root(layers.k**2 - along[:, None] ** 2) if normals is None else normals

    def waves(layer: int, height: float) -> tuple[np.ndarray, np.ndarray]:
        rates = 1j * normals[:, layer, None] * [-1, 1]
        shapes = layers.transverse(layer, 1, rates, 1j * along[:, None])
        return np.repeat(rates * (height - layers.faces[max(layer - 1, 0)]), 2, axis=-1), shapes

    return waves


def _frame(azimuth: Any) -> np.ndarray:
    c, s = np.cos(azimuth), np.sin(azimuth)
    return both(np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]))


def dipoles(plane: Any, point: np.ndarray, source: np.ndarray, is_total: bool, fineness: float) -> np.ndarray:
    layers, offset = LayerSystem.of(plane, fineness), point - source
    distance, azimuths = np.hypot(*offset[:2]), 2 * np.pi * np.arange(5) / 5
    # In the azimuth the integrand has five harmonics, and each gives a Bessel function.
    harmonics = 1j ** _ORDERS[:, None] * np.exp(-1j * np.outer(_ORDERS, azimuths)) / (10 * np.pi)
    frames = np.array([_frame(angle) for angle in azimuths + np.arctan2(offset[1], offset[0])])

    def spectrum(along: np.ndarray) -> np.ndarray:
        waves = _waves(layers, along)
        fields = layers.scattered(waves, layers.sheet(waves, source[2], (1j * along, 0)), point[2])
        weights = along[:, None] * special.jv(_ORDERS, along[:, None] * distance) @ harmonics
        return np.asarray(weights[..., None, None] * fields[:, None])

    path = layers.path(layers.journey(point[2], source[2]), distance, fineness, NEPERS)
    fields = (frames.swapaxes(1, 2) @ integral(spectrum, path, 40_000, fineness) @ frames).sum(axis=0)
    layer = layers.holding(source[2])
    return np.asarray(
        fields + layers.dipoles(layer, offset) if is_total and layer == layers.holding(point[2]) else fields
    )


def plane_wave(plane: Any, point: np.ndarray, wave: Any, is_total: bool, fineness: float) -> np.ndarray:
    layers, unit = LayerSystem.of(plane, fineness), wave.direction / np.linalg.norm(wave.direction)
    layer, own = (len(layers.faces), slice(0, 2)) if unit[2] < 0 else (0, slice(2, 4))
    k, frame = layers.k[layer], _frame(np.arctan2(unit[1], unit[0]))
    normals = upper_root((layers.k - k) * (layers.k + k) + (k * unit[2]) ** 2)
    # A half-space with no loss and a negative index is left to the solver's other checks.
    waves = _waves(layers, np.array([k * np.hypot(*unit[:2])]), normals[None])
    logs, amplitudes = waves(layer, 0.0)[0], np.zeros((1, 4, 1), complex)
    amplitudes[0, own, 0] = (frame @ layers.wave(layer, wave, np.zeros(3)))[[1, 4]]
    fields = layers.scattered(waves, Launch(layer, amplitudes, logs), point[2])[0, :, 0]
    fields = frame.T @ fields * np.exp(1j * k * (unit[:2] @ point[:2]))
    return np.asarray(
        fields + layers.wave(layer, wave, point) if is_total and layer == layers.holding(point[2]) else fields
    )


def image(k0: float, eps: complex, mu: complex, point: np.ndarray, source: np.ndarray) -> np.ndarray:
    """[field, current] that a conductor at z = 0 scatters."""
    uniform = LayerSystem(k0, np.zeros(0), np.array([eps]), np.array([mu]))
    return np.asarray(uniform.dipoles(0, point - source * [1, 1, -1]) * [-1, -1, 1, 1, 1, -1])
