"""The statements of a user's routine. `else`, `for`, `break` and a `return` in a loop become flags."""

import ast
from collections.abc import Iterator, Sequence
from itertools import pairwise
from types import FunctionType

import sympy as sp

from ...._errors import InputError, Unsupported
from ....algebra.functions import ASSUMED_ERROR, OwnRoutine, Registered, member_of, own_routine
from ....algebra.tree import walk
from ...stability import routine_name
from ..names import Names
from .expressions import Expressions

_KINDS = {"float": "Real", "int": "Real", "complex": "Complex"}


def own_sources(roots: Sequence[sp.Expr], names: Names) -> dict[str, str]:
    """The text of every routine that the users' functions in these need, by its name."""
    functions = dict.fromkeys(node.func for node in walk(*roots) if isinstance(node, Registered))
    if any(names.new(routine_name(function)) != routine_name(function) for function in functions):
        raise Unsupported("a formula with two functions of nearly the same name")
    sources: dict[str, str] = {}
    for function in functions:
        translation = _Translation(own_routine(member_of(function).solution.routine), names)
        sources |= translation.sources_as(routine_name(function))
    return sources


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]


class _Translation:
    """A routine and the functions that it calls."""

    def __init__(self, routine: OwnRoutine, names: Names) -> None:
        self.routine, self.names = routine, names
        self._sources: dict[str, str] = {}
        self._named: dict[FunctionType, str] = {}

    def sources_as(self, name: str) -> dict[str, str]:
        kinds = ["Real" if is_real else "Complex" for is_real in self.routine.is_real]
        slots = [self.names.new("argument", numbered=True) for _ in kinds]
        inner = self._translated(self.routine.function, kinds)
        value, error = self.names.new("value", numbered=True), self.names.new("error", numbered=True)
        passed = [
            slot if kind == "Real" else f"principal({slot})" for slot, kind in zip(slots, kinds, strict=True)
        ]
        lines = [
            f"def {name}({', '.join(map('{}: {}'.format, slots, kinds))}) -> Wide:",
            f"if not is_finite({' + '.join(slots)}):",
            "    return widen(NAN)",
            f"{value}, {error} = {inner}({', '.join(passed)})",
            f"{error} = {ASSUMED_ERROR} * norm1({value}) if {error} < 0 else {error}",
            f"return rescaled({value} if norm1({value}) + {error} < 1e308 else NAN, 0, {error} + UNDERFLOW)",
        ]
        return self._sources | {name: "\n    ".join(lines)}

    def helper(self, function: FunctionType) -> str:
        if function in self._named and self._named[function] not in self._sources:
            raise InputError(f"the routine {function.__name__} calls itself. Write it as a loop.")
        if function not in self._named:
            arguments = self.routine.definition_of(function).args.args
            kinds = [_KINDS.get(ast.unparse(a.annotation)) if a.annotation else None for a in arguments]
            if None in kinds:
                raise InputError(
                    f"the routine {self.routine.function.__name__} calls {function.__name__}, each of whose "
                    "arguments must then be annotated float or complex"
                )
            self._translated(function, [*map(str, kinds)])
        return self._named[function]

    def _translated(self, function: FunctionType, kinds: list[str]) -> str:
        name = self._named[function] = self.names.new(function.__name__)
        self._sources[name] = _Function(self, function).source(name, kinds)
        return name


class _Function:
    """The routine itself returns its value and its error, which is −1 if it gives none."""

    def __init__(self, translation: _Translation, function: FunctionType) -> None:
        self._definition, self._names = translation.routine.definition_of(function), translation.names
        self._is_entry = function is translation.routine.function
        self._parameters = [a.arg for a in (*self._definition.args.posonlyargs, *self._definition.args.args)]
        nodes = list(ast.walk(self._definition))
        self._stored = {n.id: None for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        self._variables = {
            name: self._names.new(name) for name in {**dict.fromkeys(self._parameters), **self._stored}
        }
        self._flags: set[str] = set()
        self._code = Expressions(function, self._variables, self._flags, translation.helper)
        for node in nodes:
            match node:
                case ast.Assign([ast.Name(name)], value) if self._code.is_flag(value):
                    self._flags.add(name)
        # Each variable has a value from the start, since the array languages restore finished points to it.
        self._starts = {self._variables[n]: "False" if n in self._flags else "0" for n in self._stored}
        # For each open loop, the flag that it goes on.
        self._loops: list[str] = []
        self._results: list[str] = []

    def source(self, name: str, kinds: list[str]) -> str:
        slots = [self._names.new(p) if p in self._stored else self._variables[p] for p in self._parameters]
        body = self._block(self._definition.body)
        if not body or not body[-1].startswith("return"):
            body.append("return NAN" + ", 0" * self._is_entry)
        self._starts |= {
            self._variables[p]: s for p, s in zip(self._parameters, slots, strict=True) if p in self._stored
        }
        returns = "tuple[Complex, Real]" if self._is_entry else "Complex"
        heading = f"def {name}({', '.join(map('{}: {}'.format, slots, kinds))}) -> {returns}:"
        return "\n    ".join([heading, *map("{} = {}".format, self._starts, self._starts.values()), *body])

    def _new(self, stem: str, start: str = "0") -> str:
        name = self._names.new(stem, numbered=True)
        self._starts[name] = start
        return name

    def _block(self, statements: list[ast.stmt]) -> list[str]:
        lines: list[str] = []
        for position, statement in enumerate(statements):
            lines += self._statement(statement)
            if isinstance(statement, ast.Return | ast.Break):
                break
            may_leave = any(isinstance(node, ast.Return | ast.Break) for node in ast.walk(statement))
            if self._loops and may_leave:
                return lines + self._under(self._loops[-1], statements[position + 1 :])
        return lines

    def _under(self, condition: str, statements: list[ast.stmt]) -> list[str]:
        lines = self._block(statements)
        return [f"if {condition}:", *_indented(lines)] if lines else []

    def _statement(self, node: ast.stmt) -> list[str]:
        code = self._code
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()):
                return []
            case ast.Assign(targets, value):
                return [*self._assignments(targets[0], value), *(
                    line for pair in pairwise(targets) for line in self._assignments(pair[1], pair[0])
                )]  # fmt: skip
            case ast.AnnAssign(target, _, ast.expr() as value):
                return [*self._assignments(target, value)]
            case ast.AugAssign(target, operator, value):
                return [
                    *self._assignments(target, ast.copy_location(ast.BinOp(target, operator, value), node))
                ]
            case ast.If(test, body, []):
                return self._under(code.condition(test), body)
            case ast.If(test, body, orelse):
                flag = self._new("case", "False")
                return [
                    f"{flag} = {code.condition(test)}",
                    *self._under(flag, body),
                    *self._under(f"not {flag}", orelse),
                ]
            case ast.While(test, _, []):
                return self._loop(node, code.condition(test), [])
            case ast.For(ast.Name(index), ast.Call(function, ends), _, []) if (
                code.outer_object(function) is range
            ):
                return self._counted_loop(node, self._variables[index], [*map(code.number, ends)])
            case ast.Break():
                return [f"{self._loops[-1]} = False"]
            case ast.Return(ast.expr() as value):
                return self._return(value)
        raise code.refusal(node)

    def _assignments(self, target: ast.expr, value: ast.expr) -> Iterator[str]:
        match target, value:
            case ast.Name(name), _ if name in self._flags:
                if not self._code.is_flag(value):
                    raise self._code.refusal(
                        target, "holds a truth value in one place and a number in another"
                    )
                yield f"{self._variables[name]} = {self._code.condition(value)}"
            case ast.Name(name), _:
                yield f"{self._variables[name]} = {self._code.number(value)}"
            case ast.Tuple(left), ast.Tuple(right) if len(left) == len(right):
                copies = [self._new("copy") for _ in right]
                yield from map("{} = {}".format, copies, map(self._code.number, right))
                for part, copy in zip(left, copies, strict=True):
                    if not isinstance(part, ast.Name) or part.id in self._flags:
                        raise self._code.refusal(part, "must be assigned by itself")
                    yield f"{self._variables[part.id]} = {copy}"
            case _:
                raise self._code.refusal(target)

    def _return(self, value: ast.expr) -> list[str]:
        match value:
            case ast.Tuple([number, error]) if self._is_entry:
                parts = [self._code.number(number), f"abs({self._code.number(error)})"]
            case _:
                parts = [self._code.number(value), *["-1"] * self._is_entry]
        if not self._loops:
            return [f"return {', '.join(parts)}"]
        self._results = self._results or [self._new("found", "False"), *(self._new("result") for _ in parts)]
        stops = [f"{flag} = False" for flag in self._loops]
        return [*map("{} = {}".format, self._results, ["True", *parts]), *stops]

    def _counted_loop(self, node: ast.For, index: str, ends: list[str]) -> list[str]:
        start, stop, step = ["0", ends[0], "1"] if len(ends) == 1 else [*ends, "1"][:3]
        counter, last, stride = (self._new(stem) for stem in ("counter", "stop", "stride"))
        before = [f"{counter} = {start}", f"{last} = {stop}", f"{stride} = {step}"]
        first = [f"{index} = {counter}", f"{counter} = {counter} + {stride}"]
        return before + self._loop(node, f"({last} - {counter}) * {stride} > 0", first)

    def _loop(self, node: ast.For | ast.While, condition: str, first: list[str]) -> list[str]:
        going = self._new("going", "False")
        self._loops.append(going)
        body = [*first, *self._block(node.body)]
        self._loops.pop()
        if not body:
            raise self._code.refusal(node, "never changes")
        lines = [f"{going} = True", f"while {going} and {condition}:", *_indented(body)]
        if self._loops:
            # The array languages restore only what is read below a loop, and the loop around it reads above.
            changed = dict.fromkeys(line.split()[0] for line in body if line.split()[1] == "=")
            flags = {name for name in changed if self._starts.get(name) == "False"}
            return lines + [f"{name} = {name} {'or False' if name in flags else '* 1'}" for name in changed]
        if any(isinstance(part, ast.Return) for part in ast.walk(node)) and self._results:
            lines += [f"if {self._results[0]}:", f"    return {', '.join(self._results[1:])}"]
        return lines
