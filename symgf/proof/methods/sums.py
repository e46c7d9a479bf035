"""The side conditions of a sum: convergence, end terms, and smoothness in a parameter."""

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import Domain
from ..holonomic import Operator
from .goals import Goals
from .ranges import Ranged


def between_ends(
    goals: Goals, series: Ranged, operator: Operator, certificate: sp.Expr, domain: Domain
) -> sp.Expr:
    """The sum of `operator` applied to the term, whose indefinite sum is said to be `certificate`."""
    raise Unsupported("this sum is not telescoped")
