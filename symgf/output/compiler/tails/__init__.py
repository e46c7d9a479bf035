"""Write the code that bounds the rest of a series."""

from .function_growth import TERMS_PER_TEST
from .observed_growth import ObservedGrowth

__all__ = ["TERMS_PER_TEST", "ObservedGrowth"]
