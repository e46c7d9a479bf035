"""Formulas as rows of LaTeX that know their width, and where they may break over lines."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ..._caching import cached_property
from .widths import width_of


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


Fragment = str | Fence | Break
AT_RELATION, AT_TERM, AT_COMMA = Break(0), Break(1), Break(3)
UNLIMITED = math.inf
_LEADING_SIGN = re.compile(r"[-+] |[=<>]|\\(times|cdot|otimes|approx|le|ge|ne)\b")
_TALL = re.compile(r"\\(frac|sum|prod|int|binom|begin|lim)(?![a-z])")


@dataclass(frozen=True)
class Box:
    """A formula as a row of fragments: text, brackets and possible line breaks."""

    pieces: tuple[Fragment, ...]
    level: Level = Level.ATOM

    @cached_property
    def tex(self) -> str:
        return _line_tex(self.pieces)

    @cached_property
    def width(self) -> float:
        return width_of(self.tex)

    @property
    def is_tall(self) -> bool:
        return bool(_TALL.search(self.tex))


def row(*parts: Box | Fragment, level: Level) -> Box:
    return Box(tuple(p for part in parts for p in (part.pieces if isinstance(part, Box) else [part])), level)


def listed(items: Iterable[Box]) -> Box:
    parts = [part for item in items for part in (",", AT_COMMA, item)]
    return row(*parts[2:], level=Level.RELATION)


def with_costlier_breaks(box: Box, extra: float) -> Box:
    """The same, with the cost of each of its breaks raised."""
    pieces = (p._replace(cost=p.cost + extra) if isinstance(p, Break) else p for p in box.pieces)
    return Box(tuple(pieces), box.level)


def conditions(items: Iterable[Box], gap: str = r"\;") -> Box:
    """A list that breaks between its items sooner than inside one."""
    parts = [part for item in items for part in (",", Break(0.5, gap + " "), with_costlier_breaks(item, 4))]
    return row(*parts[2:], level=Level.RELATION)


def fenced(box: Box, opening: str, closing: str) -> Box:
    box = with_costlier_breaks(box, 12) if box.width < 7 else box
    return row(Fence(opening, True, box.is_tall), box, Fence(closing, False, box.is_tall), level=Level.ATOM)


def bracketed(box: Box) -> Box:
    """The box in ( ), [ ] or { }, whichever comes next outside the brackets that it holds."""
    inner = re.sub(r"\^\{\(\w+\)", "", box.tex)
    for opening, closing in (("(", ")"), ("[", "]"), (r"\{", r"\}")):
        if opening not in inner:
            return fenced(box, opening, closing)
    return fenced(box, "(", ")")


def at_least(level: Level, box: Box) -> Box:
    """The box, in brackets if it binds less tightly than `level`."""
    return box if box.level >= level else bracketed(box)


def _line_tex(pieces: Sequence[Fragment]) -> str:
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
    """Join pieces of LaTeX, with a space wherever a letter would run into a command."""
    result = [""]
    for text in filter(None, texts):
        runs_in = text[0].isalnum() and result[-1][-1:].isalpha() and re.search(r"\\[A-Za-z]+$", result[-1])
        result.append(" " + text if runs_in else text)
    return "".join(result)


class Line(NamedTuple):
    indent: int  # in ems
    tex: str


class _BreakPosition(NamedTuple):
    """A break: its index among the pieces, and how far along the formula a line ends or starts there."""

    place: int
    end: float
    start: float
    cost: float = 0.0
    indent: int = 0
    resumed: str = ""


def _break_positions(box: Box, width: float) -> list[_BreakPosition]:
    positions, position, depth = [_BreakPosition(-1, 0.0, 0.0)], 0.0, 0
    for place, piece in enumerate(box.pieces):
        if isinstance(piece, Fence):
            depth += 1 if piece.opens else -1
            position += width_of(r"\left" * piece.is_tall + piece.tex)
        elif isinstance(piece, Break):
            indent = 1 if piece == AT_RELATION else min(2 + depth + bool(piece.resumed), int(width / 5))
            end, position = position, position + width_of(piece.joined)
            start = position - width_of(piece.resumed)
            positions.append(_BreakPosition(place, end, start, piece.cost + 2 * depth, indent, piece.resumed))
        else:
            position += width_of(piece)
    return [*positions, _BreakPosition(len(box.pieces), position, position)]


def broken(box: Box, width: float) -> list[Line]:
    """Break a formula into lines of at most `width` ems, inside as few brackets as possible.

    The breaks minimise a total cost by dynamic programming, as in Knuth and Plass (1981). The weights are
    arbitrary.
    """
    if box.width <= width:
        return [Line(0, box.tex)]
    positions = _break_positions(box, width)
    # For each stop, the least cost of the lines up to it, and where the last of them starts.
    best = [(0.0, 0)]
    for j, last in enumerate(positions[1:], start=1):
        options, cheapest = list[tuple[float, int]](), math.inf
        for i in range(j - 1, -1, -1):
            first = positions[i]
            used = first.indent + last.end - first.start
            if used > width and options:
                break
            misfit = 20 * (used - width) if used > width else (1 - used / width) ** 2
            # A line that runs past a better break hides the structure, and most if it also starts deeper.
            runs_on = (cheapest < first.cost) * (1.5 + 6 * (cheapest < last.cost))
            options.append((best[i][0] + 2 + last.cost + misfit + runs_on, i))
            cheapest = min(cheapest, first.cost)
        best.append(min(options))
    lines, j = [], len(positions) - 1
    while j:
        first = positions[i := best[j][1]]
        pieces = [first.resumed, *box.pieces[first.place + 1 : positions[j].place]]
        tex = _line_tex(pieces)
        # With nothing before it, TeX would set a sign as if it stood before a lone number.
        lines.append(Line(first.indent, "{}" * bool(i and _LEADING_SIGN.match(tex)) + tex))
        j = i
    return lines[::-1]


def rows_of(lines: Iterable[Line]) -> list[str]:
    """The lines as rows of an amsmath alignment."""
    return ["& " + r"\qquad " * (indent // 2) + r"\quad " * (indent % 2) + tex for indent, tex in lines]


def aligned(lines: Sequence[Line], newline: str = "\n") -> str:
    """One formula for math mode."""
    if len(lines) == 1:
        return lines[0].tex
    return newline.join([r"\begin{aligned}", (r" \\" + newline).join(rows_of(lines)), r"\end{aligned}"])
