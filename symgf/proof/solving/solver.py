"""`solve`: the stages in order, and the proof of their answer."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Abbreviation
from ...algebra.functions import is_member
from ...algebra.normal import factorise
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
from .conditions import Problem, Sides, read_problem, sides_of_conditions, unknowns_of
from .elimination import Block, back_substituted, eliminated
from .naming import Naming
from .proving import Shortcuts, verdict_on
from .separation import Row, independent, separated
from .uniqueness import determined, notes_on_assumptions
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
        ranks, rank = determined(problem)
        rows = separated(problem, ranks.varying)
        chosen = independent(rows, rank.point, len(self.unknowns))
        if chosen is None:
            names = ", ".join(map(str, ordered(ranks.varying)))
            raise Unsupported(f"no rule separates the factors that vary with {names}")
        factors, blocks = eliminated(problem, chosen, rank.point)
        values = back_substituted(factors, blocks)
        trees = [*map(factors.tree, values)]
        notes = list(notes_on_assumptions(problem, rank, trees))
        special = whole_values(ranks, trees, factors.tree(sp.Mul(*(block.determinant for block in blocks))))
        stated = list(walk(*(side for sides in self.conditions for side in sides), *self.given))
        answer = Naming(factors, blocks, values, stated, problem.originals).answer()
        general = dict(zip(self.unknowns, answer.values, strict=True))
        elsewhere, verdicts = [*self.given, *map(sp.Not, special.different)], []
        for number, sides in enumerate(self.conditions):
            supports = {row.support for row in rows if row.condition == number}
            needed = (answer.needed[j] for j in _blocks_holding(supports, chosen, blocks))
            shortcuts = Shortcuts(answer.names.difference(*needed), _homogeneous(supports, self.unknowns))
            proof = partial(verdict_on, sides, general, shortcuts, theory=self.theory, roots=factors.roots)
            verdicts.append(proof(elsewhere))
            if verdicts[-1].status == Status.UNDECIDED and (zeros := _zeros_of_arguments(problem)):
                verdicts[-1] = proof([*elsewhere, *(sp.Ne(factor, 0) for factor in zeros)])
                notes.append(f"It leaves out the places where {' or '.join(f'{f} = 0' for f in zeros)}.")
            _require_proved(number, verdicts[-1])
        cases = {case: replace(self, given=[*self.given, case]).solved() for case in special.different}
        result = Solved()
        for unknown, value in general.items():
            result[unknown] = sp.Piecewise(*((s[unknown], case) for case, s in cases.items()), (value, True))
        result.conditions, result.determinant = self.conditions, answer.determinant
        result.verdict = _combined([*verdicts, *(s.verdict for s in cases.values())], notes + special.notes)
        return result


def _zeros_of_arguments(problem: Problem) -> list[sp.Expr]:
    """Recurrences divide by these. Continuity passes their zeros, unless `given` ties the parameters."""
    entries = (entry for equation in problem.equations for entry in equation.coefficients)
    arguments = (node.args[-1] for node in walk(*entries) if is_member(node.func) and problem.constraints)
    factors = {factor for argument in arguments for factor, _ in factorise(argument)[1] if factor.is_Symbol}
    doubtful = (f for f in ordered(factors - problem.variables) if not problem.domain.is_nonzero(f))
    return [problem.originals.get(factor, factor) for factor in doubtful]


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
    return Verdict(
        Status.PROVED,
        tuple(sorted(relations, key=str.lower)),
        axioms,
        notes=(*notes, *dict.fromkeys(own_notes)),
    )


def _homogeneous(supports: set[frozenset[int]], unknowns: list[sp.Expr]) -> list[list[sp.Expr]]:
    """The sets of unknowns that these rows join to each other, and not to a source."""
    joined: list[frozenset[int]] = []
    for support in supports:
        touching = [part for part in joined if part & support]
        joined = [*(part for part in joined if part not in touching), support.union(*touching)]
    return [[unknowns[j] for j in sorted(part)] for part in joined if len(unknowns) not in part]


def _blocks_holding(supports: set[frozenset[int]], chosen: list[Row], blocks: list[Block]) -> list[int]:
    """The blocks in whose columns one of these rows lies."""
    spans = (frozenset().union(*(chosen[i].support for i in block.rows)) for block in blocks)
    return [j for j, span in enumerate(spans) if any(support <= span for support in supports)]
