"""Read routines in the runtime's part of Python, and work out the type of everything in them.

That part has assignments, `while`, `if` without `else`, and `return`. Parameters are never assigned, an `if`
inside a loop holds only assignments, and nothing is recursive.
"""

import ast
import copy
import keyword
import re
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from importlib.resources import files

_MODULES = ("wide", "outcomes", "elementary", "rounding", "gamma", "bessel", "legendre", "tails")


class Kind(IntEnum):
    FLAG = 0
    REAL = 1
    COMPLEX = 2
    WIDE = 3


_ANNOTATIONS = {"bool": Kind.FLAG, "Real": Kind.REAL, "Complex": Kind.COMPLEX, "Wide": Kind.WIDE}
FIELDS = {"mantissa": Kind.COMPLEX, "exponent": Kind.REAL, "error": Kind.REAL}
# A primitive that is not listed has the type of its arguments.
_PRIMITIVE_RESULTS = {"abs": Kind.REAL, "is_finite": Kind.FLAG, "Wide": Kind.WIDE}


@dataclass(eq=False)
class Routine:
    """A function of the runtime or of a formula, for one choice of real or complex arguments."""

    name: str
    summary: str
    parameters: dict[str, Kind]
    body: list[ast.stmt]
    is_runtime: bool
    variables: dict[str, Kind] = field(default_factory=dict)
    results: tuple[Kind, ...] = ()
    kinds: dict[ast.expr, Kind] = field(default_factory=dict)
    callees: dict[ast.Call, "Routine"] = field(default_factory=dict)

    @property
    def names(self) -> set[str]:
        return {node.id for node in self.kinds if isinstance(node, ast.Name)} - {
            *self.parameters,
            *self.variables,
        }

    @property
    def primitives(self) -> set[str]:
        return {
            name_of(node) for node in self.kinds if isinstance(node, ast.Call) and node not in self.callees
        }

    @property
    def libraries(self) -> set[str]:
        """The library functions that it reaches."""
        own = {name for name in self.primitives if name.startswith("library_")}
        return own.union(*(callee.libraries for callee in set(self.callees.values())))


def name_of(call: ast.Call) -> str:
    assert isinstance(call.func, ast.Name)
    return call.func.id


def source_of(module: str) -> str:
    return files("symgf.output").joinpath("runtime", f"{module}.py").read_text(encoding="utf-8")


def _definitions(source: str) -> dict[str, ast.FunctionDef]:
    # As strings, comments survive the parser and reach the other languages.
    source = re.sub(r"^( +)# (.*)$", lambda found: f"{found[1]}{found[2]!r}", source, flags=re.MULTILINE)
    return {node.name: node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)}


@cache
def runtime() -> dict[str, ast.FunctionDef]:
    return {name: node for module in _MODULES for name, node in _definitions(source_of(module)).items()}


@cache
def constants() -> dict[str, float]:
    found = {"PI": 3.141592653589793}
    for node in (node for module in _MODULES for node in ast.parse(source_of(module)).body):
        if isinstance(node, ast.Assign):
            found[ast.unparse(node.targets[0])] = float(ast.literal_eval(node.value))
    return found


@cache
def reserved() -> frozenset[str]:
    """Every name that a formula's own code, which is Python at first, cannot use or would hide."""
    primitives = re.findall(
        r"\w+", re.sub(r'""".*?"""|#[^\n]*', "", source_of("primitives"), flags=re.DOTALL)
    )
    own = {name + suffix for name in runtime() for suffix in ("", "_complex")}
    return frozenset({*keyword.kwlist, *own, *constants(), *primitives, "abs", "min", "max"} - {"z", "order"})


_instances: dict[tuple[str, bool], Routine] = {}


class Program:
    """The functions in `source`, with whatever they need of the runtime."""

    def __init__(self, source: str) -> None:
        self._own = _definitions(source)
        self._instances: dict[tuple[str, bool], Routine] = {}

    def reached_from(self, *names: str) -> list[Routine]:
        """Each after those that it calls."""
        found: dict[Routine, None] = {}

        def visit(routine: Routine) -> None:
            if routine not in found:
                for callee in routine.callees.values():
                    visit(callee)
                found[routine] = None

        for name in names:
            visit(self.routine(name, []))
        return list(found)

    def routine(self, name: str, arguments: list[Kind]) -> Routine:
        definition = self._own.get(name) or runtime()[name]
        declared = [ast.unparse(p.annotation or p) for p in definition.args.args]
        is_complex = any(
            d == "Number" and k == Kind.COMPLEX for d, k in zip(declared, arguments, strict=False)
        )
        instances = self._instances if name in self._own else _instances
        if (name, is_complex) not in instances:
            number = Kind.COMPLEX if is_complex else Kind.REAL
            kinds = [_ANNOTATIONS.get(annotation, number) for annotation in declared]
            instances[name, is_complex] = self._typed(definition, name + "_complex" * is_complex, kinds)
        return instances[name, is_complex]

    def _typed(self, definition: ast.FunctionDef, name: str, kinds: list[Kind]) -> Routine:
        parameters = {p.arg: kind for p, kind in zip(definition.args.args, kinds, strict=True)}
        summary = ast.get_docstring(definition) or ""
        body = _pruned(copy.deepcopy(definition.body[bool(summary) :]), parameters)
        routine = Routine(name, summary, parameters, body, definition.name not in self._own)
        if isinstance(definition.returns, ast.Subscript):
            listed = ast.unparse(definition.returns.slice).strip("()").split(", ")
            routine.results = tuple(_ANNOTATIONS[annotation] for annotation in listed)
        # A variable is as wide as anything that is assigned to it, later in a loop too.
        before = None
        while before != routine.variables:
            before = dict(routine.variables)
            self._type_block(routine, body)
        return routine

    def _type_block(self, routine: Routine, block: list[ast.stmt]) -> None:
        for statement in block:
            if isinstance(statement, ast.If | ast.While):
                self._kind(routine, statement.test)
                self._type_block(routine, statement.body)
            elif isinstance(statement, ast.Assign):
                target, kind = statement.targets[0], self._kind(routine, statement.value)
                is_single = isinstance(target, ast.Name)
                kinds = (kind,) if is_single else routine.callees[statement.value].results  # type: ignore[index]
                for name, kind in zip(targets_of(statement), kinds, strict=True):
                    assert name not in routine.parameters
                    routine.variables[name] = max(kind, routine.variables.get(name, kind))
            elif isinstance(statement, ast.Return) and statement.value is not None:
                kinds = tuple(self._kind(routine, value) for value in returned_by(statement))
                if len(routine.results) <= 1:
                    routine.results = (max(*kinds, *routine.results, Kind.FLAG),)

    def _kind(self, routine: Routine, node: ast.expr) -> Kind:
        children = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
        parts = [self._kind(routine, child) for child in children if isinstance(child, ast.expr)]
        if isinstance(node, ast.Constant):
            kind = {bool: Kind.FLAG, complex: Kind.COMPLEX}.get(type(node.value), Kind.REAL)
        elif isinstance(node, ast.Name):
            kind = {**routine.parameters, **routine.variables}.get(node.id, Kind.REAL)
        elif isinstance(node, ast.Attribute):
            kind = FIELDS.get(node.attr, Kind.REAL)
        elif isinstance(node, ast.Compare):
            kind = Kind.FLAG
        elif isinstance(node, ast.Call) and (name_of(node) in self._own or name_of(node) in runtime()):
            routine.callees[node] = self.routine(name_of(node), parts)
            kind = routine.callees[node].results[0]
        elif isinstance(node, ast.Call):
            is_library = name_of(node).startswith("library_")
            kind = Kind.COMPLEX if is_library else _PRIMITIVE_RESULTS.get(name_of(node), max(parts))
        else:
            kind = max(parts)
        routine.kinds[node] = kind
        return kind


def targets_of(statement: ast.Assign) -> list[str]:
    target = statement.targets[0]
    return [ast.unparse(name) for name in (target.elts if isinstance(target, ast.Tuple) else [target])]


def returned_by(statement: ast.Return) -> list[ast.expr]:
    assert statement.value is not None
    return statement.value.elts if isinstance(statement.value, ast.Tuple) else [statement.value]


def _pruned(block: list[ast.stmt], parameters: dict[str, Kind]) -> list[ast.stmt]:
    """`if is_complex(parameter)` is settled here."""
    kept: list[ast.stmt] = []
    for statement in block:
        found = isinstance(statement, ast.If) and re.fullmatch(
            r"is_complex\((\w+)\)", ast.unparse(statement.test)
        )
        if not found:
            kept.append(statement)
        elif parameters[found[1]] == Kind.COMPLEX:
            kept += statement.body  # type: ignore[attr-defined]
        if kept and isinstance(kept[-1], ast.Return):
            break
    return kept
