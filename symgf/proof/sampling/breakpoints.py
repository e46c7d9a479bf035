"""Where a claim with sums or integrals may turn into another analytic function of its symbols.

That happens where frequencies cancel at an end of a range, where a rate of growth or a power passes the limit
of convergence, and where a pole, a branch point or a kink meets an end, another one, or the path itself.
"""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from ..._errors import Unsupported
from ...algebra.balls import Evaluator
from ...algebra.functions import TRIG_DENOMINATORS, differentiate
from ...algebra.normal import NEGATIVE, POSITIVE, Domain, Undefined, factorise, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    HigherDerivative,
    add,
    call,
    contains,
    div,
    free,
    is_infinite,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..asymptotics import FAR, EndBehaviour, branch_points_of

_RANGED = (sp.Sum, sp.Integral, sp.Product)
# What stands inside these has no value at a point of the claim.
_CLOSED = (*_RANGED, HigherDerivative)
_FULL_TURN, QUARTER_TURN = 2 * sp.pi, sp.pi / 2
# Arbitrary: a value for a bound variable that is a zero of nothing in particular.
_GENERIC = sp.Rational(437, 1000)
# Arbitrary: at how many places along a range the sign of a part is watched, where its zeros have no formula.
_PLACES = 16


class Breakpoint(NamedTuple):
    """Where the real part of `quantity` is zero, or is a multiple of `period`.

    With a `frequency`, it counts only where that is real: a term that decays has no breakpoint. That term
    has the power `power`, and the faster it falls the smoother is the break. Only a quantity with neither a
    period nor a frequency is taken apart into factors.
    """

    quantity: sp.Expr
    period: sp.Expr | None = None
    frequency: sp.Expr | None = None
    power: sp.Expr | None = None


def breakpoints(expr: sp.Expr, domain: Domain, reference: Evaluator) -> list[Breakpoint]:
    """All breakpoints of `expr`. `reference` has a typical value for each symbol. May raise `Unsupported`."""
    found = dict[Breakpoint, None]()
    for point in _breakpoints_in(expr, domain, reference, poles=False):
        for part in _parts(point, domain):
            is_wave = part.power is not None
            mirrored = (
                Breakpoint(q := tidy(neg(part.quantity)), part.period, q, part.power) if is_wave else None
            )
            if free(part.quantity) and mirrored not in found:
                found[part] = None
    return list(found)


def resonances(expr: sp.Expr, reference: Evaluator) -> Iterator[sp.Expr]:
    """The frequencies in integrals over finite ranges. Where one is zero, orthogonality fails."""
    for node in walk(expr, enter=lambda node: not isinstance(node, _RANGED)):
        if isinstance(node, sp.Integral) and not any(map(is_infinite, node.args[1][1:])):
            body, (variable, *_) = node.args
            try:
                terms = [] if contains(body, *_RANGED) else EndBehaviour(variable, FAR, reference).terms(body)
            except Unsupported:
                continue
            yield from (term.frequency for term in terms if free(term.frequency))


def digits_past_breakpoint(expr: sp.Expr, evaluator: Evaluator) -> float:
    """The digits that may hide a smooth break, where a point lies just past one and no sample precedes it.

    Borwein's integrals keep one form while one rate outweighs all the others, and differ minutely after.
    """
    masked = 0.0
    for node in _outer(expr):
        if isinstance(node, sp.Sum | sp.Integral) and any(map(is_infinite, node.args[1][1:])):
            end = EndBehaviour(node.args[1][0], FAR if node.args[1][2] is sp.oo else -FAR, evaluator)
            terms = [[complex(evaluator.ball(part)) for part in term] for term in end.terms(node.args[0])]
            rates = (rate for rate in end.rates if free(rate) <= free(expr))
            fastest = max((abs(complex(evaluator.ball(rate))) for rate in rates), default=0.0)
            waves = [
                (abs(w.real), -p.real - 1) for w, p in terms if abs(w.imag) < fastest / float(FAR) ** 0.5
            ]
            limit = 2 * fastest if isinstance(node, sp.Integral) else 2 * math.pi
            for frequency, order in waves if max(waves, default=(0,))[0] > limit else ():
                gap = frequency if isinstance(node, sp.Integral) else abs(math.remainder(frequency, limit))
                masked = max(masked, digits_of_breakpoint(gap / fastest, order))
    return masked


def digits_of_breakpoint(gap: float, order: float) -> float:
    """Terms that fall as t^(−q−1) change the value by δ^q/q! at a distance δ past their breakpoint."""
    return math.lgamma(order + 1) / math.log(10) - order * math.log10(gap) if gap > 0 and order > 0 else 0.0


def _parts(point: Breakpoint, domain: Domain) -> Iterator[Breakpoint]:
    """A product by its factors, since a square does not change sign; a complex one by both its parts."""
    if point.period is not None or point.frequency is not None:
        yield point
        return
    for factor in _factors(point.quantity):
        if not domain.is_real(factor):
            yield from (Breakpoint(factor), Breakpoint(call(sp.im, factor)))
        elif domain.sign(factor) not in (POSITIVE, NEGATIVE):
            yield Breakpoint(factor)


def _breakpoints_in(expr: sp.Expr, domain: Domain, reference: Evaluator, poles: bool) -> Iterator[Breakpoint]:
    """A pole is no breakpoint by itself, but it is under an integral and inside a branch function."""
    for node in walk(expr, enter=lambda node: bool(free(node)) and not isinstance(node, _CLOSED)):
        if not free(node):
            continue
        if isinstance(node, _RANGED):
            yield from _of_range(node, domain, reference)
        elif poles and node.is_Pow and not domain.is_nonnegative(node.exp):
            yield Breakpoint(node.base)
        elif poles and node.func in TRIG_DENOMINATORS:
            yield Breakpoint(call(TRIG_DENOMINATORS[node.func], node.args[0]))
        for argument, points in branch_points_of(node, domain):
            is_real = domain.is_real(argument)
            for offset in (sub(argument, p) for p in map(sp.sympify, points) if p.is_real or not is_real):
                yield Breakpoint(offset)
                if not is_real and sum(abs(count) for count in _powers(offset)) > 1:
                    # A product or a power crosses a cut where none of its factors does.
                    yield from (Breakpoint(part, frequency=ZERO) for part in (offset, call(sp.im, offset)))
                yield from _tangencies(offset)
            if points:
                yield from _breakpoints_in(argument, domain, reference, poles=True)


def _tangencies(offset: sp.Expr) -> Iterator[Breakpoint]:
    """A sinusoid may reach a branch point without crossing it, as in asin(sin x) and √(1 − sin²x)."""
    for factor in _factors(offset):
        waves = [wave for wave in _outer(factor) if isinstance(wave, sp.sin | sp.cos)]
        if waves and not free(rewrite(factor, dict.fromkeys(waves, ONE).get)):
            yield from (Breakpoint(wave.args[0], QUARTER_TURN) for wave in waves)


def _outer(expr: sp.Expr) -> Iterator[sp.Basic]:
    return walk(expr, enter=lambda node: not isinstance(node, _CLOSED))


def _of_range(node: sp.Expr, domain: Domain, reference: Evaluator) -> Iterator[Breakpoint]:
    """Where a singularity of the summand or the integrand meets an end, another one, or the path."""
    body, (variable, start, stop) = node.args
    is_integral = isinstance(node, sp.Integral)
    ends = [end for end in (start, stop) if not is_infinite(end)]
    inside = _places(start, stop, [_GENERIC])[0] if is_integral else ends[0] if ends else ZERO
    inner = domain.bind(variable, "real" if is_integral else "integer")
    typical = reference.bind(variable, reference.value(inside) + (0 if is_integral else fmpq(1)))
    singular = dict[sp.Expr, None]()
    for point in dict.fromkeys(_breakpoints_in(body, inner, typical, poles=is_integral)):
        if variable not in frozenset().union(*(free(part) for part in point if part is not None)):
            yield point
        elif point.period is None and point.frequency is None:
            singular.update(dict.fromkeys(_factors(point.quantity)))
        else:
            singular.update(
                {point.quantity: None} if point.period is None and point.power is not None else {}
            )
            for end in ends:
                yield Breakpoint(
                    *(part if part is None else substitute(part, {variable: end}) for part in point)
                )
    roots = []
    for base in singular:
        if variable not in free(base):
            yield Breakpoint(base)
            continue
        yield from (Breakpoint(substitute(base, {variable: end})) for end in ends)
        if (coefficients := _quadratic(base, variable)) is None:
            yield from _extremes(base, variable, start, stop, inner) if is_integral else ()
            continue
        c, b, a = coefficients
        discriminant = sub(power(b, 2), mul(sp.Integer(4), a, c))
        yield from map(Breakpoint, (b,) if a is ZERO else (a, discriminant))
        spreads = (mul(sign, power(discriminant, sp.S.Half)) for sign in (ONE, -ONE))
        own = [neg(div(c, b))] if a is ZERO else [div(sub(spread, b), add(a, a)) for spread in spreads]
        if not all(map(domain.is_real, coefficients)):
            yield from (Breakpoint(call(sp.im, root)) for root in own)
        elif not domain.is_positive(neg(discriminant)):
            roots += own
    yield from (Breakpoint(sub(first, second)) for first, second in combinations(roots, 2))
    # A kink meets one term of a sum after another.
    yield from (Breakpoint(root, ONE) for root in roots if not is_integral and not domain.is_integer(root))
    for end in ends:
        yield from _breakpoints_in(end, domain, reference, poles=False)
    for end, other in ((start, stop), (stop, start)):
        if is_integral or is_infinite(end):
            yield from _of_end(node, end, other, domain, reference)


def _powers(expr: sp.Expr) -> list[int]:
    try:
        return [count for factor, count in factorise(expr)[1] if free(factor)]
    except Undefined:
        return []


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    try:
        return [factor for factor, _ in factorise(expr)[1]]
    except Undefined:
        return []


def _of_end(
    node: sp.Expr, end: sp.Expr, other: sp.Expr, domain: Domain, reference: Evaluator
) -> Iterator[Breakpoint]:
    """Where the behaviour at one end changes: a frequency vanishes, or a power reaches its limit."""
    body, (variable, *_) = node.args
    if is_infinite(end):
        place = sp.sign(end) * FAR
    else:
        place = add(end, div(sp.sign(other) if is_infinite(other) else sub(other, end), FAR))
    period = None if isinstance(node, sp.Integral) else _FULL_TURN
    # The integral converges absolutely below this power, and at infinity conditionally below the next.
    limits = (-ONE, ZERO) if is_infinite(end) else (ONE,)
    for frequency, exponent in EndBehaviour(variable, place, reference).terms(body):
        if not domain.is_real(frequency):
            yield Breakpoint(call(sp.im, frequency), frequency=ZERO)
        yield Breakpoint(frequency, period, frequency, exponent)
        yield from (Breakpoint(sub(exponent, limit), frequency=frequency) for limit in limits)


def _quadratic(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Expr] | None:
    """The coefficients, from the constant upwards, if its degree is at most 2."""
    for node in walk(expr, enter=lambda node: variable in free(node)):
        is_plain = node.is_Symbol or node.is_Add or node.is_Mul or (node.is_Pow and node.exp == 2)
        if variable in free(node) and not is_plain:
            return None
    slope = differentiate(expr, variable)
    curvature = tidy(differentiate(slope, variable))
    if variable in free(curvature):
        return None
    return [tidy(substitute(part, {variable: ZERO})) for part in (expr, slope, mul(sp.S.Half, curvature))]


def _places(start: sp.Expr, stop: sp.Expr, fractions: list[sp.Rational]) -> list[sp.Expr]:
    if not (is_infinite(start) or is_infinite(stop)):
        return [add(start, mul(fraction, sub(stop, start))) for fraction in fractions]
    if is_infinite(start) and is_infinite(stop):
        return [(2 * f - 1) / (f * (1 - f)) for f in fractions]
    origin, far = (stop, start) if is_infinite(start) else (start, stop)
    return [add(origin, sp.sign(far) * (f / (1 - f)) ** 2) for f in fractions]


def _extremes(
    base: sp.Expr, variable: sp.Symbol, start: sp.Expr, stop: sp.Expr, domain: Domain
) -> Iterator[Breakpoint]:
    """Quantities that vanish as a zero of `base` comes to the path."""
    if free(base) == {variable} or contains(base, *_RANGED):
        return
    moving = [node for node in walk(base) if variable in free(node)]
    waves = [node for node in moving if isinstance(node, sp.sin | sp.cos | sp.exp)]
    for limits in product((ONE, -ONE, ZERO), repeat=len(waves)) if 0 < len(waves) <= 2 else ():
        extreme = rewrite(base, dict(zip(waves, limits, strict=True)).get)
        if variable not in free(extreme) and (len(waves) == 1 or limits.count(ZERO) == 1):
            yield Breakpoint(extreme)
    if len(waves) == 1:
        wave = sp.Dummy()
        polynomial = rewrite(base, {waves[0]: wave}.get)
        if variable not in free(polynomial) and (coefficients := _quadratic(polynomial, wave)):
            c, b, a = coefficients
            if a is ZERO and isinstance(waves[0], sp.exp):
                # A pole crosses a circle.
                yield Breakpoint(sub(call(sp.Abs, c), call(sp.Abs, b)))
            if a is ZERO:
                return
    fractions = [(j + _GENERIC) / _PLACES for j in range(_PLACES)]
    values = [substitute(base, {variable: place}) for place in _places(start, stop, fractions)]
    if domain.is_real(base):
        # It changes sign along the path if its largest and its least value do not share one.
        yield from (Breakpoint(_maximum(side), frequency=ZERO) for side in (values, [*map(neg, values)]))
    else:
        # Its phase gains or loses a whole turn as a zero crosses.
        turn = add(*(call(sp.arg, div(after, before)) for before, after in pairwise(values)))
        yield from (Breakpoint(sub(turn, odd * sp.pi), frequency=ZERO) for odd in (-3, -1, 1, 3))


def _maximum(values: list[sp.Expr]) -> sp.Expr:
    if len(values) == 1:
        return values[0]
    first, second = _maximum(values[: len(values) // 2]), _maximum(values[len(values) // 2 :])
    return mul(sp.S.Half, add(first, second, call(sp.Abs, sub(first, second))))
