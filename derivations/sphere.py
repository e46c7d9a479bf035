"""Chen, Zhu and Xiong's slot on a coated conducting sphere, and then the forms in which symgf runs it.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's.

The numbered steps keep the paper's exp(+jωt). A conductor of radius a has a coat of index s out to b. Ĵ and Ĥ
are x j_n(x) and x h_n⁽²⁾(x). M and N stand for α̂·M′ and α̂·N′ at the source, and M2 and N2 for those built on
h_n⁽²⁾. A step about a series is stated for its general term. The steps named "solver" use exp(−iωt), and each
says so in a document.
"""

from typing import Any

import sympy as sp
from sympy import (
    Derivative,
    Eq,
    I,
    Integral,
    KroneckerDelta,
    Matrix,
    Sum,
    cos,
    exp,
    factorial,
    oo,
    pi,
    sin,
)

import symgf as sg
from symgf import cross, dot, named
from symgf.derivations import _sphere_kernels
from symgf.formulas import sphere

paper = sg.Derivation(
    "Radiation of a slot on a conducting sphere coated with a dielectric layer",
    source="H.-T. Chen, G.-Q. Zhu and Y. Xiong, Chinese J. Radio Science, 2005 (as transcribed by OCR)",
    convention="engineering",
)

C, S = sg.Cartesian(), sg.Spherical()
(r, theta, phi), (rp, thetap, phip) = S.coords, S.primed.coords
er, et, ep = S.basis
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k, s, x, y, Im, V = sp.symbols("k s x y I_m V")
Il = Im * sp.Symbol("l")
k0, a, b, omega, eps0, mu = sp.symbols("k_0 a b omega epsilon_0 mu", positive=True)
k1, eps1 = named("k_1", s * k0), named("epsilon_1", s**2 * eps0)
orders, apart = [m <= n], [C.distance > 0]


def riccati(function: Any, argument: Any, label: str) -> tuple[Any, Any]:
    """A Riccati function and its derivative, which print as `label`."""
    z = sp.Dummy("z")
    letter = "J" if function is sg.riccati_j else "H"
    value, slope = (form.subs(z, argument) for form in (function(n, z), function(n, z).diff(z)))
    return named(f"{letter}_{label}", value), named(f"{letter}_{label}'", slope)


def J(argument: Any) -> Any:
    return sg.riccati_j(n, argument)


def H(argument: Any) -> Any:
    return sg.riccati_h2(n, argument)


# A magnetic dipole in a uniform medium

g = named("g", exp(-I * k * C.distance) / (4 * pi * C.distance))
alpha = named("alpha", C.vector(*sp.symbols("alpha_x alpha_y alpha_z")))
F = named("F", alpha * Il * g)
paper.claim("1", C.laplacian(g) + k**2 * g, -C.delta, "g is the scalar Green's function.")
paper.reading(
    "2",
    C.laplacian(F) + k**2 * F,
    -alpha * Il * C.delta,
    "F is the dipole's potential, with “l lg” read as l g.",
)

near, far, gamma = sp.symbols("x x' gamma", positive=True)
degree = sp.Symbol("n", integer=True, nonnegative=True)
gap = named("X", sp.sqrt(near**2 + far**2 - 2 * near * far * cos(gamma)))
addend = -I * (2 * degree + 1) * sp.jn(degree, near) * sp.hn2(degree, far) * sp.legendre(degree, cos(gamma))
paper.erratum(
    "3",
    printed=(exp(-I * gap) / gap, Sum(addend / factorial(degree), (degree, 0, oo))),
    corrected=(exp(-I * gap) / gap, Sum(addend, (degree, 0, oo))),
    note="As transcribed, the addition theorem has a factor 1/n!, which must go. Here x = kr and x′ = kr′.",
    given=[2 * near < far],
)
P, Pp = named("P", sp.assoc_legendre(n, m, cos(theta))), named("P'", sp.assoc_legendre(n, m, cos(thetap)))
neumann = (2 - KroneckerDelta(m, 0)) * factorial(n - m) / factorial(n + m)
cos_gamma = cos(theta) * cos(thetap) + sin(theta) * sin(thetap) * cos(phi - phip)
paper.claim(
    "3.2",
    Sum(neumann * P.doit() * Pp.doit() * cos(m * (phi - phip)), (m, 0, n)),
    sp.legendre(n, cos_gamma),
    "The sum over m in (3) is the Legendre polynomial of the angle γ between the two points.",
)

E_dipole, H_dipole = named("E", -C.curl(F)), named("H", C.curl(C.curl(F)) / (I * omega * mu))
paper.claim(
    "4", C.curl(H_dipole), I * k**2 / (omega * mu) * E_dipole, "E and H obey Ampère's law.", given=apart
)
toward = (C.position - C.primed.position) / C.distance
written_out = (I * k + 1 / C.distance) * Il * g * cross(toward, alpha)
paper.claim(
    "5", dot(C.position, written_out), -dot(C.position, C.curl(F)), "rEᵣ, from the dipole's known field."
)
moved = C.primed.curl(C.primed.position * Il * g)
paper.claim("6", dot(C.position, E_dipole), -dot(alpha, moved), "The curl in rEᵣ moves to the source point.")
paper.claim(
    "6.2",
    dot(C.position, H_dipole),
    dot(alpha, C.primed.curl(moved)) / (I * omega * mu),
    "So do the two in rHᵣ.",
    given=apart,
)

# Its waves about the origin

alpha = named("alpha", S.primed.vector(*sp.symbols("alpha_r alpha_theta alpha_phi")))


def source_waves(z: Any, wavenumber: Any = k) -> tuple[Any, Any, Any]:
    """Ψ′, M′ and N′ of (7) and (8)."""
    mark = "^(2)" * (z is sp.hn2) + "'"
    psi = named(f"Psi{mark}", z(n, wavenumber * rp) * Pp * cos(m * (phip - phi)))
    M = S.primed.curl(S.primed.position * psi)
    return psi, named(f"M{mark}", M), named(f"N{mark}", S.primed.curl(M) / wavenumber)


def A_r(radial: Any, eps: Any, weight: Any) -> Any:
    return -omega * eps * Il / (4 * pi) * weight * P * radial


def F_r(radial: Any, wavenumber: Any, weight: Any) -> Any:
    return -I * wavenumber * Il / (4 * pi) * weight * P * radial


def radial_field(potential: Any, constant: Any) -> Any:
    """E_r from A_r and ε, or H_r from F_r and μ."""
    return (Derivative(potential, r, 2) + k**2 * potential) / (I * omega * constant)


weight, eps = (2 * n + 1) * neumann, sp.Symbol("epsilon")
C_nm = named("C_nm", weight / (n * (n + 1)))
for suffix, side, here, there, hat in (("", "<", sp.jn, sp.hn2, J), (".2", ">", sp.hn2, sp.jn, H)):
    psi, M_vector, N_vector = source_waves(there)
    branch = f"for r {side} r′"
    paper.reading(
        f"7{suffix}",
        S.primed.laplacian(psi),
        -(k**2) * psi,
        f"The apparent fraction is a choice of function; this is Ψ′ {branch}.",
    )
    paper.claim(
        f"8{suffix}", S.primed.curl(N_vector), k * M_vector, f"M′ and N′ are each other's curls, {branch}."
    )
    moved = S.primed.curl(S.primed.position * -I * k * Il / (4 * pi) * weight * here(n, k * r) * P * psi)
    E_term = I * k * Il / (4 * pi * r) * weight * here(n, k * r) * dot(M_vector, alpha) * P
    H_term = -(k**2) * Il / (4 * pi * omega * mu * r) * weight * here(n, k * r) * dot(N_vector, alpha) * P
    paper.reading(
        f"9{suffix}",
        Matrix([-dot(alpha, moved), dot(alpha, S.primed.curl(moved)) / (I * omega * mu)]) / r,
        Matrix([E_term, H_term]),
        f"(3) in (6) gives Eᵣ and Hᵣ {branch}, with 4παμr read as 4πωμr and the mark (2) restored.",
        given=orders,
    )
    TM, TE = hat(k * r) * dot(M_vector, alpha), hat(k * r) * dot(N_vector, alpha)
    paper.reading(
        f"10{suffix}",
        Matrix([radial_field(A_r(TM, eps, C_nm), eps), radial_field(F_r(TE, k, C_nm), mu)]),
        Matrix([E_term, H_term]),
        f"Aᵣ and Fᵣ give those fields {branch}. Their sums must start at n = 1.",
        given=orders,
    )
with_delta_n = (2 - KroneckerDelta(n, 0)) * factorial(n - m) / factorial(n + m)
misprinted = named("C_nm^printed", (2 * n + 1) * with_delta_n / (n * (n + 1)))
paper.erratum(
    "11",
    printed=(radial_field(A_r(TM, eps, misprinted), eps), E_term),
    corrected=(radial_field(A_r(TM, eps, C_nm), eps), E_term),
    note="As transcribed, Cₙₘ has δ₀ₙ, which is zero, so m = 0 counts twice. It needs δ₀ₘ.",
    given=orders,
)

# The coat. First the coefficients that the paper only cites.

M, M2, N, N2, a_n, b_n = map(sp.Symbol, ("M", "M^(2)", "N", "N^(2)", "a_n", "b_n"))
R1, R12, T12 = sp.symbols("R_1 R_12 T_12")
(J_a, dJ_a), (H_a, dH_a) = (riccati(f, k1 * a, "a") for f in (sg.riccati_j, sg.riccati_h2))
CONTRASTS = {"TM": s, "TE": 1 / s}
core = {w: named(f"R_1^{w}", sphere.conductor_reflection(n, k1 * a, w, "engineering")) for w in CONTRASTS}
rim = {w: sphere.interface(n, k1 * b, k0 * b, c, "engineering") for w, c in CONTRASTS.items()}
back, through = ({w: named(f"{name}_12^{w}", rim[w][i]) for w in CONTRASTS} for i, name in enumerate("RT"))
Y = named("Y", P * cos(m * (phi - phip)))


def fields(wave: str, radial: Any, relative: Any) -> tuple[Any, Any]:
    """E and H of the potential A_r or F_r = radial · Y, where ε/ε₀ is `relative`."""
    once = S.curl(er * radial * Y)
    if wave == "TM":
        return S.curl(once) / (I * omega * eps0 * relative), once
    return -once, S.curl(once) / (I * omega * mu)


def labelled(face: sphere.Interface) -> sphere.Interface:
    return sphere.Interface(*map(named, ("R_12", "T_12", "R_21", "T_21"), face))


def matched(label: str, wave: str, inside: Any, outside: Any, note: str) -> None:
    pairs = zip((".E", ".H"), "EH", fields(wave, inside, s**2), fields(wave, outside, 1), strict=True)
    for suffix, name, first, second in pairs:
        text = f"{note} Tangential {name} is continuous at r = b."
        paper.claim(label + suffix, cross(er, first), cross(er, second), text, given=[Eq(r, b)])


for wave, contrast in CONTRASTS.items():
    on_core = cross(er, fields(wave, J(k1 * r) + core[wave] * H(k1 * r), s**2)[0])
    paper.claim(
        f"conductor.{wave}",
        on_core,
        0,
        f"With R₁, a {wave} wave has no tangential E on the conductor. The coat's index is s.",
        given=[Eq(r, a)],
    )
    matched(
        f"interface.{wave}",
        wave,
        H(k1 * r) + back[wave] * J(k1 * r),
        through[wave] * H(k0 * r),
        f"R₁₂ and T₁₂ of a {wave} wave.",
    )
    bare = sphere.interface(n, k0 * b, k0 * b, contrast.subs(s, 1), "engineering")
    paper.claim(
        f"uncoated.{wave}",
        Matrix(labelled(bare)),
        Matrix([0, 1, 0, 1]),
        "With no coat, nothing is reflected and all is transmitted.",
    )

paper.claim(
    "conductor.forms", Matrix([*core.values()]), Matrix([-dJ_a / dH_a, -J_a / H_a]), "R₁, written out."
)

sigma, beyond, within = sp.symbols("sigma R_out R_in")
(J_x, dJ_x), (H_x, dH_x), (J_y, dJ_y), (H_y, dH_y) = (
    riccati(f, z, str(z)) for z in (x, y) for f in (sg.riccati_j, sg.riccati_h2)
)
face = labelled(sphere.interface(n, x, y, sigma, "engineering"))
standing, outgoing = Matrix([J_x, dJ_x]), Matrix([H_x, dH_x])
standing_beyond, outgoing_beyond = Matrix([J_y, sigma * dJ_y]), Matrix([H_y, sigma * dH_y])


def cramer(system: Any, sources: Any) -> Any:
    """The solution of two equations. SymPy's own would rewrite what the names stand for."""
    (p, q), (u, v) = system.tolist()
    return Matrix([[v, -q], [-u, p]]) * sources / (p * v - q * u)


paper.claim(
    "interface.solved",
    cramer(standing.row_join(-outgoing_beyond), Matrix.hstack(-outgoing, standing_beyond)),
    Matrix([[face.R12, face.T21], [face.T12, face.R21]]),
    "Cramer's rule on the continuity of u and u′/ε, or u′/μ, gives the four coefficients of any interface.",
)
paper.claim(
    "interface.forms",
    Matrix(face) * (dJ_x * H_y - sigma * J_x * dH_y),
    Matrix([sigma * H_x * dH_y - dH_x * H_y, I, sigma * J_x * dJ_y - dJ_x * J_y, I * sigma]),
    "Written out, with x = k₁ b and y = k₀ b. σ is s for a TM wave, and 1/s for a TE wave.",
)
reflected, passed = face.outward(beyond)
paper.claim(
    "layers.outward",
    outgoing + reflected * standing,
    passed * (outgoing_beyond + beyond * standing_beyond),
    "The N-layer recursion: from the reflection of the layers beyond, those of the next layer in.",
)
reflected, passed = face.inward(within)
paper.claim(
    "layers.inward",
    passed * (standing + within * outgoing),
    standing_beyond + reflected * outgoing_beyond,
    "Likewise from the core, where the reflection is R₁ or zero. Induction gives any number of layers.",
)

# The dipole in the coat

(_, M_plain, N_plain), (_, M_marked, N_marked) = source_waves(sp.jn, k1), source_waves(sp.hn2, k1)
echoes = a_n * H(k1 * r) + b_n * J(k1 * r)
above = A_r(H(k1 * r) * dot(M_plain, alpha) + echoes, eps1, C_nm)
paper.erratum(
    "12",
    printed=(A_r(J(k1 * r) * dot(M_plain, alpha) + echoes, eps1, C_nm), above),
    corrected=(A_r(J(k1 * r) * dot(M_marked, alpha) + echoes, eps1, C_nm), above),
    note="As transcribed, the direct term lacks the mark (2), so Aᵣ does not join (13) at r = r′.",
    given=[Eq(r, rp), *orders],
)
debye = (H(k1 * r) * M + echoes) * Y / r
paper.claim(
    "13",
    S.laplacian(debye),
    -(k1**2) * debye,
    "Aᵣ/r solves the wave equation of the coat. From here on, a light M or N is that vector dotted with α̂.",
)


def slope_on_core(direct: Any) -> Any:
    return (M2 + b_n) * dJ_a + core["TM"] * (direct + b_n) * dH_a


paper.erratum(
    "14",
    printed=(slope_on_core(M), 0),
    corrected=(slope_on_core(M2), 0),
    note="As transcribed, aₙ has M for M⁽²⁾, and ∂Aᵣ/∂r is not zero on the conductor. R₁₁ is read as R₁.",
)
b_15, c_20 = back["TM"] * (M + a_n), through["TM"] * (M + a_n)
in_coat = (M + a_n) * H(k1 * r) + b_15 * J(k1 * r)
ratio_outside = s**2 * Derivative(H(k0 * r), r) / H(k0 * r)
paper.claim(
    "15",
    Derivative(in_coat, r),
    ratio_outside * in_coat,
    "With this bₙ, Aᵣ meets an outgoing wave at r = b.",
    given=[Eq(r, b)],
)

D = 1 - R1 * R12


def solved(plain: Any, marked: Any) -> Any:
    """a_n = R1 (marked + b_n) and b_n = R12 (plain + a_n): (14) and (15)."""
    return cramer(Matrix([[1, -R1], [-R12, 1]]), Matrix([R1 * marked, R12 * plain]))


def amplitudes_of(plain: Any, marked: Any) -> Any:
    mark = "^TE" * (plain == N)
    return Matrix([*map(named, (f"a_n{mark}", f"b_n{mark}"), solved(plain, marked))])


def amplitudes(label: str, plain: Any, marked: Any) -> None:
    def as_printed(second: Any) -> Any:
        return Matrix([R1 * (second + R12 * plain), R12 * (plain + R1 * second)]) / D

    paper.erratum(
        label,
        printed=(amplitudes_of(plain, marked), as_printed(plain)),
        corrected=(amplitudes_of(plain, marked), as_printed(marked)),
        note=f"As transcribed, both amplitudes have {plain} for {plain}⁽²⁾, and fail (14) and (15).",
    )
    first, second = as_printed(marked)
    paper.reading(
        f"{label}.2",
        Matrix([first, second]),
        Matrix([R1 * (marked + second), R12 * (plain + first)]),
        "The text dots α̂ into a scalar. With that α̂ dropped, each amplitude is the other's reflection.",
    )


amplitudes("16", M, M2)
jump = H(k1 * r) * dot(N_plain, alpha) - J(k1 * r) * dot(N_marked, alpha)
paper.reading(
    "17",
    jump,
    I / k1 * dot(alpha, S.primed.grad(Pp * cos(m * (phip - phi)))),
    "The first two terms are alternatives, the second with the mark (2). The source makes Fᵣ jump.",
    given=[Eq(r, rp)],
)
a_te, b_te = solved(N, N2).subs({R1: core["TE"], R12: back["TE"]})
paper.claim(
    "17.2", (N2 + b_te) * J_a + a_te * H_a, 0, "Fᵣ, with the amplitudes of (18), vanishes on the conductor."
)
amplitudes("18", N, N2)

for label, wave, direct in (("19.TM", "TM", M), ("19.TE", "TE", N)):
    inside = (direct + a_n) * (H(k1 * r) + back[wave] * J(k1 * r))
    matched(
        label,
        wave,
        inside,
        through[wave] * (direct + a_n) * H(k0 * r),
        "The prefactor outside keeps the coat's ε and k.",
    )
paper.claim("20", c_20 * H(k0 * r), in_coat, "With this cₙ, Aᵣ is continuous at r = b.", given=[Eq(r, b)])


def transmitted(plain: Any, marked: Any) -> Any:
    """(21) and (22)."""
    return T12 * (plain + R1 * marked) / D


paper.claim("21", T12 * (M + amplitudes_of(M, M2)[0]), transmitted(M, M2), "(16) in (20) gives cₙ.")
paper.claim(
    "22",
    T12 * (N + amplitudes_of(N, N2)[0]),
    transmitted(N, N2),
    "Likewise the paper's c′ₙ, with the TE coefficients.",
)

# The far field

c, c_te = sp.Function("c_n^TM")(phi), sp.Function("c_n^TE")(phi)
H_r, dH_r = riccati(sg.riccati_h2, k0 * r, "r")


def exterior(c: Any, c_te: Any, waves: tuple[Any, Any, Any, Any], strength: Any = Il) -> Any:
    """E_θ and E_φ of (23), with `waves` for its four radial functions."""
    te, tm = I * k1 * strength / (4 * pi * r) * C_nm, I * k0 * eps1 * strength / (4 * pi * eps0 * r) * C_nm
    slope, turned = Derivative(P, theta), P / sin(theta)
    return Matrix([
        te * turned * Derivative(c_te, phi) * waves[0] + tm * slope * c * waves[1],
        -te * slope * c_te * waves[2] + tm * turned * Derivative(c, phi) * waves[3],
    ])  # fmt: skip


def distant(wavenumber: Any = k0) -> tuple[Any, Any, Any, Any]:
    """The radial functions of (24), whose last three have this wavenumber."""
    first, other = exp(-I * k0 * r), exp(-I * wavenumber * r)
    return I ** (n + 1) * first, I**n * other, I ** (n + 1) * other, I**n * other


E_outside = -S.curl(er * F_r(c_te * H(k0 * r), k1, C_nm)) + S.curl(
    S.curl(er * A_r(c * H(k0 * r), eps1, C_nm))
) / (I * omega * eps0)
paper.claim(
    "23",
    Matrix([dot(et, E_outside), dot(ep, E_outside)]),
    exterior(c, c_te, (H_r, dH_r, H_r, dH_r)),
    "E outside, from (19). The paper's cₙ and c′ₙ are marked TM and TE, since a prime here is d/dφ.",
    given=orders,
)
large = sp.Symbol("x", positive=True)
for label, function, power in (("23.2", H(large), n + 1), ("23.3", Derivative(H(large), large), n)):
    limits = {large: (1e7, 1e9), n: (1, 12)}
    paper.approximation(
        label, function, I**power * exp(-I * large), "The form for a large argument.", over=limits, rtol=1e-5
    )
limit = I ** (n + 1) * exp(-I * k0 * r)
limiting = exterior(c, c_te, (limit, Derivative(limit, r) / k0) * 2)
paper.erratum(
    "24",
    printed=(limiting, exterior(c, c_te, distant(sp.Symbol("k_2", positive=True)))),
    corrected=(limiting, exterior(c, c_te, distant())),
    note="As transcribed, three exponents have k₂, which is never defined. It is k₀.",
    given=orders,
)

# The ring slot

along = S.primed.basis[2]
Q_tm, Q_te = named("Q^TM", transmitted(J_a, H_a)), named("Q^TE", transmitted(dJ_a, dH_a))
dPp, turn = Derivative(Pp, thetap), m * (phi - phip)
c, c_te = -dPp * cos(turn) * Q_tm / (k1 * a), m * Pp / sin(thetap) * sin(turn) * Q_te / (k1 * a)
paper.claim(
    "25",
    Matrix(
        [
            transmitted(dot(M_plain, along), dot(M_marked, along)),
            transmitted(dot(N_plain, along), dot(N_marked, along)),
        ]
    ),
    Matrix([c, c_te]),
    "cₙ and c′ₙ of a φ̂ dipole on the conductor. Q is the paper's last fraction in each.",
    given=[Eq(rp, a)],
)
paper.claim(
    "26",
    Matrix([Derivative(c, phi), Derivative(c_te, phi)]),
    Matrix([m * dPp * sin(turn) * Q_tm, m**2 * Pp / sin(thetap) * cos(turn) * Q_te]) / (k1 * a),
    "Their derivatives in φ.",
)
ring = exterior(c, c_te, distant(), Im * a * sin(thetap)).applyfunc(lambda E: Integral(E, (phip, 0, 2 * pi)))
slopes = Derivative(sp.legendre(n, cos(theta)), theta) * Derivative(sp.legendre(n, cos(thetap)), thetap)
orders_one = sp.assoc_legendre(n, 1, cos(theta)) * sp.assoc_legendre(n, 1, cos(thetap))
spread = sin(thetap) * exp(-I * k0 * r) / (2 * r) * (2 * n + 1) / (n * (n + 1))


def eq_27(index: Any, Q: Any) -> Any:
    return -I * Im * index * spread * I**n * slopes * Q


paper.claim(
    "27",
    ring,
    Matrix([eq_27(k0 * eps1 / (k1 * eps0), Q_tm), 0]),
    "Round the ring, m = 0 gives an E along θ̂ alone.",
    given=[Eq(m, 0)],
)
paper.claim("27.2", ring, Matrix([0, 0]), "Every other order gives nothing.", given=[m >= 1, *orders])


def coated(index: Any, unit: Any = I) -> Any:
    """Q of the TM wave, with the coefficients derived above."""
    convention, hankel = ("engineering", sg.riccati_h2) if unit == I else ("physics", sg.riccati_h1)
    inner = named("R_1", sphere.conductor_reflection(n, index * k0 * a, "TM", convention))
    R, T = sphere.interface(n, index * k0 * b, k0 * b, index, convention)[:2]
    return (
        named("T_12", T)
        * (J(index * k0 * a) + inner * hankel(n, index * k0 * a))
        / (1 - inner * named("R_12", R))
    )


eps_r = sp.Symbol("epsilon_r")


def pattern_terms(unit: Any, convention: str) -> tuple[Any, Any]:
    """(27) with I_m = −V and without its spherical wave, and the term of `ring_slot_pattern`."""
    term = unit * V * sp.sqrt(eps_r) * sin(thetap) / 2 * unit**n * (2 * n + 1) / (n * (n + 1)) * slopes
    series = sphere.ring_slot_pattern(theta, thetap, k0, a, b, eps_r, V, convention)
    return term * coated(sp.sqrt(eps_r), unit), named("F_n", series.function)


paper.claim(
    "27.3",
    *pattern_terms(I, "engineering"),
    "With Iₘ = −V, (27) gives the term Fₙ of the pattern that symgf exports.",
)
H_0, dH_0 = riccati(sg.riccati_h2, k0 * a, "0")
bare = J(k0 * a) + named("R_1", sphere.conductor_reflection(n, k0 * a, "TM", "engineering")) * H_0
eq_28 = -I * Im * spread * I**n * slopes * bare
paper.claim("28", eq_27(1, coated(sp.S.One)), eq_28, "(27) with no coat.")
for label, current, reduced in (("29", Im, -I * Im / (I * dH_0)), ("30", -V, V / dH_0)):
    paper.erratum(
        label,
        printed=(eq_28.subs(Im, current), reduced * spread * sp.jn(n, k0 * a) * orders_one),
        corrected=(eq_28.subs(Im, current), reduced * spread * I**n * orders_one),
        note="As transcribed it has jₙ, read here as jₙ(k₀ a). It must be the power jⁿ.",
    )
width = sp.Symbol("W", positive=True)
paper.claim(
    "30.2", -cross(er, V / width * et) * width, -V * ep, "The slot's magnetic current is Iₘ = −V, along φ̂."
)

# The forms that run. A step takes the convention that the paper has when the step is stated.

paper.convention = "physics"
paper.claim("solver.pattern", *pattern_terms(-I, "physics"), "(27.3) under the solver's time factor.")
for name, lhs, rhs, note, given in _sphere_kernels.CLAIMS:
    paper.claim(f"solver.{name}", lhs, rhs, note, given=given)
paper.convention = "engineering"
