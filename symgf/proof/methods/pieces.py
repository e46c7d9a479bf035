"""Cut the range of an integral at each kink and singular point, so that the term is analytic in between."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import evaluated, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Split, factorise, linear_root, tidy
from ...algebra.tree import ZERO, add, div, free, is_infinite, neg, sub, substitute, walk
from ..asymptotics import singularities
from ..series import NeedsCases
from .goals import Lacks
from .ranges import Ranged

# Arbitrary: how often a piece is cut again, and how many quarter turns of a sinusoid are looked at.
_MOST_CUTS, _MOST_QUARTERS = 6, 8


def is_before(first: sp.Expr, second: sp.Expr, domain: Domain) -> bool:
    """Strictly, for two real points. Takes cases unless the domain settles it."""
    if is_infinite(first) or is_infinite(second):
        return first is not second and domain.is_forward(first, second)
    gap = tidy(sub(second, first))
    if domain.sign(gap) & POSITIVE and not domain.is_positive(gap):
        raise NeedsCases(Split(gap, (POSITIVE, NEGATIVE, NIL)))
    return domain.is_positive(gap)


def pieces(integral: Ranged, domain: Domain, beside: sp.Expr = ZERO) -> list[Ranged]:
    """Integrals that add up to it. Each runs forward, and its term and `beside` are analytic inside it."""
    start, stop = integral.start, integral.stop
    if not all(is_infinite(end) or domain.is_real(end) for end in (start, stop)):
        raise Unsupported("the path is not real")
    if is_before(start, stop, domain):
        return list(_cut(integral, domain, beside, _MOST_CUTS))
    if is_before(stop, start, domain):
        turned = integral._replace(term=neg(integral.term), start=stop, stop=start)
        return list(_cut(turned, domain, beside, _MOST_CUTS))
    return []


def _cut(integral: Ranged, domain: Domain, beside: sp.Expr, cuts: int) -> Iterator[Ranged]:
    inside, t = integral.inside(domain), integral.variable
    term, other = map(inside.without_settled_steps, (integral.term, beside))
    offsets = [each.offset for each in singularities(sp.Tuple(term, other), frozenset([t]), inside)]
    if not offsets:
        yield integral._replace(term=term)
        return
    before = partial(is_before, domain=domain)
    for point in (point for offset in offsets if cuts for point in _zeros(offset, t, domain)):
        if before(integral.start, point) and before(point, integral.stop):
            yield from _cut(integral._replace(stop=point), domain, beside, cuts - 1)
            yield from _cut(integral._replace(start=point), domain, beside, cuts - 1)
            return
    if offsets[0] is ZERO:
        raise Unsupported("it is not known where the integrand is singular")
    raise Lacks(f"the integrand is smooth inside the range, also where {shown(offsets[0])} is zero")


def _zeros(offset: sp.Expr, t: sp.Symbol, domain: Domain) -> Iterator[sp.Expr]:
    """Real points at which it may vanish. To miss one, or to add one, loses no more than a proof."""
    for factor in (factor for factor, _ in factorise(offset)[1] if t in free(factor)):
        if (line := linear_root(factor, t, domain)) is not None and domain.is_real(line[0]):
            yield line[0]
        for wave in (node for node in walk(factor) if isinstance(node, sp.sin | sp.cos)):
            line = linear_root(wave.args[0], t, domain)
            if line is None or not all(map(domain.is_real, line)):
                continue
            quarters = sorted(range(-_MOST_QUARTERS, _MOST_QUARTERS + 1), key=abs)
            points = {j: tidy(add(line[0], div(j * sp.pi / 2, line[1]))) for j in quarters}
            if free(factor) == {t}:
                yield from (p for p in points.values() if evaluated(substitute(factor, {t: p})) == 0)
            # Between two crests, a² + b² − 2ab cos t is seen to be positive.
            if factor.is_Add and not free(sp.Tuple(*line)):
                yield from (point for j, point in points.items() if j % 2 == isinstance(wave, sp.sin))
