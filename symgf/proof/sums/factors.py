"""An integrand multiplied out: a sum of products of powers, each with one exponential."""

from collections import defaultdict
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp
from sympy import I

from ..._errors import Unsupported
from ...algebra.functions import evaluated
from ...algebra.normal import Domain, factorise, tidy
from ...algebra.tree import MINUS_ONE, ONE, ZERO, add, call, free, mul, neg, power, rewrite, substitute, walk

# Arbitrary: the most products in one integrand, and the highest power of a sum that is multiplied out.
_MOST_PRODUCTS, _MOST_POWER = 96, 8
_HALF = sp.S.Half
# Each function as a sum of weight · exp(factor · argument).
_AS_EXPONENTIALS = {
    sp.cos: ((_HALF, I), (_HALF, -I)),
    sp.sin: ((-I / 2, I), (I / 2, -I)),
    sp.cosh: ((_HALF, ONE), (_HALF, MINUS_ONE)),
    sp.sinh: ((_HALF, ONE), (-_HALF, MINUS_ONE)),
}


class Product(NamedTuple):
    """coefficient · exp(exponent) · ∏ base^power. Only the coefficient and the powers are constant."""

    coefficient: sp.Expr
    exponent: sp.Expr
    powers: dict[sp.Expr, sp.Expr]

    def times(self, other: "Product") -> "Product":
        powers = dict(self.powers)
        for base, count in other.powers.items():
            powers[base] = tidy(add(powers[base], count)) if base in powers else count
        kept = {base: count for base, count in powers.items() if count is not ZERO}
        return Product(mul(self.coefficient, other.coefficient), add(self.exponent, other.exponent), kept)

    def without(self, *bases: sp.Expr) -> "Product":
        return self._replace(powers={b: count for b, count in self.powers.items() if b not in bases})

    @property
    def expr(self) -> sp.Expr:
        wave = ONE if self.exponent is ZERO else call(sp.exp, self.exponent)
        return mul(self.coefficient, wave, *(power(base, count) for base, count in self.powers.items()))


def products(expr: sp.Expr, x: sp.Symbol, is_positive: bool = False) -> list[Product]:
    """If x `is_positive`, (c xᵖ)ᵃ is taken apart too. Raises `Unsupported` if there are too many."""
    if x not in free(expr):
        return [] if expr is ZERO else [Product(expr, ZERO, {})]
    if expr.is_Add:
        return [part for term in expr.args for part in products(term, x, is_positive)]
    if expr.is_Mul:
        return reduce(_multiplied, (products(factor, x, is_positive) for factor in expr.args))
    if isinstance(expr, sp.exp):
        return [Product(ONE, expr.args[0], {})]
    if not expr.is_Pow or x in free(expr.exp):
        return [Product(ONE, ZERO, {expr: ONE})]
    parts, count = products(expr.base, x, is_positive), tidy(expr.exp)
    if len(parts) > 1 and count.is_Integer and 0 < count <= _MOST_POWER:
        return reduce(_multiplied, [parts] * int(count))
    if len(parts) == 1 and (count.is_Integer or (is_positive and _is_monomial(parts[0], x))):
        coefficient, exponent, powers = parts[0]
        raised = {base: tidy(mul(own, count)) for base, own in powers.items() if count is not ZERO}
        return [Product(power(coefficient, count), mul(count, exponent), raised)]
    return [Product(ONE, ZERO, {expr.base: count})]


def _multiplied(left: list[Product], right: list[Product]) -> list[Product]:
    if len(left) * len(right) > _MOST_PRODUCTS:
        raise Unsupported("the integrand has too many terms")
    return [one.times(other) for one in left for other in right]


def _is_monomial(part: Product, x: sp.Symbol) -> bool:
    return part.exponent is ZERO and all(b == x and count.is_Rational for b, count in part.powers.items())


def monomials(expr: sp.Expr, x: sp.Symbol, is_positive: bool = False) -> dict[sp.Rational, sp.Expr]:
    """The coefficient of each rational power of x. Raises `Unsupported` if x stands in any other way."""
    found = defaultdict(list)
    for part in products(expr, x, is_positive):
        if not _is_monomial(part, x):
            raise Unsupported("an argument is not a sum of powers")
        found[part.powers.get(x, ZERO)].append(part.coefficient)
    return {degree: total for degree, terms in found.items() if (total := tidy(add(*terms))) is not ZERO}


def linear_coefficients(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The constant and the slope. Raises `Unsupported` if it is not linear."""
    found = monomials(expr, x)
    if not set(found) <= {ZERO, ONE}:
        raise Unsupported("an argument is not linear")
    return found.get(ZERO, ZERO), found.get(ONE, ZERO)


def as_exponentials(wave: sp.Expr) -> sp.Expr:
    """Of a circular or hyperbolic sine or cosine."""
    terms = _AS_EXPONENTIALS[wave.func]
    return add(*(mul(weight, call(sp.exp, mul(factor, wave.args[0]))) for weight, factor in terms))


def with_exponentials(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """In place of its sines and cosines of x."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        return (
            node if x not in free(node) else as_exponentials(node) if node.func in _AS_EXPONENTIALS else None
        )

    return rewrite(expr, rule)


def real_part(expr: sp.Expr, domain: Domain) -> sp.Expr:
    return tidy(domain.real_and_imaginary(expr)[0])


def rational_root(square: sp.Expr, domain: Domain) -> sp.Expr | None:
    """The principal square root, if it is a rational function times the root of something positive."""
    number, factors = factorise(square)
    if any(count % 2 and I in walk(factor) and factor.is_Add for factor, count in factors):
        factors = [part for factor, count in factors for part in _gaussian_factors(factor, count)]
    root = mul(*(power(factor, count // 2) for factor, count in factors))
    rest = tidy(mul(number, *(factor for factor, count in factors if count % 2)))
    for sign, unit in ((ONE, ONE), (MINUS_ONE, I)):
        if domain.is_positive(size := mul(sign, rest)):
            found = mul(unit, root, sp.sqrt(size) if size.is_Rational else power(size, _HALF))
            return next((each for each in (found, neg(found)) if _is_principal(each, domain)), None)
    return None


@lru_cache(maxsize=2**6)
def _gaussian_factors(polynomial: sp.Expr, count: int) -> list[tuple[sp.Expr, int]]:
    """(k + iβ)² is irreducible over the rationals, once it is multiplied out."""
    parts = walk(polynomial, enter=_is_polynomial_operation)
    names = {
        node: sp.Dummy()
        for node in parts
        if not (_is_polynomial_operation(node) or node.is_number or node.is_Symbol)
    }
    whole = evaluated(polynomial, names)
    if not (whole.free_symbols and whole.is_polynomial()):
        return [(polynomial, count)]
    number, factors = sp.factor_list(whole, gaussian=True)
    back = {name: node for node, name in names.items()}
    return [(number, count), *((substitute(factor, back), own * count) for factor, own in factors)]


def _is_polynomial_operation(node: sp.Basic) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))


def _is_principal(root: sp.Expr, domain: Domain) -> bool:
    real, imaginary = map(tidy, domain.real_and_imaginary(root))
    return domain.is_positive(real) or (domain.is_nonnegative(real) and domain.is_positive(imaginary))


def principal_root(square: sp.Expr, domain: Domain) -> sp.Expr:
    root = rational_root(square, domain)
    return power(square, _HALF) if root is None else root


def is_off_cut(value: sp.Expr, domain: Domain) -> bool:
    """It is neither negative nor zero."""
    real, imaginary = map(tidy, domain.real_and_imaginary(value))
    if domain.is_positive(real) or domain.is_nonzero(imaginary):
        return True
    if domain.is_nonzero(value) and domain.is_off_cut(value):
        return True
    terms = [tidy(term) for term in sp.Add.make_args(tidy(value))]
    if len(rest := [term for term in terms if not domain.is_nonnegative(term)]) == 1 < len(terms):
        return is_off_cut(rest[0], domain)
    root = rational_root(value, domain)
    return root is not None and domain.is_positive(real_part(root, domain))
