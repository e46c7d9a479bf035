"""Generated from `formulas.KERNELS["sphere"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from typing import Any

from ..numerics.precision import inlined, inverse, pi_like, times_i


@inlined
def inner_reflection(n: Any, chi_0: Any, echo: Any, p_0: Any, q_0: Any, w_0: Any, chi: Any, p: Any, q: Any, w: Any) -> Any:
    """ρ of a layer and the transmission inwards. Index 0 is the layer inside, whose echo is ρT²a/b."""
    t0 = echo + p_0
    t1 = 2*n + 1
    t2 = chi*(echo*(t1 - w_0) + q_0) + t0*(-chi + chi_0)*(n + 1)
    t3 = inverse(chi_0*t0*(t1 - w) - t2)
    return t3*(-chi_0*q*t0 + p*t2), times_i(-chi_0*t3)


@inlined
def outer_reflection(n: Any, chi_0: Any, echo: Any, p_0: Any, q_0: Any, w_0: Any, chi: Any, p: Any, q: Any, w: Any) -> Any:
    """σ of a layer and the transmission outwards. Index 0 is the layer outside, whose echo is σT²a/b."""
    t0 = echo*p_0 + 1
    t1 = chi_0*t0
    t2 = 2*n + 1
    t3 = chi*(echo*(p_0*t2 - q_0) + w_0) + n*t0*(-chi + chi_0)
    t4 = inverse(-p*t3 + t1*(p*t2 - q))
    return t4*(-t1*w + t3), times_i(-chi_0*t4)


@inlined
def conductor_reflection(n: Any, p: Any, q: Any, w: Any) -> Any:
    """ρ on a perfect conductor: TE, then TM."""
    return -p, (p*(n + 1) - q)*inverse(n - w)


@inlined
def echo(reflection: Any, T: Any, ratio: Any) -> Any:
    """A reflection as the layer's other face sees it. `ratio` is a/b."""
    return (T*T)*ratio*reflection


@inlined
def same_layer(rho: Any, sigma: Any, T: Any, a: Any, b: Any) -> Any:
    """The scattered radial Green's function: its weights of out·out′, of out·reg′ + reg·out′, of reg·reg′."""
    t0 = a*rho
    t1 = inverse(-(T*T)*sigma*t0*inverse(b) + 1)
    t2 = t0*t1
    return times_i(t2), times_i(T*sigma*t2), times_i(b*sigma*t1)


@inlined
def launched(rho: Any, sigma: Any, T: Any, a: Any, b: Any) -> Any:
    """What a source sends to its layer's outer face, as weights of out′ and reg′; then to its inner face."""
    t0 = inverse(-(T*T)*a*rho*sigma*inverse(b) + 1)
    t1 = a*t0
    t2 = T*t1
    return times_i(rho*t2), times_i(b*t0), times_i(t1), times_i(sigma*t2)


@inlined
def mixtures(rho: Any, sigma: Any, T: Any, a: Any, b: Any) -> Any:
    """The weights of `out` in the inside's solution and of `reg` in the outside's; the passage inwards."""
    t0 = T*a*inverse(b)
    return rho*t0, T*sigma, t0


@inlined
def dyadic_factor(k: Any, chi: Any, chi_source: Any) -> Any:
    """What multiplies the TM waves in G_e, with χ = μ. k and χ are those at the field point."""
    return chi*inverse(chi_source)*(inverse(k)*inverse(k))


@inlined
def surface_direct(n: Any, a: Any, p: Any, q: Any) -> Any:
    """The direct wave of a source at r′ = a: the weights of `out` in g/r′ and in (∂g/∂r′)/r′."""
    return times_i(p), times_i((p*(n + 1) - q)*inverse(a))


@inlined
def radial_slopes(n: Any, p: Any, q: Any, w: Any) -> Any:
    """r out′/out, and p r reg′/reg."""
    return -n + w, p*(n + 1) - q


@inlined
def mie(rho: Any, x: Any, reciprocal: Any) -> Any:
    """a_n (TM) or b_n (TE) of Bohren and Huffman, from the exterior's ρ, x = kb and 1/ξ(x)."""
    return -(reciprocal*reciprocal)*rho*x


@inlined
def cross_section_terms(n: Any, k: Any, squares: Any, reals: Any, difference: Any) -> Any:
    """One degree's scattering and absorption, and its term of a sum whose square over π is the radar echo."""
    pi = pi_like(n)
    t0 = pi*(2*n + 1)
    t1 = 2*t0/(k*k)
    return squares*t1, t1*(reals - squares), difference*t0/k


@inlined
def angular_weights(n: Any, c: Any, s: Any, P: Any, dP: Any) -> Any:
    """4π times one degree's angular factors, from c = cos γ, s = sin γ, P_n(c) and P_n′(c)."""
    t0 = n + 1
    t1 = 2*n + 1
    t2 = dP*t1
    t3 = 1/(n*t0)
    return P*n*t0*t1, s*t2, t2*t3, t1*(P - c*dP*t3)


@inlined
def electric_term(rr: Any, rt: Any, pi_n: Any, tau_n: Any, R_0: Any, S_0: Any, R_1: Any, S_1: Any, V_2: Any) -> Any:
    """One degree of 4π G_e for a source on the z axis and φ = 0: r̂ẑ, θ̂ẑ, r̂x̂, θ̂x̂ and φ̂ŷ."""
    return R_0*rr, -S_0*rt, R_1*rt, S_1*tau_n + V_2*pi_n, S_1*pi_n + V_2*tau_n


@inlined
def magnetic_term(rt: Any, pi_n: Any, tau_n: Any, k_2: Any, V_0: Any, V_1: Any, R_2: Any, S_2: Any) -> Any:
    """Likewise of 4π G_m: φ̂ẑ, φ̂x̂, r̂ŷ and θ̂ŷ. `k_2` is k² at the field point."""
    return V_0*k_2*rt, S_2*pi_n - V_1*k_2*tau_n, -R_2*rt, -S_2*tau_n + V_1*k_2*pi_n


@inlined
def power_terms(n: Any, radial: Any, tangential: Any) -> Any:
    """One degree of ∫|G_e·ê|² dΩ in the far zone, for ê along r̂′ and across it."""
    pi = pi_like(n)
    t0 = (2*n + 1)/pi
    return n*radial*t0*(n + 1)/4, t0*tangential/8


@inlined
def ring_weight(n: Any, a: Any, s: Any, dP: Any) -> Any:
    """A ring slot radiates as a radial dipole of moment −iωεV, with g/r′² replaced by this times g/r′."""
    pi = pi_like(n)
    return 2*pi*a*dP*(s*s)/(n*(n + 1))


@inlined
def aperture_amplitudes(a: Any, value: Any, slope: Any) -> Any:
    """f of ∇×(r̂ f Y) and of ∇×∇×(r̂ f Y), whose tangential parts at r = a are then r∇Y×r̂ and r∇Y."""
    t0 = (a*a)
    return slope*t0, -t0*value


@inlined
def aperture_factors(k_0: Any, Z: Any, eps_source: Any, eps: Any, mu: Any) -> Any:
    """What multiplies those waves in any layer: the TM wave in E, and the TE and TM waves in H."""
    t0 = inverse(Z)
    return eps_source*inverse(eps), times_i(-t0*inverse(k_0)*inverse(mu)), times_i(-eps_source*k_0*t0)
