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
from .linearity import linear_parts
from .lossless import has_unmarked_pole, with_pole_sources, without_loss
from .modes import (
    OUTWARD,
    Factor,
    NotShown,
    Solutions,
    Spectrum,
    at,
    boundary_value,
    combination,
    holds_both,
    integral_over,
    on_wall,
    plain,
    region,
    slope,
    spectrum_of,
    zero_mode_share,
)
from .poles import OpenContour, taylor_coefficient
from .residues import bessel_integral, fourier_integral
from .termwise import Termwise

__all__ = [
    "OUTWARD", "Factor", "NotShown", "OpenContour", "Product", "Solutions", "Spectrum", "Termwise",
    "as_exponentials", "at", "bessel_integral", "boundary_value", "combination", "exact_integral",
    "exponential_terms", "fourier_integral", "has_unmarked_pole", "holds_both", "integral_over", "is_off_cut",
    "linear_coefficients", "linear_parts", "monomials", "on_wall", "plain", "principal_root", "products",
    "rational_root", "real_part", "region", "slope", "spectrum_of", "taylor_coefficient", "with_exponentials",
    "with_pole_sources", "without_loss", "zero_mode_share",
]  # fmt: skip
