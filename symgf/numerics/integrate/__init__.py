"""The solvers' contours, quadrature rules, interpolation and counts of zeros."""

from .chebyshev import interpolation, sample_count
from .contours import longest_piece, require_room, resolved_rule
from .cutoff import bessel_cutoff
from .gauss import gauss_nodes
from .panels import Rough, panel_rule, smooth_panels
from .symmetric_quadrature import (
    Path,
    Spread,
    forked_path,
    integral_weights,
    series_weights,
    stepped,
    transform,
)
from .winding import zero_count

__all__ = [
    "Path", "Rough", "Spread", "bessel_cutoff", "forked_path", "gauss_nodes", "integral_weights",
    "interpolation", "longest_piece", "panel_rule", "require_room", "resolved_rule", "sample_count",
    "series_weights", "smooth_panels", "stepped", "transform", "zero_count",
]  # fmt: skip
