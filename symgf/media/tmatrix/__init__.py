"""Bodies that are known by their T-matrices, and the tmat.h5 format."""

from .ball import Ball, immersed
from .file_format import SINGLE_PRECISION
from .matrix import TMatrix, at_frequency, checked_host, checked_wavenumbers, with_provenance
from .provenance import Tilt, revolution_provenance
from .truncation import geometric_tail, is_spherical

__all__ = [
    "SINGLE_PRECISION", "Ball", "TMatrix", "Tilt", "at_frequency", "checked_host", "checked_wavenumbers",
    "geometric_tail", "immersed", "is_spherical", "revolution_provenance", "with_provenance",
]  # fmt: skip
