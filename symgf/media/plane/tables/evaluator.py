"""Read a dyadic from a table. Numba compiles this, and `export` prints it in each language.

So it keeps to the subset of Python of `output.runtime`, with `data[index]` and `int` besides. `packing`
describes the layout of `data`. Five functions make up the electric dyadic, at the azimuth φ:

    a + b cos 2φ    b sin 2φ        c cos φ
    b sin 2φ        a − b cos 2φ    c sin φ
    d cos φ         d sin φ         e

The magnetic one has e = 0. Its first two rows are the second and minus the first of those, and its last is
(d sin φ, −d cos φ, 0).
"""

from typing import Any, TypeAlias

from ....kernels import waves as kernels
from ....numerics.precision import Array, Real, exp, jitable_inline, l1_modulus, sqrt

Complex: TypeAlias = Any
NAN = float("nan")

# The statuses. They mean what those of any exported function do.
OUTSIDE = 1
NO_VALUE = 2
IN_DOUBT = 4
# Where the header holds each thing.
AT_RTOL = 0
AT_MAGNETIC = 1
AT_SIGN = 2
AT_NEAREST = 3
AT_FURTHEST = 4
AT_FIELD_LAYERS = 5
AT_SOURCE_LAYERS = 6
# Derived: |Re| + |Im| may be √2 times the modulus.
MODULUS_SHARE = 0.7
# The relative rounding error of a closed form, and that for each radian of its phase. They are those of
# `core.direct_wave`.
ROUNDING = 2e-15
PHASE_ROUNDING = 7e-16
# As in `core.accuracy`, an error below the first does not count. Above the second a value has overflowed.
LEAST_ERROR = 1e-250
TOO_LARGE = 1e300


@jitable_inline
def larger(first: Real, second: Real) -> Real:
    return first if first > second else second


@jitable_inline
def layer_of(data: Array, first: Real, z: Real) -> tuple[Real, Real, bool]:
    """The record of a height's layer; the height, put on a face that it lies on; and if it is in range."""
    at = int(first)
    while z < data[at]:
        at = at + 7
    height = data[at + 2] if z <= data[at + 1] else z
    return at, height, data[at + 3] <= z <= data[at + 4]


@jitable_inline
def panel_of(data: Array, root: Real, rho: Real, z: Real, z_src: Real) -> Real:
    """Each fork cuts a linear function of the coordinates into equal bins."""
    at = int(root)
    while data[at] > 0:
        origin = data[at + 1]
        place = data[at + 2] * rho + data[at + 3] * (z - origin) + data[at + 4] * (z_src - origin)
        place = larger(place + data[at + 5], 0.0)
        child = at + int(place if place < data[at] else data[at])
        at = at + int(data[child + 6])
    return at


@jitable_inline
def polynomials(
    data: Array, start: Real, u: Real, v: Real, w: Real
) -> tuple[Complex, Complex, Complex, Complex, Complex]:
    """Powers of u make a row, rows make a plane, and planes the whole. Each begins with its length."""
    a_re = 0.0
    a_im = 0.0
    b_re = 0.0
    b_im = 0.0
    c_re = 0.0
    c_im = 0.0
    d_re = 0.0
    d_im = 0.0
    e_re = 0.0
    e_im = 0.0
    last = start + int(data[start])
    at = start + 1
    plane_power = 1.0
    while at < last:
        plane_end = at + int(data[at])
        at = at + 1
        row_power = plane_power
        while at < plane_end:
            row_end = at + int(data[at])
            at = at + 1
            term = row_power
            while at < row_end:
                a_re = a_re + term * data[at]
                a_im = a_im + term * data[at + 1]
                b_re = b_re + term * data[at + 2]
                b_im = b_im + term * data[at + 3]
                c_re = c_re + term * data[at + 4]
                c_im = c_im + term * data[at + 5]
                d_re = d_re + term * data[at + 6]
                d_im = d_im + term * data[at + 7]
                e_re = e_re + term * data[at + 8]
                e_im = e_im + term * data[at + 9]
                term = term * u
                at = at + 10
            row_power = row_power * v
            at = row_end
        plane_power = plane_power * w
        at = plane_end
    return a_re + a_im * 1j, b_re + b_im * 1j, c_re + c_im * 1j, d_re + d_im * 1j, e_re + e_im * 1j


@jitable_inline
def static_integrals(degree: Real, rho: Real, rise: Real) -> tuple[Real, Real, Real]:
    """The integrals of x^degree J_n(x rho) exp(-x rise) over x > 0, for n = 0, 1, 2 and a degree up to 2."""
    over = 1 / sqrt(rho * rho + rise * rise)
    cosine = rise * over
    tangent = rho * over / (1 + cosine)
    if degree < 1:
        return over, tangent * over, tangent * tangent * over
    factor = over * over
    if degree < 2:
        return cosine * factor, rho * over * factor, tangent * tangent * (2 + cosine) * factor
    factor = 3 * factor * over
    sine = rho * over
    return (cosine * cosine - 1 / 3) * factor, sine * cosine * factor, sine * sine * factor


@jitable_inline
def tabulated(
    data: Array, root: Real, rho: Real, z: Real, z_src: Real
) -> tuple[Complex, Complex, Complex, Complex, Complex, Real]:
    """The five functions of one tree, with the image or the carrier put back; and their error."""
    at = panel_of(data, root, rho, z, z_src)
    here = z - data[at + 1]
    there = z_src - data[at + 1]
    u = data[at + 2] * rho + data[at + 3]
    v = data[at + 4] * here + data[at + 5] * there + data[at + 6]
    w = data[at + 7] * here + data[at + 8] * there + data[at + 9]
    a, b, c, d, e = polynomials(data, at + 23, u, v, w)
    if data[at + 12] < -1:
        growth = data[at + 13] + data[at + 15] * v + data[at + 17] * w
        wave = exp(growth + (data[at + 14] + data[at + 16] * v + data[at + 18] * w) * 1j)
        return a * wave, b * wave, c * wave, d * wave, e * wave, data[at + 10] * l1_modulus(wave)
    if data[at + 12] < 0:
        return a, b, c, d, e, data[at + 10]
    zeroth, first, second = static_integrals(data[at + 12], rho, abs(here) + abs(there))
    image_a = data[at + 13] * zeroth + data[at + 14] * zeroth * 1j
    image_b = data[at + 15] * second + data[at + 16] * second * 1j
    image_c = data[at + 17] * first + data[at + 18] * first * 1j
    image_d = data[at + 19] * first + data[at + 20] * first * 1j
    image_e = data[at + 21] * zeroth + data[at + 22] * zeroth * 1j
    extent = larger(l1_modulus(image_a) + l1_modulus(image_b), l1_modulus(image_e))
    extent = larger(extent, larger(l1_modulus(image_c), l1_modulus(image_d)))
    doubt = data[at + 10] + data[at + 11] * extent
    return a + image_a, b + image_b, c + image_c, d + image_d, e + image_e, doubt


@jitable_inline
def plus_tree(
    data: Array, root: Real, rho: Real, z: Real, z_src: Real,
    a: Complex, b: Complex, c: Complex, d: Complex, e: Complex, doubt: Real,
) -> tuple[Complex, Complex, Complex, Complex, Complex, Real]:  # fmt: skip
    more_a, more_b, more_c, more_d, more_e, more_doubt = tabulated(data, root, rho, z, z_src)
    return a + more_a, b + more_b, c + more_c, d + more_d, e + more_e, doubt + more_doubt


@jitable_inline
def direct(
    k: Complex, rho: Real, rise: Real, is_magnetic: bool
) -> tuple[Complex, Complex, Complex, Complex, Complex, Real]:
    """The five functions of a uniform medium, and their rounding error."""
    distance = sqrt(rho * rho + rise * rise)
    sine = rho / distance
    cosine = rise / distance
    identity, dyad, curl = kernels.direct_wave(k, distance)
    share = ROUNDING + PHASE_ROUNDING * l1_modulus(k) * distance
    if is_magnetic:
        return -cosine * curl, 0j, sine * curl, -sine * curl, 0j, share * l1_modulus(curl)
    b = sine * sine / 2 * dyad
    c = sine * cosine * dyad
    doubt = share * (l1_modulus(identity) + l1_modulus(dyad))
    return identity + b, b, c, c, identity + cosine * cosine * dyad, doubt


@jitable_inline
def functions(
    data: Array, pair: Real, rho: Real, z: Real, z_src: Real, has_direct: bool
) -> tuple[Complex, Complex, Complex, Complex, Complex, Real]:
    """The sum of up to two trees and the direct wave, and its error."""
    a = 0j
    b = 0j
    c = 0j
    d = 0j
    e = 0j
    doubt = 0.0
    factor = data[pair] + data[pair + 1] * 1j
    if has_direct:
        a, b, c, d, e, doubt = direct(factor, rho, z - z_src, data[AT_MAGNETIC] > 0)
    is_reciprocal = data[pair + 2] < 0
    here = z_src if is_reciprocal else z
    there = z if is_reciprocal else z_src
    if data[pair + 3] > 0:
        a, b, c, d, e, doubt = plus_tree(data, data[pair + 3], rho, here, there, a, b, c, d, e, doubt)
    if data[pair + 4] > 0:
        a, b, c, d, e, doubt = plus_tree(data, data[pair + 4], rho, here, there, a, b, c, d, e, doubt)
    if is_reciprocal:
        return factor * a, factor * b, -factor * d, -factor * c, factor * e, l1_modulus(factor) * doubt
    return a, b, c, d, e, doubt


@jitable_inline
def dyadic(
    data: Array, dx: Real, dy: Real, z: Real, z_src: Real, is_total: bool
) -> tuple[Complex, Complex, Complex, Complex, Complex, Complex, Complex, Complex, Complex, Real, Real]:
    """Its entries row by row, their absolute error, and the status."""
    rho = sqrt(dx * dx + dy * dy)
    lost = NAN * 1j
    field, here, has_field = layer_of(data, data[AT_FIELD_LAYERS], z)
    source, there, has_source = layer_of(data, data[AT_SOURCE_LAYERS], z_src)
    if not (has_field and has_source and data[AT_NEAREST] <= rho <= data[AT_FURTHEST]):
        return lost, lost, lost, lost, lost, lost, lost, lost, lost, 0.0, OUTSIDE
    pair = int(data[field + 6] + data[source + 6])
    has_direct = data[pair + 2] > 0 and (is_total or data[field + 5] != data[source + 5])
    a, b, c, d, e, doubt = functions(data, pair, rho, here, there, has_direct)
    if not l1_modulus(a + b + c + d + e) < TOO_LARGE:
        return lost, lost, lost, lost, lost, lost, lost, lost, lost, 0.0, NO_VALUE
    if data[AT_SIGN] < 0:
        a = a.real - a.imag * 1j
        b = b.real - b.imag * 1j
        c = c.real - c.imag * 1j
        d = d.real - d.imag * 1j
        e = e.real - e.imag * 1j
    # On the axis b, c and d vanish.
    over = 1 / rho if rho > 0 else 0.0
    cosine = dx * over
    sine = dy * over
    even = (cosine * cosine - sine * sine) * b
    odd = 2 * cosine * sine * b
    peak = larger(l1_modulus(a + even), l1_modulus(a - even))
    peak = larger(peak, larger(l1_modulus(odd), l1_modulus(e)))
    peak = larger(peak, larger(l1_modulus(c), l1_modulus(d)) * larger(abs(cosine), abs(sine)))
    status = 0 if doubt <= larger(MODULUS_SHARE * data[AT_RTOL] * peak, LEAST_ERROR) else IN_DOUBT
    if data[AT_MAGNETIC] > 0:
        return odd, a - even, sine * c, -a - even, -odd, -cosine * c, sine * d, -cosine * d, e, doubt, status
    return a + even, odd, cosine * c, odd, a - even, sine * c, cosine * d, sine * d, e, doubt, status
