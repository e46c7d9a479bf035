"""The Bessel families. Equation numbers are those of the DLMF."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp
from sympy import I, cos, exp, factorial, gamma, log, oo, pi, polygamma, rf, sin, sqrt

from ...numerics.balls import special_functions as special
from ..tree import Switch, call
from . import special_functions as functions
from .family import Alias, BuiltinFamily, Knowledge, Rule, Solution
from .local_forms import LocalForm, PowerSeries, is_off_negative_axis, is_rightward
from .notation import half, is_mirrored_order, k, nu, origin, unevaluated, z

J, Y, MOD_I, MOD_K, j, y = map(unevaluated, (sp.besselj, sp.bessely, sp.besseli, sp.besselk, sp.jn, sp.yn))
# The base solutions at an argument that is turned anticlockwise for i, and clockwise for −i.
_Turn = Callable[[sp.Expr], tuple[sp.Expr, sp.Expr]]


def _off_negative_axis(know: Knowledge) -> bool:
    return know.is_nonnegative(sp.re(z)) or know.is_nonzero(sp.im(z)) or know.is_positive(pi - sp.arg(z))


def _single_valued(know: Knowledge) -> bool:
    return know.is_integer(nu) or _off_negative_axis(know)


def _at_origin(at_negative_integers: bool) -> Rule:
    def applies(know: Knowledge) -> bool:
        return know.equals(z, 0) and (
            know.is_nonnegative(nu) or (at_negative_integers and know.is_integer(nu))
        )

    one_at_order_zero = Switch(nu, sp.S.Zero, sp.S.One, sp.S.Zero)
    return Rule("value at the origin", applies, (one_at_order_zero, None), pointwise=True)


def _negated_at_integer_order(know: Knowledge) -> bool:
    """An argument whose quadrant is known is turned instead."""
    return know.is_integer(nu) and (
        know.is_positive(-sp.re(z))
        or (not know.is_positive(sp.re(z)) and not _is_turned(know) and know.looks_negative(z))
    )


def _is_half_turned(know: Knowledge, unit: sp.Expr) -> bool:
    """The negative axis belongs to the upper half-plane."""
    height = know.is_nonnegative(sp.im(z)) if unit == I else know.is_positive(-sp.im(z))
    return height and know.is_positive(-sp.re(z))


def _is_quarter_turned(know: Knowledge, unit: sp.Expr) -> bool:
    """Of the two diagonals, the upper one is kept."""
    if unit == I:
        return know.is_nonnegative(sp.re(z)) and know.is_positive(sp.im(z) - sp.re(z))
    is_below = know.is_nonnegative(sp.re(z)) and know.is_positive(-sp.im(z))
    return is_below and know.is_nonnegative(-sp.im(z) - sp.re(z))


def _is_turned(know: Knowledge) -> bool:
    return not know.is_nonnegative(z) and any(
        _is_half_turned(know, unit) or _is_quarter_turned(know, unit) for unit in (I, -I)
    )


def _turns(name: str, when: Callable[[Knowledge, sp.Expr], bool], values: _Turn) -> Iterator[Rule]:
    """Together these bring an argument of known direction to −π/4 < ph z ≤ π/4."""
    for unit in (I, -I):

        def applies(know: Knowledge, unit: sp.Expr = unit) -> bool:
            return not know.is_nonnegative(z) and when(know, unit)

        yield Rule(name, applies, values(unit))


_half_turns = partial(_turns, "negative argument", _is_half_turned)
_quarter_turns = partial(_turns, "imaginary argument", _is_quarter_turned)


def _regular_series(order: sp.Expr, sign: int) -> sp.Expr:
    """J for the sign −1, and I for +1, over (z/2)^order (10.2.2, 10.25.2)."""
    return PowerSeries(sign**k / (factorial(k) * gamma(order + k + 1)), z**2 / 4)


def _singular_series(order: sp.Expr, sign: int, *count: sp.Expr) -> sp.Expr:
    """The part of −πY for the sign +1, and of 2K for −1, that goes with (z/2)^−order (10.2.3, 10.27.4)."""
    return PowerSeries(sign**k * gamma(order - k) / factorial(k), z**2 / 4, *count)


def _logarithmic_series(sign: int) -> sp.Expr:
    """What takes the place of the other part at a whole order (10.8.1, 10.31.1)."""
    weight = 2 * log(z / 2) - polygamma(0, k + 1) - polygamma(0, nu + k + 1)
    return (z / 2) ** nu * PowerSeries(sign**k * weight / (factorial(k) * factorial(nu + k)), z**2 / 4)


def _hankel_series(order: sp.Expr, unit: sp.Expr) -> sp.Expr:
    """Σ a_k (unit/z)ᵏ (10.17.1)."""
    return PowerSeries(rf(half - order, k) * rf(half + order, k) / ((-2) ** k * factorial(k)), unit / z)


def _with_waves(outgoing: sp.Expr, incoming: sp.Expr) -> tuple[sp.Expr, ...]:
    return (outgoing + incoming) / 2, (outgoing - incoming) / (2 * I), outgoing, incoming


def _is_whole_order(know: Knowledge) -> bool:
    return know.is_integer(nu) and know.is_nonnegative(nu)


_BESSEL_STEP = {nu: (nu / z, -1)}  # 10.6.2, and 10.51.2 for the spherical kinds

BESSEL = BuiltinFamily(
    "Bessel",
    (nu, z),
    ode=(z**2, z, z**2 - nu**2),
    solutions=(
        Solution(sp.besselj, special.bessel_j, _BESSEL_STEP, latex="J_{#1}"),
        Solution(sp.bessely, special.bessel_y, _BESSEL_STEP, latex="Y_{#1}"),
        Solution(sp.hankel1, special.hankel_1, _BESSEL_STEP, combination=(1, I), latex="H_{#1}^{(1)}"),
        Solution(sp.hankel2, special.hankel_2, _BESSEL_STEP, combination=(1, -I), latex="H_{#1}^{(2)}"),
    ),
    wronskian=2 / (pi * z),
    rules=(
        _at_origin(at_negative_integers=True),
        Rule(  # 10.4.7, 10.2.3
            "negative order",
            is_mirrored_order,
            (
                cos(pi * nu) * J(-nu, z) + sin(pi * nu) * Y(-nu, z),
                cos(pi * nu) * Y(-nu, z) - sin(pi * nu) * J(-nu, z),
            ),
        ),
        *_half_turns(  # 10.11.1, 10.11.2
            lambda unit: (
                exp(unit * pi * nu) * J(nu, -z),
                exp(-unit * pi * nu) * Y(nu, -z) + 2 * unit * cos(pi * nu) * J(nu, -z),
            )
        ),
        *_quarter_turns(  # 10.27.6, 10.27.11
            lambda unit: (
                exp(unit * pi * nu / 2) * MOD_I(nu, -unit * z),
                unit * exp(unit * pi * nu / 2) * MOD_I(nu, -unit * z)
                - 2 / pi * exp(-unit * pi * nu / 2) * MOD_K(nu, -unit * z),
            )
        ),
        Rule(  # 10.47.3
            "spherical kinds",
            lambda know: know.fraction(nu) >= half,
            (sqrt(2 / pi) * sqrt(z) * j(nu - half, z), sqrt(2 / pi) * sqrt(z) * y(nu - half, z)),
        ),
        Rule("negative argument", _negated_at_integer_order, ((-1) ** nu * J(nu, -z), None)),
    ),
    branch_points=(0,),
    off_cut=(_single_valued, _off_negative_axis),
    single_valued_at_integers=(True, False),
    local_forms=(
        LocalForm(
            origin,
            ((-1) ** nu * J(-nu, z), (-1) ** nu * Y(-nu, z)),
            lambda know: know.is_integer(nu) and know.is_positive(-nu),
        ),
        LocalForm(
            origin,
            (
                (z / 2) ** nu * _regular_series(nu, -1),
                (_logarithmic_series(-1) - (z / 2) ** -nu * _singular_series(nu, 1, nu)) / pi,
            ),
            _is_whole_order,
        ),
        LocalForm(
            origin,
            (
                (z / 2) ** nu * _regular_series(nu, -1),
                -(
                    (z / 2) ** -nu * _singular_series(nu, 1)
                    + (z / 2) ** nu * cos(pi * nu) * _singular_series(-nu, 1)
                )
                / pi,
            ),
        ),
        LocalForm(  # 10.17.5, 10.17.6
            oo,
            _with_waves(
                *(
                    sqrt(2 / pi) / sqrt(z) * exp(unit * (z - pi * nu / 2 - pi / 4)) * _hankel_series(nu, unit)
                    for unit in (I, -I)
                )
            ),
            is_off_negative_axis(z),
        ),
    ),
    routines=("cylindrical",),
)

SPHERICAL_BESSEL = BuiltinFamily(
    "spherical Bessel",
    (nu, z),
    ode=(z**2, 2 * z, z**2 - nu * (nu + 1)),
    solutions=(
        Solution(sp.jn, special.spherical(special.bessel_j, regular=True), _BESSEL_STEP, latex="j_{#1}"),
        Solution(sp.yn, special.spherical(special.bessel_y), _BESSEL_STEP, latex="y_{#1}"),
        Solution(
            sp.hn1,
            special.spherical(special.hankel_1),
            _BESSEL_STEP,
            combination=(1, I),
            latex="h_{#1}^{(1)}",
        ),
        Solution(
            sp.hn2,
            special.spherical(special.hankel_2),
            _BESSEL_STEP,
            combination=(1, -I),
            latex="h_{#1}^{(2)}",
        ),
    ),
    wronskian=1 / z**2,
    rules=(
        _at_origin(at_negative_integers=False),
        Rule("closed form", lambda know: know.equals(nu, 0), (sin(z) / z, -cos(z) / z)),
        Rule(  # 10.47.14
            "negative argument",
            _negated_at_integer_order,
            ((-1) ** nu * j(nu, -z), -((-1) ** nu) * y(nu, -z)),
        ),
        Rule(  # 10.47.3
            "definition",
            lambda know: (
                not know.is_integer(nu)
                if know.is_rational(nu)
                else know.looks_negative(nu) or know.fraction(nu) >= half or _is_turned(know)
            ),
            (sqrt(pi / 2) * J(nu + half, z) / sqrt(z), sqrt(pi / 2) * Y(nu + half, z) / sqrt(z)),
        ),
    ),
    branch_points=(0,),
    off_cut=(_single_valued, _single_valued),
    single_valued_at_integers=(True, True),
    local_forms=(
        LocalForm(  # 10.47.3, 10.47.4
            origin,
            (
                sqrt(pi) / 2 * (z / 2) ** nu * _regular_series(nu + half, -1),
                (
                    (z / 2) ** nu * sin(pi * nu) * _singular_series(-nu - half, 1)
                    - (z / 2) ** (-nu - 1) * _singular_series(nu + half, 1)
                )
                / (2 * sqrt(pi)),
            ),
        ),
        LocalForm(  # 10.49.6, 10.49.7
            oo,
            _with_waves(
                *(
                    exp(unit * (z - pi * (nu + 1) / 2)) / z * _hankel_series(nu + half, unit)
                    for unit in (I, -I)
                )
            ),
            lambda know: know.is_integer(nu) or is_off_negative_axis(z)(know),
        ),
    ),
    routines=("spherical",),
)

MODIFIED_BESSEL = BuiltinFamily(
    "modified Bessel",
    (nu, z),
    ode=(z**2, z, -(z**2) - nu**2),
    solutions=(  # 10.29.2
        Solution(sp.besseli, special.bessel_i, {nu: (-nu / z, 1)}, latex="I_{#1}"),
        Solution(sp.besselk, special.bessel_k, {nu: (nu / z, -1)}, latex="K_{#1}"),
    ),
    wronskian=-1 / z,
    rules=(
        _at_origin(at_negative_integers=True),
        Rule(  # 10.27.2, 10.27.3
            "negative order",
            is_mirrored_order,
            (MOD_I(-nu, z) - 2 / pi * sin(pi * nu) * MOD_K(-nu, z), MOD_K(-nu, z)),
        ),
        Rule(  # 10.39.1, 10.39.2
            "closed form",
            lambda know: know.equals(nu, half),
            (sqrt(2 / pi) * sp.sinh(z) / sqrt(z), sqrt(pi / 2) * exp(-z) / sqrt(z)),
        ),
        Rule("negative argument", _negated_at_integer_order, ((-1) ** nu * MOD_I(nu, -z), None)),
        *_half_turns(  # 10.34.1, 10.34.2
            lambda unit: (
                exp(unit * pi * nu) * MOD_I(nu, -z),
                exp(-unit * pi * nu) * MOD_K(nu, -z) - unit * pi * MOD_I(nu, -z),
            )
        ),
        *_quarter_turns(  # 10.27.6, 10.27.8
            lambda unit: (
                exp(unit * pi * nu / 2) * J(nu, -unit * z),
                -unit * pi / 2 * exp(-unit * pi * nu / 2) * (J(nu, -unit * z) - unit * Y(nu, -unit * z)),
            )
        ),
    ),
    branch_points=(0,),
    off_cut=(_single_valued, _off_negative_axis),
    single_valued_at_integers=(True, False),
    local_forms=(
        LocalForm(
            origin, (MOD_I(-nu, z), MOD_K(-nu, z)), lambda know: know.is_integer(nu) and know.is_positive(-nu)
        ),
        LocalForm(
            origin,
            (None, ((z / 2) ** -nu * _singular_series(nu, -1, nu) - (-1) ** nu * _logarithmic_series(1)) / 2),
            _is_whole_order,
        ),
        LocalForm(
            origin,
            (
                (z / 2) ** nu * _regular_series(nu, 1),
                ((z / 2) ** -nu * _singular_series(nu, -1) + (z / 2) ** nu * _singular_series(-nu, -1)) / 2,
            ),
        ),
        LocalForm(oo, (None, sqrt(pi / 2) * exp(-z) / sqrt(z) * _hankel_series(nu, sp.S.One))),  # 10.40.2
        LocalForm(
            oo, (exp(z) / sqrt(2 * pi) / sqrt(z) * _hankel_series(nu, -sp.S.One), None), is_rightward(z)
        ),
        *(
            LocalForm(  # 10.27.6
                oo,
                (exp(unit * pi * nu / 2) * J(nu, -unit * z), None),
                lambda know, unit=unit: know.is_positive(sp.im(z) * unit / I),  # type: ignore[misc]
            )
            for unit in (I, -I)
        ),
    ),
    routines=("modified_i", "modified_k"),
)


BESSEL_FAMILIES = (BESSEL, SPHERICAL_BESSEL, MODIFIED_BESSEL)

BESSEL_ALIASES = (
    Alias(functions.spherical_i, (nu, z), sqrt(pi / 2) * MOD_I(nu + half, z) / sqrt(z), latex="i_{#1}"),
    Alias(functions.spherical_k, (nu, z), sqrt(pi / 2) * MOD_K(nu + half, z) / sqrt(z), latex="k_{#1}"),
    *(
        Alias(riccati, (nu, z), z * call(spherical, nu, z), latex=name)
        for riccati, spherical, name in (
            (functions.riccati_j, sp.jn, r"\hat{J}_{#1}"),
            (functions.riccati_y, sp.yn, r"\hat{Y}_{#1}"),
            (functions.riccati_h1, sp.hn1, r"\hat{H}_{#1}^{(1)}"),
            (functions.riccati_h2, sp.hn2, r"\hat{H}_{#1}^{(2)}"),
            (functions.riccati_i, functions.spherical_i, r"\hat{I}_{#1}"),
            (functions.riccati_k, functions.spherical_k, r"\hat{K}_{#1}"),
        )
    ),
)
