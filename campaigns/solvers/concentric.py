"""Random layered spheres and cylinders."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import mpmath
import numpy as np

import symgf as sg

from ..routes import cylinder, mie, spherical
from ..routes.common import OutOfReach, point_at, rtol_at, tangents
from ..routes.layers import LayerSystem
from .draws import Draw
from .judge import SolverCase
from .quantities import Scene, called


class RandomConcentric(Scene):
    kind: Any
    radial: np.ndarray
    sizes: tuple[float, float]  # of k0 times the outer radius
    most_size: float  # of |k|r in a layer whose waves run
    most_layers: int
    takes_negative_index: bool

    def __init__(self, draw: Draw) -> None:
        self.draw, self.length = draw, draw.unit()
        count = draw.whole(1, self.most_layers if draw.chance(0.05) else 4)
        depths = np.cumsum([0, *(draw.mostly((0.05, 1), (1e-4, 3)) / count**0.5 for _ in range(count - 1))])
        materials = [*(draw.material(self.takes_negative_index) for _ in range(count)), draw.host()]
        eps, mu = map(list, zip(*materials, strict=True))
        indices = np.sqrt(np.array(eps, complex)) * np.sqrt(np.array(mu, complex))
        running = abs(indices[indices.imag < abs(indices.real)]).max()
        size = min(
            draw.mostly((0.1, 10), self.sizes), self.most_size / running, 30 / (indices[-1].imag + 1e-300)
        )
        eps[0] = "pec" if draw.chance(0.45) else eps[0]
        self.medium = self.kind(size / self.length, self.length * np.exp(-depths[::-1]), eps, mu)
        self.layers = LayerSystem.of(self.medium)

    def radius(self) -> float:
        draw, radii = self.draw, self.medium.radii
        face, within = draw.pick(*radii), draw.uniform(*draw.pick(*zip([0, *radii], radii, strict=False)))
        outside, beside = (
            radii[-1] * (1 + draw.mostly((0.1, 3), (1e-2, 10))),
            draw.sign() * draw.spread(1e-6, 0.1),
        )
        return float(draw.pick(*[within, outside] * 4, face, face, face * (1 + beside), 0))

    def material(self, point: np.ndarray | None) -> tuple[complex, complex] | None:
        layer = self.layers.holding(np.inf if point is None else float(np.linalg.norm(point * self.radial)))
        return (self.layers.eps[layer], self.layers.mu[layer]) if layer >= self.layers.first else None

    def is_on_boundary(self, point: np.ndarray) -> bool:
        return bool(abs(np.linalg.norm(point * self.radial) / self.medium.radii - 1).min() < 1e-14)


class RandomSphere(RandomConcentric):
    kind, routes, radial = sg.LayeredSphere, spherical, np.ones(3)
    sizes, most_size, most_layers, takes_negative_index = (1e-4, 1e3), 1e4, 30, True

    def cases(self) -> list[Any]:
        return [
            *super().cases(),
            self.far_field,
            lambda: self.power(1),
            self.slot_field,
            self.mie,
            self.cross_sections,
            self.wave_pattern,
        ]

    def place(self) -> np.ndarray:
        return self.draw.direction() * self.radius()

    def case(self) -> SolverCase:
        """Half follow another call, whose tables the sphere keeps."""
        case, ends = super().case(), (self.field_point(), self.source_point())
        if self.draw.chance(0.5):
            return case

        def call(**options: Any) -> Any:
            with suppress(sg.ConvergenceError, sg.InputError):
                self.medium.green(*ends, rtol=1e-3)
            return case.call(**options)

        return replace(case, call=call, text=f"{called(self.medium, 'green', *ends)}; {case.text}")

    def opening(self) -> Any:
        if not self.layers.first:
            return None
        draw, low = self.draw, self.draw.uniform(0, 2.6)
        if draw.chance(0.7):
            return sg.RingSlot(draw.pick(draw.uniform(0.01, 3.13), draw.spread(1e-4, 1)), draw.moment()[0])
        return sg.Aperture(_tilted, theta=(low, low + draw.spread(0.01, 0.5)))

    def radiator(self) -> Any:
        return self.draw.pick(super().radiator, self.wave, self.opening)()

    def pattern(self, source: Any, theta: float, phi: float, fineness: float) -> np.ndarray:
        if hasattr(source, "position"):
            return super().pattern(source, theta, phi, fineness)
        given = self.medium, point_at(1, theta, phi), source
        if isinstance(source, sg.PlaneWave):
            return np.asarray(tangents(theta, phi) @ spherical.plane_wave(*given, False, fineness, True)[:3])
        return np.asarray(tangents(theta, phi) @ spherical.opening(*given, fineness, True)[:3])

    def wave_pattern(self) -> SolverCase:
        (swept, index), wave, draw = self.in_sweep(), self.wave(), self.draw
        beside = draw.sign() * wave.direction + draw.direction() * draw.spread(1e-9, 0.1)
        theta, phi = spherical.angles(draw.pick(beside / np.linalg.norm(beside), *[draw.direction()] * 2))
        given = wave, [theta, theta / 2], phi
        return SolverCase(
            "patterns",
            called(swept, "far_field", *given),
            lambda **options: np.array([[part[index][0] for part in swept.far_field(*given, **options)]]),
            lambda fineness: self.pattern(wave, theta, phi, fineness)[None],
        )

    def slot_field(self) -> SolverCase | None:
        source, point = self.opening(), self.field_point()
        # An aperture's series is stated to fail within 3% of the core.
        if source is None or (
            hasattr(source, "function") and np.linalg.norm(point) < 1.1 * self.medium.radii[0]
        ):
            return None
        return self.field("slots", point, source, "total", float(isinstance(source, sg.RingSlot)))

    def _coefficients(self, degrees: Any) -> np.ndarray:
        sphere = self.medium
        if abs(self.layers.k).max() * self.length > 2000:
            raise OutOfReach
        return np.array(
            [mie.coefficients(sphere.k0, sphere.radii, sphere.eps, n, sphere.mu) for n in degrees], complex
        )

    def mie(self) -> SolverCase:
        degree = self.draw.whole(1, int(1.2 * self.layers.reach * self.length) + 12)
        swept, index = self.in_sweep()
        return SolverCase(
            "Mie",
            called(swept, "mie", degree),
            lambda **options: np.array([part[index] for part in swept.mie([degree], **options)]),
            lambda _: self._coefficients([degree]).T,
        )

    def cross_sections(self) -> SolverCase | None:
        def route(fineness: float) -> Any:
            k = self.layers.k[-1].real
            if (count := spherical.term_count(k * self.length, 40, fineness)) * len(self.medium.radii) > 200:
                raise OutOfReach
            n = np.arange(1, count + 1)
            (a, b), weights = self._coefficients(n.tolist()).T, (2 * n + 1) * np.pi / k**2
            extinction, scattering = 2 * weights @ (a + b).real, 2 * weights @ (abs(a) ** 2 + abs(b) ** 2)
            echo = abs(weights * (-1) ** n @ (a - b)) ** 2 * k**2 / np.pi
            # Two runs show what the difference loses.
            absorption = extinction * (1 + 1e-15 * (fineness - 1)) - scattering
            return np.array([[extinction, scattering, absorption, echo]]).T

        swept, index = self.in_sweep()

        def call(**options: Any) -> Any:
            return np.array(swept.cross_sections(**options)).T[index][:, None]

        text = called(swept, "cross_sections")
        return (
            SolverCase("Mie", text, call, route, lambda sizes: sizes[1] * np.array([0, 0, 1, 1]))
            if self.polar_edges()
            else None
        )


def _tilted(theta: Any, phi: Any) -> tuple[Any, Any]:
    """In doubles or in mpmath."""
    turn = np.exp(1j * phi) if isinstance(phi, float | np.ndarray) else mpmath.expj(phi)
    return 0.5 + turn, 1j * theta / turn


class RandomCylinder(RandomConcentric):
    kind, routes, radial = sg.LayeredCylinder, cylinder, np.array([1, 1, 0])
    sizes, most_size, most_layers, takes_negative_index = (1e-3, 200), 400, 10, False
    precise, partner = (0.08, 1.0), 1.0

    def cases(self) -> list[Any]:
        slots = [self.slot_field, self.surface_green, self.coupling]
        return [
            *super().cases(),
            self.wave_field,
            self.far_field,
            self.power,
            self.echo_width,
            self.modes,
            *slots,
        ]

    def height(self) -> float:
        longest = 60 / abs(self.layers.k[-1]) / self.length
        reach = self.draw.pick(0, *[self.draw.mostly((0.05, 2), (1e-4, 30))] * 4)
        return float(self.draw.sign() * self.length * min(reach, longest))

    def place(self) -> np.ndarray:
        phi = self.draw.pick(0, *self.draw.uniform(-np.pi, np.pi, 5))
        return np.append(self.radius() * np.array([np.cos(phi), np.sin(phi)]), self.height())

    def far_material(self, direction: np.ndarray) -> tuple[complex, complex] | None:
        is_defined = np.hypot(*direction[:2]) > 1e-3 and (self.polar_edges() or abs(direction[2]) < 1e-15)
        return self.material(None) if is_defined else None

    def slot(self) -> Any:
        draw, core = self.draw, self.medium.radii[0]
        length = min(draw.spread(0.1, 10) / abs(self.layers.k[-1]), 10 * core)
        width = min(length, core) * draw.spread(1e-3, 0.5)
        slot = sg.AxialSlot(
            draw.uniform(-np.pi, np.pi), self.height(), length, width, draw.moment()[0], draw.whole(1, 4)
        )
        return slot if self.layers.first else None

    def radiator(self) -> Any:
        return self.draw.pick(super().radiator, self.slot)()

    def reaction(self, wave: Any, source: Any, fineness: float) -> complex:
        if isinstance(source, sg.AxialSlot):
            return -cylinder.slot_reaction(self.medium, wave, source, fineness)
        return super().reaction(wave, source, fineness)

    def slot_field(self) -> SolverCase | None:
        slot = self.slot()
        return slot and self.field("slots", self.field_point(), slot, "total", self.precise[0])

    def echo_width(self) -> SolverCase | None:
        wave, phi = self.wave(), self.draw.uniform(-np.pi, np.pi)
        if not self.polar_edges():
            return None
        return SolverCase(
            "far fields",
            called(self.medium, "echo_width", wave, phi),
            lambda **options: np.array([[self.medium.echo_width(wave, phi, **options)]]),
            lambda fineness: [[cylinder.echo_width(self.medium, wave, phi, fineness)]],
        )

    def _on_core(self, phi: Any, z: Any) -> np.ndarray:
        return point_at(self.medium.radii[0], np.pi / 2, phi) * [1, 1, 0] + np.multiply.outer(z, [0, 0, 1])

    def surface_green(self) -> SolverCase | None:
        """Against the field of a dipole, which takes another spectrum."""
        phi, z = self.draw.sign() * self.draw.mostly((0.1, np.pi), (1e-4, np.pi)), self.height()

        def route(fineness: float) -> Any:
            dipole = sg.MagneticDipole(self._on_core(0, 0), [0, 0, 1])
            return self.medium.fields(dipole, self._on_core(phi, z), rtol=rtol_at(fineness)).H[None, 2:]

        def call(**options: Any) -> Any:
            return np.array([[self.medium.surface_green(phi, z, **options)]])

        text = called(self.medium, "surface_green", phi, z)
        return SolverCase("slots", text, call, route, precise=0.3) if self.layers.first else None

    def coupling(self) -> SolverCase | None:
        """Against a quadrature of G_zz. A slot with itself has no route."""
        slot = self.slot()
        if slot is None:
            return None
        other = slot if self.draw.chance(0.2) else self.slot()
        turn, core = np.angle(np.exp(1j * (slot.phi - other.phi))), self.medium.radii[0]
        gaps = (
            abs(turn) * core - (slot.width + other.width) / 2,
            abs(slot.z - other.z) - (slot.length + other.length) / 2,
        )
        if other is not slot and max(gaps) <= 0:
            return None

        def route(fineness: float) -> Any:
            def rule(each: Any) -> Any:
                sides = np.array([each.width, each.length])
                waves = sides * self.layers.reach / 2 + [0, 2 * each.mode]
                counts = (waves + fineness * (2 + 9 / np.arcsinh(2 * max(gaps) / sides))).astype(int)
                if counts.prod() > 130:
                    raise OutOfReach
                return cylinder.slot_rule(each, core, each.mode, counts)

            (phi, z, test), (phi_1, z_1, source) = rule(slot), rule(other)
            G = self.medium.surface_green(phi_1 - phi[:, None], z_1 - z[:, None], rtol=rtol_at(fineness))
            return [[test @ G @ source]]

        given = slot, other, slot.mode, other.mode
        first = (slot.mode + other.mode) % 2 and (
            lambda _: abs(self.medium.slot_coupling(slot, other, rtol=1e-2))
        )
        return SolverCase(
            "slots",
            called(self.medium, "slot_coupling", *given),
            lambda **options: np.array([[self.medium.slot_coupling(*given, **options)]]),
            None if other is slot else route,
            first or np.zeros_like,
            None if other is slot else 0.1,
        )

    def modes(self) -> SolverCase:
        """Of a plain rod, in place of the scene's own cylinder."""
        v, eps, order = self.draw.uniform(1.5, 30), 1 + self.draw.spread(0.01, 20), self.draw.whole(1, 8) - 1
        rod = sg.LayeredCylinder(v / np.sqrt(eps - 1) / self.length, [self.length], [eps, 1])

        def call(**options: Any) -> Any:
            found = rod.surface_waves(order, **options) * self.length
            # The textbook's search stops short of cut-off.
            return found[found**2 - v**2 / (eps - 1) > 2e-7 * v**2, None]

        text = called(rod, "surface_waves", order)
        return SolverCase(
            "modes", text, call, lambda _: cylinder.rod_modes(v, eps, order)[:, None], precise=None
        )
