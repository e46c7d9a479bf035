"""A formula as a row of items, each with its scripts."""

import re
from collections.abc import Container, Iterator
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from ..._errors import InputError


class Unreadable(InputError):
    """A formula that cannot be read, with the declaration that would settle it, if there is one."""

    def __init__(self, cause: str, declaration: str = "") -> None:
        super().__init__(cause + f". Declare `{declaration}`" * bool(declaration))
        self.cause, self.declaration = cause, declaration


class Unclosed(Unreadable):
    """A bracket is still open, and may close on the next row."""


class Kind(Enum):
    LETTER = auto()  # or an upright word
    NUMBER = auto()
    SIGN = auto()
    TEXT = auto()
    FENCE = auto()  # its text is the opening bracket, or "." before an evaluation bar
    GROUP = auto()
    FRACTION = auto()
    ROOT = auto()  # its parts are the radicand and the index
    STACK = auto()  # \binom, or \atop
    TABLE = auto()  # one part, with the signs & and \\


Items: TypeAlias = tuple["Item", ...]


class Item(NamedTuple):
    kind: Kind
    text: str = ""
    parts: tuple[Items, ...] = ()
    sub: Items | None = None
    sup: Items | None = None
    primes: int = 0
    # Fonts and accents, sorted: "bold", "bar", "hat", "rm" and so on.
    styles: tuple[str, ...] = ()

    @property
    def is_bare(self) -> bool:
        return self.sub is None and self.sup is None and not self.primes

    @property
    def bare(self) -> "Item":
        return self._replace(sub=None, sup=None, primes=0)

    @property
    def content(self) -> Items:
        return self.parts[0]


def sign(text: str) -> Item:
    return Item(Kind.SIGN, text)


def is_sign(item: Item, *texts: str) -> bool:
    return item.kind is Kind.SIGN and item.text in texts


def split(items: Items, signs: Container[str]) -> tuple[list[Items], list[str]]:
    """The pieces between those signs, and the signs."""
    pieces, found = list[list[Item]]([[]]), []
    for item in items:
        if item.kind is Kind.SIGN and item.text in signs and item.is_bare:
            pieces.append([])
            found.append(item.text)
        else:
            pieces[-1].append(item)
    return [*map(tuple, pieces)], found


def walk(items: Items) -> Iterator[Item]:
    for item in items:
        yield item
        for inner in (*item.parts, item.sub, item.sup):
            yield from walk(inner or ())


_CLOSING = {"(": ")", "[": "]", "\\{": "\\}", "|": "|", ".": "|", "<": ">", "floor": "", "ceil": ""}
_STYLES = {"bold": "\\mathbf", "rm": "\\mathrm", "cal": "\\mathcal", "bb": "\\mathbb", "frak": "\\mathfrak"}
_ACCENTS = {"dyadic": "overleftrightarrow"}


def tex_of(items: Items) -> str:
    """For messages and declarations."""
    return re.sub(r"(?<!,) (?![A-Za-z])|(?<![A-Za-z,]) ", "", " ".join(map(_tex, items)))


def _tex(item: Item) -> str:
    parts = [tex_of(part) for part in item.parts] or [""]
    match item.kind:
        case Kind.FENCE:
            text = item.text.strip(".") + parts[0] + _CLOSING[item.text]
        case Kind.FRACTION | Kind.STACK:
            text = "\\{}{{{}}}{{{}}}".format("frac" if item.kind is Kind.FRACTION else "binom", *parts)
        case Kind.ROOT:
            text = f"\\sqrt{{{parts[0]}}}"
        case Kind.GROUP | Kind.TABLE:
            text = f"{{{parts[0]}}}"
        case _:
            text = f"\\text{{{item.text}}}" if item.kind is Kind.TEXT else item.text
    for style in sorted(item.styles, key=lambda style: style not in _STYLES):
        text = _STYLES.get(style, "\\" + _ACCENTS.get(style, style)) + f"{{{text}}}"
    text += "'" * item.primes
    for mark, script in (("_", item.sub), ("^", item.sup)):
        if script is not None:
            inner = tex_of(script)
            text += mark + (inner if len(inner) == 1 else f"{{{inner}}}")
    return text
