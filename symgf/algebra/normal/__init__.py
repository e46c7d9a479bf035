"""The normal form: fractions of polynomials over ℚ, and what is known of their symbols."""

from . import sectors
from .bounds import PRINCIPAL_ANGLES
from .combination import coefficients, eliminated, rows_by_monomial
from .denominators import vanishes_over_denominators
from .domain import Domain, Fact
from .equations import equate, linear_root, solve
from .gammas import is_pole_free, varies_freely
from .hyper_aliases import in_terms_of_hyper
from .ideal import vanishes_on_equations
from .knowledge import DomainKnowledge
from .linear import linear_form, terms_of
from .normal_form import NormalForm
from .ring import Polynomial, RationalFunction, Restart, Ring, TooLarge, Undefined, factorise, rational, tidy
from .sign_sets import (
    NEGATIVE,
    NIL,
    NONNEGATIVE,
    NONREAL,
    NONZERO,
    POSITIVE,
    REAL,
    Split,
    declared,
    may_have_pole,
    within,
)

__all__ = [
    "NEGATIVE", "NIL", "NONNEGATIVE", "NONREAL", "NONZERO", "POSITIVE", "PRINCIPAL_ANGLES", "REAL", "Domain",
    "DomainKnowledge", "Fact", "NormalForm", "Polynomial", "RationalFunction", "Restart", "Ring", "Split",
    "TooLarge", "Undefined", "coefficients", "declared", "eliminated", "equate", "factorise",
    "in_terms_of_hyper", "is_pole_free", "linear_form", "linear_root", "may_have_pole", "rational",
    "rows_by_monomial", "sectors", "solve", "terms_of", "tidy", "vanishes_on_equations",
    "vanishes_over_denominators", "varies_freely", "within",
]  # fmt: skip
