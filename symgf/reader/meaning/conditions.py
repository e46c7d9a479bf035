"""The conditions beside an equation: `r < r'`, `n = 0, 1, \\dots`, `\\text{for } m \\le n`."""

import re
from itertools import pairwise, takewhile

import sympy as sp

from ...algebra.fields import rank_of
from ..syntax import ELLIPSES, Item, Items, Kind, Unreadable, is_sign, sign, split, tex_of
from . import terms, unknowns, vectors
from .context import Context

_RELATIONS = {"=": sp.Eq, r"\ne": sp.Ne, "<": sp.Lt, ">": sp.Gt, r"\le": sp.Le, r"\ge": sp.Ge}
_JOINING = re.compile(
    r"(for( all| any| every)?|if|when|where|with|at|on|and|provided( that)?|otherwise|else|[ ,;:().])*"
)
_PARITY = re.compile(r"\(?(for |if )?(?:([a-z]) )?(?:is )?(even|odd)[).,]*")
_MEMBERS = (r"\in", r"\notin")
_SETS = {"Z": "integer", "N": "integer", "R": "real", "C": "complex"}
_GAPS = (",", ";", ".", r"\quad", r"\forall", "&")


def conditions_in(context: Context, items: Items) -> list[sp.Basic]:
    """Raises `Unreadable` unless all of it is understood."""
    flat = _flattened(context, items)
    alternatives = split(flat, ["or"])[0]
    if len(alternatives) > 1:
        return [sp.Or(*(sp.And(*conditions_in(context, each)) for each in alternatives))]
    pieces, found = [piece for piece in split(flat, _GAPS)[0] if piece], list[sp.Basic]()
    # In `l, m \ge 0` the names before the relation share it.
    names: list[Items] = []
    while pieces:
        piece = pieces.pop(0)
        if parity := next((item.text for item in piece if is_sign(item, "even", "odd")), None):
            rest = tuple(item for item in piece if not is_sign(item, parity, "="))
            for text in filter(None, (*names, rest)):
                if len(text) == 1:
                    _declare(context, text, "integer")
                found.append(sp.Eq(sp.Mod(terms.scalar(context, text), 2), int(parity == "odd")))
            if not (names or rest):
                raise Unreadable(f"it is not said what is {parity}")
            names = []
            continue
        if not any(is_sign(item, *_RELATIONS, *_MEMBERS) for item in piece):
            names.append(piece)
            continue
        values: list[Items] = []
        while pieces and sign("=") in piece and _is_value(pieces[0], values):
            values.append(pieces.pop(0))
        first = next(j for j, item in enumerate(piece) if is_sign(item, *_RELATIONS, *_MEMBERS))
        for left in (*names, piece[:first]):
            whole = left + piece[first:]
            found += _enumerated(context, whole, values) if values else _chain(context, whole)
        names = []
    if names and not (sign(r"\forall") in flat and all(len(name) == 1 for name in names)):
        raise Unreadable(f"`{tex_of(names[0])}` beside the equation is no condition")
    return [condition for condition in found if condition is not sp.true]


def _flattened(context: Context, items: Items) -> Items:
    """Without the brackets round a condition, and the words that only join it on."""
    flat: list[Item] = []
    for item in items:
        inner = item.content if item.kind is Kind.FENCE and item.text != "|" and item.is_bare else ()
        if any(is_sign(each, *_RELATIONS, *_MEMBERS) for each in inner) and not any(
            is_sign(e, "or") for e in _flattened(context, inner)
        ):
            flat += [sign(","), *_flattened(context, inner), sign(",")]
        elif parity := _PARITY.fullmatch(item.text):
            flat += [sign(","), *[Item(Kind.LETTER, parity[2])] * bool(parity[2])] * bool(
                parity[1] or parity[2]
            )
            flat.append(sign(parity[3]))
        elif item.kind is not Kind.TEXT:
            flat.append(item)
        elif item.text == "or" or _JOINING.fullmatch(item.text.lower()):
            flat.append(sign("or" if item.text == "or" else ","))
            flat += [sign(r"\forall")] * item.text.endswith(("all", "any", "every"))
        elif context.may_pass_words:
            # What is proved without a condition holds with it too.
            context.doubt(f"the words `{item.text}` are not understood", "(LABEL): identity", is_firm=True)
            context.guess(f"the words “{item.text}” are a remark")
        else:
            raise Unreadable(f"the words `{item.text}` are not understood")
    return tuple(flat)


def _is_value(piece: Items, earlier: list[Items]) -> bool:
    has_relation = any(is_sign(item, *_RELATIONS, *_MEMBERS) for item in piece)
    is_last = bool(earlier) and is_sign(earlier[-1][0], ELLIPSES)
    return not has_relation and (is_last or len(piece) > 1 or piece[0].kind is not Kind.LETTER)


def _enumerated(context: Context, piece: Items, more: list[Items]) -> list[sp.Basic]:
    """n = 1, 2, … or n = 0, 1, …, N or n = 0, 1."""
    (name, first), _ = split(piece, "=")
    texts = [first, *more]
    _declare(context, name, "integer")
    symbol = terms.scalar(context, name)
    if any(is_sign(item, r"\pm") for text in texts for item in text):
        context.learn("unsigned", context.key(name[0]))
        return [] if terms.scalar(context, first[-1:]) == 0 else [sp.Ne(symbol, 0)]
    values = [None if is_sign(text[-1], ELLIPSES) else terms.scalar(context, text) for text in texts]
    start = [*takewhile(lambda value: value is not None, values)]
    if not start or any(sp.Add(b, -1) != a for a, b in pairwise(start)):
        raise Unreadable(f"the values of `{tex_of(name)}` do not rise by one")
    return [symbol >= start[0], *([symbol <= values[-1]] if values[-1] is not None else [])]


def _declare(context: Context, name: Items, role: str) -> None:
    if len(name) != 1 or name[0].kind is not Kind.LETTER:
        raise Unreadable(f"`{tex_of(name)}` cannot be declared {role}")
    context.learn(role, context.key(name[0]))


def _chain(context: Context, piece: Items) -> list[sp.Basic]:
    sides, signs = split(piece, (*_RELATIONS, *_MEMBERS))
    if signs in ([r"\in"], [r"\notin"]) and vectors.is_point(context, sides[0]):
        inside = unknowns.region(context, sides[1], terms.value_of(context, sides[0]))
        return [sp.Eq(inside, int(signs == [r"\in"]))]
    if signs == [r"\in"]:
        return _member(context, *sides)
    if set(_MEMBERS) & set(signs):
        raise Unreadable(f"`{tex_of(piece)}` is not understood")
    for side, relation in zip(sides, [*signs, "="], strict=True):
        # A letter that is compared with zero has no usual sign.
        if (
            len(side) == 1
            and side[0].kind is Kind.LETTER
            and relation in ("<", r"\le")
            and sides[-1][:1]
            and sides[-1][0].text == "0"
        ):
            context.learn("unsigned", context.key(side[0]))
    values, found = [terms.value_of(context, side) for side in sides], []
    for left, relation, right in zip(values, signs, values[1:], strict=False):
        if rank_of(left) and relation == r"\ne":
            found.append(vectors.length(context, left - right) > 0)
        elif rank_of(left) or rank_of(right):
            raise Unreadable(f"the condition `{tex_of(piece)}` is on vectors")
        else:
            found.append(_RELATIONS[relation](left, right))
    return found


def _member(context: Context, name: Items, domain: Items) -> list[sp.Basic]:
    only = domain[0] if len(domain) == 1 else None
    if only and only.kind is Kind.LETTER and only.text in _SETS and only.styles:
        _declare(context, name, _SETS[only.text])
        if only.text == "Z":
            context.learn("unsigned", context.key(name[0]))
        value = terms.scalar(context, name)
        is_positive = any(is_sign(item, "+", ">") for item in (*(only.sub or ()), *(only.sup or ())))
        if is_positive or (only.text == "N" and only.sub is None):
            return [value > 0]
        if only.is_bare or only.text == "N":
            return [value >= 0] * (only.text == "N")
    if (
        only
        and only.kind is Kind.FENCE
        and only.text in "(["
        and len(ends := split(only.content, ",")[0]) == 2
    ):
        low, value, high = (terms.scalar(context, each) for each in (ends[0], name, ends[1]))
        return [low < value, value < high] if only.text == "(" else [low <= value, value <= high]
    raise Unreadable(f"the set `{tex_of(domain)}` is not known")
