"""A tail that oscillates is cut off smoothly, by a window and by a shorter one, which must agree.

If they do not, the next pair is longer. A part that does not oscillate is then extrapolated.
"""

from ..primitives import NAN, Number, Real, is_finite
from ..wide import norm1
from .rule import kaiser_step

# The radians before the first window. Arbitrary.
ONSET_RADIANS = 6
# The radians in it, and the share of those in the shorter one. Derived: `kaiser_step` needs 70.
WINDOW_RADIANS = 84
SHORT_WINDOW = 0.87
# Fitted: the radians that a panel holds. Where the frequency is not known, this tells it.
PANEL_RADIANS = 19
# A place so far out that a phase is in proportion to it. Arbitrary.
FAR_POINT = 1e30
# Two windows agree to this share of the integral of the modulus, or to ten times as much of the value.
# Arbitrary.
WINDOW_SHARE = 1e-13
# The amplitude is sampled so many times further out than the first window, and as many times further again.
# Between the two it must fall by FADING_SHARE. Arbitrary.
FADING_RATIO = 1e5
FADING_SHARE = 0.5
# What a tail that has a value only as a limit may gain between them. Arbitrary: it is the eighth power.
MOST_LIMIT_GROWTH = 1e40
# A sequence whose differences fall by less than this is not extrapolated, since it may diverge. Arbitrary.
SLOWEST_RATIO = 0.8


def window_losses(distance: Real, first: Real, last: Real, is_windowed: bool) -> tuple[Real, Real]:
    """The share of the integrand that each window removes."""
    if not is_windowed:
        return 0, 0
    t = (distance - first) / (last - first)
    return kaiser_step(t), kaiser_step(min(t / SHORT_WINDOW, 1))


def window_error(gap: Real, rounding: Real, place: Real, length: Real) -> Real:
    """A part that does not oscillate shows in their gap, and has a tail far longer than that."""
    return max(gap - 2 * rounding, 0) * place / ((1 - SHORT_WINDOW) * length)


def is_fading(nearer: Real, rounding: Real, further: Real, is_limit: bool) -> bool:
    """A window sums any wave, so its amplitude must show that the integral converges."""
    return is_finite(further) and further <= (
        MOST_LIMIT_GROWTH * (nearer + rounding) if is_limit else FADING_SHARE * nearer
    )


def aitken_step(
    new: Number, last: Number, change: Number, best: Number, error: Real
) -> tuple[Number, Number, Number, Number, Real]:
    """One level of Aitken's (1926) process: the next level's term, and the other four brought up to date."""
    step = new - last
    ratio = step / change
    limit = new + step * ratio / (1 - ratio) if abs(ratio) < SLOWEST_RATIO else NAN
    is_better = 4 * norm1(step) < error
    return limit, new, step, new if is_better else best, 4 * norm1(step) if is_better else error
