"""A far field on polar axes."""

from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker
from matplotlib.projections import PolarAxes

from .._errors import InputError
from ..media.core import Medium, Sources, checks
from .axes import FILL_COLOURS, require_one_frequency

# Stands for zero under a logarithm.
_TINY = 1e-300
# The top of the axis is a multiple of so many dB, or so many times the highest curve. Both are arbitrary.
_DB_STEP, _HEADROOM = 5, 1.05


def pattern(
    medium: Medium,
    source: Sources,
    phi: float = 0.0,
    *,
    theta: float | None = None,
    quantity: str = "field",
    db: bool = False,
    dynamic_range: float = 40.0,
    reference: float | None = None,
    samples: int = 721,
    ax: PolarAxes | None = None,
    **style: Any,
) -> PolarAxes:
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
        turns = _with_far_field(medium, turns)
        angles = abs(turns), np.where(turns < 0, phi + np.pi, phi)
    else:
        theta = checks.single("theta", checks.finite("theta", theta))
        if phi:
            raise InputError(f"phi = {phi} and theta = {theta} each choose a cut; give one of them")
        angles = np.full(len(turns), theta), turns
    if quantity == "directivity":
        values, name, units = (
            medium.directivity(source, *angles, rtol=medium.plot_rtol),
            "Directivity",
            ("", "dBi"),
        )
    else:
        far = medium.far_field(source, *angles, rtol=medium.plot_rtol)
        values = np.hypot(*np.abs(far)) if quantity == "field" else abs(getattr(far, quantity))
        name, units = "|F|" if quantity == "field" else rf"$|F_\{quantity}|$", ("V", "dBV")
    if reference is not None:
        values, units = (
            values / checks.single("reference", checks.positive("reference", reference)),
            ("relative", "dB"),
        )

    if ax is None:
        ax = cast(PolarAxes, plt.figure(layout="constrained").add_subplot(projection="polar"))
    earlier = [np.max(line.get_ydata()) for line in ax.lines]
    if db:
        values = (10 if quantity == "directivity" else 20) * np.log10(np.maximum(values, _TINY))
        top = _DB_STEP * np.ceil(max([values.max(), *earlier]) / _DB_STEP)
        limits = top - dynamic_range, top
    else:
        limits = 0, _HEADROOM * max([values.max(), *earlier]) or 1
    # Polar axes break a line that falls below their centre.
    for line in ax.lines if db else ():
        line.set_ydata(np.maximum(line.get_ydata(), limits[0]))
    ax.plot(turns, np.maximum(values, limits[0]), **style)
    if theta is None and not ax.patches:
        _shade_sectors(ax, medium)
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


def _with_far_field(medium: Medium, turns: np.ndarray) -> np.ndarray:
    """The angles that have a far field. If none has, the solver is left to say why."""
    is_seen = np.asarray(medium.has_far_field(abs(turns)), bool)
    if is_seen.all() or not is_seen.any():
        return turns
    # Start at a gap, so that a curve through θ = π is not broken there.
    order = np.roll(np.arange(len(turns)), -int(is_seen.argmin()))
    return turns[order[is_seen[order]]]


def _shade_sectors(ax: PolarAxes, medium: Medium) -> None:
    for middle, half_angle, fill in medium.pattern_sectors():
        colour = FILL_COLOURS[checks.chosen("fill", fill, FILL_COLOURS)]
        edge: dict[str, Any] = (
            {"edgecolor": "black", "linewidth": 1} if fill == "dielectric" else {"linewidth": 0}
        )
        ax.axvspan(middle - half_angle, middle + half_angle, alpha=0.5, facecolor=colour, **edge)
