"""Zheng and Yang's route to the coupling of two narrow slots under one coat, for exp(−iωt).

`g2_0` and `g2_1` are γ² = h² − k², outside the coat and in it. A slope is ρ ∂/∂ρ. The letters L, P and Q are
γρ K_n′/K_n, I_n K_n and γρ I_n′ K_n in the coat, on the metal at ρ = a or on the rim at ρ = b.
"""

from sympy import Expr, I, exp, pi

from .kernel import Kernel, collected, real_kernel


@Kernel
def coat_waves(
    propagation: Expr, L_a: Expr, P_a: Expr, Q_a: Expr, L_b: Expr, P_b: Expr, Q_b: Expr
) -> tuple[Expr, ...]:
    """e, its slope, f and its slope on the rim, each times `propagation`.

    That is K_n on the rim over K_n on the metal. On the metal, e and its slope are 0 and 1, and f and its
    slope are 1 and 0.
    """
    round_trip = propagation**2
    return (
        P_b - round_trip * P_a,
        Q_b - round_trip * P_a * L_b,
        round_trip * Q_a - P_b * L_a,
        round_trip * Q_a * L_b - Q_b * L_a,
    )


@Kernel
def coated_spectrum(
    n: Expr,
    h: Expr,
    k0: Expr,
    eps: Expr,
    g2_0: Expr,
    g2_1: Expr,
    L_0: Expr,
    e: Expr,
    de: Expr,
    f: Expr,
    df: Expr,
) -> Expr:
    """ωμ₀ times the whole spectrum of G_zz, from `coat_waves` and the L of the vacuum on the rim."""
    hybrid = n * h * k0 * (eps - 1) / (g2_0 * g2_1)
    load = g2_1 * (hybrid**2 * e / (L_0 * e / g2_0 - eps * de / g2_1) - L_0 / g2_0)
    return -I * g2_1 * (de + load * e) / (df + load * f)


@real_kernel
def equal_weight(p: Expr, angle: Expr, sine: Expr, cosine: Expr) -> tuple[Expr, ...]:
    """s_pp and its derivative in the angle πz/l > 0. The sine and cosine are those of p times it."""
    return (pi - angle) * cosine + sine / p, -p * (pi - angle) * sine


@real_kernel
def unequal_weight(
    p: Expr, q: Expr, parity: Expr, sin_p: Expr, cos_p: Expr, sin_q: Expr, cos_q: Expr
) -> tuple[Expr, ...]:
    """Likewise s_pq for p ≠ q. `parity` is (−1)ᵖ⁺ᵠ."""
    factor = -2 / (p**2 - q**2)
    return factor * (q * sin_p - parity * p * sin_q), factor * p * q * (cos_p - parity * cos_q)


@Kernel
def auxiliary_wave(h: Expr, k0: Expr, distance: Expr) -> Expr:
    """What takes the place of exp(ih|z|) in G_e, for z > 0."""
    return exp(I * h * distance) / (I * (h - k0))


@Kernel
def by_parts_weight(k0: Expr, side: Expr, weight: Expr, rate: Expr) -> Expr:
    """What multiplies G_e in (10), from s_pq and its derivative in z. `side` is the sign of G_e's own z."""
    return -I * k0 * side * weight - rate


KERNELS = collected(globals())
