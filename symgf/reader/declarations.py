"""The lines by which an author settles what the reader cannot know."""

import re
from dataclasses import dataclass, field

from .._errors import InputError
from .meaning import ROLES, Declared, Definition, Position, Scope, head_of
from .statements import EQUALITIES, is_a_place
from .syntax import RELATIONS, Items, Kind, Unreadable, is_sign, parsed, split
from .tex import File, Macros

_FOR_ONE = re.compile(r"(\([^()]+\)(?:\s*,\s*\([^()]+\))*)\s*:(.*)", re.DOTALL)
_WITH_WORDS = re.compile(r"(.+):\s*([a-z][a-z ,]*)")
_SETTINGS = {
    "convention": ("physics", "engineering"),
    "bar": ("dyadic", "vector", "conjugate"),
    "phase": ("none", "usual"),
}
_KINDS = ("identity", "condition", "definition", "assume", "skip")
MACRO = re.compile(r"\s*\\(def|let|(re)?newcommand|DeclareMathOperator)\b")


@dataclass
class Directions:
    """What is declared of one equation."""

    place: str
    kind: str = ""
    declared: list[Declared] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    limit: Items = ()
    tolerance: float | None = None
    using: list[str] = field(default_factory=list)


class Declarations:
    def __init__(self, scope: Scope, macros: Macros) -> None:
        self.scope, self.macros = scope, macros
        self.directions: dict[str, Directions] = {}
        self.settings: dict[str, str] = {}
        self._definitions: list[Definition] = []

    def settle(self) -> None:
        """Put them into the scope, once it is known what a bar means."""
        self.scope.bar = self.settings.get("bar", self.scope.bar)
        self.scope.has_phase = self.settings.get("phase") != "none"
        for definition in self._definitions:
            self.scope.define(definition)

    def add(self, text: str, place: str, position: Position | None) -> None:
        """With no position it holds throughout."""
        text = text.strip().strip("$").strip()
        try:
            if found := _FOR_ONE.fullmatch(text):
                for label in re.findall(r"\(([^()]+)\)", found[1]):
                    own = self.directions.setdefault(label.strip(), Directions(place))
                    for part in re.split(r"(?<!\\);", found[2]):
                        self._direct(own, part.strip(), place)
            elif text and not MACRO.match(text):
                declared, definitions = self._general(text, place, position)
                self.scope.declared += declared
                self._definitions += definitions
        except Unreadable as error:
            raise InputError(f"{place}: the declaration `{text}` is not understood: {error.cause}") from None

    def _direct(self, own: Directions, text: str, place: str) -> None:
        if text in _KINDS:
            own.kind = text
        elif found := re.fullmatch(r"within +([0-9.]+(?:e-?[0-9]+)?) *(\\?%)?", text):
            if not re.fullmatch(r"\d*\.?\d+(e-?\d{1,2})?", found[1]) or not float(found[1]):
                raise Unreadable(f"{found[1]} is no tolerance")
            own.tolerance = float(found[1]) / (100 if found[2] else 1)
        elif text.startswith("using "):
            own.using += [label.strip("() ") for label in text.removeprefix("using ").split(",")]
        elif not _WITH_WORDS.fullmatch(text) and any(is_sign(item, r"\to") for item in self._parsed(text)):
            own.limit = self._parsed(text)
        else:
            declared, definitions = self._general(text, place, None, is_own=True)
            own.declared += declared
            own.definitions += definitions

    def _parsed(self, text: str) -> Items:
        return parsed(self.macros.expanded(File("", text.replace("$", "")))[:-1])

    def _general(
        self, text: str, place: str, position: Position | None, is_own: bool = False
    ) -> tuple[list[Declared], list[Definition]]:
        if found := _WITH_WORDS.fullmatch(text):
            name, words = found[1].strip(), tuple(found[2].replace(",", " ").split())
            if name in _SETTINGS:
                if words[0] not in _SETTINGS[name]:
                    raise Unreadable(f"{name} is one of {', '.join(_SETTINGS[name])}")
                self.settings[name] = words[0]
                return [], []
            if unknown := [word for word in words if word not in ROLES]:
                raise Unreadable(f"`{unknown[0]}` is none of {', '.join(ROLES)}")
            heads = [head_of(piece) for piece in split(self._parsed(name), ",")[0]]
            if not all(heads):
                raise Unreadable(f"`{name}` is no list of names")
            return [Declared(position, head.name, words) for head in heads if head], []
        items = self._parsed(text)
        (left, *rights), signs = split(items, RELATIONS)
        if not signs:
            raise Unreadable("it is no condition, no definition and no `name: kind`")
        head = head_of(left) if len(signs) == 1 and signs[0] in EQUALITIES else None
        is_zero = [item.text for item in rights[0]] == ["0"]
        is_list = any(is_sign(item, ",") for item in rights[0])
        is_value = all(item.kind is Kind.NUMBER for item in rights[0])
        if head is None or is_zero or is_list or (is_a_place(left, rights[0]) and (is_own or is_value)):
            return [Declared(position, conditions=items)], []
        where = position or Position(-1)
        return [], [Definition(head, rights[0], where, f"the declaration at {place}", is_declared=True)]
