"""Python, on NumPy's arrays or point by point for Numba."""

import ast
import builtins
import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ..compiler import Kind, Names, reserved, source_of
from ..evaluation import Doubles
from .array_printer import ArrayPrinter
from .language import ExportJob, Language, LoadedKernel, Results, words_in
from .numba_arithmetic import ARITHMETIC
from .printer import CodePrinter, Text, indented

_COMPLEX_ONLY = ("asin", "acos", "atanh")


@cache
def _array_helpers() -> str:
    """The text of `arrays.py` after its imports."""
    return files(__package__).joinpath("arrays.py").read_text(encoding="utf-8").partition("as np\n\n")[2]


@cache
def _primitives() -> dict[str, str]:
    """Each function and class of `primitives` and `libraries`; and under "", their assignments."""
    nodes = [node for module in ("primitives", "libraries") for node in ast.parse(source_of(module)).body]
    found = {n.name: ast.unparse(n) for n in nodes if isinstance(n, ast.ClassDef | ast.FunctionDef)}
    return found | {"": "\n".join(ast.unparse(node) for node in nodes if isinstance(node, ast.Assign))}


class PythonPrinter(CodePrinter):
    comment_form, continuation = "# {}", " \\"
    if_form, while_form = ("if {}:",), ("while {}:",)

    def returning(self, values: list[str]) -> list[str]:
        return [f"return {', '.join(values)}"]

    def receiving(self, targets: list[str], call: str) -> str:
        return f"{', '.join(targets)} = {call}"

    def definition(self) -> list[str]:
        body = self.block(self.routine.body)
        heading = f"def {self.name(self.routine)}({', '.join(self.routine.parameters)}):"
        return [
            heading,
            *indented((self.comment(self.routine.summary) if self.routine.summary else []) + body),
        ]


class NumbaPrinter(PythonPrinter):
    spelling: ClassVar = {
        "not": "(not ({}))",
        "choice": "({1} if {0} else {2})",
        "to complex": "complex({})",
        "entry": "{}[{}]",
        "whole": "int({})",
        "complex abs": "complex_abs",
        "complex /": "divide({}, {})",
        "library_real_erf": "math.erf",
        "library_real_erfc": "math.erfc",
    }
    provided = frozenset({"library_real_erf", "library_real_erfc"})

    def _binary(self, operator: str, binding: int, left: ast.expr, right: ast.expr) -> Text:
        match operator, self.routine.kinds[left], self.routine.kinds[right]:
            case "/", Kind.COMPLEX, Kind.REAL:
                return Text(f"divide_by_real({self.code(left)}, {self.code(right)})")
            case "*", Kind.COMPLEX, Kind.REAL:
                return Text(f"times_real({self.code(left)}, {self.code(right)})")
            case "*", Kind.REAL, Kind.COMPLEX:
                return Text(f"times_real({self.code(right)}, {self.code(left)})")
        return super()._binary(operator, binding, left, right)


class NumpyPrinter(ArrayPrinter, PythonPrinter):
    any_form = "some({})"
    provided = frozenset(name for name in _primitives() if name.startswith("library_"))
    spelling: ClassVar = {
        "not": "np.logical_not({})",
        "and": "&",
        "or": "|",
        "choice": "where({}, {}, {})",
        "norm1": "abs",
        **dict.fromkeys(("norm1_complex", "complex norm1"), "sum_of_parts"),
        "min": "np.minimum",
        "max": "np.maximum",
        # An array that may be complex is often still real.
        **{f"complex {name}": f"{name}(0j + ({{}}))" for name in _COMPLEX_ONLY},
        **{f"complex {name}": f"{name}(complex_if_negative({{}}))" for name in ("sqrt", "log")},
        ".imag": "imaginary_part({})",
    }

    def split_at(self, condition: str) -> list[str]:
        return [f"if uniform({condition}):"]

    def saving_and_restoring(self, mask: str, store: str, names: list[str]) -> tuple[list[str], list[str]]:
        listed = ", ".join(names)
        value = f"({listed})" if len(names) > 1 else listed
        return [f"{store} = {listed}"], [f"{listed} = where({mask}, {value}, {store})"]

    def calling_where(self, condition: str, targets: list[str], routine: str, arguments: list[str]) -> str:
        listed = ", ".join(targets)
        return f"{listed} = call_where({', '.join([condition, f'({listed})', routine, *arguments])})"

    def summing(self, condition: str, rule: str, routine: str, arguments: list[str]) -> list[str]:
        return [f"return over_nodes({', '.join([condition, rule, 'GAUSS_NODES', routine, *arguments])})"]

    def assignment(self, name: str, value: str) -> str:
        is_literal = re.fullmatch(r"-?[\d.e+-]+", value)
        return super().assignment(name, f"np.float64({value})" if is_literal else value)

    def definition(self) -> list[str]:
        lines = super().definition()
        return ["@by_groups", *lines] if self.splits else lines


class Python(Language):
    title, printer, most_terms = "Python", NumpyPrinter, 1200
    suffixes = ("_check", "_with_status")
    templates: ClassVar = {"code.py.jinja": "{}.py", "check.py.jinja": "{}_check.py"}

    def names(self) -> Names:
        helpers = re.findall(r"^(?:def |class )?(\w+)", _array_helpers(), re.MULTILINE)
        words = {*dir(builtins), *reserved(), *helpers, *words_in(*self.templates)}
        return Names(
            {*words, *(function.__name__ for function in ARITHMETIC), "math", "cmath"},
            forbidden=r"(active|before)\d+",
        )

    def usage(self, job: ExportJob) -> str:
        listed = ", ".join(job.compiled.arguments)
        layout = f" The value has the shape {job.shape} after theirs." if job.shape else ""
        return (
            f"result, status = {job.name}_with_status({listed})\n"
            f"result = {job.name}({listed}), which raises ArithmeticError on a failure\n"
            f"Arrays broadcast.{layout}"
        )

    def body(self, job: ExportJob, printer: CodePrinter) -> str:
        constants = printer.used_constants(job.routines).items()
        names = [_primitives()[""], *(f"{name} = {value}" for name, value in constants if name != "PI")]
        parts = ["\n".join(names) + "\n", _array_helpers(), *map(printer.printed, job.in_reading_order)]
        return "\n\n".join([*parts, *(_primitives()[name] + "\n" for name in ("Wide", *job.libraries))])

    def commands(self, job: ExportJob) -> list[list[str]]:
        return [["python", "-P", f"{job.name}_check.py"]]

    def load(self, job: ExportJob, folder: Path) -> LoadedKernel:
        path = folder / f"{job.name}.py"
        namespace = {"__name__": job.name, "__file__": str(path)}
        exec(compile(path.read_bytes(), path, "exec"), namespace)
        function: Any = namespace[f"{job.name}_with_status"]

        def kernel(arrays: Sequence[Doubles]) -> Results:
            values, status = function(*arrays)
            return np.reshape(values, (*np.shape(status), job.width)), np.asarray(status)

        return kernel
