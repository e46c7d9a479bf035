"""Compute once, in a call on many points, those parts of a sum's terms that are the same at each point.

Which arguments are materials and which are coordinates shows only in the call. So the statements of a loop
are grouped by what they depend on, and each group has a table with a row for each term. When a point finds
that a group's causes are the last point's, it reads the rows that are there, and writes those that it adds.
The same statements fill a table as run without one, so no value depends on the other points.

The tables are in a `store` of complex numbers that the caller owns, with `room` for so many rows.
"""

import ast
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from .dependence import Causes, Dependence, read_by, written_by
from .names import Names
from .program import Kind, Program, name_of, reserved

# The complex numbers in a store, which is 8 MB. Arbitrary.
_MOST_ENTRIES = 2**19
# Fewer statements are not worth a table. Arbitrary.
_FEWEST_STATEMENTS = 12
# For each kind of variable, the code of its entries, of its value from them, and of a first value.
_FORMS = {
    Kind.FLAG: (["1 if {} else 0"], "{}.real > 0", "False"),
    Kind.REAL: (["{}"], "{}.real", "0"),
    Kind.COMPLEX: (["{}"], "{}", "0"),
    Kind.WIDE: (["{}.mantissa", "{}.exponent", "{}.error"], "Wide({}, {}.real, {}.real)", "widen(0)"),
}


class Store(NamedTuple):
    """Its size in complex numbers, how many of the first must start as zeros, and the rows that it holds."""

    size: int
    header: int
    room: int


@dataclass(eq=False)
class _Group:
    """Statements with the same causes. `filled` and `limit` name the rows that it has, and may have."""

    causes: Causes
    statements: list[ast.stmt]
    filled: str
    limit: str
    # The code of the entries of each variable that is read elsewhere.
    entries: dict[str, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # The variables that it writes, and the others that it reads.
        self.own = written_by(*self.statements)
        self.foreign = read_by(*self.statements) - {*self.own}


def _text(statements: Iterable[ast.stmt]) -> list[str]:
    return [line for statement in statements for line in ast.unparse(statement).split("\n")]


def _block(heading: str, lines: Sequence[str]) -> list[str]:
    return [f"{heading}:", *(f"    {line}" for line in lines)] if lines else []


class Sharing:
    """Rewrites the last of the `entries`, each of which calls the next. They get a store and its room.

    Attributes
    ----------
    sources, names
        The routines, and the identifiers that they have gained.
    store
        None if nothing is worth sharing.
    """

    def __init__(
        self,
        sources: Mapping[str, str],
        identifiers: Iterable[str],
        entries: Sequence[str],
        arguments: Sequence[str],
    ) -> None:
        self.names, direct = Names({*reserved(), *identifiers}), entries[-1]
        self._store, self._room, self._start, self._width = map(
            self.names.new, ("store", "room", "start", "width")
        )
        self._header = self._columns = 0
        routine = Program(sources, {}).routine(direct)
        self._kinds = routine.parameters | routine.variables
        self._arguments = [name for name in arguments if name in routine.parameters]
        lines = []
        for place, statement in enumerate(routine.body):
            shared = isinstance(statement, ast.While) and self._loop(
                routine.body[:place], statement, routine.body[place + 1 :]
            )
            lines += shared or _text([statement])
        room = (_MOST_ENTRIES - self._header) // max(self._columns, 1)
        self.store = Store(self._header + room * self._columns, self._header, room) if self._columns else None
        self.sources = dict(sources)
        if self.store:
            layout = [f"{self._start} = {self._header}", f"{self._width} = {self._columns}"]
            self.sources[direct] = "\n    ".join([*sources[direct].split("\n    ")[:2], *layout, *lines])
            self._pass_store_on(entries)

    def _pass_store_on(self, entries: Sequence[str]) -> None:
        """Every routine on the way to `direct` takes it. A check of the rounding has no room in it."""
        checks = [
            name for name, text in self.sources.items() if f" {entries[-1]}(" in text and name not in entries
        ]
        # Fortran lets only a routine with several results change an array.
        single = {name for name in checks if "-> tuple" not in self.sources[name].partition("\n")[0]}
        spare = self.names.new("spare")
        for name in (*entries, *checks):
            (tree,) = ast.parse(self.sources[name]).body
            assert isinstance(tree, ast.FunctionDef)
            tree.args.args.append(ast.arg(self._store, ast.Name("Store")))
            tree.args.args += [ast.arg(self._room, ast.Name("Real"))] * (name in entries)
            if name in single:
                tree.returns = ast.parse("tuple[Real, Real]", mode="eval").body
            for node in ast.walk(tree):
                match node:
                    case ast.Assign([target], ast.Call() as call) if name_of(call) in (*entries, *checks):
                        room = ast.Name(self._room) if name in entries else ast.Constant(0)
                        call.args += [ast.Name(self._store), *[room] * (name_of(call) in entries)]
                        node.targets = [
                            ast.Tuple([target, ast.Name(spare)]) if name_of(call) in single else target
                        ]
                    case ast.Return(ast.expr() as value) if name in single:
                        node.value = ast.Tuple([value, ast.Constant(0)])
            self.sources[name] = ast.unparse(tree)

    def _groups(self, dependence: Dependence, loop: ast.While) -> tuple[list[_Group], list[ast.stmt]]:
        """Each after those that it reads, and the statements that depend on every argument."""
        found = dependence.of_statements()
        shared = [causes for causes in found if not causes.issuperset(self._arguments)]
        # All outcomes count as one cause, or each combination of them would have a group.
        outcomes = dependence.outcomes & set().union(*shared)
        sorted_in: dict[Causes, list[ast.stmt]] = defaultdict(list)
        rest = []
        for causes, statement in zip(found, loop.body, strict=False):
            if causes.issuperset(self._arguments):
                rest.append(statement)
            else:
                sorted_in[causes if causes.isdisjoint(outcomes) else causes | outcomes].append(statement)
        if len(shared) < _FEWEST_STATEMENTS:
            return [], rest
        new = partial(self.names.new, numbered=True)
        return [
            _Group(c, sorted_in[c], new("filled"), new("limit")) for c in sorted(sorted_in, key=len)
        ], rest

    def _in_header(self, kind: Kind = Kind.REAL) -> list[str]:
        self._header += len(_FORMS[kind][0])
        return [f"{self._store}[{self._header - 1 - j}]" for j in range(len(_FORMS[kind][0]))]

    def _in_row(self, row: str, kind: Kind) -> list[str]:
        self._columns += len(_FORMS[kind][0])
        return [f"{self._store}[{row} + {self._columns - 1 - j}]" for j in range(len(_FORMS[kind][0]))]

    def _saving(self, entries: Mapping[str, list[str]]) -> list[str]:
        return [
            f"{entry} = {form.format(name)}"
            for name, listed in entries.items()
            for entry, form in zip(listed, _FORMS[self._kinds[name]][0], strict=True)
        ]

    def _loading(self, entries: Mapping[str, list[str]], wanted: set[str]) -> list[str]:
        return [
            f"{name} = {_FORMS[self._kinds[name]][1].format(*listed)}"
            for name, listed in entries.items()
            if name in wanted
        ]

    def _opening(self, groups: list[_Group]) -> tuple[list[str], list[str]]:
        """Compare each cause with the last point's. It also returns each group's entry that counts rows."""
        lines, same, counts = [], {}, []
        for cause in sorted(set().union(*(group.causes for group in groups))):
            kind, same[cause] = self._kinds.get(cause, Kind.REAL), self.names.new("same", numbered=True)
            pairs = [
                (entry, form.format(cause))
                for entry, form in zip(self._in_header(kind), _FORMS[kind][0], strict=True)
            ]
            lines.append(f"{same[cause]} = {' and '.join(f'{entry} == ({code})' for entry, code in pairs)}")
            lines += [f"{entry} = {code}" for entry, code in pairs]
        for group in groups:
            (count,), test = (
                self._in_header(),
                " and ".join(same[cause] for cause in sorted(group.causes)) or "True",
            )
            lines.append(f"{group.limit} = {self._room} if {test} else 0")
            lines += [f"{group.filled} = lesser({count}.real, {group.limit})", f"{count} = {group.filled}"]
            counts.append(count)
        defaults = [f"{name} = 0" for group in groups for name in (group.filled, group.limit)]
        return [*defaults, *_block(f"if {self._room} > 0", lines)], counts

    def _computing(self, group: _Group, carried: list[str], count: str, step: str) -> list[str]:
        """Past its last row, a group takes up the variables that it carried there."""
        state = {name: self._in_header(self._kinds[name]) for name in carried}
        saving = [*self._saving(group.entries), *self._saving(state), f"{count} = {step} + 1"]
        lines = [
            *_block(f"if {step} == {group.filled} and {step} > 0", self._loading(state, {*state})),
            *_text(group.statements),
            *_block(f"if {step} < {group.limit}", saving),
        ]
        return _block(f"if {step} >= {group.filled}", lines)

    def _loop(self, before: list[ast.stmt], loop: ast.While, after: list[ast.stmt]) -> list[str]:
        """The lines that replace it, or none."""
        stepping, changing = loop.body[-1], set(written_by(loop))
        counter = written_by(stepping)
        if not (isinstance(stepping, ast.Assign) and read_by(stepping) & changing == {*counter}):
            return []
        if len(counter) > 1 or counter[0] in written_by(*loop.body[:-1]):
            return []
        dependence = Dependence(self._arguments, before, loop)
        groups, rest = self._groups(dependence, loop)
        if not groups:
            return []
        step, row = (self.names.new(stem, numbered=True) for stem in ("step", "row"))
        lines, counts = self._opening(groups)
        # The test of the tail reads much, and seldom.
        tests = [s for s in rest if isinstance(s, ast.If) and read_by(loop.test).intersection(written_by(s))]
        always = read_by(*(s.test if s in tests else s for s in rest), *after)
        seldom = read_by(*(statement for test in tests for statement in test.body))
        # What is read most lies together.
        for wanted in (always, set().union(*(group.foreign for group in groups)), seldom):
            for group in groups:
                for name in group.own:
                    if name in wanted and name not in group.entries:
                        group.entries[name] = self._in_row(row, self._kinds[name])
        inside = [f"{row} = {self._start} + {self._width} * {step}"]
        for group, count in zip(groups, counts, strict=True):
            state = [name for name in group.own if dependence.is_carried(name)]
            lines += [
                f"{name} = {_FORMS[self._kinds[name]][2]}" for name in group.entries if name not in state
            ]
            inside += self._computing(group, state, count, step)
            inside += _block(f"if {step} < {group.filled}", self._loading(group.entries, always))
            readers = [other for other in groups if not other.foreign.isdisjoint({*group.own} - always)]
            is_read = " or ".join(f"{step} >= {other.filled}" for other in readers)
            wanted = set().union(*(other.foreign for other in readers)) - always
            inside += _block(
                f"if {step} < {group.filled} and ({is_read})", self._loading(group.entries, wanted)
            )
        for statement in rest:
            if statement not in tests:
                inside += _text([statement])
                continue
            assert isinstance(statement, ast.If)
            loading = [
                line
                for g in groups
                for line in _block(f"if {step} < {g.filled}", self._loading(g.entries, seldom - always))
            ]
            inside += _block(f"if {ast.unparse(statement.test)}", [*loading, *_text(statement.body)])
        inside += [*_text([stepping]), f"{step} = {step} + 1"]
        return [*lines, f"{step} = 0", *_block(f"while {ast.unparse(loop.test)}", inside)]
