"""Carry out the operators of an expression, with the δ terms of its point sources."""

from collections.abc import Sequence

import sympy as sp

from .._errors import InputError, Unsupported
from ._charts import Chart
from ._evaluated import evaluated
from ._expansion import Expansion, charts_of
from ._point_sources import kernels_of, surface_terms
from ._switches import as_switch
from ._tensors import Tensor
from ._trees import Switch


def spatial_symbols(charts: Sequence[Chart]) -> frozenset[sp.Symbol]:
    return frozenset(symbol for chart in charts for symbol in (*chart.coords, *chart.twin.coords))


def _jumps(node: sp.Basic, variable: sp.Symbol) -> bool:
    return isinstance(node, sp.Piecewise) and any(condition.has(variable) for _, condition in node.args)


def _as_steps(node: sp.Expr) -> sp.Expr:
    """SymPy differentiates a Piecewise without its jumps, but not a Heaviside."""
    switch = as_switch(node) if isinstance(node, sp.Piecewise) else node
    if not isinstance(switch, Switch):
        return switch
    argument, below, _, above = switch.args
    return evaluated(Switch(argument, _as_steps(below), sp.nan, _as_steps(above)))


def carried_out(expr: sp.Expr, chart: Chart | None = None) -> Tensor:
    """The components of `expr` as ordinary SymPy, in the coordinates of `chart` where they can be."""
    charts = charts_of(expr)
    spatial = spatial_symbols(charts)

    def differentiate(operand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        operand = operand.replace(lambda node: _jumps(node, variable), _as_steps)
        result = operand.diff(variable)
        for kernel, bases in kernels_of(operand, variable, charts, spatial).items():
            result += evaluated(surface_terms(operand, variable, kernel, bases))
        return result

    convertible = chart is not None and all(other.is_builtin for other in charts)
    try:
        tensor = Expansion(charts, chart if convertible else None).tensor(expr)
        return tensor.moved(lambda part: evaluated(part, differentiate=differentiate))
    except Unsupported as error:
        raise InputError(f"{expr} cannot be evaluated: {error}") from None
