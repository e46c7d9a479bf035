"""Generalized power series at a point or at infinity, for symbolic orders, and the limits that they give."""

from .arithmetic import (
    PLAIN,
    Part,
    Scale,
    Series,
    Term,
    as_fraction,
    as_rational,
    bound_of,
    errors_of,
    terms_of,
)
from .cases import Case, Cases, by_cases, deepened, joined, leaves
from .comparison import DECAYS, NeedsCases, NeedsTerms
from .elementary import folded
from .expander import RESERVED, SMALL, BinderRule, Expander, place_of
from .large_order import uniform_lead
from .limits import Infinite, excess_of, limit_of, natural_bounds, written

__all__ = [
    "DECAYS", "PLAIN", "RESERVED", "SMALL", "BinderRule", "Case", "Cases", "Expander", "Infinite",
    "NeedsCases", "NeedsTerms", "Part", "Scale", "Series", "Term", "as_fraction", "as_rational", "bound_of",
    "by_cases", "deepened", "errors_of", "excess_of", "folded", "joined", "leaves", "limit_of",
    "natural_bounds", "place_of", "terms_of", "uniform_lead", "written",
]  # fmt: skip
