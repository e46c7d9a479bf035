"""An integrand on one subinterval, as adaptive quadrature needs it: its enclosures on and about it."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb, fmpq

from ..._caching import cached_property
from ..tree import free
from .enclosures import BoxEvaluator, Mode

if TYPE_CHECKING:
    from .evaluator import Evaluator


# Arbitrary: no simple fraction, where a zero or a pole is likely to lie.
_NEAR_MIDDLE = 0.4813


class ExpressionPiece:
    """An integrand between two real points. It implements the protocol `IntegrandPiece` of the quadrature."""

    def __init__(
        self, evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: arb, stop: arb
    ) -> None:
        self.evaluator, self.body, self.variable, self.ends = evaluator, body, variable, (start, stop)
        self.segment, self._terms = acb(start.union(stop)), dict[sp.Expr, list[ExpressionPiece]]()
        self.vanishing: dict[tuple[sp.Expr, bool], bool] = {}
        evaluator.spend(1)
        self.wide = frozenset([variable])
        self._kept: list[tuple[ExpressionPiece, sp.Expr]] | None = None
        self.axis, self.modelled_axis = (
            BoxEvaluator(self, self.segment, mode) for mode in (Mode.AXIS, Mode.MODEL)
        )

    def on_axis(self) -> acb:
        return self.axis.ball(self.body)

    def typical(self) -> acb:
        return self.modelled_axis.ball(self.body)

    def drop_below(self, limit: Callable[[], arb]) -> arb:
        terms = list(self._summands(self.body))
        if len(terms) == 1:
            return arb(0)
        share = (bound := limit()) / len(terms)
        self._kept = [(piece, term) for piece, term in terms if not abs(piece.axis.ball(term)) <= share]
        return bound

    def modelled(self, box: acb, may_be_singular: frozenset[sp.Basic]) -> Callable[[sp.Expr], acb]:
        """A function that encloses other expressions over `box`, with samples for what has no enclosure."""
        model = BoxEvaluator(self, box, Mode.MODEL, may_be_singular)
        return lambda expr: model.ball(expr, is_outer=True)

    def across(self, expr: sp.Expr, inner: sp.Symbol, start: arb, stop: arb) -> "ExpressionPiece":
        """A piece in an inner variable, with this one's variable anywhere on this piece."""
        piece = ExpressionPiece(self.evaluator.bind(self.variable, self.segment), expr, inner, start, stop)
        piece.wide |= self.wide
        return piece

    def _summands(self, expr: sp.Expr) -> Iterator[tuple["ExpressionPiece", sp.Expr]]:
        if expr.is_Add:
            yield from (found for term in expr.args for found in self._summands(term))
        elif isinstance(expr, sp.Sum) and (terms := self.terms(expr)) is not None:
            yield from (found for piece in terms for found in piece._summands(piece.body))
        else:
            yield self, expr

    def enclosure(self, box: acb) -> acb:
        return self._over(box, Mode.STRICT)

    def model(self, box: acb) -> acb:
        return self._over(box, Mode.MODEL)

    def _over(self, box: acb, mode: Mode) -> acb:
        self.evaluator.spend(1)
        kept = [(self, self.body)] if self._kept is None else self._kept
        walks = {piece: BoxEvaluator(piece, box, mode) for piece, _ in kept}
        return sum((walks[piece].ball(term, mode is Mode.MODEL) for piece, term in kept), acb(0))

    @cached_property
    def middle(self) -> "Evaluator":
        """An evaluator at a generic point near the middle."""
        start, stop = self.ends
        return self.evaluator.bind(self.variable, acb((start + (stop - start) * _NEAR_MIDDLE).mid()))

    @cached_property
    def at_ends(self) -> list["Evaluator"]:
        return [self.evaluator.bind(self.variable, acb(end)) for end in self.ends]

    def terms(self, expr: sp.Expr) -> list["ExpressionPiece"] | None:
        """One piece for each term of a sum or a product over a fixed, finite range. None for any other."""
        body, (index, *ends) = expr.args
        if isinstance(expr, sp.Integral) or self.variable in free(expr.args[1]):
            return None
        if expr not in self._terms:
            first, last = map(self.evaluator.value, ends)
            if not (all(isinstance(end, fmpq) and end.q == 1 for end in (first, last)) and first <= last + 1):
                return None
            evaluators = (self.evaluator.bind(index, fmpq(n)) for n in range(int(first), int(last) + 1))
            self._terms[expr] = [
                ExpressionPiece(evaluator, body, self.variable, *self.ends) for evaluator in evaluators
            ]
        return self._terms[expr]
