"""Singularities, growth at infinity and convergence, for symbolic parameters."""

from .branch_cuts import UNSEEN_JUMP, Cut, cuts, may_jump, own_branches
from .convergence import Tail, all_of, has_waves, is_left_open, tails
from .estimator import Estimator
from .growth import decay_margin
from .leading_terms import FAR, End
from .puiseux import Expander, NoEstimate, Series
from .singular_points import Singularity, is_shown_positive, of_node, singularities
from .special_growth import BESSEL

__all__ = [
    "BESSEL", "FAR", "UNSEEN_JUMP", "Cut", "End", "Estimator", "Expander", "NoEstimate", "Series",
    "Singularity", "Tail", "all_of", "cuts", "decay_margin", "has_waves", "is_left_open", "is_shown_positive",
    "may_jump", "of_node", "own_branches", "singularities", "tails",
]  # fmt: skip
