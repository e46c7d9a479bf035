"""The language that Octave and MATLAB share."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

import numpy as np

from ..compiler import Names, reserved
from ..evaluation import Doubles
from .array_printer import ArrayPrinter
from .language import Context, ExportJob, Language, LoadedKernel, Results, environment, words_in
from .printer import CodePrinter, indented
from .toolchain import run_or_raise, tool

_KEYWORDS = """
arguments break case catch classdef continue do else elseif end end_try_catch end_unwind_protect
endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor
endproperties endspmd endswitch endwhile enumeration events for function global if methods otherwise parfor
persistent properties return spmd switch try until unwind_protect unwind_protect_cleanup while all any
branch conj false imag isfinite NaN real struct true varargin varargout
"""
# Octave turns to complex numbers wherever a real function has no value, and compares those by modulus.
_KEPT_REAL = ("sqrt", "log", "asin", "acos", "acosh", "atanh")
_LIBRARY = {
    "library_scaled_i": "besseli({}, 1)",
    "library_scaled_k": "besselk({}, 1)",
    "library_real_erf": "erf",
    "library_real_erfc": "erfc",
}


class OctavePrinter(ArrayPrinter):
    comment_form, continuation, terminator, any_form = "% {}", " ...", ";", "any({})"
    if_form, while_form = ("if {}", "end"), ("while {}", "end")
    spelling: ClassVar = {
        **{name: f"real({name}({{}}))" for name in _KEPT_REAL},
        **{f"complex {name}": name for name in _KEPT_REAL},
        "not": "(~({}))",
        "and": "&",
        "or": "|",
        "!=": "~=",
        "*": ".*",
        "/": "./",
        "**": "real(({}) .^ ({}))",
        "complex **": "(({}) .^ ({}))",
        "True": "true",
        "False": "false",
        "NAN": "NaN",
        "choice": "where({}, {}, {})",
        "imaginary": "{}i",
        ".real": "real({})",
        ".imag": "imag({})",
        "norm1": "abs",
        "conjugate": "conj",
        "is_finite": "isfinite",
        **_LIBRARY,
    }
    provided = frozenset(_LIBRARY)

    def _outputs(self) -> str:
        names = [f"out{j + 1}" for j in range(len(self.routine.results))]
        return names[0] if len(names) == 1 else f"[{', '.join(names)}]"

    def split_at(self, condition: str) -> list[str]:
        listed = "".join(f", {name}" for name in self.routine.parameters)
        again = f"{self._outputs()} = by_groups(branch, @{self.name(self.routine)}{listed});"
        return [
            f"branch = {condition};",
            "if any(branch) && ~all(branch)",
            f"    {again}",
            "    return",
            "elseif branch(1)",
        ]

    def saving_and_restoring(self, mask: str, store: str, names: list[str]) -> tuple[list[str], list[str]]:
        listed = ", ".join(names)
        restoring = f"    [{listed}] = restored({mask}, {store}, {listed});"
        return [f"{store} = {{{listed}}};"], [f"if ~all({mask})", restoring, "end"]

    def calling_where(self, condition: str, targets: list[str], routine: str, arguments: list[str]) -> str:
        listed = ", ".join(targets)
        return (
            f"[{listed}] = call_where({', '.join([condition, f'{{{listed}}}', f'@{routine}', *arguments])});"
        )

    def summing(self, condition: str, rule: str, routine: str, arguments: list[str]) -> list[str]:
        listed = ", ".join([condition, f"@{rule}", "GAUSS_NODES", f"@{routine}", *arguments])
        return [f"{self._outputs()} = over_nodes({listed});", "return"]

    def definition(self) -> list[str]:
        routine = self.routine
        declared = [f"{name} = {value};" for name, value in self.used_constants([routine]).items()]
        summary = self.comment(routine.summary) if routine.summary else []
        heading = f"function {self._outputs()} = {self.name(routine)}({', '.join(routine.parameters)})"
        return [heading, *indented([*summary, *declared, *self.block(routine.body)[:-1]]), "end"]

    def returning(self, values: list[str]) -> list[str]:
        return [*(f"out{j} = {value};" for j, value in enumerate(values, start=1)), "return"]

    def receiving(self, targets: list[str], call: str) -> str:
        return f"[{', '.join(targets)}] = {call};"


class Octave(Language):
    title, printer, most_terms = "Octave and MATLAB", OctavePrinter, 1200
    templates: ClassVar = {"code.m.jinja": "{}.m", "check.m.jinja": "{}_check.m"}

    def names(self) -> Names:
        words = {
            *_KEYWORDS.split(),
            *reserved(),
            *words_in(*self.templates, "call.m.jinja"),
            "power",
        }
        return Names(
            {*words, *(call.split("(")[0] for call in _LIBRARY.values())}, forbidden=r"(out|active|before)\d+"
        )

    def usage(self, job: ExportJob) -> str:
        layout = (
            f" The value has {' x '.join(map(str, job.shape))} entries after theirs." if job.shape else ""
        )
        return (
            f"[result, status] = {job.name}({', '.join(job.compiled.arguments)})\n"
            f"Arrays broadcast.{layout} Called without the status, a failure is an error."
        )

    def context(self, job: ExportJob, printer: CodePrinter) -> Context:
        # Octave fills an array down its columns.
        order = np.arange(job.width).reshape(job.shape).ravel(order="F")
        return {"order": order.tolist()}

    def _octave(self, script: str) -> list[str]:
        return [*tool("OCTAVE", "octave-cli"), "--norc", "--quiet", "--no-history", "--eval", script]

    def commands(self, job: ExportJob) -> list[list[str]]:
        return [self._octave(f"{job.name}_check")]

    def load(self, job: ExportJob, folder: Path) -> LoadedKernel:
        run_or_raise(self._octave(f"nargin('{job.name}');"), folder)
        script = environment().get_template("call.m.jinja").render(job=job)

        def kernel(arrays: Sequence[Doubles]) -> Results:
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
            with tempfile.TemporaryDirectory(dir=folder) as name:
                columns = [np.broadcast_to(array, shape).ravel() for array in (*arrays, np.zeros(()))]
                np.stack(columns, axis=1).astype("<c16").tofile(Path(name, "points"))
                run_or_raise(self._octave(script), Path(name))
                table = np.fromfile(Path(name, "values"), "<c16").reshape(-1, job.width + 1)
            values = table[:, :-1].reshape(-1, *job.shape[::-1]).transpose(0, *range(len(job.shape), 0, -1))
            values = values.real if job.compiled.is_real else values
            return values.reshape(*shape, job.width).copy(), table[:, -1].real.astype(int).reshape(shape)

        return kernel
