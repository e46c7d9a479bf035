"""Compare two sides at sample points, in every region of a claim."""

from .comparison import Counterexample, Doubt, differ_at, is_estimated
from .counterexamples import Agreement, Search
from .coverage import UNSEEN_JUMP, cuts, may_jump
from .sampler import Point, Sampler, constants_in, meets_assumptions, sign_of
from .test_functions import concrete, stand_in, terms_only

__all__ = [
    "UNSEEN_JUMP", "Agreement", "Counterexample", "Doubt", "Point", "Sampler", "Search", "concrete",
    "constants_in", "cuts", "differ_at", "is_estimated", "may_jump", "meets_assumptions", "sign_of",
    "stand_in", "terms_only",
]  # fmt: skip
