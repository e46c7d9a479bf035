"""A LaTeX or Markdown file as a derivation."""

import os
import re
from pathlib import Path
from typing import Any

from .._errors import InputError
from ..algebra.theory import Theory, theory_or_default
from ..proof.derivation import Derivation, add_step
from .declarations import MACRO, Declarations
from .equations import equations_of
from .meaning import Scope, notation_of
from .steps import steps_of
from .tex import Block, Declaration, Display, File, Macros, blocks_of, opened


def read(
    path: Any, preamble: Any = None, notation: Any = None, *, theory: Theory | None = None
) -> Derivation:
    """The equations of a LaTeX or Markdown file, each a step. Nothing in the file is run.

    Parameters
    ----------
    preamble
        A file of the macros that it uses, if it does not hold or input them.
    notation
        A file of declarations, one on each line.
    theory
        Its families are read as they print. None for the default.

    Raises
    ------
    InputError
        If a file cannot be read or is too large, a macro expands without end, or a declaration is not
        understood. An equation that cannot be read is only undecided.
    """
    for name, value in (("path", path), ("preamble", preamble), ("notation", notation)):
        if not isinstance(value, str | os.PathLike) and (value is not None or name == "path"):
            raise InputError(f"{name} = {value!r} must be the name of a file")
    file, macros = opened(Path(path)), Macros(Path(each).parent for each in (path, preamble) if each)
    lines = [] if notation is None else _lines_of(opened(Path(notation)))
    blocks = (
        [] if preamble is None else [*filter(_is_kept, blocks_of(macros.expanded(opened(Path(preamble)))))]
    )
    macros.fix(filter(MACRO.match, (*(text for text, _ in lines), *file.declarations.values())))
    blocks += blocks_of(macros.expanded(file))
    declarations = Declarations(Scope(notation_of(theory_or_default(theory))), macros)
    for text, place in lines:
        declarations.add(text, place, None)
    equations = equations_of(blocks, declarations)
    derivation = Derivation(
        Path(path).stem, file.name, convention=declarations.scope.convention, theory=theory
    )
    for step in steps_of(equations):
        add_step(derivation, step)
    return derivation


def _is_kept(block: Block) -> bool:
    """Of a preamble: its declarations, and each file that it could not read."""
    return isinstance(block, Declaration) or (isinstance(block, Display) and not block.rows[0].tokens)


def _lines_of(file: File) -> list[tuple[str, str]]:
    """Each line of a notation file, without its comment, and its place."""
    lines = (re.sub(r"^\s*%+\s*symgf:|^\s*#.*|(?<![\\\d])%.*", "", line) for line in file.text.split("\n"))
    return [(line, f"{file.name}:{number}") for number, line in enumerate(lines, 1) if line.strip()]
