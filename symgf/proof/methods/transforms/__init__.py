"""Integrals over a half-line or a line, by Mellin transforms."""

from .method import by_transforms

__all__ = ["by_transforms"]
