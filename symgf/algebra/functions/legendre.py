"""Ferrers functions, and those that they define. Equation numbers are those of the DLMF."""

import sympy as sp
from sympy import I, cos, exp, factorial, gamma, log, oo, pi, polygamma, rf, sin, sqrt

from ...numerics.balls import special_functions as special
from ..tree import call
from . import special_functions as functions
from .family import Alias, BuiltinFamily, Knowledge, Rule, Solution
from .local_forms import LocalForm, PowerSeries
from .notation import half, is_mirrored_order, k, mu, nu, origin, phi, theta, unevaluated, z

P, Q = map(unevaluated, (functions.ferrers_p, functions.ferrers_q))


def _between_cuts(know: Knowledge) -> bool:
    return (know.is_nonnegative(1 - z) and know.is_nonnegative(1 + z)) or know.is_nonzero(sp.im(z))


def _has_only_left_cut(know: Knowledge) -> bool:
    """And the argument misses that one, or the degree is whole."""
    return know.equals(mu, 0) and (know.is_integer(nu) or know.is_nonnegative(1 + z))


def misses_poles(know: Knowledge, value: sp.Expr) -> bool:
    """`value` is no negative integer, or is one only as the limit of a continuous symbol."""
    return know.is_positive(value + 1) or know.is_continuous(value)


def are_counts(know: Knowledge, *values: sp.Expr) -> bool:
    return all(know.is_integer(value) and know.is_nonnegative(value) for value in values)


_root = sqrt(1 - z**2)
DEGREE_STEP = ((nu + 1) * z / (nu - mu + 1), (z**2 - 1) / (nu - mu + 1))
_LEGENDRE_STEPS = {  # 14.10.4, and 14.10.1 with 14.10.5
    mu: (-mu * z / _root, -_root),
    nu: DEGREE_STEP,
}
_turn = pi * (nu + mu)
ORDER_RATIO = gamma(nu + mu + 1) / gamma(nu - mu + 1)
_gauss = rf(nu + 1, k) * rf(-nu, k) / factorial(k)
_from_one = (1 - z) / 2


def towards_one(order: sp.Expr, weight: sp.Expr, distance: sp.Expr = 1 - z) -> sp.Expr:
    """With the weight 1/Γ(k + 1 − order), it is P of that order (14.3.1)."""
    return (1 + z) ** (order / 2) * distance ** (-order / 2) * PowerSeries(_gauss * weight, _from_one)


def _p_at_origin(order: sp.Expr) -> sp.Expr:
    return 2**order * sqrt(pi) / (gamma((nu - order) / 2 + 1) * gamma((1 - nu - order) / 2))


def _q_at_origin(order: sp.Expr) -> sp.Expr:
    ratio = gamma((nu + order + 1) / 2) / gamma((nu - order) / 2 + 1)
    return -(2 ** (order - 1)) * sqrt(pi) * sin(pi * (nu + order) / 2) * ratio


_MIRRORED = (  # 14.9.10, 14.9.8
    cos(_turn) * P(nu, mu, -z) - 2 / pi * sin(_turn) * Q(nu, mu, -z),
    -cos(_turn) * Q(nu, mu, -z) - pi / 2 * sin(_turn) * P(nu, mu, -z),
)
_one = sp.S.One
_LEGENDRE_FORMS = (
    LocalForm(  # 14.3.5
        _one,
        ((-1) ** mu * rf(nu - mu + 1, 2 * mu) * towards_one(-mu, 1 / factorial(k + mu)), None),
        lambda know: are_counts(know, mu),
    ),
    LocalForm(_one, (towards_one(mu, 1 / gamma(k + 1 - mu)), None)),
    LocalForm(  # 14.7.3, for any degree
        _one,
        (
            None,
            towards_one(
                origin,
                ((log(1 + z) - log(1 - z)) / 2 - polygamma(0, nu + 1) + polygamma(0, k + 1)) / factorial(k),
            ),
        ),
        lambda know: know.equals(mu, 0),
    ),
    LocalForm(  # 14.10.2 with 14.10.4
        _one,
        (None, ((nu - mu + 1) * z * Q(nu, mu - 1, z) - (nu + mu - 1) * Q(nu - 1, mu - 1, z)) / _root),
        lambda know: know.is_rational(mu) and are_counts(know, mu - 1) and know.is_positive(sp.re(nu)),
    ),
    LocalForm(  # 14.3.2
        _one,
        (
            None,
            (
                cos(pi * mu) * towards_one(mu, (-1) ** k * gamma(mu - k))
                + ORDER_RATIO * towards_one(-mu, (-1) ** k * gamma(-mu - k))
            )
            / 2,
        ),
    ),
    LocalForm(
        -_one,
        ((-1) ** (nu + mu) * P(nu, mu, -z), None),
        lambda know: know.is_integer(mu) and are_counts(know, nu, nu + mu),
    ),
    LocalForm(
        -_one,
        _MIRRORED,
        lambda know: (
            know.is_positive(z) and (know.is_positive(sp.re(nu + mu) + 1) or know.is_generic(nu + mu))
        ),
    ),
    # At a whole order, Q has no value where the form above has none.
    LocalForm(-_one, (None, _MIRRORED[1]), lambda know: know.is_positive(z) and are_counts(know, mu)),
    LocalForm(oo, (call(functions.legendre_p, nu, mu, z), None), lambda know: know.equals(mu, 0)),
)

LEGENDRE = BuiltinFamily(
    "Legendre",
    (nu, mu, z),
    ode=(1 - z**2, -2 * z, nu * (nu + 1) - mu**2 / (1 - z**2)),
    solutions=(
        Solution(functions.ferrers_p, special.ferrers_p, _LEGENDRE_STEPS, latex="P_{#1}^{#2}"),
        Solution(functions.ferrers_q, special.ferrers_q, _LEGENDRE_STEPS, latex="Q_{#1}^{#2}"),
    ),
    wronskian=ORDER_RATIO / (1 - z**2),
    rules=(
        Rule(
            "closed form",
            lambda know: know.equals(nu, 0) and know.equals(mu, 0),
            (sp.S.One, (sp.log(1 + z) - sp.log(1 - z)) / 2),
        ),
        Rule("order above the degree", lambda know: are_counts(know, nu, mu - nu - 1), (sp.S.Zero, None)),
        Rule(  # 14.7.8
            "closed form",
            lambda know: know.equals(nu - mu, 0) and are_counts(know, nu),
            ((-half) ** nu * gamma(2 * nu + 1) / gamma(nu + 1) * _root**nu, None),
        ),
        Rule(
            "value at 1",
            lambda know: know.equals(z, 1) and know.equals(mu, 0),
            (sp.S.One, None),
            pointwise=True,
        ),
        Rule(
            "value at 1",
            lambda know: know.equals(z, 1) and are_counts(know, mu - 1),
            (sp.S.Zero, None),
            pointwise=True,
        ),
        Rule(  # 14.5.1, 14.5.2
            "value at 0",
            lambda know: know.equals(z, 0),
            (_p_at_origin(mu), None),
            pointwise=True,
            slopes=(-_p_at_origin(mu + 1), None),
        ),
        Rule(  # 14.5.3, 14.5.4
            "value at 0",
            lambda know: know.equals(z, 0) and misses_poles(know, nu + mu),
            (None, _q_at_origin(mu)),
            pointwise=True,
            slopes=(None, -_q_at_origin(mu + 1)),
        ),
        Rule(  # 14.9.5
            "negative degree",
            lambda know: is_mirrored_order(know) or (know.is_rational(nu) and are_counts(know, -nu - 1)),
            (P(-nu - 1, mu, z), None),
        ),
        Rule(  # 14.7.17
            "parity",
            lambda know: know.looks_negative(z) and know.is_integer(mu) and are_counts(know, nu, nu + mu),
            ((-1) ** (nu + mu) * P(nu, mu, -z), None),
        ),
        Rule(  # 14.9.3, 14.9.4
            "negative order",
            lambda know: (
                know.looks_negative(mu)
                and know.is_integer(mu)
                and misses_poles(know, nu + mu)
                and misses_poles(know, nu - mu)
            ),
            ((-1) ** mu * ORDER_RATIO * P(nu, -mu, z), (-1) ** mu * ORDER_RATIO * Q(nu, -mu, z)),
        ),
        Rule(  # 14.9.10, 14.9.8
            "negative argument",
            lambda know: know.looks_negative(z) and _between_cuts(know) and misses_poles(know, nu + mu),
            _MIRRORED,
        ),
    ),
    branch_points=(-1, 1),
    off_cut=(lambda know: _between_cuts(know) or _has_only_left_cut(know), _between_cuts),
    local_forms=_LEGENDRE_FORMS,
    routines=("legendre_p", "legendre_q"),
)

_harmonic = (  # 14.30.1
    sqrt((2 * nu + 1) / (4 * pi))
    * sqrt(gamma(nu - mu + 1) / gamma(nu + mu + 1))
    * exp(I * mu * phi)
    * P(nu, mu, cos(theta))
)

LEGENDRE_ALIASES = (
    Alias(sp.assoc_legendre, (nu, mu, z), P(nu, mu, z), latex="P_{#1}^{#2}"),
    Alias(sp.legendre, (nu, z), P(nu, 0, z), latex="P_{#1}"),
    Alias(
        functions.legendre_derivative,
        (nu, mu, z),
        (-1) ** mu * P(nu, mu, z) / _root**mu,
        latex="P_{#1}^{[#2]}",
        evaluate=special.legendre_derivative,
    ),
    Alias(sp.Ynm, (nu, mu, theta, phi), _harmonic, latex="Y_{#1}^{#2}"),
)
