"""The left side of a definition: whether it is a new name, and which uses of a name it fits."""

from typing import NamedTuple

from ..syntax import Item, Items, Kind, is_sign, sign
from . import calls, symbols, unknowns, vectors
from .context import Context
from .names import (
    AXES,
    arguments_of,
    indices_in,
    is_bracket,
    is_index_letter,
    is_letter,
    is_word,
    letters_in,
    pieces_of,
    plain,
)
from .scope import Definition, View

_Indices = list[tuple[Item, Items]]
_NEVER_BARE = (*"kranmxyzt",)


class Use(NamedTuple):
    definition: Definition
    # Each letter of the definition's head that stands for any value, with what the use has in its place.
    indices: _Indices
    arguments: list[tuple[Items, Items]]
    has_bracket: bool
    power: Items | None
    primes: int


def is_formal(piece: Items, definition: Definition) -> bool:
    if len(piece) != 1 or not is_index_letter(piece[0]) or piece[0].sub is not None:
        return False
    return any(letter._replace(sup=None) == piece[0] for letter in letters_in(definition.body))


def _script_match(pattern: Items | None, script: Items | None, definition: Definition) -> _Indices | None:
    if pattern is None or script is None:
        return [] if pattern is script else None
    wanted = pieces_of(pattern)
    if not any(is_formal(piece, definition) for piece in wanted):
        return [] if plain(pattern) == plain(script) else None
    given = [script] if len(wanted) == 1 else indices_in(script)
    if len(wanted) != len(given):
        return None
    pairs = [*zip(wanted, given, strict=True)]
    if any(plain(a) != plain(b) for a, b in pairs if not is_formal(a, definition)):
        return None
    formal = [(a[0], b) for a, b in pairs if is_formal(a, definition)]
    return formal if all(_may_be_an_index(b) for _, b in formal) else None


def _may_be_an_index(piece: Items) -> bool:
    letters = [item for item in piece if item.kind is Kind.LETTER]
    return (
        any(item.kind is not Kind.SIGN for item in piece)
        and all(map(is_index_letter, letters))
        and not any(is_sign(item, ",") for item in piece)
    )


def _use(context: Context, definition: Definition, items: Items, at: int) -> Use | None:
    name, head = items[at], definition.head
    if head.name.sup is None:
        own, power = symbols.parted(context, name)
        sup = own.sup
    elif name.sup and is_sign(name.sup[-1], "*"):
        sup, power = name.sup[:-1], name.sup[-1:]
    else:
        sup, power = name.sup, None
    below, above = (
        _script_match(*pair, definition) for pair in ((head.name.sub, name.sub), (head.name.sup, sup))
    )
    if below is None or above is None:
        return None
    has_bracket = is_bracket(items, at + 1, ("(", "[")) and (
        head.arguments is not None or symbols.is_call(context, items, at)
    )
    arguments = _arguments(context, definition, arguments_of(items[at + 1])) if has_bracket else []
    rank, primes = context.scope.stem(name).rank, name.primes - head.name.primes
    takes_scalars = head.arguments and not any(vectors.is_point(context, each) for each in head.arguments)
    # A bare r is the coordinate, though r(θ) be defined.
    if arguments is None or (takes_scalars and not (has_bracket or rank) and name.text in _NEVER_BARE):
        return None
    # A prime is a derivative of a function of one scalar, and puts a field at the source point.
    is_of_one = not rank and len(arguments) == 1 and not vectors.is_point(context, arguments[0][1])
    is_field = rank or (context.is_spatial and not has_bracket)
    if primes < 0 or (primes and not is_of_one and not (is_field and primes == 1)):
        return None
    return Use(definition, below + above, arguments, has_bracket, power, primes)


def _arguments(
    context: Context, definition: Definition, actuals: list[Items]
) -> list[tuple[Items, Items]] | None:
    """Each formal argument that takes a value, with that value. None if they do not fit."""
    formals = definition.head.arguments or _implied_arguments(context, definition, actuals)
    if len(formals) != len(actuals) or any(is_sign(item, "=") for actual in actuals for item in actual):
        return None
    pairs = [*zip(formals, actuals, strict=True)]
    if any(a != b and not (variable_in(context, a) and _is_alike(context, a, b)) for a, b in pairs):
        return None
    return [pair for pair in pairs if variable_in(context, pair[0])]


def _implied_arguments(context: Context, definition: Definition, actuals: list[Items]) -> list[Items]:
    """E(r′) and A(x), where E and A were defined with none."""
    name, letters = definition.head.name, [*letters_in(definition.body)]
    if any(letter.bare == name.bare for letter in letters) or any(len(each) != 1 for each in actuals):
        return []
    is_spatial = any(context.scope.stem(each).rank or each.text in AXES for each in (name, *letters))
    implied = []
    for place, actual in enumerate(actuals):
        if vectors.is_point(context, actual) and is_spatial:
            implied.append((actual[0]._replace(primes=place, sub=None),))
        elif actual[0] in letters:
            implied.append((actual[0],))
    return [*implied]


def variable_in(context: Context, formal: Items) -> Item | None:
    """The letter that takes the value: x in f(x), and r in f(kr) and f(r − r′)."""
    letters = [item for item in formal if item.kind is Kind.LETTER and item.sup is None and not is_word(item)]
    if len(formal) == len(letters) == 1:
        return letters[0]
    if any(context.scope.stem(letter).rank for letter in letters):
        return None
    if len(formal) == 3 and len(letters) == 2 and is_sign(formal[1], "-"):
        return letters[0]
    return letters[-1] if len(formal) == len(letters) > 0 else None


def _is_alike(context: Context, formal: Items, actual: Items) -> bool:
    """g(x, x′), g(ρ, ρ′) and g(r, r′) are three functions."""
    is_point = vectors.is_point(context, formal)
    if is_point != vectors.is_point(context, actual):
        return False
    return not is_point or (formal[0].text == r"\rho") == any(item.text == r"\rho" for item in actual)


def uses_of(context: Context, items: Items, at: int) -> list[Use]:
    """The definitions that fit the name there, the likeliest first."""
    candidates = context.view.definitions(context.scope.stem(items[at]))
    uses = (_use(context, each, items, at) for each in candidates if each not in context.active)
    # A definition of a′ or of a₀ comes before that of a, or of aₙ.
    return sorted(filter(None, uses), key=lambda use: (use.primes, any(a != b[0] for a, b in use.indices)))


def is_new_name(view: View, definition: Definition) -> bool:
    """Whether its left side is a name that the equation can define."""
    context, (name, arguments) = Context(view, frozenset(), set()), definition.head
    listed = tuple(item for each in arguments or () for item in (sign(","), *each))[1:]
    items = (name,) if arguments is None else (name, Item(Kind.FENCE, "(", (listed,)))
    return not (
        _has_a_meaning(context, items)
        or _is_a_formula(context, definition, items)
        or _is_an_instance(context, definition, items)
        or _is_recursive(context, definition)
        # E = 0 is a condition at a wall.
        or [item.text for item in definition.body] == ["0"]
    )


def _has_a_meaning(context: Context, items: Items) -> bool:
    name, notation = items[0], context.scope.notation
    stem, matches = context.scope.stem(name), (match for match, _ in notation.matches(items, 0))
    if any(calls.is_family(context, match, items[1]) and not match.form.is_doubtful for match in matches):
        return True
    if vectors.is_basis(context, name) or (name.text in notation.words and name.text != "sinc"):
        return True
    return name.sub is None and (
        (is_letter(name, r"\delta") and len(items) > 1)
        or (is_letter(name, r"\pi", "e", "i", "j") and len(items) == 1 and not name.primes)
        or vectors.is_position(context, stem)
        or (stem.letter == "I" and stem.rank > 0)
        or (stem.marks == ("hat",) and stem.letter in AXES)
    )


def _is_a_formula(context: Context, definition: Definition, items: Items) -> bool:
    """It is a power, a product, a derivative or a value at a point."""
    name = items[0]
    if name.sup and symbols.parted(context, name)[1] and not is_formal(name.sup, definition):
        return True
    if len(items) == 1:
        return False
    content = items[1].content
    is_call = symbols.is_call(context, items, 0) or [item.kind for item in definition.body] == [Kind.TABLE]
    is_derivative = name.primes and len(content) == 1 and not context.scope.stem(name).rank
    has_value = any(item.kind is Kind.NUMBER or is_sign(item, "=") for item in content)
    return not is_call or has_value or bool(is_derivative and not vectors.is_point(context, content))


def _is_an_instance(context: Context, definition: Definition, items: Items) -> bool:
    """It is a component, or a special case, of what is defined already."""
    whole = unknowns.whole_field(context, items[0])
    if whole is not None and uses_of(context, (whole,), 0):
        return True
    is_special = any(letter.sub for letter in letters_in(items[1].content)) if items[1:] else False
    earlier = (use.definition for use in uses_of(context, items, 0))
    return any(
        is_special or (each.position.section == definition.position.section and not each.is_like(definition))
        for each in earlier
        if each.position < definition.position
    )


def _is_recursive(context: Context, definition: Definition) -> bool:
    """An integral equation defines nothing, nor does aₙ₊₁ = 2aₙ."""
    name = definition.head.name
    own = [item for item in name.sub or () if item.kind is Kind.LETTER]

    def marks(letter: Item) -> set[str]:
        return {item.text for item in letter.sub or ()} & {r"\perp", r"\parallel", "<", ">"}

    def is_itself(letter: Item) -> bool:
        is_shifted = own and all(map(is_index_letter, own)) and own == [*letters_in(letter.sub or ())]
        is_shifted = is_shifted and marks(letter) == marks(name)
        is_alike = (context.scope.stem(letter), letter.primes) == (context.scope.stem(name), name.primes)
        return (
            is_alike
            and bool(letter.sub == name.sub or is_shifted)
            and symbols.parted(context, letter)[0].sup == name.sup
        )

    return any(map(is_itself, letters_in(definition.body)))
