"""The layered sphere in forms that neither overflow nor cancel, for exp(−iωt).

With ψ = z j_n(z) and ξ = z h_n⁽¹⁾(z) at z = kr, a radius enters only through

    p = ψ_n ξ_n / z,    q = ψ_{n+1} ξ_n,    w = z ξ_{n−1} / ξ_n.

In a layer a < r < b the two waves are out = ξ(kr)/ξ(ka) and reg = ψ(kr) ξ(kb)/kb, and their propagation
factors are T = ξ(kb)/ξ(ka) and T a/b. With the generalized reflections ρ at a and σ at b, the solution that
suits the inside is reg + ρ T (a/b) out, and the one that suits the outside is out + σ T reg.
χ is μ for TE waves and ε for TM waves: u and u′/χ are continuous.
"""

from sympy import I, pi

from .kernel import Expr, Kernel, collected, real_kernel


def _matched(own: Expr, other: Expr, beyond: Expr, power: Expr, chi_0: Expr, chi: Expr) -> tuple[Expr, Expr]:
    """Match own + reflection · other to a multiple of the solution beyond an interface.

    Each is a pair: u, and what r u′ lacks of a pure power of r. For equal χ that power drops out exactly,
    which spares the digits that a small sphere's TE waves would lose.
    """
    value, excess = chi_0 * beyond[0], power * (chi_0 - chi) * beyond[0] + chi * beyond[1]
    denominator = other[1] * value - other[0] * excess
    return (own[0] * excess - own[1] * value) / denominator, -I * chi_0 / denominator


@Kernel
def inner_reflection(
    n: Expr,
    chi_0: Expr,
    round_trip: Expr,
    p_0: Expr,
    q_0: Expr,
    w_0: Expr,
    chi: Expr,
    p: Expr,
    q: Expr,
    w: Expr,
) -> Expr:
    """ρ of a layer and the transmission inwards. Index 0 is the layer inside, whose round trip is ρT²a/b."""
    beyond = p_0 + round_trip, q_0 + round_trip * (2 * n + 1 - w_0)
    return _matched((p, q), (1, 2 * n + 1 - w), beyond, n + 1, chi_0, chi)


@Kernel
def outer_reflection(
    n: Expr,
    chi_0: Expr,
    round_trip: Expr,
    p_0: Expr,
    q_0: Expr,
    w_0: Expr,
    chi: Expr,
    p: Expr,
    q: Expr,
    w: Expr,
) -> Expr:
    """σ of a layer and the transmission outwards. Index 0 is the next layer, whose round trip is σT²a/b."""
    beyond = 1 + round_trip * p_0, w_0 + round_trip * ((2 * n + 1) * p_0 - q_0)
    return _matched((1, w), (p, (2 * n + 1) * p - q), beyond, n, chi_0, chi)


@Kernel
def conductor_reflection(n: Expr, p: Expr, q: Expr, w: Expr) -> Expr:
    """ρ on a perfect conductor: TE, then TM."""
    return -p, ((n + 1) * p - q) / (n - w)


@Kernel
def dyadic_factor(k: Expr, chi: Expr, chi_source: Expr) -> Expr:
    """What multiplies the TM waves in G_e, with χ = μ. k and χ are those at the field point."""
    return chi / (chi_source * k**2)


@Kernel
def surface_direct(n: Expr, a: Expr, p: Expr, q: Expr) -> Expr:
    """The direct wave of a source at r′ = a: the weights of `out` in g/r′ and in (∂g/∂r′)/r′."""
    return I * p, I * ((n + 1) * p - q) / a


@Kernel
def radial_slopes(n: Expr, p: Expr, q: Expr, w: Expr) -> Expr:
    """r out′/out, and p r reg′/reg."""
    return w - n, (n + 1) * p - q


@Kernel
def mie(rho: Expr, x: Expr, reciprocal: Expr) -> Expr:
    """a_n (TM) or b_n (TE) of Bohren and Huffman, from the exterior's ρ, x = kb and 1/ξ(x)."""
    return -rho * x * reciprocal**2


@real_kernel
def cross_section_terms(n: Expr, k: Expr, squares: Expr, reals: Expr, difference: Expr) -> Expr:
    """One degree's scattering and absorption, and its term of a sum whose square over π is the backscatter.

    The arguments are |a|² + |b|², Re(a + b) and (−1)ⁿ(a − b).
    """
    weight = 2 * pi * (2 * n + 1) / k
    return weight * squares / k, weight * (reals - squares) / k, weight * difference / 2


@real_kernel
def angular_weights(n: Expr, c: Expr, s: Expr, P: Expr, dP: Expr) -> Expr:
    """4π times one degree's angular factors, from c = cos γ, s = sin γ, P_n(c) and P_n′(c)."""
    weight, order = 2 * n + 1, n * (n + 1)
    return weight * order * P, weight * s * dP, weight * dP / order, weight * (P - c * dP / order)


@Kernel
def electric_term(
    rr: Expr, rt: Expr, pi_n: Expr, tau_n: Expr, R_0: Expr, S_0: Expr, R_1: Expr, S_1: Expr, V_2: Expr
) -> Expr:
    """One degree of 4π G_e for a source on the z axis and φ = 0: r̂ẑ, θ̂ẑ, r̂x̂, θ̂x̂ and φ̂ŷ.

    R, V and S are f/r², f/r and f′/r. For the indices 0 and 1, f is g/r′² and (∂g/∂r′)/r′ of the TM wave,
    times μ/μ′k². For the index 2 it is g/r′ of the TE wave.
    """
    return rr * R_0, -rt * S_0, rt * R_1, tau_n * S_1 + pi_n * V_2, pi_n * S_1 + tau_n * V_2


@Kernel
def magnetic_term(
    rt: Expr, pi_n: Expr, tau_n: Expr, k_2: Expr, V_0: Expr, V_1: Expr, R_2: Expr, S_2: Expr
) -> Expr:
    """Likewise of 4π G_m: φ̂ẑ, φ̂x̂, r̂ŷ and θ̂ŷ. `k_2` is k² at the field point."""
    return k_2 * rt * V_0, pi_n * S_2 - tau_n * k_2 * V_1, -rt * R_2, pi_n * k_2 * V_1 - tau_n * S_2


@real_kernel
def power_terms(n: Expr, radial: Expr, tangential: Expr) -> Expr:
    """One degree of ∫|G_e·ê|² dΩ in the far zone, for ê along r̂′ and across it.

    The arguments are |S_0|² and |S_1|² + |V_2|².
    """
    return (2 * n + 1) * n * (n + 1) * radial / (4 * pi), (2 * n + 1) * tangential / (8 * pi)


@real_kernel
def ring_weight(n: Expr, a: Expr, s: Expr, dP: Expr) -> Expr:
    """A ring slot radiates as a radial dipole of moment −iωεV, with g/r′² replaced by this times g/r′."""
    return 2 * pi * a * s**2 * dP / (n * (n + 1))


@Kernel
def aperture_amplitudes(a: Expr, value: Expr, slope: Expr) -> Expr:
    """f of ∇×(r̂ f Y) and of ∇×∇×(r̂ f Y), whose tangential parts at r = a are then r∇Y×r̂ and r∇Y.

    `value` is g/r′ of the TM wave and `slope` is (∂g/∂r′)/r′ of the TE wave, both at r′ = a.
    """
    return a**2 * slope, -(a**2) * value


@Kernel
def aperture_factors(k_0: Expr, Z: Expr, eps_source: Expr, eps: Expr, mu: Expr) -> Expr:
    """What multiplies those waves in any layer: the TM wave in E, and the TE and TM waves in H."""
    return eps_source / eps, -I / (k_0 * Z * mu), -I * k_0 * eps_source / Z


KERNELS = collected(globals())
