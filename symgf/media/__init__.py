"""Numeric problems and their sources. They add tables, sums and integrals to the generated kernels."""

from .buried import Buried
from .cone import Bicone, Cone
from .core import (
    Aperture,
    AxialSlot,
    CrossSections,
    ElectricDipole,
    FarField,
    Fields,
    FreeSpace,
    MagneticDipole,
    Mie,
    PlaneWave,
    Reflection,
    RingSlot,
    wavenumber,
)
from .cylinder import LayeredCylinder
from .fem import BodyOfRevolution
from .plane import LayeredPlane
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
    "Aperture", "AxialSlot", "Ball", "Bicone", "BodyOfRevolution", "Buried", "Cone", "ConversionTable",
    "CrossSections", "ElectricDipole", "FarField", "Fields", "FreeSpace", "LayeredCylinder", "LayeredPlane",
    "LayeredSphere", "MagneticDipole", "Mie", "PlaneWave", "Reflection", "RingSlot", "TMatrix", "WaveTable",
    "cylindrical_to_spherical", "spherical_to_cylindrical", "spherical_waves", "wavenumber",
]  # fmt: skip
