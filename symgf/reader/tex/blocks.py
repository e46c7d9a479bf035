"""Cut a stream of tokens into displays, the prose between them, and declarations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from .files import DECLARATION, HEADING
from .macros import PROBLEM
from .rows import Row, as_cases, rows_of
from .tokens import Place, Token, text_of

_ONE_NUMBER = ("equation", "multline", "dmath", "displaymath")
_ROW_NUMBERS = ("align", "eqnarray", "gather", "alignat", "flalign", "IEEEeqnarray")
_NUMBERED_CASES = ("numcases", "subnumcases")
_DISPLAYS = {
    f"\\begin{{{name}{star}}}": name
    for name in _ONE_NUMBER + _ROW_NUMBERS + _NUMBERED_CASES
    for star in ("", "*")
}
_HEADINGS = (HEADING, "\\chapter", "\\section", "\\subsection", "\\subsubsection", "\\appendix")
# Their arguments are not prose.
_REFERENCES = (
    "\\label", "\\ref", "\\eqref", "\\cite", "\\includegraphics", "\\VerbatimInput", "\\addtocontents",
    "\\index", "\\cref", "\\Cref", "\\citep", "\\citet", "\\autoref",
)  # fmt: skip


class Display(NamedTuple):
    rows: list[Row]
    section: int


@dataclass
class Prose:
    """Words and inline formulas in turn. A new paragraph is a line break."""

    section: int
    parts: list[str | list[Token]] = field(default_factory=list)


class Declaration(NamedTuple):
    text: str
    place: Place
    section: int


Block: TypeAlias = Display | Prose | Declaration


class _Counters:
    """LaTeX's numbers of equations."""

    def __init__(self) -> None:
        self.values = {"chapter": 0, "section": 0, "equation": 0}
        self.within = "chapter"
        self.letter: int | None = None
        self.is_appendix = False

    def step(self, name: str) -> None:
        self.values[name] += 1
        if name == "chapter":
            self.values["section"] = 0
        if name in ("chapter", self.within):
            self.values["equation"] = 0

    def next(self) -> str:
        if self.letter is None:
            self.step("equation")
        else:
            self.letter += 1
        outer = [self.values["chapter"]] * bool(self.values["chapter"])
        outer += [self.values["section"]] * (self.within == "section")
        parts = [*map(str, outer), str(self.values["equation"])]
        if self.is_appendix and outer:
            parts[0] = _letter(outer[0]).upper()
        return ".".join(parts) + (_letter(self.letter) if self.letter else "")


def _letter(count: int) -> str:
    return chr(ord("a") + (count - 1) % 26)


class _Scanner:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.at = tokens, 0
        self.counters, self.section = _Counters(), 0
        self.prose, self.words = Prose(0), list[str]()

    def peek(self) -> str:
        return self.tokens[self.at] if self.at < len(self.tokens) else ""

    def argument(self) -> str:
        while self.peek() == " ":
            self.at += 1
        start, depth = self.at, 0
        while self.peek() not in ("", "\\par") and (depth or (self.at == start and self.peek() == "{")):
            depth += (self.peek() == "{") - (self.peek() == "}")
            self.at += 1
        return text_of(self.tokens[start + 1 : self.at - 1])

    def blocks(self) -> Iterator[Block]:
        while (token := self.peek()) and token != "\\end{document}":
            assert isinstance(token, Token)
            self.at += 1
            if token in _DISPLAYS or token == "\\[" or (token == "$" and self.peek() == "$"):
                yield self._ended_prose()
                yield from self._display(token)
            elif token in ("$", "\\("):
                self._inline("$" if token == "$" else "\\)")
            elif token == DECLARATION:
                yield self._declaration(token)
            elif token == PROBLEM:
                self.at += 1
                yield Display([Row([], token.place, problem=str(self.tokens[self.at - 1]))], self.section)
            elif token in _HEADINGS:
                yield self._ended_prose()
                self._heading(token)
            elif token.is_command:
                self._command(token)
            elif token not in "{}":
                self.words.append(" " if token == "~" else token)
        yield self._ended_prose()

    def _declaration(self, token: Token) -> Declaration:
        return Declaration(
            token.place.file.declarations.get(token.place.start, ""), token.place, self.section
        )

    def _ended_prose(self) -> Prose:
        self.prose.parts.append("".join(self.words))
        ended, self.prose, self.words = self.prose, Prose(self.section), []
        return ended

    def _heading(self, token: Token) -> None:
        self.section += token not in ("\\subsection", "\\subsubsection")
        self.prose.section = self.section
        if token == "\\appendix":
            self.counters.is_appendix = True
            self.counters.values["chapter" if self.counters.values["chapter"] else "section"] = 0
        elif token in ("\\chapter", "\\section") and self.peek() != "*":
            self.counters.step(token[1:])

    def _command(self, token: Token) -> None:
        counters = self.counters
        if token == "\\par":
            self.words.append("\n")
        elif token in _REFERENCES:
            self.argument()
        elif token == "\\begin{subequations}":
            counters.step("equation")
            counters.letter = 0
        elif token == "\\end{subequations}":
            counters.letter = None
        elif token in ("\\numberwithin", "\\counterwithin", "\\setcounter"):
            name, value = self.argument(), self.argument()
            if token != "\\setcounter" and name == "equation":
                counters.within = value
            elif name in counters.values and re.fullmatch(r"[0-9]{1,6}", value):
                counters.values[name] = int(value)
        else:
            self.words.append(" ")

    def _inline(self, closing: str) -> None:
        start = self.at
        while self.peek() not in (closing, "", "\\par", *_DISPLAYS):
            self.at += 1
        if self.peek() == closing:
            self.prose.parts += ["".join(self.words), self.tokens[start : self.at]]
            self.words, self.at = [], self.at + 1

    def _display(self, opening: Token) -> Iterator[Block]:
        self.at += opening == "$"
        name = _DISPLAYS.get(opening, "displaymath")
        closing = {"$": "$", "\\[": "\\]"}.get(opening, opening.replace("\\begin", "\\end"))
        if name in ("alignat", "IEEEeqnarray"):
            self.argument()
        content, depth, problem = list[Token](), 0, None
        while (token := self.peek()) not in ("", "\\par", *_HEADINGS):
            assert isinstance(token, Token)
            is_end = token == closing and (closing != "$" or self.tokens[self.at + 1 : self.at + 2] == ["$"])
            # In Markdown an environment may stand between dollars.
            if is_end or (token in _DISPLAYS and (closing != "$" or any(t != " " for t in content))):
                break
            self.at += 1
            depth += (token == "{") - (token == "}")
            if token == DECLARATION:
                yield self._declaration(token)
            elif token == PROBLEM:
                problem, self.at = str(self.peek()), self.at + 1
            elif token in _DISPLAYS:
                name = _DISPLAYS[token]
            elif token.replace("\\end", "\\begin") not in _DISPLAYS:
                content.append(token)
        if self.peek() == closing:
            self.at += 1 + (closing == "$")
        else:
            problem = (
                "a brace is not closed" if opening.is_from_body or depth > 0 else "the display has no end"
            )
        is_numbered = opening in _DISPLAYS and not opening.endswith("*}") and name != "displaymath"
        if name in _NUMBERED_CASES:
            # Each case has a number, of which the equation takes the first.
            rows = rows_of(as_cases(content), opening.place, "equation", problem)
            rows[-1].tag, *_ = [
                self.counters.next() for _ in range(1 + sum(t == "\\\\" for t in content[:-1]))
            ]
            yield Display(rows, self.section)
            return
        rows = rows_of(content, opening.place, name, problem)
        for row in rows if name in _ROW_NUMBERS else rows[-1:]:
            if (
                is_numbered
                and row.is_numbered
                and not any(r.tag for r in ([row] if name in _ROW_NUMBERS else rows))
            ):
                row.tag = self.counters.next()
        yield Display(rows, self.section)


def blocks_of(tokens: list[Token]) -> list[Block]:
    return list(_Scanner(tokens).blocks())
