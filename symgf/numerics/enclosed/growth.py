"""Arithmetic on functions of t that is valid for all t beyond one point, as ball arithmetic is on a ball.

A function is a sum of terms c(t) exp(Σ g b(t)). The amplitude c stays in a ball, and each b is tʳ (log t)ˡ.
So the terms show how a tail falls, how it oscillates, and whether it converges at all.
"""

import math
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from flint import acb, arb, ctx

from ..balls import disc, midpoint_modulus

# (r, l) stands for tʳ (log t)ˡ, so that a larger key grows faster. log log t is put in its place by hand.
Basis = tuple[float, float]
LOG_LOG, LOG, LINEAR, LINEAR_LOG = (0.0, 0.5), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)
# The rate g of each basis function b in exp(Σ g b(t)).
Growth = dict[Basis, acb]

# Derived: beyond it each basis function outgrows the smaller ones steadily.
MIN_TAIL_START = 8
# Arbitrary: a longer sum keeps only its bound, and so do the factors of a product 8 times as long.
_MAX_TERMS = 128


class BoundStartsLater(Exception):
    """The function has no bound from this point on, but will have from a later one."""


class NoTailBound(Exception):
    """The function is not of a kind that has a bound."""


class Regularity(IntEnum):
    """What the amplitudes may do inside their balls. The bound holds at every grade."""

    ANALYTIC = 0  # they have settled, also in the right half-plane
    SMOOTH = 1  # they have settled on the axis
    ROUGH = 2  # they oscillate, or jump, for ever
    EARLY = 3  # they have yet to settle
    PENDING = 4  # they may yet switch on


class AsymptoticTerm(NamedTuple):
    """c(t) exp(Σ g b(t)), where c stays in the ball `amplitude`."""

    amplitude: acb
    growth: Growth

    @property
    def exponential(self) -> Growth:
        """All but the powers of t and of log t."""
        return {basis: rate for basis, rate in self.growth.items() if basis > LOG}

    @property
    def turns(self) -> bool:
        """Its argument never comes to rest, if only as that of tⁱ does."""
        return not all(rate.imag.is_zero() for rate in self.growth.values())

    @property
    def phase(self) -> Growth:
        """The imaginary parts of the exponential rates."""
        return {basis: acb(rate.imag) for basis, rate in self.exponential.items() if not rate.imag.is_zero()}


class AsymptoticForm(NamedTuple):
    """A function of large t, as a sum of terms."""

    terms: tuple[AsymptoticTerm, ...]
    grade: Regularity = Regularity.ANALYTIC
    # The lowest frequency that has gone into an amplitude.
    hidden: float = math.inf

    def at_least(self, grade: Regularity, hidden: float = math.inf) -> "AsymptoticForm":
        """The same terms, claiming no more regularity than this."""
        return AsymptoticForm(self.terms, max(self.grade, grade), min(self.hidden, hidden))


def is_tight(value: acb) -> bool:
    """Its radius is only rounding."""
    return bool(value.rel_accuracy_bits() > ctx.prec // 2)


def single_term(value: acb, growth: Growth | None = None) -> AsymptoticForm:
    """The form of one term."""
    if not value.is_finite():
        raise NoTailBound
    return AsymptoticForm(() if value.is_zero() else (AsymptoticTerm(value, growth or {}),))


def _without_rounding(value: acb, scale: arb) -> acb:
    """A part that is zero but for rounding is zero."""
    if not (value.real.contains(0) or value.imag.contains(0)):
        return value
    noise = scale * arb(2) ** -(3 * ctx.prec // 4)
    return acb(*(arb(0) if x.contains(0) and x.rad() <= noise else x for x in (value.real, value.imag)))


def product_growth(first: Growth, second: Growth, factor: acb | int = 1) -> Growth:
    """The growth of the first function times the second to the power `factor`."""
    result = dict(first)
    for basis, rate in second.items():
        rate = rate * factor
        total = _without_rounding(result.pop(basis, 0) + rate, rate.abs_upper())
        if not total.is_zero():
            result[basis] = total
    return result


def same_growth(first: Growth, second: Growth) -> bool:
    """The two are equal but for rounding."""
    return first.keys() == second.keys() and all(
        rate.overlaps(second[basis]) and is_tight(rate) and is_tight(second[basis])
        for basis, rate in first.items()
    )


def trend(growth: Growth) -> int:
    """1 if its modulus may grow without limit, −1 if it tends to zero, and 0 if it stays."""
    for basis in sorted(growth, reverse=True):
        if not (rate := growth[basis].real).is_zero():
            return -1 if rate < 0 else 1
    return 0


def lowest_frequency(terms: Iterable[AsymptoticTerm]) -> float:
    """Zero for a phase that slows down for ever."""
    phases = [term.phase for term in terms if term.phase]
    rates = (float(midpoint_modulus(phase[max(phase)])) if max(phase) >= LINEAR else 0.0 for phase in phases)
    return min(rates, default=math.inf)


class TailArithmetic:
    """The arithmetic for t ≥ `place`. If t is whole, frequencies that differ by 2π are one."""

    def __init__(self, place: arb, is_whole: bool = False) -> None:
        self.place, self.is_whole, self._log = place, is_whole, place.log()

    def modulus(self, growth: Growth) -> arb:
        """An upper bound of |exp(Σ g b)| at t = `place`."""
        exponent = arb(0)
        for (r, logs), rate in growth.items():
            basis = self._log.log() if (r, logs) == LOG_LOG else self.place**r * self._log**logs
            exponent += rate.real.upper() * basis
        return exponent.exp().upper()

    def slopes(self, growth: Growth) -> list[acb]:
        """The parts of the derivative of its logarithm in log t, fastest first."""
        return [
            growth[r, logs]
            * (
                1 / self._log
                if (r, logs) == LOG_LOG
                else self.place**r * self._log**logs * (r + logs / self._log)
            )
            for r, logs in sorted(growth, reverse=True)
        ]

    def steepness(self, growth: Growth) -> arb | None:
        """It falls at least as t to this power from here on. None if it may rise again.

        By Abel's summation that holds where no partial sum of the slopes is positive.
        """
        total = arb(0)
        for slope in self.slopes({basis: rate for basis, rate in growth.items() if basis != LOG_LOG}):
            total += slope.real.upper()
            if not total <= 0:
                return None
        if LOG_LOG in growth and not growth[LOG_LOG].real <= 0:
            total += growth[LOG_LOG].real.upper() / self._log
        return total if total <= 0 else None

    def is_steady(self, term: AsymptoticTerm) -> bool:
        """Neither its modulus nor its phase turns round from here on."""
        phase = term.phase
        turned = product_growth({}, phase, acb(0, 0) + (-1 if phase and phase[max(phase)].real > 0 else 1))
        falls = trend(term.exponential) >= 0 or self.steepness(term.growth) is not None
        return falls and self.steepness(turned) is not None

    def tail(self, terms: Iterable[AsymptoticTerm]) -> arb:
        """A bound of the integral, or the sum, of the modulus from here on."""
        total = arb(0)
        for term in terms:
            power = self.steepness(term.growth)
            if power is None or not power < -1:
                return arb.pos_inf()
            length = self.place / (-1 - power) + self.is_whole
            total += term.amplitude.abs_upper() * self.modulus(term.growth) * length
        return total.upper()

    def enclosure(self, terms: Iterable[AsymptoticTerm]) -> acb:
        """All the values of terms that do not grow."""
        total = acb(0)
        for amplitude, growth in terms:
            if trend(growth) > 0:
                raise NoTailBound
            if self.steepness(growth) is None:
                raise BoundStartsLater
            if all(rate.imag.is_zero() for rate in growth.values()):
                total += amplitude * (arb(0).union(self.modulus(growth)) if growth else 1)
            else:
                total += disc(amplitude.abs_upper() * self.modulus(growth))
        return total

    def add(self, *forms: AsymptoticForm) -> AsymptoticForm:
        return self._collected([term for form in forms for term in form.terms], forms)

    def mul(self, first: AsymptoticForm, second: AsymptoticForm) -> AsymptoticForm:
        if len(first.terms) * len(second.terms) > 8 * _MAX_TERMS:
            first, second = self.bounded(first), self.bounded(second)
        terms = [
            AsymptoticTerm(a.amplitude * b.amplitude, product_growth(a.growth, b.growth))
            for a in first.terms
            for b in second.terms
        ]
        return self._collected(terms, (first, second)) if terms else AsymptoticForm(())

    def _collected(self, terms: list[AsymptoticTerm], sources: Iterable[AsymptoticForm]) -> AsymptoticForm:
        """Like terms added up, with the worst regularity of the forms that they came from."""
        grade, hidden = max(form.grade for form in sources), min(form.hidden for form in sources)
        # Doubles sort the terms quickly, and the balls then tell apart what doubles cannot.
        buckets: dict[frozenset[tuple[Basis, complex]], list[tuple[Growth, list[AsymptoticTerm]]]] = {}
        for term in map(self._reduced, terms):
            exponential = term.exponential
            bucket = buckets.setdefault(frozenset((b, complex(g)) for b, g in exponential.items()), [])
            like_terms = next((members for known, members in bucket if same_growth(known, exponential)), None)
            if like_terms is None:
                bucket.append((exponential, [term]))
            else:
                like_terms.append(term)
        classes = [like_terms for bucket in buckets.values() for _, like_terms in bucket]
        terms = [
            term
            for like_terms in classes
            for term in (self._merged(like_terms) if like_terms[1:] else like_terms)
        ]
        form = AsymptoticForm(tuple(terms), grade, hidden)
        return self.bounded(form) if len(classes) > _MAX_TERMS and any(t.phase for t in terms) else form

    def _reduced(self, term: AsymptoticTerm) -> AsymptoticTerm:
        """For whole t, the same term with its frequency between −π and π."""
        rate = term.growth.get(LINEAR)
        if not self.is_whole or rate is None or abs(rate.imag) < 3:
            return term
        # A hair below a half, so that −π and π are one.
        turns = (rate.imag / (2 * arb.pi()) + 0.5 - arb(2) ** -60).mid().floor()
        return AsymptoticTerm(
            term.amplitude, product_growth(term.growth, {LINEAR: acb(0, 2 * arb.pi())}, -acb(turns))
        )

    def _merged(self, like_terms: list[AsymptoticTerm]) -> list[AsymptoticTerm]:
        """Terms that differ only in powers. Exact ones are kept apart, so that they can still cancel."""
        merged: list[AsymptoticTerm] = []
        for term in like_terms:
            index = next(
                (j for j, other in enumerate(merged) if same_growth(term.growth, other.growth)), None
            )
            if index is None:
                merged.append(term)
            else:
                total = _without_rounding(
                    merged[index].amplitude + term.amplitude, term.amplitude.abs_upper()
                )
                merged[index] = AsymptoticTerm(total, term.growth)
        merged = [term for term in merged if not term.amplitude.is_zero()]
        wide = [term for term in merged if not is_tight(term.amplitude)]
        if not wide:
            return merged
        absorbing = leading_term(wide)
        kept, amplitude = [], absorbing.amplitude
        for term in (term for term in merged if term is not absorbing):
            ratio = product_growth(term.growth, absorbing.growth, -1)
            if trend(ratio) < 0 and self.steepness(ratio) is not None:
                amplitude += self.enclosure([AsymptoticTerm(term.amplitude, ratio)])
            else:
                kept.append(term)
        return [*kept, AsymptoticTerm(amplitude, absorbing.growth)]

    def bounded(self, form: AsymptoticForm) -> AsymptoticForm:
        """Any function of no greater modulus."""
        terms = [
            AsymptoticTerm(
                disc(amplitude.abs_upper()),
                {b: acb(g.real) for b, g in growth.items() if not g.real.is_zero()},
            )
            for amplitude, growth in form.terms
        ]
        return self._collected(terms, [form.at_least(Regularity.ROUGH, lowest_frequency(form.terms))])


def leading_term(terms: Iterable[AsymptoticTerm]) -> AsymptoticTerm:
    """The term that is largest in the end."""
    lead, *others = terms
    for term in others:
        order = trend(product_growth(term.growth, lead.growth, -1))
        if order > 0 or (order == 0 and midpoint_modulus(term.amplitude) > midpoint_modulus(lead.amplitude)):
            lead = term
    return lead


def converges(term: AsymptoticTerm, is_sum: bool) -> bool:
    """Whether its sum or integral does, with a settled amplitude that does not tend to zero."""
    if direction := trend(term.exponential):
        return direction < 0
    power, logs = (term.growth.get(basis, acb(0)) for basis in (LOG, LOG_LOG))
    if phase := term.phase:
        # Dirichlet's test. In a sum only a constant frequency keeps its effect.
        order = max(phase)[0]
        limit = (order - 1 if order <= 1 else 0) if is_sum else order - 1
        return trend(product_growth({LOG: power, LOG_LOG: logs}, {LOG: acb(limit)}, -1)) < 0
    excess = _without_rounding(power + 1, arb(1))
    return bool(excess.real < 0 or (excess.real.is_zero() and logs.real < (-1 if excess.is_zero() else 0)))
