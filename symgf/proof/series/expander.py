"""Expand an expression in a variable t → 0⁺: by Taylor's formula, and by each function's local forms."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import count
from math import factorial
from typing import TypeAlias

import sympy as sp

from ..._caching import cached_property
from ..._errors import Unsupported
from ...algebra.functions import (
    INDEX,
    INVERSES,
    LocalForm,
    PowerSeries,
    differentiate,
    elementary_forms,
    hyper_forms,
    instantiate,
    is_member,
    is_unknown,
    member_of,
    shown,
    stated_function,
    unfold,
)
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, DomainKnowledge, Split, Undefined, tidy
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
    jet,
    mul,
    neg,
    power,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..asymptotics import of_node
from ..prover import Prover
from .arithmetic import NOUGHT, PLAIN, Part, Series, bound_of, monomial, terms_of
from .comparison import DECAYS, GROWS, NeedsCases
from .elementary import ElementarySeries, folded
from .rewriting import written_out

# Arbitrary: how deep logarithms may nest.
_MOST_LOGARITHMS = 3
# Remainder(*parameters, w) is bounded, but for logarithms, and loses one power of w with each derivative.
_Remainder = sp.Function("Remainder")
# t, and at each further level the reciprocal of the last one's logarithm.
_VARIABLES = [sp.Dummy("t", positive=True) for _ in range(_MOST_LOGARITHMS + 1)]
_LOGARITHMS = [sp.Dummy("ell", positive=True) for _ in _VARIABLES]
SMALL = _VARIABLES[0]
# Expands a sum or an integral that depends on t, having shown that it may.
BinderRule: TypeAlias = Callable[[sp.Expr, "Expander"], Series]


@cache
def _slot(position: int) -> sp.Dummy:
    return sp.Dummy("slot")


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
        if function is _Remainder:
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
        if (local := self._local_form(function_call, orders)) is not None:
            return self.series(local)
        try:
            return self._analytic(function_call, orders)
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

    def _local_form(self, function_call: sp.Expr, orders: Sequence[int]) -> sp.Expr | None:
        """The call by the first terms of a form that applies, with their remainder."""
        function, arguments = function_call.func, function_call.args
        if function is sp.hyper:
            arguments = (*arguments[0].args, *arguments[1].args, arguments[2])
            orders = (0,) * len(arguments)
        (*parameters, u), (symbols, forms) = arguments, _forms_of(function_call)
        if len(symbols) != len(arguments) or any(map(self.moves, parameters)):
            return None
        centre = self.centre(u)
        for point in dict.fromkeys(form.point for form, _ in forms):
            if (point is sp.oo) != (centre is None) or (
                centre is not None and not self.vanishes(sub(centre, point))
            ):
                continue
            lead = self.leading(self.series(u if centre is None else sub(u, point)))
            if not self.is_real_scale(lead.scale) or (centre is None and self.trend(*lead[:2]) != GROWS):
                raise Unsupported(f"the argument of {function.__name__} oscillates, or grows as a logarithm")
            direction = lead.coefficient
            direction = (
                self.leading_in_logarithm(direction) if self.logarithm in free(direction) else direction
            )
            for form, value in forms:
                know = DomainKnowledge(self.domain, symbols, (*parameters, direction))
                know.by_continuity = self.is_generic
                if (
                    form.point == point
                    and form.when(know)
                    and not (any(orders[:-1]) and _pins(form, symbols, know))
                ):
                    values = dict(zip(symbols, arguments, strict=True))
                    return instantiate(self._truncated(value, symbols, values), symbols, orders, arguments)
            if self.domain.is_real(direction) and self.domain.sign(direction) not in (POSITIVE, NEGATIVE):
                raise NeedsCases(Split(direction, (POSITIVE, NEGATIVE, NIL)))
            raise Unsupported(
                f"{function.__name__} has no known form as its argument tends to {point} in the direction "
                f"{shown(direction)}; give the sign of its real or imaginary part"
            )
        return None

    def _truncated(
        self, value: sp.Expr, symbols: Sequence[sp.Symbol], values: dict[sp.Symbol, sp.Expr]
    ) -> sp.Expr:
        def rule(node: sp.Basic) -> sp.Basic | None:
            if not isinstance(node, PowerSeries):
                return None
            coefficient, w, *length = node.args
            order = min((part.order for part in self.series(substitute(w, values)).values()), default=1)
            most, terms = (
                int(self.depth / order) + 1 if order >= Fraction(1, 2) else self.depth + 1,
                list[sp.Expr](),
            )
            for k in count():
                left = tidy(substitute(length[0] - k, values)) if length else ONE
                if self.domain.is_nonnegative(neg(left)):
                    return add(*terms)
                term, gammas = _coefficient_at(coefficient, k) if k < most else (ZERO, ())
                doubts = [g for g in (substitute(g, values) for g in gammas) if not self.is_pole_free(g)]
                doubts += [] if self.domain.is_positive(left) else [left]
                if k == most or doubts:
                    wanted = (self.real_part(doubt) for doubt in doubts)
                    self.wanted += (
                        Split(r, (POSITIVE, NEGATIVE, NIL)) for r in wanted if self.domain.sign(r) & POSITIVE
                    )
                    return add(*terms, mul(power(w, k), call(_Remainder, *symbols[:-1], w)))
                terms.append(mul(term, power(w, k)))
            return None

        return rewrite(value, rule)

    def _analytic(self, function_call: sp.Expr, orders: Sequence[int]) -> Series:
        """Taylor's formula, about the limits of the arguments."""
        name, arguments = function_call.func.__name__, function_call.args
        moving = [position for position, argument in enumerate(arguments) if self.moves(argument)]
        if not all(isinstance(arguments[position], sp.Expr) for position in moving):
            raise Unsupported(f"there is no rule to expand {name} in a parameter")
        centres = {position: self.centre(arguments[position]) for position in moving}
        if None in centres.values():
            raise Unsupported(f"there is no rule for {name} where an argument grows or oscillates")
        self._require_analytic(function_call, orders, centres)
        template = jet(
            call(function_call.func, *(_slot(j) if j in centres else a for j, a in enumerate(arguments))),
            orders,
        )
        at_centre = {_slot(position): centre for position, centre in centres.items()}

        def expanded(expr: sp.Expr, positions: list[int]) -> Series:
            if not positions:
                return monomial(tidy(folded(substitute(expr, at_centre))))
            small = self.decaying(self.series(arguments[positions[0]]))[1]
            derivatives = _derivatives(expr, _slot(positions[0]))
            if len(positions) == 1:
                return self.taylor((folded(substitute(d, at_centre)) for d in derivatives), small)
            self.is_complete &= set(small) <= {PLAIN}
            terms, raised = [], monomial(ONE)
            for _, derivative in zip(range(self.depth), derivatives, strict=False):
                terms.append(self.product(raised, expanded(derivative, positions[1:])))
                raised = self.product(raised, small)
            return self.sum(*terms, bound_of(raised))

        return expanded(template, moving)

    def _require_analytic(
        self, function_call: sp.Expr, orders: Sequence[int], centres: dict[int, sp.Expr]
    ) -> None:
        function, name = function_call.func, function_call.func.__name__
        if is_unknown(function_call):
            if not (self.is_interior or all(map(free, centres.values()))):
                raise Unsupported(f"the undefined function {name} may be singular where its range ends")
            return
        is_bessel = is_member(function) and member_of(function).branch_points == (0,)
        if function in (sp.gamma, sp.polygamma) and list(centres) == [len(orders) - 1]:
            return  # `written_out` has kept it from a pole
        if set(centres) != {len(orders) - 1} and not (
            is_bessel or (is_member(function) and self._is_entire(function))
        ):
            raise Unsupported(f"there is no rule to expand {name} in a parameter")
        for singularity in of_node(jet(function_call, orders), self.domain):
            if singularity.offset is ZERO:
                raise Unsupported(f"it is not known where {name} is singular")
            if self.moves(singularity.offset) or set(centres) != {len(orders) - 1}:
                offset = self.centre(singularity.offset)
                if offset is None or self.vanishes(offset):
                    raise Unsupported(f"there is no rule for {name} at its singular point")
                self.require_nonzero(offset)
                # A real argument stays on one bank of the cut of a Bessel function.
                is_along = is_bessel and self.domain.is_real(singularity.offset)
                if singularity.has_cut and not (is_along or self.is_off_cut(offset)):
                    raise Unsupported(f"{name} may be on its cut, where {shown(offset)} is negative")

    def _is_entire(self, function: type) -> bool:
        """In its parameters, as the first solution of each built-in family is."""
        return member_of(function).is_builtin and member_of(function).position == 0


def _derivatives(expr: sp.Expr, slot: sp.Symbol) -> Iterator[sp.Expr]:
    """Each over its factorial."""
    for j in count():
        yield mul(sp.Rational(1, factorial(j)), expr)
        expr = tidy(differentiate(expr, slot))


def _forms_of(function_call: sp.Expr) -> tuple[Sequence[sp.Symbol], list[tuple[LocalForm, sp.Expr]]]:
    function = function_call.func
    if is_member(function) and member_of(function).is_builtin:
        member = member_of(function)
        return member.family.arguments, member.local_forms
    if function is sp.hyper:
        symbols, forms = hyper_forms(*(len(group.args) for group in function_call.args[:2]))
    else:
        symbols, forms = elementary_forms().get(stated_function(function), ((), ()))
    return symbols, [(form, form.values[0]) for form in forms]


def _pins(form: LocalForm, symbols: Sequence[sp.Symbol], know: DomainKnowledge) -> bool:
    """It holds only at this very value of a parameter, and so has no derivative in it."""
    moved = (*(sp.Dummy() for _ in symbols[:-1]), know.values[symbols[-1]])
    return not form.when(DomainKnowledge(know.domain, symbols, moved))


@lru_cache(maxsize=2**12)
def _coefficient_at(coefficient: sp.Expr, k: int) -> tuple[sp.Expr, tuple[sp.Expr, ...]]:
    """With the arguments of the Γ's at whose poles it is infinite."""
    value = (
        sp.expand_func(part) if (part := coefficient.xreplace({INDEX: sp.Integer(k)})).has(sp.rf) else part
    )
    upper = walk(value, enter=lambda node: not (node.is_Pow and node.exp.is_negative))
    return value, tuple(node.args[-1] for node in upper if isinstance(node, sp.gamma | sp.polygamma))
