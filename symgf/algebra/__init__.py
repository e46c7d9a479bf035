"""Coordinates, vectors, dyadics, ∇, mode sums, the table of function families, and `evaluate`."""

from ._pickling import install as _install
from ._subs_equality import repair as _repair

_install()
_repair()
