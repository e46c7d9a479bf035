"""Print vectors, dyadics and ∇, in the form in which they were stated."""

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from ..fields import (
    Combination,
    Converted,
    Cross,
    Curl,
    Determinant,
    Divergence,
    Dot,
    Explicit,
    Field,
    Frame,
    Gradient,
    Inverse,
    Laplacian,
    Nabla,
    Named,
    Outer,
    PointDelta,
    Tensor,
    Trace,
    Transpose,
    Unknown,
    frame_of,
)
from ..typesetting import Box, Break, Level, Name, at_least, bracketed, fenced, parse_name, row
from .arithmetic import term, total
from .calculus import at
from .definitions import standard_name
from .functions import applied

if TYPE_CHECKING:
    from .printer import Printer

_AFTER_NABLA = {Gradient: " ", Divergence: r" \cdot ", Curl: r" \times ", Laplacian: "^{2} "}


def field(printer: "Printer", node: Field) -> Box:
    match node:
        case Named():
            return _named(printer, node)
        case Unknown():
            name = parse_name(node.label).of_rank(node.rank)
            return applied(printer, name, node.arguments) if node.arguments else name_box(name)
        case Explicit():
            return _explicit(printer, node)
        case Combination():
            return printer.box(node.args[0])
        case Nabla():
            chart, operand = node.args
            sign = r"\nabla" + "'" * chart.is_primed + _AFTER_NABLA[type(node)]
            return row(sign, _operand(printer, operand, Nabla), level=Level.OPEN)
        case Dot() | Cross():
            sign = r"\cdot " if isinstance(node, Dot) else r"\times "
            left, right = _operand(printer, node.args[0]), _operand(printer, node.args[1], Gradient)
            return row(left, Break(4), sign, right, level=Level.OPEN)
        case Outer():
            # At the start of a line × would mean the cross product.
            gap = Break(8, r"\,", r"\otimes ")
            parts = [part for operand in node.args for part in (gap, _operand(printer, operand))]
            return row(*parts[1:], level=Level.PRODUCT)
        case Transpose():
            return row(at_least(Level.ATOM, printer.box(node.args[0])), r"^{\mathsf{T}}", level=Level.POWER)
        case Inverse():
            return row(at_least(Level.ATOM, printer.box(node.args[0])), "^{-1}", level=Level.POWER)
        case Determinant():
            return row(r"\det", bracketed(printer.box(node.args[0])), level=Level.CALL)
        case Trace():
            return row(r"\operatorname{tr}", bracketed(printer.box(node.args[0])), level=Level.CALL)
        case Converted():
            coords = ", ".join(map(printer.script, node.args[0].coords))
            return row(fenced(printer.box(node.args[1]), "[", "]"), f"_{{{coords}}}", level=Level.POWER)
        case PointDelta():
            return Box((rf"\delta({printer.separation})",), Level.CALL)
    raise NotImplementedError(f"{type(node).__name__} has no LaTeX form")


def _operand(printer: "Printer", operand: sp.Expr, *chained: type) -> Box:
    box = printer.box(operand)
    return box if isinstance(operand, chained) else at_least(Level.CALL, box)


def name_box(name: Name) -> Box:
    """A name that has a superscript of its own needs brackets to take another."""
    return Box((name.tex,), Level.SUM if not name.is_word else Level.CALL if name.superscript else Level.ATOM)


def _name(printer: "Printer", node: Named) -> Name:
    return parse_name(node.label).of_rank(node.rank).variant(printer.notation.variant(node))


def without_indices(printer: "Printer", node: sp.Basic) -> str:
    """The bare name of a named quantity, or of a set of modes."""
    return _name(printer, node).tex if isinstance(node, Named) else printer.box(node).tex


def _named(printer: "Printer", node: Named) -> Box:
    if (standard := standard_name(node, printer.position)) is not None:
        return Box((standard,))
    name = _name(printer, node)
    name = replace(name, subscripts=(*name.subscripts, *map(printer.script, node.indices)))
    return applied(printer, name, node.arguments) if node.arguments else name_box(name)


def unit_vector(printer: "Printer", frame: Frame, axis: int) -> Box:
    name = printer.notation.name(frame.chart.coords[axis]).of_rank(1)
    name = replace(name, base=rf"\hat{{{name.base}}}", is_word=True)
    if frame == frame_of(frame.chart):
        return name_box(name)
    if frame == frame_of(frame.chart.twin):
        return name_box(replace(name, primes=name.primes + 1))
    moved = [(old, new) for old, new in zip(frame.chart.connection, frame.args[1], strict=True) if old != new]
    return bracketed(at(printer, Box((name.tex,)), *zip(*moved, strict=True)))


def _explicit(printer: "Printer", node: Explicit) -> Box:
    frames, values = node.args
    terms = []
    for index, value in zip(Tensor(tuple(frames), {}).indices, values, strict=True):
        if value != 0:
            units = [unit_vector(printer, frame, axis) for frame, axis in zip(frames, index, strict=True)]
            terms.append(term(printer, value, row(*units, level=Level.PRODUCT) if units[1:] else units[0]))
    return total(terms) if terms else Box((r"\mathbf{0}",))
