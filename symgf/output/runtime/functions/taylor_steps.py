"""Taylor steps along a linear equation of second order, with the covariance of their rounding.

A state is a value and a slope, each times 2**exponent. The slope is in units of the step. Since the
covariance goes through each step's own matrix, it shows when the other solution swamps this one.
"""

from ..primitives import NAN, Complex, Real, Wide, conjugate, sqrt
from ..wide import EPSILON, bits_in, norm1, rescaled, shifted, squared_modulus

# All arbitrary: a step, as a share of the distance to a singular point; the nepers or radians by which a
# solution may change in it; the most terms of its series; and the most steps.
STEP_SHARE = 0.4
STEP_NEPERS = 2
MOST_STEP_TERMS = 200
MOST_TAYLOR_STEPS = 2500


def unit_step(
    p1: Complex, p2: Complex, p3: Complex, q0: Complex, q1: Complex, q2: Complex,
    r0: Complex, r1: Complex, r2: Complex, start: Real,
) -> tuple[Complex, Complex, Real]:  # fmt: skip
    """Solve (1 + p1 s + ...) y'' + (q0 + ...) y' + (r0 + ...) y = 0 from y = start and y' = 1 - start at 0.

    It gives y and y' at 1, and the size of their terms.
    """
    third = 0
    second = 0
    before = start
    term = 1 - start
    value = 1
    slope = term
    magnitude = 1
    k = 0
    while k < 3 or (k * (norm1(second) + norm1(before) + norm1(term)) > EPSILON and k < MOST_STEP_TERMS):
        near = (p1 * k + q0) * (k + 1) * term + ((p2 * (k - 1) + q1) * k + r0) * before
        far = ((p3 * (k - 2) + q2) * (k - 1) + r1) * second + r2 * third
        third = second
        second = before
        before = term
        term = (near + far) * (-1 / ((k + 1) * (k + 2)))
        value = value + term
        slope = slope + (k + 2) * term
        magnitude = magnitude + (k + 2) * norm1(term)
        k = k + 1
    return value if k < MOST_STEP_TERMS else NAN, slope, magnitude


def spread_of(a: Complex, b: Complex, first: Real, cross: Complex, second: Real) -> Real:
    """The variance of a times the value plus b times the slope."""
    return abs(squared_modulus(a) * first + 2 * (a * conjugate(b) * cross).real + squared_modulus(b) * second)


def taylor_step(
    p1: Complex, p2: Complex, p3: Complex, q0: Complex, q1: Complex, q2: Complex,
    r0: Complex, r1: Complex, r2: Complex, stretch: Complex,
    value: Complex, slope: Complex, exponent: Real, first: Real, cross: Complex, second: Real,
) -> tuple[Complex, Complex, Real, Real, Complex, Real]:  # fmt: skip
    """The state after a step that is `stretch` times the last. The covariance is in squared roundings."""
    a, c, even = unit_step(p1, p2, p3, q0, q1, q2, r0, r1, r2, 1)
    odd_value, odd_slope, odd = unit_step(p1, p2, p3, q0, q1, q2, r0, r1, r2, 0)
    b = odd_value * stretch
    d = odd_slope * stretch
    new_value = a * value + b * slope
    new_slope = c * value + d * slope
    bits = bits_in(norm1(new_value) + norm1(new_slope))
    scale = shifted(1, -bits)
    carried = odd * norm1(stretch * slope)
    lost = even * norm1(value) + carried
    # A short step leaves the slope small, and its rounding too.
    lost_slope = (even - 1) * norm1(value) + carried
    new_first = spread_of(a, b, first, cross, second) + lost * lost
    new_second = spread_of(c, d, first, cross, second) + lost_slope * lost_slope
    new_cross = a * (first * conjugate(c) + cross * conjugate(d))
    new_cross = new_cross + b * (conjugate(cross * c) + second * conjugate(d))
    area = scale * scale
    return (
        new_value * scale,
        new_slope * scale,
        exponent + bits,
        new_first * area,
        new_cross * area,
        new_second * area,
    )


def with_variance(value: Complex, exponent: Real, variance: Real) -> Wide:
    return rescaled(value, exponent, EPSILON * sqrt(variance))
