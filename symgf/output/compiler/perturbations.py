"""Sizes for small steps in several quantities at once, no two of which are in a simple ratio."""

import math

# Arbitrary: any numbers far from simple fractions would do.
_INCREMENTS = (0.618, 0.271, 0.414)


def generic_size(position: int, sequence: int = 0, least: float = 1) -> float:
    """A member of one of three Weyl sequences, between `least` and `least` + 1."""
    return round(least + math.modf(position * _INCREMENTS[sequence])[0], 3)
