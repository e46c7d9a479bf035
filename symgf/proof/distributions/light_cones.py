"""Functions of σ = t² − R²/c² behind a wave front, such as H(t − R/c)/√σ.

In two dimensions of space, a half-odd power of σ stands for Hadamard's finite part: the constant term at that
λ of σ^λ inside the cone, continued in λ. Since ∂σ^λ = λ σ^(λ−1) ∂σ, its derivative has no δ on the cone, but
gains ∂σ times the residue of σ^(λ−1). At λ = −½ − j that is

    (−1)^j √π Γ(−j − ½) □^j δ / (2^(2j+1) j!).

See Riesz (1949), L'intégrale de Riemann–Liouville et le problème de Cauchy, Acta Mathematica 81.
"""

from math import comb, factorial
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import RADIUS, SingularKernel, pole_coefficients, radial_parts, singular_bases
from ...algebra.functions import differentiate, evaluated, shown
from ...algebra.normal import NEGATIVE, POSITIVE, tidy
from ...algebra.tree import ZERO, add, call, div, free, mul, power, sub
from ..asymptotics import singularities
from .fronts import DISTANCE, Front, front_of, fronts_of_steps
from .limits import limit_at
from .tables import Table

if TYPE_CHECKING:
    from .tabulator import Tabulator

FINITE_PART_NOTE = "What is infinite on a wave front stands for Hadamard's finite part."


class Cone(NamedTuple):
    """σ = elapsed² − slowness² R². `inside` is the sign of the front's argument where σ > 0."""

    elapsed: sp.Expr
    slowness: sp.Expr
    sigma: sp.Expr
    inside: int


class Wake(NamedTuple):
    """A jump across a front, as Σ f(√σ) c, with each c smooth, and what is left outside the cone."""

    front: Front
    cone: Cone
    outside: sp.Expr
    jump: sp.Expr
    parts: dict[sp.Expr, sp.Expr]


def _cone_of(tabulator: "Tabulator", front: Front) -> Cone | None:
    domain = tabulator.domain
    delay = tidy(differentiate(front.arrival, DISTANCE))
    signs = domain.sign(delay), domain.sign(front.slope)
    start = tidy(sub(front.arrival, mul(delay, DISTANCE)))
    is_uniform = free(delay).isdisjoint({DISTANCE, *tabulator.setting.spatial})
    if not (is_uniform and free(start).isdisjoint(free(front.square)) and {*signs} <= {POSITIVE, NEGATIVE}):
        return None
    elapsed = sub(front.time, start)
    sigma = sub(power(elapsed, 2), mul(power(delay, 2), front.square))
    return Cone(elapsed, delay, sigma, POSITIVE if signs[0] == signs[1] else NEGATIVE)


def _parts_in_sigma(
    tabulator: "Tabulator", expr: sp.Expr, cone: Cone, moving: frozenset[sp.Symbol]
) -> dict[sp.Expr, sp.Expr] | None:
    """`expr` as Σ f(√σ) c, by each f. None unless each c is free of singularities in the `moving` symbols."""
    domain, spatial = tabulator.domain, tabulator.setting.spatial | free(cone.elapsed)
    ratios = {b: tidy(div(b, cone.sigma)) for b in singular_bases(expr) if free(cone.elapsed) <= free(b)}
    bases = {
        b: evaluated(ratio)
        for b, ratio in ratios.items()
        if spatial.isdisjoint(free(ratio)) and domain.is_positive(ratio)
    }
    try:
        parts = radial_parts(expr, bases)
    except Unsupported:
        return None
    if any(not spatial.isdisjoint(free(f)) or singularities(c, moving, domain) for f, c in parts.items()):
        return None
    return {f: c for f, c in parts.items() if tidy(c) is not ZERO}


def _has_parity(radial: sp.Expr, sign: int) -> bool:
    """It has at most a pole at 0, and is even (1) or odd (−1)."""
    entire = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)
    for node in radial.atoms(sp.Function, sp.Pow):
        is_bessel = isinstance(node, sp.besselj | sp.besseli) and node.args[0].is_Integer
        if node.is_Pow:
            is_allowed = node.exp.is_Integer and (node.base == RADIUS or node.exp > 0)
        else:
            is_allowed = (is_bessel or isinstance(node, entire)) and node.args[-1].is_polynomial(RADIUS)
        if node.has(RADIUS) and not is_allowed:
            return False
    return sp.expand(radial.subs(RADIUS, -RADIUS) - sign * radial) is ZERO


def singular_wake(tabulator: "Tabulator", expr: sp.Expr, front: Front) -> Wake | None:
    """The jump of `expr` across a front in two dimensions, if it has half-odd powers of σ alone."""
    if front.kernel is None or front.kernel.dimension != 2 or (cone := _cone_of(tabulator, front)) is None:
        return None
    inside, outside = (
        tabulator.side(expr, front.argument, sign)
        for sign in (cone.inside, cone.inside ^ (NEGATIVE | POSITIVE))
    )
    jump = sub(inside, outside)
    parts = _parts_in_sigma(tabulator, jump, cone, tabulator.setting.spatial | {front.time})
    if not parts or not all(_has_parity(radial, -1) for radial in parts):
        return None
    if singularities(outside, frozenset([front.time]), tabulator.domain):
        return None
    return Wake(front, cone, outside, jump, parts)


def apex_terms(wake: Wake, variable: sp.Symbol) -> sp.Expr:
    """What the apex adds to the derivative of the jump."""
    assert wake.front.kernel is not None
    slope = differentiate(wake.cone.sigma, variable)
    return add(
        *(
            mul(coefficient, smooth, slope, _residue(j, wake.cone, wake.front.kernel))
            for radial, smooth in wake.parts.items()
            for j, coefficient in pole_coefficients(radial, 1).items()
        )
    )


def _residue(j: int, cone: Cone, kernel: SingularKernel) -> sp.Expr:
    """Of σ^λ at λ = −3/2 − j."""
    size = (-1) ** j * sp.sqrt(sp.pi) * sp.gamma(-j - sp.S.Half) / (2 ** (2 * j + 1) * factorial(j))
    terms = (
        mul(
            sp.Integer((-1) ** i * comb(j, i)),
            power(cone.slowness, -2 * i - 2),
            call(sp.DiracDelta, cone.elapsed, sp.Integer(2 * (j - i))),
            kernel.laplacians_of_delta(i),
        )
        for i in range(j + 1)
    )
    return mul(size, add(*terms))


def require_regular_in_time(tabulator: "Tabulator", table: Table) -> None:
    """Raise if a factor of a front is singular in time: δ(t − R/c)/t hides the point source of 1/R."""
    for key, coefficient in table.items():
        of_deltas = [front for delta in key if (front := front_of(tabulator, delta.argument))]
        of_steps = [f for f in fronts_of_steps(tabulator, coefficient) if f.time in tabulator.setting.spatial]
        for front in (*of_deltas, *of_steps):
            if front.has_apex and not _is_regular_in_time(tabulator, coefficient, front, is_step=not key):
                raise Unsupported(
                    f"a factor of the front {shown(front.argument)} = 0 is singular in {front.time}, and no "
                    "rule gives the δ that it may have at the apex"
                )


def _is_regular_in_time(tabulator: "Tabulator", expr: sp.Expr, front: Front, is_step: bool) -> bool:
    time = frozenset([front.time])
    if all(place.is_step for place in singularities(expr, time, tabulator.domain)):
        return True
    if is_step and singular_wake(tabulator, expr, front):
        return True
    cone = _cone_of(tabulator, front)
    sides = (tabulator.side(expr, front.argument, sign) for sign in (NEGATIVE, POSITIVE))
    return cone is not None and all(
        parts is not None and all(_is_entire_in_sigma(tabulator, radial) for radial in parts)
        for parts in (_parts_in_sigma(tabulator, side, cone, time) for side in sides)
    )


def _is_entire_in_sigma(tabulator: "Tabulator", radial: sp.Expr) -> bool:
    """As J₀(m√σ) is, in the kernels of the telegrapher's equation and of Klein and Gordon's."""
    return _has_parity(radial, 1) and limit_at(radial, RADIUS, ZERO, 1, tabulator.domain) is not None
