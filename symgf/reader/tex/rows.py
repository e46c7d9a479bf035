"""The rows of a display, with their labels and tags."""

import re
from dataclasses import dataclass

from .tokens import Place, Token, text_of

_ALIGNMENTS = ("aligned", "split", "gathered", "multlined", "alignedat")
# These hold rows of equations only if they are all that the display has.
_TABLES = ("array", "cases", "dcases", "rcases", "matrix")
_BRACES = {
    "\\left", "\\right", ".", "\\{", "\\}", "\\lbrace", "\\rbrace", " ", ",", ";", "\\,", "\\quad",
    "\\qquad",
}  # fmt: skip
_TYPED_NUMBER = re.compile(
    r"(?:\\(?:q?quad|hfill|eqno)|\\[;, ]|[,.])+(?:\\text\{)?\(([A-Z]?\.?\d[\d.\-]*[a-z]?)\)\}?$"
)


@dataclass(eq=False)
class Row:
    tokens: list[Token]
    place: Place
    label: str = ""
    tag: str = ""
    is_numbered: bool = True
    problem: str | None = None
    # It starts further right than the first row, or its environment holds only one equation.
    is_continued: bool = False
    is_in_one_equation: bool = False


def rows_of(content: list[Token], place: Place, environment: str, problem: str | None) -> list[Row]:
    whole = Row(content, place)
    if environment in ("equation", "displaymath", "multline", "dmath"):
        _take_marks(whole)
        _take_typed_number(whole)
        environment = _unwrap(whole) or environment
    rows, depth = [Row([], place)], 0
    has_columns, column = environment.startswith(("align", "flalign")), 0
    tokens = iter(whole.tokens)
    for token in tokens:
        depth += (token == "{" or token.startswith("\\begin")) - (token == "}" or token.startswith("\\end"))
        if token in ("\\\\", "\\cr") and depth <= 0:
            rows.append(Row([], token.place))
            depth = column = 0
        elif token == "&" and depth == 0:
            column += 1
            rows[-1].is_continued |= not "".join(rows[-1].tokens).strip(" \\")
            is_gap = (has_columns and column % 2 == 0) or column == 3 or environment.endswith("cases")
            rows[-1].tokens += [Token("\\quad", 0, token.place)] * is_gap
        else:
            rows[-1].tokens.append(token)
    for row in rows:
        _drop_spacing(row)
        _take_marks(row)
        _take_typed_number(row)
        row.problem, row.is_in_one_equation = problem, environment.startswith("multline")
        row.is_continued = row.is_in_one_equation or (row.is_continued and not rows[0].is_continued)
        if placed := [token.place for token in row.tokens if token != " " and token.place.file is place.file]:
            row.place = Place(place.file, min(p.start for p in placed), max(p.end for p in placed))
    if len(rows) > 1 and not rows[-1].tokens and environment not in ("align", "eqnarray", "gather"):
        rows.pop()
    last = rows[-1]
    last.label, last.tag = last.label or whole.label, last.tag or whole.tag
    last.is_numbered &= whole.is_numbered
    return rows


def as_cases(content: list[Token]) -> list[Token]:
    """`numcases` has the left side as its argument, and each condition as text."""
    end, result, is_text = _group_end(content, 0), list[Token](), False
    if not content:
        return []

    def typed(*texts: str) -> list[Token]:
        return [Token(text, 0, content[0].place) for text in texts]

    for token in content[end:]:
        result += typed("}") * (is_text and token == "\\\\")
        result += [token, *typed("\\text", "{") * (token == "&")]
        is_text = token == "&" or (is_text and token != "\\\\")
    left = [token for token in content[:end] if token != " "][1:-1]
    return [*left, *typed("\\begin{cases}"), *result, *typed("}") * is_text, *typed("\\end{cases}")]


def _drop_spacing(row: Row) -> None:
    """The option of the `\\\\` before it, as in [8pt]."""
    if found := re.match(r"\*?(\[-?[\d.]+ ?(pt|ex|em|mm|cm|in)\])?", "".join(row.tokens[:14])):
        del row.tokens[: found.end()]
    while row.tokens and row.tokens[-1] == " ":
        row.tokens.pop()


def _group_end(tokens: list[Token], start: int) -> int:
    """Just past the argument that begins there."""
    depth = 0
    for at in range(start, len(tokens)):
        depth += (tokens[at] == "{") - (tokens[at] == "}")
        if depth <= 0 and tokens[at] not in " *":
            return at + 1
    return len(tokens)


def _take_marks(row: Row) -> None:
    tokens, kept, at, depth = row.tokens, [], 0, 0
    while at < len(tokens):
        token, at = tokens[at], at + 1
        depth += token.startswith("\\begin") - token.startswith("\\end")
        if token in ("\\nonumber", "\\notag", "\\IEEEnonumber"):
            row.is_numbered &= depth > 0
        elif token in ("\\label", "\\tag", "\\intertext", "\\shortintertext"):
            end = _group_end(tokens, at)
            text = text_of(t for t in tokens[at:end] if t not in ("{", "}", "*", "$", "\\text", "\\rm"))
            row.label = row.label or text * (token == "\\label")
            row.tag = row.tag or text.strip("()") * (token == "\\tag")
            at = end
        else:
            kept.append(token)
    row.tokens = kept


def _take_typed_number(row: Row) -> None:
    """OCR writes a number as `\\quad (3a)`."""
    tail = [token for token in row.tokens[-24:] if token != " "]
    if (found := _TYPED_NUMBER.search("".join(tail))) and re.search("quad|hfill|eqno", found[0]):
        length = len(found[0])
        while length > 0:
            length -= len(row.tokens.pop().strip() or "")
        row.tag = row.tag or found[1]


def _unwrap(row: Row) -> str | None:
    """Take off an `aligned` that is all of the row, but for a brace beside it. Return its name."""
    tokens = row.tokens
    first = next((j for j, token in enumerate(tokens) if token not in _BRACES), 0)
    if not tokens or not tokens[first].startswith("\\begin"):
        return None
    name, depth = tokens[first][7:-1], 0
    for last in range(first, len(tokens)):
        depth += tokens[last].startswith("\\begin") - tokens[last].startswith("\\end")
        if not depth:
            break
    is_all = not depth and all(token in _BRACES for token in tokens[last + 1 :])
    if not is_all or name not in (*_ALIGNMENTS, *_TABLES):
        return None
    start = _group_end(tokens, first + 1) if name in ("array", "alignedat") else first + 1
    start += 3 * ("".join(tokens[start : start + 3]) in ("[t]", "[b]", "[c]"))
    row.tokens = tokens[start:last]
    return name
