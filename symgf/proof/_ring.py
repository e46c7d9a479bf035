"""Exact fractions of polynomials, over generators that may obey rewriting rules."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from ..algebra._trees import add, mul, power

Polynomial = Any
Result = TypeVar("Result")

# FLINT cannot be interrupted, so no single call may be large.
_MAX_PRODUCT = 4_000_000
_MAX_TERMS = 200_000
_MAX_DEGREE = 4000
_MAX_FACTORED = 400


class Undefined(Exception):
    """An expression has no value anywhere in the case at hand. The message says why."""


class TooLarge(Exception):
    """The normal form would be too large to build."""


class Restart(Exception):
    """Something was learnt that changes the choice of generators."""


class Fraction(NamedTuple):
    top: Polynomial
    bottom: Polynomial  # monic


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
        # A monomial and what it equals. The monomials share no generator, so the rules never conflict.
        self.rules: list[tuple[Polynomial, Fraction]] = []
        self.fired: set[int] = set()  # the ids of the monomials that have been rewritten
        self.i = self.generator(sp.I)
        self.rules.append((self.i.top**2, self.number(-1)))

    def number(self, value: Any) -> Fraction:
        return Fraction(self.context.constant(value), self._one)

    def whole(self, polynomial: Polynomial) -> Fraction:
        return Fraction(polynomial, self._one)

    def generator(self, expr: sp.Expr) -> Fraction:
        if expr not in self.known:
            if len(self.generators) == self.capacity:
                self.capacity *= 2
                raise Restart
            self.known[expr] = self.whole(self.context.gen(len(self.generators)))
            self.generators.append(expr)
        return self.known[expr]

    def add(self, a: Fraction, b: Fraction) -> Fraction:
        if a.top.is_zero() or b.top.is_zero():
            return b if a.top.is_zero() else a
        if a.bottom == b.bottom:
            return Fraction(a.top + b.top, a.bottom)
        common = a.bottom.gcd(b.bottom)
        left, right = a.bottom / common, b.bottom / common
        return Fraction(_times(a.top, right) + _times(b.top, left), _times(a.bottom, right))

    def sub(self, a: Fraction, b: Fraction) -> Fraction:
        return self.add(a, self.scale(b, -1))

    def scale(self, a: Fraction, factor: Any) -> Fraction:
        return Fraction(a.top * factor, a.bottom)

    def mul(self, a: Fraction, b: Fraction) -> Fraction:
        return Fraction(_times(a.top, b.top), _times(a.bottom, b.bottom))

    def inverse(self, a: Fraction) -> Fraction:
        a = self.reduce(a)
        if a.top.is_zero():
            raise Undefined("a denominator is identically zero")
        lead = a.top.leading_coefficient()
        return Fraction(a.bottom / lead, a.top / lead)

    def power(self, a: Fraction, exponent: int) -> Fraction:
        if exponent < 0:
            a, exponent = self.inverse(a), -exponent
        if exponent == 1:
            return a
        height = max((c.height_bits() for c in a.top.coeffs()), default=0)
        if exponent * max(a.top.total_degree(), a.bottom.total_degree(), height // 64, 1) > _MAX_DEGREE:
            raise TooLarge
        result = self.one
        for bit in bin(exponent)[2:]:
            result = self.mul(result, result)
            result = self.reduce(self.mul(result, a) if bit == "1" else result)
        return result

    def rewrite(self, a: Fraction) -> Fraction:
        """Apply the rules to the numerator."""
        top, extra = self._rewritten(a.top)
        return Fraction(top, a.bottom if extra.is_one() else _times(a.bottom, extra))

    def reduce(self, a: Fraction) -> Fraction:
        """Apply the rules until none does, and cancel."""
        while True:
            top, bottom = self.rewrite(a)
            if top.is_zero():
                return self.zero
            if bottom.is_one():
                return Fraction(top, bottom)
            bottom, extra = self._rewritten(bottom)
            if extra.is_one():
                break
            a = Fraction(_times(top, extra), bottom)
        if bottom.is_zero():
            raise Undefined("a denominator is identically zero")
        common = top.gcd(bottom)
        top, bottom = top / common, bottom / common
        lead = bottom.leading_coefficient()
        return Fraction(top / lead, bottom / lead)

    def _rewritten(self, polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The polynomial, reduced, and what it must then be divided by."""
        divisor, changed = self._one, not polynomial.is_constant()
        while changed:
            changed = False
            for monomial, value in reversed(self.rules):
                while not (parts := divmod(polynomial, monomial))[0].is_zero():
                    polynomial = _times(parts[0], value.top) + _times(parts[1], value.bottom)
                    divisor, changed = _times(divisor, value.bottom), True
                    self.fired.add(id(monomial))
        return polynomial, divisor

    def without_i_below(self, a: Fraction) -> Fraction:
        imaginary, real = divmod(a.bottom, self.i.top)
        if imaginary.is_zero():
            return a
        partner = real - imaginary * self.i.top
        return self.reduce(Fraction(_times(a.top, partner), _times(a.bottom, partner)))

    def constant(self, a: Fraction) -> fmpq | None:
        if a.top.is_zero():
            return fmpq(0)
        return a.top.leading_coefficient() if a.top.is_constant() and a.bottom.is_one() else None

    def split_constant(self, a: Fraction) -> tuple[fmpq, Fraction]:
        """The rational constant term, and the rest."""
        constant = (a.top // a.bottom)[(0,) * self.context.nvars()]
        return constant, Fraction(a.top - constant * a.bottom, a.bottom)

    def factors(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        if len(polynomial) > _MAX_FACTORED or (len(polynomial) > 1 and polynomial.total_degree() > 60):
            lead = polynomial.leading_coefficient()
            return lead, [(polynomial / lead, 1)]
        content, factors = polynomial.factor()
        return content, [(factor, int(count)) for factor, count in factors]

    def present(self, polynomial: Polynomial) -> list[int]:
        return [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]

    def polynomial_expr(self, polynomial: Polynomial) -> sp.Expr:
        present = self.present(polynomial)
        return add(
            *(
                mul(rational(c), *(power(self.generators[j], int(exponents[j])) for j in present))
                for exponents, c in polynomial.terms()
            )
        )

    def expr(self, a: Fraction) -> sp.Expr:
        return mul(self.polynomial_expr(a.top), power(self.polynomial_expr(a.bottom), -1))

    def factored(self, a: Fraction) -> tuple[sp.Rational, list[tuple[sp.Expr, int]]]:
        (above, upper), (below, lower) = self.factors(a.top), self.factors(a.bottom)
        factors = [*upper, *((factor, -count) for factor, count in lower)]
        return rational(above / below), [(self.polynomial_expr(factor), count) for factor, count in factors]


def _times(a: Polynomial, b: Polynomial) -> Polynomial:
    if len(a) * len(b) > _MAX_PRODUCT:
        raise TooLarge
    product = a * b
    if len(product) > _MAX_TERMS:
        raise TooLarge
    return product


def rational(value: fmpq) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))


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
