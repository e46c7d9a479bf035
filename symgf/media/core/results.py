"""What the solvers return. In a sweep, every array leads with the axis of k0."""

from typing import Any, NamedTuple


class Fields(NamedTuple):
    """E in V/m and H in A/m, Cartesian, each of the shape (..., 3)."""

    E: Any
    H: Any


class FarField(NamedTuple):
    """The θ and φ components, in volts, of F in E → F exp(ikr)/r; or exp(−jkr)/r under exp(+jωt)."""

    theta: Any
    phi: Any


class Mie(NamedTuple):
    """The coefficients a_n (electric, TM) and b_n (magnetic, TE) of Bohren and Huffman."""

    a: Any
    b: Any


class Reflection(NamedTuple):
    """Reflected over incident: of the horizontal E for TE (s) waves, and of the horizontal H for TM (p)."""

    te: Any
    tm: Any


class CrossSections(NamedTuple):
    """In m². `backscattering` is the radar cross-section, 4π|F|² towards the source for a unit wave."""

    extinction: Any
    scattering: Any
    absorption: Any
    backscattering: Any
