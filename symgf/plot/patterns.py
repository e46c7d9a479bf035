"""A far field on polar axes."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker

from .._errors import InputError
from ..media import LayeredCylinder, LayeredPlane
from ..media.cone import Conical
from ..media.core import Aperture, Medium, Source, checks, is_conductor
from .axes import METAL, plane_of, require_one_frequency, rtol_for

_ABSORBER = "tan"


def pattern(
    medium: Medium,
    source: Source | Sequence[Aperture],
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
    require_one_frequency(medium)
    checks.chosen("quantity", quantity, ("field", "theta", "phi", "directivity"))
    phi = checks.single("phi", checks.azimuths("phi", phi))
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
        values, name, units = (
            medium.directivity(source, *angles, rtol=rtol_for(medium)),
            "Directivity",
            ("", "dBi"),
        )
    else:
        far = medium.far_field(source, *angles, rtol=rtol_for(medium))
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


def _clear_half_spaces(layers: LayeredPlane) -> np.ndarray:
    """Whether waves reach infinity above, and below."""
    return np.asarray(layers._solver(0)._admittances()[[0, -1]] > 0)


def _seen_from_afar(medium: Medium, theta: np.ndarray) -> np.ndarray:
    """The angles that have a far field, in one unbroken run. If none has, the solver is left to say why."""
    if isinstance(medium, LayeredCylinder):
        return theta[abs(np.sin(theta)) > 1e-9]
    if (layers := plane_of(medium)) is None:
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
        region, metal = medium._spectrum.region, {"facecolor": METAL}
        return [(0, region.low, metal), (np.pi, np.pi - region.high, metal)]
    if (layers := plane_of(medium)) is None:
        return []
    above, below = _clear_half_spaces(layers)
    ground = METAL if is_conductor(layers.eps[-1]) else _ABSORBER
    if above and below:
        return [(np.pi, np.pi / 2, {"facecolor": "none", "edgecolor": "black", "linewidth": 1})]
    return [(np.pi, np.pi / 2, {"facecolor": ground}) if above else (0, np.pi / 2, {"facecolor": _ABSORBER})]
