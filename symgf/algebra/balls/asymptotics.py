"""The asymptotic form of a term or an integrand, with error bounds that hold from one point to infinity."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, reduce
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb, fmpq

from ...numerics.balls import disc, midpoint_modulus
from ...numerics.enclosed import (
    LOG,
    AsymptoticForm,
    AsymptoticTerm,
    BoundStartsLater,
    NoTailBound,
    Regularity,
    TailCalculus,
    leading_term,
    lowest_frequency,
    product_growth,
    single_term,
    trend,
)
from ..functions import STAIRCASES
from ..tree import (
    ONE,
    ZERO,
    Binder,
    Switch,
    add,
    bound,
    call,
    free,
    mul,
    neg,
    power,
    split_jet,
    substitute,
    walk,
)
from . import asymptotic_table as table
from .asymptotic_table import instantiated
from .breakpoints import sections, switch_of
from .function_asymptotics import FAR, gamma_form, large_argument_form, near_constant_form
from .plans import alternative_plans
from .range_conditions import Throughout

if TYPE_CHECKING:
    from .evaluator import Evaluator

# Arbitrary: a whole power up to this is multiplied out, and a finite sum up to this is written out.
MAX_EXPANDED, _MAX_TERMS = 8, 400


@lru_cache(maxsize=2**12)
def definition(expr: sp.Expr) -> sp.Expr | None:
    """The same function in simpler ones."""
    if (switch := switch_of(expr)) is not None:
        return switch
    if expr.func is sp.harmonic and len(expr.args) == 1:
        return instantiated(table.HARMONIC, expr.args)
    if (template := table.identities().get(expr.func)) is not None:
        return instantiated(template, expr.args)
    ways = alternative_plans(expr)
    return ways[-1].expr if ways else None


class Asymptotics:
    """Builds the forms of expressions in `variable`, valid beyond a starting point.

    It raises `BoundStartsLater` if a later start would give a form, and `NoTailBound` if none would.
    """

    def __init__(self, evaluator: "Evaluator", variable: sp.Symbol, beyond: TailCalculus) -> None:
        self.evaluator, self.variable, self.beyond = evaluator, variable, beyond
        self._forms: dict[sp.Expr, AsymptoticForm | type[Exception]] = {}

    def form(self, expr: sp.Expr) -> AsymptoticForm:
        if (known := self._forms.get(expr)) is None:
            try:
                known = self._form(expr)
            except (NoTailBound, BoundStartsLater) as error:
                known = type(error)
            self._forms[expr] = known
        if not isinstance(known, AsymptoticForm):
            raise known
        return known

    def varies(self, expr: sp.Expr) -> bool:
        return self.variable in free(expr)

    def at_start(self, factor: int = 1) -> "Evaluator":
        """An evaluator with the variable at `factor` times the starting point."""
        return self.evaluator.bind(self.variable, acb(self.beyond.place * factor))

    def side(self, expr: sp.Expr) -> int:
        """1 or −1: on which side of the negative real axis a function lies that tends to it."""
        heights = [self.at_start(factor).ball(expr).imag for factor in (1, FAR)]
        if all(height.is_zero() or height > 0 for height in heights):
            return 1
        if all(height < 0 for height in heights):
            return -1
        raise BoundStartsLater if all(not height.contains(0) for height in heights) else NoTailBound

    def sign(self, expr: sp.Expr) -> int | None:
        """The constant sign of a real function beyond the start. None if it is complex or oscillates."""
        form = self.form(expr)
        if not form.terms:
            return 0
        try:
            lead, _ = self.beyond.dominant(form)
        except NoTailBound:
            return None
        is_real = all(term.amplitude.imag.is_zero() and not term.turns for term in form.terms)
        if lead.turns or not (is_real or self.is_real_valued(expr)):
            return None
        return 1 if lead.amplitude.real > 0 else -1 if lead.amplitude.real < 0 else None

    def _form(self, expr: sp.Expr) -> AsymptoticForm:
        beyond, function = self.beyond, expr.func
        if function is table.ErrorFactor:
            return self._error_factor(*expr.args)
        if not self.varies(expr):
            return single_term(self.evaluator.ball(expr))
        if expr.is_Symbol:
            return single_term(acb(1), {LOG: acb(1)})
        if function is Throughout:
            return single_term(acb(1))
        if expr.is_Add:
            return beyond.add(*self._all(expr.args))
        if expr.is_Mul:
            if any(switch_of(part) is not None and self._is_zero(part) for part in expr.args):
                return AsymptoticForm(())
            return reduce(beyond.mul, self._all(expr.args))
        if expr.is_Pow:
            return self._power(*expr.args)
        if function is sp.exp:
            return beyond.exp(self.form(expr.args[0]))
        if function is sp.log:
            return beyond.log(self.form(expr.args[0]), lambda: self.side(expr.args[0]))
        if function is sp.gamma:
            return gamma_form(self, expr.args[0], 1)
        if function is Switch:
            return self._switch(*expr.args)
        if function in (sp.conjugate, sp.re, sp.im, sp.Abs, sp.sign, *STAIRCASES):
            return self._non_analytic(expr)
        if isinstance(expr, Binder):
            raise NoTailBound
        if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
            return self.form(self.written_out(expr))
        is_sinc_of_small = function is sp.sinc and not self.grows(expr.args[0])
        if not is_sinc_of_small and (in_simpler_functions := self.in_simpler_functions(expr)) is not None:
            form = self.form(in_simpler_functions)
            return form.at_least(Regularity.SMOOTH) if function is sp.factorial2 else form
        if not isinstance(expr, sp.Function) or not all(isinstance(part, sp.Expr) for part in expr.args):
            raise NoTailBound
        varying = [slot for slot, argument in enumerate(expr.args) if self.varies(argument)]
        if len(varying) > 1:
            raise NoTailBound
        return (
            large_argument_form(self, expr, varying[0])
            if self.grows(expr.args[varying[0]])
            else near_constant_form(self, expr, varying[0])
        )

    def _all(self, parts: Sequence[sp.Expr]) -> list[AsymptoticForm]:
        """The forms of all parts.

        `BoundStartsLater` from one takes precedence over `NoTailBound` from another.
        """
        return [self.form(part) for part in sorted(parts, key=self._is_known, reverse=True)]

    def in_simpler_functions(self, expr: sp.Expr) -> sp.Expr | None:
        if expr.func is sp.binomial and self.beyond.is_whole and not self.varies(expr.args[0]):
            top, bottom = (self.at_start().ball(argument) for argument in expr.args)
            if top.real < 0 and bottom.contains_integer():
                return instantiated(table.NEGATED_BINOMIAL, expr.args)
        if expr.func in table.PARITY and not self.varies(order := expr.args[0]) and self.grows(expr.args[1]):
            is_negated = leading_term(self.form(expr.args[1]).terms).amplitude.real < 0
            if is_negated and self.evaluator.ball(order).contains_integer():
                sign = power(-ONE, add(order, sp.Integer(table.PARITY[expr.func])))
                return mul(sign, call(expr.func, order, neg(expr.args[1])))
        if expr.func in table.NEGATED_AIRY and self.grows(expr.args[0]) and self.sign(expr.args[0]) == -1:
            return instantiated(table.NEGATED_AIRY[expr.func], (neg(expr.args[0]),))
        return definition(expr)

    def written_out(self, expr: sp.Expr) -> sp.Expr:
        body, (index, *ends) = expr.args
        if isinstance(expr, sp.Integral) or self.varies(expr.args[1]):
            raise NoTailBound
        first, last = map(self.evaluator.value, ends)
        if not all(isinstance(end, fmpq) and end.q == 1 for end in (first, last)):
            raise NoTailBound
        if not 0 <= last - first + 1 <= _MAX_TERMS:
            raise NoTailBound
        return _written_out(body, index, int(first), int(last), isinstance(expr, sp.Sum))

    def grows(self, expr: sp.Expr) -> bool:
        return any(trend(term.growth) > 0 for term in self.form(expr).terms)

    def _error_factor(self, small: sp.Expr, cap: sp.Expr) -> AsymptoticForm:
        radius = self.beyond.enclosure(self.form(small).terms).abs_upper().expm1()
        if radius > 1:
            radius = radius.min(1 + self.beyond.enclosure(self.form(cap).terms).abs_upper().exp())
        return single_term(1 + disc(radius))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> AsymptoticForm:
        if self.varies(exponent):
            if not self.varies(base) and self.evaluator.ball(base).is_zero():
                if self.sign(call(sp.re, exponent)) == 1:
                    return AsymptoticForm(())
                raise NoTailBound
            return self.form(call(sp.exp, mul(exponent, call(sp.log, base))))
        value = self.evaluator.ball(exponent)
        whole = int(value.real.unique_fmpz()) if value.is_exact() and value.contains_integer() else None
        if whole == 0:
            return single_term(acb(1))
        if whole is not None and (form := self._whole_power(base, whole)) is not None:
            return form
        return self.beyond.power(self.form(base), value, lambda: self.side(base))

    def _whole_power(self, base: sp.Expr, count: int) -> AsymptoticForm | None:
        """Taken inside where it can be, since a wide amplitude has no reciprocal."""
        if base.func is sp.gamma:
            return gamma_form(self, base.args[0], count)
        if base.func is table.ErrorFactor:
            return self._error_factor(*(mul(sp.Integer(count), base.args[0]),) * 2)
        if base.is_Mul:
            return self.form(mul(*(power(factor, count) for factor in base.args)))
        if base.is_Pow and base.exp.is_Integer:
            return self.form(power(base.base, base.exp * count))
        if base.func is sp.Abs and count % 2 == 0:
            return self.form(power(mul(base.args[0], call(sp.conjugate, base.args[0])), count // 2))
        if base.func in (sp.factorial, sp.binomial, sp.rf, sp.ff, sp.beta):
            return self.form(power(self.in_simpler_functions(base), count))
        if 0 < count <= MAX_EXPANDED:
            return reduce(self.beyond.mul, [self.form(base)] * count)
        return None

    def _switch(self, argument: sp.Expr, below: sp.Expr, on: sp.Expr, above: sp.Expr) -> AsymptoticForm:
        if not self.varies(argument) and below == above and not self.evaluator.ball(argument).contains(0):
            return self.form(above)
        try:
            if (sign := self.sign(argument)) is not None:
                return self.form((below, on, above)[sign + 1])
            form = self.form(argument)
            grade, hidden = max(Regularity.ROUGH, form.grade), min(form.hidden, lowest_frequency(form.terms))
        except BoundStartsLater:
            grade, hidden = Regularity.PENDING, math.inf
        branches = [branch for branch in dict.fromkeys((below, on, above)) if branch is not sp.nan]
        return self.beyond.add(*map(self.beyond.bounded, self._all(branches))).at_least(grade, hidden)

    def _non_analytic(self, expr: sp.Expr) -> AsymptoticForm:
        beyond, function, argument = self.beyond, expr.func, expr.args[0]
        form = self.form(argument)
        if function in (sp.conjugate, sp.re, sp.im):
            terms = [
                AsymptoticTerm(c.conjugate(), {b: g.conjugate() for b, g in growth.items()})
                for c, growth in form.terms
            ]
            mirrored = AsymptoticForm(tuple(terms), max(form.grade, Regularity.SMOOTH), form.hidden)
            if function is sp.conjugate:
                return beyond.add(mirrored)
            weight = acb(0.5) if function is sp.re else acb(0, -0.5)
            return beyond.add(
                beyond.mul(single_term(weight), form), beyond.mul(single_term(weight.conjugate()), mirrored)
            )
        if function in STAIRCASES:
            period = self.form(expr.args[1]) if function is sp.Mod else single_term(acb(1))
            if not (form.terms and period.terms):
                raise NoTailBound
            lead, step = leading_term(form.terms), leading_term(period.terms)
            is_linear = product_growth(lead.growth, step.growth, -1) == {LOG: acb(1)}
            frequency = (
                2 * math.pi * float(midpoint_modulus(lead.amplitude / step.amplitude)) if is_linear else 0.0
            )
            stair = beyond.bounded(period).at_least(form.grade, frequency)
            return beyond.add(form, stair) if function in (sp.floor, sp.ceiling) else stair
        if function is sp.sign:
            return self._switch(argument, -ONE, ZERO, ONE)
        try:
            if (sign := self.sign(argument)) is not None:
                return beyond.mul(single_term(acb(sign)), form)
        except BoundStartsLater:
            return beyond.bounded(form).at_least(Regularity.EARLY)
        if (
            sum(
                not trend(product_growth(term.growth, leading_term(form.terms).growth, -1))
                for term in form.terms
            )
            > 1
        ):
            return beyond.bounded(form)
        return self.form(power(mul(argument, call(sp.conjugate, argument)), sp.S.Half))

    def known_parts(self, expr: sp.Expr) -> Iterator[AsymptoticForm]:
        """Forms of the largest parts with one. Raises `BoundStartsLater` if any part is before a feature."""
        try:
            yield self.form(expr)
            return
        except NoTailBound:
            pass
        is_call = isinstance(split_jet(expr)[0], sp.Function) or expr.is_Pow
        parts = [part for part in split_jet(expr)[0].args if isinstance(part, sp.Expr)]
        if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
            parts = sections(self.at_start(), expr, is_local=False)
        elif isinstance(expr, Binder):
            indices = bound(expr)
            nodes = walk(expr.args[0], enter=lambda node: not free(node).isdisjoint(indices))
            parts = [node for node in nodes if isinstance(node, sp.Expr) and free(node).isdisjoint(indices)]
        elif expr.is_Mul:
            known = [part for part in parts if self._is_known(part)]
            parts = [part for part in parts if part not in known] + (
                [mul(*known)] if len(known) < len(parts) else known
            )
        elif is_call and not expr.is_Pow and parts and not self.varies(parts[-1]):
            # A function oscillates in its order until that passes its argument.
            argument = self.evaluator.ball(parts[-1])
            if argument.abs_lower() > self.beyond.place:
                raise BoundStartsLater
        for part in parts:
            if self.varies(part):
                if is_call and self._is_known(part) and self.form(part).terms:
                    # An unknown function may have its peak wherever its argument is small.
                    with suppress(NoTailBound):
                        self.beyond.dominant(self.form(part))
                yield from self.known_parts(part)

    def _is_zero(self, expr: sp.Expr) -> bool:
        return self._is_known(expr) and not self.form(expr).terms

    def is_real_valued(self, expr: sp.Expr) -> bool:
        return all(self.at_start(factor).ball(expr).imag.is_zero() for factor in (1, 2))

    def _is_known(self, expr: sp.Expr) -> bool:
        try:
            self.form(expr)
        except NoTailBound:
            return False
        return True


@lru_cache(maxsize=2**8)
def _written_out(body: sp.Expr, index: sp.Symbol, first: int, last: int, is_sum: bool) -> sp.Expr:
    return (add if is_sum else mul)(
        *(substitute(body, {index: sp.Integer(n)}) for n in range(first, last + 1))
    )
