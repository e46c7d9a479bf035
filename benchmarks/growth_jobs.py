"""Each solver's job, as a function of what may grow. Lengths are in vacuum wavelengths."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import symgf as sg

K0 = 2 * np.pi
MOMENT = [1, 0, 1]


class GrowthJob(NamedTuple):
    # Given `points`, `layers`, `size` or `slots`, it builds a new medium and returns the call to be timed.
    job: Callable[..., Callable[..., Any]]
    # For each of those: its usual value, and the power of it that the method needs.
    growth: dict[str, tuple[float, float]]
    large: int  # points that take a few seconds
    most: int  # points whose memory is measured
    cheap: Mapping[str, Any] = {}  # arguments that make so many affordable


def _scattered(count: int, low: Any, high: Any) -> np.ndarray:
    return np.random.default_rng(0).uniform(low, high, (count, 3))


def _map(count: int, half_width: float, height: float) -> np.ndarray:
    return _scattered(count, [-half_width, -half_width, height], [half_width, half_width, height])


def _coats(layers: int) -> list[complex]:
    return [2 + index % 2 + 0.01j for index in range(layers)]


def _free_space(points: int = 100_000, size: float = 1) -> Any:
    source = sg.ElectricDipole([0, 0, 0], MOMENT)
    return partial(sg.FreeSpace(K0).fields, source, size * _scattered(points, -1, 1))


def _sphere(points: int = 10_000, layers: int = 3, size: float = 1) -> Any:
    sphere = sg.LayeredSphere(K0, size * np.linspace(0.5, 1, layers), [*_coats(layers), 1])
    return partial(sphere.fields, sg.PlaneWave([0, 0, 1], [1, 0, 0]), size * _scattered(points, -1.2, 1.2))


def _conical(walls: Callable[[], Any], points: int = 500, size: float = 1, nearness: float = 1) -> Any:
    source = sg.ElectricDipole([size, 0, 0], MOMENT)
    where = nearness * size * _scattered(points, [0.1, -0.2, -0.1], [0.4, 0.2, 0.1])
    return partial(walls().fields, source, where)


def _ground(layers: int) -> sg.LayeredPlane:
    """The body's layer is the lowest."""
    return sg.LayeredPlane(K0, np.linspace(0, -0.2, layers - 1), [1, *_coats(layers - 2), 4 + 0.4j])


def _plane(points: int = 1000, layers: int = 3, size: float = 1, top: float = 0.5) -> Any:
    where = _scattered(points, [-size, -size, 0.1], [size, size, top])
    return partial(_ground(layers).fields, sg.ElectricDipole([0, 0, 0.3], MOMENT), where)


def _over(body: Any, points: int, layers: int, size: float) -> Any:
    buried = sg.Buried(_ground(layers), body, [0, 0, -0.2 - 2.5 * size])
    return partial(buried.fields, sg.ElectricDipole([0, 0, 0.3], MOMENT), _map(points, 1, 0), "scattered")


def _buried(points: int = 2000, layers: int = 3, size: float = 0.1) -> Any:
    return _over(sg.Ball(size, 3), points, layers, size)


def _revolution(points: int = 2000, size: float = 0.015) -> Any:
    return _over(sg.BodyOfRevolution.spheroid(0.7 * size, size, 3), points, 3, size)


def _coated(layers: int, size: float) -> sg.LayeredCylinder:
    return sg.LayeredCylinder(K0, size + np.linspace(0, 0.1, layers), ["pec", *_coats(layers - 1), 1])


def _cylinder(points: int = 500, layers: int = 2, size: float = 0.5) -> Any:
    """On rings of 100 points each."""
    _, phi, z = _scattered(points, [0, -np.pi, -0.5], [0, np.pi, 0.5]).T
    rho = size + np.linspace(0.4, 0.8, points // 100).repeat(100)
    # The quarter turns of one point have exactly its distance from the axis, as in a Cartesian grid.
    across = rho * np.exp(1j * phi[::100].repeat(100)) * 1j ** (np.arange(points) % 4)
    source = sg.ElectricDipole([size + 0.3, 0, 0], MOMENT)
    return partial(_coated(layers, size).fields, source, np.column_stack([across.real, across.imag, z]))


def _slots(slots: int = 8, layers: int = 2, size: float = 0.5) -> Any:
    """No two pairs of them are alike."""
    shifts = _scattered(slots, 0, 0.02)
    array = [
        sg.AxialSlot(0.14 * (index // 2) + phi, 0.6 * (index % 2) + z, 0.45, 0.02)
        for index, (phi, z, _) in enumerate(shifts)
    ]
    return partial(_coated(layers, size).coupling_matrix, array, 2)


def _cone() -> sg.Cone:
    return sg.Cone(K0, 0.3)


def _bicone() -> sg.Bicone:
    return sg.Bicone(K0, 0.3, 2.6)


_MILLION = 1_000_000
_NEAR_TIP = {"nearness": 0.01}
SOLVERS = {
    "free": GrowthJob(_free_space, {"points": (100_000, 1), "size": (1, 0)}, _MILLION, _MILLION),
    "sphere": GrowthJob(
        _sphere, {"points": (10_000, 1), "layers": (3, 1), "size": (1, 1)}, 200_000, _MILLION
    ),
    "cone": GrowthJob(
        partial(_conical, _cone), {"points": (500, 1), "size": (1, 2)}, 5120, 100_000, _NEAR_TIP
    ),
    "bicone": GrowthJob(
        partial(_conical, _bicone), {"points": (500, 1), "size": (1, 2)}, 5120, 100_000, _NEAR_TIP
    ),
    "plane": GrowthJob(
        _plane, {"points": (1000, 1), "layers": (3, 1), "size": (1, 1)}, 16_384, 300_000, {"top": 0.1}
    ),
    "buried": GrowthJob(_buried, {"points": (2000, 1), "layers": (3, 1), "size": (0.1, 3)}, 262_144, 200_000),
    "revolution": GrowthJob(_revolution, {"points": (2000, 1), "size": (0.015, 3)}, 262_144, 200_000),
    "cylinder": GrowthJob(_cylinder, {"points": (500, 1), "layers": (2, 1), "size": (0.5, 2)}, 4000, 10_000),
    "slots": GrowthJob(_slots, {"slots": (8, 2), "layers": (2, 1), "size": (0.5, 1)}, 40, 0),
}
