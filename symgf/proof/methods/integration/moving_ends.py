"""A variable limit: differentiate both sides by it, and compare one value."""

from contextlib import suppress
from functools import partial
from math import factorial

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import NON_ANALYTIC, differentiate
from ....algebra.normal import NIL, Domain, Split, Undefined, tidy, within
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    contains,
    div,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    ordered,
    power,
    sub,
    substitute,
    walk,
)
from ...asymptotics import singularities
from ...holonomic import Step
from ...series import (
    PLAIN,
    SMALL,
    Expander,
    Infinite,
    NeedsCases,
    NeedsTerms,
    as_rational,
    errors_of,
    limit_of,
    place_of,
    terms_of,
)
from ...sums import monomials
from .. import sums
from ..binders import Parts, expansion
from ..convergence import ends_of
from ..evaluation import require_no_step
from ..goals import Goals, Lacks
from ..integrals import finite_limit, require_convergence
from ..intervals import Start, starts
from ..pieces import pieces
from ..ranges import Ranged
from ..transforms import finite_part


def by_moving_end(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr)
    if parts is None or all(each.is_sum for each in parts.ranges):
        return False
    series = [each for each in parts.ranges if each.is_sum]
    parts = Parts(parts.closed, [each for each in parts.ranges if not each.is_sum])
    ends = [end for each in parts.ranges for end in (each.start, each.stop)]
    for x in ordered(free(sp.Tuple(*ends))):
        plain = None if x in goals.busy else _with_terms_free_of(parts, series, x, domain)
        # Where a range is empty, no integral is left to find.
        for start in sorted(
            starts(goals, x, domain) if plain else (), key=lambda start: start.point not in ends
        ):
            assert plain is not None
            require_no_step(expr, domain)
            _require_inside(domain, start.domain, x)
            with goals.working_in(x), suppress(Unsupported, Undefined, Lacks):
                if _is_constant(goals, plain, x, start.domain) and _tends_to_zero(goals, plain, x, start):
                    goals.prover.note("derivative by a limit of integration")
                    return True
    return False


def _with_terms_free_of(parts: Parts, series: list[Ranged], x: sp.Symbol, domain: Domain) -> Parts | None:
    """Divided by the factor that stands before its integrals. The sums come last."""
    factor = mul(*(each for each in flattened(parts.ranges[0].term) if x in free(each)))
    if parts.ranges[0].variable in free(factor) or not domain.is_nonzero(factor):
        return None
    ranges = [
        each if factor is ONE else each._replace(term=tidy(div(each.term, factor))) for each in parts.ranges
    ]
    if any(x in free(each.term) for each in ranges) or any(x in free(each.node.args[1]) for each in series):
        return None
    return Parts(
        div(parts.closed, factor), [*ranges, *(s._replace(term=div(s.term, factor)) for s in series)]
    )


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
        if each.is_sum:
            sums.require_smooth(goals, each, x, 1, interval)
            slopes.append(each._replace(term=differentiate(each.term, x)).node)
        for end, term in ((each.start, neg(each.term)), (each.stop, each.term)):
            slopes += (
                [mul(differentiate(end, x), substitute(term, {each.variable: end}))] if x in free(end) else []
            )
    vanishes = goals.proves if contains(slope := add(*slopes), sp.Sum) else goals.prover.vanishes
    if not vanishes(slope, interval):
        return False
    for each in (each for each in parts.ranges if not (each.is_sum or _is_smooth_everywhere(each, interval))):
        require_convergence(goals, each, interval)
        ends = (end for piece in pieces(each, interval) for end in ends_of(piece) if x in free(end.point))
        if any(end.singularities(end.piece.term, interval) for end in ends):
            return False
    return True


def _tends_to_zero(goals: Goals, parts: Parts, x: sp.Symbol, start: Start) -> bool:
    place, domain = {x: place_of(start.point, start.side)}, start.domain.bind(x, "real")

    def limit(end: sp.Expr) -> sp.Expr:
        return goals.expanding(partial(_place, substitute(end, place)), domain) if x in free(end) else end

    near, values = [parts.closed, *(each.node for each in parts.ranges if each.is_sum)], []
    for each in (each for each in parts.ranges if not each.is_sum):
        last = each._replace(start=limit(each.start), stop=limit(each.stop))
        if not _is_smooth_everywhere(last, domain):
            # The integral of 1/t from x to 2x does not vanish with its range.
            if x in free(each.start) and x in free(each.stop):
                return False
            try:
                require_convergence(goals, last, domain)
            except Lacks:
                if last.start is not ZERO or last.stop is not sp.oo:
                    raise
                near.append(_past_a_divergence(goals, each, domain))
                continue
        values.append(ZERO if last.start == last.stop else last.node)
    question = partial(finite_limit, substitute(add(*near), place))
    return goals.proves(add(goals.expanding(question, domain, partial(expansion, goals)), *values), domain)


def _past_a_divergence(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr:
    """Of an integral to infinity, but for what vanishes with its lower end.

    Each term tᵖ⁻¹ logʲ t that is not integrable at 0 is a pole of Mellin's transform. The rest of that is the
    constant.
    """
    t, shift = integral.variable, sp.Dummy("s")
    constant, growth = [finite_part(integral._replace(start=ZERO), domain)], []
    for p, j, weight in goals.expanding(
        partial(_divergent_terms, substitute(integral.term, {t: SMALL})), domain
    ):
        pole = power(add(p, SMALL), -j - 1)
        constant.append(mul(sp.Integer(-((-1) ** j) * factorial(j)), weight, pole))
        logarithm = call(sp.log, integral.start)
        if p is ZERO:
            growth.append(mul(sp.Rational(-1, j + 1), weight, power(logarithm, j + 1)))
        else:
            primitive = div(sub(ONE, power(integral.start, shift)), shift)
            growth.append(mul(weight, substitute(Step(shift).powers(primitive, j)[-1], {shift: p})))
    value = goals.expanding(partial(finite_limit, add(*constant)), domain)
    goals.prover.note("Mellin transform")
    return add(value, *growth)


def _divergent_terms(expr: sp.Expr, expander: Expander) -> list[tuple[sp.Expr, int, sp.Expr]]:
    series = expander.series(mul(SMALL, expr))
    if set(series) - {PLAIN}:
        raise Unsupported("its powers at 0 are not numbers")
    if any(error.power <= 0 for error in errors_of(series)):
        raise NeedsTerms
    found = []
    for term in (term for term in terms_of(series) if term.power <= 0):
        for j, weight in monomials(term.coefficient, expander.logarithm).items():
            if not (j.is_Integer and j >= 0):
                raise Unsupported("a coefficient is no polynomial in the logarithm")
            found.append((as_rational(term.power), int(j), mul((-ONE) ** j, weight)))
    return found


def _place(end: sp.Expr, expander: Expander) -> sp.Expr:
    value = limit_of(expander.series(end), expander)
    return value.direction * sp.oo if isinstance(value, Infinite) else value
