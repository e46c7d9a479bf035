"""Signs that an equation is a condition, and no identity."""

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..algebra.fields import Coordinate, Nabla
from ..algebra.functions import ALIAS_OF, is_member
from ..algebra.tree import walk
from ..proof.reports import Doubt
from .cases import Case
from .meaning import Context

# The letters in which identities are stated. Others stand for quantities, which an equation may relate.
_VARIABLES = (*"abcxyzstuvw", "alpha", "beta", "theta", "phi", "varphi", "psi", "nu")
# The letters in which a special function's argument varies. At any other, as at ka, it may have a zero.
_ARGUMENTS = (*"xyzrstuvw", "rho", "theta", "phi", "varphi", "xi", "zeta")
_ELEMENTARY = (sp.exp, sp.log, sp.Abs, sp.re, sp.im, sp.conjugate, TrigonometricFunction, HyperbolicFunction)
_CALCULUS = (sp.Derivative, sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Order, Nabla)


def as_a_condition(context: Context, cases: Sequence[Case]) -> Iterator[Doubt]:
    if cases and (cause := _one_sided(context, cases) or _by_its_form(context, cases)):
        yield Doubt(cause, "(LABEL): identity` or `(LABEL): condition")


def _one_sided(context: Context, cases: Sequence[Case]) -> str:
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
    if alone := sorted(symbol.name for symbol in left ^ right if not isinstance(symbol, Coordinate)):
        return f"only one side has {', '.join(alone)}, so it may be a condition, or need one"
    return "it may be meant to hold only at some points" * (bool(left) != bool(right))


def _by_its_form(context: Context, cases: Sequence[Case]) -> str:
    sides = [side for case in cases for side in case[:2]]
    nodes = [*walk(*sides)]
    symbols = {symbol for side in sides for symbol in side.free_symbols}
    special = [node for node in nodes if isinstance(node, sp.Function) and not isinstance(node, _ELEMENTARY)]
    if not special and not any(isinstance(node, _CALCULUS) for node in nodes):
        if context.is_spatial:
            return "it may describe one geometry"
        is_about_quantities = any(not s.is_integer and s.name.strip("'") not in _VARIABLES for s in symbols)
        return "it may relate quantities, and be no identity" * (is_about_quantities and not context.used)
    for call in (node for node in special if is_member(node.func) or node.func in ALIAS_OF):
        letters = call.args[-1].free_symbols
        if letters and not any(s in context.running or s.name.strip("'") in _ARGUMENTS for s in letters):
            return f"{call.args[-1]} may be a root"
    has_nabla = any(isinstance(node, Nabla) for node in nodes)
    if (
        has_nabla
        and "r" in context.view.letters
        and not context.view.letters.isdisjoint(("ln", "log", "H", "K"))
    ):
        return "it may be meant in two dimensions"
    is_one_term = sides[1] == 0 and not sides[0].is_Add and not has_nabla and not sides[0].has(sp.Limit)
    return "it may be meant to vanish only for some values" * bool(is_one_term and symbols)
