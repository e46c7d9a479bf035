"""Look for a point at which two sides differ, and say how well they agree if there is none."""

import math
from collections.abc import Callable, Iterator
from enum import Enum, auto
from itertools import chain, combinations
from typing import Any, NamedTuple

import sympy as sp
from flint import acb

from .._errors import ConvergenceError, Divergence
from ..algebra._differentiate import is_unknown
from ..algebra._trees import Binder, contains, is_infinite, sub, substitute, walk
from ..numerics._balls import NAN, bits_for, digits_of, is_nonzero, precision, size
from ._distributions import shown
from ._domain import Domain
from ._sampling import Point, Sampler, sign_of
from ._scrutiny import digits_in_constants, hidden_digits, is_trig_polynomial, scale_of, staircase, watched
from ._signs import NEGATIVE, POSITIVE
from ._stand_ins import concrete

CLOSED_FORM_DIGITS = 50
AIM_DIGITS, LEAST_DIGITS = 20, 10
_MAX_BITS = 2**15
_MILD_DIGITS = 2
# How many terms or integrand values a point may take: one that is needed, and one that is a bonus.
_WORK, _SPARE_WORK, _SPARE_TERMS = 120_000, 6_000, 200


class Need(Enum):
    """How well the sides must be compared at a point before the claim can be called checked."""

    IN_FULL = auto()
    ROUGHLY = auto()
    IF_EASY = auto()


class Counterexample(NamedTuple):
    point: Point
    bits: int
    left: acb
    right: acb
    difference: acb


class Agreement(NamedTuple):
    points: int
    digits: int


class Doubt(NamedTuple):
    reason: str


def is_estimated(*exprs: sp.Expr) -> bool:
    """It holds an integral or an infinite sum, whose error is estimated and not bounded."""
    return any(
        isinstance(node, sp.Integral)
        or (isinstance(node, sp.Sum) and any(map(is_infinite, node.args[1][1:])))
        for node in walk(*exprs, enter=lambda node: contains(node, sp.Sum, sp.Integral))
    )


def differ_at(point: Point, left: sp.Expr, right: sp.Expr, digits: int, work: float = _WORK) -> Any:
    """Evaluate both sides once. Returns a `Counterexample`, or else the evaluator and the two balls."""
    estimated = is_estimated(left, right)
    bits = bits_for(3 * digits + 25 if estimated else digits + 10)
    with precision(bits):
        evaluator = point.evaluator(digits)
        evaluator.budget = work
        # Where the closed side is undefined the point is exempt, and the other need not converge.
        is_exempt = any(
            not is_estimated(side) and not evaluator.ball(side).is_finite() for side in (left, right)
        )
        a, b = (NAN, NAN) if is_exempt else (evaluator.ball(left), evaluator.ball(right))
        difference = a - b
        # An estimated error is trusted only with a wide margin.
        if is_nonzero(difference) and digits_of(difference, size(difference)) > (3 if estimated else 1):
            return Counterexample(point, bits, a, b, difference)
        return _Values(evaluator, bits, a, b)


class _Values(NamedTuple):
    evaluator: Any
    bits: int
    left: acb
    right: acb

    @property
    def are_finite(self) -> bool:
        return bool(self.left.is_finite() and self.right.is_finite())


class Search:
    """The search in one case of one component. `residual` is zero exactly where the two sides are equal."""

    def __init__(
        self,
        sides: tuple[sp.Expr, sp.Expr],
        residual: sp.Expr | None,
        domain: Domain,
        seed: int,
        is_usable: Callable[[Point], bool] = lambda point: True,
    ) -> None:
        self.has_unknowns = any(map(is_unknown, walk(*sides)))
        self.left, self.right = (concrete(substitute(side, domain.solved)) for side in sides)
        self.estimated = is_estimated(self.left, self.right)
        reduced = residual is not None and not self.estimated and not is_estimated(residual)
        self.residual = concrete(residual) if reduced else sub(self.left, self.right)
        self.domain, self.seed, self.is_usable = domain, seed, is_usable
        self.sampler = Sampler(domain, [self.left, self.right, self.residual], seed)
        self._agreed: list[tuple[Point, float]] = []
        self._doubts: list[str] = []
        self._one_signed: set[sp.Expr] = set()

    def glance(self) -> Counterexample | None:
        """Most false claims fail at the first point."""
        for _ in range(0 if contains(self.residual, Binder) else 1 if self.estimated else 3):
            point = self.sampler.ordinary()
            if point is None:
                return None
            try:
                found = differ_at(point, self.left, self.right, 8 if self.estimated else 30, 4 * _SPARE_WORK)
            except ConvergenceError:
                continue
            if isinstance(found, Counterexample) and self.is_usable(point):
                return found
        return None

    def run(self) -> Counterexample | Agreement | Doubt:
        if contains(self.residual, Binder):
            return Doubt(
                "the mode sums do not agree term by term, and no axiom gives their value. Completeness needs "
                "both points inside the region: say so in `given`. To find a slip, claim one mode's term"
            )
        self._extra_digits = digits_in_constants(self.left, self.right)
        test = self._test_estimate if self.estimated else self._test_closed_form
        first = self.sampler.thoroughly()
        if first is None:
            if self._may_be_missed(self.domain):
                return Doubt("there is no proof, and no point was found in one of the claim's cases")
            return Agreement(0, 1000)
        for point, need in chain(
            [(first, Need.IN_FULL)],
            self._estimate_points(first) if self.estimated else self._closed_form_points(),
        ):
            found = test(point, need)
            if found is not None:
                return found
            if self.estimated and self._doubts and need == Need.IF_EASY:
                break
        for point in self._other_sides() if self._agreed else ():
            found = test(point, Need.IN_FULL)
            if found is not None:
                return found
        return self._conclusion()

    def _may_be_missed(self, domain: Domain) -> bool:
        """A region that a thorough search missed is taken to be empty, unless it may be minute or remote."""
        conditions = [expr for expr, _ in domain.facts]
        is_mild = (
            all(map(is_trig_polynomial, conditions)) and digits_in_constants(*conditions) <= _MILD_DIGITS
        )
        return bool(domain.equations or domain.solved) or not is_mild

    def _conclusion(self) -> Agreement | Doubt:
        wanted = 1 if not self.sampler.continuous else 3 if self.estimated else 12
        step = staircase(self.residual)
        if self._doubts:
            return Doubt(self._doubts[0])
        if len(self._agreed) < wanted:
            return Doubt(
                "there is no proof, and too few points were found at which both sides could be compared"
            )
        if self.has_unknowns:
            return Doubt("there is no proof, and samples cannot speak for every undefined function")
        if self.domain.equations and not self.estimated:
            return Doubt("there is no proof, and samples cannot speak for every root of the equations")
        if step is not None:
            return Doubt(f"there is no proof, and samples cannot visit every jump of {shown(step)}")
        for quantity in watched(self.residual, self.domain):
            if not {POSITIVE, NEGATIVE} <= self._signs_seen(quantity) and quantity not in self._one_signed:
                return Doubt(
                    f"there is no proof, and the sides were compared for one sign of {shown(quantity)} only"
                )
        digits = min(digits for _, digits in self._agreed)
        return Agreement(len(self._agreed), int(digits) if digits < math.inf else LEAST_DIGITS)

    def _signs_seen(self, quantity: sp.Expr) -> set[int]:
        with precision(160):
            return {sign_of(point.evaluator().ball(quantity)) for point, _ in self._agreed}

    def _other_sides(self) -> Iterator[Point]:
        """Points on each side of each branch cut, and for closed forms in each corner that two cuts make."""
        quantities = watched(self.residual, self.domain)
        regions = [[(q, sign)] for q in quantities for sign in {POSITIVE, NEGATIVE} - self._signs_seen(q)]
        for first, second in [] if self.estimated else combinations(quantities[:6], 2):
            regions += [[(first, a), (second, b)] for a in (POSITIVE, NEGATIVE) for b in (POSITIVE, NEGATIVE)]
        for region in regions:
            domain: Domain | None = self.domain
            for quantity, sign in region:
                domain = domain and domain.assume(quantity, sign)
            sampler = domain and Sampler(domain, self.sampler.exprs, self.seed)
            point = sampler and (sampler.thoroughly() if len(region) == 1 else sampler.ordinary(40))
            if point:
                yield point
            elif len(region) == 1 and not (domain and self._may_be_missed(domain)):
                self._one_signed.add(region[0][0])

    def _closed_form_points(self) -> Iterator[tuple[Point, Need]]:
        sampler = self.sampler
        count = 0 if not sampler.symbols else 4 if self.domain.equations else 12
        points = [sampler.ordinary() for _ in range(count)]
        yield from ((point, Need.IN_FULL) for point in points if point)
        for fixed in (*sampler.integer_grid(40), *sampler.special_values()):
            point = sampler.draw(fixed=fixed) or sampler.draw(fixed=fixed)
            yield from [(point, Need.IF_EASY)] if point else []
        for _ in range(4 * count if sampler.symbols else 0):
            point = sampler.draw(spread=None) or sampler.draw(spread=None)
            yield from [(point, Need.IF_EASY)] if point else []

    def _test_closed_form(self, point: Point, need: Need) -> Counterexample | None:
        essential = need == Need.IN_FULL
        digits, undefined, hidden = 2 * CLOSED_FORM_DIGITS + 3 * self._extra_digits, 0, False
        digits *= 1 if self.sampler.symbols else 8
        while bits_for(digits) < 2 * _MAX_BITS:
            try:
                found = differ_at(point, self.left, self.right, digits, _WORK if essential else _SPARE_TERMS)
            except ConvergenceError:
                return None
            if isinstance(found, Counterexample):
                return found if self.is_usable(point) else None
            found.evaluator.budget = math.inf
            undefined += not found.are_finite
            if undefined == 2:
                return None
            if found.are_finite:
                with precision(found.bits):
                    residual = self.residual
                    if not found.evaluator.ball(residual).is_finite():
                        residual = sub(self.left, self.right)
                    value = found.evaluator.ball(residual)
                    hidden = is_nonzero(value)
                    reached = digits_of(value, scale_of(found.evaluator, residual))
                    if not residual.is_Add:
                        reached = max(reached, digits_of(value, acb(1).real))
                    needed = (
                        CLOSED_FORM_DIGITS + 2 * self._extra_digits + hidden_digits(found.evaluator, residual)
                    )
                if not hidden and reached >= needed:
                    self._agreed.append((point, min(reached, digits)))
                    return None
            if not (hidden or essential) and bits_for(digits) > 2000:
                return None
            digits *= 4
        if hidden:
            self._doubts.append(
                "the reduced difference is not zero, but it is too small to show in the two sides"
            )
        return None

    def _estimate_points(self, first: Point) -> Iterator[tuple[Point, Need]]:
        """Few points, since each is dear: every sign and order of the symbols, and then other scales."""
        sampler, seen, count = self.sampler, self._features(first), 1
        for _ in range(0 if not sampler.symbols else 8 if self.domain.equations else 40):
            point = sampler.ordinary()
            if point is None:
                break
            features = self._features(point)
            if count < (3 if sampler.continuous else 1) or not features <= seen:
                seen, count = seen | features, count + 1
                yield point, Need.IN_FULL
        for fixed in sampler.integer_grid(4 if len(sampler.integers) == 1 else 9):
            point = sampler.draw(fixed=fixed) or sampler.ordinary(6, fixed=fixed)
            yield from (
                [(point, Need.ROUGHLY if max(map(abs, fixed.values())) < 30 else Need.IF_EASY)]
                if point
                else []
            )
        sizes = [
            sp.Rational(83, 10),
            sp.Rational(11, 100),
            0,
            *(sp.Rational(s) * 11 for s in sampler.scales[:4]),
        ]
        for symbol in sampler.continuous:
            for value in dict.fromkeys(sign * value for value in sizes for sign in (1, -1)):
                point = sampler.draw(fixed={symbol: value})
                yield from [(point, Need.IF_EASY)] if point else []

    def _features(self, point: Point) -> set[Any]:
        with precision(64):
            values = [point.evaluator().ball(symbol) for symbol in self.sampler.continuous]
        features = {(j, bool(v.real > 0), bool(v.imag > 0)) for j, v in enumerate(values)}
        pairs = combinations(enumerate([*values, acb(1)]), 2)
        return features | {(i, j, "order", bool(size(a) > size(b))) for (i, a), (j, b) in pairs}

    def _test_estimate(self, point: Point, need: Need) -> Counterexample | None:
        surplus = max(0, self._extra_digits - 6)
        aim = AIM_DIGITS if need == Need.IN_FULL else LEAST_DIGITS
        digits = aim + 2 + surplus + (0 if self.sampler.symbols else 10)
        while True:
            try:
                found = differ_at(
                    point, self.left, self.right, digits, _SPARE_WORK if need == Need.IF_EASY else _WORK
                )
            except ConvergenceError as error:
                # On the rim of its range, as at x = 0, a sum may diverge without harm to the claim.
                if need != Need.IF_EASY or (isinstance(error, Divergence) and all(point.values.values())):
                    self._doubts.append(
                        f"{error}{_at(point)}. If the claim has a narrower range, put it in `given`"
                    )
                return None
            if isinstance(found, Counterexample):
                return found if self.is_usable(point) else None
            if not found.are_finite:
                return None
            with precision(found.bits):
                difference, scale = found.left - found.right, max(size(found.left), size(found.right))
                reached = min(found.evaluator.reached, digits + 10)
                if is_nonzero(found.left) or is_nonzero(found.right):
                    reached = min(reached, digits_of(difference, scale))
                hidden = max(surplus, hidden_digits(found.evaluator, self.residual))
            # Sides that differ by little more than their error need another look.
            is_close = not is_nonzero(difference)
            is_enough = is_close and reached >= LEAST_DIGITS + hidden
            can_improve = digits < 100 and found.evaluator.reached >= digits - 2
            if (is_enough and reached >= aim) or not can_improve or (is_close and need == Need.IF_EASY):
                break
            digits = 2 * digits + 10
        if is_enough:
            self._agreed.append((point, reached if need == Need.IN_FULL or reached < aim else math.inf))
        elif need != Need.IF_EASY or not is_close:
            self._doubts.append(
                f"the sides could be compared to only {max(0, int(reached))} digits{_at(point)}"
            )
        return None


def _at(point: Point) -> str:
    values = [f"{s} = {shown(sp.N(v, 6))}" for s, v in point.values.items() if v.is_number and not s.is_Dummy]
    return f" at {', '.join(sorted(values))}" if values else ""
