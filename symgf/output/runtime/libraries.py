"""The functions that a platform may have. These are SciPy's.

A routine calls one under `if is_provided(...)`, and only where it is known to be accurate.
"""

from scipy import special

from .primitives import Complex, Number, Real


def library_scaled_i(order: Real, z: Number) -> Number:
    return special.ive(order, z)


def library_scaled_k(order: Real, z: Number) -> Number:
    return special.kve(order, z)


def library_real_gamma(z: Real) -> Real:
    return special.gamma(z)


def library_real_erf(z: Real) -> Real:
    return special.erf(z)


def library_real_erfc(z: Real) -> Real:
    return special.erfc(z)


def library_erfc(z: Complex) -> Complex:
    return special.erfc(z)


def library_si(z: Number) -> Number:
    return special.sici(z)[0]


def library_ci(z: Number) -> Number:
    return special.sici(z)[1]


def library_elliptic_k(z: Real) -> Real:
    return special.ellipk(z)


def library_elliptic_e(z: Real) -> Real:
    return special.ellipe(z)


def library_zeta(order: Real, z: Real) -> Real:
    return special.zeta(order, z)


def library_real_ei(z: Real) -> Real:
    return special.expi(z)


def library_upper_gamma_ratio(order: Real, z: Real) -> Real:
    return special.gammaincc(order, z)


def library_fresnel_s(z: Real) -> Real:
    return special.fresnel(z)[0]


def library_fresnel_c(z: Real) -> Real:
    return special.fresnel(z)[1]


def library_spence(z: Real) -> Real:
    return special.spence(z)
