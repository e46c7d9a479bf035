"""The δ's at the origin and on the axis, which an integral sees and a pointwise claim leaves out."""

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import Chart, Coordinate, Nabla
from ...algebra.functions import evaluated, shown
from ...algebra.normal import Domain
from ...algebra.tree import ZERO, contains, free, split_jet, substitute, walk
from ..asymptotics import of_node
from .limits import singular_places

ORIGIN_NOTE = "It leaves out the origin and the axis, and any δ there."


def require_no_stated_source(sides: sp.Basic, charts: list[Chart], domain: Domain) -> None:
    """Raise if a δ is stated at the origin or on the axis, outside any integral.

    It is zero at every point of the coordinates' range, so any multiple of it would be accepted.
    """
    outer = walk(
        sides, enter=lambda node: contains(node, sp.DiracDelta) and not isinstance(node, sp.Integral)
    )
    for argument in (node.args[0] for node in outer if isinstance(node, sp.DiracDelta)):
        places = (place for chart in charts for place in singular_places(chart))
        if domain.is_nonzero(argument) and any(evaluated(substitute(argument, p)) is ZERO for p in places):
            raise Unsupported(
                f"δ({shown(argument)}) lies at the origin or on the axis, where only an integral sees it. "
                "Claim the integral over a region about it"
            )


def leaves_out_a_source(stated: sp.Basic, chart: Chart) -> bool:
    """∇ acts, outside any integral, on a field that is singular where the working coordinates are."""
    domain, places = Domain(), singular_places(chart)
    outer = walk(
        stated, enter=lambda node: contains(node, Nabla) and not isinstance(node, sp.Integral | Nabla)
    )
    operands = [node.args[1] for node in outer if isinstance(node, Nabla)] if places else []
    for node in walk(*operands):
        if node.is_Pow or isinstance(split_jet(node)[0], sp.Function):
            for singularity in of_node(node, domain):
                if not singularity.is_continuous_there and any(
                    _is_zero_at(singularity.offset, p) for p in places
                ):
                    return True
    return False


def _is_zero_at(expr: sp.Expr, place: dict[sp.Symbol, sp.Expr]) -> bool:
    """All over that place, or at one point of the axis. The source point is not taken to lie there."""
    if free(expr).isdisjoint(place):
        return False
    there = evaluated(substitute(expr, place))
    others = {symbol.is_primed for symbol in free(expr) if isinstance(symbol, Coordinate)}
    is_on_axis = len(others) == 1 and any(isinstance(symbol, Coordinate) for symbol in free(there))
    return there is ZERO or (is_on_axis and not Domain().is_positive(there))
