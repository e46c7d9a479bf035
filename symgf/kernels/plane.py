"""Generated from `formulas.KERNELS["plane"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, inverse, jitable_inline, pi_like, times_i


@jitable_inline
def fresnel(u: Number, chi: Number, u_1: Number, chi_1: Number, gap: Number) -> Number:
    """The reflection of ψ off the medium 1, and the transmissions into it and out of it. `gap` is k₁² − k²."""
    t0 = chi*u_1
    t1 = chi_1*u
    t2 = inverse(t0 + t1)
    t3 = 2*t2
    return t2*(chi*gap*inverse(u + u_1) + u*(-chi + chi_1)), t1*t3, t0*t3


@jitable_inline
def generalized_reflection(r: Number, t: Number, round_trip: Number) -> Number:
    """Airy's reflection and transmission of an interface, from Fresnel's and the round trip beyond it."""
    t0 = inverse(r*round_trip + 1)
    return t0*(r + round_trip), t*t0


@jitable_inline
def wave_fields(lam: Number, sigma_u: Number, k_source: Number, eps_ratio: Number, mu_ratio: Number) -> Number:
    """For a unit TE wave: ∇×E along λ̂ and ẑ. For a TM wave: E along λ̂ and ẑ, and ∇×E along ŝ."""
    t0 = inverse(eps_ratio)*inverse(k_source)
    return sigma_u, times_i(lam), sigma_u*t0, times_i(lam*t0), k_source*mu_ratio


@jitable_inline
def dipole_waves(lam: Number, u: Number, sigma: Number, k: Number) -> Number:
    """The amplitudes in G_e: TM for a source along λ̂, TE for one along ŝ, and TM for one along ẑ."""
    t0 = inverse(k)
    t1 = inverse(u)/2
    return -sigma*t0/2, t1, times_i(-lam*t0*t1)


@jitable_inline
def far_weight(u: Number) -> Number:
    """What turns the spectrum at the stationary point into the factor of exp(ikr)/r."""
    pi = pi_like(u)
    return u/pi/2


@jitable_inline
def spectral_angle(lam: Number, u: Number, k: Number) -> Number:
    """The cosine and sine of the angle from the z axis at which a rising wave travels."""
    t0 = inverse(k)
    return times_i(t0*u), lam*t0


@jitable_inline
def multipole_weights(u: Number, a: Number) -> Number:
    """The factors of (−i)ⁿA in an outgoing wave's amplitudes, and of iⁿĀ in a unit wave's regular series."""
    pi = pi_like(u)
    return times_i(2*pi*inverse(u)), -4*pi*a


@jitable_inline
def excitation_factor(a: Number, mu_host: Number, mu_source: Number) -> Number:
    """A regular wave's coefficient in G_e, over the E that the outgoing wave with Y* has at the source."""
    return times_i(a*mu_host*inverse(mu_source))
