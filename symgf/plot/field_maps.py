"""A near field on a plane."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from .._errors import InputError
from ..media.core import Dipole, Executor, Medium, Numbers, Progress, Sources, checks
from .axes import View, require_one_frequency
from .canvas import MapCanvas

_PLANES = ("xz", "xy", "yz")
_UNITS = {"E": "V/m", "H": "A/m"}
_QUANTITIES = [field + axis for field in _UNITS for axis in ("", "x", "y", "z")]
# Colours stop at this percentile, so that a source's singularity does not take them all. Arbitrary.
_BRIGHTEST = 99.5
# The range of a logarithmic colour bar. Arbitrary.
_DECADES = 5
# A default view reaches so many times as far from its centre as a dipole is. Arbitrary.
_SOURCE_ROOM = 1.25


def field_map(
    medium: Medium,
    source: Sources,
    extent: Numbers = None,
    plane: str = "xz",
    *,
    quantity: str = "E",
    part: str = "total",
    offset: float = 0.0,
    log: bool = False,
    samples: int = 200,
    ax: Axes | None = None,
    executor: Executor = None,
    progress: Progress | None = None,
    **style: Any,
) -> Axes:
    """Draw a field on a plane, with a colour bar, the interfaces and the body. The source's pixels are blank.

    Parameters
    ----------
    extent
        In m: a half-width about the origin, or (left, right, bottom, top). By default, the medium's
        `default_view`, widened to show a dipole.
    plane, offset
        "xz", "xy" or "yz", and the third coordinate in m.
    quantity
        "E" or "H" for the magnitude, or such as "Ex" for the real part of a component: the field at t = 0.
    log
        Colour a magnitude by its logarithm.
    ax, style
        Axes to draw on, and keywords for their `imshow`, such as `cmap` or `vmax`.
    """
    require_one_frequency(medium)
    axes = ["xyz".index(letter) for letter in checks.chosen("plane", plane, _PLANES)]
    field, component = checks.chosen("quantity", quantity, _QUANTITIES)[0], quantity[1:]
    if log and component:
        raise InputError(
            f'quantity = "{quantity}" has both signs, and no logarithm; use "{field}" with log=True'
        )
    bounds = _default_bounds(medium, source, axes) if extent is None else _bounds(extent)
    view = View(axes, bounds, checks.single("offset", checks.finite("offset", offset)))
    middles = (np.arange(checks.whole("samples", samples, 2, 5000)) + 0.5) / samples
    points = view.points(middles)

    is_drawn = ~medium.excluded_points(source, points, np.ptp(bounds, axis=1).min() / samples / 4)
    fields = medium.fields(
        source, points[is_drawn], part, rtol=medium.plot_rtol, executor=executor, progress=progress
    )
    vectors, image = getattr(fields, field), np.ma.masked_all((samples, samples))
    image[is_drawn] = (
        vectors[:, "xyz".index(component)].real if component else np.linalg.norm(vectors, axis=1)
    )

    sizes = abs(image.compressed())
    top = style.pop("vmax", np.percentile(sizes[sizes > 0], _BRIGHTEST) if sizes.any() else 1.0)
    lowest = (
        max(top / 10**_DECADES, sizes[sizes > 0].min(initial=top / 10)) if log else -top * bool(component)
    )
    norm = (colors.LogNorm if log else colors.Normalize)(style.pop("vmin", lowest), top)
    if log:
        # A zero would be a hole, which shows along the edge of metal.
        image[image == 0] = norm.vmin
    ax = plt.figure(layout="constrained").add_subplot() if ax is None else ax
    defaults: dict[str, Any] = {
        "cmap": "RdBu_r" if component else "magma",
        "norm": norm,
        "interpolation": "nearest",
    }
    drawn = ax.imshow(image, origin="lower", extent=tuple(bounds.ravel()), **defaults | style)
    name = f"Re ${field}_{component}$" if component else f"|{field}|"
    label = f"{name}{', scattered' * (part == 'scattered')} ({_UNITS[field]})"
    ax.figure.colorbar(
        drawn, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=label, extend="both" if component else "max"
    )
    medium.outline(MapCanvas(ax, view, "black" if component else "white"))
    for axis, letter in zip((ax.xaxis, ax.yaxis), plane, strict=True):
        _label_length(axis, letter, abs(bounds).max())
    return ax


def _default_bounds(medium: Medium, source: Sources, axes: list[int]) -> np.ndarray:
    center, half_width = medium.default_view()
    center = np.asarray(center, float)[axes]
    if isinstance(source, Dipole):
        half_width = max(half_width, _SOURCE_ROOM * abs(source.position[axes] - center).max())
    return center[:, None] + half_width * np.array([-1, 1])


def _bounds(extent: Numbers) -> np.ndarray:
    given = checks.finite("extent", extent)
    bounds = given * np.array([-1, 1, -1, 1]) if given.ndim == 0 else given
    if bounds.shape != (4,) or not (bounds[1::2] > bounds[::2]).all():
        raise InputError(
            f"extent = {checks.shown(extent)} must be a half-width, or (left, right, bottom, top)"
        )
    return bounds.reshape(2, 2)


def _label_length(axis: Axis, letter: str, reach: float) -> None:
    """The data stay in metres, and the ticks take the prefix that suits them."""
    power = int(np.clip(np.floor(np.log10(reach * 2) / 3), -3, 1))
    axis.set_major_formatter(
        ticker.FuncFormatter(lambda x, _: f"{round(x / 1000.0**power, 9) + 0:g}".replace("-", "−"))
    )
    axis.set_label_text(f"{letter} ({('nm', 'µm', 'mm', 'm', 'km')[power + 3]})")
