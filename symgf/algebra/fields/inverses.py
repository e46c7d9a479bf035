"""The determinant and the inverse of a dyadic."""

from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from ..._errors import InputError, Unsupported
from ..functions import evaluated
from ..normal import Domain, NormalForm, TooLarge, Undefined
from ..tree import BINDERS, ZERO, abridged, rewrite
from .expansion import ComponentExpander, charts_of, rank_of
from .field import Field, as_expression
from .tensors import Tensor, rank_name

# The normal form has no rule for these before the prover has read them.
_OPAQUE = (sp.Derivative, sp.Subs, sp.Piecewise, sp.Limit, sp.Product, sp.Indexed, *BINDERS)


def _as_dyadic(value: Any, what: str) -> sp.Expr:
    if isinstance(value, sp.MatrixBase):
        raise InputError(f"only a dyadic has {what} here. A SymPy matrix has its own det() and inv().")
    dyadic = as_expression(value, "a dyadic")
    if rank_of(dyadic) != 2:
        raise InputError(
            f"only a dyadic has {what}, and {abridged(dyadic)} is a {rank_name(rank_of(dyadic))}"
        )
    return dyadic


class Determinant(Field):
    def __new__(cls, dyadic: Any) -> Any:
        return super().__new__(cls, _as_dyadic(dyadic, "a determinant"))

    def _rank(self) -> int:
        return 0

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return Tensor.scalar(expander.tensor(self.args[0]).determinant())

    def _sympystr(self, printer: Any) -> str:
        return f"det({printer._print(self.args[0])})"


class Inverse(Field):
    def __new__(cls, dyadic: Any) -> Any:
        dyadic = _as_dyadic(dyadic, "an inverse")
        if _is_singular(dyadic):
            raise InputError(f"the dyadic {abridged(dyadic)} has no inverse: its determinant is zero")
        return super().__new__(cls, dyadic)

    def _rank(self) -> int:
        return 2

    def _expand(self, expander: ComponentExpander) -> Tensor:
        return expander.tensor(self.args[0]).inverse()

    def _sympystr(self, printer: Any) -> str:
        return f"{printer.parenthesize(self.args[0], PRECEDENCE['Pow'])}.inv()"


@lru_cache(maxsize=256)
def _is_singular(dyadic: sp.Expr) -> bool:
    """Whether the normal form shows it. One that is missed has no value anywhere, which the prover finds."""
    form, hidden = NormalForm(Domain()), dict[sp.Basic, sp.Dummy]()
    try:
        determinant = ComponentExpander(charts_of(dyadic), exact=True).tensor(dyadic).determinant()
        plain = rewrite(
            evaluated(determinant),
            lambda node: hidden.setdefault(node, sp.Dummy()) if isinstance(node, _OPAQUE) else None,
        )
        return plain is ZERO or bool(form.run(lambda: form.reduced(plain).numerator.is_zero()))
    except (Unsupported, TooLarge, Undefined):
        return False


def det(dyadic: Any) -> Field:
    """The determinant of a dyadic: that of its Cartesian components, whatever the system."""
    return Determinant(dyadic)
