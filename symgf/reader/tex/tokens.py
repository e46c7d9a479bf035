"""TeX's tokens, by plasTeX, each with its place in a file."""

import logging
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from .files import File

# plasTeX makes its own class the default for every logger of the process.
_logger_class = logging.getLoggerClass()
from plasTeX import Definition, NewCommand  # noqa: E402
from plasTeX.Context import Context  # noqa: E402
from plasTeX.TeX import TeX  # noqa: E402
from plasTeX.Tokenizer import Token as TexToken  # noqa: E402
from plasTeX.Tokenizer import Tokenizer  # noqa: E402

logging.setLoggerClass(_logger_class)

__all__ = ["Definition", "NewCommand", "Place", "TeX", "Token", "text_of", "tokens_of"]


class Place(NamedTuple):
    file: File
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.file.line_at(self.start)

    @property
    def text(self) -> str:
        return self.file.text[self.start : self.end].strip()

    def __str__(self) -> str:
        return f"{self.file.name}:{self.line}"


class Token(TexToken):
    """A character, or a command with its backslash. One from a macro's body has the place of its use."""

    def __new__(cls, text: str, catcode: int, place: Place) -> "Token":
        token: Token = str.__new__(cls, text)
        token.catcode, token.place, token.is_from_body = catcode, place, False
        return token

    catcode: int
    place: Place
    is_from_body: bool
    # plasTeX's own compare categories too, in Python.
    __eq__, __ne__, __hash__, __str__ = str.__eq__, str.__ne__, str.__hash__, str.__str__

    @property
    def is_command(self) -> bool:
        return bool(self.catcode == TexToken.CC_ESCAPE)


@cache
def _categories() -> Context:
    """It loads no macro and no package, so that nothing in a file is run."""
    context = Context(load=False)
    context.catcode("@", TexToken.CC_LETTER)
    context.catcode("~", TexToken.CC_OTHER)
    return context


def tokens_of(file: File) -> list[Token]:
    # ^^ would spell a character by its code.
    source = re.sub(r"\^(?=\^)", "?", file.tex)
    tokens, tokenizer = [], Tokenizer(source, _categories())
    for token in tokenizer:
        text, end = str.__str__(token), tokenizer.tell()
        if token.catcode == TexToken.CC_ESCAPE:
            text = "\\" + text
        # The tokenizer may have looked two characters ahead. A space may stand for a line's end.
        start = source.rfind(text, max(end - len(text) - 2, 0), end)
        place = Place(file, start, start + len(text)) if start >= 0 else Place(file, end - 1, end)
        tokens.append(Token(text, token.catcode, place))
    return tokens


def text_of(tokens: Iterable[str]) -> str:
    return re.sub(r" (?![A-Za-z])", "", "".join(t + " " * (t[1:].isalpha()) for t in tokens)).strip()
