"""Numeric series. Each is cut off by a bound on its tail, or is accelerated once its terms have a form."""

import heapq
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache

import sympy as sp
from flint import acb, arb, fmpq

from ..._caching import cached_property
from ..._errors import ConvergenceError
from ...numerics.balls import BallEstimate, log2, midpoint_modulus, widened
from ...numerics.enclosed import (
    LEAST_PERIODS,
    LINEAR,
    MAX_ACCELERATED,
    MIN_TAIL_START,
    AsymptoticForm,
    BoundStartsLater,
    NoFiniteTerm,
    NoTailBound,
    Regularity,
    TailArithmetic,
    converges,
    digits_above,
    lowest_frequency,
    plana_correction,
    sum_estimates,
    sum_series,
    trend,
    window_length,
    windowed_sum,
)
from ..functions import NON_ANALYTIC, TRIG_DENOMINATORS, differentiate
from ..tree import ZERO, Switch, bound, contains, flattened, free, mul, substitute, walk
from .breakpoints import coefficients_of
from .integrals import Integration
from .pieces import ExpressionPiece
from .tails import HalfLine, PartialTail, period_of, real_if

# Arbitrary: the most terms that are added one by one, and the most doublings of the index.
_MAX_TERMS, _MAX_DOUBLINGS = 2**17, 120
# Fitted for speed: for each digit, the terms that cost about as much as an accelerated tail.
_CHEAP_TERMS = 25
# Fitted for speed: a run of terms shorter than this is added sooner than it is enclosed.
_SHORT_RUN = 256
# Arbitrary: the most inner terms and values that a series of unknown form may take, at 20 digits.
_MAX_WORK = 1_500_000
# Arbitrary: the most terms that are searched for a zero of a periodic divisor.
_LONGEST_CYCLE = 2**15


def _is_pure_wave(factor: sp.Expr, index: sp.Symbol) -> bool:
    """A sine, a cosine or a power whose argument is linear in the index."""
    is_power = factor.is_Pow and index not in free(factor.base)
    if not (is_power or factor.func in (sp.sin, sp.cos, sp.exp)) or index not in free(factor):
        return False
    is_real_decay = factor.func is sp.exp and not factor.has(sp.I)
    if (
        is_real_decay
        or (is_power and factor.base.is_positive)
        or contains(factor.args[-1], sp.Function, Switch, sp.Sum)
    ):
        return False
    return index not in free(differentiate(factor.args[-1], index))


class Summation(HalfLine):
    """The sum of `body` over a half-infinite range of integers."""

    is_sum = True

    def to_infinity(self, first: int) -> BallEstimate:
        function = self.evaluator.as_function(self.body, self.variable)
        self._first, self._sum, self._scale, self._noise = first, acb(0), arb(0), arb(0)
        self._count = self._added = 0
        self._undefined: int | None = None

        @cache
        def term(n: int) -> acb:
            self._undefined, before = n, self._undefined
            value = function(fmpq(first + n))
            self._undefined = before if value.is_finite() or before is not None else n
            return value

        self._term: Callable[[int], acb] = term
        try:
            return self._summed()
        except NoFiniteTerm as error:
            if self._undefined is not None:
                body = self.body if error.term is None else error.term
                error.term = substitute(body, {self.variable: sp.Integer(first + self._undefined)})
            raise

    def _summed(self) -> BallEstimate:
        first = self._first
        is_tried = False
        for place in self._places():
            known, count = self._tail_form(place), place - first
            if isinstance(known, PartialTail):
                return self._term_by_term() or self._of_unknown_form(count, known)
            if known is None:
                continue
            beyond = TailArithmetic(arb(place), True)
            is_steady = all(map(beyond.is_steady, known.terms))
            if not (beyond.tail(known.terms).is_finite() or (is_steady and known.grade <= Regularity.ROUGH)):
                if not is_tried:
                    self._refuse_divergent_far_out(known, place)
                continue
            self._extend(count)
            for stop in range(count, 2 * count, count // 8):
                if (rest := self._bound(known, stop)) <= self._tolerance():
                    self._extend(stop)
                    return BallEstimate(widened(self._sum, rest), self._scale)
            is_near = self._bound(known, max(4 * count, _CHEAP_TERMS * self.digits)) <= self._tolerance()
            if is_near or is_tried or not is_steady or known.grade > Regularity.ROUGH or place < 32:
                continue
            self._refuse_divergent_far_out(known, place)
            is_tried, is_within_reach = True, self._bound(known, _MAX_TERMS // 2) <= self._tolerance()
            if (result := self._accelerated(known, place, is_within_reach)) is not None:
                return result
        raise ConvergenceError("its terms have not settled into their final pattern")

    def _places(self) -> Iterator[int]:
        places = (self._first + MIN_TAIL_START * 2**doublings for doublings in range(1, _MAX_DOUBLINGS))
        return (place for place in places if place >= MIN_TAIL_START)

    def _tolerance(self) -> arb:
        return (self._scale * self.fraction).max(self._noise)

    def _bound(self, form: AsymptoticForm, count: int) -> arb:
        return TailArithmetic(arb(self._first + count), True).tail(form.terms)

    def _extend(self, count: int) -> None:
        if count - self._count > 4 * _SHORT_RUN:
            self._add_long_run(self._count, count)
        else:
            self._add(self._count, count)
        self._count = max(self._count, count)

    def _add(self, start: int, stop: int) -> None:
        self._added += max(0, stop - start)
        if self._added > _MAX_TERMS:
            raise ConvergenceError("it needs too many terms")
        for n in range(start, stop):
            if not (value := self._term(n)).is_finite():
                error = NoFiniteTerm if n < MAX_ACCELERATED else ConvergenceError
                raise error(f"a term among the first {n + 1} has no finite value")
            self._sum += value
            self._scale, self._noise = (
                max(self._scale, midpoint_modulus(value)),
                max(self._noise, value.rad()),
            )

    def _piece(self, start: int, stop: int, expr: sp.Expr | None = None) -> ExpressionPiece:
        """The piece for a run of terms. It overlaps its neighbours, so that no jump can lie between them."""
        ends = (arb(self._first + n) for n in (start - 1, stop))
        return ExpressionPiece(self.evaluator, self.body if expr is None else expr, self.variable, *ends)

    def _add_long_run(self, start: int, stop: int) -> None:
        """Terms that an enclosure shows to be negligible are skipped, and smooth ones are integrated."""
        queue: list[tuple[float, int, int, acb]] = []
        smooth: list[tuple[int, int]] = []

        def add(low: int, high: int) -> None:
            crude = self._piece(low, high).on_axis() * (high - low)
            heapq.heappush(queue, (-log2(crude.abs_upper()), low, high, crude))

        add(start, stop)
        while queue:
            _, low, high, crude = heapq.heappop(queue)
            if crude.is_finite() and crude.abs_upper() <= self._scale * self.fraction / 1000:
                self._sum += crude
            elif high - low <= _SHORT_RUN:
                self._add(low, high)
            elif self._is_smooth(low, high):
                smooth.append((low, high))
            else:
                add(low, (low + high) // 2)
                add((low + high) // 2, high)
        runs: list[list[int]] = []
        for low, high in sorted(smooth):
            if runs and runs[-1][1] == low:
                runs[-1][1] = high
            else:
                runs.append([low, high])
        for low, high in runs:
            frequency = self._carrier[1]
            length = window_length(frequency, self.digits) if frequency else _SHORT_RUN
            if high - low <= 4 * length:
                self._add(low, high)
            elif frequency:
                # Between its two ends, a wave with a smooth envelope cancels.
                for end, step in ((low, 1), (high - 1, -1)):
                    self._sum += windowed_sum(self._counted_from(end, step), length, self.digits)
            else:
                self._integrate(low, high)

    def _counted_from(self, end: int, step: int) -> Callable[[int], acb]:
        return lambda n: self._term(end + step * n)

    @cached_property
    def _carrier(self) -> tuple[sp.Expr, float]:
        """The term as an envelope times pure waves, and their lowest frequency, or 0 if there are none."""
        asymptotics, factors = self._asymptotics_from(MIN_TAIL_START), list(flattened(self.body))
        carrier = [factor for factor in factors if _is_pure_wave(factor, self.variable)]
        try:
            terms = asymptotics.form(mul(*carrier)).terms
        except (NoTailBound, BoundStartsLater):
            return self.body, 0
        is_wave = all(term.growth.keys() == {LINEAR} and trend(term.growth) == 0 for term in terms)
        if not (terms and is_wave and window_length(lowest_frequency(terms), self.digits) <= MAX_ACCELERATED):
            return self.body, 0
        return mul(*(factor for factor in factors if factor not in carrier)), lowest_frequency(terms)

    def _is_smooth(self, low: int, high: int) -> bool:
        """Whether a run of terms may be replaced by an integral, or by its ends.

        By Poisson's summation formula, a frequency ω contributes exp(−ωy) times the envelope at a height y.
        """
        envelope, frequency = self._carrier
        if contains(envelope, *NON_ANALYTIC):
            return False
        piece = self._piece(low, high, envelope)
        if not (sample := piece.middle.ball(envelope)).is_finite():
            return False
        height = (math.log(10) * (self.digits + 10) + math.log(high - low)) / (frequency or math.pi)
        ceiling = piece.enclosure(piece.segment + acb(0, arb(0, height)))
        # The margin also keeps out other waves, which the integral would have to follow.
        if not (ceiling.is_finite() and ceiling.abs_upper() < midpoint_modulus(sample) * 2**10):
            return False
        if (value := self._term((low + high) // 2)).is_finite():
            self._scale = max(self._scale, midpoint_modulus(value))
        return True

    def _integrate(self, low: int, high: int) -> None:
        """Replace a run of smooth terms by their integral, with the Abel–Plana correction at each end."""
        ends = [arb(self._first + n) - 0.5 for n in (low, high)]
        whole = Integration(self.evaluator, self.body, self.variable).between(ends[0], ends[1], self._scale)
        first, last = (
            plana_correction(self._piece(n, n).enclosure, end, self.digits + 1, whole.magnitude).value
            for n, end in zip((low, high), ends, strict=True)
        )
        part = real_if(whole.value.imag.is_zero(), BallEstimate(whole.value + first - last, whole.magnitude))
        self._sum, self._scale = self._sum + part.value, max(self._scale, part.magnitude.mid())

    def _accelerated(self, form: AsymptoticForm, place: int, is_within_reach: bool) -> BallEstimate | None:
        """The tail by a smooth window, by Abel–Plana along rays, or by extrapolation.

        None to go on adding.
        """
        count = place - self._first
        form, dropped = self._significant_terms(form, TailArithmetic(arb(place), True), self._tolerance())
        head = BallEstimate(widened(self._sum, dropped), self._scale)
        is_smooth = form.grade <= Regularity.SMOOTH and all(converges(term, True) for term in form.terms)
        oscillates = is_smooth and all(term.phase.keys() == {LINEAR} for term in form.terms)
        length = window_length(lowest_frequency(form.terms), self.digits) if oscillates else math.inf

        def by_window() -> BallEstimate | None:
            if length > MAX_ACCELERATED:
                return None
            return BallEstimate(windowed_sum(self._counted_from(count, 1), int(length), self.digits), arb(0))

        def along_rays() -> BallEstimate | None:
            return self._along_rays(arb(place) - 0.5, self._scale) if is_smooth else None

        for method in (by_window, along_rays)[:: 1 if length <= _CHEAP_TERMS * self.digits else -1]:
            if (part := method()) is not None and digits_above(part, self._scale) >= self.digits:
                return sum_estimates([head, real_if(head.value.imag.is_zero(), part)])
        if is_within_reach and self._scale > self._noise:
            return None
        period = period_of(min(form.hidden, lowest_frequency(form.terms)))
        return self._term_by_term() or self._extrapolated(form, count, period)

    def _extrapolated(self, form: AsymptoticForm, count: int, period: float) -> BallEstimate:
        self._refuse_mixed_powers(form)
        is_certain = not any(term.amplitude.contains(0) for term in form.terms)
        if is_certain and period * LEAST_PERIODS > MAX_ACCELERATED:
            raise ConvergenceError("its terms oscillate too slowly")
        return self._of_unknown_form(count, PartialTail(True, period))

    def _term_by_term(self) -> BallEstimate | None:
        """Terms that fall at different rates cannot be extrapolated together."""
        if not self.body.is_Add:
            return None
        try:
            parts = (Summation(self.evaluator, part, self.variable) for part in self.body.args)
            return sum_estimates([part.to_infinity(self._first) for part in parts])
        except ConvergenceError:
            # The parts may diverge although the whole does not.
            self.evaluator.spend(0)
            return None

    def _period_of_divisors(self) -> int:
        """The terms in which the divisors that repeat themselves exactly have taken all their values."""
        nodes = list(walk(self.body, enter=lambda node: not bound(node)))
        divisors = (node.base for node in nodes if node.is_Pow and node.exp.is_negative)
        found = [node for node in nodes if node.func in TRIG_DENOMINATORS]
        inside = walk(*divisors, enter=lambda node: not bound(node))
        found += [node for node in inside if node.func in (sp.sin, sp.cos, sp.exp)]
        cycle = 1
        for node in found:
            linear = coefficients_of(node.args[0], self.variable)
            if (
                linear is None
                or linear[2] is not ZERO
                or not (slope := self.evaluator.ball(linear[1])).is_finite()
            ):
                continue
            turns = float((slope.imag if node.func is sp.exp else slope.real) / (2 * arb.pi()))
            nearest = Fraction(turns).limit_denominator(_LONGEST_CYCLE)
            if math.isclose(nearest, turns, rel_tol=1e-14):
                cycle = min(math.lcm(cycle, nearest.denominator), _LONGEST_CYCLE)
        return cycle

    def _of_unknown_form(self, count: int, partial_tail: PartialTail) -> BallEstimate:
        if count > _MAX_TERMS:
            raise ConvergenceError("it needs too many terms")
        settled = count
        count = max(count, self._period_of_divisors())
        while not partial_tail.is_settled and settled < MAX_ACCELERATED:
            settled *= 2
            later = self._partial_tail(self._asymptotics_from(self._first + settled))
            partial_tail = later or partial_tail
        offset = max(0, self._first) / 2
        last = self.evaluator.spent + _MAX_WORK * max(1, self.digits / 20) ** 2

        def term(n: int) -> acb:
            if self.evaluator.spent > last:
                raise ConvergenceError("it needs too many terms")
            return self._term(n)

        return sum_series(term, self.digits, count, settled / 2 + offset, partial_tail.period)
