"""Equations 5 to 7 of the `buried` derivation: a spherical wave as a finite sum of multipoles."""

from collections.abc import Callable
from typing import Any

import sympy as sp

import symgf as sg
from symgf import named
from symgf.derivations._buried_waves import (
    BOTH_PARITIES,
    EVEN_M,
    ODD_M,
    Wave,
    m,
    nonstandard,
    nu,
    numbered,
    outgoing,
    turning,
)


def indexed(label: str, value: Any) -> Callable[[Any, Any], Any]:
    """A coefficient of the recurrence, for any order and index."""
    general = named(label, value, indices=(m, nu))
    return lambda order, index: general.xreplace({m: sp.sympify(order), nu: sp.sympify(index)})


alpha = indexed("alpha", (2 * m + 2 * nu + 1) * (m + nu + 1) / (nu + 1))
beta = indexed("beta", m * (2 * m + 2 * nu + 1) / ((nu + 1) * (m + nu)))
gamma = indexed("gamma", (2 * m + nu + 1) * (m + nu + 2) / ((nu + 2) * (m + nu + 1)))


def sign_of(wave: Wave, step: int) -> int:
    """The table of (6): +, ±, − and ∓ for l = 0, 1, 2 and 3, modulo 4."""
    return (1, wave.sign, -1, -wave.sign)[step % 4]


def alternating(wave: Wave, step: int) -> Wave:
    """(7a) and (9a): the wave itself for even l, and its partner for odd l."""
    return wave.partner if step % 2 else wave


def horizontal(wave: Wave, order: Any) -> Any:
    """The bracket of (5), which is (7b)."""
    along_x, along_y = (
        nonstandard(wave, "x", order - 1, order - 1),
        nonstandard(wave.opposite, "y", order - 1, order - 1),
    )
    return along_x - wave.sign * along_y


def multipoles(
    wave: Wave, order: Any, i: int, vertical: Callable[..., Any], last: Callable[..., Any], shift: int = 0
) -> Any:
    """The right side of (6) or (8). `shift` moves the table of signs."""
    C = {i + 1: 1, i + 2: 0}
    for index in range(i, -1, -1):
        coupling = beta(order, index) if order != 0 else 0  # at m = 0, β is zero, or 0/0
        C[index] = coupling * C[index + 1] + gamma(order, index) * C[index + 2]
    terms = [
        alpha(order, i - step) * C[i - step + 1] * vertical(alternating(wave, step), order, order + i - step)
        for step in range(i + 1)
    ]
    if order != 0:
        terms.append(order * (2 * order - 1) * C[0] * last(alternating(wave, i + 1), order))
    return sum(sign_of(wave, step - shift) * term for step, term in enumerate(terms))


def vertical(wave: Wave, order: Any, degree: Any) -> Any:
    return nonstandard(wave, "z", order, degree)


def state_multipoles(paper: sg.Derivation) -> None:
    for label, wave in zip(numbered("5", 2), BOTH_PARITIES, strict=True):
        paper.reading(
            label,
            outgoing(wave, m, m),
            m * (2 * m - 1) * horizontal(wave, m),
            f"The lowest {wave} is two horizontal multipoles. The text's mn is read as mm, and its first "
            "(z) as (x).",
            given=turning,
        )
    paper.erratum(
        "6",
        printed=(outgoing(EVEN_M, m, m + 1), multipoles(EVEN_M, m, 0, vertical, horizontal, shift=1)),
        corrected=(outgoing(EVEN_M, m, m + 1), multipoles(EVEN_M, m, 0, vertical, horizontal)),
        note="As transcribed, the table of signs is shifted by one. The signs +, ±, − and ∓ belong to "
        "l = 0, 1, 2 and 3, and the last term takes l = i + 1. This is i = 0.",
        given=turning,
    )
    for label, wave, order, i in (("6.2", EVEN_M, m, 2), ("6.3", ODD_M, m, 3), ("6.4", EVEN_M, 0, 4)):
        paper.claim(
            label,
            outgoing(wave, order, order + i + 1),
            multipoles(wave, order, i, vertical, horizontal),
            f"The corrected (6), written out for i = {i}."
            + " At m = 0 it has no horizontal multipole." * (order == 0),
            given=turning if order != 0 else [],
        )
    state_induction(paper)
    paper.reading(
        "7a",
        outgoing(ODD_M, m, m + 2),
        multipoles(ODD_M, m, 1, vertical, horizontal),
        "The text's (x) is read as (z). (6) for i = 1 has a summand of each kind: an M, and then an Ñ.",
        given=turning,
    )
    for label, wave in zip(numbered("7b", 2), BOTH_PARITIES, strict=True):
        along_x, along_y = (
            nonstandard(wave.partner, "x", m - 1, m - 1),
            nonstandard(wave.dual, "y", m - 1, m - 1),
        )
        paper.claim(
            label,
            outgoing(wave.partner, m, m),
            m * (2 * m - 1) * (along_x + wave.sign * along_y),
            f"For even i, the last term of (6) for the {wave} is its lowest partner. For odd i it is (5).",
            given=turning,
        )


def state_induction(paper: sg.Derivation) -> None:
    """Before its term l, (6) lacks a remainder of two standard waves. At l = i + 1 that is the last term."""
    C_1, C_2 = sp.symbols("C_1 C_2")

    def remainder(wave: Wave, order: Any, step: int, index: Any, first: Any, second: Any) -> Any:
        own, following = (alternating(wave, step + later) for later in (0, 1))
        higher = first * outgoing(own, order, order + index + 1)
        lower = second * gamma(order, index) * outgoing(following, order, order + index)
        return sign_of(wave, step) * higher + sign_of(wave, step + 1) * lower

    order, cases = m, [(wave, step) for wave in BOTH_PARITIES for step in (0, 1)]
    for label, (wave, step) in zip(numbered("recurrence", 4), cases, strict=True):
        term = (
            sign_of(wave, step)
            * alpha(order, nu)
            * C_1
            * vertical(alternating(wave, step), order, order + nu)
        )
        C_0 = named("C_0", beta(order, nu) * C_1 + gamma(order, nu) * C_2)
        paper.claim(
            label,
            remainder(wave, order, step, nu, C_1, C_2),
            term + remainder(wave, order, step + 1, nu - 1, C_0, C_1),
            f"The induction for (6), for the {wave} and l = {step}, with ν = i − l: what is still to be "
            f"summed is the term l and the next such remainder. l = {step + 2} is its negative.",
        )
    paper.reading(
        "F3",
        remainder(EVEN_M, m, 0, nu, 1, 0),
        alpha(m, nu) * vertical(EVEN_M, m, m + nu) + remainder(EVEN_M, m, 1, nu - 1, beta(m, nu), 1),
        "The text gives the recurrence no start. With C = 1 at the index i + 1 and 0 at i + 2, the first "
        "remainder is the wave itself. The last is (5), (7b) or, at m = 0, step 2.7. So (6) holds for "
        "every i.",
        given=turning,
    )
