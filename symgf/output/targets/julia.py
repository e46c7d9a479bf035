"""Julia, with nothing but its Base."""

import ast
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

import numpy as np

from ..compiler import Kind, Names, Routine, reserved
from ..evaluation import Doubles
from .language import Context, ExportJob, Language, LoadedKernel, Results, environment, words_in
from .printer import WIDTH, CodePrinter, indented
from .toolchain import Interpreter, tool

_TYPES = {Kind.FLAG: "Bool", Kind.REAL: "Float64", Kind.COMPLEX: "ComplexF64", Kind.WIDE: "Wide"}
_KEYWORDS = """
abstract baremodule begin break catch ccall const continue do else elseif end export false finally for
function global if import in isa let local macro module mutable outer primitive public quote return struct
true try using where while Base Core Main Bool Tuple NaN complex conj eval im imag include isfinite real
"""
# Where one of these has no real value Julia raises an error, and the runtime expects NaN.
_DOMAINS = {
    "sqrt": "number >= 0",
    "log": "number >= 0",
    "sin": "isfinite(number)",
    "cos": "isfinite(number)",
    "asin": "abs(number) <= 1",
    "acos": "abs(number) <= 1",
    "acosh": "number >= 1",
    "atanh": "abs(number) <= 1",
}


class JuliaPrinter(CodePrinter):
    comment_form = "# {}"
    if_form, while_form = ("if {}", "end"), ("while {}", "end")
    # No mark continues a line: it goes on only if it ends in a comma, an operator or an opening bracket.
    folds = (
        (r"(?<=[,&|+?:-]) ", WIDTH // 2),
        (r"(?<=[,&|+?:*/=<>-]) ", WIDTH // 3),
        (r"(?<=\()", WIDTH // 3),
    )
    spelling: ClassVar = {
        **{name: f"real_{name}" for name in _DOMAINS},
        **{f"complex {name}": name for name in _DOMAINS},
        "not": "!({})",
        "and": "&&",
        "or": "||",
        "True": "true",
        "False": "false",
        "NAN": "NaN",
        "choice": "({} ? {} : {})",
        "imaginary": "{}im",
        "to complex": "complex({})",
        ".real": "real({})",
        ".imag": "imag({})",
        "**": "real_power({}, {})",
        "complex **": "(({})^({}))",
        "atan2": "atan",
        "conjugate": "conj",
        "is_finite": "isfinite",
    }

    # The routine that Julia should compile only when a point needs it.
    deferred: Routine | None = None

    def _call(self, node: ast.Call) -> str:
        code = super()._call(node)
        if self.deferred is None or self.routine.callees.get(node) is not self.deferred:
            return code
        results = ", ".join(_TYPES[kind] for kind in self.deferred.results)
        return f"Base.invokelatest({code.replace('(', ', ', 1)}::Tuple{{{results}}}"

    def definition(self) -> list[str]:
        routine = self.routine
        parameters, variables = (
            ", ".join(f"{name}::{_TYPES[kind]}" for name, kind in kinds.items())
            for kinds in (routine.parameters, routine.variables)
        )
        # Declared here, a variable keeps one type, and outlives the loop that first assigns it.
        declarations = [f"local {variables}"] * bool(variables)
        return [
            *(self.comment(routine.summary) if routine.summary else []),
            f"function {self.name(routine)}({parameters})",
            *indented([*declarations, *self.block(routine.body)]),
            "end",
        ]

    def returning(self, values: list[str]) -> list[str]:
        return [f"return {', '.join(values)}"]

    def receiving(self, targets: list[str], call: str) -> str:
        return f"{', '.join(targets)} = {call}"


def _slots(job: ExportJob) -> list[str]:
    """The result's components, row by row."""
    return [f"result{[i + 1 for i in index] or ''}" for index in np.ndindex(job.shape)]


class Julia(Language):
    title, printer, most_terms = "Julia", JuliaPrinter, 20_000
    suffixes = ("_check", "_module", "_with_status")
    templates: ClassVar = {"code.jl.jinja": "{}.jl", "check.jl.jinja": "{}_check.jl"}

    def names(self) -> Names:
        guarded = (f"real_{name}" for name in _DOMAINS)
        return Names({*_KEYWORDS.split(), *guarded, *reserved(), *words_in("code.jl.jinja")})

    def usage(self, job: ExportJob) -> str:
        name, arguments = job.name, job.compiled.arguments
        in_place = (
            f"status = {name}!({', '.join(['result', *arguments])}), which fills an array of size {job.shape}"
        )
        return "\n".join(
            [
                f'include("{name}.jl"); using .{name}_module',
                f"result, status = {name}_with_status({', '.join(arguments)})",
                f"result = {name}({', '.join(arguments)}), which throws DomainError on a failure",
                *[in_place] * bool(job.shape),
            ]
        )

    def context(self, job: ExportJob, printer: CodePrinter) -> Context:
        return {
            "domains": _DOMAINS,
            "result": _TYPES[Kind.REAL if job.compiled.is_real else Kind.COMPLEX],
            "slots": _slots(job),
        }

    def body(self, job: ExportJob, printer: CodePrinter) -> str:
        assert isinstance(printer, JuliaPrinter)
        # It is most of the code, and few points take it.
        printer.deferred = job.compiled.program.routine(job.compiled.entries.slow_path)
        return super().body(job, printer)

    def _julia(self, script: str) -> list[str]:
        return [*tool("JULIA", "julia"), "--startup-file=no", script]

    def commands(self, job: ExportJob) -> list[list[str]]:
        return [self._julia(f"{job.name}_check.jl")]

    def load(self, job: ExportJob, folder: Path) -> LoadedKernel:
        script = folder / "serve-points.jl"
        text = environment().get_template("call.jl.jinja").render(job=job, slots=_slots(job))
        script.write_text(text, encoding="utf-8")
        # Julia compiles at the first call, so one process serves them all.
        julia = Interpreter(self._julia(script.name), folder)

        def kernel(arrays: Sequence[Doubles]) -> Results:
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
            points = np.empty((*shape, len(arrays)), complex)
            for position, array in enumerate(arrays):
                points[..., position] = array
            table = np.empty((*shape, job.width + 1), complex)
            julia.exchange(np.int64(table[..., 0].size).tobytes() + points.tobytes(), table.reshape(-1).data)
            values = table[..., :-1].real if job.compiled.is_real else table[..., :-1]
            return values.copy(), table[..., -1].real.astype(int)

        return kernel
