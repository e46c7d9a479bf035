"""The elementary functions and the function families, and differentiation by their tables."""

from . import special_functions
from .builtin_families import FAMILIES, SPHERICAL_BESSEL
from .differentiation import differentiate, differentiate_template, instantiate, is_unknown, unfold
from .elementary import DEFINITIONS, ELEMENTARY, INVERSES, NON_ANALYTIC, branch_points, hypergeometric
from .families import (
    ALIAS_OF,
    DERIVATIVE_OF,
    MEMBERS,
    Member,
    curvature,
    enter,
    members_of,
    slope_by_recurrence,
    step,
)
from .family import BuiltinFamily, Condition, Family, Solution
from .reevaluation import evaluated, shown
from .special_functions import (
    Tabulated,
    ferrers_p,
    ferrers_q,
    legendre_derivative,
    riccati_h1,
    riccati_h2,
    riccati_i,
    riccati_j,
    riccati_k,
    riccati_y,
    spherical_i,
    spherical_k,
)

__all__ = [
    "ALIAS_OF", "DEFINITIONS", "DERIVATIVE_OF", "ELEMENTARY", "FAMILIES", "INVERSES", "MEMBERS",
    "NON_ANALYTIC", "SPHERICAL_BESSEL", "BuiltinFamily", "Condition", "Family", "Member", "Solution",
    "Tabulated", "branch_points", "curvature", "differentiate", "differentiate_template", "enter",
    "evaluated", "ferrers_p", "ferrers_q", "hypergeometric", "instantiate", "is_unknown",
    "legendre_derivative", "members_of", "riccati_h1", "riccati_h2", "riccati_i", "riccati_j", "riccati_k",
    "riccati_y", "shown", "slope_by_recurrence", "special_functions", "spherical_i", "spherical_k", "step",
    "unfold",
]  # fmt: skip
