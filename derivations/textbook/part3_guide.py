"""Section 3: the circular guide ρ < a. Its spectrum is discrete across it, and continuous along it."""

import sympy as sp
from sympy import DiracDelta, Eq, Expr, Heaviside, I, Integral, KroneckerDelta, Ne, Sum, besselj, oo, pi

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.derivations.textbook.part2_cylindrical_waves import (
    C,
    L,
    M,
    N,
    Wave,
    WaveFunction,
    dyad,
    h,
    lam,
    psi,
    sigma,
)

paper = sg.Derivation("Textbook: the circular guide")

(rho, phi, z), (rho_p, _, z_p), (e_rho, _, e_z) = C.coords, C.primed.coords, C.basis
a, k, mu, lam2, mu2 = sp.symbols("a k mu lambda_2 mu_2", positive=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
inside, on_wall = [rho < a, rho_p < a], Eq(rho, a)

# The wave functions and the wall

TE = sg.mode_set(besselj(n, mu * rho), mu, (rho, 0, a), weight=rho, walls="neumann")
TM = sg.mode_set(besselj(n, lam * rho), lam, (rho, 0, a), weight=rho, walls="dirichlet")
te, tm = Wave(sigma, n, mu), Wave(sigma, n, lam)
te_root, te_other = (Eq(sg.prime(besselj(n, root * a)), 0) for root in (mu, mu2))
tm_root, tm_other = (Eq(besselj(n, root * a), 0) for root in (lam, lam2))

paper.claim(
    "3.1",
    cross(e_rho, M(te)),
    0,
    "In a circular guide the order n is whole. M meets the wall if its radial wavenumber μ has Jₙ′(μa) = 0.",
    given=[on_wall, te_root],
)
paper.claim(
    "3.2",
    cross(e_rho, N(tm)),
    0,
    "N meets it if λa is a zero of Jₙ.",
    given=[on_wall, tm_root],
)
paper.claim("3.3", cross(e_rho, L(tm)), 0, "So does L.", given=[on_wall, tm_root])

# Orthogonality and norms


def product(first: WaveFunction, one: Wave, second: WaveFunction, other: Wave) -> Expr:
    """Over the cross-section. The integral over z pairs h with −h."""
    return Integral(rho * dot(first(one), second(other._replace(axial=-h))), (phi, 0, 2 * pi), (rho, 0, a))


te_even, tm_even = Wave(0, n, mu), Wave(0, n, lam)
paper.claim(
    "3.4",
    product(M, te_even, M, Wave(0, n, mu2)),
    0,
    "Two waves of one order but of different roots are orthogonal over the cross-section.",
    given=[te_root, te_other, Ne(mu, mu2)],
)
paper.claim(
    "3.5",
    product(N, tm_even, N, Wave(0, n, lam2)),
    0,
    "The same holds for N.",
    given=[tm_root, tm_other, Ne(lam, lam2)],
)
paper.claim(
    "3.6",
    product(M, te_even, N, Wave(1, n, lam)),
    0,
    "An even M and an odd N are not orthogonal in φ, but their product is a derivative in ρ.",
    given=[tm_root],
)
paper.claim(
    "3.7",
    product(L, tm_even, N, tm_even),
    0,
    "The transverse and the axial parts of L·N cancel.",
    given=[tm_root],
)

I_te = named("I", (mu**2 * a**2 - n**2) * besselj(n, mu * a) ** 2 / (2 * mu**2), indices=(n, mu))
I_tm = named("I", a**2 / 2 * sg.prime(besselj(n, lam * a)) ** 2, indices=(n, lam))
neumann = 2 - KroneckerDelta(n, 0)
paper.claim(
    "3.8",
    product(M, te_even, M, te_even),
    2 * pi * mu**2 * I_te / neumann,
    "The norm of M. An odd wave has the same, but for n = 0, where it vanishes.",
    given=[te_root],
)
paper.claim(
    "3.9",
    product(N, tm_even, N, tm_even),
    2 * pi * lam**2 * I_tm / neumann,
    "The norm of N.",
    given=[tm_root],
)
paper.claim(
    "3.10",
    product(L, tm_even, L, tm_even),
    2 * pi * tm.K**2 * I_tm / neumann,
    "The norm of L.",
    given=[tm_root],
)

# The expansion

C_te = named("C", neumann / (4 * pi**2 * mu**2 * I_te), indices=(n, mu))
C_tm = named("C", neumann / (4 * pi**2 * lam**2 * I_tm), indices=(n, lam))


def over_modes(of_te: Expr, of_tm: Expr) -> Expr:
    return Sum(sg.mode_sum(C_te * of_te, TE) + sg.mode_sum(C_tm * of_tm, TM), (sigma, 0, 1), (n, 0, oo))


def along(term: Expr) -> Expr:
    return Integral(term, (h, -oo, oo))


I_delta, longitudinal = C.identity * C.delta, lam**2 / tm.K**2 * dyad(L, tm)
paper.claim(
    "3.11",
    I_delta,
    over_modes(along(dyad(M, te)), along(dyad(N, tm) + longitudinal)),
    "The source is the sum of each wave's dyad over its norm. A prime marks a function of R′.",
    given=inside,
)

te_spectrum = along(dyad(M, te) / (te.K**2 - sg.outgoing(k) ** 2))
tm_spectrum = along(dyad(N, tm) / (tm.K**2 - sg.outgoing(k) ** 2) - longitudinal / k**2)
G_spectral = named("G_guide^spectral", over_modes(te_spectrum, tm_spectrum))
paper.define(
    "3.12",
    G_spectral,
    G_spectral.field,
    "The spectral form of G follows by (2.5). A vanishing loss moves the poles off the path.",
)

# Closing the contour


def launched(F: WaveFunction, wave: Wave) -> Expr:
    """The dyad of the wave that travels away from the source's plane, on either side of it."""
    k_g = named("k_g", sp.sqrt(k**2 - wave.radial**2), indices=wave.radial)
    height = wave.at.coords[2] - wave.partner.at.coords[2]
    forward, backward = (dyad(F, wave._replace(axial=axial)) for axial in (k_g, -k_g))
    return I * pi / k_g * (Heaviside(height) * forward + Heaviside(-height) * backward)


paper.claim(
    "3.13",
    te_spectrum,
    launched(M, te),
    "Close the contour above for z > z′, and below for z < z′. It holds the pole of one outgoing wave.",
)
across = tm._replace(axial=0)
sheet = psi(across) * psi(across.partner) * outer(e_z, e_z) * DiracDelta(z - z_p)
paper.claim(
    "3.14",
    tm_spectrum,
    launched(N, tm) - 2 * pi * lam**2 / k**2 * sheet,
    "The poles of N and L at K = 0 cancel. The ẑẑ part of L does not decay with h, and leaves a δ.",
)


def electric(at: sg.Cylindrical) -> Expr:
    """With the field at this point, and the source at the other."""
    modes = over_modes(launched(M, te._replace(at=at)), launched(N, tm._replace(at=at)))
    return modes - outer(at.basis[2], at.basis[2]) * at.delta / k**2


G = named("G_guide", electric(C))
paper.claim(
    "3.15",
    G_spectral,
    G,
    "The sheets of all the modes add up to a point, which is the source term of the closed dyadic.",
    given=inside,
)

# The whole dyadic

paper.claim(
    "3.16",
    C.curl(C.curl(G)) - k**2 * G,
    I_delta,
    "The guide's dyadic satisfies its equation, at the source too.",
    given=inside,
)
paper.claim("3.17", cross(e_rho, G), 0, "It meets the wall.", given=[on_wall, rho_p < a])
paper.claim(
    "3.18",
    G,
    named("G_guide", electric(C.primed), arguments=(C.primed.position, C.position)).T,
    "It is reciprocal: exchanging R and R′ transposes it.",
    given=inside,
)
