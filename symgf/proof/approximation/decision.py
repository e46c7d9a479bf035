"""Check that one side approximates the other, to a stated error over a stated range.

Points can only refute it. It holds once its range is covered with boxes on which the error is bounded.
"""

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce
from itertools import product

import sympy as sp
from flint import arb, fmpq

from ..._errors import ConvergenceError, InputError, Unsupported
from ...algebra.balls import Evaluator
from ...algebra.fields import as_expression, exact_decimal
from ...algebra.normal import NIL, NONNEGATIVE, rational
from ...algebra.tree import free, ordered, sub
from ...numerics.balls import midpoint_modulus, precision, to_mpmath
from ..decide import Analysis, Claim, SideConditions, Status, Verdict, conditions_of, guarded, read
from ..reports import Step
from ..sampling import is_estimated, meets_assumptions, sign_of
from .enclosure import Enclosure
from .error_bound import ErrorBound
from .subdivision import SearchBox, cover, middle
from .taylor import Interval

# A point is how far along each range it lies, from 0 to 1.
Place = tuple[float, ...]
Values = dict[sp.Symbol, sp.Expr]

# Arbitrary: the points that are tried before any box, without and with a sum or an integral.
_POINTS, _POINTS_WITH_SUMS = 200, 12
# Arbitrary: the precisions at which a point is tried.
_BITS = (192, 1024, 8192)
# Derived: a tolerance is a double. One that is met exactly, as at the end of a range, needs this room.
_ROUNDING = 1 + fmpq(1, 2**52)
# Arbitrary: sums and integrals are enclosed to this fraction of the tolerance.
_TOLERANCE_FRACTION = 1e-3


class _ToleranceExceeded(Exception):
    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict


def approximated(step: Step, timeout: float | None) -> Verdict:
    """`approximate`, under a time limit."""
    return guarded(timeout, lambda keep: keep(approximate(step)))


def approximate(step: Step, seed: int = 0) -> Verdict:
    """|lhs − rhs| ≤ atol + rtol |lhs|, with each | | taken over the largest component."""
    approximation, rtol, atol = _Approximation(step, seed), step.rtol, step.atol
    try:
        approximation.sample()
        boxes = approximation.cover()
    except _ToleranceExceeded as refuted:
        return refuted.verdict
    errors = approximation.errors
    if not errors:
        raise Unsupported("no point of the range was found that meets the conditions")
    note = (
        f"The error is bounded over the whole range, in {boxes} {'box' if boxes == 1 else 'boxes'}. The "
        f"worst found at a point is {max(errors):.0%} of what rtol = {rtol:g}, atol = {atol:g} allow."
    )
    digits = max(0, math.floor(-math.log10(rtol))) if rtol else 0
    notes = (*approximation.claim.notes, note)
    return Verdict(Status.CHECKED, points=len(errors), digits=digits, seed=seed, notes=notes)


class _Approximation:
    """One approximation step: its sides, ranges and tolerances, as a problem for branch and bound."""

    def __init__(self, step: Step, seed: int) -> None:
        over: Mapping[sp.Symbol, object] = dict(step.over)
        rtol, atol, given = step.rtol, step.atol, step.given
        self.claim, self.seed = (claim := read(step.lhs, step.rhs, given, step.theory)), seed
        # Those before are the ranges of the coordinates.
        stated = claim.conditions[len(claim.conditions) - len(conditions_of(given)) :]
        if any(signs == NIL for _, signs in stated):
            raise InputError("an approximation takes no equation in given; substitute its solution")
        real_symbols = {original: real for real, original in claim.originals.items()}
        ranges = {
            real_symbols.get(symbol, symbol): _checked_range(symbol, ends) for symbol, ends in over.items()
        }
        tabulator = Analysis(claim).tabulator
        self.sides = [
            (tabulator.function(c.left, "an approximation"), tabulator.function(c.right, "an approximation"))
            for c in claim.components
        ]
        self.conditions = [(tabulator.function(expr, "a condition"), signs) for expr, signs in stated]
        _require_side_conditions(claim, ranges)
        exprs = [*(side for pair in self.sides for side in pair), *(expr for expr, _ in self.conditions)]
        used = frozenset().union(*map(free, exprs))
        if missing := used - set(ranges):
            raise InputError(f"over must give a range for {', '.join(map(str, ordered(missing)))}")
        self.ranges, self.has_sums = ranges, is_estimated(*exprs)
        self.rtol, self.atol = (_as_typed(tolerance) for tolerance in (rtol, atol))
        self.accuracy = _TOLERANCE_FRACTION * min(tolerance for tolerance in (rtol, atol, 1) if tolerance)
        self.axes = [symbol for symbol in ranges if symbol in used]
        self.bound = ErrorBound(self.sides, self.rtol * _ROUNDING**2, self.atol * _ROUNDING**2)
        # At each point that has a value, the error as a fraction of what is allowed.
        self.errors: list[float] = []
        self._failure = ""

    def sample(self) -> None:
        """Compare at points spread over the range, and about the worst of them."""
        errors: dict[Place, float] = {}
        count, tried = _POINTS_WITH_SUMS if self.has_sums else _POINTS, 0
        for place in _places(len(self.ranges), count, errors, random.Random(self.seed)):
            point = {s: _along(s, *ends, t) for (s, ends), t in zip(self.ranges.items(), place, strict=True)}
            if self._is_inside(point):
                tried += 1
                if (found := self._compare(point)) is not None:
                    errors[place] = found[0]
        if 2 * len(self.errors) < tried:
            raise Unsupported(f"the sides have a value at too few points of the range{self._failure}")

    def cover(self) -> int:
        """Bound the error over the whole range, and return the number of boxes that it took."""
        ends = tuple(_outer_ends(symbol, *self.ranges[symbol]) for symbol in self.axes)
        whole = SearchBox(ends, (0,) * len(ends), _BITS[0])
        count, unbounded = cover(self, whole, [bool(symbol.is_integer) for symbol in self.axes])
        if unbounded:
            raise Unsupported(
                f"no bound on the error was found near {_described(self._middle(unbounded[0]))}. If a "
                "side is singular there, or both vanish, leave that point out of the range or allow an atol"
            )
        return count

    def bounded(self, box: SearchBox, only: int | None) -> SearchBox:
        intervals = {
            s: Interval((a + b) / 2, (b - a) / 2) for s, (a, b) in zip(self.axes, box.ends, strict=True)
        }
        with precision(box.bits + 2 * max(box.depths, default=0)):
            enclosure = Enclosure(intervals, self.accuracy)
            signs = [(sign_of(enclosure.ball(expr)), allowed) for expr, allowed in self.conditions]
            if any(sign and not sign & allowed for sign, allowed in signs):
                return box._replace(excess=-math.inf)
            excess, method = self.bound.excess(enclosure, box.method or 0, only is not None)
        return box._replace(excess=excess, method=method)

    def probe(self, box: SearchBox) -> int | None:
        point = self._middle(box)
        if not self._is_inside(point):
            return box.bits
        found = self._compare(point)
        return found[1] if found is not None else box.bits if self._is_undefined(point) else None

    def _middle(self, box: SearchBox) -> Values:
        point = {symbol: _along(symbol, *ends, 0) for symbol, ends in self.ranges.items()}
        for symbol, (low, high) in zip(self.axes, box.ends, strict=True):
            value = rational(fmpq(((low + high) / 2).floor()) if symbol.is_integer else middle(low, high))
            # A box reaches a little beyond an end that is irrational.
            start, stop = self.ranges[symbol]
            point[symbol] = start if value < start else stop if value > stop else value
        return point

    def _is_inside(self, point: Values) -> bool:
        with precision(_BITS[1]):
            evaluator = Evaluator(point)
            meets = all(sign_of(evaluator.ball(expr)) & signs for expr, signs in self.conditions)
        return meets and all(meets_assumptions(s, value) for s, value in point.items() if s.is_integer)

    def _is_undefined(self, point: Values) -> bool:
        """A denominator is exactly zero. Any other value that is missing may only be out of reach."""
        with precision(_BITS[0]):
            evaluator = Evaluator(point)
            known = (d for d in self.claim.denominators if free(d) <= point.keys() and not is_estimated(d))
            return any(evaluator.ball(denominator).is_zero() for denominator in known)

    def _compare(self, point: Values) -> tuple[float, int] | None:
        """The error as a fraction of what is allowed, and the precision that showed it sharply."""
        digits = max(15, math.ceil(-math.log10(self.accuracy)))
        for bits in _BITS:
            with precision(bits):
                evaluator = Evaluator(point, digits)
                try:
                    values = [[evaluator.ball(side) for side in pair] for pair in self.sides]
                except ConvergenceError as error:
                    self._failure = f": {error} at {_described(point)}"
                    return None
                if not all(value.is_finite() for pair in values for value in pair):
                    continue
                allowed = (self.atol + self.rtol * reduce(arb.max, (abs(a) for a, _ in values))) * _ROUNDING
                component, (a, b) = max(
                    zip(self.claim.components, values, strict=True),
                    key=lambda item: midpoint_modulus(item[1][0] - item[1][1]),
                )
                if abs(a - b) > allowed:
                    raise _ToleranceExceeded(
                        Verdict(
                            Status.REFUTED,
                            point={self.claim.originals.get(s, s): value for s, value in point.items()},
                            lhs_value=to_mpmath(a),
                            rhs_value=to_mpmath(b),
                            difference=to_mpmath(a - b),
                            component=component.label,
                            seed=self.seed,
                        )
                    )
                errors = [a - b for a, b in values]
                is_sharp = self.has_sums or all(
                    error.rad() <= allowed * _TOLERANCE_FRACTION**3 for error in errors
                )
                if is_sharp and all(abs(error) <= allowed * _ROUNDING for error in errors):
                    self.errors.append(float(midpoint_modulus(a - b) / allowed) if allowed > 0 else 0.0)
                    return self.errors[-1], bits
        return None


def _require_side_conditions(claim: Claim, ranges: Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]) -> None:
    """Raise unless the side conditions, such as for differentiating an integral, hold over the ranges."""
    gaps = [gap for s, (low, high) in ranges.items() if s.is_real for gap in (sub(s, low), sub(high, s))]
    within = replace(claim, conditions=[*claim.conditions, *((gap, NONNEGATIVE) for gap in gaps)])
    conditions = SideConditions(Analysis(within))
    if (inconclusive := conditions.unmet_condition(is_sampled=True) or conditions.hidden_jump()) is not None:
        raise Unsupported(inconclusive.reason)


def _described(point: Values) -> str:
    return ", ".join(f"{symbol}={float(value):.6g}" for symbol, value in point.items())


def _as_typed(tolerance: float) -> fmpq:
    number = sp.Rational(repr(float(min(tolerance, 1e300))))
    return fmpq(number.p, number.q)


def _outer_ends(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr) -> tuple[fmpq, fmpq]:
    if symbol.is_integer:
        return fmpq(int(sp.ceiling(low))), fmpq(int(sp.floor(high)))
    with precision(_BITS[0]):
        start, stop = (Evaluator({}).value(end) for end in (low, high))
        return (
            start if isinstance(start, fmpq) else start.real.lower().fmpq(),
            stop if isinstance(stop, fmpq) else stop.real.upper().fmpq(),
        )


def _checked_range(symbol: object, ends: object) -> tuple[sp.Expr, sp.Expr]:
    if isinstance(symbol, sp.Symbol) and isinstance(ends, tuple | list) and len(ends) == 2:
        low, high = (as_expression(end, f"a bound of {symbol}") for end in ends)
        low, high = (end.xreplace({f: exact_decimal(f) for f in end.atoms(sp.Float)}) for end in (low, high))
        if all(end.is_number and end.is_real for end in (low, high)) and low <= high:
            if symbol.is_integer and sp.ceiling(low) > high:
                raise InputError(f"the range {ends} of {symbol} holds no integer")
            if (symbol.is_nonnegative and low < 0) or (symbol.is_nonpositive and high > 0):
                raise InputError(
                    f"the range {ends} of {symbol} contradicts the sign that it was declared with"
                )
            return low, high
    raise InputError(f"over must map each symbol to finite real bounds (low, high), not {symbol}: {ends}")


def _along(symbol: sp.Symbol, low: sp.Expr, high: sp.Expr, t: float) -> sp.Expr:
    if t in (0, 1):
        value = high if t else low
    else:
        spans_decades = low > 0 and high > 20 * low
        value = low * (high / low) ** t if spans_decades else low + (high - low) * t
        value = min(high, max(low, sp.Rational(str(value.evalf(8)))))
    return min(sp.floor(high), sp.ceiling(value)) if symbol.is_integer else value


def _places(axes: int, count: int, errors: dict[Place, float], generator: random.Random) -> Iterator[Place]:
    """The corners, then points spread inside, then points ever nearer the worst so far."""
    yield from product((0.0, 1.0), repeat=axes)
    for j in range(count if axes else 0):
        yield ((j + generator.random()) / count, *(generator.random() for _ in range(axes - 1)))
    for j in range(count // 4 if axes and errors else 0):
        worst = max(errors, key=errors.__getitem__)
        yield tuple(min(1.0, max(0.0, t + generator.gauss(0, 0.1 * 0.9**j))) for t in worst)
