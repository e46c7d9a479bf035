"""Bound the error of an approximation over a range, by Taylor forms and branch and bound."""

from .decision import approximated

__all__ = ["approximated"]
