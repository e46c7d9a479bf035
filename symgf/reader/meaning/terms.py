"""Sums and products. A factor is read by the module that knows its kind."""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

import sympy as sp

from ...algebra.fields import cross, dot, outer, rank_of
from ...algebra.tree import LOSS
from ..syntax import ELLIPSES, Item, Items, Kind, Unreadable, is_sign, tex_of
from . import atoms, binders, calls, operators
from .context import Context
from .names import is_bracket, is_letter

PRODUCT_SIGNS = (r"\cdot", r"\times", r"\otimes")


def signed_terms(items: Items) -> Iterator[tuple[bool, Items]]:
    """Each term, and whether it is subtracted. An integrand runs to its differential."""
    start, is_negative, at = 0, False, 0
    while at < len(items):
        item = items[at]
        if is_sign(item, r"\int", r"\oint"):
            at = max(at, binders.differential_in_a_later_term(items, at))
        elif is_sign(item, "+", "-") and item.is_bare:
            if at == start:
                start, is_negative = at + 1, is_negative != (item.text == "-")
            elif not is_sign(items[at - 1], *PRODUCT_SIGNS, "/") or operators.is_operator(items[start:at]):
                yield is_negative, items[start:at]
                start, is_negative = at + 1, item.text == "-"
        at += 1
    if start == len(items):
        raise Unreadable(f"nothing follows `{tex_of(items[-3:])}`" if items else "something is empty")
    yield is_negative, items[start:]


def value_of(context: Context, items: Items) -> sp.Expr:
    written = binders.with_their_reach(context, [*signed_terms(items)])
    terms = [(is_negative, product(context, term)) for is_negative, term in written]
    value = total([-term if is_negative else term for is_negative, term in terms])
    if len(terms) > 1 and any(term.is_Order for _, term in terms):
        # An O term is smaller than those beside it, which tells at which end it holds.
        context.learn("absorbed" if value.is_Order else "beside O")
    return value


def total(terms: list[sp.Expr]) -> sp.Expr:
    if any(term.is_Matrix for term in terms) or any(map(rank_of, terms)):
        return reduce(lambda a, b: a + b, terms)
    return sp.Add(*terms)


def scalar(context: Context, items: Items) -> sp.Expr:
    value = value_of(context, items)
    if value.is_Matrix or rank_of(value):
        raise Unreadable(f"`{tex_of(items)}` must be a scalar there")
    return value


def exponent(context: Context, items: Items) -> sp.Expr:
    before, context.is_in_exponent = context.is_in_exponent, True
    value = scalar(context, items)
    context.is_in_exponent = before
    return value


def _rank(value: sp.Expr) -> int:
    return 0 if value.is_Matrix else rank_of(value)


def juxtaposed(factors: list[sp.Expr]) -> sp.Expr:
    """Scalars commute, and two vectors side by side make a dyad."""
    fields = [factor for factor in factors if factor.is_Matrix or rank_of(factor)]
    # In one step, since SymPy multiplies out 2(a + b) but not 2(a + b)c.
    scalars = sp.Mul(*(factor for factor in factors if not (factor.is_Matrix or rank_of(factor))))
    if not fields:
        return scalars
    joined = reduce(lambda a, b: a * b if a.is_Matrix or b.is_Matrix else outer(a, b), fields)
    return joined if scalars == 1 else joined * scalars


def product(context: Context, items: Items) -> sp.Expr:
    if len(items) == 2 and is_letter(items[0], "i", "j") and tex_of(items[1:]) in ("0", "0^+"):
        context.doubt("i0 may be meant in the sense of distributions", is_firm=True)
        return factor(context, items, 0)[0] * LOSS
    items = operators.with_laplacians(context, operators.with_derivatives_as_fractions(items))
    for whole, part in pairwise(items):
        is_numeric = part.kind is Kind.FRACTION and all(i.kind is Kind.NUMBER for p in part.parts for i in p)
        if whole.kind is Kind.NUMBER and whole.is_bare and is_numeric:
            context.doubt(f"`{tex_of((whole, part))}` may be a mixed number", is_firm=True)
    runs, signs, at = list[list[sp.Expr]]([[]]), list[str](), 0
    while at < len(items):
        item = items[at]
        if is_sign(item, *PRODUCT_SIGNS):
            # A row may end with the sign with which the next begins.
            if runs[-1]:
                runs.append([])
                signs.append(item.text)
            elif not signs or not item.is_bare:
                raise Unreadable(f"nothing stands before `{item.text}`")
            at += 1
        elif is_sign(item, "/") and runs[-1]:
            divisor, at = _divisor(context, items, at + 1)
            runs[-1].append(reciprocal(divisor))
        elif is_sign(item, "|") and runs[-1]:
            head = (Item(Kind.FENCE, ".", (items[:at],), item.sub, item.sup),)
            if len(runs[-1]) > 1 or signs:
                context.doubt("an evaluation bar may apply to the last factor alone")
            return product(context, head + items[at + 1 :])
        else:
            value, at = factor(context, items, at)
            runs[-1].append(value)
    if not runs[-1]:
        raise Unreadable(f"nothing follows `{tex_of(items[-3:])}`")
    return _contracted(context, runs, signs)


def _contracted(context: Context, runs: list[list[sp.Expr]], signs: list[str]) -> sp.Expr:
    """Beside a scalar, · and × only multiply. Between vectors, × comes before ·."""
    operands, between = [runs[0]], []
    for sign, run in zip(signs, runs[1:], strict=True):
        if sign != r"\otimes" and any(map(_rank, operands[-1])) and any(map(_rank, run)):
            operands.append(run)
            between.append(sign)
        else:
            operands[-1] = operands[-1] + run
    if not between and context.is_in_exponent and [*filter(None, map(_rank, operands[0]))] == [1, 1]:
        context.guess("two vectors side by side in an exponent are a scalar product")
        scalars = [factor for factor in operands[0] if not _rank(factor)]
        return juxtaposed([*scalars, dot(*filter(_rank, operands[0]))])
    if not between:
        return juxtaposed(operands[0])
    scalars = [factor for run in operands for factor in run if not _rank(factor)]
    values = [juxtaposed([factor for factor in run if _rank(factor)]) for run in operands]
    if r"\times \times" in " ".join(between):
        context.doubt("a × b × c is read as a × (b × c)", is_firm=True)
    for at in reversed(range(len(between))):
        if between[at] == r"\times":
            values[at : at + 2] = [cross(*values[at : at + 2])]
    return juxtaposed([*scalars, reduce(lambda a, b: dot(a, b) if rank_of(a) else a * b, values)])


def reciprocal(value: sp.Expr) -> sp.Expr:
    if value.is_Matrix or value == 0:
        raise Unreadable("it divides by a matrix" if value.is_Matrix else "it divides by zero")
    return 1 / value


def _divisor(context: Context, items: Items, start: int) -> tuple[sp.Expr, int]:
    """In a/bc the stroke divides by both, unless a bracket or a function shows otherwise."""
    if start == len(items):
        raise Unreadable("nothing follows `/`")
    first, end = factor(context, items, start)
    rest, at = list[sp.Expr](), end
    while (
        at < len(items) and items[at].kind is not Kind.SIGN and not operators.is_operator(items[at : at + 1])
    ):
        value, after = factor(context, items, at)
        if value.is_Matrix or rank_of(value):
            break
        rest, at = [*rest, value], after
    if not rest:
        return first, end
    is_closed = (
        is_bracket(items, start)
        or items[start].kind is Kind.GROUP
        or (first.is_Number and not rest[0].is_Atom)
    )
    shown = tex_of(items[start:end] if not is_closed else items[start:at])
    if is_closed != context.fork(f"the stroke divides by `{shown}` and no more"):
        return first, end
    return sp.Mul(first, *rest), at


def factor(context: Context, items: Items, at: int) -> tuple[sp.Expr, int]:
    """The value of the factor that begins there, and the place after it."""
    item = items[at]
    if is_sign(item, "+", "-") and item.is_bare and at + 1 < len(items):
        value, end = factor(context, items, at + 1)
        return -value if item.text == "-" else value, end
    if operators.is_operator((item,), context):
        return operators.applied(context, items, at)
    if item.kind is Kind.SIGN:
        if item.text in binders.SIGNS:
            return binders.bound(context, items, at)
        if item.text == r"\infty" and item.is_bare:
            return sp.oo, at + 1
        if item.text == ELLIPSES:
            raise Unreadable("an ellipsis is not read: write a sum, or an O term")
        raise Unreadable(f"`{tex_of((item,))}` has no meaning after `{tex_of(items[max(0, at - 3) : at])}`")
    value, at = calls.called(context, items, at) or (atoms.atom(context, item), at + 1)
    while at < len(items) and is_sign(items[at], "!"):
        is_double = items[at].is_bare and at + 1 < len(items) and is_sign(items[at + 1], "!")
        at += 1 + is_double
        value = calls.built(sp.factorial2 if is_double else sp.factorial, [value])
        value = atoms.with_scripts(context, value, items[at - 1])
    return value, at


def run_end(items: Items, start: int) -> int:
    """The end of the factors that stand side by side from there, with any ∇ before them."""
    at = start
    while at < len(items) and (
        operators.is_operator(items[at : at + 1]) or is_sign(items[at], *PRODUCT_SIGNS)
    ):
        at += 1
    while at < len(items) and not is_sign(items[at], *PRODUCT_SIGNS, "|", r"\nabla"):
        if is_sign(items[at], *binders.SIGNS):
            return len(items)
        at += 1
    return at
