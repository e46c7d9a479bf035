"""Carry out the operators of an expression, with the δ terms of its point sources."""

from collections.abc import Sequence

import sympy as sp

from .._errors import InputError, Unsupported
from ._charts import Chart
from ._evaluated import evaluated
from ._expansion import Expansion, charts_of
from ._point_sources import kernels_of, surface_terms
from ._tensors import Tensor


def spatial_symbols(charts: Sequence[Chart]) -> frozenset[sp.Symbol]:
    return frozenset(symbol for chart in charts for symbol in (*chart.coords, *chart.twin.coords))


def carried_out(expr: sp.Expr, chart: Chart | None = None) -> Tensor:
    """The components of `expr` as ordinary SymPy, in the coordinates of `chart` where they can be."""
    charts = charts_of(expr)
    spatial = spatial_symbols(charts)

    def differentiate(operand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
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
