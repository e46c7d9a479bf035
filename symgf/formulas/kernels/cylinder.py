"""Coaxial layers, in forms that hold only ratios of Bessel functions, for exp(−iωt).

A wave varies as exp(inφ + ihz), and `g2` is γ² = h² − k². It is given by e = E_z and u = iZ₀H_z, and by their
slopes ρ ∂/∂ρ. At a radius ρ each of the two is a + b·product, where a = A K_n(γρ) goes outwards and
b = B/K_n(γρ) is regular: `log_slope` is γρ K_n′/K_n, `product` is I_n K_n, `product_slope` is γρ I_n′ K_n.

A source's field is Σ_n ∫ dh/4π² of such waves. ε and μ are relative.
"""

from sympy import I, pi

from .kernel import Expr, Kernel, collected


@Kernel
def value_and_slope(a: Expr, b: Expr, log_slope: Expr, product: Expr, product_slope: Expr) -> Expr:
    """The value and the slope of a wave with these amplitudes."""
    return a + b * product, a * log_slope + b * product_slope


@Kernel
def wave_amplitudes(value: Expr, slope: Expr, log_slope: Expr, product: Expr, product_slope: Expr) -> Expr:
    """The amplitudes a and b of a wave with this value and slope."""
    return product_slope * value - product * slope, slope - log_slope * value


@Kernel
def interface_factors(h: Expr, k0: Expr, g2: Expr, g2_1: Expr, gap: Expr, chi: Expr, chi_1: Expr) -> Expr:
    """The slope of e in the medium 1 is the first times that of e, plus the second times n·u.

    χ is ε. With μ for χ, e and u change places. `gap` is k₁² − k².
    """
    return g2_1 * chi / (g2 * chi_1), -h * gap / (k0 * g2 * chi_1)


@Kernel
def conductor_reflection(log_slope: Expr, product: Expr, product_slope: Expr) -> Expr:
    """a/b on a conductor, for e and for u."""
    return -product, -product_slope / log_slope


@Kernel
def axial_fields(
    own: Expr, other: Expr, own_rate: Expr, other_rate: Expr, turn: Expr, h: Expr, g2: Expr, k0_chi: Expr
) -> Expr:
    """E_ρ and E_φ from own = e and other = u, with χ = μ. Exchanged, with χ = ε, they give those of iZ₀H.

    The rates are ∂/∂ρ, and `turn` is n/ρ.
    """
    return -I * (h * own_rate + k0_chi * turn * other) / g2, (h * turn * own + k0_chi * other_rate) / g2


@Kernel
def dipole_waves(value: Expr, rate: Expr, turn: Expr, h: Expr, g2: Expr, k0_eps: Expr, k0_mu: Expr) -> Expr:
    """In G_e: e for a source along ρ̂, φ̂ and ẑ, then u for one along ρ̂ and φ̂.

    With I_n and its rate ∂/∂ρ at the source, they are the factors of K_n further out; and the reverse.
    """
    k2 = k0_eps * k0_mu
    return (
        -I * h * rate / k2,
        -h * turn * value / k2,
        -g2 * value / k2,
        -I * turn * value / k0_mu,
        -rate / k0_mu,
    )


@Kernel
def slot_slope(g2: Expr, k0_mu: Expr) -> Expr:
    """The slope of u on the metal, where e = 0, under an axial magnetic point current of 1 V·m."""
    return -g2 / k0_mu


@Kernel
def far_wave(gamma: Expr) -> Expr:
    """∫ K_n(γρ) exp(ihz) dh far away, over exp(ikr)/r, and likewise for its rate. γ is −ik sin θ."""
    return pi, -pi * gamma


@Kernel
def sine_factor(h: Expr, beta: Expr) -> Expr:
    """∫ sin β(z + l/2) exp(ihz) dz over |z| < l/2, with β = pπ/l, over exp(−ihl/2) − (−1)ᵖ exp(ihl/2)."""
    return beta / ((beta - h) * (beta + h))


@Kernel
def uniform_factor(n: Expr, half: Expr) -> Expr:
    """The mean of exp(inφ) over |φ| < half, over exp(−in·half) − exp(in·half)."""
    return I / (2 * n * half)


@Kernel
def axial_flux(slope: Expr, other: Expr, n: Expr, h: Expr, g2: Expr, k0_chi: Expr) -> Expr:
    """−iρZ₀H_φ from the slope of e, with other = u and χ = ε. Exchanged, with χ = μ, it gives −ρE_φ."""
    return -(k0_chi * slope + h * n * other) / g2


@Kernel
def open_admittance(n: Expr, h: Expr, g2: Expr, k0_eps: Expr, k0_mu: Expr, excess: Expr) -> Expr:
    """γ² times the matrix that gives an outgoing wave's two fluxes from (e, u), and times its determinant.

    These are the entries for e, across and for u. `excess` is −(log_slope + n)/γ², which is finite or
    logarithmic at γ = 0 for n > 0, so nothing cancels at a cut-off.
    """
    fall = n + g2 * excess
    return k0_eps * fall, -h * n, k0_mu * fall, k0_eps * k0_mu * excess * (n + fall) - n**2


KERNELS = collected(globals())
