"""Try the whole values, such as n = 0, at which conditions are often void or have another answer."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from ...algebra.normal import linear_form, rational
from ...algebra.tree import Switch, free, walk
from ...numerics.balls import precision
from .ranks import BITS, Rank, Ranks, value_at

# Arbitrary: the most values of one symbol that are tried.
_MOST_VALUES = 8
# Arbitrary: what the other integers are meanwhile. None draws them, which may give an order above a degree.
_OTHERS = (None, 1, 0)
# Arbitrary: two integers that are special for nothing.
_LOW, _HIGH = 2, 3


class WholeValues(NamedTuple):
    # Where there is one solution, which the general formula does not give.
    different: list[sp.Eq]
    # Where there are many, or none.
    notes: list[str]


def whole_values(ranks: Ranks, values: list[sp.Expr], determinant: sp.Expr) -> WholeValues:
    found, unknowns, count = WholeValues([], []), ranks.problem.unknowns, len(values)
    for case, samples in _cases(ranks, determinant):
        best = None
        for rank in filter(None, map(ranks.at_integers, samples)):
            best = rank if best is None or rank.size > best.size else best
            if best.size == count:
                break
        if best is None:
            continue
        if best.conflict is not None:
            found.notes.append(f"At {_text(case)} the conditions have no solution.")
        elif best.size < count:
            names = ", ".join(str(unknowns[j]) for j in best.echelon.undetermined(count))
            found.notes.append(f"At {_text(case)} the conditions leave {names} free.")
        elif len(case) == 1 and not _agrees(best, values):
            found.different.extend(sp.Eq(symbol, value) for symbol, value in case.items())
    return found


def _text(case: dict[sp.Symbol, sp.Expr]) -> str:
    text = ", ".join(f"{symbol} = {value}" for symbol, value in case.items())
    return f"{text}, for example," if len(case) > 1 else text


def _agrees(rank: Rank, values: list[sp.Expr]) -> bool:
    with precision(BITS):
        pairs = enumerate(value_at(rank.point, values))
        return all(value.is_finite() and value.overlaps(rank.echelon.value(j)) for j, value in pairs)


def _cases(
    ranks: Ranks, determinant: sp.Expr
) -> Iterator[tuple[dict[sp.Symbol, sp.Expr], list[dict[sp.Symbol, int]]]]:
    """Each with the values to sample it at."""
    integers = [symbol for symbol in ranks.sampler.integers if symbol not in ranks.varying]
    nodes = list(walk(determinant, *ranks.sampler.exprs)) if integers else []
    sums = [node.args[0] if isinstance(node, Switch) else node for node in nodes]
    forms = [linear_form(node) for node in sums if node.is_Add and len(free(node)) == 1]
    for symbol in integers:
        roots = (
            rational(-form.constant / form.terms[symbol]) for form in forms if form.terms.keys() == {symbol}
        )
        others = [other for other in integers if other != symbol]
        for value in sorted({0, *(int(root) for root in roots if root.is_Integer)}, key=abs)[:_MOST_VALUES]:
            rests = (dict.fromkeys(others if rest is not None else (), rest or 0) for rest in _OTHERS)
            yield (
                {symbol: sp.Integer(value)},
                [{**rest, symbol: value} for rest in rests][: 3 if others else 1],
            )
    for first, second in combinations(integers, 2):
        yield {first: second}, [dict.fromkeys(integers, _HIGH), {first: _HIGH, second: _HIGH}]
        for low, high in ((first, second), (second, first)):
            sample = {low: _LOW, high: _HIGH}
            yield (
                {s: sp.Integer(v) for s, v in sample.items()},
                [{**dict.fromkeys(integers, r), **sample} for r in (1, _HIGH)],
            )
