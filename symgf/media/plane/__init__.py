"""Plane layers, by Sommerfeld integrals."""

from .integrals import SommerfeldIntegrals
from .layer_to_layer import Amplitudes, OrderField
from .medium import LayeredPlane
from .solver import PlaneSolver
from .stack import DOWN, UP, PlaneStack, layers_at
from .tables import PlaneTable

__all__ = [
    "DOWN", "UP", "Amplitudes", "LayeredPlane", "OrderField", "PlaneSolver", "PlaneStack", "PlaneTable",
    "SommerfeldIntegrals", "layers_at",
]  # fmt: skip
