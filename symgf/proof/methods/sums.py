"""The side conditions of a sum: convergence, end terms, and smoothness in a parameter."""

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import Domain
from ...algebra.tree import free
from ..holonomic import Operator
from ..series import Expander, Series
from .goals import Goals
from .ranges import Ranged


def between_ends(
    goals: Goals, series: Ranged, operator: Operator, certificate: sp.Expr, domain: Domain
) -> sp.Expr:
    """The sum of `operator` applied to the term, whose indefinite sum is said to be `certificate`."""
    raise Unsupported("this sum is not telescoped")


def with_fixed_ends(series: Ranged, x: sp.Symbol, domain: Domain) -> Ranged:
    """The same, over a range that is free of x."""
    if x in free(sp.Tuple(series.start, series.stop)):
        raise Unsupported("its range moves")
    return series


def require_smooth(goals: Goals, series: Ranged, x: sp.Symbol, order: int, domain: Domain) -> bool:
    """So many derivatives by x may go under it, and are continuous. True if it is even analytic in x."""
    raise Unsupported("a derivative is not taken under it")


def expansion(goals: Goals, series: Ranged, expander: Expander) -> Series:
    """In `SMALL`, which its term holds."""
    raise Unsupported("a limit is not taken under it")
