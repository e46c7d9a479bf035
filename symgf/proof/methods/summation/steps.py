"""Free the terms of a sum of their steps, such as r< and r>, Neumann's factor or |m|."""

import sympy as sp

from ....algebra.normal import Domain, linear_root, tidy
from ....algebra.tree import ONE, Switch, add, contains, free, sub, walk
from ..binders import Parts
from ..evaluation import require_no_step
from ..goals import Goals
from ..ranges import Ranged

# Arbitrary.
_FARTHEST = 2


def by_cutting_at_steps(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """A step in the index cuts the range in three. Any other step makes cases."""
    parts = Parts.of(expr) if contains(expr, sp.Sum) and contains(expr, Switch) else None
    if parts is None or not any(each.is_sum and contains(each.term, Switch) for each in parts.ranges):
        return False
    pieces = [_cut(each, domain) if each.is_sum else None for each in parts.ranges]
    if all(piece is None for piece in pieces):
        require_no_step(expr, domain)
        return False
    rest = (each.node if piece is None else piece for each, piece in zip(parts.ranges, pieces, strict=True))
    return goals.proves(add(parts.closed, *rest), domain)


def _cut(series: Ranged, domain: Domain) -> sp.Expr | None:
    k = series.variable
    if (settled := _settled(series, domain)) != series.node:
        return settled
    for step in (node for node in walk(series.term) if isinstance(node, Switch) and k in free(node.args[0])):
        root, _ = linear_root(step.args[0], k, series.inside(domain)) or (None, None)
        if root is not None and not domain.is_integer(root) and (halves := _about(series, root, domain)):
            return add(*(_settled(half, domain) for half in halves))
        if root is None or not domain.is_integer(root):
            continue
        if domain.is_forward(series.start, root) and domain.is_forward(root, series.stop):
            sides = series._replace(stop=tidy(sub(root, ONE))), series._replace(start=tidy(add(root, ONE)))
            kept = (side for side in sides if side.start - side.stop != 1)
            return add(
                domain.without_settled_steps(series.at(root)), *(_settled(side, domain) for side in kept)
            )
    return None


def _about(series: Ranged, root: sp.Expr, domain: Domain) -> list[Ranged]:
    """The terms on each side of a step that is known to lie between two small whole numbers."""
    for j in map(sp.Integer, range(-_FARTHEST, _FARTHEST)):
        is_between = domain.is_positive(tidy(sub(root, j))) and domain.is_positive(tidy(sub(j + 1, root)))
        if is_between and domain.is_forward(series.start, j) and domain.is_forward(j + 1, series.stop):
            return [series._replace(stop=j), series._replace(start=j + 1)]
    return []


def _settled(series: Ranged, domain: Domain) -> sp.Expr:
    return series._replace(term=series.inside(domain).without_settled_steps(series.term)).node
