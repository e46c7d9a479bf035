"""Generated from `formulas.KERNELS["sphere"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, inverse, jitable_inline, pi_like, times_i


@jitable_inline
def inner_reflection(n: Number, chi_0: Number, round_trip: Number, p_0: Number, q_0: Number, w_0: Number, chi: Number, p: Number, q: Number, w: Number) -> Number:
    """ρ of a layer and the transmission inwards. Index 0 is the layer inside, whose round trip is ρT²a/b."""
    t0 = p_0 + round_trip
    t1 = 2*n + 1
    t2 = chi*(q_0 + round_trip*(t1 - w_0)) + t0*(-chi + chi_0)*(n + 1)
    t3 = inverse(chi_0*t0*(t1 - w) - t2)
    return t3*(-chi_0*q*t0 + p*t2), times_i(-chi_0*t3)


@jitable_inline
def outer_reflection(n: Number, chi_0: Number, round_trip: Number, p_0: Number, q_0: Number, w_0: Number, chi: Number, p: Number, q: Number, w: Number) -> Number:
    """σ of a layer and the transmission outwards. Index 0 is the next layer, whose round trip is σT²a/b."""
    t0 = p_0*round_trip + 1
    t1 = chi_0*t0
    t2 = 2*n + 1
    t3 = chi*(round_trip*(p_0*t2 - q_0) + w_0) + n*t0*(-chi + chi_0)
    t4 = inverse(-p*t3 + t1*(p*t2 - q))
    return t4*(-t1*w + t3), times_i(-chi_0*t4)


@jitable_inline
def conductor_reflection(n: Number, p: Number, q: Number, w: Number) -> Number:
    """ρ on a perfect conductor: TE, then TM."""
    return -p, (p*(n + 1) - q)*inverse(n - w)


@jitable_inline
def dyadic_factor(k: Number, chi: Number, chi_source: Number) -> Number:
    """What multiplies the TM waves in G_e, with χ = μ. k and χ are those at the field point."""
    return chi*inverse(chi_source)*(inverse(k)*inverse(k))


@jitable_inline
def surface_direct(n: Number, a: Number, p: Number, q: Number) -> Number:
    """The direct wave of a source at r′ = a: the weights of `out` in g/r′ and in (∂g/∂r′)/r′."""
    return times_i(p), times_i((p*(n + 1) - q)*inverse(a))


@jitable_inline
def radial_slopes(n: Number, p: Number, q: Number, w: Number) -> Number:
    """r out′/out, and p r reg′/reg."""
    return -n + w, p*(n + 1) - q


@jitable_inline
def mie(rho: Number, x: Number, reciprocal: Number) -> Number:
    """a_n (TM) or b_n (TE) of Bohren and Huffman, from the exterior's ρ, x = kb and 1/ξ(x)."""
    return -(reciprocal*reciprocal)*rho*x


@jitable_inline
def cross_section_terms(n: Number, k: Number, squares: Number, reals: Number, difference: Number) -> Number:
    """One degree's scattering and absorption, and its term of a sum whose square over π is the backscatter."""
    pi = pi_like(n)
    t0 = pi*(2*n + 1)
    t1 = 2*t0/(k*k)
    return squares*t1, t1*(reals - squares), difference*t0/k


@jitable_inline
def angular_weights(n: Number, c: Number, s: Number, P: Number, dP: Number) -> Number:
    """4π times one degree's angular factors, from c = cos γ, s = sin γ, P_n(c) and P_n′(c)."""
    t0 = n + 1
    t1 = 2*n + 1
    t2 = dP*t1
    t3 = 1/(n*t0)
    return P*n*t0*t1, s*t2, t2*t3, t1*(P - c*dP*t3)


@jitable_inline
def electric_term(rr: Number, rt: Number, pi_n: Number, tau_n: Number, R_0: Number, S_0: Number, R_1: Number, S_1: Number, V_2: Number) -> Number:
    """One degree of 4π G_e for a source on the z axis and φ = 0: r̂ẑ, θ̂ẑ, r̂x̂, θ̂x̂ and φ̂ŷ."""
    return R_0*rr, -S_0*rt, R_1*rt, S_1*tau_n + V_2*pi_n, S_1*pi_n + V_2*tau_n


@jitable_inline
def magnetic_term(rt: Number, pi_n: Number, tau_n: Number, k_2: Number, V_0: Number, V_1: Number, R_2: Number, S_2: Number) -> Number:
    """Likewise of 4π G_m: φ̂ẑ, φ̂x̂, r̂ŷ and θ̂ŷ. `k_2` is k² at the field point."""
    return V_0*k_2*rt, S_2*pi_n - V_1*k_2*tau_n, -R_2*rt, -S_2*tau_n + V_1*k_2*pi_n


@jitable_inline
def power_terms(n: Number, radial: Number, tangential: Number) -> Number:
    """One degree of ∫|G_e·ê|² dΩ in the far zone, for ê along r̂′ and across it."""
    pi = pi_like(n)
    t0 = (2*n + 1)/pi
    return n*radial*t0*(n + 1)/4, t0*tangential/8


@jitable_inline
def ring_weight(n: Number, a: Number, s: Number, dP: Number) -> Number:
    """A ring slot radiates as a radial dipole of moment −iωεV, with g/r′² replaced by this times g/r′."""
    pi = pi_like(n)
    return 2*pi*a*dP*(s*s)/(n*(n + 1))


@jitable_inline
def aperture_amplitudes(a: Number, value: Number, slope: Number) -> Number:
    """f of ∇×(r̂ f Y) and of ∇×∇×(r̂ f Y), whose tangential parts at r = a are then r∇Y×r̂ and r∇Y."""
    t0 = (a*a)
    return slope*t0, -t0*value


@jitable_inline
def aperture_factors(k_0: Number, Z: Number, eps_source: Number, eps: Number, mu: Number) -> Number:
    """What multiplies those waves in any layer: the TM wave in E, and the TE and TM waves in H."""
    t0 = inverse(Z)
    return eps_source*inverse(eps), times_i(-t0*inverse(k_0)*inverse(mu)), times_i(-eps_source*k_0*t0)
