"""The side conditions of a sum: convergence, end terms, and smoothness in a parameter."""

from contextlib import suppress
from functools import partial
from itertools import product

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import NON_ANALYTIC, is_unknown, shown
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    NONNEGATIVE,
    POSITIVE,
    Domain,
    NormalForm,
    Split,
    Undefined,
    factorise,
    tidy,
)
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    div,
    free,
    is_infinite,
    modulus,
    mul,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..asymptotics import Tail, decay_margin, singularities, tails
from ..holonomic import Operator, Step
from ..series import Expander, Infinite, NeedsCases, Series, folded, limit_of, place_of
from .goals import Goals, Lacks, Violates, is_roomy
from .ranges import Ranged
from .sum_expansions import sum_expansion
from .summands import Finiteness, may_jump, sensitivity

# Arbitrary: the most terms that are written out at each end, where a certificate has a pole.
_MOST_PEELED = 3
_PEELINGS = sorted(product(range(_MOST_PEELED + 1), repeat=2), key=sum)


def between_ends(
    goals: Goals, series: Ranged, operator: Operator, certificate: sp.Expr, domain: Domain
) -> sp.Expr:
    """The sum of `operator` applied to the term, whose indefinite sum is said to be `certificate`."""
    require_convergence(goals, series, domain)
    image = series._replace(term=operator(series.term))
    is_generic = is_roomy(domain) and not may_jump(image.term, series.inside(domain))
    pieces = [image]
    is_bilateral = is_infinite(series.start) and is_infinite(series.stop)
    if is_bilateral and not Finiteness(series.inside(domain), is_generic).is_finite(certificate):
        pieces = [image._replace(stop=MINUS_ONE), image._replace(start=ZERO)]
    return folded(add(*(_telescoped(goals, piece, certificate, domain, is_generic) for piece in pieces)))


def _telescoped(
    goals: Goals, series: Ranged, certificate: sp.Expr, domain: Domain, is_generic: bool
) -> sp.Expr:
    """The terms at which the certificate is not finite are written out."""
    if not Finiteness(series.inside(domain), is_generic).is_finite(series.term):
        raise Lacks(f"each term of the sum is finite, for all whole {series.variable.name} in its range")
    for head, tail in _PEELINGS:
        if (head and is_infinite(series.start)) or (tail and is_infinite(series.stop)):
            continue
        rest = series._replace(start=series.start + head, stop=series.stop - tail)
        spare = ONE if _is_endless(series) else tidy(rest.stop - rest.start + 1)
        long_enough = domain.assume(spare, NONNEGATIVE)
        if long_enough is None:
            # It is as short as what was to be written out.
            return _written_out(series)
        closed_range = rest._replace(stop=rest.stop + 1).inside(long_enough)
        if Finiteness(closed_range, is_generic).is_finite(certificate):
            break
    else:
        raise Unsupported("the certificate has a pole inside the range")
    if long_enough is not domain:
        raise NeedsCases(Split(add(spare, ONE), (POSITIVE, NIL, NEGATIVE)))
    if not goals.prover.vanishes(sub(series.term, series.step.change(certificate)), rest.inside(domain)):
        raise Unsupported("the certificate is not proved")
    peeled = [*(series.start + j for j in range(head)), *(series.stop - j for j in range(tail))]
    low, high = (
        _end_value(goals, rest, certificate, end, domain, is_generic) for end in (rest.start, rest.stop + 1)
    )
    return add(sub(high, low), *map(series.at, peeled))


def _is_endless(series: Ranged) -> bool:
    return is_infinite(series.start) or is_infinite(series.stop)


def _written_out(series: Ranged) -> sp.Expr:
    last = tidy(series.stop - series.start)
    if not last.is_Integer:
        raise Unsupported("the length of the sum is not known")
    return add(*(series.at(series.start + j) for j in range(last + 1)))


def _end_value(
    goals: Goals, series: Ranged, certificate: sp.Expr, end: sp.Expr, domain: Domain, is_generic: bool
) -> sp.Expr:
    if not is_infinite(end):
        return substitute(certificate, {series.variable: end})
    tail = Tail(series.node, end, domain)

    def is_waived(margin: sp.Expr) -> bool:
        is_modulus = isinstance(margin, sp.Abs) or (
            isinstance(margin, Switch) and margin == modulus(margin.args[0])
        )
        return is_modulus and Finiteness(domain, is_generic).is_nonzero(margin.args[0])

    if tail.tends_to_zero(rewrite(certificate, _factored_denominator), is_waived):
        return ZERO
    # The normal form may have taken a plain power apart, as exp(ix)ⁿ into (cos x + i sin x)ⁿ.
    form = NormalForm(series.inside(domain))
    with suppress(Undefined):
        ratio = form.run(lambda: form.ring.expr(form.reduced(div(certificate, series.term))))
        if tail.tends_to_zero(mul(rewrite(ratio, _factored_denominator), series.term), is_waived):
            return ZERO
    near = substitute(certificate, {series.variable: place_of(end, ONE if end is sp.oo else MINUS_ONE)})
    return goals.expanding(partial(_finite_limit, near), domain)


def _factored_denominator(node: sp.Basic) -> sp.Expr | None:
    """So that its factors which are free of the index ask for no margin."""
    if not (node.is_Pow and node.exp.is_Integer and node.exp < 0):
        return None
    number, factors = factorise(node.base)
    return mul(number**node.exp, *(power(factor, count * node.exp) for factor, count in factors))


def _finite_limit(expr: sp.Expr, expander: Expander) -> sp.Expr:
    value = limit_of(expander.series(expr), expander)
    if isinstance(value, Infinite):
        raise Unsupported("an end term is infinite")
    return value


def require_range(series: Ranged, domain: Domain) -> None:
    """Its ends are whole, and it does not run backwards. It may be empty."""
    if not all(is_infinite(end) or domain.is_integer(end) for end in (series.start, series.stop)):
        raise Unsupported("an end of the sum is not a whole number")
    if not domain.is_forward(series.start, series.stop + 1):
        raise Unsupported("the range may run backwards")


def require_convergence(goals: Goals, series: Ranged, domain: Domain) -> None:
    """Throughout the domain, and uniformly near each of its points."""
    require_range(series, domain)
    for tail in tails(series.node, domain):
        if tail.margin(series.term) is not ONE:
            growths = tail.growths(series.term, sharp=False) or []
            margins = (m for g in growths for m in (decay_margin(g, tail.domain, ONE), *g.margins) if free(m))
            where = next((f", as it does where {shown(margin)} > 0" for margin in margins), "")
            raise (Violates if tail.diverges(series.term) else Lacks)(f"the sum converges uniformly{where}")


def with_fixed_ends(series: Ranged, x: sp.Symbol, domain: Domain) -> Ranged:
    """The same, over a range that is free of x."""
    if x in free(sp.Tuple(series.start, series.stop)):
        raise Unsupported("its range moves")
    return series


def require_smooth(goals: Goals, series: Ranged, x: sp.Symbol, order: int, domain: Domain) -> bool:
    """So many derivatives by x may go under it, and are continuous. True if it is even analytic in x."""
    require_convergence(goals, series, domain)
    _require_analytic_terms(series, x, domain)
    if _converges_off_the_axis(series, x, domain):
        return True
    for derivative in Step(x).powers(series.term, order)[1:]:
        if any(tail.margin(derivative) is not ONE for tail in tails(series.node, domain)):
            raise Lacks(f"the sum still converges uniformly when it is differentiated by {shown(x)}")
    return False


def require_analytic(goals: Goals, series: Ranged, x: sp.Symbol, domain: Domain) -> None:
    """It is analytic in x, real or complex, at each point of the domain: by Weierstrass's theorem."""
    require_convergence(goals, series, domain)
    _require_analytic_terms(with_fixed_ends(series, x, domain), x, domain)
    if not _converges_off_the_axis(series, x, domain):
        raise Lacks(f"the sum converges uniformly for complex {shown(x)} nearby")


def _require_analytic_terms(series: Ranged, x: sp.Symbol, domain: Domain) -> None:
    for node in walk(series.term, enter=lambda node: x in free(node)):
        if x in free(node) and (is_unknown(node) or (node.func in NON_ANALYTIC and not domain.is_real(x))):
            raise Unsupported(f"the terms may not be analytic in {shown(x)}")
    for singularity in singularities(series.term, frozenset([x]), series.inside(domain)):
        raise Lacks(f"the terms of the sum are smooth, also where {shown(singularity.offset)} is zero")


def _converges_off_the_axis(series: Ranged, x: sp.Symbol, domain: Domain) -> bool:
    """Uniformly on a complex disc about each value of x."""
    if not _is_endless(series):
        return True
    gain = sensitivity(series.term, x, series.variable, domain)
    return gain is not None and all(
        tail.is_geometric(series.term) or (not gain and tail.is_absolute(series.term))
        for tail in tails(series.node, domain)
    )


def expansion(goals: Goals, series: Ranged, expander: Expander) -> Series:
    """In `SMALL`, which its term holds."""
    if expander.moves(sp.Tuple(series.start, series.stop)):
        raise Unsupported("the range of a sum moves in a limit")
    if not _is_endless(series):
        with suppress(Unsupported):
            return expander.term_by_term(series.node)
    require_range(series, expander.domain)
    return sum_expansion(series, expander)
