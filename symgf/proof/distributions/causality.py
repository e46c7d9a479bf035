"""The factor H(t) of a retarded kernel: redundant beside a front, and a choice of one sheet of a cone."""

from itertools import permutations
from typing import TYPE_CHECKING

import sympy as sp

from ...algebra.fields import as_candidate, definite_form
from ...algebra.functions import differentiate, evaluated
from ...algebra.normal import NEGATIVE, POSITIVE, linear_root, tidy
from ...algebra.tree import ZERO, call, div, free, mul, neg, ordered, power, sub, substitute
from .fronts import front_of

if TYPE_CHECKING:
    from .tabulator import Tabulator


def without_causal_step(tabulator: "Tabulator", product: sp.Mul) -> sp.Expr | None:
    """The product with such a step taken into its front, where it would meet the δ at the apex. Or None."""
    factors = [factor for factor in product.args if isinstance(factor, sp.Heaviside | sp.DiracDelta)]
    for step, pulse in permutations(factors, 2):
        is_plain = isinstance(pulse, sp.Heaviside) or pulse.args[1:] in ((), (ZERO,))
        if (
            isinstance(step, sp.Heaviside)
            and is_plain
            and (merged := _merged(tabulator, step, pulse)) is not None
        ):
            return mul(merged, *(factor for factor in product.args if factor not in (step, pulse)))
    return None


def _merged(tabulator: "Tabulator", step: sp.Heaviside, pulse: sp.Expr) -> sp.Expr | None:
    domain = tabulator.domain
    v, u = (tabulator.function(factor.args[0], "a step or a δ") for factor in (step, pulse))
    if not free(v) < free(u):
        return None
    if (front := front_of(tabulator, u)) is not None:
        found = linear_root(v, front.time, domain)
        is_later = found is not None and domain.is_positive(substitute(v, {front.time: front.arrival}))
        is_aligned = found is not None and domain.is_positive(div(found[1], front.slope))
        return pulse if is_later and (is_aligned or isinstance(pulse, sp.DiracDelta)) else None
    for time in (s for s in ordered(free(v)) if domain.is_real(s) and not domain.is_integer(s)):
        if (found := linear_root(v, time, domain)) and domain.sign(found[1]) in (POSITIVE, NEGATIVE):
            elapsed = sub(time, found[0]) if domain.is_positive(found[1]) else sub(found[0], time)
            if (sheet := _one_sheet(tabulator, pulse, u, time, found[0], elapsed)) is not None:
                return sheet
    return None


def _one_sheet(
    tabulator: "Tabulator", pulse: sp.Expr, u: sp.Expr, time: sp.Symbol, start: sp.Expr, elapsed: sp.Expr
) -> sp.Expr | None:
    """For u = a (t² − R²) and t > 0: H(u) = H(t − R) if a > 0, and δ(u) = δ(t − R)/2|a|R."""
    domain, spatial = tabulator.domain, tabulator.setting.spatial | {time}
    if as_candidate(u) is None:
        return None
    scale = tidy(div(differentiate(differentiate(u, time), time), sp.Integer(2)))
    if not spatial.isdisjoint(free(scale)) or domain.sign(scale) not in (POSITIVE, NEGATIVE):
        return None
    # It is not expanded, so that the distance keeps the spelling that the claim gives it elsewhere.
    square = -evaluated(substitute(u, {time: start})) / evaluated(scale)
    form = definite_form(square, spatial, domain.is_positive)
    is_cone = tidy(sub(u, mul(scale, sub(power(elapsed, 2), square)))) is ZERO
    if form is None or not is_cone or not free(square).isdisjoint(free(elapsed) & spatial):
        return None
    radius = mul(power(form.multiple, sp.S.Half), power(square / form.multiple, sp.S.Half))
    if isinstance(pulse, sp.Heaviside):
        return call(sp.Heaviside, sub(elapsed, radius), pulse.args[1]) if domain.is_positive(scale) else None
    # In one dimension 1/R has no integral.
    if len(form.weights) < 2:
        return None
    size = scale if domain.is_positive(scale) else neg(scale)
    return div(call(sp.DiracDelta, sub(elapsed, radius), ZERO), mul(sp.Integer(2), size, radius))
