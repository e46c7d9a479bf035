"""Python, on NumPy's arrays or point by point for Numba."""

import ast
import builtins
import re
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ..compiler import Names, Routine, reserved, source_of
from .language import Job, Kernel, Language, words_in
from .printer import ArrayPrinter, Printer, indented

_COMPLEX_ONLY = ("sqrt", "log", "asin", "acos", "atanh")


def _support() -> tuple[ast.Module, str]:
    arrays = files(__package__).joinpath("arrays.py").read_text(encoding="utf-8")
    return ast.parse(source_of("primitives")), arrays[arrays.index("class Mixed") :]


class _Python(Printer):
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


class NumbaPrinter(_Python):
    spelling: ClassVar = {
        "not": "(not ({}))",
        "choice": "({1} if {0} else {2})",
        "to complex": "complex({})",
        # Numba's own complex division raises at zero.
        "complex /": "divide({}, {})",
    }


class NumpyPrinter(ArrayPrinter, _Python):
    any_form = "some({})"
    spelling: ClassVar = {
        "not": "np.logical_not({})",
        "and": "&",
        "or": "|",
        "choice": "where({}, {}, {})",
        "norm1": "abs",
        "min": "np.minimum",
        "max": "np.maximum",
        # An array that may be complex is often still real.
        **{f"complex {name}": f"{name}(0j + ({{}}))" for name in _COMPLEX_ONLY},
    }

    def split_at(self, condition: str) -> list[str]:
        return [f"if uniform({condition}):"]

    def undoing(self, mask: str, store: str, names: list[str]) -> tuple[list[str], list[str]]:
        listed = ", ".join(names)
        value = f"({listed})" if len(names) > 1 else listed
        return [f"{store} = {listed}"], [f"{listed} = where({mask}, {value}, {store})"]

    def calling_where(self, condition: str, targets: list[str], routine: str, arguments: list[str]) -> str:
        listed = ", ".join(targets)
        return f"{listed} = call_where({', '.join([condition, f'({listed})', routine, *arguments])})"

    def assignment(self, name: str, value: str) -> str:
        is_literal = re.fullmatch(r"-?[\d.e+-]+", value)
        return super().assignment(name, f"np.float64({value})" if is_literal else value)

    def definition(self) -> list[str]:
        lines = super().definition()
        return ["@by_groups", *lines] if self.splits else lines

    def module(self, routines: Sequence[Routine]) -> tuple[str, str]:
        """The imports that these routines need, and everything else."""
        primitives, arrays = _support()
        libraries = set[str]().union(*(routine.libraries for routine in routines))
        imports = ["from collections.abc import Callable", "from functools import wraps"]
        imports += ["from typing import Any, NamedTuple", "", "import numpy as np"]
        imports += ["from scipy import special"] * bool(libraries)
        names = [ast.unparse(node) for node in primitives.body if isinstance(node, ast.Assign)]
        names += [
            f"{name} = {value}" for name, value in self.used_constants(routines).items() if name != "PI"
        ]
        parts = [
            ast.unparse(node) + "\n"
            for node in primitives.body
            if isinstance(node, ast.ClassDef)
            or (isinstance(node, ast.FunctionDef) and node.name in libraries)
        ]
        body = ["\n".join(names) + "\n", arrays, *map(self.printed, routines), *parts]
        return "\n".join(imports) + "\n", "\n\n".join(body)


class Python(Language):
    title, printer, most_terms = "Python", NumpyPrinter, 1200
    templates: ClassVar = {"code.py.jinja": "{}.py", "check.py.jinja": "{}_check.py"}

    def names(self) -> Names:
        helpers = re.findall(r"^(?:def|class) (\w+)", _support()[1], re.MULTILINE)
        words = {*dir(builtins), *reserved(), *helpers, *words_in(*self.templates)}
        return Names({*words, "wraps", "Callable", "divide", "scipy"}, forbidden=r"(active|before)\d+")

    def usage(self, job: Job) -> str:
        listed = ", ".join(job.compiled.arguments)
        layout = f" The value has the shape {job.shape} after theirs." if job.shape else ""
        return (
            f"result, status = {job.name}_with_status({listed})\n"
            f"result = {job.name}({listed}), which raises ArithmeticError on a failure\n"
            f"Arrays broadcast.{layout}"
        )

    def context(self, job: Job, printer: Any) -> dict[str, Any]:
        return dict(zip(("imports", "body"), printer.module(job.in_reading_order), strict=True))

    def commands(self, job: Job) -> list[list[str]]:
        return [["python", "-P", f"{job.name}_check.py"]]

    def load(self, job: Job, folder: Path) -> Kernel:
        path, namespace = folder / f"{job.name}.py", {"__name__": job.name}
        exec(compile(path.read_bytes(), path, "exec"), namespace)
        function: Any = namespace[f"{job.name}_with_status"]

        def kernel(arrays: Sequence[Any]) -> tuple[Any, Any]:
            values, status = function(*arrays)
            return np.reshape(values, (*np.shape(status), job.width)), np.asarray(status)

        return kernel
