"""The LaTeX printer: it sends each node to its rule, and leaves the rarer ones to SymPy."""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from types import UnionType
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE, precedence_traditional

from ..._errors import InputError
from ..._sympy import is_printing_root, latex_imaginary_unit
from ..fields import Abbreviation, Field, Frame, Modes, ModeSum, Named, PointDelta
from ..theory import Theory, theory_or_default
from ..tree import Loss
from ..typesetting import (
    AT_COMMA,
    AT_RELATION,
    UNLIMITED,
    Box,
    Level,
    Line,
    aligned,
    at_least,
    bracketed,
    broken,
    conditions,
    fenced,
    listed,
    literal,
    row,
)
from . import arithmetic, calculus, functions
from .definitions import body_of, needs_definition, printed_nodes, standard_name
from .fields import field, name_box, unit_vector
from .notation import Notation, appearance

# The text of LaTeX's article class is between 32 and 35 ems wide.
PAGE_WIDTH = 32.0
_UNITS = {"physics": r"\mathrm{i}", "engineering": r"\mathrm{j}"}
_RELATIONS = {"==": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}


def imaginary_unit(convention: str) -> str:
    if not isinstance(convention, str) or convention not in _UNITS:
        raise InputError(f"convention = {convention!r} is not one of 'physics', 'engineering'")
    return _UNITS[convention]


class Printer:
    """Prints `roots`, and their parts, with one set of names and for lines of `width` ems."""

    def __init__(
        self,
        roots: Iterable[sp.Basic],
        convention: str = "physics",
        width: float = UNLIMITED,
        library: Iterable[Named] = (),
        explained: Container[sp.Basic] = (),
        theory: Theory | None = None,
        position: str = "R",
    ) -> None:
        # The position vector, in the letter that the author uses for it.
        self.position = rf"\mathbf{{{position}}}"
        self.separation = f"{self.position} - {self.position}'"
        self.theory = theory_or_default(theory)
        self.unit, self.width, self.in_script = imaginary_unit(convention), width, False
        self.notation = Notation(roots, library, explained)
        self._boxes: dict[tuple[type, sp.Basic, float, bool], Box] = {}
        self.notation.assign_names(*self._reserved(), self._uncached_tex)
        self._boxes.clear()

    def _uncached_tex(self, node: sp.Basic) -> str:
        return self._box(node).tex

    def _reserved(self) -> tuple[set[str], set[str]]:
        """How the values and the functions look whose names are not the user's to choose."""
        values, heads = set[str](), set[str]()
        for node in self.notation.nodes:
            is_power = node.is_Pow and node.base.is_Symbol
            is_standard = isinstance(node, Named) and standard_name(node)
            if is_power or is_standard or isinstance(node, sp.NumberSymbol | sp.Indexed | sp.KroneckerDelta):
                values.add(appearance(self.box(node).tex))
            elif node is sp.I or isinstance(node, sp.exp):
                values.add(appearance(self.unit if node is sp.I else r"\mathrm{e}"))
            elif isinstance(node, Frame):
                values.update(appearance(unit_vector(self, node, axis).tex) for axis in range(3))
            elif isinstance(node, PointDelta) or node in arithmetic.SQUARED_DISTANCES:
                values.update(map(appearance, (self.position, self.position + "'")))
            if isinstance(node, sp.Function) and not isinstance(node, AppliedUndef):
                found = functions.head(self, node)
                tex = found[0].tex if found else re.split(r"\\left|\(", self.box(node).tex)[0]
                heads.update(map(appearance, (tex, literal(node.func.__name__))))
        self._boxes.clear()
        return values, heads

    @property
    def room(self) -> float:
        """The widest that a part may be which cannot break, such as a fraction."""
        return UNLIMITED if self.in_script else 0.8 * self.width - 2

    @contextmanager
    def within(self, width: float, in_script: bool = False) -> Iterator[None]:
        before = self.width, self.in_script
        self.width, self.in_script = width, in_script
        try:
            yield
        finally:
            self.width, self.in_script = before

    def script(self, node: sp.Basic) -> str:
        with self.within(UNLIMITED, in_script=True):
            return self.box(node).tex

    def trigonometric(self, node: sp.Expr) -> Box:
        return functions.trigonometric(self, node)

    def box(self, node: sp.Basic) -> Box:
        key = (type(node), node, self.width, self.in_script)
        if key not in self._boxes:
            self._boxes[key] = self._box(node)
        return self._boxes[key]

    def _box(self, node: sp.Basic) -> Box:
        for kind, rule in _RULES:
            if isinstance(node, kind):
                return rule(self, node) or self._by_sympy(node)
        return self._by_sympy(node)

    def _by_sympy(self, node: sp.Basic) -> Box:
        tex = _Fallback(self, node).doprint(node)
        is_call = isinstance(node, sp.binomial | sp.Order) or (
            node.is_Function and re.search(r"\\right\)\}?$", tex)
        )
        if not Box((tex,)).is_tall and r"\middle" not in tex:
            tex = re.sub(r"\\(left|right)(?=[()])", "", tex)
        return Box((tex,), Level.CALL if is_call else Level.ATOM if node.is_NumberSymbol else Level.SUM)

    def equation(self, left: Box, sign: str, right: Box, chained: bool = False) -> Box:
        left, right = left if chained else at_least(Level.SUM, left), at_least(Level.SUM, right)
        return row(left, AT_RELATION, sign + " ", right, level=Level.RELATION)

    def definition(self, node: sp.Basic) -> Box:
        """The equation that defines a named quantity or a set of modes."""
        body = calculus.members(self, node) if isinstance(node, Modes) else self.box(*body_of(node))
        return self.equation(self.box(node), "=", body)

    def cited(self, *roots: sp.Basic) -> list[sp.Basic]:
        """The definitions that these formulas call for."""
        nodes = printed_nodes(*roots)
        return list({self.notation.defined_by[node]: None for node in nodes if needs_definition(node)})

    def grouped(self, nodes: list[sp.Basic]) -> list[list[sp.Basic]]:
        """Definitions in the order to read them: dyadics, vectors, scalars, sets. Short ones share a line."""
        ordered = sorted(
            nodes, key=lambda n: (-n.rank if isinstance(n, Named) else 1, _padded(self.box(n).tex))
        )
        short = [node for node in ordered if self.definition(node).width < 9]
        groups: list[list[sp.Basic]] = []
        for node in (node for node in ordered if node not in short):
            pair = [*groups[-1], node] if groups else []
            is_pair = len(pair) == 2 and all(isinstance(name, Abbreviation) for name in pair)
            if is_pair and self.definitions(pair).width < min(self.width, PAGE_WIDTH) - 2:
                groups[-1] = pair
            else:
                groups.append([node])
        return groups + [short] * bool(short)

    def definitions(self, nodes: list[sp.Basic]) -> Box:
        return (
            self.definition(nodes[0])
            if len(nodes) == 1
            else conditions(map(self.definition, nodes), r"\quad")
        )

    def with_definitions(self, node: sp.Basic) -> list[Line]:
        """The formula, and what each of its names stands for."""
        is_name = isinstance(node, Named) and self.notation.defined_by.get(node) == node
        lines = broken(self.definition(node) if is_name else self.box(node), self.width)
        return lines + self.where_lines(node if is_name else None)

    def where_lines(self, but: sp.Basic | None = None) -> list[Line]:
        """What each name in the formulas stands for."""
        rest = [item for item in self.cited(*self.notation.nodes) if item != but]
        with self.within(self.width - 1):
            listed_lines = [
                line for group in self.grouped(rest) for line in broken(self.definitions(group), self.width)
            ]
        return where_clause(listed_lines)


def _padded(tex: str) -> str:
    """So that U₂ sorts before U₁₀."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(4), tex)


def where_clause(lines: list[Line]) -> list[Line]:
    return [Line(0, r"\text{where}"), *(Line(indent + 1, tex) for indent, tex in lines)] if lines else []


class _Fallback(LatexPrinter):
    """SymPy's form of one node, with ours for its arguments."""

    def __init__(self, owner: Printer, node: sp.Basic) -> None:
        super().__init__()
        self.owner, self.node = owner, node

    def _print(self, expr: Any, **options: Any) -> str:
        if isinstance(expr, sp.core.symbol.Str | str):
            return literal(str(expr))
        if isinstance(expr, sp.MatrixSymbol):
            return self.owner.notation.name(expr).tex
        if expr is self.node or options or not isinstance(expr, sp.Expr):
            return str(super()._print(expr, **options))
        with self.owner.within(UNLIMITED):
            box = self.owner.box(expr)
        return (at_least(Level.CALL, box) if isinstance(expr, Field | ModeSum | sp.Subs) else box).tex


def _relation(printer: Printer, node: Relational) -> Box:
    return printer.equation(printer.box(node.lhs), _RELATIONS[node.rel_op], printer.box(node.rhs))


def _logic(printer: Printer, node: sp.And | sp.Or) -> Box:
    word = r"\;\text{and}\;" if isinstance(node, sp.And) else r"\;\text{or}\;"
    boxes = (
        bracketed(printer.box(a)) if isinstance(a, sp.And | sp.Or) else printer.box(a) for a in node.args
    )
    return row(*[part for box in boxes for part in (word, AT_COMMA, box)][2:], level=Level.RELATION)


def _stacked(rows: Iterable[str]) -> str:
    texts = list(rows)
    return (r" \\[2ex] " if any(Box((text,)).is_tall for text in texts) else r" \\ ").join(texts)


def _cases(printer: Printer, node: sp.Piecewise) -> Box:
    conditions = [Box((r"\text{otherwise}",)) if c is sp.true else printer.box(c) for _, c in node.args]
    share = min(max(box.width for box in conditions), printer.room / 2)
    with printer.within(max(printer.room - share - 3, 8)):
        values = [aligned(broken(printer.box(value), printer.width), " ") for value, _ in node.args]
    rows = (
        rf"\displaystyle {value} & {aligned(broken(condition, share), ' ')}"
        for value, condition in zip(values, conditions, strict=True)
    )
    return Box((r"\begin{cases} " + _stacked(rows) + r" \end{cases}",), Level.SUM)


def _matrix(printer: Printer, node: sp.ImmutableMatrix) -> Box:
    cells = [[printer.box(value) for value in values] for values in node.tolist()]
    rows = (" & ".join(r"\displaystyle " * box.is_tall + box.tex for box in boxes) for boxes in cells)
    table = Box((r"\begin{pmatrix} " + _stacked(rows) + r" \end{pmatrix}",))
    # amsmath stops at ten columns.
    if table.width <= printer.width - 4 and node.cols <= 10:
        return table
    if 1 in node.shape:
        entries = fenced(conditions(box for boxes in cells for box in boxes), "(", ")")
        return row(entries, r"^{\mathsf{T}}", level=Level.POWER) if node.rows > 1 else entries
    # Written out in unit columns, it can break over lines.
    terms = []
    for (i, j), value in sorted(node.todok().items()):
        unit = rf"\mathbf{{e}}_{{{i + 1}}}\mathbf{{e}}_{{{j + 1}}}^{{\mathsf{{T}}}}"
        terms.append(arithmetic.term(printer, value, Box((unit,), Level.PRODUCT)))
    return arithmetic.total(terms)


def _indexed(printer: Printer, node: sp.Indexed) -> Box:
    name, index = printer.notation.name(node.base.label), ",".join(map(printer.script, node.indices))
    if name.subscripts or not name.is_word:
        return row(bracketed(name_box(name)), f"_{{{index}}}", level=Level.ATOM)
    return name_box(replace(name, subscripts=(index,)))


def _mapping(printer: Printer, node: sp.Lambda) -> Box:
    variables = printer.box(node.variables[0] if len(node.variables) == 1 else sp.Tuple(*node.variables))
    return printer.equation(variables, r"\mapsto", printer.box(node.expr))


def _text(printer: Printer, node: sp.core.symbol.Str) -> Box:
    pieces = (part for word in re.findall(r"\S{1,20}\s*", node.name) for part in (AT_COMMA, literal(word)))
    return row(*[*pieces][1:], level=Level.SUM)


_RULES: list[tuple[type | UnionType, Callable[..., Box | None]]] = [
    (Field, field),
    (sp.Symbol, lambda printer, node: name_box(printer.notation.name(node))),
    (sp.Number, arithmetic.number),
    (type(sp.I), lambda printer, node: Box((printer.unit,))),
    (type(sp.E), lambda printer, node: Box((r"\mathrm{e}",))),
    (Loss, lambda printer, node: Box(("0",))),
    (sp.MatrixBase, _matrix),
    (sp.MatrixExpr, lambda printer, node: None),
    (sp.Add, arithmetic.addition),
    (sp.Mul, arithmetic.product),
    (sp.Piecewise, _cases),
    (sp.Function | sp.Max | sp.Min, functions.function),
    (sp.Pow, arithmetic.exponentiation),
    (sp.Derivative, calculus.derivative),
    (sp.Subs, calculus.substitution),
    (sp.Sum | sp.Product, calculus.series),
    (sp.Integral, calculus.integral),
    (sp.Limit, calculus.limit),
    (ModeSum, calculus.mode_sum),
    (Modes, calculus.mode_set),
    (Relational, _relation),
    (sp.And | sp.Or, _logic),
    (sp.Indexed, _indexed),
    (sp.Idx | sp.IndexedBase | sp.UnevaluatedExpr, lambda printer, node: printer.box(node.args[0])),
    (sp.Tuple, lambda printer, node: fenced(listed(map(printer.box, node)), "(", ")")),
    (sp.Lambda, _mapping),
    (sp.core.symbol.Str, _text),
]


def for_sympy(node: sp.Basic, printer: LatexPrinter, exponent: str | None = None) -> str:
    """Our form of a node inside `sympy.latex`, which cannot see how far an operator reaches."""
    is_j = "j" in latex_imaginary_unit(printer)
    box = Printer([node], "engineering" if is_j else "physics").box(node)
    if exponent is not None:
        return f"{at_least(Level.ATOM, box).tex}^{{{exponent}}}"
    is_bracketed_by_sympy = precedence_traditional(node) < PRECEDENCE["Mul"] and box.level > Level.SUM
    if is_printing_root(printer) or is_bracketed_by_sympy:
        return box.tex
    if isinstance(node, sp.Function) or (box.level >= Level.CALL and "^" not in box.tex):
        return box.tex
    return at_least(Level.ATOM, box).tex


def for_notebook(node: sp.Basic) -> str:
    """A bare name is shown with what it stands for."""
    printer = Printer([node], width=44)
    box = printer.definition(node) if needs_definition(node) else printer.box(node)
    return rf"$\displaystyle {aligned(broken(box, printer.width), ' ')}$"
