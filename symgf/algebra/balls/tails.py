"""What infinite sums and integrals share: the form of a tail, and its value along complex rays."""

import math
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from flint import acb, arb

from ..._errors import ConvergenceError, Divergence
from ...numerics.balls import BallEstimate, midpoint_modulus, widened
from ...numerics.enclosed import (
    FITTING_DIGITS,
    LINEAR,
    LINEAR_LOG,
    LOG,
    AsymptoticForm,
    AsymptoticTerm,
    BoundStartsLater,
    NoTailBound,
    Regularity,
    TailArithmetic,
    TailCalculus,
    along_ray,
    converges,
    digits_above,
    leading_term,
    lowest_frequency,
    plana_correction,
    product_growth,
    sum_estimates,
    trend,
)
from ..tree import call, mul
from .asymptotics import Asymptotics
from .function_asymptotics import FAR
from .oscillatory_tails import Wave, waves

if TYPE_CHECKING:
    from .evaluator import Evaluator


class PartialTail(NamedTuple):
    """What is known of a tail that has no form as a whole."""

    is_settled: bool
    period: float


class HalfLine:
    """A sum or an integral of `body` that runs to +∞."""

    is_sum: bool
    # Its value is a limit under a damping that vanishes, so that a wave need not fall.
    is_limit = False

    def __init__(self, evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol) -> None:
        self.evaluator, self.body, self.variable, self.digits = evaluator, body, variable, evaluator.digits
        self.fraction = arb(10) ** -(self.digits + 2)

    def _converges(self, term: AsymptoticTerm) -> bool:
        return converges(term, self.is_sum) or (
            self.is_limit and bool(term.phase) and not trend(term.exponential)
        )

    def _asymptotics_from(self, place: arb | int, is_whole: bool | None = None) -> Asymptotics:
        beyond = TailCalculus(arb(place), self.is_sum if is_whole is None else is_whole)
        return Asymptotics(self.evaluator, self.variable, beyond)

    def _tail_form(self, place: arb | int) -> AsymptoticForm | PartialTail | None:
        """The form of the tail from `place` on.

        None if that is too early. Raises if it certainly diverges.
        """
        asymptotics = self._asymptotics_from(place)
        try:
            form = asymptotics.form(self.body)
        except BoundStartsLater:
            return None
        except NoTailBound:
            return self._partial_tail(asymptotics)
        self._refuse_divergent(form)
        return form

    def _refuse_divergent(self, form: AsymptoticForm) -> None:
        significant = [term for term in form.terms if not self._converges(term)]
        for term in significant:
            rivals = [
                other for other in significant if trend(product_growth(other.growth, term.growth, -1)) >= 0
            ]
            is_known = all(not rate.real.contains(0) or rate.real.is_zero() for rate in term.growth.values())
            is_safe = form.grade <= Regularity.SMOOTH or len(rivals) == 1
            if is_known and is_safe and not any(other.amplitude.contains(0) for other in rivals):
                kind = "terms do" if self.is_sum else "integrand does"
                raise Divergence(f"it diverges, since its {kind} not fall fast enough")

    def _refuse_divergent_far_out(self, form: AsymptoticForm, place: arb | int) -> None:
        if not all(map(self._converges, form.terms)):
            self._tail_form(place * FAR)

    def _refuse_mixed_powers(self, form: AsymptoticForm) -> None:
        """Extrapolation assumes one series in 1/t, and would overlook a second one that is small but slow."""
        powers = [term.growth.get(LOG, acb(0)) for term in form.terms if not term.exponential]
        if not all((power - powers[0]).contains_integer() for power in powers):
            raise ConvergenceError("it falls as several powers at once, which cannot be told apart")

    def _partial_tail(self, asymptotics: Asymptotics) -> PartialTail | None:
        beyond = asymptotics.beyond
        try:
            forms = list(asymptotics.known_parts(self.body))
        except BoundStartsLater:
            return None
        for form in (form for form in forms if form.terms):
            lead = leading_term(form.terms)
            if form.grade is Regularity.PENDING or not all(map(beyond.is_steady, form.terms)):
                return None
            for term in form.terms:
                ratio = product_growth(term.growth, lead.growth, -1)
                if trend(AsymptoticTerm(acb(1), ratio).exponential) and (
                    midpoint_modulus(term.amplitude) * beyond.modulus(ratio)
                    > midpoint_modulus(lead.amplitude)
                ):
                    return None
        frequency = min((min(form.hidden, lowest_frequency(form.terms)) for form in forms), default=math.inf)
        return PartialTail(all(form.grade < Regularity.EARLY for form in forms), period_of(frequency))

    def _significant_terms(
        self, form: AsymptoticForm, beyond: TailArithmetic, tolerance: arb
    ) -> tuple[AsymptoticForm, arb]:
        """The terms that matter, and a bound of the others."""
        bounds = [beyond.tail([term]) for term in form.terms]
        share = tolerance / max(1, len(bounds))
        terms = tuple(term for term, bound in zip(form.terms, bounds, strict=True) if not bound <= share)
        return form._replace(terms=terms), sum((bound for bound in bounds if bound <= share), arb(0))

    def _along_rays(self, place: arb, floor: arb) -> BallEstimate | None:
        """Integrate each wave of the tail along the ray on which it decays. A sum adds the Abel–Plana term.

        None if the tail is no sum of waves that each converge.
        """
        asymptotics = self._asymptotics_from(place, is_whole=False)
        beyond, parts = asymptotics.beyond, []
        try:
            found = waves(asymptotics, self.body)
            found = [self._lowest_alias(asymptotics, wave) for wave in found] if self.is_sum else found
        except (NoTailBound, BoundStartsLater):
            return None
        kept = [wave for wave in found if not beyond.tail(wave.form.terms) <= floor * self.fraction]
        if not all(self._has_ray(wave.form, beyond) for wave in kept):
            return None
        leads = [leading_term(wave.form.terms) for wave in kept]
        spares = [FITTING_DIGITS if lead.turns and not lead.exponential else 5 for lead in leads]
        functions = [
            self.evaluator.as_function(wave.expr, self.variable, spare)
            for wave, spare in zip(kept, spares, strict=True)
        ]
        for f, wave in zip(functions, kept, strict=True):
            parts.append(along_ray(f, wave.form.terms, place, self.digits + 1, floor))
        if self.is_sum:
            parts.append(
                plana_correction(lambda z: sum(f(z) for f in functions), place, self.digits + 1, floor)
            )
        value, magnitude = sum_estimates(parts)
        result = BallEstimate(widened(value, floor * self.fraction * (len(found) - len(kept))), magnitude)
        return result if digits_above(result, floor) >= self.digits else None

    def _has_ray(self, form: AsymptoticForm, beyond: TailArithmetic) -> bool:
        for term in form.terms:
            fast = {basis: rate for basis, rate in term.growth.items() if basis > LINEAR}
            if not (self._converges(term) and beyond.is_steady(term)):
                return False
            # Of the rates with a logarithm, only the chirp of Γ(it) is known to fall off the axis.
            is_chirp = fast.keys() == {LINEAR_LOG} and fast[LINEAR_LOG].real.is_zero()
            if any(logs for _, logs in fast) and not is_chirp:
                return False
            # Abel and Plana's formula needs a function that changes little from term to term.
            if (
                self.is_sum
                and fast
                and (term.phase.keys() & fast or midpoint_modulus(beyond.slopes(fast)[0]) > beyond.place / 8)
            ):
                return False
        return form.grade is Regularity.ANALYTIC

    def _lowest_alias(self, asymptotics: Asymptotics, wave: Wave) -> Wave:
        """The wave of the lowest frequency that has the same values at whole numbers."""
        turns = round(float(leading_term(wave.form.terms).growth.get(LINEAR, acb(0)).imag / (2 * arb.pi())))
        expr = mul(wave.expr, call(sp.exp, mul(sp.Integer(-2 * turns), sp.pi, sp.I, self.variable)))
        return Wave(expr, asymptotics.form(expr)) if turns else wave


def period_of(frequency: float) -> float:
    return 2 * math.pi / frequency if frequency else math.inf


def real_if(is_real: bool, part: BallEstimate) -> BallEstimate:
    """Conjugate waves leave a width across the axis, which would lose the side of a branch cut."""
    return (
        BallEstimate(acb(part.value.real), part.magnitude)
        if is_real and part.value.imag.contains(0)
        else part
    )
