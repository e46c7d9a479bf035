"""Compare two sides at sample points, in every region of a claim."""

from .comparison import Counterexample, Inconclusive, compare_at, is_estimated, lacks_value
from .counterexamples import Agreement, CounterexampleSearch
from .sampler import QUICK_BITS, SIGN_BITS, Point, Sampler, constants_in, meets_assumptions, sign_of
from .test_functions import test_function, with_sample_terms, with_test_functions

__all__ = [
    "QUICK_BITS", "SIGN_BITS", "Agreement", "Counterexample", "CounterexampleSearch", "Inconclusive", "Point",
    "Sampler", "compare_at", "constants_in", "is_estimated", "lacks_value", "meets_assumptions", "sign_of",
    "test_function", "with_sample_terms", "with_test_functions",
]  # fmt: skip
