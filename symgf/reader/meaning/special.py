"""The letters that are δ, O, the unit step and the digamma function when a bracket or an index follows."""

import sympy as sp

from ...algebra.fields import rank_of
from ...algebra.tree import free
from ..syntax import Item, Items, Kind, Unreadable, split, tex_of
from . import atoms, binders, calls, terms, vectors
from .context import Context
from .names import (
    arguments_of,
    has_sum,
    indices_in,
    is_bracket,
    is_letter,
)


def _kronecker(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    if not is_letter(name, r"\delta") or name.sub is None or name.primes:
        return None
    pieces = indices_in(name.sub)
    pieces += [name.sup] if name.sup and len(pieces) == 1 else []
    if len(pieces) != 2 or (is_bracket(items, at + 1) and vectors.is_point(context, items[at + 1].content)):
        return None
    for piece in pieces:
        if len(piece) == 1 and piece[0].kind is Kind.LETTER:
            context.learn("integer", context.key(piece[0]))
    if context.view.letters.issuperset("ijk") and {tex_of(piece) for piece in pieces} <= {*"ijk"}:
        context.doubt("a repeated index may be summed", is_firm=True)
    value = sp.KroneckerDelta(*(terms.scalar(context, piece) for piece in pieces))
    return atoms.with_scripts(
        context, value, Item(Kind.GROUP, sup=None if name.sup in pieces else name.sup)
    ), at + 1


def _dirac(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    if not is_letter(name, r"\delta") or name.sub is not None or not is_bracket(items, at + 1):
        return None
    values = [terms.value_of(context, each) for each in arguments_of(items[at + 1])]
    argument = values[0] - values[1] if len(values) == 2 and rank_of(values[0]) else values[0]
    # The superscript of δ(r) counts dimensions, and that of δ(x) derivatives.
    if rank_of(argument) == 1 and not name.primes and tex_of(name.sup or ()).strip("()") in ("", "2", "3"):
        value = vectors.delta(context, argument)
    elif len(values) == 1 and not rank_of(argument) and (not name.sup or name.sup[0].kind is Kind.FENCE):
        value = sp.DiracDelta(argument, name.primes + (terms.scalar(context, name.sup) if name.sup else 0))
    else:
        raise Unreadable(f"`{tex_of(items[at : at + 2])}` is not understood")
    return atoms.with_scripts(context, value, items[at + 1]), at + 2


def _order(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    is_order = name.text == "O" and name.is_bare and set(name.styles) <= {"cal", "rm"}
    if not is_order or not is_bracket(items, at + 1) or vectors.is_point(context, items[at + 1].content):
        return None
    text, *target = split(items[at + 1].content, ";")[0]
    size = terms.scalar(context, text)
    if target:
        letter, point, _ = binders.target_of(context, target[0])
        place = terms.scalar(context, (letter,)), point
    else:
        place = context.limit or _where_small(context, size)
    return atoms.with_scripts(context, sp.O(size, place), items[at + 1]), at + 2


def _where_small(context: Context, size: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The variable of an O term that names none, and the point to which it tends."""
    symbols = free(size) - context.indices
    if not symbols:
        raise Unreadable(f"O({size}) does not say what is small", r"(LABEL): x \to 0")
    variable = min(symbols, key=lambda s: (bool(s.is_integer), s.name[0] not in "xzrt", s.name))
    if context.scope.is_literal:
        return variable, sp.S.Zero
    is_large = size.as_independent(variable)[1].as_coeff_exponent(variable)[1].could_extract_minus_sign()
    other = rf"{variable} \to " + ("0" if is_large else r"\infty")
    if context.knows("absorbed"):
        is_large = not is_large
    elif not context.knows("beside O"):
        is_large ^= context.fork(f"the O term holds as `{other}`", f"(LABEL):{other}")
    context.guess(f"the O term holds as {variable} → {'∞' if is_large else 0}")
    return variable, sp.oo if is_large else sp.S.Zero


def _digamma(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    if not is_letter(name, r"\psi") or name.sub or name.sup or not is_bracket(items, at + 1):
        return None
    argument, *more = arguments_of(items[at + 1])
    if (
        more
        or vectors.is_point(context, argument)
        or not context.fork("ψ is the digamma function", is_accepted=True)
    ):
        return None
    value = calls.built(sp.polygamma, [sp.Integer(name.primes), terms.scalar(context, argument)])
    return atoms.with_scripts(context, value, items[at + 1]), at + 2


def step(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    if not name.is_bare or not is_bracket(items, at + 1):
        return None
    content, roles = items[at + 1].content, context.view.roles(name)
    is_usual = (name.styles == ("rm",) and name.text == "H") or (
        is_letter(name, "H", r"\Theta") and has_sum(content)
    )
    is_possible = is_letter(name, "H", "u", "U", r"\theta", r"\Theta") and r"\delta" in context.view.letters
    if is_possible and not (is_usual or roles or vectors.is_point(context, content)):
        is_usual = context.fork(f"{tex_of((name,))} is the unit step", is_accepted=True)
    if "step" not in roles and (roles or not is_usual or vectors.is_point(context, content)):
        return None
    if not roles and not name.styles:
        context.guess(f"{tex_of((name,))} is the unit step")
        context.doubt(f"`{name.text}` is read as the unit step", f"{name.text}: step")
    values = [terms.scalar(context, each) for each in arguments_of(items[at + 1])]
    return atoms.with_scripts(context, sp.Heaviside(*values), items[at + 1]), at + 2


WAYS = (_kronecker, _dirac, _order, step, _digamma)
