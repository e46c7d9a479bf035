"""Asymptotic forms of special functions, whose argument or order grows, or tends to a constant."""

from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb, fmpq

from ..._errors import Unsupported
from ...numerics.balls import disc
from ...numerics.enclosed import (
    LINEAR,
    LINEAR_LOG,
    LOG,
    AsymptoticForm,
    AsymptoticTerm,
    BoundStartsLater,
    NoTailBound,
    Regularity,
    is_tight,
    product_growth,
    single_term,
    trend,
)
from ..functions import differentiate, ferrers_p, ferrers_q, stated_function
from ..tree import ONE, ZERO, add, call, mul, neg, power, rebuild, sub
from . import asymptotic_table as table
from .asymptotic_table import instantiated
from .branch_cuts import is_off_cuts
from .pieces import ExpressionPiece

if TYPE_CHECKING:
    from .asymptotics import Asymptotics

# Arbitrary: so much further out, all but the leading terms have gone.
FAR = 2**40
_CENTRE, _OFFSET = sp.Dummy("c"), sp.Dummy("s")


def gamma_form(tail: "Asymptotics", argument: sp.Expr, count: int) -> AsymptoticForm:
    """Stirling's formula (DLMF 5.11.8), to a whole power."""
    form = tail.form(argument)
    parts = {tuple(term.growth): term for term in form.terms}
    if not tail.grows(argument):
        value = near_constant_form(tail, call(sp.gamma, argument), 0)
        return tail.beyond.power(value, acb(count), lambda: 1)
    if len(parts) < len(form.terms) or not parts.keys() <= {(), (LOG,)} or parts[LOG,].growth[LOG] != 1:
        raise NoTailBound
    a, b = parts[LOG,].amplitude, parts[()].amplitude if () in parts else acb(0)
    if a.real < 0:
        sine = power(mul(call(sp.sin, mul(sp.pi, argument)), 1 / sp.pi), -count)
        mirrored = gamma_form(tail, sub(ONE, argument), -count)
        return tail.beyond.mul(tail.form(sine), mirrored).at_least(Regularity.SMOOTH)
    large = abs(a) * tail.beyond.place
    if not large > 2 * abs(b) + 1:
        raise BoundStartsLater
    error = disc(abs(count) * (abs(b) ** 2 + abs(b) + 1) / large)
    error = acb(error.real) if a.imag.is_zero() and b.imag.is_zero() else error
    amplitude = (count * ((2 * arb.pi()).log() / 2 + (b - 0.5) * a.log())).exp() * (1 + error.expm1())
    growth = product_growth({}, {LINEAR_LOG: a, LINEAR: a * (a.log() - 1), LOG: b - 0.5}, count)
    # Along a line of Mellin and Barnes, the poles also stay left of the half-plane.
    is_analytic = a.imag.is_zero() or (a.real.is_zero() and not tail.beyond.is_whole)
    return single_term(amplitude, growth).at_least(max(form.grade, Regularity(int(not is_analytic))))


def near_constant_form(tail: "Asymptotics", expr: sp.Expr, slot: int) -> AsymptoticForm:
    """A function whose argument stays near a constant, by the mean value theorem."""
    form = tail.form(expr.args[slot])
    fixed = sum((term.amplitude for term in form.terms if not term.growth), acb(0))
    centre = fixed if is_tight(fixed) else fixed.mid()
    small = tail.beyond.add(form, single_term(-centre))
    evaluator = tail.evaluator.bind(_CENTRE, centre)
    moved = rebuild(expr, [*expr.args[:slot], add(_CENTRE, _OFFSET), *expr.args[slot + 1 :]])
    try:
        derivative = differentiate(moved, _OFFSET)
    except Unsupported:
        raise NoTailBound from None

    def slope(values: acb) -> acb:
        reach = values.abs_upper()
        if expr.func is sp.sinc:
            # Its derivative is written with a pole, and is below exp |z|.
            return disc((centre.abs_upper() + reach).exp())
        return ExpressionPiece(evaluator, derivative, _OFFSET, -reach, reach).enclosure(disc(reach))

    value = evaluator.bind(_OFFSET, fmpq(0)).ball(moved)
    radius = tail.beyond.enclosure(small.terms).abs_upper()
    limits = [centre if j == slot else tail.evaluator.ball(part) for j, part in enumerate(expr.args)]
    if slot == len(limits) - 1 and not (is_off_cuts(expr, limits) or tail.is_real_valued(expr.args[slot])):
        raise NoTailBound
    if not slope(acb(radius.min(1) / FAR)).is_finite():
        raise NoTailBound
    is_early = not tail.beyond.enclosure(t for t in small.terms if trend(t.growth) < 0).abs_upper() < 2
    return tail.beyond.composed(value, slope, small).at_least(
        Regularity.PENDING if is_early else Regularity.ANALYTIC
    )


def large_argument_form(tail: "Asymptotics", expr: sp.Expr, slot: int) -> AsymptoticForm:
    """A function whose argument, or order, grows, by its entry in `asymptotic_table`."""
    function, arguments = stated_function(expr.func), expr.args
    is_order = slot == 0 and len(arguments) > 1
    expansions = table.at_large_order() if is_order else table.at_large_argument()
    if function not in expansions or not (is_order or slot == len(arguments) - 1):
        raise NoTailBound
    lead, rest = tail.beyond.dominant(tail.form(arguments[slot]))
    is_real = lead.amplitude.imag.contains(0)
    is_cylinder = function in (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2, sp.besselk, sp.erfc)
    if lead.turns or not (is_real or (is_cylinder and not is_order)):
        raise NoTailBound
    if lead.amplitude.real < 0:
        mirrored = (table.at_negated_order() if is_order else table.at_negated_argument()).get(function)
        if mirrored is None or not tail.is_real_valued(arguments[slot]):
            raise NoTailBound
        flipped = (*arguments[:slot], neg(arguments[slot]), *arguments[slot + 1 :])
        return tail.form(instantiated(mirrored, flipped)).at_least(Regularity.SMOOTH)
    if function is sp.zeta and len(arguments) > 1:
        raise NoTailBound
    is_digamma = function is sp.polygamma and tail.evaluator.ball(arguments[0]).is_zero()
    expansion = table.DIGAMMA if is_digamma else expansions[function]
    least = tail.beyond.enclosure(
        [AsymptoticTerm(1 / lead.amplitude, product_growth({}, lead.growth, -1))]
    ).abs_upper()
    if not least * tail.evaluator.ball(instantiated(expansion.least, arguments)).abs_upper() < 1:
        raise BoundStartsLater
    if function in (ferrers_p, ferrers_q) and (early := _legendre_near_axis(tail, expr, least)) is not None:
        return early
    form = tail.form(instantiated(expansion.value, arguments))
    is_hankel = function in (*table.HANKEL_PARTS, sp.hankel1, sp.hankel2) and not is_order
    is_plain = is_hankel or (
        function in (sp.atan, sp.asinh, sp.acosh, sp.polygamma) and lead.growth == {LOG: acb(1)}
    )
    return form.at_least(max(rest.grade, Regularity.ANALYTIC if is_plain else Regularity.SMOOTH), rest.hidden)


def _legendre_near_axis(tail: "Asymptotics", expr: sp.Expr, reciprocal_degree: arb) -> AsymptoticForm | None:
    """A Legendre function before it has begun to oscillate in its degree."""
    degree, order, x = expr.args
    m, value = tail.evaluator.ball(order), tail.evaluator.ball(x)
    sine = abs(1 - value * value).sqrt()
    if (abs(m) ** 2 + 1) * reciprocal_degree < sine:
        return None
    is_regular = (
        expr.func is ferrers_p and m.contains_integer() and tail.at_start().ball(degree).contains_integer()
    )
    if is_regular and sine.is_zero() and tail.beyond.is_whole:
        return tail.form(power(x, degree) if m.is_zero() else ZERO)
    # |P_n^m| ≤ (n + m)^m (DLMF 14.30.8), and a singular function is below its limit at the axis.
    height = 1 if is_regular else (2 - sine.log()) * (2 / sine) ** abs(m) * (abs(m) + 1).gamma()
    rise = call(sp.exp, mul(degree, call(sp.Abs, call(sp.im, call(sp.acos, x)))))
    bound = tail.form(mul(power(mul(sp.Integer(2), degree), call(sp.Abs, order)), rise))
    return tail.beyond.mul(single_term(disc(arb(height))), bound).at_least(Regularity.EARLY)
