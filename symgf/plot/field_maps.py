"""A near field on a plane."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors, ticker

from .._errors import InputError
from ..media import Ball, Buried, LayeredCylinder, LayeredSphere
from ..media.cone import Conical
from ..media.core import Aperture, AxialSlot, Dipole, Medium, RingSlot, Source, as_apertures, checks
from .axes import grid, require_one_frequency, rtol_for
from .outlines import draw_medium

_PLANES = ("xz", "xy", "yz")
_UNITS = {"E": "V/m", "H": "A/m"}
_QUANTITIES = [field + axis for field in _UNITS for axis in ("", "x", "y", "z")]
# Colours stop at this percentile, so that a source's singularity does not take them all.
_BRIGHTEST = 99.5
_DECADES = 5
# Nearer to the core than this share of its radius, the series may not converge at an aperture's edge.
_APERTURE_CLEARANCE = 0.025
# Likewise about a source's image in a cone's wall, as a share of the distance from the tip.
_IMAGE_CLEARANCE = 0.03


def field_map(
    medium: Medium,
    source: Source | Sequence[Aperture],
    extent: Any,
    plane: str = "xz",
    *,
    quantity: str = "E",
    part: str = "total",
    offset: float = 0.0,
    log: bool = False,
    samples: int = 200,
    ax: Any = None,
    executor: Any = None,
    progress: Any = None,
    **style: Any,
) -> Any:
    """Draw a field on a plane, with a colour bar, the interfaces and the body. The source's pixels are blank.

    Parameters
    ----------
    extent
        In m: a half-width about the origin, or (left, right, bottom, top).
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
    bounds, offset = _bounds(extent), checks.single("offset", checks.finite("offset", offset))
    middles = (np.arange(checks.whole("samples", samples, 2, 5000)) + 0.5) / samples
    points = grid(bounds, middles, axes, offset)

    is_drawn = ~_is_at(source, medium, points, np.ptp(bounds, axis=1).min() / samples / 4)
    if isinstance(medium, Buried) and not isinstance(medium.body, Ball):
        is_drawn &= ~medium._is_inside(points)
    fields = medium.fields(
        source, points[is_drawn], part, rtol=rtol_for(medium), executor=executor, progress=progress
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
    defaults = {"cmap": "RdBu_r" if component else "magma", "norm": norm, "interpolation": "nearest"}
    drawn = ax.imshow(image, origin="lower", extent=bounds.ravel(), **defaults | style)
    name = f"Re ${field}_{component}$" if component else f"|{field}|"
    label = f"{name}{', scattered' * (part == 'scattered')} ({_UNITS[field]})"
    ax.figure.colorbar(
        drawn, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=label, extend="both" if component else "max"
    )
    draw_medium(ax, medium, bounds, axes, offset, "black" if component else "white")
    for axis, letter in zip((ax.xaxis, ax.yaxis), plane, strict=True):
        _label_length(axis, letter, abs(bounds).max())
    return ax


def _bounds(extent: Any) -> np.ndarray:
    given = checks.finite("extent", extent)
    bounds = given * np.array([-1, 1, -1, 1]) if given.ndim == 0 else given
    if bounds.shape != (4,) or not (bounds[1::2] > bounds[::2]).all():
        raise InputError(
            f"extent = {checks.shown(extent)} must be a half-width, or (left, right, bottom, top)"
        )
    return bounds.reshape(2, 2)


def _is_at(source: Any, medium: Medium, points: np.ndarray, reach: float) -> np.ndarray:
    """The pixels that hold the source or a cone's tip, where a field may have no value."""
    distance = np.full(points.shape[:-1], np.inf)
    if isinstance(source, Dipole):
        distance = np.linalg.norm(points - source.position, axis=-1)
    elif isinstance(source, RingSlot) and isinstance(medium, LayeredSphere):
        ring = medium.radii[0] * np.exp(1j * source.theta)
        distance = abs(points[..., 2] + 1j * np.hypot(points[..., 0], points[..., 1]) - ring)
    elif isinstance(source, AxialSlot) and isinstance(medium, LayeredCylinder):
        distance = _from_slot(source, medium.radii[0], points)
    elif as_apertures(source) and isinstance(medium, LayeredSphere):
        return np.asarray(abs(np.linalg.norm(points, axis=-1) / medium.radii[0] - 1) < _APERTURE_CLEARANCE)
    if isinstance(medium, Conical):
        is_blank = np.minimum(distance, np.linalg.norm(points, axis=-1)) < reach
        if isinstance(source, Dipole) and source.position.any():
            region, radius = medium._spectrum.region, np.linalg.norm(source.position)
            heights = (
                abs(region.polar_angles(end)[..., None] - region.walls) for end in (points, source.position)
            )
            is_blank |= np.maximum(distance / radius, np.add(*heights).min(axis=-1)) < _IMAGE_CLEARANCE
        return np.asarray(is_blank)
    return distance < reach


def _from_slot(slot: AxialSlot, radius: float, points: np.ndarray) -> np.ndarray:
    across = (points[..., 0] + 1j * points[..., 1]) * np.exp(-1j * slot.phi)
    half = slot.width / (2 * radius)
    nearest = radius * np.exp(1j * np.clip(np.angle(across), -half, half))
    return np.hypot(abs(across - nearest), np.maximum(abs(points[..., 2] - slot.z) - slot.length / 2, 0))


def _label_length(axis: Any, letter: str, reach: float) -> None:
    """The data stay in metres, and the ticks take the prefix that suits them."""
    power = int(np.clip(np.floor(np.log10(reach * 2) / 3), -3, 1))
    axis.set_major_formatter(
        ticker.FuncFormatter(lambda x, _: f"{round(x / 1000.0**power, 9) + 0:g}".replace("-", "−"))
    )
    axis.set_label_text(f"{letter} ({('nm', 'µm', 'mm', 'm', 'km')[power + 3]})")
