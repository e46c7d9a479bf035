"""Carry out the operators of an expression, with the δ terms of its point sources."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from ..._errors import InputError, Unsupported
from ..functions import evaluated, is_member, is_unknown, member_of, with_stated_functions
from ..theory import applied, theory_or_default
from ..tree import Switch, abridged, as_switch, ordered, refusing_overflow, require_depth, walk
from .charts import Chart
from .expansion import ComponentExpander, charts_of
from .point_sources import singular_bases, singular_kernels, surface_terms
from .tensors import Tensor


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


def _singular_integrals(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """The integrals, or their derivatives, whose kernel may have a singularity that moves with `variable`."""

    def is_singular(node: sp.Basic) -> bool:
        inner = node.expr if isinstance(node, sp.Derivative) else node
        if not isinstance(inner, sp.Integral):
            return False
        calls = (call for call in inner.function.atoms(sp.Function) if not _is_entire(call))
        places = (*singular_bases(inner.function), *(call.args[-1] for call in calls))
        return any(p.has(*inner.variables) and variable in p.free_symbols for p in places)

    return [node for node in walk(expr, enter=lambda node: not is_singular(node)) if is_singular(node)]


def _is_entire(call: sp.Expr) -> bool:
    is_bessel = is_member(call.func) and member_of(call.func).is_regular_at_origin
    is_regular = (is_bessel or isinstance(call, sp.legendre)) and call.args[0].is_integer
    return bool(
        is_regular or isinstance(call, sp.exp | sp.sin | sp.cos | sp.sinh | sp.cosh) or is_unknown(call)
    )


def _outside_singular_integrals(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """SymPy would take the derivative under them. Only the prover can tell whether it may."""
    held = {node: sp.Dummy() for node in _singular_integrals(expr, variable)}
    plain = expr.xreplace(held)
    chain = (plain.diff(name) * sp.Derivative(node, variable) for node, name in held.items())
    return sp.Add(plain.diff(variable), *chain).xreplace({name: node for node, name in held.items()})


def doit_outside_integrals(expr: sp.Expr, hints: dict[str, Any]) -> sp.Expr:
    """SymPy's `doit`, but for the derivatives that were left outside an integral."""
    outside = (node for node in expr.atoms(sp.Derivative) if isinstance(node.expr, sp.Integral))
    held = {node: sp.Function(f"held{j}")(*ordered(node.free_symbols)) for j, node in enumerate(outside)}
    return expr.xreplace(held).doit(**hints).xreplace({name: node for node, name in held.items()})


@refusing_overflow()
def evaluated_components(expr: sp.Expr, chart: Chart | None = None) -> Tensor:
    """The components of `expr` as ordinary SymPy, in the coordinates of `chart` where they can be."""
    require_depth(expr, "the field")
    charts = charts_of(expr)
    spatial, theory = spatial_symbols(charts), theory_or_default()

    def differentiate(operand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        operand = operand.replace(lambda node: _jumps(node, variable), _as_steps)
        result = _outside_singular_integrals(operand, variable)
        for kernel, bases in singular_kernels(operand, variable, charts, spatial).items():
            result += evaluated(surface_terms(operand, variable, kernel, bases))
        return result

    convertible = chart is not None and all(other.is_builtin for other in charts)
    try:
        tensor = ComponentExpander(charts, chart if convertible else None).tensor(expr)
        return tensor.moved(
            lambda part: with_stated_functions(evaluated(applied(theory, part), differentiate=differentiate))
        )
    except Unsupported as error:
        raise InputError(f"the expression cannot be evaluated: {error}. It is {abridged(expr)}") from None
