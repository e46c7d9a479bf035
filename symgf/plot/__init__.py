"""Polar patterns and field maps. Each function draws on Matplotlib axes, and returns them."""

from ._field_map import field_map
from ._pattern import pattern

__all__ = ["field_map", "pattern"]
