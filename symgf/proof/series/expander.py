"""Expand an expression in a variable t → 0⁺: by Taylor's formula, and by each function's local forms."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import sympy as sp

from ..._caching import cached_property
from ..._errors import Unsupported
from ...algebra.functions import (
    INVERSES,
    instantiate,
    shown,
    unfold,
)
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Split, Undefined, tidy
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Jet,
    Switch,
    add,
    call,
    free,
    is_infinite,
    mul,
    power,
    split_jet,
    sub,
    substitute,
)
from ..prover import Prover
from .arithmetic import NOUGHT, PLAIN, Part, Series, bound_of, monomial, terms_of
from .comparison import DECAYS, GROWS, NeedsCases
from .elementary import ElementarySeries, folded
from .large_order import by_large_order
from .local_expansion import Remainder, by_local_form
from .rewriting import beside_the_cut, written_out
from .taylor import by_taylor

# Arbitrary: how deep logarithms may nest.
_MOST_LOGARITHMS = 3

# t, and at each further level the reciprocal of the last one's logarithm.
_VARIABLES = [sp.Dummy("t", positive=True) for _ in range(_MOST_LOGARITHMS + 1)]
_LOGARITHMS = [sp.Dummy("ell", positive=True) for _ in _VARIABLES]
SMALL = _VARIABLES[0]
# Every expansion uses these, so a coefficient must be rid of them before it is expanded in its turn.
RESERVED = frozenset([*_VARIABLES, *_LOGARITHMS])
# Expands a sum or an integral that depends on t, having shown that it may.
BinderRule: TypeAlias = Callable[[sp.Expr, "Expander"], Series]


def place_of(point: sp.Expr, direction: sp.Expr) -> sp.Expr:
    """A variable that tends to `point` as t → 0⁺."""
    return mul(direction, power(SMALL, -1)) if is_infinite(point) else add(point, mul(direction, SMALL))


class Expander(ElementarySeries):
    """Expands tabulated trees in `SMALL`. See `Comparison` for `is_generic`.

    An undefined function is smooth where its arguments tend to values that have symbols in them, and
    elsewhere too if `is_interior`.
    """

    def __init__(
        self,
        domain: Domain,
        depth: int,
        prover: Prover,
        *,
        is_generic: bool = False,
        is_interior: bool = False,
        binders: BinderRule | None = None,
        level: int = 0,
    ) -> None:
        super().__init__(domain, depth, prover)
        self.is_generic, self.is_interior, self.level = is_generic, is_interior, level
        self._binders = binders
        self.variable, self.logarithm = _VARIABLES[level], _LOGARITHMS[level]
        # Cases in which a local form would have gone on.
        self.wanted: list[Split] = []
        self._memo: dict[sp.Expr, Series] = {}

    @cached_property
    def inner(self) -> "Expander":
        if self.level == _MOST_LOGARITHMS:
            raise Unsupported("its logarithms are nested too deeply")
        return Expander(
            self.domain, self.depth, self.prover, is_generic=self.is_generic, level=self.level + 1
        )

    def in_logarithm(self, coefficient: sp.Expr) -> Series:
        return self.inner.series(substitute(coefficient, {self.logarithm: power(self.inner.variable, -1)}))

    def leading_in_logarithm(self, coefficient: sp.Expr) -> sp.Expr:
        lead = self.inner.leading(self.in_logarithm(coefficient))
        if not self.is_real_scale(lead.scale):
            raise Unsupported("a coefficient oscillates with a logarithm")
        is_nested = self.inner.logarithm in free(lead.coefficient)
        return self.inner.leading_in_logarithm(lead.coefficient) if is_nested else lead.coefficient

    def is_bounded_in_logarithm(self, coefficient: sp.Expr) -> bool:
        if self.logarithm not in free(coefficient) or self.vanishes(coefficient):
            return True
        lead = self.inner.leading(self.in_logarithm(coefficient))
        trend = self.inner.trend(lead.scale, lead.power)
        return trend == DECAYS or (trend != GROWS and self.inner.is_bounded_in_logarithm(lead.coefficient))

    def series(self, expr: sp.Expr) -> Series:
        if expr not in self._memo:
            self._memo[expr] = self._series(expr)
        return self._memo[expr]

    def moves(self, expr: sp.Basic) -> bool:
        return self.variable in free(expr)

    def _series(self, expr: sp.Expr) -> Series:
        if not self.moves(expr):
            return monomial(tidy(folded(expr)))
        if expr.is_Symbol:
            return monomial(ONE, Fraction(1))
        if expr.is_Add:
            return self.sum(*map(self.series, expr.args))
        if expr.is_Mul:
            return reduce(self.product, map(self.series, expr.args))
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, Switch):
            return self.series(self._branch(expr))
        if isinstance(expr, (*BINDERS, sp.Product)):
            return self._finite_sum(expr) if self._binders is None else self._binders(expr, self)
        if not isinstance(expr, sp.Function | Jet):
            raise Unsupported(f"there is no rule to expand {type(expr).__name__}")
        return self._function(expr)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Series:
        if self.moves(exponent):
            if not self.moves(base) and self.vanishes(base):
                if self.eventual_sign(call(sp.re, exponent)) != POSITIVE:
                    raise Undefined("zero is raised to a power that is not positive")
                return {}
            if not self.moves(base):
                self.require_nonzero(base)
            return self.series(call(sp.exp, mul(exponent, call(sp.log, base))))
        return self.raised(self.series(base), tidy(folded(exponent)), self.domain.is_real(base))

    def eventual_sign(self, expr: sp.Expr) -> int:
        """Of a real expression, for all t that are small enough."""
        if not self.pruned(series := self.series(expr)):
            return NIL
        lead = self.leading(series)
        if not self.is_real_scale(lead.scale):
            raise Unsupported(f"the sign of {shown(expr)} does not settle")
        return self.sign(self.real_part(lead.coefficient))

    def _branch(self, switch: Switch) -> sp.Expr:
        argument, below, on, above = switch.args
        if below != above:
            branch = {NEGATIVE: below, NIL: on, POSITIVE: above}[self.eventual_sign(argument)]
        else:
            series = self.pruned(self.series(argument))
            branch = above if series and self.leading(series) else on
        if branch is sp.nan:
            raise Undefined("no case of a Piecewise applies")
        return branch

    def _finite_sum(self, expr: sp.Expr) -> Series:
        if not isinstance(expr, sp.Sum) or any(is_infinite(e) or self.moves(e) for e in expr.args[1][1:]):
            raise Unsupported("a limit is not taken under an integral or an infinite sum")
        return self.term_by_term(expr)

    def term_by_term(self, expr: sp.Sum) -> Series:
        """For an infinite sum, the caller shows that the remainders may be added."""
        body, (index, start, stop) = expr.args
        domain = self.domain.over(index, start, stop, steps=True)
        try:
            series = Expander(domain, self.depth, self.prover, level=self.level).series(body)
        except NeedsCases as cases:
            if index not in free(cases.split.argument):
                raise
            series = None
        if series is None or any(
            index in free(sp.Tuple(s.exponent, *(q for _, q in s.phase))) for s in series
        ):
            raise Unsupported("the order of the terms of a sum depends on its index")
        parts = []
        for scale, part in series.items():
            own, shift = self.scale(*scale)
            terms = {p + shift: call(sp.Sum, c, expr.args[1]) for p, c in part.terms.items()}
            parts.append({own: Part(terms, part.error + shift)})
        if any(self.logarithm in free(term.coefficient) for each in parts for term in terms_of(each)):
            raise Unsupported("the terms of a sum have logarithms")
        return self.sum(*parts)

    def _function(self, expr: sp.Expr) -> Series:
        function_call, orders = split_jet(expr)
        function, u = function_call.func, function_call.args[-1]
        if function is Remainder:
            return bound_of(self.series(power(u, -orders[-1]))) if orders[-1] else {PLAIN: Part({}, NOUGHT)}
        if function is sp.exp:
            return self.exp(self.series(u))
        if function is sp.log:
            return self.log(self.series(u), self.domain.is_real(u))
        if function is sp.conjugate:
            return self.conjugated(self.series(u))
        if function is sp.Abs:
            return self._modulus(u)
        if function is sp.floor:
            return self._floor(u)
        if (unfolded := unfold(expr)) is not None:
            return self.series(unfolded[0])
        if not isinstance(expr, Jet) and (other := written_out(expr, self)) is not None:
            return self.series(other)
        other = by_large_order(self, function_call, orders)
        if (other := beside_the_cut(function_call, orders, self) if other is None else other) is not None:
            return self.series(other)
        if (local := by_local_form(self, function_call, orders)) is not None:
            return self.series(local)
        try:
            return by_taylor(self, function_call, orders)
        except (Unsupported, NeedsCases):
            if function not in INVERSES:
                raise
        symbols, definition = INVERSES[function]
        return self.series(instantiate(definition, symbols, orders, function_call.args))

    def _modulus(self, u: sp.Expr) -> Series:
        series = self.series(u)
        try:
            lead, small = self.factored(series)
        except Unsupported:
            self.is_complete = False
            return bound_of(series)
        except Undefined:
            return {}
        phase = ((p, self.real_part(rate)) for p, rate in lead.scale.phase)
        scale, shift = self.scale(phase, self.real_part(lead.scale.exponent))
        unit = self.sum(monomial(ONE), small)
        size = self.raised(self.product(unit, self.conjugated(unit)), sp.S.Half, is_real=True)
        return self.product(monomial(folded(call(sp.Abs, lead.coefficient)), lead.power + shift, scale), size)

    def _floor(self, u: sp.Expr) -> Series:
        centre = self.centre(u)
        if centre is None:
            self.is_complete = False
            return self.sum(self.series(u), {PLAIN: Part({}, NOUGHT)})
        if self.domain.is_integer(centre):
            return monomial(sub(centre, ONE) if self.eventual_sign(sub(u, centre)) == NEGATIVE else centre)
        self.require_nonzero(call(sp.sin, mul(sp.pi, centre)))
        return monomial(folded(call(sp.floor, centre)))

    def centre(self, u: sp.Expr) -> sp.Expr | None:
        """The finite value that an argument tends to. None if it grows or oscillates."""
        large, _ = self.decaying(self.series(u))
        for term in large:
            if term[:2] != (PLAIN, NOUGHT) or self.logarithm in free(term.coefficient):
                self.require_nonzero(term.coefficient)
                if term.scale != PLAIN and self.trend(*term[:2]) != GROWS:
                    self.require_oscillation(term.scale)
                return None
        return large[0].coefficient if large else ZERO
