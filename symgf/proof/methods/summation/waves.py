"""The term of a Fourier series, as a sum of waves exp(ikθ)."""

from collections import defaultdict
from functools import reduce

import sympy as sp

from ....algebra.normal import Domain, tidy
from ....algebra.tree import MINUS_ONE, ONE, ZERO, add, call, free, mul, neg, substitute, walk
from ..summands import slope_in

# The coefficient of exp(ikθ), by θ.
Waves = dict[sp.Expr, sp.Expr]
# Arbitrary: the highest power of a wave.
_MOST_POWER = 6


def waves_of(expr: sp.Expr, k: sp.Symbol, domain: Domain) -> Waves | None:
    """None unless its angles are real, and each wave stands in sums and products only."""
    if not any(_is_wave(node, k) for node in walk(expr, enter=lambda node: k in free(node))):
        return {ZERO: expr}
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _MOST_POWER):
        operands = [expr.base] * int(expr.exp) if expr.is_Pow else expr.args
        parts = [waves for operand in operands if (waves := waves_of(operand, k, domain)) is not None]
        if len(parts) < len(operands):
            return None
        return (
            _collected([item for part in parts for item in part.items()])
            if expr.is_Add
            else reduce(_product, parts)
        )
    if expr.is_Pow and expr.base == -1:
        phases = [(mul(sp.pi, expr.exp), ONE)]
    elif isinstance(expr, sp.exp):
        phases = [(mul(-sp.I, expr.args[0]), ONE)]
    elif isinstance(expr, sp.sin | sp.cos):
        weight, sign = (sp.S.Half, ONE) if isinstance(expr, sp.cos) else (-sp.I / 2, MINUS_ONE)
        phases = [(expr.args[0], weight), (neg(expr.args[0]), sign * weight)]
    else:
        return None
    found = []
    for phase, weight in phases:
        if (angle := slope_in(phase, k)) is None or not domain.is_real(angle):
            return None
        found.append((angle, mul(weight, call(sp.exp, mul(sp.I, tidy(substitute(phase, {k: ZERO})))))))
    return _collected(found)


def _is_wave(node: sp.Basic, k: sp.Symbol) -> bool:
    return k in free(node) and (
        isinstance(node, sp.exp | sp.sin | sp.cos) or (node.is_Pow and node.base == -1)
    )


def _product(first: Waves, second: Waves) -> Waves:
    return _collected([(add(a, b), mul(c, d)) for a, c in first.items() for b, d in second.items()])


def _collected(items: list[tuple[sp.Expr, sp.Expr]]) -> Waves:
    grouped = defaultdict(list)
    for angle, coefficient in items:
        grouped[tidy(angle)].append(coefficient)
    return {angle: add(*parts) for angle, parts in grouped.items()}
