"""Bessel functions of real order and complex argument."""

from .base_orders import EULER, SERIES_LOSS
from .cylinder_kinds import cylindrical, modified_i, modified_k, spherical
from .low_orders import bessel_j_low, bessel_y_low, hankel_low
from .recurrences import k_pair
from .spherical_kinds import bessel_ratio, spherical_pair, spherical_whole, upward_recurrence

__all__ = [
    "EULER",
    "SERIES_LOSS",
    "bessel_j_low",
    "bessel_ratio",
    "bessel_y_low",
    "cylindrical",
    "hankel_low",
    "k_pair",
    "modified_i",
    "modified_k",
    "spherical",
    "spherical_pair",
    "spherical_whole",
    "upward_recurrence",
]
