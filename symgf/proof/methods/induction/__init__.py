"""Claims about a whole number: by a recurrence and its first values, by parity, or by writing them out."""

from .explicit import by_writing_out
from .induction import by_induction
from .parity import by_parity

__all__ = ["by_induction", "by_parity", "by_writing_out"]
