"""Say where in a claim a slip was made, and what it was, in a line or two."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice, product

import sympy as sp
from sympy.printing.str import StrPrinter

from ...algebra.fields import Chart, Explicit, Named, Opaque, rank_of
from ...algebra.tree import Binder, contains, walk
from .operators import Path, replaced
from .statement import LEFT, RIGHT, Site, Statement

# Arbitrary, in characters: the width of a part in a table of mutants, and in a sentence.
_WIDTH, _SENTENCE_WIDTH = 56, 84
# Arbitrary: a part with more nodes is too wide for a sentence, and so many parts are tried in one.
_MOST_NODES, _MOST_TRIED = 80, 40


class _Printer(StrPrinter):
    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return str(symbol.name)

    def _print_MatrixBase(self, matrix: sp.MatrixBase) -> str:
        """On one line."""
        return f"Matrix([{self.stringify(matrix.flat(), ', ')}])"

    def _print_Subs(self, expr: sp.Subs) -> str:
        """The derivative of a function in its last argument has a prime."""
        inner = expr.expr
        if isinstance(inner, sp.Derivative) and isinstance(inner.expr, sp.Function):
            *others, last = inner.expr.args
            if {*inner.variables} == {*expr.variables} == {last}:
                primes = "'" * len(inner.variables)
                return f"{_name(inner.expr)}{primes}({self.stringify([*others, *expr.point], ', ')})"
        return self._print(inner)


class _TruncatedPrinter(_Printer):
    """Prints the top of a tree, and dots for what lies deeper."""

    def __init__(self, depth: int) -> None:
        super().__init__()
        self._room = depth

    def _print(self, expr: object, **options: object) -> str:
        if not getattr(expr, "args", ()) or isinstance(expr, Named | Opaque | sp.Tuple | sp.Pow):
            return str(super()._print(expr, **options))
        if not self._room:
            return f"{_name(expr)}(…)" if isinstance(expr, sp.Function) else "…"
        self._room -= 1
        try:
            return str(super()._print(expr, **options))
        finally:
            self._room += 1


class _PartialPrinter(_Printer):
    """Prints the `shown` nodes, and dots for the others."""

    def __init__(self, shown: set[sp.Basic]) -> None:
        super().__init__()
        self._shown = shown

    def _print(self, expr: object, **options: object) -> str:
        # A product is printed without its sign, and a divisor without its exponent.
        is_open = not getattr(expr, "args", ()) or isinstance(
            expr, Named | Opaque | sp.Tuple | sp.Pow | sp.Mul
        )
        return str(super()._print(expr, **options)) if is_open or expr in self._shown else "…"


def brief(node: sp.Basic) -> str:
    text = _TruncatedPrinter(1).doprint(node)
    for depth in range(2, 8):
        if "…" not in text or len(deeper := _TruncatedPrinter(depth).doprint(node)) > _WIDTH:
            break
        text = deeper
    return str(text if len(text) <= 2 * _WIDTH else text[: 2 * _WIDTH] + "…")


def squared_distances(charts: Sequence[Chart]) -> set[sp.Expr]:
    """|R − R′|², as each system's `distance` has it."""
    ends = ((chart.at(False).position, chart.at(True).position) for chart in charts)
    return {sum((a - b) ** 2 for a, b in zip(*pair, strict=True)) for pair in ends}


def readable(node: sp.Basic, charts: Sequence[Chart]) -> str:
    """As much as fits in a sentence: δ's and fields first, and then the smaller parts. |R − R′| is named."""
    squares = squared_distances(charts)
    powers = (part for part in walk(node) if part.is_Pow and part.base in squares)
    node = replaced(node, {part: sp.Symbol("|R - R'|") ** (2 * part.exp) for part in powers})
    if _size(node) <= _MOST_NODES and len(text := _Printer().doprint(node)) <= _SENTENCE_WIDTH:
        return str(text)

    def printed(shown: set[sp.Basic]) -> str:
        return re.sub(r"…( [+-] …|\*…)+", "…", _PartialPrinter(shown).doprint(node))

    shown, queue = {node}, deque(_operands(node))
    for _ in range(_MOST_TRIED):
        part = queue.popleft() if queue else node
        if _size(part) <= _MOST_NODES and len(printed(more := shown.union(walk(part)))) <= _SENTENCE_WIDTH:
            shown = more
        elif part is node:
            break
        elif not isinstance(part, sp.Function | Explicit) and len(printed(shown | {part})) <= _SENTENCE_WIDTH:
            shown.add(part)
            queue += _operands(part)
    return printed(shown)


def _operands(node: sp.Basic) -> list[sp.Basic]:
    def rank(part: sp.Basic) -> tuple[bool, int]:
        return not (rank_of(part) or contains(part, sp.DiracDelta)), _size(part)

    return sorted((part for part in node.args if part.args and not isinstance(part, Named)), key=rank)


def _size(node: sp.Basic) -> int:
    """The names and operations that it prints, counted to just past `_MOST_NODES`."""

    def printed(part: sp.Basic) -> Iterator[sp.Basic]:
        yield part
        inner = [value for value in part.args[1] if value != 0] if isinstance(part, Explicit) else part.args
        for argument in () if isinstance(part, Named | Opaque) else inner:
            yield from printed(argument)

    return sum(1 for _ in islice(printed(node), _MOST_NODES + 1))


def _name(node: sp.Basic) -> str:
    return "mode_sum" if isinstance(node, Binder) else getattr(node, "label", type(node).__name__)


def change_of(statement: Statement, site: Site) -> str:
    mutation, node = statement.mutation(site), statement.ancestors(site)[-1]
    new = brief(mutation.result) if "{new}" in mutation.wording else ""
    return mutation.wording.format(*mutation.details, old=brief(node), new=new)


def place_of(statement: Statement, site: Site) -> str:
    """The way down from a side, ending in the largest piece about the change that can be shown whole."""
    side = "right" if site.root % 2 else "left"
    steps = [f"{side} side" + ("" if site.root in (LEFT, RIGHT) else f" of given equation {site.root // 2}")]
    ancestors = statement.ancestors(site)
    shown = len(site.route)
    while shown and _is_small(ancestors[shown - 1]):
        shown -= 1
    steps += filter(None, map(_step_into, ancestors[:shown], site.route))
    if shown < len(site.route):
        steps.append(brief(ancestors[shown]))
        # The piece alone does not tell two equal parts apart.
        if sum(part == ancestors[-1] for part in sp.preorder_traversal(ancestors[shown])) > 1:
            steps += filter(None, map(_step_into, ancestors[shown:], site.route[shown:]))
    return " > ".join(steps)


def _is_small(node: sp.Basic) -> bool:
    if isinstance(node, Named | Explicit | sp.Subs | sp.MatrixBase):
        return False
    text = brief(node)
    return "…" not in text and len(text) <= _WIDTH


def _step_into(node: sp.Basic, path: Path) -> str | None:
    position = path[-1]
    if node.is_Add:
        terms = node.as_ordered_terms()
        term = node.args[position]
        return f"term {terms.index(term) + 1 if term in terms else position + 1} of {len(terms)}"
    if node.is_Mul:
        factor = node.args[position]
        return f"factor {brief(factor)}" if factor.is_Add or isinstance(factor, sp.Subs) else None
    if node.is_Pow:
        return "exponent" if position else "denominator" if node.exp.is_Number and node.exp < 0 else "base"
    if isinstance(node, sp.MatrixBase):
        return f"entry {divmod(position, node.cols) if node.cols > 1 else position}"
    if isinstance(node, Explicit):
        labels = list(product(*(frame.labels for frame in node.args[0])))[position]
        return f"component {', '.join(labels)}"
    if isinstance(node, Named):
        return node.label + (f"[{', '.join(map(brief, node.indices))}]" if node.indices else "")
    if isinstance(node, sp.Subs):
        return f"value of {node.variables[position].name}" if len(path) > 1 else None
    if isinstance(node, sp.Sum | sp.Integral | sp.Product) and len(path) > 1:
        return f"{'lower' if position == 1 else 'upper'} limit of {_name(node)}"
    if isinstance(node, sp.Piecewise):
        return f"case {path[0] + 1}"
    if isinstance(node, sp.Derivative):
        return f"d/d{brief(node.variable_count[-1][0])}"
    if isinstance(node, sp.Function) or len(getattr(node, "operands", ())) > 1:
        return _name(node) + (f", argument {path[0] + 1}" if len(node.args) > 1 else "")
    return None if type(node).__name__ == "Combination" else _name(node)
