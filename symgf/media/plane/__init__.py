"""Plane layers, by Sommerfeld integrals."""

from .integrals import Layers
from .layer_to_layer import Amplitudes, Part
from .medium import LayeredPlane
from .solver import PlaneSolver
from .stack import DOWN, UP, PlaneStack, layers_at

__all__ = [
    "DOWN",
    "UP",
    "Amplitudes",
    "LayeredPlane",
    "Layers",
    "Part",
    "PlaneSolver",
    "PlaneStack",
    "layers_at",
]
