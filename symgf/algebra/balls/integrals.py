"""Numeric integrals. An infinite range is cut off by a bound on its tail, or is rotated off the real axis."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, arb

from ..._errors import ConvergenceError
from ...numerics.balls import BallEstimate, log2, midpoint_modulus, widened
from ...numerics.enclosed import (
    FITTING_DIGITS,
    LINEAR,
    LOG,
    MIN_TAIL_START,
    AsymptoticForm,
    AsymptoticTerm,
    BoundStartsLater,
    NoTailBound,
    Regularity,
    TailArithmetic,
    along_axis,
    digits_above,
    integrate,
    leading_term,
    lowest_frequency,
    panel_series,
    sum_estimates,
    sum_of_exponentials,
    sum_of_powers,
    trend,
)
from ..functions import differentiate
from ..tree import ZERO, add, call, contains, damping_of, free, mul, power, substitute, walk
from .breakpoints import breakpoints
from .function_asymptotics import FAR
from .pieces import ExpressionPiece
from .tails import HalfLine, PartialTail, period_of, real_if

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: the most doublings of the range.
_MAX_DOUBLINGS = 400
# Fitted for speed: for each digit, the radians of phase that cost about as much as an accelerated tail.
_CHEAP_PHASE = 20
# Fitted for speed: the same in length, which is dear where a hyperbolic function limits each piece.
_CHEAP_LENGTH = 4
# Arbitrary: the most radians followed along the axis, and the most values of a tail of unknown form.
_MAX_PHASE, _MAX_VALUES = 50_000, 80_000
# Arbitrary: a tail that falls as a power is cut off only if that takes no more steps of a half.
_POWER_STEPS = 22
# Arbitrary: it moves a point off any zero that lies at a round number.
_GENERIC_FACTOR = 1.0379
# Arbitrary: a place past the branch points of any integrand.
_FAR_POINT = 10**30
_WAVES = (sp.sin, sp.cos, sp.exp, sp.besselj, sp.bessely, sp.hankel1, sp.hankel2)


@lru_cache(maxsize=2**10)
def _waves_in(body: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    nodes = walk(body, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral | sp.Product))
    return [node for node in nodes if node.func in _WAVES and variable in free(node.args[-1])]


class Integration(HalfLine):
    """The integral of `body` over a finite or a half-infinite range."""

    is_sum = False

    def __init__(self, evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol) -> None:
        super().__init__(evaluator, body, variable)
        if evaluator.takes_limits and (damping := damping_of(body, variable)) is not ZERO:
            self.is_limit = bool(evaluator.bind(variable, acb(_FAR_POINT)).ball(damping).real > 0)

    def between(self, start: arb, stop: arb, floor: arb | None = None, digits: int = 0) -> BallEstimate:
        """Adaptive quadrature from `start` to `stop`, split at the integrand's breakpoints."""
        evaluator, body, variable = self.evaluator, self.body, self.variable
        f = evaluator.as_function(body, variable, spare=5 + max(0, digits - self.digits))
        fine = evaluator.as_function(body, variable, spare=FITTING_DIGITS + max(0, digits - self.digits))
        points = breakpoints(evaluator, body, variable, start, stop)
        return integrate(
            lambda x: f(acb(x)),
            lambda a, b: ExpressionPiece(evaluator, body, variable, a, b),
            points,
            digits or self.digits,
            floor,
            lambda x: fine(acb(x)),
        )

    def to_infinity(self, start: arb, is_scaled: bool = False) -> BallEstimate:
        """Double the range until the tail has a form that can be bounded, or integrated along rays."""
        self._end, self._head = start, BallEstimate(acb(0), arb(0))
        place = start if start > MIN_TAIL_START - 1 else arb(MIN_TAIL_START)
        if any(term.growth.get(LINEAR, acb(0)).real > 0 for term in self._phases(place)):
            # As in cos(cosh t), which is an ordinary wave in exp t.
            self._extend(arb(0))
            tail = self._substituted(call(sp.log, self.variable)).to_infinity(self._end.exp())
            return sum_estimates([self._head, tail])
        for _ in range(_MAX_DOUBLINGS):
            known, beyond = self._tail_form(place), TailArithmetic(place)
            if isinstance(known, PartialTail):
                return self._of_unknown_form(place, known)
            if (
                known is not None
                and known.grade <= Regularity.ROUGH
                and not is_scaled
                and start < MIN_TAIL_START - 1
            ):
                is_scaled = True
                if (shrink := self._rescaling(known)) > 1:
                    scaled = self._substituted(mul(sp.Rational(1, shrink), self.variable))
                    return scaled.to_infinity(start * shrink, True)
            if known is not None and (result := self._tail(known, beyond)) is not None:
                return result
            place = (2 * place).mid()
        raise ConvergenceError("its integrand does not settle into a final pattern")

    def _substituted(self, old: sp.Expr) -> "Integration":
        """Change variables: the old one is `old`, a function of a new one that takes its name."""
        body = mul(substitute(self.body, {self.variable: old}), differentiate(old, self.variable))
        return Integration(self.evaluator, body, self.variable)

    def _phases(self, place: arb) -> Iterator[AsymptoticTerm]:
        """The leading terms of the arguments of its waves."""
        asymptotics = self._asymptotics_from(place * FAR)
        for node in _waves_in(self.body, self.variable):
            try:
                terms = asymptotics.form(node.args[-1]).terms
            except (NoTailBound, BoundStartsLater):
                continue
            if terms and leading_term(terms).amplitude.real.contains(0) == (node.func is sp.exp):
                yield leading_term(terms)

    def from_end(self, end: sp.Expr, length: arb, direction: int) -> BallEstimate | None:
        """The part next to a finite end, if waves crowd there without limit, as those of sin(1/t) do at 0."""
        at_end = self.evaluator.bind(self.variable, self.evaluator.value(end))
        arguments = (node.args[-1] for node in _waves_in(self.body, self.variable))
        if all(contains(part, sp.Integral, sp.Sum) or at_end.ball(part).is_finite() for part in arguments):
            return None
        inverted = self._substituted(add(end, mul(sp.Integer(direction), power(self.variable, -1))))
        if not any(
            trend(term.growth) > 0 and LOG in term.growth for term in inverted._phases(1 / length.min(1))
        ):
            return None
        value, magnitude = inverted.to_infinity(1 / length)
        return BallEstimate(-direction * value, magnitude)

    def _rescaling(self, form: AsymptoticForm) -> int:
        """A change of scale that leaves few periods before the first place."""
        rates = [(basis[0], rate) for term in form.terms for basis, rate in term.phase.items()]
        halvings = max(
            (log2(rate.abs_upper() / 32) / r + log2(arb(MIN_TAIL_START)) for r, rate in rates), default=0
        )
        return int(2 ** max(0, int(min(halvings, _MAX_DOUBLINGS / 2))))

    def _extend(self, stop: arb) -> None:
        if stop > self._end:
            self._head, self._end = (
                sum_estimates([self._head, self.between(self._end, stop, self._head.magnitude)]),
                stop,
            )

    def _phase(self, form: AsymptoticForm, place: arb) -> float:
        """About how many radians lie before this place."""
        slopes = (slope for term in form.terms for slope in TailArithmetic(place).slopes(term.phase))
        hidden = float(place) * form.hidden if form.hidden < math.inf else 0
        return max([hidden, *(float(midpoint_modulus(slope)) for slope in slopes)])

    def _cut_off(self, form: AsymptoticForm, place: arb) -> arb | None:
        """The point beyond which the bound on the tail is negligible, or None if it is out of reach."""
        bound = TailArithmetic(place).tail(form.terms)
        goal = (
            self._head.magnitude.max(bound / 1000) if bound.is_finite() else self._head.magnitude
        ) * self.fraction
        significant, _ = self._significant_terms(form, TailArithmetic(place), goal)
        is_power = not all(trend(term.exponential) < 0 for term in significant.terms)
        for _ in range(_POWER_STEPS if is_power else _MAX_DOUBLINGS):
            if TailArithmetic(place).tail(significant.terms) <= goal:
                return place
            place = (place * 1.5).mid()
        return None

    def _tail(self, form: AsymptoticForm, beyond: TailArithmetic) -> BallEstimate | None:
        """The whole integral, given the form of its tail. None if a later start will do better."""
        place = beyond.place
        is_settled = form.grade <= Regularity.ROUGH and all(map(beyond.is_steady, form.terms))
        if not (is_settled or beyond.tail(form.terms).is_finite()):
            return None
        self._extend(place)
        stop = self._cut_off(form, self._end)
        phase = math.inf if stop is None else self._phase(form, stop) - self._phase(form, place)
        if phase > _CHEAP_PHASE * self.digits and not is_settled:
            return self._bounded(form, self._end)
        is_long = is_settled and stop is not None and stop > _CHEAP_LENGTH * self.digits + place
        if (phase > _CHEAP_PHASE * self.digits or (is_long and phase > 0)) and not self._end > place:
            self._refuse_divergent_far_out(form, place)
            if (part := self._accelerated(form, beyond)) is not None:
                return sum_estimates([self._head, part])
        if stop is not None and phase <= _MAX_PHASE:
            self._extend(stop)
            if (
                (result := self._bounded(form, stop)) is not None
                or self._head.magnitude > 0
                or not is_settled
            ):
                return result
        if (result := self._bounded(form, self._end)) is not None:
            return result
        self._refuse_mixed_powers(form)
        if any(max(term.phase, default=LINEAR) > LINEAR for term in form.terms):
            raise ConvergenceError("its integrand oscillates ever faster, and is no sum of simple chirps")
        period = period_of(min(form.hidden, lowest_frequency(form.terms)))
        return self._of_unknown_form(self._end, PartialTail(True, period))

    def _bounded(self, form: AsymptoticForm, stop: arb) -> BallEstimate | None:
        bound, (value, magnitude) = TailArithmetic(stop).tail(form.terms), self._head
        return (
            BallEstimate(widened(value, bound), magnitude)
            if bound <= 10 * magnitude * self.fraction
            else None
        )

    def _accelerated(self, form: AsymptoticForm, beyond: TailArithmetic) -> BallEstimate | None:
        floor, place = self._head.magnitude, beyond.place
        if not all(map(self._converges, form.terms)):
            return None
        if (part := self._along_rays(place, floor) or self._fitted(form, place, floor)) is None:
            return None
        value = self.evaluator.bind(self.variable, acb(place * _GENERIC_FACTOR)).ball(self.body)
        return real_if(value.imag.is_zero(), part)

    def _fitted(self, form: AsymptoticForm, place: arb, floor: arb) -> BallEstimate | None:
        """A settled tail that has no ray, if it is a series of powers, or one of exponentials."""
        bases = {basis for term in form.terms for basis in term.exponential}
        if form.grade > Regularity.SMOOTH or not bases <= {LINEAR}:
            return None
        f = self.evaluator.as_function(self.body, self.variable, spare=FITTING_DIGITS)
        rule = sum_of_exponentials if bases else sum_of_powers
        part = rule(lambda t: f(acb(t)), place, self.digits, floor)
        return part if digits_above(part, floor) >= self.digits else None

    def _of_unknown_form(self, place: arb, partial_tail: PartialTail) -> BallEstimate:
        """A double-exponential rule (Takahasi and Mori 1974), or else an accelerated series of panels."""
        self._extend(place)
        floor, values = self._head.magnitude, 0

        def limited(function: Callable[[acb], acb]) -> Callable[[arb], acb]:
            def at(x: arb) -> acb:
                nonlocal values
                if (values := values + 1) > _MAX_VALUES * max(1, self.digits / 20) ** 2:
                    raise ConvergenceError("its tail does not settle, and it may diverge")
                return function(acb(x))

            return at

        plain, fine = (
            limited(self.evaluator.as_function(self.body, self.variable, spare))
            for spare in (5, max(16, self.digits))
        )
        part = along_axis(plain, place, self.digits, floor)
        if digits_above(part, floor) < self.digits and partial_tail.is_settled and not partial_tail.period:
            part = sum_of_powers(fine, place, self.digits, floor)
        if digits_above(part, floor) < self.digits:
            if not partial_tail.is_settled:
                raise ConvergenceError(
                    "its integrand falls slowly, and has not settled into its final pattern"
                )
            part = panel_series(
                fine,
                lambda a, b, digits: self.between(a, b, None, digits),
                place,
                self.digits,
                partial_tail.period,
            )
        return sum_estimates([self._head, part])
