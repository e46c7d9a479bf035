"""Look for a jump that no step spells out, as that of atan(1/x), or of the slope of acos(cos x).

Such a jump can lie only at a singularity of one of the operations. Those places are located numerically,
at several values of the other symbols, and the limits from both sides are compared.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import isqrt

import sympy as sp
from flint import acb, arb, fmpq

from ..._errors import Unsupported
from ...algebra.balls import Evaluator
from ...algebra.fields import BUILTIN, recognise_kernel
from ...algebra.functions import differentiate, evaluated
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    Domain,
    Undefined,
    equate,
    factorise,
    linear_form,
    linear_root,
    terms_of,
    tidy,
)
from ...algebra.tree import ONE, ZERO, call, div, free, mul, rewrite, sub, substitute, walk
from ...numerics.balls import midpoint_modulus, precision
from ..asymptotics import Singularity, singularities
from ..sampling import Point, Sampler, constants_in, sign_of, with_sample_terms, with_test_functions

# Arbitrary: the working precision, far above the distances below.
_BITS = 640
# Arbitrary: the values of the other symbols that are tried, and the zeros that are examined for each.
_SAMPLES, _ZEROS = 8, 6
# Arbitrary: the two distances from a place at which a limit is read, in bits below its size.
_NEAR, _NEARER = 96, 128
# Derived: golden-section steps that shrink a bracket to 2⁻¹⁶⁰, far below those distances.
_GOLDEN_STEPS = 232
# Arbitrary: after so many steps, a minimum that is a zero has fallen by more than this factor.
_TRIAL_STEPS, _TRIAL_FALL = 16, 50
_ZEROS_OF = {sp.sin: (ZERO, sp.pi), sp.cos: (sp.pi / 2, -sp.pi / 2), sp.sinh: (ZERO,)}
# Arbitrary: even steps through four periods about zero, and then outwards by factors.
_UNIFORM_GRID = [Fraction(j, 7) + Fraction(1, 31) for j in range(-88, 88)]
_GEOMETRIC_GRID = [sign * Fraction(3, 2) ** j for j in range(-30, 60) for sign in (1, -1) if not -5 < j < 7]


def possible_jump_places(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> list[Singularity]:
    """The singularities that x may meet. A pole counts only in the argument of a function or a root."""
    moving = frozenset([x])
    found = [s for s in singularities(expr, moving, domain) if not s.is_step]
    if not all(s.has_cut or s.is_continuous_there for s in found):
        nodes = walk(expr, enter=lambda node: x in free(node))
        calls = (n for n in nodes if isinstance(n, sp.Function) or (n.is_Pow and not n.exp.is_Integer))
        nested = singularities(
            sp.Tuple(*(argument for node in calls for argument in node.args)), moving, domain
        )
        found = [s for s in found if s.has_cut or s.is_continuous_there or s in nested]
    return found


def with_sums_as_terms(expr: sp.Expr, domain: Domain) -> tuple[sp.Expr, Domain]:
    """Replace each sum by its term, with the index as one more symbol, since any one term may jump."""
    while (node := next((node for node in walk(expr) if isinstance(node, sp.Sum)), None)) is not None:
        index, start, stop = node.args[1]
        own = sp.Dummy(index.name, integer=True)
        expr = rewrite(expr, {node: substitute(node.args[0], {index: own})}.get)
        domain = domain.over(own, start, stop, steps=True)
    return expr, domain


def hidden_jump(
    expr: sp.Expr,
    x: sp.Symbol,
    domain: Domain,
    places: Sequence[Singularity],
    spatial: frozenset[sp.Symbol],
) -> sp.Expr | None:
    """What vanishes at a jump, if one is found. The domain may leave its place out.

    The claim is about distributions in the `spatial` symbols, for each value of the others.
    """
    factors = [factor for place in places for factor in _candidates(place, x, domain)]
    touching = {q: cases for q in factors if (cases := _where_it_touches_zero(q, x, domain, spatial))}
    quantities = {q: None for q in factors if q in touching or _has_a_zero(q, x, domain)}
    if not quantities:
        return None
    expr = with_test_functions(with_sample_terms(expr))
    exempt = [
        with_test_functions(with_sample_terms(f))
        for f, signs in domain.facts
        if x in free(f) and not signs & NIL
    ]
    with precision(_BITS):
        # A cut may be crossed only in a small or a remote part of the domain.
        sides = (
            domain.real_and_imaginary(p.offset)[0]
            for p in places
            if p.has_cut and not domain.is_real(p.offset)
        )
        parts = [domain.assume(side, NEGATIVE) for side in sides]
        parts += [
            case for q in quantities for case in equate(domain, q) if case.equations == domain.equations
        ]
        parts += [case for cases in touching.values() for case in cases]
        # A special function behaves alike at each of its periods, and at all but a few orders.
        is_one_sample_enough = all(place.is_ode_singularity for place in places)
        for line in _lines(
            [expr, *quantities, *exempt], x, domain, parts, 1 if is_one_sample_enough else _SAMPLES
        ):
            for quantity in quantities:
                inside = filter(line.is_inside, line.zeros(quantity))
                for zero in islice(inside, 1 if is_one_sample_enough else _ZEROS):
                    if not any(line.vanishes(q, zero) for q in exempt) and line.jumps(expr, zero):
                        return quantity
    return None


@lru_cache(maxsize=2**10)
def _candidates(place: Singularity, x: sp.Symbol, domain: Domain) -> list[sp.Expr]:
    """What would vanish, if the singularity were met as x varies."""
    offset = with_test_functions(with_sample_terms(place.offset))
    try:
        factors = [factor for factor, count in factorise(offset)[1] if x in free(factor)]
    except Undefined:
        return []
    found = [factor for factor in factors if not domain.is_nonzero(factor)]
    if place.has_cut and not domain.is_real(offset) and not domain.is_real(mul(*factors)):
        found.append(call(sp.im, offset))
    return found


@lru_cache(maxsize=2**10)
def _where_it_touches_zero(
    quantity: sp.Expr, x: sp.Symbol, domain: Domain, spatial: frozenset[sp.Symbol]
) -> list[Domain]:
    """The values of a parameter at which an extremum is zero, as that of 1 + a² − 2a cos x is at a = 1."""
    if free(quantity) & spatial != {x} or len(free(quantity)) < 2 or not domain.is_real(quantity):
        return []
    try:
        extrema = [substitute(quantity, {x: root}) for root in _stationary_points(quantity, x, domain)]
        cases = [case for value in extrema for case in equate(domain, evaluated(tidy(value)))]
    except (Undefined, Unsupported):
        return []
    return [case for case in cases if case.equations == domain.equations]


def _stationary_points(quantity: sp.Expr, x: sp.Symbol, domain: Domain) -> Iterator[sp.Expr]:
    """Those in closed form, and in one period."""
    for factor in (factor for factor, count in factorise(differentiate(quantity, x))[1] if count > 0):
        phases = (
            [sub(factor.args[0], zero) for zero in _ZEROS_OF[factor.func]]
            if factor.func in _ZEROS_OF
            else [factor]
        )
        yield from (found[0] for phase in phases if (found := linear_root(phase, x, domain)))


@lru_cache(maxsize=2**10)
def _has_a_zero(quantity: sp.Expr, x: sp.Symbol, domain: Domain) -> bool:
    # A sum of squares vanishes at a point or on a line, which other rules cover.
    has_integers = any(map(domain.is_integer, free(quantity)))
    if not has_integers and any(
        recognise_kernel(quantity, (chart,), free(quantity)) for chart in BUILTIN[1:]
    ):
        return False
    with precision(_BITS):
        return any(next(line.zeros(quantity), None) is not None for line in _lines([quantity], x, domain))


def _lines(
    exprs: list[sp.Expr],
    x: sp.Symbol,
    domain: Domain,
    parts: Sequence[Domain | None] = (),
    count: int = _SAMPLES,
) -> Iterator["_LineProbe"]:
    sampler = Sampler(domain, [*exprs, x], seed=0)
    for attempt in range(count if free(sp.Tuple(*exprs)) - {x} else 1):
        if point := sampler.generic_point() if attempt < _SAMPLES - 2 else sampler.draw(None):
            yield _LineProbe(point, x, sampler)
    # Two zeros may meet at one value of an integer.
    integers = dict.fromkeys((0, 1, *(int(c) for c in constants_in(*exprs) if c.denominator == 1)))
    integers |= dict.fromkeys(isqrt(whole) for whole in list(integers))
    for symbol, value in product(sampler.integers, list(integers)[:_SAMPLES]):
        if point := sampler.moderate_point(4, {symbol: value}):
            yield _LineProbe(point, x, sampler)
    for part in filter(None, parts):
        if point := sampler.point_in(part):
            yield _LineProbe(point, x, sampler)


class _LineProbe:
    """The line through one sample point along x, on which zeros and jumps are located numerically."""

    def __init__(self, point: Point, x: sp.Symbol, sampler: Sampler) -> None:
        self._evaluator, self._x, self._sampler = point.evaluator(), x, sampler

    def _at(self, place: arb) -> Evaluator:
        return self._evaluator.bind(self._x, acb(place))

    def _beside(self, zero: arb, bits: int) -> list[Evaluator]:
        step = abs(zero).max(arb(1)).mid() * arb(2) ** -bits
        return [self._at(zero - step), self._at(zero + step)]

    def is_inside(self, zero: arb) -> bool:
        """The domain lies on both sides of it."""
        conditions = [(self._x, self._sampler.domain.sign(self._x)), *self._sampler.facts]
        sides = self._beside(zero, _NEAR)
        return all(sign_of(side.ball(f)) & signs for side in sides for f, signs in conditions if signs != NIL)

    def jumps(self, expr: sp.Expr, zero: arb) -> bool:
        """The one-sided limits differ by far more than they drift between two distances."""
        near, nearer = self._beside(zero, _NEAR), self._beside(zero, _NEARER)

        def gap(part: sp.Expr) -> acb:
            (a, b), (left, right) = ([side.ball(part) for side in sides] for sides in (near, nearer))
            drift = abs(a - left) + abs(b - right)
            return (
                right - left + acb(*[arb(0, 100 * drift.upper())] * 2)
                if abs(right - left) > 100 * drift
                else acb(0)
            )

        # A term's jump may also hide beside another term that is infinite or steep.
        return not gap(expr).contains(0) or not sum(map(gap, terms_of(expr)), acb(0)).contains(0)

    def vanishes(self, quantity: sp.Expr, zero: arb) -> bool:
        near, nearer = (
            midpoint_modulus(self._beside(zero, bits)[1].ball(quantity)) for bits in (_NEAR, _NEARER)
        )
        return bool(nearer < near / 100)

    def zeros(self, quantity: sp.Expr) -> Iterator[arb]:
        """The zeros on this line: in closed form if linear or sinusoidal, else from minima of the modulus."""
        if (linear := linear_root(quantity, self._x, self._sampler.domain)) is not None:
            yield self._evaluator.ball(linear[0]).real.mid()
            return
        if (periodic := _periodic_zeros(quantity, self._x, self._sampler.domain)) is not None:
            first, step = (self._evaluator.ball(part).real for part in periodic)
            low, high = self._sampler.bounds[self._x]
            start = low if low is not None and low > 0 else min(0, high or 0)
            turn = ((arb(float(start)) - first) / step).mid().floor()
            yield from ((first + (turn + j) * step).mid() for j in (0, 1, -1, 2, -2))
            return

        def height(place: arb) -> arb:
            return abs(self._at(place).ball(quantity)).mid()

        low, high = self._sampler.bounds[self._x]
        scales = [c**power for c in constants_in(quantity) for power in (1, -1) if not 1 / 4 < c < 4]
        grid = {
            *_UNIFORM_GRID,
            *_GEOMETRIC_GRID,
            *(scale * step for scale in scales for step in _UNIFORM_GRID[::2]),
        }
        grid |= {
            end + step
            for end in (low, high, *scales)
            if end is not None and abs(end) > 1
            for step in _UNIFORM_GRID
        }
        if low is not None and high is not None:
            grid |= {low + (high - low) * Fraction(j, 41) for j in range(-2, 44)}
        # Two places beyond each bound, so that a zero just inside it makes a dip.
        line = sorted(grid)
        first = 0 if low is None else max(0, bisect_left(line, low) - 2)
        line = line[first : None if high is None else bisect_right(line, high) + 2]
        places = [arb(fmpq(p.numerator, p.denominator)).mid() for p in line]
        heights = [*map(height, places)]
        dips = [j for j in range(1, len(places) - 1) if heights[j - 1] > heights[j] <= heights[j + 1]]
        for j in sorted(dips, key=lambda j: abs(line[j]))[: 2 * _ZEROS]:
            zero = _zero_between(height, places[j - 1], places[j + 1], heights[j - 1].max(heights[j + 1]))
            if zero is not None:
                yield zero


def _periodic_zeros(quantity: sp.Expr, x: sp.Symbol, domain: Domain) -> tuple[sp.Expr, sp.Expr] | None:
    """One zero of 1 ± cos u or 1 ± sin u, for a linear u, and the step to the next."""
    for wave in (node for node in walk(quantity) if isinstance(node, sp.sin | sp.cos)):
        for value, angle in ((ONE, ZERO), (-ONE, sp.pi)):
            if tidy(rewrite(quantity, {wave: value}.get)) is ZERO and len(linear_form(quantity).terms) == 1:
                phase = sub(wave.args[0], angle if isinstance(wave, sp.cos) else angle + sp.pi / 2)
                if domain.is_real(phase) and (linear := linear_root(phase, x, domain)) is not None:
                    return linear[0], div(2 * sp.pi, linear[1])
    return None


def _zero_between(height: Callable[[arb], arb], low: arb, high: arb, edge_height: arb) -> arb | None:
    """Minimise |f| by golden-section search (Kiefer 1953), which finds a zero of even order too."""
    ratio = (arb(5).sqrt() - 1) / 2
    first, second = (high - ratio * (high - low)).mid(), (low + ratio * (high - low)).mid()
    a, b = height(first), height(second)
    for section in range(_GOLDEN_STEPS):
        if a < b:
            high, second, b = second, first, a
            a = height(first := (high - ratio * (high - low)).mid())
        else:
            low, first, a = first, second, b
            b = height(second := (low + ratio * (high - low)).mid())
        if section == _TRIAL_STEPS and not a.min(b) * _TRIAL_FALL < edge_height:
            return None
    return first
