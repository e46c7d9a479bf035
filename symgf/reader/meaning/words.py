"""Functions whose names are words, such as sin, and whose argument may have no brackets."""

from collections.abc import Callable

import sympy as sp

from ...algebra.fields import Named, det, rank_of, trace
from ..syntax import Item, Items, Kind, Unreadable, is_sign, tex_of
from . import atoms, calls, terms
from .context import Context
from .names import (
    AXES,
    arguments_of,
    has_sum,
    is_bracket,
    is_index_letter,
    is_letter,
    is_word,
    letters_in,
)

_INVERSES = {sp.sin: sp.asin, sp.cos: sp.acos, sp.tan: sp.atan, sp.cot: sp.acot}
_INVERSES |= {sp.sinh: sp.asinh, sp.cosh: sp.acosh, sp.tanh: sp.atanh}
# An argument with no brackets ends after one of these.
_VARIABLES = (*AXES, "t", r"\psi", r"\gamma", r"\xi", r"\eta", "u", "v")
_ANGLES = (r"\alpha", r"\beta", r"\chi", r"\delta", r"\Theta", r"\Phi")


def word(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    function = context.scope.notation.words.get(name.text) if is_word(name) else None
    if function is None:
        return None
    if at + 1 == len(items):
        raise Unreadable(f"{name.text} has no argument")
    if is_bracket(items, at + 1, ("[",)) and is_bracket(items, at + 2, ("(",)) and name.sup is None:
        # The package physics writes sin²x as \sin[2](x).
        power = items[at + 1]
        if power.is_bare and [item.kind for item in power.content] == [Kind.NUMBER]:
            name, at = name._replace(sup=power.content), at + 1
    bracket, end = items[at + 1], at + 2
    if is_bracket(items, at + 1) or bracket.kind is Kind.GROUP:
        texts = arguments_of(bracket)
        is_multiple = name.text in ("sin", "cos") and _is_a_multiple_of_what_follows(context, items, at + 1)
        if is_multiple and not context.fork(
            f"the argument is `{tex_of((bracket,))}` alone", is_accepted=True
        ):
            texts, bracket, end = [items[at + 1 : at + 3]], Item(Kind.GROUP), end + 1
    else:
        bracket, end = Item(Kind.GROUP), _argument_end(context, items, at + 1)
        texts = [items[at + 1 : end]]
    if function in (sp.re, sp.im):
        atoms.may_be_complex(context, texts[0])
    elif function in (sp.log, sp.polygamma, sp.Ci, sp.Chi, sp.harmonic):
        context.learn("logarithm")
    elif function is sp.sinc:
        context.doubt("sinc x is read as sin x / x", r"\operatorname{sinc}(x) = …", is_firm=True)
    arguments = [(terms.exponent if function is sp.exp else terms.value_of)(context, each) for each in texts]
    if bracket.sup and context.fork(f"the superscript in `{tex_of(items[at:end])}` is the argument's"):
        arguments, bracket = [atoms.with_scripts(context, arguments[0], bracket)], bracket.bare
    return atoms.with_scripts(context, _applied(context, name, function, arguments), bracket), end


def _is_a_multiple_of_what_follows(context: Context, items: Items, at: int) -> bool:
    """As in sin (2n + 1)θ."""
    bracket = items[at]
    if context.scope.is_literal or at + 1 == len(items) or not (bracket.is_bare and has_sum(bracket.content)):
        return False
    is_angle = is_letter(items[at + 1], *_VARIABLES, *_ANGLES, r"\pi") and items[at + 1].sup is None
    return is_angle and all(map(is_index_letter, letters_in(bracket.content)))


def _applied(
    context: Context, name: Item, function: Callable[..., sp.Expr], arguments: list[sp.Expr]
) -> sp.Expr:
    sup, first = name.sup, arguments[0]
    if function is sp.cos and isinstance(first, Named) and isinstance(first.field, sp.acos):
        arguments = [first.field]
    if sup and function in _INVERSES and tex_of(sup) == "-1":
        function, sup = _INVERSES[function], None
    if name.text == "log" and name.sub is None and context.fork("log is to base 10", r"\def\log{\lg}"):
        arguments = [*arguments, sp.Integer(10)]
    if name.sub is not None:
        if function is not sp.log:
            raise Unreadable(f"the subscript of `{tex_of((name,))}` is not understood")
        arguments = [*arguments, terms.scalar(context, name.sub)]
    if function in (det, trace) and arguments[0].is_Matrix:
        function = sp.det if function is det else sp.trace
    elif function not in (det, trace, sp.re, sp.im) and any(a.is_Matrix or rank_of(a) for a in arguments):
        raise Unreadable(f"the argument of {name.text} is no scalar")
    return calls.call(context, function, arguments, name.primes, sup)


def _continues(context: Context, items: Items, at: int) -> bool:
    """Whether that item may be a further factor of an argument."""
    item = items[at]
    if item.kind is not Kind.LETTER:
        return item.kind in (Kind.NUMBER, Kind.FRACTION, Kind.ROOT, Kind.FENCE)
    is_plain = not (
        is_word(item) or context.scope.stem(item).rank or "hat" in item.styles or item.text == "e"
    )
    return is_plain and (is_index_letter(item) or not calls.takes_bracket(context, items, at))


def _argument_end(context: Context, items: Items, start: int) -> int:
    """In sin kx cos θ and cos m(φ − φ′) the argument has no brackets of its own."""
    if is_word(items[start]) and start + 1 < len(items) and not is_bracket(items, start + 1):
        return _argument_end(context, items, start + 1)
    at = start + is_sign(items[start], "-")
    while at < len(items) and (at == start or _continues(context, items, at)):
        item = items[at]
        is_call = item.kind is Kind.LETTER and calls.takes_bracket(context, items, at)
        at += 1 + is_call
        if is_call or item.kind in (Kind.FENCE, Kind.FRACTION) or item.text in (*_VARIABLES, "e"):
            break
    if at - start > 2 and not any(item.text in _VARIABLES or item.parts for item in items[start:at]):
        context.doubt(f"the argument `{tex_of(items[start:at])}` has no brackets")
    for short in range(start + 1, at) if not context.scope.is_literal else ():
        if is_letter(items[short - 1], *_ANGLES) and context.fork(
            f"the argument is `{tex_of(items[start:short])}`"
        ):
            return short
    if at + 1 < len(items) and is_sign(items[at], "/"):
        is_divided = items[at + 1].kind is Kind.NUMBER or r"\pi" in tex_of(items[start:at])
        other = tex_of(items[start : at if is_divided else at + 2])
        return at + 2 * (is_divided != context.fork(f"the argument is `{other}`"))
    if at < len(items) and is_letter(items[at], *_VARIABLES):
        return at + context.fork(f"the argument is `{tex_of(items[start : at + 1])}`")
    return at
