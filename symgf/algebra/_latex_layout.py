"""Formulas as rows of LaTeX that know their width, and where they may break over lines."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from ._latex_widths import width_of


class Level(IntEnum):
    """How tightly a formula holds together, which decides whether it needs brackets."""

    RELATION = 0
    SUM = 1  # or anything with a leading sign
    OPEN = 2  # it would take in a factor that followed: ∇×A, Σ a, A·B
    PRODUCT = 3
    POWER = 4
    CALL = 5
    ATOM = 6


class Fence(NamedTuple):
    tex: str
    opens: bool
    is_tall: bool


class Break(NamedTuple):
    """A place where a line may end. `resumed` starts the next line; `joined` stands there otherwise."""

    cost: float
    joined: str = " "
    resumed: str = ""


Piece = str | Fence | Break
AT_RELATION, AT_TERM, AT_COMMA = Break(0), Break(1), Break(3)
_TALL = re.compile(r"\\(frac|sum|prod|int|binom|begin|lim)(?![a-z])")


@dataclass(frozen=True)
class Box:
    pieces: tuple[Piece, ...]
    level: Level = Level.ATOM

    @cached_property
    def tex(self) -> str:
        return _set(self.pieces)

    @cached_property
    def width(self) -> float:
        return width_of(self.tex)

    @property
    def is_tall(self) -> bool:
        return bool(_TALL.search(self.tex))


def row(*parts: Box | Piece, level: Level) -> Box:
    return Box(tuple(p for part in parts for p in (part.pieces if isinstance(part, Box) else [part])), level)


def listed(items: Iterable[Box], separator: str = ",") -> Box:
    parts = [part for item in items for part in (separator, AT_COMMA, item)]
    return row(*parts[2:], level=Level.RELATION)


def fenced(box: Box, opening: str, closing: str) -> Box:
    return row(Fence(opening, True, box.is_tall), box, Fence(closing, False, box.is_tall), level=Level.ATOM)


def bracketed(box: Box) -> Box:
    """In ( ), [ ] or { }, whichever comes next outside those that it holds."""
    inner = re.sub(r"\^\{\(\w+\)", "", box.tex)
    for opening, closing in (("(", ")"), ("[", "]"), (r"\{", r"\}")):
        if opening not in inner:
            return fenced(box, opening, closing)
    return fenced(box, "(", ")")


def at_least(level: Level, box: Box) -> Box:
    return box if box.level >= level else bracketed(box)


def _set(pieces: Sequence[Piece]) -> str:
    """One line. TeX cannot size a bracket whose partner is on another, so that one gets a fixed size."""
    texts: list[str] = []
    pending: list[tuple[int, str]] = []
    for piece in pieces:
        if not isinstance(piece, Fence):
            texts.append(piece.joined if isinstance(piece, Break) else piece)
            continue
        size = r"\bigg" if piece.is_tall else r"\big"
        if piece.opens:
            pending.append((len(texts), piece.tex))
            texts.append(f"{size}l{piece.tex}")
        elif not pending:
            texts.append(f"{size}r{piece.tex}")
        else:
            start, opening = pending.pop()
            # \left would grow to cover the limits of a sum as well.
            if piece.is_tall and any(text.startswith(r"\sum") for text in texts[start:]):
                texts.append(f"{size}r{piece.tex}")
            else:
                texts[start] = r"\left" * piece.is_tall + opening
                texts.append(r"\right" * piece.is_tall + piece.tex)
    return concatenated(texts)


def concatenated(texts: Iterable[str]) -> str:
    """With a space wherever a letter would run into a command."""
    result = [""]
    for text in filter(None, texts):
        runs_in = text[0].isalnum() and result[-1][-1:].isalpha() and re.search(r"\\[A-Za-z]+$", result[-1])
        result.append(" " + text if runs_in else text)
    return "".join(result)


class Line(NamedTuple):
    indent: int  # in ems
    tex: str


def broken(box: Box, width: float) -> list[Line]:
    """Few lines of at most `width` ems, which end inside as few brackets as they can."""
    if box.width <= width:
        return [Line(0, box.tex)]
    # Each stop is a break's index, the width before and after it, its cost, and the indent that follows.
    stops, position, depth = [(-1, 0.0, 0.0, 0.0, 0)], 0.0, 0
    for index, piece in enumerate(box.pieces):
        if isinstance(piece, Fence):
            depth += 1 if piece.opens else -1
            position += width_of(r"\left" * piece.is_tall + piece.tex)
        elif isinstance(piece, Break):
            indent = 1 if piece == AT_RELATION else min(2 + depth + bool(piece.resumed), int(width / 6))
            after = position + width_of(piece.joined)
            stops.append((index, position, after - width_of(piece.resumed), piece.cost + 2 * depth, indent))
            position = after
        else:
            position += width_of(piece)
    stops.append((len(box.pieces), position, position, 0.0, 0))
    best = [(0.0, 0)]
    for end in range(1, len(stops)):
        options = []
        for start in range(end - 1, -1, -1):
            used = stops[start][4] + stops[end][1] - stops[start][2]
            if used > width and options:
                break
            misfit = 20 * (used - width) if used > width else (1 - used / width) ** 2
            options.append((best[start][0] + 2 + stops[end][3] + misfit, start))
        best.append(min(options))
    lines, end = [], len(stops) - 1
    while end:
        start = best[end][1]
        first = stops[start][0]
        cut = box.pieces[first]
        lead = ["{}", cut.resumed] if start and isinstance(cut, Break) else []
        lines.append(Line(stops[start][4], _set([*lead, *box.pieces[first + 1 : stops[end][0]]])))
        end = start
    return lines[::-1]


def rows_of(lines: Iterable[Line]) -> list[str]:
    """For one of amsmath's alignments."""
    return ["& " + r"\qquad " * (indent // 2) + r"\quad " * (indent % 2) + tex for indent, tex in lines]


def aligned(lines: Sequence[Line], newline: str = "\n") -> str:
    """One formula for math mode."""
    if len(lines) == 1:
        return lines[0].tex
    return newline.join([r"\begin{aligned}", (r" \\" + newline).join(rows_of(lines)), r"\end{aligned}"])


UNLIMITED = math.inf
