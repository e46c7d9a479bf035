"""Distributional derivatives of a table. Each jump, and each point source, adds a δ term."""

from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import as_candidate, singular_bases, singular_kernels, sums_of_squares, surface_terms
from ...algebra.functions import differentiate, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, linear_root
from ...algebra.tree import (
    ONE,
    ZERO,
    Binder,
    Switch,
    add,
    contains,
    free,
    mul,
    power,
    sub,
)
from ..asymptotics import singularities
from .fronts import Front, delta_table, front_of, fronts_of_steps, with_heavisides
from .gaussians import gaussian_jump
from .jumps import identically_zero_where, is_singular_at
from .light_cones import FINITE_PART_NOTE, Wake, apex_terms, singular_wake
from .limits import limit_at
from .tables import (
    Delta,
    DeltaProduct,
    Differentiation,
    Table,
    as_expression,
    collect,
    first_switch,
    piecewise_table,
    table_product,
)

if TYPE_CHECKING:
    from .tabulator import Tabulator


def derivative_table(tabulator: "Tabulator", table: Table, variable: sp.Symbol) -> Table:
    """The derivative of a table, by the product rule on each coefficient and each δ."""
    terms: list[tuple[DeltaProduct, sp.Expr]] = []
    for key, coefficient in table.items():
        terms += _of_coefficient(tabulator, key, coefficient, variable).items()
        for position, delta in enumerate(key):
            raised = (*key[:position], delta._replace(order=delta.order + 1), *key[position + 1 :])
            terms.append(
                (raised, mul(coefficient, _argument_derivative(tabulator, delta.argument, variable)))
            )
    return collect(terms)


def _argument_derivative(tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if first_switch(expr, lambda argument: variable in free(argument)) is not None:
        raise Unsupported("a δ whose argument has a step or a kink")
    return differentiate(expr, variable)


def _of_coefficient(tabulator: "Tabulator", key: DeltaProduct, expr: sp.Expr, variable: sp.Symbol) -> Table:
    """The δ's of `key` times the derivative of `expr`, with the point sources that their fronts share."""
    steps = fronts_of_steps(tabulator, expr) if variable in free(expr) else []
    for front in steps if not key else ():
        if variable in free(front.argument) and (wake := singular_wake(tabulator, expr, front)):
            return _of_wake(tabulator, wake, variable)
    steps = [front for front in steps if _leaves_a_source(front, variable)]
    moving = [delta for delta in key if _leaves_a_source(front_of(tabulator, delta.argument), variable)]
    if not (steps or moving):
        return table_product([{key: ONE}, _of_function(tabulator, expr, variable)])
    pulse = as_expression({tuple(moving): with_heavisides(tabulator, expr, steps)})
    others = tuple(delta for delta in key if delta not in moving)
    regular = table_product([{key: ONE}, _of_function(tabulator, expr, variable, with_sources=False)])
    sources = table_product(
        [{others: ONE}, _point_source_terms(tabulator, pulse, variable, tabulator.domain)]
    )
    return collect([*regular.items(), *sources.items()])


def _leaves_a_source(front: Front | None, variable: sp.Symbol) -> bool:
    return bool(front and front.has_apex and front.kernel and variable in free(front.square))


def _of_wake(tabulator: "Tabulator", wake: Wake, variable: sp.Symbol) -> Table:
    tabulator.setting.prover.note("finite part inside a light cone")
    tabulator.setting.add_note(FINITE_PART_NOTE)
    branches = [ZERO, sp.nan, differentiate(wake.jump, variable)]
    inside = Switch(wake.front.argument, *(branches if wake.cone.inside == POSITIVE else branches[::-1]))
    tables = (
        _of_function(tabulator, wake.outside, variable),
        tabulator.table(apex_terms(wake, variable)) if wake.front.has_apex else {},
    )
    return collect([((), inside), *(item for table in tables for item in table.items())])


def _of_function(
    tabulator: "Tabulator",
    expr: sp.Expr,
    variable: sp.Symbol,
    with_sources: bool = True,
    where: Domain | None = None,
) -> Table:
    """`where` is the side of the steps about it on which `expr` holds."""
    where = where or tabulator.domain
    if variable not in free(expr):
        return {}
    switch = first_switch(expr, lambda argument: variable in free(argument))
    if switch is None:
        sources = _point_source_terms(tabulator, expr, variable, where) if with_sources else {}
        return collect([((), differentiate(expr, variable)), *sources.items()])
    u = switch.args[0]

    def on_side(sign: int) -> Table:
        side = where.assume(u, sign) if sign != NIL and where.is_real(u) else None
        return _of_function(tabulator, tabulator.side(expr, u, sign), variable, with_sources, side or where)

    if tabulator.domain.sign(u) in (POSITIVE, NEGATIVE):
        return on_side(tabulator.domain.sign(u))
    across = _across_step(tabulator, expr, u, variable, [on_side(NEGATIVE), on_side(POSITIVE)])
    is_thin = switch.args[2] is sp.nan or front_of(tabulator, u) is not None
    level = None if is_thin else identically_zero_where(u, variable, tabulator.domain)
    return across if level is None else piecewise_table(level, across, on_side(NIL), across)


def _across_step(
    tabulator: "Tabulator", expr: sp.Expr, u: sp.Expr, variable: sp.Symbol, one_sided: list[Table]
) -> Table:
    """The derivatives on both sides of u = 0, plus the jump times δ(u) u′."""
    below, above = tabulator.side(expr, u, NEGATIVE), tabulator.side(expr, u, POSITIVE)
    result = piecewise_table(
        u, one_sided[0], {key: sp.nan for side in one_sided for key in side}, one_sided[1]
    )
    if (source := gaussian_jump(tabulator, below, above, u, variable)) is not None:
        onset: Table = {(Delta(u, 0),): _argument_derivative(tabulator, u, variable)}
        return collect([*result.items(), *table_product([onset, source]).items()])
    jump = sub(above, below) if below == above else _jump(tabulator, below, above, u, variable)
    if below == above or (not contains(jump, Binder) and tabulator.vanishes_on(jump, u)):
        return result
    tabulator.setting.prover.note("a jump adds a δ to the derivative")
    delta = delta_table(tabulator, u, ZERO) or {(Delta(u, 0),): ONE}
    size: Table = {(): mul(jump, _argument_derivative(tabulator, u, variable))}
    return collect([*result.items(), *table_product([delta, size]).items()])


def _jump(tabulator: "Tabulator", below: sp.Expr, above: sp.Expr, u: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The size of a jump. Where a zero meets a pole, as in x/|x|, it comes from one-sided limits."""
    jump, domain = sub(above, below), tabulator.domain
    root, slope = linear_root(u, variable, domain) or (None, None)
    if root is None or domain.sign(slope) not in (POSITIVE, NEGATIVE):
        places = (
            s.offset
            for s in singularities(jump, frozenset([variable]), domain)
            if not (s.is_step or s.is_continuous_there)
        )
        is_singular = any(p is not ZERO and tabulator.vanishes_on(p, u) for p in places)
    elif is_singular := is_singular_at(jump, variable, root, domain):
        side = 1 if domain.is_positive(slope) else -1
        limits = (
            limit_at(above, variable, root, side, domain),
            limit_at(below, variable, root, -side, domain),
        )
        if None not in limits:
            return sub(*limits)
    if is_singular and not contains(jump, Binder) and tabulator.vanishes_on(jump, u):
        raise Unsupported(f"a zero meets a pole where {shown(u)} = 0, and no rule gives the jump there")
    return jump


def _point_source_terms(tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol, where: Domain) -> Table:
    """The δ terms of each singular kernel in `expr`. Other denominators are recorded for the caller."""
    setting, domain = tabulator.setting, tabulator.domain
    if not domain.is_real(variable):
        return {}
    terms, seen = [], set[sp.Expr]()
    kernels = singular_kernels(expr, variable, setting.charts, setting.spatial, domain.is_positive)
    if not kernels:
        setting.differentiated[Differentiation(expr, variable, where)] = None
    for kernel, bases in kernels.items():
        seen.update(bases)
        if not any(map(domain.is_nonzero, bases)):
            if setting.potential_lacks and contains(expr, sp.Integral):
                raise Unsupported(
                    f"no rule gives the derivatives of this potential: {setting.potential_lacks}"
                )
            setting.kernels[kernel] = next(iter(bases))
            setting.prover.note("point source: a small ball about it is excluded")
            if not kernel.is_isotropic:
                setting.add_note(
                    f"A finite part leaves out a small ellipsoid, on which {shown(setting.kernels[kernel])} "
                    "is constant."
                )
            terms.append(surface_terms(expr, variable, kernel, bases))
    # The derivative of a bounded function, or of a logarithm, has no δ at an isolated point.
    for base, divides in singular_bases(expr).items():
        moving = [s for s in free(base) & setting.spatial if domain.is_real(s)]
        if divides and variable in moving and len(moving) > 1 and not _is_power_of(base, seen):
            setting.unrecognised.setdefault(base, _where_definite(base, setting.spatial, domain))
    return tabulator.table(add(*terms)) if terms else {}


def _is_power_of(expr: sp.Expr, bases: set[sp.Expr]) -> bool:
    """Or a multiple of such powers, by a factor that has none of their symbols."""
    if expr.is_Mul:
        symbols = frozenset().union(*map(free, bases))
        factors = [factor for factor in expr.args if not symbols.isdisjoint(free(factor))]
        return bool(factors) and all(_is_power_of(factor, bases) for factor in factors)
    return expr in bases or (expr.is_Pow and _is_power_of(expr.base, bases))


def _where_definite(base: sp.Expr, spatial: frozenset[sp.Symbol], domain: Domain) -> Domain:
    """The part of the domain in which a quadratic form has a point source, or else all of it."""
    plain = as_candidate(base)
    form = None if plain is None else next(sums_of_squares(plain, spatial), None)
    if form is None or len(form.weights) < 2 or domain.is_nonzero(base):
        return domain
    if domain.is_nonzero(add(*(power(difference, 2) for difference in form.differences))):
        return domain
    part: Domain | None = domain.assume(form.multiple, POSITIVE) or domain
    for weight in form.weights:
        part = part and part.assume(weight, POSITIVE)
    if part is None and len(form.weights) > 2 and all(map(domain.is_real, form.weights)):
        raise Unsupported(
            f"a derivative may have a δ at the apex of the cone {shown(base)} = 0, and no rule gives it. To "
            "claim the identity away from the cone, put sp.Ne(that, 0) in `given`"
        )
    return part or domain
