"""The cases that every medium has: dyadics, fields, far fields and power."""

from abc import ABC, abstractmethod
from dataclasses import fields
from typing import Any

import numpy as np

import symgf as sg

from ..routes.common import Z0, OutOfReach, integral, point_at, rtol_at, tangents
from ..routes.layers import LayerSystem
from ..routes.spherical import angles
from .draws import Draw
from .judge import SolverCase


def shown(value: Any) -> str:
    """As Python, with every digit."""
    if hasattr(value, "__dataclass_fields__"):
        given = [each.name for each in fields(value) if (each.init and not each.kw_only) or each.name == "mu"]
        return f"sg.{type(value).__name__}({', '.join(f'{n}={shown(getattr(value, n))}' for n in given)})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(shown, value))}]"
    return repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)


def called(medium: Any, method: str, *arguments: Any) -> str:
    return f"{shown(medium)}.{method}({', '.join(map(shown, arguments))})"


class Scene(ABC):
    """A random medium, which draws its own points and sources."""

    medium: Any
    routes: Any  # a module with `dipoles` and `plane_wave`
    length: float  # typical of the geometry
    precise = (1.0, 1.0)  # the shares that are run with digits=30: between two points, and with one far
    # The documented rounding floor: its factor, and the part of it that E takes from H and H from E.
    floor, partner = 1.0, 1e-6

    def __init__(self, draw: Draw) -> None:
        self.draw = draw

    @abstractmethod
    def place(self) -> np.ndarray:
        """Any point, often on an axis or on or beside a boundary."""

    @abstractmethod
    def material(self, point: np.ndarray | None) -> tuple[complex, complex] | None:
        """ε and μ there, or far above; None in metal."""

    def is_on_boundary(self, point: np.ndarray) -> bool:
        return False

    def holds_source(self, point: np.ndarray) -> bool:
        return self.material(point) is not None

    def far_material(self, direction: np.ndarray) -> tuple[complex, complex] | None:
        """None if there is no far field that way."""
        return self.material(None)

    def takes_wave(self, direction: np.ndarray) -> bool:
        return self.far_material(-direction) is not None

    def cases(self) -> list[Any]:
        return [
            self.dyadic,
            self.dyadic,
            self.dipole_field,
            self.dipole_field,
            self.wave_field,
            self.far_field,
        ]

    def case(self) -> SolverCase:
        return self.draw.until(lambda: self.draw.pick(*self.cases())(), bool)

    def field_point(self) -> np.ndarray:
        return self.draw.until(self.place, lambda point: self.material(point) is not None)

    def source_point(self) -> np.ndarray:
        return self.draw.until(self.place, self.holds_source)

    def pair(self) -> tuple[np.ndarray, np.ndarray, str]:
        draw, source = self.draw, self.source_point()
        if draw.chance(0.08) and not self.is_on_boundary(source):
            return source, source, "scattered"
        beside = source + draw.direction() * self.length * draw.spread(1e-7, 0.3)
        point = beside if draw.chance(0.15) and self.material(beside) else self.field_point()
        return self.pair() if (point == source).all() else (point, source, draw.pick("total", "scattered"))

    def company(self, point: np.ndarray) -> np.ndarray:
        """Points in one call share their tables, so some calls have others, which are not judged."""
        return np.array([point, *(self.field_point() for _ in range(3 * self.draw.chance(0.15)))])

    def in_sweep(self) -> tuple[Any, Any]:
        """Often the medium at more frequencies, which are not judged; and the index of its own."""
        draw, k0 = self.draw, self.medium.k0
        if draw.chance(0.3):
            return self.medium, ()
        others = [k0 * draw.spread(0.01, 1) for _ in range(draw.whole(1, 20))]
        index = draw.whole(1, len(others) + 1) - 1
        return self.medium.at(np.insert(others, index, k0)), index

    def scale(self, ratio: float) -> Any:
        """`ratio` is that of the second group to the first in a plane wave."""
        return lambda sizes: self.floor * np.maximum(sizes, self.partner * sizes[::-1] * [1 / ratio, ratio])

    def dipoles(self, point: np.ndarray, source: np.ndarray, part: str, fineness: float) -> np.ndarray:
        return np.asarray(self.routes.dipoles(self.medium, point, source, part == "total", fineness))

    def response(self, point: np.ndarray, source: Any, part: str, fineness: float) -> np.ndarray:
        """E and Z₀H."""
        if isinstance(source, sg.PlaneWave):
            return np.asarray(self.routes.plane_wave(self.medium, point, source, part == "total", fineness))
        if not hasattr(source, "position"):
            return np.asarray(self.routes.opening(self.medium, point, source, fineness))
        return np.asarray(self.dipoles(point, source.position, part, fineness) @ _currents(source))

    def reaction(self, wave: Any, source: Any, fineness: float) -> complex:
        """Z₀(J·E − M·H) of a source with a plane wave's total field."""
        felt = self.response(source.position, wave, "total", fineness)
        return complex(felt * np.repeat([1, -1], 3) @ _currents(source))

    def pattern(self, source: Any, theta: float, phi: float, fineness: float) -> np.ndarray:
        """By reciprocity."""
        direction = point_at(1, theta, phi)
        factor = 1j * self.medium.k0 * self.far_material(direction)[1] / (4 * np.pi)
        waves = (sg.PlaneWave(-direction, across) for across in tangents(theta, phi))
        return np.array([factor * self.reaction(wave, source, fineness) for wave in waves])

    def dyadic(self) -> SolverCase:
        medium, (point, source, part) = self.medium, self.pair()
        points = self.company(point)
        points = points[[True, *(points[1:] != source).any(axis=1)]]

        def green(kind: str, **options: Any) -> Any:
            return medium.green(points, source, kind, part, **options)[0]

        text = called(medium, "green", points, source, "electric", part)
        return self.dyadic_by("dyadics", text, green, point, source, part)

    def dyadic_by(
        self, quantity: str, text: str, green: Any, point: np.ndarray, source: np.ndarray, part: str
    ) -> SolverCase:
        """`green(field, **options)` gives the dyadic at that pair."""
        medium, (eps, mu), (_, source_mu) = self.medium, self.material(point), self.material(source)

        def call(**options: Any) -> Any:
            return np.array([green(kind, **options).ravel() for kind in ("electric", "magnetic")])

        def route(fineness: float) -> Any:
            found = self.dipoles(point, source, part, fineness)[:, :3].reshape(2, 9)
            return found * np.array([[1 / (1j * medium.k0)], [mu]]) / source_mu

        k = medium.k0 * abs(eps * mu) ** 0.5
        return SolverCase(quantity, text, call, route, self.scale(k), self.precise[0])

    def field(self, quantity: str, point: np.ndarray, source: Any, part: str, precise: float) -> SolverCase:
        (eps, mu), points = self.material(point), self.company(point)
        points = points[[True, *(points[1:] != getattr(source, "position", np.inf)).any(axis=1)]]

        def call(**options: Any) -> Any:
            E, H = self.medium.fields(source, points, part, **options)
            return np.array([E[0], H[0] * Z0])

        def route(fineness: float) -> Any:
            return self.response(point, source, part, fineness).reshape(2, 3)

        text = called(self.medium, "fields", source, points, part)
        return SolverCase(quantity, text, call, route, self.scale(abs(eps / mu) ** 0.5), precise)

    def dipole_field(self) -> SolverCase:
        point, position, part = self.pair()
        return self.field("dipoles", point, self.draw.dipole(position), part, self.precise[0])

    def wave(self) -> Any:
        directions = (self.draw.direction() for _ in range(30))
        return next(
            (self.draw.wave(direction) for direction in directions if self.takes_wave(direction)), None
        )

    def wave_field(self) -> SolverCase | None:
        wave, part = self.wave(), self.draw.pick("total", "scattered")
        return wave and self.field("plane waves", self.field_point(), wave, part, self.precise[1])

    def radiator(self) -> Any:
        return self.draw.dipole(self.source_point())

    def far_field(self) -> SolverCase | None:
        source, direction = self.radiator(), self.draw.direction()
        if source is None or self.far_material(direction) is None:
            return None
        theta, phi = angles(direction)
        return SolverCase(
            "far fields",
            called(self.medium, "far_field", source, theta, phi),
            lambda **options: np.array([self.medium.far_field(source, theta, phi, **options)]),
            lambda fineness: self.pattern(source, theta, phi, fineness)[None],
            precise=self.precise[1],
        )

    def polar_edges(self) -> list[np.ndarray]:
        """The ranges of θ that hold the power, each in one lossless medium."""
        eps, mu = self.material(None)
        return [np.linspace(0, np.pi, 5)] * (not np.imag([eps, mu]).any())

    def azimuths(self, source: Any) -> float:
        """About the highest order in φ of a pattern."""
        layers = LayerSystem.of(self.medium)
        return abs(layers.k[-1]) * max(
            [*layers.faces[-1:], np.hypot(*getattr(source, "position", [0, 0])[:2])]
        )

    def power(self, precise: float | None = None) -> SolverCase | None:
        """Against a quadrature of the solver's far field, which other cases judge."""
        source, ranges = self.radiator(), self.polar_edges()
        if source is None or not ranges:
            return None

        def route(fineness: float) -> Any:
            if (size := self.azimuths(source)) > 30:
                raise OutOfReach
            count = int(2 * size + 3 + fineness * (16 * size ** (1 / 3) + 3))

            def rings(theta: np.ndarray) -> np.ndarray:
                phi = 2 * np.pi * np.arange(count) / count
                F = self.medium.far_field(source, theta[:, None], phi, rtol=rtol_at(fineness))
                return np.asarray(
                    (abs(np.array(F)) ** 2).sum(axis=0).mean(axis=1) * np.sin(theta) * np.pi / Z0
                )

            total = 0
            for edges in ranges:
                eps, mu = self.far_material(point_at(1, edges.mean(), 0))
                total += abs(eps / mu) ** 0.5 * integral(rings, edges, 40_000 // count, fineness)
            return [[total]]

        def call(**options: Any) -> Any:
            return np.array([[self.medium.radiated_power(source, **options)]])

        return SolverCase(
            "powers", called(self.medium, "radiated_power", source), call, route, precise=precise
        )


def _currents(dipole: Any) -> np.ndarray:
    none, is_electric = np.zeros(3), isinstance(dipole, sg.ElectricDipole)
    return np.append(Z0 * dipole.moment, none) if is_electric else np.append(none, dipole.moment)
