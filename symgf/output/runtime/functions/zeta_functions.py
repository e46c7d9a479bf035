"""The zeta functions of Riemann and Hurwitz, the polylogarithm, and the logarithm of Gamma."""

from ..elementary import alternating, is_whole, principal, wide_power, wide_sin
from ..gamma import MOST_STEPS, STIRLING_START, reciprocal_gamma, wide_gamma
from ..libraries import library_spence, library_zeta
from ..primitives import NAN, PI, Complex, Number, Real, Wide, exp, floor, is_complex, is_provided, log, sqrt
from ..wide import EPSILON, UNDERFLOW, multiple, norm1, plus, rescaled, rounded, times, widen

# Derived: beyond ZETA_SCALE (|s| + 16), the ninth correction of Euler and Maclaurin is below the rounding.
ZETA_SCALE = 1.3
# Up to this |z| the polylogarithm is its power series, and up to its reciprocal a series in log z. Arbitrary.
POLYLOG_SERIES_END = 0.75
# Derived: the series in log z converges within 2 pi. The rest are arbitrary.
MOST_POLYLOG_LOG = 4.5
MOST_POLYLOG_TERMS = 170
MOST_POLYLOG_ORDER = 60
# SciPy takes 1 - z, which rounds away a small z. Arbitrary.
LEAST_LIBRARY_DILOG = 0.05


def inverse_power(w: Number, s: Number) -> Number:
    if is_complex(w):
        return exp(-s * log(principal(w)))
    return w**-s


def hurwitz_zeta(s: Number, a: Number) -> Wide:
    """By the formula of Euler and Maclaurin (DLMF 25.11.5)."""
    start = ZETA_SCALE * (abs(s) + 16)
    if s == 1 or not (start - a.real < MOST_STEPS):
        return widen(NAN)
    if is_provided(library_zeta):
        if s.imag == 0 and a.imag == 0 and 1 < s.real < 50 and 1e-3 < a.real < 1e3:
            return rounded(library_zeta(s.real, a.real))
    # A polynomial of low degree needs no terms at all.
    is_polynomial = s.imag == 0 and is_whole(s.real) and -15 < s.real <= 0 and a.real > 0
    total = 0
    magnitude = 0
    k = 0
    while a.real + k < start and not is_polynomial:
        term = inverse_power(a + k, s)
        total = total + term
        magnitude = magnitude + norm1(term) * (1 + norm1(s) * abs(log(norm1(a + k))))
        k = k + 1
    w = a + k
    u = 1 / (w * w)
    # Each factor is a ratio of successive B(2k)/(2k)!.
    series = 1 - 3617 / 142800 * (s + 13) * (s + 14) * u
    series = 1 - 35 / 1382 * (s + 11) * (s + 12) * u * series
    series = 1 - 691 / 27300 * (s + 9) * (s + 10) * u * series
    series = 1 - 5 / 198 * (s + 7) * (s + 8) * u * series
    series = 1 - (s + 5) * (s + 6) * u * series / 40
    series = 1 - (s + 3) * (s + 4) * u * series / 42
    series = 1 - (s + 1) * (s + 2) * u * series / 60
    power = inverse_power(w, s)
    rest = s * series / (12 * w)
    size = norm1(power) * (norm1(w / (s - 1)) + 0.5 + 4 * norm1(rest)) * (2 + norm1(s) * abs(log(norm1(w))))
    value = total + power * (w / (s - 1) + 0.5 + rest)
    return rescaled(value, 0, EPSILON * (magnitude + size) + UNDERFLOW)


def riemann_zeta(s: Number) -> Wide:
    if s.real > MOST_POLYLOG_ORDER:
        return Wide(1, 0, EPSILON)
    if not s.real < -0.5:
        return hurwitz_zeta(s, 1)
    # DLMF 25.4.2. 1 - s, 2 pi and the angle are rounded.
    half = floor(s.real / 2 + 0.5)
    mirrored = Wide(1, 0, EPSILON) if 1 - s.real > MOST_POLYLOG_ORDER else hurwitz_zeta(1 - s, 1)
    scale = times(
        wide_power(widen(2 * PI), s),
        Wide(alternating(half) / PI, 0, EPSILON * norm1(s) * log(2 + norm1(s)) / 2),
    )
    return times(times(scale, wide_sin(PI * (s / 2 - half))), times(wide_gamma(1 - s), mirrored))


def polylog_series(s: Real, z: Complex) -> Wide:
    power = z
    term = z
    total = z
    magnitude = norm1(z)
    k = 1
    while (norm1(term) > EPSILON * magnitude / 4 or k < -4 * s) and k < MOST_STEPS:
        k = k + 1
        power = power * z
        term = power * k**-s
        total = total + term
        magnitude = magnitude + norm1(term) * (1 + k / 4)
    return rescaled(total, 0, 2 * EPSILON * magnitude)


def polylog_near_circle(s: Real, z: Complex) -> Wide:
    """A series in log z (DLMF 25.12.12). At a whole order, its two poles leave a logarithm."""
    mu = log(principal(z))
    has_pole = is_whole(s) and s > 0
    total = widen(0)
    if not has_pole:
        total = times(wide_gamma(1 - s), wide_power(widen(-mu), s - 1))
    weight = 1
    harmonic = 0.0
    bound = 1
    k = 0
    while (bound > EPSILON or k < s + 1) and k < MOST_POLYLOG_TERMS:
        factor = rounded(harmonic - log(principal(-mu))) if has_pole and k == s - 1 else riemann_zeta(s - k)
        total = plus(total, times(factor, Wide(weight, 0, k * EPSILON * norm1(weight))))
        k = k + 1
        weight = weight * mu / k
        harmonic = harmonic + 1 / k
        bound = bound * abs(mu) / (2 * PI) * max(1, (k - s) / k)
    return total if k < MOST_POLYLOG_TERMS else widen(NAN)


def wide_polylog(s: Real, z: Complex) -> Wide:
    if not abs(s) < MOST_POLYLOG_ORDER:
        return widen(NAN)
    if z == 1:
        return riemann_zeta(s if s > 1 else NAN)
    if is_provided(library_spence):
        if s == 2 and z.imag == 0 and z.real < 1 and abs(z.real) > LEAST_LIBRARY_DILOG:
            value = library_spence(1 - z.real)
            return rescaled(value, 0, 8 * EPSILON * (1 + abs(value)))
    if abs(z) < POLYLOG_SERIES_END:
        return polylog_series(s, z)
    if is_whole(s) and abs(z) * POLYLOG_SERIES_END > 1:
        # The inversion formula, with Bernoulli's polynomial written out in values of zeta.
        logarithm = log(principal(-z))
        total = multiple(-alternating(s), polylog_series(s, 1 / z))
        k = 0
        while k <= s:
            power = times(wide_power(rounded(logarithm), s - k), reciprocal_gamma(s - k + 1))
            share = Wide(-2 * (1 - 2 ** (1 - k)), 0, 2 * (s - k) * EPSILON)
            total = plus(total, times(times(share, riemann_zeta(k)), power))
            k = k + 2
        return total
    if abs(log(principal(z))) < MOST_POLYLOG_LOG:
        return polylog_near_circle(s, z)
    return widen(NAN)


def complex_loggamma(z: Complex) -> Wide:
    """Continuous off the negative axis, by the recurrence and Stirling's series (DLMF 5.11.1)."""
    if z == 1 or z == 2 or not z.real > -MOST_STEPS:
        return widen(0 if z.real > 0 else NAN)
    total = 0
    magnitude = 0
    k = 0
    while z.real + k < STIRLING_START:
        term = log(principal(z + k))
        total = total - term
        magnitude = magnitude + norm1(term)
        k = k + 1
    w = z + k
    u = 1 / w / w
    series = 1 / 1188 + u * (-691 / 360360 + u / 156)
    series = 1 / 12 + u * (-1 / 360 + u * (1 / 1260 + u * (-1 / 1680 + u * series)))
    leading = (w - 0.5) * log(w)
    value = total + leading - w + log(2 * PI) / 2 + series / w
    return rescaled(value, 0, EPSILON * (magnitude * (1 + sqrt(k) / 4) + norm1(leading)))
