"""The self-check of an exported dyadic. Its values are the solver's, which runs none of its code."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

from ..._errors import ConvergenceError, InputError
from ...formulas.stratified import Stack
from ..evaluation import Formula, Ranges, ranges_of, requirements_of
from ..numeric_function import lambdify
from ..self_check import NoPointToCheck
from ..targets import Case
from .geometries import COORDINATES, Geometry
from .parameters import substituted, symbols_of

# All arbitrary. So many pairs of points are kept. So many values of the symbols are drawn, and so many tried.
_CASES, _DRAWN, _TRIED = 5, 4000, 200
# A symbol is drawn from this range, and a frequency or a length is multiplied by one of these powers of ten.
_USUAL, _DECADES = (1, 3), (-12, 18)
# Among media of one electrical size, that with a k0 near 1 is taken.
_WEIGHT_OF_UNITS = 0.03
# The solver's tolerance, and what the check allows: twice the 9 digits that the status 0 stands for.
_REFERENCE_TOLERANCE, _TOLERANCE = 1e-10, 2e-9


def sample_medium(
    build: Callable[..., Any],
    parameters: Mapping[str, Any],
    stack: Stack,
    formula: Formula,
    ranges: Ranges | None,
) -> tuple[Any, list[complex]]:
    """The medium at some values of its symbols, and those values. They make it about a wavelength in size."""
    symbols, variables = (each[len(COORDINATES) :] for each in (formula.symbols, formula.variables))
    columns = list(_drawn(stack, formula, {} if ranges is None else ranges))
    if not symbols:
        return build(**parameters), []
    table = abs(lambdify(variables, [stack.k0, *stack.k, *stack.boundaries], errors="nan")(*columns))
    k0, k, boundaries = np.split(table, [1, 1 + len(stack.eps)], axis=1)
    with np.errstate(all="ignore"):
        sizes = np.hstack([k / k0, np.where(boundaries > 0, boundaries * k0, 1), k0**_WEIGHT_OF_UNITS])
        order = np.argsort(np.sum(np.log(sizes) ** 2, axis=1))
    problem = None
    for row in order[:_TRIED]:
        values = [column[row].item() for column in columns]
        try:
            return build(**substituted(parameters, dict(zip(symbols, values, strict=True)))), values
        except InputError as error:
            problem = problem or error
    raise NoPointToCheck(
        f"no values of {', '.join(map(str, symbols))} were found for the self-check. At one try, {problem} "
        "If other values give a valid medium, pass ranges={symbol: (low, high)}."
    )


def _drawn(stack: Stack, formula: Formula, ranges: Ranges) -> Iterator[np.ndarray]:
    """Values of each of the medium's symbols. Those of k0 share a power of ten, and so do the lengths."""

    def usual(variable: sp.Symbol) -> tuple[float, ...]:
        return tuple((-1 if variable.is_nonpositive else 1) * end for end in _USUAL)

    generator, lengths = np.random.default_rng(0), symbols_of(stack.boundaries)
    decades = {
        variable: powers
        for group in (lengths, symbols_of(stack.k0))
        for powers in [generator.integers(*_DECADES, _DRAWN)]
        for variable in group
    }
    arguments = zip(formula.symbols, formula.variables, ranges_of(formula, ranges, usual), strict=True)
    for symbol, variable, span in list(arguments)[len(COORDINATES) :]:
        column = np.array([span.at(complex(*position), False) for position in generator.random((_DRAWN, 2))])
        if symbol not in ranges and not variable.is_integer:
            column = np.round(column, 3) * 10.0 ** decades.get(variable, 0)
            if variable in lengths and not any(requirements_of(variable)):
                column *= generator.choice([1, -1], _DRAWN)
        yield column


def solver_cases(
    geometry: Geometry, medium: Any, stack: Stack, values: Sequence[complex], field: str, part: str
) -> list[Case]:
    """`stack` is that of the medium, whose symbols have these values."""
    length, problems = 1 / abs(complex(stack.k[0])), []

    def cases() -> Iterator[Case]:
        for r, r_src in geometry.pairs(np.array(stack.boundaries, float), length):
            if medium.is_metal(np.array([r, r_src])).any():
                continue
            try:
                expected = medium.green(r, r_src, field, part, rtol=_REFERENCE_TOLERANCE).ravel()
            except ConvergenceError as error:
                problems.append(error)
                continue
            tolerance = max(_TOLERANCE * abs(expected).max(), 1e-300)
            yield Case([*map(float, (*r, *r_src)), *values], expected.tolist(), float(tolerance))

    if found := list(islice(cases(), _CASES)):
        return found
    raise NoPointToCheck(f"the solver has no value for the self-check: {problems[0]}")
