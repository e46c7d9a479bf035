"""The table of functions that belong to no family: their values, definitions and branch points."""

from collections.abc import Callable
from math import prod
from typing import Any, NamedTuple

import sympy as sp
from flint import acb, arb
from sympy import I, cos, exp, gamma, log, pi, sin, sqrt

from ...numerics.balls import (
    MAX_ORDER,
    NAN,
    BallFunction,
    arb_method,
    interruptible,
    mathieu_c,
    mathieu_s,
    midpoint_modulus,
)

_arb_zeta, _hypgeom = interruptible("zeta"), interruptible("hypgeom")


class Elementary(NamedTuple):
    evaluate: BallFunction
    # Of the last argument. A function with none is single-valued, and real on the real axis.
    branch_points: tuple[Any, ...] = ()


def _on_real_axis(function: Callable[..., arb]) -> BallFunction:
    return lambda *values: (
        acb(function(*(v.real for v in values))) if all(v.imag.is_zero() for v in values) else NAN
    )


def _binomial(top: acb, bottom: acb) -> acb:
    if bottom.imag.is_zero() and bottom.real.is_integer():
        return acb(0) if bottom.real < 0 else (top - bottom + 1).rising(bottom) * (bottom + 1).rgamma()
    return (top + 1).gamma() * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()


def _double_factorial(n: acb) -> acb:
    if not (n.imag.is_zero() and n.real.is_integer()):
        return NAN
    odd = int(n.real.unique_fmpz()) % 2
    return 2 ** (n / 2) * (n / 2 + 1).gamma() * ((2 / arb.pi()).sqrt() if odd else 1)


def _zeta(s: acb, shift: acb | None = None) -> acb:
    return NAN if abs(s.imag) > MAX_ORDER else _arb_zeta(s) if shift is None else _arb_zeta(s, shift)


def _is_pole(value: acb) -> bool:
    return bool(value.imag.is_zero() and value.real.is_integer() and value.real <= 0)


def hypergeometric(upper: list[acb], lower: list[acb], z: acb) -> acb:
    if any(midpoint_modulus(value) > MAX_ORDER for value in (*upper, *lower, z)):
        return NAN
    if any(map(_is_pole, lower)) and (ends := [int(-a.real.unique_fmpz()) for a in upper if _is_pole(a)]):
        # Arb would use a transformation, such as Kummer's, that is false where the series ends before a pole.
        total = term = acb(1)
        for k in range(min(ends)):
            term *= z * prod(a + k for a in upper) / prod((b + k for b in lower), start=acb(k + 1))
            total += term
        return total
    value = _hypgeom(z, upper, lower)
    # Arb continues only Gauss's series beyond the unit circle.
    is_outside = len(upper) == len(lower) + 1 > 2 and abs(z) > 1
    return _in_reciprocal_powers(upper, lower, z) if is_outside and not value.is_finite() else value


def _in_reciprocal_powers(upper: list[acb], lower: list[acb], z: acb) -> acb:
    """DLMF 16.8.8. It is NaN where two upper parameters differ by a whole number."""
    total = acb(0)
    for j, a in enumerate(upper):
        others = upper[:j] + upper[j + 1 :]
        series = _hypgeom(1 / z, [a, *(1 + a - b for b in lower)], [1 + a - c for c in others])
        weights = [
            *(b.gamma() * (b - a).rgamma() for b in lower),
            *((c - a).gamma() * c.rgamma() for c in others),
        ]
        total += prod(weights, start=(-z) ** -a * series)
    return total


_REAL_CUTS, _IMAGINARY_CUTS = (-1, 1), (-I, I)
_SAME_NAME = "exp sin cos tan cot sec csc sinh cosh tanh coth sech csch sinc gamma erf erfc erfi"

ELEMENTARY: dict[Any, Elementary] = {
    **{getattr(sp, name): Elementary(getattr(acb, name)) for name in _SAME_NAME.split()},
    log: Elementary(acb.log, (0,)),
    sp.asin: Elementary(acb.asin, _REAL_CUTS),
    sp.acos: Elementary(acb.acos, _REAL_CUTS),
    sp.atanh: Elementary(acb.atanh, _REAL_CUTS),
    sp.acosh: Elementary(acb.acosh, _REAL_CUTS),
    sp.atan: Elementary(acb.atan, _IMAGINARY_CUTS),
    sp.asinh: Elementary(acb.asinh, _IMAGINARY_CUTS),
    sp.acot: Elementary(lambda z: acb.pi() / 2 if z.is_zero() else (1 / z).atan(), (0, -I, I)),
    sp.acoth: Elementary(lambda z: (1 / z).atanh(), (0, -1, 1)),
    sp.asec: Elementary(lambda z: (1 / z).acos(), (0, -1, 1)),
    sp.acsc: Elementary(lambda z: (1 / z).asin(), (0, -1, 1)),
    sp.factorial: Elementary(lambda n: (n + 1).gamma()),
    sp.factorial2: Elementary(_double_factorial),
    sp.binomial: Elementary(_binomial),
    sp.rf: Elementary(acb.rising),
    sp.ff: Elementary(lambda x, n: (x - n + 1).rising(n)),
    sp.beta: Elementary(lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma()),
    sp.loggamma: Elementary(acb.lgamma, (0,)),
    sp.polygamma: Elementary(arb_method("polygamma")),
    sp.zeta: Elementary(_zeta),
    sp.polylog: Elementary(arb_method("polylog"), (1,)),
    sp.Ei: Elementary(acb.ei, (0,)),
    sp.expint: Elementary(arb_method("expint"), (0,)),
    sp.uppergamma: Elementary(arb_method("gamma_upper"), (0,)),
    sp.lowergamma: Elementary(arb_method("gamma_lower"), (0,)),
    sp.Si: Elementary(acb.si),
    sp.Ci: Elementary(acb.ci, (0,)),
    sp.Shi: Elementary(acb.shi),
    sp.Chi: Elementary(acb.chi, (0,)),
    sp.fresnels: Elementary(acb.fresnel_s),
    sp.fresnelc: Elementary(acb.fresnel_c),
    sp.airyai: Elementary(acb.airy_ai),
    sp.airybi: Elementary(acb.airy_bi),
    sp.airyaiprime: Elementary(lambda z: z.airy_ai(1)),
    sp.airybiprime: Elementary(lambda z: z.airy_bi(1)),
    sp.mathieuc: Elementary(lambda *arguments: mathieu_c(*arguments)[0]),
    sp.mathieucprime: Elementary(lambda *arguments: mathieu_c(*arguments)[1]),
    sp.mathieus: Elementary(lambda *arguments: mathieu_s(*arguments)[0]),
    sp.mathieusprime: Elementary(lambda *arguments: mathieu_s(*arguments)[1]),
    sp.elliptic_k: Elementary(acb.elliptic_k, (1,)),
    sp.chebyshevt: Elementary(arb_method("chebyshev_t"), (-1,)),
    sp.chebyshevu: Elementary(arb_method("chebyshev_u"), (-1,)),
    sp.gegenbauer: Elementary(arb_method("gegenbauer_c"), (-1,)),
    sp.jacobi: Elementary(arb_method("jacobi_p"), (-1,)),
    sp.hermite: Elementary(arb_method("hermite_h")),
    sp.laguerre: Elementary(arb_method("laguerre_l")),
    sp.assoc_laguerre: Elementary(arb_method("laguerre_l")),
}


# These lose their cut, which starts at −1, at an integer degree.
POLYNOMIALS = (sp.chebyshevt, sp.chebyshevu, sp.gegenbauer, sp.jacobi)
# Piecewise constant or piecewise linear, with infinitely many jumps.
STAIRCASES = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
# Each is its value here at the reciprocal argument.
OF_RECIPROCAL = {sp.acot: sp.atan, sp.acoth: sp.atanh, sp.asec: sp.acos, sp.acsc: sp.asin}
# Each has its poles at the zeros of its value here.
TRIG_DENOMINATORS = {sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin}


def branch_points(function_call: sp.Expr) -> tuple[Any, ...]:
    """Of a call of a function in the table above."""
    function, first = function_call.func, function_call.args[0]
    is_hurwitz = (function is sp.zeta and len(function_call.args) == 2) or function is sp.polygamma
    if is_hurwitz and not (first.is_integer and first.is_nonnegative):
        return (0,)
    return ELEMENTARY[function].branch_points


# These are not analytic in their arguments.
NON_ANALYTIC: dict[Any, BallFunction] = {
    sp.conjugate: acb.conjugate,
    sp.re: lambda z: acb(z.real),
    sp.im: lambda z: acb(z.imag),
    sp.Abs: lambda z: acb(abs(z)),
    sp.arg: lambda z: NAN if z.is_zero() else acb(z.arg()),
    sp.sign: acb.sgn,
    sp.atan2: _on_real_axis(lambda y, x: arb.nan() if x.is_zero() and y.is_zero() else arb.atan2(y, x)),
    sp.floor: _on_real_axis(arb.floor),
    sp.ceiling: _on_real_axis(arb.ceil),
    sp.frac: _on_real_axis(lambda x: x - x.floor()),
    sp.Mod: _on_real_axis(lambda x, period: x - period * (x / period).floor()),
}

_x, _y = sp.symbols("x y", cls=sp.Dummy)

# Each holds on the branch cuts too, wherever both sides are finite.
DEFINITIONS: dict[Any, tuple[tuple[sp.Dummy, ...], sp.Expr]] = {
    sp.tan: ((_x,), sin(_x) / cos(_x)),
    sp.cot: ((_x,), cos(_x) / sin(_x)),
    sp.sec: ((_x,), 1 / cos(_x)),
    sp.csc: ((_x,), 1 / sin(_x)),
    sp.sinh: ((_x,), (exp(_x) - exp(-_x)) / 2),
    sp.cosh: ((_x,), (exp(_x) + exp(-_x)) / 2),
    sp.tanh: ((_x,), sp.sinh(_x) / sp.cosh(_x)),
    sp.coth: ((_x,), sp.cosh(_x) / sp.sinh(_x)),
    sp.sech: ((_x,), 1 / sp.cosh(_x)),
    sp.csch: ((_x,), 1 / sp.sinh(_x)),
    sp.erfc: ((_x,), 1 - sp.erf(_x)),
    sp.factorial: ((_x,), gamma(_x + 1)),
}

INVERSES: dict[Any, tuple[tuple[sp.Dummy, ...], sp.Expr]] = {
    sp.asin: ((_x,), -I * log(I * _x + sqrt(1 - _x**2))),
    sp.acos: ((_x,), pi / 2 + I * log(I * _x + sqrt(1 - _x**2))),
    sp.atan: ((_x,), I * (log(1 - I * _x) - log(1 + I * _x)) / 2),
    sp.asinh: ((_x,), log(_x + sqrt(1 + _x**2))),
    sp.acosh: ((_x,), log(_x + sqrt(_x + 1) * sqrt(_x - 1))),
    sp.atanh: ((_x,), (log(1 + _x) - log(1 - _x)) / 2),
    sp.acoth: ((_x,), (log(1 + 1 / _x) - log(1 - 1 / _x)) / 2),
    sp.asec: ((_x,), sp.acos(1 / _x)),
    sp.acsc: ((_x,), sp.asin(1 / _x)),
    sp.arg: ((_x,), -I * (log(_x) - log(sp.Abs(_x)))),
    sp.atan2: ((_y, _x), -I * (log(_x + I * _y) - log(_x**2 + _y**2) / 2)),
}
