"""A perfectly conducting cone or bicone, with its tip at the origin and its axis along z."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE
from ..core import (
    Canvas,
    Dipole,
    Material,
    Medium,
    Numbers,
    Places,
    PlaneWave,
    Request,
    Sector,
    Solver,
    Sources,
    checks,
    set_fields,
    uniform,
    wavenumbers,
)
from . import degrees as spectra
from .loops import NO_TEM, OPEN, SHORT
from .region import ConicalRegion
from .series import degree_limit
from .solver import ConeSolver
from .spectrum import ModeSpectrum, spectrum_of

# The limits on a cone's angles, in radians. Arbitrary.
THINNEST_METAL, NARROWEST_GAP = 1e-6, 5e-3
# A point within this of the tip, in m, is the tip. Derived: the square of such a distance nears underflow.
_NEAREST = 1e-120
_DEGREE_RTOL = 1e-12
# The share of the highest degree that |k|r may take; the rest is for the series' tail. Arbitrary.
_USABLE_DEGREES = 0.9
# Nearer to a source's image than this share of its distance from the tip, the series may not converge.
# Arbitrary, and for maps only.
_IMAGE_CLEARANCE = 0.03
_APEXES = {"open": OPEN, "short": SHORT}


@dataclass(frozen=True, eq=False)
class Conical(Medium):
    """What a cone and a bicone share."""

    _spectrum: ModeSpectrum = field(init=False, repr=False)
    _materials: np.ndarray = field(init=False, repr=False)  # [ε or μ, frequency]
    _tem: int = field(init=False, repr=False)  # NO_TEM, OPEN or SHORT

    block_length = 256  # arbitrary

    def degrees(
        self,
        m: int,
        count: int,
        boundary: str = "dirichlet",
        *,
        rtol: float | None = None,
        digits: int | None = None,
    ) -> np.ndarray:
        """The lowest `count` degrees ν > 0 of the order m, ascending, by default to `rtol=1e-12`.

        At these, T(θ) ("dirichlet", the TM waves) or dT/dθ ("neumann", the TE waves) is zero on each wall.
        """
        accuracy = Request(self, _DEGREE_RTOL if rtol is None else rtol, digits=digits).accuracy
        return spectra.degrees(self._spectrum, accuracy, m, count, boundary)

    def norms(
        self,
        m: int,
        count: int,
        boundary: str = "dirichlet",
        *,
        rtol: float | None = None,
        digits: int | None = None,
    ) -> np.ndarray:
        """∫ T² sin θ dθ over the region, for each of those degrees, with T as in `symgf.formulas.cone`.

        For a cone T = P(−cos θ). For a bicone T = P(cos θ) Q(cos θ₂) − Q(cos θ) P(cos θ₂), and under
        "neumann" both factors at θ₂ are differentiated. P and Q are the Ferrers functions of ν and m.
        """
        accuracy = Request(self, rtol, digits=digits).accuracy
        return spectra.norms(self._spectrum, accuracy, m, count, boundary)

    def _set_up(self, region: ConicalRegion, tem: int, eps: Material, mu: Material) -> None:
        super().__post_init__()
        materials = uniform(eps, mu, self.k0, self.convention, self.allow_gain)
        set_fields(self, _materials=materials, _spectrum=spectrum_of(region), _tem=tem)

    def solver(self, index: int) -> Solver:
        eps, mu = self._materials[:, index, None]
        return ConeSolver(self.k0_at(index), eps, mu, self._spectrum, self._tem)

    def is_metal(self, points: np.ndarray) -> np.ndarray:
        return self._spectrum.region.is_metal(points)

    def metal_normal(self, point: np.ndarray) -> np.ndarray | None:
        is_on_wall = self._spectrum.region.is_on_wall(point)
        return Places(point[None]).frames(DOUBLE)[0, 1] if is_on_wall else None

    def require_source_points(self, name: str, points: np.ndarray) -> None:
        region = self._spectrum.region
        if (is_tip := _is_tip(points)).any():
            raise InputError(f"{checks.first(name, points, is_tip)} is the tip; move the source off it")
        if (is_metal := region.is_metal(points)).any():
            raise InputError(
                f"{checks.first(name, points, is_metal)} is inside the metal; put it at {self._extent}"
            )

    def require_field_points(
        self, name: str, points: np.ndarray | None, source: np.ndarray | None, is_total: bool
    ) -> None:
        region = self._spectrum.region
        ends = [end for end in (points, source) if end is not None]
        nearer = np.asarray(
            np.min(np.broadcast_arrays(*(np.linalg.norm(end, axis=-1) for end in ends)), axis=0)
        )
        if points is not None:
            is_horn = len(region.walls) == 1 and region.low > math.pi / 2 + checks.rounding_width(region.low)
            if (is_tip := _is_tip(points) & (points.any(axis=-1) | (not is_horn))).any():
                raise InputError(
                    f"{checks.first(name, points, is_tip)} is the tip, where the field is singular or has no "
                    "one value; leave that point out, or move it off"
                )
            nearer = np.where(region.is_metal(points), 0, nearer)
        if points is not None and source is not None and not is_total:
            is_image = np.asarray(region.is_on_wall(source) & (points == source).all(axis=-1))
            if is_image.any():
                place = checks.first(name, np.broadcast_to(points, (*is_image.shape, 3)), is_image)
                raise checks.meeting_its_image(place)
        extent = abs(wavenumbers(DOUBLE, self.k0, *self._materials)).max() * nearer.max(initial=0)
        if extent > (most := _USABLE_DEGREES * degree_limit(region, DOUBLE)):
            raise InputError(
                f"|k|r = {extent:.3g} at the end that is nearer to the tip, past the limit of {most:.0f}. "
                "Check that k0 is in rad/m and the points are in m."
            )

    def require_incident(self, wave: PlaneWave) -> None:
        if self.is_metal(-wave.direction):
            raise InputError(
                f"direction = {wave.direction.tolist()} is that of a wave from inside the metal; "
                f"its opposite must point to {self._extent}"
            )

    def outline(self, canvas: Canvas) -> None:
        region = self._spectrum.region

        def depth(points: np.ndarray) -> np.ndarray:
            theta = region.polar_angles(points)
            angles = np.max([region.low - theta, *(theta - wall for wall in region.walls[1:])], axis=0)
            return np.asarray(angles * np.linalg.norm(points, axis=-1))

        canvas.metal(depth)

    def excluded_points(self, source: Sources, points: np.ndarray, margin: float) -> np.ndarray:
        is_excluded = super().excluded_points(source, points, margin) | (
            np.linalg.norm(points, axis=-1) < margin
        )
        if isinstance(source, Dipole) and source.position.any():
            region = self._spectrum.region
            distance = np.linalg.norm(points - source.position, axis=-1) / np.linalg.norm(source.position)
            here, there = (
                abs(region.polar_angles(end)[..., None] - region.walls) for end in (points, source.position)
            )
            is_excluded |= np.maximum(distance, (here + there).min(axis=-1)) < _IMAGE_CLEARANCE
        return np.asarray(is_excluded)

    def pattern_sectors(self) -> Sequence[Sector]:
        region = self._spectrum.region
        return [Sector(0, region.low, "metal"), Sector(math.pi, math.pi - region.high, "metal")]

    @property
    def _extent(self) -> str:
        region = self._spectrum.region
        return f"an angle of {region.low:.6g} to {region.high:.6g} radians from the z axis"


@dataclass(frozen=True, eq=False)
class Cone(Conical):
    """Metal fills θ < theta0. Below π/2 that is a tip, and above it a horn, with the field inside.

    Parameters
    ----------
    k0, convention, allow_gain
        As for `Medium`.
    theta0
        The metal's half-angle, in radians.
    eps, mu
        The relative permittivity and permeability about it: numbers, or functions of k0.
    """

    theta0: Numbers
    eps: Material = 1
    _: KW_ONLY
    mu: Material = 1

    def __post_init__(self) -> None:
        theta0 = _wall("theta0", self.theta0)
        if math.pi - theta0 < NARROWEST_GAP:
            raise InputError(
                f"theta0 = {theta0} leaves a horn narrower than the limit of {NARROWEST_GAP} rad"
            )
        set_fields(self, theta0=theta0)
        self._set_up(ConicalRegion(theta0), NO_TEM, self.eps, self.mu)


@dataclass(frozen=True, eq=False)
class Bicone(Conical):
    """The field lives in theta1 < θ < theta2, between two conductors, and has a TEM wave.

    `apex` is "open" if the tips are insulated from each other, and "short" if they touch. The two give
    different fields. The other parameters are those of `Cone`.
    """

    theta1: Numbers
    theta2: Numbers
    eps: Material = 1
    apex: str = "open"
    _: KW_ONLY
    mu: Material = 1

    def __post_init__(self) -> None:
        theta1, theta2 = _wall("theta1", self.theta1), _wall("theta2", self.theta2)
        if theta2 - theta1 < NARROWEST_GAP - checks.rounding_width(theta2):
            raise InputError(
                f"theta2 = {theta2} must exceed theta1 = {theta1}, by {NARROWEST_GAP} rad or more; both are "
                "measured from the +z axis, so a symmetric bicone has theta2 = π − theta1"
            )
        apex = _APEXES[checks.chosen("apex", self.apex, _APEXES)]
        set_fields(self, theta1=theta1, theta2=theta2)
        self._set_up(ConicalRegion(theta1, theta2), apex, self.eps, self.mu)


def _is_tip(points: np.ndarray) -> np.ndarray:
    return np.asarray(abs(points).max(axis=-1) < _NEAREST)


def _wall(name: str, value: Numbers) -> float:
    angle = float(checks.single(name, checks.finite(name, value)))
    if not THINNEST_METAL <= angle <= math.pi - THINNEST_METAL:
        hint = f"; angles are in radians, so for {angle:g}° give {math.radians(angle):.6g}"
        raise InputError(
            f"{name} = {angle:g} must lie between 0 and π, and {THINNEST_METAL:g} from either"
            f"{hint if math.pi < angle <= 360 else ' (radians)'}"
        )
    return angle
