"""The T-matrix of a body of revolution, by finite elements and the unimoment method."""

from .body import DEFAULT_RTOL, MAX_DEGREE, BodyOfRevolution, regions_of, require_size, tilt_of
from .discretisation import BodyRegion
from .refinement import FINEST_RTOL, Refinement, ScaledBlocks, block_of_order, full_matrix
from .unimoment import sizes_over_scales

__all__ = [
    "DEFAULT_RTOL", "FINEST_RTOL", "MAX_DEGREE", "BodyOfRevolution", "BodyRegion", "Refinement",
    "ScaledBlocks", "block_of_order", "full_matrix", "regions_of", "require_size", "sizes_over_scales",
    "tilt_of",
]  # fmt: skip
