"""Generated from `formulas.KERNELS["plane"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from typing import Any

from ..numerics.precision import inlined, inverse, pi_like, times_i


@inlined
def fresnel(u: Any, chi: Any, u_1: Any, chi_1: Any, gap: Any) -> Any:
    """The reflection of ψ off the medium 1, and the transmissions into it and out of it. `gap` is k₁² − k²."""
    t0 = chi*u_1
    t1 = chi_1*u
    t2 = inverse(t0 + t1)
    t3 = 2*t2
    return t2*(chi*gap*inverse(u + u_1) + u*(-chi + chi_1)), t1*t3, t0*t3


@inlined
def backed_interface(r: Any, t: Any, echo: Any) -> Any:
    """The reflection and transmission of an interface, when what passes it comes back times `echo`."""
    t0 = inverse(echo*r + 1)
    return t0*(echo + r), t*t0


@inlined
def bounced(ahead: Any, behind: Any, passage: Any) -> Any:
    """All that arrives at a face of the source's layer, for a unit wave sent to it or to the other face."""
    t0 = inverse(-ahead*behind*(passage*passage) + 1)
    return t0, behind*passage*t0


@inlined
def wave_fields(lam: Any, sigma_u: Any, k_source: Any, eps_ratio: Any, mu_ratio: Any) -> Any:
    """For a unit TE wave: ∇×E along λ̂ and ẑ. For a TM wave: E along λ̂ and ẑ, and ∇×E along ŝ."""
    t0 = inverse(eps_ratio)*inverse(k_source)
    return sigma_u, times_i(lam), sigma_u*t0, times_i(lam*t0), k_source*mu_ratio


@inlined
def dipole_waves(lam: Any, u: Any, sigma: Any, k: Any) -> Any:
    """The amplitudes in G_e: TM for a source along λ̂, TE for one along ŝ, and TM for one along ẑ."""
    t0 = inverse(k)
    t1 = inverse(u)/2
    return -sigma*t0/2, t1, times_i(-lam*t0*t1)


@inlined
def far_weight(u: Any) -> Any:
    """What turns the spectrum at the stationary point into the factor of exp(ikr)/r."""
    pi = pi_like(u)
    return u/pi/2


@inlined
def spectral_angle(lam: Any, u: Any, k: Any) -> Any:
    """The cosine and sine of the angle from the z axis at which a rising wave travels."""
    t0 = inverse(k)
    return times_i(t0*u), lam*t0


@inlined
def multipole_weights(u: Any, a: Any) -> Any:
    """The factors of (−i)ⁿA in an outgoing wave's amplitudes, and of iⁿĀ in a unit wave's regular series."""
    pi = pi_like(u)
    return times_i(2*pi*inverse(u)), -4*pi*a


@inlined
def excitation_factor(a: Any, mu_host: Any, mu_source: Any) -> Any:
    """A regular wave's coefficient in G_e, over the E that the outgoing wave with Y* has at the source."""
    return times_i(a*mu_host*inverse(mu_source))
