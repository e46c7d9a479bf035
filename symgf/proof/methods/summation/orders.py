"""A sum over the orders of two harmonics, inside a sum over their degree.

If it does not depend on the choice of axis, the axis may pass through one of the two directions, and then
only the order zero is left. That is a guess, which the other methods prove.
"""

from dataclasses import replace
from functools import partial

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import ferrers_p, unfold
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    bound,
    call,
    contains,
    flattened,
    free,
    is_infinite,
    mul,
    rebuild,
    rewrite,
    rewriter,
    sub,
    substitute,
    walk,
)
from ..goals import Goals
from ..induction import written_out
from ..ranges import Ranged
from .waves import waves_of

_ALIASES = (sp.Ynm, sp.assoc_legendre)


def by_sum_over_orders(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    def rule(inside: Domain, node: sp.Basic) -> sp.Basic | None:
        if not contains(node, sp.Sum):
            return node
        if not isinstance(node, sp.Sum):
            return node if bound(node) else None
        series = Ranged(sp.Sum, node.args[0], *node.args[1])
        if contains(series.term, sp.Sum):
            return rebuild(node, [rewrite(series.term, partial(rule, series.inside(inside))), node.args[1]])
        return node if inside is domain else _summed(goals, series, expr, inside)

    if not (contains(expr, sp.Sum) and contains(expr, ferrers_p, *_ALIASES)):
        return False
    plainer = rewrite(expr, partial(rule, domain))
    return plainer != expr and goals.proves(plainer, domain)


def _summed(goals: Goals, series: Ranged, claim: sp.Expr, domain: Domain) -> sp.Expr:
    m = series.variable
    moving, fixed = sp.sift(flattened(series.term), lambda factor: m in free(factor), binary=True)
    series = series._replace(term=mul(*moving))
    term = _in_ferrers_functions(series.term, series.inside(domain))
    pair = [node for node in walk(term) if isinstance(node, ferrers_p) and m in free(node.args[1])]
    if is_infinite(series.stop) or len(pair) != 2 or not all(isinstance(p.args[2], sp.cos) for p in pair):
        return mul(*fixed, series.node)
    waves = waves_of(term, m, series.inside(domain)) or {}
    if (azimuth := next(filter(free, waves), None)) is None:
        return mul(*fixed, series.node)
    # Without the facts about other symbols, one proof serves every case of the claim.
    own = replace(domain, facts=tuple(fact for fact in domain.facts if free(fact[0]) <= _angles(pair)))
    first_degree = dict.fromkeys(free(pair[0].args[0]), ONE)
    # A negative order may bring a sign, and so turn the azimuth by π.
    for turned in (azimuth, tidy(add(azimuth, sp.pi))):
        on_axis = {
            pair[0]: call(sp.legendre, pair[0].args[0], _cosine(goals, pair, turned, claim, domain)),
            pair[1]: ONE,
        }
        value = _plain(
            domain.without_settled_steps(series._replace(term=rewrite(term, on_axis.get)).at(ZERO))
        )
        lemma = sub(series.node, value)
        if goals.prover.vanishes(written_out(substitute(lemma, first_degree)), own) and goals.proves(
            lemma, own
        ):
            return mul(*fixed, value)
    raise Unsupported("the sum over the orders is not found")


def _cosine(goals: Goals, pair: list[sp.Expr], azimuth: sp.Expr, claim: sp.Expr, domain: Domain) -> sp.Expr:
    """Of the angle between the two directions: as the claim writes it, if it does."""
    (a,), (b,) = (each.args[2].args for each in pair)
    sines = mul(call(sp.sin, a), call(sp.sin, b), call(sp.cos, azimuth))
    cosine = add(mul(call(sp.cos, a), call(sp.cos, b)), sines)
    alike = (node for node in walk(claim) if node.is_Add and free(node) == free(cosine))
    return next((node for node in alike if goals.prover.vanishes(sub(node, cosine), domain)), cosine)


def _angles(pair: list[sp.Expr]) -> frozenset[sp.Symbol]:
    """The symbols of their degree and their polar angles."""
    return free(sp.Tuple(*(part for each in pair for part in each.args[::2])))


def _in_ferrers_functions(expr: sp.Expr, domain: Domain) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if node.func in _ALIASES and (unfolded := unfold(node)) is not None:
            return unfolded[0]
        if isinstance(node, sp.conjugate):
            return rewrite(visit(node.args[0]), {sp.I: -sp.I}.get)
        return None

    visit = rewriter(rule)
    return visit(expr)


def _plain(expr: sp.Expr) -> sp.Expr:
    """With its constant factors evaluated."""
    return mul(*(f if isinstance(f, sp.legendre) else tidy(sp.S(f).doit()) for f in flattened(expr)))
