"""The sign of a sum whose terms differ in sign, from its factors or from its shape."""

from functools import reduce
from typing import TYPE_CHECKING

import sympy as sp

from ..functions import NON_ANALYTIC, differentiate
from ..tree import (
    BINDERS,
    ONE,
    ZERO,
    Switch,
    add,
    call,
    contains,
    div,
    flattened,
    free,
    mul,
    ordered,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from .linear import linear_form
from .ordered_signs import sign_by_order
from .ring import Undefined, factorise, rational, tidy
from .sign_sets import ANY, NIL, NONNEGATIVE, NONPOSITIVE, declared, signs_of_power, times, within

if TYPE_CHECKING:
    from .domain import Domain

# Arbitrary: the largest sum that is factored for its sign, and the most sinusoids that are bounded in it.
_MAX_NODES, _MAX_WAVES = 200, 2

# Derived: the cosine of an arc on a sphere is cos a cos b + sin a sin b cos c.
_WAVES_OF_AN_ARC = 5


def sign_by_factors(expr: sp.Expr, domain: "Domain") -> int:
    if not expr.is_Add or sum(1 for _ in walk(expr)) > _MAX_NODES:
        return ANY
    if all(atom.is_Symbol or atom is sp.pi for atom in linear_form(expr).terms):
        return ANY
    try:
        number, factors = factorise(expr)
        if len(factors) != 1 or factors[0][1] != 1:
            return reduce(times, (signs_of_power(domain, f, count) for f, count in factors), declared(number))
        if not domain.is_real(expr) or contains(expr, Switch, *BINDERS, *NON_ANALYTIC):
            return ANY
        return (
            _exponential_less_one(expr, domain)
            & _of_a_damped_term(expr, domain)
            & _root_against_rest(expr, domain)
            & _between_extremes(expr, domain)
            & _of_two_cosines(expr, domain)
            & _of_cosh_and_sinh(expr, domain)
            & _without_real_roots(expr, domain)
            & sign_by_order(expr, domain)
        )
    except Undefined:
        return ANY


def _root_against_rest(expr: sp.Expr, domain: "Domain") -> int:
    """c√u + r has the sign of the term whose square is the larger."""
    terms = linear_form(expr).terms
    roots = [atom for atom in terms if all(f.is_Pow and f.exp == sp.S.Half for f in flattened(atom))]
    if len(roots) != 1 or not all(map(domain.is_real, flattened(roots[0]))):
        return ANY
    weight = rational(terms[roots[0]])
    rest = tidy(sub(expr, mul(weight, roots[0])))
    square = mul(weight**2, *(root.base for root in flattened(roots[0])))
    excess = domain.sign(tidy(sub(square, power(rest, 2))))
    if within(excess, NONNEGATIVE):
        return declared(weight) | excess & NIL
    return domain.sign(rest) | excess & NIL if within(excess, NONPOSITIVE) else ANY


def _between_extremes(expr: sp.Expr, domain: "Domain") -> int:
    """What is linear in a sine or a cosine, as a squared distance is, lies between its values at ±1."""
    waves = [node for node in walk(expr) if isinstance(node, sp.sin | sp.cos) and domain.is_real(*node.args)]
    if len(waves) == _WAVES_OF_AN_ARC:
        waves = [wave for wave in waves if sum(other.args == wave.args for other in waves) == 1]
    for wave in waves if len(waves) <= _MAX_WAVES else ():
        high, low = (rewrite(expr, {wave: value}.get) for value in (ONE, -ONE))
        if tidy(sub(add(mul(high, add(ONE, wave)), mul(low, sub(ONE, wave))), add(expr, expr))) is ZERO:
            first, second = (domain.sign(_with_angles_joined(tidy(end))) for end in (high, low))
            if within(first | second, NONNEGATIVE) or within(first | second, NONPOSITIVE):
                is_inside = domain.is_nonzero(
                    call(sp.cos if isinstance(wave, sp.sin) else sp.sin, *wave.args)
                )
                return (first | second) & ~(NIL if is_inside and not first & second & NIL else 0)
        # Or in its square, between 0 and 1.
        square = power(wave, 2)
        high, low = (rewrite(expr, {square: value}.get) for value in (ONE, ZERO))
        if (
            square in walk(expr)
            and tidy(sub(add(mul(high, square), mul(low, sub(ONE, square))), expr)) is ZERO
        ):
            signs = domain.sign(tidy(high)) | domain.sign(tidy(low))
            if within(signs, NONNEGATIVE) or within(signs, NONPOSITIVE):
                return signs
    return ANY


def _with_angles_joined(expr: sp.Expr) -> sp.Expr:
    """With cos(a ∓ b) for cos a cos b ± sin a sin b, if that leaves no other wave. Likewise for cosh."""
    even, odd, turn = (sp.cosh, sp.sinh, -ONE) if contains(expr, sp.cosh) else (sp.cos, sp.sin, ONE)
    angles = [node.args[0] for node in walk(expr) if isinstance(node, even)]
    if len(angles) == 2:
        (a, b), cosines = angles, [call(even, angle) for angle in angles]
        sines = mul(call(odd, a), call(odd, b))
        for sign in (ONE, -ONE):
            joined = call(even, tidy(sub(a, mul(sign, turn, b))))
            value = tidy(rewrite(expr, {cosines[0]: div(sub(joined, mul(sign, sines)), cosines[1])}.get))
            if not contains(value, odd) and cosines[1] not in walk(value):
                return value
    return expr


def _of_two_cosines(expr: sp.Expr, domain: "Domain") -> int:
    """cos a + cos b and cos a − cos b are products of two waves."""
    form = linear_form(expr)
    if form.constant or len(form.terms) != 2 or not all(isinstance(atom, sp.cos) for atom in form.terms):
        return ANY
    (first, weight), (second, other) = form.terms.items()
    if abs(weight) != abs(other):
        return ANY
    (a,), (b,), wave = first.args, second.args, sp.cos if weight == other else sp.sin
    halves = (call(wave, tidy(mul(sp.S.Half, angle))) for angle in (add(a, b), sub(b, a)))
    return domain.sign(mul(ONE if weight > 0 else -ONE, *halves))


def _of_cosh_and_sinh(expr: sp.Expr, domain: "Domain") -> int:
    """a cosh u + b sinh u has the sign of a, if |b| ≤ |a|."""
    form = linear_form(expr)
    weights = {atom.func: weight for atom, weight in form.terms.items()}
    if form.constant or set(weights) != {sp.cosh, sp.sinh} or len({atom.args for atom in form.terms}) != 1:
        return ANY
    if abs(weights[sp.sinh]) > abs(weights[sp.cosh]) or not all(domain.is_real(*a.args) for a in form.terms):
        return ANY
    return declared(ONE if weights[sp.cosh] > 0 else -ONE)


def _exponential_less_one(expr: sp.Expr, domain: "Domain") -> int:
    """exp(u) − 1 has the sign of u, and cosh(u) − 1 that of u²."""
    for node in (
        node for node in walk(expr) if isinstance(node, sp.exp | sp.cosh) and domain.is_real(*node.args)
    ):
        if (scale := tidy(div(expr, sub(node, ONE)))).is_Rational:
            return domain.sign(mul(scale, power(node.args[0], 1 if isinstance(node, sp.exp) else 2)))
    return ANY


def _of_a_damped_term(expr: sp.Expr, domain: "Domain") -> int:
    """What is linear in exp(u), with u ≤ 0, lies between its values at 0 and 1."""
    nodes = [node for node in walk(expr) if isinstance(node, sp.exp)]
    if len(nodes) != 1 or not within(exponent := domain.sign(nodes[0].args[0]), NONPOSITIVE):
        return ANY
    far, near = (tidy(rewrite(expr, {nodes[0]: value}.get)) for value in (ZERO, ONE))
    if tidy(sub(add(far, mul(sub(near, far), nodes[0])), expr)) is not ZERO:
        return ANY
    first, second = domain.sign(far), domain.sign(near)
    if not (within(first | second, NONNEGATIVE) or within(first | second, NONPOSITIVE)):
        return ANY
    return (first | second) & ~NIL | second & (first | exponent) & NIL


def _without_real_roots(expr: sp.Expr, domain: "Domain") -> int:
    """A quadratic whose discriminant is not positive keeps one sign."""
    signs = ANY
    for symbol in ordered(free(expr)) if not contains(expr, sp.Function) else ():
        slope = differentiate(expr, symbol)
        curvature = differentiate(slope, symbol)
        if curvature.is_Rational and curvature != 0 and domain.is_real(symbol):
            b, c = (substitute(part, {symbol: ZERO}) for part in (slope, expr))
            margin = domain.sign(tidy(sub(mul(sp.Integer(2), curvature, c), power(b, 2))))
            if not within(margin, NONNEGATIVE):
                break
            signs = declared(curvature) | margin & NIL
            if not signs & NIL:
                break
    return signs
