"""Functions, fields and sequences of which nothing is known, and how a formula shows that a letter is one."""

import re
from collections.abc import Iterator, Sequence

import sympy as sp

from ...algebra.fields import Coordinate, dot, named, rank_of
from ..syntax import Item, Items, Kind, Unreadable, sign, tex_of
from . import calls, symbols, terms, vectors
from .context import SYSTEMS, Context
from .names import (
    WHOLE,
    is_letter,
    is_word,
    label_of,
    pieces_of,
    spells_a_word,
)

# Under a derivative these are functions, unless they are declared constant.
FUNCTIONS = (*"fguvwEFGHUVW", r"\psi", r"\Psi", r"\Phi", r"\chi")
_FAMILIES = ("J", "Y", "j", "h", "P")
# Wave vectors, moments and pilot vectors.
_CONSTANT_VECTORS = (*"kKpmnabcd",)


def rank_of_name(context: Context, name: Item) -> int:
    roles = context.view.roles(name)
    stem = context.scope.stem(name)
    declared = (rank for rank, role in enumerate(("scalar", "vector", "dyadic")) if role in roles)
    return next(
        declared, stem.rank or int(stem.marks == ("hat",) and name.sub is None and not name.text.isupper())
    )


def is_sequence(context: Context, name: Item) -> bool:
    """aₙ is only a symbol, unless its index runs or the equation has it at another."""
    base, indices = _indices(context, name)
    if not indices:
        return False
    if (
        name.text in _FAMILIES
        and not name.styles
        and name.sub
        and name.sub[0].text in ("n", r"\nu", "l", r"\ell")
    ):
        plain = f"{name.text}_n" + "^m" * (name.text == "P" and name.sup is not None)
        raise Unreadable(f"`{tex_of((name,))}` has no argument", f"{plain} = {plain}(x)")
    key = context.key(base._replace(primes=0))
    context.learn("index", key, name.sub)
    if any(context.key(letter) in context.bound for letter in _letters(name.sub or ())):
        context.learn("index", key, None)
    return len(context.known("index", key)) > 1


def is_varying(context: Context, name: Item) -> bool:
    roles = context.view.roles(name)
    if roles:
        return not {"function", "scalar"}.isdisjoint(roles)
    return context.knows("varying", context.key(name._replace(primes=0)))


def whole_field(context: Context, name: Item) -> Item | None:
    """For E_r, in a document that has a vector E: that vector."""
    axes = vectors.axes_of(name.sub or ()) if not context.scope.stem(name).rank else None
    if not axes or len(axes) > 2 or name.styles or context.view.roles(name):
        return None
    whole = name._replace(sub=None, styles=("bold",) if len(axes) == 1 else ("bar", "bold"))
    stem = context.scope.stem(whole)
    if _is_constant(context, whole):
        return whole if context.knows("vector", context.key(whole)) else None
    return whole if stem in context.scope.fields and stem.letter not in "eaui" else None


def length_of_vector(context: Context, name: Item) -> sp.Expr | None:
    """Beside a constant vector 𝐤, k is its length."""
    vector, shown = name._replace(styles=("bold",)), label_of(name, context.scope.stem(name))
    if name.styles or context.view.roles(name) or not context.knows("vector", context.key(vector)):
        return None
    if context.scope.is_literal or context.fork(f"{shown} is not the length of the vector", is_accepted=True):
        return None
    context.guess(f"{shown} is the length of the vector {shown}")
    value = terms.value_of(context, (vector,))
    return named(shown, sp.sqrt(dot(value, value)))


def _indices(context: Context, name: Item) -> tuple[Item, list[sp.Expr]]:
    """The name without the subscripts that are indices, and their values."""
    if name.sub is None or (
        context.view.roles(name._replace(primes=0)) and "function" not in context.view.roles(name)
    ):
        return name, []

    def is_index(piece: Items) -> bool:
        letters = [item for item in _letters(piece) if "rm" not in item.styles]
        is_running = any(
            item.text in (*WHOLE, r"\nu") or context.key(item) in context.bound for item in letters
        )
        return is_running and not spells_a_word(piece)

    pieces = [name.sub] if spells_a_word(name.sub) else pieces_of(name.sub)
    if not any(map(is_index, pieces)):
        return name, []
    pieces = [each for piece in pieces for each in (pieces_of(piece) if is_index(piece) else [piece])]
    numeric = [piece for piece in pieces if is_index(piece) or (piece and piece[0].kind is Kind.NUMBER)]
    rest = tuple(item for piece in pieces if piece not in numeric for item in piece)
    return name._replace(sub=rest or None), [terms.scalar(context, piece) for piece in numeric]


def _letters(items: Items) -> Iterator[Item]:
    for item in items:
        if item.kind is Kind.LETTER:
            yield item
        for part in item.parts:
            yield from _letters(part)


def _is_constant(context: Context, name: Item) -> bool:
    stem, roles = context.scope.stem(name), context.view.roles(name)
    if roles:
        return "constant" in roles
    if context.knows("varying", context.key(name)):
        return False
    is_amplitude = name.sub is not None and tex_of(name.sub) in ("0", "o")
    is_point = vectors.is_position(context, stem) or stem.letter == r"\rho"
    return (stem.rank == 1 or "hat" in stem.marks) and (
        stem.letter in _CONSTANT_VECTORS or "hat" in stem.marks or is_amplitude or is_point
    )


def unknown(context: Context, name: Item, arguments: list[sp.Expr] | None) -> sp.Expr:
    """A function, a field or a sequence of which nothing is known."""
    rank, stem = rank_of_name(context, name), context.scope.stem(name)
    base, indices = _indices(context, name)
    label, has_point = label_of(base._replace(primes=0), stem), any(map(rank_of, arguments or ()))
    if arguments is None and _is_constant(context, name):
        label = label_of(base, stem)
        context.unknowns.update([label] * bool(indices))
        context.constants.add(tex_of((name,)))
        context.learn("vector", context.key(name))
        context.guess(f"{label} is a constant vector")
        return _field(context, label, rank, indices, [], "hat" in name.styles)
    context.unknowns.add(label)
    is_field = context.is_spatial and is_varying(context, name) and arguments is None
    # M(k) depends on the point as well, and M′(k) on the source point.
    if not has_point and (
        is_field or context.knows("field", context.key(name)) or (rank and len(arguments or ()) < 2)
    ):
        time = [symbols.variable(context, Item(Kind.LETTER, "t"))] * context.scope.has_time
        point = context.system(name.primes == 1).position
        return _field(
            context,
            label + "'" * name.primes * (name.primes > 1),
            rank,
            indices,
            [point, *(arguments or time)],
        )
    if arguments is None and is_varying(context, name):
        arguments = sorted(
            (each for (each,) in context.known("by", context.key(name._replace(primes=0)))), key=str
        )
        if not arguments:
            raise Unreadable(f"`{tex_of((name,))}` has no argument", "{0} = {0}(x)".format(tex_of((name,))))
    if rank or has_point or len(arguments or ()) != 1:
        return _field(context, label_of(base, stem), rank, indices, arguments or [])
    assert arguments is not None
    value = calls.derivative_of(lambda x: sp.Function(label)(*indices, x), arguments[0], name.primes)
    return named(label + "'" * name.primes, value, indices=indices, arguments=arguments) if indices else value


def _field(
    context: Context,
    label: str,
    rank: int,
    indices: list[sp.Expr],
    arguments: list[sp.Expr],
    is_unit: bool = False,
) -> sp.Expr:
    sides = [vectors.side_of(context, each) if rank_of(each) else None for each in arguments]
    if sides[:1] in ([False], [True]) and not indices and all(each.is_Symbol for each in arguments[1:]):
        with context.binding({}, {False: False, True: True}):
            return context.system(bool(sides[0])).unknown(label, rank, tuple(arguments[1:]))
    flat = [part for each in arguments for part in (vectors.cartesian(each) if rank_of(each) else [each])]

    def part(suffix: str) -> sp.Expr:
        is_real = is_unit or label[0] == "r"
        if not (indices or flat):
            return sp.Symbol(re.sub(r"\\hat|[\\{}]", "", label) + suffix, real=is_real or None)
        return sp.Function(label + suffix, **{"real": True} if is_real and not flat else {})(*indices, *flat)

    if rank:
        context.enter_space()
    if rank == 2:
        value = SYSTEMS["x"].dyadic([[part(f"_{a}{b}") for b in "xyz"] for a in "xyz"])
    elif rank and is_unit and not flat:
        polar, azimuth = part("_theta"), part("_phi")
        value = SYSTEMS["x"].vector(
            sp.sin(polar) * sp.cos(azimuth), sp.sin(polar) * sp.sin(azimuth), sp.cos(polar)
        )
    else:
        value = SYSTEMS["x"].vector(*(part(f"_{a}") for a in "xyz")) if rank else part("")
    is_plain = not rank and not indices and not any(map(rank_of, arguments))
    return value if is_plain else named(label, value, indices=indices, arguments=arguments)


def region(context: Context, name: Items, point: sp.Expr) -> sp.Expr:
    """1 within a region of which nothing is known, and 0 outside."""
    context.doubt(f"the region `{tex_of(name)}` is not known", is_firm=True)
    script = tuple(each for item in name for each in (sign(","), item))[1:]
    return unknown(context, Item(Kind.LETTER, r"\chi", sub=script), [point])


def _sort_letters(context: Context, items: Items, alone: list[Item], called: list[Item]) -> None:
    """Into those that stand alone, and those that have arguments."""
    for at, item in enumerate(items):
        if item.kind is Kind.LETTER and item.text not in context.held:
            is_called = not is_word(item) and symbols.is_call(context, items, at)
            (called if is_called else alone).append(symbols.parted(context, item)[0])
        for part in (*item.parts, *([item.sup] if item.sup and is_letter(item, "e") else ())):
            _sort_letters(context, part, alone, called)


def varying(context: Context, operand: Items, variables: Sequence[sp.Symbol]) -> sp.Expr:
    """The value of what is differentiated. It tells which letters in it are functions."""
    letters, called = list[Item](), list[Item]()
    _sort_letters(context, operand, letters, called)
    value, is_lone = terms.value_of(context, operand), operand == tuple(letters[:1])
    in_space = any(isinstance(each, Coordinate) for each in variables)
    moves = any(isinstance(s, Coordinate) if in_space else s in variables for s in value.free_symbols)
    loose = context.constants | {context.guessed[s][0] for s in value.free_symbols if s in context.guessed}
    for name in called if in_space and not moves else ():
        context.learn("field", context.key(name))
    for name in letters:
        key, is_loose = context.key(name), tex_of((name,)) in loose and value not in variables
        # Nobody differentiates a constant, so something in it must vary.
        must_vary = not moves and not called and (is_lone or not is_letter(name, "k", r"\omega", *WHOLE))
        is_usual = name.text in FUNCTIONS and tex_of(name.sub or ()) not in ("0", "o")
        is_usual |= in_space and name == Item(Kind.LETTER, "R")
        # R(r) and X(x) are the factors of a separated solution.
        is_usual |= name.is_bare and any(
            name.text.lstrip("\\") == s.name.capitalize() for s in variables if not in_space
        )
        is_potential = is_lone and in_space and is_letter(name, r"\phi", r"\varphi") and value.is_Symbol
        if is_potential or (is_loose and (must_vary or is_usual)) or context.knows("varying", key):
            context.learn("varying", key)
            for each in () if in_space else variables:
                context.learn("by", key, each)
        elif is_loose and in_space and name.text in (r"\epsilon", r"\varepsilon", r"\mu", r"\sigma"):
            context.guess(f"{label_of(name, context.scope.stem(name))} is constant")
    return value
