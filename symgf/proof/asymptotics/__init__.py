"""Singularities, growth at infinity and convergence, for symbolic parameters."""

from .convergence import Tail, all_of, has_waves, is_left_open, tails
from .estimator import Estimator
from .growth import decay_margin
from .leading_terms import FAR, End
from .puiseux import Expander, NoEstimate
from .singular_points import Singularity, is_shown_positive, of_node, singularities
from .special_growth import BESSEL

__all__ = [
    "BESSEL", "FAR", "End", "Estimator", "Expander", "NoEstimate", "Singularity", "Tail", "all_of",
    "decay_margin", "has_waves", "is_left_open", "is_shown_positive", "of_node", "singularities", "tails",
]  # fmt: skip
