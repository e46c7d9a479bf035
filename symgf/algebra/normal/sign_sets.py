"""Sets of possible signs, and what an expression's outermost operation says about its sign."""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ..functions import (
    DEFINITIONS,
    ELEMENTARY,
    ODD_MATHIEU,
    STAIRCASES,
    branch_points,
    is_member,
    is_unknown,
    legendre_p,
    member_of,
    unfold,
)
from ..tree import MINUS_ONE, ONE, Jet, Switch, add, contains, mul, neg, split_jet, sub, substitute
from .knowledge import DomainKnowledge

if TYPE_CHECKING:
    from .domain import Domain

# A set of signs is a union of these bits. NIL is the sign of zero.
NEGATIVE, NIL, POSITIVE, NONREAL = 1, 2, 4, 8
REAL = NEGATIVE | NIL | POSITIVE
ANY = REAL | NONREAL
NONNEGATIVE, NONPOSITIVE, NONZERO = NIL | POSITIVE, NEGATIVE | NIL, ANY & ~NIL

_SAME_SIGN = (sp.sinh, sp.tanh, sp.atan, sp.asinh, sp.erf)
_WITHOUT_ZEROS = (sp.besseli, sp.besselk, sp.hankel1, sp.hankel2, sp.hn1, sp.hn2)
_ALWAYS_REAL = (sp.re, sp.im, sp.arg)
_REAL_ON_REALS = (*STAIRCASES, sp.atan2)


def within(signs: int, allowed: int) -> bool:
    """Whether `signs` is a subset of `allowed`."""
    return not signs & ~allowed


def negated_signs(signs: int) -> int:
    return (
        signs & (NIL | NONREAL)
        | (POSITIVE if signs & NEGATIVE else 0)
        | (NEGATIVE if signs & POSITIVE else 0)
    )


def times(a: int, b: int) -> int:
    """The signs of a product."""
    result = 0
    for x, y in product((NEGATIVE, NIL, POSITIVE, NONREAL), repeat=2):
        if a & x and b & y:
            if NIL in (x, y):
                result |= NIL
            elif NONREAL in (x, y):
                result |= NONZERO if x == y else NONREAL
            else:
                result |= POSITIVE if x == y else NEGATIVE
    return result


def raised(signs: int, exponent: int) -> int:
    """The signs of an integer power, where it is defined."""
    signs = signs & ~NIL or NONZERO if exponent < 0 else signs
    if signs & NONREAL and abs(exponent) != 1:
        return signs | NONZERO
    return signs if exponent % 2 or not signs & NEGATIVE else signs & ~NEGATIVE | POSITIVE


def may_have_pole(expr: sp.Expr, domain: "Domain") -> bool:
    """Whether `expr` holds a Γ that may be at a pole, where its reciprocal is zero and not undefined."""
    if (expr.is_Add or expr.is_Mul or expr.is_Pow) and contains(expr, sp.gamma, sp.factorial):
        return any(may_have_pole(part, domain) for part in expr.args)
    if not isinstance(expr, sp.gamma | sp.factorial):
        return False
    argument = add(expr.args[0], ONE) if isinstance(expr, sp.factorial) else expr.args[0]
    return bool(domain.sign(argument) & NONPOSITIVE) and not (argument.is_Rational and argument.q > 1)


def signs_of_power(domain: "Domain", base: sp.Expr, exponent: int) -> int:
    return raised(domain.sign(base), exponent) | (NIL if exponent < 0 and may_have_pole(base, domain) else 0)


def declared(expr: sp.Expr) -> int:
    """What SymPy's assumptions allow a symbol, a number or an undefined function."""
    allowed = ((NEGATIVE, expr.is_negative), (NIL, expr.is_zero), (POSITIVE, expr.is_positive))
    signs = sum(bit for bit, answer in allowed if answer is not False)
    return signs if expr.is_extended_real else signs | NONREAL


def signs_of_sum(signs: Sequence[int]) -> int:
    """The signs of a sum."""
    union = reduce(or_, signs)
    if union & NONREAL:
        nonreal = [s for s in signs if s & NONREAL]
        return NONREAL if nonreal == [NONREAL] else ANY
    if union & NEGATIVE and union & POSITIVE:
        return REAL
    return union if all(s & NIL for s in signs) else union & ~NIL


def signs_by_structure(expr: sp.Expr, domain: "Domain") -> int:
    """The signs that a compound expression can take, from those of its parts."""
    sign = domain.sign
    if expr.is_Add:
        return signs_of_sum([sign(term) for term in expr.args])
    if expr.is_Mul:
        return reduce(times, map(sign, expr.args))
    if expr.is_Pow:
        base, exponent = sign(expr.base), expr.exp
        if exponent.is_Integer:
            return signs_of_power(domain, expr.base, int(exponent))
        if domain.is_real(exponent) and within(base, NONNEGATIVE):
            return POSITIVE if base == POSITIVE or sign(exponent) == NEGATIVE else NONNEGATIVE
        return (REAL if within(base, REAL) and domain.is_integer(exponent) else ANY) & (base | NONZERO)
    if isinstance(expr, Switch):
        argument = sign(expr.args[0])
        taken = zip((NEGATIVE, NIL, POSITIVE | NONREAL), expr.args[1:], strict=True)
        branches = [(bit, branch) for bit, branch in taken if argument & bit and branch is not sp.nan]
        if expr.args[1:] == (neg(expr.args[0]), expr.args[0], expr.args[0]):
            return POSITIVE | argument & NIL
        return reduce(or_, (sign(branch) for _, branch in branches), 0) or ANY
    if isinstance(expr, sp.hyper):
        arguments = (*expr.args[0].args, *expr.args[1].args, expr.args[2])
        return REAL if all(map(domain.is_real, arguments)) and is_hyper_off_cut(expr, domain) else ANY
    if isinstance(expr, sp.Function | Jet) and all(isinstance(a, sp.Expr) for a in split_jet(expr)[0].args):
        return _of_function(expr, domain)
    return ANY


def is_hyper_off_cut(expr: sp.Expr, domain: "Domain") -> bool:
    """It is entire, or a polynomial, or its argument is not real and above 1."""
    upper, lower, z = expr.args[0].args, expr.args[1].args, expr.args[2]
    if len(upper) <= len(lower) or any(domain.is_integer(a) and domain.is_nonnegative(neg(a)) for a in upper):
        return True
    return len(upper) == len(lower) + 1 and domain.is_off_cut(sub(ONE, z))


def _of_function(expr: sp.Expr, domain: "Domain") -> int:
    function_call, orders = split_jet(expr)
    function, arguments = function_call.func, function_call.args
    all_real = all(map(domain.is_real, arguments))
    if is_unknown(expr):
        signs = declared(function(*(sp.Dummy() for _ in arguments)))
        return signs if not any(orders) else REAL if all_real and within(signs, REAL) else ANY
    unfolded = unfold(expr)
    if unfolded is not None:
        return domain.sign(unfolded[0])
    if is_member(function):
        member = member_of(function)
        is_real = all_real and member.commutes_with_conjugation(
            DomainKnowledge(domain, member.family.arguments, arguments)
        )
        return (REAL if is_real else ANY) & (ANY if any(orders) else _of_member(function_call, domain))
    if any(orders):
        return ANY
    x = arguments[-1]
    last = domain.sign(x)
    if function is sp.Abs:
        return POSITIVE | last & NIL
    if function in _ALWAYS_REAL or (function in _REAL_ON_REALS and all_real):
        return REAL
    if function is sp.conjugate or (function in _SAME_SIGN and all_real):
        return last
    if function is sp.exp or (function is sp.cosh and all_real):
        return POSITIVE if all_real else NONZERO
    if function is sp.rf and domain.is_positive(arguments[0]) and within(last, NONNEGATIVE):
        return POSITIVE
    if function is sp.gamma:
        return POSITIVE if last == POSITIVE else NONZERO & (REAL if all_real else ANY)
    if function in DEFINITIONS:
        symbols, definition = DEFINITIONS[function]
        return domain.sign(substitute(definition, {symbols[0]: x}))
    if not all_real:
        return ANY
    if function in (sp.sin, sp.cos):
        return _of_sine(x if function is sp.sin else add(x, mul(sp.S.Half, sp.pi)), domain)
    if function is sp.log:
        return domain.sign(add(x, MINUS_ONE)) if within(last, NONNEGATIVE) else ANY
    if function in (sp.acosh, sp.acoth) and domain.is_positive(sub(x, ONE)):
        return POSITIVE
    if function in (sp.asin, sp.acos, sp.atanh):
        inside = all(within(domain.sign(add(ONE, side)), NONNEGATIVE) for side in (x, neg(x)))
        return ANY if not inside else NONNEGATIVE if function is sp.acos else last
    if function in ODD_MATHIEU:
        return REAL if domain.is_nonnegative(arguments[0]) else ANY
    return REAL if function in ELEMENTARY and not branch_points(function_call) else ANY


def _of_member(function_call: sp.Expr, domain: "Domain") -> int:
    """The kinds that have no positive zero at a real order (DLMF 10.5.5, 10.25.2, 10.32.9, §14.16(iii))."""
    function, order, x = function_call.func, function_call.args[0], function_call.args[-1]
    if function is legendre_p:
        is_real = domain.is_real(order) and domain.is_nonnegative(neg(function_call.args[1]))
        return POSITIVE if is_real and domain.is_positive(sub(x, ONE)) else ANY
    if function not in _WITHOUT_ZEROS or not (domain.is_real(order) and domain.is_positive(x)):
        return ANY
    if function is sp.besseli and not (domain.is_integer(order) or domain.is_positive(add(order, ONE))):
        return ANY
    return POSITIVE if function in (sp.besseli, sp.besselk) else NONZERO


def _of_sine(angle: sp.Expr, domain: "Domain") -> int:
    for turn in (0, -1, 1):
        after = domain.sign(sub(angle, mul(sp.Integer(turn), sp.pi)))
        if within(after, NONNEGATIVE):
            before = domain.sign(sub(mul(sp.Integer(turn + 1), sp.pi), angle))
            if within(before, NONNEGATIVE):
                return (NEGATIVE if turn else POSITIVE) | (after | before) & NIL
    return REAL


class Split(NamedTuple):
    """A split into cases that would let more be rewritten: one case for each set of signs of `argument`."""

    argument: sp.Expr
    cases: tuple[int, ...]
