"""What is part of a name, and what the field's letters usually stand for."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..syntax import GREEK, Item, Items, Kind, is_sign, split, tex_of, walk

AXES = {"x": "x", "y": "y", "z": "z", "r": "r", r"\theta": "theta", r"\rho": "rho", r"\phi": "phi"} | {
    r"\vartheta": "theta",
    r"\varphi": "phi",
    r"\varrho": "rho",
}
WHOLE = ("n", "m", "l", r"\ell")
_INDICES = (*WHOLE, r"\nu", r"\mu", r"\lambda", r"\alpha", "p", "q", "k", "j", "N", "L", "M", "v", r"\tau")
# Superscripts that mark a field as incident, scattered and so on.
_LABELS = ("in", "inc", "sc", "sca", "scat", "tot", "ext", "int", "ref", "out", "pri", "sec", "Pri", "Sec")
_MARKS = ("+", "-", r"\perp", r"\parallel", "<", ">", r"\infty")


class Stem(NamedTuple):
    """A name without its scripts. Each way to write a vector, or a dyadic, gives the same."""

    letter: str
    rank: int
    marks: tuple[str, ...]


def stem_of(item: Item, bar: str = "dyadic") -> Stem:
    """`bar` is what one bar over a capital that is not bold stands for."""
    styles = item.styles
    bars = styles.count("bar") + styles.count("underline")
    marks = tuple(style for style in styles if style not in ("bold", "bar", "underline", "dyadic", "rm"))
    rank = 2 if "dyadic" in styles else min(2, bars + ("bold" in styles))
    if bars == 1 and "bold" not in styles and "bar" in styles:
        is_capital = item.text.lstrip("\\")[:1].isupper()
        rank = 1 if bar == "vector" else 2 if bar == "dyadic" and is_capital else 0
        marks += ("bar",) * (rank == 0)
    return Stem(item.text, rank, marks)


def plain(items: Items | None) -> Items | None:
    """Scripts are the same whether or not they are upright."""
    if items is None:
        return None
    return tuple(
        item._replace(text=letter, styles=tuple(s for s in item.styles if s != "rm"))
        for item in items
        for letter in (item.text if is_word(item) and item.is_bare else [item.text])
    )


def is_word(item: Item) -> bool:
    return item.kind is Kind.LETTER and len(item.text) > 1 and item.text not in GREEK


def is_letter(item: Item, *letters: str) -> bool:
    """With no font or accent but the upright."""
    return item.kind is Kind.LETTER and item.text in letters and set(item.styles) <= {"rm"}


def is_index_letter(item: Item) -> bool:
    return is_letter(item, *_INDICES)


def is_bracket(items: Items, at: int, brackets: tuple[str, ...] = ("(", "[", r"\{")) -> bool:
    return at < len(items) and items[at].kind is Kind.FENCE and items[at].text in brackets


def has_sum(items: Items) -> bool:
    return any(is_sign(item, "+", "-", r"\pm", r"\mp") for item in items[1:])


def pieces_of(script: Items) -> list[Items]:
    """The indices in a subscript: `mn`, `m,n+1` and `m(n+1)` each have two."""
    if any(is_sign(item, ",") for item in script):
        return split(script, ",")[0]
    if any(item.kind is Kind.SIGN and item.text not in (r"\perp", r"\parallel") for item in script):
        return [script]
    return [(item,) for item in script]


def indices_in(script: Items) -> list[Items]:
    """Where several are expected, `12` is two of them."""
    if len(script) == 1 and script[0].kind is Kind.NUMBER:
        return [(script[0]._replace(text=digit),) for digit in script[0].text]
    return pieces_of(script)


def spells_a_word(script: Items) -> bool:
    """`inc` and `min` are words, and `emn` is a parity with two indices."""
    letters = [item.text for item in script]
    if not all(item.kind is Kind.LETTER and item.is_bare and len(item.text) == 1 for item in script):
        return False
    others = sum(letter not in (*WHOLE, "e", "o") for letter in letters)
    return "".join(letters) in ("in", "min", "lim", "el", "sl") or (len(letters) > 2 and others > 1)


def is_label(base: Item, sup: Items) -> bool:
    """Whether a superscript is part of the name, as in R^{TM}, E^{inc} and M^{(1)}."""
    if len(sup) == 1 and sup[0].kind is Kind.FENCE and sup[0].text in "([" and not has_sum(sup[0].content):
        return True
    if all(item.kind is Kind.LETTER and item.is_bare for item in sup):
        word = "".join(item.text for item in sup)
        is_upright = any("rm" in item.styles and item.text not in "ij" for item in sup)
        is_field = base.text.isupper() or base.sub is not None
        if is_upright or word in _LABELS or (len(sup) > 1 and word.isupper() and word.isalpha()):
            return True
        return is_field and word in ("i", "j", "s", "e", "h", "o", "r", "t")
    return all(is_sign(item, *_MARKS) for item in sup)


def label_of(item: Item, stem: Stem) -> str:
    """The name of its symbol, which the printer sets as it was written."""

    def script(items: Items) -> str:
        # A name has one level of scripts.
        text = re.sub(r"\\math\w+|[{}_^]", "", re.sub(r"(\\(?!math)[A-Za-z]+)", r"\1 ", tex_of(items)))
        text = re.sub(r"(?<=\b\w) (?=\w\b)| (?!\w)|(?<!\w) ", "", text.replace("\\", " "))
        text = re.sub(r"\b(perp|parallel|infty) ?", r"\\\1 ", text).strip()
        return text if text.isalnum() else f"{{{text}}}"

    label = stem.letter.lstrip("\\")
    for mark in stem.marks[:1]:
        label = rf"\{'mathcal' if mark == 'cal' else mark}{{{stem.letter}}}"
    label += "".join(f"_{mark}" for mark in stem.marks[1:])
    label += f"_{script(item.sub)}" if item.sub else ""
    label += f"^{script(item.sup)}" if item.sup else ""
    return label + "'" * item.primes


def joined_prefix(items: Items, at: int) -> Item | None:
    """ΔV, δε and Rg ψ are each one name."""
    first, second = items[at], items[at + 1] if at + 1 < len(items) else None
    if second and first.text == "Rg" and first.is_bare and second.kind is Kind.LETTER:
        return second._replace(text="Rg" + second.text.lstrip("\\"))
    if second and is_letter(first, r"\Delta", r"\delta") and first.is_bare and second.kind is Kind.LETTER:
        return second._replace(text=first.text[1:] + second.text.lstrip("\\"))
    return None


class Head(NamedTuple):
    """A left side that could be a new name: `name`, and its arguments if it has any."""

    name: Item
    arguments: list[Items] | None


def arguments_of(bracket: Item) -> list[Items]:
    """Tai parts the two points by a stroke: G(R/R′)."""
    has_points = all(
        "bold" in i.styles or "bar" in i.styles for i in bracket.content if i.kind is Kind.LETTER
    )
    content = bracket.content
    if (
        len(content) == 3
        and has_points
        and content[0].kind is Kind.LETTER
        and is_sign(content[1], "/", r"\mid")
    ):
        return [content[:1], content[2:]] if content[2].kind is Kind.LETTER else [content]
    return split(content, (",", ";", r"\mid"))[0]


def head_of(items: Items) -> Head | None:
    if items and (joined := joined_prefix(items, 0)):
        items = (joined, *items[2:])
    if not items or items[0].kind is not Kind.LETTER:
        return None
    if len(items) == 2 and is_bracket(items, 1, ("(",)) and items[1].is_bare:
        return Head(items[0], arguments_of(items[1]))
    return Head(items[0], None) if len(items) == 1 else None


def letters_in(items: Items) -> Iterator[Item]:
    return (item for item in walk(items) if item.kind is Kind.LETTER)
