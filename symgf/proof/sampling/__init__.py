"""Compare two sides at sample points, in every region of a claim."""

from .comparison import Counterexample, Doubt, differ_at, is_estimated
from .counterexamples import Agreement, Search
from .sampler import Point, Sampler, constants_in, meets_assumptions, sign_of
from .test_functions import concrete, stand_in, terms_only

__all__ = [
    "Agreement", "Counterexample", "Doubt", "Point", "Sampler", "Search", "concrete", "constants_in",
    "differ_at", "is_estimated", "meets_assumptions", "sign_of", "stand_in", "terms_only",
]  # fmt: skip
