"""How far an error in an argument moves a function, and whether a loss of digits is the problem's own."""

from .elementary import is_whole
from .primitives import NAN, Complex, Number, Real, Wide, exp, floor, is_complex, is_finite, log, sqrt
from .wide import EPSILON, FIRST_ORDER_SHARE, UNDERFLOW, minus, narrow, norm1, rescaled, shifted, widen

# The relative change of the arguments that measures the conditioning. Derived: it is far above
# CONDITIONING_MARGIN * EPSILON, so that rounding cannot pass for a slope.
PERTURBATION = 1.5e-11
# The estimate may be this many times what rounding the arguments does. Fitted to the estimate, which errs on
# the high side; tests/output/test_cancellation.py has cases on both sides of it.
CONDITIONING_MARGIN = 64
# An injected error is magnified by this much, so that it is not itself rounded away. Arbitrary.
INJECTION_GAIN = 256
# Whole numbers are exact up to here.
LAST_WHOLE = 9007199254740992.0
# The units of error in an argument that count as those of an input; and the relative error of a product in
# which nothing has cancelled. Arbitrary.
HARMLESS_UNITS = 16
UNCANCELLED_ERROR = 1e-14


def is_accurate(magnitude: Real, error: Real, tolerance: Real) -> bool:
    return error <= tolerance * magnitude + 1e-300


def perturbed(z: Number, step: Real) -> Number:
    """A number on an axis stays there, and so on its side of a branch cut."""
    if is_complex(z):
        return z.real * (1 + step * PERTURBATION) + 1j * z.imag * (1 - 0.7 * step * PERTURBATION)
    return z * (1 + step * PERTURBATION)


def perturbed_order(order: Number, step: Real) -> Number:
    return order if is_whole(order.real) else perturbed(order, step)


def is_ill_conditioned(error: Real, change: Real, error_nearby: Real) -> bool:
    """Rounding the arguments would cost about as much. `change` is what perturbing them did to the value."""
    return is_finite(change) and error * PERTURBATION <= CONDITIONING_MARGIN * EPSILON * (
        change - error - error_nearby
    )


def is_branch_point(magnitude: Real, error: Real, change: Real) -> bool:
    """A root is 0 here, and rounding the arguments would move it by the root of their error."""
    return magnitude == 0 and error * error * PERTURBATION <= CONDITIONING_MARGIN * EPSILON * change * change


def relative(error: Real, magnitude: Real) -> Real:
    """NaN where the first order is not enough."""
    return error / (magnitude + UNDERFLOW) if error <= FIRST_ORDER_SHARE * magnitude else NAN


def whole_sum(total: Real, magnitude: Real) -> Wide:
    return rescaled(total, 0, EPSILON * magnitude if magnitude > LAST_WHOLE else 0)


def whole_quotient(top: Real, bottom: Real) -> Wide:
    value = top / bottom
    return rescaled(value, 0, 0 if is_whole(1024 * top / bottom) else EPSILON * abs(value))


def plus_exactly(a: Wide, b: Wide) -> Wide:
    """For real orders, whose sum is often exact: this finds its rounding, by Knuth's two-sum."""
    first = narrow(a).real
    second = narrow(b).real
    total = first + second
    part = total - first
    error = abs((first - (total - part)) + (second - part))
    return rescaled(total, 0, error + shifted(a.error, a.exponent) + shifted(b.error, b.exponent))


def order_error(order: Real, error: Real) -> Real:
    """The relative error that an order brings. Beside a whole number, a factor sin(pi order) may matter."""
    return 4 * error + relative(error, abs(order - floor(order + 0.5))) * (1 if order < 0.5 else 0)


def degree_error(degree: Real, error: Real) -> Real:
    return 4 * error + relative(error, abs(degree - floor(degree + 0.5)))


def gamma_error(z: Number, error: Real) -> Real:
    """The relative error of Gamma."""
    return error * log(2 + norm1(z)) + relative(error, norm1(z - min(floor(z.real + 0.5), 0)))


def inverse_error(square: Number, error: Real) -> Real:
    """Of a function whose slope is 1/sqrt(1 - square)."""
    return relative(error, norm1(1 - square)) * sqrt(norm1(1 - square))


def moved_by(z: Number, step: Real) -> Number:
    """NaN for a long step, since a function may be flat at both its ends and not between them."""
    return z + step if abs(step) <= FIRST_ORDER_SHARE * (1 + norm1(z)) else NAN


def change_between(value: Wide, nearby: Wide) -> Real:
    """The arguments were moved by twice their errors, or more."""
    return norm1(narrow(value) - narrow(nearby)) / 2


def erf_slope(z: Complex, error: Real) -> Real:
    """An error that is not far below the argument may reach where the slope is not small."""
    return 2 * exp(z.imag * z.imag - z.real * z.real) + (error if error > 1e-4 * norm1(z) else 0)


def airy_slope(z: Complex, magnitude: Real) -> Real:
    root = sqrt(1 + norm1(z))
    return root * (magnitude + (sqrt(root) if z.real < 1 else 0))


def with_error_injected(a: Wide, trial: Real, first: Complex, second: Complex) -> Wide:
    """A part that is used twice errs alike in both places. So move it by its error, and see the effect."""
    if trial == 0:
        return a
    step = INJECTION_GAIN * a.error * (first if trial == 1 else second)
    # A number on the real axis stays on the upper side of a branch cut.
    step = step.real + 1j * abs(step.imag) if a.mantissa.imag == 0 else step
    least = 2 * EPSILON * norm1(a.mantissa)
    return a if a.error <= least else rescaled(a.mantissa + step, a.exponent, least)


def with_observed_error(a: Wide, first: Wide, second: Wide) -> Wide:
    """With the error that two trials of with_error_injected show, if that is less."""
    one = minus(first, a)
    other = minus(second, a)
    change = shifted(norm1(one.mantissa), one.exponent - a.exponent)
    change = change + shifted(norm1(other.mantissa), other.exponent - a.exponent)
    error = change / INJECTION_GAIN + shifted(first.error, first.exponent - a.exponent)
    return Wide(a.mantissa, a.exponent, error if error < a.error else a.error)


def as_if_exact(a: Wide) -> Wide:
    """For an argument whose own rounding is the same as that of an input."""
    return Wide(
        a.mantissa, a.exponent, 0 if a.error < HARMLESS_UNITS * EPSILON * norm1(a.mantissa) else a.error
    )


def part_of_product(part: Wide, whole: Wide, is_on_axes: bool) -> Wide:
    """On an axis, a product that has lost no digits is exactly real or exactly imaginary."""
    is_sound = is_on_axes and whole.error < UNCANCELLED_ERROR * norm1(whole.mantissa)
    return widen(0) if is_sound and part.mantissa == 0 else part


def step_error(u: Real, error: Real, jump: Real) -> Real:
    """Where the sign of u is in doubt, so is the branch. One that has no value does not count."""
    return jump if not abs(u) >= error and (is_finite(jump) or not is_finite(error)) else 0


def with_step_error(u: Wide, nearby: Wide, chosen: Wide, other: Wide) -> Wide:
    gap = minus(chosen, other)
    jump = step_error(norm1(u.mantissa), u.error, norm1(gap.mantissa) + gap.error)
    doubted = rescaled(
        shifted(chosen.mantissa, chosen.exponent - gap.exponent), gap.exponent, gap.error + jump
    )
    return doubted if jump > 0 and nearby.error > norm1(nearby.mantissa) else chosen


def floor_error(x: Real, error: Real) -> Real:
    return step_error(x - floor(x + 0.5), error, 1 + error)


def wide_floor(a: Wide, nearby: Wide) -> Wide:
    x = narrow(a).real
    is_doubtful = floor_error(narrow(nearby).real, shifted(nearby.error, nearby.exponent)) > 0
    return rescaled(floor(x), 0, floor_error(x, shifted(a.error, a.exponent)) if is_doubtful else 0)
