"""The normal form: fractions of polynomials over ℚ, and what is known of their symbols."""

from .combination import coefficients
from .domain import Domain, Fact
from .equations import equate, linear_root, solve
from .ideal import vanishes_on_equations
from .knowledge import DomainKnowledge
from .linear import linear_form, terms_of
from .normal_form import NormalForm
from .ring import Polynomial, RationalFunction, TooLarge, Undefined, factorise, rational, tidy
from .sign_sets import NEGATIVE, NIL, NONNEGATIVE, NONREAL, NONZERO, POSITIVE, REAL, Split, declared

__all__ = [
    "NEGATIVE", "NIL", "NONNEGATIVE", "NONREAL", "NONZERO", "POSITIVE", "REAL", "Domain", "DomainKnowledge",
    "Fact", "NormalForm", "Polynomial", "RationalFunction", "Split", "TooLarge", "Undefined", "coefficients",
    "declared", "equate", "factorise", "linear_form", "linear_root", "rational", "solve", "terms_of", "tidy",
    "vanishes_on_equations",
]  # fmt: skip
