"""When the expansion of an integrand in ε → 0⁺ is uniform over its range.

Each operation that holds both ε and the variable t must be analytic in a bounded argument, or be a power, a
logarithm or a regular singular point of εᵖ w(t) h(t, ε), where h stays away from zero. The integrand is then
a sum of weights w(t) times series that converge uniformly. Near an end it is a double series in t and ε, and
if the integral converges for every small ε, each term of that is integrable.
"""

from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import NON_ANALYTIC, differentiate, is_unknown
from ...algebra.normal import factorise
from ...algebra.tree import ONE, ZERO, Jet, flattened, free, mul, split_jet, substitute
from ..asymptotics import BESSEL, of_node, singularities
from ..series import Expander, deepened, folded, place_of
from ..sums import monomials
from .convergence import decays_exponentially
from .goals import Goals
from .ranges import Ranged

# Arbitrary: the highest order of a zero at an end.
_MOST_ORDER = 4
_OF_EXPONENTIAL_TYPE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, *BESSEL)


class Uniformity:
    """`expander` works inside the range of the integral."""

    def __init__(self, integral: Ranged, expander: Expander) -> None:
        self.t, self.ends, self.expander = integral.variable, (integral.start, integral.stop), expander
        self.closed = expander.domain.over(self.t, *self.ends)

    def holds(self, expr: sp.Expr, is_bounded: bool = False) -> bool:
        """With `is_bounded`, its weights must be bounded too, as those of an argument must."""
        if self.t not in free(expr):
            return True
        if not self.expander.moves(expr):
            found = singularities(expr, frozenset([self.t]), self.closed) if is_bounded else []
            return all(each.is_continuous_there for each in found)
        if expr.is_Add or expr.is_Mul:
            return all(self.holds(part, is_bounded) for part in expr.args)
        if expr.is_Pow:
            if self.closed.is_integer(expr.exp) and self.closed.is_nonnegative(expr.exp):
                return self._is_fixed(expr.exp) and self.holds(expr.base, is_bounded)
            return self._separates(expr, is_bounded, may_vanish=True)
        if isinstance(expr, sp.log):
            return self._separates(expr.args[0], is_bounded, may_vanish=not is_bounded)
        return isinstance(expr, sp.Function | Jet) and self._function(expr, is_bounded)

    def is_damped(self, goals: Goals, term: sp.Expr) -> bool:
        """Up to infinity: it is a weight that decays exponentially, times functions of exponential type.

        Their arguments are c tᵖ with p ≤ 1 and c → 0, so the weight outdoes the growth of their series.
        """
        if term.is_Add:
            return all(self.is_damped(goals, part) for part in term.args)
        factors = [factor for factor in flattened(term) if self.t in free(factor)]
        for factor in filter(self.expander.moves, factors):
            function = factor.base if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0 else factor
            if function.func not in _OF_EXPONENTIAL_TYPE or not all(map(self._is_fixed, function.args[:-1])):
                return False
            try:
                rates = monomials(function.args[-1], self.t, True)
            except Unsupported:
                return False
            if len(rates) != 1 or not all(
                0 < p <= 1 and self.expander.centre(c) is ZERO for p, c in rates.items()
            ):
                return False
        weight = mul(*(factor for factor in factors if not self.expander.moves(factor)))
        far = substitute(weight, {self.t: place_of(sp.oo, ONE)})
        return deepened(partial(decays_exponentially, far), self.closed, goals.prover)

    def _is_fixed(self, expr: sp.Basic) -> bool:
        return self.t not in free(expr) and not self.expander.moves(expr)

    def _function(self, expr: sp.Expr, is_bounded: bool) -> bool:
        *parameters, u = split_jet(expr)[0].args
        if is_unknown(expr) or expr.func in NON_ANALYTIC or not all(map(self._is_fixed, parameters)):
            return False
        return (
            self.holds(u, is_bounded=True)
            and self.expander.centre(u) is not None
            and all(
                each.offset is not ZERO
                and self._separates(each.offset, True, may_vanish=each.is_continuous_there or not is_bounded)
                for each in of_node(expr, self.closed)
            )
        )

    def _separates(self, expr: sp.Expr, is_bounded: bool, may_vanish: bool) -> bool:
        """It is εᵖ w(t) h(t, ε)."""
        if self.t not in free(expr):
            return True
        if not self.expander.moves(expr):
            return self.holds(expr, is_bounded) and (may_vanish or self.closed.is_nonzero(expr))
        if expr.is_Mul:
            return all(self._separates(factor, is_bounded, may_vanish) for factor in expr.args)
        if expr.is_Pow:
            may_vanish &= not is_bounded or self.closed.is_positive(expr.exp)
            return self._is_fixed(expr.exp) and self._separates(expr.base, is_bounded, may_vanish)
        if not self.holds(expr, is_bounded=True):
            return False
        lead = self.expander.leading(self.expander.series(expr)).coefficient
        factors = [factor for factor, _ in factorise(lead)[1] if self.t in free(factor)]
        if self.expander.logarithm in free(lead) or not all(map(self.expander.domain.is_nonzero, factors)):
            return False
        return all(map(self.closed.is_nonzero, factors)) or (
            may_vanish
            and not singularities(expr, frozenset([self.t]), self.closed)
            and all(self._vanish_alike(expr, lead, end) for end in self.ends)
        )

    def _vanish_alike(self, expr: sp.Expr, lead: sp.Expr, end: sp.Expr) -> bool:
        """A zero of the leading coefficient is one of the whole, of the same order, for every ε."""
        for _ in range(_MOST_ORDER + 1):
            value, whole = (folded(substitute(part, {self.t: end})) for part in (lead, expr))
            if not self.expander.vanishes(value):
                self.expander.require_nonzero(value)
                return True
            if not self.expander.vanishes(whole):
                return False
            expr, lead = differentiate(expr, self.t), differentiate(lead, self.t)
        raise Unsupported("a zero at an end has too high an order")
