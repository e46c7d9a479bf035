"""The error function, and Fresnel's integrals."""

from ..elementary import side_of, wide_exp
from ..libraries import (
    library_erfc,
    library_fresnel_c,
    library_fresnel_s,
    library_real_erf,
    library_real_erfc,
)
from ..polar import head_of, turned
from ..primitives import PI, Number, Real, Wide, conjugate, exp, floor, is_complex, is_provided, sqrt
from ..wide import (
    EPSILON,
    SMALL,
    minus,
    multiple,
    norm1,
    plus,
    rescaled,
    times,
    wide_conjugate,
    wide_imag,
    wide_real,
    widen,
)

# Derived: the trapezoid rule errs by exp(-(pi/step)**2), and its last weight is exp(-node**2).
ERFC_STEP = 0.5
ERFC_LAST_NODE = 6.3
# Below these, the error function of the other method cancels more than a series does. Arbitrary.
ERF_SERIES_END = 1.2
FRESNEL_SERIES_END = 1.2
# Derived: erfc is far below any double from the first on, and a normal double up to the second.
ERFC_VANISHED = 1e7
ERFC_UNDERFLOW = 26
# Fitted: within this, SciPy's erfc errs by less than LIBRARY_ERFC_UNITS roundings.
MOST_LIBRARY_ERFC = 6
LIBRARY_ERFC_UNITS = 64
# Arbitrary, but short of where SciPy cuts its series for a large argument.
MOST_LIBRARY_FRESNEL = 1e4


def gaussian(z: Number) -> Wide:
    """exp(-z**2), without the rounding of the square."""
    high = head_of(z)
    rest = (high - z) * (high + z)
    value = times(wide_exp(-high.real * high.real), wide_exp(rest))
    if is_complex(z):
        value = times(value, wide_exp(high.imag * high.imag - 2j * (high.real * high.imag)))
    return rescaled(
        value.mantissa, value.exponent, value.error + EPSILON * (1 + norm1(rest)) * norm1(value.mantissa)
    )


def erfc_on_right(z: Number) -> Wide:
    """The integral of DLMF 7.7.2 by the trapezoid rule, with the residue of its pole."""
    if z.real > ERFC_VANISHED and z.real > 2 * abs(z.imag):
        return Wide(0, -ERFC_VANISHED * ERFC_VANISHED, 1)
    # Of two grids, the one that keeps away from the pole is taken.
    is_shifted = abs(z.imag / ERFC_STEP - floor(z.imag / ERFC_STEP) - 0.5) > 0.25
    node = ERFC_STEP / 2 if is_shifted else ERFC_STEP
    weight = exp(-node * node)
    ratio = exp(-ERFC_STEP * (2 * node + ERFC_STEP))
    total = 0 if is_shifted else 0.5 / (z * z)
    while node < ERFC_LAST_NODE:
        total = total + weight / (z * z + node * node)
        weight = weight * ratio
        ratio = ratio * exp(-2 * ERFC_STEP * ERFC_STEP)
        node = node + ERFC_STEP
    factor = 2 * ERFC_STEP / PI * z * total
    value = times(rescaled(factor, 0, 4 * EPSILON * norm1(factor)), gaussian(z))
    if z.real < PI / ERFC_STEP:
        pole = 2 / (1 + (1 if is_shifted else -1) * exp(2 * PI / ERFC_STEP * z))
        return plus(value, rescaled(pole, 0, (2 + 2 * PI / ERFC_STEP * norm1(z)) * EPSILON * norm1(pole)))
    return value


def wide_erfc(z: Number) -> Wide:
    if is_complex(z):
        if is_provided(library_erfc):
            if norm1(z) < MOST_LIBRARY_ERFC:
                value = library_erfc(z)
                return rescaled(
                    value, 0, LIBRARY_ERFC_UNITS * EPSILON * (norm1(value) + (1 if z.real < 0 else 0))
                )
        if z.real < 0:
            return minus(widen(2), erfc_on_right(-z))
        return erfc_on_right(z)
    if is_provided(library_real_erfc):
        if z < ERFC_UNDERFLOW:
            value = library_real_erfc(z)
            return rescaled(value, 0, (2 + max(z, 0) * z) * EPSILON * value)
    if z < 0:
        return minus(widen(2), erfc_on_right(-z))
    return erfc_on_right(z)


def erf_series(z: Number) -> Wide:
    """DLMF 7.6.1."""
    term = 1
    total = 1
    k = 1
    while norm1(term) > EPSILON:
        term = term * (z * z * (-1 / k))
        total = total + term * (1 / (2 * k + 1))
        k = k + 1
    return times(widen(z), Wide(2 / sqrt(PI) * total, 0, 2 * EPSILON))


def erf_by_complement(z: Number) -> Wide:
    if abs(z) < ERF_SERIES_END:
        return erf_series(z)
    value = turned(side_of(z), minus(widen(1), wide_erfc(side_of(z) * z)))
    return multiple(1j, wide_imag(value)) if z.real == 0 else value


def wide_erf(z: Number) -> Wide:
    if is_complex(z):
        return erf_by_complement(z)
    if is_provided(library_real_erf):
        return widen(library_real_erf(z))
    return erf_by_complement(z)


def fresnel_from_library(value: Real, x: Real) -> Wide:
    return rescaled(value, 0, (8 + 2 * abs(x)) * EPSILON * abs(value))


def fresnel_integral(is_sine: Real, z: Number) -> Wide:
    """C or S, by its series (DLMF 7.6.4, 7.6.6) or by two error functions (DLMF 7.5.8)."""
    if is_provided(library_fresnel_s):
        if z.imag == 0 and SMALL < abs(z.real) < MOST_LIBRARY_FRESNEL:
            if is_sine > 0:
                return fresnel_from_library(library_fresnel_s(z.real), z.real)
            return fresnel_from_library(library_fresnel_c(z.real), z.real)
    if abs(z) < FRESNEL_SERIES_END:
        phase = PI / 2 * z * z
        term = 1
        total = 1 / (1 + 2 * is_sine)
        k = is_sine
        while norm1(term) > EPSILON:
            term = term * (phase * phase * (-1 / ((k + 1) * (k + 2))))
            k = k + 2
            total = total + term * (1 / (2 * k + 1))
        scale = multiple(PI / 2 * z, multiple(z, widen(z))) if is_sine > 0 else widen(z)
        return times(scale, Wide(total, 0, 2 * EPSILON * norm1(total)))
    # Turned to within 45 degrees of the positive axis.
    turn = side_of(z.real) if abs(z.real) >= abs(z.imag) else 1j * side_of(z.imag)
    u = sqrt(PI) / 2 * z * conjugate(turn)
    first = wide_erfc((1 - 1j) * u)
    second = wide_conjugate(first)
    if is_complex(z):
        second = wide_erfc((1 + 1j) * u)
    unit = -1j if is_sine > 0 else 1j
    lost = Wide(1, 0, 4 * EPSILON * abs(u * u))
    waves = plus(times(turned((1 + unit) / 4, first), lost), times(turned((1 - unit) / 4, second), lost))
    value = minus(widen(0.5), waves)
    value = wide_real(value) if z.real == 0 or z.imag == 0 else value
    return turned(conjugate(turn) if is_sine > 0 else turn, value)
