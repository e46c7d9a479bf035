"""Section 2.2, equations (5) to (7): a spherical wave as a finite sum of multipoles."""

from collections.abc import Callable

import sympy as sp
from sympy import Expr

import symgf as sg
from symgf import named
from symgf.derivations.buried.part1_wave_functions import EVEN_M, ODD_M, Wave, nonstandard, outgoing

paper = sg.Derivation("Buried: multipoles", convention="engineering")

m, nu = sp.symbols("m nu", integer=True, nonnegative=True)


def horizontal(wave: Wave, order: Expr) -> Expr:
    """The bracket of (5), which is (7b)."""
    along_x = nonstandard(wave, "x", order - 1, order - 1)
    return along_x - wave.sign * nonstandard(wave.opposite, "y", order - 1, order - 1)


for suffix, wave in (("", EVEN_M), (".2", ODD_M)):
    paper.reading(
        f"5{suffix}",
        outgoing(wave, m, m),
        m * (2 * m - 1) * horizontal(wave, m),
        f"The lowest {wave} is two horizontal multipoles. The text's mn is read as mm, and its first "
        "(z) as (x).",
        given=[m >= 1],
    )


def indexed(label: str, value: Expr) -> Callable[[Expr, Expr], Expr]:
    """A coefficient of the recurrence, for any order and index."""
    general = named(label, value, indices=(m, nu))
    return lambda order, index: general.xreplace({m: sp.sympify(order), nu: sp.sympify(index)})


alpha = indexed("alpha", (2 * m + 2 * nu + 1) * (m + nu + 1) / (nu + 1))
beta = indexed("beta", m * (2 * m + 2 * nu + 1) / ((nu + 1) * (m + nu)))
gamma = indexed("gamma", (2 * m + nu + 1) * (m + nu + 2) / ((nu + 2) * (m + nu + 1)))


def sign_of(wave: Wave, ell: int) -> int:
    """The table of (6): +, ±, − and ∓ for l = 0, 1, 2 and 3, modulo 4."""
    return (1, wave.sign, -1, -wave.sign)[ell % 4]


def alternating(wave: Wave, ell: int) -> Wave:
    """(7a) and (9a): the wave itself for even l, and its partner for odd l."""
    return wave.partner if ell % 2 else wave


def vertical(wave: Wave, order: Expr, degree: Expr) -> Expr:
    return nonstandard(wave, "z", order, degree)


def eq_6(
    wave: Wave,
    order: Expr,
    i: int,
    P: Callable[[Wave, Expr, Expr], Expr] = vertical,
    R: Callable[[Wave, Expr], Expr] = horizontal,
    printed: bool = False,
) -> Expr:
    """Its right side. (8) has other functions P and R. As printed, the table of signs is shifted by one."""
    C = {i + 1: 1, i + 2: 0}
    for index in range(i, -1, -1):
        coupling = beta(order, index) if order != 0 else 0  # at m = 0, β is zero, or 0/0
        C[index] = coupling * C[index + 1] + gamma(order, index) * C[index + 2]
    terms = [
        alpha(order, i - ell) * C[i - ell + 1] * P(alternating(wave, ell), order, order + i - ell)
        for ell in range(i + 1)
    ]
    if order != 0:
        terms.append(order * (2 * order - 1) * C[0] * R(alternating(wave, i + 1), order))
    return sum(sign_of(wave, ell - 1 if printed else ell) * term for ell, term in enumerate(terms))


paper.erratum(
    "6",
    printed=(outgoing(EVEN_M, m, m + 1), eq_6(EVEN_M, m, i=0, printed=True)),
    corrected=(outgoing(EVEN_M, m, m + 1), eq_6(EVEN_M, m, i=0)),
    note="As transcribed, the table of signs is shifted by one. The signs +, ±, − and ∓ belong to "
    "l = 0, 1, 2 and 3, and the last term takes l = i + 1. This is i = 0.",
    given=[m >= 1],
)
paper.claim(
    "6.2",
    outgoing(EVEN_M, m, m + 3),
    eq_6(EVEN_M, m, i=2),
    "The corrected (6), written out for i = 2.",
    given=[m >= 1],
)
paper.claim(
    "6.3",
    outgoing(ODD_M, m, m + 4),
    eq_6(ODD_M, m, i=3),
    "The corrected (6), written out for i = 3.",
    given=[m >= 1],
)
paper.claim(
    "6.4",
    outgoing(EVEN_M, 0, 5),
    eq_6(EVEN_M, 0, i=4),
    "The corrected (6), written out for i = 4. At m = 0 it has no horizontal multipole.",
)


def remainder(wave: Wave, ell: int, index: Expr, first: Expr, second: Expr) -> Expr:
    """What (6) lacks before its term l: two standard waves. At l = i + 1 that is the last term."""
    higher = first * outgoing(alternating(wave, ell), m, m + index + 1)
    lower = second * gamma(m, index) * outgoing(alternating(wave, ell + 1), m, m + index)
    return sign_of(wave, ell) * higher + sign_of(wave, ell + 1) * lower


C_1, C_2 = sp.symbols("C_1 C_2")
C_0 = named("C_0", beta(m, nu) * C_1 + gamma(m, nu) * C_2)
for suffix, wave, ell in (("", EVEN_M, 0), (".2", EVEN_M, 1), (".3", ODD_M, 0), (".4", ODD_M, 1)):
    term = sign_of(wave, ell) * alpha(m, nu) * C_1 * vertical(alternating(wave, ell), m, m + nu)
    paper.claim(
        f"recurrence{suffix}",
        remainder(wave, ell, nu, C_1, C_2),
        term + remainder(wave, ell + 1, nu - 1, C_0, C_1),
        f"The induction for (6), for the {wave} and l = {ell}, with ν = i − l: what is still to be "
        f"summed is the term l and the next such remainder. l = {ell + 2} is its negative.",
    )
paper.reading(
    "F3",
    remainder(EVEN_M, 0, nu, 1, 0),
    alpha(m, nu) * vertical(EVEN_M, m, m + nu) + remainder(EVEN_M, 1, nu - 1, beta(m, nu), 1),
    "The text gives the recurrence no start. With C = 1 at the index i + 1 and 0 at i + 2, the first "
    "remainder is the wave itself. The last is (5), (7b) or, at m = 0, step 2.7. So (6) holds for "
    "every i.",
    given=[m >= 1],
)

paper.reading(
    "7a",
    outgoing(ODD_M, m, m + 2),
    eq_6(ODD_M, m, i=1),
    "The text's (x) is read as (z). (6) for i = 1 has a summand of each kind: an M, and then an Ñ.",
    given=[m >= 1],
)
for suffix, wave in (("", EVEN_M), (".2", ODD_M)):
    N_x, N_y = nonstandard(wave.partner, "x", m - 1, m - 1), nonstandard(wave.dual, "y", m - 1, m - 1)
    paper.claim(
        f"7b{suffix}",
        outgoing(wave.partner, m, m),
        m * (2 * m - 1) * (N_x + wave.sign * N_y),
        f"For even i, the last term of (6) for the {wave} is its lowest partner. For odd i it is (5).",
        given=[m >= 1],
    )
