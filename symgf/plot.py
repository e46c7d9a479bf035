"""Polar patterns and field maps. Each function draws on Matplotlib axes, and returns them."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colors, patches, ticker

from ._errors import InputError
from .media import Ball, Buried, LayeredCylinder, LayeredPlane, LayeredSphere
from .media import _checks as checks
from .media._cone import Conical
from .media._materials import is_conductor
from .media._medium import Medium
from .media._plane_strata import layers_at
from .media._sources import Aperture, AxialSlot, Dipole, RingSlot, Source

__all__ = ["field_map", "pattern"]

_PLANES = ("xz", "xy", "yz")
_UNITS = {"E": "V/m", "H": "A/m"}
_QUANTITIES = [field + axis for field in _UNITS for axis in ("", "x", "y", "z")]
# The eye needs few digits.
_RTOL = 1e-4
# Colours stop at this percentile, so that a source's singularity does not take them all.
_BRIGHTEST = 99.5
_DECADES = 5
# Nearer to the core than this share of its radius, the series may not converge at an aperture's edge.
_APERTURE_CLEARANCE = 0.025
# Likewise about a source's image in a cone's wall, as a share of the distance from the tip.
_IMAGE_CLEARANCE = 0.03
_METAL = "0.6"
_ABSORBER = "tan"
_OUTLINE = 0.7


def pattern(
    medium: Medium,
    source: Source,
    phi: float = 0.0,
    *,
    theta: float | None = None,
    quantity: str = "field",
    db: bool = False,
    dynamic_range: float = 40.0,
    reference: float | None = None,
    samples: int = 721,
    ax: Any = None,
    **style: Any,
) -> Any:
    """Draw the far field in the plane through the z axis at `phi`. θ runs from the top; φ + π is on the left.

    A half-space that absorbs has no far field. It is shaded, as metal is, and the curve leaves it out.
    It also leaves out the axis of a cylinder.

    Parameters
    ----------
    theta
        Draw the far field against φ at this polar angle instead, as seen from above.
    quantity
        "field" for |F| in volts, "theta" or "phi" for one component of it, or "directivity".
    db, dynamic_range
        Draw decibels, down to so many below the highest curve on the axes.
    reference
        Divide by this, such as the peak of another pattern.
    ax, style
        Polar axes to add the curve to, and keywords for their `plot`, such as `label`.
    """
    _require_one_frequency(medium)
    checks.chosen("quantity", quantity, ("field", "theta", "phi", "directivity"))
    phi = checks.single("phi", checks.finite("phi", phi))
    dynamic_range = checks.single("dynamic_range", checks.positive("dynamic_range", dynamic_range))
    if ax is not None and getattr(ax, "name", None) != "polar":
        raise InputError(f'ax = {ax!r} is not polar; make it with subplot_kw={{"projection": "polar"}}')
    turns = np.linspace(-np.pi, np.pi, checks.whole("samples", samples, 3, 10**6))
    if theta is None:
        turns = _seen_from_afar(medium, turns)
        angles = abs(turns), np.where(turns < 0, phi + np.pi, phi)
    else:
        theta = checks.single("theta", checks.finite("theta", theta))
        if phi:
            raise InputError(f"phi = {phi} and theta = {theta} each choose a cut; give one of them")
        angles = np.full(len(turns), theta), turns
    if quantity == "directivity":
        values, name, units = medium.directivity(source, *angles, rtol=_RTOL), "Directivity", ("", "dBi")
    else:
        far = medium.far_field(source, *angles, rtol=_RTOL)
        values = np.hypot(*np.abs(far)) if quantity == "field" else abs(getattr(far, quantity))
        name, units = "|F|" if quantity == "field" else rf"$|F_\{quantity}|$", ("V", "dBV")
    if reference is not None:
        values, units = (
            values / checks.single("reference", checks.positive("reference", reference)),
            ("relative", "dB"),
        )

    ax = plt.figure(layout="constrained").add_subplot(projection="polar") if ax is None else ax
    earlier = [np.max(line.get_ydata()) for line in ax.lines]
    if db:
        values = (10 if quantity == "directivity" else 20) * np.log10(np.maximum(values, 1e-300))
        top = 5 * np.ceil(max([values.max(), *earlier]) / 5)
        limits = top - dynamic_range, top
    else:
        limits = 0, 1.05 * max([values.max(), *earlier]) or 1
    # Polar axes break a line that falls below their centre.
    for line in ax.lines if db else ():
        line.set_ydata(np.maximum(line.get_ydata(), limits[0]))
    ax.plot(turns, np.maximum(values, limits[0]), **style)
    for middle, half, look in () if ax.patches or theta is not None else _sectors(medium):
        ax.axvspan(middle - half, middle + half, **{"alpha": 0.5, "linewidth": 0} | look)
    ticks = np.arange(0, 360, 30)
    ax.set(ylim=limits, rlabel_position=255)
    if theta is None:
        ax.set(theta_zero_location="N", theta_direction=-1)
        marks, cut = np.minimum(ticks, 360 - ticks), f"θ, at φ = {np.degrees(phi):.4g}° on the right"
    else:
        marks, cut = ticks, f"φ, at θ = {np.degrees(theta):.4g}°"
    ax.set_thetagrids(ticks, [f"{mark}°" for mark in marks])
    ax.yaxis.set_major_locator(ticker.MaxNLocator(4, prune="lower"))
    unit = f" ({units[bool(db)]})" if units[bool(db)] else ""
    ax.set_xlabel(f"{name}{unit} against {cut}")
    return ax


def field_map(
    medium: Medium,
    source: Source,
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
    _require_one_frequency(medium)
    axes = ["xyz".index(letter) for letter in checks.chosen("plane", plane, _PLANES)]
    field, component = checks.chosen("quantity", quantity, _QUANTITIES)[0], quantity[1:]
    if log and component:
        raise InputError(
            f'quantity = "{quantity}" has both signs, and no logarithm; use "{field}" with log=True'
        )
    bounds, offset = _bounds(extent), checks.single("offset", checks.finite("offset", offset))
    middles = (np.arange(checks.whole("samples", samples, 2, 5000)) + 0.5) / samples
    points = _grid(bounds, middles, axes, offset)

    is_drawn = ~_is_at(source, medium, points, np.ptp(bounds, axis=1).min() / samples / 4)
    if isinstance(medium, Buried) and not isinstance(medium.body, Ball):
        is_drawn &= ~medium._is_inside(points)
    fields = medium.fields(source, points[is_drawn], part, rtol=_RTOL, executor=executor, progress=progress)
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
    colour = "black" if component else "white"
    if isinstance(medium, Conical):
        _shade_cone(ax, medium, bounds, axes, offset)
    if (layers := _layers(medium)) is not None:
        _outline_layers(ax, layers, bounds, axes, offset, colour)
    if isinstance(medium, LayeredSphere):
        _outline_body(ax, medium, np.zeros(3), axes, offset, colour)
    if isinstance(medium, LayeredCylinder):
        _outline_cylinder(ax, medium, bounds, axes, offset, colour)
    if isinstance(medium, Buried):
        _outline_body(ax, medium.body, medium.center, axes, offset, colour)
    for axis, letter in zip((ax.xaxis, ax.yaxis), plane, strict=True):
        _label_length(axis, letter, abs(bounds).max())
    return ax


def _require_one_frequency(medium: Any) -> None:
    if not isinstance(medium, Medium):
        raise InputError(f"medium = {checks.shown(medium)} must be a medium, such as sg.LayeredSphere(...)")
    if np.ndim(medium.k0):
        raise InputError(f"medium is a sweep of {len(medium.k0)} frequencies; draw medium.at(k0) for each")


def _layers(medium: Medium) -> LayeredPlane | None:
    layers = medium.plane if isinstance(medium, Buried) else medium
    return layers if isinstance(layers, LayeredPlane) else None


def _clear_half_spaces(layers: LayeredPlane) -> np.ndarray:
    """Whether waves reach infinity above, and below."""
    return np.asarray(layers._solver(0)._admittances()[[0, -1]] > 0)


def _seen_from_afar(medium: Medium, theta: np.ndarray) -> np.ndarray:
    """The angles that have a far field, in one unbroken run. If none has, the solver is left to say why."""
    if isinstance(medium, LayeredCylinder):
        return theta[abs(np.sin(theta)) > 1e-9]
    if (layers := _layers(medium)) is None:
        return theta
    above, below = _clear_half_spaces(layers)
    if above == below:
        return theta
    # The horizon belongs to the upper side, and rounding must not decide that.
    is_above = abs(theta) < np.pi / 2 + 1e-15
    return (
        theta[is_above]
        if above
        else np.append(theta[~is_above & (theta > 0)], theta[~is_above & (theta < 0)])
    )


def _sectors(medium: Medium) -> list[tuple[float, float, dict[str, Any]]]:
    """What lies behind a pattern: the middle, the half-angle and the look of each part."""
    if isinstance(medium, Conical):
        region, metal = medium._spectrum.region, {"facecolor": _METAL}
        return [(0, region.low, metal), (np.pi, np.pi - region.high, metal)]
    if (layers := _layers(medium)) is None:
        return []
    above, below = _clear_half_spaces(layers)
    ground = _METAL if is_conductor(layers.eps[-1]) else _ABSORBER
    if above and below:
        return [(np.pi, np.pi / 2, {"facecolor": "none", "edgecolor": "black", "linewidth": 1})]
    return [(np.pi, np.pi / 2, {"facecolor": ground}) if above else (0, np.pi / 2, {"facecolor": _ABSORBER})]


def _bounds(extent: Any) -> np.ndarray:
    given = checks.finite("extent", extent)
    bounds = given * np.array([-1, 1, -1, 1]) if given.ndim == 0 else given
    if bounds.shape != (4,) or not (bounds[1::2] > bounds[::2]).all():
        raise InputError(
            f"extent = {checks.shown(extent)} must be a half-width, or (left, right, bottom, top)"
        )
    return bounds.reshape(2, 2)


def _grid(bounds: np.ndarray, shares: np.ndarray, axes: list[int], offset: float) -> np.ndarray:
    points = np.full((len(shares), len(shares), 3), offset)
    points[..., axes] = np.stack(np.meshgrid(*(low + (high - low) * shares for low, high in bounds)), axis=-1)
    return points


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
    elif isinstance(source, Aperture) and isinstance(medium, LayeredSphere):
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


def _shade_cone(ax: Any, medium: Conical, bounds: np.ndarray, axes: list[int], offset: float) -> None:
    points, region = _grid(bounds, np.linspace(0, 1, 600), axes, offset), medium._spectrum.region
    theta = region.polar_angles(points)
    depth = np.max([region.low - theta, *(theta - wall for wall in region.walls[1:])], axis=0)
    depth *= np.linalg.norm(points, axis=-1)
    if depth.max() > 0:
        ax.contourf(*np.moveaxis(points[..., axes], -1, 0), depth, [0, depth.max()], colors=_METAL)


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
        ax.add_artist(patches.Rectangle((left, bottom), right - left, metal_top - bottom, facecolor=_METAL))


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
            ax.add_artist(patches.Rectangle((start, bottom), stop - start, top - bottom, facecolor=_METAL))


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
                circle.set(edgecolor=colour, facecolor=_METAL if is_metal else "none")
            else:
                circle.set(edgecolor="black", facecolor="white", linestyle="--")
            ax.add_artist(circle)


def _label_length(axis: Any, letter: str, reach: float) -> None:
    """The data stay in metres, and the ticks take the prefix that suits them."""
    power = int(np.clip(np.floor(np.log10(reach * 2) / 3), -3, 1))
    axis.set_major_formatter(
        ticker.FuncFormatter(lambda x, _: f"{round(x / 1000.0**power, 9) + 0:g}".replace("-", "−"))
    )
    axis.set_label_text(f"{letter} ({('nm', 'µm', 'mm', 'm', 'km')[power + 3]})")
