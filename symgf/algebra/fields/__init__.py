"""Coordinate systems, vectors, dyadics and ∇, and their expansion into components."""

from .charts import BUILTIN, Chart, Coordinate
from .coordinates import Cartesian, CoordinateSystem, Cylindrical, Orthogonal, Spherical, position_of
from .excluded_surfaces import SINGULAR_VALUES, ExcludedSurface, Flux, is_singular
from .expansion import ComponentExpander, Node, charts_of, exact_decimal, rank_of
from .field import Combination, Explicit, Field, Opaque, Transpose, as_expression, as_field, from_tensor
from .inverses import Determinant, Inverse, det
from .known_sums import KnownSum, Range, delta_between, with_derivatives
from .mode_sums import Modes, ModeSum, mode_sum
from .operator_evaluation import spatial_symbols
from .operators import (
    Abbreviation,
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
    abbreviation,
    cross,
    dot,
    named,
    outer,
    trace,
)
from .point_sources import (
    RADIUS,
    SingularKernel,
    as_candidate,
    pole_coefficients,
    radial_parts,
    recognise_kernel,
    singular_bases,
    singular_kernels,
    surface_terms,
)
from .quadratic_forms import definite_form, sums_of_squares
from .symbols import require_distinct_names
from .tensors import Frame, Tensor, aligned, frame_of, require_same_rank
from .unknowns import Declaration, Unknown, component_function, component_of

__all__ = [
    "BUILTIN", "RADIUS", "SINGULAR_VALUES", "Abbreviation", "Cartesian", "Chart", "Combination",
    "ComponentExpander", "Converted", "Coordinate", "CoordinateSystem", "Cross", "Curl", "Cylindrical",
    "Declaration", "Determinant", "Divergence", "Dot", "ExcludedSurface", "Explicit", "Field", "Flux",
    "Frame", "Gradient", "Inverse", "KnownSum", "Laplacian", "ModeSum", "Modes", "Nabla", "Named", "Node",
    "Opaque", "Orthogonal", "Outer", "PointDelta", "Range", "SingularKernel", "Spherical", "Tensor", "Trace",
    "Transpose", "Unknown", "abbreviation", "aligned", "as_candidate", "as_expression", "as_field",
    "charts_of", "component_function", "component_of", "cross", "definite_form", "delta_between", "det",
    "dot", "exact_decimal", "frame_of", "from_tensor", "is_singular", "mode_sum", "named", "outer",
    "pole_coefficients", "position_of", "radial_parts", "rank_of", "recognise_kernel",
    "require_distinct_names", "require_same_rank", "singular_bases", "singular_kernels", "spatial_symbols",
    "sums_of_squares", "surface_terms", "trace", "with_derivatives",
]  # fmt: skip
