"""Which of two terms is the larger as t → 0⁺. Where that depends on a parameter, the caller takes cases."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

import sympy as sp

from ..._errors import ConvergenceError, Unsupported
from ...algebra.balls import Evaluator
from ...algebra.functions import shown
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    REAL,
    Domain,
    NormalForm,
    Split,
    TooLarge,
    Undefined,
    factorise,
    is_pole_free,
    linear_form,
    tidy,
    varies_freely,
    within,
)
from ...algebra.tree import ONE, add, call, contains, free, mul, neg, power, sub
from ...numerics.balls import is_nonzero, precision
from .arithmetic import Scale, Series, SeriesRing, Term, as_rational, errors_of

# What a term does, but for its coefficient. They are the signs of the logarithm of its size.
DECAYS, LEVEL, GROWS = NEGATIVE, NIL, POSITIVE


class NeedsCases(Exception):
    """The answer depends on the sign of `split.argument`."""

    def __init__(self, split: Split) -> None:
        self.split = split


class NeedsTerms(Exception):
    """An error hides the answer. A deeper expansion may not."""


class Comparison(SeriesRing):
    """With `is_generic`, a quantity that varies continuously is taken to miss zero and the integers.

    That suits an identity which continuity then extends to those values. It does not suit a limit.
    """

    is_generic = False
    logarithm: sp.Symbol

    def leading_in_logarithm(self, coefficient: sp.Expr) -> sp.Expr:
        """A constant that has the phase which the coefficient tends to."""
        raise NotImplementedError

    def real_part(self, expr: sp.Expr) -> sp.Expr:
        return tidy(self.domain.real_and_imaginary(expr)[0])

    def conjugate(self, expr: sp.Expr) -> sp.Expr:
        real, imaginary = self.domain.real_and_imaginary(expr)
        return add(real, mul(-sp.I, imaginary))

    def is_real_scale(self, scale: Scale) -> bool:
        return all(map(self.domain.is_real, (scale.exponent, *(rate for _, rate in scale.phase))))

    def require_nonzero(self, expr: sp.Expr) -> None:
        if self.logarithm in free(expr):
            self.leading_in_logarithm(expr)
        elif not self._is_nonzero(expr):
            for factor, count in self._factors(expr):
                if isinstance(factor, sp.gamma) and (count > 0 or self.is_pole_free(factor.args[0])):
                    continue
                if count < 0 and not self._is_nonzero(power(factor, -1)):
                    raise Unsupported(f"a leading term vanishes where {shown(factor)} has a pole")
                if count > 0 and not self._is_nonzero(factor):
                    base = factor.base if factor.is_Pow and not self._is_nonzero(factor.base) else factor
                    raise NeedsCases(Split(base, (NONZERO, NIL)))

    def _factors(self, expr: sp.Expr) -> Iterable[tuple[sp.Expr, int]]:
        """Those of a sum may show only once its Γ's have a common argument."""
        factors = factorise(expr)[1]
        if not any(f.is_Add and contains(f, sp.gamma) and not self._is_nonzero(f) for f, _ in factors):
            return factors
        form = NormalForm(self.domain)
        with suppress(TooLarge):
            number, plainer = factorise(form.run(lambda: form.ring.expr(form.reduced(expr))))
            divisors = (divisor for _, divisor in form.divisor_factors())
            if number != 0 and all(map(self.domain.is_nonzero, divisors)):
                return plainer
        return factors

    def _is_nonzero(self, expr: sp.Expr) -> bool:
        if self.domain.is_nonzero(expr):
            return True
        if free(expr):
            return self.is_generic and self._varies(expr)
        try:
            with precision(256):
                return is_nonzero(Evaluator({}).ball(expr))
        except (Unsupported, ConvergenceError):
            return False

    def _varies(self, expr: sp.Expr) -> bool:
        """It is analytic in continuous symbols alone, so that its zeros are isolated."""
        base = expr.base if expr.is_Pow else expr
        return not any(map(self.domain.is_integer, free(base))) and self.domain.is_continuous(base)

    def _signs(self, real: sp.Expr) -> tuple[sp.Expr, int]:
        """Of a real quantity, near the end."""
        if self.vanishes(real):
            return real, NIL
        if self.logarithm in free(real):
            real = self.real_part(self.leading_in_logarithm(real))
        real = _without_logarithms(real, self.domain)
        return real, self.domain.sign(real) & REAL

    def sign(self, real: sp.Expr) -> int:
        real, signs = self._signs(real)
        if signs not in (NEGATIVE, NIL, POSITIVE):
            raise _by_sign(real)
        return signs

    def trend(self, scale: Scale, exponent: Fraction) -> int:
        """DECAYS, LEVEL or GROWS."""
        rates = (*(rate for _, rate in scale.phase), neg(add(scale.exponent, as_rational(exponent))))
        # A rate that may be zero still decides, if the next one agrees with it.
        weak, direction = None, REAL
        for rate, signs in (self._signs(self.real_part(rate)) for rate in rates):
            if signs == NIL:
                continue
            direction &= signs | NIL
            if not within(signs, direction) or signs & ~NIL not in (NEGATIVE, POSITIVE):
                raise _by_sign(rate if weak is None else weak)
            if not signs & NIL:
                return signs
            weak = rate if weak is None else weak
        if weak is not None:
            raise _by_sign(weak)
        return LEVEL

    def trend_beside(self, term: Term, other: Term) -> int:
        return self.trend(*self.ratio(term, other))

    def pruned(self, series: Series) -> Series:
        """Without the first terms of each scale, while they are zero."""
        result = {}
        for scale, part in series.items():
            terms = dict(part.terms)
            while terms and self.vanishes(terms[first := next(iter(terms))]):
                del terms[first]
            if terms or part.error < float("inf"):
                result[scale] = part._replace(terms=terms)
        return result

    def leading(self, series: Series) -> Term:
        """The term beside which all the others, and the errors, tend to zero. Its coefficient is not zero."""
        series = self.pruned(series)
        if not series:
            raise Undefined("a denominator is identically zero")
        firsts = [
            Term(scale, *next(iter(part.terms.items()))) for scale, part in series.items() if part.terms
        ]
        if not firsts:
            raise NeedsTerms
        best = firsts[0]
        for term in firsts[1:]:
            best = term if self.trend_beside(term, best) == GROWS else best
        if any(self.trend_beside(error, best) != DECAYS for error in errors_of(series)):
            raise NeedsTerms
        self.require_nonzero(best.coefficient)
        for rival in (t for t in firsts if t is not best and self.trend_beside(t, best) != DECAYS):
            self.require_nonzero(rival.coefficient)
            self.require_oscillation(self.ratio(rival, best)[0])
            raise Unsupported("it oscillates, and no one term leads")
        return best

    def require_oscillation(self, scale: Scale) -> None:
        """So that a frequency which may be zero is taken apart."""
        self.require_nonzero(scale.phase[0][1] if scale.phase else scale.exponent)

    def is_pole_free(self, argument: sp.Expr) -> bool:
        """It is not 0, −1, −2, …, where Γ has its poles."""
        return is_pole_free(self.domain, argument) or (
            self.is_generic and varies_freely(self.domain, argument)
        )

    def is_off_cut(self, value: sp.Expr) -> bool:
        """A nonzero value is not on the negative axis."""
        if self.domain.is_off_cut(value):
            return True
        real, imaginary = self.domain.real_and_imaginary(value)
        return within(self.domain.sign(tidy(real)), NONNEGATIVE) or self.domain.is_nonzero(tidy(imaginary))


def _without_logarithms(real: sp.Expr, domain: Domain) -> sp.Expr:
    """log a − log b has the sign of a − b, which a domain can take apart."""
    form, sides = linear_form(real), {True: [ONE], False: [ONE]}
    for atom, weight in form.terms.items():
        if isinstance(atom, sp.re) and isinstance(atom.args[0], sp.log):
            atom = call(sp.log, call(sp.Abs, atom.args[0].args[0]))
        if not (isinstance(atom, sp.log) and domain.is_nonnegative(atom.args[0]) and weight.q == 1):
            return real
        sides[weight > 0].append(power(atom.args[0], abs(int(weight))))
    return real if form.constant != 0 else tidy(sub(mul(*sides[True]), mul(*sides[False])))


def _by_sign(real: sp.Expr) -> NeedsCases:
    return NeedsCases(Split(real, (POSITIVE, NEGATIVE, NIL)))
