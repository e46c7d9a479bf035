"""A series whose terms have a rational ratio is a multiple of `hyper`."""

from functools import partial

import sympy as sp

from ....algebra.functions import evaluated, hyper, is_member
from ....algebra.normal import NEGATIVE, POSITIVE, Domain, NormalForm, factorise, linear_root, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    bound,
    call,
    contains,
    div,
    free,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ...series import folded
from .. import sums
from ..evaluation import by_evaluation
from ..goals import Goals, is_roomy
from ..ranges import Ranged
from ..summands import Finiteness, may_jump
from ..transforms import require_right_of_zero
from .waves import Waves, waves_of

# Arbitrary: the most first terms that are written out.
_MOST_PEELED = 3
# Arbitrary: a closed form is sought for so many parameters, each with a constant part up to this size.
_MOST_PARAMETERS, _LARGEST_PARAMETER = 5, 8
_argument = sp.Dummy("x", real=True)
_Ratio = tuple[list[sp.Expr], list[sp.Expr], sp.Expr]


def by_hypergeometric_series(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """A power series in a symbol is left to its differential equation, unless the claim names `hyper`."""
    if not contains(expr, sp.Sum):
        return False
    return by_evaluation(goals, expr, domain, partial(_value, contains(expr, sp.hyper)))


def at_unit_argument(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """It proves nothing, but names the condition without which `hyper` has no value at 1 (DLMF 16.2(iii))."""
    outer = walk(expr, enter=lambda node: contains(node, sp.hyper) and not bound(node))
    for node in (node for node in outer if isinstance(node, sp.hyper) and node.args[2] is ONE):
        upper, lower = (group.args for group in node.args[:2])
        if len(upper) > len(lower) and not any(
            domain.is_integer(a) and not domain.is_positive(a) for a in upper
        ):
            excess = sub(add(*lower), add(*upper))
            require_right_of_zero(excess, "the series converges at 1", domain, is_sharp=not goals.busy)
    return False


def _value(is_wanted: bool, goals: Goals, series: Ranged, domain: Domain) -> sp.Expr | None:
    if not (series.is_sum and series.stop is sp.oo and domain.is_integer(series.start)):
        return None
    k = series.variable
    series = series._replace(term=series.at(add(k, series.start)), start=ZERO)
    if any(_has_moving_order(node, k) for node in walk(series.term)):
        return None
    inside = series.inside(domain)
    waves = waves_of(series.term, k, inside) or {}
    if any(map(free, waves)):
        return _on_the_circle(goals, series, waves, domain)
    if (ratio := _ratio(series, inside)) is None or (free(ratio[2]) and not is_wanted):
        return None
    return _summed(goals, series, ratio, is_wanted, domain)


def _has_moving_order(node: sp.Basic, k: sp.Symbol) -> bool:
    return is_member(node.func) and k in free(node)


def _on_the_circle(goals: Goals, series: Ranged, waves: Waves, domain: Domain) -> sp.Expr | None:
    """A Fourier series may not be differentiated, but it is the limit of a power series (Abel's theorem)."""
    k, inside, values = series.variable, series.inside(domain), []
    for angle, coefficient in waves.items():
        if (ratio := _ratio(series._replace(term=coefficient), inside)) is None:
            return None
        upper, lower, size = ratio
        if len(upper) != len(lower) or size not in (1, -1):
            return None
        part = series._replace(term=mul(coefficient, call(sp.exp, mul(sp.I, k, angle))))
        values.append(
            _summed(goals, part, (upper, lower, mul(size, call(sp.exp, mul(sp.I, angle)))), True, domain)
        )
    return None if None in values else add(*values)


def _summed(goals: Goals, series: Ranged, ratio: _Ratio, is_wanted: bool, domain: Domain) -> sp.Expr | None:
    (upper, lower, z), k, inside = ratio, series.variable, series.inside(domain)
    sums.require_convergence(goals, series, domain)
    finiteness = Finiteness(inside, is_roomy(domain) and not may_jump(series.term, inside))
    skips = (j for j in range(_MOST_PEELED + 1) if all(finiteness.is_pole_free(b + j) for b in lower))
    if (skip := next(skips, None)) is None or not finiteness.is_finite(
        sp.Tuple(series.term, z, *upper, *lower)
    ):
        return None
    below, above = (mul(*(add(k, value) for value in group)) for group in (lower, upper))
    if not goals.prover.vanishes(
        sub(mul(below, series.step(series.term)), mul(z, above, series.term)), inside
    ):
        return None
    upper, lower = ([tidy(value + skip) for value in group] for group in (upper, lower))
    upper, lower = (upper, _without(lower, ONE)) if ONE in lower else ([*upper, ONE], lower)
    if len(upper) > len(lower) + 1:
        return None
    goals.prover.note("hypergeometric series")
    function = (None if is_wanted else _closed_form(goals, upper, lower, z, domain)) or hyper(upper, lower, z)
    first = (series.at(sp.Integer(j)) for j in range(skip))
    return folded(add(*first, mul(series.at(sp.Integer(skip)), function)))


def _without(values: list[sp.Expr], value: sp.Expr) -> list[sp.Expr]:
    position = values.index(value)
    return values[:position] + values[position + 1 :]


def _ratio(series: Ranged, inside: Domain) -> _Ratio | None:
    """The a, b and z for which each term is z Π(k + a)/Π(k + b) times the last. It is not yet proved."""
    k, form = series.variable, NormalForm(inside)
    ratio = form.run(lambda: form.ring.expr(form.reduced(div(series.step(series.term), series.term))))
    number, factors = factorise(ratio)
    upper, lower, constants = list[sp.Expr](), list[sp.Expr](), [number]
    for factor, count in factors:
        if k in free(factor):
            if (found := linear_root(factor, k, inside)) is None:
                return None
            (upper if count > 0 else lower).extend([tidy(neg(found[0]))] * abs(count))
            factor = found[1]
        constants.append(power(factor, count))
    return upper, lower, tidy(mul(*constants))


def _closed_form(
    goals: Goals, upper: list[sp.Expr], lower: list[sp.Expr], z: sp.Expr, domain: Domain
) -> sp.Expr | None:
    """At a real number. SymPy suggests it for any argument on that side of 0, and the equation proves it."""
    side = domain.sign(z)
    if side not in (POSITIVE, NEGATIVE) or not lower or len(upper + lower) > _MOST_PARAMETERS:
        return None
    line = domain.assume(_argument, POSITIVE)
    if line is not None and len(upper) > len(lower) and side == POSITIVE:
        line = line.assume(sub(ONE, _argument), POSITIVE) if domain.is_positive(sub(ONE, z)) else None
    if line is None or any(abs(value.as_coeff_Add()[0]) > _LARGEST_PARAMETER for value in upper + lower):
        return None
    x, sign = sp.Dummy(positive=True), 1 if side == POSITIVE else -1
    try:
        guess = sp.hyperexpand(sp.hyper([*map(evaluated, upper)], [*map(evaluated, lower)], sign * x))
    except (ArithmeticError, NotImplementedError, ValueError, sp.PolynomialError):
        return None
    guess = substitute(guess.replace(sp.exp_polar, sp.exp), {x: _argument})
    if guess.has(sp.hyper, sp.Piecewise, sp.lerchphi, sp.polylog, sp.nan, sp.zoo):
        return None
    is_proved = goals.proves(sub(hyper(upper, lower, sign * _argument), guess), line)
    value = substitute(guess, {_argument: tidy(sign * z)})
    return value if is_proved and Finiteness(domain, is_roomy(domain)).is_finite(value) else None
