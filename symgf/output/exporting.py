"""An expression as source code in C, Fortran, Octave, Python or Julia."""

import os
import re
import shlex
import shutil
import tempfile
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from .._errors import ConvergenceError, InputError, Unsupported
from .._files import stamped, write_all
from ..algebra.theory import Theory
from ..proof.sampling import is_estimated
from .compiler import Names, Settings, compiled, constants
from .evaluation import (
    Doubles,
    Evaluable,
    Formula,
    NoFiniteValue,
    NumberType,
    Ranges,
    Symbols,
    Value,
    described,
    formula_of,
    without_zeros,
)
from .export_header import TIME_FACTORS, Subject, header, title_of
from .numeric_function import NumericFunction
from .self_check import NoPointToCheck, cases_for
from .stability import orders_in, real_symbols_in, whole_symbols_in
from .targets import LANGUAGES, Case, ExportJob, Language, run, run_or_raise

# Beyond this estimate of the rounding the status is 4. Arbitrary: it is looser than that of `lambdify`, since
# exported code cannot turn to Arb.
_TOLERANCE = 1e-9


def export(
    args: Symbols | None,
    expr: Evaluable,
    language: str = "c",
    name: str = "f",
    directory: str | os.PathLike[str] = ".",
    *,
    overwrite: bool = False,
    convention: str | None = None,
    ranges: Ranges | None = None,
    regular: bool = False,
    side: str | None = None,
    allow_refuted: bool = False,
    theory: Theory | None = None,
) -> "Code":
    """Write the expression as a function that needs no symgf, with a self-check.

    Each argument has the type that its symbol's assumptions give it. One with none is complex, unless it is
    an order or a degree. `args`, `expr` and the last four parameters are as for `lambdify`.

    Parameters
    ----------
    language
        "c", "fortran", "octave" (or "matlab"), "python" or "julia".
    name
        Of the function and its files.
    overwrite
        Replace files that symgf did not write, or that were edited since.
    convention
        "physics" or "engineering", for the header. It changes nothing in the formula.
    ranges
        Where the self-check takes its points, as for `check`. Any symbol may be left out.
    """
    key, names = checked_target(language, name, directory, overwrite)
    if convention not in (None, *TIME_FACTORS):
        raise InputError(f"convention = {convention!r} is not one of 'physics', 'engineering'")
    formula = formula_of(args, expr, regular=regular, side=side, allow_refuted=allow_refuted, theory=theory)
    types = _types_of(formula)
    try:
        try:
            cases = cases_for(formula, types, ranges)
        except NoPointToCheck:
            closed = [j for j, component in enumerate(formula.components) if not is_estimated(component)]
            if (reduced := without_zeros(formula, closed)).components == formula.components:
                raise
            formula, cases = reduced, cases_for(reduced, types, ranges)
    except Unsupported as error:
        raise _refusal(error) from None
    return Code(*written(formula, cases, key, names, name, directory, overwrite, convention))


def written(
    formula: Formula,
    cases: Sequence[Case],
    language: str,
    names: Names,
    name: str,
    directory: str | os.PathLike[str],
    overwrite: bool,
    convention: str | None,
    subject: Subject | None = None,
) -> tuple[Formula, ExportJob, str, list[Path], str]:
    """Write the files for a `checked_target`, and return what a `Code` is made from."""
    target = LANGUAGES[language]
    try:
        routines = compiled(formula, _types_of(formula))
    except Unsupported as error:
        raise _refusal(error) from None
    routines = (routines.sharing if target.shares else routines).renamed_for(names, target.printer.provided)
    job = ExportJob(name, routines, formula.shape, cases, Settings(target.most_terms, _TOLERANCE))
    if subject is not None:
        job.statuses = {**job.statuses, **subject.statuses}
    build = " && ".join(map(shlex.join, target.commands(job)))
    sources = target.sources(job, header(formula, job, target, convention, build, subject))
    sources = {file: stamped(text, target.printer.comment_form) for file, text in sources.items()}
    return formula, job, language, write_all(Path(directory).absolute(), sources, overwrite), build


def _refusal(error: Unsupported) -> InputError:
    return InputError(f"{error} cannot be exported. sg.lambdify can evaluate it, through Arb.")


def checked_target(
    language: str, name: str, directory: str | os.PathLike[str], overwrite: bool
) -> tuple[str, Names]:
    """The language's key, and its names with the function's own taken."""
    key = {"matlab": "octave"}.get(str(language).lower(), str(language).lower())
    if key not in LANGUAGES:
        raise InputError(f"language = {language!r} is not one of {', '.join(map(repr, LANGUAGES))}")
    if not isinstance(directory, str | os.PathLike):
        raise InputError(f"directory = {directory!r} must be a path")
    names = _names_beside(name, LANGUAGES[key])
    if not overwrite:
        _require_no_rival(name, LANGUAGES[key], Path(directory))
    return key, names


def _names_beside(name: str, language: Language) -> Names:
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z]\w{0,39}", name, re.ASCII)):
        raise InputError(f"name = {name!r} must be a letter, then up to 39 letters, digits or underscores")
    if not language.allows(name):
        raise InputError(f"name = {name!r} already means something in {language.title}. Try 'my_{name}'.")
    names = language.names()
    names.reserve(name, f"{name}_", *(name + suffix for suffix in language.suffixes))
    return names


def _require_no_rival(name: str, language: Language, folder: Path) -> None:
    """Another export in the folder must not share a file or a global name with this one."""
    fold = str.lower if language.ignores_case else str

    def globals_of(function: str) -> set[str]:
        return {fold(function + suffix) for suffix in ("", *language.suffixes)}

    for path in sorted(folder.glob(next(iter(language.templates.values())).format("*"))):
        if path.stem != name and (shared := globals_of(path.stem) & globals_of(name)):
            with suppress(OSError):
                if f" {title_of(path.stem, language)}".encode() in path.read_bytes():
                    raise InputError(
                        f"name = {name!r} clashes with the export {path}: in {language.title} both use the "
                        f"name {min(shared)}. Choose another name, or delete that export."
                    )


def _types_of(formula: Formula) -> tuple[NumberType, ...]:
    orders, counts = orders_in(formula.components), whole_symbols_in(formula.components)
    real = orders | real_symbols_in(formula.components)
    return tuple(
        "whole" if v.is_integer or v in counts else "real" if v.is_real or v in real else "complex"
        for v in formula.variables
    )


class ExportedFiles:
    """The files of any export, and their self-check."""

    def __init__(self, job: ExportJob, language: str, files: list[Path], build: str) -> None:
        self._job, self.language, self.name, self.files, self.build = job, language, job.name, files, build

    def __repr__(self) -> str:
        return f"<{self.language} code in {', '.join(map(str, self.files))}>"

    def check(self) -> str:
        """Build and run the self-check, and return what it prints. Raises `ConvergenceError` if it fails."""
        *steps, last = LANGUAGES[self.language].commands(self._job)
        with self._copy() as folder:
            for command in steps:
                run_or_raise(command, Path(folder))
            result = run(last, Path(folder))
        if result.returncode:
            raise ConvergenceError(
                f"the self-check of {self.name} failed:\n{(result.stdout + result.stderr).strip()}"
            )
        return result.stdout.strip()

    def _copy(self) -> tempfile.TemporaryDirectory[str]:
        """Building elsewhere leaves nothing in the user's directory, and lets a new export be loaded anew."""
        folder = tempfile.TemporaryDirectory(prefix="symgf-", ignore_cleanup_errors=True)
        try:
            for path in self.files:
                shutil.copy(path, folder.name)
        except OSError as error:
            folder.cleanup()
            raise InputError(f"{error.filename} cannot be read: {error.strerror}. Export it again.") from None
        return folder


class Code(ExportedFiles):
    """What `export` wrote.

    Attributes
    ----------
    files
        Their paths. The first holds the function, and the last its self-check.
    build
        The shell line that builds the self-check and runs it, in the files' directory.
    args, language, name
        As given.
    """

    def __init__(
        self, formula: Formula, job: ExportJob, language: str, files: list[Path], build: str
    ) -> None:
        super().__init__(job, language, files, build)
        self._formula, self.args = formula, formula.symbols

    def load(self, errors: str = "raise") -> NumericFunction:
        """Build the files as they now are, and return the function. A status other than 0 raises an error.

        With ``errors="nan"`` it gives NaN instead. The compilers are those of $CC and $FC, if these are set.
        """
        return _LoadedCode(self._formula, self._job, self.language, self._copy(), errors)


class _LoadedCode(NumericFunction):
    def __init__(
        self,
        formula: Formula,
        job: ExportJob,
        language: str,
        folder: tempfile.TemporaryDirectory[str],
        errors: str,
    ) -> None:
        weakref.finalize(self, folder.cleanup)
        super().__init__(formula, language, errors)
        self._job, self._kernel = job, LANGUAGES[language].load(job, Path(folder.name))

    def _at(self, values: Sequence[Value], errors: str) -> Doubles:
        arrays = self._doubles(values)
        for symbol, array, kind in zip(self.args, arrays, self._job.compiled.types, strict=True):
            if kind != "complex" and array.dtype.kind == "c":
                raise InputError(f"{symbol} was exported as a real number, and cannot be complex")
            if kind == "whole" and not np.all((array == np.floor(array)) & (abs(array) < 2**31)):
                raise InputError(f"{symbol} was exported as an integer of 32 bits, and must be one")
        result, status = self._kernel(arrays)
        if status.any() and errors == "raise":
            index = tuple(np.argwhere(status)[0])
            point = [np.broadcast_to(array, status.shape)[index].item() for array in arrays]
            error = NoFiniteValue if status[index] <= constants()["NO_VALUE"] else ConvergenceError
            raise error(
                f"status {status[index]}{described(self.args, point)}: {self._job.statuses[status[index]]}"
            )
        if errors == "nan":
            result[status != 0] = np.nan
        return result
