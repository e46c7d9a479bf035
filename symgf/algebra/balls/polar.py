"""An integral over the plane of a spectrum of plane waves, as one over the radius.

With u + iv = ρ exp(iφ), the angle integrates in closed form (Jacobi and Anger):
∫ exp(ilφ) exp(i(au + bv)) dφ = 2π (ia − b)^l J_l(ρR)/R^l for l ≥ 0, where R² = a² + b².
"""

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from flint import acb, arb

from ...numerics.enclosed import (
    MIN_TAIL_START,
    BoundStartsLater,
    NoTailBound,
    Regularity,
    TailCalculus,
    trend,
)
from ..functions import evaluated
from ..tree import BINDERS, add, call, contains, flattened, free, mul, power
from .asymptotics import Asymptotics
from .function_asymptotics import FAR

if TYPE_CHECKING:
    from .evaluator import Evaluator

_RADIUS, _TURN = sp.Dummy("rho", positive=True), sp.Dummy("w")


class _Spectrum(NamedTuple):
    """exp(i(au + bv)) times the sum of each harmonic exp(ilφ) times its function of the radius."""

    a: sp.Expr
    b: sp.Expr
    harmonics: dict[int, sp.Expr]


def over_the_radius(evaluator: "Evaluator", expr: sp.Integral) -> acb | None:
    """None unless it has that form, and the order of integration is free."""
    if (spectrum := _spectrum(expr)) is None:
        return None
    a, b, harmonics = spectrum
    if not all(evaluator.ball(part).imag.is_zero() for part in (a, b)):
        return None
    if not all(
        _falls_enough(evaluator, radial, not evaluator.ball(a).contains(0)) for radial in harmonics.values()
    ):
        return None
    distance = power(add(power(a, 2), power(b, 2)), sp.S.Half)

    def over_the_angle(order: int) -> sp.Expr:
        if evaluator.ball(distance).is_zero():
            return sp.Integer(int(order == 0))
        bessel = call(sp.besselj, sp.Integer(abs(order)), mul(_RADIUS, distance))
        direction = mul(add(mul(sp.I, a), mul(sp.Integer(-1 if order > 0 else 1), b)), power(distance, -1))
        return mul(power(direction, abs(order)), bessel) if order else bessel

    # These raise at a singularity of the origin that is not integrable, which J_l would hide.
    for order, radial in harmonics.items():
        if order:
            evaluator.ball(call(sp.Integral, radial, sp.Tuple(_RADIUS, 0, 1)))
    body = add(*(mul(radial, over_the_angle(order)) for order, radial in harmonics.items()))
    return 2 * acb.pi() * evaluator.ball(call(sp.Integral, body, sp.Tuple(_RADIUS, 0, sp.oo)))


def _falls_enough(evaluator: "Evaluator", radial: sp.Expr, inner_oscillates: bool) -> bool:
    """It converges absolutely, or is a bounded series of powers, whose transform both orders give."""
    beyond = TailCalculus(arb(MIN_TAIL_START * FAR))
    try:
        form = Asymptotics(evaluator, _RADIUS, beyond).form(radial)
    except (NoTailBound, BoundStartsLater):
        return False
    is_power = all(not term.exponential and trend(term.growth) <= 0 for term in form.terms)
    is_smooth = is_power and form.grade is Regularity.ANALYTIC
    return bool(beyond.tail(form.terms).is_finite()) or (inner_oscillates and is_smooth)


@lru_cache(maxsize=2**8)
def _spectrum(expr: sp.Integral) -> _Spectrum | None:
    outer, (v, *ends) = expr.args
    inner = [factor for factor in flattened(outer) if isinstance(factor, sp.Integral)]
    if len(inner) != 1 or not ends == list(inner[0].args[1][1:]) == [-sp.oo, sp.oo]:
        return None
    body, (u, *_) = inner[0].args
    others = [factor for factor in flattened(outer) if factor is not inner[0]]
    if u == v or u in free(mul(*others)) or contains(mul(body, *others), *BINDERS):
        return None
    factors = sp.Mul.make_args(evaluated(mul(body, *others)))
    exponent = sp.expand_mul(sp.Add(*(factor.args[0] for factor in factors if factor.func is sp.exp)))
    a, b = (
        sp.Add(*(term / (sp.I * x) for term in sp.Add.make_args(exponent) if not (term / x).has(u, v)))
        for x in (u, v)
    )
    rest = sp.exp(sp.expand_mul(exponent - sp.I * (a * u + b * v)))
    rest *= sp.Mul(*(factor for factor in factors if factor.func is not sp.exp))
    polar = {u: _RADIUS * (_TURN + 1 / _TURN) / 2, v: _RADIUS * (_TURN - 1 / _TURN) / (2 * sp.I)}
    if not (harmonics := _harmonics(rest, polar)):
        return None
    return _Spectrum(a, b, {order: _RADIUS * part for order, part in harmonics.items()})


def _harmonics(expr: sp.Expr, polar: dict[sp.Symbol, sp.Expr]) -> dict[int, sp.Expr] | None:
    """The coefficient of each power of exp(iφ). None unless there are finitely many."""
    if not expr.has(*polar):
        return {0: expr}
    if expr.is_polynomial(*polar):
        terms = (term.as_coeff_exponent(_TURN) for term in sp.Add.make_args(sp.expand(expr.xreplace(polar))))
        return _collected([(int(order), coefficient) for coefficient, order in terms])
    is_product = expr.is_Pow and expr.exp.is_Integer and expr.exp > 0
    arguments = [expr.base] * int(expr.exp) if is_product else expr.args
    if not all(isinstance(argument, sp.Expr) for argument in arguments):
        return None
    parts = [part for argument in arguments if (part := _harmonics(argument, polar)) is not None]
    if len(parts) < len(arguments):
        return None
    if expr.is_Add:
        return _collected([item for part in parts for item in part.items()])
    if expr.is_Mul or is_product:
        product = {0: sp.S.One}
        for part in parts:
            product = _collected([(j + k, x * y) for j, x in product.items() for k, y in part.items()])
        return product
    return {0: expr.func(*(part[0] for part in parts))} if all(part.keys() == {0} for part in parts) else None


def _collected(terms: list[tuple[int, sp.Expr]]) -> dict[int, sp.Expr]:
    totals = {order: sp.Add(*(term for j, term in terms if j == order)) for order in dict(terms)}
    return {order: total for order, total in totals.items() if total != 0}
