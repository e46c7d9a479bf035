"""The nodes that only numeric code has, and products as tables of powers."""

import sympy as sp

from ...algebra.normal import Domain
from ...algebra.tree import MINUS_ONE, ONE, ZERO, Switch, add, call, div, mul, power, sub

# The exponent of each base in a product.
Powers = dict[sp.Expr, sp.Expr]


class LegendreP(sp.Function):
    """LegendreP(degree, order, x, 1 − x², its root)."""


class LegendreQ(sp.Function):
    """With the arguments of `LegendreP`."""


class NextOrder(sp.Function):
    """With the arguments of `LegendreP`, at whole degree and order: dP/dθ − |order| cot θ P."""


LEGENDRE = (LegendreP, LegendreQ, NextOrder)


class RootSign(sp.Function):
    """±1, such that RootSign(u) u is the principal root of u²."""

    def __new__(cls, u: sp.Expr) -> "RootSign":
        return (MINUS_ONE if u < 0 else ONE) if u.is_Rational else call(cls, u)


class Mantissa(sp.Function):
    """Of a function that a loop carries, or of a long product. See `compiler.scaling`, also for the next."""


class Moderate(sp.Function):
    """Moderate(value, decades) is the value, or NaN if it is further than that from 1 and not 0."""


class Exponent(sp.Function):
    """The binary exponent that goes with a `Mantissa`."""


class UnlessZero(sp.Function):
    """UnlessZero(exponent, mantissa) is the exponent, or a very low one where the mantissa is zero."""


class Larger(sp.Function):
    """The largest of some exponents."""


class PowerOfTwo(sp.Function):
    """2 to an exponent. It is 0 where that is very low, and NaN where it is very high."""


class Alignment(sp.Function):
    """Alignment(exponent, larger) is 2 to their difference, which brings a term to the scale of its sum."""


EXPONENTS = (Exponent, UnlessZero, Larger, PowerOfTwo, Alignment)


def is_whole(node: sp.Expr, domain: Domain) -> bool:
    """Also such things as |m| + 1, which is a sum of cases by now."""
    if isinstance(node, Switch):
        return all(is_whole(case, domain) for case in node.args[1:])
    if node.is_Add or node.is_Mul:
        return all(is_whole(part, domain) for part in node.args)
    return isinstance(node, RootSign) or domain.is_integer(node)


def factors_of(expr: sp.Expr) -> tuple[sp.Rational, Powers]:
    """A rational number, and the rational power of every other factor."""
    number, powers = ONE, Powers()

    def enter(node: sp.Expr, count: sp.Rational) -> None:
        nonlocal number
        if node.is_Rational and count.is_Integer and (node is not ZERO or count > 0):
            number *= node**count
        elif node.is_Mul and count.is_Integer:
            for factor in node.args:
                enter(factor, count)
        elif node.is_Pow and node.exp.is_Rational and count.is_Integer:
            enter(node.base, count * node.exp)
        else:
            powers[node] = powers.get(node, ZERO) + count

    enter(expr, ONE)
    return reduced(number, powers)


def reduced(number: sp.Rational, powers: Powers) -> tuple[sp.Rational, Powers]:
    """With i² = −1 and the square of a sign taken out, and no power zero."""
    kept = {}
    for base, count in powers.items():
        if count.is_Integer and (base is sp.I or isinstance(base, RootSign)):
            number, count = -number if base is sp.I and count % 4 > 1 else number, count % 2
        if count != 0:
            kept[base] = count
    return number, kept


def product_of(number: sp.Expr, powers: Powers) -> sp.Expr:
    return mul(number, *(power(base, count) for base, count in powers.items()))


def one_minus_square(x: sp.Expr) -> sp.Expr:
    """1 − x², without the cancellation where x is a cosine."""
    number, powers = factors_of(x)
    if abs(number) == 1 and len(powers) == 1 and list(powers.values()) == [1]:
        (base,) = powers
        if isinstance(base, sp.cos | sp.sin):
            return power(call(sp.sin if isinstance(base, sp.cos) else sp.cos, *base.args), 2)
        x = base
    for length in (base for base, count in powers.items() if base.is_Add and count == -sp.S.Half):
        square = product_of(*factors_of(power(product_of(number, {**powers, length: ZERO}), 2)))
        if square in length.args:
            return div(add(*(term for term in length.args if term != square)), length)
    return mul(sub(ONE, x), add(ONE, x))


def is_complex_number(node: sp.Basic) -> bool:
    """a + bi with rational a and b, which is one constant in code."""
    if not (node.is_Add and len(node.args) == 2 and node.args[0].is_Rational):
        return False
    other = node.args[1]
    return other is sp.I or (other.is_Mul and other.args[1:] == (sp.I,) and other.args[0].is_Rational)
