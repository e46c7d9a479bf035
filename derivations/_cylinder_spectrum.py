"""The steps of the `cylinder` derivation about G_zz: its spectrum from the boundary conditions, and (5)."""

from typing import Any, NamedTuple

import sympy as sp
from sympy import (
    Derivative,
    DiracDelta,
    Eq,
    Heaviside,
    I,
    Integral,
    Matrix,
    Sum,
    cos,
    exp,
    hankel1,
    hankel2,
    oo,
    pi,
)

import symgf as sg
from symgf import cross, dot, named
from symgf.formulas import cylinder

Z = sg.Cylindrical()
(rho, phi, z), (e_rho, e_phi, e_z) = Z.coords, Z.basis
alpha, u, eps = sp.Symbol("alpha", integer=True, nonnegative=True), sp.Symbol("u"), sp.Symbol("epsilon'")
k0, rho0, rho1, Z0 = sp.symbols("k_0 rho_0 rho_1 Z_0", positive=True)
GEOMETRY = (k0, rho0, rho1, eps, Z0)


class Wave(NamedTuple):
    """E and H in the coat, and outside it."""

    E: Any
    H: Any
    E_out: Any
    H_out: Any


class Problem:
    """One term exp(jαφ + juz) of a point current on the metal, solved by Cramer's rule.

    `j` is −i for exp(−iωt). Nothing here comes from the paper or from `symgf.formulas`.
    """

    def __init__(self, j: Any = I, order: Any = alpha, axial: Any = u) -> None:
        self.j, self.phase = j, named("psi", exp(I * order * phi + I * axial * z))
        self.inside, self.outside = (
            named(name, -I * sp.sqrt(axial**2 - k2) if j == I else sp.sqrt(k2 - axial**2))
            for name, k2 in (("kappa_1", eps * k0**2), ("kappa_0", k0**2))
        )
        self.e, self.f = (
            named(name, value, arguments=rho)
            for name, value in zip("ef", standing(order, self.inside), strict=True)
        )
        hankel = hankel2 if j == I else hankel1
        self.outgoing = named("R", hankel(order, self.outside * rho) / hankel(order, self.outside * rho1))
        # Each has continuous axial fields at ρ₁. Only the last has a tangential E on the metal.
        self.waves = {
            "TM": self.wave("TM", self.e, 0),
            "TE": self.wave("TE", 0, self.f),
            "M": self.wave("M", 0, j * self.inside**2 / (k0 * Z0 * rho0) * self.e),
        }
        self.jumps = tm, te, source = [self.mismatch(*item) for item in self.waves.items()]
        self.determinant = named("Delta", tm[0] * te[1] - te[0] * tm[1])
        self.electric = named("A", (te[0] * source[1] - source[0] * te[1]) / self.determinant)
        self.spectrum = named("G_zz^spectrum", (source[0] * tm[1] - tm[0] * source[1]) / self.determinant)

    def fields(self, mark: str, E_z: Any, H_z: Any, kappa: Any, relative: Any) -> tuple[Any, Any]:
        electric, magnetic = (axial * self.phase * e_z for axial in (E_z, H_z))
        E = Z.curl(Z.curl(electric) - self.j * k0 * Z0 * magnetic) / kappa**2
        H = Z.curl(Z.curl(magnetic) + self.j * k0 * relative / Z0 * electric) / kappa**2
        return named(f"E{mark}", E), named(f"H{mark}", H)

    def wave(self, name: str, E_z: Any, H_z: Any) -> Wave:
        beyond = (sp.sympify(axial).subs(rho, rho1) * self.outgoing for axial in (E_z, H_z))
        return Wave(
            *self.fields(f"_1^{name}", E_z, H_z, self.inside, eps),
            *self.fields(f"_0^{name}", *beyond, self.outside, 1),
        )

    def mismatch(self, name: str, wave: Wave) -> list[Any]:
        """The jumps of H_φ and E_φ at ρ₁."""
        return [
            named(
                f"Delta_{letter}^{name}", sp.Subs(dot(e_phi, jump) / self.phase, (rho, phi, z), (rho1, 0, 0))
            )
            for letter, jump in (("H", wave.H_out - wave.H), ("E", wave.E_out - wave.E))
        ]

    def total(self) -> Wave:
        names = ("E_1", "H_1", "E_0", "H_0")
        parts = zip(names, *self.waves.values(), strict=True)
        return Wave(
            *(named(name, self.electric * tm + self.spectrum * te + source) for name, tm, te, source in parts)
        )


def standing(order: Any, kappa: Any) -> tuple[Any, Any]:
    """The solutions e and f of Bessel's equation with (e, e′) = (0, 1) and (f, f′) = (1, 0) on the metal."""
    (J0, J), (Y0, Y) = (
        [kind(order, kappa * radius) for radius in (rho0, rho)] for kind in (sp.besselj, sp.bessely)
    )
    scale = pi * rho0 / 2
    return scale * (J0 * Y - Y0 * J), scale * (Derivative(Y0, rho0) * J - Derivative(J0, rho0) * Y)


SOLVED = Problem()


def state_boundary_problem(paper: sg.Derivation) -> None:
    e, f = SOLVED.e, SOLVED.f
    paper.claim(
        "spectrum.basis",
        Matrix([[e, f], [Derivative(e, rho), Derivative(f, rho)]]),
        Matrix([[0, 1], [1, 0]]),
        "The paper only cites its spectrum, so we derive it. Each axial field in the coat is a sum of e and f.",
        given=[Eq(rho, rho0)],
    )
    A, B = sp.symbols("a b")
    E, H, E_out, H_out = SOLVED.wave("any", A * e + B * f, sp.Symbol("c") * e + sp.Symbol("d") * f)
    for where, electric, magnetic, relative in (("coat", E, H, eps), ("outside", E_out, H_out, 1)):
        paper.claim(
            f"spectrum.{where}",
            Matrix([dot(axis, Z.curl(field)) for field in (electric, magnetic) for axis in Z.basis]),
            Matrix(
                [
                    dot(axis, I * k0 * field)
                    for field in (-Z0 * magnetic, relative / Z0 * electric)
                    for axis in Z.basis
                ]
            ),
            f"Any such fields obey Maxwell's equations {'in the coat' if where == 'coat' else where}. ωμ is k₀Z₀.",
        )
    total = SOLVED.total()
    paper.claim(
        "spectrum.source",
        Z.curl(Heaviside(rho - rho0) * total.E),
        -I * k0 * Z0 * Heaviside(rho - rho0) * total.H - SOLVED.phase * DiracDelta(rho - rho0) / rho0 * e_z,
        "∇×E = −jωμH − M, with no field in the metal and one term of a point current M on it. The two amplitudes "
        "are Cramer's, from the jumps of the azimuthal fields at ρ₁.",
    )
    for name, inner, outer in (("E", total.E, total.E_out), ("H", total.H, total.H_out)):
        note = f"Tangential {name} is continuous at ρ₁."
        paper.claim(
            f"spectrum.rim.{name}", cross(e_rho, inner), cross(e_rho, outer), note, given=[Eq(rho, rho1)]
        )
    paper.claim(
        "spectrum.value",
        dot(e_z, total.H),
        SOLVED.spectrum * SOLVED.phase,
        "So the second amplitude is the spectrum of the axial H on the metal.",
        given=[Eq(rho, rho0)],
    )
    order, axial, (_, phi_p, z_p) = (
        sp.Symbol("alpha", integer=True),
        sp.Symbol("u", real=True),
        Z.primed.coords,
    )
    term = exp(I * order * (phi - phi_p)) * exp(I * axial * (z - z_p))
    paper.claim(
        "spectrum.point",
        Sum(Integral(term, (axial, -oo, oo)), (order, -oo, oo)) / (4 * pi**2),
        DiracDelta(phi - phi_p) * DiracDelta(z - z_p),
        "These terms add up to a point current.",
    )


def state_paper_spectrum(paper: sg.Derivation) -> None:
    x, y = sp.symbols("z_1 z_2")
    crossed = hankel1(alpha, x) * hankel2(alpha, y) - hankel2(alpha, x) * hankel1(alpha, y)
    paper.reading(
        "HS",
        Matrix([cylinder.hankel_cross(alpha, x, y, dx, dy) for dx in (0, 1) for dy in (0, 1)]),
        Matrix([crossed, Derivative(crossed, y), Derivative(crossed, x), Derivative(crossed, x, y)]),
        "The cross product and its derivatives, with the subscript a read as α.",
    )
    r1, r2 = named("r_1", SOLVED.inside * rho0), named("r_2", SOLVED.inside * rho1)
    r3, k2, omega_mu = named("r_3", SOLVED.outside * rho1), eps * k0**2, k0 * Z0
    HS, HS01, HS10, HS11 = (cylinder.hankel_cross(alpha, r1, r2, dx, dy) for dx in (0, 1) for dy in (0, 1))
    HD = named(
        "HD", (hankel2(alpha - 1, r3) - alpha * hankel2(alpha, r3) / r3) / hankel2(alpha, r3), indices=alpha
    )
    paper.reading(
        "HD",
        Derivative(SOLVED.outgoing, rho),
        r3 * HD / rho1,
        "HD belongs to the wave that goes outwards. The text names no root, and we take Im r₃ ≤ 0.",
        given=[Eq(rho, rho1)],
    )
    with_cut, without_cut, A0, A1 = cylinder.paper_spectrum(alpha, u, *GEOMETRY)
    paper.claim(
        "A1",
        SOLVED.jumps[0][0],
        -pi * rho0 * A1 / (4 * omega_mu * rho1 * r2 * r3),
        "A₁ is the jump that a TM wave leaves in the azimuthal H.",
    )
    hybrid = rho1**6 * (k2 - k0**2) ** 2 * alpha**2 * u**2 * HS * HS10
    transverse = r3 * HS11 - r2 * HS10 * HD
    misprinted = named("A_0^printed", A1 * transverse + hybrid / (r1**2 * r2**2))
    scale = I * pi**2 * rho0 * r1 / (16 * r2**2 * r3**2) * -I
    paper.erratum(
        "A0",
        printed=(SOLVED.determinant, scale * misprinted),
        corrected=(SOLVED.determinant, scale * A0),
        note="A₀ is the determinant of the hybrid modes. As transcribed, its last denominator has r₁²r₂² for r₂²r₃².",
    )
    paper.claim(
        "A0.2",
        misprinted,
        A1 * transverse,
        "Order 0 hides that fault. Its modes split into TM and TE.",
        given=[Eq(alpha, 0)],
    )
    whole = named("G_zz1^spectrum", with_cut) + named("G_zz2^spectrum", without_cut)
    paper.claim(
        "Gzz1",
        SOLVED.spectrum,
        whole,
        "The spectrum is the paper's term, with A₀ corrected, plus one that has no r₃ and so no branch cut.",
    )
    paper.claim(
        "Gzz1.poles",
        whole,
        I
        * r1
        * (A1 * (r3 * HS01 - r2 * HS * HD) + hybrid * HS / (HS10 * r2**2 * r3**2))
        / (omega_mu * rho0**2 * A0),
        "The zeros of HS¹⁰ are poles of each term, but not of their sum. They are not modes.",
    )
    kappa = sp.Symbol("kappa")
    paper.claim(
        "Gzz1.cut",
        Matrix(standing(alpha, -kappa)),
        Matrix(standing(alpha, kappa)),
        "e and f are even in the coat's root, so u = ±k are not branch points.",
        given=[sp.im(kappa) > 0],
    )
    paper.claim(
        "spectrum.even",
        Matrix([Problem(order=-alpha).spectrum, Problem(axial=-u).spectrum]),
        Matrix([whole, whole]),
        "The spectrum is even in α and in u. So the Green's function is even in φ and in z.",
    )


def state_exported(paper: sg.Derivation, label: str, convention: str) -> None:
    coated = named("g", cylinder.spectral_function(alpha, u, *GEOMETRY, convention))
    derived = SOLVED if convention == "engineering" else Problem(-I)
    paper.claim(
        label, coated, rho0 * derived.spectrum, "The spectral function that symgf exports is ρ₀ times it."
    )
    paper.claim(
        f"{label}.bare",
        named("g^vacuum", cylinder.spectral_function(alpha, u, k0, rho0, rho1, 1, Z0, convention)),
        cylinder.bare_spectral_function(alpha, u, k0, rho0, Z0, convention),
        "With a coat of vacuum, it is that of the bare cylinder.",
    )


def state_expansion(paper: sg.Derivation) -> None:
    pole = sp.Symbol("u_alpha", real=True)

    def helmholtz(axial: Any) -> tuple[Any, Any]:
        H_z = SOLVED.outgoing * cos(alpha * phi) * exp(I * axial * abs(z))
        return Z.laplacian(H_z), -(k0**2) * H_z

    paper.erratum(
        "5",
        printed=helmholtz(pole),
        corrected=helmholtz(u),
        note="As transcribed, the integral's exponent has the pole for u, and its terms then solve no wave equation.",
        given=[sp.Ne(z, 0)],
    )
    M, c = sp.Symbol("M", integer=True, nonnegative=True), sp.Function("c")
    neumann = named("N", 2 - sp.KroneckerDelta(alpha, 0), indices=alpha)
    paper.claim(
        "5.orders",
        c(0) + Sum(c(alpha) * (exp(I * alpha * phi) + exp(-I * alpha * phi)), (alpha, 1, M)),
        Sum(neumann * c(alpha) * cos(alpha * phi), (alpha, 0, M)),
        "The orders ±α of an even spectrum join, with Neumann's number.",
    )
    t, residue = sp.Symbol("t", real=True), sp.Symbol("Res")
    circle = named("u", pole + exp(I * t), arguments=t)
    paper.claim(
        "5.residue",
        Integral(residue / (circle - pole) * exp(I * circle * abs(z)) * Derivative(circle, t), (t, 0, 2 * pi))
        / (4 * pi**2),
        I / (2 * pi) * exp(I * pole * abs(z)) * residue,
        "A path closed upwards gives each pole this factor.",
        given=[z > -3, z < 3],
    )
