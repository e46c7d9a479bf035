"""What printing a routine has in common in every language."""

import ast
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import ClassVar, NamedTuple

from ..compiler import (
    FIELDS,
    Kind,
    Routine,
    Settings,
    constants,
    is_library,
    name_of,
    returned_by,
    runtime,
    targets_of,
)

# Of a line. Arbitrary, but within the 132 of Fortran.
WIDTH = 100
# Precedences, the loosest first.
CHOICE, OR, AND, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(9)
_OPERATORS = {
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: ("*", PRODUCT),
    ast.Div: ("/", PRODUCT),
    ast.Pow: ("**", POWER),
}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}


class Text(NamedTuple):
    """The code of an expression, and the precedence of its outermost operator."""

    code: str
    binding: int = ATOM


def indented(lines: Iterator[str] | Sequence[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def _place_to_fold(line: str, folds: Sequence[tuple[str, int]]) -> int | None:
    for pattern, least in folds:
        places = [found.start() for found in re.finditer(pattern, line[: WIDTH + 4])]
        if places := [place for place in places if least < place < WIDTH - 3]:
            return places[-1]
    return None


# A routine of the runtime is the same in every formula, but for the name that it may have to give up.
_printed_runtime: dict[tuple[type, str, Routine], str] = {}


class CodePrinter:
    """Prints typed routines. A language sets the class attributes, and supplies the first three methods.

    Parameters
    ----------
    taken
        The exported function's name, which a routine of the runtime must give up.
    settings
        The values of the constants that the back end chooses.
    """

    comment_form: ClassVar[str]
    continuation: ClassVar[str] = ""
    terminator: ClassVar[str] = ""
    # Where a line is folded, the best first, each with the least column: after a comma or before an operator;
    # at any space; after an opening bracket.
    folds: ClassVar[Sequence[tuple[str, int]]] = (
        (r"(?<=,) | (?=&|\||\.and|\.or|[+-] )", WIDTH // 2),
        (" ", WIDTH // 3),
        (r"(?<=\()", WIDTH // 3),
    )
    # The first and the last line of each block.
    if_form: ClassVar[tuple[str, ...]]
    while_form: ClassVar[tuple[str, ...]]
    # Where the language differs from Python. A key with "complex " in front applies to a complex operand.
    spelling: ClassVar[dict[str, str]] = {}
    # The functions of `runtime.libraries` that the platform has.
    provided: ClassVar[frozenset[str]] = frozenset()

    routine: Routine

    def __init__(self, taken: str = "", settings: Settings | None = None) -> None:
        self._taken = taken.lower() if taken.lower().removesuffix("_complex") in runtime() else ""
        self._constants = constants() | (settings.constants if settings else {})

    def definition(self) -> list[str]:
        """The lines of `self.routine`."""
        raise NotImplementedError

    def returning(self, values: list[str]) -> list[str]:
        raise NotImplementedError

    def receiving(self, targets: list[str], call: str) -> str:
        """Assign a call's several results."""
        raise NotImplementedError

    def printed(self, routine: Routine) -> str:
        if not routine.is_runtime:
            return self._print(routine)
        key = type(self), self._taken, routine
        if key not in _printed_runtime:
            _printed_runtime[key] = self._print(routine)
        return _printed_runtime[key]

    def _print(self, routine: Routine) -> str:
        self.routine = routine
        return self.folded(self.definition())

    def folded(self, lines: Sequence[str]) -> str:
        def fold(line: str) -> str:
            if len(line) <= WIDTH or line.lstrip().startswith(self.comment_form.split()[0]):
                return line
            margin = " " * (len(line) - len(line.lstrip()) + 8)
            parts = []
            while len(line) > WIDTH and (cut := _place_to_fold(line, self.folds)):
                parts.append(line[:cut])
                line = margin + line[cut:].removeprefix(" ")
            return f"{self.continuation}\n".join([*parts, line])

        return "\n".join(map(fold, lines)) + "\n"

    def comment(self, text: str) -> list[str]:
        """Whatever the text holds, it stays a comment."""
        lines = []
        for line in text.split("\n"):
            line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
            line = re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", line)
            margin = " " * (len(line) - len(line.lstrip()) + 4 * line.startswith(" "))
            # A command is not folded, so that it can be pasted.
            is_command = line.lstrip().startswith("$ ") and len(line) < 400
            lines += (
                [line]
                if is_command
                else textwrap.wrap(line, WIDTH - 12, subsequent_indent=margin, break_on_hyphens=False) or [""]
            )
        return [self.comment_form.format(line).rstrip() for line in lines]

    def name(self, routine: Routine) -> str:
        return routine.name + "_" * (routine.name.lower() == self._taken)

    def used_constants(self, routines: Sequence[Routine]) -> dict[str, str]:
        used = set().union(*(routine.constants for routine in routines))
        return {name: self.number(value) for name, value in self._constants.items() if name in used}

    def block(self, statements: list[ast.stmt]) -> list[str]:
        return [line for statement in statements for line in self.statement(statement)]

    def statement(self, node: ast.stmt) -> list[str]:
        match node:
            case ast.Expr(ast.Constant(str(text))):
                return self.comment(text)
            case ast.Return():
                pairs = zip(returned_by(node), self.routine.results, strict=True)
                return self.returning([self.as_kind(value, kind) for value, kind in pairs])
            case ast.Assign([ast.Name(name)], value):
                return [self.assignment(name, self.as_kind(value, self.routine.variables[name]))]
            case ast.Assign([ast.Subscript() as entry], value):
                return [self.assignment(self.code(entry), self.as_kind(value, Kind.COMPLEX))]
            case ast.Assign(_, call):
                return [self.receiving(targets_of(node), self.code(call))]
            case ast.If(orelse=[]) | ast.While(orelse=[]):
                return self.compound(node)
        raise AssertionError(f"{ast.unparse(node)} is outside the runtime's subset of Python")

    def assignment(self, name: str, value: str) -> str:
        return f"{name} = {value}{self.terminator}"

    def compound(self, node: ast.If | ast.While) -> list[str]:
        opening, *closing = self.if_form if isinstance(node, ast.If) else self.while_form
        return [opening.format(self.code(node.test)), *indented(self.block(node.body)), *closing]

    def number(self, value: float) -> str:
        return repr(float(value))

    def as_kind(self, node: ast.expr, kind: Kind) -> str:
        is_widened = kind == Kind.COMPLEX and self.routine.kinds[node] == Kind.REAL
        return (
            self.spelling.get("to complex", "{}").format(self.code(node)) if is_widened else self.code(node)
        )

    def code(self, node: ast.expr, least: int = CHOICE) -> str:
        text, binding = self._text(node)
        return text if binding >= least else f"({text})"

    def _spelt(self, key: str, *operands: ast.expr) -> str | None:
        is_complex = any(self.routine.kinds[operand] == Kind.COMPLEX for operand in operands)
        return self.spelling.get(f"complex {key}" if is_complex else key, self.spelling.get(key))

    def _text(self, node: ast.expr) -> Text:
        match node:
            case ast.Name(name):
                return Text(self.spelling.get(name, name) if name == "NAN" else name)
            case ast.Constant(value):
                return Text(self._constant(value))
            case ast.Call():
                return Text(self._call(node))
            case ast.BinOp(left, operator, right):
                return self._binary(*_OPERATORS[type(operator)], left, right)
            case ast.Attribute(value, name):
                return self._attribute(value, name)
            case ast.Subscript(ast.Name(store), ast.Constant(int(place))):
                return Text(self.spelling["entry"].format(store, place))
            case ast.Subscript(ast.Name(store), ast.BinOp(ast.Name(row), _, ast.Constant(int(place)))):
                return Text(
                    self.spelling["entry"].format(store, f"{self.spelling['whole'].format(row)} + {place}")
                )
            case ast.UnaryOp(ast.USub(), operand):
                return Text(f"-{self.code(operand, POWER)}", SIGN)
            case ast.UnaryOp(ast.Not(), operand):
                return Text(self.spelling["not"].format(self.code(operand)))
            case ast.Compare(first, operators, others):
                pairs = zip(operators, pairwise([first, *others]), strict=True)
                parts = [self._binary(_COMPARISONS[type(op)], COMPARISON, a, b) for op, (a, b) in pairs]
                return parts[0] if len(parts) == 1 else self._joined("and", parts)
            case ast.BoolOp(operator, values):
                return self._joined(
                    "and" if isinstance(operator, ast.And) else "or", [*map(self._text, values)]
                )
            case ast.IfExp(test, yes, no):
                branches = [self.as_kind(branch, self.routine.kinds[node]) for branch in (yes, no)]
                return Text(self.spelling["choice"].format(self.code(test), *branches))
        raise AssertionError(f"{ast.unparse(node)} is outside the runtime's subset of Python")

    def _attribute(self, value: ast.expr, name: str) -> Text:
        """A field of a `Wide`, or the real or imaginary part of a number."""
        if name in FIELDS:
            return Text(self.code(value, ATOM) + self.spelling.get(".", ".") + name)
        if self.routine.kinds[value] == Kind.REAL:
            return self._text(value) if name == "real" else Text(self.number(0))
        if f".{name}" in self.spelling:
            return Text(self.spelling[f".{name}"].format(self.code(value)))
        return Text(f"{self.code(value, ATOM)}.{name}")

    def _constant(self, value: object) -> str:
        if isinstance(value, bool):
            return self.spelling.get(str(value), str(value))
        if isinstance(value, complex):
            return self.spelling.get("imaginary", "{}j").format(self.number(value.imag))
        assert isinstance(value, int | float)
        return self.number(value)

    def _binary(self, operator: str, binding: int, left: ast.expr, right: ast.expr) -> Text:
        spelt = self._spelt(operator, left, right) or operator
        if "{" in spelt:
            kind = max(self.routine.kinds[left], self.routine.kinds[right])
            return Text(spelt.format(self.as_kind(left, kind), self.as_kind(right, kind)))
        second = self.code(right, binding + 1)
        # Fortran allows no sign after an operator.
        second = f"({second})" if second.startswith("-") and binding > COMPARISON else second
        return Text(f"{self.code(left, binding + (binding == POWER))} {spelt} {second}", binding)

    def _joined(self, operator: str, parts: list[Text]) -> Text:
        spelt = self.spelling.get(operator, operator)
        least = SUM if spelt in ("&", "|") else COMPARISON
        return Text(
            f" {spelt} ".join(text if binding >= least else f"({text})" for text, binding in parts), OR
        )

    def _call(self, node: ast.Call) -> str:
        callee, name = self.routine.callees.get(node), name_of(node)
        if callee is not None:
            kinds = list(callee.parameters.values())
        elif name == "Wide":
            kinds = list(FIELDS.values())
        elif is_library(node):
            kinds = [self.routine.kinds[argument] for argument in node.args]
        else:
            kinds = [max(self.routine.kinds[argument] for argument in node.args)] * len(node.args)
        listed = ", ".join(
            self.as_kind(argument, kind) for argument, kind in zip(node.args, kinds, strict=True)
        )
        if callee is not None and callee.name not in self.spelling:
            return f"{self.name(callee)}({listed})"
        spelt = self._spelt(name, *node.args) or name
        return spelt.format(listed) if "{" in spelt else f"{spelt}({listed})"
