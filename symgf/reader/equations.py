"""The equations of a document: their labels, the sentences about them, and which of them define a name."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import count

from .._errors import InputError
from ..proof.reports import Doubt
from .declarations import Declarations, Directions
from .meaning import Definition, Position, Scope, View, bar_in, is_new_name, letters_in, note_label, survey
from .prose import Sentence, sentences_of
from .statements import EQUALITIES, Statement, is_a_place, statements_in
from .syntax import tex_of
from .tex import Block, Declaration, Prose

_NOTHING = Sentence("", [])


@dataclass
class Equation:
    statement: Statement
    # Its label, and then the others by which a declaration may name it.
    names: list[str]
    view: View
    before: Sentence
    after: Sentence = _NOTHING
    own: Directions = field(default_factory=lambda: Directions(""))
    definition: Definition | None = None
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.names[0]


def equations_of(blocks: list[Block], declarations: Declarations) -> list[Equation]:
    """It also fills the scope of the declarations with what the document defines."""
    scope, (equations, inline) = declarations.scope, _gathered(blocks, declarations)
    sides = [side for each in equations for side in (each.statement.left, each.statement.right)]
    scope.bar = bar_in(sides)
    declarations.settle()
    for each in (equation.statement for equation in equations):
        if each.relation in EQUALITIES and each.is_first_link:
            note_label(scope, each.left, each.right, each.relation != "=")
    survey(scope, [*sides, *(definition.body for definition in inline)])
    scope.convention = declarations.settings.get("convention", scope.convention)
    for definition in inline:
        if is_new_name(View(scope, definition.position), definition):
            scope.define(definition)
    known = {name for equation in equations for name in equation.names}
    for label, directions in declarations.directions.items():
        if label not in known:
            raise InputError(f"{directions.place}: no equation is labelled {label}")
    for equation in equations:
        own = equation.own = next(
            filter(None, map(declarations.directions.get, equation.names)), equation.own
        )
        letters = [*letters_in(equation.statement.left + equation.statement.right)]
        equation.view = equation.view._replace(
            own=tuple(own.declared),
            own_definitions=tuple(own.definitions),
            letters=frozenset(letter.text for letter in letters),
            subscripts=frozenset(item.text for letter in letters for item in letter.sub or ()),
        )
        _classify(equation, scope)
    return equations


def _gathered(blocks: list[Block], declarations: Declarations) -> tuple[list[Equation], list[Definition]]:
    """The displayed equations, and the definitions within sentences."""
    equations, inline, latest = list[Equation](), list[Definition](), list[Equation]()
    order, displays, labels, sentence = count(1), 0, Counter[str](), _NOTHING
    for block in blocks:
        if isinstance(block, Declaration):
            position = Position(next(order), displays, block.section) if displays else None
            declarations.add(block.text, str(block.place), position)
        elif isinstance(block, Prose):
            sentences = sentences_of(block)
            for equation in latest if sentences[0].continues else ():
                equation.after = sentences[0]
            for sentence in sentences:
                is_appended = any(equation.after is sentence for equation in latest)
                for formula in sentence.formulas:
                    position = Position(next(order), displays + 1, block.section)
                    found = formula.definition and Definition.of(
                        *formula.definition, position, f"line {formula.place.line}"
                    )
                    inline += [replace(found, is_appended=is_appended)] if found else []
            latest = []
        else:
            displays, statements = displays + 1, statements_in(block.rows)
            for at, statement in enumerate(statements):
                view = View(declarations.scope, Position(next(order), displays, block.section))
                latest.append(Equation(statement, _names(statements[at:], labels), view, sentence))
            equations += latest[len(latest) - len(statements) :]
    return equations, inline


def _names(statements: list[Statement], taken: Counter[str]) -> list[str]:
    """For the first: its \\label, or its number, or that of a later row of its display, or else its line."""
    first = statements[0]
    marked = next((rows for each in statements if (rows := [r for r in each.rows if r.label or r.tag])), [])
    names = [*(row.label for row in marked if row.label), *(row.tag for row in marked if row.tag)]
    base = names[0] if names else f"line{first.place.line}"
    labels = (base + f".{number}" * (number > 1) + first.suffix for number in count(max(taken[base], 1)))
    label = next(label for label in labels if not taken[label])
    taken.update({base, label} if not first.suffix else {label})
    return [label, base, *names]


def _classify(equation: Equation, scope: Scope) -> None:
    """A name on the left is new, unless the same section has given it a value already."""
    statement, kind, view = equation.statement, equation.own.kind, equation.view
    may_define = statement.relation in EQUALITIES and statement.is_first_link and kind in ("", "definition")
    is_whole = any(map(scope.is_labelled, statement.left))
    definition = Definition.of(
        statement.left, statement.right, view.position, f"({equation.label})", is_whole
    )
    if statement.relation == ":=":
        equation.doubts.append(Doubt("`:=` defines a name that is not understood", "(LABEL): identity", True))
    if definition is None or not may_define:
        return
    if not kind and (is_a_place(statement.left, statement.right) or not is_new_name(view, definition)):
        if view.definitions(scope.stem(definition.head.name)) and re.search(r"\w", equation.before.words):
            equation.doubts.append(Doubt("it may be the value in some case", "(LABEL): identity"))
        return
    definition = replace(
        definition,
        conditions=() if any(each.conditions for each in view.own) else statement.conditions,
        is_appended=equation.before.defines and equation.before.continues,
        doubt=next((f"in ({equation.label}) {doubt.cause}" for doubt in statement.doubts), ""),
        problem=statement.problem,
    )
    is_fresh = kind or statement.relation != "=" or equation.before.defines or statement.problem
    if is_fresh or (statement.suffix and statement.doubts) or not _has_a_value(view, definition):
        equation.definition = definition
    else:
        cause = f"it may give `{tex_of(statement.left)}` a new meaning"
        is_firm = equation.before.turns or not any(letters_in(statement.right))
        equation.doubts.append(Doubt(cause, "(LABEL): identity` or `(LABEL): definition", is_firm))
    scope.define(replace(definition, is_restated=True) if equation.definition is None else definition)


def _has_a_value(view: View, definition: Definition) -> bool:
    here, others = view.position, view.definitions(view.scope.stem(definition.head.name))
    earlier = next((each for each in others if each.position < here and each.is_like(definition)), None)
    return (
        earlier is not None
        and not earlier.conditions
        and (earlier.is_declared or earlier.position.section == here.section)
    )
