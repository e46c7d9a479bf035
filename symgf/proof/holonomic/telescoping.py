"""Creative telescoping by an ansatz (Zeilberger 1990; Chyzak 2000; Koutschan 2010)."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import Domain, NormalForm, RationalFunction, TooLarge, Undefined
from ...algebra.tree import ONE, ZERO, free
from .ansatz import Ansatz, is_plain, moving
from .elimination import USUAL_BUDGET, Budget
from .linear_systems import solution
from .operators import Operator, Step

# Arbitrary: the highest order for a closed form, and how far a certificate's degree may exceed its term's.
_MOST_ORDER, _SLACK = 6, 2


class Telescoper(NamedTuple):
    """`operator` takes each term to the derivative, or the forward difference, of its certificate."""

    operator: Operator
    certificates: tuple[sp.Expr, ...]


def telescoper(
    terms: Sequence[tuple[sp.Expr, Step]],
    outer: Step,
    order: int,
    form: NormalForm,
    budget: Budget = USUAL_BUDGET,
    slack: int = _SLACK,
) -> Telescoper | None:
    """One operator of this order in `outer`, for all the terms. Each comes with the step of its own variable.

    At order 0 the certificates are antiderivatives, or indefinite sums. At any other, `Unsupported` says
    that the search grew too large, as it then would at each higher order.
    """

    def search() -> Telescoper | None:
        ring = form.ring
        powers = [_powers(form, term, outer, order) for term, _ in terms]
        blocks = [
            Ansatz(form, step, targets).columns(slack)
            for (_, step), targets in zip(terms, powers, strict=True)
        ]
        lines = [
            [*(change if block is own else ring.zero for block in blocks for _, change in block), *targets]
            for own, targets in zip(blocks, powers, strict=True)
        ]
        varying = sorted({j for _, step in terms for j in moving(form, step.variable)})
        found = solution(ring, lines, [varying] * len(terms), budget)
        if found is None:
            return None
        certificates, start = [], 0
        for block in blocks:
            total = ring.zero
            for j, (candidate, _) in enumerate(block, start):
                total = ring.add(total, ring.mul(found[j], candidate)) if j in found else total
            certificates.append(ring.expr(ring.reduce(total)))
            start += len(block)
        return Telescoper(
            _operator(form, outer, [found.get(start + i) for i in range(order)]), tuple(certificates)
        )

    try:
        return form.run(search)
    except (Undefined, Unsupported):
        return None
    except TooLarge:
        if order:
            raise Unsupported("its equation is too large to find") from None
        return None


def annihilator(expr: sp.Expr, step: Step, domain: Domain) -> Operator | None:
    """The operator of least order that takes a closed form to zero. Its coefficients are algebraic."""
    form = NormalForm(domain)

    def search() -> Operator | None:
        powers = [form.reduced(expr)]
        for order in range(1, _MOST_ORDER + 1):
            powers.append(form.reduced(step(form.ring.expr(powers[-1]))))
            special = [
                j for j in moving(form, step.variable) if not is_algebraic(form.ring.generators[j], step)
            ]
            if (found := solution(form.ring, [powers], [special])) is not None:
                return _operator(form, step, [found.get(i) for i in range(order)])
        return None

    try:
        return form.run(search)
    except (TooLarge, Undefined, Unsupported):
        return None


def is_algebraic(expr: sp.Expr, step: Step) -> bool:
    """In the plain generators."""
    if step.variable not in free(expr) or is_plain(expr, step):
        return True
    is_operation = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational and not step.is_shift)
    return bool(is_operation) and all(is_algebraic(argument, step) for argument in expr.args)


def _powers(form: NormalForm, term: sp.Expr, step: Step, order: int) -> list[RationalFunction]:
    found = [form.reduced(term)]
    for _ in range(order):
        found.append(form.reduced(step(form.ring.expr(found[-1]))))
    return found


def _operator(form: NormalForm, step: Step, weights: Sequence[RationalFunction | None]) -> Operator:
    """From the weights that give the highest power in terms of the others."""
    lower = (ZERO if w is None else form.ring.expr(form.ring.scale(w, -1)) for w in weights)
    return Operator(step, (*lower, ONE))
