"""`solve`: the stages in order, and the proof of their answer."""

from itertools import combinations
from typing import Any

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.balls import Evaluator
from ...algebra.fields import Nabla, Named
from ...algebra.latex import needs_definition
from ...algebra.normal import Restart
from ...algebra.theory import Theory, theory_or_default
from ...algebra.tree import bound, free, refusing_overflow, rewrite, walk
from ...numerics.balls import is_nonzero, precision
from ..decide import DEFAULT_TIMEOUT, Status, Verdict, conditions_of, decide, guarded, require_timeout
from ..sampling import Point, with_test_functions
from .basis import bases
from .conditions import Problem, Sides, read_problem, sides_of_conditions, unknowns_of
from .elimination import Block, Elimination
from .factors import Factors
from .naming import Answer, Naming
from .ranks import BITS, Rank, Ranks, value_at
from .separation import Row, independent, separated

# Arbitrary: the generators that a ring first has room for, and how many more for each unknown.
_CAPACITY, _CAPACITY_PER_UNKNOWN = 24, 8
# Arbitrary: the value of every parameter where all media are alike.
_ALIKE = sp.Rational(13, 10)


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
        names = [node for node in walk(*self.values()) if isinstance(node, Named) and needs_definition(node)]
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


class _Task:
    def __init__(
        self,
        conditions: tuple[Sides, ...],
        unknowns: list[sp.Expr],
        given: list[sp.Basic],
        variables: Any,
        theory: Theory,
    ) -> None:
        self.conditions, self.unknowns, self.given = conditions, unknowns, given
        self.variables, self.theory = variables, theory
        self.nodes = list(walk(*(side for sides in conditions for side in sides), *given))

    def solved(self) -> Solved:
        problem = read_problem(self.conditions, self.unknowns, self.given, self.variables, self.theory)
        ranks, rank = _determined(problem)
        rows = separated(problem, ranks.varying)
        chosen = independent(rows, rank.point, len(self.unknowns))
        if chosen is None:
            names = ", ".join(map(str, ranks.varying))
            raise Unsupported(f"no rule separates the factors that vary with {names}")
        factors, blocks = _eliminated(problem, chosen, rank.point)
        answer = Naming(factors, blocks, self.nodes, problem.originals).answer()
        verdicts = [
            self._proved(number, answer, _blocks_of(number, rows, chosen, blocks))
            for number in range(len(self.conditions))
        ]
        result = Solved(zip(self.unknowns, answer.values, strict=True))
        result.conditions, result.determinant = self.conditions, answer.determinant
        relations, axioms, notes = (
            tuple(dict.fromkeys(item for verdict in verdicts for item in getattr(verdict, part)))
            for part in ("relations", "axioms", "notes")
        )
        result.verdict = Verdict(Status.PROVED, tuple(sorted(relations, key=str.lower)), axioms, notes=notes)
        return result

    def _proved(self, number: int, answer: Answer, blocks: list[int]) -> Verdict:
        """The prover's verdict on one condition as it was stated, with the values in it.

        A name from another face is first left as a free symbol. What holds for all its values holds for
        its own, and the proof then costs the same for any number of layers.
        """
        sides = self.conditions[number]
        acted_on = _acted_on(sides, self.unknowns)
        others = answer.names.difference(*(answer.needed[block] for block in blocks))
        constants = {name: sp.Dummy(name.label) for name in others if acted_on.isdisjoint(free(name))}
        for hidden in [constants, {}] if constants else [{}]:
            values = {u: v.xreplace(hidden) for u, v in zip(self.unknowns, answer.values, strict=True)}
            left, right = (side.xreplace(values) for side in sides)
            verdict = decide(left, right, self.given, self.theory, None)
            if verdict.status == Status.PROVED:
                return verdict
        if verdict.status == Status.REFUTED:
            at = dict(verdict.details(6))["at"]
            raise InputError(f"the conditions are inconsistent: condition {number + 1} fails at {at}")
        reason = verdict.reason or "it holds at the sample points, but no rule shows it"
        raise Unsupported(f"values were found, but condition {number + 1} was not proved for them: {reason}")


def _acted_on(sides: Sides, unknowns: list[sp.Expr]) -> set[sp.Symbol]:
    """The variables of the derivatives, sums and substitutions that have an unknown inside."""
    found: set[sp.Symbol] = set()
    for node in walk(*sides):
        if isinstance(node, Nabla):
            variables = node.args[0].coords
        elif isinstance(node, sp.Limit):
            variables = node.args[1:2]
        else:
            variables = node.variables if isinstance(node, sp.Derivative | sp.Subs) else bound(node)
        if variables and node.has(*unknowns):
            found.update(variables)
    return found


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
    where = f" ({component})" if component else ""
    others = " together with what comes before it" if rank.conflict is not problem.equations[0] else ""
    names = ", ".join(sorted(map(str, problem.variables)))
    advice = f" for every {names}. To place it, put sp.Eq(coordinate, value) in `given`" if names else ""
    raise InputError(
        f"the conditions are inconsistent: condition {number + 1}{where} cannot hold{others}{advice}"
    )


def _eliminated(problem: Problem, rows: list[Row], point: Point) -> tuple[Factors, list[Block]]:
    """In the basis that gives the rows the fewest terms."""
    domain, entries = problem.domain, [entry for row in rows for entry in row.coefficients]

    def is_zero(tree: sp.Expr) -> bool:
        return not is_nonzero(value_at(point, [tree])[0])

    def is_fragile(tree: sp.Expr) -> bool:
        plain = rewrite(
            with_test_functions(tree),
            lambda n: _ALIKE if n.is_Pow and n.exp.is_Rational and n.exp.q > 1 else None,
        )
        values = {
            s: sp.S.Zero
            if domain.is_real(s) and not domain.is_nonzero(s)
            else sp.S.One
            if domain.is_integer(s)
            else _ALIKE
            for s in free(plain)
        }
        with precision(BITS):
            return not is_nonzero(Evaluator(values).ball(plain))

    capacity = _CAPACITY + _CAPACITY_PER_UNKNOWN * len(rows)
    while True:
        try:
            options = []
            for basis in bases(entries, domain):
                factors = Factors(basis, problem.constraints, capacity)
                options.append((factors, [factors.row(row.coefficients) for row in rows]))
            factors, matrix = min(options, key=lambda option: sum(len(e) for row in option[1] for e in row))
            return factors, Elimination(factors, is_zero, is_fragile).blocks(matrix)
        except Restart:
            capacity *= 2
