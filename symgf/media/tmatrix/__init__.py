"""Bodies that are known by their T-matrices, and the tmat.h5 format."""

from .ball import Ball, immersed
from .matrix import TMatrix, at_frequency, checked_host, checked_wavenumbers
from .provenance import of_revolution
from .truncation import is_spherical, rest

__all__ = [
    "Ball",
    "TMatrix",
    "at_frequency",
    "checked_host",
    "checked_wavenumbers",
    "immersed",
    "is_spherical",
    "of_revolution",
    "rest",
]
