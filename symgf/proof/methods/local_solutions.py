"""The first terms of a basis of solutions of a linear differential equation, at one point."""

from collections.abc import Sequence
from fractions import Fraction

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import differentiate, evaluated
from ...algebra.normal import Domain, factorise, linear_root, tidy
from ...algebra.tree import ONE, ZERO, add, div, free, is_infinite, mul, neg, power, sub, substitute
from ..holonomic import Operator
from ..series import PLAIN, SMALL, Expander, NeedsTerms, Series, Term, errors_of, place_of, terms_of

_root = sp.Dummy("root")


def leading_solutions(operator: Operator, point: sp.Expr, side: sp.Expr, expander: Expander) -> list[Term]:
    """tᵖ at an ordinary or a regular singular point (Frobenius), and exp(λ t⁻ʳ) tᵖ at an irregular one.

    With θ = t d/dt, the variable's derivative is ±tᵍ θ. So the operator is Σ eᵢ θ(θ + g) … (θ + (i − 1) g).
    """
    g, sign = (1, neg(side)) if is_infinite(point) else (-1, side)
    place, order = {operator.step.variable: place_of(point, side)}, operator.order
    weights = [
        expander.pruned(
            expander.series(mul(substitute(c, place), power(mul(sign, power(SMALL, g)), i - order)))
        )
        for i, c in enumerate(operator.coefficients)
    ]
    terms = [term for weight in weights for term in terms_of(weight)]
    if any(set(w) - {PLAIN} for w in weights) or any(
        expander.logarithm in free(t.coefficient) for t in terms
    ):
        raise Unsupported("the coefficients of the equation have no Puiseux series")
    growth = (-term.power / (order - i) for i, weight in enumerate(weights[:-1]) for term in terms_of(weight))
    if (rank := max(growth, default=0)) > 0:
        return _exponential_solutions(weights, g, Fraction(rank), expander)
    indicial = (
        mul(_coefficient(weight, Fraction(0)), *(add(_root, sp.Integer(g * j)) for j in range(i)))
        for i, weight in enumerate(weights)
    )
    return [Term(*expander.scale((), root), ONE) for root in _roots(add(*indicial), expander.domain)]


def _exponential_solutions(
    weights: Sequence[Series], g: int, rank: Fraction, expander: Expander
) -> list[Term]:
    """θy/y = λ t⁻ʳ + p + o(1), if the roots λ of the characteristic polynomial are simple (DLMF 2.7(ii))."""
    order, firsts, seconds = len(weights) - 1, [], []
    for i, weight in enumerate(weights):
        first = -rank * (order - i)
        firsts.append(mul(_coefficient(weight, first), power(_root, i)))
        seconds.append(mul(_coefficient(weight, first + rank), power(_root, i)))
        if not all(expander.vanishes(t.coefficient) for t in terms_of(weight) if 0 < t.power - first < rank):
            raise Unsupported("the exponent of a solution has several terms")
    slope, r = differentiate(add(*firsts), _root), sp.Rational(rank.numerator, rank.denominator)
    excess = add(mul((g - r) / 2, _root, differentiate(slope, _root)), *seconds)
    found = []
    for root in _roots(add(*firsts), expander.domain):
        if expander.vanishes(divisor := tidy(substitute(slope, {_root: root}))):
            raise Unsupported("two solutions have the same exponential")
        expander.require_nonzero(divisor)
        exponent = neg(div(substitute(excess, {_root: root}), divisor))
        found.append(Term(*expander.scale([(rank, mul(-1 / r, root))], exponent), ONE))
    return found


def _coefficient(series: Series, exponent: Fraction) -> sp.Expr:
    if any(error.power <= exponent for error in errors_of(series)):
        raise NeedsTerms
    return next((term.coefficient for term in terms_of(series) if term.power == exponent), ZERO)


def _roots(polynomial: sp.Expr, domain: Domain) -> list[sp.Expr]:
    """Of a monic polynomial."""
    roots = []
    for factor in (factor for factor, _ in factorise(polynomial)[1] if _root in free(factor)):
        linear = linear_root(factor, _root, Domain(kinds=domain.kinds, facts=domain.facts))
        roots += _irrational_roots(factor) if linear is None else [linear[0]]
    return roots


def _irrational_roots(polynomial: sp.Expr) -> list[sp.Expr]:
    """Of a quadratic, or of a factor that splits into those over the Gaussian numbers."""
    whole, roots = evaluated(polynomial), []
    is_low = sp.degree(whole, _root) <= 2
    for factor in [whole] if is_low else (f for f, _ in sp.factor_list(whole, gaussian=True)[1]):
        coefficients = sp.Poly(factor, _root).all_coeffs()
        if len(coefficients) == 2:
            roots.append(tidy(-coefficients[1] / coefficients[0]))
        elif len(coefficients) == 3:
            a, b, c = coefficients
            radical = _any_square_root(b**2 - 4 * a * c)
            roots += (tidy(div(sub(term, b), 2 * a)) for term in (radical, neg(radical)))
        elif len(coefficients) > 3:
            raise Unsupported("the exponents of the equation are not found")
    return roots


def _any_square_root(expr: sp.Expr) -> sp.Expr:
    """Both signs are used, so squares may leave the root."""
    number, factors = factorise(expr)
    outside = (power(factor, count // 2) for factor, count in factors)
    inside = evaluated(mul(*(factor for factor, count in factors if count % 2)))
    return mul(sp.sqrt(number), *outside, sp.sqrt(inside))
