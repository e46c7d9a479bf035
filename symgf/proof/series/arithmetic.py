"""Sums and products of generalized power series in a variable t → 0⁺.

A term is c · exp(Σ q t⁻ᵖ) · t^(e + r), with e symbolic and r rational. The coefficients c and q may hold
ℓ = log(1/t). An error O(t^r) allows any power of ℓ as a factor.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import inf
from typing import NamedTuple, TypeAlias

import sympy as sp

from ...algebra.normal import Domain, tidy
from ...algebra.tree import ZERO, add, contains, mul, neg, sub, walk
from ..prover import Prover, looks_nonzero

# A rational power of t; infinite for the error of what is exact.
Exponent: TypeAlias = Fraction | float
NOUGHT = Fraction(0)
# Arbitrary: the sign of a larger coefficient costs more to find than its normal form.
_MOST_SIGNED_OPERANDS = 60


class Scale(NamedTuple):
    """exp(Σ q t⁻ᵖ) tᵉ. `phase` holds the pairs (p, q), the largest p first."""

    phase: tuple[tuple[Fraction, sp.Expr], ...] = ()
    exponent: sp.Expr = ZERO


PLAIN = Scale()


class Term(NamedTuple):
    scale: Scale
    power: Fraction
    coefficient: sp.Expr


class Part(NamedTuple):
    """The terms of one scale, by rising power, and the power of their error."""

    terms: dict[Fraction, sp.Expr]
    error: Exponent

    @property
    def order(self) -> Exponent:
        return next(iter(self.terms), self.error)


Series: TypeAlias = dict[Scale, Part]


def monomial(coefficient: sp.Expr, power: Fraction = NOUGHT, scale: Scale = PLAIN) -> Series:
    return {} if coefficient is ZERO else {scale: Part({power: coefficient}, inf)}


def terms_of(series: Series) -> Iterator[Term]:
    return (Term(scale, *item) for scale, part in series.items() for item in part.terms.items())


def errors_of(series: Series) -> Iterator[Term]:
    """Each as a term whose coefficient means nothing."""
    return (Term(scale, Fraction(part.error), ZERO) for scale, part in series.items() if part.error < inf)


def bound_of(series: Series) -> Series:
    """O(series)."""
    return {scale: Part({}, part.order) for scale, part in series.items()}


def as_fraction(number: sp.Rational) -> Fraction:
    return Fraction(number.p, number.q)


def as_rational(power: Fraction) -> sp.Rational:
    return sp.Rational(power.numerator, power.denominator)


class SeriesRing:
    """It keeps the powers of each scale that are less than `depth` above its first."""

    def __init__(self, domain: Domain, depth: int, prover: Prover) -> None:
        self.domain, self.depth, self.prover = domain, depth, prover
        self._canonical: dict[sp.Expr, sp.Expr] = {ZERO: ZERO}
        self._vanishing: dict[sp.Expr, bool] = {}

    def vanishes(self, expr: sp.Expr) -> bool:
        if expr not in self._vanishing:
            plain = tidy(expr)
            may_hide_zero = contains(plain, sp.Function, sp.Pow) or bool(self.domain.equations)
            is_small = sum(len(node.args) for node in walk(plain)) <= _MOST_SIGNED_OPERANDS
            self._vanishing[expr] = plain is ZERO or (
                may_hide_zero
                and not (self.domain.is_nonzero(plain) if is_small else looks_nonzero(plain, self.domain))
                and self.prover.vanishes(plain, self.domain)
            )
        return self._vanishing[expr]

    def canonical(self, expr: sp.Expr) -> sp.Expr:
        """One expression for all that are equal, so that equal scales meet."""
        if expr not in self._canonical:
            plain = tidy(expr)
            equal = (known for known in set(self._canonical.values()) if self.vanishes(sub(plain, known)))
            self._canonical[expr] = plain if plain.is_Rational else next(equal, plain)
        return self._canonical[expr]

    def scale(self, phase: Iterable[tuple[Fraction, sp.Expr]], exponent: sp.Expr) -> tuple[Scale, Fraction]:
        """With the rational part of the exponent taken out."""
        grouped = defaultdict(list)
        for power, rate in phase:
            grouped[power].append(rate)
        rates = ((power, self.canonical(add(*grouped[power]))) for power in sorted(grouped, reverse=True))
        exponent = tidy(exponent)
        number = add(*(term for term in sp.Add.make_args(exponent) if term.is_Rational))
        rest = self.canonical(sub(exponent, number))
        if rest.is_Rational:
            number, rest = number + rest, ZERO
        return Scale(tuple(pair for pair in rates if pair[1] is not ZERO), rest), as_fraction(number)

    def scale_of_product(self, first: Scale, second: Scale) -> tuple[Scale, Fraction]:
        if PLAIN in (first, second):
            return second if first == PLAIN else first, NOUGHT
        return self.scale((*first.phase, *second.phase), add(first.exponent, second.exponent))

    def ratio(self, top: Term, bottom: Term) -> tuple[Scale, Fraction]:
        """The scale and the power of their quotient."""
        if top.scale == bottom.scale:
            return PLAIN, top.power - bottom.power
        inverse = ((power, neg(rate)) for power, rate in bottom.scale.phase)
        scale, shift = self.scale(
            (*top.scale.phase, *inverse), sub(top.scale.exponent, bottom.scale.exponent)
        )
        return scale, shift + top.power - bottom.power

    def collected(self, terms: Iterable[Term], errors: Iterable[tuple[Scale, Exponent]]) -> Series:
        least: dict[Scale, Exponent] = defaultdict(lambda: inf)
        for scale, error in errors:
            least[scale] = min(least[scale], error)
        grouped: dict[Scale, dict[Fraction, list[sp.Expr]]] = defaultdict(lambda: defaultdict(list))
        for scale, power, coefficient in terms:
            if power < least[scale]:
                grouped[scale][power].append(coefficient)
        parts = {scale: self._part(grouped[scale], error) for scale, error in least.items()}
        return {scale: part for scale, part in parts.items() if part.order < inf}

    def _part(self, grouped: dict[Fraction, list[sp.Expr]], error: Exponent) -> Part:
        kept: dict[Fraction, sp.Expr] = {}
        for power in sorted(grouped):
            if kept and power >= next(iter(kept)) + self.depth:
                return Part(kept, power)
            if (total := tidy(add(*grouped[power]))) is not ZERO:
                kept[power] = total
        return Part(kept, error)

    def sum(self, *summands: Series) -> Series:
        errors = [(scale, part.error) for series in summands for scale, part in series.items()]
        return self.collected((term for series in summands for term in terms_of(series)), errors)

    def product(self, first: Series, second: Series) -> Series:
        terms, errors = list[Term](), list[tuple[Scale, Exponent]]()
        for one, a in first.items():
            for other, b in second.items():
                scale, shift = self.scale_of_product(one, other)
                errors.append((scale, shift + min(a.order + b.error, b.order + a.error)))
                terms += (
                    Term(scale, shift + p + q, mul(c, d))
                    for p, c in a.terms.items()
                    for q, d in b.terms.items()
                )
        return self.collected(terms, errors)

    def whole_power(self, base: Series, count: int) -> Series:
        result = base if count else monomial(sp.S.One)
        for bit in bin(count)[3:]:
            result = self.product(result, result)
            result = self.product(result, base) if bit == "1" else result
        return result
