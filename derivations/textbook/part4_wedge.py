"""Section 4: the wedge, with its field in 0 < φ < φ₀. Only its spectrum in φ is discrete."""

import sympy as sp
from sympy import DiracDelta, Eq, Expr, Heaviside, I, Integral, KroneckerDelta, Sum, hankel1, oo, pi, sin

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.derivations.textbook.part2_cylindrical_waves import C, L, M, N, Wave, WaveFunction, dyad, h, lam

paper = sg.Derivation("Textbook: the wedge")

(rho, phi, _), phi_p, e_phi = C.coords, C.primed.coords[1], C.basis[1]
(phi0, lam2), k = sp.symbols("phi0 lambda_2", positive=True), sp.Symbol("k")
n, m = sp.symbols("n m", integer=True, nonnegative=True)
source_inside = [phi_p > 0, phi_p < phi0, phi0 <= 2 * pi]
inside = [phi > 0, phi < phi0, *source_inside]
on_a_face, lossy = Eq(phi * (phi - phi0), 0), [sp.re(k) > 0, sp.im(k) > 0]

# The wave functions and the faces

nu, nu_m = (named("nu", index * pi / phi0, indices=index) for index in (n, m))
te, tm = Wave(0, nu, lam), Wave(1, nu, lam)

paper.claim(
    "4.1",
    cross(e_phi, M(te)),
    0,
    "The field of a wedge lies between two faces. An even M meets both if its order is nπ/φ₀.",
    given=[on_a_face],
)
paper.claim("4.2", cross(e_phi, N(tm)), 0, "N must be odd.", given=[on_a_face])
paper.claim("4.3", cross(e_phi, L(tm)), 0, "So must L.", given=[on_a_face])

# Orthogonality and norms


def product(F: WaveFunction, one: Wave, other: Wave) -> Expr:
    """Over the cross-section. The integral over z pairs h with −h."""
    return Integral(rho * dot(F(one), F(other._replace(axial=-h))), (phi, 0, phi0), (rho, 0, oo))


neumann = 2 - KroneckerDelta(n, 0)
paper.claim(
    "4.4",
    Integral(sin(nu * phi) * sin(nu_m * phi), (phi, 0, phi0)),
    phi0 / 2 * KroneckerDelta(n, m),
    "Different orders are orthogonal between the faces.",
    given=[n > 0],
)
paper.claim(
    "4.5",
    product(M, te, te._replace(radial=lam2)),
    phi0 * lam * DiracDelta(lam - lam2) / neumann,
    "No wall selects λ, so the norm of M is a δ.",
)
paper.claim(
    "4.6",
    product(N, tm, tm._replace(radial=lam2)),
    phi0 * lam * DiracDelta(lam - lam2) / 2,
    "N has the same norm.",
    given=[n > 0],
)
paper.claim(
    "4.7",
    product(L, tm, tm._replace(radial=lam2)),
    phi0 * tm.K**2 * DiracDelta(lam - lam2) / (2 * lam),
    "That of L is K²/λ² times as large.",
    given=[n > 0],
)

# The expansion


def over_modes(term: Expr) -> Expr:
    return Integral(Sum(neumann / (2 * pi * phi0) * term, (n, 0, oo)), (h, -oo, oo))


I_delta = C.identity * C.delta
transverse, longitudinal = dyad(M, te) + dyad(N, tm), lam**2 / tm.K**2 * dyad(L, tm)
paper.claim(
    "4.8",
    I_delta,
    over_modes(Integral((transverse + longitudinal) / lam, (lam, 0, oo))),
    "The source, as a Fourier integral in z, a Fourier series in φ and a Hankel integral in ρ.",
    given=inside,
)

resolved = transverse / (te.K**2 - k**2) - longitudinal / k**2
G_spectral = named("G_wedge^spectral", over_modes(Integral(resolved / lam, (lam, 0, oo))))
paper.define(
    "4.9",
    G_spectral,
    G_spectral.field,
    "The spectral form. Here k keeps a loss, which also holds two branch points off the path of h.",
)

# Closing the contour

eta = named("eta", sp.sqrt(k**2 - h**2))


def launched(F: WaveFunction, wave: Wave) -> Expr:
    """The dyad that is regular at the edge, and outgoing in the larger of ρ and ρ′."""
    here, there = wave._replace(radial=eta), wave.partner._replace(radial=eta)
    beyond = here.at.coords[0] - there.at.coords[0]
    outside = outer(F(here._replace(Z=hankel1)), F(there))
    within = outer(F(here), F(there._replace(Z=hankel1)))
    return Heaviside(beyond) * outside + Heaviside(-beyond) * within


def electric(at: sg.Cylindrical) -> Expr:
    """With the field at this point, and the source at the other."""
    source = te._replace(at=at).partner.at
    waves = launched(M, te._replace(at=at)) + launched(N, tm._replace(at=at))
    return over_modes(I * pi / (2 * eta**2) * waves) - outer(at.basis[0], source.basis[0]) * at.delta / k**2


G = named("G_wedge", electric(C))
paper.claim(
    "4.10",
    G_spectral,
    G,
    "Close the contour in λ round the outgoing pole η, where J becomes a Hankel function, marked (1). "
    "The poles at λ = 0 cancel, and the source term now lies along ρ.",
    given=inside + lossy,
)

# The whole dyadic

paper.claim(
    "4.11",
    C.curl(C.curl(G)) - k**2 * G,
    I_delta,
    "The wedge's dyadic satisfies its equation, at the source too.",
    given=inside + lossy,
)
paper.claim("4.12", cross(e_phi, G), 0, "It meets both faces.", given=[on_a_face, *source_inside, *lossy])
paper.claim(
    "4.13",
    G,
    named("G_wedge", electric(C.primed), arguments=(C.primed.position, C.position)).T,
    "It is reciprocal, once −h is put for h.",
    given=lossy,
)
