"""Integrals over a half-line or a line, by Mellin transforms."""

from .conditions import require_right_of_zero
from .mellin import finite_part
from .method import by_transforms, transform_value

__all__ = ["by_transforms", "finite_part", "require_right_of_zero", "transform_value"]
