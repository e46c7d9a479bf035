"""Claims about a whole number: by a recurrence and its first values, by parity, or by writing them out."""

from .couplings import by_3j_formulas
from .explicit import by_writing_out
from .induction import by_induction
from .parity import by_parity
from .raising import by_raising_the_order

__all__ = ["by_3j_formulas", "by_induction", "by_parity", "by_raising_the_order", "by_writing_out"]
