"""A range must keep to its variable's assumptions, since SymPy has already simplified the term by them."""

from collections.abc import Iterator

import sympy as sp

from ..._errors import InputError
from ...algebra.functions import shown
from ...algebra.normal import NEGATIVE, NIL, NONREAL, POSITIVE, Domain, declared
from ...algebra.tree import ONE, ZERO, Switch, add, call, is_infinite, mul, neg, sub
from ..asymptotics import is_shown_positive
from .exchange import RequiredFor, SideCondition

# No run of numbers, whole or real, has any of these throughout.
_SPARSE = ("even", "odd", "prime", "composite", "irrational", "transcendental", "imaginary", "zero")
_DISCRETE = ("integer", "rational", "algebraic")


def _integrality_margin(value: sp.Expr) -> sp.Expr:
    return Switch(call(sp.sin, mul(sp.pi, value)), ZERO, ONE, ZERO)


def substitution_conditions(symbol: sp.Symbol, value: sp.Expr, domain: Domain) -> Iterator[SideCondition]:
    """The conditions on a value that `Subs` puts in.

    A positive symbol may be 0, as a limit, unless it is an integer.
    """
    allowed, margins = declared(symbol), []
    if not allowed & NONREAL and not domain.is_real(value):
        margins.append(Switch(call(sp.im, value), ZERO, ONE, ZERO))
    for excluded, signed in ((NEGATIVE, value), (POSITIVE, neg(value))):
        if not allowed & (excluded | NONREAL):
            margins.append(
                Switch(signed, ZERO, ZERO if symbol.is_integer and not allowed & NIL else ONE, ONE)
            )
    if symbol.is_integer and not domain.is_integer(value):
        margins.append(_integrality_margin(value))
    reason = f"{shown(value)} may break the assumptions on {symbol}, by which SymPy has simplified"
    yield from (
        SideCondition(m, RequiredFor.ANY_VERDICT, reason) for m in margins if not is_shown_positive(m, domain)
    )


def range_conditions(node: sp.Expr, start: sp.Expr, stop: sp.Expr, domain: Domain) -> Iterator[SideCondition]:
    """The conditions that keep a range within its variable's assumptions.

    Raises `InputError` if it cannot.
    """
    variable, is_integral = node.args[1][0], isinstance(node, sp.Integral)
    name = f"the {type(node).__name__.lower()} over {variable} from {shown(start)} to {shown(stop)}"
    advice = f"Use a variable that is only declared {'real' if is_integral else 'integer'}"

    def contradiction(assumption: str) -> InputError:
        return InputError(
            f"{name} contradicts the assumption that {variable} is {assumption}, by which SymPy may have "
            f"simplified the term. {advice}."
        )

    for assumption in (*_SPARSE, *(_DISCRETE if is_integral else ())):
        if getattr(variable, f"is_{assumption}") and start != stop:
            raise contradiction(assumption)
    finite = [end for end in (start, stop) if not is_infinite(end)]
    if variable.is_real and any(domain.sign(end) == NONREAL for end in finite):
        raise contradiction("real")
    if not is_integral and start in finite and {start.is_integer, variable.is_integer} == {True, False}:
        raise contradiction("an integer" if variable.is_integer else "no integer")
    if not is_integral and variable.is_integer and start in finite and not domain.is_integer(start):
        yield SideCondition(
            _integrality_margin(start),
            RequiredFor.ANY_VERDICT,
            f"{name} may not start at an integer. Declare its limit one",
        )
    allowed = declared(variable)
    # One point is nothing to an integral.
    has_zero = bool(allowed & NIL) or is_integral
    for excluded, direction, word in ((NEGATIVE, ONE, "positive"), (POSITIVE, -ONE, "negative")):
        if allowed & excluded or allowed & NONREAL:
            continue
        assumption = word if not allowed & NIL else f"non{'negative' if direction > 0 else 'positive'}"
        ends = [start, stop] if is_integral else [start if direction > 0 else stop]
        # A sum that runs backwards takes the indices between its limits.
        if not is_integral and len(finite) == 2 and all(map(domain.is_real, finite)):
            ends.append(add(stop, ONE) if direction > 0 else sub(start, ONE))
        for end in ends:
            gap = direction * sp.sign(end) if is_infinite(end) else mul(direction, end)
            margin = Switch(gap, ZERO, ONE if has_zero else ZERO, ONE)
            if not domain.sign(gap) & (POSITIVE | (NIL if has_zero else 0)):
                raise contradiction(assumption)
            if not is_shown_positive(margin, domain):
                reason = f"{name} may break the assumption that {variable} is {assumption}. {advice}"
                yield SideCondition(margin, RequiredFor.ANY_VERDICT, reason)
    if not has_zero and allowed & POSITIVE and allowed & NEGATIVE:
        low, high = (domain.sign(sp.sign(end) if is_infinite(end) else end) for end in (start, stop))
        if not low & POSITIVE and not high & NEGATIVE:
            raise contradiction("nonzero")
