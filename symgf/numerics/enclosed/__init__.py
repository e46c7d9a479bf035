"""Sums and integrals of a function on balls, with bounds on their pieces and tails. No Numba."""

from .growth import (
    FIRST_PLACE,
    LINEAR,
    LINEAR_LOG,
    LOG,
    Beyond,
    Form,
    Grade,
    Growth,
    Opaque,
    Term,
    TooEarly,
    are_alike,
    combined,
    constant,
    converges,
    is_tight,
    leading,
    lowest_frequency,
    trend,
)
from .growth_functions import Calculus
from .quadrature import integrate
from .quadrature_rules import digits_above, total
from .series import LEAST_PERIODS, MAX_ACCELERATED, NoFiniteTerm, sum_series, window_length, windowed
from .tails import along_axis, along_ray, panel_series, plana_correction

__all__ = [
    "FIRST_PLACE", "LEAST_PERIODS", "LINEAR", "LINEAR_LOG", "LOG", "MAX_ACCELERATED", "Beyond", "Calculus",
    "Form", "Grade", "Growth", "NoFiniteTerm", "Opaque", "Term", "TooEarly", "along_axis", "along_ray",
    "are_alike", "combined", "constant", "converges", "digits_above", "integrate", "is_tight", "leading",
    "lowest_frequency", "panel_series", "plana_correction", "sum_series", "total", "trend", "window_length",
    "windowed",
]  # fmt: skip
