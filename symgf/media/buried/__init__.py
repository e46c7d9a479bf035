"""A body in plane layers."""

from .medium import Buried

__all__ = ["Buried"]
