"""The ranges that an author may have had in mind, and left unsaid."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from ..algebra.fields import PointDelta
from ..algebra.functions import ALIAS_OF, ferrers_p, ferrers_q, is_member
from ..algebra.tree import walk
from ..proof.reports import Reading
from .meaning import SYSTEMS, Context

_LEGENDRE = (ferrers_p, ferrers_q, sp.assoc_legendre, sp.Ynm)
# Materials and lengths.
_MOSTLY_POSITIVE = ("epsilon", "varepsilon", "mu", "lambda", "eta", "kappa", *"abcdRrn")
_MOSTLY_WHOLE = (*"pqNM",)
_ANGLES = ("theta", "phi", "varphi", "alpha", "psi")
# Arbitrary: the branch cuts of one equation that are tried.
_MOST_CUTS = 4
_AWAY = r"\mathbf{r} \ne \mathbf{r}'"


def _parts(reading: Reading, context: Context) -> tuple[list[sp.Basic], list[sp.Symbol]]:
    """Its nodes, and the symbols of which nothing is declared."""
    sides = [side for case in reading.cases for side in case[:2]]
    symbols = {symbol for side in sides for symbol in side.free_symbols}
    return list(walk(*sides)), sorted(symbols & context.guessed.keys() - context.settled, key=str)


def in_usual_ranges(reading: Reading, context: Context) -> Reading:
    conditions = dict.fromkeys(_usual(*_parts(reading, context), context))
    usual = [each for each in conditions if each not in (sp.true, sp.false)]
    guesses = (*reading.guesses, *map(str, usual))
    return reading._replace(cases=_under(reading, usual), guesses=guesses)


def other_ranges(first: Reading, context: Context) -> Iterator[Reading]:
    """First the usual ranges, in which a proof is accepted. Narrower ones only bar a refutation."""
    reading, (nodes, loose) = in_usual_ranges(first, context), _parts(first, context)
    if reading != first:
        yield reading._replace(difference=", ".join(reading.guesses[len(first.guesses) :]), is_accepted=True)

    def narrowed(
        chosen: list[sp.Symbol], form: str, conditions: Callable[[sp.Symbol], list[sp.Basic]]
    ) -> Iterator[Reading]:
        if chosen:
            text = form.format(", ".join(context.guessed[symbol][0] for symbol in chosen))
            yield Reading(_under(reading, [c for s in chosen for c in conditions(s)]), (), f"`{text}`", text)

    yield from narrowed(
        [s for s in loose if not (s.is_integer or s.is_positive)], "{} > 0", lambda s: [s > 0]
    )
    if any(symbol.is_integer for symbol in loose):
        signed = [s for s in loose if s.is_integer and not s.is_nonnegative]
        yield from narrowed(signed, r"{} \ge 0", lambda s: [s >= 0])
        yield from narrowed([s for s in loose if not s.is_positive], "{} > 0", lambda s: [s > 0])
    angles = [s for s in loose if s.name.startswith(_ANGLES) and s not in context.indices]
    yield from narrowed(angles, r"0 < {} < \pi/2", lambda s: [s > 0, s < sp.pi / 2])
    orders = [s for s in loose if not s.is_integer and (s in context.indices or s.name in _MOSTLY_WHOLE)]
    whole = {symbol: sp.Symbol(symbol.name, integer=True, positive=True) for symbol in orders}
    for other in narrowed(orders, "{}: integer", lambda s: []):
        cases = (sp.Tuple(lhs, rhs, sp.Tuple(*given)).xreplace(whole) for lhs, rhs, given in other.cases)
        yield other._replace(cases=tuple((lhs, rhs, tuple(given)) for lhs, rhs, given in cases))
    # A formula is meant for one side of a branch cut.
    for base in _branch_points(nodes)[:_MOST_CUTS]:
        text = f"{sp.latex(base)} > 0"
        yield Reading(_under(reading, [base > 0]), (), f"`{text}`", f"(LABEL): {text}")
    if not any(isinstance(node, PointDelta | sp.DiracDelta) for node in nodes):
        for distance in (each.distance for each in SYSTEMS.values() if each.distance.base in nodes):
            yield Reading(_under(reading, [distance > 0]), (), "the source point is left out", _AWAY)


def _branch_points(nodes: list[sp.Basic]) -> list[sp.Expr]:
    """What stands under a root or a logarithm, and may be negative."""
    bases = (
        node.args[0]
        for node in nodes
        if isinstance(node, sp.log) or (node.is_Pow and not node.exp.is_integer)
    )
    plain = (base for base in bases if base.free_symbols and base.is_rational_function())
    return [
        *dict.fromkeys(
            base for base in plain if not (base.is_Symbol or base.is_nonnegative or base.has(sp.I))
        )
    ]


def _under(reading: Reading, conditions: list[sp.Basic]) -> tuple[tuple[Any, Any, tuple[Any, ...]], ...]:
    return tuple((lhs, rhs, (*given, *conditions)) for lhs, rhs, given in reading.cases)


def _usual(nodes: list[sp.Basic], loose: list[sp.Symbol], context: Context) -> Iterator[sp.Basic]:
    """Legendre's functions are on their cut, and a cylinder function's argument is positive."""
    for node in nodes:
        if node.func in _LEGENDRE:
            degree, order, x = node.args[:3]
            if all(index in loose and index.is_integer for index in (degree, order)):
                yield from (order >= 0, order <= degree)
            angles = [x] if node.func is sp.Ynm else [each.args[0] for each in x.atoms(sp.cos)]
            for angle in (each for each in angles if each in loose):
                yield from (angle > 0, angle < sp.pi)
            yield from (x > -1, x < 1) if x in loose and not angles else ()
        elif node.func is sp.legendre:
            yield from (node.args[1] > -1, node.args[1] < 1) if node.args[1] in loose else ()
        elif isinstance(node, sp.Sum | sp.Product):
            counts = node.args[1][2].free_symbols
            yield from (count > 0 for count in counts if count in loose and not count.is_nonnegative)
        elif len(node.args) == 2 and (is_member(node.func) or node.func in ALIAS_OF):
            yield from (factor > 0 for factor in sp.Mul.make_args(node.args[1]) if factor in loose)
    if any(node.is_Pow and not node.exp.is_Integer for node in nodes):
        sizes = (s for s in loose if s.name.split("_")[0] in _MOSTLY_POSITIVE and not s.is_integer)
        yield from (symbol > 0 for symbol in sizes if symbol not in context.indices)
