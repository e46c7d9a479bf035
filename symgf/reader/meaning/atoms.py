"""Numbers, brackets, fractions and roots, with their scripts."""

import sympy as sp

from ...algebra.fields import as_field, det, dot, rank_of
from ..syntax import Item, Items, Kind, Unreadable, is_sign, split, tex_of
from . import binders, operators, tables, terms, vectors
from .context import Context
from .names import has_sum, is_letter

# Arbitrary: the digits of a number, and the bits of a power of one. Python cannot be interrupted in either.
_MOST_DIGITS, _MOST_BITS = 400, 100_000
_ROUNDINGS = {"floor": sp.floor, "ceil": sp.ceiling}


def atom(context: Context, item: Item) -> sp.Expr:
    if item.kind is Kind.FENCE and item.sub and (item.text == "." or (item.text == "[" and item.sup)):
        return binders.evaluated_at(context, item)
    value = _bare(context, item)
    if item.sub is not None:
        value = _subscripted(context, item, value)
    if item.primes:
        value = operators.primed(context, value, item)
    return with_scripts(context, value, item._replace(sub=None, primes=0))


def _bare(context: Context, item: Item) -> sp.Expr:
    match item.kind:
        case Kind.NUMBER:
            return _number(context, item.text)
        case Kind.FRACTION:
            if (derivative := operators.derivative(context, item)) is not None:
                return derivative
            above, below = (terms.value_of(context, part) for part in item.parts)
            if operators.is_stacked(item):
                context.doubt(f"`{tex_of((item.bare,))}` may be two stacked forms")
            return terms.juxtaposed([above, terms.reciprocal(below)])
        case Kind.ROOT:
            index = terms.scalar(context, item.parts[1]) if item.parts[1] else sp.Integer(2)
            return raised(terms.scalar(context, item.content), 1 / index)
        case Kind.STACK if item.text:
            return tables.binomial(context, item)
        case Kind.TABLE:
            return tables.table(context, item)
        case Kind.GROUP if set(item.styles) <= {"bar"}:
            if not item.styles and has_sum(item.content):
                context.doubt(f"the braces in `{tex_of((item,))}` are read as brackets", is_firm=True)
            return conjugated(context, item.content) if item.styles else terms.value_of(context, item.content)
        case Kind.FENCE:
            return _fenced(context, item)
        case Kind.TEXT:
            raise Unreadable(f"the words `{item.text}` stand within the formula")
    raise Unreadable(f"`{tex_of((item,))}` is not understood")


def _number(context: Context, digits: str) -> sp.Expr:
    if len(digits) > _MOST_DIGITS or digits.count(".") > 1:
        raise Unreadable(f"`{digits[:20]}` is no number of up to {_MOST_DIGITS} digits")
    if "." not in digits:
        return sp.Integer(digits)
    if len(digits.strip("0.").replace(".", "")) > 2 or digits.rstrip("0")[-1] != "5":
        context.doubt(f"{digits} may be rounded", is_firm=True)
    return sp.Float(digits) if context.scope.is_literal else sp.Rational(digits)


def _fenced(context: Context, item: Item) -> sp.Expr:
    if item.text == "<":
        raise Unreadable("angle brackets are not read")
    if item.sup and tex_of(item.content) in ("-", "+"):
        return sp.Integer(tex_of(item.content) + "1")
    if item.text == "(" and (symbol := tables.three_j(context, item)) is not None:
        return symbol
    if len(item.content) == 1 and item.content[0].kind is Kind.TABLE and item.content[0].text == "matrix":
        if item.text == "|" and (written := tables.written_out(item.content[0])):
            return terms.value_of(context, written)
        value = tables.matrix(context, tables.rows_of(item.content[0]))
    elif any(is_sign(each, ",") for each in item.content):
        if item.text != "(" or not (context.scope.is_literal or item.sup or context.is_spatial) or item.sub:
            raise Unreadable(f"the list `{tex_of((item.bare,))}` follows no function")
        value = tables.matrix(context, [split(item.content, ",")[0]])
    else:
        value = terms.value_of(context, item.content)
    if item.text in _ROUNDINGS:
        return _ROUNDINGS[item.text](value)
    if item.text != "|":
        return value
    if value.is_Matrix or rank_of(value) == 2:
        return value.det() if value.is_Matrix else det(value)
    return vectors.length(context, value) if rank_of(value) else sp.Abs(value)


def _subscripted(context: Context, item: Item, value: sp.Expr) -> sp.Expr:
    assert item.sub is not None
    if item.kind is Kind.FENCE and not value.is_Matrix:
        if any(is_sign(each, "=") for each in item.sub):
            return binders.evaluated_at(context, item._replace(sup=None))
        if (part := vectors.selected(context, value, item.sub)) is not None:
            return part
        if item.text == "(" and not rank_of(value):
            return tables.pochhammer(value, terms.scalar(context, item.sub))
    raise Unreadable(f"the subscript of `{tex_of((item,))}` is not understood")


def may_be_complex(context: Context, items: Items) -> None:
    """Nobody conjugates a real letter, or takes its imaginary part."""
    if len(items) == 1 or (len(items) == 2 and items[1].kind is Kind.FENCE):
        if items[0].kind is Kind.LETTER:
            context.learn("complex", context.key(items[0]._replace(sup=None)))
        elif items[0].kind in (Kind.FENCE, Kind.GROUP):
            may_be_complex(context, items[0].content)


def conjugated(context: Context, items: Items) -> sp.Expr:
    may_be_complex(context, items)
    return conjugate(terms.value_of(context, items))


def conjugate(value: sp.Expr) -> sp.Expr:
    return value.conjugate() if value.is_Matrix else as_field(sp.conjugate(value))


def with_scripts(context: Context, value: sp.Expr, item: Item) -> sp.Expr:
    """Apply the item's superscript: a power, a star or a transpose."""
    if item.sub is not None or item.primes:
        raise Unreadable(f"the scripts of `{tex_of((item,))}` are not understood")
    sup = item.sup
    if sup is None:
        return value
    if is_sign(sup[0], "*") or is_sign(sup[-1], "*"):
        rest = sup[1:] if is_sign(sup[0], "*") else sup[:-1]
        return with_scripts(context, conjugate(value), item._replace(sup=rest or None))
    rank = 2 if value.is_Matrix else rank_of(value)
    if rank and is_transpose(sup):
        turned = value.T if rank == 2 else value
        if rank == 1:
            context.doubt("a transposed vector is read as the vector", is_firm=True)
        return conjugate(turned) if is_sign(sup[0], r"\dagger") else turned
    if len(sup) == 1 and is_sign(sup[0], r"\circ"):
        return value * sp.pi / 180
    exponent = terms.scalar(context, sup)
    if rank == 2 and exponent == -1:
        return value.inv()
    if rank == 1 and exponent == 2:
        return dot(value, value)
    if value.is_Matrix and not (exponent.is_Integer and abs(exponent) < 9):
        raise Unreadable("only a small whole power of a matrix is read")
    return raised(value, exponent)


def is_transpose(sup: Items) -> bool:
    return len(sup) == 1 and (is_letter(sup[0], "T", "t") or is_sign(sup[0], r"\top", r"\dagger"))


def raised(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if not base.is_Matrix and exponent.is_Rational:
        sizes = (max(abs(n.p), n.q).bit_length() for n in base.atoms(sp.Rational))
        if abs(exponent) * max(sizes, default=1) > _MOST_BITS:
            raise Unreadable("a power is too large")
    return base**exponent
