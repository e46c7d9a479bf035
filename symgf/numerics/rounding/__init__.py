"""The solvers' one way to estimate what rounding has cost."""

from .perturbation import (
    NOMINAL,
    PERTURBED,
    SERIES_SAFETY,
    SPECTRUM_SAFETY,
    alternating,
    change,
    perturbed,
    with_scattered_phases,
)

__all__ = [
    "NOMINAL", "PERTURBED", "SERIES_SAFETY", "SPECTRUM_SAFETY", "alternating", "change", "perturbed",
    "with_scattered_phases",
]  # fmt: skip
