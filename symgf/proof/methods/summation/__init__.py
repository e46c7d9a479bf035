"""Methods for infinite series, beside telescoping and the differential equation."""

from .angles import by_angle_difference, by_equation_in_an_angle, by_images
from .coefficients import by_coefficients
from .eigenfunctions import by_legendre_series
from .fourier import by_fourier_series
from .hypergeometric import at_unit_argument, by_hypergeometric_series
from .legendre_forms import by_any_legendre_function, by_legendre_function
from .naming import by_naming
from .orders import by_sum_over_orders
from .rational import by_partial_fractions
from .steps import by_cutting_at_steps

__all__ = [
    "at_unit_argument",
    "by_angle_difference",
    "by_any_legendre_function",
    "by_coefficients",
    "by_cutting_at_steps",
    "by_equation_in_an_angle",
    "by_fourier_series",
    "by_hypergeometric_series",
    "by_images",
    "by_legendre_function",
    "by_legendre_series",
    "by_naming",
    "by_partial_fractions",
    "by_sum_over_orders",
]
