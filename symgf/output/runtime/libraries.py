"""The functions that each language takes from a library. These are SciPy's."""

from scipy import special

from .primitives import Complex, Real


def library_bessel_j(order: Real, z: Complex) -> Complex:
    return special.jv(order, z + 0j)


def library_scaled_k(order: Real, z: Complex) -> Complex:
    return special.kve(order, z + 0j)


def library_erf(z: Complex) -> Complex:
    return special.erf(z + 0j)


def library_erfc(z: Complex) -> Complex:
    return special.erfc(z + 0j)


def library_si(z: Complex) -> Complex:
    return special.sici(z + 0j)[0]


def library_ci(z: Complex) -> Complex:
    return special.sici(z + 0j)[1]


def library_ai(z: Complex) -> Complex:
    return special.airy(z + 0j)[0]


def library_ai_prime(z: Complex) -> Complex:
    return special.airy(z + 0j)[1]


def library_bi(z: Complex) -> Complex:
    return special.airy(z + 0j)[2]


def library_bi_prime(z: Complex) -> Complex:
    return special.airy(z + 0j)[3]
