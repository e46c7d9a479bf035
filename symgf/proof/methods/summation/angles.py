"""Free an addition theorem of one of its two azimuths, which keeps its equation small."""

from itertools import permutations

import sympy as sp

from ....algebra.functions import NON_ANALYTIC, differentiate, ferrers_p
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    Switch,
    add,
    call,
    contains,
    free,
    is_infinite,
    mul,
    ordered,
    rewrite,
    sub,
    substitute,
    walk,
)
from ...asymptotics import singularities
from .. import sums
from ..binders import Parts
from ..equations import by_differential_equation
from ..goals import Goals
from .waves import waves_of

_HARMONICS = (sp.Ynm, sp.assoc_legendre, ferrers_p)


def by_angle_difference(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """An addition theorem that depends on two angles only through their difference has one of them at 0."""
    parts = Parts.of(expr) if contains(expr, sp.Sum) else None
    if parts is None or not all(each.is_sum for each in parts.ranges) or domain.equations:
        return False
    pieces = [(parts.closed, domain), *((each.term, each.inside(domain)) for each in parts.ranges)]
    for a, b in permutations(_angles(parts, domain), 2):
        moved = {a: sub(a, b), b: ZERO}
        if a.name < b.name and all(goals.prover.vanishes(sub(e, substitute(e, moved)), d) for e, d in pieces):
            wider = domain.bind(a, "real").bind(b, "real")
            for fact, signs in domain.facts:
                if b not in free(plain := tidy(substitute(fact, {a: add(a, b)}))):
                    wider = wider.assume(plain, signs) or wider
            return goals.proves(substitute(expr, {b: ZERO}), wider)
    return False


def by_equation_in_an_angle(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """A finite sum of harmonics has a far smaller equation in an angle than in its degree."""
    parts = Parts.of(expr) if contains(expr, sp.Sum) and contains(expr, *_HARMONICS) else None
    if parts is None or not all(each.is_sum and not is_infinite(each.stop) for each in parts.ranges):
        return False
    return bool(_angles(parts, domain)) and by_differential_equation(goals, expr, domain)


def by_images(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """A series in sin nα sin nβ is one in α − β and one in α + β, as a source and its image are.

    Each of those has a small equation. They are parted by a derivative, and the constant is found at β = 0.
    """
    parts = Parts.of(expr) if contains(expr, sp.Sum) and not contains(expr, Switch, *_HARMONICS) else None
    if parts is None or len(parts.ranges) != 1 or domain.equations or len(_angles(parts, domain)) != 2:
        return False
    (series,), (a, b) = parts.ranges, _angles(parts, domain)
    k, plane = series.variable, domain.bind(a, "real").bind(b, "real")
    if not series.is_sum or series.stop is not sp.oo or not {a, b}.isdisjoint(free(series.start)):
        return False
    # From here a is half their sum, and b half their difference.
    turned = {a: add(a, b), b: sub(a, b)}
    waves = waves_of(substitute(series.term, turned), k, series.inside(plane)) or {}
    shares = {x: [(u, c) for u, c in waves.items() if x in free(u)] for x in (a, b)}
    if not all(shares.values()) or any({a, b} <= free(u) or {a, b} & free(c) for u, c in waves.items()):
        return False
    closed = rewrite(substitute(parts.closed, turned), _with_tidy_angle)
    if singularities(closed, frozenset([a, b]), plane) or contains(closed, *NON_ANALYTIC):
        return False
    slopes = []
    for x, share in shares.items():
        with goals.working_in(x):
            sums.require_smooth(goals, series._replace(term=substitute(series.term, turned)), x, 1, plane)
        term = add(*(mul(c, call(sp.exp, mul(sp.I, k, u))) for u, c in share))
        slope = add(tidy(differentiate(closed, x)), series._replace(term=differentiate(term, x)).node)
        if {a, b} <= free(slope):
            return False
        slopes.append(slope)
    goals.prover.note("source and image taken apart")
    # The two goals are most often one, but for a sign.
    mirrored = substitute(slopes[1], {b: a})
    if any(goals.prover.vanishes(add(slopes[0], mul(sign, mirrored)), plane) for sign in (ONE, -ONE)):
        slopes.pop()
    return all(goals.proves(goal, plane) for goal in (substitute(expr, {b: ZERO}), *slopes))


def _with_tidy_angle(node: sp.Basic) -> sp.Expr | None:
    return call(node.func, tidy(node.args[0])) if isinstance(node, sp.sin | sp.cos | sp.exp) else None


def _angles(parts: Parts, domain: Domain) -> list[sp.Symbol]:
    """The real symbols that turn with an index, in a wave."""
    found = set[sp.Symbol]()
    for each in parts.ranges:
        for node in walk(each.term):
            if isinstance(node, sp.exp | sp.sin | sp.cos | sp.Ynm) and each.variable in free(node):
                found |= free(node.args[-1]) - {each.variable}
    return [s for s in ordered(found) if domain.is_real(s) and not domain.is_integer(s)]
