"""Coordinates, vectors, dyadics, ∇, mode sums, the table of function families, and `evaluate`."""
