"""Sums over a set of modes whose indices, such as a cone's degrees, have no closed form."""

from typing import Any

import sympy as sp

from ..._errors import InputError
from ..._sympy import subs_one
from ..tree import ZERO, Binder, SturmLiouville, fresh
from .field import as_expression, as_field


class Modes(sp.Basic):
    """A set of modes. Its first arguments are the symbols that stand for one mode's indices.

    The last index runs over the roots of `problem`, and any other over 0, 1, 2, ….
    """

    @property
    def indices(self) -> tuple[sp.Symbol, ...]:
        raise NotImplementedError

    @property
    def inequalities(self) -> list[tuple[sp.Expr, bool]]:
        """Expressions that every mode makes positive or, where the flag is false, nonnegative."""
        raise NotImplementedError

    @property
    def equations(self) -> list[sp.Expr]:
        """Expressions that every mode makes zero."""
        raise NotImplementedError

    @property
    def problem(self) -> SturmLiouville:
        """What the prover must verify before it takes the modes to be complete."""
        raise NotImplementedError

    def _symbol(self) -> tuple[str, tuple[sp.Expr, ...]]:
        """The letter that stands for the set in print, and its arguments."""
        return "S", ()


class ModeSum(Binder):
    """ModeSum(term, modes): the sum of `term` over a set of modes."""

    is_number = False

    def __new__(cls, term: sp.Expr, modes: Modes) -> Any:
        return ZERO if term is ZERO else super().__new__(cls, term, modes)

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return set(super().free_symbols) - set(self.args[1].indices)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        term, modes = self.args
        if not old.free_symbols.isdisjoint(modes.indices):
            return self
        captured = {index: fresh(index) for index in modes.indices if index in new.free_symbols}
        return self.func(*(subs_one(part.xreplace(captured), old, new) for part in (term, modes)))

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr | None:
        term, modes = self.args
        return None if variable in modes.free_symbols else self.func(term.diff(variable), modes)


def mode_sum(term: Any, modes: Modes) -> sp.Expr:
    """The sum of a scalar, vector or dyadic term over all the modes of a set.

    It is a sum of distributions: operators act on it term by term.
    """
    if not isinstance(modes, Modes):
        raise InputError(f"modes must be a set of modes, such as sg.mode_set gives, not {modes!r}")
    return as_field(ModeSum(as_expression(term, "the term of a mode sum"), modes))
