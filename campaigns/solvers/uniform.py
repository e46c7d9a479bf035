"""Random free spaces, cones and bicones."""

from typing import Any

import numpy as np

import symgf as sg

from ..routes import cone
from ..routes.common import point_at
from ..routes.layers import LayerSystem
from ..routes.spherical import angles
from .draws import Draw
from .judge import SolverCase
from .quantities import Scene, called


class RandomFreeSpace(Scene):
    def __init__(self, draw: Draw) -> None:
        self.draw, self.length = draw, draw.unit()
        eps, mu = draw.pick(draw.host, draw.material)()
        size = draw.mostly((0.01, 30), (1e-8, 1e6))
        # Past 300 nepers a plane wave would leave the range of a double.
        index = np.sqrt(eps + 0j) * np.sqrt(mu + 0j)
        self.medium = sg.FreeSpace(min(size / abs(index), 100 / (index.imag + 1e-300)) / self.length, eps, mu)

    def cases(self) -> list[Any]:
        return [*super().cases(), lambda: self.power(1) if np.real(self.medium.eps) > 0 else None]

    def place(self) -> np.ndarray:
        return self.draw.direction() * self.length * self.draw.pick(0, *self.draw.uniform(size=9))

    def material(self, point: np.ndarray | None) -> tuple[complex, complex]:
        return self.medium.eps, self.medium.mu

    def dipoles(self, point: np.ndarray, source: np.ndarray, part: str, fineness: float) -> np.ndarray:
        return (
            LayerSystem.of(self.medium, fineness).dipoles(0, point - source)
            if part == "total"
            else np.zeros((6, 6))
        )

    def response(self, point: np.ndarray, source: Any, part: str, fineness: float) -> np.ndarray:
        if isinstance(source, sg.PlaneWave):
            return LayerSystem.of(self.medium, fineness).wave(0, source, point) * (part == "total")
        return super().response(point, source, part, fineness)


class RandomCone(Scene):
    routes, precise, floor = cone, (0.0, 0.0), 100

    def __init__(self, draw: Draw) -> None:
        self.draw, self.length, (eps, mu) = draw, draw.unit(), draw.host()
        self.medium = self.made(
            draw.mostly((0.1, 10), (1e-4, 100)) / abs(eps * mu) ** 0.5 / self.length, eps, mu
        )
        self.walls = cone.walls_of(self.medium)
        self.low, self.high = [*self.walls, np.pi][:2]

    def made(self, k0: float, eps: complex, mu: complex) -> Any:
        draw = self.draw
        usual = [draw.uniform(0.05, 2.8)] * 5
        return sg.Cone(
            k0,
            draw.pick(*usual, np.pi / 2, draw.spread(1e-6, 0.05), np.pi - draw.spread(0.005, 0.3)),
            eps,
            mu=mu,
        )

    def cases(self) -> list[Any]:
        return [*super().cases(), self.degrees, lambda: self.power(0)]

    def place(self) -> np.ndarray:
        draw, width = self.draw, self.high - self.low
        usual, gap = [draw.uniform(self.low, self.high)] * 5, width * draw.spread(1e-6, 0.1)
        theta = draw.pick(*usual, self.low, self.high, draw.pick(self.low + gap, self.high - gap))
        radius = self.length * draw.pick(1, draw.spread(0.1, 3), draw.spread(0.1, 3), draw.spread(1e-5, 3))
        return (
            np.array([0, 0, -radius])
            if theta == np.pi
            else point_at(radius, theta, draw.uniform(-np.pi, np.pi))
        )

    def material(self, point: np.ndarray | None) -> tuple[complex, complex] | None:
        is_open = point is None or self.low - 4e-16 * self.low <= angles(point)[0] <= self.high + 4e-16
        return (self.medium.eps, self.medium.mu) if is_open else None

    def far_material(self, direction: np.ndarray) -> tuple[complex, complex] | None:
        return self.material(direction)

    def is_on_boundary(self, point: np.ndarray) -> bool:
        return bool(abs(angles(point)[0] - np.array(self.walls)).min() < 1e-14)

    def pair(self) -> tuple[np.ndarray, np.ndarray, str]:
        """The point keeps the stated 5% from the source's image."""

        def is_clear(pair: Any) -> bool:
            (theta, phi), (theta_1, phi_1) = map(angles, pair[:2])
            along = np.log(np.linalg.norm(pair[0]) / np.linalg.norm(pair[1]))
            around = 2 * np.sqrt(np.sin(theta) * np.sin(theta_1)) * np.sin((phi - phi_1) / 2)
            return bool(
                np.linalg.norm([along, around, min(abs(theta + theta_1 - 2 * w) for w in self.walls)]) > 0.05
            )

        return self.draw.until(super().pair, is_clear)

    def polar_edges(self) -> list[np.ndarray]:
        return [np.linspace(self.low, self.high, 4)] * len(super().polar_edges())

    def degrees(self) -> SolverCase:
        draw = self.draw
        given = draw.whole(1, 300) - 1, draw.whole(1, 12), draw.pick("dirichlet", "neumann")
        return SolverCase(
            "degrees",
            called(self.medium, "degrees", *given),
            lambda **options: self.medium.degrees(*given, **options)[:, None],
            lambda fineness: cone.degrees(self.medium, *given, fineness)[:, None],
            precise=0.2,
        )


class RandomBicone(RandomCone):
    def made(self, k0: float, eps: complex, mu: complex) -> Any:
        draw = self.draw
        low, high = sorted(draw.uniform(0.05, np.pi - 0.05, 2))
        thin, narrow = draw.spread(1e-6, 0.05), draw.spread(0.005, 0.05)
        walls = draw.pick(
            *[(low, max(high, low + 0.01))] * 5, (thin, high), (thin, np.pi - thin), (low, low + narrow)
        )
        return sg.Bicone(k0, *walls, eps, draw.pick("open", "short"), mu=mu)
