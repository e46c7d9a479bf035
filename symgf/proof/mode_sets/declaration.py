"""`mode_set`: find the Sturm–Liouville problem of a declared eigenfunction, and have it proved."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import as_expression, rank_of
from ...algebra.functions import differentiate, evaluated, shown
from ...algebra.normal import Domain, NormalForm, TooLarge, Undefined, factorise, tidy
from ...algebra.theory import theory_or_default
from ...algebra.tree import (
    BINDERS,
    ONE,
    POSITION,
    ROOT,
    ZERO,
    SturmLiouville,
    Switch,
    Wall,
    add,
    contains,
    div,
    free,
    is_infinite,
    mul,
    neg,
    power,
    refusing_overflow,
    sub,
    substitute,
)
from ..decide import Analysis, conditions_of, read
from ..prover import Prover
from ..sums import (
    OUTWARD,
    NotShown,
    Solutions,
    at,
    combination,
    holds_both,
    monomials,
    on_wall,
    plain,
    region,
    slope,
    spectrum_of,
)
from .sets import ModeSet

_WALLS = "'dirichlet', 'neumann', 'riccati', or the h of ∂ψ/∂n + hψ = 0"


@refusing_overflow()
def mode_set(
    function: Any,
    index: sp.Symbol,
    interval: Sequence[Any],
    weight: Any = 1,
    walls: Any = "dirichlet",
    given: Any = (),
) -> ModeSet:
    """The modes of a Sturm–Liouville problem, once it is proved that none is missing or counted twice.

    Parameters
    ----------
    function
        The eigenfunction ψ. For every value of its index it meets the condition at one end, or is the regular
        solution at a singular one, as J_ν(λρ) is at 0.
    index
        A positive symbol, which runs over the positive roots of the other wall's condition. Or an integer
        one, which runs from 1 if it is positive and from 0 if it is nonnegative.
    interval
        (x, start, stop), with finite ends.
    weight
        The w of ∫ wψ² dx.
    walls
        "dirichlet", "neumann", "riccati" for (xψ)′ = 0, or the h of ∂ψ/∂n + hψ = 0 with n pointing outwards.
        One for every wall, or a pair with None at a singular end.
    given
        Inequalities on the parameters, such as a < b.

    Raises
    ------
    InputError
        If a condition for completeness is not shown. The message names it.
    """
    if not (isinstance(interval, tuple | list | sp.Tuple) and len(interval) == 3):
        raise InputError(f"interval = {interval!r} must be (x, start, stop)")
    variable, pair = interval[0], walls if isinstance(walls, tuple | list) else (walls, walls)
    if len(pair) != 2:
        raise InputError(f"walls = {walls!r} must be one condition, or a pair of them")
    robin = [ZERO if wall is None or isinstance(wall, str) else wall for wall in pair]
    roles = "function", "weight", "start", "stop", "a wall", "a wall"
    stated = [*map(as_expression, (function, weight, *interval[1:], *robin), roles)]
    _require_symbols(index, variable, stated)
    conditions = conditions_of(given)
    if any(isinstance(each, sp.Eq) or each.has(index, variable) for each in conditions):
        raise InputError("given takes inequalities on the parameters, without the index and the variable")
    try:
        own = [each.subs({variable: POSITION, index: ROOT}, simultaneous=True) for each in stated]
        claim = read(sp.Matrix(own), 0, conditions, theory_or_default(None))
        tabulator = Analysis(claim).tabulator
        psi, w, start, stop, *robin = (tabulator.function(c.left, "a set of modes") for c in claim.components)
        problem = SturmLiouville(psi, ONE, w, ROOT, (start, stop), (None, None), 1)
        problem = _with_walls(problem, pair, pair is walls, robin, tabulator.domain)
        problem = _with_equation(problem, tabulator.domain)
        if index.is_integer:
            problem = _with_whole_roots(problem, ONE if index.is_positive else ZERO)
        problem = _with_selecting_wall(problem, tabulator.domain)
        spectrum_of(problem, tabulator.domain)
    except (Unsupported, Undefined, TooLarge) as error:
        cause = f"it needs that {error}" if isinstance(error, NotShown) else str(error) or "it is too large"
        cause = cause.replace(str(POSITION), variable.name).replace(str(ROOT), index.name)
        raise InputError(f"the modes of {stated[0]} are not shown to be complete: {cause}") from None
    return ModeSet.of(index, problem, conditions, claim.originals)


def _require_symbols(index: Any, variable: Any, stated: list[sp.Expr]) -> None:
    function, weight, *constants = stated
    if not isinstance(variable, sp.Symbol) or variable.is_integer:
        raise InputError(f"the variable {variable!r} of the interval must be a symbol, and no integer")
    is_symbol = isinstance(index, sp.Symbol) and index != variable
    if not (is_symbol and (index.is_nonnegative if index.is_integer else index.is_positive)):
        raise InputError(
            f"index = {index!r} must be a symbol with positive=True, or a nonnegative integer one"
        )
    if (index.is_rational is not None and not index.is_integer) or index.is_even is not None:
        raise InputError(f"index = {index!r} may be positive, nonnegative or an integer, and nothing more")
    if any(map(rank_of, stated)) or not {index, variable} <= function.free_symbols:
        raise InputError(f"function = {function} must be a scalar that holds both {index} and {variable}")
    if index in weight.free_symbols or any(each.has(index, variable) for each in constants):
        raise InputError(f"the weight may not hold {index}, nor the ends and walls {index} or {variable}")
    if any(map(is_infinite, constants)):
        raise InputError("the ends and walls must be finite: an unbounded region has a continuous spectrum")


def _with_walls(
    problem: SturmLiouville, names: Sequence[Any], is_pair: bool, robin: list[sp.Expr], domain: Domain
) -> SturmLiouville:
    start, stop = problem.ends
    if not domain.is_positive(sub(stop, start)):
        raise NotShown(f"{shown(start)} < {shown(stop)}; say so in `given`")
    if contains(sp.Tuple(problem.function, problem.weight), Switch, *BINDERS):
        raise NotShown("the function and the weight are closed forms without cases")
    solutions, walls = Solutions.of(problem.function), list[Wall | None]()
    for end, name, h, outward in zip(problem.ends, names, robin, OUTWARD, strict=True):
        is_singular = solutions is not None and solutions.reaches_singular_point(end, domain)
        if solutions is not None and is_singular and solutions.is_wave:
            is_singular = any(
                _is_singular_at(part, end, domain) for part in (solutions.envelope, problem.weight)
            )
        if name is None or (is_singular and not is_pair):
            walls.append(None)
        elif is_singular:
            raise InputError(f"{shown(end)} is a singular end, and has no wall: write None for it")
        elif not isinstance(name, str):
            walls.append(Wall(tidy(mul(outward, h)), ONE))
        elif name in ("dirichlet", "neumann"):
            walls.append(Wall(ONE, ZERO) if name == "dirichlet" else Wall(ZERO, ONE))
        elif name == "riccati" and end is not ZERO:
            walls.append(Wall(power(end, -1), ONE))
        else:
            raise InputError(f"the wall {name!r} at {shown(end)} is not one of {_WALLS}")
    floor = ZERO if solutions is None else solutions.floor(domain)
    return problem._replace(walls=(walls[0], walls[1]), floor=floor)


def _is_singular_at(factor: sp.Expr, end: sp.Expr, domain: Domain) -> bool:
    with suppress(Undefined):
        return plain(at(factor, end), domain) is ZERO
    return True


def _with_equation(problem: SturmLiouville, domain: Domain) -> SturmLiouville:
    """In ψ″ = Aψ′ + Bψ, −∂B/∂λ is Λ′(λ) w/p, which gives both Λ and p."""
    psi, inside = problem.function, region(problem, domain, is_open=True)
    found = combination(slope(slope(psi)), [slope(psi), psi], holds_both, NormalForm(inside))
    if found is None or ROOT in free(found[0]) or ROOT not in free(found[1]):
        raise NotShown("it solves an equation of the second order, with the index in an eigenvalue alone")
    number, factors = factorise(plain(neg(differentiate(found[1], ROOT)), inside))
    rate, rest = (
        mul(*(power(f, n) for f, n in factors if (ROOT in free(f)) == has)) for has in (True, False)
    )
    try:
        terms = monomials(rate, ROOT)
    except Unsupported:
        terms = {}
    if not terms or not set(terms) <= {0, 1} or POSITION in free(rate):
        raise NotShown("the eigenvalue is linear or quadratic in the index")
    lead = div(terms[max(terms)], max(terms) + 1)
    eigenvalue = tidy(add(*(div(mul(c, power(ROOT, j + 1)), mul(lead, j + 1)) for j, c in terms.items())))
    ratio = tidy(mul(number, rest, lead))
    stiffness = tidy(div(problem.weight, ratio))
    if inside.is_positive(neg(ratio)):
        raise NotShown("the function oscillates faster as its index grows")
    if not Prover().vanishes(add(slope(stiffness), mul(found[0], stiffness)), inside):
        right = sp.simplify(evaluated(ratio) * sp.exp(-sp.integrate(evaluated(found[0]), POSITION)))
        right = right.as_independent(POSITION, as_Add=False)[1]
        raise NotShown(f"its equation is self-adjoint with the weight, as it is with weight = {right}")
    return problem._replace(stiffness=stiffness, eigenvalue=eigenvalue)


def _with_whole_roots(problem: SturmLiouville, first: sp.Expr) -> SturmLiouville:
    """So far λ is the integer index itself. It becomes the distance from where Λ is least."""
    terms = monomials(problem.eigenvalue, ROOT)
    origin = tidy(mul(-sp.S.Half, terms.get(ONE, ZERO)))
    if max(terms) != 2 or not origin.is_Rational or problem.floor is not ZERO:
        raise NotShown("the eigenvalue is the square of the whole index plus a number")
    function = substitute(problem.function, {ROOT: add(ROOT, origin)})
    return problem._replace(function=function, eigenvalue=power(ROOT, 2), first=first, origin=origin)


def _with_selecting_wall(problem: SturmLiouville, domain: Domain) -> SturmLiouville:
    inside = region(problem, domain)
    for side in (0, 1):
        if problem.walls[side] is None or Prover().vanishes(on_wall(problem, side, problem.function), inside):
            return problem._replace(selecting=1 - side)
    raise NotShown("the function meets the condition at one end for every index")
