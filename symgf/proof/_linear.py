"""Systems of linear inequalities with rational coefficients, by Fourier–Motzkin elimination."""

from collections.abc import Callable, Hashable, Iterable
from functools import reduce
from typing import Any, NamedTuple

from flint import fmpq

_MAX_CONSTRAINTS = 300


class Constraint(NamedTuple):
    """Σ coefficient·unknown + constant is positive, or nonnegative if not strict."""

    terms: dict[Any, fmpq]
    constant: fmpq
    strict: bool

    def negated(self, strict: bool) -> "Constraint":
        return Constraint({key: -value for key, value in self.terms.items()}, -self.constant, strict)

    def numbered(self, numbers: dict[Hashable, int]) -> "Constraint":
        """With small integers for unknowns, which are far quicker to look up than expressions."""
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
