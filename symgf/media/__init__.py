"""Numeric problems and their sources. They add tables, sums and integrals to the generated kernels."""

from ._ball import Ball
from ._buried import Buried
from ._cone import Bicone, Cone
from ._constants import wavenumber
from ._conversions import ConversionTable, cylindrical_to_spherical, spherical_to_cylindrical
from ._cylinder import LayeredCylinder
from ._free_space import FreeSpace
from ._plane import LayeredPlane
from ._results import CrossSections, FarField, Fields, Mie, Reflection
from ._revolution import BodyOfRevolution
from ._sources import Aperture, AxialSlot, ElectricDipole, MagneticDipole, PlaneWave, RingSlot
from ._sphere import LayeredSphere
from ._tmatrix import TMatrix
from ._wave_tables import WaveTable, spherical_waves

__all__ = [
    "Aperture", "AxialSlot", "Ball", "Bicone", "BodyOfRevolution", "Buried", "Cone", "ConversionTable",
    "CrossSections", "ElectricDipole", "FarField", "Fields", "FreeSpace", "LayeredCylinder", "LayeredPlane",
    "LayeredSphere", "MagneticDipole", "Mie", "PlaneWave", "Reflection", "RingSlot", "TMatrix", "WaveTable",
    "cylindrical_to_spherical", "spherical_to_cylindrical", "spherical_waves", "wavenumber",
]  # fmt: skip
