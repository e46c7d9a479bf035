"""An integral with k + i0 is the limit of the lossy one, so it is enough to prove the claim with a loss."""

import sympy as sp

from ....algebra.normal import Domain, tidy
from ....algebra.tree import LOSS, ZERO, Loss, add, contains, rewrite, sub, substitute, walk
from ...sums import without_loss
from ..binders import Parts
from ..goals import Goals


def by_small_loss(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """Only the claim itself is a limit. What another method asks for must hold exactly."""
    parts = Parts.of(expr) if goals.is_outermost and contains(expr, Loss) else None
    if parts is None or contains(parts.closed, Loss):
        return False
    marked = (node for node in walk(expr) if node.is_Add and contains(node, Loss))
    lossy = {k: node for node in marked if (k := tidy(rewrite(node, {LOSS: ZERO}.get))).is_Symbol}
    closed = substitute(parts.closed, lossy)
    if not goals.prover.vanishes(sub(without_loss(closed, domain), parts.closed), domain):
        return False
    goals.prover.note("the limit of a small loss")
    return bool(lossy) and goals.proves(add(closed, *(each.node for each in parts.ranges)), domain)
