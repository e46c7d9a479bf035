"""Random plane layers, and balls buried in them."""

from typing import Any

import numpy as np

import symgf as sg

from ..routes import buried, plane
from ..routes.common import Z0, point_at, tangents
from ..routes.layers import LayerSystem
from .draws import Draw
from .judge import SolverCase
from .quantities import Scene, called


class RandomPlane(Scene):
    routes, precise = plane, (0.2, 1.0)

    def __init__(self, draw: Draw) -> None:
        self.draw, self.length = draw, draw.unit()
        count = draw.whole(1, 20 if draw.chance(0.05) else 4)
        depths = np.cumsum(
            [draw.pick(0, draw.uniform(-3, 3)), *(draw.mostly((0.1, 2), (1e-4, 5)) for _ in range(count - 1))]
        )
        eps, mu = map(list, zip(draw.host(), *(draw.material() for _ in range(count)), strict=True))
        eps[-1] = "pec" if draw.chance(0.25) else eps[-1]
        size = draw.mostly((0.1, 5), (1e-5, 20))
        size = min(size, 10 / (np.sqrt(eps[0] * mu[0] + 0j).imag + 1e-300))
        self.medium = sg.LayeredPlane(size / self.length, -self.length * depths, eps, mu)
        self.layers = LayerSystem.of(self.medium)

    def cases(self) -> list[Any]:
        return [*super().cases(), self.power, self.reflection]

    def place(self) -> np.ndarray:
        draw, faces = self.draw, self.layers.faces
        face, gap = draw.pick(*faces), self.length * draw.mostly((0.1, 2), (1e-6, 5))
        within = draw.uniform(*draw.pick(*zip([faces[0] - self.length, *faces], faces, strict=False)))
        height = draw.pick(face, face + gap, face - gap, within, faces[-1] + gap, faces[-1] + gap)
        offset = self.length * draw.pick(0, *[draw.mostly((0.1, 3), (1e-4, 30))] * 4)
        return np.append(point_at(offset, np.pi / 2, draw.uniform(-np.pi, np.pi))[:2], height)

    def material(self, point: np.ndarray | None) -> tuple[complex, complex] | None:
        layer = self.layers.holding(np.inf if point is None else point[2])
        return (self.layers.eps[layer], self.layers.mu[layer]) if layer >= self.layers.first else None

    def is_on_boundary(self, point: np.ndarray) -> bool:
        return point[2] in self.layers.faces

    def far_material(self, direction: np.ndarray) -> tuple[complex, complex] | None:
        found = self.material(np.array([0, 0, np.inf * direction[2]])) if abs(direction[2]) > 1e-9 else None
        return found if found and not np.imag(found).any() else None

    def takes_wave(self, direction: np.ndarray) -> bool:
        return super().takes_wave(direction) or bool(direction[2] == -1)

    def polar_edges(self) -> list[np.ndarray]:
        halves = [np.linspace(0, np.pi / 2, 3), np.linspace(np.pi / 2, np.pi, 3)]
        return [edges for edges in halves if self.far_material(point_at(1, edges[1], 0))] * len(
            super().polar_edges()
        )

    def azimuths(self, source: Any) -> float:
        return 0

    def reflection(self) -> SolverCase:
        is_clear, top = bool(self.polar_edges()), np.array([0, 0, self.layers.faces[-1]])
        theta = self.draw.pick(self.draw.uniform(0, 1.5), np.pi / 2 - self.draw.spread(1e-6, 1)) * is_clear
        direction = np.array([np.sin(theta), 0, -np.cos(theta)])

        def route(fineness: float) -> Any:
            wave = sg.PlaneWave(direction, np.add(*tangents(np.pi - theta, 0.0)))
            incident = LayerSystem.of(self.medium, fineness).wave(-1, wave, top)
            return (self.response(top, wave, "scattered", fineness) / incident)[[1, 4], None]

        (swept, index), thetas = self.in_sweep(), [theta, theta / 2]

        def call(**options: Any) -> Any:
            return np.array([wave[index][:1] for wave in swept.reflection(thetas, **options)])

        return SolverCase("reflections", called(swept, "reflection", thetas), call, route, np.max)


class RandomBuried(RandomPlane):
    precise = (0.0, 0.0)

    def __init__(self, draw: Draw) -> None:
        self.draw, self.length = draw, draw.unit()
        hosts = [draw.host() for _ in range(3)]
        outer = draw.pick(draw.host, draw.material)()
        above, below = (self.length * (1 + draw.mostly((0.5, 5), (0.05, 30))) for _ in range(2))
        faces, materials = draw.pick(
            ([above], [hosts[0], hosts[1]]),
            ([-below], [hosts[1], outer]),
            ([above, -below], [*hosts[:2], outer]),
        )
        eps, mu = map(list, zip(*materials, strict=True))
        eps[-1] = "pec" if faces[-1] < 0 and draw.chance(0.3) else eps[-1]
        k0 = draw.mostly((0.1, 2), (1e-3, 10)) / abs(np.prod(hosts[1])) ** 0.5 / self.length
        center = self.length * draw.pick(0, 1) * draw.uniform(-3, 3, 3)
        ground = sg.LayeredPlane(k0, np.array(faces) + center[2], eps, mu)
        count = draw.whole(1, 3)
        eps, mu = map(list, zip(*(draw.material(False) for _ in range(count)), strict=True))
        eps[0] = "pec" if draw.chance(0.3) else eps[0]
        radii = self.length * np.append(np.sort(draw.uniform(0.1, 0.999, count - 1)), 1)
        self.medium, self.layers = sg.Buried(ground, sg.Ball(radii, eps, mu), center), LayerSystem.of(ground)

    def cases(self) -> list[Any]:
        return [*Scene.cases(self), self.wave_field, self.far_field, self.power]

    def place(self) -> np.ndarray:
        draw = self.draw
        distance = draw.pick(1, draw.uniform(), *[1 + draw.mostly((0.5, 5), (0.05, 30))] * 8)
        point = self.medium.center + draw.direction() * self.length * distance
        return np.append(point[:2], draw.pick(*self.layers.faces)) if draw.chance(0.15) else point

    def _distance(self, point: np.ndarray) -> float:
        return float(np.linalg.norm(point - self.medium.center) / self.length)

    def material(self, point: np.ndarray | None) -> tuple[complex, complex] | None:
        ball = self.medium.body
        if point is None or not np.isfinite(point).all() or self._distance(point) > 1 - 1e-14:
            return super().material(point)
        shell = np.searchsorted(ball.radii, self._distance(point) * self.length)
        return None if isinstance(ball.eps[shell], str) else (ball.eps[shell], ball.mu[shell])

    def holds_source(self, point: np.ndarray) -> bool:
        return self._distance(point) > 1.05 and super().holds_source(point)

    def dipoles(self, point: np.ndarray, source: np.ndarray, part: str, fineness: float) -> np.ndarray:
        """For electric currents only."""
        dipoles = (sg.ElectricDipole(source, unit / Z0) for unit in np.eye(3))
        return buried.fields(self.medium, point, list(dipoles), part == "total", fineness)

    def response(self, point: np.ndarray, source: Any, part: str, fineness: float) -> np.ndarray:
        return buried.fields(self.medium, point, [source], part == "total", fineness)[:, 0]

    def azimuths(self, source: Any) -> float:
        offset = getattr(source, "position", self.medium.center) - self.medium.center
        return float(self.layers.reach * (np.hypot(*offset[:2]) + self.length))

    def radiator(self) -> Any:
        return self.draw.pick(super().radiator, self.wave)()

    def pattern(self, source: Any, theta: float, phi: float, fineness: float) -> np.ndarray:
        direction = point_at(1, theta, phi)
        factor = 1j * self.medium.k0 * Z0 * self.far_material(direction)[1] / (4 * np.pi)
        waves = [sg.PlaneWave(-direction, across) for across in tangents(theta, phi)]
        scattered = factor * buried.reactions(self.medium, [source], waves, fineness)[:, 0]
        if isinstance(source, sg.PlaneWave):
            return np.asarray(scattered)
        return np.asarray(scattered + self.medium.plane.far_field(source, theta, phi, rtol=1e-12))
