"""Generated from `formulas.KERNELS["cylinder_paper"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, exp, inverse, jitable_inline, pi_like, times_i


@jitable_inline
def coat_waves(propagation: Number, L_a: Number, P_a: Number, Q_a: Number, L_b: Number, P_b: Number, Q_b: Number) -> Number:
    """e, its slope, f and its slope on the rim, each times `propagation`."""
    t0 = (propagation*propagation)
    t1 = P_a*t0
    return P_b - t1, -L_b*t1 + Q_b, -L_a*P_b + Q_a*t0, -L_a*Q_b + L_b*Q_a*t0


@jitable_inline
def coated_spectrum(n: Number, h: Number, k0: Number, eps: Number, g2_0: Number, g2_1: Number, L_0: Number, e: Number, de: Number, f: Number, df: Number) -> Number:
    """ωμ₀ times the whole spectrum of G_zz, from `coat_waves` and the L of the vacuum on the rim."""
    t0 = inverse(g2_0)
    t1 = L_0*t0
    t2 = inverse(g2_1)
    t3 = g2_1*(e*(h*h)*(k0*k0)*(n*n)*(t0*t0)*(t2*t2)*((eps - 1)*(eps - 1))*inverse(-de*eps*t2 + e*t1) - t1)
    return times_i(-g2_1*(de + e*t3)*inverse(df + f*t3))


@jitable_inline
def equal_weight(p: Number, angle: Number, sine: Number, cosine: Number) -> Number:
    """s_pp and its derivative in the angle πz/l > 0. The sine and cosine are those of p times it."""
    pi = pi_like(p)
    t0 = pi - angle
    return cosine*t0 + sine/p, -p*sine*t0


@jitable_inline
def unequal_weight(p: Number, q: Number, parity: Number, sin_p: Number, cos_p: Number, sin_q: Number, cos_q: Number) -> Number:
    """Likewise s_pq for p ≠ q. `parity` is (−1)ᵖ⁺ᵠ."""
    t0 = 2/((p*p) - (q*q))
    return -t0*(-p*parity*sin_q + q*sin_p), -p*q*t0*(cos_p - cos_q*parity)


@jitable_inline
def auxiliary_wave(h: Number, k0: Number, distance: Number) -> Number:
    """What takes the place of exp(ih|z|) in G_e, for z > 0."""
    return times_i(-inverse(h - k0)*exp(times_i(distance*h)))


@jitable_inline
def by_parts_weight(k0: Number, side: Number, weight: Number, rate: Number) -> Number:
    """What multiplies G_e in (10), from s_pq and its derivative in z. `side` is the sign of G_e's own z."""
    return -rate + times_i(-k0*side*weight)
