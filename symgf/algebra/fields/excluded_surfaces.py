"""Where an integral reaches the origin or the axis, ∇ adds the flux through a small surface about it.

That is ∇T = {∇T} + n̂ T δ(q − ε)/h, in the limit in which the surface q = ε closes on the singular place.
"""

from collections.abc import Mapping
from functools import cache

import sympy as sp

from ..tree import ONE, ZERO, mul
from .charts import Chart
from .tensors import Tensor, frame_of

# The limits of the integrals that an expression stands in, by their variables.
Limits = Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]
# Where the coordinates of the usual systems are singular.
SINGULAR_VALUES = (ZERO, sp.pi, ONE, -ONE)


class Flux(sp.Expr):
    """Flux(T, area, q, end, ε, limit): T δ(q − ε), if the integral's `limit` is `end`.

    It is nothing if area · T vanishes as ε closes on `end`.
    """

    is_commutative = True


class ExcludedSurface(sp.Dummy):
    """The value ε of a coordinate on a small surface about the origin or the axis.

    Its name says from which side the surface closes.
    """

    __slots__ = ()

    @property
    def side(self) -> sp.Expr:
        return ONE if self.name == "epsilon+" else -ONE


@cache
def _excluded_surface(coordinate: sp.Symbol, end: sp.Expr, side: sp.Expr) -> ExcludedSurface:
    return ExcludedSurface("epsilon+" if side is ONE else "epsilon-", real=True)


@cache
def is_singular(chart: Chart, coordinate: sp.Symbol, value: sp.Expr) -> bool:
    """A coordinate surface shrinks to a line or a point there."""
    return any(scale.subs(coordinate, value) is ZERO for scale in chart.scale)


def fluxes(tensor: Tensor, chart: Chart, limits: Limits) -> Tensor:
    """What the gradient of `tensor` gains at each limit that may be a singular place of the chart."""
    terms, volume = [], sp.Mul(*chart.scale)
    for axis, (coordinate, scale) in enumerate(zip(chart.coords, chart.scale, strict=True)):
        ends = limits.get(coordinate, ())
        for limit, other, inward in zip(ends, ends[::-1], (ONE, -ONE), strict=False):
            for end in dict.fromkeys((limit, *SINGULAR_VALUES) if limit.free_symbols else (limit,)):
                if end.is_infinite or not is_singular(chart, coordinate, end):
                    continue
                side = ONE if (other - end).is_positive else -ONE if (other - end).is_negative else inward
                side = (
                    side
                    if not coordinate.is_positive
                    else ONE
                    if end is ZERO
                    else -ONE
                    if end is sp.pi
                    else side
                )
                place = coordinate, end, _excluded_surface(coordinate, end, side), limit
                terms += [
                    ((axis, *index), mul(side / scale, Flux(value, volume / scale, *place)))
                    for index, value in tensor.entries.items()
                ]
    return Tensor.collect((frame_of(chart), *tensor.frames), terms)
