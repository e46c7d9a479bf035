"""Spherical Bessel functions of all degrees and every kind, from the ratios of `_riccati`."""

from typing import Any

from ..precision import Arithmetic, Loop, conjugate, exp, inverse, times_i, zeros_like
from .riccati import STEP, P, Q, W, fill

# Each kind as a combination of j and h⁽¹⁾, which is stable in the upper half-plane.
_WEIGHTS = {"j": (1, 0), "h1": (0, 1), "outgoing": (0, 1), "h2": (2, -1), "y": (1j, -1j)}
_MIRRORED = {"h1": "h2", "outgoing": "h2", "h2": "h1"}


def spherical_bessel(arithmetic: Arithmetic, k: Any, radii: Any, degree: int, kind: str) -> Any:
    """z_n(x)/x and (x z_n)′/x at x = kr, each as [radius, n] for n ≥ 1."""
    if k.imag < 0:
        return conjugate(spherical_bessel(arithmetic, conjugate(k), radii, degree, _MIRRORED.get(kind, kind)))
    return _combination(k * radii, *arithmetic.complex(_WEIGHTS[kind]), degree, arithmetic.nepers)


@Loop
def _combination(arguments: Any, of_j: Any, of_h: Any, degree: int, nepers: float) -> Any:
    table, work = zeros_like(of_j, (2, len(arguments), degree + 1)), zeros_like(of_j, (4, degree + 1))
    for point in range(len(arguments)):
        x = arguments[point]
        fill(x, degree, nepers, work)
        if of_j != 0:
            over_xi = of_j * times_i(exp(times_i(-x)))  # 1/xξ, from n = 1 on
            for n in range(1, degree + 1):
                over_xi *= inverse(work[STEP, n])
                table[0, point, n] += over_xi * work[P, n]
                table[1, point, n] += over_xi * ((n + 1) * work[P, n] - work[Q, n])
                over_xi *= x
        if of_h != 0:
            over_x = inverse(x)
            xi = of_h * times_i(-exp(times_i(x))) * over_x * over_x  # ξ/x²
            for n in range(1, degree + 1):
                xi *= work[STEP, n] * over_x
                table[0, point, n] += xi
                table[1, point, n] += xi * (work[W, n] - n)
    return table
