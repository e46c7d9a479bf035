"""Quadrature, interpolation and truncation for the solvers, in doubles or in Arb balls.

A `Path` is a list of straight panels in the complex plane, and a `QuadratureRule` holds nodes and weights on
one. There are three ways from the first to the second:

    gauss_rule      a given number of nodes on each panel
    graded_rule     for panels that were sized by their distance from known singularities
    adaptive_rule   halves the panels until polynomials follow the integrand
"""

from .adaptive import adaptive_rule, adaptive_samples, longest_panel, require_node_limit
from .chebyshev import interpolation, sample_count
from .cutoff import bessel_cutoff
from .gauss import gauss_nodes
from .panels import NotSmoothError, panel_rule, smooth_panels
from .paths import LOWER, UPPER, Path, QuadratureRule, forked_path, gauss_rule, graded_edges, graded_rule
from .symmetric_quadrature import Profile, integral_weights, profile_transform, series_weights
from .winding import first_zero_free, zero_count

__all__ = [
    "LOWER", "UPPER", "NotSmoothError", "Path", "Profile", "QuadratureRule", "adaptive_rule",
    "adaptive_samples", "bessel_cutoff", "first_zero_free", "forked_path", "gauss_nodes", "gauss_rule",
    "graded_edges", "graded_rule", "integral_weights", "interpolation", "longest_panel", "panel_rule",
    "profile_transform", "require_node_limit", "sample_count", "series_weights", "smooth_panels",
    "zero_count",
]  # fmt: skip
