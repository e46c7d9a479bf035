"""The ratio of two sides, exactly. It finds factors that are too long to be recognised by their values."""

import sympy as sp

from ....algebra.functions import evaluated
from ....algebra.normal import NormalForm, TooLarge, Undefined
from ....algebra.tree import BINDERS, contains, walk
from ..obligations import Obligation

# Arbitrary: with more pairs of terms an exact ratio takes seconds.
_MAX_PAIRS = 100_000
# Arbitrary: the terms and the degree of an exact ratio that is worth showing, and its operations.
_MAX_TERMS, _MAX_DEGREE, _MAX_OPERATIONS = 15, 20, 10


def exact_ratio(obligation: Obligation) -> sp.Expr | None:
    """The ratio of the two sides in the normal form, if it is short and elementary."""
    if any(contains(side, *BINDERS) for side in obligation.sides):
        return None
    form = NormalForm(obligation.domain, keep_inverses=True)

    def ratio() -> sp.Expr | None:
        ring = form.ring
        left, right = map(form.reduced, obligation.sides)
        if len(left.numerator) * len(right.numerator) > _MAX_PAIRS:
            return None
        # The rule i² = −1 can hide a common factor i.
        options = []
        for unit in (ring.one, ring.i):
            turned = ring.reduce(ring.mul(ring.reduce(ring.mul(left, unit)), ring.inverse(right)))
            options.append(ring.with_real_denominator(ring.reduce(ring.mul(turned, ring.inverse(unit)))))
        best = min(options, key=lambda value: len(value.numerator) + len(value.denominator))
        return (
            ring.expr(best)
            if all(len(part) < _MAX_TERMS and part.total_degree() < _MAX_DEGREE for part in best)
            else None
        )

    try:
        factor = form.run(ratio)
    except (TooLarge, Undefined):
        return None
    if factor is None or not all(
        node.is_Atom
        or node.is_Add
        or node.is_Mul
        or (node.is_Pow and not _is_branch(node))
        or node.func in (sp.sin, sp.cos)
        for node in walk(factor)
    ):
        return None
    factor = sp.factor(evaluated(factor))
    return factor if sp.count_ops(factor) <= _MAX_OPERATIONS else None


def _is_branch(node: sp.Pow) -> bool:
    """√(z²)/z does turn z into √(z²), but it explains nothing."""
    return not node.exp.is_Integer and node.base.is_Pow
