"""K and I at an order mu from -1/2 to 1/2, and at mu + 1. All other orders follow by recurrence.

A power series for K loses a factor exp(|w| + Re w), and one for I the same at -w. So it serves inside a
parabola about the negative axis. Outside, the methods for a large w converge at a rate that the same number
sets. `size` is |w|.
"""

from ..elementary import exp_pi_i, wide_exp
from ..fits import gamma_even_fit, gamma_odd_fit, k0_fit
from ..polar import polar_inverse, polar_log, polar_power, polar_root
from ..primitives import PI, Complex, Number, Real, Wide, conjugate, floor, sqrt
from ..wide import EPSILON, norm1, rescaled

# The value of |w| + Re w on the parabola. Arbitrary: a larger one costs digits, and a smaller one time.
SERIES_LOSS = 3
# Derived: from here on the least term of Hankel's expansion, exp(-2|w|), is below the rounding.
FAR_ARGUMENT = 20
# Miller's recurrence starts at MILLER_SCALE/(|w| + Re w) + MILLER_MARGIN. The first is derived, as half the
# square of the logarithm of the rounding; the second is fitted. It starts small, since it grows as k!.
MILLER_SCALE = 330
MILLER_MARGIN = 7
MILLER_START = 1e-120
# The error of a value, in roundings of its amplitude. Fitted; tests/output/test_bessel.py checks it.
BESSEL_UNITS = 4
EULER = 0.5772156649015329


def has_k_series(w: Number, size: Real) -> bool:
    return size + w.real < SERIES_LOSS and size < FAR_ARGUMENT


def k_zero_series(w: Number, size: Real) -> tuple[Wide, Wide]:
    """K0 and K1 (DLMF 10.31.1)."""
    quarter = w * w / 4
    weight = -polar_log(w / 2, size / 2) - EULER
    term = 1
    harmonic = 0.0
    regular = 1
    rest = 0
    regular_above = 1
    rest_above = 0.5
    bound = 1
    magnitude = 1
    inverse = 1.0
    k = 1
    while bound > EPSILON:
        term = term * (quarter * (inverse * inverse))
        bound = bound * (size * size / 4 * (inverse * inverse))
        harmonic = harmonic + inverse
        k = k + 1
        inverse = 1 / k
        regular = regular + term
        rest = rest + harmonic * term
        regular_above = regular_above + inverse * term
        rest_above = rest_above + inverse * (harmonic + inverse / 2) * term
        magnitude = magnitude + bound
    error = (2 + size / 2) * EPSILON * magnitude * (1 + norm1(weight))
    pole = polar_inverse(w, size)
    above = pole - w / 2 * (weight * regular_above + rest_above)
    error_above = error * min(size / 2, 1) + 2 * EPSILON * norm1(pole)
    return rescaled(weight * regular + rest, 0, error), rescaled(above, 0, error_above)


def k_temme_series(mu: Real, w: Number, size: Real) -> tuple[Wide, Wide]:
    """By the series of Temme (J. Comput. Phys. 19, 1975), which is continuous at mu = 0."""
    odd = gamma_odd_fit(8 * mu * mu - 1)
    even = gamma_even_fit(8 * mu * mu - 1)
    logarithm = -polar_log(w / 2, size / 2)
    falling = polar_power(w / 2, size / 2, mu)
    rising = polar_inverse(falling, abs(falling))
    u = mu * mu * logarithm * logarithm
    # This is sinh(mu logarithm)/mu.
    sinh = 1 + u / 72 * (1 + u / 110 * (1 + u / 156 * (1 + u / 210 * (1 + u / 272))))
    sinh = logarithm * (1 + u / 6 * (1 + u / 20 * (1 + u / 42 * sinh)))
    sinh = sinh if norm1(u) < 1 else (rising - falling) / (2 * mu)
    p = rising / (2 * (even - mu * odd))
    q = falling / (2 * (even + mu * odd))
    f = ((rising + falling) / 2 * odd + sinh * even) / (even * even - mu * mu * odd * odd)
    quarter = w * w / 4
    here = f
    above = p
    magnitude = norm1(f) + norm1(p) + norm1(q)
    magnitude_above = norm1(p)
    bound = 1
    k = 1
    while bound > EPSILON:
        inverse = 1 / (k * (k * k - mu * mu))
        step = quarter * inverse
        f = (k * f + p + q) * step
        p = p * ((k + mu) * step)
        q = q * ((k - mu) * step)
        here = here + f
        above = above + p - k * f
        magnitude = magnitude + norm1(f)
        magnitude_above = magnitude_above + norm1(p) + k * norm1(f)
        bound = bound * (size * size / 4 * k * inverse)
        k = k + 1
    units = (BESSEL_UNITS + size / 2) * EPSILON
    second = rescaled(2 * above * polar_inverse(w, size), 0, 2 * units * magnitude_above / size)
    return rescaled(here, 0, units * magnitude), second


def k_expansion(mu: Real, w: Number, size: Real) -> tuple[Number, Number]:
    """By Hankel's expansion (DLMF 10.40.2), and its derivative."""
    inverse = polar_inverse(w, size)
    term = 1
    total = 1
    moment = 0
    k = 1
    while k < 2 or (k * norm1(term) > EPSILON * size and k < 2 * FAR_ARGUMENT):
        term = term * (inverse * ((mu * mu - (k - 0.5) * (k - 0.5)) / (2 * k)))
        total = total + term
        moment = moment + k * term
        k = k + 1
    return total, total + ((mu + 0.5) * total + moment) * inverse


def k_miller(mu: Real, w: Number, size: Real) -> tuple[Number, Number]:
    """By Miller's recurrence on U(mu + 1/2 + k, 2 mu + 1, 2w), normalised by their sum (Temme 1975)."""
    k = floor(MILLER_SCALE / max(size + w.real, SERIES_LOSS)) + MILLER_MARGIN
    factor = 0.0
    above = 0.0
    here = MILLER_START
    total = here
    while k > 0:
        below = 2 * (k + w) * here - factor * above
        factor = (k - 0.5) * (k - 0.5) - mu * mu
        total = below + factor / k * total
        above = here
        here = below
        k = k - 1
    scale = polar_inverse(total, abs(total))
    return here * scale, ((mu + 0.5 + w) * here - factor * above) * scale * polar_inverse(w, size)


def k_zero_factors(w: Number, size: Real) -> tuple[Number, Number]:
    here, slope = k0_fit(w)
    return here, here + here * polar_inverse(w, size) / 2 - slope


def k_factors(mu: Real, w: Number, size: Real) -> tuple[Number, Number]:
    """K over its leading term at infinity, at mu and mu + 1, where it has no series."""
    if mu == 0:
        here, above = k_zero_factors(w, size)
        return here, above
    if size < FAR_ARGUMENT and mu != -0.5:
        here, above = k_miller(mu, w, size)
        return here, above
    here, above = k_expansion(mu, w, size)
    return here, above


def k_from_factors(w: Number, size: Real, here: Number, above: Number) -> tuple[Wide, Wide]:
    wave = wide_exp(-w)
    leading = wave.mantissa * (sqrt(PI / 2) * polar_inverse(polar_root(w, size), sqrt(size)))
    error = BESSEL_UNITS * EPSILON * norm1(leading) + wave.error / sqrt(size)
    first = rescaled(leading * here, wave.exponent, error)
    return first, rescaled(leading * above, wave.exponent, error)


def k_zero_and_one(w: Number, size: Real) -> tuple[Wide, Wide]:
    if has_k_series(w, size):
        first, second = k_zero_series(w, size)
        return first, second
    here, above = k_zero_factors(w, size)
    first, second = k_from_factors(w, size, here, above)
    return first, second


def k_base(mu: Real, w: Number, size: Real) -> tuple[Wide, Wide]:
    """On the whole cut plane."""
    if mu == 0:
        first, second = k_zero_and_one(w, size)
        return first, second
    if has_k_series(w, size) and mu != -0.5:
        first, second = k_temme_series(mu, w, size)
        return first, second
    here, above = k_factors(mu, w, size)
    first, second = k_from_factors(w, size, here, above)
    return first, second


def i_from_factors(
    w: Number,
    size: Real,
    turn: Complex,
    rising: Number,
    rising_above: Number,
    falling: Number,
    falling_above: Number,
) -> tuple[Wide, Wide]:
    """For Re w >= 0, from the factors of K at -w and at w (DLMF 10.40.5). The second has the phase `turn`."""
    wave = wide_exp(w)
    square = wave.mantissa.real * wave.mantissa.real + wave.mantissa.imag * wave.mantissa.imag
    scale = polar_inverse(polar_root(w, size), sqrt(size)) / sqrt(2 * PI)
    growing = wave.mantissa * scale
    decaying = conjugate(wave.mantissa) * ((1 / square if wave.exponent == 0 else 0) * turn * scale)
    error = BESSEL_UNITS * EPSILON * (norm1(growing) + norm1(decaying)) + wave.error / sqrt(size)
    first = rescaled(growing * rising + decaying * falling, wave.exponent, error)
    return first, rescaled(growing * rising_above - decaying * falling_above, wave.exponent, error)


def i_base(mu: Real, w: Number, size: Real) -> tuple[Wide, Wide]:
    """For Re w >= 0, where it has no series."""
    rising, rising_above = k_factors(mu, -w, size)
    falling, falling_above = k_factors(mu, w, size)
    turn = exp_pi_i((mu + 0.5) * (-1 if w.imag < 0 else 1))
    first, second = i_from_factors(w, size, turn, rising, rising_above, falling, falling_above)
    return first, second
