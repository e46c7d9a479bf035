"""What the formula of an integrand tells: where it may be singular or sharp, and how it oscillates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import differentiate
from ....algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    damping_of,
    div,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ....proof.asymptotics import of_node
from ...stability import BESSEL, LEGENDRE, Calls, RootSign, as_stated, factors_of, product_of, stabilised
from ..program import constants

# Arbitrary: the highest degree that is expanded about an anchor; the highest power, and the highest order of
# a Bessel function, that needs no guard; and the most pairs of waves whose beats are followed.
MOST_DEGREE, _LOW_POWER, _LOW_ORDER, _MOST_PAIRS = 4, 20, 4, 12
_WAVY_BESSEL = (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2, sp.jn, sp.yn, sp.hn1, sp.hn2)
_SINUSOIDS = (sp.sin, sp.cos, *_WAVY_BESSEL)
# These make no feature but at their singularities.
_TAME = (sp.log, sp.re, sp.im, sp.Abs, sp.conjugate, sp.floor, sp.atan2, RootSign, *LEGENDRE)


class Feature(Enum):
    """What happens where a guard's expression vanishes. The first that applies counts."""

    # Or any power that is worse than the reciprocal of a root.
    POLE = auto()
    # A milder branch point.
    BRANCH = auto()
    KINK = auto()
    # The expression crosses the negative axis.
    CUT = auto()
    # It is an exponent, or the like.
    PEAK = auto()
    # It is the logarithm of the guards of a sum's terms, added up.
    TERMS = auto()
    # It is the logarithm of a product of high powers and exponentials.
    PRODUCT = auto()


class Guard(NamedTuple):
    feature: Feature
    expr: sp.Expr
    is_branch_point: bool = False


@dataclass(frozen=True)
class Features:
    """Of the integrands of one routine.

    Attributes
    ----------
    phases
        Those of the waves. It is empty unless the range is infinite and windows may end it, or the path
        may leave the axis.
    turns
        A wave does not oscillate where one of these vanishes, so no window may start before that.
    is_chirp
        There is one phase, and it need not grow as the variable does.
    dampings
        For each integrand, an expression that is positive if its value may be taken as a limit.
    """

    guards: list[Guard]
    phases: list[sp.Expr]
    turns: list[sp.Expr]
    dampings: list[sp.Expr]
    has_windows: bool
    is_chirp: bool

    @property
    def expressions(self) -> list[sp.Expr]:
        return [*(guard.expr for guard in self.guards), *self.phases, *self.turns, *self.dampings]

    def with_expressions(self, expressions: Sequence[sp.Expr]) -> "Features":
        supply = iter(expressions)
        guards = [guard._replace(expr=next(supply)) for guard in self.guards]
        phases, turns, dampings = (
            [next(supply) for _ in old] for old in (self.phases, self.turns, self.dampings)
        )
        return replace(self, guards=guards, phases=phases, turns=turns, dampings=dampings)


def features_of(bodies: Sequence[sp.Expr], x: sp.Symbol, is_endless: bool) -> Features:
    calls = Calls(bodies)
    found = sorted(dict.fromkeys(_guards(bodies, x, calls)), key=lambda guard: guard.feature.value)
    branch_points = {guard.expr for guard in found if guard.is_branch_point}
    found = [guard._replace(is_branch_point=guard.expr in branch_points) for guard in found]
    found += [Guard(Feature.PRODUCT, total) for total in _logarithms_of_products(bodies, x)]
    guards: dict[tuple[object, sp.Expr], Guard] = {}
    for guard in found:
        guards.setdefault(
            (guard.feature if guard.feature.value > Feature.KINK.value else None, guard.expr), guard
        )
    waves = [node for node in _nodes_in(bodies, x) if _phase_of(node, calls) is not None]
    phases = _phases(waves, calls)
    turns = _turns(waves, x, calls) if is_endless and waves else None
    dampings = [damping_of(body, x) for body in bodies] if turns is not None else []
    is_chirp = len(phases) == 1 and not _is_steady(phases[0], x)
    return Features([*guards.values()], phases, turns or [], dampings, turns is not None, is_chirp)


@lru_cache(maxsize=2**12)
def degree_of(expr: sp.Expr, x: sp.Symbol) -> float:
    """As a polynomial, and infinite if it is none."""
    if x not in free(expr) or expr == x:
        return float(expr == x)
    if expr.is_Add or expr.is_Mul:
        degrees = [degree_of(part, x) for part in expr.args]
        return max(degrees) if expr.is_Add else sum(degrees)
    is_power = expr.is_Pow and expr.exp.is_Integer and expr.exp > 0
    return degree_of(expr.base, x) * int(expr.exp) if is_power else float("inf")


def coefficients_at(polynomial: sp.Expr, x: sp.Symbol, place: sp.Expr) -> list[sp.Expr]:
    """Taylor's, the constant first."""
    found = []
    for count in range(1, int(degree_of(polynomial, x)) + 2):
        found.append(substitute(polynomial, {x: place}))
        polynomial = mul(sp.Rational(1, count), _slope(polynomial, x))
    return found


def _slope(polynomial: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """It keeps the polynomials inside as they are written, and does not look into a coefficient."""
    if x not in free(polynomial) or polynomial == x:
        return ONE if polynomial == x else ZERO
    parts = polynomial.args
    if polynomial.is_Add:
        return add(*(_slope(part, x) for part in parts))
    if polynomial.is_Mul:
        return add(*(mul(*parts[:j], _slope(part, x), *parts[j + 1 :]) for j, part in enumerate(parts)))
    return mul(parts[1], power(parts[0], parts[1] - 1), _slope(parts[0], x))


def is_plain(expr: sp.Expr, x: sp.Symbol) -> bool:
    """A polynomial of degree 2 or less, or a multiple of the root of one: its roots tell all about it."""
    if cases := _cases_of(_without_part(expr), x):
        return all(is_plain(case, x) for case in cases)
    varying = [factor for factor in flattened(_without_part(expr)) if x in free(factor)]
    if len(varying) == 1 and varying[0].is_Pow and varying[0].exp is sp.S.Half:
        return degree_of(varying[0].base, x) <= 2
    return degree_of(_without_part(expr), x) <= 2


def with_roots_to_split_at(guards: Sequence[Guard], x: sp.Symbol) -> list[sp.Expr]:
    """The linear and quadratic polynomials at whose roots a feature may lie."""
    found = []
    for feature, expr, _ in guards:
        expr = _without_part(expr)
        if feature is Feature.PEAK and degree_of(expr, x) == 2:
            found.append(_slope(expr, x))
        elif feature not in (Feature.TERMS, Feature.PRODUCT):
            parts = walk(expr, enter=lambda node: not bound(node) and degree_of(node, x) > 1)
            is_top = feature is not Feature.PEAK
            found += [p for p in parts if (p.is_Add or (p is expr and is_top)) and 0 < degree_of(p, x) <= 2]
    # Of two roots that rounding parts, the first is taken, and a linear one is the more exact.
    return sorted(dict.fromkeys(found), key=lambda polynomial: degree_of(polynomial, x))


def peak_divisor(exponent: sp.Expr) -> sp.Expr:
    """What the runtime's `peak_guard` takes the logarithm of."""
    return add(power(exponent, 2), sp.Rational(constants()["PEAK_WIDTH"]) ** 2)


def is_transcendental(expr: sp.Expr, x: sp.Symbol) -> bool:
    """It may vanish without end, or grow faster than any power."""
    return any(
        node.func in (sp.exp, sp.floor, sp.gamma, *_SINUSOIDS, *BESSEL) for node in _nodes_in([expr], x)
    )


def _without_part(expr: sp.Expr) -> sp.Expr:
    return expr.args[0] if isinstance(expr, sp.re | sp.im) else expr


def _cases_of(expr: sp.Expr, x: sp.Symbol) -> Sequence[sp.Expr]:
    """Its branches, if it is a choice that does not vary."""
    return expr.args[1:] if isinstance(expr, Switch) and x not in free(expr.args[0]) else ()


def _nodes_in(roots: Sequence[sp.Expr], x: sp.Symbol) -> Iterator[sp.Expr]:
    """Those that vary, but for what a sum or an integral holds."""
    nodes = walk(*roots, enter=lambda node: x in free(node) and not bound(node))
    return (node for node in nodes if x in free(node))


def _factors(expr: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Those that vary, and may vanish."""
    for factor in flattened(expr):
        if (factor.is_Pow and factor.base.func is not sp.gamma) or isinstance(factor, sp.Abs):
            yield from _factors(factor.args[0], x)
        elif x in free(factor) and factor.func not in (sp.exp, RootSign):
            yield factor


def _guards(roots: Sequence[sp.Expr], x: sp.Symbol, calls: Calls) -> Iterator[Guard]:
    for node in _nodes_in(roots, x):
        if bound(node):
            yield from _guards_inside(node, x, calls)
            continue
        for feature, offset, has_cut in _singularities(node, calls):
            yield from (Guard(feature, factor, has_cut) for factor in _factors(offset, x))
            if has_cut and x in free(offset) and not calls.is_real(offset):
                yield Guard(Feature.CUT, offset)
        yield from (Guard(Feature.PEAK, u) for u in _exponents(node, x, calls) if x in free(u))


def _singularities(node: sp.Expr, calls: Calls) -> Iterator[tuple[Feature, sp.Expr, bool]]:
    if isinstance(node, RootSign):
        (u,) = node.args
        yield (Feature.KINK, u, False) if calls.is_real(u) else (Feature.KINK, power(u, 2), True)
    elif node.func in LEGENDRE:
        yield Feature.BRANCH, node.args[3], True
    elif node.is_Pow and node.base.func is sp.gamma and node.exp == -1:
        return
    elif node.args:
        for place in of_node(as_stated(node), calls.domain):
            is_pole = (
                node.exp < -sp.S.Half
                if node.is_Pow and node.exp.is_Rational
                else not place.is_continuous_there
            )
            feature = Feature.POLE if is_pole and node.func is not sp.log else Feature.BRANCH
            is_kink = place.is_step or node.func in (sp.Abs, sp.floor, sp.atan2)
            yield Feature.KINK if is_kink else feature, place.offset, place.has_cut


def _exponents(node: sp.Expr, x: sp.Symbol, calls: Calls) -> Iterator[sp.Expr]:
    """The real quantities in which the function may rise or fall by a factor e over a unit."""

    def real_part(u: sp.Expr) -> sp.Expr:
        if calls.real_cofactor(u, sp.I) is not None:
            return ZERO
        return u if calls.is_real(u) else call(sp.re, u)

    def imaginary_part(u: sp.Expr) -> sp.Expr:
        cofactor = calls.real_cofactor(u, sp.I)
        return ZERO if calls.is_real(u) else call(sp.im, u) if cofactor is None else cofactor

    if node.is_Pow and x in free(node.exp):
        yield real_part(mul(node.exp, call(sp.log, node.base)))
    elif node.is_Pow and not (node.exp.is_Rational and abs(node.exp) <= _LOW_POWER):
        # Near |base| = 1 this is the logarithm of the power, and it is smooth where the base vanishes.
        square = power(node.base if calls.is_real(node.base) else call(sp.Abs, node.base), 2)
        yield real_part(mul(sp.S.Half, node.exp, add(square, MINUS_ONE)))
    elif node.func in _SINUSOIDS:
        yield imaginary_part(node.args[-1])
    elif node.is_Function and node.func not in _TAME:
        yield from map(real_part, node.args)


def _logarithms_of_products(bodies: Sequence[sp.Expr], x: sp.Symbol) -> list[sp.Expr]:
    """Of such as xⁿ exp(−x)/n!, whose peak no factor shows. A power counts only where it is high."""

    def logarithm(factor: sp.Expr) -> sp.Expr:
        if factor.func is sp.exp:
            return call(sp.re, factor.args[0])
        if factor.func in (sp.gamma, sp.besseli, sp.besselk):
            return call(sp.log, call(sp.Abs, factor))
        if not factor.is_Pow:
            return ZERO
        base, exponent = factor.args
        if exponent.is_Rational and abs(exponent) <= _LOW_POWER:
            return mul(exponent, logarithm(base))
        return mul(call(sp.re, exponent), call(sp.log, call(sp.Abs, base)))

    nodes, found = list(_nodes_in(bodies, x)), []
    outermost = {*bodies, *(part for node in nodes if not node.is_Mul for part in node.args)}
    for product in (node for node in nodes if node.is_Mul and node in outermost):
        factors = list(flattened(product))
        varying = [factor for factor in factors if x in free(logarithm(factor))]
        # Exponentials of linear exponents have no peak between them.
        if len(varying) < 2 or all(f.func is sp.exp and _is_steady(f.args[0], x) for f in varying):
            continue
        total = add(*(call(sp.log, abs(f)) if f.is_Rational else logarithm(f) for f in factors))
        powers = [f.exp for f in varying if f.is_Pow and not f.exp.is_Rational and x not in free(f.exp)]
        if len(varying) - len(powers) < 2:
            height = add(*(call(sp.Abs, exponent) for exponent in powers), sp.Integer(-_LOW_POWER))
            total = Switch(height, ZERO, ZERO, total)
        found.append(total)
    return found


def slopes_of_exponents(guards: Sequence[Guard], x: sp.Symbol) -> list[sp.Expr]:
    """For each exponent that is a polynomial, the reciprocal of the distance over which it changes by 1."""
    found = []
    for expr in (_without_part(guard.expr) for guard in guards if guard.feature is Feature.PEAK):
        if 0 < (degree := degree_of(expr, x)) <= MOST_DEGREE:
            found.append(power(call(sp.Abs, coefficients_at(expr, x, ZERO)[-1]), sp.Rational(1, int(degree))))
    return found


def _guards_inside(binder: sp.Expr, x: sp.Symbol, calls: Calls) -> Iterator[Guard]:
    """Those of a sum's or an inner integral's body: at its ends, along each ridge, and of all its terms."""
    body, (inner, start, stop) = binder.args
    ends, logarithms = [end for end in (start, stop) if not is_infinite(end)], []
    yield from _guards(ends, x, calls)
    own = [*_guards([body], x, calls)]
    yield from (guard for guard in own if inner not in free(guard.expr))
    is_integral = isinstance(binder, sp.Integral)
    for feature, expr, has_cut in dict.fromkeys(
        [*own, *(_guards([body], inner, calls) if is_integral else ())]
    ):
        if inner not in free(expr) or feature is Feature.TERMS:
            continue
        places = [*ends]
        if is_integral and degree_of(_without_part(expr), inner) == 2:
            _, slope, curvature = coefficients_at(_without_part(expr), inner, ZERO)
            places += [div(neg(slope), mul(sp.Integer(2), curvature))] * calls.is_real(add(slope, curvature))
        # An integral smooths a pole. A series is sought only at its first term.
        milder = Feature.BRANCH if is_integral and feature is Feature.POLE else feature
        for section in (substitute(expr, {inner: place}) for place in places):
            parts = _factors(section, x) if feature.value <= Feature.KINK.value else [section]
            yield from (
                Guard(milder, part, has_cut or milder is Feature.BRANCH) for part in parts if x in free(part)
            )
        if not is_integral and len(ends) == 2 and feature is not Feature.CUT:
            size = peak_divisor(expr) if feature is Feature.PEAK else call(sp.Abs, expr)
            logarithms.append(call(sp.log, size))
    if logarithms:
        yield Guard(Feature.TERMS, call(sp.Sum, add(*logarithms), binder.args[1]))


def _phase_of(node: sp.Expr, calls: Calls) -> sp.Expr | None:
    """The node oscillates with the real part of this."""
    if node.func is sp.exp and not calls.is_real(node.args[0]):
        angle = calls.real_cofactor(node.args[0], sp.I)
        return mul(sp.I, node.args[0]) if angle is None else angle
    is_wave = node.func in _SINUSOIDS and calls.real_cofactor(node.args[-1], sp.I) is None
    return node.args[-1] if is_wave else None


def _is_steady(phase: sp.Expr, x: sp.Symbol) -> bool:
    """Far out it is linear, as √(x² − k²) is."""
    varying = [part for part in phase.args if x in free(part)]
    if phase.is_Add or (phase.is_Mul and len(varying) == 1) or _cases_of(phase, x):
        return all(_is_steady(part, x) for part in varying)
    return degree_of(phase, x) <= 1 or (
        phase.is_Pow and phase.exp is sp.S.Half and degree_of(phase.base, x) == 2
    )


def _turns(waves: Sequence[sp.Expr], x: sp.Symbol, calls: Calls) -> list[sp.Expr] | None:
    """What vanishes at a point of stationary phase, or before a Bessel function is a plain wave.

    It is None if those cannot be told.
    """
    phases = _phases(waves, calls)
    if len(phases) > 1 and not all(_is_steady(phase, x) for phase in phases):
        return None
    lasting = _phases([wave for wave in waves if _lasts(wave, x)], calls)
    curved = [phase for phase in lasting if degree_of(phase, x) > 1]
    pairs = [pair for pair in combinations(lasting, 2) if not set(pair).isdisjoint(curved)]
    if len(pairs) > _MOST_PAIRS:
        return None
    beats = [*curved, *(combine(*pair) for pair in pairs for combine in (add, sub))]
    try:
        turns = stabilised([differentiate(beat, x) for beat in beats], frozenset())
    except Unsupported:
        return None
    for order, z in (wave.args for wave in waves if wave.func in _WAVY_BESSEL):
        if not (order.is_Rational and abs(order) <= _LOW_ORDER):
            turns.append(sub(power(z, 2), mul(sp.Rational(1, 4), power(order, 4))))
    return [turn for turn in dict.fromkeys(turns) if x in free(turn)]


def _lasts(wave: sp.Expr, x: sp.Symbol) -> bool:
    """The phase of exp(−h √(x² − k²)) does not: it dies away."""
    u = wave.args[-1]
    if wave.func is not sp.exp or degree_of(u, x) <= 2 or not is_plain(u, x):
        return True
    return any(sp.I in flattened(case) for case in _cases_of(u, x) or [u])


def _phases(waves: Sequence[sp.Expr], calls: Calls) -> list[sp.Expr]:
    """Each once, whatever its sign."""
    found = {}
    for phase in (_phase_of(wave, calls) for wave in waves):
        number, powers = factors_of(phase)
        found[abs(number), frozenset(powers.items())] = product_of(abs(number), powers)
    return [*found.values()]


def lasting_phases(body: sp.Expr, x: sp.Symbol) -> frozenset[frozenset[object]]:
    """Tails share their windows only if they have these alike."""
    calls = Calls([body])
    waves = [node for node in _nodes_in([body], x) if _phase_of(node, calls) is not None and _lasts(node, x)]
    return frozenset(frozenset(flattened(phase)) for phase in _phases(waves, calls))
