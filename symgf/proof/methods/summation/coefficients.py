"""Two power series are equal if their coefficients are."""

from functools import partial

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import (
    ALIAS_OF,
    INDEX,
    PowerSeries,
    ferrers_p,
    ferrers_q,
    instantiate,
    is_member,
    member_of,
    unfold,
)
from ....algebra.normal import Domain, DomainKnowledge, tidy, varies_freely
from ....algebra.tree import (
    ONE,
    ZERO,
    Jet,
    Switch,
    add,
    call,
    contains,
    div,
    free,
    is_infinite,
    mul,
    power,
    rewrite,
    split_jet,
    sub,
    walk,
)
from ...series import folded
from .. import sums
from ..antiderivatives import by_antiderivative
from ..binders import Parts
from ..goals import Goals, Lacks, is_roomy
from ..ranges import Ranged
from ..summands import Finiteness

# Arbitrary: how far apart the starts of two series may be.
_MOST_PEELED = 6


def by_coefficients(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """Write each special function as its own power series, and compare the series term by term."""
    parts = Parts.of(expr) if contains(expr, sp.Sum) and not contains(expr, Switch, sp.Integral) else None
    if parts is None or not any(each.stop is sp.oo for each in parts.ranges):
        return False
    if any(_members(each.term) for each in parts.ranges) or not (members := _members(parts.closed)):
        return False
    forms = (form for node in members for form, _ in member_of(split_jet(node)[0].func).local_forms)
    mirrored = rewrite(parts.closed, partial(_by_mirror_image, domain))
    if mirrored != parts.closed and len(_bases(parts.ranges)) > 1:
        parts = parts._replace(closed=mirrored)
    for point in dict.fromkeys(form.point for form in forms if not is_infinite(form.point)):
        closed = _by_own_series(goals, parts.closed, point, domain)
        if closed is not None and (own := Parts.of(closed)) is not None:
            for each in parts.ranges:
                sums.require_convergence(goals, each, domain)
            goals.prover.note("coefficients of power series")
            # A real part, or an even one, has only every second power.
            tries = (
                Parts(own.closed, [*ranges, *parts.ranges])
                for ranges in (own.ranges, map(_paired, own.ranges))
            )
            return any(by_antiderivative(goals, _with_one_start(each), domain) for each in tries)
    return False


def _by_mirror_image(domain: Domain, node: sp.Basic) -> sp.Expr | None:
    """Q(x) by P(x) and P(−x), for series about both 1 and −1 (DLMF 14.9.10)."""
    if not _is_special(node):
        return None
    function_call, orders = split_jet(node)
    if not (isinstance(function_call, ferrers_q) and is_roomy(domain)):
        return node
    degree, order, x = function_call.args
    is_inside = domain.is_positive(sub(ONE, x)) and domain.is_positive(add(ONE, x))
    if not (is_inside and varies_freely(domain, add(degree, order))):
        return node
    nu, mu, z = symbols = member_of(ferrers_q).family.arguments
    near, far = (call(ferrers_p, nu, mu, side) for side in (z, -z))
    value = div(sub(mul(sp.cos(sp.pi * (nu + mu)), near), far), 2 * sp.sin(sp.pi * (nu + mu)) / sp.pi)
    return instantiate(value, symbols, orders, function_call.args)


def _bases(ranges: list[Ranged]) -> set[sp.Expr]:
    powers = (n for each in ranges for n in walk(each.term) if n.is_Pow and each.variable in free(n.exp))
    return {tidy(node.base) for node in powers if free(node.base)}


def _is_empty(series: Ranged) -> bool:
    return series.stop is not sp.oo and tidy(sub(series.start, series.stop)) is ONE


def _paired(series: Ranged) -> Ranged:
    if series.stop is not sp.oo:
        return series
    k = series.variable
    return series._replace(term=add(series.at(2 * k), series.at(2 * k + 1)))


def _members(expr: sp.Expr) -> list[sp.Expr]:
    """The outermost calls of the built-in families, with each alias written out."""
    found = []
    for node in walk(expr, enter=lambda node: not _is_special(node)):
        if _is_special(node):
            found += [node] if (unfolded := unfold(node)) is None else _members(unfolded[0])
    return found


def _is_special(node: sp.Basic) -> bool:
    if not isinstance(node, sp.Function | Jet):
        return False
    function = split_jet(node)[0].func
    return function in ALIAS_OF or (is_member(function) and member_of(function).is_builtin)


def _by_own_series(goals: Goals, expr: sp.Expr, point: sp.Expr, domain: Domain) -> sp.Expr | None:
    """None unless each of those series has finite terms, and converges throughout the domain."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, sp.re | sp.im | sp.conjugate) and _members(node):
            if (inner := Parts.of(rewrite(node.args[0], rule))) is None:
                raise Unsupported("it holds a product of series")
            ranges = (each._replace(term=call(node.func, each.term)).node for each in inner.ranges)
            return add(call(node.func, inner.closed), *ranges)
        if not _is_special(node):
            return None
        unfolded = unfold(node)
        if unfolded is not None:
            return rewrite(unfolded[0], rule)
        if _members(form := _local_form(node, point, domain)) and point == -1:
            return _by_own_series(goals, form, ONE, domain) or node
        return rewrite(form, rule)

    try:
        written = rewrite(expr, rule)
        for node in (node for node in walk(written) if isinstance(node, sp.Sum)):
            series = Ranged(sp.Sum, node.args[0], *node.args[1])
            sums.require_convergence(goals, series, domain)
            if not _is_empty(series) and not Finiteness(series.inside(domain), is_roomy(domain)).is_finite(
                series.term
            ):
                return None
    except (Lacks, Unsupported):
        return None
    return None if _members(written) else written


def _local_form(node: sp.Expr, point: sp.Expr, domain: Domain) -> sp.Expr:
    function_call, orders = split_jet(node)
    member, (*parameters, u) = member_of(function_call.func), function_call.args
    symbols, direction = member.family.arguments, tidy(sub(u, point))
    # A form that holds only at special values of a parameter has no derivative in it.
    parameters = [sp.Dummy() for _ in parameters] if any(orders[:-1]) else parameters
    know = DomainKnowledge(domain, symbols, (*parameters, direction))
    for form, value in member.local_forms:
        if form.point == point and form.when(know):
            return instantiate(
                rewrite(value, partial(_as_sum, any(orders[:-1]))), symbols, orders, function_call.args
            )
    raise Unsupported("it has no power series there")


def _as_sum(is_differentiated: bool, node: sp.Basic) -> sp.Expr | None:
    if not isinstance(node, PowerSeries):
        return None
    coefficient, w, *length = node.args
    coefficient = rewrite(coefficient, _by_gammas) if is_differentiated else coefficient
    extent = sp.Tuple(INDEX, ZERO, length[0] - 1 if length else sp.oo)
    return call(sp.Sum, mul(coefficient, power(w, INDEX)), extent)


def _by_gammas(node: sp.Basic) -> sp.Expr | None:
    return (
        div(call(sp.gamma, add(*node.args)), call(sp.gamma, node.args[0]))
        if isinstance(node, sp.rf)
        else None
    )


def _with_one_start(parts: Parts) -> sp.Expr:
    """The first terms of the infinite sums are written out, so that the rest share a range."""
    endless = [each for each in parts.ranges if each.stop is sp.oo and each.start.is_Integer]
    start, terms = max((each.start for each in endless), default=ZERO), [parts.closed]
    for each in (each for each in parts.ranges if not _is_empty(each)):
        if each in endless and start - each.start <= _MOST_PEELED:
            terms += [folded(each.at(sp.Integer(j))) for j in range(each.start, start)]
            each = each._replace(start=start)
        terms.append(each.node)
    return add(*terms)
