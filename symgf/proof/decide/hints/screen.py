"""Tell by values at a few points whether an edited claim may hold."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

import sympy as sp
from flint import acb

from ...._caching import cached_property
from ....algebra.balls import Evaluator
from ....algebra.functions import ALIAS_OF, is_member
from ....algebra.normal import Domain
from ....algebra.tree import BINDERS, ZERO, contains, free, walk
from ....numerics.balls import digits_of, is_nonzero, midpoint_modulus, precision
from ...mutants import is_plain_zero
from ...sampling import Point, Sampler
from ..obligations import Obligation
from ..refutation import Refutation
from .differences import Differences, Entry
from .places import Roots
from .work import Work, new_nodes

# Arbitrary: the precision, and the digits of a sum or an integral.
BITS, _DIGITS = 128, 10
# Fitted: the work for a term of a sum or a value of an integrand, for any edit, and for drawing a point.
_TERM_WORK, _EDIT_WORK, _POINT_WORK, _ROOT_WORK = 0.15, 4.0, 30.0, 300.0
# Fitted: the further work for a special function, and for one in each term.
_SPECIAL_WORK, _SPECIAL_TERM_WORK = 6.0, 0.15
# Arbitrary: the terms of the claim's own sums and integrals at one point; and those of an edited one, which
# may take so many and so many times the claim's own.
_OWN_TERMS, _LEAST_TERMS, _TERMS_FACTOR = 24_000, 1000, 2
# Arbitrary: the further points at which a claim with integers should fail, the draws in which they are
# sought, and the further components that are compared.
_FAILING_POINTS, _DRAWS, _COMPONENTS = 3, 6, 3

# Arbitrary: all those draws are made if each takes less work than this.
_CHEAP_WORK = 100
# Arbitrary: a value is ordinary if it lies within this factor of 1.
_ORDINARY = 20


@dataclass(eq=False)
class Sample:
    """An entry at a point. `residual` is left − right there, as the claim was stated."""

    entry: Entry
    point: Point
    residual: acb
    most_terms: int


def is_zero(residual: acb | None) -> bool:
    """An estimated error is trusted only with a wide margin."""
    if residual is None:
        return False
    with precision(BITS):
        return not (is_nonzero(residual) and digits_of(residual, midpoint_modulus(residual)) > 2)


def _slowness(node: sp.Basic) -> int:
    """Fitted: 1 for a Bessel function, and more for one that Arb finds as a hypergeometric series."""
    is_special = is_member(node.func) or node.func in ALIAS_OF or isinstance(node, sp.hyper)
    return 0 if not is_special else 1 if len(node.args) < 3 else 4


class Screen:
    """Evaluates edits of one claim. What an edit leaves unchanged is not evaluated again."""

    def __init__(self, differences: Differences, work: Work, seed: int) -> None:
        self.differences, self.roots, self.claim = differences, differences.roots, differences.claim
        self.work, self._seed = work, seed
        self.entry = self.entry_of(differences.obligation)
        self._trees: dict[tuple[sp.Basic, sp.Basic, Entry], sp.Expr | None] = {}
        self._evaluators: dict[Point, tuple[Evaluator, set[sp.Basic]]] = {}

    def residual(
        self, roots: Roots, sample: Sample, values: Mapping[sp.Symbol, acb] | None = None
    ) -> acb | None:
        """Left − right, with `values` for symbols that the claim has not. None if it has no value."""
        self.work.require()
        self.work.charge(_EDIT_WORK)
        name = (roots[0], roots[1], sample.entry)
        try:
            if name not in self._trees:
                self._trees[name] = None
                self._trees[name] = self.differences.of(*name)
            tree = self._trees[name]
            return None if tree is None else self._value(tree, sample, values)
        except Exception:  # an edited claim may be ill-formed, and a user's own function may raise anything
            return None

    def value_of(self, scalar: sp.Basic, sample: Sample) -> acb | None:
        """The value of a part of the claim that holds no δ, sum or limit."""
        try:
            return self._value(self.differences.of_part(scalar), sample)
        except Exception:  # as above
            return None

    def _value(
        self, tree: sp.Expr, sample: Sample, values: Mapping[sp.Symbol, acb] | None = None
    ) -> acb | None:
        with precision(BITS):
            if sample.point not in self._evaluators:
                self._evaluators[sample.point] = sample.point.evaluator(_DIGITS), set()
            root, seen = self._evaluators[sample.point]
            if values:
                moving = walk(tree, enter=lambda node: not free(node).isdisjoint(values))
                self.work.charge(sum(1 for _ in moving) / 4)
            new = new_nodes(tree, seen)
            self.work.charge(len(new) / 2)
            self.work.charge(_SPECIAL_WORK * sum(map(_slowness, new)))
            before, root.budget = root.spent, sample.most_terms
            try:
                value = (Evaluator(values, _DIGITS, root) if values else root).ball(tree)
            finally:
                terms = root.spent - before
                self.work.charge(terms * _TERM_WORK)
                self.work.charge(terms and terms * _SPECIAL_TERM_WORK * sum(map(_slowness, walk(tree))))
            return value if value.is_finite() else None

    def sampler(self, domain: Domain, number: int = 0) -> Sampler:
        return Sampler(domain, self.differences.symbols, self._seed + number)

    def sample(self, entry: Entry, point: Point) -> Sample | None:
        """None if the claim as it was stated has no value there."""
        before = self._evaluators[point][0].spent if point in self._evaluators else 0
        if (residual := self.residual(self.roots, Sample(entry, point, acb(0), _OWN_TERMS))) is None:
            return None
        terms = self._evaluators[point][0].spent - before
        return Sample(entry, point, residual, _LEAST_TERMS + _TERMS_FACTOR * terms)

    def drawn(self, entry: Entry, sampler: Sampler) -> Sample | None:
        self.work.charge(_POINT_WORK + _ROOT_WORK * len(sampler.equations))
        point = sampler.moderate_point(4 if sampler.equations else 12)
        return None if point is None else self.sample(entry, point)

    def completed(self, point: Point) -> Point:
        """A symbol may have dropped out of the component that the point was drawn for."""
        return point.with_values(self.sampler(point.domain).random_values(point.values))

    def entry_of(self, obligation: Obligation) -> Entry:
        """An edit may have turned the frames, and so renamed the components. Any is as good a test."""
        labels = [component.label for component in self.claim.components]
        return Entry(
            labels.index(obligation.component) if obligation.component in labels else 0, obligation.key
        )

    def failing_sample(self, counterexample: Point) -> Sample | None:
        """One at which the claim fails. Under laws the counterexample is too simple to tell edits apart."""
        if self.differences.solution is None:
            samples: Iterable[Sample | None] = [self.sample(self.entry, self.completed(counterexample))]
        else:
            samples = (self.drawn(self.entry, self.sampler(counterexample.domain, j)) for j in range(_DRAWS))
        return next((sample for sample in samples if sample and not is_zero(sample.residual)), None)


class Samples:
    """Those that a mend must pass. The claim fails at the first. The rest are drawn on demand."""

    def __init__(self, screen: Screen, first: Sample) -> None:
        self.screen, self.first = screen, first
        self._learnt: list[Sample] = []

    def learn(self, refutation: Refutation) -> None:
        """An edit has passed the samples and is false. Its counterexample will stop others like it."""
        screen = self.screen
        if screen.differences.solution is None:
            entry, point = screen.entry_of(refutation.obligation), screen.completed(refutation.found.point)
            self._learnt += filter(None, [screen.sample(entry, point)])

    def admit(self, roots: Roots) -> bool:
        """Whether these sides agree at every sample. Any but the first may lack a value."""

        def agree(samples: list[Sample]) -> bool:
            values = (self.screen.residual(roots, sample) for sample in samples)
            return all(value is None or is_zero(value) for value in values)

        is_mended = self.keep_the_function(roots) and is_zero(self.screen.residual(roots, self.first))
        return is_mended and agree(self._learnt) and agree(self.others) and agree(self._components)

    @property
    def fail_only_far_out(self) -> bool:
        """The claim holds at ordinary points. Then it has a range and no slip, and any edit may pass."""
        sizes = (abs(value) for value in self.first.point.values.values() if value.is_Rational and value)
        is_remote = any(not 1 / _ORDINARY <= size <= _ORDINARY for size in sizes)
        return is_remote and bool(self.others) and all(is_zero(sample.residual) for sample in self.others)

    def empties_a_side(self, roots: Roots) -> bool:
        """Whether the sides agree only because both are zero, and neither is written so."""
        if any(map(is_plain_zero, roots[:2])) or any(
            contains(s, sp.DiracDelta) for s in self.screen.claim.sides
        ):
            return False
        values = (self.screen.residual((roots[0], ZERO), sample) for sample in (self.first, *self.others))
        return all(map(is_zero, values))

    def keep_the_function(self, roots: Roots) -> bool:
        """If only a δ is wrong, the function beside it must stay right. That is the quicker test."""
        sample = self._away_from_deltas
        return sample is None or is_zero(self.screen.residual(roots, sample))

    @cached_property
    def _away_from_deltas(self) -> Sample | None:
        screen = self.screen
        if not self.first.entry.key or any(contains(side, *BINDERS) for side in screen.claim.sides):
            return None
        sampler = screen.sampler(screen.differences.analysis.cases[0])
        sample = screen.drawn(self.first.entry._replace(key=()), sampler)
        return sample if sample and is_zero(sample.residual) else None

    @cached_property
    def others(self) -> list[Sample]:
        """More points of the counterexample's own case and of the whole range. At some the claim may hold."""
        screen, domains = self.screen, (self.first.point.domain, self.screen.differences.obligation.domain)
        samplers = [screen.sampler(domain, 1 + j) for j, domain in enumerate(domains)]
        has_integers, before = bool(samplers[1].integers), screen.work.done
        failing, holding = list[Sample](), list[Sample]()
        for draw in range(_DRAWS if samplers[1].symbols else 0):
            if (sample := screen.drawn(self.first.entry, samplers[draw % 2])) is not None:
                (holding if is_zero(sample.residual) else failing).append(sample)
            is_cheap = screen.work.done - before < _CHEAP_WORK * (draw + 1)
            if len(failing) >= (_FAILING_POINTS if has_integers else 1) and not is_cheap:
                break
        return [*failing[:_FAILING_POINTS], *holding[:2]]

    @cached_property
    def _components(self) -> list[Sample]:
        screen, (own, key) = self.screen, self.first.entry
        indices = (i for i in range(len(screen.claim.components)) if i != own)
        # Of a dyadic, those that share neither index with the first tell the most.
        chosen = islice(
            sorted(indices, key=lambda i: (i // 3 == own // 3) + (i % 3 == own % 3)),
            1 if key else _COMPONENTS,
        )
        return [*filter(None, (screen.sample(Entry(i, key), self.first.point) for i in chosen))]
