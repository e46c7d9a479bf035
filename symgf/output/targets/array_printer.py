"""Printing for the languages that work on whole arrays: NumPy and Octave."""

import ast
from typing import ClassVar

from ..compiler import Routine, node_sum_in, targets_of
from .printer import SUM, CodePrinter, indented


class ArrayPrinter(CodePrinter):
    """Runs scalar code on arrays of points.

    A loop goes on while any point needs it, and the others get their values back after each turn. Where the
    points disagree at an `if` outside a loop, the routine starts again on each group.
    """

    any_form: ClassVar[str]

    def _print(self, routine: Routine) -> str:
        self._assigned: set[str] = set()
        # For each open loop, or case in one, the points that it applies to.
        self._masks: list[str] = []
        self.splits = False
        return super()._print(routine)

    def split_at(self, condition: str) -> list[str]:
        """The lines that open an `if` outside a loop."""
        raise NotImplementedError

    def saving_and_restoring(self, mask: str, store: str, names: list[str]) -> tuple[list[str], list[str]]:
        """The lines that save these variables, and those that restore them outside the mask."""
        raise NotImplementedError

    def calling_where(self, condition: str, targets: list[str], routine: str, arguments: list[str]) -> str:
        """Call a routine only on the points that meet the condition."""
        raise NotImplementedError

    def summing(self, condition: str, rule: str, routine: str, arguments: list[str]) -> list[str]:
        """Return a routine's sums over all the nodes of a rule, on the points that meet the condition."""
        raise NotImplementedError

    def block(self, statements: list[ast.stmt]) -> list[str]:
        if statements is not self.routine.body or (calls := node_sum_in(self.routine)) is None:
            return super().block(statements)
        rule, term = (self.routine.callees[call] for call in calls)
        arguments = [*map(self.code, calls[1].args[len(rule.results) :])]
        return self.summing(next(iter(self.routine.parameters)), self.name(rule), self.name(term), arguments)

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
        reads = (part for part in (self.routine.kinds if is_loop else ()) if isinstance(part, ast.Name))
        later = {part.id for part in reads if part.lineno > (node.end_lineno or 0)}
        kept = sorted(changed & self._assigned & (later if is_loop else changed))
        saving, restoring = self.saving_and_restoring(mask, f"before{depth}", kept)
        outer = f"{self._masks[-1]} & " if self._masks else ""
        # The loop around a case restores its finished points, so what all points share stays one number.
        condition = outer + self.code(node.test, SUM) if outer and is_loop else self.code(node.test)
        self._masks.append(mask if is_loop else outer + mask)
        body = [*saving, *self.block(node.body), *restoring]
        self._masks.pop()
        body += [self.assignment(mask, f"{mask} & {self.code(node.test, SUM)}")] * is_loop
        return [
            self.assignment(mask, condition),
            opening.format(self.any_form.format(mask if is_loop else outer + mask)),
            *indented(body),
            *closing,
        ]
