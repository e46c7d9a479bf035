"""What the solvers return. In a sweep, every array leads with the axis of k0."""

from typing import NamedTuple

from .argument_types import Result


class Fields(NamedTuple):
    """E in V/m and H in A/m, Cartesian, each of the shape (..., 3)."""

    E: Result
    H: Result


class FarField(NamedTuple):
    """The θ and φ components, in volts, of F in E → F exp(ikr)/r; or exp(−jkr)/r under exp(+jωt)."""

    theta: Result
    phi: Result


class Mie(NamedTuple):
    """The coefficients a_n (electric, TM) and b_n (magnetic, TE) of Bohren and Huffman."""

    a: Result
    b: Result


class Reflection(NamedTuple):
    """Reflected over incident: of the horizontal E for TE (s) waves, and of the horizontal H for TM (p)."""

    te: Result
    tm: Result


class CrossSections(NamedTuple):
    """In m². `backscattering` is the radar cross-section, 4π|F|² towards the source for a unit wave."""

    extinction: Result
    scattering: Result
    absorption: Result
    backscattering: Result
