"""Sums over modes, by completeness, for sets that are proved to hold all the modes of their problem."""

from .combinations import combination, plain
from .green import Factor, integral_over, zero_mode_share
from .ranges import over_coefficients, over_harmonics, over_modes
from .solutions import Solutions
from .spectrum import (
    OUTWARD,
    NotShown,
    Spectrum,
    at,
    boundary_value,
    holds_both,
    on_wall,
    region,
    slope,
    spectrum_of,
)

__all__ = [
    "OUTWARD", "Factor", "NotShown", "Solutions", "Spectrum", "at", "boundary_value", "combination",
    "holds_both", "integral_over", "on_wall", "over_coefficients", "over_harmonics", "over_modes", "plain",
    "region", "slope", "spectrum_of", "zero_mode_share",
]  # fmt: skip
