"""A name that the document defines, at the indices and arguments that it is given."""

from __future__ import annotations

import sympy as sp

from ...algebra.fields import Coordinate, as_field, named, rank_of
from ...algebra.tree import free
from ..syntax import Item, Items, Kind, Unreadable, is_sign, tex_of, walk
from . import atoms, calls, conditions, heads, literals, operators, symbols, terms, unknowns, vectors
from .context import GENERAL, AtAnotherPoint, Context, Key, Sides
from .names import (
    AXES,
    label_of,
    pieces_of,
)
from .scope import Definition

# Arbitrary: how many definitions may rest on one another.
_MOST_DEPTH = 30
_MATERIALS = ("k", r"\epsilon", r"\varepsilon", r"\mu", r"\omega", r"\eta", r"\lambda")


def _assigned(context: Context, formal: Items, value: sp.Expr) -> dict[Key, sp.Expr]:
    """The value of that letter at which the formal argument has this one."""
    letter = heads.variable_in(context, formal)
    assert letter is not None
    if len(formal) == 1:
        return {context.key(letter): value}
    if is_sign(formal[1], "-"):
        return {context.key(letter): value + terms.scalar(context, formal[2:])}
    return {context.key(letter): value / terms.scalar(context, formal[:-1])}


def operator_named(context: Context, name: Item) -> Items | None:
    for definition in context.view.definitions(context.scope.stem(name)):
        if definition.head.name == name._replace(sup=None) and operators.is_operator(definition.body):
            return definition.body
    return None


def defined(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name, stem = items[at], context.scope.stem(items[at])
    if stem.marks == ("hat",) and not context.view.definitions(stem):
        return _direction(context, name, at)
    use = _chosen(context, name, heads.uses_of(context, items, at))
    if use is None:
        return None
    shown = tex_of((name._replace(sup=None),))
    try:
        value, _ = _value(context, use, name)
    except AtAnotherPoint:
        context.doubt(f"`{shown}` is left unknown at a point that is not its own", is_firm=True)
        return None
    except Unreadable as error:
        prefix = f"it uses `{shown}` of {use.definition.origin}, where " * (not context.active)
        raise Unreadable(prefix + error.cause, error.declaration) from None
    # Y′ is Y at the source point, but k′ is another wavenumber.
    points = {each.is_primed for each in value.free_symbols if isinstance(each, Coordinate)}
    if use.primes and not (stem.rank or use.has_bracket) and points != {True}:
        return None
    context.used[use.definition] = None
    value = atoms.with_scripts(context, value, Item(Kind.GROUP, sup=use.power))
    return (atoms.with_scripts(context, value, items[at + 1]), at + 2) if use.has_bracket else (value, at + 1)


def _chosen(context: Context, name: Item, uses: list[heads.Use]) -> heads.Use | None:
    """The use that this reading takes, if any, with its doubts."""
    if not uses:
        return None
    here, use, shown = context.view.position, uses[0], tex_of((name._replace(sup=None),))
    # k₀ is seldom the kₙ of a guide at n = 0.
    if any(actual[0].kind is Kind.NUMBER for _, actual in use.indices) and not use.has_bracket:
        is_apart = name.text in _MATERIALS
        other = f"`{shown}` is " + (f"a case of {use.definition.origin}" if is_apart else "a name of its own")
        if is_apart != context.fork(other, f"{shown} = …"):
            return None
    distance = use.definition.position.display - here.display
    if not (use.definition.is_declared or distance in (0, use.definition.is_appended)):
        rival = next((each for each in uses[1:] if each.definition.is_restated), (*uses, None)[1])
        if (
            rival
            and not context.active
            and context.fork(f"`{shown}` is as in {rival.definition.origin}", f"{shown} = …")
        ):
            use = rival
        is_far = use.definition.position.section != here.section
        is_field = (
            context.scope.stem(name).rank or use.definition.head.arguments or name.text in unknowns.FUNCTIONS
        )
        if is_field and (is_far or use.definition.position > here) and context.fork(GENERAL.other):
            return None
        if is_far:
            context.doubt(
                f"`{shown}` is taken from {use.definition.origin}, in another section", f"{shown} = …"
            )
    if use.definition.doubt:
        context.doubt(use.definition.doubt, f"{shown} = …", is_firm=True)
    return use


def _direction(context: Context, name: Item, at: int) -> tuple[sp.Expr, int] | None:
    """R̂ is R/|R|, if R is defined."""
    vector = name._replace(styles=("bold",))
    if not heads.uses_of(context, (vector,), 0) or name.text in "xyzr":
        return None
    value = terms.value_of(context, (vector,))
    return value / vectors.length(context, value), at + 1


def _value(context: Context, use: heads.Use, name: Item) -> tuple[sp.Expr, sp.Expr]:
    """It under its name, and bare."""
    definition, stem = use.definition, context.scope.stem(name)
    if definition.problem is not None:
        raise Unreadable(definition.problem.cause, definition.problem.declaration)
    if len(context.active) > _MOST_DEPTH:
        raise Unreadable(f"more than {_MOST_DEPTH} definitions rest on one another")
    indices = {context.key(formal): terms.scalar(context, actual) for formal, actual in use.indices}
    kept = {context.key(formal) for formal, actual in use.indices if actual == (formal,)}
    arguments = {formal: terms.value_of(context, actual) for formal, actual in use.arguments}
    sides: Sides = {
        bool(formal[0].primes): vectors.side_of(context, value)
        for formal, value in arguments.items()
        if vectors.is_position(context, context.scope.stem(formal[0])) and formal[0].sub is None
    }
    is_derivative = use.primes and use.has_bracket and not stem.rank
    if use.primes and not is_derivative:
        sides = {False: context.sides[True], True: context.sides[False]}

    def at(*values: sp.Expr) -> sp.Expr:
        pairs = zip(arguments, values, strict=True)
        assigned = {key: each for pair in pairs for key, each in _assigned(context, *pair).items()}
        # An index that keeps its own letter is not bound, so Z_L in the body is the Z_L outside it.
        moved = {key: each for key, each in indices.items() if key not in kept}
        return _body(context, definition, moved | assigned, sides)

    values = [*arguments.values()]
    value = calls.derivative_of(at, values[0], use.primes) if is_derivative else at(*values)
    if any(len(formal) > 1 and (formal != actual or is_derivative) for formal, actual in use.arguments):
        spare = set().union(*(free(terms.scalar(context, formal)) for formal in arguments if len(formal) > 1))
        general = at(*(sp.Dummy() if len(formal) > 1 else each for formal, each in arguments.items()))
        if not spare.isdisjoint(general.free_symbols):
            context.doubt(f"{definition.origin} depends on more than its arguments", is_firm=True)
    if stem.rank and not value.is_Matrix and value != 0 and rank_of(value) < stem.rank:
        raise Unreadable(f"`{tex_of((name,))}` is given a value of lower rank")
    if value.is_Matrix or value.is_Atom or (isinstance(value, sp.Function) and definition.is_declared):
        return value, value
    formals = definition.head.arguments or []
    listed = [
        arguments[each] if each in arguments else terms.value_of(context, each)
        for each in formals
        if use.has_bracket
    ]
    label = label_of(_shown(use, name), stem)
    return named(label, value, indices=[*indices.values()], arguments=listed or [*arguments.values()]), value


def _body(context: Context, definition: Definition, values: dict[Key, sp.Expr], sides: Sides) -> sp.Expr:
    """A derivative in the body is taken before its variable gets a value."""
    items = [*walk(definition.body)]
    moved = (
        key[0] for key, value in values.items() if not isinstance(value, Coordinate) and not rank_of(value)
    )
    if any(is_sign(item, r"\nabla") for item in items):
        context.enter_space()
        if any(stem.letter in AXES for stem in moved):
            raise AtAnotherPoint("a definition that holds ∇ is used at another point")
    is_differentiated = any(
        operators.is_d(item) or (item.kind is Kind.FENCE and item.primes) for item in items
    )
    late = {
        key: calls.slot_for(value)
        for key, value in values.items()
        if is_differentiated and not (rank_of(value) or value.is_Symbol or value.is_integer)
    }
    context.active.append(definition)
    try:
        with context.binding(values | late, sides):
            value = terms.value_of(context, definition.body)
            _require(context, definition)
    finally:
        context.active.pop()
    if definition.power != 1:
        context.guess(f"{tex_of((definition.head.name,))} is the principal root of {definition.origin}")
        value = value ** sp.Rational(1, definition.power)
    return as_field(sp.Subs(value, [*late.values()], [values[key] for key in late])) if late else value


def _require(context: Context, definition: Definition) -> None:
    """What holds only under conditions brings them along."""
    if not definition.conditions:
        return
    try:
        found = conditions.conditions_in(context, definition.conditions)
    except Unreadable as error:
        raise Unreadable(f"its condition is not read: {error.cause}") from None
    for condition in found:
        if free(condition) & context.running:
            context.doubt(f"{definition.origin} holds only where {condition}", is_firm=True)
        else:
            context.given.append(condition)


def sides_of_definition(context: Context, definition: Definition) -> tuple[sp.Expr, sp.Expr]:
    """The name, and what it stands for. An operator is shown acting on a field f."""
    name, arguments = definition.head
    label = label_of(name, context.scope.stem(name))
    if operators.is_operator(definition.body):
        field = context.system().unknown("f", 0)
        value = terms.value_of(
            context, (Item(Kind.FENCE, "(", (definition.body,)), literals.held(context, field))
        )
        return named(label, value, arguments=field), value
    pieces = (piece for script in (name.sub, name.sup) for piece in pieces_of(script or ()))
    indices = [(piece[0], piece) for piece in pieces if heads.is_formal(piece, definition)]
    variables = {each: letter for each in arguments or () if (letter := heads.variable_in(context, each))}
    use = heads.Use(definition, indices, [(each, each) for each in variables], arguments is not None, None, 0)
    # A parameter of the definition is not the name that the document defines elsewhere.
    letters = (*(letter for letter, _ in indices), *variables.values())
    scalars = (each for each in letters if not context.scope.stem(each).rank)
    with context.binding({context.key(each): symbols.variable(context, each) for each in scalars}):
        shown, value = _value(context, use, name)
    return sp.Symbol(label) if shown is value else shown, value


def _shown(use: heads.Use, name: Item) -> Item:
    """The name without the indices that `named` adds."""
    definition, head = use.definition, use.definition.head.name
    literal = tuple(
        item
        for piece in pieces_of(head.sub or ())
        if not heads.is_formal(piece, definition)
        for item in piece
    )
    is_label = head.sup and not heads.is_formal(head.sup, definition)
    return name._replace(
        sub=(literal if use.indices else name.sub) or None, sup=head.sup if is_label else None
    )
