"""One formula, from LaTeX to SymPy."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from .._errors import InputError
from ..algebra.fields import Coordinate, CoordinateSystem, Modes, Named
from ..algebra.latex import Printer
from ..algebra.theory import Theory, theory_or_default
from ..algebra.tree import walk
from ..proof.decide import TimeIsUp, within
from .meaning import (
    SYSTEMS,
    Context,
    Definition,
    Position,
    Scope,
    View,
    conditions_in,
    has_branches,
    notation_of,
    stable,
    survey,
    tokens_in,
    value_of,
)
from .statements import statements_in
from .syntax import RELATIONS, Items, Unreadable, is_sign, parsed, split
from .tex import File, Macros, rows_of

# Arbitrary: the characters of one formula, and the seconds in which it must be read.
_MOST_CHARACTERS, _SECONDS = 200_000, 10.0
_DELIMITED = re.compile(
    r"\s*(?:(\$\$?)(?P<a>.*)\1|\\[\[(](?P<b>.*)\\[\])]|\\begin\{(equation\*?)\}(?P<c>.*)\\end\{\4\})\s*",
    re.DOTALL,
)


def from_latex(text: str, symbols: Any = (), *, theory: Theory | None = None) -> Any:
    """The expression, field or relation that a formula states.

    Parameters
    ----------
    text
        As in math mode. It may begin with definitions of macros, and end with ``\\text{where}`` and
        definitions of names, as `symgf.latex` writes them.
    symbols
        Your own objects, each of which is read wherever it would print so: symbols, undefined functions,
        named and unknown fields, sets of modes, and a coordinate system. Any other letter gets the
        assumptions that are usual for it.
    theory
        Its families are read as they print. None for the default.

    Raises
    ------
    InputError
        If any part of it is not understood.
    """
    if not isinstance(text, str) or len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"from_latex takes a string of up to {_MOST_CHARACTERS} characters, not {str(text)[:40]!r}"
        )
    scope = Scope(notation_of(theory_or_default(theory)), is_literal=True)
    _take_symbols(scope, symbols)
    if found := _DELIMITED.fullmatch(text):
        text = found["a"] or found["b"] or found["c"] or ""
    tokens = [token for token in Macros().expanded(File("the formula", text)) if token != "\\par"]
    if not "".join(tokens).strip():
        raise InputError("the formula is empty")
    rows = rows_of(tokens, tokens[0].place, "equation", None)
    cut = next((j for j, row in enumerate(rows) if "".join(row.tokens).strip() == r"\text{where}"), len(rows))
    items = _joined([row.tokens for row in rows[:cut]])
    for order, each in enumerate(statements_in(rows[cut + 1 :]), 1):
        definition = Definition.of(each.left, each.right, Position(order), "its definition")
        if each.problem or definition is None or each.relation != "=" or each.conditions:
            raise each.problem or InputError("after `where` each formula must define a name")
        scope.define(definition)
    if has_branches(items):
        raise InputError("with ± or stacked forms it is two formulas; `symgf.read` makes a claim of each")
    survey(scope, [items])
    try:
        return within(_SECONDS, lambda: stable(View(scope), lambda context: _value(context, items))[0])
    except TimeIsUp:
        raise InputError("the formula is too large to read") from None


def _joined(rows: list[list[Any]]) -> Items:
    items = parsed(
        [token for row in rows for token in row if len(rows) == 1 or token not in (r"\quad", r"\qquad")]
    )
    while items and is_sign(items[-1], ",", "."):
        items = items[:-1]
    return items


def _value(context: Context, items: Items) -> Any:
    sides, signs = split(items, RELATIONS)
    if not signs:
        return value_of(context, items)
    if signs in (["="], [r"\equiv"], [":="]):
        return sp.Eq(*(value_of(context, side) for side in sides), evaluate=False)
    if signs.count("=") > 1:
        raise Unreadable("a chain is several equations; `symgf.read` makes a step of each link")
    if unread := {*signs} - {"<", ">", r"\le", r"\ge", r"\ne", "="}:
        raise Unreadable(f"SymPy has no relation `{unread.pop()}`")
    return sp.And(*conditions_in(context, items))


def _take_symbols(scope: Scope, symbols: Any) -> None:
    listed = [*symbols] if isinstance(symbols, Iterable) and not isinstance(symbols, str) else [symbols]
    for each in listed:
        if not isinstance(each, sp.Expr | sp.FunctionClass | CoordinateSystem | Modes):
            raise InputError(f"symbols takes SymPy's symbols and functions, fields and systems, not {each!r}")
    coordinates = {each for each in listed if isinstance(each, Coordinate)}
    covered = [s for s in SYSTEMS.values() if {*s.coords} <= coordinates or {*s.primed.coords} <= coordinates]
    scope.system = next(
        (each for each in listed if isinstance(each, CoordinateSystem)), covered[-1] if covered else None
    )
    listed = [
        part
        for each in listed
        for part in ((*each.coords, *each.primed.coords) if isinstance(each, CoordinateSystem) else (each,))
    ]
    objects = [each for each in listed if isinstance(each, sp.Basic)]
    printer = Printer(objects, theory=scope.notation.theory)
    for each in listed:
        each = (
            each.func
            if isinstance(each, AppliedUndef)
            else each.base
            if isinstance(each, sp.Indexed)
            else each
        )
        if isinstance(each, sp.FunctionClass) and not isinstance(each, UndefinedFunction):
            scope.preferred.add(each)
            continue
        tex = (
            printer.notation.name(each).tex if isinstance(each, UndefinedFunction) else printer.box(each).tex
        )
        with suppress(Unreadable):
            key = parsed(tokens_in(tex))
            scope.known[key] = each if isinstance(each, sp.IndexedBase) else scope.known.get(key, each)
    # A set of modes, or a name, may bind symbols of its own.
    for node in walk(*(each for each in objects if isinstance(each, Modes | Named))):
        if node.is_Symbol and not node.is_Dummy:
            with suppress(Unreadable):
                scope.known.setdefault(parsed(tokens_in(printer.box(node).tex)), node)
