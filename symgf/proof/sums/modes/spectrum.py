"""Prove that the roots of a set of modes give all the eigenvalues of a self-adjoint problem, each once.

Completeness is an axiom, and is granted to a set only where this succeeds.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import differentiate, shown
from ....algebra.normal import NONNEGATIVE, POSITIVE, Domain, NormalForm, Undefined, factorise, tidy
from ....algebra.tree import (
    MINUS_ONE,
    ONE,
    POSITION,
    ROOT,
    ZERO,
    SturmLiouville,
    Wall,
    add,
    call,
    div,
    free,
    mul,
    neg,
    power,
    sub,
    substitute,
)
from ...asymptotics import singularities
from ...prover import Prover
from ..factors import monomials
from .combinations import combination, plain
from .solutions import Solutions, Statics

# The direction of the outward normal at each end.
OUTWARD = MINUS_ONE, ONE


class NotShown(Unsupported):
    """A condition for completeness is not shown. The message names it, as a clause."""


class Ground(NamedTuple):
    """No eigenvalue is negative. Zero is one, with this `function`, just where all the `slacks` are zero."""

    function: sp.Expr
    slacks: tuple[sp.Expr, ...]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A problem whose modes, with the zero mode if it has one, are complete."""

    problem: SturmLiouville
    potential: sp.Expr
    # ∫ wψ², where λ is a root.
    norm: sp.Expr
    ground: Ground
    statics: Statics | None

    def operator(self, function: sp.Expr) -> sp.Expr:
        """−(pf′)′ + qf."""
        return sub(mul(self.potential, function), flux_slope(self.problem, function))


def slope(function: sp.Expr) -> sp.Expr:
    return differentiate(function, POSITION)


def at(function: sp.Expr, place: sp.Expr) -> sp.Expr:
    return substitute(function, {POSITION: place})


def flux_slope(problem: SturmLiouville, function: sp.Expr) -> sp.Expr:
    return slope(mul(problem.stiffness, slope(function)))


def on_wall(problem: SturmLiouville, side: int, function: sp.Expr) -> sp.Expr:
    """What the wall at this end makes zero."""
    wall = problem.walls[side]
    assert wall is not None
    return at(wall.of(function, slope(function)), problem.ends[side])


def boundary_value(wall: Wall, function: sp.Expr) -> sp.Expr:
    """ψ or ψ′: the one that is zero on this wall only if both are."""
    return slope(function) if wall.slope is ZERO else function


def region(problem: SturmLiouville, domain: Domain, is_open: bool = False) -> Domain:
    """For every λ that may be a root, and every point but a singular end."""
    inner = domain.bind(POSITION, "real")
    inner = inner.assume(sub(ROOT, problem.floor), POSITIVE) or inner
    for end, wall, outward in zip(problem.ends, problem.walls, OUTWARD, strict=True):
        signs = POSITIVE if is_open or wall is None else NONNEGATIVE
        inner = inner.assume(mul(outward, sub(end, POSITION)), signs) or inner
    return inner


def holds_both(generator: sp.Expr) -> bool:
    return {POSITION, ROOT} <= free(generator)


def _require(holds: object, clause: str) -> None:
    if not holds:
        raise NotShown(clause)


@lru_cache(maxsize=2**6)
def spectrum_of(problem: SturmLiouville, domain: Domain) -> Spectrum:
    """Raises `NotShown` unless it is proved throughout the domain."""
    start, stop = problem.ends
    _require(
        domain.is_real(start) and domain.is_positive(sub(stop, start)),
        f"there are points inside the region: {shown(start)} < {shown(stop)}",
    )
    inside, solutions = region(problem, domain), Solutions.of(problem.function)
    potential = _potential(problem, inside)
    _require_rising(problem.eigenvalue, domain)
    _require_other_end(problem, solutions, inside)
    _require_floor(problem, solutions, domain)
    statics = None if solutions is None else solutions.statics(domain)
    found = Spectrum(
        problem, potential, _norm(problem), _ground(problem, potential, statics, domain), statics
    )
    if problem.first is not None:
        _require_whole_roots(found, inside)
    return found


def _norm(problem: SturmLiouville) -> sp.Expr:
    """By Lagrange's identity for ψ and ∂ψ/∂λ. Both meet the other end's condition, so it adds nothing."""
    side, psi = problem.selecting, problem.function
    wall, end = problem.walls[side], problem.ends[side]
    assert wall is not None
    sign = OUTWARD[side] if wall.slope is ZERO else neg(OUTWARD[side])
    rate = div(on_wall(problem, side, differentiate(psi, ROOT)), differentiate(problem.eigenvalue, ROOT))
    return mul(sign, at(mul(problem.stiffness, boundary_value(wall, psi)), end), rate)


def _potential(problem: SturmLiouville, inside: Domain) -> sp.Expr:
    """q, once the equation is proved and is regular."""
    psi, p, w = problem.function, problem.stiffness, problem.weight
    for name, value in (("weight", w), ("stiffness", p)):
        is_positive = ROOT not in free(value) and inside.is_positive(value)
        _require(is_positive, f"the {name} {shown(value)} is positive on the interval")
    walls = [wall.value for wall in problem.walls if wall is not None]
    _require(
        all(inside.is_real(h) and free(h).isdisjoint({ROOT, POSITION}) for h in walls), "each wall is real"
    )
    rest = add(flux_slope(problem, psi), mul(problem.eigenvalue, w, psi))
    (q,) = combination(rest, [psi], holds_both, NormalForm(inside)) or (ROOT,)
    is_solved = ROOT not in free(q) and Prover().vanishes(sub(rest, mul(q, psi)), inside)
    _require(is_solved and inside.is_real(q), "the function solves a self-adjoint equation with this weight")
    found = singularities(sp.Tuple(psi, p, w, q), frozenset([POSITION, ROOT]), inside)
    place = f", but {shown(found[0].offset)} may vanish" if found and found[0].offset is not ZERO else ""
    _require(not found, f"the function is analytic on the interval for every positive index{place}")
    return q


def _require_rising(eigenvalue: sp.Expr, domain: Domain) -> None:
    """Then each positive eigenvalue has one positive λ."""
    terms = monomials(eigenvalue, ROOT)
    is_rising = terms and set(terms) <= {1, 2} and all(map(domain.is_positive, terms.values()))
    _require(is_rising, f"the eigenvalue {shown(eigenvalue)} rises from 0 with the index")


def _require_other_end(problem: SturmLiouville, solutions: Solutions | None, inside: Domain) -> None:
    """For every λ, ψ meets its condition there and is not identically zero."""
    side, psi = 1 - problem.selecting, problem.function
    wall, end = problem.walls[side], problem.ends[side]
    _require(problem.walls[problem.selecting], "one end is regular, and has a wall")
    if wall is not None:
        is_met = Prover().vanishes(on_wall(problem, side, psi), inside)
        _require(is_met, f"the function meets the wall at {shown(end)} for every index")
        scale = plain(at(boundary_value(wall, psi), end), inside)
    else:
        margins = solutions and solutions.margins_at(end, inside)
        _require(margins, f"the function is the regular solution at the singular end {shown(end)}")
        assert solutions and margins
        for margin in margins:
            _require(inside.is_positive(margin), f"{shown(tidy(margin))} > 0, for the singular end")
        scale = tidy(div(psi, mul(solutions.envelope, solutions.node)))
        is_pure = POSITION not in free(scale) and inside.is_nonzero(solutions.envelope)
        _require(is_pure, f"the function is the regular solution at the singular end {shown(end)}")
    _require(
        _is_nonzero(scale, inside),
        f"the function is never identically zero, as it is if {shown(scale)} = 0",
    )


def _is_nonzero(expr: sp.Expr, domain: Domain) -> bool:
    number, factors = factorise(expr)
    return number != 0 and all(domain.is_nonzero(factor) for factor, _ in factors)


def _require_floor(problem: SturmLiouville, solutions: Solutions | None, domain: Domain) -> None:
    """Between walls that add no energy, Legendre's eigenvalues are at least m², which is above (m − 1)m."""
    needed = ZERO if solutions is None else solutions.floor(domain)
    if needed is ZERO and domain.is_nonnegative(neg(problem.floor)):
        return
    is_passive = all(
        wall is None or wall.slope is ZERO or domain.is_nonnegative(mul(outward, wall.value))
        for wall, outward in zip(problem.walls, OUTWARD, strict=True)
    )
    is_legendre = needed is not ZERO and solutions is not None and solutions.envelope is ONE
    _require(
        is_legendre and is_passive and tidy(sub(needed, problem.floor)) is ZERO,
        f"no eigenvalue has an index below {shown(needed if problem.floor is ZERO else problem.floor)}",
    )


def _ground(problem: SturmLiouville, q: sp.Expr, statics: Statics | None, domain: Domain) -> Ground:
    """By Barta's inequality: a positive u with Lu ≥ 0, that leans outwards at each wall, bounds Λ below by 0.

    The lowest Λ is zero only if u is its eigenfunction.
    """
    inside, closed, hint = region(problem, domain, is_open=True), region(problem, domain), ""
    for trial in _trials(problem, statics):
        try:
            slacks = _slacks(problem, q, trial, inside, closed)
        except Undefined:
            continue
        unmet = [slack for slack in slacks or () if not domain.is_nonnegative(slack)]
        if slacks is not None and not unmet:
            return Ground(trial, tuple(slack for slack in slacks if slack is not ZERO))
        hint = f", which takes {shown(unmet[0])} ≥ 0" if len(unmet) == 1 and free(unmet[0]) else hint
    raise NotShown(f"no eigenvalue is negative{hint}")


def _trials(problem: SturmLiouville, statics: Statics | None) -> Iterator[sp.Expr]:
    if None in problem.walls:
        # Only a trial with ψ's own power at the singular end leaves no term there.
        yield from [statics.first] if statics else ()
        return
    yield from (ONE, power(POSITION, -1))
    if statics:
        first, second = statics.first, statics.second
        second = mul(first, statics.logarithm) if statics.gap is ZERO else second
        yield from (first, second)
        for side in (0, 1):
            yield sub(mul(on_wall(problem, side, second), first), mul(on_wall(problem, side, first), second))


def _slacks(
    problem: SturmLiouville, q: sp.Expr, trial: sp.Expr, inside: Domain, closed: Domain
) -> list[sp.Expr] | None:
    """What must not be negative: Lu/u without its positive factors in x, and one number for each wall."""
    if singularities(trial, frozenset([POSITION]), closed):
        return None
    if not (inside.is_real(trial) and (inside.is_nonzero(trial) or _is_nonzero(trial, inside))):
        return None
    excess = sub(q, div(flux_slope(problem, trial), trial))
    number, factors = factorise(ZERO if Prover().vanishes(excess, inside) else plain(excess, inside))
    if not inside.is_positive(mul(*(power(f, count) for f, count in factors if POSITION in free(f)))):
        return None
    slacks = [mul(number, *(power(f, count) for f, count in factors if POSITION not in free(f)))]
    for end, wall, outward in zip(problem.ends, problem.walls, OUTWARD, strict=True):
        if wall is None:
            continue
        value = plain(at(trial, end), inside)
        if value is ZERO and wall.slope is ZERO:
            continue
        if not (inside.is_nonzero(at(trial, end)) or _is_nonzero(value, inside)):
            return None
        leaning = mul(outward, add(wall.value, at(plain(div(slope(trial), trial), inside), end)))
        slacks.append(ONE if wall.slope is ZERO else plain(leaning, inside))
    return slacks


def _require_whole_roots(spectrum: Spectrum, inside: Domain) -> None:
    """The wall selects the whole numbers from the first on, and no others."""
    problem, first = spectrum.problem, spectrum.problem.first
    assert first is not None
    wave = call(sp.sin, mul(sp.pi, add(ROOT, problem.origin)))
    ratio = plain(div(on_wall(problem, problem.selecting, problem.function), wave), inside)
    is_regular = not singularities(ratio, frozenset([ROOT]), inside)
    _require(is_regular and _is_nonzero(ratio, inside), "the walls allow the whole indices and no others")
    lead = sub(first, problem.origin)
    _require(inside.is_nonnegative(sub(ONE, lead)), f"the index {shown(first)} is that of the lowest mode")
    if not inside.is_positive(lead):
        _require(tidy(lead) is ZERO, "no two indices have the same eigenvalue")
        ratio = div(substitute(problem.function, {ROOT: ZERO}), spectrum.ground.function)
        try:
            scale = plain(ratio, inside)
        except Undefined:
            scale = ZERO
        is_mode = not spectrum.ground.slacks and POSITION not in free(scale) and _is_nonzero(scale, inside)
        _require(is_mode, f"the function at the index {shown(first)} is a mode, and not identically zero")
