"""Test functions in place of undefined ones, and sample terms in place of sums and integrals."""

import random
from functools import cache, lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.functions import instantiate, is_unknown
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Binder,
    add,
    call,
    contains,
    is_infinite,
    mul,
    neg,
    rebuild,
    rewrite,
    split_jet,
    sub,
    substitute,
)

# Arbitrary: the sinusoids in a test function, and a fraction of a range that is special for nothing.
_WAVES = 3
_GENERIC = sp.Rational(437, 1000)


@cache
def test_function(function: sp.FunctionClass, arity: int) -> tuple[tuple[sp.Symbol, ...], sp.Expr]:
    """The arguments and the body of a smooth substitute for an undefined function: a sum of sinusoids.

    Their amplitudes are symbols, which a sample draws or an equation is solved for.
    """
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
        return slots, sp.nan  # no smooth function has such values
    if probe.is_nonpositive:
        return slots, neg(call(sp.exp, total))
    return slots, call(sp.exp, total) if probe.is_nonnegative else total


def with_test_functions(expr: sp.Expr) -> sp.Expr:
    """Replace each undefined function, and each derivative of one, by its `test_function`."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, AppliedUndef):
            return node
        if not is_unknown(node):
            return None
        function_call, orders = split_jet(node)
        slots, body = test_function(function_call.func, len(orders))
        return instantiate(body, slots, orders, [rewrite(argument, rule) for argument in function_call.args])

    return rewrite(expr, rule)


@lru_cache(maxsize=2**14)
def with_sample_terms(node: sp.Expr) -> sp.Expr:
    """Replace each sum or integral by one or a few of its terms. It has no value unless they have."""
    if not isinstance(node, BINDERS):
        return rebuild(node, [*map(with_sample_terms, node.args)]) if contains(node, *BINDERS) else node
    body, ranges = with_sample_terms(node.args[0]), node.args[1]
    if isinstance(node, Binder):
        return substitute(
            body, {index: ONE if index.is_integer else 5 * _GENERIC for index in ranges.indices}
        )
    variable, start, stop = ranges
    end, step = (start, 1) if not is_infinite(start) else (stop, -1) if not is_infinite(stop) else (ZERO, 1)
    if isinstance(node, sp.Sum):
        places = [add(end, sp.Integer(step * j)) for j in range(3 if is_infinite(stop) else 1)]
    else:
        length = sp.Integer(step) if is_infinite(start) or is_infinite(stop) else sub(stop, start)
        places = [add(end, mul(_GENERIC, length))]
    return add(*(substitute(body, {variable: place}) for place in places))
