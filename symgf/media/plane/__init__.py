"""Plane layers, by Sommerfeld integrals."""

from .integrals import Layers
from .layer_to_layer import Amplitudes, Part
from .layers import DOWN, UP, Strata, layers_at
from .medium import LayeredPlane
from .solver import PlaneSolver

__all__ = ["DOWN", "UP", "Amplitudes", "LayeredPlane", "Layers", "Part", "PlaneSolver", "Strata", "layers_at"]
