"""What both kinds of figure need."""

from typing import Any

import numpy as np

from .._errors import InputError
from ..media import Buried, LayeredPlane, TMatrix
from ..media.core import Medium, checks

# The eye needs few digits.
_RTOL = 1e-4
# A T-matrix has no more to give than it has. Arbitrary: a few steps of a colour map.
_GIVEN_RTOL = 1e-2
METAL = "0.6"


def require_one_frequency(medium: Any) -> None:
    if not isinstance(medium, Medium):
        raise InputError(f"medium = {checks.shown(medium)} must be a medium, such as sg.LayeredSphere(...)")
    if np.ndim(medium.k0):
        raise InputError(f"medium is a sweep of {len(medium.k0)} frequencies; draw medium.at(k0) for each")


def rtol_for(medium: Medium) -> float:
    return _GIVEN_RTOL if isinstance(medium, Buried) and isinstance(medium.body, TMatrix) else _RTOL


def plane_of(medium: Medium) -> LayeredPlane | None:
    layers = medium.plane if isinstance(medium, Buried) else medium
    return layers if isinstance(layers, LayeredPlane) else None


def grid(bounds: np.ndarray, shares: np.ndarray, axes: list[int], offset: float) -> np.ndarray:
    points = np.full((len(shares), len(shares), 3), offset)
    points[..., axes] = np.stack(np.meshgrid(*(low + (high - low) * shares for low, high in bounds)), axis=-1)
    return points
