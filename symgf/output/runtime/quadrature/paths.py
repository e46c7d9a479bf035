"""Where a range is split, and the path that passes the singularities that k + i0 has moved off the axis."""

from ..elementary import principal
from ..primitives import NAN, Complex, Number, Real, atan2, conjugate, is_finite, sqrt
from ..wide import EPSILON, UNDERFLOW, norm1

# The loss of k + i0, as a share of k: in the integrand, where it only picks a side and must be far below any
# distance that is sampled; and while the path is sought, where it must be far above the rounding. Arbitrary.
FAINT_LOSS = 1e-170
TRIAL_LOSS = 1e-10
# A singularity at a larger angle from the axis than this is of no concern. Derived: beyond a window it adds
# less than exp(-45) to a tail.
NEAR_AXIS = 0.35
# Derived: in steps of this ratio, such a singularity changes a guard's ratio by less than ROUGH_RATIO.
SCAN_RATIO = 1.414
ROUGH_RATIO = 0.7
# Off the axis a wave may grow by so many nepers; and the path leaves and meets the axis at this slope.
# Arbitrary, as is the number of depths that are tried.
DETOUR_NEPERS = 2.7
DETOUR_SLOPE = 0.5
MOST_DETOURS = 24
# The share of a free depth that is used, lest the path graze a pole just beyond. Arbitrary.
DETOUR_MARGIN = 0.75


def linear_root(c: Number, b: Number) -> Number:
    if b == 0:
        return NAN
    return -c / b


def quadratic_roots(c: Complex, b: Complex, a: Complex) -> tuple[Complex, Complex]:
    """Of c + b x + a x**2. One that does not exist is NaN."""
    if a == 0:
        return linear_root(c, b), NAN
    square = b * b - 4 * a * c
    spread = sqrt(principal(square)) if norm1(square) > 16 * EPSILON * norm1(b * b) else 0
    half = -(b + spread if (conjugate(b) * spread).real >= 0 else b - spread) / 2
    return c / half if spread != 0 else half / a, half / a


def nearer_break(position: Real, following: Real, root: Number) -> Real:
    """The root's place if it is near the axis and between the two. Places that rounding parts are one."""
    margin = 64 * EPSILON * abs(root.real)
    is_near = abs(root.imag) <= NEAR_AXIS * max(abs(root.real), root.real - position)
    return root.real if is_near and position + margin < root.real < following - margin else following


def past_root(reach: Real, root: Number) -> Real:
    is_near = abs(root.imag) <= NEAR_AXIS * root.real and is_finite(root)
    return max(reach, 1.5 * root.real) if is_near else reach


def widest_scale(horizon: Real, scale: Number) -> Real:
    return max(horizon, norm1(scale)) if is_finite(scale) else horizon


def least_scale(scale: Real, root: Number) -> Real:
    """The smaller modulus, of those that are not zero."""
    return norm1(root) if is_finite(root) and norm1(root) > 0 and not 0 < scale < norm1(root) else scale


def scanned_ratio(new: Complex, old: Complex, before: Complex) -> tuple[Complex, bool]:
    """A guard's ratio over this step, and whether that is unlike the one `before`, as it is near a zero."""
    ratio = new / old
    change = ratio / before
    is_exponential = abs(ratio) > 4 and abs(before) > 4 and change.real > 0
    return ratio, abs(change - 1) > ROUGH_RATIO * sqrt(abs(change)) and not is_exponential


def relative_change(new: Complex, old: Complex) -> Real:
    return norm1(new - old) / (sqrt(norm1(new)) * sqrt(norm1(old)) + UNDERFLOW)


def walking_pace(step: Real, change: Real) -> Real:
    """The next step, after one that changed some guard by this share of itself."""
    return step * max(min(0.7 / (change + EPSILON), 2), 0.25)


def phase_step(new: Complex, old: Complex, has_cut: bool) -> Real:
    """The change of the argument. It is NaN if the negative axis is a cut, and is crossed."""
    turn = new * conjugate(old / (norm1(old) + UNDERFLOW))
    is_crossed = (
        has_cut and new.real + old.real < 0 and (new.imag < 0 <= old.imag or old.imag < 0 <= new.imag)
    )
    return NAN if is_crossed else 0 if turn == 0 else atan2(turn.imag, turn.real)


def detour_point(position: Real, lower: Real, reach: Real, depth: Real) -> Complex:
    """On a trapezoid from `lower` to `reach`. A positive depth is below the axis."""
    height = max(min(DETOUR_SLOPE * min(position - lower, reach - position), abs(depth)), 0)
    return position + 1j * (-height if depth > 0 else height)


def detour_corner(position: Real, following: Real, lower: Real, reach: Real, depth: Real) -> Real:
    """The first one past the position, or `following` if the path is on the axis there."""
    if depth == 0 or not position < reach:
        return following
    run = abs(depth) / DETOUR_SLOPE
    return lower + run if position < lower + run else reach - run if position < reach - run else reach
