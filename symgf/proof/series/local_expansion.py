"""A function at a singular point or at infinity, by the first terms of its local form."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    INDEX,
    LocalForm,
    PowerSeries,
    elementary_forms,
    hyper_forms,
    instantiate,
    is_member,
    member_of,
    shown,
    stated_function,
)
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, DomainKnowledge, Split, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    free,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from .comparison import GROWS, NeedsCases

if TYPE_CHECKING:
    from .expander import Expander

# Remainder(*parameters, w) is bounded, but for logarithms, and loses one power of w with each derivative.
Remainder = sp.Function("Remainder")
# Arbitrary.
_MOST_DERIVATIVES = 4


def by_local_form(expander: "Expander", function_call: sp.Expr, orders: Sequence[int]) -> sp.Expr | None:
    """The call by the first terms of a form that applies, with their remainder."""
    function, arguments = function_call.func, function_call.args
    if function is sp.hyper:
        arguments = (*arguments[0].args, *arguments[1].args, arguments[2])
        orders = (0,) * len(arguments)
    (*parameters, u), (symbols, forms) = arguments, _forms_of(function_call)
    if len(symbols) != len(arguments) or any(map(expander.moves, parameters)):
        return None
    centre = expander.centre(u)
    for point in dict.fromkeys(form.point for form, _ in forms):
        if (point is sp.oo) != (centre is None) or (
            centre is not None and not expander.vanishes(sub(centre, point))
        ):
            continue
        lead = expander.leading(expander.series(u if centre is None else sub(u, point)))
        if not expander.is_real_scale(lead.scale) or (centre is None and expander.trend(*lead[:2]) != GROWS):
            raise Unsupported(f"the argument of {function.__name__} oscillates, or grows as a logarithm")
        if function is sp.hyper and point != 0:
            _require_known_length(function_call.args[0].args, expander.domain)
        direction = lead.coefficient
        direction = (
            expander.leading_in_logarithm(direction) if expander.logarithm in free(direction) else direction
        )
        for form, value in forms:
            know = DomainKnowledge(expander.domain, symbols, (*parameters, direction))
            know.by_continuity = expander.is_generic
            if (
                form.point == point
                and form.when(know)
                and not (any(orders[:-1]) and _pins(form, symbols, know))
            ):
                values = dict(zip(symbols, arguments, strict=True))
                return instantiate(_truncated(expander, value, symbols, values), symbols, orders, arguments)
        if expander.domain.is_real(direction) and expander.domain.sign(direction) not in (POSITIVE, NEGATIVE):
            raise NeedsCases(Split(direction, (POSITIVE, NEGATIVE, NIL)))
        raise Unsupported(
            f"{function.__name__} has no known form as its argument tends to {point} in the direction "
            f"{shown(direction)}; give the sign of its real or imaginary part"
        )
    return None


def _require_known_length(upper: Sequence[sp.Expr], domain: Domain) -> None:
    """The derivatives of a polynomial of degree n have the parameter 1 − n, and end unless n is small."""
    if not any(domain.is_integer(a) and domain.is_nonnegative(neg(a)) for a in upper):
        for a in (a for a in map(tidy, upper) if domain.is_integer(a) and not domain.is_positive(a)):
            for excess in (tidy(a - top) for top in range(1, _MOST_DERIVATIVES + 1)):
                if domain.is_nonnegative(neg(excess)):
                    raise NeedsCases(Split(excess, (NEGATIVE, NIL)))


def _truncated(
    expander: "Expander", value: sp.Expr, symbols: Sequence[sp.Symbol], values: dict[sp.Symbol, sp.Expr]
) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, PowerSeries):
            return None
        coefficient, w, *length = node.args
        order = min((part.order for part in expander.series(substitute(w, values)).values()), default=1)
        most, terms = (
            int(expander.depth / order) + 1 if order >= Fraction(1, 2) else expander.depth + 1,
            list[sp.Expr](),
        )
        for k in count():
            left = tidy(substitute(length[0] - k, values)) if length else ONE
            if expander.domain.is_nonnegative(neg(left)):
                return add(*terms)
            term, gammas = _coefficient_at(coefficient, k) if k < most else (ZERO, ())
            doubts = [g for g in (substitute(g, values) for g in gammas) if not expander.is_pole_free(g)]
            doubts += [] if expander.domain.is_positive(left) else [left]
            if k == most or doubts:
                wanted = (expander.real_part(doubt) for doubt in doubts)
                expander.wanted += (
                    Split(r, (POSITIVE, NEGATIVE, NIL)) for r in wanted if expander.domain.sign(r) & POSITIVE
                )
                return add(*terms, mul(power(w, k), call(Remainder, *symbols[:-1], w)))
            terms.append(mul(term, power(w, k)))
        return None

    return rewrite(value, rule)


def _forms_of(function_call: sp.Expr) -> tuple[Sequence[sp.Symbol], list[tuple[LocalForm, sp.Expr]]]:
    function = function_call.func
    if is_member(function) and member_of(function).is_builtin:
        member = member_of(function)
        return member.family.arguments, member.local_forms
    if function is sp.hyper:
        symbols, forms = hyper_forms(*(len(group.args) for group in function_call.args[:2]))
    else:
        symbols, forms = elementary_forms().get(stated_function(function), ((), ()))
    return symbols, [(form, form.values[0]) for form in forms]


def _pins(form: LocalForm, symbols: Sequence[sp.Symbol], know: DomainKnowledge) -> bool:
    """It holds only at this very value of a parameter, and so has no derivative in it."""
    moved = (*(sp.Dummy() for _ in symbols[:-1]), know.values[symbols[-1]])
    return not form.when(DomainKnowledge(know.domain, symbols, moved))


@lru_cache(maxsize=2**12)
def _coefficient_at(coefficient: sp.Expr, k: int) -> tuple[sp.Expr, tuple[sp.Expr, ...]]:
    """With the arguments of the Γ's at whose poles it is infinite."""
    value = (
        sp.expand_func(part) if (part := coefficient.xreplace({INDEX: sp.Integer(k)})).has(sp.rf) else part
    )
    upper = walk(value, enter=lambda node: not (node.is_Pow and node.exp.is_negative))
    return value, tuple(node.args[-1] for node in upper if isinstance(node, sp.gamma | sp.polygamma))
