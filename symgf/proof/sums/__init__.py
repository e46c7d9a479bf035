"""Remove sums and integrals: term by term, in closed form, or by an axiom."""

from .exact_integrals import exact_integral, exponential_terms
from .factors import (
    Product,
    as_exponentials,
    is_off_cut,
    linear_coefficients,
    monomials,
    principal_root,
    products,
    rational_root,
    real_part,
    with_exponentials,
)
from .poles import OpenContour, taylor_coefficient
from .residues import bessel_integral, fourier_integral
from .termwise import Termwise, linear_parts

__all__ = [
    "OpenContour", "Product", "Termwise", "as_exponentials", "bessel_integral", "exact_integral",
    "exponential_terms", "fourier_integral", "is_off_cut", "linear_coefficients", "linear_parts", "monomials",
    "principal_root", "products", "rational_root", "real_part", "taylor_coefficient", "with_exponentials",
]  # fmt: skip
