"""Coordinates, vectors, dyadics, ∇, mode sums, the table of function families, and `evaluate`."""

from ._subs_equality import repair as _repair

_repair()
