"""A proof term by term says nothing unless each sum and integral in the claim has a value."""

from collections.abc import Iterator

import sympy as sp

from ..algebra._differentiate import is_unknown
from ..algebra._trees import (
    BINDERS,
    ONE,
    Binder,
    Switch,
    bound,
    call,
    contains,
    free,
    is_infinite,
    substitute,
    walk,
)
from ._convergence import Tail, all_of, has_waves, is_left_open, tails
from ._domain import Domain
from ._integrals import inner_domain
from ._prover import Prover
from ._signs import POSITIVE
from ._singularities import singularities
from ._stand_ins import terms_only

_marker = sp.Function("place")


def tests_of_convergence(expr: sp.Expr, domain: Domain, by_axiom: bool) -> Iterator[sp.Expr]:
    """Expressions that are finite at a point only if the sums and integrals of `expr` have values there.

    A mode sum has one as a distribution, and so has a series of waves, above all `by_axiom`.
    What is not seen to converge by its form is evaluated.
    """

    def visit(node: sp.Expr) -> Iterator[sp.Expr]:
        if isinstance(node, Switch):
            yield from visit(node.args[0])
            for position, branch in enumerate(node.args[1:]):
                for test in visit(branch):
                    yield Switch(node.args[0], *(test if j == position else ONE for j in range(3)))
        elif isinstance(node, sp.Sum | sp.Integral):
            yield from _of_binder(node, domain, by_axiom)
        elif contains(node, *BINDERS) and not isinstance(node, Binder):
            yield from (test for argument in node.args for test in visit(argument))

    yield from dict.fromkeys(visit(substitute(expr, domain.solved)))


def _at_one_place(node: sp.Expr, expr: sp.Expr) -> sp.Expr:
    """`expr` at the values of this range's variables that `terms_only` would choose."""
    places = terms_only(call(node.func, _marker(*bound(node)), node.args[1]))
    chosen = [part.args for part in walk(places) if part.func is _marker][-1]
    return substitute(expr, dict(zip(bound(node), chosen, strict=True)))


def _of_binder(node: sp.Expr, domain: Domain, by_axiom: bool) -> Iterator[sp.Expr]:
    inner = inner_domain(domain, node)
    yield from (_at_one_place(node, test) for test in tests_of_convergence(node.args[0], inner, by_axiom))
    term, (variable, start, stop) = node.args
    if (
        contains(node, Binder)
        or is_left_open(term, variable)
        or (by_axiom and has_waves(term, variable, domain))
    ):
        return
    margins = [tail.margin(term) for tail in tails(node, domain)]
    if all_of(margins) is not ONE and all(tail.is_distribution(term) for tail in tails(node, domain)):
        return
    if isinstance(node, sp.Integral):
        moving = frozenset([variable])
        if any(not s.is_mild for s in singularities(term, moving, domain.over(variable, start, stop))):
            is_open = singularities(term, moving, domain.over(variable, start, stop, signs=POSITIVE))
            ends = (Tail(node, end, domain) for end in (start, stop) if not is_infinite(end))
            margins += [sp.S.Zero] if is_open else [tail.margin(term) for tail in ends]
    margin = all_of(margins)
    if margin is ONE or any(map(is_unknown, walk(term))) or Prover().vanishes(term, inner):
        return
    value = call(sp.Integral, terms_only(term), node.args[1]) if isinstance(node, sp.Integral) else node
    yield Switch(margin, value, value, ONE) if free(margin) else value
