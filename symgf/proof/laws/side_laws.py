"""Laws that take an unknown on a wall, or at two points, as a boundary condition or a symmetry does.

They are not completed. Their derivatives along their own variables are used where a claim meets them.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import Coordinate, component_of
from ...algebra.functions import differentiate
from ...algebra.normal import Domain, linear_root, tidy
from ...algebra.tree import ZERO, free, ordered, split_jet, sub, substitute
from .ranking import Signatures, jets_in


def signatures_of(
    laws: Sequence[sp.Expr], claimed: Iterable[sp.Expr]
) -> dict[sp.FunctionClass, tuple[sp.Symbol, ...]]:
    """The variables of each function that some law takes at a general point. `claimed` are the claim's."""
    others = {split_jet(node)[0] for node in jets_in(*claimed, *laws)}

    def is_general(function_call: sp.Expr) -> bool:
        arguments = function_call.args
        if len({argument for argument in arguments if argument.is_Symbol}) < len(arguments):
            return False
        if (component := component_of(function_call.func)) is not None:
            chart, also = component.field.chart, component.field.also
            swap = dict(zip(chart.twin.coords, chart.coords, strict=True))
            return arguments in (
                (*chart.coords, *also),
                (*chart.twin.coords, *(swap.get(v, v) for v in also)),
            )
        # Beside f(r, θ, φ), the a in f(a, θ, φ) is a wall's.
        pairs = (zip(arguments, c.args, strict=False) for c in others if c.func == function_call.func)
        return not any(
            isinstance(b, Coordinate) > isinstance(a, Coordinate) for pair in pairs for a, b in pair
        )

    nodes = [split_jet(node) for node in dict.fromkeys(jets_in(*laws))]
    signatures = {}
    for function in dict.fromkeys(function_call.func for function_call, _ in nodes):
        points = dict.fromkeys(c.args for c, _ in nodes if c.func == function and is_general(c))
        if points:
            signatures[function] = _general_point(function, list(points), nodes)
    return signatures


def _general_point(
    function: sp.FunctionClass,
    points: list[tuple[sp.Symbol, ...]],
    nodes: list[tuple[sp.Expr, tuple[int, ...]]],
) -> tuple[sp.Symbol, ...]:
    """Of f(x) and f(a), the one at which the laws take the higher derivatives, and more of them."""

    def weight(point: tuple[sp.Symbol, ...]) -> tuple[int, int]:
        orders = [sum(orders) for function_call, orders in nodes if set(function_call.args) == set(point)]
        return max(orders), len(orders)

    best = max(points, key=weight)
    for rival in (point for point in points if set(point) != set(best) and component_of(function) is None):
        (order, count), (other_order, other_count) = weight(best), weight(rival)
        if (order, count) == (other_order, other_count) or (other_order and other_count > count):
            raise Unsupported(
                f"the laws have both {function(*best)} and {function(*rival)}, and it is not plain which "
                "holds everywhere. Use the same variables in every such law, and a number for a wall"
            )
    return best


def is_differential(law: sp.Expr, signatures: Signatures) -> bool:
    """It takes each of its unknowns at that function's own variables."""
    return all(signatures.get(c.func) == c.args for c in (split_jet(node)[0] for node in jets_in(law)))


def variables_of(law: sp.Expr, signatures: Signatures) -> list[sp.Symbol]:
    """The symbols of a side law that vary. The others say where it holds."""
    general = {variable for arguments in signatures.values() for variable in arguments}
    calls = [split_jet(node)[0] for node in jets_in(law)]
    general.update(
        v for c in calls if (own := component_of(c.func)) for v in (*own.field.chart.coords, *own.field.also)
    )
    symbols = frozenset().union(*map(free, calls))
    return ordered(s for s in symbols if s in general or (isinstance(s, Coordinate) and not s.is_primed))


def meetings(
    law: sp.Expr, variables: Sequence[sp.Symbol], points: Iterable[Sequence[sp.Expr]], domain: Domain
) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """The values of its variables at which the law takes an unknown at one of these points."""
    patterns = dict.fromkeys(split_jet(node)[0].args for node in jets_in(law))
    for point in points:
        for pattern in (pattern for pattern in patterns if len(pattern) == len(point)):
            blanks = {variable: sp.Dummy() for variable in variables}
            values: dict[sp.Symbol, sp.Expr] = {}
            for argument, value in zip(pattern, point, strict=True):
                gap = tidy(sub(substitute(substitute(argument, blanks), values), value))
                blank = next((blank for blank in blanks.values() if blank in free(gap)), None)
                if blank is not None and (found := linear_root(gap, blank, domain)) is not None:
                    values[blank] = found[0]
                elif gap is not ZERO:
                    break
            else:
                place = {variable: values.get(blank, variable) for variable, blank in blanks.items()}
                if all(free(value).isdisjoint(blanks.values()) for value in place.values()):
                    yield place


def prolongation(law: sp.Expr, variables: Sequence[sp.Symbol], order: int) -> Iterator[sp.Expr]:
    """The law and its derivatives up to this order."""
    continuous = [variable for variable in variables if not variable.is_integer]
    for count in range(order + 1):
        for choice in combinations_with_replacement(continuous, count):
            expr = law
            for variable in choice:
                expr = differentiate(expr, variable)
            yield expr
