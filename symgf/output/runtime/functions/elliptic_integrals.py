"""Legendre's elliptic integrals, of the parameter m = k**2. On their cuts they have SymPy's values."""

from ..elementary import alternating, principal
from ..libraries import library_elliptic_e, library_elliptic_k
from ..primitives import (
    NAN,
    PI,
    Complex,
    Number,
    Real,
    Wide,
    atan,
    cos,
    floor,
    is_complex,
    is_provided,
    log,
    sin,
    sqrt,
)
from ..wide import EPSILON, multiple, norm1, plus, rescaled, widen

# Derived: the means agree to the rounding one step after this, and Carlson's series of degree 5 is exact
# after the second. No loop takes more steps than the last, over the whole range of a double.
MEANS_AGREE = 1e-8
DUPLICATION_END = 1.5e-3
MOST_DUPLICATIONS = 600


def root_above(z: Number) -> Number:
    if is_complex(z):
        return sqrt(principal(z))
    return sqrt(z)


def complete_elliptic(m: Number) -> tuple[Wide, Wide]:
    """K and E by the arithmetic-geometric mean (DLMF 19.8.5, 19.8.6)."""
    if m == 1:
        return widen(NAN), widen(1)
    if is_provided(library_elliptic_k):
        if m.imag == 0 and -1 < m.real < 1:
            return widen(library_elliptic_k(m.real)), widen(library_elliptic_e(m.real))
    a = 1
    b = root_above(1 - m)
    gap = 1
    total = 1 - m / 2
    magnitude = 1 + norm1(m)
    weight = 1
    while norm1(gap) > MEANS_AGREE * norm1(a) and weight < MOST_DUPLICATIONS * MOST_DUPLICATIONS:
        gap = (a - b) / 2
        mean = (a + b) / 2
        b = root_above(a * b)
        a = mean
        total = total - weight * gap * gap
        weight = 2 * weight
    first = PI / (a + b)
    return rescaled(first, 0, 2 * EPSILON * norm1(first)), rescaled(
        first * total, 0, 2 * EPSILON * magnitude * norm1(first)
    )


def elliptic_complete_k(m: Number) -> Wide:
    first, second = complete_elliptic(m)
    return first


def elliptic_complete_e(m: Number) -> Wide:
    first, second = complete_elliptic(m)
    return second


def carlson(x0: Complex, y0: Complex, p0: Complex) -> tuple[Complex, Complex]:
    """R_F(x0, y0, 1) and R_J(x0, y0, 1, p0), by duplication (Carlson, Numer. Algorithms 10, 1995)."""
    x = x0
    y = y0
    z = 1
    p = p0
    total = 0
    weight = 1.0
    k = 0
    while norm1(x - z) + norm1(y - z) + norm1(p - z) > DUPLICATION_END * norm1(z) and k < MOST_DUPLICATIONS:
        root_x = root_above(x)
        root_y = root_above(y)
        root_z = root_above(z)
        root_p = root_above(p)
        first = root_p + root_x
        second = root_p + root_y
        third = root_p + root_z
        product = first * second * third
        # It is R_C(1, 1 + e). Beside e = -1 the arc tangent is taken from 1 + e, which is a product.
        lag = root_x * root_y + root_y * root_z + root_z * root_x
        root = sqrt((root_p - root_x) / first * (root_p - root_y) / second * (root_p - root_z) / third)
        unit = -1j if root.imag > 0 else 1j
        near = log((1 + unit * root) * (1 + unit * root) * product / (2 * root_p * (p + lag))) / (2 * unit)
        angle = near if norm1(1 - unit * root) < 0.5 else atan(root)
        total = total + weight * (1 if root == 0 else angle / root) / product
        x = (x + lag) / 4
        y = (y + lag) / 4
        z = (z + lag) / 4
        p = (p + lag) / 4
        weight = weight / 4
        k = k + 1
    mean = (x + y + z) / 3
    u = 1 - x / mean
    v = 1 - y / mean
    e2 = u * v - (u + v) * (u + v)
    e3 = -u * v * (u + v)
    symmetric = (1 - e2 / 10 + e3 / 14 + e2 * e2 / 24 - 3 * e2 * e3 / 44) / sqrt(mean)
    mean = (x + y + z + 2 * p) / 5
    u = 1 - x / mean
    v = 1 - y / mean
    w = 1 - z / mean
    q = -(u + v + w) / 2
    e2 = u * v + u * w + v * w - 3 * q * q
    e3 = u * v * w + 2 * e2 * q + 4 * q * q * q
    e4 = (2 * u * v * w + e2 * q + 3 * q * q * q) * q
    series = (
        1
        - 3 * e2 / 14
        + e3 / 6
        + 9 * e2 * e2 / 88
        - 3 * e4 / 22
        - 9 * e2 * e3 / 52
        + 3 * u * v * w * q * q / 26
    )
    third_kind = weight * series / (mean * sqrt(mean)) + 6 * total
    return symmetric if k < MOST_DUPLICATIONS else NAN, third_kind if k < MOST_DUPLICATIONS else NAN


def elliptic_part(kind: Real, n: Complex, sine: Complex, cosine: Complex, m: Complex) -> Wide:
    """F, E or Pi for the kind 1, 2 or 3, within a quarter of a period (DLMF 19.25.5, 19.25.9, 19.25.14)."""
    square = sine * sine
    x = cosine * cosine
    # Of the two forms of 1 - m sin**2, the one that cancels less.
    is_near_end = norm1(x) < norm1(square)
    y = x + (1 - m) * square if is_near_end else 1 - m * square
    p = 1 if kind < 3 else x + (1 - n) * square if is_near_end else 1 - n * square
    least = min(norm1(x), norm1(square) * norm1(m))
    units = 4 + (least / norm1(y) if y != 0 else 0) + (norm1(x) / norm1(p) if kind == 3 else 0)
    # R_J is known to be right only for these.
    is_safe = kind < 3 or (x.real >= 0 and y.real >= 0 and p.real > 0)
    is_beside_cut = y.real < 0 and y.imag != 0 and abs(y.imag) < 4 * EPSILON * units * norm1(y)
    if is_beside_cut or not is_safe or (x == 0 and y == 0):
        return widen(NAN)
    symmetric, third = carlson(x, y, p)
    second = (0 if kind == 1 else -m if kind == 2 else n) * square * third / 3
    return multiple(
        sine, rescaled(symmetric + second, 0, units * EPSILON * (norm1(symmetric) + norm1(second)))
    )


def elliptic_incomplete(kind: Real, n: Complex, angle: Complex, m: Complex) -> Wide:
    turns = floor(angle.real / PI + 0.5)
    # The sign of the cosine says on which side of an odd quarter period the angle truly is.
    if alternating(turns) * cos(angle.real) < 0:
        turns = turns + (1 if angle.real > turns * PI else -1)
    value = elliptic_part(kind, n, alternating(turns) * sin(angle), cos(angle), m)
    if turns == 0:
        return value
    return plus(
        value, multiple(2 * turns, widen(1) if kind == 2 and m == 1 else elliptic_part(kind, n, 1, 0, m))
    )
