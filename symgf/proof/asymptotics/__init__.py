"""Singularities, growth at infinity and convergence, for symbolic parameters."""

from .branch_cuts import UNWRITTEN_JUMP, BranchCut, branch_points_of, cuts, may_jump
from .convergence import Tail, all_of, has_undefined_summand, has_waves, tails
from .estimator import GrowthEstimator
from .growth import decay_margin
from .leading_terms import FAR, EndBehaviour
from .puiseux import NoEstimate, PuiseuxSeries, SeriesExpander
from .singular_points import Singularity, is_shown_positive, of_node, singularities
from .special_growth import BESSEL, SPHERICAL_BESSEL

__all__ = [
    "BESSEL", "FAR", "SPHERICAL_BESSEL", "UNWRITTEN_JUMP", "BranchCut", "EndBehaviour", "GrowthEstimator",
    "NoEstimate", "PuiseuxSeries", "SeriesExpander", "Singularity", "Tail", "all_of", "branch_points_of",
    "cuts", "decay_margin", "has_undefined_summand", "has_waves", "is_shown_positive", "may_jump", "of_node",
    "singularities", "tails",
]  # fmt: skip
