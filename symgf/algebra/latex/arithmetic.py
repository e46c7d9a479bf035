"""Print numbers, sums, products and powers. It never evaluates, so an expression prints as it stands."""

import re
from collections.abc import Sequence
from enum import IntEnum, auto
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..._sympy import has_double_precision
from ..fields import BUILTIN, Combination, Coordinate, Modes, ModeSum, Nabla, Named, Node, PointDelta, rank_of
from ..functions import ferrers_p, ferrers_q
from ..tree import LOSS, Loss, contains, free, mul, power, walk
from ..typesetting import AT_TERM, Box, Break, Fragment, Level, at_least, bracketed, fenced, row

if TYPE_CHECKING:
    from .printer import Printer

TRIGONOMETRIC = (TrigonometricFunction, HyperbolicFunction)
SQUARED_DISTANCES = {
    sp.Add(*((a - b) ** 2 for a, b in zip(chart.position, chart.twin.position, strict=True)))
    for chart in (*BUILTIN, *(chart.twin for chart in BUILTIN))
}
_BARE_CALL = re.compile(r"\\((sin|cos|tan|cot|sec|csc)h?|operatorname\{\w+\})(\^\{\d+\})?")
_ENDS_AN_ARGUMENT = re.compile(r"\\(sin|cos|tan|cot|sec|csc|hat\{\\(mathbf|bold)|mathbf|bar\{\\mathbf)")
_DELTAS = (sp.DiracDelta, PointDelta)
_ANGULAR = (ferrers_p, ferrers_q, sp.assoc_legendre, sp.legendre, sp.Ynm)
_BIG_OPERATORS = (sp.Sum, sp.Integral, sp.Product, ModeSum)


class SignedTerm(NamedTuple):
    """One term of a sum: its sign, and the box of its magnitude."""

    is_negative: bool
    size: Box


def number(printer: "Printer", value: sp.Number) -> Box:
    if value.is_extended_negative:
        return row("-", number(printer, -value), level=Level.SUM)
    if value.is_Integer:
        return Box((str(value),))
    if value.is_Rational:
        return product(printer, value)
    if not value.is_Float:
        return Box((r"\infty" if value is sp.oo else r"\mathrm{NaN}",))
    is_double = has_double_precision(value) and sp.Float(float(value)) == value
    text = repr(float(value)) if is_double else sp.sstr(value, full_prec=False)
    if is_double and text.endswith("000000.0") and float(short := f"{float(value):g}") == float(value):
        text = short
    digits, _, exponent = text.partition("e")
    return Box((rf"{digits} \times 10^{{{int(exponent)}}}",), Level.PRODUCT) if exponent else Box((digits,))


def total(terms: Sequence[SignedTerm]) -> Box:
    parts: list[Box | Fragment] = []
    for is_negative, size in terms:
        sign = [AT_TERM, "- " if is_negative else "+ "] if parts else ["-"] * is_negative
        parts += [*sign, at_least(Level.OPEN, size) if sign or len(terms) > 1 else size]
    is_plain = len(terms) == 1 and not terms[0].is_negative
    return row(*parts or ["0"], level=terms[0].size.level if is_plain else Level.SUM if terms else Level.ATOM)


def _distance(printer: "Printer") -> Box:
    return fenced(Box((printer.separation,)), r"\lvert", r"\rvert")


def addition(printer: "Printer", expr: sp.Add) -> Box:
    if expr in SQUARED_DISTANCES:
        return raised(printer, _distance(printer), sp.Integer(2))
    for sign, mark in (("+", sp.I * LOSS), ("-", -sp.I * LOSS)) if contains(expr, Loss) else ():
        if mark in expr.args:
            rest = sp.Add(*(node for node in expr.args if node != mark), evaluate=False)
            return row(printer.box(rest), f" {sign} {printer.unit}0", level=Level.SUM)
    if contains(expr, Node, ModeSum, sp.Derivative, sp.Heaviside, sp.DiracDelta):
        ordered = sorted(expr.args, key=lambda node: _place_in_sum(printer, node))
    else:
        ordered = expr.as_ordered_terms()
    terms = [term(printer, node) for node in ordered]
    first = next((j for j, item in enumerate(terms) if not item.is_negative), 0)
    # A complex number keeps its real part first, and a δ term stays last.
    if not expr.is_number and not (first and contains(ordered[first], *_DELTAS) and len(terms) > 2):
        terms.insert(0, terms.pop(first))
    return total(terms)


def _place_in_sum(printer: "Printer", node: sp.Expr) -> tuple[object, ...]:
    """Derivatives first, then the two sides of a step, and δ terms last."""
    parts = list(walk(node, enter=lambda part: not isinstance(part, Named)))
    steps = sorted(printer.box(part).tex for part in parts if isinstance(part, sp.Heaviside))
    names = [printer.box(part).tex for part in parts if isinstance(part, Named) and part.rank]
    return (
        any(isinstance(part, _DELTAS) for part in parts),
        sorted(part._symbol()[0] for part in parts if isinstance(part, Modes))[:1] or ["~"],
        steps[:1],
        -sum(isinstance(part, Nabla) for part in parts),
        node.is_number,
        sorted(names),
        term(printer, node).size.tex,
    )


def product(printer: "Printer", expr: sp.Expr) -> Box:
    return total([term(printer, expr)])


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    if isinstance(expr, Combination):
        return _factors(expr.args[0])
    return [factor for part in expr.args for factor in _factors(part)] if expr.is_Mul else [expr]


class _FactorOrder(IntEnum):
    """The order of the factors in a product."""

    NUMBER = auto()
    IMAGINARY_UNIT = auto()
    CONSTANT = auto()
    SYMBOL = auto()
    POLYNOMIAL = auto()
    FACTORIAL = auto()
    NAME = auto()
    FUNCTION = auto()
    ANGULAR_FUNCTION = auto()
    DERIVATIVE = auto()
    EXPONENTIAL = auto()
    BRACKET = auto()
    TRIGONOMETRIC = auto()
    NONCOMMUTING = auto()
    FIELD = auto()
    DISTRIBUTION = auto()
    BIG_OPERATOR = auto()
    OPEN_FIELD = auto()


def _place(printer: "Printer", factor: sp.Expr) -> _FactorOrder:
    base = factor.base if factor.is_Pow else factor
    if not factor.is_commutative:
        return _FactorOrder.NONCOMMUTING
    if rank_of(factor):
        return _FactorOrder.OPEN_FIELD if printer.box(factor).level == Level.OPEN else _FactorOrder.FIELD
    is_short = base.is_Add and not contains(base, sp.Derivative, Node) and printer.box(base).width < 8
    tests = {
        _FactorOrder.NUMBER: factor.is_Number,
        _FactorOrder.IMAGINARY_UNIT: base is sp.I,
        _FactorOrder.CONSTANT: base.is_NumberSymbol or base.is_Number,
        _FactorOrder.SYMBOL: base.is_Symbol or isinstance(base, sp.Indexed),
        _FactorOrder.NAME: isinstance(base, Named) and not base.arguments,
        _FactorOrder.POLYNOMIAL: is_short
        or ((base.is_Add or base.is_Mul) and not contains(base, sp.Function, Node)),
        _FactorOrder.FACTORIAL: isinstance(base, sp.factorial | sp.factorial2 | sp.gamma),
        _FactorOrder.ANGULAR_FUNCTION: isinstance(base, _ANGULAR),
        _FactorOrder.DERIVATIVE: isinstance(base, sp.Derivative | sp.Subs | Nabla),
        _FactorOrder.EXPONENTIAL: isinstance(base, sp.exp),
        _FactorOrder.BRACKET: base.is_Add,
        _FactorOrder.TRIGONOMETRIC: isinstance(base, TRIGONOMETRIC),
        _FactorOrder.DISTRIBUTION: isinstance(factor, (*_DELTAS, sp.Heaviside)),
        _FactorOrder.BIG_OPERATOR: isinstance(factor, _BIG_OPERATORS),
    }
    return next((place for place, applies in tests.items() if applies), _FactorOrder.FUNCTION)


def _place_in_product(
    printer: "Printer", factor: sp.Expr, has_brackets: bool
) -> tuple[_FactorOrder, int, str]:
    """Within a kind, parameters come first, then the field point, then the source point."""
    place, tex = _place(printer, factor), printer.box(factor).tex
    if place == _FactorOrder.NONCOMMUTING:
        return place, 0, ""
    # A name goes with the symbols, unless a bracket would follow it and make it look like a function.
    if place == _FactorOrder.NAME and not has_brackets:
        place = _FactorOrder.SYMBOL
    points = (1 + symbol.is_primed for symbol in free(factor) if isinstance(symbol, Coordinate))
    return place, max(points, default=0), tex.lstrip("\\").lower() + tex


def _under_one_root(factors: list[sp.Expr]) -> list[sp.Expr]:
    """SymPy splits √(n(n+1)) in two. Roots can be joined if all but one are of positive numbers."""
    roots = [factor for factor in factors if factor.is_Pow and factor.exp == sp.S.Half]
    roots = [root for root in roots if root.base not in SQUARED_DISTANCES and len(free(root)) < 3]
    if len(roots) < 2 or sum(not root.base.is_nonnegative for root in roots) > 1:
        return factors
    joined = power(mul(*(root.base for root in roots)), sp.S.Half)
    return [joined, *(factor for factor in factors if factor not in roots)]


def term(printer: "Printer", expr: sp.Expr, unit: Box | None = None) -> SignedTerm:
    """A product, with its sign apart. `unit` is a unit vector or dyad that ends it."""
    is_negative, above, below = False, [], []
    for factor in _factors(expr):
        if factor.is_Number and factor.is_extended_negative:
            is_negative, factor = not is_negative, -factor
        if factor.is_Rational:
            above += [sp.Integer(factor.p)] * (factor.p != 1)
            below += [sp.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0 and factor.is_commutative:
            below.append(power(factor.base, -factor.exp))
        else:
            above.append(factor)
    if len(above) + len(below) > 1:
        above, below = _under_one_root(above), _under_one_root(below)
        for factors in (above, below):
            has_brackets = any(
                _place(printer, f) in (_FactorOrder.POLYNOMIAL, _FactorOrder.FACTORIAL) for f in factors
            )
            factors.sort(key=partial(_place_in_product, printer, has_brackets=has_brackets))
    items = _fraction(printer, above, below) if below else [*map(printer.box, above)]
    return SignedTerm(is_negative, _juxtaposed(printer, items + ([unit] if unit else [])))


def _fraction(printer: "Printer", above: list[sp.Expr], below: list[sp.Expr]) -> list[Box]:
    """A fraction, and the factors that are better set after it."""

    def joined(factors: list[sp.Expr]) -> Box:
        return _juxtaposed(printer, [*map(printer.box, factors)])

    bottom = joined(below)
    if printer.in_script and not any(map(rank_of, above)):
        dividend = at_least(Level.PRODUCT, _closed(joined(above)))
        return [row(dividend, "/", at_least(Level.POWER, bottom), level=Level.OPEN)]
    if bottom.width > printer.room:
        inverse = row(bracketed(bottom), "^{-1}", level=Level.POWER)
        items = [*map(printer.box, above)]
        items.insert(sum(_place(printer, factor) < _FactorOrder.FUNCTION for factor in above), inverse)
        return items
    top = [f for f in above if _place(printer, f) < _FactorOrder.NONCOMMUTING and not printer.box(f).is_tall]
    if joined(top).width > min(printer.room, max(11, 1.3 * bottom.width)):
        top = [factor for factor in top if _place(printer, factor) < _FactorOrder.FUNCTION]
    while top and joined(top).width > printer.room:
        top.pop()
    rest = list(above)
    for factor in top:
        rest.remove(factor)
    fraction = Box((rf"\frac{{{joined(top).tex}}}{{{bottom.tex}}}",), Level.PRODUCT)
    return [fraction, *map(printer.box, rest)]


def _juxtaposed(printer: "Printer", items: list[Box]) -> Box:
    if len(items) < 2:
        return items[0] if items else Box(("1",))
    parts: list[Box | Fragment] = []
    previous = None
    for j, box in enumerate(items):
        following = items[j + 1] if j + 1 < len(items) else None
        if following and not _ENDS_AN_ARGUMENT.match(following.tex):
            box = _closed(box)
        box = at_least(Level.PRODUCT if following else Level.OPEN, box)
        if previous is not None:
            parts.append(_gap(printer, previous, box))
        parts.append(previous := box)
    return row(*parts, level=min(box.level, Level.PRODUCT))


def _closed(box: Box) -> Box:
    """If it ends in sin θ, that becomes sin(θ), or what follows would seem part of the argument."""
    *start, last = box.pieces
    if start and isinstance(start[-1], str) and isinstance(last, str) and _BARE_CALL.fullmatch(start[-1]):
        return row(*start, bracketed(Box((last,))), level=box.level)
    return box


def _gap(printer: "Printer", left: Box, right: Box) -> Break:
    is_bracket = re.match(r"(\\left|\\biggl)?(\(|\[|\\\{)", right.tex)
    looks_like_a_call = is_bracket and printer.notation.could_be_called(left.tex)
    cost = 4 if min(left.width, right.width) > 2 else 10
    is_unit_twice = left.tex in (r"\mathrm{i}", r"\mathrm{j}") and right.tex.startswith(left.tex)
    if right.tex[0].isdigit() or looks_like_a_call or is_unit_twice or re.match(r"\\frac\{\d+\}", right.tex):
        return Break(cost, r" \cdot ", r"\times ")
    is_tight = min(left.level, right.level) >= Level.POWER and Level.CALL not in (left.level, right.level)
    is_tight &= "mathbf" not in right.tex and "boldsymbol" not in right.tex and not left.tex.endswith("!")
    is_tight &= not (is_bracket and left.tex.endswith("}") and "_" in left.tex)
    has_own_space = re.match(r"\\(sin|cos|tan|cot|sec|csc|exp|ln|sum|int|prod|left|operatorname)", right.tex)
    # Side by side, two words would read as one.
    is_word = re.search(r"\\mathrm\{[^{}]{2}", left.tex + right.tex)
    return Break(cost, " " if (is_tight and not is_word) or has_own_space else r"\,", r"\times ")


def exponentiation(printer: "Printer", expr: sp.Pow) -> Box:
    base, exponent = expr.args
    if exponent.is_Rational and exponent < 0 and expr.is_commutative:
        return product(printer, expr)
    if base in SQUARED_DISTANCES and (2 * exponent).is_Integer:
        return (
            _distance(printer) if exponent == sp.S.Half else raised(printer, _distance(printer), 2 * exponent)
        )
    if isinstance(base, TRIGONOMETRIC) and exponent.is_Integer and exponent > 0:
        return printer.trigonometric(expr)
    box = printer.box(base)
    if exponent.is_Rational and exponent.p == 1 and exponent.q in (2, 3) and box.width < printer.room - 1:
        return Box((rf"\sqrt{'[3]' * (exponent.q == 3)}{{{box.tex}}}",), Level.POWER)
    return raised(printer, box, exponent)


def raised(printer: "Printer", base: Box, exponent: sp.Expr) -> Box:
    return row(at_least(Level.ATOM, base), f"^{{{printer.script(exponent)}}}", level=Level.POWER)
