"""Read routines in the runtime's subset of Python, and infer the type of everything in them.

The subset has assignments, `while`, `if` without `else`, and `return`. Parameters are never assigned, an `if`
inside a loop holds only assignments, and nothing is recursive. `if is_complex(parameter)` and
`if is_provided(library_function)` are decided as a routine is read.
"""

import ast
import keyword
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from ..._caching import cached_property

# The modules of the runtime that each language supplies itself.
_SUPPLIED = ("__init__.py", "libraries.py", "primitives.py")


class Kind(IntEnum):
    """The type of a value in generated code. Each holds those before it."""

    FLAG = 0
    REAL = 1
    COMPLEX = 2
    WIDE = 3
    # An array of complex numbers, which is only ever a parameter. See `sharing`.
    STORE = 4


_ANNOTATIONS = {"bool": Kind.FLAG, "Real": Kind.REAL, "Complex": Kind.COMPLEX, "Wide": Kind.WIDE}
_ANNOTATIONS["Store"] = Kind.STORE
_LITERALS = {bool: Kind.FLAG, complex: Kind.COMPLEX}
FIELDS = {"mantissa": Kind.COMPLEX, "exponent": Kind.REAL, "error": Kind.REAL}
# A primitive that is not listed has the type of its arguments.
_PRIMITIVE_RESULTS = {"abs": Kind.REAL, "is_finite": Kind.FLAG, "Wide": Kind.WIDE}


@dataclass(frozen=True)
class Settings:
    """The constants that a back end chooses for a compiled formula.

    Attributes
    ----------
    most_terms
        For a series each of whose terms runs a recurrence.
    tolerance
        The relative error that the estimate of rounding may reach.
    """

    most_terms: int
    tolerance: float

    @property
    def constants(self) -> dict[str, float]:
        return {"MOST_TERMS": float(self.most_terms), "TOLERANCE": self.tolerance}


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

    @cached_property
    def constants(self) -> set[str]:
        """The names that it reads and does not define."""
        names = {node.id for node in self.kinds if isinstance(node, ast.Name)}
        return names - {*self.parameters, *self.variables}

    @cached_property
    def libraries(self) -> set[str]:
        """The library functions that it reaches."""
        own = {name_of(node) for node in self.kinds if isinstance(node, ast.Call) and is_library(node)}
        return own.union(*(callee.libraries for callee in set(self.callees.values())))


def name_of(call: ast.Call) -> str:
    assert isinstance(call.func, ast.Name)
    return call.func.id


def is_library(call: ast.Call) -> bool:
    """The platform computes it."""
    return name_of(call).startswith("library_")


def source_of(module: str) -> str:
    return files("symgf.output").joinpath("runtime", f"{module}.py").read_text(encoding="utf-8")


def _sources_in(folder: Traversable) -> Iterator[str]:
    for entry in sorted(folder.iterdir(), key=lambda entry: (entry.is_dir(), entry.name)):
        if entry.is_dir():
            yield from _sources_in(entry)
        elif entry.name.endswith(".py") and entry.name not in _SUPPLIED:
            yield entry.read_text(encoding="utf-8")


@cache
def _runtime_statements() -> list[ast.stmt]:
    source = "\n".join(_sources_in(files("symgf.output").joinpath("runtime")))
    # As strings, comments survive the parser and reach the other languages.
    source = re.sub(r"^( +)# (.*)$", lambda found: f"{found[1]}{found[2]!r}", source, flags=re.MULTILINE)
    return ast.parse(source).body


@cache
def runtime() -> dict[str, ast.FunctionDef]:
    """The runtime's functions, by name."""
    return {node.name: node for node in _runtime_statements() if isinstance(node, ast.FunctionDef)}


@cache
def constants() -> dict[str, float]:
    """The runtime's constants, by name."""
    assignments = (node for node in _runtime_statements() if isinstance(node, ast.Assign))
    return {"PI": 3.141592653589793} | {
        targets_of(node)[0]: float(ast.literal_eval(node.value)) for node in assignments
    }


@cache
def reserved() -> frozenset[str]:
    """Every name that a formula's own code, which is Python at first, cannot use or would hide."""
    code = re.sub(r'""".*?"""|#[^\n]*', "", source_of("primitives") + source_of("libraries"), flags=re.DOTALL)
    # An attribute, such as `special.fresnel`, hides nothing.
    primitives = {*re.findall(r"(?<![.\w])\w+", code), "abs", "min", "max"} - {"z", "order"}
    routines = {name + suffix for name in runtime() for suffix in ("", "_complex")}
    return frozenset({*keyword.kwlist, *routines, *constants(), *Settings(0, 0).constants, *primitives})


# The runtime is typed once for all formulas. The key is a name, whether its `Number` is complex, and the
# library functions that are provided.
_typed_runtime: dict[tuple[str, bool, frozenset[str]], Routine] = {}


class Program:
    """A formula's functions, with whatever they need of the runtime. Each is read when it is first needed.

    Parameters
    ----------
    sources
        The text of each function, by its name.
    renamed
        A new name for each identifier in them that a target language cannot take.
    provided
        The functions of `runtime.libraries` that the platform has.
    """

    def __init__(
        self, sources: Mapping[str, str], renamed: Mapping[str, str], provided: frozenset[str] = frozenset()
    ) -> None:
        self._sources = {renamed.get(name, name): source for name, source in sources.items()}
        self._renamed, self._provided = renamed, provided
        self._typed_own: dict[str, Routine] = {}

    def reached_from(self, name: str) -> list[Routine]:
        """The routine and all that it needs, each after those that it calls."""
        found: dict[Routine, None] = {}

        def visit(routine: Routine) -> None:
            if routine not in found:
                for callee in routine.callees.values():
                    visit(callee)
                found[routine] = None

        visit(self.routine(name))
        return list(found)

    def routine(self, name: str, arguments: Sequence[Kind] = ()) -> Routine:
        """`arguments` choose between the real and the complex version of a routine of the runtime."""
        if name in self._sources:
            return self._own(name, arguments)
        definition = runtime()[name]
        pairs = zip(_annotations(definition), arguments, strict=False)
        is_complex = ("Number", Kind.COMPLEX) in pairs
        key = name, is_complex, self._provided
        if key not in _typed_runtime:
            number = Kind.COMPLEX if is_complex else Kind.REAL
            _typed_runtime[key] = self._typed(definition, name + "_complex" * is_complex, number)
        return _typed_runtime[key]

    def _own(self, name: str, arguments: Sequence[Kind]) -> Routine:
        """A parameter with no annotation has the type of its argument, which may yet be widened."""
        known = self._typed_own.get(name)
        if known is None or any(a > b for a, b in zip(arguments, known.parameters.values(), strict=False)):
            definition = self._parsed(name)
            for parameter, kind in zip(definition.args.args, arguments, strict=False):
                parameter.annotation = parameter.annotation or ast.Name([*_ANNOTATIONS][kind])
            self._typed_own[name] = self._typed(definition, name, Kind.REAL)
        return self._typed_own[name]

    def _parsed(self, name: str) -> ast.FunctionDef:
        def rename(found: re.Match[str]) -> str:
            return self._renamed.get(found[0], found[0])

        # The pattern takes a docstring, a field and a number's exponent whole, so that they are left alone.
        (definition,) = ast.parse(re.sub(r'""".*"""|\.?\w+', rename, self._sources[name])).body
        assert isinstance(definition, ast.FunctionDef)
        return definition

    def _typed(self, definition: ast.FunctionDef, name: str, number: Kind) -> Routine:
        """`number` is the type of the parameters that are annotated `Number`."""
        parameters = {
            parameter.arg: _ANNOTATIONS.get(annotation, number)
            for parameter, annotation in zip(definition.args.args, _annotations(definition), strict=True)
        }
        summary = ast.get_docstring(definition) or ""
        body = _specialised(definition.body[bool(summary) :], parameters, self._provided)
        routine = Routine(name, summary, parameters, body, name not in self._sources)
        if isinstance(definition.returns, ast.Subscript):
            listed = ast.unparse(definition.returns.slice).strip("()").split(", ")
            routine.results = tuple(_ANNOTATIONS.get(annotation, number) for annotation in listed)
        # A variable is as wide as anything that is assigned to it, later in a loop too.
        while self._type_block(routine, body):
            pass
        return routine

    def _type_block(self, routine: Routine, block: list[ast.stmt]) -> bool:
        """Whether it widened a variable that earlier statements may have read."""
        is_widened = False
        for statement in block:
            match statement:
                case ast.If(test, body) | ast.While(test, body):
                    self._kind(routine, test)
                    is_widened |= self._type_block(routine, body)
                case ast.Assign([ast.Subscript()], value):
                    self._kind(routine, value)
                case ast.Assign(_, value):
                    names, kinds = targets_of(statement), [self._kind(routine, value)]
                    if len(names) > 1 and isinstance(value, ast.Call):
                        kinds = [*routine.callees[value].results]
                    for name, kind in zip(names, kinds, strict=True):
                        assert name not in routine.parameters
                        before = routine.variables.get(name, kind)
                        routine.variables[name] = max(kind, before)
                        is_widened |= kind > before
                case ast.Return():
                    kinds = [self._kind(routine, value) for value in returned_by(statement)]
                    if len(routine.results) <= 1:
                        routine.results = (max(*kinds, *routine.results, Kind.FLAG),)
        return is_widened

    def _kind(self, routine: Routine, node: ast.expr) -> Kind:
        match node:
            case ast.Name(name):
                kind = routine.variables.get(name, routine.parameters.get(name, Kind.REAL))
            case ast.Constant(value):
                kind = _LITERALS.get(type(value), Kind.REAL)
            case ast.Call(_, arguments):
                kind = self._result(routine, node, [self._kind(routine, argument) for argument in arguments])
            case ast.Subscript():
                kind = Kind.COMPLEX
            case ast.Attribute(value, name):
                self._kind(routine, value)
                kind = FIELDS.get(name, Kind.REAL)
            case _:
                operands = (child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr))
                widest = max(self._kind(routine, operand) for operand in operands)
                kind = Kind.FLAG if isinstance(node, ast.Compare) else widest
        routine.kinds[node] = kind
        return kind

    def _result(self, routine: Routine, call: ast.Call, arguments: list[Kind]) -> Kind:
        name = name_of(call)
        if name in self._sources or name in runtime():
            routine.callees[call] = self.routine(name, arguments)
            return routine.callees[call].results[0]
        return _PRIMITIVE_RESULTS.get(name, max(arguments))


def _annotations(definition: ast.FunctionDef) -> list[str]:
    return [getattr(parameter.annotation, "id", "") for parameter in definition.args.args]


def targets_of(statement: ast.Assign) -> list[str]:
    (target,) = statement.targets
    names = target.elts if isinstance(target, ast.Tuple) else [target]
    return [name.id for name in names if isinstance(name, ast.Name)]


def returned_by(statement: ast.Return) -> list[ast.expr]:
    assert statement.value is not None
    return statement.value.elts if isinstance(statement.value, ast.Tuple) else [statement.value]


def node_sum_in(routine: Routine) -> tuple[ast.Call, ast.Call] | None:
    """If it only adds up a routine over the nodes of a rule: the call that gives a node, and the other."""
    match routine.body[-2:]:
        case [ast.While(_, [ast.Assign(_, ast.Call() as rule), ast.Assign(_, ast.Call() as term), *_]), _]:
            return (rule, term) if name_of(rule) == "gauss_node" else None
    return None


def _specialised(
    block: list[ast.stmt], parameters: dict[str, Kind], provided: frozenset[str]
) -> list[ast.stmt]:
    """With each `if is_complex(...)` and `if is_provided(...)` decided."""
    kept: list[ast.stmt] = []
    for statement in block:
        match statement:
            case ast.If(ast.Call(ast.Name("is_complex"), [ast.Name(parameter)]), body):
                kept += (
                    _specialised(body, parameters, provided) if parameters[parameter] == Kind.COMPLEX else []
                )
            case ast.If(ast.Call(ast.Name("is_provided"), [ast.Name(function)]), body):
                kept += _specialised(body, parameters, provided) if function in provided else []
            case _:
                kept.append(statement)
        if kept and isinstance(kept[-1], ast.Return):
            break
    return kept
