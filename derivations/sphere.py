"""Chen, Zhu and Xiong's slot on a coated conducting sphere, and then the forms in which symgf runs it.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's.

The numbered steps keep the paper's exp(+jωt). A conductor of radius a has a coat of index s out to b. Ĵ and Ĥ
are x j_n(x) and x h_n⁽²⁾(x). M and N stand for α̂·M′ and α̂·N′ at the source, and M2 and N2 for those built on
h_n⁽²⁾. A step about a series is stated for its general term. The steps named "solver" use exp(−iωt).
"""

from typing import Any

import sympy as sp
from sympy import (
    Derivative,
    Eq,
    Heaviside,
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
from symgf import cross, dot, named, outer
from symgf.formulas import KERNELS, sphere

paper = sg.Derivation(
    "Radiation of a slot on a conducting sphere coated with a dielectric layer",
    source="H.-T. Chen, G.-Q. Zhu and Y. Xiong, Chinese Journal of Radio Science, 2005 (as transcribed by OCR)",
)

C, S = sg.Cartesian(), sg.Spherical()
(r, theta, phi), (rp, thetap, phip) = S.coords, S.primed.coords
er, et, ep = S.basis
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k, s, x, y, Il, Im, V = sp.symbols("k s x y I_ml I_m V")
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
    'F is the dipole\'s potential, with "l lg" read as l g.',
)

near, far, gamma = sp.symbols("kr_1 kr_2 gamma", positive=True)
gap = sp.sqrt(near**2 + far**2 - 2 * near * far * cos(gamma))
addend = -I * (2 * n - 1) * sp.jn(n - 1, near) * sp.hn2(n - 1, far) * sp.legendre(n - 1, cos(gamma))
paper.erratum(
    "3",
    printed=(exp(-I * gap) / gap, Sum(addend / factorial(n - 1), (n, 1, oo))),
    corrected=(exp(-I * gap) / gap, Sum(addend, (n, 1, oo))),
    note="As transcribed, the addition theorem divides each term by the factorial of its degree. It must not.",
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
    "5", dot(C.position, written_out), -dot(C.position, C.curl(F)), "rE_r, from the dipole's known field."
)
moved = C.primed.curl(C.primed.position * Il * g)
paper.claim("6", dot(C.position, E_dipole), -dot(alpha, moved), "The curl in rE_r moves to the source point.")
paper.claim(
    "6.2",
    dot(C.position, H_dipole),
    dot(alpha, C.primed.curl(moved)) / (I * omega * mu),
    "So do the two in rH_r.",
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
        f"(3) in (6) gives E_r and H_r {branch}, with 4παμr read as 4πωμr and the mark (2) restored.",
        given=orders,
    )
    TM, TE = hat(k * r) * dot(M_vector, alpha), hat(k * r) * dot(N_vector, alpha)
    paper.reading(
        f"10{suffix}",
        Matrix([radial_field(A_r(TM, eps, C_nm), eps), radial_field(F_r(TE, k, C_nm), mu)]),
        Matrix([E_term, H_term]),
        f"A_r and F_r give those fields {branch}. Their sums must start at n = 1.",
        given=orders,
    )
misprinted = (2 * n + 1) / (n * (n + 1)) * (2 - KroneckerDelta(n, 0)) * factorial(n - m) / factorial(n + m)
paper.erratum(
    "11",
    printed=(radial_field(A_r(TM, eps, misprinted), eps), E_term),
    corrected=(radial_field(A_r(TM, eps, C_nm), eps), E_term),
    note="As transcribed, C_nm has δ_0n, which counts m = 0 twice. It needs δ_0m.",
    given=orders,
)

# The coat. First the coefficients that the paper only cites.

M, M2, N, N2, a_n, b_n, c_n = sp.symbols("M M2 N N2 a_n b_n c_n")
R1, R12, T12 = sp.symbols("R_1 R_12 T_12")
(J_a, dJ_a), (H_a, dH_a) = (riccati(f, k1.doit() * a, "a") for f in (sg.riccati_j, sg.riccati_h2))
CONTRASTS = {"TM": s, "TE": 1 / s}
core = {w: named(f"R_1^{w}", sphere.conductor_reflection(n, s * k0 * a, w, "engineering")) for w in CONTRASTS}
rim = {w: sphere.interface(n, s * k0 * b, k0 * b, c, "engineering") for w, c in CONTRASTS.items()}
back, through = ({w: named(f"{name}_12^{w}", rim[w][i]) for w in CONTRASTS} for i, name in enumerate("RT"))
Y = named("Y", P * cos(m * (phi - phip)))


def fields(wave: str, radial: Any, relative: Any) -> tuple[Any, Any]:
    """E and H of the potential A_r or F_r = radial · Y, where ε/ε₀ is `relative`."""
    once = S.curl(er * radial * Y)
    if wave == "TM":
        return S.curl(once) / (I * omega * eps0 * relative), once
    return -once, S.curl(once) / (I * omega * mu)


def matched(label: str, wave: str, inside: Any, outside: Any, note: str) -> None:
    pairs = zip(("", "H"), "EH", fields(wave, inside, s**2), fields(wave, outside, 1), strict=True)
    for suffix, name, first, second in pairs:
        text = f"{note} Tangential {name} is continuous at r = b."
        paper.claim(label + suffix, cross(er, first), cross(er, second), text, given=[Eq(r, b)])


for wave, contrast in CONTRASTS.items():
    on_core = cross(er, fields(wave, J(k1 * r) + core[wave] * H(k1 * r), s**2)[0])
    paper.claim(
        f"conductor.{wave}",
        on_core,
        0,
        f"With R_1, a {wave} wave has no tangential E on the conductor.",
        given=[Eq(r, a)],
    )
    matched(
        f"interface.{wave}",
        wave,
        H(k1 * r) + back[wave] * J(k1 * r),
        through[wave] * H(k0 * r),
        f"R_12 and T_12 of a {wave} wave.",
    )
    bare = sphere.interface(n, k0 * b, k0 * b, contrast.subs(s, 1), "engineering")
    paper.claim(
        f"uncoated.{wave}",
        Matrix(bare),
        Matrix([0, 1, 0, 1]),
        "With no coat, nothing is reflected and all is transmitted.",
    )

sigma, beyond, within = sp.symbols("sigma R_out R_in")
(J_x, dJ_x), (H_x, dH_x), (J_y, dJ_y), (H_y, dH_y) = (
    riccati(f, z, str(z)) for z in (x, y) for f in (sg.riccati_j, sg.riccati_h2)
)
face = sphere.interface(n, x, y, sigma, "engineering")
face = sphere.Interface(
    *(named(label, c) for label, c in zip(("R_12", "T_12", "R_21", "T_21"), face, strict=True))
)
standing, outgoing = Matrix([J_x, dJ_x]), Matrix([H_x, dH_x])
standing_beyond, outgoing_beyond = Matrix([J_y, sigma * dJ_y]), Matrix([H_y, sigma * dH_y])
system = standing.row_join(-outgoing_beyond)
paper.claim(
    "interface.solved",
    system.adjugate() * Matrix.hstack(-outgoing, standing_beyond) / system.det(),
    Matrix([[face.R12, face.T21], [face.T12, face.R21]]),
    "Cramer's rule on the continuity of u and u′/ε, or u′/μ, gives the four coefficients of any interface.",
)
reflected, passed = face.outward(beyond)
paper.claim(
    "layers.outward",
    outgoing + reflected * standing,
    passed * (outgoing_beyond + beyond * standing_beyond),
    "The N-layer recursion: if the layers beyond reflect R_out, the next R_out and its transmission match them.",
)
reflected, passed = face.inward(within)
paper.claim(
    "layers.inward",
    passed * (standing + within * outgoing),
    standing_beyond + reflected * outgoing_beyond,
    "Likewise from the core, where R_in starts as R_1 or as zero. Induction gives any number of layers.",
)

# The dipole in the coat

(_, M_plain, N_plain), (_, M_marked, N_marked) = source_waves(sp.jn, k1), source_waves(sp.hn2, k1)
echoes = a_n * H(k1 * r) + b_n * J(k1 * r)
above = A_r(H(k1 * r) * dot(M_plain, alpha) + echoes, eps1, C_nm)
paper.erratum(
    "12",
    printed=(A_r(J(k1 * r) * dot(M_plain, alpha) + echoes, eps1, C_nm), above),
    corrected=(A_r(J(k1 * r) * dot(M_marked, alpha) + echoes, eps1, C_nm), above),
    note="As transcribed, the direct term lacks the mark (2), so A_r does not join (13) at r = r′.",
    given=[Eq(r, rp), *orders],
)
debye = (H(k1 * r) * M + echoes) * Y / r
paper.claim("13", S.laplacian(debye), -(k1**2) * debye, "A_r/r solves the wave equation of the coat.")


def slope_on_core(direct: Any) -> Any:
    return (M2 + b_n) * dJ_a + core["TM"] * (direct * J_a + b_n * J_a) / J_a * dH_a


paper.erratum(
    "14",
    printed=(slope_on_core(M), 0),
    corrected=(slope_on_core(M2), 0),
    note="As transcribed, a_n has M for M2, and ∂A_r/∂r is not zero on the conductor. R_11 is read as R_1.",
)
b_15, c_20 = back["TM"] * (M + a_n), through["TM"] * (M + a_n)
in_coat = (M + a_n) * H(k1 * r) + b_15 * J(k1 * r)
ratio_outside = s**2 * Derivative(H(k0 * r), r) / H(k0 * r)
paper.claim(
    "15",
    Derivative(in_coat, r),
    ratio_outside * in_coat,
    "With this b_n, A_r meets an outgoing wave at r = b.",
    given=[Eq(r, b)],
)

D = 1 - R1 * R12


def solved(plain: Any, marked: Any) -> Any:
    solution = sp.solve([a_n - R1 * (marked + b_n), b_n - R12 * (plain + a_n)], [a_n, b_n])
    return Matrix([solution[a_n], solution[b_n]])


def amplitudes(label: str, plain: Any, marked: Any) -> None:
    def as_printed(second: Any) -> Any:
        return Matrix([R1 * (second + R12 * plain), R12 * (plain + R1 * second)]) / D

    paper.erratum(
        label,
        printed=(solved(plain, marked), as_printed(plain)),
        corrected=(solved(plain, marked), as_printed(marked)),
        note=f"As transcribed, both amplitudes have {plain} for {marked}.",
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
    "The first two terms are alternatives, the second with the mark (2). F_r then jumps by the tangential source.",
    given=[Eq(r, rp)],
)
a_te, b_te = solved(N, N2).subs({R1: core["TE"], R12: back["TE"]})
paper.claim(
    "17.2", (N2 + b_te) * J_a + a_te * H_a, 0, "F_r, with the amplitudes of (18), vanishes on the conductor."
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
paper.claim("20", c_20 * H(k0 * r), in_coat, "With this c_n, A_r is continuous at r = b.", given=[Eq(r, b)])


def transmitted(plain: Any, marked: Any) -> Any:
    """(21) and (22)."""
    return T12 * (plain + R1 * marked) / D


paper.claim("21", T12 * (M + solved(M, M2)[0]), transmitted(M, M2), "(16) in (20) gives c_n.")
paper.claim(
    "22", T12 * (N + solved(N, N2)[0]), transmitted(N, N2), "Likewise c′_n, with the TE coefficients."
)

# The far field

c, c_te = sp.Function("c_n")(phi), sp.Function("c_n'")(phi)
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
    "E outside, from (19).",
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
    note="As transcribed, three exponents have k_2, which is never defined. It is k_0.",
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
    "c_n and c′_n of a φ̂ dipole on the conductor. Q is the paper's last fraction in each.",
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
    "Round the ring, m = 0 gives E_θ alone.",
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
for label, unit, convention in (("27.3", I, "engineering"), ("27.4", -I, "physics")):
    term = unit * V * sp.sqrt(eps_r) * sin(thetap) / 2 * unit**n * (2 * n + 1) / (n * (n + 1)) * slopes
    paper.claim(
        label,
        term * coated(sp.sqrt(eps_r), unit),
        named("F_n", sphere.ring_slot_pattern(theta, thetap, k0, a, b, eps_r, V, convention).function),
        f"With I_m = −V, it is the term of the pattern that symgf keeps, in the {convention} convention.",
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
        note="As transcribed it has j_n, read here as j_n(k_0 a). It must be jⁿ, a power of the imaginary unit.",
    )
width = sp.Symbol("W", positive=True)
paper.claim(
    "30.2", -cross(er, V / width * et) * width, -V * ep, "The slot's magnetic current is I_m = −V, along φ̂."
)

# The forms that run, under exp(−iωt). Each left side holds the source of a generated kernel.

stable, waves = KERNELS["sphere"], KERNELS["waves"]
chi_1, chi_2, Z, R_in, R_out = sp.symbols("chi_1 chi_2 Z R_in R_out")


def xi(argument: Any, degree: Any = n) -> Any:
    return sg.riccati_h1(degree, argument)


def ratios(z: Any, label: str) -> tuple[Any, Any, Any]:
    """p, q and w: all that the solver knows of a radius."""
    values = J(z) * xi(z) / z, sg.riccati_j(n + 1, z) * xi(z), z * xi(z, n - 1) / xi(z)
    p, q, w = (named(f"{letter}_{label}", value) for letter, value in zip("pqw", values, strict=True))
    return p, q, w


def runs(name: str, lhs: Any, rhs: Any, note: str, given: Any = ()) -> None:
    sides = (Matrix(side) if isinstance(side, list) else side for side in (lhs, rhs))
    paper.claim(f"solver.{name}", *sides, note, given=given)


p, q, w = ratios(x, "x")
t = named("t", x * sg.riccati_j(n + 1, x) / J(x))
runs(
    "recurrences",
    [x**2 / (2 * n + 1 - w), x**2 / (2 * n + 1 - t), I / (w + t - 2 * n - 1), p * t],
    [x * xi(x) / xi(x, n + 1), x * J(x) / sg.riccati_j(n - 1, x), p, q],
    "w goes up in n and t comes down. The Wronskian then gives p, with no division by sin x.",
)
runs(
    "slopes",
    stable["radial_slopes"](n, p, q, w),
    [x * Derivative(xi(x), x) / xi(x), Derivative(J(x), x) * xi(x)],
    "The two slopes.",
)
runs(
    "conductor",
    stable["conductor_reflection"](n, p, q, w),
    [sphere.conductor_reflection(n, x, wave) * xi(x) ** 2 / x for wave in ("TE", "TM")],
    "ρ is R_1 times ξ²/x.",
)
face = sphere.interface(n, x, y, y * chi_1 / (x * chi_2))
reflected, passed = (named(label, value) for label, value in zip(("R", "T"), face.inward(R_in), strict=True))
runs(
    "inward",
    stable["inner_reflection"](n, chi_1, R_in * xi(x) ** 2 / x, p, q, w, chi_2, *ratios(y, "y")),
    [reflected * xi(y) ** 2 / y, passed * xi(y) * x / (xi(x) * y)],
    "The stable step from the core is the N-layer recursion, with each wave scaled at the interface.",
)
reflected, passed = (
    named(label, value) for label, value in zip(("R", "T"), face.outward(R_out), strict=True)
)
runs(
    "outward",
    stable["outer_reflection"](n, chi_2, R_out * y / xi(y) ** 2, *ratios(y, "y"), chi_1, p, q, w),
    [reflected * x / xi(x) ** 2, passed * xi(y) / xi(x)],
    "So is the stable step from the exterior.",
)
rho = stable["inner_reflection"](n, chi_1, 0, p, q, w, chi_2, *ratios(y, "y"))[0]
index, dJ_x, dJ_y = y * chi_1 / (x * chi_2), Derivative(J(x), x), Derivative(J(y), y)
runs(
    "mie",
    stable["mie"](named("rho", rho), y, 1 / xi(y)),
    (index * J(x) * dJ_y - J(y) * dJ_x) / (index * J(x) * Derivative(xi(y), y) - xi(y) * dJ_x),
    "For one interface this is Mie's coefficient, in the form of Bohren and Huffman.",
)


def basis(radius: Any) -> Any:
    return Matrix([xi(k * radius) / xi(k * a), J(k * radius) * xi(k * b) / (k * b)])


def green(lesser: Any, greater: Any, inner: Any = R_in) -> Any:
    return (
        I
        / k
        * (J(k * lesser) + inner * xi(k * lesser))
        * (xi(k * greater) + R_out * J(k * greater))
        / (1 - inner * R_out)
    )


stepped = named("g", green(rp, r) * Heaviside(r - rp) + green(r, rp) * Heaviside(rp - r))
runs(
    "green",
    Derivative(stepped, r, 2) + (k**2 - n * (n + 1) / r**2) * stepped,
    -sp.DiracDelta(r - rp),
    "The radial Green's function g of a layer a < r < b, whose surroundings reflect R_in and R_out.",
)
rho, sigma = named("rho", R_in * xi(k * a) ** 2 / (k * a)), named("sigma", R_out * k * b / xi(k * b) ** 2)
passage = named("T", xi(k * b) / xi(k * a))
layer, (out, reg), (out_p, reg_p) = (rho, sigma, passage, a, b), basis(r), basis(rp)
runs(
    "echo",
    [stable["echo"](reflection, passage, a / b) for reflection in (rho, sigma)],
    [R_in * xi(k * b) ** 2 / (k * b), R_out * k * a / xi(k * a) ** 2],
    "An echo is the same reflection, scaled at the layer's other face.",
)
both_out, mixed, both_reg = stable["same_layer"](*layer)
runs(
    "scattered",
    both_out * out * out_p + mixed * (out * reg_p + reg * out_p) + both_reg * reg * reg_p,
    green(rp, r) - I / k * J(k * rp) * xi(k * r),
    "g less the direct wave.",
)
of_out, of_reg, inwards = stable["mixtures"](*layer)
from_core, from_outside = reg + of_out * out, out + of_reg * reg
runs(
    "solutions",
    [from_core, from_outside, inwards * J(k * a) * xi(k * a) / (k * a)],
    [
        (J(k * r) + R_in * xi(k * r)) * xi(k * b) / (k * b),
        (xi(k * r) + R_out * J(k * r)) / xi(k * a),
        basis(a)[1],
    ],
    "The two solutions of a layer, and how its regular wave shrinks from b to a.",
)
launch = stable["launched"](*layer)
runs(
    "launched",
    [
        (launch[0] * out_p + launch[1] * reg_p) * from_outside / passage,
        (launch[2] * out_p + launch[3] * reg_p) * from_core / inwards,
    ],
    [green(rp, r), green(r, rp)],
    "g on either side of the source, in the scaling that the transmissions carry to other layers.",
)
direct = I / k * J(k * rp) * xi(k * r)
runs(
    "surface",
    stable["surface_direct"](n, a, *ratios(k * a, "a")[:2]) * out,
    [direct / rp, Derivative(direct, rp) / rp],
    "The direct wave of a source on the conductor.",
    [Eq(rp, a)],
)
on_tm, on_te = (green(rp, r, sphere.conductor_reflection(n, k * a, wave)) for wave in ("TM", "TE"))
value, slope = named("g^TM", on_tm) / rp, Derivative(named("g^TE", on_te), rp) / rp
runs(
    "aperture",
    [
        stable["aperture_amplitudes"](a, value, slope)[0] / r,
        stable["aperture_amplitudes"](a, Derivative(value, r), slope)[1] / r,
    ],
    [1, 1],
    "An aperture's TE and TM waves have unit tangential E on the conductor, whatever lies outside.",
    [Eq(r, a), Eq(rp, a)],
)

f, Y = sp.Function("f")(r), named("Y", P * exp(I * m * phi))
angular = Y, Derivative(Y, theta), Derivative(Y, phi) / sin(theta)
runs("L", S.vector(*waves["wave_l"](f / r**2, f.diff(r) / r, *angular)), S.grad(f * Y / r), "The wave L.")
runs("M", S.vector(0, *waves["wave_m"](f / r, *angular[1:])), S.curl(er * f * Y), "The wave M.")
runs(
    "N",
    S.vector(*waves["wave_n"](n, f / r**2, f.diff(r) / r, *angular)),
    S.curl(S.curl(er * f * Y)),
    "The wave kN.",
)
index = sp.Symbol("m_r")
tm_e, te_h, tm_h = stable["aperture_factors"](k0, Z, chi_1, index**2 / mu, mu)
wave_m = named("M", S.curl(er * xi(k0 * index * r) * Y))
runs(
    "faraday",
    S.curl(a_n * wave_m + b_n * tm_e * S.curl(wave_m)),
    I * k0 * Z * mu * (a_n * te_h * S.curl(wave_m) + b_n * tm_h * wave_m),
    "An aperture's E and H obey Faraday's law in a layer of index m_r.",
)

# With both points on the equator, γ is φ − φ′, and the kernels' frames are (r̂, φ̂, −θ̂) and (φ̂′, −θ̂′, r̂′).
cosine = sp.Symbol("c", real=True)


def weights(c: Any, s: Any) -> Any:
    slope = sp.Subs(Derivative(sp.legendre(n, cosine), cosine), cosine, c)
    column = stable["angular_weights"](n, c, s, sp.legendre(n, c), slope)
    return [
        named(label, entry) for label, entry in zip(("w_rr", "w_rt", "pi_n", "tau_n"), column, strict=True)
    ]


def entries(dyadic: Any, *pairs: tuple[Any, Any]) -> list[Any]:
    return [dot(row, dot(dyadic, column)) for row, column in pairs]


here, tm, te = xi(k * r), sp.Function("u")(rp), sp.Function("v")(rp)
factor = stable["dyadic_factor"](k, chi_2, chi_1)
zonal = (2 * n + 1) / (n * (n + 1)) * here * sp.legendre(n, cos_gamma)
source_tm, source_te = (S.primed.curl(S.primed.basis[0] * zonal * part) for part in (tm, te))
of_te, of_tm = S.curl(outer(er, source_te)), chi_2 / chi_1 * S.curl(outer(er, S.primed.curl(source_tm)))
G_en, G_mn = named("G_en", of_te + S.curl(of_tm) / k**2), named("G_mn", S.curl(of_te) + of_tm)
channels = factor * tm / rp**2, factor * tm.diff(rp) / rp, te / rp
R_, V_, S_ = (
    [part * channel for channel in channels] for part in (here / r**2, here / r, Derivative(here, r) / r)
)
z_, y_, x_ = S.primed.basis[0], -S.primed.basis[1], S.primed.basis[2]
on_equator, w_n = [Eq(theta, pi / 2), Eq(thetap, pi / 2)], weights(cos(phi - phip), sin(phi - phip))
runs(
    "electric",
    stable["electric_term"](*w_n, R_[0], S_[0], R_[1], S_[1], V_[2]),
    entries(G_en, (er, z_), (ep, z_), (er, x_), (ep, x_), (-et, y_)),
    "One degree of 4πG_e, with the sum over m done by (3.2). u and v are the source's TM and TE factors.",
    on_equator,
)
runs(
    "magnetic",
    stable["magnetic_term"](*w_n[1:], k**2, V_[0], V_[1], R_[2], S_[2]),
    entries(G_mn, (-et, z_), (-et, x_), (er, y_), (ep, y_)),
    "That degree of 4πG_m, in which M and N are exchanged at the field point.",
    on_equator,
)
w_n = weights(cos(theta), sin(theta))
source_slope = sp.Subs(Derivative(sp.legendre(n, cosine), cosine), cosine, cos(thetap))
runs(
    "ring",
    V * w_n[1] * stable["ring_weight"](n, a, sin(thetap), source_slope) / (4 * pi * a**2),
    V / a * sin(thetap) * (2 * n + 1) / (2 * n * (n + 1)) * slopes,
    "On the conductor, the ring's E_θ is that degree of (V/a) δ(θ − θ′).",
)

A, B = sp.symbols("A B", real=True)
across = (w_n[3] * A + w_n[2] * B) ** 2 + (w_n[2] * A + w_n[3] * B) ** 2
over_sphere = [
    Integral(part * sin(theta) / (16 * pi), (theta, 0, pi)) for part in (2 * (w_n[1] * A) ** 2, across)
]
runs(
    "power",
    stable["power_terms"](n, A**2, A**2 + B**2),
    over_sphere,
    "One degree's squared pattern, over all directions.",
)
at_poles = [
    stable["angular_weights"](n, c, 0, c**n, c ** (n + 1) * n * (n + 1) / 2)
    for c in (sp.S.One, sp.S.NegativeOne)
]
forward, backward = (tau * A + pi_n * B for _, _, pi_n, tau in at_poles)
scattered = 16 * pi**2 / k0**2 * stable["power_terms"](n, 0, A**2 + B**2)[1]
runs(
    "cross-sections",
    stable["cross_section_terms"](n, k0, A**2 + B**2, A + B, (-1) ** n * (A - B)),
    [scattered, 4 * pi / k0**2 * forward - scattered, 2 * pi / k0 * backward],
    "Scattering is that integral, extinction follows from the forward amplitude, and the echo from the backward.",
)

g = named("g", exp(I * k * C.distance) / (4 * pi * C.distance))
G_e = named("G_e", g * C.identity + C.grad(C.grad(g)) / k**2)
of_identity, of_dyad, of_turn = waves["direct_wave"](k, C.distance)
runs(
    "direct", of_identity * C.identity + of_dyad * outer(toward, toward), G_e, "The direct wave's G_e.", apart
)
runs("direct.2", of_turn * cross(toward, C.identity), C.curl(g * C.identity), "Its G_m.", apart)
to_E, to_H = waves["dipole_factors"](k / index, Z, mu, mu)
runs(
    "dipole",
    dot(C.curl(to_H * C.curl(g * C.identity)) + I * k * index / (Z * mu) * to_E * G_e, C.basis[2]),
    C.basis[2] * C.delta,
    "A dipole's E and H obey Ampère's law, with its current, in a medium of index m_r.",
)
to_E, to_H = waves["dipole_factors"](k0, Z, chi_1, chi_2)
runs("dipole.2", to_E, I * k0 * Z * chi_2 * to_H, "They obey Faraday's law in every layer.")
R, limits = sp.Symbol("R", positive=True), waves["distant_wave"](k, A)
remainders = 1 + I / (k * R) - 1 / (k * R) ** 2, 1 + 3 * I / (k * R) - 3 / (k * R) ** 2, 1 + I / (k * R)
runs(
    "distant",
    [limit * remainder for limit, remainder in zip(limits, remainders, strict=True)],
    waves["direct_wave"](k, R) * R * exp(-I * k * (R + A)),
    "The distant wave is the direct one, but for factors that tend to 1.",
)
runs(
    "dipole-power",
    waves["dipole_norm"](A**2),
    Integral(2 * pi * (A * sin(theta) / (4 * pi)) ** 2 * sin(theta), (theta, 0, pi)),
    "A dipole's squared pattern, over all directions.",
)
