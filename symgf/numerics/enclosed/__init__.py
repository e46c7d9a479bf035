"""Sums and integrals of a function on balls, with bounds on their pieces and tails. No Numba."""

from .eigenvalues import Roots, sign_of
from .growth import (
    LINEAR,
    LINEAR_LOG,
    LOG,
    MIN_TAIL_START,
    AsymptoticForm,
    AsymptoticTerm,
    BoundStartsLater,
    Growth,
    NoTailBound,
    Regularity,
    TailArithmetic,
    converges,
    is_tight,
    leading_term,
    lowest_frequency,
    product_growth,
    same_growth,
    single_term,
    trend,
)
from .growth_functions import TailCalculus
from .power_ends import FITTING_DIGITS
from .quadrature import integrate
from .quadrature_rules import digits_above, sum_estimates
from .series import LEAST_PERIODS, MAX_ACCELERATED, NoFiniteTerm, sum_series, window_length, windowed_sum
from .tails import along_axis, along_ray, panel_series, plana_correction, sum_of_exponentials, sum_of_powers

__all__ = [
    "FITTING_DIGITS",
    "LEAST_PERIODS",
    "LINEAR",
    "LINEAR_LOG",
    "LOG",
    "MAX_ACCELERATED",
    "MIN_TAIL_START",
    "AsymptoticForm",
    "AsymptoticTerm",
    "BoundStartsLater",
    "Growth",
    "NoFiniteTerm",
    "NoTailBound",
    "Regularity",
    "Roots",
    "TailArithmetic",
    "TailCalculus",
    "along_axis",
    "along_ray",
    "converges",
    "digits_above",
    "integrate",
    "is_tight",
    "leading_term",
    "lowest_frequency",
    "panel_series",
    "plana_correction",
    "product_growth",
    "same_growth",
    "sign_of",
    "single_term",
    "sum_estimates",
    "sum_of_exponentials",
    "sum_of_powers",
    "sum_series",
    "trend",
    "window_length",
    "windowed_sum",
]  # fmt: skip
