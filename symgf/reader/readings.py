"""Each way to read one equation, as claims in SymPy."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import sympy as sp

from ..algebra.fields import rank_of
from ..algebra.tree import walk
from ..proof.reports import Doubt, Reading
from .cases import Case, asymptotic, ordered, settled, truncated
from .doubts import as_a_condition
from .meaning import (
    GENERAL,
    Context,
    Fork,
    Key,
    View,
    acting,
    approached,
    cases_of,
    conditions_in,
    held,
    is_operator,
    label_of,
    letters_in,
    stable,
    target_of,
    value_of,
    with_units_first,
)
from .ranges import in_usual_ranges, other_ranges
from .statements import APPROXIMATIONS, Statement
from .syntax import ELLIPSES, Items, Unreadable, is_sign, sign, split, tex_of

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
    if statement.right[-1:] == (sign(ELLIPSES),):
        statement, target = truncated(context, statement, target)
    if is_operator(statement.left, context) and is_operator(
        right := with_units_first(statement.right), context
    ):
        context.guess("the operators act on any scalar field f")
        context.doubt("the operators may be meant to act on some fields only", "(LABEL): identity")
        sides = acting(context, statement.left), acting(context, right)
        statement = replace(statement, left=(held(context, sides[0]),), right=(held(context, sides[1]),))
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
            [each for case in cases for each in asymptotic(case, statement.relation, *target)]
            if target
            else []
        )
    elif target and not rhs.has(sp.Order):
        cases = [(approached(a - b, *target), sp.S.Zero, c) for a, b, c in cases]
    for pair in context.orderings:
        cases = [each for case in cases for each in ordered(case, *pair)]
    return Read(lhs, rhs, given, tuple(settled(context, case) for case in cases))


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
    context.may_pass_words = not setting.has_own_conditions
    try:
        yield from conditions_in(context, beside)
    except Unreadable as error:
        if not setting.has_own_conditions:
            raise Unreadable(error.cause, "(LABEL): its conditions") from None
    context.may_pass_words = False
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
        f"{label_of(each.head.name, context.scope.stem(each.head.name))} is as in {each.origin}"
        for each in context.used
        if not each.is_declared
    )
    return tuple(map(_without_tex, (*dict.fromkeys(names), *usual, *context.guesses)))


def _without_tex(text: str) -> str:
    """A note is plain text: \\hat{k} is k-hat there."""
    text = re.sub(
        r"\\(?:math)?(\w+)\{\\?(\w+)\}", lambda m: m[2] + f"-{m[1]}" * (m[1] not in ("rm", "bf")), text
    )
    return text if "`" in text else text.replace("\\", "")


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
    doubts = [*statement.doubts, *context.doubts, *as_a_condition(context, first.cases)]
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
