"""Ferrers functions of real degree and order.

Each takes 1 - x**2 or its root beside x, since near the axis they cannot be recovered from x.
"""

from .elementary import alternating, cos_pi, is_whole, side_of, sin_pi, sin_pi_of_sum, wide_power
from .gamma import MOST_STEPS, reciprocal_gamma, reciprocal_gamma_of_sum, wide_gamma
from .primitives import NAN, PI, Number, Real, Wide, floor, is_complex, log, sqrt
from .wide import (
    EPSILON,
    LARGE,
    LN2,
    SMALL,
    bits_in,
    multiple,
    nan_if_inaccurate,
    norm1,
    over,
    plus,
    rescaled,
    shifted,
    times,
    widen,
)

# All of these are arbitrary. Below this degree the recurrence is not tested for overflow.
MOST_UNSCALED_DEGREE = 50
# A Taylor step, as a share of the root of t, and the terms of its series.
LONGEST_TAYLOR_STEP = 0.15
MOST_TAYLOR_TERMS = 200
# The logarithm of the factor by which the other solution may gain on the one that is followed.
MOST_DIP = 5
# The relative error beyond which two solutions have cancelled.
MOST_ERROR_OFF_CUT = 1e-13


def legendre_beyond_degree(n: Real, m: Real, x: Number, square: Number, sine: Number) -> Wide:
    """P of order -m, for whole m > n: a sum of positive terms (DLMF 14.3.1, 15.8.7)."""
    half = (square / (1 - x) if x.real < 0 else 1 + x) / 2
    term = widen(1)
    total = term
    k = 0
    while k < n:
        term = multiple(half * (n - k) * (n + k + 1) / ((m - k - 1) * (k + 1)), term)
        total = plus(total, term)
        k = k + 1
    k = 1
    while k <= m:
        total = multiple(sine / (2 * half * k) * ((m - k) / (m + k) if k <= n else 1), total)
        k = k + 1
    return nan_if_inaccurate(total)


def legendre_pair(degree: Real, order: Real, x: Number, square: Number, sine: Number) -> tuple[Wide, Wide]:
    """P of whole degree and order, and dP/dtheta - |order| cot(theta) P, which is P of the next order.

    The recurrence runs down in order (DLMF 14.10.1). With sine = -1 it gives derivatives of P_n.
    """
    n = -degree - 1 if degree < 0 else degree
    m = abs(order)
    if not (m <= n < MOST_STEPS):
        if order > n:
            return widen(0), widen(0)
        if not m + n < MOST_STEPS:
            return widen(NAN), widen(NAN)
        beyond = multiple((n - m) * (-m - n - 1), legendre_beyond_degree(n, m + 1, x, square, sine))
        return legendre_beyond_degree(n, m, x, square, sine), beyond
    # Each is in units of its own leading term at x = 1.
    here = 1
    above = 0
    exponent = 0
    k = n
    is_bounded = n < MOST_UNSCALED_DEGREE and norm1(x) < 2
    while k > m:
        product = k * (k + 1)
        below = x * here - (n * (n + 1) - product) / product * (square / 4) * above
        above = here
        here = below
        k = k - 1
        if not is_bounded and not SMALL < norm1(here) + norm1(above) < LARGE:
            bits = bits_in(norm1(here) + norm1(above))
            here = shifted(here, -bits)
            above = shifted(above, -bits)
            exponent = exponent + bits
    scale = 1
    while k > 0:
        scale = scale * (sine * ((n + k) * (k - n - 1) if order > 0 else 1) / (2 * k))
        k = k - 1
        if not SMALL < norm1(scale) < LARGE:
            bits = bits_in(norm1(scale))
            scale = shifted(scale, -bits)
            exponent = exponent + bits
    step = sine * (n + m + 1) * (m - n) / (2 * m + 2)
    # Beside a zero, the error is what rounding the angle would bring.
    unit = 4 * EPSILON * norm1(scale) * min(norm1(x), 1)
    turn = sqrt(norm1(square)) * (n + m + 1) / (2 * m + 2)
    error = unit * turn * norm1(above) if n > m + 1 else 0
    error_above = unit * norm1(step * here) / max(turn, 1) if n > m + 2 else 0
    return rescaled(scale * here, exponent, error), rescaled(scale * step * above, exponent, error_above)


def legendre_term(degree: Real, m: Real, k: Real, first: Number, second: Number) -> Number:
    """The term k + 2 of the Taylor series, from multiples of the two before it."""
    weight = (k + m - degree) * (k + degree + m + 1) / ((k + 1) * (k + 2))
    return weight * first - (k + m + 1) / (k + 2) * second


def legendre_step(
    degree: Real, m: Real, t: Number, h: Number, f: Number, slope: Number
) -> tuple[Number, Number]:
    """f and f' at t + h, where t(1-t)f'' + (m+1)(1-2t)f' + (degree-m)(degree+m+1)f = 0 and t = (1-x)/2."""
    scale = h / (t * (1 - t))
    far = scale * h
    close = scale * (1 - 2 * t)
    before = f
    term = slope * h
    value = before + term
    weighted = 0
    k = 0
    while k < 2 or (
        k * (norm1(before) + norm1(term)) > EPSILON * (norm1(value) + norm1(weighted))
        and k < MOST_TAYLOR_TERMS
    ):
        # Two terms at a turn, since the test costs as much as one.
        before = legendre_term(degree, m, k, far * before, close * term)
        term = legendre_term(degree, m, k + 1, far * term, close * before)
        value = value + (before + term)
        weighted = weighted + ((k + 2) * before + (k + 3) * term)
        k = k + 2
    return value, slope + weighted / h if h != 0 else slope


def legendre_advanced(
    degree: Real, m: Real, t: Number, h: Number, f: Number, slope: Number
) -> tuple[Number, Number]:
    """As `legendre_step`, in real arithmetic on the cut."""
    if is_complex(t):
        if t.imag == 0 and h.imag == 0 and f.imag == 0 and slope.imag == 0:
            real_value, real_slope = legendre_step(degree, m, t.real, h.real, f.real, slope.real)
            return real_value, real_slope
    value, derivative = legendre_step(degree, m, t, h, f, slope)
    return value, derivative


def legendre_energy(rate: Real, m: Real, t: Number, f: Number, slope: Number) -> tuple[Real, Real]:
    """The logarithm of f's squared amplitude over the Wronskian, and the length over which f varies."""
    p = abs(t * (1 - t))
    length = 1 / (rate / sqrt(p) + (m + 1) * abs(1 - 2 * t) / p)
    return 2 * log(norm1(f) + length * norm1(slope)) + (m + 1) * log(p) - log(length), length


def legendre_reach(rate: Real, m: Real, root: Number, t: Number) -> Real:
    return min(abs(root) * min(LONGEST_TAYLOR_STEP, 1 / (m + 1)), sqrt(abs(1 - t)) / rate)


def direction_of(z: Number) -> Number:
    return side_of(z.real) if z.imag == 0 else z / abs(z)


def taylor_continuation(
    degree: Real, m: Real, x: Number, goal: Number, start: Number, f: Number, slope: Number
) -> Wide:
    """From `start` to `goal`, which are square roots of t. It is NaN if the other solution would swamp f.

    Real points share all their steps but the last. Since only copies outlive the loop, an array of such
    points takes those steps as one number.
    """
    rate = sqrt(abs((degree - m) * (degree + m + 1))) + 1
    direction = direction_of(goal - start)
    root = start
    t = 0.5 if start == sqrt(0.5) else start * start
    value = f
    derivative = slope
    exponent = 0
    dip = 0
    peak = -1e300
    steps = 0
    last_t = t
    last_value = value
    last_derivative = derivative
    last_exponent = exponent
    last_dip = dip
    last_peak = peak
    last_steps = steps
    reach = legendre_reach(rate, m, root, t)
    while abs(goal - root) > reach and steps < MOST_STEPS:
        root = root + reach * direction
        h = root * root - t
        value, derivative = legendre_advanced(degree, m, t, h, value, derivative)
        t = t + h
        # A solution that shrinks is being overtaken.
        energy, length = legendre_energy(rate, m, t, value, derivative)
        peak = max(peak, energy + 2 * exponent * LN2)
        dip = max(dip, peak - energy - 2 * exponent * LN2)
        amplitude = norm1(value) + length * norm1(derivative)
        if not SMALL < amplitude < LARGE:
            bits = bits_in(amplitude)
            value = shifted(value, -bits)
            derivative = shifted(derivative, -bits)
            exponent = exponent + bits
        steps = steps + 1
        reach = legendre_reach(rate, m, root, t)
        last_t = t
        last_value = value
        last_derivative = derivative
        last_exponent = exponent
        last_dip = dip
        last_peak = peak
        last_steps = steps
    rest = (1 - 2 * last_t - x) / 2 if abs(x) < 0.5 else goal * goal - last_t
    found, found_slope = legendre_advanced(degree, m, last_t, rest, last_value, last_derivative)
    found_energy, found_length = legendre_energy(rate, m, last_t + rest, found, found_slope)
    is_sound = last_dip < MOST_DIP and last_peak - found_energy - 2 * last_exponent * LN2 < MOST_DIP
    # Only a solution that starts from a zero keeps its relative accuracy beside it.
    span = min(found_length, norm1(x)) if f == 0 else found_length
    error = sqrt(last_steps + 1) * EPSILON * (norm1(found) + span * norm1(found_slope))
    return rescaled(found if is_sound and last_steps < MOST_STEPS else NAN, last_exponent, error)


def legendre_series(degree: Real, m: Real, t: Number) -> tuple[Number, Number]:
    """The hypergeometric series of DLMF 14.3.1, and its derivative."""
    term = (m - degree) * (degree + m + 1) / (m + 1)
    slope = term
    value = 1 + t * term
    k = 1
    while k * norm1(term) > EPSILON * norm1(slope) and k < MOST_TAYLOR_TERMS:
        term = term * (t * ((k + m - degree) * (k + degree + m + 1) / ((k + 1) * (k + m + 1))))
        value = value + t * term
        slope = slope + (k + 1) * term
        k = k + 1
    return value, slope


def legendre_regular(degree: Real, m: Real, x: Number, sine: Number) -> Wide:
    """P of order -m, for Re x >= 0. It is bounded at x = 1, and grows away from there."""
    goal = sine / sqrt(2 * (1 + x))
    near = min(0.5, sqrt((m + 1) / (abs(degree - m) * (degree + m + 1) + 1)))
    if not abs(goal) > near:
        value, slope = legendre_series(degree, m, goal * goal)
        series = rescaled(value, 0, EPSILON)
        return times(series, times(wide_power(widen(sine / 2), m), reciprocal_gamma(m + 1)))
    start = near * direction_of(goal)
    value, slope = legendre_series(degree, m, start * start)
    scale = times(wide_power(widen(sine / 2), m), reciprocal_gamma(m + 1))
    return times(scale, taylor_continuation(degree, m, x, goal, start, value, slope))


def legendre_singular(degree: Real, m: Real, x: Number, sine: Number) -> Wide:
    """(2/pi) Q of order -m, over Gamma(degree - m + 1). It grows from x = 0 to 1 (DLMF 14.5.3, 14.5.4)."""
    if sine == 0:
        return widen(NAN)
    gap = (degree - m) / 2
    total = (degree + m) / 2
    value = multiple(-sin_pi(gap), times(reciprocal_gamma(gap + 1), reciprocal_gamma(total + 1)))
    slope = multiple(-4 * cos_pi(gap), times(reciprocal_gamma(gap + 0.5), reciprocal_gamma(total + 0.5)))
    exponent = max(value.exponent, slope.exponent)
    f = shifted(value.mantissa.real, value.exponent - exponent)
    f_slope = shifted(slope.mantissa.real, slope.exponent - exponent)
    goal = sine / sqrt(2 * (1 + x))
    scale = times(times(wide_power(widen(2), -degree), Wide(1, exponent, 0)), wide_power(widen(sine), m))
    return times(scale, taylor_continuation(degree, m, x, goal, sqrt(0.5), f, f_slope))


def legendre_combination(
    degree: Real, m: Real, x: Number, sine: Number, regular: Wide, singular: Wide
) -> Wide:
    """The two solutions with these weights. One whose weight is zero is left out: it may be infinite."""
    y = -x if x.real < 0 else x
    result = widen(0)
    if regular.mantissa != 0:
        result = times(regular, legendre_regular(degree, m, y, sine))
    if singular.mantissa != 0:
        result = plus(result, times(singular, legendre_singular(degree, m, y, sine)))
    # On the cut, the two cancel only at the function's own zeros.
    is_swamped = (x.imag != 0 or abs(x.real) > 1) and result.error > MOST_ERROR_OFF_CUT * norm1(
        result.mantissa
    )
    return widen(NAN) if is_swamped else result


def legendre_phase(degree: Real, order: Real, x: Number) -> tuple[Real, Real]:
    """The cosine and sine of the angle by which DLMF 14.9.2 and 14.9.10 turn the pair of solutions."""
    first = -degree if x.real < 0 else 0
    second = -min(order, 0) if x.real < 0 else max(order, 0)
    # The larger part takes the quarter turn, which would round the smaller one away.
    large = first if abs(first) > abs(second) else second
    small = second if abs(first) > abs(second) else first
    even = sin_pi_of_sum(large - floor(large) - 0.5, small) * -alternating(floor(large))
    return even, sin_pi_of_sum(first, second)


def legendre_p(degree: Real, order: Real, x: Number, square: Number, sine: Number) -> Wide:
    if is_whole(degree) and is_whole(order):
        here, above = legendre_pair(degree, order, x, square, sine)
        return here
    nu = max(degree, -degree - 1)
    m = abs(order)
    even, odd = legendre_phase(nu, order, x)
    if order < 0:
        mirrored = multiple(PI if x.real < 0 else 0, reciprocal_gamma_of_sum(m, -nu, 0))
        return legendre_combination(nu, m, x, sine, widen(even), mirrored)
    scale = wide_gamma(nu + m + 1)
    regular = multiple(even, times(scale, reciprocal_gamma_of_sum(nu, -m, 1)))
    return legendre_combination(nu, m, x, sine, regular, multiple(odd, scale))


def legendre_q_above(degree: Real, order: Real, x: Number, sine: Number) -> Wide:
    m = abs(order)
    even, odd = legendre_phase(degree, order, x)
    scale = multiple(
        -PI / 2 if x.real < 0 else PI / 2, over(widen(1), reciprocal_gamma_of_sum(degree, order, 1))
    )
    regular = multiple(-odd, times(scale, reciprocal_gamma_of_sum(degree, -m, 1)))
    return legendre_combination(degree, m, x, sine, regular, multiple(even, scale))


def legendre_q(degree: Real, order: Real, x: Number, square: Number, sine: Number) -> Wide:
    if not degree + abs(order) < -0.5:
        return legendre_q_above(degree, order, x, sine)
    # DLMF 14.9.6
    nu = -degree - 1
    first = multiple(-PI * cos_pi(nu) * cos_pi(order), legendre_p(nu, order, x, square, sine))
    second = multiple(-sin_pi_of_sum(order, -degree), legendre_q_above(nu, order, x, sine))
    return over(nan_if_inaccurate(plus(first, second)), widen(sin_pi_of_sum(degree, order)))
