"""Where a function of a ball stops being analytic."""

from typing import Any

import sympy as sp
from flint import acb

from ..numerics._wide_balls import meets_cut
from ._elementary import ELEMENTARY, branch_points
from ._families import MEMBERS
from ._family import BuiltinFamily

_ENTIRE_AT_WHOLE_ORDER = (sp.besselj, sp.besseli, sp.jn, sp.yn, sp.hn1, sp.hn2)
_POLYNOMIALS = (sp.chebyshevt, sp.chebyshevu, sp.gegenbauer, sp.jacobi)


def has_enclosure(function: Any) -> bool:
    """A registered family is known only at points."""
    return function not in MEMBERS or isinstance(MEMBERS[function].family, BuiltinFamily)


def branch_points_at(expr: sp.Expr, values: list[acb]) -> tuple[Any, ...]:
    """The branch points of the last argument, at these values of all the arguments."""
    function = expr.func
    is_whole = all(x.is_exact() and x.imag.is_zero() and x.real.is_integer() for x in values[:-1])
    if function in MEMBERS:
        points = getattr(MEMBERS[function].family, "branch_points", ())
        is_polynomial = points == (-1, 1) and MEMBERS[function].position == 0 and values[1].is_zero()
        return () if is_whole and (is_polynomial or function in _ENTIRE_AT_WHOLE_ORDER) else points
    if function in _POLYNOMIALS and values[0].is_exact() and values[0].contains_integer():
        return ()
    if function in ELEMENTARY:
        return branch_points(expr)
    return (1,) if function is sp.hyper and len(expr.ap) > len(expr.bq) else ()


def is_off_cuts(expr: sp.Expr, values: list[acb]) -> bool:
    if expr.func is sp.acosh:
        # Its cut alone runs to the left from 1.
        return not meets_cut(values[-1] - 1, 0)
    return not any(meets_cut(values[-1], point) for point in branch_points_at(expr, values))
