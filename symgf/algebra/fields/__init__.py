"""Coordinate systems, vectors, dyadics and ∇, and their expansion into components."""

from .charts import BUILTIN, Chart, Coordinate
from .coordinates import Cartesian, CoordinateSystem, Cylindrical, Orthogonal, Spherical, position_of
from .excluded_surfaces import USUAL_ENDS, Flux, Rim, is_singular
from .expansion import Expansion, Node, charts_of, exact_decimal, rank_of
from .field import Combination, Explicit, Field, Transpose, as_expression, from_tensor
from .known_sums import KnownSum, Range, delta_between, with_derivatives
from .mode_sums import Modes, ModeSum, mode_sum
from .operator_evaluation import spatial_symbols
from .operators import (
    Converted,
    Cross,
    Curl,
    Divergence,
    Dot,
    Gradient,
    Laplacian,
    Nabla,
    Named,
    Outer,
    PointDelta,
    Trace,
    cross,
    dot,
    named,
    outer,
    trace,
)
from .point_sources import Kernel, kernels_of, recognise, singular_bases, surface_terms
from .symbols import require_distinct_names
from .tensors import Frame, Tensor, aligned, frame_of, require_same_rank

__all__ = [
    "BUILTIN", "USUAL_ENDS", "Cartesian", "Chart", "Combination", "Converted", "Coordinate",
    "CoordinateSystem", "Cross", "Curl", "Cylindrical", "Divergence", "Dot", "Expansion", "Explicit", "Field",
    "Flux", "Frame", "Gradient", "Kernel", "KnownSum", "Laplacian", "ModeSum", "Modes", "Nabla", "Named",
    "Node", "Orthogonal", "Outer", "PointDelta", "Range", "Rim", "Spherical", "Tensor", "Trace", "Transpose",
    "aligned", "as_expression", "charts_of", "cross", "delta_between", "dot", "exact_decimal", "frame_of",
    "from_tensor", "is_singular", "kernels_of", "mode_sum", "named", "outer", "position_of", "rank_of",
    "recognise", "require_distinct_names", "require_same_rank", "singular_bases", "spatial_symbols",
    "surface_terms", "trace", "with_derivatives",
]  # fmt: skip
