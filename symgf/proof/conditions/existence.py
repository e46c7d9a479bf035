"""Tests that each sum and integral of a claim converges. Without that, a termwise proof is vacuous."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from ...algebra.balls import Evaluator
from ...algebra.normal import Domain, factorise, linear_root
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Binder,
    Switch,
    add,
    bound,
    call,
    contains,
    is_infinite,
    power,
    sub,
    substitute,
    walk,
)
from ..asymptotics import Tail, all_of, has_undefined_summand, has_waves, singularities, tails
from ..distributions import inner_domain
from ..prover import Prover
from ..sampling import with_sample_terms

_marker = sp.Function("place")
# Arbitrary: a term that passes this size at this index is taken to outgrow every power.
_FAR_INDEX, _TEMPERED = sp.Integer(200), sp.Integer(10) ** 40
# Arbitrary: the terms that are searched for a pole that no linear factor gives.
_EARLY_TERMS = sp.Integer(64)


def passes_test(test: sp.Tuple, evaluator: Evaluator) -> bool:
    """A test has a margin that shows convergence where it is positive, and a value to compute elsewhere."""
    margin, value = test
    return bool(evaluator.ball(margin).real > 0 or evaluator.ball(value).is_finite())


def convergence_tests(expr: sp.Expr, domain: Domain, by_axiom: bool) -> Iterator[sp.Tuple]:
    """What must pass at a point, for the sums and integrals of `expr` to have values there.

    A mode sum has one as a distribution, and so has a series of waves, above all `by_axiom`.
    What is not seen to converge by its form is evaluated.
    """

    def visit(node: sp.Expr) -> Iterator[sp.Tuple]:
        if isinstance(node, Switch):
            yield from visit(node.args[0])
            for position, branch in enumerate(node.args[1:]):
                for test in visit(branch):
                    yield sp.Tuple(
                        *(
                            Switch(node.args[0], *(part if j == position else ONE for j in range(3)))
                            for part in test
                        )
                    )
        elif isinstance(node, sp.Sum | sp.Integral):
            yield from _tests_of(node, domain, by_axiom)
        elif contains(node, *BINDERS) and not isinstance(node, Binder):
            yield from (test for argument in node.args for test in visit(argument))

    yield from dict.fromkeys(visit(substitute(expr, domain.solved)))


def _at_sample_term(node: sp.Expr, expr: sp.Expr) -> sp.Expr:
    """`expr` at the values of this range's variables that `with_sample_terms` would choose."""
    places = with_sample_terms(call(node.func, _marker(*bound(node)), node.args[1]))
    chosen = [part.args for part in walk(places) if part.func is _marker][-1]
    return substitute(expr, dict(zip(bound(node), chosen, strict=True)))


@lru_cache(maxsize=2**8)
def _tests_of(node: sp.Expr, domain: Domain, by_axiom: bool) -> list[sp.Tuple]:
    """Cached, since every component of a field holds the same norms."""
    return list(_of_binder(node, domain, by_axiom))


def _of_binder(node: sp.Expr, domain: Domain, by_axiom: bool) -> Iterator[sp.Tuple]:
    inner = inner_domain(domain, node)
    yield from (_at_sample_term(node, test) for test in convergence_tests(node.args[0], inner, by_axiom))
    term, (variable, start, stop) = node.args
    if contains(node, Binder) or has_undefined_summand(term, variable):
        return
    if by_axiom and has_waves(term, variable, domain):
        return
    margins = [tail.margin(term) for tail in tails(node, domain)]
    is_distribution = all_of(margins) is not ONE and all(t.is_distribution(term) for t in tails(node, domain))
    if is_distribution:
        margins = []
        for tail in (tail for tail in tails(node, domain) if tail.growths(term, sharp=True) is None):
            far = substitute(
                with_sample_terms(term), {variable: substitute(tail.place, {tail.index: _FAR_INDEX})}
            )
            yield sp.Tuple(ZERO, Switch(sub(call(sp.Abs, far), _TEMPERED), ONE, sp.nan, sp.nan))
    moving = frozenset([variable])
    places = singularities(term, moving, domain.over(variable, start, stop, isinstance(node, sp.Sum)))
    if isinstance(node, sp.Sum):
        roots = (
            root for place in places if not place.is_step for root in _roots(place.offset, variable, inner)
        )
        yield from (sp.Tuple(ZERO, substitute(with_sample_terms(term), {variable: root})) for root in roots)
        first = start if not is_infinite(start) else sub(ZERO if is_infinite(stop) else stop, _EARLY_TERMS)
        early = sp.Tuple(variable, first, add(first, _EARLY_TERMS))
        poles = [
            p.offset
            for p in places
            if not (p.is_step or p.is_continuous_there or p.offset is ZERO or p.is_ode_singularity)
        ]
        if any(map(is_infinite, (start, stop))):
            yield from (
                sp.Tuple(ZERO, call(sp.Sum, power(with_sample_terms(pole), -1), early)) for pole in poles
            )
    elif any(not place.is_continuous_there for place in places):
        ends = [Tail(node, end, domain).margin(term) for end in (start, stop) if not is_infinite(end)]
        if is_distribution:
            # A pole on its path is passed as the wave's own convention says, but an end must converge.
            margins, finite = ends, [end for end in (start, stop) if not is_infinite(end)]
            start, stop = (
                end if not is_infinite(end) else add(*finite, sp.sign(end) / 8) for end in (start, stop)
            )
        else:
            margins += [ZERO] if singularities(term, moving, inner) else ends
    margin = all_of(margins)
    if margin is ONE or Prover().vanishes(term, inner):
        return
    value = (
        node
        if isinstance(node, sp.Sum)
        else call(sp.Integral, with_sample_terms(term), sp.Tuple(variable, start, stop))
    )
    yield sp.Tuple(margin, value)


def _roots(expr: sp.Expr, index: sp.Symbol, inner: Domain) -> Iterator[sp.Expr]:
    """The whole numbers in the range at which a linear factor vanishes."""
    for factor, _ in factorise(expr)[1]:
        root = (linear_root(factor, index, inner) or (index,))[0]
        if root.is_Integer and inner.allows(index, root):
            yield root
