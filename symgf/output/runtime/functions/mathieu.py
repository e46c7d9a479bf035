"""Solutions of Mathieu's equation y'' + (a - 2q cos 2z) y = 0."""

from ..elementary import principal
from ..primitives import NAN, Complex, Real, Wide, exp, floor, sin, sqrt
from ..wide import multiple, widen
from .taylor_steps import MOST_TAYLOR_STEPS, STEP_NEPERS, taylor_step, with_variance

# Derived: a step of this length moves exp(2iz) by less than 0.3 of itself.
LONGEST_MATHIEU_STEP = 0.125


def mathieu(is_odd: Real, count: Real, a: Complex, q: Complex, z: Complex) -> Wide:
    """The even or the odd solution, or its derivative if `count` is 1.

    In s = exp(2iz)/w - 1, where w is the last point's exp(2iz), the equation has polynomial coefficients.
    """
    rate = sqrt(abs(a) + 2 * abs(q) * exp(2 * abs(z.imag))) + 1
    steps = floor(abs(z) * max(rate / STEP_NEPERS, 1 / LONGEST_MATHIEU_STEP)) + 1
    scale = sqrt(principal(a)) if is_odd > 0 else 1
    if z == 0 or not steps < MOST_TAYLOR_STEPS:
        return widen((scale if is_odd == count else 0) if z == 0 else NAN)
    step = z / steps
    h = 2j * sin(step) * exp(1j * step)
    # The slope is dy/dz.
    value = 1 - is_odd
    slope = is_odd
    exponent = 0
    first = 0
    cross = 0
    second = 0
    stretch = h / 2j
    j = 0
    while j < steps:
        w = exp(2j * j * step)
        square = h * h / 4
        value, slope, exponent, first, cross, second = taylor_step(
            3 * h, 3 * h * h, h * h * h, h, 2 * h * h, h * h * h,
            (q * w + q / w - a) * square, (2 * q * w - a) * square * h, q * w * square * h * h, stretch,
            value, slope, exponent, first, cross, second,
        )  # fmt: skip
        stretch = 1 + h
        j = j + 1
    # The rounding of the step moves the end by a few roundings of z.
    moved = 2 * steps * (abs(slope) if count == 0 else abs(value) * rate * rate * abs(step * step))
    if count == 0:
        return multiple(scale, with_variance(value, exponent, first + moved * moved))
    return multiple(scale * 2j * (1 + h) / h, with_variance(slope, exponent, second + moved * moved))
