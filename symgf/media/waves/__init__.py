"""Tables of spherical and cylindrical vector waves, and the basis of T-matrices."""

from . import multipoles
from .conversions import ConversionTable, cylindrical_to_spherical, spherical_to_cylindrical
from .multipoles import ELECTRIC, MAGNETIC, far_degree
from .tables import WaveTable, harmonics_by_order, spherical_waves

__all__ = [
    "ELECTRIC", "MAGNETIC", "ConversionTable", "WaveTable", "cylindrical_to_spherical", "far_degree",
    "harmonics_by_order", "multipoles", "spherical_to_cylindrical", "spherical_waves",
]  # fmt: skip
