"""A function where it is analytic, by Taylor's formula about the limits of its arguments."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from math import factorial
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    differentiate,
    is_member,
    is_unknown,
    member_of,
    shown,
)
from ...algebra.normal import tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    call,
    free,
    jet,
    mul,
    substitute,
)
from ..asymptotics import of_node
from .arithmetic import PLAIN, Series, bound_of, monomial
from .elementary import folded

if TYPE_CHECKING:
    from .expander import Expander


@cache
def _slot(position: int) -> sp.Dummy:
    return sp.Dummy("slot")


def by_taylor(expander: "Expander", function_call: sp.Expr, orders: Sequence[int]) -> Series:
    name, arguments = function_call.func.__name__, function_call.args
    moving = [position for position, argument in enumerate(arguments) if expander.moves(argument)]
    if not all(isinstance(arguments[position], sp.Expr) for position in moving):
        raise Unsupported(f"there is no rule to expand {name} in a parameter")
    centres = {position: expander.centre(arguments[position]) for position in moving}
    if None in centres.values():
        raise Unsupported(f"there is no rule for {name} where an argument grows or oscillates")
    _require_analytic(expander, function_call, orders, centres)
    template = jet(
        call(function_call.func, *(_slot(j) if j in centres else a for j, a in enumerate(arguments))),
        orders,
    )
    at_centre = {_slot(position): centre for position, centre in centres.items()}

    def expanded(expr: sp.Expr, positions: list[int]) -> Series:
        if not positions:
            return monomial(tidy(folded(substitute(expr, at_centre))))
        small = expander.decaying(expander.series(arguments[positions[0]]))[1]
        derivatives = _derivatives(expr, _slot(positions[0]))
        if len(positions) == 1:
            return expander.taylor((folded(substitute(d, at_centre)) for d in derivatives), small)
        expander.is_complete &= set(small) <= {PLAIN}
        terms, raised = [], monomial(ONE)
        for _, derivative in zip(range(expander.depth), derivatives, strict=False):
            terms.append(expander.product(raised, expanded(derivative, positions[1:])))
            raised = expander.product(raised, small)
        return expander.sum(*terms, bound_of(raised))

    return expanded(template, moving)


def _require_analytic(
    expander: "Expander", function_call: sp.Expr, orders: Sequence[int], centres: dict[int, sp.Expr]
) -> None:
    function, name = function_call.func, function_call.func.__name__
    if is_unknown(function_call):
        if not (expander.is_interior or all(map(free, centres.values()))):
            raise Unsupported(f"the undefined function {name} may be singular where its range ends")
        return
    is_bessel = is_member(function) and member_of(function).branch_points == (0,)
    if function in (sp.gamma, sp.polygamma) and list(centres) == [len(orders) - 1]:
        return  # `written_out` has kept it from a pole
    if set(centres) != {len(orders) - 1} and not (
        is_bessel or (is_member(function) and _is_entire(function))
    ):
        raise Unsupported(f"there is no rule to expand {name} in a parameter")
    # That an argument misses a cut for each t says nothing of its limit. So only its being real is used.
    arguments = function_call.args
    anywhere = {j: sp.Dummy(real=expander.domain.is_real(arguments[j]) or None) for j in centres}
    general = call(function, *(anywhere.get(j, argument) for j, argument in enumerate(arguments)))
    for found in of_node(jet(general, orders), expander.domain):
        singularity = found._replace(
            offset=substitute(found.offset, {d: arguments[j] for j, d in anywhere.items()})
        )
        if singularity.offset is ZERO:
            raise Unsupported(f"it is not known where {name} is singular")
        if expander.moves(singularity.offset) or set(centres) != {len(orders) - 1}:
            offset = expander.centre(singularity.offset)
            if offset is None or expander.vanishes(offset):
                raise Unsupported(f"there is no rule for {name} at its singular point")
            expander.require_nonzero(offset)
            # A real argument stays on one bank of the cut of a Bessel function.
            is_along = is_bessel and expander.domain.is_real(singularity.offset)
            if singularity.has_cut and not (is_along or expander.is_off_cut(offset)):
                raise Unsupported(f"{name} may be on its cut, where {shown(offset)} is negative")


def _is_entire(function: type) -> bool:
    """In its parameters, as the first solution of each built-in family is."""
    return member_of(function).is_builtin and member_of(function).position == 0


def _derivatives(expr: sp.Expr, slot: sp.Symbol) -> Iterator[sp.Expr]:
    """Each over its factorial."""
    for j in count():
        yield mul(sp.Rational(1, factorial(j)), expr)
        expr = tidy(differentiate(expr, slot))
