"""Try the likeliest mends of a refuted claim first, and verify the one that passes the samples."""

import heapq
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, count
from typing import Any

import sympy as sp

from ...._errors import ConvergenceError, InputError, Unsupported
from ....algebra.normal import TooLarge, Undefined
from ....algebra.theory import function_in
from ....algebra.tree import BINDERS, Binder, contains, free, substitute
from ...laws import FormalSolution
from ...mutants import LEFT, RIGHT, is_plain_zero, times, with_functions
from ..claim import read
from ..correction import Correction
from ..decision import Decision
from ..obligations import Analysis
from ..reduced_claim import ReducedClaim, parameter_cases
from ..refutation import Refutation
from .candidates import UNKNOWNS, equal_groups, listed_edits, missing_conditions
from .differences import Differences, Entry
from .edits import Edit, Lead, Support, Typist, says_nothing
from .places import Roots, places_of, symbols_of
from .ratio import exact_ratio
from .screen import Samples, Screen, is_zero
from .unknowns import Solver, guesses
from .wording import Writer
from .work import OutOfWork, Work, size

# Fitted: the work that any claim is allowed, of which a second holds about 20,000; that for one with sums,
# integrals or laws; how many times its own first evaluation a claim is allowed besides; and the most.
_LEAST_WORK, _LEAST_SLOW_WORK, _WORK_FACTOR, _MOST_WORK = 9000, 22_000, 20, 50_000
# Arbitrary: a tree may be vast, and only so many of its outermost places are looked at.
_MOST_PLACES = 3000
# Arbitrary: the share of that work which is then allowed again, for the edits that have support.
_LAST_SHARE = 0.25
# Arbitrary: the most edits that pass the samples and are then not verified, and for how many one counts if
# it stays undecided or has sums or integrals. The prover's work on them is not counted otherwise.
_MOST_FAILURES, _LONG_FAILURE = 6, 3
# Fitted: the cost at which the exact ratio of the sides is sought, and that of leaving a special case.
_RATIO_COST, _NARROWING_COST = 3.0, 1.5
# Fitted: the work for each node of a claim that is read anew, whose laws are solved, and that is decided.
_READING_WORK, _SOLUTION_WORK, _DECISION_WORK = 2.0, 2.0, 8.0
# Fitted: the cost at which the parts are first looked at, and the work of that for each place.
_PARTS_COST, _GROUPING_WORK = 0.95, 1.5
# Arbitrary: the points at which an edit with other conditions is tried.
_OWN_POINTS = 4
# An edit may be ill-formed. SymPy refuses one as it is typed with any of Python's own errors.
_NO_VALUE = (
    InputError,
    Unsupported,
    ConvergenceError,
    Undefined,
    TooLarge,
    ArithmeticError,
    TypeError,
    ValueError,
    NotImplementedError,
    RecursionError,
)


def hint(refutation: Refutation, seed: int, effort: float) -> tuple[str, Correction] | None:
    """The likeliest single change that makes the claim hold, in words and as a claim.

    `effort` is the share of the usual work that the search among the claim's parts may take.
    """
    with suppress(OutOfWork, *_NO_VALUE):
        return _Search(refutation, seed, effort).run()
    return None


class _Search:
    def __init__(self, refutation: Refutation, seed: int, effort: float) -> None:
        self.effort, self._allowed = effort, 0.0
        self.refutation, self.seed, self.claim = refutation, seed, refutation.analysis.claim
        # With their registered classes, a user's functions have orders and other kinds.
        own = partial(with_functions, function_of=partial(function_in, self.claim.theory))
        lhs, rhs, *given = self.claim.stated
        self.roots: Roots = tuple(map(own, (lhs, rhs, *self.claim.stated_laws, *given)))
        self._first_given = 2 + len(self.claim.stated_laws)
        self.places, self.typed, self.work = (
            places_of(self.roots, self.claim.charts, int(effort * _MOST_PLACES)),
            Typist(self.roots),
            Work(_MOST_WORK),
        )
        self._tried, self._failures = {self.roots}, 0
        self._queue, self._numbers = list[tuple[float, int, Any]](), count()

    def run(self) -> tuple[str, Correction] | None:
        own = self.refutation
        if self.effort < 1 and contains(sp.Tuple(*self.claim.sides), Binder):
            # Each value of a sum over modes takes seconds.
            self._follow([(0, self._by_ratio)])
            return self._first_mend(None)
        solution = own.solution if isinstance(own.solution, FormalSolution) else None
        differences = Differences(own.analysis, own.obligation, solution, self.roots, self.work)
        screen = Screen(differences, self.work, self.seed)
        # A solution of another kind obeys the laws at one value of their parameters only.
        first = screen.failing_sample(own.found.point) if solution is own.solution else None
        is_slow = contains(sp.Tuple(*self.roots), *BINDERS) or contains(sp.Tuple(*self.roots[2:]), *UNKNOWNS)
        least = _LEAST_SLOW_WORK if is_slow and first else _LEAST_WORK
        self._allowed = min(_MOST_WORK, least + _WORK_FACTOR * self.work.done)
        self.work.limit = self.work.done + self._allowed
        samples = None if first is None else Samples(screen, first)
        if samples is not None and samples.fail_only_far_out:
            return None
        self._follow(self._leads(samples))
        with suppress(OutOfWork):
            if (found := self._first_mend(samples)) is not None:
                return found
        # What the numbers have pointed to is still tried, however rare a slip it is.
        self._queue = sorted(item for item in self._queue if isinstance(item[2], Edit) and item[2].support)
        self.work.limit = self.work.done + _LAST_SHARE * self._allowed
        return self._first_mend(samples) if samples else None

    def _follow(self, leads: Iterable[Lead]) -> None:
        for cost, lead in leads:
            heapq.heappush(self._queue, (cost, next(self._numbers), lead))

    def _first_mend(self, samples: Samples | None) -> tuple[str, Correction] | None:
        while self._queue and self._failures < _MOST_FAILURES:
            self.work.require()
            cost, _, lead = heapq.heappop(self._queue)
            if not isinstance(lead, Edit):
                with suppress(*_NO_VALUE):
                    self._follow(lead())
            elif lead.support != Support.SCREENED:
                self._follow(self._screened(lead, cost, samples))
            elif self._holds(lead, samples):
                return self._hint(lead)
        return None

    def _leads(self, samples: Samples | None) -> Iterator[Lead]:
        solver = None if samples is None else Solver(samples, self.places)
        yield from solver.of_the_side() if solver else ()
        yield _RATIO_COST if solver else 0, self._by_ratio
        yield _PARTS_COST, partial(self._of_parts, solver)

    def _of_parts(self, solver: Solver | None) -> Iterator[Lead]:
        self.work.limit = min(self.work.limit, self.work.done + self.effort * self._allowed)
        self.work.charge(_GROUPING_WORK * len(self.places))
        groups = equal_groups(self.places, is_of_deltas=bool(self.refutation.obligation.key))
        yield from solver.of_parts(groups) if solver else guesses(groups)
        yield from listed_edits(self.roots, self.places, groups)
        own, values = self.claim.originals, self.refutation.found.point.values
        symbols = symbols_of(self.roots)
        stated = {own.get(symbol, symbol): value for symbol, value in values.items()}
        yield from missing_conditions(
            {symbol: value for symbol, value in stated.items() if symbol in symbols}
        )

    def _by_ratio(self) -> Iterator[Lead]:
        side = self.places[0]
        if not any(map(is_plain_zero, self.roots[:2])) and (ratio := exact_ratio(self.refutation.obligation)):
            factor = ratio.xreplace(self.claim.originals)
            edit = Edit("scale", {side: times(factor, side.node)}, factor, Support.SOLVED)
            yield _RATIO_COST + sp.count_ops(factor) / 5, edit

    def _screened(self, edit: Edit, cost: float, samples: Samples | None) -> Iterator[Lead]:
        """The edit again, to be verified, unless the samples rule it out."""
        self.work.charge(sum(len(place.ancestors) for place in edit.changes) / 4)
        roots = edit.applied_to(self.roots)
        if roots in self._tried:
            return
        self._tried.add(roots)
        with suppress(*_NO_VALUE):
            if samples is not None and roots[2:] == self.roots[2:]:
                is_selective = isinstance(edit.detail, sp.KroneckerDelta)
                if not samples.admit(roots) or (not is_selective and samples.empties_a_side(roots)):
                    return
            elif samples is not None and not self._holds_at_own_points(roots, samples.first.entry):
                return
            if not says_nothing(edit, self.roots, self.places, self.typed):
                yield (
                    cost + _NARROWING_COST * self._loses_a_symbol(roots),
                    edit._replace(support=Support.SCREENED),
                )

    def _loses_a_symbol(self, roots: Roots) -> bool:
        return free(sp.Tuple(*roots)) < free(sp.Tuple(*self.roots))

    def _holds_at_own_points(self, roots: Roots, entry: Entry) -> bool:
        """Other conditions have other points, and other laws have other solutions."""
        analysis, obligation, solution = self._analysis(roots), self.refutation.obligation, None
        domains = analysis.on_support(entry.key, analysis.cases[0])
        if self.refutation.solution is not None and domains:
            self.work.charge(_SOLUTION_WORK * _size(analysis))
            if len(parameter_cases(analysis)) != 1:
                return False
            sides = [substitute(side, obligation.domain.solved) for side in obligation.sides]
            solution = ReducedClaim(analysis).solution_for(sides, obligation.domain.solved, other_root=False)
            domains = [obligation.domain]
        screen = Screen(Differences(analysis, obligation, solution, roots, self.work), self.work, self.seed)
        for sampler in map(screen.sampler, domains[:1]):
            drawn = filter(None, (screen.drawn(entry, sampler) for _ in range(_OWN_POINTS)))
            first = next(drawn, None)
            return first is not None and all(is_zero(sample.residual) for sample in chain([first], drawn))
        return False

    def _holds(self, edit: Edit, samples: Samples | None) -> bool:
        roots = edit.applied_to(self.roots)
        is_sampled = samples is not None and roots[2:] == self.roots[2:]
        if samples is not None and is_sampled and not samples.admit(roots):
            return False
        with suppress(*_NO_VALUE):
            analysis = self._analysis(tuple(map(self.typed.side, roots)))
            self.work.charge(_DECISION_WORK * _size(analysis))
            decision = Decision(analysis.claim, self.seed, analysis)
            if decision.verdict():
                return not self._is_emptied(roots, analysis)
            if decision.refutation is not None:
                if samples is not None and is_sampled:
                    samples.learn(decision.refutation)
                    self._failures += _LONG_FAILURE if contains(sp.Tuple(*roots), *BINDERS) else 1
                return False
        self._failures += _LONG_FAILURE
        return False

    def _is_emptied(self, roots: Roots, analysis: Analysis) -> bool:
        """A side that was to vanish by the laws now does for any field, as ∇·∇×E does."""
        if not (self.claim.laws and any(map(is_plain_zero, roots[:2]))):
            return False
        return all(analysis.prover.vanishes(each.difference, each.domain) for each in analysis.obligations())

    def _analysis(self, roots: Roots) -> Analysis:
        laws, given = roots[2 : self._first_given], roots[self._first_given :]
        self.work.charge(_READING_WORK * len(self.places))
        return self.refutation.analysis.of(
            read(roots[LEFT], roots[RIGHT], given, self.claim.theory, laws=laws)
        )

    def _hint(self, edit: Edit) -> tuple[str, Correction]:
        roots = tuple(map(self.typed.side, edit.applied_to(self.roots)))
        writer = Writer(edit, self.roots, self._first_given, self.places, self.typed, self.claim.charts)
        text, wording = writer.written()
        laws, given = roots[2 : self._first_given], roots[self._first_given :]
        return text, Correction(roots[LEFT], roots[RIGHT], given, laws, edit.slip, wording)


def _size(analysis: Analysis) -> int:
    claim = analysis.claim
    return size(*claim.sides, *claim.laws, *(expr for expr, _ in claim.conditions))
