"""Calls at each solver's stated limits, and beyond them. Each must answer or raise, within the caps."""

from collections.abc import Callable
from typing import Any

import numpy as np

import symgf as sg

from .caps import capped

_WAVE = sg.PlaneWave([1, 0, -1], [1, 1j, 1])
_HERE, _THERE = np.array([0.3, 0.9, -1.2]), np.array([-1.1, 0.4, -0.5])
_DIPOLE, _SLOT = sg.ElectricDipole(_THERE, [1, 1j, 2]), sg.AxialSlot(0, 0, 0.1, 0.01)
_GROUND = sg.LayeredPlane(1, [0], [1, 4 + 0.1j])
_TOO_MANY = np.broadcast_to(_HERE, (10**5, 1, 3)), np.broadcast_to(_THERE, (10**5, 3))


def _shells(kind: Any, k0: float, count: int) -> Any:
    return kind(k0, np.linspace(1, 0.5, count)[::-1], [*np.resize([2, 3 + 0.1j], count), 1])


def _sheets(count: int) -> Any:
    return sg.LayeredPlane(3, -np.linspace(0, 1, count), [1, *np.resize([2, 3 + 0.1j], count)])


def _metal(kind: Any, k0: float, coat: complex = 2.5 + 0.01j) -> Any:
    return kind(k0, [1, 1.01], ["pec", coat, 1])


def _ball(k0: float, depth: float, radius: float = 1) -> Any:
    return sg.Buried(_GROUND.at(k0), sg.Ball(radius, 3), [0, 0, -depth])


_Sphere, _Cylinder = sg.LayeredSphere, sg.LayeredCylinder
LIMITS: dict[str, dict[str, Callable[[], Any]]] = {
    "free": {
        "the least inputs": lambda: sg.FreeSpace(1e-30, 1e-30, 1e-30).green(_HERE * 1e-30, _THERE * 1e-30),
        "the greatest inputs": lambda: sg.FreeSpace(1e30, 1e30, 1e30).green(_HERE * 1e29, _THERE * 1e29),
        "points 1e-200 apart": lambda: sg.FreeSpace(1).green([1e-200, 0, 0], [0, 0, 0]),
        "a wave from a million skin depths": lambda: sg.FreeSpace(1e6, 1j).fields(_WAVE, -_HERE),
        "1000 digits": lambda: sg.FreeSpace(1).green(_HERE, _THERE, digits=1000),
        "1e10 pairs": lambda: sg.FreeSpace(1).green(*_TOO_MANY),
    },
    "sphere": {
        "|k|r = 1e5": lambda: _shells(_Sphere, 7e4, 1).green(_HERE, _THERE),
        "|k|r = 1e5, cross-sections": lambda: _shells(_Sphere, 7e4, 1).cross_sections(),
        "|k|r = 1e6": lambda: _shells(_Sphere, 7e5, 1).cross_sections(),
        "|k|r = 1e9 in a metal": lambda: _Sphere(1, [1], [0.99e18j, 1]).fields(_WAVE, [1 - 1e-9, 0, 0]),
        "|k|r = 1e-30": lambda: _shells(_Sphere, 1e-30, 2).green(_HERE, _THERE, part="scattered"),
        "1000 interfaces, at their largest": lambda: _shells(_Sphere, 420, 1000).fields(_WAVE, _HERE / 2),
        "1001 interfaces": lambda: _shells(_Sphere, 1, 1001).cross_sections(),
        "the degree 300,000": lambda: _shells(_Sphere, 1, 1).mie(300_000),
        "the degree 1e9": lambda: _shells(_Sphere, 1, 1).mie(range(1, 10**9)),
        "a point 1e12 radii off": lambda: _metal(_Sphere, 1).green(_HERE * 1e12, _THERE, rtol=1e-2),
        "1e-9 from the image": lambda: _shells(_Sphere, 1, 1).green([1, 1e-9, 0], [1, 0, 0]),
        "a dipole 1e9 radii off": lambda: _metal(_Sphere, 1).radiated_power(
            sg.ElectricDipole(_HERE * 1e9, _HERE)
        ),
        "a static plasmon with no loss": lambda: _Sphere(1, [1], [-1, 1]).green(_HERE, _THERE),
        "1000 digits": lambda: _shells(_Sphere, 1, 2).mie(5, digits=1000),
    },
    "cone": {
        "|k|r = 1800": lambda: sg.Cone(1400, 0.3).green(_HERE * 2, _THERE),
        "|k|r = 1e6": lambda: sg.Cone(1e6, 0.3).green(_HERE, _THERE),
        "|k|r = 1e-30": lambda: sg.Cone(1e-30, 0.3).green(_HERE, _THERE / 3),
        "the thinnest metal": lambda: sg.Cone(1, 1e-6).green(_HERE, _THERE),
        "the narrowest horn": lambda: sg.Cone(1, np.pi - 0.00501).green([0, 0, -1], [0.001, 0, -1.01]),
        "the order 2000": lambda: sg.Cone(1, 0.3).degrees(2000, 100),
        "the degree 100,000": lambda: sg.Cone(1, 0.3).degrees(1, 90_000),
        "1e9 degrees": lambda: sg.Cone(1, 0.3).degrees(1, 10**9),
        "1e-6 from the image": lambda: sg.Cone(1, np.pi / 2).green([1, 1e-6, 0], [1, 0, 0]),
        "1e-100 from the tip": lambda: sg.Cone(1, 0.3).green(_HERE * 1e-100, _THERE),
    },
    "bicone": {
        "the thinnest metal": lambda: sg.Bicone(1, 1e-6, np.pi - 1e-6, apex="short").green(_HERE, _THERE),
        "the narrowest gap": lambda: sg.Bicone(1, 1.568, 1.573).green([1, 0, 0], [0, 2, 0]),
        "a narrower gap": lambda: sg.Bicone(1, 1.57, 1.571).green([1, 0, 0], [0, 2, 0]),
        "the order 2000": lambda: sg.Bicone(1, 0.3, 0.305).degrees(2000, 10, "neumann"),
    },
    "table": {
        "1000 interfaces": lambda: _sheets(1000).tabulate((0, 1), (0.5, 1)).nbytes,
        "every pair of 1000 layers": lambda: _sheets(1000).tabulate((0, 1), (-1e3, 1)).nbytes,
        "offsets up to 1e9 wavelengths": lambda: _GROUND.tabulate((0, 6e9), (0, 1)).nbytes,
        "heights up to 1e9 wavelengths": lambda: _GROUND.tabulate((0, 1), (0, 6e9)).nbytes,
        "k0 = 1e-30": lambda: _GROUND.at(1e-30).tabulate((0, 1), (-1, 1)).nbytes,
        "1e-100 from the image": lambda: _GROUND.tabulate((0, 1), 0).green([1e-100, 0, 0], [0, 0, 0]),
        "eps = 1e30": lambda: sg.LayeredPlane(1, [0], [1, 1e30j]).tabulate((0, 1), (0, 1)).nbytes,
        "a static plasmon with no loss": lambda: sg.LayeredPlane(1, [0], [1, -1]).tabulate((0, 1), 0).nbytes,
    },
    "plane": {
        "1000 interfaces": lambda: _sheets(1000).green(_HERE, _THERE),
        "1001 interfaces": lambda: _sheets(1001).green(_HERE, _THERE),
        "an offset of 1000 wavelengths": lambda: _GROUND.green([6283, 0, 1], _THERE),
        "an offset of 1e9 wavelengths": lambda: _GROUND.green([6e9, 0, 1], _THERE),
        "a height of 1e9 wavelengths": lambda: _GROUND.green([1, 0, 6e9], _THERE),
        "a clear slab 1e6 wavelengths thick": lambda: sg.LayeredPlane(6e6, [0, -1], [1, 2, 1]).radiated_power(
            _DIPOLE
        ),
        "k0 = 1e-30": lambda: _GROUND.at(1e-30).green(_HERE, _THERE),
        "1e-100 from the image": lambda: _GROUND.green([1e-100, 0, 0], [0, 0, 0]),
        "eps = 1e30": lambda: sg.LayeredPlane(1, [0], [1, 1e30]).green(-_HERE, -_THERE),
        "a static plasmon with no loss": lambda: sg.LayeredPlane(1, [0], [1, -1]).green(-_HERE, -_THERE),
    },
    "buried": {
        "|k|a = 50": lambda: _ball(25, 2).far_field(_WAVE, 0.3),
        "|k|a = 400": lambda: _ball(200, 2).far_field(_WAVE, 0.3),
        "|k|a = 1e5": lambda: _ball(5e4, 2).far_field(_WAVE, 0.3),
        "|k|a = 1e-20": lambda: _ball(1, 2, 1e-20).green(_HERE, _THERE, part="scattered"),
        "beside the point of contact": lambda: _ball(1, 1).green([0.01, 0, 0], [0, 0, 0.01]),
        "1e6 radii deep": lambda: _ball(1, 1e6).fields(_WAVE, -_HERE, "scattered"),
        "1000 digits": lambda: _ball(1, 2).green(-_HERE, -_THERE, digits=1000),
    },
    "cylinder": {
        "|k|r = 1000": lambda: _metal(_Cylinder, 620).surface_green(0.05, 0.02),
        "|k|r = 1e5, a plane wave": lambda: _metal(_Cylinder, 6e4).echo_width(_WAVE, 1),
        "|k|r = 1e5, a dipole": lambda: _metal(_Cylinder, 6e4).green(_HERE * 2, _THERE),
        "|k|r = 1e5, its power": lambda: _metal(_Cylinder, 6e4).radiated_power(_DIPOLE),
        "|k|r = 1e5, its modes": lambda: _shells(_Cylinder, 7e4, 1).surface_waves(1),
        "|k|r = 1e-12": lambda: _metal(_Cylinder, 1e-12).fields(_WAVE, _THERE),
        "100 interfaces": lambda: _shells(_Cylinder, 1, 100).green(_HERE * 2, _THERE),
        "1000 interfaces, a plane wave": lambda: _shells(_Cylinder, 420, 1000).fields(_WAVE, _HERE / 2),
        "1e6 wavelengths along the axis": lambda: _metal(_Cylinder, 1).surface_green(0.1, 6e6),
        "a dipole 1e9 radii off": lambda: _metal(_Cylinder, 1).radiated_power(
            sg.ElectricDipole(_HERE * 1e9, _HERE)
        ),
        "deep shadow at ka = 200": lambda: _Cylinder(200, [1], ["pec", 1]).surface_green(3, 0),
        "deep shadow at ka = 1500": lambda: _Cylinder(1500, [1], ["pec", 1]).surface_green(3, 0),
        "the mode 200": lambda: _metal(_Cylinder, 10).slot_coupling(_SLOT, _SLOT, 200, 200),
        "a slot 1e-12 wide": lambda: _metal(_Cylinder, 10).coupling_matrix([sg.AxialSlot(0, 0, 0.1, 1e-12)]),
    },
}


def is_within_caps(name: str, seconds: float, patience: float) -> bool:
    """Prints how each call ends."""
    is_sound = True
    for label, call in LIMITS[name].items():
        run = capped(lambda call=call: bool(np.isfinite(np.array(call(), complex)).all()), seconds, patience)
        end = "not finite" if run.value is False else run.end
        is_sound &= end in ("returned", "raised", "refused", "slow")
        message = "" if run.end == "returned" else f": {run.value}"
        print(
            f"{name}, {label}: {end} in {run.seconds:.1f} s and {run.megabytes:.0f} MB{message}", flush=True
        )
    return is_sound
