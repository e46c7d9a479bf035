"""From an equation to the claims that are judged: limits, series, parities and antiderivatives."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp

from ..algebra.fields import as_field, rank_of
from ..algebra.tree import free, walk
from .meaning import Context, approached, signed_terms, value_of
from .statements import Statement
from .syntax import Unreadable, is_sign

Case = tuple[Any, Any, tuple[Any, ...]]
# A variable, the point to which it tends, and from which side.
Target = tuple[sp.Symbol, sp.Expr, str]


def truncated(context: Context, statement: Statement, target: Target | None) -> tuple[Statement, Target]:
    """A power series that ends in + ⋯ is right as far as it goes."""
    shown = statement.right[:-2]
    refusal = Unreadable("an ellipsis is read only after the first terms of a power series")
    if not shown or not is_sign(statement.right[-2], "+", "-"):
        raise refusal
    terms = [value_of(context, term) for _, term in signed_terms(shown)]
    if len(terms) < 2 or any(term.is_Matrix or rank_of(term) or term == 0 for term in terms):
        raise refusal
    ratios = [sp.powsimp(after / before) for before, after in pairwise(terms)]
    letters = [target[0]] if target else sorted(free(ratios[-1]) - context.indices, key=_likeliest)
    for variable in letters[:1]:
        parts = [
            ratio.as_independent(variable, as_Add=False)[1].as_coeff_exponent(variable) for ratio in ratios
        ]
        is_rising = parts[0][1].is_positive
        if all(
            rest == 1 and (power.is_positive if is_rising else power.is_negative) for rest, power in parts
        ):
            target = target or (variable, sp.S.Zero if is_rising else sp.oo, "+-")
            context.guess(
                f"the terms after ⋯ are of higher order as {variable} → {target[1]}".replace("oo", "∞")
            )
            return replace(statement, relation=r"\approx", right=shown), target
    raise refusal


def _likeliest(symbol: sp.Symbol) -> tuple[bool, bool, str]:
    return bool(symbol.is_integer), symbol.name[0] not in "xzrt", symbol.name


def ordered(case: Case, first: sp.Expr, second: sp.Expr) -> Iterator[Case]:
    """With r_< and r_>, it is one claim on each side of r = r′."""
    for less, more in ((first, second), (second, first)):
        chosen = {sp.Min(first, second): less, sp.Max(first, second): more}
        yield case[0].xreplace(chosen), case[1].xreplace(chosen), (*case[2], less < more)


def asymptotic(case: Case, relation: str, variable: sp.Symbol, point: sp.Expr, side: str) -> Iterator[Case]:
    """The error is smaller than each term that is shown, or than its envelope if it oscillates."""
    lhs, rhs, given = case
    if variable not in rhs.free_symbols and relation == r"\to":
        yield approached(lhs, variable, point, side), rhs, given
        return
    if rank_of(rhs) or rhs.is_Matrix:
        factors = sp.Mul.make_args(rhs.args[0] if rhs.args and rhs.args[0].is_Mul else sp.S.One)
        terms = [sp.Mul(*(factor for factor in factors if not rank_of(factor)))]
    else:
        terms = [*sp.Add.make_args(sp.expand_mul(rhs))]
    waves = {
        node: sp.S.One for node in rhs.atoms(sp.sin, sp.cos) if point.is_infinite and variable in free(node)
    }
    for size in dict.fromkeys(
        term.xreplace(waves).as_independent(variable, as_Add=False)[1] for term in terms
    ):
        yield approached((lhs - rhs) / size, variable, point, side), sp.S.Zero, given


def settled(context: Context, case: Case) -> Case:
    lhs, rhs, given = case = _of_one_parity(case)
    if lhs.is_Matrix or rhs.is_Matrix:
        return case
    if isinstance(lhs, sp.Limit) and lhs.args[1] in rhs.free_symbols:
        context.guess("the right side is taken to its limit too")
        return lhs, sp.Limit(rhs.removeO(), *lhs.args[1:3], str(lhs.args[3])), given
    indefinite = {
        node.args[-1][0]
        for node in walk(lhs, rhs)
        if isinstance(node, sp.Integral) and len(node.args[-1]) == 1
    }
    if len(indefinite) == 1:
        context.guess("an integral with no limits is an antiderivative, up to a constant")
        return _slope(lhs, *indefinite), _slope(rhs, *indefinite), given
    return case


def _of_one_parity(case: Case) -> Case:
    """An odd n is written as twice an integer, plus one."""
    lhs, rhs, given = case
    for condition in given:
        if (
            isinstance(condition, sp.Eq)
            and isinstance(condition.lhs, sp.Mod)
            and condition.lhs.args[0].is_Symbol
        ):
            whole = condition.lhs.args[0]
            half = sp.Symbol(f"{whole.name}_half", integer=True, nonnegative=whole.is_nonnegative or None)
            change = {whole: 2 * half + condition.rhs}
            rest = [each.xreplace(change) for each in given if each != condition]
            rest += [change[whole] > 0] * bool(whole.is_positive)
            return _of_one_parity((lhs.xreplace(change), rhs.xreplace(change), tuple(rest)))
    return case


def _slope(side: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    slopes = []
    for term in sp.Add.make_args(side):
        factor, rest = term.as_independent(variable, as_Add=False)
        is_integral = isinstance(rest, sp.Integral) and rest.limits == ((variable,),)
        slopes.append(factor * rest.function if is_integral else as_field(sp.Derivative(term, variable)))
    return sp.Add(*slopes)
