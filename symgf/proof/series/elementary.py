"""Powers, logarithms and exponentials of a series."""

from collections.abc import Iterable
from itertools import count
from math import factorial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import differentiate, evaluated, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Split, Undefined, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Jet,
    add,
    call,
    contains,
    free,
    jet,
    mul,
    neg,
    power,
    rewrite,
    split_jet,
    sub,
    substitute,
)
from .arithmetic import (
    NOUGHT,
    PLAIN,
    Series,
    Term,
    as_rational,
    bound_of,
    errors_of,
    monomial,
    terms_of,
)
from .comparison import DECAYS, Comparison, NeedsCases, NeedsTerms

# Arbitrary: the most terms of Taylor's formula, and of one in a quantity that has several scales.
_MOST_TERMS, _MOST_MIXED_TERMS = 64, 4


def folded(expr: sp.Expr) -> sp.Expr:
    """With its numeric parts evaluated, so that sin π is seen to be zero."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, sp.Function, sp.Pow):
            return node
        if isinstance(node, Jet):
            # Its call only names a function and a point: J₀(−i) is I₀(1), but J₀′(−i) is not I₀′(1).
            function_call, orders = split_jet(node)
            return jet(call(function_call.func, *map(folded, function_call.args)), orders)
        if free(node) or not isinstance(node, sp.Function | sp.Pow) or contains(node, Jet, sp.Tuple):
            return None
        value = evaluated(node)
        if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise Undefined(f"{type(node).__name__} is taken at a pole")
        return value

    return rewrite(expr, rule)


class ElementarySeries(Comparison):
    # Each error so far stands only for further terms of its own scale.
    is_complete = True

    def taylor(self, coefficients: Iterable[sp.Expr], small: Series) -> Series:
        """Σ cⱼ smallʲ, for a function that is analytic at 0 and a series that tends to 0."""
        self.is_complete &= set(small) <= {PLAIN}
        order = small[PLAIN].order if list(small) == [PLAIN] else 0
        most = min(_MOST_TERMS, int(self.depth / order) + 2) if order else min(self.depth, _MOST_MIXED_TERMS)
        terms, raised = list[Series](), monomial(ONE)
        for _, coefficient in zip(range(most), coefficients, strict=False):
            terms.append(self.product(monomial(coefficient), raised))
            raised = self.product(raised, small)
            if not raised:
                break
        return self.sum(*terms, bound_of(raised))

    def decaying(self, series: Series) -> tuple[list[Term], Series]:
        """The terms that do not tend to zero, and the rest."""
        large = []
        for term in terms_of(series):
            is_small = term.scale == PLAIN and term.power > 0
            if not (is_small or self.vanishes(term.coefficient)) and self.trend(*term[:2]) != DECAYS:
                large.append(term)
        if any(self.trend(*error[:2]) != DECAYS for error in errors_of(series)):
            raise NeedsTerms
        rest = (t for t in terms_of(series) if t not in large and not self.vanishes(t.coefficient))
        return large, self.collected(rest, ((scale, part.error) for scale, part in series.items()))

    def factored(self, series: Series) -> tuple[Term, Series]:
        """series = lead · (1 + small)."""
        lead = self.leading(series)
        scale, shift = self.ratio(Term(PLAIN, NOUGHT, ONE), lead)
        others = (term for term in terms_of(self.pruned(series)) if term != lead)
        rest = self.collected(others, ((scale, part.error) for scale, part in series.items()))
        return lead, self.product(rest, monomial(power(lead.coefficient, -1), shift, scale))

    def conjugated(self, series: Series) -> Series:
        parts = []
        for scale, part in series.items():
            phase = ((p, self.conjugate(rate)) for p, rate in scale.phase)
            mirrored, shift = self.scale(phase, self.conjugate(scale.exponent))
            terms = {p + shift: self.conjugate(c) for p, c in part.terms.items()}
            parts.append({mirrored: part._replace(terms=terms, error=part.error + shift)})
        return self.sum(*parts)

    def _turns(self, series: Series, lead: Term, small: Series, is_real: bool) -> sp.Expr:
        """log(series) − log(coefficient) − log(scale) − log(1 + small), on the principal branches."""
        if not self.is_real_scale(lead.scale):
            raise Unsupported("a root or a logarithm is taken of what circles its branch point")
        value = lead.coefficient
        if self.logarithm in free(value):
            value = self.leading_in_logarithm(value)
            is_real = is_real and self.domain.is_real(lead.coefficient)
            if not (is_real or self.is_off_cut(value)):
                raise Unsupported("a root or a logarithm is taken near its cut")
        if is_real or not small or self.is_off_cut(value):
            return ZERO
        if self.domain.sign(value) != NEGATIVE:
            if self.domain.is_real(value):
                raise NeedsCases(Split(value, (POSITIVE, NEGATIVE, NIL)))
            raise Unsupported(
                f"{shown(value)} may lie on a branch cut; give the sign of its real or imaginary part"
            )
        # On the cut, the later terms choose the bank.
        across = self.sum(series, self.product(monomial(MINUS_ONE), self.conjugated(series)))
        if not self.pruned(across):
            return ZERO
        bank = self.leading(across)
        if not self.is_real_scale(bank.scale):
            raise Unsupported("a root or a logarithm crosses its cut again and again")
        return (
            -2 * sp.pi * sp.I if self.sign(self.real_part(mul(-sp.I, bank.coefficient))) == NEGATIVE else ZERO
        )

    def raised(self, base: Series, exponent: sp.Expr, is_real: bool) -> Series:
        """For a constant exponent. `is_real` is said of the base itself, with its error."""
        if exponent.is_Integer and exponent >= 0:
            return self.whole_power(base, int(exponent))
        if not self.pruned(base) and self.domain.is_positive(self.real_part(exponent)):
            return {}
        lead, small = self.factored(base)
        turns = ZERO if self.domain.is_integer(exponent) else self._turns(base, lead, small, is_real)
        phase = ((p, mul(exponent, rate)) for p, rate in lead.scale.phase)
        scale, shift = self.scale(phase, mul(exponent, add(lead.scale.exponent, as_rational(lead.power))))
        front = folded(mul(power(lead.coefficient, exponent), call(sp.exp, mul(exponent, turns))))
        binomials = (
            mul(sp.Rational(1, factorial(j)), *(sub(exponent, sp.Integer(i)) for i in range(j)))
            for j in count()
        )
        return self.product(monomial(front, shift, scale), self.taylor(binomials, small))

    def log(self, series: Series, is_real: bool) -> Series:
        lead, small = self.factored(series)
        constant = add(folded(call(sp.log, lead.coefficient)), self._turns(series, lead, small, is_real))
        slope = neg(add(lead.scale.exponent, as_rational(lead.power)))
        return self.sum(
            monomial(add(constant, mul(slope, self.logarithm))),
            *(monomial(rate, -p) for p, rate in lead.scale.phase),
            self.taylor((sp.Rational(-((-1) ** j), j) if j else ZERO for j in count()), small),
        )

    def exp(self, series: Series) -> Series:
        large, small = self.decaying(series)
        if any(term.scale != PLAIN for term in large):
            raise Unsupported("an exponent oscillates, or grows as a symbolic power or an exponential")
        constant = add(*(term.coefficient for term in large if not term.power))
        front, exponent = self._exp_of_constant(constant)
        scale, shift = self.scale(((-t.power, t.coefficient) for t in large if t.power), exponent)
        rest = self.taylor((sp.Rational(1, factorial(j)) for j in count()), small)
        return self.product(monomial(front, shift, scale), rest)

    def _exp_of_constant(self, constant: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """exp(a + bℓ) is exp(a) t⁻ᵇ."""
        slope = tidy(differentiate(constant, self.logarithm))
        if self.logarithm not in free(slope):
            return folded(call(sp.exp, tidy(substitute(constant, {self.logarithm: ZERO})))), neg(slope)
        if not self.is_bounded_in_logarithm(constant):
            raise Unsupported("an exponent grows as a function of a logarithm")
        return call(sp.exp, constant), ZERO

    def is_bounded_in_logarithm(self, coefficient: sp.Expr) -> bool:
        raise NotImplementedError
