"""Powers, logarithms and exponentials of a function that is known by its growth."""

from collections.abc import Callable

from flint import acb, arb

from ..balls import disc, midpoint_modulus
from .growth import (
    LINEAR,
    LOG,
    LOG_LOG,
    AsymptoticForm,
    AsymptoticTerm,
    BoundStartsLater,
    Growth,
    NoTailBound,
    Regularity,
    TailArithmetic,
    is_tight,
    leading_term,
    lowest_frequency,
    product_growth,
    same_growth,
    single_term,
    trend,
)

# Arbitrary: each of these chooses between two valid enclosures. The logarithm of a box about 1 is taken as it
# is while the box stays right of this offset; and the mean-value form of a power is kept up to this spread.
_LEFTMOST_OFFSET, _MAX_POWER_SPREAD = -0.75, 2
# Arbitrary: an exponent whose ball is wider than this has not settled.
_SETTLED_RADIUS = 2


class TailCalculus(TailArithmetic):
    """Adds the elementary functions to the arithmetic of forms."""

    def composed(self, value: acb, slope: Callable[[acb], acb], small: AsymptoticForm) -> AsymptoticForm:
        """f(small), by the mean-value theorem, from f(0) and an enclosure of f′."""
        if not small.terms:
            return single_term(value).at_least(small.grade, small.hidden)
        values = self.enclosure(small.terms).union(acb(0))
        if not (factor := slope(values)).is_finite():
            raise BoundStartsLater if all(trend(term.growth) < 0 for term in small.terms) else NoTailBound
        result = self.add(single_term(value), self.mul(single_term(factor), small))
        lasting = [term for term in small.terms if term.phase and trend(term.exponential) == 0]
        if lasting:
            return result.at_least(Regularity.ROUGH, lowest_frequency(lasting))
        # Of the exponentials, only a plain decay stays small all over the half-plane.
        is_analytic = all(
            term.exponential.keys() == {LINEAR} and not term.turns and term.growth.get(LOG, acb(0)).real <= 0
            for term in small.terms
            if term.exponential
        )
        return result if is_analytic else result.at_least(Regularity.SMOOTH)

    def _factored(self, form: AsymptoticForm) -> tuple[AsymptoticTerm, AsymptoticForm]:
        """The leading term, and the rest as a fraction of it."""
        lead = leading_term(form.terms)
        if lead.amplitude.contains(0):
            raise NoTailBound
        rest = [
            AsymptoticTerm(term.amplitude / lead.amplitude, product_growth(term.growth, lead.growth, -1))
            for term in form.terms
            if term is not lead
        ]
        return lead, AsymptoticForm(tuple(rest), form.grade, form.hidden)

    def dominant(self, form: AsymptoticForm) -> tuple[AsymptoticTerm, AsymptoticForm]:
        """As `_factored`, once the rest is small enough to leave no zero here or nearby."""
        lead, rest = self._factored(form)
        lasting, falling = (
            [t for t in rest.terms if (trend(t.growth) < 0) is falls] for falls in (False, True)
        )
        margin = 1 - sum((term.amplitude.abs_upper() for term in lasting), arb(0))
        if not margin > 0:
            raise NoTailBound
        if not 2 * sum((self.enclosure([term]).abs_upper() for term in falling), arb(0)) < margin:
            raise BoundStartsLater
        return lead, rest

    def _about_one(self, rest: AsymptoticForm, power: acb) -> acb:
        """(1 + rest) to a power. A box about the disc of the rest could reach −1."""
        radius = sum(
            (
                self.enclosure([t]).abs_upper().min(t.amplitude.abs_upper() * self.modulus(t.growth))
                for t in rest.terms
            ),
            arb(0),
        )
        values = self.enclosure(rest.terms).union(acb(0))
        logarithm = (1 + values).log() if values.real > _LEFTMOST_OFFSET else disc((1 - radius).log())
        return (power * logarithm).exp()

    def power(self, form: AsymptoticForm, power: acb, side: Callable[[], int]) -> AsymptoticForm:
        """`side` tells on which side of the negative axis the function lies."""
        if not form.terms:
            if power.real > 0:
                return form
            raise NoTailBound
        try:
            lead, rest = self.dominant(form)
        except (BoundStartsLater, NoTailBound) as error:
            return self._rough_power(form, power, error)
        is_whole = power.imag.is_zero() and power.real.is_integer()
        if lead.turns and not is_whole:
            return self._rough_power(form, power, NoTailBound())
        amplitude = lead.amplitude**power if is_whole else (power * _log(lead.amplitude, side)).exp()
        unit = self.composed(acb(1), lambda _: power * self._about_one(rest, power - 1), rest)
        if not self.enclosure(rest.terms).abs_upper() * power.abs_upper() < _MAX_POWER_SPREAD:
            unit = single_term(self._about_one(rest, power)).at_least(
                max(unit.grade, Regularity.SMOOTH), unit.hidden
            )
        return self.mul(single_term(amplitude, product_growth({}, lead.growth, power)), unit)

    def _rough_power(self, form: AsymptoticForm, power: acb, error: Exception) -> AsymptoticForm:
        """A bound alone: by the sum of the moduli, or, where all terms have one sign, by any one of them."""
        first = form.terms[0]
        is_early = isinstance(error, BoundStartsLater)
        is_mixed = not all(same_growth(first.exponential, term.exponential) for term in form.terms)
        grade = Regularity.ROUGH if not is_early else Regularity.PENDING if is_mixed else Regularity.EARLY
        turn = (arb.pi() * power.imag.abs_upper()).exp()
        if power.real > 0:
            chosen, turn = list(form.terms), turn * arb(len(form.terms)) ** power.real.max(1)
        elif power.real < 0 and all(
            (term.amplitude / first.amplitude).real > 0
            and (term.amplitude / first.amplitude).imag.is_zero()
            and not term.turns
            for term in form.terms
        ):
            chosen = [
                max(
                    form.terms,
                    key=lambda term: (midpoint_modulus(term.amplitude) * self.modulus(term.growth)).mid(),
                )
            ]
        else:
            raise error
        terms = []
        for amplitude, growth in chosen:
            extreme = amplitude.abs_upper() if power.real > 0 else amplitude.abs_lower()
            moduli = {basis: acb(rate.real) for basis, rate in growth.items()}
            terms.append(
                single_term(disc(turn * extreme**power.real), product_growth({}, moduli, acb(power.real)))
            )
        return self.add(*terms).at_least(
            max(grade, form.grade), min(form.hidden, lowest_frequency(form.terms))
        )

    def log(self, form: AsymptoticForm, side: Callable[[], int]) -> AsymptoticForm:
        if not form.terms:
            raise NoTailBound
        lead, rest = self.dominant(form)
        if LOG_LOG in lead.growth or lead.turns:
            raise NoTailBound
        parts = [
            single_term(rate, {basis: acb(n) for basis, n in ((LOG, r), (LOG_LOG, logs)) if n})
            for (r, logs), rate in lead.growth.items()
        ]
        unit = self.composed(acb(0), lambda _: self._about_one(rest, acb(-1)), rest)
        return self.add(single_term(_log(lead.amplitude, side)), unit, *parts)

    def exp(self, form: AsymptoticForm) -> AsymptoticForm:
        growing = [term for term in form.terms if trend(term.growth) > 0]
        if not all(map(_is_basis, growing)):
            return self._exp_bound(form)
        growth: Growth = {}
        for amplitude, of_basis in growing:
            r, logs = (float(of_basis.get(basis, acb(0)).real) for basis in (LOG, LOG_LOG))
            growth = product_growth(growth, {(r, logs): amplitude})
        fixed = sum((term.amplitude for term in form.terms if not term.growth), acb(0))
        rest = tuple(term for term in form.terms if term.growth and trend(term.growth) <= 0)
        unit = self.composed(acb(1), acb.exp, AsymptoticForm(rest, form.grade, form.hidden))
        values, falling = self.enclosure(rest), self.enclosure(t for t in rest if trend(t.growth) < 0)
        if not values.abs_upper() < 1:
            unit = single_term(values.exp()).at_least(unit.grade, unit.hidden)
        # A width that comes from jumps or oscillations will never narrow.
        unsettled = falling if form.grade is Regularity.ROUGH else falling + fixed
        if not unsettled.rad() < _SETTLED_RADIUS:
            unit = unit.at_least(
                Regularity.EARLY if unsettled.real.rad() < _SETTLED_RADIUS else Regularity.PENDING
            )
        if not all(map(is_tight, growth.values())):
            unit = unit.at_least(
                Regularity.SMOOTH
                if all(rate.imag.is_zero() for rate in growth.values())
                else Regularity.ROUGH
            )
        return self.mul(single_term(fixed.exp(), growth), unit)

    def _exp_bound(self, form: AsymptoticForm) -> AsymptoticForm:
        """As for exp(−cosh t): the exponent is below a multiple of −t, or its real part is bounded."""
        real = [AsymptoticTerm(acb(c.real), g) for c, g in form.terms if not c.real.is_zero()]
        if any(term.turns for term in form.terms):
            lead, rest = self.dominant(form)
            if lead.turns or not lead.amplitude.imag.is_zero():
                raise NoTailBound
        elif all(trend(term.growth) <= 0 for term in real):
            return single_term(disc(self.enclosure(real).real.exp())).at_least(
                max(form.grade, Regularity.ROUGH), 0.0
            )
        else:
            lead, rest = self.dominant(AsymptoticForm(tuple(real)))
        if not lead.amplitude.real < 0:
            raise NoTailBound
        slowness = self.enclosure(
            [AsymptoticTerm(1 / lead.amplitude, product_growth({LOG: acb(1)}, lead.growth, -1))]
        )
        rate = (1 + self.enclosure(rest.terms)).real.lower() / slowness.abs_upper()
        if not rate > 0:
            raise NoTailBound
        return single_term(disc(arb(1)), {LINEAR: acb(-rate.lower())}).at_least(
            max(form.grade, Regularity.ROUGH)
        )


def _is_basis(term: AsymptoticTerm) -> bool:
    """It is a multiple of some tʳ (log t)ˡ, so that its exponential is a growth."""
    powers = term.growth.values()
    return (
        not term.exponential
        and all(power.imag.is_zero() and power.real > 0 for power in powers)
        and (LOG in term.growth or term.growth[LOG_LOG].real >= 1)
    )


def _log(amplitude: acb, side: Callable[[], int]) -> acb:
    """The logarithm, on the given side of its cut."""
    return (-amplitude).log() + acb(0, side() * arb.pi()) if amplitude.real < 0 else amplitude.log()
