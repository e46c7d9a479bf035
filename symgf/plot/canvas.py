"""The canvas on which a medium draws its metal and interfaces, where they cut the plane of a map."""

import math

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes

from ..media.core import Canvas, Fill, LevelSet, Numbers, checks
from .axes import FILL_COLOURS, View

_LINE_WIDTH = 0.7
# Samples along each side, for a shape that is given by a function. Arbitrary: about one for each pixel.
_CONTOUR_SAMPLES = 600


class MapCanvas(Canvas):
    """Draws on Matplotlib axes, with lines of one `colour`, and never changes their limits."""

    def __init__(self, ax: Axes, view: View, colour: str) -> None:
        self.normal_axis, self.offset = view.normal_axis, view.offset
        self._ax, self._view, self._colour = ax, view, colour

    def surface(self, level: LevelSet) -> None:
        x, y, values = self._sampled(level)
        if values.min() < 0 < values.max():
            self._ax.contour(x, y, values, [0], colors=self._colour, linewidths=_LINE_WIDTH)

    def metal(self, depth: LevelSet) -> None:
        x, y, values = self._sampled(depth)
        if values.max() > 0:
            self._ax.contourf(x, y, values, [0, values.max()], colors=FILL_COLOURS["metal"])

    def plane(self, axis: int, position: float) -> None:
        if axis != self.normal_axis:
            side = self._view.axes.index(axis)
            low, high = self._view.bounds[side]
            if low <= position <= high:
                draw = self._ax.axhline if side else self._ax.axvline
                draw(position, color=self._colour, linewidth=_LINE_WIDTH)

    def metal_slab(self, axis: int, low: float = -math.inf, high: float = math.inf) -> None:
        box = self._view.bounds.astype(float)
        if axis != self.normal_axis:
            side = self._view.axes.index(axis)
            box[side] = np.clip([low, high], *box[side])
        elif min(self.offset - low, high - self.offset) <= checks.rounding_width(self.offset):
            return
        (left, right), (bottom, top) = box
        if right > left and top > bottom:
            self._ax.add_artist(
                patches.Rectangle((left, bottom), right - left, top - bottom, facecolor=FILL_COLOURS["metal"])
            )

    def sphere(self, center: Numbers, radius: float, fill: Fill = "dielectric") -> None:
        center = np.asarray(center, float)
        colour = FILL_COLOURS[checks.chosen("fill", fill, FILL_COLOURS)]
        if radius > abs(aside := self.offset - center[self.normal_axis]):
            circle = patches.Circle(tuple(center[self._view.axes]), np.sqrt(radius**2 - aside**2))
            circle.set(edgecolor=self._colour, facecolor=colour, linewidth=_LINE_WIDTH)
            if fill == "opaque":
                circle.set(edgecolor="black", linestyle="--")
            self._ax.add_artist(circle)

    def _sampled(self, function: LevelSet) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        points = self._view.points(np.linspace(0, 1, _CONTOUR_SAMPLES))
        x, y = np.moveaxis(points[..., self._view.axes], -1, 0)
        return x, y, np.asarray(function(points), float)
