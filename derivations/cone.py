"""Pan's dyadic Green's functions for perfectly conducting cones, equation by equation.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's.

The time factor is exp(−iωt), and k is any complex number. The metal of a cone fills θ < θ0; the field of
a bicone lies in θ1 < θ < θ2. μ is a Dirichlet degree and λ a Neumann degree, and s² = ν(ν+1) for either.
"""

from typing import Any, NamedTuple

import sympy as sp
from sympy import Derivative, DiracDelta, Eq, Heaviside, I, cos, pi, sin

import symgf as sg
from symgf import cross, dot, outer
from symgf.derivations import _cone_kernels
from symgf.formulas import cone as formulas

paper = sg.Derivation(
    "Dyadic Green's functions for perfectly conducting circular cones",
    source="Pan Shenggen, Shanghai University of Science and Technology, 1987 (as transcribed by OCR)",
)

S = sg.Spherical()
r, theta, phi = S.coords
rp, thetap, phip = S.primed.coords
er, et, ep = S.basis
k, x = sp.symbols("k x")
K, mu, lam, theta0, theta1, theta2 = sp.symbols("K mu lambda theta0 theta1 theta2", positive=True)
m = sp.Symbol("m", integer=True, nonnegative=True)
# cos(mφ − α) is the even function at α = 0 and the odd one at α = π/2.
alpha = sp.Symbol("alpha", real=True)
PARITIES = (0, pi / 2)
PARITY_NAMES = {phase: sg.named(name, phase) for phase, name in zip(PARITIES, "eo", strict=True)}

cone = TM, TE = formulas.ConeModes(m, mu, theta0), formulas.ConeModes(m, lam, theta0, "neumann")
bicone = formulas.BiconeModes(m, mu, theta1, theta2), formulas.BiconeModes(m, lam, theta1, theta2, "neumann")
in_cone = [theta0 < theta, theta0 < thetap]
in_bicone = [theta1 < theta, theta < theta2, theta1 < thetap, thetap < theta2, theta2 < pi]
outside, inside, delta_r = Heaviside(r - rp), Heaviside(rp - r), DiracDelta(r - rp)
I_delta = S.identity * S.delta


def root(modes: Any) -> Any:
    return sg.named("s", sp.sqrt(modes.degree * (modes.degree + 1)), indices=modes.degree)


def angular(modes: Any, polar: Any = theta, T: Any = None) -> Any:
    return sg.named("T", modes.angular(polar) if T is None else T, indices=modes.indices, arguments=polar)


def norm(modes: Any) -> Any:
    t = modes.norm.variables[0]
    T = angular(modes, t)
    return sg.named("I", sp.Integral(T**2 * sin(t), (t, *modes.region)), indices=modes.indices)


s = root(TM)


class Mode(NamedTuple):
    Y: Any
    B: Any
    C: Any
    D: Any
    L: Any
    M: Any
    N: Any


def mode(
    modes: Any, at: Any = S, z: Any = sp.jn, wavenumber: Any = k, phase: Any = alpha, T: Any = None
) -> Mode:
    """The functions of (3) to (5), with the repairs that the steps below prove."""
    radius, polar, azimuth = at.coords
    nu, radial, x = modes.degree, at.basis[0], wavenumber * radius
    s, z_nu, prime = root(modes), z(nu, x), "'" * (at != S)
    slope = Derivative(z_nu, radius)
    indices = PARITY_NAMES.get(phase, phase), m, nu

    def harmonic(letter: str, field: Any) -> Any:
        return sg.named(letter + prime, field, indices=indices)

    def wave(letter: str, field: Any) -> Any:
        return sg.named(letter + "^(1)" * (z is sp.hn1) + prime, field, indices=indices, arguments=wavenumber)

    Y = harmonic("Y", angular(modes, polar, T) * cos(m * azimuth - phase))
    B, D = harmonic("B", radius * at.grad(Y) / s), harmonic("D", radial * Y)
    C = harmonic("C", -cross(radial, B))
    L = wave("L", s * z_nu / radius * B + slope * D)
    M = wave("M", s * z_nu * C)
    N = wave("N", s * (z_nu / x + slope / wavenumber) * B + s**2 * z_nu / x * D)
    return Mode(Y, B, C, D, L, M, N)


def stepped(modes: Any, pair: str, phase: Any = alpha, inner: Any = sp.hn1) -> Any:
    """Such as M⁽¹⁾M′ for r > r′ and M M′⁽¹⁾ for r < r′. With inner = jn it lacks that last Hankel mark."""
    return sum(
        step
        * outer(
            getattr(mode(modes, S, here, k, phase), pair[0]),
            getattr(mode(modes, S.primed, there, k, phase), pair[1]),
        )
        for step, here, there in ((outside, sp.hn1, sp.jn), (inside, sp.jn, inner))
    )


def spectral(modes: Any, pair: str, phase: Any = alpha) -> Any:
    """Such as M(K) M′(K)."""
    here, there = (mode(modes, at, sp.jn, K, phase) for at in (S, S.primed))
    return outer(getattr(here, pair[0]), getattr(there, pair[1]))


def weight(modes: Any) -> Any:
    """C of (10)."""
    C = (2 - sp.KroneckerDelta(m, 0)) / (pi**2 * modes.degree * (modes.degree + 1) * norm(modes))
    return sg.named("C", C, indices=modes.indices)


def series(modes: Any, term: Any) -> Any:
    """The sum of C · term(phase) over m, the degrees, and even and odd."""
    return sg.mode_sum(weight(modes) * sum(term(phase) for phase in PARITIES), modes)


def over_K(tm: Any, te: Any, factor: Any) -> Any:
    """The right side of (9), with `factor` in place of K²."""

    def integral(field: Any) -> Any:
        return sp.Integral(factor * field, (K, 0, sp.oo))

    return series(
        tm, lambda p: integral(s**2 / K**2 * spectral(tm, "LL", p) + spectral(tm, "NN", p))
    ) + series(te, lambda p: integral(spectral(te, "MM", p)))


def singular_term(tm: Any) -> Any:
    """The last line of (21a)."""
    return -series(
        tm,
        lambda p: (
            pi / 2 * s**2 / (k * r) ** 2 * outer(mode(tm, phase=p).D, mode(tm, S.primed, phase=p).D) * delta_r
        ),
    )


def both(tm: Any, te: Any, tm_pair: str, te_pair: str) -> Any:
    return series(tm, lambda p: stepped(tm, tm_pair, p)) + series(te, lambda p: stepped(te, te_pair, p))


def electric(tm: Any, te: Any) -> Any:
    """(21a)."""
    return sg.named("G_e", I * pi * k / 2 * both(tm, te, "NN", "MM") + singular_term(tm))


def magnetic(tm: Any, te: Any) -> Any:
    """(21b)."""
    return sg.named("G_m", I * pi * k**2 / 2 * both(tm, te, "MN", "NM"))


def helmholtz(field: Any) -> Any:
    return S.laplacian(field) + k**2 * field


def curl_curl(field: Any) -> Any:
    return S.curl(S.curl(field)) - k**2 * field


G_A = sg.named(
    "G_A",
    I * pi * k / 2 * (series(TM, lambda p: s**2 / k**2 * stepped(TM, "LL", p)) + both(*cone, "NN", "MM")),
)
G_e, G_m = electric(*cone), magnetic(*cone)
on_wall = [Eq(theta, theta0), theta0 < pi]

# The potential dyadic

paper.claim(
    "1",
    helmholtz(G_A),
    -I_delta,
    "G_A, as (12) gives it, solves the vector Helmholtz equation.",
    given=in_cone,
)
paper.claim("1.2", cross(et, G_A), 0, "Its tangential part vanishes on the wall.", given=on_wall)
paper.claim(
    "1.3", S.div(G_A), 0, "So does its divergence, a wall condition that the text leaves out.", given=on_wall
)

A = sg.named("A", S.vector(*(sp.Function(f"A_{name}")(r, theta, phi) for name in ("r", "theta", "phi"))))
E, H = sg.named("E", A + S.grad(S.div(A)) / k**2), sg.named("H", S.curl(A))
paper.define("2a", "E", E, "G_e from G_A, for each column A of G_A.")
paper.claim("2a.2", curl_curl(E), -helmholtz(A), "So (1) gives ∇×∇×G_e − k²G_e = Iδ.")
paper.define("2b", "H", H, "G_m from G_A.")
paper.claim("2b.2", S.curl(E), H, "So G_m = ∇×G_e.")

# The vector wave functions

wave, j = mode(TM, wavenumber=K), sp.jn(mu, K * r)
psi = sg.named("varphi", j * wave.Y, indices=(alpha, m, mu), arguments=K)
N_with_s, N_mended = (
    s * (j / (K * r) + Derivative(j, r) / K) * wave.B + factor * j / (K * r) * wave.D for factor in (s, s**2)
)
paper.claim("3a", S.grad(psi), s * j / r * wave.B + Derivative(j, r) * wave.D, "L = ∇φ in terms of B and D.")
paper.erratum(
    "3b",
    printed=(S.curl(psi * er), s * j * wave.C),
    corrected=(S.curl(psi * S.position), s * j * wave.C),
    note="As transcribed, M is built on the unit vector r̂; it needs the position vector.",
)
curl_curl_psi = S.curl(S.curl(psi * S.position))
for label, printed, slip in (
    (
        "3c",
        (S.curl(S.curl(psi * er)) / K, N_mended),
        "N is built on the unit vector r̂; it needs the position vector",
    ),
    ("3c.2", (curl_curl_psi / k, N_mended), "N is divided by k; it must be the spectral wavenumber K"),
    ("3c.3", (curl_curl_psi / K, N_with_s), "the D term of N has the factor s; it must be s²"),
):
    paper.erratum(label, printed, corrected=(curl_curl_psi / K, N_mended), note=f"As transcribed, {slip}.")


def flux_balance(x: Any) -> tuple[Any, Any]:
    """For m = 0, Legendre's equation integrated up to θ = π. It holds if that axis carries no source."""
    t = sp.Symbol("t", positive=True)
    T = sg.ferrers_p(mu, 0, x.subs(theta, t))
    return sin(theta) * Derivative(T.subs(t, theta), theta), s**2 * sp.Integral(T * sin(t), (t, theta, pi))


paper.erratum(
    "4",
    printed=flux_balance(cos(theta)),
    corrected=flux_balance(-cos(theta)),
    note="As transcribed, φ has P(cos θ), which is singular at θ = π, in the field. It needs P(−cos θ).",
)
paper.define("4.2", psi, psi, "The generating function, with T = P(−cos θ) and the argument K.")
paper.claim("4.3", S.laplacian(psi), -(K**2) * psi, "It solves the scalar Helmholtz equation.")

paper.define(
    "5a", wave.B, r * S.grad(wave.Y) / s, "The stacked roots are read as s = √(ν(ν+1)), for ν = μ or λ."
)
paper.claim("5a.2", S.div(wave.B), -s * wave.Y / r, "B is the normalised surface gradient of Y.")
paper.define("5b", wave.C, -cross(er, wave.B), "B, turned through a right angle.")
paper.claim("5b.2", S.curl(wave.Y * S.position), s * wave.C, "C is the angular part of M.")
paper.define("5c", wave.D, er * wave.Y, "The radial harmonic.")
paper.claim("5c.2", S.curl(wave.D), s * wave.C / r, "The curl of D is along C.")

# The degrees


def wall_equation(modes: Any, wall: Any, T: Any = None) -> Any:
    """(6) and (7). As transcribed, they have P(cos θ) for T."""
    T = sg.ferrers_p(modes.degree, m, cos(wall)) if T is None else T
    return Eq(T if modes.boundary == "dirichlet" else Derivative(T, wall), 0)


for letter, modes, name in (("a", TM, "N"), ("b", TE, "M")):
    tangential = cross(et, getattr(mode(modes), name))
    paper.erratum(
        f"6{letter}",
        printed=(tangential, 0, [wall_equation(modes, theta0)]),
        corrected=(tangential, 0, [wall_equation(modes, theta0, modes.angular(theta0))]),
        note=f"The wall condition on {name} needs P(−cos θ₀); as transcribed it has P(cos θ₀).",
        given=on_wall,
    )

for letter, modes, name in (("a", bicone[0], "N"), ("b", bicone[1], "M")):
    P_alone = mode(modes, T=sg.ferrers_p(modes.degree, m, cos(theta)))
    first_wall = wall_equation(modes, theta1, angular(modes, theta1))
    tangential, walls = cross(et, getattr(mode(modes), name)), [theta1 < theta2, theta2 < pi]
    paper.erratum(
        f"7{letter}",
        printed=(cross(et, getattr(P_alone, name)), 0, [wall_equation(modes, theta1)]),
        corrected=(tangential, 0),
        note=f"As transcribed, P alone must meet both walls of a bicone. At θ₂, {name} needs Q as well.",
        given=[Eq(theta, theta2), *walls],
    )
    paper.claim(
        f"7{letter}.2",
        tangential,
        0,
        f"That combination of P and Q meets θ₂ at any degree. At the bicone's own, {name} meets θ₁ too.",
        given=[Eq(theta, theta1), first_wall, *walls],
    )
with_Q = mode(bicone[0], z=sp.hn1)
paper.claim("7a.3", S.curl(with_Q.N), k * with_Q.M, "The bicone's waves, with Q functions, keep ∇×N = kM.")
paper.claim("7b.3", S.curl(with_Q.M), k * with_Q.N, "They keep ∇×M = kN too.")

# The eigenfunction expansion

a, b, c = sp.symbols("a b c")
U = sg.named("U", a * wave.L + b * wave.M + c * wave.N)
paper.reading(
    "8", -helmholtz(U / (K**2 - k**2)), U, "The resolvent, with the operator −∇² and λ_ν read as K²."
)

tem_pattern = outer(et, S.primed.basis[1]) * sg.named("F_TEM", bicone[0].tem_pattern(S, S.primed))
paper.claim(
    "9", I_delta, over_K(*cone, K**2), "The waves of a cone are complete, with λ = 0 left out.", given=in_cone
)
paper.erratum(
    "9.2",
    printed=(I_delta, over_K(*bicone, K**2)),
    corrected=(I_delta, over_K(*bicone, K**2) + tem_pattern * delta_r / r**2),
    note="For a bicone, the expansion as transcribed lacks the TEM wave.",
    given=in_bicone,
)

T = angular(TM)
paper.define(
    "10a",
    weight(TM),
    weight(TM),
    "The weight of a TM mode. Its norm I is read with P(−cos θ), or it diverges.",
)
paper.claim(
    "10a.2",
    sp.Integral(cos(m * phi) ** 2, (phi, 0, 2 * pi)),
    2 * pi / (2 - sp.KroneckerDelta(m, 0)),
    "The factor 2 − δ₀ comes from the azimuth.",
)
paper.claim(
    "10a.3",
    Derivative(sin(theta) * T * Derivative(T, theta), theta),
    sin(theta) * (Derivative(T, theta) ** 2 + (m * T / sin(theta)) ** 2 - s**2 * T**2),
    "The factor s² does too: under either wall condition, ∇Y has s² times the norm of Y.",
)
paper.define("10b", weight(TE), weight(TE), "The weight of a TE mode, read likewise.")
T = angular(TE)
by_degree = T * Derivative(T, theta, lam) - Derivative(T, theta) * Derivative(T, lam)
paper.claim(
    "10b.2",
    Derivative(sin(theta) * by_degree, theta),
    -(2 * lam + 1) * T**2 * sin(theta),
    "The integrand of I is a derivative, so either norm has a closed form at the wall.",
)

lossy, resolvent = [sp.im(k) > 0], K**2 / (K**2 - k**2)
G_spectral = sg.named("G_A^spectral", over_K(*cone, resolvent))
paper.claim(
    "11",
    helmholtz(G_spectral),
    -I_delta,
    "The integral over K solves (1). A bicone would add its TEM wave, as in (9).",
    given=in_cone + lossy,
)

MM_integral = sp.Integral(resolvent * spectral(TE, "MM"), (K, 0, sp.oo))
paper.erratum(
    "12",
    printed=(MM_integral, I * pi * k / 2 * stepped(TE, "MM", inner=sp.jn)),
    corrected=(MM_integral, I * pi * k / 2 * stepped(TE, "MM")),
    note="As transcribed, the primed functions for r < r′ lack their Hankel mark.",
    given=lossy,
)
paper.claim(
    "12.2",
    G_spectral,
    G_A,
    "With those marks (12) is (11) integrated: the static parts of the L and N integrals cancel.",
    given=lossy,
)

# Differentiating across r = r′

j, h = sp.jn(lam, k * r), sp.hn1(lam, k * r)
jp_slope, hp_slope = (Derivative(z.subs(r, rp), rp) for z in (j, h))
jump = h * jp_slope - j * hp_slope
paper.claim(
    "13",
    Derivative(h * jp_slope * outside + j * hp_slope * inside, r),
    Derivative(h, r) * jp_slope * outside + Derivative(j, r) * hp_slope * inside + jump * delta_r,
    "The derivative of a stepped product has a δ.",
)
paper.reading(
    "14",
    jump * delta_r,
    (h * Derivative(j, r) - j * Derivative(h, r)) * delta_r,
    "The stray primes on j are dropped, and A is taken at r = r′.",
)
nu = sp.Symbol("nu", real=True)
z = sg.named("z", a * sp.jn(nu, x) + b * sp.yn(nu, x), indices=nu, arguments=x)
paper.claim(
    "15a",
    nu * z.subs(nu, nu - 1) - (nu + 1) * z.subs(nu, nu + 1),
    (2 * nu + 1) * Derivative(z, x),
    "The recurrence holds for every spherical Bessel function, of any order.",
)
J, Y = sp.besselj, sp.bessely
paper.erratum(
    "15b",
    printed=(Y(nu - 1, x) * J(nu, x) - Y(nu, x) * J(nu + 1, x), 2 / (pi * x)),
    corrected=(Y(nu - 1, x) * J(nu, x) - Y(nu, x) * J(nu - 1, x), 2 / (pi * x)),
    note="As transcribed, the last factor is Jₙ₊₁; it must be Jₙ₋₁.",
)
paper.claim(
    "16",
    h * Derivative(j, r) - j * Derivative(h, r),
    -I / (k * r**2),
    "The jump across r = r′ is a Wronskian.",
)

f = sp.Function("f")(r)
paper.claim("17", S.curl(f * A), f * S.curl(A) + cross(er, A * f.diff(r)), "The curl of a product.")

tm, te, source = mode(TM), mode(TE), mode(TM, S.primed)
paper.claim("18a", S.grad(S.div(tm.L)), -(k**2) * tm.L, "L is an eigenfunction of ∇∇·.")
paper.claim("18b", S.curl(te.M), k * te.N, "The curl of M, with (3) repaired.")
paper.claim("18c", S.curl(tm.N), k * tm.M, "The curl of N, with (3) repaired.")

LL, transverse = stepped(TM, "LL"), stepped(TE, "MM") + stepped(TM, "NN")
turned = outer(cross(er, tm.B), source.D) * delta_r
curl_jump = s**3 * turned / (k * r) * I / (k**2 * r**2)
paper.claim("19a", S.curl(LL), s * turned / r * -I / (k * r**2), "The curl of the stepped LL′ is a δ alone.")
paper.reading(
    "19b",
    S.curl(transverse),
    k * (stepped(TE, "NM") + stepped(TM, "MN")) + curl_jump,
    "The brackets are read so that k multiplies both branches, and each step its whole branch.",
)


def eq_20a(unit: Any) -> tuple[Any, Any]:
    surface = S.grad(s * dot(er, tm.D) * source.B / rp * unit * delta_r)
    return S.grad(S.div(LL)), -(k**2) * LL + surface - k**2 * -unit * outer(tm.D, source.D) * delta_r


def eq_20b(factor: Any, radial: Any) -> tuple[Any, Any]:
    surface = factor * dot(radial, tm.D) * source.B / (k * rp) * -I / (k**2 * r**2) * delta_r
    return S.grad(S.div(transverse)), S.grad(surface)


paper.erratum(
    "20a",
    printed=eq_20a(I / (k**2 * r**2)),
    corrected=eq_20a(I / (k * r**2)),
    note="As transcribed, both δ terms have i/(k²r²); it must be i/(kr²).",
)
paper.erratum(
    "20b",
    printed=eq_20b(s, er),
    corrected=eq_20b(s**3, er),
    note="As transcribed, μ(μ+1) has the exponent 1/2; it must be 3/2.",
)
paper.erratum(
    "20b.2",
    printed=eq_20b(s**3, S.position),
    corrected=eq_20b(s**3, er),
    note="As transcribed, D is dotted with the position vector; it must be the unit vector r̂.",
)

# The electric and magnetic dyadics

paper.claim("21a", G_A + S.grad(S.div(G_A)) / k**2, G_e, "G_e follows from (2a) and (12).")
cone_e = sg.named("G_e^cone", formulas.electric(*cone, k))
paper.claim("21a.2", G_e, cone_e, "It is the formula that symgf keeps.", given=in_cone)
paper.claim(
    "21a.3",
    cross(et, cone_e),
    0,
    "G_e meets the wall condition.",
    given=[*on_wall, theta0 < thetap],
)
paper.claim(
    "21a.4",
    cone_e,
    formulas.electric(*cone, k, system=S.primed, source=S).T,
    "Reciprocity: exchanging the two points transposes G_e.",
)
bicone_e = sg.named("G_e^bicone", formulas.electric(*bicone, k, "open"))
bicone_m = sg.named("G_m^bicone", formulas.magnetic(*bicone, k, "open"))
paper.erratum(
    "21a.5",
    printed=(S.curl(magnetic(*bicone)), k**2 * electric(*bicone) + I_delta),
    corrected=(S.curl(bicone_m), k**2 * bicone_e + I_delta),
    note="For a bicone, G_e as transcribed lacks the TEM wave, here that of an open apex.",
    given=in_bicone,
)
paper.claim(
    "21a.6",
    curl_curl(sg.named("G_TEM", formulas.tem_electric(bicone[0], k, "short"))),
    tem_pattern * delta_r / r**2,
    "The TEM wave of a shorted apex supplies the missing part of Iδ as well, so the apex must be stated.",
    given=in_bicone,
)
for label, wall in (("21a.7", theta1), ("21a.8", theta2)):
    paper.claim(
        label,
        cross(et, bicone_e),
        0,
        f"The bicone's G_e meets the wall condition at {sp.pretty(wall, use_unicode=True)}.",
        given=[Eq(theta, wall), theta1 < thetap, thetap < theta2, theta2 < pi],
    )
paper.claim(
    "21a.9",
    bicone_e,
    formulas.electric(*bicone, k, "open", system=S.primed, source=S).T,
    "Reciprocity holds for the bicone, with its Q functions and its TEM wave.",
    given=in_bicone,
)
paper.claim("21b", S.curl(G_A), G_m, "G_m follows from (2b) and (12).")
paper.claim("21b.2", G_m, formulas.magnetic(*cone, k), "It is the formula that symgf keeps.")
paper.erratum(
    "21b.3",
    printed=(S.curl(bicone_e), magnetic(*bicone)),
    corrected=(S.curl(bicone_e), bicone_m),
    note="For a bicone, G_m as transcribed lacks the TEM wave.",
    given=in_bicone,
)

delta_angles = DiracDelta(theta - thetap) * DiracDelta(phi - phip) / sin(theta)
YY = sum(mode(TM, phase=p).Y * mode(TM, S.primed, phase=p).Y for p in PARITIES)
paper.claim(
    "22",
    sg.mode_sum((2 - sp.KroneckerDelta(m, 0)) / (2 * pi * norm(TM)) * YY, TM),
    delta_angles,
    "The Y are complete inside the region. This is the axiom itself, in the paper's normalisation.",
    given=in_cone,
)
paper.claim(
    "23",
    singular_term(TM),
    -outer(er, er) * delta_angles * delta_r / (k**2 * r**2),
    "The source term, which goes with excluding a thin shell about r = r′ and not a small ball.",
    given=in_cone,
)

# Maxwell's equations

paper.claim("24a", S.curl(G_e), G_m, "Faraday's law.")
source_curl = s**2 / (k * r) ** 2 * S.curl(outer(tm.D, source.D) * delta_r)
paper.erratum(
    "24a.2",
    printed=(curl_jump, source_curl),
    corrected=(I * pi * k / 2 * curl_jump, pi / 2 * source_curl),
    note="The two δ terms cancel only with the weights (iπk/2)C and (π/2)C, which the transcription lacks.",
)
paper.erratum(
    "24a.3",
    printed=(S.curl(stepped(TM, "NN")), k * stepped(TM, "MN", inner=sp.jn) + curl_jump),
    corrected=(S.curl(stepped(TM, "NN")), k * stepped(TM, "MN") + curl_jump),
    note="As transcribed, N′ for r < r′ lacks its Hankel mark.",
)
paper.claim("24b", S.curl(G_m), k**2 * G_e + I_delta, "Ampère's law, with G_c read as G_e.", given=in_cone)
longitudinal = S.grad(S.div(I * pi * k / 2 * weight(TM) * (s**2 / k**2 * LL + stepped(TM, "NN"))))
middle = -I * pi * k / 2 * s**2
paper.erratum(
    "24b.2",
    printed=(longitudinal, middle * LL),
    corrected=(longitudinal, middle * weight(TM) * LL),
    note="As transcribed, the LL′ term of ∇∇·G_A lacks its weight C.",
    given=[sp.Ne(r, rp), theta0 < pi],
)
paper.erratum(
    "24b.3",
    printed=(longitudinal, middle * weight(TM) * stepped(TM, "LL", inner=sp.jn)),
    corrected=(longitudinal, middle * weight(TM) * LL),
    note="As transcribed, the primed functions for r < r′ lack their Hankel mark.",
    given=[sp.Ne(r, rp), theta0 < pi],
)
paper.claim("25", S.div(G_e), -S.div(I_delta) / k**2, "Charge is conserved.", given=in_cone)
first_line = -I * pi * k / 2 * s**2 * dot(er, tm.D) * source.B * I / (k**2 * r**2) * delta_r
one_term = S.div(I * pi * k / 2 * weight(TM) * stepped(TM, "NN"))
paper.erratum(
    "25.2",
    printed=(one_term, first_line),
    corrected=(one_term, weight(TM) * s / (k * r) * first_line),
    note="As transcribed, each term of the first line lacks the factor C s/(kr).",
    given=[theta0 < pi],
)

# The forms that run

_cone_kernels.add_to(paper)
