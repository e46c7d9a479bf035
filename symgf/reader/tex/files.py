"""A file's text, and the same text with what TeX would not read as TeX blanked out."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path

from ..._caching import cached_property
from ..._errors import InputError
from ..._files import as_text

# Arbitrary: a long book is about half of it.
MOST_BYTES = 4_000_000
# Private characters, which stand for a Markdown heading and for a line of declarations.
HEADING, DECLARATION = "\ue000", "\ue001"

_DECLARED = re.compile(
    r"(?<!\\)%+[ \t]*symgf:(?P<a>.*)|<!--\s*symgf:(?P<b>(?s:(?!<!--).)*?)-->", re.IGNORECASE
)
_UNREAD_TEX = re.compile(
    r"\\[\\%]|%.*|(?P<blank>"
    r"\\begin\{(?P<name>[Vv]erbatim\*?|lstlisting|minted|comment|tikzpicture)\}(?s:.*?)(?:\\end\{(?P=name)\}|\Z)"
    r"|\\(?:verb\*?|lstinline)(?P<mark>[^\sA-Za-z{[]).*?(?P=mark)|\\(?:url|href)\{[^{}\n]*\})"
)
# Each search for an end stops at the next opening, so that openings with no end cost little.
_MARKDOWN = re.compile(
    r"(?P<open>^[ >]*```+ ?math *$)(?P<fenced>(?s:.*?))(?P<close>^[ >]*```+)"
    r"|(?P<blank>^[ >]*(?P<fence>```+|~~~+)(?s:.*?)(?:^[ >]*(?P=fence)|\Z)|`[^`\n]+`|<!--(?s:(?!<!--).)*?-->"
    r"|</?[a-z]+(?: [^<>\n$]*)?/?>|\\\$)"
    r"|(?P<math>\$\$(?:(?!\n[ \t]*\n(?![ \t]*(?:\$\$[ \t]*$|\\|&)))[\s\S])*?\$\$"
    r"|\$(?![\s$])[^$\n]*\$|\\\[(?s:(?!(?<!\\)\\\[).)*?\\\]"
    r"|\\\((?:(?!\\\().)*?\\\)"
    r"|\\begin\{(?P<name>[a-z]+\*?)\}(?s:(?!\\begin\{(?P=name)\}).){0,20000}?\\end\{(?P=name)\}"
    r"|^\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b.*|\$\$)"
    r"|(?P<heading>^\#{1,6}(?= ))|[%{}\#\\$]",
    re.MULTILINE,
)


@dataclass(frozen=True, eq=False)
class File:
    name: str
    text: str
    is_markdown: bool = False

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def line_at(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    @cached_property
    def declarations(self) -> dict[int, str]:
        """What each `symgf:` comment says, by its offset."""
        return {found.start(): found["a"] or found["b"] or "" for found in _DECLARED.finditer(self.text)}

    @cached_property
    def tex(self) -> str:
        """Of the text's length, so that one offset serves for both."""
        marked = _DECLARED.sub(lambda found: DECLARATION + _blank(found[0][1:]), self.text)
        if self.is_markdown:
            return _MARKDOWN.sub(_markdown_as_tex, marked)
        return _UNREAD_TEX.sub(lambda found: _blank(found[0]) if found["blank"] else found[0], marked)


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _markdown_as_tex(found: re.Match[str]) -> str:
    if found["open"]:
        return "$$".ljust(len(found["open"])) + _unquoted(found["fenced"]) + "$$".ljust(len(found["close"]))
    if found["math"]:
        return _unquoted(found["math"])
    return HEADING.ljust(len(found[0])) if found["heading"] else _blank(found[0])


def _unquoted(math: str) -> str:
    """Without the marks of a block quotation, and with no blank line, which would end it."""
    if re.search(r"\n *>.*\Z", math):
        math = re.sub(r"(?<=\n) *>", lambda found: _blank(found[0]), math)
    return re.sub(r"\n(?=[ \t]*\n)", " ", math)


def opened(path: Path) -> File:
    try:
        if not path.is_file():
            raise InputError(f"{path} is no file" if path.exists() else f"{path}: no such file")
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"{path} is larger than {MOST_BYTES // 10**6} MB. Read it a chapter at a time.")
        text = as_text(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}") from None
    if "\0" in text:
        raise InputError(f"{path} is not text")
    text = re.sub(f"[{HEADING}{DECLARATION}]", "?", re.sub(r"\r\n?", "\n", text))
    return File(str(path), text, path.suffix.lower() in (".md", ".markdown", ".mmd"))
