"""Cases, matrices, and the functions that are written as tables."""

from itertools import permutations

import sympy as sp

from ...algebra.fields import outer, rank_of
from ...algebra.functions import wigner_3j
from ..syntax import RELATIONS, Item, Items, Kind, Unreadable, is_sign, sign, split, tex_of, walk
from . import calls, conditions, terms
from .context import SYSTEMS, Context
from .names import is_letter

# Arbitrary.
_MOST_ROWS = 50
_GAPS = ("&", ",", ";", r"\quad")


def rows_of(table: Item) -> list[list[Items]]:
    return [split(row, "&")[0] for row in split(table.content, ["\\\\"])[0] if row]


def cases_of(item: Item) -> list[tuple[Items, Items]] | None:
    """Each value with its condition, if the item is a list of cases."""
    if item.kind is not Kind.TABLE or item.text != "cases" or not item.is_bare:
        return None
    cases = []
    for row in filter(None, split(item.content, ["\\\\"])[0]):
        start = next((j for j, each in enumerate(row) if not is_sign(each, *_GAPS)), 0)
        ends = (
            j for j, each in enumerate(row) if j > start and (is_sign(each, *_GAPS) or each.kind is Kind.TEXT)
        )
        end = next(ends, len(row))
        if any(is_sign(each, *RELATIONS) for each in row[start:end]) or end == len(row):
            raise Unreadable(f"the case `{tex_of(row)}` is no value with a condition after it")
        cases.append((row[start:end], tuple(sign(",") if is_sign(each, "&") else each for each in row[end:])))
    return cases


def table(context: Context, item: Item) -> sp.Expr:
    cases = cases_of(item.bare)
    if not cases:
        raise Unreadable("a table with no brackets is neither cases nor a matrix")
    pieces = [
        (terms.value_of(context, value), sp.And(*conditions.conditions_in(context, condition)))
        for value, condition in cases
    ]
    if any(value.is_Matrix or rank_of(value) for value, _ in pieces):
        earlier = [sp.And(*(~c for _, c in pieces[:j])) for j in range(len(pieces))]
        switches = (sp.Piecewise((1, c & e), (0, True)) for (_, c), e in zip(pieces, earlier, strict=True))
        return terms.total([value * switch for (value, _), switch in zip(pieces, switches, strict=True)])
    return sp.Piecewise(*pieces)


def written_out(table: Item) -> Items:
    """A determinant of three rows whose first holds vectors, as a sum in which each row acts on the next."""
    rows = rows_of(table)
    if [*map(len, rows)] != [3, 3, 3] or not all(cell for row in rows for cell in row):
        return ()
    if not any({"hat", "bold"} & {*item.styles} for item in walk(rows[0][0])):
        return ()
    return tuple(
        item
        for a, b, c in permutations(range(3))
        for item in (
            sign("+" if (b - a) % 3 == 1 else "-"),
            *(Item(Kind.FENCE, "(", (cell,)) for cell in (rows[0][a], rows[1][b], rows[2][c])),
        )
    )


def matrix(context: Context, cells: list[list[Items]]) -> sp.Expr:
    """Among vectors, three entries are a vector's Cartesian components, and nine a dyadic's."""
    rows = [[terms.value_of(context, cell) if cell else sp.S.Zero for cell in row] for row in cells]
    if len({len(row) for row in rows}) != 1:
        raise Unreadable("the rows of a matrix differ in length")
    entries, shape = [entry for row in rows for entry in row], (len(rows), len(rows[0]))
    ranks = {-1 if entry.is_Matrix else rank_of(entry) for entry in entries}
    if context.is_spatial and not context.scope.is_literal and shape in ((3, 3), (3, 1), (1, 3)):
        system = context.system(of=SYSTEMS["x"])
        context.guess("a matrix holds Cartesian components")
        if context.system() != system:
            context.doubt("the matrix may hold components that are not Cartesian", is_firm=True)
        if ranks == {0}:
            return system.dyadic(rows) if len(entries) == 9 else system.vector(*entries)
        if ranks == {1} and len(entries) == 3:
            pairs = zip(system.basis, entries, strict=True)
            return terms.total([outer(*pair[:: 1 if shape[0] == 3 else -1]) for pair in pairs])
    if ranks != {0}:
        raise Unreadable("a matrix of blocks is not read")
    return sp.ImmutableMatrix(rows)


def unit_entry(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    """𝐞ᵢ𝐞ⱼᵀ, in which the printer writes a wide matrix. The largest indices give its size."""
    pair = items[at : at + 2]
    is_unit = all(
        item.text == "e" and item.styles == ("bold",) and tex_of(item.sub or ()).isdecimal() for item in pair
    )
    if not (context.scope.is_literal and len(pair) == 2 and is_unit and pair[1].sup):
        return None
    place = [int(tex_of(item.sub or ())) for item in pair]
    if not all(0 < index <= _MOST_ROWS for index in place):
        raise Unreadable(f"a matrix has rows and columns from 1 to {_MOST_ROWS}")
    context.learn("entry", *place)
    rows, columns = map(max, zip(*context.known("entry"), strict=True))
    return sp.ImmutableMatrix(
        rows, columns, lambda *here: int([index + 1 for index in here] == place)
    ), at + 2


def three_j(context: Context, fence: Item) -> sp.Expr | None:
    if len(fence.content) != 1 or fence.content[0].kind is not Kind.TABLE:
        return None
    rows = rows_of(fence.content[0])
    if [len(row) for row in rows] != [3, 3] or context.fork("a table of two rows of three is a matrix"):
        return None
    return calls.built(wigner_3j, [terms.scalar(context, cell) for row in rows for cell in row])


def binomial(context: Context, item: Item) -> sp.Expr:
    return calls.built(sp.binomial, [terms.scalar(context, part) for part in item.parts])


def pochhammer(start: sp.Expr, count: sp.Expr) -> sp.Expr:
    return calls.built(sp.rf, [start, count])


def hypergeometric(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    """ₚF_q(a, b; c; z), or with its parameters in a table; and Meijer's G."""
    has_prefix = items[at].kind is Kind.GROUP and not items[at].content and items[at].sub is not None
    at += has_prefix
    if at + 1 >= len(items) or items[at + 1].kind is not Kind.FENCE or not is_letter(items[at], "F", "G"):
        return None
    name, content = items[at], items[at + 1].content
    is_table = (
        len(content) > 2
        and content[0].kind in (Kind.TABLE, Kind.STACK)
        and is_sign(content[1], r"\mid", ";", ",")
    )
    if is_table:
        rows = (
            [*content[0].parts] if content[0].kind is Kind.STACK else split(content[0].content, ["\\\\"])[0]
        )
        argument = content[2:]
    else:
        *rows, argument = split(content, ";")[0]
    if len(rows) != 2 or name.primes:
        return None

    def listed(row: Items) -> list[sp.Expr]:
        return [terms.scalar(context, each) for each in split(row, ",&")[0] if each and each != (sign("-"),)]

    cells = [split(row, "&")[0] for row in rows]
    if name.text == "G" and is_table and [*map(len, cells)] == [2, 2]:
        return sp.meijerg(*([*map(listed, row)] for row in cells), terms.scalar(context, argument)), at + 2
    if name.text == "F" and not name.sup and (has_prefix or is_table or len(listed(rows[0])) == 2):
        return sp.hyper(*map(listed, rows), terms.scalar(context, argument)), at + 2
    return None
