"""Waves in a stack of layers, for any geometry and any kind of number. It needs neither SymPy nor Numba.

The solvers run this code on doubles and on Arb balls. The `layers` derivation runs it on symbols.
"""

from .coaxial import CoaxialMultilayer
from .operations import Amplitude, Operations, Operator, Scalar, determinant, matrix_product
from .recursion import (
    INWARD,
    OUTWARD,
    Coupling,
    Face,
    Multilayer,
    RecursiveMultilayer,
    Waves,
    coupling,
    generalized_reflections,
    multiple_reflections,
    round_trip_reflection,
    scattered_waves,
    transport,
)
from .spherical import INNER, OUTER, REFLECTION, TRANSMISSION, SphericalMultilayer, spherical_sweep

__all__ = [
    "INNER",
    "INWARD",
    "OUTER",
    "OUTWARD",
    "REFLECTION",
    "TRANSMISSION",
    "Amplitude",
    "CoaxialMultilayer",
    "Coupling",
    "Face",
    "Multilayer",
    "Operations",
    "Operator",
    "RecursiveMultilayer",
    "Scalar",
    "SphericalMultilayer",
    "Waves",
    "coupling",
    "determinant",
    "generalized_reflections",
    "matrix_product",
    "multiple_reflections",
    "round_trip_reflection",
    "scattered_waves",
    "spherical_sweep",
    "transport",
]  # fmt: skip
