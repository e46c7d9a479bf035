"""Generated from `formulas.KERNELS["cylinder"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, inverse, jitable_inline, pi_like, times_i


@jitable_inline
def value_and_slope(a: Number, b: Number, log_slope: Number, product: Number, product_slope: Number) -> Number:
    """The value and the slope of a wave with these amplitudes."""
    return a + b*product, a*log_slope + b*product_slope


@jitable_inline
def wave_amplitudes(value: Number, slope: Number, log_slope: Number, product: Number, product_slope: Number) -> Number:
    """The amplitudes a and b of a wave with this value and slope."""
    return -product*slope + product_slope*value, -log_slope*value + slope


@jitable_inline
def interface_factors(h: Number, k0: Number, g2: Number, g2_1: Number, gap: Number, chi: Number, chi_1: Number) -> Number:
    """The slope of e in the medium 1 is the first times that of e, plus the second times n·u."""
    t0 = inverse(chi_1)*inverse(g2)
    return chi*g2_1*t0, -gap*h*t0*inverse(k0)


@jitable_inline
def conductor_reflection(log_slope: Number, product: Number, product_slope: Number) -> Number:
    """a/b on a conductor, for e and for u."""
    return -product, -product_slope*inverse(log_slope)


@jitable_inline
def axial_fields(own: Number, other: Number, own_rate: Number, other_rate: Number, turn: Number, h: Number, g2: Number, k0_chi: Number) -> Number:
    """E_ρ and E_φ from own = e and other = u, with χ = μ. Exchanged, with χ = ε, they give those of iZ₀H."""
    t0 = inverse(g2)
    return times_i(-t0*(h*own_rate + k0_chi*other*turn)), t0*(h*own*turn + k0_chi*other_rate)


@jitable_inline
def dipole_waves(value: Number, rate: Number, turn: Number, h: Number, g2: Number, k0_eps: Number, k0_mu: Number) -> Number:
    """In G_e: e for a source along ρ̂, φ̂ and ẑ, then u for one along ρ̂ and φ̂."""
    t0 = inverse(k0_mu)
    t1 = rate*t0
    t2 = inverse(k0_eps)
    t3 = h*t2
    t4 = t0*value
    t5 = t4*turn
    return times_i(-t1*t3), -t3*t5, -g2*t2*t4, times_i(-t5), -t1


@jitable_inline
def slot_slope(g2: Number, k0_mu: Number) -> Number:
    """The slope of u on the metal, where e = 0, under an axial magnetic point current of 1 V·m."""
    return -g2*inverse(k0_mu)


@jitable_inline
def far_wave(gamma: Number) -> Number:
    """∫ K_n(γρ) exp(ihz) dh far away, over exp(ikr)/r, and likewise for its rate. γ is −ik sin θ."""
    pi = pi_like(gamma)
    return pi, -pi*gamma


@jitable_inline
def sine_factor(h: Number, beta: Number) -> Number:
    """∫ sin β(z + l/2) exp(ihz) dz over |z| < l/2, with β = pπ/l, over exp(−ihl/2) − (−1)ᵖ exp(ihl/2)."""
    return beta*inverse(beta - h)*inverse(beta + h)


@jitable_inline
def uniform_factor(n: Number, half: Number) -> Number:
    """The mean of exp(inφ) over |φ| < half, over exp(−in·half) − exp(in·half)."""
    return times_i(inverse(half)*inverse(n)/2)


@jitable_inline
def axial_flux(slope: Number, other: Number, n: Number, h: Number, g2: Number, k0_chi: Number) -> Number:
    """−iρZ₀H_φ from the slope of e, with other = u and χ = ε. Exchanged, with χ = μ, it gives −ρE_φ."""
    return (-h*n*other - k0_chi*slope)*inverse(g2)


@jitable_inline
def open_admittance(n: Number, h: Number, g2: Number, k0_eps: Number, k0_mu: Number, excess: Number) -> Number:
    """γ² times the matrix that gives an outgoing wave's two fluxes from (e, u), and times its determinant."""
    t0 = excess*g2
    t1 = n + t0
    return k0_eps*t1, -h*n, k0_mu*t1, excess*k0_eps*k0_mu*(2*n + t0) - (n*n)
