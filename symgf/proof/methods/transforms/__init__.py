"""Integrals over a half-line or a line, by Mellin transforms."""

from .conditions import require_right_of_zero
from .method import by_transforms

__all__ = ["by_transforms", "require_right_of_zero"]
