"""A Fourier series with rational coefficients, such as a waveguide's sum of modes, by partial fractions.

For 0 < θ < 2π, the sum of exp(ikθ)/(k + a) over all whole k is the Fourier series of an exponential, which is
π exp(ia(π − θ))/sin πa. Higher poles follow by derivatives in a, and a whole a gives Bernoulli's polynomials.
"""

from math import factorial

import sympy as sp

from ....algebra.functions import shown
from ....algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Split, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    contains,
    div,
    mul,
    neg,
    power,
    sub,
    substitute,
)
from ...holonomic import Step
from ...series import NeedsCases
from .. import sums
from ..evaluation import by_evaluation
from ..goals import Goals, Lacks, is_roomy
from ..ranges import Ranged
from ..summands import Finiteness, may_jump
from .rational import PartialFraction, is_rational_but_for_signs, partial_fractions
from .waves import waves_of

# Arbitrary: the most terms between a series and its mirror image, and the most periods by which an angle is
# moved.
_WIDEST_GAP, _MOST_TURNS = 5, 2
_TURN = 2 * sp.pi
_pole = sp.Dummy("a")


def by_fourier_series(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return contains(expr, sp.Sum) and by_evaluation(goals, expr, domain, _value)


def _value(goals: Goals, series: Ranged, domain: Domain) -> sp.Expr | None:
    k = series.variable
    if not (series.is_sum and series.stop is sp.oo and (series.start is -sp.oo or series.start.is_Integer)):
        return None
    inside = series.inside(domain)
    if may_jump(series.term, inside) or set(waves := waves_of(series.term, k, inside) or {}) <= {ZERO}:
        return None
    if not all(is_rational_but_for_signs(coefficient, k) for coefficient in waves.values()):
        return None
    gap = range(0) if series.start is -sp.oo else _gap(goals, series, domain)
    sums.require_convergence(goals, series, domain)
    finiteness, values = Finiteness(inside, is_roomy(domain)), list[sp.Expr]()
    for angle, coefficient in waves.items():
        fractions = partial_fractions(goals, coefficient, k, inside)
        if fractions is None or not finiteness.is_finite(coefficient):
            return None
        if gap is None:
            if not all(
                f.order == 1 and (2 * f.offset).is_Integer and abs(series.start + f.offset) <= _WIDEST_GAP
                for f in fractions
            ):
                return None
            if fractions and (angle := _in_one_period(angle, False, domain)) is ZERO:
                return None
            values += (mul(f.weight, _one_sided(series.start, f.offset, angle)) for f in fractions)
            continue
        is_absolute = goals.prover.vanishes(add(*(f.weight for f in fractions if f.order == 1)), domain)
        angle = _in_one_period(angle, is_absolute, domain)
        for fraction in fractions:
            offset = fraction.offset
            is_fractional = all(map(finiteness.is_pole_free, (offset, neg(offset))))
            if not (is_fractional or (offset.is_Integer and -int(offset) in gap)):
                return None
            values.append(mul(fraction.weight, _outside(gap, fraction, angle)))
    goals.prover.note("Fourier series of an exponential")
    return mul(ONE if gap is None or series.start is -sp.oo else sp.S.Half, add(*values))


def _gap(goals: Goals, series: Ranged, domain: Domain) -> range | None:
    """The indices between a series and its mirror image, if that has the same terms."""
    start, inside = int(series.start), series.inside(domain)
    for width in range(_WIDEST_GAP + 1):
        mirrored = series.at(sub(sp.Integer(2 * start - 1 - width), series.variable))
        if goals.prover.vanishes(sub(series.term, mirrored), inside):
            return range(start - width, start)
    return None


def _outside(gap: range, fraction: PartialFraction, angle: sp.Expr) -> sp.Expr:
    """The sum of exp(ikθ)/(k + a)ᵐ over the whole k outside the gap. At θ = 0 it is taken symmetrically."""
    _, offset, order = fraction

    def wave(k: sp.Expr) -> sp.Expr:
        return call(sp.exp, mul(sp.I, k, angle))

    if offset.is_Integer:
        bernoulli = substitute(sp.bernoulli(order, _pole), {_pole: div(angle, _TURN)})
        whole = mul(-((sp.I * _TURN) ** order) / factorial(order), wave(-offset), bernoulli)
        whole = ZERO if angle is ZERO and order == 1 else whole
    else:
        top = (
            call(sp.cos, sp.pi * _pole)
            if angle is ZERO
            else call(sp.exp, mul(sp.I, _pole, sub(sp.pi, angle)))
        )
        derivative = Step(_pole).powers(div(top, call(sp.sin, sp.pi * _pole)), order - 1)[-1]
        whole = mul(
            (-1) ** (order - 1) * sp.pi / factorial(order - 1), substitute(derivative, {_pole: offset})
        )
    inner = (mul(wave(k), power(add(k, offset), -order)) for k in map(sp.Integer, gap) if k != -offset)
    return sub(whole, add(*inner))


def _one_sided(start: sp.Integer, offset: sp.Rational, angle: sp.Expr) -> sp.Expr:
    """The sum of exp(ikθ)/(k + a) from `start` on, for a whole 2a: by Abel's theorem on the series of log."""
    if offset.is_Integer:
        first, size = ONE, neg(call(sp.log, mul(sp.Integer(2), call(sp.sin, tidy(angle / 2)))))
        whole = add(size, mul(sp.I / 2, sub(sp.pi, angle)))
    else:
        first, (cosine, sine) = sp.S.Half, (call(sp.log, call(f, tidy(angle / 4))) for f in (sp.cos, sp.sin))
        whole = add(cosine, neg(sine), sp.I * sp.pi / 2)
    count = int(start + offset - first)
    between = (first + j for j in range(min(count, 0), max(count, 0)))
    ends = add(*(div(call(sp.exp, mul(sp.I, j, angle)), j) for j in between))
    return mul(call(sp.exp, mul(-sp.I, offset, angle)), sub(whole, mul(sp.sign(count), ends)))


def _in_one_period(angle: sp.Expr, is_closed: bool, domain: Domain) -> sp.Expr:
    """Moved into (0, 2π), or into [0, 2π] where the series is continuous at the ends."""
    is_inside = domain.is_nonnegative if is_closed else domain.is_positive
    turns = sorted(range(-_MOST_TURNS, _MOST_TURNS + 1), key=abs)
    moved = [tidy(add(angle, count * _TURN)) for count in turns]
    for value in moved:
        if value is ZERO or (is_inside(value) and is_inside(tidy(sub(_TURN, value)))):
            return value
    for value in moved:
        is_near = all(domain.is_nonnegative(tidy(add(_TURN, side))) for side in (value, neg(value)))
        if is_near and domain.sign(value) not in (POSITIVE, NEGATIVE):
            raise NeedsCases(Split(value, (POSITIVE, NEGATIVE, NIL)))
    raise Lacks(f"the angle {shown(angle)} stays within one period")
