"""Show that the conditions have one solution, or say why they have not."""

from collections.abc import Iterator
from itertools import combinations

import sympy as sp

from ..._errors import InputError
from ...algebra.normal import NONREAL, REAL, Domain, within
from ...algebra.tree import ordered
from ..sampling import sign_of
from .conditions import Problem
from .ranks import Rank, Ranks


def determined(problem: Problem) -> tuple[Ranks, Rank]:
    """The solution depends on as few coordinates of the source point as it can."""
    sources = problem.sources
    for held in (held for size in range(len(sources) + 1) for held in combinations(sources, size)):
        ranks = Ranks(problem, problem.variables.union(sources).difference(held))
        rank = ranks.generic()
        if rank is None:
            raise InputError("no point was found that meets `given` and at which the conditions have a value")
        if rank.conflict is None:
            break
    assert rank is not None
    if fault := _fault(problem, rank):
        raise InputError(fault)
    for other in ranks.beyond_steps(rank.point):
        if fault := _fault(problem, other):
            place = ", ".join(f"{s} = {other.point.values[s]}" for s in ranks.step_symbols)
            raise InputError(f"near {place}, {fault} Restrict the range in `given`.")
    return ranks, rank


def _fault(problem: Problem, rank: Rank) -> str | None:
    count = len(problem.unknowns)
    if rank.conflict is not None:
        number, component, _ = rank.conflict
        where = f" (component {component})" if component else ""
        names = ", ".join(map(str, ordered(problem.variables)))
        everywhere = f" for every {names}" if names else ""
        others = ", together with what comes before it" if rank.conflict is not problem.equations[0] else ""
        advice = " A surface goes in `given`, as sp.Eq(r, a)." if names and not problem.is_placed else ""
        return (
            f"the conditions are inconsistent: condition {number + 1}{where} cannot hold"
            f"{everywhere}{others}.{advice}"
        )
    if rank.size < count:
        names = ", ".join(str(problem.unknowns[j]) for j in rank.echelon.undetermined(count))
        return (
            f"the conditions are too few: they leave {names} free. "
            f"Independent equations: {rank.size}; unknowns: {count}."
        )
    return None


def notes_on_assumptions(problem: Problem, rank: Rank, values: list[sp.Expr]) -> Iterator[str]:
    """SymPy may have simplified the conditions by what an unknown was declared to be."""
    for column, (unknown, value) in enumerate(zip(problem.unknowns, values, strict=True)):
        allowed = Domain().sign(unknown)
        if not allowed & NONREAL or unknown.is_integer:
            signs = problem.domain.sign(value)
            if not signs & allowed or sign_of(rank.echelon.value(column)) == NONREAL:
                kind = "real" if allowed == REAL else "with a sign"
                raise InputError(
                    f"the conditions are inconsistent with {unknown}'s being declared {kind}. "
                    "Declare the unknowns with no assumptions."
                )
            if not within(signs, allowed) or (unknown.is_integer and not problem.domain.is_integer(value)):
                yield f"The value of {unknown} is a solution only where it meets that symbol's assumptions."
