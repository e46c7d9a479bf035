"""Whether a panel is accepted, and how long the next one is.

A leg runs outwards from its anchor, panel after panel, as an equation's solver steps. So it needs no stack.
"""

from ..primitives import NAN, Complex, Number, Real, Wide, exp, is_finite, log
from ..wide import EPSILON, norm1, rescaled, widen
from .rule import panel_grading

# Stands for an infinite length.
ENDLESS_LEG = 1e300
# What a leg is for: a segment, which is halved if one panel will not do; the second half, or any other
# stretch; a stretch under a window; and one panel that is taken as it is.
WHOLE_LEG = 0
PLAIN_LEG = 1
WINDOWED_LEG = 2
SAMPLED_LEG = 3

# The null rules may be this share of a smooth panel. Its error is then less by SMOOTH_GAIN, since the guards
# keep every singularity outside an ellipse on which the 32 further coefficients fall by more than that.
SMOOTH_SHARE = 1e-11
SMOOTH_GAIN = 1e-4
# The share of the whole integral that they may be on any panel, and on one that holds a singularity. There
# the error is up to ROUGH_LOSS times as large, as it is for t**-0.9. The first two are arbitrary.
SMALL_SHARE = 1e-14
ROUGH_SHARE = 3e-14
ROUGH_LOSS = 8
# Fitted: a zero of a guard anywhere in the panel leaves over 1e-3 in its null rules.
GUARD_NULL = 1e-6
# Derived: the `guard_excess` of that 1e-3.
BLOCKING_EXCESS = 1e6
# A kink is no longer sought in a panel that is this share of its place. Derived: there the rounding of the
# place is GUARD_NULL.
TINY_PANEL = 1e-10
# Derived: a refusal leaves a fifth of a panel or more, which must not be stuck.
FINEST_PANEL = 2e-14
# The rest are arbitrary. A panel adds nothing below this share. A tail has ended when nothing has been added
# over this ratio of distances, and so far past its widest scale. It fails at the last distance.
QUIET_SHARE = 1e-17
QUIET_RATIO = 1e12
PAST_SCALE = 1e6
LAST_DISTANCE = 1e130
# An integrand that is 0 as far out as this is taken to stay so.
EMPTY_DISTANCE = 1e50
LEAST_DISTANCE = 1e-280
# A panel on which the integrand has no value is shortened as fast as any, and so many times. Arbitrary.
NO_VALUE_EXCESS = 1e20
MOST_RETREATS = 14
# A tail is taken to oscillate once its panels are below this share of their distance.
WAVY_PANEL = 0.45


def null_excess(null: Real, own: Real, rounding: Real, whole: Real, is_rough: bool) -> Real:
    """The null rules over what they may be. `own` and `whole` integrate the modulus, here and everywhere."""
    allowed = ROUGH_SHARE * whole if is_rough else SMOOTH_SHARE * own + SMALL_SHARE * whole
    # Below the rounding they do not tell how near the panel is to its limit.
    return (0.01 if null < rounding / 2 else 1) * null / (allowed + 2 * rounding) if null > 0 else 0


def is_finest(start: Real, stop: Real) -> bool:
    """Doubles can place a kink no better, so the panel is taken with whatever error it has."""
    return stop - start < FINEST_PANEL * start


def guard_excess(odd: Real, even: Real, lenient: Real, streak: Real) -> Real:
    """`lenient` is the rule that ignores log t, on the guards that vanish at the anchor.

    It is less keen than the others. One that is no power there, as log x is not, is in the end let go.
    """
    share = (abs(odd) + abs(even) + (0 if streak < -5 else 100 * abs(lenient))) / GUARD_NULL
    return share * share


def panel_error(earlier: Real, null: Real, own: Real, rounding: Real, kept: Real, is_rough: bool) -> Real:
    """Errors add in quadrature, over the panels and over the nodes. A window has `kept` so much rounding."""
    factor = ROUGH_LOSS if is_rough else SMOOTH_GAIN if null <= SMOOTH_SHARE * own + 2 * rounding else 1
    return abs(earlier + 1j * (factor * max(null - 2 * rounding, 0) + kept / 4))


def node_error(value: Number, error: Real) -> Real:
    """Where the first order gives no estimate, none of the value is trusted."""
    return error if is_finite(error) else norm1(value)


def next_panel(
    start: Real, stop: Real, excess: Real, streak: Real, is_singular: bool, is_quiet: bool
) -> tuple[Real, Real, Real]:
    """Its ends, and the new `streak`: so many panels in a row were easy, or if negative, were refused."""
    # On a wave the null rules grow as about the 28th power of the length, and beside a pole more slowly.
    factor = max(min((0.05 / (excess + 1e-300)) ** (1 / 16 if excess > 1 else 1 / 28), 1.6), 0.3)
    grading = panel_grading(start, stop)
    if excess <= 1:
        count = max(streak, 0) + 1 if excess < 0.001 else 0
        factor = factor * (5 if count > 5 else 2 if count > 1 else 1)
        grading = log(stop / start) if count > 0 and stop > 2 * start > 0 else grading
        # Away from a singular anchor, and where nothing is left, each decade is like the last.
        least = 3 if (is_singular and start == 0) or (is_quiet and count > 1) else 0
        grading = min(max(grading * factor, least), 40)
        return stop, stop * exp(grading) if grading > 0 else stop + factor * (stop - start), count
    count = min(streak, 0) - 1
    is_far_off = count < -1 and excess > 1e4
    if start == 0 and (is_singular or is_far_off):
        return start, stop * 0.3**-count, count
    factor = factor * (0.6 if is_far_off else 1)
    return start, start * exp(grading * factor) if grading > 0 else start + factor * (stop - start), count


def bracketed_stop(start: Real, stop: Real, obstacle: Real, streak: Real) -> Real:
    """A kink or a pole before the obstacle is sought by bisection, until several panels in a row miss it."""
    return min(stop, (start + obstacle) / 2) if 0 < streak < 5 and not is_finest(start, obstacle) else stop


def clipped_stop(start: Real, stop: Real, length: Real) -> Real:
    """No sliver is left at the end of a leg."""
    return length if stop + (stop - start) / 10 > length else stop


def is_searched(start: Real, stop: Real, signal: Real, horizon: Real, has_values: bool) -> bool:
    """Of a tail that has added nothing since `signal`. Far out it may overflow, as exp(-cosh x) does."""
    if has_values:
        return stop > max(PAST_SCALE * horizon, QUIET_RATIO * signal)
    return start > PAST_SCALE * max(horizon, signal) or (start > 10 * horizon and stop < 10 * start)


def is_stuck(start: Real, stop: Real) -> bool:
    return not (stop - start > 16 * EPSILON * start and stop > LEAST_DISTANCE)


def doubt_of_length(lower: Real, upper: Real) -> Real:
    """Its relative error, from the rounding of the ends."""
    return 2 * EPSILON * (abs(lower) + abs(upper)) / (upper - lower) if upper > lower else 0


def finished_integral(
    total: Complex, error: Real, rounding: Real, modulus: Real, has_converged: bool
) -> Wide:
    """An error that all the nodes share, such as that of a constant, cancels only as the integrand does."""
    shared = norm1(total) * (rounding / modulus + 2 * EPSILON) if modulus > 0 else rounding
    return rescaled(total, 0, error + shared) if has_converged else widen(NAN)
