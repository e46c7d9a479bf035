"""The grammar of brackets, scripts and fractions."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

import lark

from .items import Item, Items, Kind, Unreadable, is_sign, sign, split
from .lexer import Lexer

_GRAMMAR = r"""
row: (item | switch)*
switch: SWITCH
item: base script*
script: SUB argument | SUP argument | PRIME
?base: argument
     | OPEN row CLOSE               -> fence
     | BEGIN row END                -> table
?argument: LETTER                   -> letter
     | WORD                         -> word
     | DIGIT                        -> digit
     | SIGN                         -> sign
     | TEXT                         -> text
     | BRACE PRIME+ row UNBRACE     -> primes
     | BRACE row UNBRACE            -> group
     | STYLE argument               -> styled
     | FRAC argument argument       -> fraction
     | BINOM argument argument      -> binomial
     | SQRT argument                -> root
     | NTH_ROOT argument argument   -> nth_root
%declare LETTER WORD DIGIT SIGN TEXT OPEN CLOSE BRACE UNBRACE BEGIN END STYLE SWITCH SUB SUP PRIME
%declare FRAC BINOM SQRT NTH_ROOT
"""
_PRIME = Item(Kind.SIGN, r"\prime")
_EMPTY = Item(Kind.GROUP, parts=((),))
_NABLAS = {
    "grad": [r"\nabla"],
    "div": [r"\nabla", r"\cdot"],
    "curl": [r"\nabla", r"\times"],
    "rot": [r"\nabla", r"\times"],
}
_UNIT_DYADICS = (("1", "bb"), ("1", "bold"), ("1", "dyadic"), ("I", "bb"))
# Upright words that are words of a sentence.
_PROSE = ("for", "if", "and", "or", "when", "where", "with", "at", "on", "as", "otherwise", "else", "forall")


class _Terminals(lark.lexer.Lexer):
    def __init__(self, *_: Any) -> None:
        pass

    def lex(self, terminals: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        return (lark.Token(*terminal) for terminal in terminals)


def _opened(item: Item) -> Items:
    """An argument, without its braces."""
    return item.content if item.kind is Kind.GROUP and item.is_bare and not item.styles else (item,)


def _scripted(base: Item, sub: Items | None, sup: Items | None, primes: int) -> Item:
    if (sub is not None and base.sub is not None) or (sup is not None and base.sup is not None):
        base = Item(Kind.GROUP, parts=((base,),))
    return base._replace(sub=sub or base.sub, sup=sup or base.sup, primes=base.primes + primes)


def _styled(style: str, items: Items) -> Items:
    def marked(item: Item) -> Item:
        if style in item.styles and style not in ("bar", "underline"):
            return item
        return item._replace(styles=tuple(sorted((*item.styles, style))))

    def throughout(item: Item) -> Item:
        if item.kind is Kind.LETTER:
            return marked(item)
        return item._replace(parts=tuple(tuple(map(throughout, part)) for part in item.parts))

    if not style:
        return items
    if len(items) == 1 and (items[0].text, style) in _UNIT_DYADICS and items[0].is_bare:
        return (Item(Kind.LETTER, "I", styles=("bold",)),)
    if style == "rm":
        return _words(tuple(map(throughout, items)))
    if style in ("bold", "cal", "bb", "frak"):
        return tuple(map(throughout, items))
    if len(items) == 1 and items[0].kind is Kind.LETTER and (style != "bar" or items[0].sup is None):
        return (marked(items[0]),)
    return (marked(Item(Kind.GROUP, parts=(items,))),)


def _words(items: Items) -> Items:
    joined: list[Item] = []
    for item in items:
        last = joined[-1] if joined else _EMPTY
        is_word = all(each.kind is Kind.LETTER and each.text.isalpha() for each in (last, item))
        if is_word and last.is_bare and last.styles == item.styles:
            item = item._replace(text=joined.pop().text + item.text)
        joined.append(item)
    return tuple(Item(Kind.TEXT, i.text) if i.kind is Kind.LETTER and i.text in _PROSE else i for i in joined)


def _joined(items: Iterable[Item]) -> Items:
    """Digits make a number, and the scripts of an empty group go to what stands before it."""
    row: list[Item] = []
    for item in items:
        last = row[-1] if row else _EMPTY
        if item.kind is Kind.NUMBER and last.kind is Kind.NUMBER and last.is_bare and not item.styles:
            item = item._replace(text=row.pop().text + item.text)
        elif item.bare == _EMPTY and item.sub is None and last.kind not in (Kind.SIGN, Kind.GROUP):
            item = _scripted(row.pop(), None, item.sup, item.primes)
        if item.kind is Kind.LETTER and item.text in _NABLAS and item.is_bare:
            row += map(sign, _NABLAS[item.text])
            continue
        # Braces do not print, but they show what a function or a stroke applies to.
        is_operand = (last.kind is Kind.LETTER and "rm" in last.styles and len(last.text) > 1) or is_sign(
            last, "/", r"\partial"
        )
        row += (item,) if is_operand and item != _EMPTY else _opened(item)
    return tuple(row)


class _Builder(lark.Transformer[lark.Token, Items]):
    def row(self, children: list[Any]) -> Items:
        items: Items = ()
        for child in reversed(children):
            items = _styled(child, _joined(items)) if isinstance(child, str) else (child, *items)
        items = _joined(items)
        (top, *rest), signs = split(items, (r"\over", r"\atop", r"\choose"))
        if len(rest) == 1:
            kind = Kind.FRACTION if signs == [r"\over"] else Kind.STACK
            return (Item(kind, "binom" * (signs == [r"\choose"]), (top, rest[0])),)
        return items

    def switch(self, children: list[lark.Token]) -> str:
        return str(children[0])

    def script(self, children: list[Any]) -> tuple[str, Items]:
        return str(children[0]), _opened(children[1]) if children[1:] else ()

    def item(self, children: list[Any]) -> Item:
        base, *scripts = children
        if base.kind is Kind.GROUP and not base.styles and len(base.content) == 1:
            inner = base.content[0]
            is_apart = inner.kind is Kind.SIGN and inner.text in "+-" and scripts
            base = base if is_apart else inner
        for mark, items in scripts:
            if mark == "_":
                base = _scripted(base, items, None, 0)
                continue
            # In H^{(1)'} the prime is the function's, and in P^{m'} it is the index's.
            is_kind = len(items) == 1 and items[0].kind is Kind.FENCE and items[0].primes
            rest = (items[0].bare,) if is_kind else tuple(item for item in items if item != _PRIME)
            primes = items[0].primes if is_kind else len(items) - len(rest) + (mark == "'")
            base = _scripted(base, None, rest or None, primes)
        return base

    def fence(self, children: list[Any]) -> Item:
        return Item(Kind.FENCE, str(children[0]), (children[1],))

    def table(self, children: list[Any]) -> Item:
        if children[0] == "rows":
            kept = (item for item in children[1] if not is_sign(item, "&", "\\\\", r"\quad"))
            return Item(Kind.GROUP, parts=(tuple(kept),))
        return Item(Kind.TABLE, str(children[0]), (children[1],))

    def letter(self, children: list[lark.Token]) -> Item:
        return Item(Kind.LETTER, str(children[0]))

    def word(self, children: list[lark.Token]) -> Item:
        return Item(Kind.LETTER, str(children[0]), styles=("rm",))

    def digit(self, children: list[lark.Token]) -> Item:
        return Item(Kind.NUMBER, str(children[0]))

    def sign(self, children: list[lark.Token]) -> Item:
        return Item(Kind.SIGN, str(children[0]))

    def text(self, children: list[lark.Token]) -> Item:
        words = str(children[0])
        if words in (",", ".", ";"):
            return Item(Kind.SIGN, words)
        is_name = words.isascii() and words.isalpha() and words.lower() not in _PROSE
        return Item(Kind.LETTER, words, styles=("rm",)) if is_name else Item(Kind.TEXT, words)

    def primes(self, children: list[Any]) -> Item:
        return Item(Kind.GROUP, parts=((_PRIME,) * (len(children) - 3) + children[-2],))

    def group(self, children: list[Any]) -> Item:
        return Item(Kind.GROUP, parts=(children[1],))

    def styled(self, children: list[Any]) -> Item:
        return Item(Kind.GROUP, parts=(_styled(str(children[0]), _opened(children[1])),))

    def fraction(self, children: list[Any]) -> Item:
        return Item(Kind.FRACTION, parts=(_opened(children[1]), _opened(children[2])))

    def binomial(self, children: list[Any]) -> Item:
        return Item(Kind.STACK, "binom", (_opened(children[1]), _opened(children[2])))

    def root(self, children: list[Any]) -> Item:
        return Item(Kind.ROOT, parts=(_opened(children[1]), ()))

    def nth_root(self, children: list[Any]) -> Item:
        return Item(Kind.ROOT, parts=(_opened(children[2]), _opened(children[1])))


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="row", parser="lalr", lexer=_Terminals, transformer=_Builder())


def parsed(tokens: Sequence[str]) -> Items:
    return _parsed(tuple(map(str, tokens)))


@lru_cache(maxsize=2**10)
def _parsed(tokens: tuple[str, ...]) -> Items:
    try:
        return _parser().parse(Lexer(tokens).terminals())  # type: ignore[return-value]
    except lark.UnexpectedToken as error:
        found = "the formula ends" if error.token.type == "$END" else f"`{error.token}` stands"
        raise Unreadable(f"{found} where an argument or an operand should be") from None
    except RecursionError:
        raise Unreadable("the formula is nested too deep") from None
