"""Legendre's functions in the plane cut along (−∞, 1]. Equation numbers are those of the DLMF."""

import sympy as sp
from sympy import I, exp, factorial, gamma, log, oo, pi, polygamma, rf, sqrt

from ...numerics.balls import special_functions as special
from . import special_functions as functions
from .family import BuiltinFamily, Knowledge, Rule, Solution
from .legendre import DEGREE_STEP, LEGENDRE, ORDER_RATIO, are_counts, misses_poles, towards_one
from .local_forms import LocalForm, PowerSeries
from .notation import half, is_mirrored_order, k, mu, nu, origin, unevaluated, z

P, Q, FERRERS_P = map(unevaluated, (functions.legendre_p, functions.legendre_q, functions.ferrers_p))
_one, _phase = sp.S.One, exp(I * pi * mu)
# √(z² − 1), with the family's own cut.
_root = sqrt(z - 1) * sqrt(z + 1)
_root_to_order = (z - 1) ** (mu / 2) * (z + 1) ** (mu / 2)
_STEPS = {nu: DEGREE_STEP, mu: (-mu * z / _root, _root)}


def _is_off_cut(know: Knowledge) -> bool:
    return know.is_nonnegative(sp.re(z) - 1) or know.is_nonzero(sp.im(z))


def _towards_one(order: sp.Expr, weight: sp.Expr) -> sp.Expr:
    return towards_one(order, weight, z - 1)


def _far_part(degree: sp.Expr) -> sp.Expr:
    """P is the sum of this at ν and at −ν − 1 (14.3.16)."""
    term = gamma(degree + half - k) / ((-4) ** k * factorial(k) * gamma(degree - mu + 1 - 2 * k))
    return 2**degree / sqrt(pi) * _root_to_order * z ** (degree - mu) * PowerSeries(term, z**-2)


_far_q = PowerSeries(gamma(nu + mu + 1 + 2 * k) / (4**k * factorial(k) * gamma(nu + 3 * half + k)), z**-2)
_logarithm = (log(z + 1) - log(z - 1)) / 2
_FORMS = (
    LocalForm(
        _one,
        (rf(nu - mu + 1, 2 * mu) * _towards_one(-mu, 1 / factorial(k + mu)), None),
        lambda know: are_counts(know, mu),
    ),
    LocalForm(_one, (_towards_one(mu, 1 / gamma(k + 1 - mu)), None)),  # 14.3.6
    LocalForm(
        _one,
        (
            None,
            _towards_one(origin, (_logarithm - polygamma(0, nu + 1) + polygamma(0, k + 1)) / factorial(k)),
        ),
        lambda know: know.equals(mu, 0),
    ),
    LocalForm(
        _one,
        (None, ((nu - mu + 1) * z * Q(nu, mu - 1, z) - (nu + mu - 1) * Q(nu - 1, mu - 1, z)) / _root),
        lambda know: know.is_rational(mu) and are_counts(know, mu - 1) and know.is_positive(sp.re(nu)),
    ),
    LocalForm(
        _one,
        (
            None,
            _phase / 2 * _towards_one(mu, (-1) ** k * gamma(mu - k))
            + _phase / 2 * ORDER_RATIO * _towards_one(-mu, (-1) ** k * gamma(-mu - k)),
        ),
    ),
    LocalForm(
        oo,
        (
            _far_part(nu) + _far_part(-nu - 1),
            _phase * sqrt(pi) / 2 ** (nu + 1) * _root_to_order * z ** (-nu - mu - 1) * _far_q,  # 14.3.7
        ),
    ),
)


def on_bank(side: int) -> tuple[sp.Expr, sp.Expr]:
    """P and Q where Im z has this sign, by the Ferrers functions, which cross (−1, 1) (14.23.1–2)."""
    turn = exp(-side * I * pi * mu / 2)
    second = unevaluated(functions.ferrers_q)(nu, mu, z) - side * I * pi / 2 * FERRERS_P(nu, mu, z)
    return turn * FERRERS_P(nu, mu, z), _phase / turn * second


LEGENDRE_OFF_CUT = BuiltinFamily(
    "off-cut Legendre",
    (nu, mu, z),
    ode=LEGENDRE.ode,
    solutions=(
        Solution(functions.legendre_p, special.legendre_p, _STEPS, latex=r"\mathcal{P}_{#1}^{#2}"),
        Solution(functions.legendre_q, special.legendre_q, _STEPS, latex=r"\mathcal{Q}_{#1}^{#2}"),
    ),
    wronskian=_phase * ORDER_RATIO / (1 - z**2),
    rules=(
        Rule("order zero", lambda know: know.equals(mu, 0), (FERRERS_P(nu, 0, z), None)),
        Rule("on the cut", lambda know: know.is_positive(1 - z) and know.is_positive(1 + z), on_bank(1)),
        Rule("closed form", lambda know: know.equals(nu, 0) and know.equals(mu, 0), (None, _logarithm)),
        Rule("order above the degree", lambda know: are_counts(know, nu, mu - nu - 1), (sp.S.Zero, None)),
        Rule(
            "value at 1",
            lambda know: know.equals(z, 1) and are_counts(know, mu - 1),
            (sp.S.Zero, None),
            pointwise=True,
        ),
        Rule(  # 14.9.11
            "negative degree",
            lambda know: is_mirrored_order(know) or (know.is_rational(nu) and are_counts(know, -nu - 1)),
            (P(-nu - 1, mu, z), None),
        ),
        Rule(  # 14.9.13, 14.9.14
            "negative order",
            lambda know: (
                know.looks_negative(mu)
                and know.is_integer(mu)
                and misses_poles(know, nu + mu)
                and misses_poles(know, nu - mu)
            ),
            (ORDER_RATIO * P(nu, -mu, z), ORDER_RATIO * Q(nu, -mu, z)),
        ),
    ),
    branch_points=(-1, 1),
    cuts_run_left=True,
    off_cut=(_is_off_cut, lambda know: know.is_integer(mu) and _is_off_cut(know)),
    local_forms=_FORMS,
    routines=("legendre_p_off_cut", "legendre_q_off_cut"),
)
