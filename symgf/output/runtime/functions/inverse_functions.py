"""Lambert's W and the inverse error functions, by Halley's and Newton's iterations."""

from ..elementary import is_whole, principal, wide_log
from ..primitives import NAN, PI, Complex, Number, Real, Wide, exp, log, sqrt
from ..wide import EPSILON, narrow, norm1, rescaled, widen
from .error_functions import wide_erf, wide_erfc

# 1/e as a double, and what that leaves out.
INVERSE_E = 0.36787944117144233
INVERSE_E_REST = -1.2428753672788363e-17
# Arbitrary: the most iterations, and a correction that is small enough to be the last.
MOST_ITERATIONS = 40
LAST_CORRECTION = 1e-9
# Derived: within this, six terms of the series at the branch point are exact.
LAMBERT_SERIES_END = 0.004


def lambert_w(z: Complex, sheet: Real) -> Wide:
    """From the starts of Corless et al. (Adv. Comput. Math. 5, 1996). The sheet is tested at the end."""
    if z == 0 or not is_whole(sheet):
        return widen(0 if sheet == 0 else NAN)
    offset = principal((z + INVERSE_E) + INVERSE_E_REST)
    meets = sheet == 0 or sheet == (1 if z.imag < 0 else -1)
    p = (1 if sheet == 0 else -1) * sqrt(2 * offset / INVERSE_E)
    near = -1 + p * (1 + p * (-1 / 3 + p * 11 / 72))
    if meets and abs(p) < LAMBERT_SERIES_END:
        return Wide(near + p * p * p * p * (-43 / 540 + p * 769 / 17280), 0, EPSILON)
    is_lower_axis = sheet == -1 and z.imag == 0 and z.real < 0 and offset.real > 0
    logarithm = log(principal(z)) + 2j * PI * sheet
    w = log(abs(z)) - log(abs(log(abs(z)))) if is_lower_axis else logarithm - log(logarithm)
    if sheet == 0 and abs(z) < 3:
        # Rough fits, on the two sides of the branch point.
        w = (
            0.7 * logarithm.real - 0.3 + 0.45j * logarithm.imag
            if z.real < -0.3
            else log(1 + z) * (1 - abs(z) / 9)
        )
    w = near if meets and abs(offset) < 0.25 else w
    change = 1
    k = 0
    while k < 1 or (norm1(change) > LAST_CORRECTION * min(norm1(w), norm1(w + 1)) and k < MOST_ITERATIONS):
        residual = w - z * exp(-w)
        change = residual / (w + 1 - (w + 2) * residual / (2 * w + 2))
        w = w - change
        k = k + 1
    is_right = w.real < -1 if is_lower_axis else abs((w + log(principal(w)) - logarithm).imag) < PI
    error = 2 * EPSILON * norm1(w) * (1 + 1 / norm1(w + 1))
    return rescaled(w if is_right and k < MOST_ITERATIONS else NAN, 0, error)


def erfc_root(y: Real) -> Real:
    """For y <= 1/2. The logarithm of erfc is concave, so that Newton's iteration converges."""
    x = sqrt(-log(y) - log(-PI * log(y)) / 2 + 0.1)
    change = 1
    k = 0
    while abs(change) > LAST_CORRECTION and k < MOST_ITERATIONS:
        logarithm = wide_log(wide_erfc(x)).real
        change = (logarithm - log(y)) * sqrt(PI) / 2 * exp(logarithm + x * x)
        x = x + change
        k = k + 1
    return x


def erf_root(y: Real) -> Real:
    """For |y| <= 1/2."""
    x = sqrt(PI) / 2 * y * (1 + PI / 12 * y * y)
    change = 1
    k = 0
    while abs(change) > LAST_CORRECTION and k < MOST_ITERATIONS:
        change = (y - narrow(wide_erf(x)).real) * sqrt(PI) / 2 * exp(x * x)
        x = x + change
        k = k + 1
    return x


def inverse_erf(y: Number) -> Wide:
    if not (y.imag == 0 and abs(y) < 1):
        return widen(NAN)
    if abs(y) > 0.5:
        return widen((1 if y.real > 0 else -1) * erfc_root(1 - abs(y)))
    return widen(erf_root(y.real))


def inverse_erfc(y: Number) -> Wide:
    if y.imag == 0 and 0 < y.real < 0.5:
        return widen(erfc_root(y.real))
    return inverse_erf(1 - y)
