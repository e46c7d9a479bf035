"""Exact fractions of polynomials, over generators that may obey rewriting rules."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from ..tree import add, mul, power

Polynomial = Any
Result = TypeVar("Result")

# FLINT cannot be interrupted, so no single call may be large.
_MAX_PRODUCT = 4_000_000
_MAX_TERMS = 200_000
_MAX_DEGREE = 4000
_MAX_FACTORED = 400
_MAX_REMEMBERED = 50


class Undefined(Exception):
    """An expression has no value anywhere in the case at hand. The message says why."""


class TooLarge(Exception):
    """The normal form would be too large to build."""


class Restart(Exception):
    """Something was learnt that changes the choice of generators."""


class Fraction:
    """`bottom` is monic. Bit j of `support` is set if generator j may be present."""

    __slots__ = ("bottom", "lowest", "rules_met", "support", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial, support: int, rules_met: int = 0) -> None:
        self.top, self.bottom, self.support = top, bottom, support
        # It is in lowest terms under this many of the ring's rules; 0 if that is not known.
        self.rules_met = rules_met
        self.lowest: Fraction | None = None  # what it was last reduced to

    def __iter__(self) -> Iterator[Polynomial]:
        return iter((self.top, self.bottom))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fraction) and self.top == other.top and self.bottom == other.bottom

    def with_parts(self, top: Polynomial, bottom: Polynomial) -> "Fraction":
        """Another fraction in no other generators."""
        return Fraction(top, bottom, self.support)


class Rule(NamedTuple):
    monomial: Polynomial
    value: Fraction
    support: int  # of the monomial


@cache
def _context(capacity: int) -> Any:
    return fmpq_mpoly_ctx.get(("g", capacity), "lex")


class Ring:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.context = _context(capacity)
        self._one = self.context.constant(1)
        self.zero, self.one = self.number(0), self.number(1)
        self.generators: list[sp.Expr] = []
        self.known: dict[sp.Expr, Fraction] = {}
        # The monomials share no generator, so the rules never conflict.
        self.rules: list[Rule] = []
        self.fired: set[int] = set()  # the ids of the monomials that have been rewritten
        self._exprs: dict[str, sp.Expr] = {}
        self.i = self.generator(sp.I)
        self.add_rule(self.i.top**2, self.number(-1))

    def add_rule(self, monomial: Polynomial, value: Fraction) -> None:
        self.rules.append(Rule(monomial, value, self.whole(monomial).support))

    def number(self, value: Any) -> Fraction:
        return Fraction(self.context.constant(value), self._one, 0)

    def whole(self, polynomial: Polynomial) -> Fraction:
        return Fraction(polynomial, self._one, sum(1 << j for j in self.present(polynomial)))

    def generator(self, expr: sp.Expr) -> Fraction:
        result = self.known.get(expr)
        if result is None:
            index = len(self.generators)
            if index == self.capacity:
                self.capacity *= 2
                raise Restart
            result = self.known[expr] = Fraction(self.context.gen(index), self._one, 1 << index)
            self.generators.append(expr)
        return result

    def add(self, a: Fraction, b: Fraction) -> Fraction:
        if a.top.is_zero() or b.top.is_zero():
            return b if a.top.is_zero() else a
        support = a.support | b.support
        if a.bottom == b.bottom:
            return Fraction(a.top + b.top, a.bottom, support)
        left, right = a.bottom, b.bottom
        if not (left.is_one() or right.is_one() or (common := left.gcd(right)).is_one()):
            left, right = left / common, right / common
        return Fraction(_times(a.top, right) + _times(b.top, left), _times(a.bottom, right), support)

    def sub(self, a: Fraction, b: Fraction) -> Fraction:
        return self.add(a, self.scale(b, -1))

    def scale(self, a: Fraction, factor: Any) -> Fraction:
        return Fraction(a.top * factor, a.bottom, a.support)

    def mul(self, a: Fraction, b: Fraction) -> Fraction:
        if a is self.one:
            return b
        return Fraction(_times(a.top, b.top), _times(a.bottom, b.bottom), a.support | b.support)

    def inverse(self, a: Fraction) -> Fraction:
        a = self.reduce(a)
        if a.top.is_zero():
            raise Undefined("a denominator is identically zero")
        return _monic_below(a.bottom, a.top, a.support, a.rules_met)

    def power(self, a: Fraction, exponent: int) -> Fraction:
        if exponent < 0:
            a, exponent = self.inverse(a), -exponent
        if exponent < 2:
            return a if exponent else self.one
        height = max((c.height_bits() for c in a.top.coeffs()), default=0)
        if exponent * max(a.top.total_degree(), a.bottom.total_degree(), height // 64, 1) > _MAX_DEGREE:
            raise TooLarge
        result = a = self.reduce(a)
        for bit in bin(exponent)[3:]:
            result = self.mul(result, result)
            result = self.reduce(self.mul(result, a) if bit == "1" else result)
        return result

    def reduce(self, a: Fraction) -> Fraction:
        """Apply the rules until none does, and cancel."""
        known = a.lowest or a
        if known.rules_met or known.bottom is self._one:
            for _, _, needs in self.rules[known.rules_met :]:
                if known.support & needs == needs:
                    break
            else:
                return known
        a.lowest = self._in_lowest_terms(known)
        return a.lowest

    def _in_lowest_terms(self, a: Fraction) -> Fraction:
        top, bottom, support = a.top, a.bottom, a.support
        while True:
            top, extra, support = self._rewritten(top, support)
            if top.is_zero():
                return self.zero
            bottom = _times(bottom, extra)
            if bottom.is_one():
                return Fraction(top, bottom, support, len(self.rules))
            bottom, extra, support = self._rewritten(bottom, support)
            if extra.is_one():
                break
            top = _times(top, extra)
        if bottom.is_zero():
            raise Undefined("a denominator is identically zero")
        common = top.gcd(bottom)
        if not common.is_one():
            top, bottom = top / common, bottom / common
        return _monic_below(top, bottom, support, len(self.rules))

    def reduce_with(self, a: Fraction, rules: Iterable[tuple[Polynomial, Fraction]]) -> Fraction:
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
                        polynomial = _times(parts[0], value.top) + _times(parts[1], value.bottom)
                        divisor = _times(divisor, value.bottom)
                        support, pending = support | value.support, pending | value.support
                        self.fired.add(id(monomial))
        return polynomial, divisor, support

    def without_i_below(self, a: Fraction) -> Fraction:
        imaginary, real = divmod(a.bottom, self.i.top)
        if imaginary.is_zero():
            return a
        partner = real - imaginary * self.i.top
        return self.reduce(a.with_parts(_times(a.top, partner), _times(a.bottom, partner)))

    def constant(self, a: Fraction) -> fmpq | None:
        if a.top.is_zero():
            return fmpq(0)
        return a.top.leading_coefficient() if a.top.is_constant() and a.bottom.is_one() else None

    def split_constant(self, a: Fraction) -> tuple[fmpq, Fraction]:
        """The rational constant term, and the rest."""
        constant = (a.top // a.bottom)[(0,) * self.context.nvars()]
        return constant, a.with_parts(a.top - constant * a.bottom, a.bottom)

    def factors(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        if len(polynomial) > _MAX_FACTORED or (len(polynomial) > 1 and polynomial.total_degree() > 60):
            lead = polynomial.leading_coefficient()
            return lead, [(polynomial / lead, 1)]
        content, factors = polynomial.factor()
        return content, [(factor, int(count)) for factor, count in factors]

    def present(self, polynomial: Polynomial) -> list[int]:
        return [] if polynomial.is_constant() else list(compress(range(self.capacity), polynomial.degrees()))

    def polynomial_expr(self, polynomial: Polynomial) -> sp.Expr:
        if len(polynomial) > _MAX_REMEMBERED:
            return self._as_expr(polynomial)
        key = str(polynomial)
        if key not in self._exprs:
            self._exprs[key] = self._as_expr(polynomial)
        return self._exprs[key]

    def _as_expr(self, polynomial: Polynomial) -> sp.Expr:
        def powers(exponents: tuple[Any, ...]) -> Iterator[sp.Expr]:
            pairs = compress(zip(self.generators, exponents, strict=False), exponents)
            return (base if exponent == 1 else power(base, int(exponent)) for base, exponent in pairs)

        return add(*(mul(rational(c), *powers(exponents)) for exponents, c in polynomial.terms()))

    def expr(self, a: Fraction) -> sp.Expr:
        top = self.polynomial_expr(a.top)
        return top if a.bottom.is_one() else mul(top, power(self.polynomial_expr(a.bottom), -1))

    def factored(self, a: Fraction) -> tuple[sp.Rational, list[tuple[sp.Expr, int]]]:
        (above, upper), (below, lower) = self.factors(a.top), self.factors(a.bottom)
        factors = [*upper, *((factor, -count) for factor, count in lower)]
        return rational(above / below), [(self.polynomial_expr(factor), count) for factor, count in factors]


def _monic_below(top: Polynomial, bottom: Polynomial, support: int, rules_met: int) -> Fraction:
    lead = bottom.leading_coefficient()
    if lead != 1:
        top, bottom = top / lead, bottom / lead
    return Fraction(top, bottom, support, rules_met)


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


def _in_plain_ring(expr: sp.Expr, use: Callable[[Ring, Fraction], Result]) -> Result:
    """Read `expr` as a fraction in which every function is an unrelated generator."""
    ring = Ring(16)

    def convert(node: sp.Expr) -> Fraction:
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
        memo: dict[sp.Expr, Fraction] = {}
        try:
            return use(ring, ring.reduce(convert(expr)))
        except Restart:
            ring = Ring(ring.capacity)


@lru_cache(maxsize=2**12)
def tidy(expr: sp.Expr) -> sp.Expr:
    """`expr` over one denominator, with its like terms collected."""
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
