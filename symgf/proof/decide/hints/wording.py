"""Say in a line where an edit is made, what stands there, and what should."""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ....algebra.fields import Chart, Combination, Explicit, Named, PointDelta
from ....algebra.tree import ZERO
from ...mutants import LEFT, RIGHT, Role, readable
from .edits import Edit, Typist
from .places import Place, Roots, changed_places

# Words and expressions in turn.
Wording = list[str | sp.Basic]
# Arbitrary, in characters: a tiny part is shown in its surroundings, and a short one if those are small.
_TINY, _SHORT, _SMALL = 6, 12, 48


class Writer:
    """Among the `roots`, the laws lie between the two sides and `first_given`."""

    def __init__(
        self,
        edit: Edit,
        roots: Roots,
        first_given: int,
        places: Sequence[Place],
        typed: Typist,
        charts: Sequence[Chart],
    ) -> None:
        self.edit, self.roots, self.first_given, self.places, self.typed = (
            edit,
            roots,
            first_given,
            places,
            typed,
        )
        self._new, self._detail = (
            changed_places(edit.changes),
            typed(ZERO if edit.detail is None else edit.detail),
        )
        self._text = cache(lambda node: readable(node, charts))

    def written(self) -> tuple[str, tuple[str | sp.Basic, ...]]:
        """As text, and as words and expressions. A part that has to be abridged is text in both."""
        words = self._words()
        texts = [part if isinstance(part, str) else self._text(part) for part in words]
        return "".join(texts), tuple(t if "…" in t else part for t, part in zip(texts, words, strict=True))

    def _words(self) -> Wording:
        edit, detail = self.edit, self._detail
        first = next(iter(edit.changes), None)
        if first is None:
            return ["it holds with ", detail, " in `given`"]
        if edit.is_of_whole_side:
            return _of_whole_side(detail, edit.kind != "scale")
        if edit.kind == "reversed condition":
            return ["the condition ", first.node, " should be ", edit.changes[first]]
        if edit.kind == "missing term":
            subject = self._side() if first.parent is None else ["in ", *self._side(), ", ", first.node]
            noun = "δ term" if detail.has(sp.DiracDelta, PointDelta) else "term"
            return [*subject, f" lacks the {noun} ", detail]
        shown = self._widened(list(edit.changes))
        words = ["in ", *self._side(), ", ", *self._change(shown), *self._surroundings(shown)]
        return [*words, ": a sign is wrong"] if edit.kind == "scale" and detail == -1 else words

    def _side(self) -> Wording:
        roots = {place.root for place in self.edit.changes}
        sides, others = roots & {LEFT, RIGHT}, sorted(roots - {LEFT, RIGHT})
        side = "both sides" if len(sides) == 2 else "the left side" if LEFT in sides else "the right side"
        if not others:
            return [side]
        noun = "law" if others[0] < self.first_given else "condition"
        relations: Wording = [f"the {noun}s"] if others[1:] else [f"the {noun} ", self.roots[others[0]]]
        return [f"{side} and ", *relations] if sides else relations

    def _pairs(self, places: Sequence[Place]) -> list[tuple[sp.Basic, sp.Basic]]:
        """What stands at these places, and what should."""
        return list(dict.fromkeys((place.node, self.typed(self._new[place])) for place in places))

    def _is_small(self, node: sp.Basic) -> bool:
        if isinstance(node, Combination):
            return self._is_small(node.args[0])
        is_hidden = isinstance(node, Named | Explicit | sp.MatrixBase | sp.Rel)
        return not is_hidden and "…" not in self._text(node) and len(self._text(node)) <= _SMALL

    def _is_hard_to_find(self, places: Sequence[Place], least: int) -> bool:
        """The part has under `least` characters, or it also stands unchanged."""
        nodes, roots = {place.node for place in places}, {place.root for place in places}
        return len(self._text(places[0].node)) < least or any(
            place.node in nodes and place.root in roots and place not in self._new for place in self.places
        )

    def _widened(self, places: list[Place]) -> list[Place]:
        """The places to show: the edit's own, or those of a small part about them."""
        while self.edit.kind != "extra term" and (
            len(self._pairs(places)) > 1 or self._is_hard_to_find(places, _SHORT)
        ):
            outer = _scope(places)
            if not outer or len(self._pairs(outer)) > 1 or not self._is_small(outer[0].node):
                break
            places = outer
        return places

    def _change(self, places: Sequence[Place]) -> Wording:
        kind, pairs = self.edit.kind, self._pairs(places)
        old, new = pairs[0]
        subject = _listed([node for node, _ in pairs])
        if places[0].role is Role.TERM:
            subject.insert(0, "the terms " if pairs[1:] else "the term ")
        if kind == "extra term":
            return [*subject, " should not be there"]
        if places[0] not in self.edit.changes:
            return [old, " should be ", new]
        is_short = not pairs[1:] and self._is_small(old)
        if kind in ("scale", "weight") and not is_short:
            how: Wording = ["negated"] if self._detail == -1 else ["multiplied by ", self._detail]
            return [*subject, " should be ", *how]
        if kind == "factor" and not is_short:
            extra = next(factor for factor in old.args if factor not in self.edit.changes[places[0]].args)
            return ["the factor ", extra, " should not be in ", old]
        if kind == "swap":
            a, b = dict.fromkeys(node if node.is_Symbol else node.func.__name__ for node, _ in pairs)
            return [a, " and ", b, " should change places"]
        if kind == "function" and pairs[1:]:
            return [f"each {old.func.__name__} should be {self.edit.changes[places[0]].func.__name__}"]
        if kind == "exchange" and not is_short:
            first, *second = (weight for weight in self._detail.args if weight != 1)
            if second:
                return ["the factors ", first, " and ", *second, " should change places in ", old]
            return ["the factor ", first, " should stand on the other term of ", old]
        if isinstance(old, sp.Sum | sp.Integral) and kind == "range":
            ranges = zip(old.args[1:], self.edit.changes[places[0]].args[1:], strict=True)
            return next(["the range ", a, " should be ", b] for a, b in ranges if a != b)
        return [old, " should be ", new]

    def _surroundings(self, places: Sequence[Place]) -> Wording:
        """The part about it if that is needed to find it, and the named field that it stands in."""
        scope, is_repeated = _scope(places), len(places) > len(self._pairs(places))
        about = [scope[0], *scope[0].ancestors] if scope else []
        common = [p.node for p in about if all(p.node in (a.node for a in q.ancestors) for q in places)]
        names = [node for node in common if isinstance(node, Named)][:1]
        is_shown = about and not isinstance(about[0].node, Explicit | Named | sp.Rel)
        if is_shown and self._is_hard_to_find(places, _TINY) and (about[0].parent or len(places[0].path) > 1):
            names.insert(0, about[0].node)
        if not names:
            return [f" (at {len(places)} places)"] if is_repeated else []
        return [" throughout " if len(places) > len(scope) else " in ", *_listed(names, " of ")]


def _of_whole_side(factor: sp.Basic, is_conjugated: bool) -> Wording:
    right = "the complex conjugate of the right" if is_conjugated else "the right"
    if factor == -1:
        return [f"the left side is minus {right}" + ("" if is_conjugated else ": a sign is wrong")]
    if factor == 1:
        return [f"the left side is {right}"]
    return ["the left side is " + "(" * factor.is_Add, factor, ")" * factor.is_Add + f" times {right}"]


def _scope(places: Sequence[Place]) -> list[Place]:
    """The innermost part that holds each of the places, wherever it does."""
    lines = [{outer.node: outer for outer in reversed(place.ancestors)} for place in places]
    for node in reversed(lines[0]):
        if all(node in line for line in lines):
            return list(dict.fromkeys(line[node] for line in lines))
    return []


def _listed(nodes: Sequence[sp.Basic], last: str = " and ") -> Wording:
    words: Wording = [nodes[0]]
    for j, node in enumerate(nodes[1:], start=2):
        words += [last if j == len(nodes) else ", ", node]
    return words
