"""Sums, integrals, limits and evaluation bars: what binds a letter."""

from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp

from ...algebra.fields import Combination, Coordinate, as_field, mode_sum
from ...algebra.tree import free
from ...algebra.tree import walk as nodes_of
from ..syntax import Item, Items, Kind, Unreadable, is_sign, split, tex_of, walk
from . import heads, literals, operators, symbols, terms, unknowns, vectors
from .context import SYSTEMS, AtAnotherPoint, Context
from .names import is_letter, is_word

SIGNS = (r"\sum", r"\prod", r"\int", r"\oint", r"\lim")
_INTEGRALS = (r"\int", r"\oint")
_EQUALS = Item(Kind.SIGN, "=")
_SMALL = (r"\epsilon", r"\varepsilon", r"\delta", r"\Delta", r"\eta")
_COUNTS = (*"NMLKPQ",)
_ZERO, _ONE = Item(Kind.NUMBER, "0"), Item(Kind.NUMBER, "1")


def bound(context: Context, items: Items, at: int) -> tuple[sp.Expr, int]:
    """Each reaches to the end of its term, but an integral only to its differential."""
    item, body = items[at], items[at + 1 :]
    if not body or item.primes:
        raise Unreadable(
            f"`{tex_of((item,))}` has nothing to act on" if not body else "a primed sum is not read"
        )
    if item.text in _INTEGRALS:
        return _integral(context, items, at)
    return (_limit if item.text == r"\lim" else _series)(context, item, body), len(items)


def with_their_reach(context: Context, written: list[tuple[bool, Items]]) -> list[tuple[bool, Items]]:
    """In ∑ₙ aₙ + bₙ and ∫dx f(x) + g(x), the later terms may lack a bracket."""
    for place, (is_negative, term) in enumerate(written[:-1] if not context.scope.is_literal else ()):
        at, name = _last_binder(term)
        later = [
            item for minus, each in written[place + 1 :] for item in (Item(Kind.SIGN, "+-"[minus]), *each)
        ]
        is_open = any(each.bare == name for each in walk(tuple(later))) and not any(
            is_sign(each, *SIGNS) for each in walk(tuple(later))
        )
        if name and is_open and context.fork(f"the terms after `{tex_of(term)}` stand under its sign too"):
            return [
                *written[:place],
                (is_negative, (*term[:at], Item(Kind.FENCE, "(", ((*term[at:], *later),)))),
            ]
    return written


def _last_binder(term: Items) -> tuple[int, Item | None]:
    """Where the body of its innermost sum or integral begins, and the letter that runs."""
    for at, item in reversed([*enumerate(term[:-1])]):
        if is_sign(item, r"\sum", r"\lim") and item.sub:
            return at + 1, item.sub[0].bare
        if is_sign(item, *_INTEGRALS):
            end = _differential_end(term, at + 1)
            return (end, term[end - 1].bare) if end and end < len(term) else (0, None)
    return 0, None


def _only_letter(items: Items, role: str) -> Item:
    if len(items) != 1 or items[0].kind is not Kind.LETTER or items[0].sup is not None:
        raise Unreadable(f"`{tex_of(items)}` cannot be {role}")
    return items[0]


@contextmanager
def _running(context: Context, name: Item, kind: str, low: sp.Expr | None = None) -> Iterator[sp.Symbol]:
    """Bind a letter to the symbol that runs. It loses a usual sign that its range does not keep."""
    key = context.key(name)
    if kind:
        context.learn(kind, key)
    symbol = symbols.variable(context, name)
    if low is not None and not low.is_nonnegative:
        context.learn("unsigned", key)
    if any(symbol in free(value) for other, value in context.bound.items() if other != key):
        symbol = sp.Dummy(symbol.name, **symbol.assumptions0)
    context.running.add(symbol)
    with context.binding({key: symbol}):
        yield symbol


def _series(context: Context, item: Item, body: Items) -> sp.Expr:
    below = item.sub or ()
    if (modes := _known_set(context, below)) is not None:
        return mode_sum(terms.product(context, body), modes)
    sides, signs = split(below, ("=", r"\ge", ">", r"\ne", r"\in", r"\le"))
    names = split(sides[1] if signs == [r"\le"] * 2 else sides[0], ",")[0]
    if not signs:
        names = [(each,) for name in names for each in name]
    if not names:
        raise Unreadable("the sum has no index")
    if len(names) > 1:
        inner = item._replace(sub=below[len(names[0]) :][is_sign(below[len(names[0])], ",") :])
        own = names[0] + below[len(sides[0]) :]
        return _series(context, item._replace(sub=own), (inner, *body))
    name = _only_letter(names[0], "the index of a sum")
    for letter in item.sup or () if not context.scope.is_literal else ():
        if is_letter(letter, *_COUNTS):
            context.learn("integer", context.key(letter))
    high = terms.scalar(context, item.sup) if item.sup else sp.oo
    if signs in (["="], [r"\ge"]) and (item.sup or signs != ["="]):
        low = terms.scalar(context, sides[1])
    elif signs == [">"]:
        low = terms.scalar(context, sides[1]) + 1
    elif signs == [r"\ne"] and sides[1] == (_ZERO,) and not item.sup and item.text == r"\sum":
        context.guess("a sum that leaves out 0 runs over all other integers")
        context.doubt(f"`{tex_of((item,))}` has no range", is_firm=True)
        with _running(context, name, "integer", -sp.oo) as index:
            term = terms.product(context, body)
        return terms.total([_built(sp.Sum, term, (index, *ends)) for ends in ((-sp.oo, -1), (1, sp.oo))])
    elif signs == [r"\le"] * 2:
        low, high = terms.scalar(context, sides[0]), terms.scalar(context, sides[2])
    elif signs == [r"\in"] and sides[1] == (Item(Kind.LETTER, "Z", styles=("bb",)),):
        low = -sp.oo
    elif not signs and not item.sup:
        low, high = symbols.declared_range(context, name)
    else:
        raise Unreadable(f"the range of `{tex_of((item,))}` is not understood")
    with _running(context, name, "integer", low) as index:
        term = terms.product(context, body)
    return _built(sp.Sum if item.text == r"\sum" else sp.Product, term, (index, low, high))


def _known_set(context: Context, below: Items) -> sp.Basic | None:
    sides, signs = split(below, [r"\in"])
    return context.scope.known.get(sides[-1]) if signs else None


def _built(kind: type, body: sp.Expr, *arguments: object) -> sp.Expr:
    if body.is_Matrix:
        return body.applyfunc(lambda entry: kind(entry, *arguments))
    # SymPy joins a sum of a sum into one only if it sees the inner one.
    inner = body.args[0] if isinstance(body, Combination) and isinstance(body.args[0], kind) else body
    return as_field(kind(inner, *arguments))


def _limit(context: Context, item: Item, body: Items) -> sp.Expr:
    name, point, side = target_of(context, item.sub or ())
    with _running(context, name, "") as variable:
        value = terms.product(context, body)
    return approached(in_terms_of(context, value, name, variable), variable, point, side)


def in_terms_of(context: Context, value: sp.Expr, name: Item, variable: sp.Symbol) -> sp.Expr:
    """A letter that tends to a limit may stand for something that the value holds written out."""
    is_defined = heads.uses_of(context, (name,), 0) or (name.text == "R" and context.is_spatial)
    if isinstance(variable, Coordinate) or not is_defined:
        return value
    if name.text == "R" and context.is_spatial:
        distance = context.system().distance
        meant = terms.value_of(context, (name,))
        if not heads.uses_of(context, (name,), 0) or distance.base in nodes_of(meant):
            value = value.subs(distance.base, sp.Abs(variable) ** 2)
            meant = distance
    else:
        meant = terms.value_of(context, (name,))
    if free(meant) & free(value) - {variable}:
        raise Unreadable(f"it is not known what stays fixed as `{tex_of((name,))}` tends to its limit")
    return value


def target_of(context: Context, items: Items) -> tuple[Item, sp.Expr, str]:
    """The letter, the point and the side in `x \\to 0^+`."""
    sides, signs = split(items, [r"\to"])
    if len(signs) != 1 or not sides[1]:
        raise Unreadable(f"`{tex_of(items)}` does not say what tends to what")
    return _only_letter(sides[0], "what tends to a limit"), *_point_and_side(context, sides[1])


def _point_and_side(context: Context, items: Items) -> tuple[sp.Expr, str]:
    """a⁺, a+ and a + 0 are each just above a."""
    if not items:
        raise Unreadable("something is empty")
    *start, last = items
    side = "+-"
    if last.sup and len(last.sup) == 1 and is_sign(last.sup[0], "+", "-"):
        side, start = last.sup[0].text, [*start, last._replace(sup=None)]
    elif is_sign(last, "+", "-") and start:
        side = last.text
    elif last == _ZERO and start and is_sign(start[-1], "+", "-"):
        side, start = start[-1].text, start[:-1] or [last]
    else:
        start.append(last)
    return terms.scalar(context, tuple(start)), side


def approached(value: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: str) -> sp.Expr:
    if side == "+-" and (point.is_infinite or (point == 0 and variable.is_nonnegative)):
        side = "+"
    return _built(sp.Limit, value, variable, point, side)


def _differential_end(items: Items, at: int) -> int | None:
    """Just past the differential that begins there, if one does."""
    item = items[at]
    if not is_letter(item, "d") or item.sub is not None or item.primes or at + 1 == len(items):
        return None
    if item.sup and item.sup[0].text != "3":
        return None
    name = items[at + 1]
    is_power = name.sup is not None and name.kind is Kind.LETTER and not name.styles
    is_bracketed = name.kind is Kind.FENCE and ("rm" in item.styles or at + 2 == len(items))
    if is_word(name) and name.text in ("cos", "sin"):
        return at + 3
    return (
        at + 2 if (name.kind is Kind.LETTER and not is_word(name) and not is_power) or is_bracketed else None
    )


def differential_in_a_later_term(items: Items, start: int) -> int:
    """For ∫ a + b dx, the place of dx. Otherwise `start`."""
    has_passed_a_sign = False
    for at in range(start + 1, len(items)):
        item = items[at]
        if is_sign(item, *_INTEGRALS) or (item.kind is Kind.FRACTION and _in_numerator(item) is not None):
            break
        if _differential_end(items, at):
            return at if has_passed_a_sign else start
        has_passed_a_sign |= is_sign(item, "+", "-")
    return start


def _in_numerator(item: Item) -> int | None:
    if item.kind is not Kind.FRACTION or (item.parts[1] and operators.is_d(item.parts[1][0])):
        return None
    return next(
        (at for at in reversed(range(len(item.content))) if _differential_end(item.content, at)), None
    )


def _with_differentials_outside(items: Items) -> Items:
    """∫ dx/x has its differential in a numerator."""
    result: list[Item] = []
    for item in items:
        if (at := _in_numerator(item)) is not None and item.is_bare:
            above, end = item.content, _differential_end(item.content, at)
            result += [
                *above[at:end],
                item._replace(parts=(above[:at] + above[end:] or (_ONE,), item.parts[1])),
            ]
        else:
            result.append(item)
    return tuple(result)


def _integral(context: Context, items: Items, start: int) -> tuple[sp.Expr, int]:
    sign, body = items[start], _with_differentials_outside(items[start + 1 :])
    depth, at = 0, 0
    while at < len(body):
        end = _differential_end(body, at)
        # A d before another differential is a thickness or a distance.
        if end and not (_differential_end(body, at + 1) and "rm" not in body[at].styles):
            signs = sum(is_sign(each, *_INTEGRALS) and each.is_bare for each in body[:at])
            is_multiple = _is_measure(context, body[at:end]) and depth <= signs
            if not depth or is_multiple:
                break
            depth, at = depth - 1, end - 1
        depth += is_sign(body[at], *_INTEGRALS)
        at += 1
    else:
        raise Unreadable(f"`{tex_of((sign,))}` has no differential")
    assert end is not None
    differential, before, after = body[at:end], body[:at], body[end:]
    if _is_measure(context, differential):
        while before and is_sign(before[0], *_INTEGRALS) and depth:
            sign, before, depth = before[0] if sign.is_bare else sign, before[1:], depth - 1
    name = differential[-1]
    is_inside = not before or (
        any(each.bare == name.bare for each in walk(after)) and not is_sign(after[0], *_INTEGRALS, "/")
    )
    integrand = before + after if is_inside or all(is_sign(each, *_INTEGRALS) for each in before) else before
    if integrand and (is_sign(integrand[0], "/") or all(is_sign(each, *_INTEGRALS) for each in integrand)):
        integrand = (_ONE, *integrand)
    if _is_measure(context, differential):
        value = _over_a_region(context, sign, name, integrand or (_ONE,))
    else:
        value = _along_a_line(context, sign, differential, integrand or (_ONE,))
    rest = () if len(integrand) >= len(before + after) else after
    return (terms.product(context, (literals.held(context, value), *rest)) if rest else value), len(items)


def _is_measure(context: Context, differential: Items) -> bool:
    name = differential[-1]
    if name.kind is not Kind.LETTER:
        return False
    return (
        differential[0].sup is not None
        or name.text in ("V", r"\Omega", "S")
        or context.scope.stem(name).rank > 0
    )


def _along_a_line(context: Context, sign: Item, differential: Items, integrand: Items) -> sp.Expr:
    name = differential[-1]
    if sign.text == r"\oint" or (sign.sub is None) != (sign.sup is None):
        raise Unreadable(f"the path of `{tex_of((sign,))}` is not known")
    if len(differential) > 2 or name.kind is not Kind.LETTER:
        raise Unreadable(f"`{tex_of(differential)}` is not the differential of a letter")
    # An end may name the variable, as t = 0 does.
    scripts = (end[2 * (end[:2] == (name, _EQUALS)) :] for end in (sign.sub, sign.sup) if end)
    ends = [terms.scalar(context, end) for end in scripts]
    if not ends and context.fork("an integral with no limits runs over the whole line"):
        ends = [-sp.oo, sp.oo]
    is_real = not any(end.has(sp.I) for end in ends)
    low = next((end for end in ends if not end.is_nonnegative), None)
    with _running(context, name, "real" if is_real else "complex", low) as variable:
        value = terms.value_of(context, integrand)
    return _built(sp.Integral, value, (variable, *ends))


def _over_a_region(context: Context, sign: Item, name: Item, integrand: Items) -> sp.Expr:
    is_primed, stem = bool(name.primes), context.scope.stem(name)
    if name.text == r"\Omega":
        _, theta, phi = context.system(is_primed, SYSTEMS["theta"]).coords
        context.learn("axis", "theta")
        is_whole = tex_of(sign.sub or ()) in ("", r"4\pi", "S^2")
        weight, ranges = sp.sin(theta), [(theta, 0, sp.pi), (phi, 0, 2 * sp.pi)]
    elif name.text == "V" or vectors.is_position(context, stem._replace(rank=1)):
        is_whole = tex_of(sign.sub or ()) in ("", r"\mathbb{R}^3", r"-\infty", r"\infty")
        weight, ranges = (
            sp.S.One,
            [(q, -sp.oo, sp.oo) for q in context.system(is_primed, SYSTEMS["x"]).coords],
        )
        context.guess("a volume integral with no region is over all space")
    else:
        raise Unreadable(
            f"the region of `d{tex_of((name,))}` is not known: write the integral in coordinates"
        )
    if context.sides != {False: False, True: True}:
        raise AtAnotherPoint("a definition that holds a volume integral is used at another point")
    if not is_whole:
        weight *= unknowns.region(context, sign.sub or (), context.system(is_primed).position)
    return _built(sp.Integral, terms.value_of(context, integrand) * weight, *ranges)


def evaluated_at(context: Context, item: Item) -> sp.Expr:
    """f|_{x=a}, and [f]_a^b."""
    assert item.sub is not None
    value = terms.value_of(context, item.content)
    places = [
        [split(piece, "=")[0] for piece in split(script, ",")[0]] for script in (item.sub, item.sup) if script
    ]
    named = [terms.scalar(context, sides[0]) for sides in places[0] if len(sides) == 2]
    if not named:
        ends = {
            symbol
            for place in places
            for sides in place
            for symbol in free(_point_and_side(context, sides[-1])[0])
        }
        named = [
            symbol for symbol in free(value) - ends if symbol.name[0] in "xtrz" or "theta" in symbol.name
        ]
    if not all(symbol.is_Symbol for symbol in named) or any(len(place) != len(named) for place in places):
        raise Unreadable(
            f"`{tex_of((item._replace(parts=((),)),))}` does not say which letter takes the value"
        )
    points = [[_point_and_side(context, sides[-1]) for sides in place] for place in places]
    if any(letter.text in _SMALL for letter in walk((*item.sub, *(item.sup or ())))):
        context.doubt("a small step beside a point may be meant to vanish", is_firm=True)

    def at(point: list[tuple[sp.Expr, str]]) -> sp.Expr:
        if all(side == "+-" for _, side in point):
            return _built(sp.Subs, value, named, [place for place, _ in point])
        if len(point) > 1:
            raise Unreadable("a value on one side is read only in one variable")
        return approached(value, named[0], *point[0])

    low, *high = map(at, points)
    return high[0] - low if high else low
