"""The definitions and declarations of a document, and which of them hold at each place in it."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import CoordinateSystem
from ..syntax import GREEK, Item, Items, Kind, Unreadable, tex_of
from .names import AXES, WHOLE, Head, Stem, head_of, letters_in, plain, stem_of
from .notation import Notation

# What a declaration may say of a name, with the assumptions of those that are symbols.
ROLES: dict[str, dict[str, bool]] = {
    "integer": {"integer": True},
    "real": {"real": True},
    "complex": {},
    "positive": {"positive": True},
    "nonnegative": {"nonnegative": True},
    "negative": {"negative": True},
    "nonzero": {"nonzero": True},
    **{role: {} for role in ("constant", "function", "scalar", "vector", "dyadic", "step")},
}


def label_key(stem: Stem, name: Item) -> tuple[Stem, Items | None, str]:
    """If C¹ is a name, so are C² and C³."""
    sup = name.sup or ()
    return stem, plain(name.sub), "" if all(item.kind is Kind.NUMBER for item in sup) else tex_of(sup)


class Position(NamedTuple):
    """`order` counts the rows and the inline formulas. `display` counts the displays up to it."""

    order: int
    display: int = 0
    section: int = 0


def _angle_in(left: Items) -> Item | None:
    """The γ of cos γ, by which the angle between two directions is defined."""
    if len(left) != 2 or left[0].text != "cos" or not (left[0].is_bare and left[1].is_bare):
        return None
    inner = left[1].content if left[1].parts else left[1:]
    return inner[0] if len(inner) == 1 and inner[0].text in GREEK.difference(AXES) else None


@dataclass(frozen=True, eq=False)
class Definition:
    head: Head
    body: Items
    position: Position
    # For the notes: "(3)", or "line 40".
    origin: str
    conditions: Items = ()
    # It follows "where", and so belongs to the display before it.
    is_appended: bool = False
    is_declared: bool = False
    # It was read as a claim about an earlier definition, which it may have been meant to replace.
    is_restated: bool = False
    # The name is a root of the body, as in k² = ω²με.
    power: int = 1
    # Why it may not be what the name means.
    doubt: str = ""
    problem: Unreadable | None = None

    @classmethod
    def of(
        cls, left: Items, body: Items, position: Position, origin: str, is_whole: bool = False
    ) -> "Definition | None":
        """None if the left side is no name. If `is_whole`, a superscript 2 is part of the name."""
        head = head_of(left)
        if (angle := _angle_in(left)) and any(item.primes for item in letters_in(body)):
            inverse = Item(Kind.LETTER, "arccos", styles=("rm",)), Item(Kind.FENCE, "(", (body,))
            return cls(Head(angle, None), inverse, position, origin)
        if head and head.arguments is None and head.name.sup == (Item(Kind.NUMBER, "2"),) and not is_whole:
            return cls(Head(head.name._replace(sup=None), None), body, position, origin, power=2)
        return head and cls(head, body, position, origin)

    def is_like(self, other: "Definition") -> bool:
        """It defines the same name, for the same kind of arguments."""

        def shape(head: Head) -> tuple[object, ...]:
            letters = [(each[0].text, bool(each[0].styles)) for each in head.arguments or () if each]
            points = [letter == r"\rho" for letter, is_vector in letters if is_vector]
            return plain(head.name.sub), plain(head.name.sup), head.name.primes, points, len(letters)

        own, theirs = shape(self.head), shape(other.head)
        return own[:3] == theirs[:3] and (
            own == theirs or (not (own[4] and theirs[4]) and bool(own[3] or theirs[3]))
        )


class Declared(NamedTuple):
    """It holds from `position` to the end of that section, or throughout if there is none."""

    position: Position | None
    name: Item | None = None
    roles: tuple[str, ...] = ()
    conditions: Items = ()


@dataclass
class Scope:
    notation: Notation
    convention: str = "physics"
    bar: str = "dyadic"
    definitions: dict[Stem, list[Definition]] = field(default_factory=lambda: defaultdict(list))
    declared: list[Declared] = field(default_factory=list)
    # The names that the document sets as vectors or dyadics, and those that it gives arguments.
    fields: set[Stem] = field(default_factory=set)
    called: set[tuple[Stem, Items | None]] = field(default_factory=set)
    has_time: bool = False
    # The bold letter that is the position.
    position: str = "R"
    # The names whose superscript is a label, as in r^p, and the arguments that each letter is given.
    labelled: set[tuple[Stem, Items | None, str]] = field(default_factory=set)
    arguments: dict[str, set[Items]] = field(default_factory=lambda: defaultdict(set))
    # Whether Legendre's functions have the Condon–Shortley phase.
    has_phase: bool = True
    # For `from_latex`: the caller's own objects, by their printed form.
    known: dict[Items, sp.Basic] = field(default_factory=dict)
    preferred: set[object] = field(default_factory=set)
    system: CoordinateSystem | None = None
    # A lone formula in our own notation: K(m) and E(m) are elliptic integrals.
    is_literal: bool = False

    def stem(self, item: Item) -> Stem:
        return stem_of(item, self.bar)

    def is_labelled(self, name: Item) -> bool:
        return bool(name.sup) and label_key(self.stem(name), name) in self.labelled

    def define(self, definition: Definition) -> None:
        name, arguments = definition.head
        self.definitions[self.stem(name)].append(definition)
        if arguments is not None:
            self.called.add((self.stem(name), name.sub))


class View(NamedTuple):
    """A scope as one equation sees it. `own` holds the declarations that name that equation."""

    scope: Scope
    position: Position = Position(0)
    own: tuple[Declared, ...] = ()
    own_definitions: tuple[Definition, ...] = ()
    # Those of the equation itself, and those of them that stand in a subscript.
    letters: frozenset[str] = frozenset()
    subscripts: frozenset[str] = frozenset()

    def _declared(self) -> list[Declared]:
        here = self.position
        return [
            each
            for each in self.scope.declared
            if each.position is None or (each.position.section == here.section and each.position <= here)
        ] + [*self.own]

    def roles(self, name: Item) -> tuple[str, ...]:
        """What was last declared of that name, or of its letter with any subscript."""
        stem, found = self.scope.stem(name), dict[bool, tuple[str, ...]]()
        for each in self._declared():
            if each.name and self.scope.stem(each.name) == stem:
                is_exact = (plain(each.name.sub), each.name.primes) == (plain(name.sub), name.primes)
                if is_exact or each.name.is_bare:
                    found[is_exact] = each.roles
        return found.get(True) or found.get(False, ())

    def conditions(self) -> list[Items]:
        return [each.conditions for each in self._declared() if each.conditions]

    def definitions(self, stem: Stem) -> list[Definition]:
        """Those that may hold here, the likeliest first."""
        here = self.position

        def rank(definition: Definition) -> tuple[int, int] | None:
            there = definition.position
            is_near = there.section == here.section
            if definition.is_declared:
                return (1, -there.order) if there.order < 0 or (is_near and there < here) else None
            if there.order == here.order or (definition.is_restated and (there > here or not is_near)):
                return None
            if definition.is_restated:
                return 3, -there.order
            if there > here and there.display - here.display <= definition.is_appended:
                return 0, there.order
            # A coordinate or an index is free again in the next section.
            is_free = stem.letter in AXES or (
                stem.letter in self.subscripts.intersection(WHOLE) and definition.head.name.is_bare
            )
            if is_free and not stem.rank and (not is_near or there > here):
                return None
            if there < here:
                return 2 if is_near else 5, -there.order
            return (4, there.order) if is_near else None

        ranked = [
            (key, each) for each in reversed(self.scope.definitions.get(stem, [])) if (key := rank(each))
        ]
        own = [each for each in self.own_definitions if self.scope.stem(each.head.name) == stem]
        return own + [each for _, each in sorted(ranked, key=lambda pair: pair[0])]
