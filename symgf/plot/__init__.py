"""Polar patterns and field maps. Each function draws on Matplotlib axes, and returns them."""

from .._public import publish
from .field_maps import field_map
from .patterns import pattern

__all__ = ["field_map", "pattern"]

publish([field_map, pattern], __name__)
