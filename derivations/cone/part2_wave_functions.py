"""Equations (3) to (7): the vector wave functions of a cone, and their degrees."""

from typing import NamedTuple

import sympy as sp
from sympy import Derivative, Eq, Expr, Integral, cos, hn1, jn, pi, sin

import symgf as sg
from symgf import cross, named
from symgf.formulas.cone import BiconeModes, ConeModes, ConicalModes

paper = sg.Derivation("Cone: the vector wave functions")

S = sg.Spherical()
(r, theta, _), theta_p = S.coords, S.primed.coords[1]
e_r, e_theta, _ = S.basis
k, m = sp.Symbol("k"), sp.Symbol("m", integer=True, nonnegative=True)
K, mu, lam, theta0, theta1, theta2 = sp.symbols("K mu lambda theta0 theta1 theta2", positive=True)
# cos(mφ − α) is the even function at α = 0 and the odd one at α = π/2.
alpha = sp.Symbol("alpha", real=True)
PARITIES = {0: named("e", 0), pi / 2: named("o", pi / 2)}

TM, TE = ConeModes(m, mu, theta0), ConeModes(m, lam, theta0, "neumann")
in_cone, on_wall = [theta0 < theta, theta0 < theta_p], [Eq(theta, theta0), theta0 < pi]


class Mode(NamedTuple):
    """The indices and arguments of one wave function."""

    modes: ConicalModes
    at: sg.Spherical = S  # or S.primed, for the source point
    z: sp.FunctionClass = jn  # or hn1, for a function with the mark (1)
    wavenumber: Expr = k
    phase: Expr = alpha
    T: Expr | None = None  # in place of the modes' own function of θ

    @property
    def r(self) -> Expr:
        return self.at.coords[0]

    @property
    def radial(self) -> Expr:
        return self.z(self.modes.degree, self.wavenumber * self.r)

    def harmonic(self, letter: str, field: Expr, **shown: Expr) -> Expr:
        """The field, which prints as the paper's letter with its prime and its indices."""
        indices = PARITIES.get(self.phase, self.phase), m, self.modes.degree
        return named(letter if self.at == S else f"{letter}'", field, indices=indices, **shown)

    def wave(self, letter: str, field: Expr) -> Expr:
        return self.harmonic(f"{letter}^(1)" if self.z is hn1 else letter, field, arguments=self.wavenumber)


# (3) is written in the harmonics of (4) and (5). All have the repairs that the steps below prove.


def root(modes: ConicalModes) -> Expr:
    return named("s", sp.sqrt(modes.degree * (modes.degree + 1)), indices=modes.degree)


def angular(modes: ConicalModes, polar: Expr = theta, T: Expr | None = None) -> Expr:
    return named("T", modes.angular(polar) if T is None else T, indices=modes.indices, arguments=polar)


def Y(mode: Mode) -> Expr:
    _, polar, azimuth = mode.at.coords
    return mode.harmonic("Y", angular(mode.modes, polar, mode.T) * cos(m * azimuth - mode.phase))


def B(mode: Mode) -> Expr:
    return mode.harmonic("B", mode.r * mode.at.grad(Y(mode)) / root(mode.modes))


def C(mode: Mode) -> Expr:
    return mode.harmonic("C", -cross(mode.at.basis[0], B(mode)))


def D(mode: Mode) -> Expr:
    return mode.harmonic("D", mode.at.basis[0] * Y(mode))


def L(mode: Mode) -> Expr:
    z = mode.radial
    return mode.wave("L", root(mode.modes) * z / mode.r * B(mode) + Derivative(z, mode.r) * D(mode))


def M(mode: Mode) -> Expr:
    return mode.wave("M", root(mode.modes) * mode.radial * C(mode))


def N(mode: Mode, power: int = 2) -> Expr:
    """As transcribed, the `power` of s is 1."""
    z, x, s_nu = mode.radial, mode.wavenumber * mode.r, root(mode.modes)
    tangential = s_nu * (z / x + Derivative(z, mode.r) / mode.wavenumber) * B(mode)
    return mode.wave("N", tangential + s_nu**power * z / x * D(mode))


tm, s, j = Mode(TM, wavenumber=K), root(TM), jn(mu, K * r)
varphi = named("varphi", j * Y(tm), indices=(alpha, m, mu), arguments=K)
paper.claim("3a", S.grad(varphi), L(tm).field, "L = ∇φ in terms of B and D.")
paper.erratum(
    "3b",
    printed=(S.curl(varphi * e_r), M(tm).field),
    corrected=(S.curl(varphi * S.position), M(tm).field),
    note="As transcribed, M is built on the unit vector r̂; it needs the position vector.",
)
eq_3c = S.curl(S.curl(varphi * S.position)) / K, N(tm).field
paper.erratum(
    "3c",
    printed=(S.curl(S.curl(varphi * e_r)) / K, N(tm).field),
    corrected=eq_3c,
    note="As transcribed, N is built on the unit vector r̂; it needs the position vector.",
)
paper.erratum(
    "3c.2",
    printed=(S.curl(S.curl(varphi * S.position)) / k, N(tm).field),
    corrected=eq_3c,
    note="As transcribed, N is divided by k; it must be the spectral wavenumber K.",
)
paper.erratum(
    "3c.3",
    printed=(S.curl(S.curl(varphi * S.position)) / K, N(tm, power=1).field),
    corrected=eq_3c,
    note="As transcribed, the D term of N has the factor s; it must be s².",
)


def flux_balance(sign: int) -> tuple[Expr, Expr]:
    """Legendre's equation for P(±cos θ) of m = 0, integrated up to θ = π. It holds with no source there."""
    t = sp.Symbol("t", positive=True)
    P = sg.ferrers_p(mu, 0, sign * cos(t))
    return sin(theta) * Derivative(P.subs(t, theta), theta), s**2 * Integral(P * sin(t), (t, theta, pi))


paper.erratum(
    "4",
    printed=flux_balance(+1),
    corrected=flux_balance(-1),
    note="As transcribed, φ has P(cos θ), which is singular at θ = π, in the field. It needs P(−cos θ).",
)
paper.define("4.2", varphi, j * Y(tm), "The generating function, with T = P(−cos θ) and the argument K.")
paper.claim("4.3", S.laplacian(varphi), -(K**2) * varphi, "It solves the scalar Helmholtz equation.")

paper.define(
    "5a", B(tm), r * S.grad(Y(tm)) / s, "The stacked roots are read as s = √(ν(ν+1)), for ν = μ or λ."
)
paper.claim("5a.2", S.div(B(tm)), -s * Y(tm) / r, "B is the normalised surface gradient of Y.")
paper.define("5b", C(tm), -cross(e_r, B(tm)), "B, turned through a right angle.")
paper.claim("5b.2", S.curl(Y(tm) * S.position), s * C(tm), "C is the angular part of M.")
paper.define("5c", D(tm), e_r * Y(tm), "The radial harmonic.")
paper.claim("5c.2", S.curl(D(tm)), s * C(tm) / r, "The curl of D is along C.")

# The degrees of a cone


def P(modes: ConicalModes, polar: Expr) -> Expr:
    """What (6) and (7) have for T, as transcribed."""
    return sg.ferrers_p(modes.degree, m, cos(polar))


paper.erratum(
    "6a",
    printed=(cross(e_theta, N(Mode(TM))), 0, [Eq(P(TM, theta0), 0)]),
    corrected=(cross(e_theta, N(Mode(TM))), 0, [Eq(TM.angular(theta0), 0)]),
    note="The wall condition on N needs P(−cos θ₀); as transcribed it has P(cos θ₀).",
    given=on_wall,
)
paper.erratum(
    "6b",
    printed=(cross(e_theta, M(Mode(TE))), 0, [Eq(Derivative(P(TE, theta0), theta0), 0)]),
    corrected=(cross(e_theta, M(Mode(TE))), 0, [Eq(Derivative(TE.angular(theta0), theta0), 0)]),
    note="The wall condition on M needs P(−cos θ₀); as transcribed it has P(cos θ₀).",
    given=on_wall,
)

# The degrees of a bicone

BI_TM, BI_TE = BiconeModes(m, mu, theta1, theta2), BiconeModes(m, lam, theta1, theta2, "neumann")
in_bicone = [theta1 < theta, theta < theta2, theta1 < theta_p, theta_p < theta2, theta2 < pi]
walls = [theta1 < theta2, theta2 < pi]

paper.erratum(
    "7a",
    printed=(cross(e_theta, N(Mode(BI_TM, T=P(BI_TM, theta)))), 0, [Eq(P(BI_TM, theta1), 0)]),
    corrected=(cross(e_theta, N(Mode(BI_TM))), 0),
    note="As transcribed, P alone must meet both walls of a bicone. At θ₂, N needs Q as well.",
    given=[Eq(theta, theta2), *walls],
)
paper.claim(
    "7a.2",
    cross(e_theta, N(Mode(BI_TM))),
    0,
    "That combination of P and Q meets θ₂ at any degree. At the bicone's own, N meets θ₁ too.",
    given=[Eq(theta, theta1), Eq(angular(BI_TM, theta1), 0), *walls],
)
paper.erratum(
    "7b",
    printed=(
        cross(e_theta, M(Mode(BI_TE, T=P(BI_TE, theta)))),
        0,
        [Eq(Derivative(P(BI_TE, theta1), theta1), 0)],
    ),
    corrected=(cross(e_theta, M(Mode(BI_TE))), 0),
    note="As transcribed, P alone must meet both walls of a bicone. At θ₂, M needs Q as well.",
    given=[Eq(theta, theta2), *walls],
)
paper.claim(
    "7b.2",
    cross(e_theta, M(Mode(BI_TE))),
    0,
    "That combination of P and Q meets θ₂ at any degree. At the bicone's own, M meets θ₁ too.",
    given=[Eq(theta, theta1), Eq(Derivative(angular(BI_TE, theta1), theta1), 0), *walls],
)
with_Q = Mode(BI_TM, z=hn1)
paper.claim("7a.3", S.curl(N(with_Q)), k * M(with_Q), "The bicone's waves, with Q functions, keep ∇×N = kM.")
paper.claim("7b.3", S.curl(M(with_Q)), k * N(with_Q), "They keep ∇×M = kN too.")
