"""The classical polynomials by their recurrences (DLMF 18.9), and at any other degree as hypergeometric."""

from ..elementary import is_whole, wide_power
from ..gamma import MOST_STEPS, reciprocal_gamma, reciprocal_gamma_of_sum, rising_factorial
from ..primitives import NAN, PI, Number, Real, Wide, log, sqrt
from ..wide import EPSILON, LARGE, bits_in, minus, multiple, norm1, over, rescaled, shifted, times, widen
from .hypergeometric import (
    end_error,
    hypergeometric_1f1,
    hypergeometric_2f1,
    is_gamma_pole,
    regularised_1f1,
    regularised_2f1,
)


def after_recurrence(n: Real, here: Number, below: Number, exponent: Real, factor: Number, lag: Real) -> Wide:
    """The last step was p = factor * p' - lag * p''. Where its two roots meet, errors add up."""
    gain = min(n, 1 / sqrt(abs(1 - factor * factor / (4 * lag)) + EPSILON)) if n > 1 and lag > 0 else 0
    amplitude = norm1(here) + gain * norm1(here - factor / 2 * below)
    return rescaled(here, exponent, EPSILON * sqrt(n) * (1 + gain) * amplitude)


def linear_recurrence(
    n: Real, second: Number, d0: Real, d1: Real, a0: Number, a1: Number, c0: Real, c1: Real
) -> Wide:
    """(d0 + d1 k) p(k + 1) = (a0 + a1 k) p(k) - (c0 + c1 k) p(k - 1), from p(0) = 1 and p(1) = second."""
    if not 0 < n < MOST_STEPS:
        return widen(1 if n == 0 else NAN)
    below = 1
    here = second
    factor = 0
    lag = 0.0
    exponent = 0
    k = 1
    while k < n:
        factor = (a0 + a1 * k) * (1 / (d0 + d1 * k))
        lag = (c0 + c1 * k) / (d0 + d1 * k)
        above = factor * here - lag * below
        below = here
        here = above
        k = k + 1
        if norm1(here) > LARGE:
            bits = bits_in(norm1(here))
            below = shifted(below, -bits)
            here = shifted(here, -bits)
            exponent = exponent + bits
    return after_recurrence(n, here, below, exponent, factor, lag)


def chebyshev_t_whole(n: Real, x: Number) -> Wide:
    return linear_recurrence(abs(n), x, 1, 0, 2 * x, 0, 1, 0)


def chebyshev_u_whole(n: Real, x: Number) -> Wide:
    if n == -1:
        return widen(0)
    return multiple(-1 if n < 0 else 1, linear_recurrence(max(n, -n - 2), 2 * x, 1, 0, 2 * x, 0, 1, 0))


def hermite_whole(n: Real, x: Number) -> Wide:
    return linear_recurrence(n, 2 * x, 1, 0, 2 * x, 0, 0, 2)


def gegenbauer_whole(n: Real, alpha: Real, x: Number) -> Wide:
    if (alpha == 0 and n > 0) or (n < 0 and n + 2 * alpha > 0):
        return widen(0)
    return linear_recurrence(n, 2 * alpha * x, 1, 1, 2 * alpha * x, 2 * x, 2 * alpha - 1, 1)


def laguerre_whole(n: Real, alpha: Real, x: Number) -> Wide:
    if n < 0 and n + alpha + 1 > 0:
        return widen(0)
    value = linear_recurrence(n, 1 + alpha - x, 1, 1, 1 + alpha - x, 2, alpha, 1)
    return rescaled(
        value.mantissa, value.exponent, value.error + (EPSILON * (1 + abs(alpha)) if n == 1 else 0)
    )


def jacobi_whole(n: Real, alpha: Real, beta: Real, x: Number) -> Wide:
    if not 0 < n < MOST_STEPS:
        return widen(1 if n == 0 else 0 if n < 0 and n + alpha + 1 > 0 else NAN)
    below = 1
    here = (alpha - beta + (alpha + beta + 2) * x) / 2
    factor = 0
    lag = 0
    exponent = 0
    k = 1
    while k < n:
        middle = 2 * k + alpha + beta
        inverse = 1 / ((k + 1) * (k + alpha + beta + 1) * middle)
        factor = ((middle + 2) * middle * x + (alpha - beta) * (alpha + beta)) * ((middle + 1) * inverse / 2)
        lag = (k + alpha) * (k + beta) * (middle + 2) * inverse
        above = factor * here - lag * below
        below = here
        here = above
        k = k + 1
        if norm1(here) > LARGE:
            bits = bits_in(norm1(here))
            below = shifted(below, -bits)
            here = shifted(here, -bits)
            exponent = exponent + bits
    if n == 1:
        return rescaled(here, 0, EPSILON * (abs(alpha - beta) + 2 * norm1(here)))
    return after_recurrence(n, here, below, exponent, factor, lag)


def with_end_error(a: Wide, degree: Real, strength: Real, x: Number) -> Wide:
    return times(a, Wide(1, 0, EPSILON * (1 + abs(strength)) * end_error(degree, x)))


def chebyshev_t(n: Real, x: Number) -> Wide:
    if is_whole(n):
        return chebyshev_t_whole(n, x)
    return with_end_error(hypergeometric_2f1(-n, n, 0.5, (1 - x) / 2), n, 0, x)


def chebyshev_u(n: Real, x: Number) -> Wide:
    if is_whole(n):
        return chebyshev_u_whole(n, x)
    return multiple(n + 1, with_end_error(hypergeometric_2f1(-n, n + 2, 1.5, (1 - x) / 2), n, 0, x))


def hermite_function(n: Real, x: Number) -> Wide:
    if is_gamma_pole(-n):
        return hermite_whole(n, x)
    even = times(reciprocal_gamma((1 - n) / 2), hypergeometric_1f1(-n / 2, 0.5, x * x))
    odd = multiple(2 * x, times(reciprocal_gamma(-n / 2), hypergeometric_1f1((1 - n) / 2, 1.5, x * x)))
    scale = times(wide_power(widen(2), n), Wide(sqrt(PI), 0, 2 * EPSILON * norm1(x * x)))
    return times(scale, minus(even, odd))


def gegenbauer_function(n: Real, alpha: Real, x: Number) -> Wide:
    if is_whole(n) and alpha > -0.5 and (n >= 0 or n + 2 * alpha > 0):
        return gegenbauer_whole(n, alpha, x)
    if is_gamma_pole(alpha + 0.5) and is_gamma_pole(-n):
        if is_gamma_pole(n + 2 * alpha):
            return gegenbauer_whole(n, alpha, x)
        # The form below is 0 times a pole, whose limit the duplication formula gives.
        scale = times(wide_power(widen(2), 1 - 2 * alpha), multiple(sqrt(PI), reciprocal_gamma(alpha)))
        series = regularised_2f1(-n, n + 2 * alpha, alpha + 0.5, (1 - x) / 2)
        return times(times(scale, gamma_quotient(n, 2 * alpha - 1)), series)
    scale = times(rising_factorial(n, 2 * alpha), reciprocal_gamma(n + 1))
    return times(
        with_end_error(scale, n, alpha, x), hypergeometric_2f1(-n, n + 2 * alpha, alpha + 0.5, (1 - x) / 2)
    )


def gamma_quotient(n: Real, alpha: Real) -> Wide:
    """Gamma(n + alpha + 1) / Gamma(n + 1)."""
    lost = Wide(1, 0, EPSILON * (abs(n) + abs(alpha)) * log(2 + abs(n) + abs(alpha)))
    return over(times(lost, reciprocal_gamma_of_sum(n, 0, 1)), reciprocal_gamma_of_sum(n, alpha, 1))


def laguerre_function(n: Real, alpha: Real, x: Number) -> Wide:
    if is_gamma_pole(-n) and alpha > -1:
        return laguerre_whole(n, alpha, x)
    if is_gamma_pole(n + alpha + 1):
        scale = times(rising_factorial(n, alpha + 1), reciprocal_gamma(n + 1))
        return times(scale if n >= 0 else widen(NAN), hypergeometric_1f1(-n, alpha + 1, x))
    return times(gamma_quotient(n, alpha), regularised_1f1(-n, alpha + 1, x))


def jacobi_function(n: Real, alpha: Real, beta: Real, x: Number) -> Wide:
    if is_gamma_pole(-n) and alpha > -1 and beta > -1:
        return jacobi_whole(n, alpha, beta, x)
    upper = n + alpha + beta + 1
    if is_gamma_pole(n + alpha + 1):
        scale = times(rising_factorial(n, alpha + 1), reciprocal_gamma(n + 1))
        return times(scale if n >= 0 else widen(NAN), hypergeometric_2f1(-n, upper, alpha + 1, (1 - x) / 2))
    scale = with_end_error(gamma_quotient(n, alpha), n, beta, x)
    return times(scale, regularised_2f1(-n, upper, alpha + 1, (1 - x) / 2))
