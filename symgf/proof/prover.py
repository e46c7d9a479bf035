"""Prove that a function is zero throughout a domain, case by case."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from .._errors import Unsupported
from ..algebra.normal import NIL, Domain, NormalForm, Polynomial, Split, TooLarge, Undefined, equate, follows
from ..algebra.tree import ZERO, free, substitute, walk
from ..numerics.balls import is_nonzero, precision
from .sampling import Sampler, concrete, terms_only

_MAX_DEPTH = 8


class Leftover(NamedTuple):
    """A case that was not proved. `residual` is zero where the claim holds; None if it was not found."""

    domain: Domain
    residual: sp.Expr | None


class _Attempt(NamedTuple):
    residual: Callable[[], sp.Expr] | None  # None if it is zero
    splits: list[Split]
    # Divisors at whose zeros the normal form says nothing.
    doubts: list[sp.Expr]
    relations: list[str]


class Prover:
    def __init__(self) -> None:
        self.relations: dict[str, None] = {}
        self._forms: dict[Domain, NormalForm] = {}

    def note(self, relation: str) -> None:
        self.relations[relation] = None

    def vanishes(self, expr: sp.Expr, domain: Domain) -> bool:
        """A trial: it leaves no trace in the verdict unless it succeeds."""
        before = dict(self.relations)
        try:
            if not self.leftovers(expr, domain, stop_early=True):
                return True
        except Undefined:
            pass
        self.relations = before
        return False

    def leftovers(
        self, expr: sp.Expr, domain: Domain, stop_early: bool = False, asked: tuple[Split, ...] = ()
    ) -> list[Leftover]:
        """The cases in which `expr` = 0 is not proved. Raises `Undefined` if it has no value at all."""
        if expr is ZERO:
            return []
        if domain not in self._forms:
            self._forms[domain] = NormalForm(domain)
        form = self._forms[domain]
        try:
            attempt = form.run(lambda: _attempt(form, substitute(expr, domain.solved)))
        except TooLarge:
            del self._forms[domain]
            return [Leftover(domain, None)]
        if attempt.residual is None:
            self.relations.update(dict.fromkeys(attempt.relations))
            splits = [Split(divisor, (NIL,)) for divisor in attempt.doubts]
            if any(split in asked for split in splits) or (splits and len(asked) >= _MAX_DEPTH):
                return [Leftover(domain, None)]
        else:
            # Inequalities may have closed in on an equation, as m ≤ n and n ≤ m do.
            pinched = [
                Split(f, (NIL,)) for f, signs in domain.facts if signs != NIL and domain.sign(f) == NIL
            ]
            pinched += [
                Split(f, (NIL,)) for f, signs in domain.facts if signs == NIL and not domain.equations
            ]
            splits = [split for split in (*attempt.splits, *pinched) if split not in asked][:1]
            if not splits or len(asked) >= _MAX_DEPTH or (stop_early and _looks_nonzero(expr, domain)):
                return [Leftover(domain, None if stop_early else attempt.residual())]
        found: list[Leftover] = []
        for argument, cases in splits:
            for signs in cases:
                for case in equate(domain, argument) if signs == NIL else [domain.assume(argument, signs)]:
                    try:
                        found += (
                            self.leftovers(expr, case, stop_early, (*asked, Split(argument, cases)))
                            if case
                            else []
                        )
                    except Undefined:
                        continue  # exempt: a side as written has no value there
                    if found and stop_early:
                        return found
        if splits and not found:
            self.note("cases taken apart")
        return found


def _looks_nonzero(expr: sp.Expr, domain: Domain) -> bool:
    """One sample spares a trial the cost of its cases. A wrong answer could only lose a proof."""
    if domain.equations:
        return False
    probe = concrete(terms_only(expr))
    try:
        point = Sampler(domain, [probe], seed=0).moderate(4)
        with precision(128):
            return point is not None and is_nonzero(point.evaluator().ball(probe))
    except Unsupported:
        return False


def _attempt(form: NormalForm, expr: sp.Expr) -> _Attempt:
    ring, domain = form.ring, form.domain

    def cannot_vanish(polynomial: Polynomial) -> bool:
        return all(domain.is_nonzero(ring.polynomial_expr(f)) for f, _ in ring.factors(polynomial)[1])

    residual, on_equations = form.reduced(expr).top, False
    if not residual.is_zero() and domain.equations:
        equations = [form.reduced(equation).top for equation in domain.equations]
        on_equations = follows(ring, ring.reduce(ring.whole(residual)).top, equations, cannot_vanish)
    if not residual.is_zero() and not on_equations:
        parts = set(walk(*(ring.generators[j] for j in ring.present(residual))))
        return _Attempt(
            lambda: ring.polynomial_expr(residual),
            [split for part, split in form.splits.items() if part in parts],
            [],
            [],
        )
    doubts: dict[sp.Expr, None] = {}
    for factor, shown in form.divisor_factors():
        # Continuity settles the zeros of a divisor, unless an equation or an integer holds us on them.
        discrete = form.used_an_integer and all(map(domain.is_integer, free(shown)))
        if (on_equations or discrete or _divides_zero(form, factor)) and not domain.is_nonzero(shown):
            doubts[shown] = None
    wronskians = [name for product, name in form.wronskians if on_equations or id(product) in ring.fired]
    relations = [*form.relations, *wronskians, *(["the given equations"] if on_equations else [])]
    return _Attempt(None, [], list(doubts), relations)


def _divides_zero(form: NormalForm, polynomial: Polynomial) -> bool:
    """√(x²) − x is a nonzero polynomial in its generators, yet it vanishes on a whole half-line."""
    ring = form.ring
    present = ring.whole(polynomial).support
    for monomial, value, support in reversed(ring.rules):
        index = support.bit_length() - 1
        is_field_extension = ring.generators[index] is sp.I or isinstance(ring.generators[index], sp.cos)
        if support == 1 << index and support & present and not is_field_extension:
            if len(polynomial) > 50 or monomial.total_degree() > 12:
                return True
            norm = polynomial.resultant(monomial * value.bottom - value.top, ring.context.name(index))
            polynomial = ring.reduce(ring.whole(norm)).top
            present = ring.whole(polynomial).support
    return bool(polynomial.is_zero())
