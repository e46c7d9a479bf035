"""What a document's formulas show, taken together, of its notation."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ..syntax import Items, Kind, is_sign
from .names import arguments_of, is_bracket, is_letter
from .operators import is_d
from .scope import Scope


def _rows(items: Items) -> Iterator[Items]:
    yield items
    for item in items:
        for inner in (*item.parts, item.sup or ()):
            yield from _rows(inner) if inner else ()


def survey(scope: Scope, formulas: Iterable[Items]) -> None:
    """Which names are fields and which are functions, whether time is a variable, and the imaginary unit."""
    units: Counter[str] = Counter()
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
            if (
                is_letter(item, "i", "j")
                and item.is_bare
                and following
                and following.text in ("k", r"\omega", r"\beta")
            ):
                units[item.text] += 1
            if is_bracket(row, at + 1, ("(",)) and following and not is_d(item):
                arguments = arguments_of(following)
                is_lone = (
                    len(following.content) == 1
                    and following.content[0].kind is Kind.LETTER
                    and following.is_bare
                )
                if len(arguments) > 1 or (
                    is_lone and item.text not in (r"\pi", "i", "j") and following.content[0].is_bare
                ):
                    scope.called.add((stem, item.sub))
    scope.convention = "engineering" if units["j"] > units["i"] else "physics"
