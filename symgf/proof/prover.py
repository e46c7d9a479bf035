"""Prove that a function is zero throughout a domain, case by case."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from .._errors import Unsupported
from ..algebra.normal import (
    NIL,
    Domain,
    NormalForm,
    Polynomial,
    Split,
    TooLarge,
    Undefined,
    equate,
    may_have_pole,
    vanishes_on_equations,
    vanishes_over_denominators,
)
from ..algebra.tree import ZERO, free, substitute, walk
from ..numerics.balls import is_nonzero, precision
from .sampling import QUICK_BITS, Sampler, with_sample_terms, with_test_functions

# Arbitrary: the most nested splits into cases.
_MAX_DEPTH = 8
# Arbitrary: beyond these no resultant is computed, since FLINT cannot be interrupted.
_MAX_RESULTANT_TERMS, _MAX_RESULTANT_DEGREE = 50, 12


class UnprovedCase(NamedTuple):
    """A case that was not proved. `residual` is zero where the claim holds; None if it was not found."""

    domain: Domain
    residual: sp.Expr | None


class _Attempt(NamedTuple):
    """The result of reducing an expression to its normal form once, with no split into cases."""

    residual: Callable[[], sp.Expr] | None  # None if it is zero
    splits: list[Split]
    # Divisors at whose zeros the normal form says nothing.
    unsafe_divisors: list[sp.Expr]
    relations: list[str]


class Prover:
    """Proves expressions zero by their normal forms, and records the relations that it used."""

    def __init__(self) -> None:
        self.relations: dict[str, None] = {}
        self._forms: dict[Domain, NormalForm] = {}

    def note(self, relation: str) -> None:
        """Record a relation, for the verdict to cite."""
        self.relations[relation] = None

    def vanishes(self, expr: sp.Expr, domain: Domain) -> bool:
        """Whether `expr` is proved zero throughout the domain. Relations are recorded only if it is."""
        before = dict(self.relations)
        try:
            if not self.unproved_cases(expr, domain, stop_early=True):
                return True
        except Undefined:
            pass
        self.relations = before
        return False

    def unproved_cases(
        self, expr: sp.Expr, domain: Domain, stop_early: bool = False, splits_taken: tuple[Split, ...] = ()
    ) -> list[UnprovedCase]:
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
            return [UnprovedCase(domain, None)]
        if attempt.residual is None:
            self.relations.update(dict.fromkeys(attempt.relations))
            splits = [Split(divisor, (NIL,)) for divisor in attempt.unsafe_divisors]
            if any(split in splits_taken for split in splits) or (splits and len(splits_taken) >= _MAX_DEPTH):
                return [UnprovedCase(domain, None)]
        else:
            # Inequalities may have closed in on an equation, as m ≤ n and n ≤ m do.
            implied_equations = [
                Split(f, (NIL,)) for f, signs in domain.facts if signs != NIL and domain.sign(f) == NIL
            ]
            implied_equations += [
                Split(f, (NIL,)) for f, signs in domain.facts if signs == NIL and not domain.equations
            ]
            splits = [split for split in (*attempt.splits, *implied_equations) if split not in splits_taken][
                :1
            ]
            if not splits or len(splits_taken) >= _MAX_DEPTH or (stop_early and looks_nonzero(expr, domain)):
                return [UnprovedCase(domain, None if stop_early else attempt.residual())]
        found: list[UnprovedCase] = []
        for argument, cases in splits:
            for signs in cases:
                for case in equate(domain, argument) if signs == NIL else [domain.assume(argument, signs)]:
                    try:
                        found += (
                            self.unproved_cases(
                                expr, case, stop_early, (*splits_taken, Split(argument, cases))
                            )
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


def looks_nonzero(expr: sp.Expr, domain: Domain) -> bool:
    """A numeric filter that spares work on what is false. A wrong answer could only lose a proof."""
    if domain.equations:
        return False
    sample = with_test_functions(with_sample_terms(expr))
    try:
        point = Sampler(domain, [sample], seed=0).moderate_point(4)
        with precision(QUICK_BITS):
            return point is not None and is_nonzero(point.evaluator().ball(sample))
    except Unsupported:
        return False


def _attempt(form: NormalForm, expr: sp.Expr) -> _Attempt:
    ring, domain = form.ring, form.domain

    def cannot_vanish(polynomial: Polynomial) -> bool:
        return all(domain.is_nonzero(ring.polynomial_expr(f)) for f, _ in ring.factors(polynomial)[1])

    value = ring.zero if vanishes_over_denominators(form, expr) else form.reduced(expr)
    residual, on_equations = value.numerator, False
    if not residual.is_zero() and domain.equations:
        # Over a Γ that may have a pole, a quotient vanishes although its numerator does not.
        quotients = map(form.reduced, domain.equations)
        equations = [
            q.numerator for q in quotients if not may_have_pole(ring.polynomial_expr(q.denominator), domain)
        ]
        on_equations = vanishes_on_equations(
            ring, ring.reduce(ring.from_polynomial(residual)).numerator, equations, cannot_vanish
        )
    if not residual.is_zero() and not on_equations:
        parts = set(walk(*(ring.generators[j] for j in ring.generators_in(residual))))
        return _Attempt(
            lambda: ring.polynomial_expr(residual),
            [split for part, split in form.splits.items() if part in parts],
            [],
            [],
        )
    unsafe_divisors: dict[sp.Expr, None] = {}
    for factor, shown in form.divisor_factors():
        # Continuity settles the zeros of a divisor, unless an equation or an integer holds us on them.
        discrete = form.used_an_integer and all(map(domain.is_integer, free(shown)))
        if (on_equations or discrete or _is_zero_divisor(form, factor)) and not domain.is_nonzero(shown):
            unsafe_divisors[shown] = None
    wronskians = [name for product, name in form.wronskians if on_equations or id(product) in ring.rules_used]
    relations = [*form.relations, *wronskians, *(["the given equations"] if on_equations else [])]
    return _Attempt(None, [], list(unsafe_divisors), relations)


def _is_zero_divisor(form: NormalForm, polynomial: Polynomial) -> bool:
    """Whether its norm, by resultants with the ring's algebraic relations, is zero. True if in doubt.

    √(x²) − x is a nonzero polynomial in its generators, yet it vanishes on a whole half-line.
    """
    ring = form.ring
    present = ring.from_polynomial(polynomial).support
    for monomial, value, support in reversed(ring.rules):
        index = support.bit_length() - 1
        is_field_extension = ring.generators[index] is sp.I or isinstance(ring.generators[index], sp.cos)
        if support == 1 << index and support & present and not is_field_extension:
            if len(polynomial) > _MAX_RESULTANT_TERMS or monomial.total_degree() > _MAX_RESULTANT_DEGREE:
                return True
            norm = polynomial.resultant(
                monomial * value.denominator - value.numerator, ring.context.name(index)
            )
            polynomial = ring.reduce(ring.from_polynomial(norm)).numerator
            present = ring.from_polynomial(polynomial).support
    return bool(polynomial.is_zero())
