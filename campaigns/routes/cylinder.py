"""Coaxial layers, by a sum over orders and an integral along the axis. The tangents are φ̂ and ẑ."""

from typing import Any

import numpy as np
from scipy import optimize, special

from .common import NEPERS, OutOfReach, bessel_ladder, integral, upper_root
from .layers import Launch, LayerSystem, Waves, both
from .spherical import radius_of, term_count

# What a mirror in φ, and one in z, do to each component of a field or a current.
_MIRRORS = np.array([[-1, 1, 1, 1, -1, -1], [1, -1, 1, -1, 1, -1]])
_MAX_MODES = 150_000


def _waves(layers: LayerSystem, orders: np.ndarray, axial: np.ndarray, radials: Any = None) -> Waves:
    """[axial wavenumber, order]. At an infinite radius, times √(2πρ) less a phase."""
    radials = upper_root(layers.k**2 - axial[:, None] ** 2) if radials is None else radials
    h, n, k0 = axial[:, None, None], orders[:, None], layers.k0

    def waves(layer: int, radius: float) -> tuple[np.ndarray, np.ndarray]:
        gamma = radials[:, layer, None, None]
        if np.isinf(radius):
            logs = np.log(2 / np.sqrt(gamma)) - 0.5j * np.pi * abs(n) * [1, 1]
            slopes = 1j + 0 * logs
        else:
            ladder = bessel_ladder(0, abs(orders).max() + 1, radials[:, layer] * radius)
            logs, ratios = (part[:, abs(orders)] for part in ladder)
            slopes = abs(n) / (gamma * radius) - ratios
        around, outward = -n / radius / gamma**2 + 0 * slopes, 1j * slopes / gamma
        shapes = np.zeros((*slopes.shape[:-1], 6, 2, 2), complex)
        for kind, chi in enumerate((layers.eps[layer], -layers.mu[layer])):
            own, other = shapes[..., 3 * kind :, :, kind], shapes[..., 3 - 3 * kind :, :, kind]
            own[..., 0, :], own[..., 1, :], own[..., 2, :] = h * around, 1, h * outward
            other[..., 0, :], other[..., 2, :] = k0 * chi * outward, -k0 * chi * around
        return np.repeat(logs, 2, axis=-1), shapes.reshape(*shapes.shape[:-2], 4)

    return waves


def _frame(phi: float) -> np.ndarray:
    return both(np.array([[-np.sin(phi), np.cos(phi), 0], [0, 0, 1], [np.cos(phi), np.sin(phi), 0]]))


def _polar(layers: LayerSystem, point: np.ndarray) -> tuple[float, float, float]:
    return radius_of(layers, point[:2]), np.arctan2(point[1], point[0]), point[2]


def _spread(slot: Any, core: float, orders: np.ndarray, h: np.ndarray) -> np.ndarray:
    """[h, order]: the transform of a slot's current about its centre."""
    nodes, weights = np.polynomial.legendre.leggauss(int(abs(h).max() * slot.length / 2) + 2 * slot.mode + 16)
    profile = weights * np.sin(slot.mode * np.pi * (1 + nodes) / 2) * slot.voltage * slot.length / 2
    along = np.exp(-0.5j * slot.length * np.outer(h, nodes)) @ profile
    return np.outer(along, np.sinc(orders * slot.width / (2 * np.pi * core)))


def _transformed(layers: LayerSystem, here: Any, there: Any, slot: Any, fineness: float) -> np.ndarray:
    """[field, current] in cylindrical components. Negative orders and wavenumbers follow by symmetry."""
    (rho, phi, z), (rho_1, phi_1, z_1) = here, there
    count = term_count(layers.reach * layers.faces[-1], layers.journey(rho, rho_1, np.log), fineness)
    orders, length = np.arange(count), slot.length / 2 if slot else 0
    around, along = (np.outer(mirror, mirror) for mirror in _MIRRORS)
    turns = np.exp(1j * orders * (phi - phi_1))[:, None, None]
    turns = (turns + around / turns) * np.where(orders, 1, 0.5)[:, None, None] / (4 * np.pi**2 * rho_1)

    def spectrum(h: np.ndarray) -> np.ndarray:
        waves = _waves(layers, orders, h)
        launch = layers.sheet(waves, rho_1, (1j * orders / rho_1, 1j * h[:, None]))
        fields = layers.scattered(waves, launch, rho)
        if slot and layers.holding(rho) == 1:
            fields += layers.direct(waves, launch, rho, True)
        shifts = [np.exp(1j * way * h * (z - z_1))[:, None] for way in (1, -1)]
        if slot:
            shifts = [
                s * _spread(slot, rho_1, orders, way * h) for s, way in zip(shifts, (1, -1), strict=True)
            ]
        forth, back = (shift[..., None, None] for shift in shifts)
        return np.asarray((fields * turns * (forth + along * back)).sum(axis=1))

    path = layers.path(layers.journey(rho, rho_1), abs(z - z_1) + length, fineness, NEPERS)
    return np.asarray(integral(spectrum, path, _MAX_MODES // count // len(layers.faces), fineness))


def dipoles(
    cylinder: Any, point: np.ndarray, source: np.ndarray, is_total: bool, fineness: float
) -> np.ndarray:
    layers = LayerSystem.of(cylinder, fineness)
    here, there = _polar(layers, point), _polar(layers, source)
    fields = _frame(here[1]).T @ _transformed(layers, here, there, None, fineness) @ _frame(there[1])
    layer = layers.holding(there[0])
    return np.asarray(
        fields + layers.dipoles(layer, point - source)
        if is_total and layer == layers.holding(here[0])
        else fields
    )


def opening(cylinder: Any, point: np.ndarray, slot: Any, fineness: float) -> np.ndarray:
    layers = LayerSystem.of(cylinder, fineness)
    here, there = _polar(layers, point), (layers.faces[0], slot.phi, slot.z)
    return np.asarray(_frame(here[1]).T @ _transformed(layers, here, there, slot, fineness)[:, 4])


def _lit(layers: LayerSystem, wave: Any, place: Any, fineness: float, slot: Any = None) -> np.ndarray:
    """What a plane wave scatters, in cylindrical components; or the total, weighted by a slot's current."""
    (rho, phi, z), unit = place, wave.direction / np.linalg.norm(wave.direction)
    k, last = layers.k[-1], len(layers.faces)
    if (count := term_count(layers.reach * layers.faces[-1], 4, fineness)) > 3000:
        raise OutOfReach
    orders, h = np.arange(-count, count + 1), np.array([k * unit[2]])
    radials = upper_root((layers.k - k) * (layers.k + k) + (k * np.hypot(*unit[:2])) ** 2)
    waves, amplitudes = _waves(layers, orders, h, radials[None]), np.zeros((1, len(orders), 4, 1), complex)
    amplitudes[..., :2, 0] = layers.wave(last, wave, np.zeros(3))[[2, 5]]
    launch = Launch(last, amplitudes, np.zeros((1, 1, 4)))
    fields = layers.scattered(waves, launch, rho)
    weights = np.exp(1j * (np.pi / 2 * abs(orders) + orders * (phi - np.arctan2(unit[1], unit[0])) + h * z))
    if slot:
        fields = fields + (layers.direct(waves, launch, rho, False) if last == 1 else 0)
        weights = weights * _spread(slot, rho, orders, -h)[0]
    return np.asarray(weights @ fields[0, ..., 0])


def plane_wave(cylinder: Any, point: np.ndarray, wave: Any, is_total: bool, fineness: float) -> np.ndarray:
    layers = LayerSystem.of(cylinder, fineness)
    place, last = _polar(layers, point), len(layers.faces)
    fields = _frame(place[1]).T @ _lit(layers, wave, place, fineness)
    return np.asarray(
        fields + layers.wave(last, wave, point) if is_total and layers.holding(place[0]) == last else fields
    )


def slot_reaction(cylinder: Any, wave: Any, slot: Any, fineness: float) -> complex:
    """∫ M·Z₀H over the slot."""
    layers = LayerSystem.of(cylinder, fineness)
    return complex(_lit(layers, wave, (layers.faces[0], slot.phi, slot.z), fineness, slot)[4])


def echo_width(cylinder: Any, wave: Any, phi: float, fineness: float) -> float:
    E = _lit(LayerSystem.of(cylinder, fineness), wave, (np.inf, phi, 0), fineness)[:3]
    return float((np.linalg.norm(E) / np.linalg.norm(wave.polarization)) ** 2)


def slot_rule(slot: Any, core: float, mode: int, counts: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """φ, z and weights that integrate against a mode of unit norm. `counts` are across and along."""
    (across, across_weights), (along, along_weights) = map(np.polynomial.legendre.leggauss, counts)
    weights = across_weights[:, None] * along_weights * np.sin(mode * np.pi * (1 + along) / 2)
    phi, z = np.meshgrid(
        slot.phi + across * slot.width / (2 * core), slot.z + along * slot.length / 2, indexing="ij"
    )
    return phi.ravel(), z.ravel(), weights.ravel() * np.sqrt(slot.length * slot.width / 8)


def rod_modes(v: float, eps: float, n: int) -> np.ndarray:
    """The axial wavenumbers of a dielectric rod of radius 1, from the textbook's equation."""
    k_2 = v**2 / (eps - 1)

    def residual(u: Any) -> Any:
        w = np.sqrt(v**2 - u**2)
        value, slope = special.jv(n, u), special.jvp(n, u) / u
        outer = -(special.kve(n - 1, w) + special.kve(n + 1, w)) / (2 * w * special.kve(n, w)) * value
        mixing = (1 + w**2 / k_2) * (n * value * (1 / u**2 + 1 / w**2)) ** 2
        return (slope + outer) * (eps * slope + outer) - mixing

    u = np.linspace(0.5, v * (1 - 1e-7), 40001)
    changes = np.flatnonzero(np.diff(np.sign(residual(u))))
    roots = np.array([optimize.brentq(residual, u[i], u[i + 1], xtol=1e-14) for i in changes])
    return np.asarray(np.sqrt(eps * k_2 - roots**2))
