"""The elementary functions and the function families, and differentiation by their tables."""

from . import special_functions, wigner
from .bessel import BESSEL_FAMILIES, SPHERICAL_BESSEL
from .builtin_families import FAMILIES
from .differentiation import differentiate, differentiate_template, instantiate, is_unknown, unfold
from .elementary import (
    DEFINITIONS,
    ELEMENTARY,
    INVERSES,
    NON_ANALYTIC,
    OF_RECIPROCAL,
    POLYNOMIALS,
    STAIRCASES,
    TRIG_DENOMINATORS,
    branch_points,
    hypergeometric,
)
from .entire_pairs import MATHIEU, ODD_MATHIEU, PAIR_OF
from .families import (
    ALIAS_OF,
    BUILTIN_MEMBERS,
    Member,
    Registered,
    curvature,
    first_derivative_by_recurrence,
    holds_member,
    is_derivative_of_member,
    is_member,
    member_of,
    members_of,
    slope_by_recurrence,
    stated_function,
    step,
    with_stated_functions,
)
from .family import BuiltinFamily, Condition, Family, Solution
from .hypergeometric_forms import hyper, hyper_forms
from .legendre_off_cut import on_bank
from .local_forms import INDEX, LocalForm, PowerSeries, elementary_forms
from .meijer import meijer_g
from .mellin import (
    BINOMIAL,
    CUT_BINOMIAL,
    LEGENDRE_INSIDE,
    LEGENDRE_OUTSIDE,
    MELLIN_VARIABLE,
    OF_COSH,
    OF_SINH,
    MellinTransform,
    mellin_transforms,
    product_transforms,
)
from .own_routines import ASSUMED_ERROR, OwnRoutine, own_routine
from .reevaluation import evaluated, shown
from .special_functions import (
    Tabulated,
    ferrers_p,
    ferrers_q,
    legendre_derivative,
    legendre_p,
    legendre_q,
    prime,
    riccati_h1,
    riccati_h2,
    riccati_i,
    riccati_j,
    riccati_k,
    riccati_y,
    spherical_i,
    spherical_k,
)
from .wigner import wigner_3j

__all__ = [
    "ALIAS_OF", "ASSUMED_ERROR", "BESSEL_FAMILIES", "BINOMIAL", "BUILTIN_MEMBERS", "CUT_BINOMIAL",
    "DEFINITIONS", "ELEMENTARY", "FAMILIES", "INDEX", "INVERSES", "LEGENDRE_INSIDE", "LEGENDRE_OUTSIDE",
    "MATHIEU", "MELLIN_VARIABLE", "NON_ANALYTIC", "ODD_MATHIEU", "OF_COSH", "OF_RECIPROCAL", "OF_SINH",
    "PAIR_OF", "POLYNOMIALS", "SPHERICAL_BESSEL", "STAIRCASES", "TRIG_DENOMINATORS", "BuiltinFamily",
    "Condition", "Family", "LocalForm", "MellinTransform", "Member", "OwnRoutine", "PowerSeries",
    "Registered", "Solution", "Tabulated", "branch_points", "curvature", "differentiate",
    "differentiate_template", "elementary_forms", "evaluated", "ferrers_p", "ferrers_q",
    "first_derivative_by_recurrence", "holds_member", "hyper", "hyper_forms", "hypergeometric", "instantiate",
    "is_derivative_of_member", "is_member", "is_unknown", "legendre_derivative", "legendre_p", "legendre_q",
    "meijer_g", "mellin_transforms", "member_of", "members_of", "on_bank", "own_routine", "prime",
    "product_transforms", "riccati_h1", "riccati_h2", "riccati_i", "riccati_j", "riccati_k", "riccati_y",
    "shown", "slope_by_recurrence", "special_functions", "spherical_i", "spherical_k", "stated_function",
    "step", "unfold", "wigner", "wigner_3j", "with_stated_functions",
]  # fmt: skip
