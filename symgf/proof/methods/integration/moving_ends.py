"""A variable limit: differentiate both sides by it, and compare one value."""

from contextlib import suppress
from functools import partial

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import NON_ANALYTIC, differentiate
from ....algebra.normal import NIL, Domain, Split, Undefined, tidy, within
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    div,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    ordered,
    substitute,
    walk,
)
from ...asymptotics import singularities
from ...series import Expander, Infinite, NeedsCases, limit_of, place_of
from ..binders import Parts
from ..convergence import ends_of
from ..evaluation import require_no_step
from ..goals import Goals, Lacks
from ..integrals import finite_limit, require_convergence
from ..intervals import Start, starts
from ..pieces import pieces
from ..ranges import Ranged


def by_moving_end(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr)
    if parts is None or any(each.is_sum for each in parts.ranges):
        return False
    for x in ordered(free(sp.Tuple(*(end for each in parts.ranges for end in (each.start, each.stop))))):
        plain = None if x in goals.busy else _with_terms_free_of(parts, x, domain)
        for start in starts(goals, x, domain) if plain else ():
            assert plain is not None
            require_no_step(expr, domain)
            _require_inside(domain, start.domain, x)
            with goals.working_in(x), suppress(Unsupported, Undefined, Lacks):
                if _is_constant(goals, plain, x, start.domain) and _tends_to_zero(goals, plain, x, start):
                    goals.prover.note("derivative by a limit of integration")
                    return True
    return False


def _with_terms_free_of(parts: Parts, x: sp.Symbol, domain: Domain) -> Parts | None:
    """Divided by the factor that stands before its integrals."""
    factor = mul(*(each for each in flattened(parts.ranges[0].term) if x in free(each)))
    if parts.ranges[0].variable in free(factor) or not domain.is_nonzero(factor):
        return None
    ranges = [
        each if factor is ONE else each._replace(term=tidy(div(each.term, factor))) for each in parts.ranges
    ]
    return None if any(x in free(each.term) for each in ranges) else Parts(div(parts.closed, factor), ranges)


def _require_inside(domain: Domain, interval: Domain, x: sp.Symbol) -> None:
    """An end of the open interval is a case of its own."""
    for fact, signs in interval.facts:
        if x in free(fact) and not within(domain.sign(fact), signs):
            raise NeedsCases(Split(fact, (signs, NIL)))


def _is_smooth_everywhere(integral: Ranged, domain: Domain) -> bool:
    t, ends = integral.variable, (integral.start, integral.stop)
    is_finite = all(not is_infinite(end) and domain.is_real(end) for end in ends)
    return is_finite and not singularities(integral.term, frozenset([t]), domain.bind(t, "real"))


def _is_constant(goals: Goals, parts: Parts, x: sp.Symbol, interval: Domain) -> bool:
    moving = sp.Tuple(parts.closed, *(end for each in parts.ranges for end in (each.start, each.stop)))
    if singularities(moving, frozenset([x]), interval) or any(
        node.func in NON_ANALYTIC and x in free(node) for node in walk(moving)
    ):
        return False
    slopes = [differentiate(parts.closed, x)]
    for each in parts.ranges:
        for end, term in ((each.start, neg(each.term)), (each.stop, each.term)):
            slopes += (
                [mul(differentiate(end, x), substitute(term, {each.variable: end}))] if x in free(end) else []
            )
    if not goals.prover.vanishes(add(*slopes), interval):
        return False
    for each in (each for each in parts.ranges if not _is_smooth_everywhere(each, interval)):
        require_convergence(goals, each, interval)
        ends = (end for piece in pieces(each, interval) for end in ends_of(piece) if x in free(end.point))
        if any(end.singularities(end.piece.term, interval) for end in ends):
            return False
    return True


def _tends_to_zero(goals: Goals, parts: Parts, x: sp.Symbol, start: Start) -> bool:
    place, domain = {x: place_of(start.point, start.side)}, start.domain.bind(x, "real")

    def limit(end: sp.Expr) -> sp.Expr:
        return goals.expanding(partial(_place, substitute(end, place)), domain) if x in free(end) else end

    values = [goals.expanding(partial(finite_limit, substitute(parts.closed, place)), domain)]
    for each in parts.ranges:
        last = each._replace(start=limit(each.start), stop=limit(each.stop))
        if not _is_smooth_everywhere(last, domain):
            # The integral of 1/t from x to 2x does not vanish with its range.
            if x in free(each.start) and x in free(each.stop):
                return False
            require_convergence(goals, last, domain)
        values.append(ZERO if last.start == last.stop else last.node)
    return goals.proves(add(*values), domain)


def _place(end: sp.Expr, expander: Expander) -> sp.Expr:
    value = limit_of(expander.series(end), expander)
    return value.direction * sp.oo if isinstance(value, Infinite) else value
