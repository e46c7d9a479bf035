"""One-sided limits: at a point, and at the origin or the axis.

The latter must be uniform in the other coordinates, which the margins of a Puiseux series show.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import SINGULAR_VALUES, Chart, ExcludedSurface, is_singular, spatial_symbols
from ...algebra.functions import ferrers_p, unfold
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Undefined, equate, tidy
from ...algebra.tree import ONE, ZERO, add, free, mul, power, substitute, walk
from ..asymptotics import GrowthEstimator, NoEstimate, PuiseuxSeries, SeriesExpander, decay_margin
from ..prover import Prover
from ..series import Infinite, by_cases, deepened, joined, leaves, limit_of, place_of

_closeness = sp.Dummy("s", positive=True)


def _approaching(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: sp.Expr) -> sp.Expr:
    return substitute(expr, {variable: add(point, mul(side, power(_closeness, -1)))})


def _series(near: sp.Expr, domain: Domain, open_ranges: frozenset[sp.Symbol]) -> PuiseuxSeries | None:
    """The series in the reciprocal distance, or None unless its remainder tends to zero."""
    expander = SeriesExpander(_closeness, domain)
    expander.open_ranges = open_ranges
    try:
        series = expander.series(near)
    except NoEstimate:
        return None
    return series if series.error < 0 else None


def limit_at(expr: sp.Expr, variable: sp.Symbol, root: sp.Expr, side: int, domain: Domain) -> sp.Expr | None:
    """The limit at `root` from above (1) or below (−1). None if it is infinite, or is not found.

    It must be finite for every value of the other symbols, since one at which it is not may hide a δ.
    """
    near = substitute(expr, {variable: place_of(root, sp.Integer(side))})

    def limit(case: Domain) -> sp.Expr | Infinite:
        there = substitute(near, case.solved)
        return deepened(
            lambda expander: limit_of(expander.series(there), expander), case, Prover(), is_interior=True
        )

    cases = by_cases(limit, domain.bind(variable, "real"))
    answers = [case.answer for case in leaves(cases)]
    if any(isinstance(answer, Infinite | Unsupported) for answer in answers) or all(
        isinstance(answer, Undefined) for answer in answers
    ):
        return None
    return joined(cases, lambda case: sp.nan if isinstance(case.answer, Undefined) else case.answer)


def limit_at_singular_place(
    expr: sp.Expr,
    variable: sp.Symbol,
    end: sp.Expr,
    surface: ExcludedSurface,
    domain: Domain,
    charts: list[Chart],
) -> sp.Expr | None:
    """The limit at the origin or the axis, uniform in the other coordinates. None if it is infinite."""
    near = _approaching(expr, variable, end, surface.side)
    # A radius or a polar angle has its own excluded surface. Any other range counts up to its ends.
    spatial = spatial_symbols(charts)
    with_singular_ends = frozenset(q for chart in charts for place in singular_places(chart) for q in place)
    closed = spatial.intersection(domain.kinds) - with_singular_ends
    facts = tuple(
        (fact, signs if closed.isdisjoint(free(fact)) else signs | NIL) for fact, signs in domain.facts
    )
    domain = replace(domain, facts=facts).bind(variable, "real")
    series = _series(near, domain, with_singular_ends)
    if series is not None and all(spatial.isdisjoint(free(margin)) for margin in series.margins):
        return series.terms.get(0, ZERO) if series.order <= 0 else None
    if _vanishes(near, domain, spatial):
        return ZERO
    raise Unsupported(
        "an integral reaches the origin or the axis, and no rule gives the δ that may lie there"
    )


def _vanishes(expr: sp.Expr, domain: Domain, spatial: frozenset[sp.Symbol], depth: int = 2) -> bool:
    with suppress(NoEstimate):
        growths = GrowthEstimator(_closeness, domain, sharp=False).bounds(expr)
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


def singular_places(chart: Chart) -> list[dict[sp.Symbol, sp.Expr]]:
    return [
        {coordinate: end}
        for own in (chart, chart.twin)
        for coordinate, end in product(own.coords, SINGULAR_VALUES)
        if is_singular(own, coordinate, end)
    ]
