"""The exponential integrals of real order, and the sine and cosine integrals."""

from ..bessel import EULER, SERIES_LOSS
from ..elementary import side_of, wide_exp
from ..gamma import MOST_STEPS
from ..libraries import library_ci, library_si
from ..polar import turned
from ..primitives import NAN, PI, Number, Real, Wide, is_complex, is_provided, log
from ..wide import EPSILON, minus, multiple, norm1, plus, rescaled, times, wide_conjugate, wide_imag, widen

# Derived: from here on the least term of the asymptotic series of E1 is below the rounding.
FAR_EXPONENT = 45
# Fitted: beside the real axis and within this, SciPy's Si and Ci err by a few roundings.
MOST_LIBRARY_SINE = 1e4


def expint_fraction(p: Real, z: Number) -> Wide:
    """E_p(z) by its continued fraction (DLMF 8.19.17), contracted, and summed as a series."""
    ratio = 1 / (z + p)
    term = 1
    total = 1.0
    magnitude = 1
    k = 1
    while k * norm1(term) > EPSILON * norm1(total) and k < MOST_STEPS:
        weight = k * (p + k - 1) * ratio
        ratio = 1 / (z + p + 2 * k - weight)
        term = term * (weight * ratio)
        total = total + term
        magnitude = magnitude + (k + 1) * norm1(term)
        k = k + 1
    total = total if k < MOST_STEPS else NAN
    return times(multiple(1 / (z + p), rescaled(total, 0, (2 * magnitude + k / 8) * EPSILON)), wide_exp(-z))


def sine_cosine_series(z: Number) -> tuple[Wide, Wide]:
    """Si, and Ci less its logarithm and Euler's constant (DLMF 6.6.5, 6.6.6)."""
    term = 1
    sine = 1
    cosine = 0
    magnitude = 1
    k = 2
    while norm1(term) > EPSILON * magnitude:
        term = term * (z * z * (-1 / (k * (k - 1))))
        cosine = cosine + term * (1 / k)
        sine = sine + term * (1 / ((k + 1) * (k + 1)))
        magnitude = magnitude + norm1(term) / k
        k = k + 2
    error = (1 + norm1(z) / 2) * EPSILON * magnitude
    return times(widen(z), Wide(sine, 0, error / (1 + norm1(z) / 2))), Wide(cosine, 0, error)


def sine_cosine_integrals(z: Number) -> tuple[Wide, Wide]:
    """Si and Ci for Re z >= 0."""
    if is_provided(library_si):
        if abs(z.imag) < 1 and 0 < norm1(z) < MOST_LIBRARY_SINE:
            first = library_si(z)
            second = library_ci(z)
            return rescaled(first, 0, 8 * EPSILON * norm1(first)), rescaled(
                second, 0, 8 * EPSILON * (norm1(second) + 1 / (1 + norm1(z)))
            )
    if abs(z) - abs(z.imag) < SERIES_LOSS and abs(z) < FAR_EXPONENT:
        sine, rest = sine_cosine_series(z)
        logarithm = EULER + log(z)
        return sine, plus(rest, rescaled(logarithm, 0, EPSILON * norm1(logarithm)))
    # DLMF 6.5.5, 6.5.6
    upper = expint_fraction(1, 1j * z)
    lower = wide_conjugate(upper)
    if is_complex(z):
        lower = expint_fraction(1, -1j * z)
    return plus(widen(PI / 2), turned(-0.5j, minus(upper, lower))), turned(-0.5, plus(upper, lower))


def sine_integral(z: Number) -> Wide:
    sine, cosine = sine_cosine_integrals(side_of(z) * z)
    return turned(side_of(z), multiple(1j, wide_imag(sine)) if z.real == 0 else sine)


def cosine_integral(z: Number) -> Wide:
    sine, cosine = sine_cosine_integrals(-z if z.real < 0 else z)
    if z.real < 0:
        # DLMF 6.4.6
        return plus(cosine, widen(-1j * PI if z.imag < 0 else 1j * PI))
    return cosine
