"""Claims about a whole number: by a recurrence and its first values, by cases, or by writing them out."""

from .cases import by_cases_of_limits, by_parity, by_parity_of_gammas, by_pinning
from .couplings import by_3j_formulas
from .explicit import by_writing_out, written_out
from .induction import by_induction
from .raising import by_raising_the_order
from .support import by_support

__all__ = [
    "by_3j_formulas",
    "by_cases_of_limits",
    "by_induction",
    "by_parity",
    "by_parity_of_gammas",
    "by_pinning",
    "by_raising_the_order",
    "by_support",
    "by_writing_out",
    "written_out",
]
