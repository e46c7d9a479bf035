"""Numeric roots of a set of modes, and sums over them."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise, product
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb, fmpq

from ..._errors import ConvergenceError, Divergence
from ...numerics.balls import (
    NAN,
    BallEstimate,
    bits_for,
    largest_modulus,
    midpoint_modulus,
    precision,
    widened,
)
from ...numerics.enclosed import MAX_ACCELERATED, Roots, sign_of, sum_series
from ..functions import differentiate, ferrers_p, ferrers_q, riccati_h1, riccati_h2
from ..tree import (
    BINDERS,
    POSITION,
    ROOT,
    ZERO,
    Binder,
    SturmLiouville,
    Switch,
    call,
    div,
    free,
    mul,
    ordered,
    split_jet,
    substitute,
    walk,
)
from .breakpoints import coefficients_of

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: in bits below the distance of two roots, where the search starts: above 0, and above a floor.
_LOWEST_BITS, _FLOOR_BITS = 600, 20
# Arbitrary: in bits below the interval's length, how far inside an end a mode's sign is taken.
_END_BITS = 100
# Arbitrary: samples to half a wave, and the fewest to the interval, by which a mode's zeros are counted.
_SAMPLES, _LEAST_SAMPLES = 2.63, 12.3
# Arbitrary: the sets whose roots are kept, and the most rates whose beats are worked out.
_MOST_KEPT, _MOST_RATES = 256, 5
# Arbitrary: a rate is taken at this index, and a beat that is slower than the second number is none.
_FAR_ROOT, _NO_BEAT = 2**120, 1e-20
# Fitted: a root costs about as much as this many terms.
_ROOT_COST = 12
# Arbitrary: after this many terms the tail is probed, by so many terms, unevenly spaced, at two far places.
_MANY, _PROBES, _STRIDE, _FAR_NUMBERS = 96, 12, 997, (2**22, 2**44)
# Arbitrary: a period of fewer terms costs nothing, and terms that are negligible by this one need none.
_FEW, _DEAD_BY = 12, 72
# Derived: between those places, terms that fall as the power 1/7 shrink by this factor.
_LEAST_FALL = 0.11
# Arbitrary: the digits that a term has beyond those asked, since extrapolation needs them, and the
# bits of those that it may lose.
_SPARE_DIGITS, _LOST_BITS = 24, 26

_COMPLEX = (sp.hankel1, sp.hankel2, sp.hn1, sp.hn2, riccati_h1, riccati_h2)
_kept: dict[tuple[object, ...], tuple["_Oscillation", Roots]] = {}


class _Oscillation:
    """A problem at numbers for its parameters. It implements the protocol `Oscillation`."""

    def __init__(self, problem: SturmLiouville, evaluator: "Evaluator") -> None:
        self._problem, self._evaluator, side = problem, evaluator, problem.selecting
        wall = problem.walls[side]
        assert wall is not None
        self._wall = wall.of(problem.function, differentiate(problem.function, POSITION))
        slope = differentiate(problem.eigenvalue, ROOT)
        self._rates = substitute(slope, {ROOT: ZERO}), differentiate(slope, ROOT)
        self._density = div(problem.weight, problem.stiffness)
        self._is_complex = any(node is sp.I or node.func in _COMPLEX for node in walk(problem.function))
        with precision(bits_for(40)):
            self.length = evaluator.ball(problem.length).real
            if not (self.length > 0 and self._end(1) > self._end(0)):
                raise ConvergenceError("the interval of its modes is empty")
            self.spacing = float(arb.pi() / self.length)
            floor = evaluator.ball(problem.floor).real
            self.lowest = arb(self.spacing) * arb(2) ** -_LOWEST_BITS
            if floor > 0:
                self.lowest = self.level(floor + arb(2) ** -_FLOOR_BITS).mid()

    def _end(self, side: int) -> arb:
        return self._evaluator.ball(self._problem.ends[side]).real

    def _inside(self, side: int) -> arb:
        return self._end(side) + (self._end(1 - side) - self._end(side)) * arb(2) ** -_END_BITS

    def level(self, index: arb) -> arb:
        """√Λ."""
        return self._evaluator.bind(ROOT, acb(index)).ball(self._problem.eigenvalue).real.sqrt()

    def index(self, s: arb) -> arb:
        """The λ at which √Λ is s."""
        linear, curvature = (self._evaluator.ball(each).real for each in self._rates)
        if linear.is_zero():
            return s if curvature == 2 else s * (2 / curvature).sqrt()
        return 2 * s * s / (linear + (linear * linear + 2 * curvature * s * s).sqrt())

    def _at(self, expr: sp.Expr, s: arb, place: arb) -> arb:
        """A complex factor of the mode is divided out."""
        mode = self._evaluator.bind(ROOT, acb(self.index(s)))
        value = mode.bind(POSITION, acb(place)).ball(expr)
        if self._is_complex:
            first = mode.bind(POSITION, acb(self._inside(1 - self._problem.selecting)))
            value /= first.ball(self._problem.function)
        if not value.imag.contains(0):
            raise ConvergenceError("its modes are not real")
        return value.real

    def wall(self, s: arb) -> arb:
        return self._at(self._wall, s, self._end(self._problem.selecting))

    def count(self, s: arb) -> int:
        """The zeros of the mode, and one more if Prüfer's angle at the wall has passed the wall's own."""
        problem, side = self._problem, self._problem.selecting

        def mode_at(fraction: float) -> arb:
            start, stop = self._end(0), self._end(1)
            place = self._inside(int(fraction)) if fraction in (0, 1) else start + fraction * (stop - start)
            return self._at(problem.function, s, place)

        signs = [sign_of(partial(mode_at, fraction)) for fraction in (0, *self._fractions(s), 1)]
        zeros = sum(one != other for one, other in pairwise(signs))
        wall = problem.walls[side]
        if wall is None or wall.slope == 0:
            return zeros
        return zeros + (sign_of(partial(self.wall, s)) * signs[-side] * (2 * side - 1) < 0)

    def _fractions(self, s: arb) -> Iterator[float]:
        """Of the interval: nearer together than any two zeros, by Sturm's comparison theorem."""
        with precision(bits_for(30)):
            start, length = self._end(0), self._end(1) - self._end(0)
        is_uniform = self._problem.weight == self._problem.stiffness

        def step(fraction: float) -> float:
            with precision(bits_for(30)):
                here = self._evaluator.bind(POSITION, acb(start + fraction * length))
                rate = float(s * length * (1 if is_uniform else here.ball(self._density).real.sqrt()))
            return 1 / max(rate * _SAMPLES / math.pi, _LEAST_SAMPLES)

        fraction = step(2.0**-_FLOOR_BITS)
        while fraction < 1:
            yield fraction
            size = step(fraction)
            fraction += size if is_uniform or fraction + size >= 1 else min(size, step(fraction + size))


def _roots(evaluator: "Evaluator", problem: SturmLiouville) -> tuple[_Oscillation, Roots]:
    values = {symbol: evaluator.value(symbol) for symbol in ordered(problem.parameters)}
    key = problem, *(value if isinstance(value, fmpq) else acb(value).repr() for value in values.values())
    if key not in _kept:
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        oscillation = _Oscillation(problem, type(evaluator)(values))
        _kept[key] = oscillation, Roots(oscillation)
    return _kept[key]


def first_roots(evaluator: "Evaluator", problem: SturmLiouville, count: int) -> list[arb]:
    """The lowest positive λ, at the precision in use."""
    oscillation, roots = _roots(evaluator, problem)
    return [oscillation.index(roots[number]) for number in range(count)]


def mode_sum(evaluator: "Evaluator", expr: Binder) -> acb:
    """It has a value only if its terms tend to zero, and it settles."""
    term, modes = expr.args
    *orders, index = modes.indices
    if modes.problem.first is not None:
        return evaluator.ball(call(sp.Sum, term, sp.Tuple(index, modes.problem.first, sp.oo)))

    def total(here: "Evaluator", left: list[sp.Symbol]) -> BallEstimate:
        if not left:
            return _over_roots(here, term, index, modes.problem)

        def at_order(order: int, _: bool) -> acb:
            return total(here.bind(left[0], fmpq(order)), left[1:]).value

        return sum_series(_in_turn(evaluator, at_order), evaluator.digits)

    try:
        return evaluator.record(total(evaluator, orders))
    except ConvergenceError as error:
        error.args = (f"the sum over the modes has no value: {error}",)
        raise


def _over_roots(
    evaluator: "Evaluator", term: sp.Expr, index: sp.Symbol, problem: SturmLiouville
) -> BallEstimate:
    oscillation, roots = _roots(evaluator, problem)
    bits, largest = bits_for(evaluator.digits + _SPARE_DIGITS), arb(0)

    def at_root(number: int, is_probe: bool) -> acb:
        nonlocal largest
        evaluator.spend(_ROOT_COST)
        if number == _MANY and not is_probe:
            _require_vanishing(value)
        find = roots.about if is_probe else roots.__getitem__
        for factor in (1, 2, 6):
            with precision(factor * bits):
                result = evaluator.bind(index, acb(oscillation.index(find(number)))).ball(term)
            if result.is_finite():
                largest = largest.max(result.abs_lower())
                if result.rad() <= largest * arb(2) ** (_LOST_BITS - bits):
                    break
        # On a wall every term is zero, but for the error of its root.
        return widened(acb(0), result.abs_upper()) if result.is_finite() and result.contains(0) else result

    value = _in_turn(evaluator, at_root)
    with precision(bits_for(80)):
        onset, steady_from = (
            float(oscillation.level(root)) / oscillation.spacing if root > 0 else 0.0
            for root in _features(evaluator, term, index)
        )
        period = _longest_period(evaluator, term, index, oscillation)
    if onset > MAX_ACCELERATED:
        raise ConvergenceError("it needs too many modes")
    with precision(bits):
        if period > _FEW:
            # Beats do not matter to terms that die out before any extrapolation starts.
            early, late = [at_root(j, True) for j in range(3)], [value(_DEAD_BY + j) for j in range(3)]
            limit = largest_modulus(early) * arb(10) ** -(evaluator.digits + 4)
            period = 0 if all(abs(each) < limit for each in late) else period
        return sum_series(value, evaluator.digits, onset, steady_from, period)


def _in_turn(evaluator: "Evaluator", term: Callable[[int, bool], acb]) -> Callable[[int], acb]:
    """A term that is asked for out of turn only probes the tail. It may be rough, or have no value."""
    reached = 0

    def value(number: int) -> acb:
        nonlocal reached
        if number == reached:
            reached += 1
            return term(number, False)
        try:
            return term(number, True)
        except ConvergenceError:
            evaluator.spend(0)
            return NAN

    return value


def _require_vanishing(term: Callable[[int], acb]) -> None:
    """A window would give a value to a sum that is only a distribution, so terms are compared far out."""
    near, far = ([term(start + j**3 * _STRIDE) for j in range(_PROBES)] for start in _FAR_NUMBERS)
    if not all(value.is_finite() for value in (*near, *far)):
        raise ConvergenceError("its terms fall slowly, and cannot be followed far enough")
    if largest_modulus(far) > _LEAST_FALL * largest_modulus(near):
        raise Divergence("it diverges, since its terms do not tend to zero")


def _parts(term: sp.Expr, index: sp.Symbol) -> list[sp.Expr]:
    nodes = walk(term, enter=lambda node: index in free(node) and not isinstance(node, BINDERS))
    return [split_jet(node)[0] for node in nodes if isinstance(node, sp.Expr) and index in free(node)]


def _features(evaluator: "Evaluator", term: sp.Expr, index: sp.Symbol) -> tuple[arb, arb]:
    """The λ up to which a term may switch on, and that from which all keep one pattern."""
    onset = steady_from = arb(0)
    parts = _parts(term, index)
    arguments = (node.args for node in parts if node.is_Function or isinstance(node, Switch))
    inside = set(walk(*(each for args in arguments for each in args)))
    for node in parts:
        if node.is_Add and (coefficients := coefficients_of(node, index)) is not None:
            c, b, a = map(evaluator.ball, coefficients)
            spread = (b * b - 2 * a * c).sqrt()
            for root in [-c / b] if a.is_zero() else [(spread - b) / a, (-spread - b) / a]:
                if root.is_finite():
                    steady_from = steady_from.max(midpoint_modulus(root))
                    onset = onset.max(root.real.mid()) if node in inside else onset
        elif node.is_Function and len(node.args) > 1 and index not in free(sp.Tuple(*node.args[:-1])):
            # A Bessel function has its final form where its argument passes the square of its order.
            order = evaluator.ball(node.args[0]) if isinstance(node.args[0], sp.Expr) else acb(0)
            rate = evaluator.bind(index, acb(_FAR_ROOT)).ball(differentiate(node.args[-1], index))
            if (turn := order * order / rate / 8).is_finite():
                steady_from = steady_from.max(midpoint_modulus(turn))
    return onset, steady_from


def _longest_period(
    evaluator: "Evaluator", term: sp.Expr, index: sp.Symbol, oscillation: _Oscillation
) -> float:
    """In terms, of the slowest beat between the phases. It is infinite if they are not known."""
    far = arb(_FAR_ROOT)
    here, there = (evaluator.bind(index, acb(oscillation.index(s))) for s in (far, 2 * far))
    turns: list[arb] = []
    for node in (node for node in _parts(term, index) if node.is_Function or isinstance(node, Switch)):
        phase = node.args[0] if isinstance(node, Switch) else node.args[-1]
        if node.func in (ferrers_p, ferrers_q):
            phase = mul(node.args[0], call(sp.acos, phase))
        change = (there.ball(phase) - here.ball(phase)) / far / oscillation.length / 2
        turn = abs(change.imag if node.func is sp.exp else change.real)
        if not turn.is_finite() or turn > _FAR_ROOT**0.25:
            return math.inf
        if turn > _NO_BEAT and not any(abs(turn - other) < _NO_BEAT for other in turns):
            turns.append(turn)
    if len(turns) > _MOST_RATES:
        return math.inf
    beats = (
        sum((count * turn for count, turn in zip(counts, turns, strict=True)), arb(0))
        for counts in product(range(-2, 3), repeat=len(turns))
    )
    gaps = (float(abs(beat - (beat + 0.5).mid().floor())) for beat in beats)
    return max((1 / gap for gap in gaps if gap > _NO_BEAT), default=0.0)
