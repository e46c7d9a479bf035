"""A medium's metal and interfaces, where they cut the plane of a map."""

from typing import Any

import numpy as np
from matplotlib import patches

from ..media import Ball, Buried, LayeredCylinder, LayeredPlane, LayeredSphere
from ..media.cone import Conical
from ..media.core import Medium, is_conductor
from ..media.plane import layers_at
from .axes import METAL, grid, plane_of

_OUTLINE = 0.7


def draw_medium(
    ax: Any, medium: Medium, bounds: np.ndarray, axes: list[int], offset: float, colour: str
) -> None:
    if isinstance(medium, Conical):
        _shade_cone(ax, medium, bounds, axes, offset)
    if (layers := plane_of(medium)) is not None:
        _outline_layers(ax, layers, bounds, axes, offset, colour)
    if isinstance(medium, LayeredSphere):
        _outline_body(ax, medium, np.zeros(3), axes, offset, colour)
    if isinstance(medium, LayeredCylinder):
        _outline_cylinder(ax, medium, bounds, axes, offset, colour)
    if isinstance(medium, Buried):
        _outline_body(ax, medium.body, medium.center, axes, offset, colour)


def _shade_cone(ax: Any, medium: Conical, bounds: np.ndarray, axes: list[int], offset: float) -> None:
    points, region = grid(bounds, np.linspace(0, 1, 600), axes, offset), medium._spectrum.region
    theta = region.polar_angles(points)
    depth = np.max([region.low - theta, *(theta - wall for wall in region.walls[1:])], axis=0)
    depth *= np.linalg.norm(points, axis=-1)
    if depth.max() > 0:
        ax.contourf(*np.moveaxis(points[..., axes], -1, 0), depth, [0, depth.max()], colors=METAL)


def _outline_layers(
    ax: Any, layers: LayeredPlane, bounds: np.ndarray, axes: list[int], offset: float, colour: str
) -> None:
    (left, right), (bottom, top) = bounds
    if 2 in axes:
        for height in layers.interfaces[(layers.interfaces >= bottom) & (layers.interfaces <= top)]:
            ax.axhline(height, color=colour, linewidth=_OUTLINE)
        metal_top = min(top, layers.interfaces[-1])
    else:
        metal_top = top if layers_at(layers.interfaces, offset) == len(layers.interfaces) else bottom
    if is_conductor(layers.eps[-1]) and metal_top > bottom:
        ax.add_artist(patches.Rectangle((left, bottom), right - left, metal_top - bottom, facecolor=METAL))


def _outline_cylinder(
    ax: Any, cylinder: LayeredCylinder, bounds: np.ndarray, axes: list[int], offset: float, colour: str
) -> None:
    if 2 not in axes:
        # Every cut across the axis looks like a sphere's through its centre.
        _outline_body(ax, cylinder, np.zeros(3), axes, 0.0, colour)
        return
    (left, right), (bottom, top) = bounds
    halves = np.sqrt(cylinder.radii[cylinder.radii > abs(offset)] ** 2 - offset**2)
    for side in np.append(-halves[::-1], halves):
        if left <= side <= right:
            ax.axvline(side, color=colour, linewidth=_OUTLINE)
    if is_conductor(cylinder.eps[0]) and cylinder.radii[0] > abs(offset):
        start, stop = np.clip([-halves[0], halves[0]], left, right)
        if stop > start:
            ax.add_artist(patches.Rectangle((start, bottom), stop - start, top - bottom, facecolor=METAL))


def _outline_body(
    ax: Any, body: Any, center: np.ndarray, axes: list[int], offset: float, colour: str
) -> None:
    """Of a T-matrix only the enclosing sphere is known, which is dashed."""
    is_layered, aside = (
        isinstance(body, LayeredSphere | LayeredCylinder | Ball),
        offset - center[3 - sum(axes)],
    )
    for index, radius in enumerate(body.radii if is_layered else [body.radius]):
        if radius > abs(aside):
            circle = patches.Circle(tuple(center[axes]), np.sqrt(radius**2 - aside**2), linewidth=_OUTLINE)
            if is_layered:
                is_metal = index == 0 and is_conductor(body.eps[0])
                circle.set(edgecolor=colour, facecolor=METAL if is_metal else "none")
            else:
                circle.set(edgecolor="black", facecolor="white", linestyle="--")
            ax.add_artist(circle)
