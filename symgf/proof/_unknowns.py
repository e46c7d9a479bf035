"""Concrete stand-ins for undefined functions such as f(r, θ), so that a claim about them can be sampled."""

import random
from functools import cache
from typing import Any

import sympy as sp

from ..algebra._differentiate import instantiate, is_unknown
from ..algebra._trees import add, call, mul, neg, rewrite, split_jet

_WAVES = 3


@cache
def stand_in(function: Any, arity: int) -> tuple[tuple[sp.Symbol, ...], sp.Expr]:
    """A sum of waves. Their amplitudes are symbols, which a sample draws or an equation is solved for."""
    generator = random.Random(function.__name__)
    slots = tuple(sp.Dummy(f"x{j + 1}") for j in range(arity))
    probe = function(*slots)

    def number() -> sp.Rational:
        return sp.Rational(generator.choice((-1, 1)) * generator.randint(3, 17), 10)

    total = add(
        *(
            mul(
                sp.Dummy(f"{function.__name__}{j}", **({"real": True} if probe.is_real else {})),
                call(sp.cos, add(number(), *(mul(number(), slot) for slot in slots))),
            )
            for j in range(_WAVES)
        )
    )
    if probe.is_rational or probe.is_imaginary:
        return slots, sp.nan  # no smooth stand-in has such values
    if probe.is_nonpositive:
        return slots, neg(call(sp.exp, total))
    return slots, call(sp.exp, total) if probe.is_nonnegative else total


def concrete(expr: sp.Expr) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if not is_unknown(node):
            return None
        function_call, orders = split_jet(node)
        slots, body = stand_in(function_call.func, len(orders))
        return instantiate(body, slots, orders, [rewrite(argument, rule) for argument in function_call.args])

    return rewrite(expr, rule)
