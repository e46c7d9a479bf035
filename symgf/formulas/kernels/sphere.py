"""The layered sphere in forms that neither overflow nor cancel, for exp(−iωt).

With ψ = z j_n(z) and ξ = z h_n⁽¹⁾(z) at z = kr, a radius enters only through

    p = ψ_n ξ_n / z,    q = ψ_{n+1} ξ_n,    w = z ξ_{n−1} / ξ_n.

In a layer a < r < b the two waves are out = ξ(kr)/ξ(ka) and reg = ψ(kr) ξ(kb)/kb, and its passage is
T = ξ(kb)/ξ(ka). The solution that suits the inside is reg + ρ T (a/b) out, and the one that suits the outside
is out + σ T reg. χ is μ for TE waves and ε for TM waves: u and u′/χ are continuous.
"""

from typing import Any

from sympy import I, pi

from .kernel import Kernel, collected, real_kernel


def _matched(own: Any, other: Any, beyond: Any, power: Any, chi_0: Any, chi: Any) -> tuple[Any, Any]:
    """Match own + reflection · other to a multiple of the solution beyond an interface.

    Each is a pair: u, and what r u′ lacks of a pure power of r. For equal χ that power drops out exactly,
    which spares the digits that a small sphere's TE waves would lose.
    """
    value, excess = chi_0 * beyond[0], power * (chi_0 - chi) * beyond[0] + chi * beyond[1]
    denominator = other[1] * value - other[0] * excess
    return (own[0] * excess - own[1] * value) / denominator, -I * chi_0 / denominator


@Kernel
def inner_reflection(
    n: Any, chi_0: Any, echo: Any, p_0: Any, q_0: Any, w_0: Any, chi: Any, p: Any, q: Any, w: Any
) -> Any:
    """ρ of a layer and the transmission inwards. Index 0 is the layer inside, whose echo is ρT²a/b."""
    beyond = p_0 + echo, q_0 + echo * (2 * n + 1 - w_0)
    return _matched((p, q), (1, 2 * n + 1 - w), beyond, n + 1, chi_0, chi)


@Kernel
def outer_reflection(
    n: Any, chi_0: Any, echo: Any, p_0: Any, q_0: Any, w_0: Any, chi: Any, p: Any, q: Any, w: Any
) -> Any:
    """σ of a layer and the transmission outwards. Index 0 is the layer outside, whose echo is σT²a/b."""
    beyond = 1 + echo * p_0, w_0 + echo * ((2 * n + 1) * p_0 - q_0)
    return _matched((1, w), (p, (2 * n + 1) * p - q), beyond, n, chi_0, chi)


@Kernel
def conductor_reflection(n: Any, p: Any, q: Any, w: Any) -> Any:
    """ρ on a perfect conductor: TE, then TM."""
    return -p, ((n + 1) * p - q) / (n - w)


@Kernel
def echo(reflection: Any, T: Any, ratio: Any) -> Any:
    """A reflection as the layer's other face sees it. `ratio` is a/b."""
    return reflection * T**2 * ratio


def _bounces(rho: Any, sigma: Any, T: Any, a: Any, b: Any) -> Any:
    return I / (1 - rho * sigma * T**2 * a / b)


@Kernel
def same_layer(rho: Any, sigma: Any, T: Any, a: Any, b: Any) -> Any:
    """The scattered radial Green's function: its weights of out·out′, of out·reg′ + reg·out′, of reg·reg′."""
    factor = _bounces(rho, sigma, T, a, b)
    return a * rho * factor, a * rho * sigma * T * factor, b * sigma * factor


@Kernel
def launched(rho: Any, sigma: Any, T: Any, a: Any, b: Any) -> Any:
    """What a source sends to its layer's outer face, as weights of out′ and reg′; then to its inner face."""
    factor = _bounces(rho, sigma, T, a, b)
    return a * rho * T * factor, b * factor, a * factor, a * sigma * T * factor


@Kernel
def mixtures(rho: Any, sigma: Any, T: Any, a: Any, b: Any) -> Any:
    """The weights of `out` in the inside's solution and of `reg` in the outside's; the passage inwards."""
    return rho * T * a / b, sigma * T, T * a / b


@Kernel
def dyadic_factor(k: Any, chi: Any, chi_source: Any) -> Any:
    """What multiplies the TM waves in G_e, with χ = μ. k and χ are those at the field point."""
    return chi / (chi_source * k**2)


@Kernel
def surface_direct(n: Any, a: Any, p: Any, q: Any) -> Any:
    """The direct wave of a source at r′ = a: the weights of `out` in g/r′ and in (∂g/∂r′)/r′."""
    return I * p, I * ((n + 1) * p - q) / a


@Kernel
def radial_slopes(n: Any, p: Any, q: Any, w: Any) -> Any:
    """r out′/out, and p r reg′/reg."""
    return w - n, (n + 1) * p - q


@Kernel
def mie(rho: Any, x: Any, reciprocal: Any) -> Any:
    """a_n (TM) or b_n (TE) of Bohren and Huffman, from the exterior's ρ, x = kb and 1/ξ(x)."""
    return -rho * x * reciprocal**2


@real_kernel
def cross_section_terms(n: Any, k: Any, squares: Any, reals: Any, difference: Any) -> Any:
    """One degree's scattering and absorption, and its term of a sum whose square over π is the radar echo.

    The arguments are |a|² + |b|², Re(a + b) and (−1)ⁿ(a − b).
    """
    weight = 2 * pi * (2 * n + 1) / k
    return weight * squares / k, weight * (reals - squares) / k, weight * difference / 2


@real_kernel
def angular_weights(n: Any, c: Any, s: Any, P: Any, dP: Any) -> Any:
    """4π times one degree's angular factors, from c = cos γ, s = sin γ, P_n(c) and P_n′(c)."""
    weight, order = 2 * n + 1, n * (n + 1)
    return weight * order * P, weight * s * dP, weight * dP / order, weight * (P - c * dP / order)


@Kernel
def electric_term(
    rr: Any, rt: Any, pi_n: Any, tau_n: Any, R_0: Any, S_0: Any, R_1: Any, S_1: Any, V_2: Any
) -> Any:
    """One degree of 4π G_e for a source on the z axis and φ = 0: r̂ẑ, θ̂ẑ, r̂x̂, θ̂x̂ and φ̂ŷ.

    R, V and S are f/r², f/r and f′/r. For the indices 0 and 1, f is g/r′² and (∂g/∂r′)/r′ of the TM wave,
    times μ/μ′k². For the index 2 it is g/r′ of the TE wave.
    """
    return rr * R_0, -rt * S_0, rt * R_1, tau_n * S_1 + pi_n * V_2, pi_n * S_1 + tau_n * V_2


@Kernel
def magnetic_term(rt: Any, pi_n: Any, tau_n: Any, k_2: Any, V_0: Any, V_1: Any, R_2: Any, S_2: Any) -> Any:
    """Likewise of 4π G_m: φ̂ẑ, φ̂x̂, r̂ŷ and θ̂ŷ. `k_2` is k² at the field point."""
    return k_2 * rt * V_0, pi_n * S_2 - tau_n * k_2 * V_1, -rt * R_2, pi_n * k_2 * V_1 - tau_n * S_2


@real_kernel
def power_terms(n: Any, radial: Any, tangential: Any) -> Any:
    """One degree of ∫|G_e·ê|² dΩ in the far zone, for ê along r̂′ and across it.

    The arguments are |S_0|² and |S_1|² + |V_2|².
    """
    return (2 * n + 1) * n * (n + 1) * radial / (4 * pi), (2 * n + 1) * tangential / (8 * pi)


@real_kernel
def ring_weight(n: Any, a: Any, s: Any, dP: Any) -> Any:
    """A ring slot radiates as a radial dipole of moment −iωεV, with g/r′² replaced by this times g/r′."""
    return 2 * pi * a * s**2 * dP / (n * (n + 1))


@Kernel
def aperture_amplitudes(a: Any, value: Any, slope: Any) -> Any:
    """f of ∇×(r̂ f Y) and of ∇×∇×(r̂ f Y), whose tangential parts at r = a are then r∇Y×r̂ and r∇Y.

    `value` is g/r′ of the TM wave and `slope` is (∂g/∂r′)/r′ of the TE wave, both at r′ = a.
    """
    return a**2 * slope, -(a**2) * value


@Kernel
def aperture_factors(k_0: Any, Z: Any, eps_source: Any, eps: Any, mu: Any) -> Any:
    """What multiplies those waves in any layer: the TM wave in E, and the TE and TM waves in H."""
    return eps_source / eps, -I / (k_0 * Z * mu), -I * k_0 * eps_source / Z


KERNELS = collected(globals())
