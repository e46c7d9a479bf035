"""The `new` command."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from .._errors import InputError
from .._files import write_all
from . import display
from .options import Overwrite, refusing_misuse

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
    overwrite: Overwrite = False,
) -> None:
    """Write a small derivation to start from."""
    with refusing_misuse():
        _write(file, overwrite)
    # A leading dash would be read as an option.
    argument = shlex.quote(f"./{file}" if str(file).startswith("-") else str(file))
    display.show_line(f"Wrote {file}. Check it with: symgf verify {argument}")


def _write(path: Path, overwrite: bool) -> None:
    if path.suffix != ".py":
        raise InputError(f"{path} must end in .py, as derivation_notes.py does")
    if path.stem in ("symgf", "sympy"):
        raise InputError(f"{path} would hide the package {path.stem}, which it imports. Choose another name.")
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path} exists, and is left as it is. Choose another name, or pass --overwrite.")
    title = path.stem.removeprefix("derivation_").replace("_", " ").strip() or "My notes"
    # A name that is not UTF-8 has no text, so its odd bytes are shown as question marks.
    literal = repr((title[0].upper() + title[1:]).encode(errors="replace").decode())
    literal = literal if '"' in literal else f'"{literal[1:-1]}"'
    # It has no stamp, since it is the user's own from the start.
    write_all(path.parent, {path.name: _TEMPLATE.format(title=literal)}, overwrite)
