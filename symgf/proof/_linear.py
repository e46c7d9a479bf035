"""Systems of linear inequalities with rational coefficients, by Fourier–Motzkin elimination."""

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import NamedTuple

_MAX_CONSTRAINTS = 300


class Constraint(NamedTuple):
    """Σ coefficient·unknown + constant is positive, or nonnegative if not strict."""

    terms: dict[Hashable, Fraction]
    constant: Fraction
    strict: bool

    def negated(self, strict: bool) -> "Constraint":
        return Constraint({key: -value for key, value in self.terms.items()}, -self.constant, strict)

    def tightened(self, is_integer: Callable[[Hashable], bool]) -> "Constraint":
        """Among integers, x > 0 means x ≥ 1."""
        if not self.terms or not all(map(is_integer, self.terms)):
            return self
        values = self.terms.values()
        scale = Fraction(lcm(*(v.denominator for v in values)), gcd(*(v.numerator for v in values)))
        constant = self.constant * scale
        rounded = ceil(constant) - 1 if self.strict else floor(constant)
        return Constraint({key: value * scale for key, value in self.terms.items()}, Fraction(rounded), False)


def eliminate(constraints: Iterable[Constraint], keep: Hashable = None) -> list[Constraint] | None:
    """What the constraints imply for `keep` alone, or None if they contradict each other.

    If the system grows too large, constraints are dropped, which can only hide a contradiction.
    """
    current = list(constraints)
    while True:
        if any(not c.terms and (c.constant < 0 or (c.strict and c.constant == 0)) for c in current):
            return None
        current = [c for c in current if c.terms][:_MAX_CONSTRAINTS]
        counts: dict[Hashable, int] = {}
        for constraint in current:
            for key in constraint.terms:
                counts[key] = counts.get(key, 0) + 1
        counts.pop(keep, None)
        if not counts:
            return current
        unknown = min(counts, key=counts.__getitem__)
        lower = [c for c in current if c.terms.get(unknown, 0) > 0]
        upper = [c for c in current if c.terms.get(unknown, 0) < 0]
        current = [c for c in current if unknown not in c.terms]
        current += [_combined(a, b, unknown) for a in lower for b in upper]


def _combined(a: Constraint, b: Constraint, unknown: Hashable) -> Constraint:
    ratio = -a.terms[unknown] / b.terms[unknown]
    terms = {key: a.terms.get(key, 0) + ratio * b.terms.get(key, 0) for key in {**a.terms, **b.terms}}
    nonzero = {key: value for key, value in terms.items() if value}
    return Constraint(nonzero, a.constant + ratio * b.constant, a.strict or b.strict)
