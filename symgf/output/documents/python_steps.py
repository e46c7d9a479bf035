"""The steps of a file that was read, as a Python derivation in public names."""

import keyword
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from ..._sympy import declared_assumptions
from ...algebra.fields import (
    Cartesian,
    Chart,
    Converted,
    Coordinate,
    Cross,
    Curl,
    Cylindrical,
    Determinant,
    Divergence,
    Dot,
    Explicit,
    Field,
    Gradient,
    Inverse,
    Laplacian,
    Named,
    Outer,
    Spherical,
    Trace,
    Transpose,
    Unknown,
)
from ...proof.decide import Status
from ...proof.reports import Report, Step
from .latex_text import cleaned

_SYSTEMS = {"X": Cartesian(), "C": Cylindrical(), "S": Spherical()}
_SYSTEMS |= {f"{name}.primed": system.primed for name, system in _SYSTEMS.items()}
_METHODS = {
    Gradient: "grad",
    Divergence: "div",
    Curl: "curl",
    Laplacian: "laplacian",
    Converted: "convert",
}
_FUNCTIONS = {
    Dot: "dot",
    Cross: "cross",
    Outer: "outer",
    Trace: "trace",
    Determinant: "det",
}
_RESERVED = {*keyword.kwlist, *sp.__all__, *_SYSTEMS, "sp", "sg", "paper"}
_BARE_NAME = re.compile(r"""("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|(?<![\w.])([A-Za-z]\w*)\b(?!=[^=])""")
_WIDTH = 108


def _system(chart: Chart) -> str:
    return next(name for name, system in _SYSTEMS.items() if system.coords == chart.coords)


class _Printer(StrPrinter):
    """It gathers the lines that make each symbol and each named quantity before its first use."""

    printmethod = "_as_python"

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []
        self._variables: dict[object, str] = {}

    def code(self, value: Any) -> str:
        def qualified(found: re.Match[str]) -> str:
            return f"sp.{found[2]}" if found[2] in sp.__all__ and found[2] != "S" else found[0]

        return _BARE_NAME.sub(qualified, self.doprint(value))

    def _variable(self, key: object, name: str, value: str) -> str:
        if key not in self._variables:
            stem = re.sub(r"\W+", "_", name.replace("'", "_p"), flags=re.ASCII).strip("_")
            stem = stem if stem[:1].isalpha() else f"v{stem}"
            taken = _RESERVED | set(self._variables.values())
            names = (stem + ("", "_", f"_{count}")[min(count, 2)] for count in range(len(taken) + 3))
            self._variables[key] = next(each for each in names if each not in taken)
            self.lines.append(f"{self._variables[key]} = {value}")
        return self._variables[key]

    def _declared(self, thing: Any, maker: str, name: str) -> str:
        facts = (
            f"{fact}={value}" for fact, value in declared_assumptions(thing).items() if fact != "commutative"
        )
        return self._variable(thing, name, f"sp.{maker}({', '.join([repr(name), *facts])})")

    def _print(self, node: Any, **options: Any) -> str:
        if isinstance(node, Coordinate):
            name, system = next((name, each) for name, each in _SYSTEMS.items() if node in each.coords)
            return self._variable(node, node.name, f"{name}.coords[{system.coords.index(node)}]")
        if isinstance(node, sp.Symbol):
            return self._declared(node, "Dummy" if node.is_Dummy else "Symbol", node.name)
        if isinstance(node, sp.Rational) and node.q != 1:
            return f"Rational({node.p}, {node.q})"
        if isinstance(node, AppliedUndef):
            return f"{self._declared(node.func, 'Function', node.name)}({self.stringify(node.args, ', ')})"
        if isinstance(node, sp.Function) and not hasattr(sp, node.func.__name__):
            return f"sg.{node.func.__name__}({self.stringify(node.args, ', ')})"
        if isinstance(node, sp.Limit):
            return f"Limit({self.stringify(node.args[:3], ', ')}, {str(node.args[3])!r})"
        return self._field(node) if isinstance(node, Field) else str(super()._print(node, **options))

    def _field(self, node: Field) -> str:
        for name, system in _SYSTEMS.items():
            standard = {system.position: "position", system.identity: "identity", system.delta: "delta"}
            standard |= {unit: f"basis[{axis}]" for axis, unit in enumerate(system.basis)}
            if node in standard:
                return f"{name}.{standard[node]}"
        if type(node) in _METHODS:
            return f"{_system(node.args[0])}.{_METHODS[type(node)]}({self._print(node.args[1])})"
        if type(node) in _FUNCTIONS:
            return f"sg.{_FUNCTIONS[type(node)]}({self.stringify(node.args, ', ')})"
        if isinstance(node, Transpose | Inverse):
            return f"({self._print(node.args[0])}).{'T' if isinstance(node, Transpose) else 'inv()'}"
        if isinstance(node, Named):
            shown = ((key, getattr(node, key)) for key in ("indices", "arguments"))
            options = [f"{key}={self.code(sp.Tuple(*values))}" for key, values in shown if values]
            parts = ", ".join([repr(node.label), self.code(node.field), *options])
            return self._variable(node, node.label, f"sg.named({parts})")
        if isinstance(node, Unknown):
            point, also = node.args[2][:3], self.code(sp.Tuple(*node.args[2][3:]))
            name = next(name for name, system in _SYSTEMS.items() if system.coords == tuple(point))
            options = [f"rank={node.rank}"] + [f"also={also}"] * (len(node.args[2]) > 3)
            return self._variable(
                node, node.label, f"{name}.unknown({node.declaration.label!r}, {', '.join(options)})"
            )
        if isinstance(node, Explicit):
            return self._explicit(node)
        return self.parenthesize(node.args[0], PRECEDENCE["Add"] - 1)

    def _explicit(self, node: Explicit) -> str:
        systems, values = [_system(frame.chart) for frame in node.args[0]], [*map(self._print, node.args[1])]
        if node.rank == 1:
            return f"{systems[0]}.vector({', '.join(values)})"
        rows = [", ".join(values[3 * row : 3 * row + 3]) for row in range(3)]
        if systems[0] == systems[1]:
            return f"{systems[0]}.dyadic([{', '.join(f'[{row}]' for row in rows)}])"
        dyads = (
            f"sg.outer({systems[0]}.basis[{j}], {systems[1]}.vector({row}))" for j, row in enumerate(rows)
        )
        return f"({' + '.join(dyads)})"


def _comment(text: str) -> Iterator[str]:
    return (f"# {line}" for line in textwrap.wrap(cleaned(text), _WIDTH))


def _call(method: str, *arguments: str) -> str:
    line = f"paper.{method}({', '.join(arguments)})"
    return (
        line
        if len(line) <= _WIDTH
        else "\n    ".join([f"paper.{method}(", *(f"{a}," for a in arguments)]) + "\n)"
    )


def _statements(step: Step, printer: _Printer) -> Iterator[str]:
    assert step.source is not None
    if step.lhs is None or step.kind in ("remark", "condition"):
        yield from _comment(f"Not stated: {step.verdict.reason or f'it is a {step.kind}'}.")
        return
    cases = step.source.readings[0].cases if step.kind == "equation" else ((step.lhs, step.rhs, step.given),)
    for number, (lhs, rhs, given) in enumerate(cases, 1):
        arguments = [repr(step.label + f".case{number}" * (number > 1)), printer.code(lhs), printer.code(rhs)]
        if step.kind == "definition":
            yield _call("define", *arguments)
            continue
        arguments += [f"given=[{', '.join(map(printer.code, given))}]"] * bool(given)
        arguments += [f"using={list(step.using)!r}"] * bool(step.using)
        if step.kind == "approximation":
            ranges = (
                f"{printer.code(symbol)}: {printer.code(sp.Tuple(*ends))}" for symbol, ends in step.over
            )
            yield _call("approximation", *arguments, f"over={{{', '.join(ranges)}}}", f"rtol={step.rtol!r}")
        else:
            yield _call("assume" if step.status == Status.ASSUMED else "claim", *arguments)


def python_source(report: Report) -> str:
    """Each step is written in the reading by which it was judged."""
    printer, blocks = _Printer(), []
    for step in report:
        assert step.source is not None
        statements = list(_statements(step, printer))
        if step.status == Status.UNDECIDED and step.lhs is not None:
            # As a claim it would have one reading, and might be refuted for that alone.
            lines = (f"# {line}" for statement in statements for line in statement.split("\n"))
            statements = [*_comment(f"Undecided: {step.verdict.reason}."), *lines]
        heading = _comment(f"Line {step.source.line}: {step.source.text}")
        blocks.append("\n".join([*heading, *printer.lines, *statements]))
        printer.lines = []
    head = [
        "import sympy as sp\n\nimport symgf as sg\n",
        f"paper = sg.Derivation({report.title!r}, {report.source!r}, convention={report.convention!r})",
        "X, C, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()",
    ]
    return "\n\n".join(["\n".join(head), *blocks]) + "\n"
