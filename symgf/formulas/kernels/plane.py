"""Plane layers and a body in them, in forms that hold only decaying exponentials, for exp(−iωt).

A wave varies as exp(iλ·ρ − σuz), with u² = λ² − k², and goes up for σ = 1. Its vectors are given along
λ̂, ŝ = ẑ×λ̂ and ẑ. A TE wave of amplitude ψ has E = ψŝ, and a TM wave has ∇×E = k′(μ/μ′)ψŝ, where primes mark
the layer of the source. χ is μ for TE waves and ε for TM waves: ψ and (∂ψ/∂z)/χ are continuous.

A source's field is ∫ d²λ/4π² of such waves. About a body of radius a, the spherical waves are
M = ∇×(r̂ f Y)/√(n(n+1)) and N = ∇×M/k, with f = ξ(kr)/ξ(ka) if outgoing and ψ(kr) ξ(ka)/ka if regular.
"""

from typing import Any

from sympy import I, pi

from .kernel import Kernel, collected


@Kernel
def fresnel(u: Any, chi: Any, u_1: Any, chi_1: Any, gap: Any) -> Any:
    """The reflection of ψ off the medium 1, and the transmissions into it and out of it. `gap` is k₁² − k².

    With |χ| ≤ |χ₁|, nothing cancels at a low contrast or a large λ.
    """
    total = u * chi_1 + u_1 * chi
    return (chi * gap / (u + u_1) + u * (chi_1 - chi)) / total, 2 * u * chi_1 / total, 2 * u_1 * chi / total


@Kernel
def backed_interface(r: Any, t: Any, echo: Any) -> Any:
    """The reflection and transmission of an interface, when what passes it comes back times `echo`."""
    return (r + echo) / (1 + r * echo), t / (1 + r * echo)


@Kernel
def bounced(ahead: Any, behind: Any, passage: Any) -> Any:
    """All that arrives at a face of the source's layer, for a unit wave sent to it or to the other face.

    `ahead` is that face's reflection, `behind` the other's, and `passage` is exp(−u·thickness).
    """
    factor = 1 / (1 - ahead * behind * passage**2)
    return factor, behind * passage * factor


@Kernel
def wave_fields(lam: Any, sigma_u: Any, k_source: Any, eps_ratio: Any, mu_ratio: Any) -> Any:
    """For a unit TE wave: ∇×E along λ̂ and ẑ. For a TM wave: E along λ̂ and ẑ, and ∇×E along ŝ.

    The ratios are the field's layer over the source's.
    """
    factor = 1 / (eps_ratio * k_source)
    return sigma_u, I * lam, factor * sigma_u, factor * I * lam, mu_ratio * k_source


@Kernel
def dipole_waves(lam: Any, u: Any, sigma: Any, k: Any) -> Any:
    """The amplitudes in G_e: TM for a source along λ̂, TE for one along ŝ, and TM for one along ẑ."""
    return -sigma / (2 * k), 1 / (2 * u), -I * lam / (2 * u * k)


@Kernel
def far_weight(u: Any) -> Any:
    """What turns the spectrum at the stationary point into the factor of exp(ikr)/r."""
    return u / (2 * pi)


@Kernel
def spectral_angle(lam: Any, u: Any, k: Any) -> Any:
    """The cosine and sine of the angle from the z axis at which a rising wave travels."""
    return I * u / k, lam / k


@Kernel
def multipole_weights(u: Any, a: Any) -> Any:
    """The factors of (−i)ⁿA in an outgoing wave's amplitudes, and of iⁿĀ in a unit wave's regular series.

    A is ∂Y/∂θ between M and TE or N and TM, and otherwise mY/sin θ; over ξ(ka)√(n(n+1)), and at the angles of
    the wave. Ā has exp(−imφ) for exp(imφ).
    """
    return 2 * pi * I / u, -4 * pi * a


@Kernel
def excitation_factor(a: Any, mu_host: Any, mu_source: Any) -> Any:
    """A regular wave's coefficient in G_e, over the E that the outgoing wave with Y* has at the source."""
    return I * a * mu_host / mu_source


KERNELS = collected(globals())
