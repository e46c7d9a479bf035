"""The `new` command."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from .._errors import InputError
from .._files import write_all
from . import display
from .loading import DOCUMENTS, load
from .options import Notation, Overwrite, Preamble, refusing_misuse, run, workers

_TEMPLATE = '''"""Each step is a claim that symgf proves or refutes. Replace these with your own.

    symgf verify FILE             proves the steps
    symgf verify FILE --mutate    shows whether they would notice a slip
"""

import sympy as sp

import symgf as sg

paper = sg.Derivation({title}, source="Author, journal, year")

# Say what you know of each symbol: a claim must hold for every value that its assumptions allow.
n, m = sp.symbols("n m", integer=True, nonnegative=True)
k = sp.Symbol("k", positive=True)
S = sg.Spherical()
r, theta, phi = S.coords

# Build each side on its own. Unlike .diff, sp.Derivative leaves the work to the proof.
j, h = sp.jn(n, k * r), sp.hn1(n, k * r)
W = paper.define("1", "W", j * sp.Derivative(h, r) - h * sp.Derivative(j, r), "The radial Wronskian.")
paper.claim("2", W, sp.I / (k * r**2), "It is the same for every degree.")

L, M, N = sg.waves.spherical(S, n, m, k, kind="h1", parity="even")
paper.claim("3", S.curl(M), k * N, "The curl of M.", given=[m <= n])

# An erratum passes if the printed form is refuted and the corrected one holds.
paper.erratum("4", printed=(S.curl(N), M), corrected=(S.curl(N), k * M), note="A factor k is missing.")
'''


def new(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="Such as derivation_notes.py, a name that pytest collects.",
            show_default=False,
        ),
    ],
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="A .tex or .md file, whose equations become the steps."),
    ] = None,
    preamble: Preamble = None,
    notation: Notation = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a small derivation to start from, or the steps of a paper."""
    with refusing_misuse():
        _require_free(file, overwrite)
        if source is None and (preamble or notation):
            raise InputError("--preamble and --notation describe the file that --from names; give that too")
        text = _example(file) if source is None else _steps_of(source, preamble, notation)
        # It has no stamp, since it is the user's own from the start.
        write_all(file.parent, {file.name: text}, overwrite)
    # A leading dash would be read as an option.
    argument = shlex.quote(f"./{file}" if str(file).startswith("-") else str(file))
    display.show_line(f"Wrote {file}. Check it with: symgf verify {argument}")


def _require_free(path: Path, overwrite: bool) -> None:
    if path.suffix != ".py":
        raise InputError(f"{path} must end in .py, as derivation_notes.py does")
    if path.stem in ("symgf", "sympy"):
        raise InputError(f"{path} would hide the package {path.stem}, which it imports. Choose another name.")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} exists, and is left as it is. Choose another name, or pass --overwrite.")


def _steps_of(source: Path, preamble: Path | None, notation: Path | None) -> str:
    """They are verified first, since that tells a law from a claim."""
    from ..output.documents import python_source

    if source.suffix.lower() not in DOCUMENTS:
        raise InputError(f"--from takes a .tex or .md file, not {source}")
    (loaded,) = load(str(source), preamble, notation)
    with workers(None, None, len(loaded.derivation.labels)) as executor:
        return python_source(run(loaded, loaded.derivation.labels, None, executor))


def _example(path: Path) -> str:
    title = path.stem.removeprefix("derivation_").replace("_", " ").strip() or "My notes"
    # A name that is not UTF-8 has no text, so its odd bytes are shown as question marks.
    literal = repr((title[0].upper() + title[1:]).encode(errors="replace").decode())
    literal = literal if '"' in literal else f'"{literal[1:-1]}"'
    return _TEMPLATE.format(title=literal)
