"""Airy's and Mathieu's functions: entire solutions of y″ = g y, whose derivatives SymPy names and knows."""

from typing import Any, NamedTuple

import sympy as sp
from sympy import S, gamma, pi, sqrt

_a, _q = sp.symbols("a q", cls=sp.Dummy)
_third = sp.Rational(1, 3)


class EntirePair(NamedTuple):
    name: str
    parameters: tuple[sp.Dummy, ...]
    # f, f′, g and g′, and their values at 0.
    functions: tuple[Any, Any, Any, Any]
    at_origin: tuple[sp.Expr, ...]
    # f g′ − f′ g
    wronskian: sp.Expr


_ai, _ai_slope = 3 ** (-2 * _third) / gamma(2 * _third), -(3**-_third) / gamma(_third)
AIRY = EntirePair(  # DLMF 9.2.3 to 9.2.7
    "Airy",
    (),
    (sp.airyai, sp.airyaiprime, sp.airybi, sp.airybiprime),
    (_ai, _ai_slope, sqrt(3) * _ai, -sqrt(3) * _ai_slope),
    1 / pi,
)
# SymPy fixes their scale only at q = 0, where they are cos(√a z) and sin(√a z). We keep those starts.
MATHIEU = EntirePair(
    "Mathieu",
    (_a, _q),
    (sp.mathieuc, sp.mathieucprime, sp.mathieus, sp.mathieusprime),
    (S.One, S.Zero, S.Zero, sqrt(_a)),
    sqrt(_a),
)
PAIR_OF = {function: pair for pair in (AIRY, MATHIEU) for function in pair.functions}
# They hold the root of their first parameter.
ODD_MATHIEU = MATHIEU.functions[2:]
