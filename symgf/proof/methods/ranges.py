"""A term under one sum or one integral."""

from typing import NamedTuple

import sympy as sp

from ...algebra.normal import NONNEGATIVE, POSITIVE, Domain
from ...algebra.tree import call, substitute
from ..holonomic import Step


class Ranged(NamedTuple):
    binder: type
    term: sp.Expr
    variable: sp.Symbol
    start: sp.Expr
    stop: sp.Expr

    @property
    def node(self) -> sp.Expr:
        return call(self.binder, self.term, sp.Tuple(self.variable, self.start, self.stop))

    @property
    def is_sum(self) -> bool:
        return self.binder is sp.Sum

    @property
    def kind(self) -> str:
        return "integer" if self.is_sum else "real"

    @property
    def step(self) -> Step:
        return Step(self.variable, self.is_sum)

    def at(self, value: sp.Expr) -> sp.Expr:
        return substitute(self.term, {self.variable: value})

    def inside(self, domain: Domain) -> Domain:
        """With the ends of a sum, and without those of an integral."""
        signs = NONNEGATIVE if self.is_sum else POSITIVE
        return domain.over(self.variable, self.start, self.stop, self.is_sum, signs)
