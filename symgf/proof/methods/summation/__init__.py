"""Methods for infinite series, beside telescoping and the differential equation."""

from .angles import by_angle_difference, by_equation_in_an_angle
from .coefficients import by_coefficients
from .fourier import by_fourier_series
from .hypergeometric import at_unit_argument, by_hypergeometric_series
from .quadratic import by_legendre_function
from .rational import by_partial_fractions
from .steps import by_cutting_at_steps

__all__ = [
    "at_unit_argument",
    "by_angle_difference",
    "by_coefficients",
    "by_cutting_at_steps",
    "by_equation_in_an_angle",
    "by_fourier_series",
    "by_hypergeometric_series",
    "by_legendre_function",
    "by_partial_fractions",
]
