"""The caller's own objects, and values that have been read already."""

import sympy as sp
from sympy.core.function import UndefinedFunction

from ..syntax import Item, Items, Kind, split
from . import atoms, calls, terms
from .context import Context
from .names import (
    arguments_of,
    is_bracket,
    is_label,
)

_HELD = "#"


def held(context: Context, value: sp.Expr) -> Item:
    """An item that stands for a value which has been read already."""
    item = Item(Kind.LETTER, f"{_HELD}{len(context.held)}")
    context.held[item.text] = value
    return item


def given_object(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    """One of the caller's own, by its printed form."""
    name, known = items[at], context.scope.known
    if name.text in context.held:
        return context.held[name.text], at + 1
    if not known or context.key(name._replace(sup=None)) in context.bound:
        return None
    if name.sub and isinstance(table := known.get((name._replace(sub=None, sup=None),)), sp.IndexedBase):
        entry = table[tuple(terms.scalar(context, piece) for piece in split(name.sub, ",")[0])]
        return atoms.with_scripts(context, entry, Item(Kind.GROUP, sup=name.sup)), at + 1
    if is_bracket(items, at + 1):
        bracket = items[at + 1]
        if (value := known.get((name, bracket.bare))) is not None:
            return atoms.with_scripts(context, value, bracket), at + 2
        for primes in range(name.primes + 1):
            if isinstance(
                function := known.get((name._replace(primes=name.primes - primes),)), UndefinedFunction
            ):
                *first, last = (terms.scalar(context, each) for each in arguments_of(bracket))
                value = calls.derivative_of(lambda x: function(*first, x), last, primes)  # noqa: B023
                return atoms.with_scripts(context, value, bracket), at + 2
    for base in dict.fromkeys((name, name._replace(sup=None))):
        if isinstance(value := known.get((base,)), sp.Expr) and not (base.sub is None and name.sub):
            if (
                base is not name
                and name.sup
                and is_label(name, name.sup)
                and not atoms.is_transpose(name.sup)
                and name.sup[0].kind is not Kind.LETTER
            ):
                return None
            return atoms.with_scripts(
                context, value, Item(Kind.GROUP, sup=None if base is name else name.sup)
            ), at + 1
    return None
