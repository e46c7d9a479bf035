"""Coordinates, vectors, dyadics, ∇, mode sums, the table of function families, and `evaluate`."""

from ._pickling import install as _install

_install()
