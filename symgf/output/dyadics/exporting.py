"""Export the formula of a medium's dyadic, and load it as a function of two points."""

import os
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from ..._errors import InputError
from ...algebra.tree import Switch, call, neg, rewriter
from ...formulas.arguments import chosen_option
from ...formulas.stratified import Stack, comparison, is_total
from ..evaluation import Doubles, Formula, Ranges, Symbols, Value, formula_of, in_order, with_conditions
from ..export_header import Subject
from ..exporting import Code, checked_target, written
from ..numeric_function import NumericFunction
from ..stability import RootSign
from .geometries import COORDINATES, GEOMETRIES, SLACK, Geometry
from .parameters import at_its_frequency, in_given_order, real_twins, substituted, symbols_of
from .reference import sample_medium, solver_cases

_VERDICT = "`symgf verify layers` proves its wave equation, boundary conditions and reciprocity"
_MEANINGS = {
    "electric": "G_e in 1/m. In the source's layer curl curl G_e - k^2 G_e = I delta",
    "magnetic": "G_m = curl G_e in 1/m^2",
}


def export_dyadic(
    kind: Any,
    parameters: Mapping[str, Any],
    language: str,
    name: str,
    directory: str | os.PathLike[str],
    field: str,
    part: str,
    args: Symbols | None,
    ranges: Ranges | None,
    overwrite: bool,
) -> "DyadicCode":
    """Of the medium ``kind(**parameters)``. `Medium.export` explains the rest."""
    key, names = checked_target(language, name, directory, overwrite)
    geometry = GEOMETRIES[kind.geometry]
    is_magnetic, with_direct = (
        chosen_option("field", field, {"electric": False, "magnetic": True}),
        is_total(part),
    )
    parameters = at_its_frequency(parameters)
    real = [parameters[key] for key in ("k0", geometry.boundaries) if key]
    symbols = in_given_order(symbols_of(*real, parameters["eps"], parameters["mu"]), args)
    twins = dict(real_twins(symbols_of(*real)))
    stack = geometry.stack_of(substituted(parameters, twins))

    dyadic = geometry.dyadic(stack, is_magnetic, with_direct, SLACK)
    formula = formula_of([*COORDINATES, *(twins.get(symbol, symbol) for symbol in symbols)], dyadic)
    conditions = [*geometry.conditions(stack), *_material_conditions(geometry, stack, parameters)]
    conditions = [(words, relation) for words, relation in conditions if relation.free_symbols]
    formula = with_conditions(formula, [relation for _, relation in conditions])
    formula = _for_doubles(formula, symbols)

    medium, values = sample_medium(kind, parameters, stack, formula, ranges)
    sample = geometry.stack_of(substituted(parameters, dict(zip(symbols, values, strict=True))))
    cases = solver_cases(geometry, medium, sample, values, field, part)
    lines = [
        f"The {part} {field} dyadic of {kind.__name__}, as symgf.formulas.{geometry.formula}.{field} has it:",
        f"{_MEANINGS[field]}.",
        *(f"{key} = {parameters[key]}" for key in ("k0", geometry.boundaries, "eps", "mu") if key),
        "The field point is (x, y, z) and the source (x_src, y_src, z_src), in m.",
        "The row is the field's component, and the column the source's.",
    ]
    rules = "; ".join(["each argument is finite and meets its symbol's assumptions", *dict(conditions)])
    statuses = {
        1: f"one of these is false: {rules}",
        2: "there is no finite value, as for the total at r = r_src",
    }
    subject = Subject(lines, _VERDICT, statuses)
    return DyadicCode(
        *written(formula, cases, key, names, name, directory, overwrite, parameters["convention"], subject)
    )


def _for_doubles(formula: Formula, symbols: Sequence[sp.Symbol]) -> Formula:
    """With the user's own symbols, plain names for the source's coordinates, and no doubt about any case.

    Each case is either continuous or has its `SLACK`, so within rounding of its edge both sides will do.
    """
    renamed = {
        old: sp.Symbol(f"{axis}_src", real=True) for old, axis in zip(COORDINATES[3:], "xyz", strict=True)
    }

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, Switch) or node.args[1] == node.args[3]:
            return renamed.get(node)
        u, below, on, above = map(visit, node.args)
        return (
            Switch(RootSign(u), below, on, above)
            if on == above
            else Switch(RootSign(neg(u)), above, on, below)
        )

    visit = rewriter(rule)
    return replace(
        formula,
        symbols=(*map(visit, COORDINATES), *symbols),
        variables=tuple(map(visit, formula.variables)),
        components=tuple(map(visit, formula.components)),
        conditions=tuple(each._replace(margin=visit(each.margin)) for each in formula.conditions),
    )


def _material_conditions(
    geometry: Geometry, stack: Stack, parameters: Mapping[str, Any]
) -> Iterator[tuple[str, sp.Basic]]:
    """What the medium would ask of numbers. The stack is under exp(−iωt)."""
    yield "k0 is positive", comparison(sp.Gt, stack.k0, 0)
    for value in dict.fromkeys((*stack.eps, *stack.mu)):
        yield "no eps or mu is 0", comparison(sp.Ne, value, 0)
        real, imaginary = call(sp.re, value), call(sp.im, value)
        if not (parameters["allow_gain"] and geometry.allows_gain):
            yield "no eps or mu has gain under the time convention", comparison(sp.Ge, imaginary, 0)
        else:
            yield (
                "no eps or mu is both negative and amplifying",
                comparison(sp.Ge, call(sp.Max, real, imaginary), 0),
            )


class DyadicCode(Code):
    """What `Medium.export` wrote. It is a `Code` whose function takes points."""

    def load(self, errors: str = "raise") -> Callable[..., Doubles]:  # type: ignore[override]
        """Build the files, and return a function of `r` and `r_src` as `Medium.green` takes them.

        Values for the medium's symbols follow, in order or by name, and broadcast with the points. A status
        other than 0 raises an error, or with ``errors="nan"`` gives NaN.
        """
        return DyadicFunction(super().load(errors))


class DyadicFunction:
    def __init__(self, of_coordinates: NumericFunction) -> None:
        self._function, self.args = of_coordinates, of_coordinates.args[len(COORDINATES) :]

    def __repr__(self) -> str:
        return f"<{self._function.backend} dyadic of ({', '.join(['r', 'r_src', *map(str, self.args)])})>"

    def __call__(self, r: Value, r_src: Value, *values: Value, **named: Value) -> Doubles:
        ordered = in_order(self.args, values, named)
        return np.asarray(
            self._function(*_coordinates("r", r), *_coordinates("r_src", r_src), *ordered), complex
        )


def _coordinates(name: str, points: Value) -> Doubles:
    try:
        array = np.asarray(points)
    except ValueError:
        array = np.empty(0)
    if array.shape[-1:] != (3,):
        raise InputError(f"{name} = {reprlib.repr(points)} must be Cartesian points, of shape (..., 3)")
    return np.moveaxis(array, -1, 0)
