"""Concentric layers about a conducting or dielectric core."""

from .loops import OUT, REG
from .medium import LayeredSphere
from .solver import SphereSolver, located
from .tables import RadialTables
from .truncation import far_count

__all__ = ["OUT", "REG", "LayeredSphere", "RadialTables", "SphereSolver", "far_count", "located"]
