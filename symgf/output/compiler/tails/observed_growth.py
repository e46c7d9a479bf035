"""Estimate the rest of a factor such as a layered sphere's coefficients, whose divisors are nested.

Bounds on its parts would lose a margin at each level. But past their turning points Bessel functions are
smooth in their order, and so is any rational function of them, short of a resonance. So its ratio of
successive values stays below the present one, or below that of the asymptotic form of one of its terms.
"""

import re
from collections.abc import Iterator
from functools import cache, reduce
from math import log

import sympy as sp

from ....algebra.tree import ZERO, Switch, contains, flattened, free, mul, walk
from ...stability import BESSEL, Mantissa
from ..body import Body
from ..mode_sequences import OUTGOING, REGULAR
from ..sequences import LoopState, slope_of
from .function_growth import FunctionGrowth
from .tail_bounds import UPPER, Bound

# The logarithm of the index at which a ratio counts as final. Derived: it outweighs that of any double.
_FAR = 2000
# A logarithm of a ratio, as the multiple of each piece of code.
_Rate = dict[str, float]


def _joined(*parts: tuple[float, _Rate]) -> _Rate:
    total: _Rate = {}
    for factor, rate in parts:
        for code, count in rate.items():
            total[code] = total.get(code, 0) + factor * count
    return {code: count for code, count in sorted(total.items()) if count}


def _code_of(rate: _Rate) -> str:
    return " + ".join(code if count == 1 else f"({count:g}) * {code}" for code, count in rate.items()) or "0"


class ObservedGrowth(FunctionGrowth):
    """Each test of the tail remembers what it saw, for the next."""

    def __init__(self, body: Body, index: sp.Symbol) -> None:
        super().__init__(body, index)
        self._loop = LoopState(body)
        self._invariant, self._terms_since = cache(self._loop.invariant), cache(self._count_terms)
        self._is_smooth, self._rate = cache(self._check_smooth), cache(self._find_rate)
        self._moving: set[str] = set()
        self._name_of, self._level = cache(self._new_name), cache(self._log_of_index)
        self._may_dip, self._spread = cache(self._test_for_dip), cache(self._spread_of)
        self._is_settled, self._is_nested = cache(self._test_settled), cache(self._check_nested)

    def by_form(self, node: sp.Expr, sense: int) -> Bound:
        if sense != UPPER or not self._is_nested(node):
            return super().by_form(node, sense)
        factors = list(flattened(node))
        smooth = [factor for factor in factors if self._is_smooth(factor) and self.degree(factor) is None]
        if not any(map(self._is_nested, smooth)):
            return super().by_form(node, sense)
        others = (self.bound(factor, UPPER) for factor in factors if factor not in smooth)
        return self.product(self._observed(mul(*smooth)), *others)

    def _parts(self, node: sp.Expr) -> Iterator[sp.Expr]:
        return (part for part in walk(node, enter=self._varies) if self._varies(part))

    def _varies(self, node: sp.Basic) -> bool:
        return self.index in free(node)

    def _divisors(self, node: sp.Expr) -> list[sp.Expr]:
        return [part.base for part in self._parts(node) if part.is_Pow and part.exp.is_negative]

    def _check_nested(self, node: sp.Expr) -> bool:
        """It divides by a sum that itself divides by a Bessel function."""
        sums = (divisor for divisor in self._divisors(node) if divisor.is_Add)
        return any(contains(inner, *BESSEL) for divisor in sums for inner in self._divisors(divisor))

    def _check_smooth(self, node: sp.Expr) -> bool:
        if not self._varies(node) or node.is_Symbol:
            return True
        if node.func in (*BESSEL, sp.gamma):
            slope = slope_of(node.args[0], self.index)
            return bool(
                slope and slope.is_Rational and slope > 0 and not any(map(self._varies, node.args[1:]))
            )
        if node.is_Pow and not self._varies(node.base):
            slope = slope_of(node.exp, self.index)
            return slope is not None and self.body.calls.is_real(slope) and self.domain.is_positive(node.base)
        if isinstance(node, Switch):
            return not self._varies(node.args[0]) and all(map(self._is_smooth, node.args[1:]))
        is_rational = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Rational)
        return (is_rational or node.func in (sp.conjugate, sp.Abs)) and all(map(self._is_smooth, node.args))

    def _observed(self, node: sp.Expr) -> Bound:
        body, loop = self.body, self._loop
        sums = [
            divisor
            for divisor in dict.fromkeys(self._divisors(node))
            if divisor.is_Add
            and not (body.calls.is_real(divisor) and all(map(self.domain.is_nonnegative, divisor.args)))
        ]
        inside = {part for divisor in sums for part in self._parts(divisor)}
        settled = [
            self._is_settled(part, part in inside) for part in self._parts(node) if part.func in BESSEL
        ]
        may_dip = "True" if body.is_wide else " or ".join(map(self._may_dip, sums)) or "False"
        wide = (
            body.wide(node) if body.is_wide else body.carried.as_wide(node, has_error=True) or self.wide(node)
        )
        now, (before,) = body.named(f"log_size({wide})", "bound"), loop.variables("seen")
        # A small term that rises, now or in the end, may outgrow those that are seen.
        rates = dict.fromkeys(
            self._name_of(_code_of(self._rate(node, at))) for at in (str(_FAR), self._level())
        )
        final = reduce("greater({}, {})".format, rates)
        is_settled = " and ".join(dict.fromkeys(settled))
        start, rate = self.results(
            f"observed_bound({now}, {before}, {self._terms_since()}, {final}, {is_settled}, {may_dip})", 2
        )
        loop.assign(before, now)
        return Bound(start, rate=rate)

    def _log_of_index(self) -> str:
        self._moving.add(name := self.body.named(f"log({self.counter})", "bound"))
        return name

    def _new_name(self, code: str) -> str:
        """Outside the loop, unless it follows from the index."""
        if self._moving.isdisjoint(re.findall(r"\w+", code)):
            return self._invariant(code)
        self._moving.add(name := self.body.named(code, "bound"))
        return name

    def _count_terms(self) -> str:
        """Since the last test. It is NaN at the first."""
        (last,) = self._loop.variables("tested", "NAN")
        count = self.body.named(f"{self.counter} - {last}", "count")
        self._loop.assign(last, self.counter)
        return count

    def _test_settled(self, node: sp.Expr, is_in_divisor: bool) -> str:
        order, z = node.args
        turned = "1j * " * (node.func in (sp.besseli, sp.besselk))
        test = f"is_past_turning({self.number(order)}, {turned}{self.number(z)})"
        if node.func in OUTGOING and not is_in_divisor:
            # It has no zeros, and no wave returns to it.
            test = f"({OUTGOING[node.func]} * {self.number(z)}).real <= 0 or {test}"
        return self.body.named(test, "past")

    def _test_for_dip(self, divisor: sp.Expr) -> str:
        """Whether its terms are on their way to cancel."""
        body, (before,) = self.body, self._loop.variables("balance", "NAN")
        mantissa = body.carried.mantissa(divisor)
        now = body.named(f"balance_of({body.rounding.size(mantissa)}, {self._spread(mantissa)})", "balance")
        test = body.named(f"is_nearing_zero({now}, {before}, {self.counter} / {self._terms_since()})", "dips")
        self._loop.assign(before, now)
        return test

    def _spread_of(self, node: sp.Expr) -> str:
        """The size that a mantissa would have if nothing in it cancelled."""
        body = self.body
        if node.func is Mantissa and not body.carried.recurrence(node.args[0]) and self._varies(node):
            ratio = f"{self._spread(node.args[0])} / ({body.rounding.size(node.args[0])} + UNDERFLOW)"
            return body.named(f"{body.rounding.size(node)} * {ratio}", "spread")
        has_sum = any(p.is_Add and self._varies(p) for p in walk(node, enter=lambda part: part.is_Mul))
        if not has_sum:
            return body.rounding.size(node)
        return body.named((" + " if node.is_Add else " * ").join(map(self._spread, node.args)), "spread")

    def _find_rate(self, node: sp.Expr, level: str) -> _Rate:
        """Of the leading asymptotic forms, where the logarithm of the index is `level`."""
        if not self._varies(node):
            is_gated = any(isinstance(part, Switch) and ZERO in part.args[1:] for part in walk(node))
            if node is ZERO or is_gated:
                return {self._invariant(f"LOG_ZERO if {self.number(node)} == 0 else 0"): 1}
            return {}
        if node.func in (*BESSEL, sp.gamma):
            slope = float(slope_of(node.args[0], self.index) or 0)
            rate = {level: slope, f"({log(slope):.9g})": slope}
            if node.func is not sp.gamma:
                rate[self._invariant(f"log_of(abs({self.number(node.args[1])}) / 2)")] = -slope
            return _joined((-1 if node.func in REGULAR else 1, rate))
        if node.is_Pow and not self._varies(node.base):
            step = self.number(slope_of(node.exp, self.index))
            return {self._invariant(f"{step} * log_of({self.number(node.base)})"): 1}
        if node.is_Pow:
            return _joined((float(node.exp), self._rate(node.base, level)))
        if node.is_Symbol or not (node.is_Add or isinstance(node, Switch)):
            return _joined(*((1, self._rate(part, level)) for part in node.args))
        rates = [self._rate(part, level) for part in (node.args if node.is_Add else node.args[1:])]
        if all(rate == rates[0] for rate in rates):
            return rates[0]
        codes = [*map(_code_of, rates)]
        if node.is_Add:
            return {self._name_of(reduce("greater({}, {})".format, dict.fromkeys(codes))): 1}
        with self.body.hoisted(node.args[0]):
            sign = self.body.selector(node, self.number(node.args[0]))
        return {self._name_of(f"by_sign({sign}, {', '.join(codes)})"): 1}
