"""What a value is, in code that runs both on doubles and on Arb balls.

python-flint ships no usable types, so mypy takes each of these for `Any`. They tell the reader.
"""

from typing import Any, TypeAlias

# A `complex` or a `float`; with more bits, an `acb` or an `arb`.
Number: TypeAlias = Any
# A `float`, or an `arb`.
Real: TypeAlias = Any
# A NumPy array of numbers: of doubles, or of balls as objects.
Array: TypeAlias = Any
