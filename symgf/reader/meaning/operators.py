"""∇, derivatives, and brackets of them that act on what follows."""

from itertools import pairwise

import sympy as sp

from ...algebra.fields import Coordinate, Named, as_field, cross, dot, rank_of
from ...algebra.functions import is_member
from ...algebra.tree import free, walk
from ..syntax import Item, Items, Kind, Unreadable, is_sign, split, tex_of
from . import calls, definitions, literals, terms, unknowns, vectors, words
from .context import SYSTEMS, Context
from .names import AXES, has_sum, is_bracket, is_letter, is_word

_PRODUCTS = (r"\cdot", r"\times", r"\otimes")
_TRANSVERSE = ("t", "T", "s", r"\perp", r"\parallel")
# Arbitrary: the highest power of an operator that is written out.
_HIGHEST_POWER = 6
_ONE = (Item(Kind.NUMBER, "1"),)


def is_d(item: Item) -> bool:
    return (is_letter(item, "d") or is_sign(item, r"\partial")) and item.sub is None and not item.primes


def _is_derivative(item: Item) -> bool:
    if item.kind is not Kind.FRACTION or not all(item.parts):
        return False
    above, below = item.parts
    return is_d(above[0]) and is_d(below[0]) and len(below) > 1 and not has_sum(below)


def is_stacked(fraction: Item) -> bool:
    """OCR reads cos over sin as a fraction."""
    above, below = fraction.parts
    return (
        bool(above and below)
        and {above[0].text, below[0].text} == {"cos", "sin"}
        and above[1:] == below[1:]
        and len(above) > 2
    )


def is_operator(items: Items, context: Context | None = None) -> bool:
    """Whether a term of it still waits for its operand."""
    for term in split(items, ("+", "-", "&", "\\\\"))[0]:
        term = split(term, "/")[0][0] if not any(map(is_d, term)) else with_derivatives_as_fractions(term)
        last = term[-2] if len(term) > 1 and is_sign(term[-1], *_PRODUCTS) else term[-1] if term else None
        if last is None:
            continue
        if is_sign(last, r"\nabla") or (is_sign(last, r"\partial") and last.sub):
            return True
        if last.kind is Kind.FENCE and last.text == "|":
            continue
        if _is_derivative(last):
            if len(last.content) == 1:
                return True
        elif (
            last.kind in (Kind.FENCE, Kind.GROUP, Kind.FRACTION, Kind.TABLE)
            and is_operator(last.content, context)
        ) or (context and last.kind is Kind.LETTER and definitions.operator_named(context, last)):
            return True
    return False


def with_derivatives_as_fractions(items: Items) -> Items:
    """∂f/∂x on one line."""
    for at, item in enumerate(items[:-2]):
        if is_sign(item, "/") and is_d(items[at + 1]):
            start = next(
                (j for j in reversed(range(at)) if is_d(items[j]) and items[j].text == items[at + 1].text),
                None,
            )
            if start is not None:
                end = at + 3
                while end + 1 < len(items) and is_d(items[end]):
                    end += 2
                fraction = Item(Kind.FRACTION, parts=(items[start:at], items[at + 1 : end]))
                return (*items[:start], fraction, *with_derivatives_as_fractions(items[end:]))
    return items


def with_laplacians(context: Context, items: Items) -> Items:
    """Δ is a difference, but before what is no coordinate it may be ∇²."""
    places = [
        at
        for at, (item, operand) in enumerate(pairwise(items))
        if item == Item(Kind.LETTER, r"\Delta")
        and operand.kind is not Kind.SIGN
        and operand.text not in (*AXES, "t")
    ]
    if not places or not context.fork("Δ is the Laplacian", is_accepted=True):
        return items
    laplacian = Item(Kind.SIGN, r"\nabla", sup=(Item(Kind.NUMBER, "2"),))
    return tuple(laplacian if at in places else item for at, item in enumerate(items))


def _group(items: Items) -> Item:
    return items[0] if len(items) == 1 else Item(Kind.FENCE, "(", (items,))


def _operand_end(context: Context, items: Items, start: int) -> int:
    """An operator acts on a bracket that follows it, and otherwise on all the factors that do."""
    end = terms.run_end(items, start)
    if start == end or all(is_sign(item, *_PRODUCTS) for item in items[start:end]):
        raise Unreadable(f"`{tex_of(items[max(0, start - 2) : start])}` has nothing to act on")
    if is_operator(items[start : start + 1], context) or items[start].kind is Kind.SIGN:
        return end
    first = start + 1 + (items[start].kind is Kind.LETTER and calls.takes_bracket(context, items, start))
    if is_word(items[start]) and (called := words.word(context, items[:end], start)):
        first = called[1]
    if first >= end:
        return end
    is_closed = is_bracket(items, start) and items[start].is_bare
    shown = tex_of(items[start:end] if is_closed else items[start:first])
    return first if is_closed != context.fork(f"the derivative acts on `{shown}` and no more") else end


def applied(context: Context, items: Items, at: int) -> tuple[sp.Expr, int]:
    item = items[at]
    if is_sign(item, r"\nabla"):
        return _nabla(context, items, at)
    if item.kind is Kind.SIGN or (_is_derivative(item) and item.is_bare):
        end = _operand_end(context, items, at + 1)
        if item.kind is Kind.SIGN:
            order = terms.scalar(context, item.sup) if item.sup else sp.S.One
            names = [(each,) for each in item.sub or () if not is_sign(each, ",")]
            return _differentiated(context, items[at + 1 : end], [(name, order) for name in names]), end
        return _differentiated(context, items[at + 1 : end], _variables(context, item)), end
    end = terms.run_end(items, at + 1)
    rest = items[at + 1 : end]
    joint, operand = (rest[:1], rest[1:]) if rest and is_sign(rest[0], *_PRODUCTS) else ((), rest)
    if not operand:
        raise Unreadable(f"`{tex_of((item,))}` has nothing to act on")
    return terms.value_of(context, _distributed(context, item, (*joint, _group(operand)))), end


def _distributed(context: Context, item: Item, operand: Items) -> Items:
    """The operator with the operand written after each of its terms."""
    if (item.sub is not None or item.primes) and item.kind is not Kind.LETTER:
        raise Unreadable(f"the scripts of the operator `{tex_of((item,))}` are not understood")
    if item.sup is not None:
        count = terms.scalar(context, item.sup)
        if not (count.is_Integer and 0 < count <= _HIGHEST_POWER):
            raise Unreadable(f"an operator's power is read only if it is a number up to {_HIGHEST_POWER}")
        return (item._replace(sup=None),) * int(count) + operand
    if item.kind is Kind.LETTER:
        return (Item(Kind.FENCE, "(", (definitions.operator_named(context, item) or (),)), *operand)
    if item.kind is Kind.FRACTION:
        return (Item(Kind.FRACTION, parts=(_ONE, item.parts[1])), _group(item.content), *operand)
    content = item.content
    if len(content) == 1 and content[0].kind is Kind.TABLE:
        cells, signs = split(content[0].content, ("&", "\\\\"))
        acting = ((Item(Kind.FENCE, "(", (cell,)), *operand) if cell else () for cell in cells)
        parted = (
            each
            for cell, sign in zip(acting, [*signs, "\\\\"], strict=True)
            for each in (*cell, Item(Kind.SIGN, sign))
        )
        return (item._replace(parts=((content[0]._replace(parts=(tuple(parted),)),),)),)
    result: list[Item] = []
    for is_negative, term in terms.signed_terms(content):
        above, *below = split(with_derivatives_as_fractions(term), "/")[0]
        result += [Item(Kind.SIGN, "-" if is_negative else "+")]
        result += [*(Item(Kind.FRACTION, parts=(_ONE, each)) for each in below), *above, *operand]
    return tuple(result)


def _nabla(context: Context, items: Items, at: int) -> tuple[sp.Expr, int]:
    item = items[at]
    script, primes = [*(item.sub or ())], item.primes
    is_transverse = len(script) == 1 and script[0].is_bare and script[0].text in _TRANSVERSE
    if (
        len(script) == 1
        and script[0].sub is None
        and vectors.is_position(context, context.scope.stem(script[0]))
    ):
        script, primes = [], primes + script[0].primes
    system, power = context.system(bool(primes)), item.sup and terms.scalar(context, item.sup)
    if (script and not is_transverse) or power not in (None, 2, *[4] * (not script)) or primes > 1:
        raise Unreadable(f"`{tex_of((item,))}` is not known: write it with ∇ or ∂")
    joint = (
        items[at + 1].text if at + 1 < len(items) and is_sign(items[at + 1], *_PRODUCTS) and not power else ""
    )
    start = at + 1 + bool(joint)
    end = _operand_end(context, items, start)
    value = unknowns.varying(context, items[start:end], system.coords)
    context.variables.add(system.coords[0])
    if power:
        whole = system.laplacian(value if power == 2 else system.laplacian(value))
    else:
        whole = {r"\cdot": system.div, r"\times": system.curl}.get(joint, system.grad)(value)
    if not is_transverse:
        return whole, end
    unit, slope = vectors.along_z(context, system, value)
    if power:
        return whole - vectors.along_z(context, system, slope)[1], end
    if joint in (r"\cdot", r"\times"):
        return whole - (dot if joint == r"\cdot" else cross)(unit, slope), end
    return whole - terms.juxtaposed([unit, slope]), end


def with_units_first(items: Items) -> Items:
    """In an operator that acts on nothing yet, (∂/∂x) x̂ is x̂ ∂/∂x."""
    result: list[Item] = []
    for is_negative, term in terms.signed_terms(items):
        is_after = "hat" in term[-1].styles and is_operator(term[:-1])
        result += [Item(Kind.SIGN, "+-"[is_negative]), *((term[-1], *term[:-1]) if is_after else term)]
    return tuple(result)


def acting(context: Context, operator: Items) -> sp.Expr:
    """What a differential operator makes of any scalar field."""
    is_mixed = context.knows("axis", "x") or context.knows("axis", "y")
    field = context.system(of=SYSTEMS["x"] if is_mixed else None).unknown("f", 0)
    value = terms.value_of(context, (Item(Kind.FENCE, "(", (operator,)), literals.held(context, field)))
    if not all(isinstance(each, Coordinate) and not each.is_primed for each in context.variables):
        raise Unreadable("operators are compared only if they act on the coordinates of the field point")
    return value


def _variables(context: Context, fraction: Item) -> list[tuple[Items, sp.Expr]]:
    found: list[tuple[Items, sp.Expr]] = []
    above, below = fraction.parts
    starts = [at for at, item in enumerate(below) if is_d(item) and (at == 0 or not is_d(below[at - 1]))]
    for start, end in zip(starts, [*starts[1:], len(below)], strict=True):
        name = below[start + 1 : end]
        if not name:
            raise Unreadable(f"`{tex_of(below)}` names no variable")
        power = name[-1].sup or below[start].sup
        found.insert(0, ((*name[:-1], name[-1]._replace(sup=None)), terms.scalar(context, power or _ONE)))
    stated = terms.scalar(context, above[0].sup or _ONE)
    if stated != sp.Add(*(order for _, order in found)):
        raise Unreadable(f"the orders above and below in `{tex_of((fraction,))}` differ")
    return found


def derivative(context: Context, fraction: Item) -> sp.Expr | None:
    if not _is_derivative(fraction):
        return None
    return _differentiated(context, fraction.content[1:], _variables(context, fraction))


def _differentiated(context: Context, operand: Items, variables: list[tuple[Items, sp.Expr]]) -> sp.Expr:
    values = [(terms.scalar(context, name), order) for name, order in variables]
    if not values:
        raise Unreadable("∂ names no variable")
    value = unknowns.varying(context, operand, [symbol for each, _ in values for symbol in _moving(each)[:1]])
    for variable, order in values:
        context.variables.add(variable)
        if isinstance(variable, Named) and context.knows("source at the origin"):
            raise Unreadable("beside δ(r), a derivative is read only as ∇")
        if isinstance(variable, Named) and free(variable) & free(value.xreplace({variable: sp.Dummy()})):
            context.doubt(f"it is not known what stays fixed as {variable.label} varies", is_firm=True)
        value = _by(value, variable, order)
    return value


def _moving(variable: sp.Expr) -> list[sp.Symbol]:
    """Its symbols, the likeliest to be the one that varies first."""
    return sorted(
        free(variable), key=lambda s: (not isinstance(s, Coordinate), s.name[0] not in "rxzt", s.name)
    )


def _by(value: sp.Expr, variable: sp.Expr, order: sp.Expr) -> sp.Expr:
    if variable.is_Symbol:
        if value.is_Matrix:
            return value.applyfunc(lambda entry: _by(entry, variable, order))
        return as_field(sp.Derivative(value, (variable, order)))
    moving = _moving(variable)
    if not moving or not (order.is_Integer and order <= _HIGHEST_POWER):
        raise Unreadable(f"a derivative by {variable} is not read")
    # By the chain rule, as d/d(kr) and d/d(cos θ) are meant.
    for _ in range(int(order)):
        value = _by(value, moving[0], sp.S.One) / sp.diff(variable, moving[0])
    return value


def primed(context: Context, value: sp.Expr, item: Item) -> sp.Expr:
    """[x jₙ(x)]′ is a derivative in the argument of the functions in the bracket."""
    if item.kind is not Kind.FENCE or value.is_Matrix or rank_of(value):
        raise Unreadable(f"the prime of `{tex_of((item,))}` is not understood")
    calls_ = [
        node for node in walk(value) if isinstance(node, sp.Function) and node.args and free(node.args[-1])
    ]
    arguments = {node.args[-1] for node in calls_ if is_member(node.func) or len(node.args) > 1}
    arguments = arguments or {symbol for symbol in free(value) if not symbol.is_integer}
    if len(arguments) != 1:
        raise Unreadable(f"the prime of `{tex_of((item,))}` does not say what varies: write d/dx")
    (variable,) = arguments
    if not variable.is_Symbol and context.fork(f"the prime is a derivative by {_moving(variable)[0]} alone"):
        variable = _moving(variable)[0]
    return _by(value, variable, sp.Integer(item.primes))
