"""Plane layers and a body in them, in forms that hold only decaying exponentials, for exp(−iωt).

A wave varies as exp(iλ·ρ − σuz), with u² = λ² − k², and goes up for σ = 1. Its vectors are given along
λ̂, ŝ = ẑ×λ̂ and ẑ. A TE wave of amplitude ψ has E = ψŝ, and a TM wave has ∇×E = k′(μ/μ′)ψŝ, where primes mark
the layer of the source. χ is μ for TE waves and ε for TM waves: ψ and (∂ψ/∂z)/χ are continuous.

A source's field is ∫ d²λ/4π² of such waves. About a body of radius a, the spherical waves are
M = ∇×(r̂ f Y)/√(n(n+1)) and N = ∇×M/k, with f = ξ(kr)/ξ(ka) if outgoing and ψ(kr) ξ(ka)/ka if regular.
"""

from sympy import I, pi

from .kernel import Expr, Kernel, collected


@Kernel
def fresnel(u: Expr, chi: Expr, u_1: Expr, chi_1: Expr, gap: Expr) -> Expr:
    """The reflection of ψ off the medium 1, and the transmissions into it and out of it. `gap` is k₁² − k².

    With |χ| ≤ |χ₁|, nothing cancels at a low contrast or a large λ.
    """
    total = u * chi_1 + u_1 * chi
    return (chi * gap / (u + u_1) + u * (chi_1 - chi)) / total, 2 * u * chi_1 / total, 2 * u_1 * chi / total


@Kernel
def generalized_reflection(r: Expr, t: Expr, round_trip: Expr) -> Expr:
    """Airy's reflection and transmission of an interface, from Fresnel's and the round trip beyond it."""
    return (r + round_trip) / (1 + r * round_trip), t / (1 + r * round_trip)


@Kernel
def wave_fields(lam: Expr, sigma_u: Expr, k_source: Expr, eps_ratio: Expr, mu_ratio: Expr) -> Expr:
    """For a unit TE wave: ∇×E along λ̂ and ẑ. For a TM wave: E along λ̂ and ẑ, and ∇×E along ŝ.

    The ratios are the field's layer over the source's.
    """
    factor = 1 / (eps_ratio * k_source)
    return sigma_u, I * lam, factor * sigma_u, factor * I * lam, mu_ratio * k_source


@Kernel
def dipole_waves(lam: Expr, u: Expr, sigma: Expr, k: Expr) -> Expr:
    """The amplitudes in G_e: TM for a source along λ̂, TE for one along ŝ, and TM for one along ẑ."""
    return -sigma / (2 * k), 1 / (2 * u), -I * lam / (2 * u * k)


@Kernel
def far_weight(u: Expr) -> Expr:
    """What turns the spectrum at the stationary point into the factor of exp(ikr)/r."""
    return u / (2 * pi)


@Kernel
def spectral_angle(lam: Expr, u: Expr, k: Expr) -> Expr:
    """The cosine and sine of the angle from the z axis at which a rising wave travels."""
    return I * u / k, lam / k


@Kernel
def multipole_weights(u: Expr, a: Expr) -> Expr:
    """The factors of (−i)ⁿA in an outgoing wave's amplitudes, and of iⁿĀ in a unit wave's regular series.

    A is ∂Y/∂θ between M and TE or N and TM, and otherwise mY/sin θ; over ξ(ka)√(n(n+1)), and at the angles of
    the wave. Ā has exp(−imφ) for exp(imφ).
    """
    return 2 * pi * I / u, -4 * pi * a


@Kernel
def excitation_factor(a: Expr, mu_host: Expr, mu_source: Expr) -> Expr:
    """A regular wave's coefficient in G_e, over the E that the outgoing wave with Y* has at the source."""
    return I * a * mu_host / mu_source


KERNELS = collected(globals())
