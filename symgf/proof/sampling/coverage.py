"""How many digits a comparison needs, so that every term of the claim shows in it."""

import math
from collections.abc import Iterator

import sympy as sp
from flint import acb, arb

from ...algebra.balls import Evaluator
from ...algebra.functions import (
    ELEMENTARY,
    STAIRCASES,
    is_member,
)
from ...algebra.tree import (
    BINDERS,
    Jet,
    bound,
    contains,
    free,
    is_infinite,
    mul,
    rebuild,
    substitute,
    walk,
)
from ...numerics.balls import BITS_PER_DIGIT, is_nonzero, log2, midpoint_modulus
from .sampler import Point, constants_in

# Arbitrary: a spread of so many bits lies within the digits to which any two sides are compared.
_MODERATE_BITS = 24
# However large these grow, they have no recessive part that they could mask.
_SINGLE_TERMS = (sp.exp, sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff)


def _outer_nodes(expr: sp.Expr) -> Iterator[sp.Basic]:
    return walk(expr, enter=lambda node: not bound(node))


def digits_in_constants(*exprs: sp.Expr) -> int:
    """The digits of the longest constant. A claim that mentions 1e-60 may be wrong by that much."""
    bits = max((max(c.numerator, c.denominator).bit_length() for c in constants_in(*exprs)), default=0)
    return math.ceil(bits / BITS_PER_DIGIT)


def masked_digits(evaluator: Evaluator, expr: sp.Expr) -> float:
    """How many digits below its neighbours the smallest term lies. Infinite if a function is saturated.

    erf(100 + x) agrees with 1 to thousands of digits; that shows as no change when its argument moves.
    A function that is huge or minute may hide its own reciprocal, as Chi x and Shi x hide E₁(x). An integral
    that stops where its integrand is minute hides the rest of its tail.
    """
    span = 0.0
    for node in _outer_nodes(expr):
        if node.is_Add:
            sizes = [midpoint_modulus(value) for value in map(evaluator.ball, node.args) if is_nonzero(value)]
            span = max(span, log2(max(sizes) / min(sizes)) if sizes else 0)
        elif node.func in ELEMENTARY or is_member(node.func):
            value, argument = evaluator.ball(node), evaluator.ball(node.args[-1])
            if is_nonzero(argument) and value.is_finite() and not value.is_exact():
                nudged = rebuild(node, [*node.args[:-1], mul(sp.Rational(1033, 1024), node.args[-1])])
                change = evaluator.ball(nudged) - value
                if change.is_finite():
                    span = max(
                        span,
                        log2(midpoint_modulus(value) / midpoint_modulus(change))
                        if is_nonzero(change)
                        else math.inf,
                    )
        if isinstance(node, sp.Function | Jet) and not isinstance(node, _SINGLE_TERMS):
            span = max(span, 2 * abs(_exponent(evaluator, node)) - _MODERATE_BITS)
        elif isinstance(node, sp.Integral):
            body, (variable, *ends) = node.args
            for end in (end for end in ends if not is_infinite(end)):
                span = max(span, -_exponent(evaluator, substitute(body, {variable: end})) - _MODERATE_BITS)
    return span / BITS_PER_DIGIT


def _exponent(evaluator: Evaluator, expr: sp.Expr) -> float:
    value = acb(0) if contains(expr, *BINDERS) else evaluator.ball(expr)
    return log2(midpoint_modulus(value)) if is_nonzero(value) else 0


def digits_for_large_symbols(point: Point) -> float:
    """The extra digits that show an asymptotic formula's error, exp(−2πx) or exp(−2n), at this point."""
    evaluator, symbols = point.evaluator(), point.values.keys() - point.unknowns.keys()
    exponents = (
        float(midpoint_modulus(evaluator.ball(s))) * (2 if s.is_integer else 2 * math.pi) for s in symbols
    )
    return (max(exponents, default=0) / math.log(2) - _MODERATE_BITS) / BITS_PER_DIGIT


def scale_of(evaluator: Evaluator, expr: sp.Expr) -> arb:
    """The size of the largest term."""
    values: list[acb] = [evaluator.ball(term) for term in (expr.args if expr.is_Add else [expr])]
    return max(map(midpoint_modulus, values))


def is_trig_polynomial(expr: sp.Expr) -> bool:
    """A fraction of low degree in symbols, sines and cosines: it does nothing new far from its constants."""
    return all(
        node.is_Atom or node.is_Add or node.is_Mul or isinstance(node, sp.sin | sp.cos)
        for node in walk(expr)
        if not (node.is_Pow and node.exp.is_Integer and abs(node.exp) <= 4)
    )


def staircase(expr: sp.Expr) -> sp.Expr | None:
    """A function with more jumps than a sample can visit."""
    return next((node for node in _outer_nodes(expr) if isinstance(node, STAIRCASES) and free(node)), None)
