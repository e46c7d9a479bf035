"""Fortran 2008."""

import re
from pathlib import Path
from typing import ClassVar

import numpy as np

from ..compiler import Kind, Names, reserved
from .language import Context, ExportJob, Language, LoadedKernel, words_in
from .printer import CodePrinter, indented
from .shared_library import loaded_library
from .toolchain import tool

_TYPES = {Kind.FLAG: "logical", Kind.REAL: "real(dp)", Kind.COMPLEX: "complex(dp)", Kind.WIDE: "type(wide)"}
_ARGUMENTS = {"whole": "integer(c_int)", "real": "real(dp)", "complex": "complex(dp)"}
_INTRINSICS = """
achar adjustl adjustr aint all allocated anint any associated bessel_j0 bessel_j1 bessel_jn bessel_y0
bessel_y1 bessel_yn btest ceiling char conjg cosh count cshift dble digits dim dot_product dprod epsilon erf
erfc erfc_scaled exponent findloc fraction gamma hypot iand ibits index int ior kind lbound len log10
log_gamma logical matmul maxloc maxval merge minloc minval mod modulo nearest nint norm2 not null pack
parity precision present product radix range rank repeat reshape scale scan shape sign sinh size spacing
spread sum tan tanh tiny transpose trim ubound unpack verify alog alog10 amax1 amin1 amod cabs ccos cexp
clog csin csqrt dabs dcos dexp dlog dsin dsqrt dtan float iabs idim ifix isign max0 max1 min0 min1 sngl
"""


class FortranPrinter(CodePrinter):
    comment_form, continuation = "! {}", " &"
    if_form, while_form = ("if ({}) then", "end if"), ("do while ({})", "end do")
    spelling: ClassVar = {
        "not": "(.not. ({}))",
        "and": ".and.",
        "or": ".or.",
        "NAN": "not_a_number()",
        "True": ".true.",
        "False": ".false.",
        "==": "equal({}, {})",
        "!=": "(.not. equal({}, {}))",
        "complex ==": "equal_complex({}, {})",
        "complex !=": "(.not. equal_complex({}, {}))",
        "choice": "merge({1}, {2}, {0})",
        "imaginary": "(0.0_dp, {})",
        "to complex": "cmplx({}, kind=dp)",
        ".": "%",
        ".real": "real({})",
        ".imag": "aimag({})",
        "conjugate": "({})",
        "complex conjugate": "conjg",
        "floor": "whole_below",
        "entry": "{}({})",
        "whole": "int({})",
        "complex is_finite": "is_finite_complex",
        "library_real_erf": "erf",
        "library_real_erfc": "erfc",
    }
    provided = frozenset({"library_real_erf", "library_real_erfc"})

    def number(self, value: float) -> str:
        return f"{float(value)!r}_dp"

    def definition(self) -> list[str]:
        routine, name = self.routine, self.name(self.routine)
        outputs = {f"out{j}": kind for j, kind in enumerate(routine.results, start=1)}
        if len(outputs) == 1:
            unit, heading = "function", f"({', '.join(routine.parameters)}) result(out1)"
        else:
            unit, heading = "subroutine", f"({', '.join([*routine.parameters, *outputs])})"
        declarations = [
            f"{_TYPES[kind]}{intent} :: {', '.join(names)}"
            for variables, intent in (
                (routine.parameters, ", intent(in)"),
                (outputs, ", intent(out)" * (len(outputs) > 1)),
                (routine.variables, ""),
            )
            for kind in _TYPES
            if (names := [variable for variable, own in variables.items() if own == kind])
        ]
        stores = (name for name, kind in routine.parameters.items() if kind == Kind.STORE)
        declarations += [f"complex(dp), intent(inout) :: {store}(0:*)" for store in stores]
        body = self.block(routine.body)[:-1]
        return [
            *(self.comment(routine.summary) if routine.summary else []),
            # Only in a recursive procedure are large local arrays sure to be the thread's own.
            f"pure recursive {unit} {name}{heading}",
            *indented([*declarations, *body]),
            f"end {unit} {name}",
        ]

    def returning(self, values: list[str]) -> list[str]:
        return [*(f"out{j} = {value}" for j, value in enumerate(values, start=1)), "return"]

    def receiving(self, targets: list[str], call: str) -> str:
        # In brackets a variable is passed as a copy, and may then be a result too.
        call = re.sub(rf"\b({'|'.join(targets)})\b", r"(\1)", call)
        return f"call {call[:-1]}{', ' * (not call.endswith('()'))}{', '.join(targets)})"


class Fortran(Language):
    title, printer, most_terms, shares = "Fortran 2008", FortranPrinter, 20_000, True
    suffixes, ignores_case = ("_check", "_many", "_module"), True
    templates: ClassVar = {"code.f90.jinja": "{}.f90", "check.f90.jinja": "{}_check.f90"}

    def names(self) -> Names:
        words = {*_INTRINSICS.split(), *reserved(), *words_in(*self.templates)}
        return Names(words, self.ignores_case, forbidden=r"out\d+")

    def usage(self, job: ExportJob) -> str:
        listed = "".join(f"{name}, " for name, _ in job.arguments)
        return f"use {job.name}_module; call {job.name}({listed}result, status)"

    def context(self, job: ExportJob, printer: CodePrinter) -> Context:
        indices = [", ".join(str(i + 1) for i in index) for index in np.ndindex(job.shape)]
        return {
            "types": _ARGUMENTS,
            "result": "real(dp)" if job.compiled.is_real else "complex(dp)",
            "slots": [f"result({index})" if index else "result" for index in indices],
            "extents": [str(extent) for extent in job.shape],
        }

    def _compiler(self, job: ExportJob) -> list[str]:
        return [*tool("FC", "gfortran"), "-std=f2008", "-O2", "-Wall", "-Wextra", f"{job.name}.f90"]

    def commands(self, job: ExportJob) -> list[list[str]]:
        check = f"{job.name}_check"
        return [[*self._compiler(job), f"{check}.f90", "-o", check], [f"./{check}"]]

    def load(self, job: ExportJob, folder: Path) -> LoadedKernel:
        return loaded_library(
            job, folder, [*self._compiler(job), "-fno-semantic-interposition"], is_column_major=True
        )
