"""Numeric problems and their sources. They add tables, sums and integrals to the generated kernels."""

from .buried import Buried
from .cone import Bicone, Cone
from .core import (
    Aperture,
    AxialSlot,
    Canvas,
    CrossSections,
    Effort,
    ElectricDipole,
    Estimate,
    Excitation,
    FarField,
    Fields,
    FreeSpace,
    MagneticDipole,
    Medium,
    Mie,
    Places,
    PlaneWave,
    Reflection,
    RingSlot,
    Sector,
    Solver,
    wavenumber,
)
from .cylinder import LayeredCylinder
from .fem import BodyOfRevolution
from .plane import LayeredPlane, PlaneTable
from .sphere import LayeredSphere
from .tmatrix import Ball, TMatrix
from .waves import (
    ConversionTable,
    WaveTable,
    cylindrical_to_spherical,
    spherical_to_cylindrical,
    spherical_waves,
)

__all__ = [
    "Aperture", "AxialSlot", "Ball", "Bicone", "BodyOfRevolution", "Buried", "Canvas", "Cone",
    "ConversionTable", "CrossSections", "Effort", "ElectricDipole", "Estimate", "Excitation", "FarField",
    "Fields", "FreeSpace", "LayeredCylinder", "LayeredPlane", "LayeredSphere", "MagneticDipole", "Medium",
    "Mie", "Places", "PlaneTable", "PlaneWave", "Reflection", "RingSlot", "Sector", "Solver", "TMatrix",
    "WaveTable", "cylindrical_to_spherical", "spherical_to_cylindrical", "spherical_waves", "wavenumber",
]  # fmt: skip
