"""The Taylor coefficients of one function in its last argument, for every point of a ball."""

import math
from collections.abc import Sequence
from functools import lru_cache

import sympy as sp
from flint import acb, arb, fmpq

from ..._errors import Unsupported
from ...algebra.balls import Evaluator, as_complex
from ...algebra.functions import (
    ELEMENTARY,
    POLYNOMIALS,
    branch_points,
    differentiate,
    is_member,
    member_of,
    unfold,
)
from ...algebra.normal import factorise
from ...algebra.tree import Jet, call, contains, div, jet, mul, power, rewrite, substitute, walk
from ...numerics.balls import NAN

_SLOTS = sp.symbols("slot:6", cls=sp.Dummy)
# A solution of a family's equation, and its slope.
_VALUE, _SLOPE = sp.symbols("value slope", cls=sp.Dummy)
# Derived: Γ(x) dips to 0.885 between 1 and 2, so that 1/Γ of a larger argument may be larger by this factor.
_GAMMA_DIP = 1.13
# Arbitrary: a ball with a smaller radius counts as a point.
_NARROW = 2**-64


def of_power(base: acb, exponent: fmpq | acb, order: int) -> list[acb]:
    """The coefficients of z^exponent on the ball `base`. Only its value, if the ball may cross the cut."""
    if base.contains(0):
        # It has no series there, but it is small if its exponent is positive.
        power, radius = acb(exponent), abs(base).upper()
        if not power.real > 0:
            return [NAN]
        size = max((radius**end).upper() for end in (power.real.lower(), power.real.upper()))
        spread = arb(0, (size * (arb.pi() * abs(power.imag)).exp()).upper())
        return [acb(spread, spread)]
    is_integer = isinstance(exponent, fmpq) and exponent.q == 1
    values, inverse = (
        [(1 / base) ** -exponent.p if is_integer and exponent < 0 else base ** acb(exponent)],
        1 / base,
    )
    for k in range(order if is_integer or _is_off_cut(base, (0,)) else 0):
        values.append(values[-1] * inverse * (exponent - k) / (k + 1))
    return values


def of_function(
    function: sp.FunctionClass, derivatives: int, parameters: Sequence[acb], ball: acb, order: int
) -> list[acb]:
    """The coefficients of a derivative of `function`. Only its value, if the ball may cross a cut."""
    arguments = [*parameters, ball]
    if function is sp.exp:
        value = ball.exp()
        return [value / math.factorial(k) for k in range(order + 1)]
    if function in (sp.sin, sp.cos):
        sine, cosine = ball.sin_cos()
        cycle, start = (sine, cosine, -sine, -cosine), int(function is sp.cos)
        return [cycle[(start + k) % 4] / math.factorial(k) for k in range(order + 1)]
    evaluator: Evaluator = _Monotonic(dict(zip(_SLOTS, arguments, strict=False)))
    template = call(function, *_SLOTS[: len(arguments)])
    is_analytic = _is_analytic(template, arguments)
    if is_member(function):
        solution = _solution(template, arguments, evaluator, is_analytic)
        evaluator = Evaluator({**evaluator.values, **dict(zip((_VALUE, _SLOPE), solution, strict=True))})
    elif function not in ELEMENTARY:
        # Its numerics are SymPy's, which enclose nothing.
        return [evaluator.ball(template) if _are_narrow(arguments) and not derivatives else NAN]
    values = []
    for k in range(order + 1 if is_analytic else 1):
        formula = derivative_of(function, len(arguments), derivatives + k)
        if formula is None or not (value := evaluator.ball(formula)).is_finite():
            break
        values.append(value / math.factorial(k))
    return values or [NAN]


@lru_cache(maxsize=2**10)
def derivative_of(function: sp.FunctionClass, arity: int, order: int) -> sp.Expr | None:
    """A formula for that derivative, in `_SLOTS`, and for a family in f and f′. None if there is none."""
    template = call(function, *_SLOTS[:arity])
    slope = jet(template, [0] * (arity - 1) + [1])
    if order == 0:
        return _VALUE if is_member(function) else template
    if (lower := derivative_of(function, arity, order - 1)) is None:
        return None
    try:
        found = differentiate(substitute(lower, {_VALUE: template, _SLOPE: slope}), _SLOTS[arity - 1])
    except Unsupported:
        return None
    if is_member(function):
        found = rewrite(found, lambda node: (unfold(node) or [None])[0] if isinstance(node, Jet) else None)
        found = rewrite(found, {template: _VALUE, slope: _SLOPE}.get)
    if contains(found, Jet):
        return None
    # Multiplied out, a denominator would cancel near a singular point.
    number, factors = factorise(found)
    return mul(number, *(power(factor, count) for factor, count in factors))


def coefficient_at(function: sp.FunctionClass, point: sp.Expr, order: int) -> sp.Expr | None:
    """A Taylor coefficient of a function of one argument, as an expression."""
    formula = derivative_of(function, 1, order)
    return None if formula is None else div(substitute(formula, {_SLOTS[0]: point}), sp.factorial(order))


class _Monotonic(Evaluator):
    """Arb has no value for a polygamma function of a wide ball, but on the positive axis it is monotonic."""

    def ball(self, expr: sp.Expr) -> acb:
        known = {}
        for node in walk(expr) if contains(expr, sp.polygamma) else ():
            if isinstance(node, sp.polygamma):
                order, x = (Evaluator.ball(self, argument) for argument in node.args)
                if x.imag.is_zero() and x.real > 0 and order.imag.is_zero() and order.real.is_integer():
                    low, high = (acb(end).polygamma(order) for end in (x.real.lower(), x.real.upper()))
                    known[node] = low.union(high) if order.real >= 0 else NAN
        names = {node: _name(node) for node in known}
        inner = Evaluator({**self.values, **{names[node]: known[node] for node in known}})
        return inner.ball(rewrite(expr, names.get)) if known else super().ball(expr)


@lru_cache(maxsize=2**8)
def _name(node: sp.Expr) -> sp.Dummy:
    return sp.Dummy()


def _are_narrow(balls: Sequence[acb]) -> bool:
    """Whether the balls are points but for rounding."""
    return all(ball.rad() < _NARROW for ball in balls)


def _is_integer(ball: acb) -> bool:
    return bool(ball.imag.is_zero() and ball.real.is_integer())


def _is_analytic(template: sp.Expr, arguments: Sequence[acb]) -> bool:
    function, ball = template.func, arguments[-1]
    if is_member(function):
        member = member_of(function)
        if not member.is_builtin:
            return bool(ball.imag.is_zero())
        if member.cuts_run_left:
            return all(_is_off_cut(ball - point, (0,)) for point in member.branch_points)
        is_entire = member.is_regular_at_origin and _is_integer(arguments[0])
        return is_entire or _is_off_cut(ball, member.branch_points)
    if function not in ELEMENTARY:
        return False
    points = () if function in POLYNOMIALS and _is_integer(arguments[0]) else branch_points(template)
    if function in (sp.acosh, sp.acoth, sp.asec, sp.acsc):
        # Their cuts run between their branch points.
        return bool(ball.real > 1) or (_is_off_cut(ball, points) and _keeps_its_side(ball.imag))
    if function is sp.acot:
        return not ball.real.contains(0)
    return _is_off_cut(ball, points)


def _keeps_its_side(across: arb) -> bool:
    return bool(across.is_zero() or not across.contains(0))


def _is_off_cut(ball: acb, points: Sequence[sp.Expr | int]) -> bool:
    """The ball misses each cut, or lies along it. From 0 a cut runs left, and from elsewhere away from 0."""
    for point in map(as_complex, points):
        direction = point or -1
        turned = (ball - acb(point)) * acb(direction.conjugate())
        if turned.contains(0) or not (turned.real < 0 or _keeps_its_side(turned.imag)):
            return False
    return True


def _solution(
    template: sp.Expr, arguments: Sequence[acb], on_ball: Evaluator, is_analytic: bool
) -> list[acb]:
    """Enclose f and f′ of a family by Grönwall's inequality for its ODE. Arb's own balls are far too wide."""
    *parameters, ball = arguments
    member = member_of(template.func)
    both = template, jet(template, [0] * len(parameters) + [1])
    if is_analytic and _are_narrow(parameters):
        coefficients = Evaluator(dict(zip(member.family.arguments, arguments, strict=True)))
        second, *others = map(coefficients.ball, member.ode)
        p, q, source = (coefficient / second for coefficient in others)
        if p.is_finite() and q.is_finite() and source.is_finite():
            middle = Evaluator(dict(zip(_SLOTS, (*parameters, ball.mid()), strict=False)))
            value, slope = map(middle.ball, both)
            # In the largest of |f| and |f′|/rate, the equation moves them at no more than rate + |p|.
            rate = (abs(q).upper().sqrt() + abs(p) + 2**-30).upper()
            growth = ((rate + abs(p)) * ball.rad() * 1.5).expm1()
            start = abs(value).max(abs(slope) / rate) + abs(source).upper() / rate**2
            spread = arb(0, (start * growth).abs_upper())
            is_real = all(number.imag.is_zero() for number in (ball, p, q, source, value, slope))
            error = acb(spread, 0 if is_real else spread)
            return [value + error, slope + rate * error]
    if not member.is_builtin and not _are_narrow(arguments):
        return [NAN, NAN]
    has_formula = bool(member.solution.recurrences)
    value = on_ball.ball(template)
    if member.is_regular_at_origin and parameters[0].imag.is_zero() and parameters[0].real >= 0:
        # DLMF 10.14.4. It serves the far terms of a sum, whose orders are a wide ball or beyond Arb's reach.
        low, high, half = parameters[0].real.lower(), parameters[0].real.upper(), abs(ball).upper() / 2
        bound = (half**low).max(half**high) * (2 * half).exp() * (low + 1).rgamma() * _GAMMA_DIP
        if bound.is_finite() and not (value.is_finite() and value.rad() < bound):
            return [acb(arb(0, bound.upper()), arb(0, bound.upper())), NAN]
    # Where the formula has no value, the evaluator would turn to differences, which enclose nothing.
    is_regular = has_formula and value.is_finite() and is_analytic and not ball.contains(0)
    return [value, on_ball.ball(both[1]) if is_regular and _are_narrow(arguments[-1:]) else NAN]
