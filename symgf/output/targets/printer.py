"""What printing a routine has in common in every language."""

import ast
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import ClassVar

from ..compiler import FIELDS, Kind, Routine, constants, name_of, returned_by, targets_of

WIDTH = 100
CHOICE, OR, AND, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(9)
_OPERATORS = {
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: ("*", PRODUCT),
    ast.Div: ("/", PRODUCT),
    ast.Pow: ("**", POWER),
}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}

# Code, and how tightly it binds.
Text = tuple[str, int]


def indented(lines: Iterator[str] | Sequence[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def _place_to_fold(line: str) -> int | None:
    """After a comma or before an operator if one is near the margin, else at any space."""
    for pattern, start in ((r"(?<=,) | (?=&|\||\.and|\.or|[+-] )", WIDTH // 2), (" ", WIDTH // 3)):
        places = [found.start() for found in re.finditer(pattern, line) if start < found.start() < WIDTH - 3]
        if places:
            return places[-1]
    return None


class Printer:
    comment_form: ClassVar[str]
    continuation: ClassVar[str] = ""
    terminator: ClassVar[str] = ""
    # The first and the last line of each block.
    if_form: ClassVar[tuple[str, ...]]
    while_form: ClassVar[tuple[str, ...]]
    # Where the language differs from Python. A key with "complex " in front applies to a complex operand.
    spelling: ClassVar[dict[str, str]] = {}

    routine: Routine

    def __init__(self, taken: str = "") -> None:
        # The exported function's name, which a routine of the runtime must give up.
        self._taken = taken.lower()

    def definition(self) -> list[str]:
        raise NotImplementedError

    def returning(self, values: list[str]) -> list[str]:
        raise NotImplementedError

    def receiving(self, targets: list[str], call: str) -> str:
        """Assign a call's several results."""
        raise NotImplementedError

    def printed(self, routine: Routine) -> str:
        self.routine = routine
        return self.folded(self.definition())

    def folded(self, lines: Sequence[str]) -> str:
        def fold(line: str) -> str:
            if len(line) <= WIDTH or line.lstrip().startswith(self.comment_form.split()[0]):
                return line
            margin = " " * (len(line) - len(line.lstrip()) + 8)
            parts = []
            while len(line) > WIDTH and (cut := _place_to_fold(line)):
                parts.append(line[:cut])
                line = margin + line[cut + 1 :]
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
        used = set().union(*(routine.names for routine in routines))
        return {name: self.number(value) for name, value in constants().items() if name in used}

    def block(self, statements: list[ast.stmt]) -> list[str]:
        return [line for statement in statements for line in self.statement(statement)]

    def statement(self, node: ast.stmt) -> list[str]:
        if isinstance(node, ast.Expr):
            return self.comment(ast.literal_eval(node.value))
        if isinstance(node, ast.Return):
            pairs = zip(returned_by(node), self.routine.results, strict=True)
            return self.returning([self.as_kind(value, kind) for value, kind in pairs])
        if isinstance(node, ast.Assign):
            name, *others = targets_of(node)
            if others:
                return [self.receiving([name, *others], self.code(node.value))]
            return [self.assignment(name, self.as_kind(node.value, self.routine.variables[name]))]
        assert isinstance(node, ast.If | ast.While) and not node.orelse
        return self.compound(node)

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
        if isinstance(node, ast.Name):
            return self.spelling.get(node.id, node.id) if node.id == "NAN" else node.id, ATOM
        if isinstance(node, ast.Constant):
            return self._constant(node.value), ATOM
        if isinstance(node, ast.Attribute):
            if node.attr in FIELDS:
                return self.code(node.value, ATOM) + self.spelling.get(".", ".") + node.attr, ATOM
            if self.routine.kinds[node.value] == Kind.REAL:
                return self._text(node.value) if node.attr == "real" else (self.number(0), ATOM)
            if f".{node.attr}" not in self.spelling:
                return f"{self.code(node.value, ATOM)}.{node.attr}", ATOM
            return self.spelling[f".{node.attr}"].format(self.code(node.value)), ATOM
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return f"-{self.code(node.operand, POWER)}", SIGN
        if isinstance(node, ast.UnaryOp):
            return self.spelling["not"].format(self.code(node.operand)), ATOM
        if isinstance(node, ast.BinOp):
            return self._binary(*_OPERATORS[type(node.op)], node.left, node.right)
        if isinstance(node, ast.Compare):
            pairs = zip(node.ops, pairwise([node.left, *node.comparators]), strict=True)
            parts = [self._binary(_COMPARISONS[type(op)], COMPARISON, a, b) for op, (a, b) in pairs]
            return parts[0] if len(parts) == 1 else self._joined("and", parts)
        if isinstance(node, ast.BoolOp):
            return self._joined(
                "and" if isinstance(node.op, ast.And) else "or", [*map(self._text, node.values)]
            )
        if isinstance(node, ast.IfExp):
            yes, no = (self.as_kind(branch, self.routine.kinds[node]) for branch in (node.body, node.orelse))
            return self.spelling["choice"].format(self.code(node.test), yes, no), ATOM
        assert isinstance(node, ast.Call)
        return self._call(node), ATOM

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
            return spelt.format(self.as_kind(left, kind), self.as_kind(right, kind)), ATOM
        second = self.code(right, binding + 1)
        # Fortran allows no sign after an operator.
        second = f"({second})" if second.startswith("-") and binding > COMPARISON else second
        return f"{self.code(left, binding + (binding == POWER))} {spelt} {second}", binding

    def _joined(self, operator: str, parts: list[Text]) -> Text:
        spelt = self.spelling.get(operator, operator)
        least = SUM if spelt in ("&", "|") else COMPARISON
        return f" {spelt} ".join(text if binding >= least else f"({text})" for text, binding in parts), OR

    def _call(self, node: ast.Call) -> str:
        callee, name = self.routine.callees.get(node), name_of(node)
        kinds = [max(self.routine.kinds[argument] for argument in node.args) for _ in node.args]
        if callee is not None:
            kinds = list(callee.parameters.values())
        elif name == "Wide":
            kinds = list(FIELDS.values())
        elif name.startswith("library_"):
            kinds = [Kind.REAL, Kind.COMPLEX][-len(node.args) :]
        listed = ", ".join(
            self.as_kind(argument, kind) for argument, kind in zip(node.args, kinds, strict=True)
        )
        if callee is not None and callee.name not in self.spelling:
            return f"{self.name(callee)}({listed})"
        spelt = self._spelt(name, *node.args) or name
        return spelt.format(listed) if "{" in spelt else f"{spelt}({listed})"


class ArrayPrinter(Printer):
    """Runs scalar code on arrays of points.

    A loop goes on while any point needs it, and the others get their values back after each turn. Where the
    points disagree at an `if` outside a loop, the routine starts again on each group.
    """

    any_form: ClassVar[str]

    def printed(self, routine: Routine) -> str:
        self._assigned: set[str] = set()
        # For each open loop, or case in one, the points that it applies to.
        self._masks: list[str] = []
        self.splits = False
        return super().printed(routine)

    def split_at(self, condition: str) -> list[str]:
        """The lines that open an `if` outside a loop."""
        raise NotImplementedError

    def undoing(self, mask: str, store: str, names: list[str]) -> tuple[list[str], list[str]]:
        """The lines that save these variables, and those that restore them outside the mask."""
        raise NotImplementedError

    def calling_where(self, condition: str, targets: list[str], routine: str, arguments: list[str]) -> str:
        """Call a routine only on the points that meet the condition."""
        raise NotImplementedError

    def statement(self, node: ast.stmt) -> list[str]:
        lines = super().statement(node)
        self._assigned.update(targets_of(node) if isinstance(node, ast.Assign) else ())
        return lines

    def compound(self, node: ast.If | ast.While) -> list[str]:
        before, first = set(self._assigned), node.body[0]
        if isinstance(node, ast.While) or self._masks:
            lines = self._masked(node)
        elif len(node.body) == 1 and self._is_plain_call(first):
            assert isinstance(first, ast.Assign) and isinstance(first.value, ast.Call)
            name, arguments = (
                self.name(self.routine.callees[first.value]),
                [*map(self.code, first.value.args)],
            )
            lines = [self.calling_where(self.code(node.test), targets_of(first), name, arguments)]
        else:
            self.splits = True
            lines = [
                *self.split_at(self.code(node.test)),
                *indented(self.block(node.body)),
                *self.if_form[1:],
            ]
        self._assigned = before
        return lines

    def _is_plain_call(self, node: ast.stmt) -> bool:
        """Its arguments cost nothing at the points that do not make the call."""
        return (
            isinstance(node, ast.Assign)
            and isinstance(node.value, ast.Call)
            and node.value in self.routine.callees
            and all(isinstance(argument, ast.Name) for argument in node.value.args)
        )

    def _masked(self, node: ast.If | ast.While) -> list[str]:
        is_loop, depth = isinstance(node, ast.While), len(self._masks) + 1
        opening, *closing = self.while_form if is_loop else self.if_form
        mask, inside = f"active{depth}", list(ast.walk(node))
        changed = {name for part in inside if isinstance(part, ast.Assign) for name in targets_of(part)}
        # A counter that nothing reads later is left to run on, and so stays one number for all the points.
        reads = (part for part in self.routine.kinds if isinstance(part, ast.Name))
        later = {part.id for part in reads if part.lineno > (node.end_lineno or 0)}
        kept = sorted(changed & self._assigned & (later if is_loop else changed))
        saving, restoring = self.undoing(mask, f"before{depth}", kept)
        condition = (
            f"{self._masks[-1]} & {self.code(node.test, SUM)}" if self._masks else self.code(node.test)
        )
        self._masks.append(mask)
        body = [*saving, *self.block(node.body), *restoring]
        self._masks.pop()
        body += [self.assignment(mask, f"{mask} & {self.code(node.test, SUM)}")] * is_loop
        return [
            self.assignment(mask, condition),
            opening.format(self.any_form.format(mask)),
            *indented(body),
            *closing,
        ]
