"""What a sample must cover before agreement means anything: every term, and every side of every cut."""

import math
from collections.abc import Iterator

import sympy as sp
from flint import acb, arb

from ..algebra._ball_evaluation import Evaluator
from ..algebra._differentiate import unfold
from ..algebra._elementary import ELEMENTARY, NON_ANALYTIC
from ..algebra._families import MEMBERS
from ..algebra._family import BuiltinFamily
from ..algebra._trees import (
    ONE,
    Binder,
    Jet,
    Switch,
    add,
    bound,
    call,
    free,
    mul,
    rebuild,
    split_jet,
    sub,
    walk,
)
from ..numerics._balls import BITS_PER_DIGIT, is_nonzero, log2, size
from ._domain import Domain
from ._knowledge import DomainKnowledge
from ._sampling import constants_in
from ._signs import NEGATIVE, POSITIVE

_STAIRCASES = (sp.floor, sp.ceiling, sp.frac, sp.Mod)


def _outer_nodes(expr: sp.Expr) -> Iterator[sp.Basic]:
    return walk(expr, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral | sp.Product | Binder))


def digits_in_constants(*exprs: sp.Expr) -> int:
    """A claim that mentions 1e-60 may be wrong by that much."""
    bits = max((max(c.numerator, c.denominator).bit_length() for c in constants_in(*exprs)), default=0)
    return math.ceil(bits / BITS_PER_DIGIT)


def hidden_digits(evaluator: Evaluator, expr: sp.Expr) -> float:
    """How far below its neighbours the smallest term of any sum lies. Infinite if a function is saturated.

    erf(100 + x) agrees with 1 to thousands of digits; that shows as no change when its argument moves.
    """
    span = 0.0
    for node in _outer_nodes(expr):
        if node.is_Add:
            sizes = [size(value) for value in map(evaluator.ball, node.args) if is_nonzero(value)]
            span = max(span, log2(max(sizes) / min(sizes)) if sizes else 0)
        elif node.func in ELEMENTARY or node.func in MEMBERS:
            value, argument = evaluator.ball(node), evaluator.ball(node.args[-1])
            if is_nonzero(argument) and value.is_finite() and not value.is_exact():
                nudged = rebuild(node, [*node.args[:-1], mul(sp.Rational(1033, 1024), node.args[-1])])
                change = evaluator.ball(nudged) - value
                if change.is_finite():
                    span = max(span, log2(size(value) / size(change)) if is_nonzero(change) else math.inf)
    return span / BITS_PER_DIGIT


def scale_of(evaluator: Evaluator, expr: sp.Expr) -> arb:
    """The size of the largest term."""
    values: list[acb] = [evaluator.ball(term) for term in (expr.args if expr.is_Add else [expr])]
    return max(map(size, values))


def is_trig_polynomial(expr: sp.Expr) -> bool:
    """A fraction of low degree in symbols, sines and cosines: it does nothing new far from its constants."""
    return all(
        node.is_Atom or node.is_Add or node.is_Mul or isinstance(node, sp.sin | sp.cos)
        for node in walk(expr)
        if not (node.is_Pow and node.exp.is_Integer and abs(node.exp) <= 4)
    )


def staircase(expr: sp.Expr) -> sp.Expr | None:
    """A function with more jumps than a sample can visit."""
    return next((node for node in _outer_nodes(expr) if isinstance(node, _STAIRCASES) and free(node)), None)


def watched(expr: sp.Expr, domain: Domain) -> list[sp.Expr]:
    """Real quantities at whose changes of sign `expr` may turn into another analytic function."""
    found: dict[sp.Expr, None] = {}
    inner = {symbol for node in walk(expr) for symbol in bound(node)}
    for argument, points in _branches(expr, domain):
        if not free(argument) or not inner.isdisjoint(free(argument)):
            continue
        real, imaginary = domain.real_and_imaginary(argument)
        for point in map(sp.sympify, points):
            along, across = (real, imaginary) if point.is_real else (imaginary, real)
            if domain.sign(across) not in (POSITIVE, NEGATIVE) and not _is_clear(point, along, domain):
                found.update({across: None, sub(along, sp.re(point) + sp.im(point)): None})
    return [w for w in found if domain.sign(w) & POSITIVE and domain.sign(w) & NEGATIVE]


def _is_clear(point: sp.Expr, along: sp.Expr, domain: Domain) -> bool:
    """A cut runs from 0 to the left, and from any other point away from the origin."""
    return domain.is_positive(along if point == 0 else add(ONE, mul(-sp.re(point) - sp.im(point), along)))


def _branches(expr: sp.Expr, domain: Domain) -> Iterator[tuple[sp.Expr, tuple[object, ...]]]:
    for node in walk(expr):
        function_call = split_jet(node)[0]
        function = function_call.func
        if node.is_Pow and not node.exp.is_Integer:
            yield node.base, (0,)
        elif isinstance(node, Switch) or function in (sp.Abs, sp.sign, sp.arg):
            yield node.args[0], (0,)
        elif function is sp.atan2:
            yield add(node.args[1], mul(sp.I, node.args[0])), (0,)
        elif isinstance(node, Jet | sp.Function) and function not in NON_ANALYTIC:
            unfolded = unfold(call(function, *function_call.args))
            if unfolded is not None:
                yield from _branches(unfolded[0], domain)
            elif function in MEMBERS and isinstance(family := MEMBERS[function].family, BuiltinFamily):
                is_off_cut = family.off_cut[min(MEMBERS[function].position, 1)]
                if not is_off_cut(DomainKnowledge(domain, family, function_call.args)):
                    yield function_call.args[-1], family.branch_points
            else:
                # Where the cuts of a function are not known, look where most have theirs.
                points = ELEMENTARY[function].branch_points if function in ELEMENTARY else (0, 1, -1)
                yield function_call.args[-1], points
