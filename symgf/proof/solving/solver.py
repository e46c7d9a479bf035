"""`solve`: the stages in order, and the proof of their answer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Abbreviation
from ...algebra.normal import NONREAL, REAL, Domain, within
from ...algebra.theory import Theory, theory_or_default
from ...algebra.tree import ordered, refusing_overflow, walk
from ..decide import (
    DEFAULT_TIMEOUT,
    Status,
    Verdict,
    conditions_of,
    guarded,
    require_timeout,
)
from ..sampling import sign_of
from .conditions import Problem, Sides, read_problem, sides_of_conditions, unknowns_of
from .elimination import Block, back_substituted, eliminated
from .naming import Naming
from .proving import verdict_on
from .ranks import Rank, Ranks
from .separation import Row, independent, separated
from .whole_values import whole_values


class Solved(dict[sp.Expr, sp.Expr]):
    """What `solve` returns: a dict of each unknown's value.

    Attributes
    ----------
    verdict
        The proof that the values meet the conditions. Its notes name the whole values, such as n = 0, at
        which other values meet them too.
    conditions
        The two sides of each condition.
    determinant
        That of the equations which were solved, less the factors that each one had throughout. The
        resonances and the guided waves are among its zeros.
    """

    verdict: Verdict
    conditions: tuple[Sides, ...]
    determinant: sp.Expr

    def __repr__(self) -> str:
        names = [node for node in walk(*self.values()) if isinstance(node, Abbreviation)]
        lines = [f"  {name.label} = {name.field}" for name in names]
        return "\n".join([super().__repr__(), *["where"] * bool(lines), *lines])


@refusing_overflow()
def solve(
    conditions: Any,
    unknowns: Any,
    given: Any = (),
    *,
    variables: Any = (),
    timeout: float | None = DEFAULT_TIMEOUT,
    theory: Theory | None = None,
) -> Solved:
    """The one value of each unknown that meets linear conditions, proved, and in a paper's form.

    Parameters
    ----------
    conditions
        `sp.Eq`s of scalars, vectors, dyadics or matrices. An expression stands for its being zero. They hold
        for every value of the coordinates that `given` leaves free. Some may follow from the others.
    unknowns
        Symbols, or coefficients such as ``a[n]``. Their values are free of the field point's coordinates.
    given
        As for `verify`: where the conditions hold, such as ``sp.Eq(r, a)``, and what else is known. For
        conditions at several places, write ``condition.subs(r, a)`` instead.
    variables
        Further symbols, such as the time, for every value of which the conditions hold.
    timeout, theory
        As for `verify`.

    Raises
    ------
    InputError
        If the conditions are not linear, too few or inconsistent, or if no answer was found and proved.
    """
    require_timeout(timeout)
    task = _Task(
        sides_of_conditions(conditions),
        unknowns_of(unknowns),
        conditions_of(given),
        variables,
        theory_or_default(theory),
    )
    found: list[Solved] = []
    failure = guarded(timeout, lambda _: found.append(task.solved()))
    if not found:
        raise InputError(f"the conditions could not be solved: {failure.reason}")
    return found[0]


@dataclass(frozen=True)
class _Task:
    conditions: tuple[Sides, ...]
    unknowns: list[sp.Expr]
    given: list[sp.Basic]
    variables: Any
    theory: Theory

    def solved(self) -> Solved:
        problem = read_problem(self.conditions, self.unknowns, self.given, self.variables, self.theory)
        ranks, rank = _determined(problem)
        rows = separated(problem, ranks.varying)
        chosen = independent(rows, rank.point, len(self.unknowns))
        if chosen is None:
            names = ", ".join(map(str, ordered(ranks.varying)))
            raise Unsupported(f"no rule separates the factors that vary with {names}")
        factors, blocks = eliminated(problem, chosen, rank.point)
        values = back_substituted(factors, blocks)
        trees = [*map(factors.tree, values)]
        notes = list(_on_assumptions(problem, rank, trees))
        special = whole_values(ranks, trees, factors.tree(sp.Mul(*(block.determinant for block in blocks))))
        stated = list(walk(*(side for sides in self.conditions for side in sides), *self.given))
        answer = Naming(factors, blocks, values, stated, problem.originals).answer()
        general = dict(zip(self.unknowns, answer.values, strict=True))
        elsewhere, verdicts = [*self.given, *map(sp.Not, special.different)], []
        for number, sides in enumerate(self.conditions):
            foreign = answer.names.difference(
                *(answer.needed[j] for j in _blocks_of(number, rows, chosen, blocks))
            )
            verdicts.append(verdict_on(sides, general, foreign, elsewhere, self.theory, factors.roots))
            _require_proved(number, verdicts[-1])
        cases = {case: replace(self, given=[*self.given, case]).solved() for case in special.different}
        result = Solved()
        for unknown, value in general.items():
            result[unknown] = sp.Piecewise(*((s[unknown], case) for case, s in cases.items()), (value, True))
        result.conditions, result.determinant = self.conditions, answer.determinant
        result.verdict = _combined([*verdicts, *(s.verdict for s in cases.values())], notes + special.notes)
        return result


def _require_proved(number: int, verdict: Verdict) -> None:
    if verdict.status == Status.REFUTED:
        at = dict(verdict.details(6))["at"]
        raise InputError(f"the conditions are inconsistent: condition {number + 1} fails at {at}")
    if verdict.status != Status.PROVED:
        reason = verdict.reason or "it holds at the sample points, but no rule shows it"
        raise Unsupported(f"values were found, but condition {number + 1} was not proved for them: {reason}")


def _combined(verdicts: list[Verdict], own_notes: list[str]) -> Verdict:
    relations, axioms, notes = (
        tuple(dict.fromkeys(item for verdict in verdicts for item in getattr(verdict, part)))
        for part in ("relations", "axioms", "notes")
    )
    return Verdict(Status.PROVED, tuple(sorted(relations, key=str.lower)), axioms, notes=(*notes, *own_notes))


def _on_assumptions(problem: Problem, rank: Rank, values: list[sp.Expr]) -> Iterator[str]:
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


def _blocks_of(condition: int, rows: list[Row], chosen: list[Row], blocks: list[Block]) -> list[int]:
    """The blocks in whose columns a row of this condition lies."""
    supports = {row.support for row in rows if row.condition == condition}
    spans = (frozenset().union(*(chosen[i].support for i in block.rows)) for block in blocks)
    return [j for j, span in enumerate(spans) if any(support <= span for support in supports)]


def _determined(problem: Problem) -> tuple[Ranks, Rank]:
    """Show that there is one solution. It depends on as few coordinates of the source point as it can."""
    sources, count = problem.sources, len(problem.unknowns)
    for held in (held for size in range(len(sources) + 1) for held in combinations(sources, size)):
        ranks = Ranks(problem, problem.variables.union(sources).difference(held))
        rank = ranks.generic()
        if rank is None:
            raise InputError("no point was found that meets `given` and at which the conditions have a value")
        if rank.conflict is None and rank.size == count:
            return ranks, rank
        if rank.conflict is None:
            names = ", ".join(str(problem.unknowns[j]) for j in rank.echelon.undetermined(count))
            raise InputError(
                f"the conditions are too few: they leave {names} free. "
                f"Independent equations: {rank.size}; unknowns: {count}."
            )
    assert rank is not None and rank.conflict is not None
    number, component, _ = rank.conflict
    where = f" (component {component})" if component else ""
    names = ", ".join(map(str, ordered(problem.variables)))
    everywhere = f" for every {names}" if names else ""
    others = ", together with what comes before it" if rank.conflict is not problem.equations[0] else ""
    advice = " A surface goes in `given`, as sp.Eq(r, a)." if names and not problem.is_placed else ""
    raise InputError(
        f"the conditions are inconsistent: condition {number + 1}{where} cannot hold"
        f"{everywhere}{others}.{advice}"
    )
