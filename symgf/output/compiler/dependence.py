"""Sort the statements of a loop by the arguments on which they depend."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache

from .program import name_of, targets_of

# The code of some quantities that are known before the loop. While they stay the same, so does a variable.
Causes = frozenset[str]
# The routines that depend on their first arguments only through a few outcomes, and the code of those.
_OUTCOMES = {
    "by_sign": (1, "by_sign({0}, -1, 0, 1)"),
    "wide_by_sign": (1, "by_sign({0}, -1, 0, 1)"),
    "step_error": (2, "step_error({0}, {1}, 1 if is_finite({1}) else 2)"),
}


def read_by(*nodes: ast.AST) -> set[str]:
    parts = (part for node in nodes for part in ast.walk(node))
    return {part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Load)}


def written_by(*nodes: ast.AST) -> list[str]:
    parts = (part for node in nodes for part in ast.walk(node))
    return [
        *dict.fromkeys(name for part in parts if isinstance(part, ast.Assign) for name in targets_of(part))
    ]


class Dependence:
    """For a loop whose last statement steps its counter, and the statements `before` it.

    A case counts as its outcome, and not as the quantity that selects it. So what a point's layer selects is
    the same for all the points of a layer.

    Attributes
    ----------
    outcomes
        Those of the causes that are outcomes of cases.
    """

    def __init__(self, arguments: Collection[str], before: Sequence[ast.stmt], loop: ast.While) -> None:
        self._arguments, self._loop, self._changing = arguments, loop, set(written_by(loop))
        self._writers: dict[str, list[ast.stmt]] = defaultdict(list)
        for statement in before:
            for name in written_by(statement):
                self._writers[name].append(statement)
        self.outcomes: set[str] = set()
        self._on_entry, self._roots = cache(self._causes_on_entry), cache(self._arguments_behind)

    def is_carried(self, name: str) -> bool:
        """The loop changes it, and starts from its earlier value."""
        return name in self._changing and name in self._writers

    def _is_fixed(self, name: str) -> bool:
        """It has only one value, up to the end of the loop."""
        writers = self._writers.get(name, [])
        return (
            name not in self._changing
            and len(writers) < 2
            and all(isinstance(w, ast.Assign) for w in writers)
        )

    def _arguments_behind(self, name: str) -> set[str]:
        if name not in self._writers or not self._is_fixed(name):
            return {name} if name in self._arguments or name in self._writers else set()
        return set().union(*map(self._roots, read_by(*self._writers[name])))

    def _cases_in(self, node: ast.AST) -> Iterator[tuple[ast.Call, int]]:
        for part in ast.walk(node):
            if isinstance(part, ast.Call) and name_of(part) in _OUTCOMES:
                yield part, _OUTCOMES[name_of(part)][0]

    def _causes_on_entry(self, name: str) -> Causes:
        """Any variable can be its own cause, which is always right."""
        if name not in self._writers:
            return frozenset({name} & {*self._arguments})
        statement, *others = self._writers[name]
        if (
            others
            or not isinstance(statement, ast.Assign)
            or not all(map(self._is_fixed, read_by(statement)))
        ):
            return frozenset({name})
        for case, count in self._cases_in(statement):
            selecting, selected = (
                set().union(*map(self._roots, read_by(*parts)))
                for parts in (case.args[:count], case.args[count:])
            )
            # Such as min(r, a), which is the same at many points although r is not.
            if selecting and selecting <= selected:
                return frozenset({name})
        return self._fixed_causes(statement)

    def _fixed_causes(self, node: ast.AST) -> Causes:
        """Of what it reads and the loop does not change."""
        if isinstance(node, ast.Name):
            is_fixed = isinstance(node.ctx, ast.Load) and node.id not in self._changing
            return self._on_entry(node.id) if is_fixed else frozenset()
        parts, found = list(ast.iter_child_nodes(node)), set[str]()
        if isinstance(node, ast.Call) and name_of(node) in _OUTCOMES:
            count, form = _OUTCOMES[name_of(node)]
            names = read_by(*node.args[:count])
            if all(map(self._is_fixed, names)) and any(map(self._roots, names)):
                parts, found = [*node.args[count:]], {form.format(*map(ast.unparse, node.args[:count]))}
                self.outcomes |= found
        return frozenset(found.union(*map(self._fixed_causes, parts)))

    def of_statements(self) -> list[Causes]:
        """For each statement but the last. One that reads a variable has the causes of those that write it.

        So the statements may be sorted by their causes. One that decides the end depends on every argument.
        """
        *statements, step = self._loop.body
        (counter,), deciding = written_by(step), read_by(self._loop.test) & self._changing
        known = {
            name: self._on_entry(name) if self.is_carried(name) else frozenset() for name in self._changing
        }
        known[counter] |= self._fixed_causes(step)
        known |= {name: frozenset(self._arguments) for name in deciding - {counter}}
        last = {name: place for place, statement in enumerate(statements) for name in written_by(statement)}
        rows = []
        for place, statement in enumerate(statements):
            read = read_by(statement) & self._changing
            # What is read before it is written must stay in that order.
            tied = {*written_by(statement), *(name for name in read if last.get(name, 0) > place)}
            rows.append((self._fixed_causes(statement), read | tied, tied))
        while True:
            before, found = dict(known), []
            for fixed, read, tied in rows:
                found.append(fixed.union(*(known[name] for name in read)))
                known |= dict.fromkeys(tied, found[-1])
            if known == before:
                return found
