"""Expressions as linear forms, and systems of inequalities in them, by Fourier–Motzkin elimination."""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq

from ..tree import flattened, mul

# Arbitrary: elimination can square the number of constraints at each step, so no more are kept.
_MAX_CONSTRAINTS = 300


# An expression that is taken as one variable, or its number.
Unknown = Any


class Constraint(NamedTuple):
    """Σ coefficient·unknown + constant is positive, or nonnegative if not strict."""

    terms: dict[Unknown, fmpq]
    constant: fmpq
    strict: bool

    def negated(self, strict: bool) -> "Constraint":
        return Constraint({key: -value for key, value in self.terms.items()}, -self.constant, strict)

    def numbered(self, numbers: dict[Hashable, int]) -> "Constraint":
        """The same constraint with its unknowns numbered, since integers hash far faster than expressions."""
        terms: dict[Hashable, fmpq] = {
            numbers.setdefault(key, len(numbers)): v for key, v in self.terms.items()
        }
        return Constraint(terms, self.constant, self.strict)

    def tightened(self, is_integer: Callable[[Hashable], bool]) -> "Constraint":
        """Among integers, x > 0 means x ≥ 1."""
        if not self.terms or not all(map(is_integer, self.terms)):
            return self
        scale = 1 / reduce(fmpq.gcd, self.terms.values(), fmpq(0))
        constant = self.constant * scale
        rounded = constant.ceil() - 1 if self.strict else constant.floor()
        return Constraint({key: value * scale for key, value in self.terms.items()}, fmpq(rounded), False)


def eliminate(constraints: Iterable[Constraint], keep: Hashable = None) -> list[Constraint] | None:
    """What the constraints imply for `keep` alone, or None if they contradict each other.

    If the system grows too large, constraints are dropped, which can only hide a contradiction.
    """
    current = list(constraints)
    while True:
        counts: dict[Hashable, int] = {}
        for terms, constant, strict in current:
            if not terms and (constant < 0 or (strict and constant == 0)):
                return None
            for key in terms:
                counts[key] = counts.get(key, 0) + 1
        counts.pop(keep, None)
        if not counts:
            return [constraint for constraint in current if constraint.terms]
        unknown = min(counts, key=counts.__getitem__)
        lower, upper, others = list[Constraint](), list[Constraint](), list[Constraint]()
        for constraint in current:
            slope = constraint.terms.get(unknown)
            if constraint.terms:
                (others if slope is None else lower if slope > 0 else upper).append(constraint)
        current = (others + [_combined(a, b, unknown) for a in lower for b in upper])[:_MAX_CONSTRAINTS]


def _combined(a: Constraint, b: Constraint, unknown: Hashable) -> Constraint:
    ratio = -a.terms[unknown] / b.terms[unknown]
    terms = dict(a.terms)
    for key, value in b.terms.items():
        terms[key] = terms.get(key, 0) + ratio * value
    nonzero = {key: value for key, value in terms.items() if value}
    return Constraint(nonzero, a.constant + ratio * b.constant, a.strict or b.strict)


@lru_cache(maxsize=2**12)
def linear_form(expr: sp.Expr) -> Constraint:
    """`expr` as a sum of rational multiples of unknowns: symbols, functions, and products of them."""
    if expr.is_Rational:
        return Constraint({}, fmpq(expr.p, expr.q), False)
    if expr.is_Add:
        forms = [linear_form(term) for term in expr.args]
        terms: dict[Unknown, fmpq] = {}
        for form in forms:
            for atom, value in form.terms.items():
                terms[atom] = terms.get(atom, 0) + value
        constant = sum((form.constant for form in forms), fmpq(0))
        return Constraint({atom: value for atom, value in terms.items() if value}, constant, False)
    if expr.is_Mul:
        factors = list(flattened(expr))
        number = sp.Mul(*(factor for factor in factors if factor.is_Rational))
        rest = sorted((factor for factor in factors if not factor.is_Rational), key=hash)
        inner = (
            linear_form(mul(*rest)) if len(rest) < 2 else Constraint({mul(*rest): fmpq(1)}, fmpq(0), False)
        )
        scale = fmpq(number.p, number.q)
        return Constraint({atom: scale * v for atom, v in inner.terms.items()}, scale * inner.constant, False)
    return Constraint({expr: fmpq(1)}, fmpq(0), False)


def ratio_of(a: Constraint, b: Constraint) -> fmpq | None:
    if not a.terms or a.terms.keys() != b.terms.keys():
        return None
    ratio = next(value / b.terms[atom] for atom, value in a.terms.items())
    same = a.constant == ratio * b.constant and all(v == ratio * b.terms[atom] for atom, v in a.terms.items())
    return ratio if same else None


def terms_of(expr: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, and of the sums inside it."""
    return [term for part in expr.args for term in terms_of(part)] if expr.is_Add else [expr]
