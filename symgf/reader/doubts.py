"""Signs that an equation is a condition, and no identity."""

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..algebra.fields import Coordinate
from ..algebra.tree import walk
from ..proof.reports import Doubt
from .cases import Case
from .meaning import Context

# The letters in which identities are stated. Others stand for quantities, which an equation may relate.
_VARIABLES = (*"abcxyzstuvw", "alpha", "beta", "theta", "phi", "varphi", "psi", "nu")


def as_a_condition(context: Context, cases: Sequence[Case]) -> Iterator[Doubt]:
    """A letter that only one side has may be one that the equation fixes."""
    left, right = (
        {
            s
            for case in cases
            for s in case[:2][side].free_symbols
            if not (s.is_integer or s in context.indices)
        }
        for side in (0, 1)
    )
    # Coordinates count only where they are angles beside constant vectors, as in a·b = ab cos θ.
    is_in_space = all(any(isinstance(symbol, Coordinate) for symbol in side) for side in (left, right))
    alone = [
        symbol
        for symbol in left ^ right
        if not isinstance(symbol, Coordinate) or (context.constants and not is_in_space)
    ]
    if alone:
        names = ", ".join(sorted(map(str, alone)))
        yield Doubt(
            f"only one side has {names}, so it may be a condition, or need one",
            "(LABEL): identity` or `(LABEL): condition",
        )
    elif bool(left) != bool(right):
        yield Doubt(
            "it may be meant to hold only at some points", "(LABEL): identity` or `(LABEL): condition"
        )
    elif not context.used and not all(s.name.strip("'") in _VARIABLES for s in left) and _is_algebra(cases):
        yield Doubt(
            "it may relate quantities, and be no identity", "(LABEL): identity` or `(LABEL): condition"
        )


def _is_algebra(cases: Sequence[Case]) -> bool:
    """It has no calculus, no vector and no special function."""
    elementary = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.Abs, TrigonometricFunction, HyperbolicFunction)
    nodes = walk(*(side for case in cases for side in case[:2]))
    return all(node.is_Atom or isinstance(node, elementary) for node in nodes)
