"""From the rows of a display to its equations: continued rows are joined, and chains and lists are cut."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from ..proof.reports import Doubt
from .meaning import AXES, branch, has_branches, head_of, is_index_letter
from .syntax import RELATIONS, Item, Items, Kind, Unclosed, Unreadable, canonical, is_sign, parsed, sign, walk
from .tex import Place, Row

EQUALITIES = ("=", r"\equiv", ":=")
APPROXIMATIONS = (r"\approx", r"\sim", r"\to")
_LINKS = (*EQUALITIES, "=:", *APPROXIMATIONS, r"\propto")
_OPERATORS = ("+", "-", r"\pm", r"\mp", r"\cdot", r"\times", r"\otimes", "/")
_GAPS = (",", ";", ".", ":", r"\quad", r"\Rightarrow")
_SPACES = ("\\ ", "~", r"\;", r"\:", r"\enspace")
_CONDITIONAL = ("for", "if", "when", "at", "on", "as", "provided")


@dataclass
class Statement:
    """One link of a chain, or a formula that is no equation: that has no `relation`."""

    rows: list[Row]
    left: Items = ()
    relation: str = ""
    right: Items = ()
    conditions: Items = ()
    is_first_link: bool = True
    problem: Unreadable | None = None
    doubts: list[Doubt] = field(default_factory=list)
    # Of the upper or the lower signs.
    suffix: str = ""

    @property
    def place(self) -> Place:
        first, last = self.rows[0].place, self.rows[-1].place
        return first._replace(end=max(first.end, last.end)) if last.file is first.file else first


@dataclass
class _Line:
    """Rows that belong together. Each item has the number of its row."""

    rows: list[Row]
    items: list[tuple[Item, int]]
    problem: Unreadable | None = None
    doubts: list[Doubt] = field(default_factory=list)


def statements_in(rows: list[Row]) -> list[Statement]:
    found = [statement for line in _lines(rows) for statement in _cut(line)]
    return [each for statement in found for each in _branches(statement)]


def _with_gaps(tokens: Sequence[str]) -> Iterator[str]:
    """Several small spaces part two formulas as one large one does."""
    least = 2 if sum(canonical(token) in RELATIONS for token in tokens) > 1 else 3
    for is_space, group in groupby(tokens, lambda token: token in (*_SPACES, " ", r"\,")):
        run = [*group]
        yield from [r"\quad"] if is_space and sum(token in _SPACES for token in run) >= least else run


def _doubts_of(line: _Line, tokens: Sequence[str]) -> Iterator[Doubt]:
    signs = [item.text for item, _ in line.items if item.kind is Kind.SIGN]
    if r"\Rightarrow" in signs:
        yield Doubt("it may hold only if the other equation of its row does", is_firm=True)
    relations = [each for each in signs if each in (*RELATIONS, *_GAPS)]
    is_chain = any(a in _LINKS and b in RELATIONS for a, b in pairwise(relations))
    start = next((at for at, token in enumerate(tokens) if canonical(token) in RELATIONS), 0)
    if is_chain and any(token in _SPACES for token in tokens[start:]):
        yield Doubt("a space in it may part two formulas", is_firm=True)


def _balanced(rows: list[Row]) -> Iterator[_Line]:
    """Each row, with those that follow it until its brackets close."""
    at = 0
    while at < len(rows):
        line = _Line(rows[at : at + 1], [], Unreadable(problem) if (problem := rows[at].problem) else None)
        for end in range(at + 1, len(rows) + 1) if line.problem is None else ():
            try:
                tokens = [
                    token
                    for row in rows[at:end]
                    for token in _with_gaps(row.tokens)
                    if end == at + 1 or token != r"\quad"
                ]
                line = _Line(rows[at:end], [(item, 0) for item in parsed(tokens)])
                line.doubts += _doubts_of(line, tokens)
                break
            except Unreadable as error:
                line.problem = (
                    error if line.problem is None or not isinstance(error, Unclosed) else line.problem
                )
                if not isinstance(error, Unclosed):
                    line.rows = rows[at:end]
                    break
        at += len(line.rows)
        yield line


def _lines(rows: list[Row]) -> list[_Line]:
    lines: list[_Line] = []
    for line in _balanced(rows):
        items = [item for item, _ in line.items if not is_sign(item, r"\quad")]
        if line.problem:
            items = [
                sign(canonical(token))
                for row in line.rows
                for token in row.tokens
                if token.strip() not in ("", "\\", r"\quad")
            ]
        if not items and not line.problem:
            if lines:
                lines[-1].rows += line.rows
            continue
        last = lines[-1] if lines else None
        ending = [item for item, _ in last.items if not is_sign(item, r"\quad")][-1:] if last else []
        is_joined = any(is_sign(item, *_OPERATORS, *RELATIONS) for item in (*ending, *items[:1]))
        has_link = any(is_sign(item, *_LINKS) for item in items)
        if items and is_sign(items[0], "-") and has_link and not any(is_sign(i, *_OPERATORS) for i in ending):
            is_joined = line.rows[0].is_continued
        if last is None or (has_link and not is_joined and not line.rows[0].is_in_one_equation) or not items:
            lines.append(line)
            continue
        last.problem, count = last.problem or line.problem, len(last.rows)
        last.doubts += line.doubts
        is_apart = any(is_sign(item, *RELATIONS) for item in items) or any(is_sign(i, *_GAPS) for i in ending)
        if not is_joined and (is_apart or items[0].kind is Kind.TEXT):
            last.items.append((sign(","), count))
        else:
            while last.items and is_sign(last.items[-1][0], r"\quad"):
                last.items.pop()
            while line.items and is_sign(line.items[0][0], r"\quad"):
                line.items.pop(0)
            # A sign may be repeated across the break.
            if ending and ending == items[:1] and is_sign(ending[0], "+", "=") and last.items:
                last.items.pop()
            if not is_joined:
                last.doubts.append(Doubt("two rows with no sign between them are read as a product"))
        last.items += [(item, count) for item, _ in line.items]
        last.rows += line.rows
    return lines


def _pieces(line: _Line) -> Iterator[tuple[list[tuple[Item, int]], list[Item]]]:
    """Each formula of the line, with the gap before it. A space beside an operator parts nothing."""
    piece, gap = list[tuple[Item, int]](), list[Item]()
    pending: list[Item] = []
    for item, row in line.items:
        if is_sign(item, *_GAPS) or item.kind is Kind.TEXT:
            pending.append(item)
            continue
        if piece and not pending and item is line.items[-1][0] and _is_a_bracketed_condition(item):
            pending = [sign(",")]
        if pending and piece:
            is_space = all(is_sign(each, r"\quad") for each in pending)
            is_bound = is_sign(piece[-1][0], *_OPERATORS, *RELATIONS) or is_sign(
                item, "+", r"\cdot", r"\times", *RELATIONS
            )
            if not (is_space and is_bound):
                yield piece, gap
                piece, gap = [], pending
        elif pending:
            gap = pending
        piece.append((item, row))
        pending = []
    yield piece, gap
    if pending:
        yield [], pending


def _is_a_bracketed_condition(item: Item) -> bool:
    is_bracket = item.kind is Kind.FENCE and item.text == "(" and item.is_bare
    return is_bracket and any(is_sign(each, "<", ">", r"\le", r"\ge", r"\ne") for each in item.content)


def is_a_place(left: Items, right: Items) -> bool:
    """`r = a` and `n = 0` say where an equation holds, and define nothing."""
    if len(left) != 1 or left[0].kind is not Kind.LETTER or left[0].styles or left[0].sub:
        return False
    letters = [
        item
        for item in right
        if item.kind is not Kind.NUMBER and item.kind is not Kind.SIGN and item.text != r"\pi"
    ]
    is_simple = len(letters) < 2 and all(item.kind is Kind.LETTER and not item.sup for item in letters)
    is_fraction = len(letters) == 1 and letters[0].kind is Kind.FRACTION
    is_simple |= is_fraction and all(i.kind is not Kind.LETTER or i.text == r"\pi" for i in walk(right))
    return is_simple and (left[0].text in (*AXES, "t", "i") or is_index_letter(left[0]))


def _is_equation(items: Items, gap: list[Item], is_first: bool) -> bool:
    links = [at for at, item in enumerate(items) if is_sign(item, *_LINKS)]
    if not links or is_first:
        return bool(links)
    is_cued = any(item.kind is Kind.TEXT and item.text.lower().startswith(_CONDITIONAL) for item in gap)
    is_limit = is_sign(items[links[0]], r"\to") and links[0] == 1
    return not (is_cued or is_limit or is_a_place(items[: links[0]], items[links[0] + 1 :]))


def _cut(line: _Line) -> Iterator[Statement]:
    if line.problem:
        yield Statement(line.rows, _left_side(line.rows[0]), "=", problem=line.problem)
        return
    chains: list[tuple[list[tuple[Item, int]], list[Item]]] = []
    leading: list[Item] = []
    for piece, gap in _pieces(line):
        items = tuple(item for item, _ in piece)
        # Words with a colon before an equation are its title.
        is_titled = not chains and any(item.text.endswith(":") for item in gap)
        words = [item for item in gap if item.kind is Kind.TEXT and not is_titled]
        line.doubts += [Doubt("its title may restrict it")] * is_titled
        if _is_equation(items, gap, not chains):
            # Equations with no condition between them share the one that follows.
            conditions = (
                chains[-1][1]
                if chains and not any(i.kind is not Kind.TEXT for i in chains[-1][1][len(leading) :])
                else [*leading]
            )
            conditions += words
            chains.append((piece, conditions))
        else:
            (chains[-1][1] if chains else leading).extend([*words, *([sign(","), *items] if items else [])])
    if not chains:
        yield Statement(line.rows, tuple(item for item, _ in line.items))
    for piece, conditions in chains:
        yield from _links(line, piece, tuple(conditions))


def _links(line: _Line, piece: list[tuple[Item, int]], conditions: Items) -> Iterator[Statement]:
    marks = [at for at, (item, _) in enumerate(piece) if is_sign(item, *RELATIONS)]
    sides = [tuple(item for item, _ in piece[a + 1 : b]) for a, b in pairwise([-1, *marks, len(piece)])]
    starts = [piece[0][1], *(piece[at][1] for at in marks[1:])]
    is_last = not any(row > piece[-1][1] and is_sign(item, *_LINKS) for item, row in line.items)
    ends = [*starts[1:], len(line.rows) if is_last else piece[-1][1] + 1]
    for j, at in enumerate(marks):
        rows = line.rows[starts[j] : max(ends[j], starts[j] + 1)]
        statement = Statement(
            rows, sides[j], piece[at][0].text, sides[j + 1], conditions, j == 0, None, [*line.doubts]
        )
        if statement.relation == "=:":
            statement.left, statement.relation, statement.right = sides[j + 1], ":=", sides[j]
            statement.is_first_link = True
        if not piece[at][0].is_bare:
            statement.problem = Unreadable(f"the scripts of `{piece[at][0].text}` are not understood")
        yield statement


def _left_side(row: Row) -> Items:
    """Of a row that cannot be read, so that the name that it defines is not taken for a free one."""
    with suppress(Unreadable, ValueError):
        left = parsed(row.tokens[: row.tokens.index("=")])  # type: ignore[arg-type]
        return left if head_of(left) else ()
    return ()


def _branches(statement: Statement) -> list[Statement]:
    if not has_branches(statement.left + statement.right) or not statement.relation:
        return [statement]
    doubts = [*statement.doubts]
    if not has_branches(statement.left) and not has_branches(statement.conditions):
        doubts.append(Doubt("± may mean that only one of the signs holds", is_firm=True))
    conditions = statement.conditions
    is_list = any(is_sign(item, r"\dots") for item in conditions)
    return [
        replace(
            statement,
            left=branch(statement.left, which),
            right=branch(statement.right, which),
            conditions=conditions if is_list else branch(conditions, which),
            doubts=doubts,
            suffix=suffix,
        )
        for which, suffix in enumerate((".upper", ".lower"))
    ]
