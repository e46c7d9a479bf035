"""Spheres and cones, by their series of vector waves. A mode's two tangents are ∇Y and r̂×∇Y, normalised."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .common import NEPERS, OutOfReach, bessel_ladder, point_at, tangents
from .layers import Launch, LayerSystem, Waves, both

_MAX_DEGREE = 3000


class AngularModes(NamedTuple):
    degrees: np.ndarray
    ids: np.ndarray  # of each mode's degree
    basis: Callable[[Any], np.ndarray]  # of a direction: [mode, tangent or normal, Cartesian]
    kinds: Any = 1  # [degree, wave]: 0 where a cone lacks the TE or the TM wave


def frames(theta: float, phi: float, values: Any, along_theta: Any, along_phi: Any) -> np.ndarray:
    first, second = tangents(theta, phi)
    outer = np.multiply.outer
    gradient, turned = (
        outer(along_theta, first) + outer(along_phi, second),
        outer(along_theta, second) - outer(along_phi, first),
    )
    return np.stack([gradient, turned, outer(values, point_at(1, theta, phi))], axis=1)


def angles(vector: np.ndarray) -> tuple[float, float]:
    return np.arctan2(np.hypot(*vector[:2]), vector[2]), np.arctan2(vector[1], vector[0])


def harmonics(count: int, pole: np.ndarray) -> AngularModes:
    """Of the orders 0 and 1 about `pole`, which are all that a source there excites."""
    if count > _MAX_DEGREE:
        raise OutOfReach
    turn = np.array([*tangents(*angles(pole)), point_at(1, *angles(pole))])
    n = np.arange(1, count + 1)
    norm, root = np.sqrt((2 * n + 1) / (4 * np.pi)), np.sqrt(n * (n + 1.0))

    def basis(vector: np.ndarray) -> np.ndarray:
        theta, phi = angles(turn @ vector)
        c, s = np.cos(np.longdouble(theta)), np.sin(theta)
        slopes = [0 * c, 1 + 0 * c]
        for j in range(1, count + 1):
            slopes.append(((2 * j + 1) * c * slopes[-1] - (j + 1) * slopes[-2]) / j)
        before, own, after = (np.array(slopes[i : i + count]) for i in range(3))
        P, pi, tau = (
            part.astype(float)
            for part in ((after - before) / (2 * n + 1), own, n * c * own - (n + 1) * before)
        )
        parts = [frames(theta, phi, norm * P, -norm * s * pi / root, 0 * pi)]
        for even, odd in ((np.cos(phi), -np.sin(phi)), (np.sin(phi), np.cos(phi))):
            weight = norm * np.sqrt(2) / root
            parts.append(
                frames(theta, phi, weight * s * pi * even, *(weight / root * [tau * even, pi * odd]))
            )
        return np.asarray(np.concatenate(parts) @ turn)

    return AngularModes(n.astype(float), np.tile(n - 1, 3), basis)


def _waves(layers: LayerSystem, degrees: np.ndarray) -> Waves:
    """At an infinite radius, times r exp(−ikr)."""
    steps, root = np.maximum(degrees, 0).astype(int), np.sqrt(degrees * (degrees + 1))[:, None]
    firsts, ids = np.unique(degrees - steps + 0.5, return_inverse=True)

    def waves(layer: int, radius: float) -> tuple[np.ndarray, np.ndarray]:
        k = layers.k[layer]
        if np.isinf(radius):
            logs = np.repeat(-0.5j * np.pi * (degrees[:, None] + 1), 4, axis=1)
            return logs, layers.transverse(layer, 1, 1j * k + 0 * logs[:, :2], 0)
        logs, ratios = (part[ids, steps] for part in bessel_ladder(firsts, steps.max() + 1, k * radius))
        shapes = (
            layers.transverse(layer, 1, (degrees[:, None] + 1) / radius - k * ratios, -root / radius) / radius
        )
        return np.repeat(logs + np.log(np.pi * k * radius / 2) / 2, 2, axis=-1), shapes

    return waves


def radius_of(layers: LayerSystem, point: np.ndarray) -> float:
    """The centre is a limit."""
    return float(max(np.linalg.norm(point), 1e-25 * np.append(layers.faces, 1 / abs(layers.k).max()).min()))


def summed(
    layers: LayerSystem, modes: AngularModes, point: Any, radius: float, source: Any, is_direct: bool
) -> np.ndarray:
    """`source` is a plane wave, or a radius and each mode's share of the currents, [mode, 6, column]."""
    waves = _waves(layers, modes.degrees)
    if isinstance(source, tuple):
        origin, shares = source
        launch = layers.sheet(waves, origin, (np.sqrt(modes.degrees * (modes.degrees + 1)) / origin, 0))
        shares = shares / origin**2
    else:
        k, eps, origin = layers.k[-1], layers.eps[-1], np.inf
        amplitudes = np.zeros((len(modes.degrees), 4, 2), complex)
        amplitudes[:, 0, 1], amplitudes[:, 1, 0] = 4 * np.pi / k, -4 * np.pi * layers.k0 * eps / k**2
        logs = np.repeat(0.5j * np.pi * modes.degrees[:, None], 4, axis=1)
        launch = Launch(len(layers.faces), amplitudes, logs)
        shares = (modes.basis(-source.direction) @ source.polarization)[:, :2, None]
    launch = launch._replace(amplitudes=launch.amplitudes * np.asarray(modes.kinds)[..., None])
    fields = layers.scattered(waves, launch, radius) if len(layers.faces) else 0
    if is_direct:
        fields = fields + layers.direct(waves, launch, radius, radius > origin)
    return np.asarray((both(modes.basis(point)).swapaxes(1, 2) @ fields[modes.ids] @ shares).sum(axis=0))


def term_count(size: float, fall: float, fineness: float) -> int:
    """For terms that fall by `fall` nepers each, once the degree is past `size`."""
    if fall < 1e-3:
        raise OutOfReach
    return int(size + fineness * (8 * size ** (1 / 3) + 6 + NEPERS / fall))


def dipoles(
    sphere: Any, point: np.ndarray, source: np.ndarray, is_total: bool, fineness: float
) -> np.ndarray:
    layers = LayerSystem.of(sphere, fineness)
    here, there = radius_of(layers, point), radius_of(layers, source)
    count = term_count(layers.reach * layers.faces[-1], layers.journey(here, there, np.log), fineness)
    modes, layer = harmonics(count, source), layers.holding(there)
    fields = summed(layers, modes, point, here, (there, both(modes.basis(source))), False)
    return np.asarray(
        fields + layers.dipoles(layer, point - source)
        if is_total and layer == layers.holding(here)
        else fields
    )


def plane_wave(
    sphere: Any, point: np.ndarray, wave: Any, is_total: bool, fineness: float, is_far: bool = False
) -> np.ndarray:
    layers = LayerSystem.of(sphere, fineness)
    radius, last = np.inf if is_far else radius_of(layers, point), len(layers.faces)
    modes = harmonics(term_count(layers.reach * layers.faces[-1], 4, fineness), -wave.direction)
    fields = summed(layers, modes, point, radius, wave, False)[:, 0]
    return np.asarray(
        fields + layers.wave(last, wave, point) if is_total and layers.holding(radius) == last else fields
    )


def opening(sphere: Any, point: np.ndarray, source: Any, fineness: float, is_far: bool = False) -> np.ndarray:
    """Of a ring slot, or of an aperture whose field has only the orders 0 and 1, as M = E×r̂ on the core."""
    layers = LayerSystem.of(sphere, fineness)
    core, radius = layers.faces[0], np.inf if is_far else radius_of(layers, point)
    count = term_count(layers.reach * layers.faces[-1], min(np.log(radius / core), 4), fineness)
    modes, rings = harmonics(count, np.array([0, 0, 1.0])), [(source.theta, 1.0)]
    if hasattr(source, "function"):
        low, high = source.theta
        if (nodes := int(count * (high - low) / 2 + 12)) * count > 20_000:
            raise OutOfReach
        cosines, weights = np.polynomial.legendre.leggauss(nodes)
        rings = list(zip(low + (high - low) * (1 + cosines) / 2, weights * (high - low) / 2, strict=True))
    shares = np.zeros((len(modes.ids), 6, 1), complex)
    for theta, weight in rings:
        for phi in fineness + 2 * np.pi * np.arange(3) / 3:
            E = source.function(theta, phi) if hasattr(source, "function") else (source.voltage / core, 0)
            current = np.array([E[1], -E[0]]) @ tangents(theta, phi)
            area = core**2 * np.sin(theta) * weight * 2 * np.pi / 3
            shares[:, 3:, 0] += modes.basis(point_at(1, theta, phi)) @ current * area
    if not hasattr(source, "function"):
        shares[count:] = 0
    return summed(layers, modes, point, radius, (core, shares), layers.holding(radius) == 1)[:, 0]
