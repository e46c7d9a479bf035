"""Sparse linear algebra over ℚ, on the coefficients of polynomials."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

from flint import fmpq

from ...algebra.normal import RationalFunction, Ring

Key = TypeVar("Key", bound=Hashable)
# The coefficient of each monomial, which is known by its text.
Vector = dict[str, fmpq]
Combination = dict[int, fmpq]


def vectors_of(ring: Ring, fractions: Sequence[RationalFunction]) -> list[Vector]:
    """Their numerators over one denominator."""
    common = ring.one.numerator
    for denominator in {str(each.denominator): each.denominator for each in fractions}.values():
        common *= denominator / common.gcd(denominator)
    whole, vectors = ring.from_polynomial(common), []
    for each in fractions:
        weight = whole.with_parts(common / each.denominator, whole.denominator)
        numerator = ring.reduce(
            ring.mul(each.with_parts(each.numerator, whole.denominator), weight)
        ).numerator
        # FLINT's text is far quicker to make than its tuples of exponents.
        monomials = (
            term.lstrip("-0123456789/*") for term in str(numerator).replace(" - ", " + ").split(" + ")
        )
        vectors.append(dict(zip(monomials, numerator.coeffs(), strict=False)))
    return vectors


class Echelon:
    """The span of some vectors. The earlier ones are preferred in a combination."""

    def __init__(self, vectors: Sequence[Vector]) -> None:
        self._pivots: dict[str, tuple[Vector, Combination]] = {}
        # A basis of the combinations that are zero.
        self.relations: list[Combination] = []
        for index, vector in enumerate(vectors):
            rest, taken = self._reduced(vector)
            combination = {index: fmpq(1), **{j: -weight for j, weight in taken.items()}}
            if rest:
                self._pivots[max(rest)] = rest, combination
            else:
                self.relations.append(combination)

    def combination(self, target: Vector) -> Combination | None:
        """The weights with which the vectors add up to `target`, if there are any."""
        rest, taken = self._reduced(target)
        return None if rest else taken

    def _reduced(self, vector: Vector) -> tuple[Vector, Combination]:
        rest, taken = dict(vector), Combination()
        while rest and (lead := max(rest)) in self._pivots:
            pivot, combination = self._pivots[lead]
            weight = rest[lead] / pivot[lead]
            add_multiple(rest, -weight, pivot)
            add_multiple(taken, weight, combination)
        return rest, taken


def add_multiple(total: dict[Key, fmpq], weight: fmpq, part: dict[Key, fmpq]) -> None:
    for key, value in part.items():
        if value := total.pop(key, 0) + weight * value:
            total[key] = value
