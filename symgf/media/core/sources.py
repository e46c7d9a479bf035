"""Sources. Each is in the convention of the medium that it is given to, unless it names its own."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ..._errors import InputError
from . import checks
from .argument_types import Numbers
from .immutable import set_fields

# Arbitrary. Input that was rounded to single precision passes, and loses its part along the direction.
_TRANSVERSE_TOLERANCE = 1e-6
MAX_SLOT_MODE = 200  # arbitrary


@dataclass(frozen=True, eq=False)
class Source:
    """`convention` is that of its complex amplitudes. By default it is the medium's."""

    _: KW_ONLY
    convention: str | None = None

    # The field that a change of convention conjugates.
    _amplitude: ClassVar[str]

    def _keep(self, **checked: object) -> None:
        if self.convention is not None:
            checks.chosen("convention", self.convention, checks.CONVENTIONS)
        set_fields(self, **checked)

    def in_physics_convention(self, default: str) -> Self:
        # `default` is the convention of the medium, which holds unless the source names its own.
        if (self.convention or default) == "physics":
            return self
        converted = copy.copy(self)
        set_fields(converted, **{self._amplitude: self._conjugated()}, convention="physics")
        return converted

    def _conjugated(self) -> object:
        return np.conj(getattr(self, self._amplitude))


@dataclass(frozen=True, eq=False)
class Dipole(Source):
    position: Numbers
    moment: Numbers

    _amplitude = "moment"

    def __post_init__(self) -> None:
        self._keep(
            position=checks.vector("position", self.position),
            moment=checks.vector("moment", self.moment, complex),
        )


class ElectricDipole(Dipole):
    """The current J = moment δ(R − position), with the moment in A·m. For a charge dipole p it is −iωp."""


class MagneticDipole(Dipole):
    """The magnetic current M = moment δ(R − position) in ∇×E = iωμH − M, with the moment in V·m."""


@dataclass(frozen=True, eq=False)
class PlaneWave(Source):
    """E = polarization · exp(ik d̂·R), in V/m, where d̂ is the unit vector along `direction`.

    The polarization may be complex, and is not normalised. It must be at right angles to the direction.
    """

    direction: Numbers
    polarization: Numbers

    _amplitude = "polarization"

    def __post_init__(self) -> None:
        direction = checks.vector("direction", self.direction)
        polarization = checks.vector("polarization", self.polarization, complex)
        length = np.linalg.norm(direction)
        if length < checks.SMALLEST:
            raise InputError(f"direction = {direction.tolist()} is zero; give the way that the wave travels")
        along = direction @ polarization / length
        if abs(along) > _TRANSVERSE_TOLERANCE * np.linalg.norm(polarization):
            raise InputError(
                f"polarization = {checks.shown(self.polarization)} has a part of {abs(along):.3g} along "
                f"direction = {direction.tolist()}; give an E at right angles to it"
            )
        self._keep(direction=direction, polarization=polarization)


@dataclass(frozen=True, eq=False)
class RingSlot(Source):
    """A narrow slot round a conducting core of radius a: E_θ = (voltage/a) δ(θ − theta), in volts."""

    theta: Numbers
    voltage: Numbers = 1.0

    _amplitude = "voltage"

    def __post_init__(self) -> None:
        theta = checks.single("theta", checks.finite("theta", self.theta))
        if not 0 < theta < math.pi:
            raise InputError(f"theta = {theta} must lie strictly between 0 and π; angles are in radians")
        self._keep(
            theta=theta, voltage=checks.single("voltage", checks.finite("voltage", self.voltage, complex))
        )


@dataclass(frozen=True, eq=False)
class AxialSlot(Source):
    """A slot along a cylinder's conducting core, centred at the angle `phi` and the height `z`.

    `length` and `width` are in m, and the width is an arc. As a source, it carries the magnetic current
    M_z = −E_φ = (voltage/width) sin(mode·π·s/length), with s from its lower end. Couplings ignore those two.
    """

    phi: Numbers
    z: Numbers
    length: Numbers
    width: Numbers
    voltage: Numbers = 1.0
    mode: int = 1

    _amplitude = "voltage"

    def __post_init__(self) -> None:
        self._keep(
            phi=checks.single("phi", checks.azimuths("phi", self.phi)),
            z=checks.single("z", checks.finite("z", self.z)),
            **{
                name: checks.single(name, checks.positive(name, getattr(self, name)))
                for name in ("length", "width")
            },
            voltage=checks.single("voltage", checks.finite("voltage", self.voltage, complex)),
            mode=checks.whole("mode", self.mode, 1, MAX_SLOT_MODE),
        )


@dataclass(frozen=True, eq=False)
class Aperture(Source):
    """A tangential field on a conducting core: ``function(theta, phi)`` returns (E_θ, E_φ) in V/m.

    The function is given arrays, or single numbers if it cannot take arrays. Under `digits` it is also given
    mpmath numbers, and must keep their precision.

    Parameters
    ----------
    theta, phi
        The ranges (low, high) of the opening, outside which the field is zero. Within them it must be
        continuous, and zero on no patch; at their ends it may grow as an inverse square root. Along an angle
        that has no range, it must be smooth round the whole sphere. Give several openings as a list of
        apertures.
    """

    function: Callable[[Numbers, Numbers], Sequence[Numbers]]
    theta: Numbers = None
    phi: Numbers = None

    _amplitude = "function"

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(
                f"function = {checks.shown(self.function)} must be a function of (theta, phi) that returns "
                "(E_theta, E_phi)"
            )
        theta, phi = _range("theta", self.theta), _range("phi", self.phi)
        if theta is not None and not (theta[0] >= 0 and theta[1] <= math.pi):
            raise InputError(f"theta = {theta} must lie within (0, π); angles are in radians")
        if phi is not None and phi[1] - phi[0] > 2 * math.pi * (1 + 1e-15):
            raise InputError(f"phi = {phi} spans more than 2π; angles are in radians")
        if phi is not None:
            checks.azimuths("phi", phi)
        self._keep(theta=theta, phi=phi)

    def _conjugated(self) -> object:
        return Conjugated(self.function)


# What a medium's methods take: one source, or several openings in one conductor.
Sources = Source | Sequence[Aperture]


@dataclass(frozen=True, eq=False)
class Apertures(Source):
    """What a list of apertures stands for: the sum of their fields."""

    members: tuple[Aperture, ...]

    def in_physics_convention(self, default: str) -> Self:
        return replace(self, members=tuple(each.in_physics_convention(default) for each in self.members))


def as_apertures(source: object) -> Apertures | None:
    """If the source is an aperture, or a list of them."""
    members = tuple(source) if isinstance(source, list | tuple) else (source,)
    return Apertures(members) if members and all(isinstance(each, Aperture) for each in members) else None


@dataclass(frozen=True)
class Conjugated:
    """An aperture's function under the other convention. Unlike a closure, it can be pickled."""

    function: Callable[[Numbers, Numbers], Sequence[Numbers]]

    def __call__(self, theta: Numbers, phi: Numbers) -> list[Numbers]:
        return [np.conj(part) for part in self.function(theta, phi)]


def _range(name: str, value: Numbers) -> tuple[float, float] | None:
    if value is None:
        return None
    ends = checks.finite(name, value)
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise InputError(f"{name} = {checks.shown(value)} must be a range (low, high), with low < high")
    return float(ends[0]), float(ends[1])
