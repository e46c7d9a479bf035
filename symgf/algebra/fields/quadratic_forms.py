"""Quadratics as weighted sums of squares, by Lagrange's method of completing the square."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice, permutations
from typing import NamedTuple

import sympy as sp

from ..tree import ZERO

# Whether an expression is known to be positive.
IsPositive = Callable[[sp.Expr], bool | None]
# Derived: the orders of three coordinates.
_MAX_ORDERS = 6


class SumOfSquares(NamedTuple):
    """multiple · Σ weight · difference². The first weight is 1, so that multiples of a form are alike."""

    multiple: sp.Expr
    weights: tuple[sp.Expr, ...]
    differences: tuple[sp.Expr, ...]


def sums_of_squares(quadratic: sp.Expr, spatial: frozenset[sp.Symbol]) -> Iterator[SumOfSquares]:
    """`quadratic` as squares in the `spatial` symbols, with nothing left over.

    Each order of the symbols gives other weights, and the conditions of a claim may speak of any of them.
    """
    symbols = tuple(sorted(quadratic.free_symbols & spatial, key=str))
    first = _completed(quadratic, symbols) if all(symbol.is_real for symbol in symbols) else None
    if first is None:
        return
    yield first[0]
    if any(len(difference.free_symbols.intersection(first[1])) > 1 for difference in first[0].differences):
        for order in islice(permutations(first[1]), 1, _MAX_ORDERS):
            if other := _completed(quadratic, order):
                yield other[0]


def definite_form(
    quadratic: sp.Expr, spatial: frozenset[sp.Symbol], is_positive: IsPositive
) -> SumOfSquares | None:
    """The squares of a real quadratic that is positive wherever they do not all vanish."""
    for form in sums_of_squares(quadratic, spatial):
        if all(map(is_positive, (form.multiple, *form.weights))) and all(
            _is_real(difference, is_positive) for difference in form.differences
        ):
            return form
    return None


def _is_real(expr: sp.Expr, is_positive: IsPositive) -> bool:
    """SymPy does not call a quotient real unless it knows that the denominator is not zero."""
    if expr.is_Add or expr.is_Mul:
        return all(_is_real(argument, is_positive) for argument in expr.args)
    if expr.is_Pow and expr.exp.is_Integer:
        return _is_real(expr.base, is_positive)
    return bool(expr.is_real or is_positive(expr))


@lru_cache(maxsize=2**10)
def _completed(
    quadratic: sp.Expr, symbols: tuple[sp.Symbol, ...]
) -> tuple[SumOfSquares, tuple[sp.Symbol, ...]] | None:
    """The squares, and the symbol that each one removed."""
    common, rest = sp.factor_terms(quadratic).as_independent(sp.Add, as_Add=False)
    if not common.is_positive:
        common, rest = sp.S.One, quadratic
    symbols = tuple(symbol for symbol in symbols if symbol in rest.free_symbols)
    polynomial = rest.as_poly(*symbols) if symbols else None
    if polynomial is None or polynomial.total_degree() != 2:
        return None
    polynomial = polynomial.to_field()
    squares: dict[sp.Symbol, tuple[sp.Expr, sp.Expr]] = {}
    for symbol in symbols:
        weight = polynomial.coeff_monomial(symbol**2)
        if weight is not ZERO:
            centred = polynomial.diff(symbol).quo_ground(2 * weight)
            polynomial -= (centred**2).mul_ground(weight)
            squares[symbol] = weight, centred.as_expr()
    if not polynomial.is_zero or not squares:
        return None
    weights, differences = zip(*squares.values(), strict=True)
    ratios = tuple(sp.factor(weight / weights[0]) for weight in weights)
    return SumOfSquares(common * sp.factor(weights[0]), ratios, differences), tuple(squares)
