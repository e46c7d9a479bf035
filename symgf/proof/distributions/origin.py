"""The δ's at the origin and on the axis, which an integral sees and a pointwise claim leaves out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import USUAL_ENDS, Chart, Coordinate, Nabla, Rim, is_singular, spatial_symbols
from ...algebra.functions import evaluated, ferrers_p, shown, unfold
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, equate, tidy
from ...algebra.tree import ONE, ZERO, add, contains, free, mul, power, split_jet, substitute, walk
from ..asymptotics import Estimator, Expander, NoEstimate, decay_margin, of_node

LEFT_OUT = "It leaves out the origin and the axis, and any δ there."
_closeness = sp.Dummy("s", positive=True)


def limit_at_rim(
    expr: sp.Expr, variable: sp.Symbol, end: sp.Expr, rim: Rim, domain: Domain, charts: list[Chart]
) -> sp.Expr | None:
    """As `variable` closes on `end`, uniformly in the other coordinates. None if it is infinite."""
    near = substitute(expr, {variable: add(end, mul(rim.side, power(_closeness, -1)))})
    # A radius or a polar angle has a rim of its own. The limit must be uniform up to the ends of any other.
    spatial = spatial_symbols(charts)
    with_rims = frozenset(q for chart in charts for place in _singular_places(chart) for q in place)
    closed = spatial.intersection(domain.kinds) - with_rims
    facts = tuple(
        (fact, signs if closed.isdisjoint(free(fact)) else signs | NIL) for fact, signs in domain.facts
    )
    domain = replace(domain, facts=facts).bind(variable, "real")
    expander = Expander(_closeness, domain)
    expander.open = with_rims
    with suppress(NoEstimate):
        series = expander.series(near)
        if series.error < 0 and all(spatial.isdisjoint(free(margin)) for margin in series.margins):
            return series.terms.get(0, ZERO) if series.order <= 0 else None
    if _vanishes(near, domain, spatial):
        return ZERO
    raise Unsupported(
        "an integral reaches the origin or the axis, and no rule gives the δ that may lie there"
    )


def _vanishes(expr: sp.Expr, domain: Domain, spatial: frozenset[sp.Symbol], depth: int = 2) -> bool:
    with suppress(NoEstimate):
        growths = Estimator(_closeness, domain, sharp=False).bounds(expr)
        margins = (margin for growth in growths for margin in growth.margins)
        if all(decay_margin(growth, domain) is ONE for growth in growths):
            return all(spatial.isdisjoint(free(margin)) for margin in margins)
    # Only the order zero of a Legendre function has a value on the axis.
    order = next((m for m in _orders(expr) if free(m) and domain.sign(m) not in (POSITIVE, NEGATIVE)), None)
    if order is None or not depth or not domain.is_real(order):
        return False
    cases = [*equate(domain, order), *filter(None, (domain.assume(order, s) for s in (POSITIVE, NEGATIVE)))]
    return all(_vanishes(substitute(expr, case.solved), case, spatial, depth - 1) for case in cases)


def _orders(expr: sp.Expr) -> Iterator[sp.Expr]:
    for node in walk(expr):
        if isinstance(node, ferrers_p):
            yield tidy(node.args[1])
        elif isinstance(node, sp.Function) and (unfolded := unfold(node)) is not None:
            yield from (tidy(part.args[1]) for part in walk(unfolded[0]) if isinstance(part, ferrers_p))


def _singular_places(chart: Chart) -> list[dict[sp.Symbol, sp.Expr]]:
    return [
        {coordinate: end}
        for own in (chart, chart.twin)
        for coordinate, end in product(own.coords, USUAL_ENDS)
        if is_singular(own, coordinate, end)
    ]


def require_no_stated_source(sides: sp.Basic, charts: list[Chart], domain: Domain) -> None:
    """Such a δ is zero at every point of the coordinates' range, so any multiple of it would be accepted."""
    outer = walk(
        sides, enter=lambda node: contains(node, sp.DiracDelta) and not isinstance(node, sp.Integral)
    )
    for argument in (node.args[0] for node in outer if isinstance(node, sp.DiracDelta)):
        places = (place for chart in charts for place in _singular_places(chart))
        if domain.is_nonzero(argument) and any(evaluated(substitute(argument, p)) is ZERO for p in places):
            raise Unsupported(
                f"δ({shown(argument)}) lies at the origin or on the axis, where only an integral sees it. "
                "Claim the integral over a region about it"
            )


def leaves_out_a_source(stated: sp.Basic, chart: Chart) -> bool:
    """∇ acts, outside any integral, on a field that is singular where the working coordinates are."""
    domain, places = Domain(), _singular_places(chart)
    outer = walk(
        stated, enter=lambda node: contains(node, Nabla) and not isinstance(node, sp.Integral | Nabla)
    )
    operands = [node.args[1] for node in outer if isinstance(node, Nabla)] if places else []
    for node in walk(*operands):
        if node.is_Pow or isinstance(split_jet(node)[0], sp.Function):
            for singularity in of_node(node, domain):
                if not singularity.is_mild and any(_is_zero_at(singularity.offset, p) for p in places):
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
