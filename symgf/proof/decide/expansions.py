"""`limit` and `series`: find what `verify` would prove."""

from typing import Any

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Tensor, as_expression, from_tensor
from ...algebra.functions import evaluated, with_stated_functions
from ...algebra.normal import TooLarge, Undefined
from ...algebra.theory import Theory, theory_or_default
from ...algebra.tree import ONE, ZERO, Loss, abridged, add, call, contains, refusing_overflow, substitute
from ..series import Expander, as_fraction, excess_of, natural_bounds, written
from .claim import read
from .limits import LIMIT_WITH_LOSS, Ray
from .obligations import Analysis
from .side_conditions import SideConditions
from .simplification import readable_normal_form, simplify


def limit(
    expr: Any, x: sp.Symbol, point: Any, given: Any = (), *, side: str = "+-", theory: Theory | None = None
) -> Any:
    """The limit of a scalar, vector, dyadic or matrix as `x` tends to `point` along the real direction.

    Where it depends on a parameter, it is a `Piecewise`. A vector whose unit vectors turn with `x` comes in
    Cartesian components.

    Parameters
    ----------
    point
        A value, or ±`sp.oo`.
    given, theory
        As for `verify`.
    side
        "+" from above, "-" from below, or "+-" from every side on which `x` can be.

    Raises
    ------
    InputError
        If there is no limit, or none was found. The message says which case stands in the way.
    """
    if side not in ("+", "-", "+-"):
        raise InputError(f"side = {side!r} is not one of '+', '-', '+-'")
    point = _point_of(x, point)
    if isinstance(expr, sp.MatrixBase):
        return sp.ImmutableMatrix(expr).applyfunc(
            lambda e: limit(e, x, point, given, side=side, theory=theory)
        )
    stated = call(sp.Limit, as_expression(expr, "the expression"), x, point, sp.Symbol(side))
    try:
        return simplify(stated, given, theory=theory)
    except InputError as error:
        raise InputError(str(error).removeprefix("there is no normal form: ")) from None


@refusing_overflow()
def series(
    expr: Any, x: sp.Symbol, point: Any, order: Any, given: Any = (), *, theory: Theory | None = None
) -> Any:
    """The expansion of a scalar, vector, dyadic or matrix about x = `point`. It ends in `sp.O`.

    It has the powers of x − `point`, or at ±`sp.oo` of 1/x, that are below `order`. They are counted apart
    from any factor that is no whole or rational power, such as x^ν, log x or exp(ikx). `given` and `theory`
    are as for `verify`.

    Raises
    ------
    InputError
        If no expansion was found. The message says which case stands in the way.
    """
    point, order = _point_of(x, point), as_expression(order, "the order")
    if not order.is_Rational:
        raise InputError(f"order = {order} must be a whole number or a fraction")
    try:
        claim = read(expr, 0, given, theory_or_default(theory), fixed_frames=(x,))
        if contains(sp.Tuple(*claim.sides), Loss):
            raise Unsupported(LIMIT_WITH_LOSS)
        analysis = Analysis(claim)
        ray = Ray(analysis.limits, {v: s for s, v in claim.originals.items()}.get(x, x), point)
        values = [_expansion(c.left, ray, order, analysis) for c in claim.components]
        if objection := SideConditions(analysis).hidden_jump():
            raise Unsupported(objection.reason)
    except (Unsupported, Undefined, TooLarge) as error:
        raise InputError(f"{str(error) or 'it is too large'}. The expression is {abridged(expr)}") from None
    if claim.model is None:
        return sp.ImmutableMatrix(*expr.shape, values)
    return from_tensor(Tensor.collect(claim.model.frames, zip(claim.model.indices, values, strict=True)))


def _point_of(x: Any, point: Any) -> sp.Expr:
    if not isinstance(x, sp.Symbol):
        raise InputError(f"the variable must be a SymPy symbol, and {x!r} is not")
    point = as_expression(point, "the point")
    if x in point.free_symbols:
        raise InputError(f"the point {point} depends on the variable {x}")
    return point


def _expansion(expr: sp.Expr, ray: Ray, order: sp.Rational, analysis: Analysis) -> sp.Expr:
    if expr is ZERO:
        return ZERO
    near, sizes = ray.near(expr), dict[sp.Expr, None]()

    def terms(expander: Expander) -> sp.Expr:
        found = expander.series(substitute(near, expander.domain.solved))
        bounds = natural_bounds(found, as_fraction(order), expander)
        kept = excess_of(found, bounds, expander)
        sizes.update(dict.fromkeys(ray.size(bound, expander) for bound in bounds))
        return add(*(readable_normal_form(written(term, ONE, expander), expander.domain) for term in kept))

    originals = analysis.claim.originals
    value = with_stated_functions(evaluated(ray.answer(terms))).xreplace(originals)
    limit = (ray.variable.xreplace(originals), ray.point.xreplace(originals))
    orders = (call(sp.Order, evaluated(size).xreplace(originals), sp.Tuple(*limit)) for size in sizes)
    # SymPy's own sum would take limits to see which terms the O covers, and be wrong for symbolic orders.
    return sp.Add(*(term for term in sp.Add.make_args(value) if term is not ZERO), *orders, evaluate=False)
