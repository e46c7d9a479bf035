"""Polynomials as products of named irreducible sums, each as short as the relations allow."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce

import sympy as sp
from flint import fmpq

from ...algebra.normal import Polynomial, RationalFunction, Ring, rational
from ...algebra.tree import free, ordered, split_jet, substitute
from .basis import Basis
from .roots import Roots, is_root

Rule = tuple[Polynomial, RationalFunction]
# Arbitrary: the most terms of a sum that is regrouped.
_MAX_REGROUPED = 600
# Fitted to print: the widths in ems of a symbol, a sign between terms, and a function less its argument.
SYMBOL_WIDTH, SIGN_WIDTH, _CALL_WIDTH = 0.9, 1.3, 2.2
# Fitted to papers: one more term at the top of a sum costs this share of a term's width, and brackets an em.
_TERM_COST, _BRACKETS = 0.25, 1


class Factors:
    """The ring in which a system is solved. Its generators are symbols: parameters, atoms and names.

    No relation is applied unless it shortens a sum, since one that is forced hides factors.
    """

    def __init__(self, basis: Basis, roots: Roots, capacity: int) -> None:
        self.basis, self.roots, self.ring = basis, roots, Ring(capacity)
        # What each name stands for: an irreducible sum, a quotient of such sums, or a sum of quotients.
        self.sums: dict[sp.Symbol, Polynomial] = {}
        self.quotients: dict[sp.Symbol, sp.Expr] = {}
        self.totals: dict[sp.Symbol, sp.Expr] = {}
        self._trees: dict[sp.Symbol, sp.Expr] = {}
        self._fractions: dict[sp.Expr, RationalFunction] = {}
        self._products: dict[str, sp.Expr] = {}
        self._equation_rules: list[Rule] = []

    def matrix(self, rows: list[list[sp.Expr]], equations: list[sp.Expr]) -> list[list[Polynomial]]:
        """The rows in the basis. The `equations` are zero, and may shorten them."""
        ring, basis = self.ring, self.basis
        *written, equations = ([*map(basis.written, row)] for row in (*rows, equations))
        for symbol in ordered(frozenset().union(*(free(entry) for row in rows for entry in row))):
            ring.generator(symbol)
        for product, value in basis.reductions():
            ring.add_rule(self.fraction(product).numerator, self.fraction(value))
        # An equation may be solved for any of its terms.
        for equation in equations:
            polynomial = ring.reduce(self.fraction(equation)).numerator
            for exponents, coefficient in polynomial.terms():
                if not (monomial := ring.context.term(1, exponents)).is_constant():
                    self._equation_rules.append(
                        (monomial, ring.from_polynomial(monomial - polynomial / coefficient))
                    )
        return [
            self.primitive([self._shortened(ring.reduce(self.fraction(e))) for e in row]) for row in written
        ]

    def primitive(self, values: list[RationalFunction]) -> list[Polynomial]:
        """The same ratios, in polynomials with no common factor."""
        common = self.ring.one.numerator
        for value in values:
            common *= value.denominator / common.gcd(value.denominator)
        row = [value.numerator * (common / value.denominator) for value in values]
        content = reduce(lambda a, b: a.gcd(b), row)
        return row if content.is_zero() else [entry / content for entry in row]

    def fraction(self, expr: sp.Expr) -> RationalFunction:
        ring = self.ring
        if expr not in self._fractions:
            if expr.is_Rational:
                result = ring.number(fmpq(expr.p, expr.q))
            elif expr.is_Add or expr.is_Mul:
                result = reduce(ring.add if expr.is_Add else ring.mul, map(self.fraction, expr.args))
            elif expr.is_Pow:
                result = ring.power(self.fraction(expr.base), int(expr.exp))
            else:
                result = ring.generator(expr)
            self._fractions[expr] = result
        return self._fractions[expr]

    def symbols_in(self, polynomial: Polynomial) -> list[sp.Expr]:
        return [self.ring.generators[j] for j in self.ring.generators_in(polynomial)]

    def tree(self, expr: sp.Expr) -> sp.Expr:
        """What an expression in atoms and names stands for."""
        for symbol in free(expr).difference(self._trees):
            if symbol in self.sums:
                self._trees[symbol] = self.tree(self.ring.polynomial_expr(self.sums[symbol]))
            elif (body := self.quotients.get(symbol, self.totals.get(symbol))) is not None:
                self._trees[symbol] = self.tree(body)
            else:
                self._trees[symbol] = substitute(self.basis.meanings.get(symbol, symbol), self.roots.meanings)
        return substitute(expr, {symbol: self._trees[symbol] for symbol in free(expr)})

    def product(self, polynomial: Polynomial) -> sp.Expr:
        if polynomial.is_zero():
            return sp.S.Zero
        content, factors = self.ring.factors(polynomial)
        return sp.Mul(rational(content), *(self._factor(factor) ** count for factor, count in factors))

    def _factor(self, polynomial: Polynomial) -> sp.Expr:
        key = str(polynomial)
        if key not in self._products:
            self._products[key] = self._new_factor(polynomial)
        return self._products[key]

    def _new_factor(self, polynomial: Polynomial) -> sp.Expr:
        ring = self.ring
        if len(polynomial) == 1:
            return sp.Mul(
                *(s**d for s, d in zip(ring.generators, map(int, polynomial.degrees()), strict=False) if d)
            )
        top, bottom = self._shortened(ring.reduce(ring.from_polynomial(polynomial)))
        if top != polynomial or not bottom.is_one():
            return self.product(top) / self.product(bottom)
        # Of a sum's multiples by ±1 and ±i one has a name: that whose terms are mostly real and positive.
        # In a tie the most outgoing term decides, or else the simplest.
        weights = {j: self.basis.outwardness(ring.generators[j]) for j in ring.generators_in(polynomial)}

        def precedence(exponents: tuple[int, ...]) -> tuple[int, int, tuple[int, ...], int]:
            outward = sum(weight * exponents[j] for j, weight in weights.items())
            return outward, -sum(exponents[1:]), exponents[1:], -exponents[0]

        terms = sorted(polynomial.terms(), key=lambda term: precedence(term[0]))
        imaginary, negative = [e[0] for e, _ in terms], [c < 0 for _, c in terms]
        if (2 * sum(imaginary), imaginary[-1]) > (len(terms), 0):
            turned = ring.reduce(ring.from_polynomial(-polynomial * ring.i.numerator)).numerator
            return sp.I * self.product(turned)
        sign = -1 if (2 * sum(negative), negative[-1]) > (len(terms), 0) else 1
        name = sp.Dummy()
        self.sums[name] = sign * polynomial
        return sign * name

    def named_quotient(self, product: sp.Expr) -> sp.Expr:
        """The product by one name, if it divides by a sum. A number and a phase stay outside."""
        if free(sp.denom(product)).isdisjoint(self.sums):
            return product
        meanings = {symbol: self.basis.meanings.get(symbol, symbol) for symbol in free(product)}
        inside = [symbol for symbol, meaning in meanings.items() if not isinstance(meaning, sp.exp)]
        rest, sums = product.as_independent(*inside, as_Add=False)
        name = next((name for name, known in self.quotients.items() if known == sums), sp.Dummy())
        self.quotients[name] = sums
        return rest * name

    def _shortened(self, value: RationalFunction) -> RationalFunction:
        ring = self.ring
        while not value.numerator.is_zero():
            for monomial, (top, bottom) in self._rules(value.numerator):
                quotient, rest = divmod(value.numerator, monomial)
                if not quotient.is_zero():
                    shorter = ring.reduce(ring.from_polynomial(quotient * top + rest * bottom))
                    if len(shorter.numerator) < len(value.numerator):
                        value = ring.reduce(
                            ring.mul(shorter, ring.inverse(ring.from_polynomial(bottom * value.denominator)))
                        )
                        break
            else:
                break
        return value

    def _rules(self, polynomial: Polynomial) -> Iterator[Rule]:
        yield from self._equation_rules
        for product, value in self.basis.relations(
            self.symbols_in(polynomial) if len(polynomial) > 1 else ()
        ):
            yield self.fraction(product).numerator, self.ring.reduce(self.fraction(value))

    def width(self, symbol: sp.Expr) -> float:
        """About how wide a generator is in print."""
        meaning = self.basis.meanings.get(symbol)
        if meaning is None or is_root(meaning):
            return SYMBOL_WIDTH * (1.5 if symbol.is_Dummy else 1)
        return _CALL_WIDTH + SYMBOL_WIDTH * len(free(split_jet(meaning)[0].args[-1]))

    def _flat_width(self, polynomial: Polynomial) -> float:
        widths = {j: self.width(self.ring.generators[j]) for j in self.ring.generators_in(polynomial)}
        return sum(SIGN_WIDTH + sum(w for j, w in widths.items() if e[j]) for e in polynomial.monoms())

    def regrouped(self, name: sp.Symbol, known: Iterable[sp.Symbol]) -> sp.Expr:
        """A sum, collected in the way that prints shortest when the `known` names cost nothing."""
        polynomial, paid = self.sums[name], set(known)
        per_term = SIGN_WIDTH + _TERM_COST * self._flat_width(polynomial) / len(polynomial)

        def cost(terms: list[sp.Expr]) -> float:
            symbols = [symbol for term in terms for symbol in term.free_symbols]
            new = {symbol for symbol in symbols if symbol in self.sums} - paid
            inner = sum(_BRACKETS + self._flat_width(self.sums[symbol]) for symbol in new)
            return per_term * len(terms) + sum(map(self.width, symbols)) + inner

        groups = self._groups(polynomial) if 2 < len(polynomial) <= _MAX_REGROUPED else []
        everything = tuple(self.ring.generators_in(polynomial))
        options = filter(None, (self._collected(polynomial, group) for group in (everything, *groups)))
        return sp.Add(*min(options, key=cost))

    def _groups(self, polynomial: Polynomial) -> list[tuple[int, ...]]:
        """Generators to collect by: all functions, those of one argument, all parameters, or any one."""
        groups: dict[object, list[int]] = defaultdict(list)
        for j in self.ring.generators_in(polynomial):
            symbol = self.ring.generators[j]
            meaning = self.basis.meanings.get(symbol)
            keys: list[object]
            if meaning is None or meaning.is_Pow:
                keys = ["factors", "names" if symbol.is_Dummy else "parameters"]
            else:
                keys = ["functions", ("argument", split_jet(meaning)[0].args[-1])]
            for key in (*keys, symbol):
                groups[key].append(j)
        return list(dict.fromkeys(map(tuple, groups.values())))

    def _collected(self, polynomial: Polynomial, group: tuple[int, ...]) -> list[sp.Expr]:
        """The terms. Empty if that would not split the sum."""
        classes: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for exponents, coefficient in polynomial.terms():
            classes[tuple(exponents[j] for j in group)][exponents] = coefficient
        parts = [self.ring.context.from_dict(terms) for terms in classes.values()]
        return [self.product(part) for part in parts] if len(parts) > 1 else []
