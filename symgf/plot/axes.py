"""What both kinds of figure need."""

from typing import NamedTuple

import numpy as np

from .._errors import InputError
from ..media.core import Medium, checks

FILL_COLOURS = {"dielectric": "none", "metal": "0.6", "absorber": "tan", "opaque": "white"}


class View(NamedTuple):
    """The rectangle that a map shows."""

    axes: list[int]  # the Cartesian axes that run to the right, and upwards
    bounds: np.ndarray  # [(left, right), (bottom, top)], in m
    offset: float  # the third coordinate

    @property
    def normal_axis(self) -> int:
        return 3 - sum(self.axes)

    def points(self, fractions: np.ndarray) -> np.ndarray:
        """A grid [row, column, 3], at these fractions of each side."""
        points = np.full((len(fractions), len(fractions), 3), self.offset)
        sides = (low + (high - low) * fractions for low, high in self.bounds)
        points[..., self.axes] = np.stack(np.meshgrid(*sides), axis=-1)
        return points


def require_one_frequency(medium: object) -> None:
    if not isinstance(medium, Medium):
        raise InputError(f"medium = {checks.shown(medium)} must be a medium, such as sg.LayeredSphere(...)")
    if np.ndim(medium.k0):
        raise InputError(f"medium is a sweep of {len(medium.k0)} frequencies; draw medium.at(k0) for each")
