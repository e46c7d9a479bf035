"""Each way to read one equation, as claims in SymPy."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from ..algebra.fields import Coordinate, as_field, rank_of
from ..algebra.tree import free, walk
from ..proof.reports import Doubt, Reading
from .meaning import (
    GENERAL,
    Context,
    Fork,
    Key,
    View,
    approached,
    cases_of,
    conditions_in,
    letters_in,
    stable,
    target_of,
    value_of,
)
from .ranges import in_usual_ranges, other_ranges
from .statements import APPROXIMATIONS, Statement
from .syntax import Items, Unreadable, is_sign, split, tex_of

Case = tuple[Any, Any, tuple[Any, ...]]
# Arbitrary: the most forks that are followed.
_MOST_FORKS = 8


@dataclass
class Setting:
    """What stands about an equation."""

    view: View
    # Conditions in the sentences beside it, each with whether the words make it one; and
    # the equations that are declared to be conditions.
    nearby: list[tuple[Items, bool]] = field(default_factory=list)
    relations: list[tuple[str, Items]] = field(default_factory=list)
    limit: Items = ()
    # Its declared conditions take the place of any beside it that cannot be read.
    has_own_conditions: bool = False


class Read(NamedTuple):
    lhs: Any
    rhs: Any
    given: tuple[Any, ...]
    # Empty if there is nothing to judge.
    cases: tuple[Case, ...]


def _read(context: Context, statement: Statement, setting: Setting) -> Read:
    beside, limit = _without_limit(statement.conditions)
    target = None
    if limit := limit or setting.limit:
        letter, point, side = target_of(context, limit)
        target = value_of(context, (letter,)), point, side
        context.limit = target[:2]
    lhs = value_of(context, statement.left)
    listed = cases_of(statement.right[0]) if len(statement.right) == 1 else None
    parts = [(value_of(context, value), conditions_in(context, when)) for value, when in listed or ()]
    rhs = value_of(context, statement.right)
    ranks = {-1 if side.is_Matrix else rank_of(side) for side in (lhs, rhs) if side != 0}
    if len(ranks) > 1:
        kinds = (
            ("matrix", "scalar", "vector", "dyadic")[min(3, 1 + (-1 if s.is_Matrix else rank_of(s)))]
            for s in (lhs, rhs)
        )
        raise Unreadable("the left side is a {} and the right a {}".format(*kinds), "…: vector")
    given = tuple(dict.fromkeys(_conditions(context, statement, beside, setting, lhs, rhs)))
    cases: list[Case] = [(lhs, rhs, given)]
    if parts:
        cases, earlier = [], list[sp.Basic]()
        for value, conditions in parts:
            cases.append((lhs, value, (*given, *(conditions or map(sp.Not, earlier)))))
            earlier.append(sp.And(*conditions))
    if statement.relation in APPROXIMATIONS and not rhs.has(sp.Order):
        cases = (
            [each for case in cases for each in _asymptotic(case, statement.relation, *target)]
            if target
            else []
        )
    elif target and not rhs.has(sp.Order):
        cases = [(approached(a - b, *target), sp.S.Zero, c) for a, b, c in cases]
    return Read(lhs, rhs, given, tuple(_settled(context, case) for case in cases))


def _without_limit(conditions: Items) -> tuple[Items, Items]:
    """The conditions, and the `x \\to 0` among them."""
    flat = [
        each
        for item in conditions
        for each in (
            item.content if item.text == "(" and any(is_sign(i, r"\to") for i in item.content) else (item,)
        )
    ]
    pieces = split(tuple(item for item in flat if item.text != "as"), ",")[0]
    limits = [piece for piece in pieces if any(is_sign(item, r"\to") for item in piece)]
    if len(limits) != 1:
        return conditions, ()
    comma = next(item for item in flat if is_sign(item, ","))
    return tuple(item for piece in pieces if piece not in limits for item in (comma, *piece)), limits[0]


def _conditions(
    context: Context, statement: Statement, beside: Items, setting: Setting, *sides: Any
) -> Iterator[Any]:
    try:
        yield from conditions_in(context, beside)
    except Unreadable as error:
        if not setting.has_own_conditions:
            raise Unreadable(error.cause, "(LABEL): its conditions") from None
    for each in setting.view.own:
        yield from conditions_in(context, each.conditions)
    present = _keys(context, statement.left, statement.right, *(each.body for each in context.used))
    symbols = set().union(*(side.free_symbols for side in sides))
    # A declared condition applies if the equation has its letters, or those of one of its parts.
    for condition in setting.view._replace(own=()).conditions():
        if _keys(context, condition) & present and all(
            key in present or not key[0].rank for key in _keys(context, condition)
        ):
            yield from (each for each in conditions_in(context, condition) if each.free_symbols <= symbols)
    others = [(f"`{tex_of(items)}`, from the text", items, is_cued) for items, is_cued in setting.nearby]
    others += [(f"the condition ({label}) holds", items, True) for label, items in setting.relations]
    for words, items, is_accepted in others:
        if _keys(context, items) & present and context.fork(words, f"(LABEL): {tex_of(items)}", is_accepted):
            yield from conditions_in(context, items)
    yield from context.given


def _keys(context: Context, *texts: Items) -> set[Key]:
    return {context.key(item._replace(sup=None)) for text in texts for item in letters_in(text)}


def _asymptotic(case: Case, relation: str, variable: sp.Symbol, point: sp.Expr, side: str) -> Iterator[Case]:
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


def _settled(context: Context, case: Case) -> Case:
    lhs, rhs, given = case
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


def _slope(side: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    slopes = []
    for term in sp.Add.make_args(side):
        factor, rest = term.as_independent(variable, as_Add=False)
        is_integral = isinstance(rest, sp.Integral) and rest.limits == ((variable,),)
        slopes.append(factor * rest.function if is_integral else as_field(sp.Derivative(term, variable)))
    return sp.Add(*slopes)


def _guesses(context: Context, read: Read) -> tuple[str, ...]:
    symbols, by_words = (
        set(walk(*(each for each in (read.lhs, read.rhs) if isinstance(each, sp.Basic)))),
        defaultdict(list),
    )
    for symbol, (_, words) in context.guessed.items():
        if words and symbol in symbols and symbol not in context.running:
            by_words[words].append(symbol.name)
    usual = (
        f"{', '.join(sorted(names))} {'is' if len(names) == 1 else 'are each'} {words}"
        for words, names in by_words.items()
    )
    names = (
        f"{tex_of((each.head.name,))} is as in {each.origin}" for each in context.used if not each.is_declared
    )
    return (*dict.fromkeys(names), *usual, *context.guesses)


def _one_sided(context: Context, read: Read) -> Iterator[Doubt]:
    """A letter that only one side has may be one that the equation fixes."""
    left, right = (
        {
            s
            for case in read.cases
            for s in case[:2][side].free_symbols
            if not (s.is_integer or s in context.indices)
        }
        for side in (0, 1)
    )
    alone = [symbol for symbol in left ^ right if not isinstance(symbol, Coordinate)]
    if alone:
        names = ", ".join(sorted(map(str, alone)))
        yield Doubt(
            f"only one side has {names}, so it may be a condition, or need one",
            "(LABEL): identity` or `(LABEL): condition",
        )
    elif bool(left) != bool(right):
        yield Doubt(
            "it may be meant to hold only at some points", "(LABEL): identity` or `(LABEL): condition"
        )


class Readings(NamedTuple):
    first: Read
    readings: tuple[Reading, ...]
    doubts: tuple[Doubt, ...]
    law: Reading | None
    unknowns: frozenset[str]


def readings_of(statement: Statement, setting: Setting) -> Readings:
    def reading(*taken: Fork) -> tuple[Read, Context]:
        return stable(setting.view, lambda context: _read(context, statement, setting), frozenset(taken))

    first, context = reading()
    own = Reading(first.cases, _guesses(context, first))
    law, unknowns = own if context.unknowns else None, context.unknowns
    others = [] if context.unknowns else [*other_ranges(own, context)]
    doubts = [*statement.doubts, *context.doubts, *_one_sided(context, first)]
    forks = [*context.forks] if first.cases else []
    if len(forks) > _MOST_FORKS:
        doubts.append(Doubt("it can be read in too many ways", is_firm=True))
    # The conditions in the text may be needed together.
    stated = [fork for fork in forks if fork.is_accepted and fork.declaration.startswith("(LABEL)")]
    for taken in [[fork] for fork in forks[:_MOST_FORKS]] + [stated] * (len(stated) > 1):
        with suppress(Unreadable):
            other, there = reading(*taken)
            guesses, difference = _guesses(there, other), " and ".join(fork.other for fork in taken)
            if taken == [GENERAL]:
                law, unknowns = Reading(other.cases, guesses), there.unknowns
            elif other.cases != first.cases:
                whole = Reading(other.cases, (*guesses, difference), difference, *taken[0][1:])
                others.append(in_usual_ranges(whole, there))
    return Readings(first, (own, *others), tuple(doubts), law, frozenset(unknowns))
