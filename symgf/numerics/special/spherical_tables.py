"""Spherical Bessel functions of all degrees and every kind, from the ratios of `riccati`."""

from ..precision import Arithmetic, Array, Number, conjugate, exp, inverse, jit_entry, times_i, zeros_like
from .riccati import STEP, P, Q, W, fill_riccati

# Each kind as a combination of j and h⁽¹⁾, which is stable in the upper half-plane.
_WEIGHTS = {"j": (1, 0), "h1": (0, 1), "outgoing": (0, 1), "h2": (2, -1), "y": (1j, -1j)}
_MIRRORED = {"h1": "h2", "outgoing": "h2", "h2": "h1"}


def spherical_bessel(arithmetic: Arithmetic, k: Number, radii: Array, degree: int, kind: str) -> Array:
    """z_n(x)/x and (x z_n)′/x at x = kr, each as [radius, n] for n ≥ 1. `kind` is a key of `_WEIGHTS`."""
    if k.imag < 0:
        return conjugate(spherical_bessel(arithmetic, conjugate(k), radii, degree, _MIRRORED.get(kind, kind)))
    return _combination(k * radii, *arithmetic.complex(_WEIGHTS[kind]), degree, arithmetic.nepers)


@jit_entry
def _combination(arguments: Array, of_j: Number, of_h: Number, degree: int, nepers: float) -> Array:
    """The same for z_n = of_j·j_n + of_h·h_n⁽¹⁾."""
    table, ratios = zeros_like(of_j, (2, len(arguments), degree + 1)), zeros_like(of_j, (4, degree + 1))
    for point in range(len(arguments)):
        x = arguments[point]
        fill_riccati(x, degree, nepers, ratios)
        if of_j != 0:
            over_xi = of_j * times_i(exp(times_i(-x)))  # 1/xξ, from n = 1 on
            for n in range(1, degree + 1):
                over_xi *= inverse(ratios[STEP, n])
                table[0, point, n] += over_xi * ratios[P, n]
                table[1, point, n] += over_xi * ((n + 1) * ratios[P, n] - ratios[Q, n])
                over_xi *= x
        if of_h != 0:
            over_x = inverse(x)
            xi = of_h * times_i(-exp(times_i(x))) * over_x * over_x  # ξ/x²
            for n in range(1, degree + 1):
                xi *= ratios[STEP, n] * over_x
                table[0, point, n] += xi
                table[1, point, n] += xi * (ratios[W, n] - n)
    return table
