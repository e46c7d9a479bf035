"""Exact fractions of polynomials, over generators that may obey rewriting rules."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from ..tree import add, mul, power

# FLINT's `fmpq_mpoly`.
Polynomial = Any
Result = TypeVar("Result")

# Arbitrary. FLINT cannot be interrupted, so these limit one call: the pairs of terms in a product, the terms
# of a result, the degree of a power, and the terms and the degree of what is factored.
_MAX_PRODUCT = 4_000_000
_MAX_TERMS = 200_000
_MAX_DEGREE = 4000
_MAX_FACTORED, _MAX_FACTORED_DEGREE = 400, 60
# Arbitrary: the expression of a longer polynomial is not cached.
_MAX_CACHED_TERMS = 50


class Undefined(Exception):
    """An expression has no value anywhere in the case at hand. The message says why."""


class TooLarge(Exception):
    """The normal form would be too large to build."""


class Restart(Exception):
    """Something was learnt that changes the choice of generators."""


class RationalFunction:
    """A quotient with a monic denominator. Bit j of `support` is set if generator j may be present."""

    __slots__ = ("denominator", "lowest", "numerator", "rules_applied", "support")

    def __init__(
        self, numerator: Polynomial, denominator: Polynomial, support: int, rules_applied: int = 0
    ) -> None:
        self.numerator, self.denominator, self.support = numerator, denominator, support
        # It is in lowest terms under this many of the ring's rules; 0 if that is not known.
        self.rules_applied = rules_applied
        self.lowest: RationalFunction | None = None  # what it was last reduced to

    def __iter__(self) -> Iterator[Polynomial]:
        return iter((self.numerator, self.denominator))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, RationalFunction)
            and self.numerator == other.numerator
            and self.denominator == other.denominator
        )

    def with_parts(self, numerator: Polynomial, denominator: Polynomial) -> "RationalFunction":
        """Another fraction in no other generators."""
        return RationalFunction(numerator, denominator, self.support)


class RewriteRule(NamedTuple):
    """The relation monomial = value, as cos² = 1 − sin² is."""

    monomial: Polynomial
    value: RationalFunction
    support: int  # of the monomial


@cache
def _context(capacity: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("g", capacity), "lex")


class Ring:
    """Rational functions over ℚ in up to `capacity` generators, modulo a list of rewrite rules."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.context = _context(capacity)
        self._one = self.context.constant(1)
        self.zero, self.one = self.number(0), self.number(1)
        self.generators: list[sp.Expr] = []
        self.known: dict[sp.Expr, RationalFunction] = {}
        # The monomials share no generator, so the rules never conflict.
        self.rules: list[RewriteRule] = []
        self.rules_used: set[int] = set()  # the ids of the monomials that have been rewritten
        self._exprs: dict[str, sp.Expr] = {}
        self.i = self.generator(sp.I)
        self.add_rule(self.i.numerator**2, self.number(-1))

    def add_rule(self, monomial: Polynomial, value: RationalFunction) -> None:
        self.rules.append(RewriteRule(monomial, value, self.from_polynomial(monomial).support))

    def number(self, value: fmpq | int) -> RationalFunction:
        return RationalFunction(self.context.constant(value), self._one, 0)

    def from_polynomial(self, polynomial: Polynomial) -> RationalFunction:
        return RationalFunction(polynomial, self._one, sum(1 << j for j in self.generators_in(polynomial)))

    def generator(self, expr: sp.Expr) -> RationalFunction:
        """The generator that stands for `expr`.

        Raises `Restart`, with the capacity doubled, if there is no room.
        """
        result = self.known.get(expr)
        if result is None:
            index = len(self.generators)
            if index == self.capacity:
                self.capacity *= 2
                raise Restart
            result = self.known[expr] = RationalFunction(self.context.gen(index), self._one, 1 << index)
            self.generators.append(expr)
        return result

    def add(self, a: RationalFunction, b: RationalFunction) -> RationalFunction:
        if a.numerator.is_zero() or b.numerator.is_zero():
            return b if a.numerator.is_zero() else a
        support = a.support | b.support
        if a.denominator == b.denominator:
            return RationalFunction(a.numerator + b.numerator, a.denominator, support)
        left, right = a.denominator, b.denominator
        if not (left.is_one() or right.is_one() or (common := left.gcd(right)).is_one()):
            left, right = left / common, right / common
        return RationalFunction(
            _times(a.numerator, right) + _times(b.numerator, left), _times(a.denominator, right), support
        )

    def sub(self, a: RationalFunction, b: RationalFunction) -> RationalFunction:
        return self.add(a, self.scale(b, -1))

    def scale(self, a: RationalFunction, factor: fmpq | int) -> RationalFunction:
        return RationalFunction(a.numerator * factor, a.denominator, a.support)

    def mul(self, a: RationalFunction, b: RationalFunction) -> RationalFunction:
        if a is self.one:
            return b
        return RationalFunction(
            _times(a.numerator, b.numerator), _times(a.denominator, b.denominator), a.support | b.support
        )

    def inverse(self, a: RationalFunction) -> RationalFunction:
        a = self.reduce(a)
        if a.numerator.is_zero():
            raise Undefined("a denominator is identically zero")
        return _with_monic_denominator(a.denominator, a.numerator, a.support, a.rules_applied)

    def power(self, a: RationalFunction, exponent: int) -> RationalFunction:
        if exponent < 0:
            a, exponent = self.inverse(a), -exponent
        if exponent < 2:
            return a if exponent else self.one
        height = max((c.height_bits() for c in a.numerator.coeffs()), default=0)
        if (
            exponent * max(a.numerator.total_degree(), a.denominator.total_degree(), height // 64, 1)
            > _MAX_DEGREE
        ):
            raise TooLarge
        result = a = self.reduce(a)
        for bit in bin(exponent)[3:]:
            result = self.mul(result, result)
            result = self.reduce(self.mul(result, a) if bit == "1" else result)
        return result

    def reduce(self, a: RationalFunction) -> RationalFunction:
        """Apply the rules until none does, and cancel."""
        known = a.lowest or a
        if known.rules_applied or known.denominator is self._one:
            for _, _, needs in self.rules[known.rules_applied :]:
                if known.support & needs == needs:
                    break
            else:
                return known
        a.lowest = self._in_lowest_terms(known)
        return a.lowest

    def _in_lowest_terms(self, a: RationalFunction) -> RationalFunction:
        numerator, denominator, support = a.numerator, a.denominator, a.support
        while True:
            numerator, extra, support = self._rewritten(numerator, support)
            if numerator.is_zero():
                return self.zero
            denominator = _times(denominator, extra)
            if denominator.is_one():
                return RationalFunction(numerator, denominator, support, len(self.rules))
            denominator, extra, support = self._rewritten(denominator, support)
            if extra.is_one():
                break
            numerator = _times(numerator, extra)
        if denominator.is_zero():
            raise Undefined("a denominator is identically zero")
        common = numerator.gcd(denominator)
        if not common.is_one():
            numerator, denominator = numerator / common, denominator / common
        return _with_monic_denominator(numerator, denominator, support, len(self.rules))

    def reduce_with(
        self, a: RationalFunction, rules: Iterable[tuple[Polynomial, RationalFunction]]
    ) -> RationalFunction:
        """Reduce under further rules, which the ring does not keep."""
        kept = len(self.rules)
        try:
            for monomial, value in rules:
                self.add_rule(monomial, value)
            result = self._in_lowest_terms(a)
            return result.with_parts(*result)
        finally:
            del self.rules[kept:]

    def _rewritten(self, polynomial: Polynomial, support: int) -> tuple[Polynomial, Polynomial, int]:
        """The polynomial, reduced; what it must then be divided by; and the support of both."""
        divisor, pending = self._one, 0 if polynomial.is_constant() else support
        while pending:
            # A rule is tried again only if another has brought in one of its generators.
            tried, pending = pending, 0
            for monomial, value, needs in reversed(self.rules):
                if needs & (tried | pending) and support & needs == needs:
                    while not (parts := divmod(polynomial, monomial))[0].is_zero():
                        polynomial = _times(parts[0], value.numerator) + _times(parts[1], value.denominator)
                        divisor = _times(divisor, value.denominator)
                        support, pending = support | value.support, pending | value.support
                        self.rules_used.add(id(monomial))
        return polynomial, divisor, support

    def with_real_denominator(self, a: RationalFunction) -> RationalFunction:
        imaginary, real = divmod(a.denominator, self.i.numerator)
        if imaginary.is_zero():
            return a
        partner = real - imaginary * self.i.numerator
        return self.reduce(a.with_parts(_times(a.numerator, partner), _times(a.denominator, partner)))

    def constant(self, a: RationalFunction) -> fmpq | None:
        if a.numerator.is_zero():
            return fmpq(0)
        return (
            a.numerator.leading_coefficient()
            if a.numerator.is_constant() and a.denominator.is_one()
            else None
        )

    def split_constant(self, a: RationalFunction) -> tuple[fmpq, RationalFunction]:
        """The rational constant term, and the rest."""
        constant = (a.numerator // a.denominator)[(0,) * self.context.nvars()]
        return constant, a.with_parts(a.numerator - constant * a.denominator, a.denominator)

    def factors(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        if len(polynomial) > _MAX_FACTORED or (
            len(polynomial) > 1 and polynomial.total_degree() > _MAX_FACTORED_DEGREE
        ):
            lead = polynomial.leading_coefficient()
            return lead, [(polynomial / lead, 1)]
        content, factors = polynomial.factor()
        return content, [(factor, int(count)) for factor, count in factors]

    def generators_in(self, polynomial: Polynomial) -> list[int]:
        """The indices of the generators that occur in it."""
        return [] if polynomial.is_constant() else list(compress(range(self.capacity), polynomial.degrees()))

    def polynomial_expr(self, polynomial: Polynomial) -> sp.Expr:
        if len(polynomial) > _MAX_CACHED_TERMS:
            return self._as_expr(polynomial)
        key = str(polynomial)
        if key not in self._exprs:
            self._exprs[key] = self._as_expr(polynomial)
        return self._exprs[key]

    def _as_expr(self, polynomial: Polynomial) -> sp.Expr:
        def powers(exponents: tuple[int, ...]) -> Iterator[sp.Expr]:
            pairs = compress(zip(self.generators, exponents, strict=False), exponents)
            return (base if exponent == 1 else power(base, int(exponent)) for base, exponent in pairs)

        return add(*(mul(rational(c), *powers(exponents)) for exponents, c in polynomial.terms()))

    def expr(self, a: RationalFunction) -> sp.Expr:
        numerator = self.polynomial_expr(a.numerator)
        return (
            numerator
            if a.denominator.is_one()
            else mul(numerator, power(self.polynomial_expr(a.denominator), -1))
        )

    def factored(self, a: RationalFunction) -> tuple[sp.Rational, list[tuple[sp.Expr, int]]]:
        (above, upper), (below, lower) = self.factors(a.numerator), self.factors(a.denominator)
        factors = [*upper, *((factor, -count) for factor, count in lower)]
        return rational(above / below), [(self.polynomial_expr(factor), count) for factor, count in factors]


def _with_monic_denominator(
    numerator: Polynomial, denominator: Polynomial, support: int, rules_applied: int
) -> RationalFunction:
    lead = denominator.leading_coefficient()
    if lead != 1:
        numerator, denominator = numerator / lead, denominator / lead
    return RationalFunction(numerator, denominator, support, rules_applied)


def _times(a: Polynomial, b: Polynomial) -> Polynomial:
    if a.is_one():
        return b
    if b.is_one():
        return a
    if len(a) * len(b) > _MAX_PRODUCT:
        raise TooLarge
    product = a * b
    if len(product) > _MAX_TERMS:
        raise TooLarge
    return product


def rational(value: fmpq) -> sp.Rational:
    return sp.Integer(int(value.p)) if value.q == 1 else sp.Rational(int(value.p), int(value.q))


def _in_plain_ring(expr: sp.Expr, use: Callable[[Ring, RationalFunction], Result]) -> Result:
    """Read `expr` as a fraction in which every function is an unrelated generator."""
    ring = Ring(16)

    def convert(node: sp.Expr) -> RationalFunction:
        if node not in memo:
            if node.is_Rational:
                result = ring.number(fmpq(node.p, node.q))
            elif node.is_Add or node.is_Mul:
                combine, result = (ring.add, ring.zero) if node.is_Add else (ring.mul, ring.one)
                for argument in node.args:
                    result = combine(result, convert(argument))
            elif node.is_Pow and node.exp.is_Integer:
                result = ring.power(convert(node.base), int(node.exp))
            else:
                result = ring.generator(node)
            memo[node] = result
        return memo[node]

    while True:
        memo: dict[sp.Expr, RationalFunction] = {}
        try:
            return use(ring, ring.reduce(convert(expr)))
        except Restart:
            ring = Ring(ring.capacity)


@lru_cache(maxsize=2**12)
def tidy(expr: sp.Expr) -> sp.Expr:
    """`expr` over one denominator in lowest terms, as `sympy.cancel` gives it. Functions are left alone."""
    try:
        return _in_plain_ring(expr, Ring.expr)
    except TooLarge:
        return expr


@lru_cache(maxsize=2**12)
def factorise(expr: sp.Expr) -> tuple[sp.Rational, list[tuple[sp.Expr, int]]]:
    """A rational number and irreducible factors with their powers, whose product is `expr`."""
    try:
        return _in_plain_ring(expr, Ring.factored)
    except TooLarge:
        return sp.S.One, [(expr, 1)]
