"""Write a table's data, its evaluator and a self-check, and load them again."""

import os
import shlex
import weakref
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..._errors import ConvergenceError, InputError
from ..._files import stamped, stamped_binary, write_all
from ..export_header import TIME_FACTORS, title_of
from ..exporting import ExportedFiles, checked_target
from ..targets import LANGUAGES, Case, DataFile, ExportJob, Language
from .translation import Evaluator, translated

_STATUSES = {
    1: "the pair of points is outside the table's ranges, or is not finite",
    2: "the dyadic is infinite there: the point is the source, or its image",
    3: "the table is not loaded",
    4: "the value may miss the tolerance, since its terms cancel",
}
_NOT_LOADED, _IN_DOUBT = 3, 4
# How the table is read, for the header.
_LOADING = {
    "c": 'status = {0}_load("{0}.dat"), once and before any thread calls {0}; {0}_unload() frees it',
    "fortran": 'call {0}_load("{0}.dat", status), once and before any thread calls {0}',
}
_BESIDE = "Keep {0}.dat beside this file."
# The files and the code add these to the function's name.
_SUFFIXES = ("_load", "_unload", "_load_from_c")


def export_table(
    data: np.ndarray,
    evaluator: Evaluator,
    is_total: bool,
    facts: Sequence[str],
    convention: str,
    checks: Callable[[], list[tuple[list[complex], list[complex], float]]],
    language: str,
    name: str,
    directory: str | os.PathLike[str],
    overwrite: bool,
) -> "TableCode":
    """`facts` are lines for the header, and `checks` gives arguments, values and tolerances."""
    key, names = checked_target(language, name, directory, overwrite)
    target, (routines, settings) = LANGUAGES[key], translated(evaluator, is_total)
    words = {*settings.constants, *target.data_words()}
    fold = str.lower if target.ignores_case else str
    if fold(name) in map(fold, words):
        raise InputError(f"name = {name!r} already means something in a table's code. Try 'my_{name}'.")
    names.reserve(*words, *(name + suffix for suffix in _SUFFIXES))
    numbers = data.astype("<f8", copy=False)
    file = DataFile(f"{name}.dat", len(numbers), int(numbers.view("<i2").sum(dtype=np.int64)), _NOT_LOADED)
    cases = [Case(*each) for each in checks()]
    job = ExportJob(
        name, routines.renamed_for(names, target.printer.provided), (3, 3), cases, settings, _STATUSES, file
    )
    build = " && ".join(map(shlex.join, target.commands(job)))
    *code, check = (
        (path, stamped(text, target.printer.comment_form))
        for path, text in target.sources(job, _header(job, key, target, facts, convention, build)).items()
    )
    contents: dict[str, str | bytes] = dict(code)
    contents |= {file.file: stamped_binary(numbers.tobytes(), numbers.nbytes), check[0]: check[1]}
    return TableCode(job, key, write_all(Path(directory).absolute(), contents, overwrite), build)


def _header(
    job: ExportJob, key: str, target: Language, facts: Sequence[str], convention: str, build: str
) -> str:
    use = [_LOADING.get(key, _BESIDE).format(job.name), *target.usage(job).split("\n")]
    statuses = {0: "success"} | {
        n: text for n, text in _STATUSES.items() if n != _NOT_LOADED or key in _LOADING
    }
    sections = (
        [title_of(job.name, target)],
        facts,
        [f"Time convention: {TIME_FACTORS[convention]}"],
        ["Use:", *(f"    {line}" for line in use)],
        ["Status:", *(f"    {status}: {reason}" for status, reason in statuses.items())],
        ["To build it and run its self-check:", f"    $ {build}"],
    )
    return "\n\n".join(map("\n".join, sections))


class TableCode(ExportedFiles):
    """What `PlaneTable.export` wrote.

    Attributes
    ----------
    files
        Their paths. The first holds the function, the last but one the data, and the last the self-check.
    build
        The shell line that builds the self-check and runs it, in the files' directory.
    language, name
        As given.
    """

    def load(self, errors: str = "raise") -> Callable[[ArrayLike, ArrayLike], np.ndarray]:
        """Build the files as they now are, and return a function of (r, r_src), as `green` is.

        A status other than 0 raises an error, or with ``errors="nan"`` gives NaN.
        """
        if errors not in ("raise", "nan"):
            raise InputError(f"errors = {errors!r} is not one of 'raise', 'nan'")
        folder = self._copy()
        try:
            kernel = LANGUAGES[self.language].load(self._job, Path(folder.name))
        except BaseException:
            folder.cleanup()
            raise

        def green(r: ArrayLike, r_src: ArrayLike) -> np.ndarray:
            here, there = _checked_ends(r, r_src)
            values, status = kernel([end[..., axis] for end in (here, there) for axis in range(3)])
            if status.any() and errors == "raise":
                index = tuple(np.argwhere(status)[0])
                raise (ConvergenceError if status[index] == _IN_DOUBT else InputError)(
                    f"status {status[index]} at r = {here[index].tolist()} and "
                    f"r_src = {there[index].tolist()}: {_STATUSES[status[index]]}"
                )
            values[status != 0] = np.nan
            return np.asarray(values.reshape(*status.shape, 3, 3))

        weakref.finalize(green, folder.cleanup)
        return green


def _checked_ends(r: ArrayLike, r_src: ArrayLike) -> Sequence[np.ndarray]:
    try:
        ends = [np.asarray(end).astype(float, casting="same_kind", copy=False) for end in (r, r_src)]
        if all(end.shape[-1:] == (3,) for end in ends):
            return np.broadcast_arrays(*ends)
    except (TypeError, ValueError):
        pass
    raise InputError("r and r_src must be real Cartesian points, of shapes (..., 3) that broadcast")
