"""An expression as one term under each range of a sum or an integral."""

from collections import defaultdict

import sympy as sp

from ...algebra.fields import Range
from ...algebra.functions import evaluated
from ...algebra.normal import tidy
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Binder,
    Switch,
    add,
    call,
    contains,
    free,
    in_standard_order,
    is_infinite,
    mul,
    substitute,
    with_standard_variables,
)

Parts = dict[Range | None, sp.Expr]
# Arbitrary: the most terms that are written out to align two sums.
_MAX_PEELED = 24


def linear_parts(expr: sp.Expr, avoiding: frozenset[sp.Symbol] = frozenset()) -> Parts:
    """`expr` as one term under each range, and a rest under None."""
    return _linear_parts(expr, free(expr) | avoiding, {})


def _linear_parts(expr: sp.Expr, taken: frozenset[sp.Symbol], memo: dict[sp.Expr, Parts]) -> Parts:
    if expr in memo:
        return memo[expr]
    found = defaultdict(list)
    if not contains(expr, *BINDERS):
        return {None: expr}
    if isinstance(expr, BINDERS):
        standard = with_standard_variables(expr, taken)
        ranges = standard.args[1]
        if isinstance(expr, Binder):
            ranges = in_standard_order(ranges)
        else:
            ranges = sp.Tuple(
                ranges[0], *(end if is_infinite(end) else evaluated(tidy(end)) for end in ranges[1:])
            )
        found[call(expr.func, ONE, ranges)].append(standard.args[0])
    elif expr.is_Add:
        for term in expr.args:
            for extent, part in _linear_parts(term, taken, memo).items():
                found[extent].append(part)
    elif expr.is_Mul:
        inner = [_linear_parts(factor, taken, memo) for factor in expr.args]
        position = next((j for j, parts in enumerate(inner) if list(parts) != [None]), 0)
        for extent, part in inner[position].items():
            found[extent].append(mul(*expr.args[:position], part, *expr.args[position + 1 :]))
    elif isinstance(expr, Switch) and contains(sp.Tuple(*expr.args[1:]), *BINDERS):
        branches = [{} if b is sp.nan else _linear_parts(b, taken, memo) for b in expr.args[1:]]
        for extent in {key: None for branch in branches for key in branch}:
            values = (branch.get(extent, ZERO) if branch else sp.nan for branch in branches)
            found[extent].append(Switch(expr.args[0], *values))
    elif isinstance(expr, sp.conjugate | sp.re | sp.im) and isinstance(expr.args[0], sp.Sum | Binder):
        for extent, part in _linear_parts(expr.args[0], taken, memo).items():
            found[extent].append(call(expr.func, part))
    else:
        found[None].append(expr)
    memo[expr] = {extent: add(*parts) for extent, parts in found.items()}
    return memo[expr]


def aligned(terms: dict[Range, sp.Expr], shift: bool) -> Parts:
    """Give sums one range, where theirs differ by a few terms, by writing those terms out."""
    found: dict[Range | None, list[sp.Expr]] = defaultdict(list)
    sums = []
    for extent, term in terms.items():
        if not isinstance(extent, sp.Sum):
            found[extent].append(term)
            continue
        index, start, stop = extent.args[1]
        if shift and not is_infinite(start):
            term, start, stop = substitute(term, {index: add(index, start)}), ZERO, stop - start
        sums.append((index, term, start, stop))

    def nearby(end: sp.Expr, position: int) -> list[sp.Expr]:
        gaps = [] if is_infinite(end) else [other[position] - end for other in sums]
        return [ZERO, *(gap for gap in gaps if gap.is_Integer and abs(gap) <= _MAX_PEELED)]

    for index, term, start, stop in sums:
        head, tail = max(nearby(start, 2)), -min(nearby(stop, 3))
        peeled = [start + j for j in range(head)] + [stop - j for j in range(tail)]
        found[None] += [substitute(term, {index: value}) for value in peeled]
        found[call(sp.Sum, ONE, sp.Tuple(index, start + head, stop - tail))].append(term)
    return {extent: add(*parts) for extent, parts in found.items()}
