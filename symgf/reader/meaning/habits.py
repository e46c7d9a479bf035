"""What a document's formulas show, taken together, of its notation."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ..syntax import Items, Kind, is_sign, tex_of
from .names import Stem, arguments_of, is_bracket, is_letter, letters_in
from .operators import is_d
from .scope import Scope, label_key


def _rows(items: Items) -> Iterator[Items]:
    yield items
    for item in items:
        for inner in (*item.parts, item.sup or ()):
            yield from _rows(inner) if inner else ()


def bar_in(formulas: Iterable[Items]) -> str:
    """One bar is a vector where two are a dyadic, or where a point has one."""
    for row in (row for formula in formulas for row in _rows(formula)):
        for at, item in enumerate(row):
            is_argument = item.kind is Kind.FENCE and at and row[at - 1].kind is Kind.LETTER
            if item.styles == ("bar", "bar") or (
                is_argument and any(i.styles == ("bar",) and i.text in ("r", "R") for i in item.content[:1])
            ):
                return "vector"
    return "dyadic"


def note_label(scope: Scope, left: Items, right: Items, is_sure: bool) -> None:
    """r^p = … names a coefficient, if the right side has no p. Nobody writes the power 1."""
    name = left[0] if len(left) == 1 and left[0].kind is Kind.LETTER else None
    if name is None or not name.sup or is_letter(name, "e", "i", "j"):
        return
    others = {item.text for item in letters_in(right)}
    is_word = all(item.kind is Kind.LETTER and item.text not in others for item in name.sup)
    if (is_word and (is_sure or not others.issubset("ije"))) or tex_of(name.sup) == "1":
        scope.labelled.add(label_key(scope.stem(name), name))


def survey(scope: Scope, formulas: Iterable[Items]) -> None:
    """Which names are fields and which are functions, whether time is a variable, and the imaginary unit."""
    units, points = Counter[str](), set[Stem]()
    for row in (row for formula in formulas for row in _rows(formula)):
        for at, item in enumerate(row):
            following = row[at + 1] if at + 1 < len(row) else None
            if is_sign(item, r"\partial") and any(
                is_letter(each, "t") for each in (*(item.sub or ()), *row[at + 1 : at + 2])
            ):
                scope.has_time = True
            if item.kind is not Kind.LETTER:
                continue
            if (stem := scope.stem(item)).rank:
                scope.fields.add(stem)
                points.update([stem] * bool(item.primes))
            if (
                is_letter(item, "i", "j")
                and item.is_bare
                and following
                and following.text in ("k", r"\omega", r"\beta")
            ):
                units[item.text] += 1
            if is_bracket(row, at + 1, ("(",)) and following and not is_d(item):
                arguments = arguments_of(following)
                scope.arguments[item.text].add(following.content)
                points.update(scope.stem(each[0]) for each in arguments if len(each) == 1)
                is_lone = (
                    len(following.content) == 1
                    and following.content[0].kind is Kind.LETTER
                    and following.is_bare
                )
                if len(arguments) > 1 or (
                    is_lone and item.text not in (r"\pi", "i", "j") and following.content[0].is_bare
                ):
                    scope.called.add((stem, item.sub))
    if Stem("r", 1, ()) in scope.fields:
        scope.position = "r"
    elif Stem("x", 1, ()) in points and Stem("R", 1, ()) not in points:
        scope.position = "x"
    scope.convention = "engineering" if units["j"] > units["i"] else "physics"
