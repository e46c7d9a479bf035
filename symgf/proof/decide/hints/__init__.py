"""Find the one slip that makes a refuted claim false."""

from .search import hint

__all__ = ["hint"]
