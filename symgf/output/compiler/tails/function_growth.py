"""How each function grows along a series: the bounds that `tail_bounds` multiplies together."""

from collections.abc import Callable

import sympy as sp

from ....algebra.tree import MINUS_ONE, ONE, add, call, div, free, mul, neg, power, sub
from ...stability import BESSEL, LEGENDRE, OFF_CUT, LegendreQ, NextOrder, factors_of, is_whole
from ..mode_sequences import OUTGOING, REGULAR, SPHERICAL
from .tail_bounds import LOWER, UPPER, Bound, TailBounds, scaled, total

# Each is below 2|u| for a small u. The number is the logarithm of its bound on the real axis.
_ODD = {sp.sin: "0", sp.atan: "0.5", sp.erf: "0", sp.Si: "0.7", sp.asin: None, sp.asinh: None, sp.atanh: None}
# Derived: log 2 and log π, rounded up.
_LOG_TWO, _LOG_PI = "0.7", "1.2"
# A series tests its tail once in so many terms, since the bound costs about as much as a term. Arbitrary.
TERMS_PER_TEST = 4
# A power of 2, as the denominator of a double is. Arbitrary.
_LONGEST_CYCLE = 2**14
# The logarithm of an angle whose sine stays small for many terms. Arbitrary.
_LOG_TINY = -10


def _at_end(first: sp.Expr, n: sp.Expr) -> sp.Expr:
    """(first)ₙ/n!, which is what several polynomials are at the end of their range."""
    return div(call(sp.rf, first, n), call(sp.gamma, add(n, ONE)))


def _half_exp(u: sp.Expr) -> sp.Expr:
    return call(sp.exp, mul(sp.S.Half, u))


# An upper bound of each, and what must not be negative for it to hold (DLMF 18.14, 8.19, 8.10). Its
# arguments are real, but for the last of one whose range is (−1, 1): off that see `ellipse_rate`.
_MAJORANTS: dict[type, Callable[..., tuple[sp.Expr, ...]]] = {
    sp.chebyshevt: lambda n, x: (ONE, n),
    sp.chebyshevu: lambda n, x: (add(n, ONE), n),
    sp.gegenbauer: lambda n, a, x: (_at_end(2 * a, n), n, a),
    sp.jacobi: lambda n, a, b, x: (
        add(_at_end(a + 1, n), _at_end(b + 1, n)),
        n,
        a + sp.S.Half,
        b + sp.S.Half,
    ),
    sp.laguerre: lambda n, x: (_half_exp(x), n, x),
    sp.assoc_laguerre: lambda n, a, x: (mul(_at_end(a + 1, n), _half_exp(x)), n, a, x),
    sp.hermite: lambda n, x: (
        mul(_half_exp(x**2 + n * sp.log(2)), power(call(sp.gamma, n + 1), sp.S.Half)),
        n,
    ),
    sp.expint: lambda p, x: (div(call(sp.exp, neg(x)), x), p, x),
    sp.uppergamma: lambda a, x: (mul(sp.Integer(2), power(x, a - 1), call(sp.exp, neg(x))), x, sub(x, 2 * a)),
    sp.zeta: lambda s, a=ONE: (mul(power(a, neg(s)), add(a, ONE)), s - 2, a),
}
_ON_INTERVAL = (sp.chebyshevt, sp.chebyshevu, sp.gegenbauer, sp.jacobi)
_POLYNOMIALS = (*_ON_INTERVAL, sp.laguerre, sp.assoc_laguerre, sp.hermite)


class FunctionGrowth(TailBounds):
    def function(self, node: sp.Expr, sense: int) -> Bound:
        return _RULES.get(node.func, FunctionGrowth._slowly_varying)(self, node, sense)

    def _part(self, node: sp.Expr, sense: int) -> Bound:
        """The real or the imaginary part may be far smaller than the modulus."""
        if node.func in (sp.re, sp.im) and sense == LOWER:
            raise self.refusal(node)
        return self.bound(node.args[0], sense)

    def _pow(self, node: sp.Expr, sense: int) -> Bound:
        """With a fixed exponent, only 1/Γ comes here."""
        return self._exponential(node, sense) if self.index in free(node.exp) else self._gamma(node, sense)

    def _bessel(self, node: sp.Expr, sense: int) -> Bound:
        return (self._by_argument if self.index in free(node.args[-1]) else self._by_order)(node, sense)

    def _logarithm(self, node: sp.Expr, sense: int) -> Bound:
        (u,) = node.args
        return (self._near_zero if u.is_Add and ONE in u.args else self._slowly_varying)(node, sense)

    def _sine_or_cosine(self, node: sp.Expr, sense: int) -> Bound:
        if sense == UPPER:
            return self._near_zero(node, sense)
        (u,) = node.args
        step = self.difference(u) if self.degree(u) == 1 else ONE
        turn, rest = factors_of(step)
        if rest == {sp.pi: 1} and turn.q > TERMS_PER_TEST:
            # It may be exactly zero at a term after the first test.
            raise self.refusal(node)
        waves = [call(sp.exp, mul(sign, sp.I, u)) for sign in (ONE, MINUS_ONE)]
        found = self.dominant(waves)._replace(start=f"{self.log_size(node)} + DEEPEST_DIP")
        if (half_turns := self.body.calls.real_cofactor(step, sp.pi)) is None or not free(half_turns):
            return found
        # As cos(πnx) at x = 1/1024, it may repeat itself exactly. Then a whole cycle is taken.
        x = self.number(half_turns)
        return self.provided(
            f"(not is_whole({_LONGEST_CYCLE} * {x}) or is_whole({self.counter} * {x}))", found, sense
        )

    def _step(self, node: sp.Expr, form: sp.Expr) -> str:
        """How much a real linear form grows with each term."""
        step = self.difference(form) if self.degree(form) in (0, 1) else None
        if step is None or not self.body.calls.is_real(step):
            raise self.refusal(node)
        return self.number(step)

    def _exponential(self, node: sp.Expr, sense: int) -> Bound:
        u, weight = node.args[-1], str(sense)
        if node.is_Pow and self.index in free(node.base):
            u = mul(u, call(sp.log, node.base))
        elif node.is_Pow:
            weight = self.body.named(f"{sense} * log_base({self.wide(node.base)})")
        return Bound(*(scaled(sense, part) for part in self.exponential_bound(u, weight)))

    def _gamma(self, node: sp.Expr, sense: int) -> Bound:
        if node.func is sp.rf:
            parts = [(add(*node.args), 1), (node.args[0], -1)]
        else:
            parts = [(node.base.args[0], -1) if node.is_Pow else (node.args[0], 1)]
        found, conditions = Bound(self.log_size(node)), []
        for z, sign in parts:
            step = self._step(node, z)
            is_past, rate = self.results(
                f"gamma_bound({self.counter}, {self.number(z)}, {step}, {sign * sense})", 2
            )
            found = self.product(found, Bound(rate=scaled(sign, rate), factorial=scaled(sign, step)))
            conditions.append(is_past)
        return self.provided(" and ".join(conditions), found, sense)

    def _by_order(self, node: sp.Expr, sense: int) -> Bound:
        """A Bessel function whose argument is fixed."""
        function, (order, argument) = node.func, node.args
        step, value, z = self._step(node, order), self.log_size(node), self.number(argument)
        level = total(self.number(order), "0.5" if function in SPHERICAL else "0")
        if function in REGULAR and function is not sp.jn and is_whole(order, self.domain):
            level, step = f"({level}) * side_of({step})", f"abs({step})"
        is_rising = f"({OUTGOING[function]} * {z}).real <= 0" if function in OUTGOING else f"{z}.imag == 0"
        if function in REGULAR:
            z = f"1j * {z}" if function is sp.besseli else z
            text = f"regular_bound({self.counter}, {value}, {level}, {step}, {z}, {sense})"
        else:
            text = f"singular_bound({self.counter}, {value}, {level}, {step}, {z}, {is_rising}, {sense})"
        start, rate, factorial = self.results(text, 3)
        return Bound(start, "0", rate, factorial)

    def _cosh_bound(self, u: sp.Expr, unit: str) -> Bound:
        """An upper bound of cosh(unit u)."""
        if unit == "1j" and self.body.calls.is_real(u):
            return Bound()
        return self.largest([self.exponential_bound(u, weight) for weight in (unit, f"-{unit}")])

    def _by_argument(self, node: sp.Expr, sense: int) -> Bound:
        """A Bessel function whose argument varies with the index."""
        function, (order, u) = node.func, node.args
        unit = "1" if function is sp.besseli else "1j"
        if function in REGULAR and sense == UPPER and self.domain.is_nonnegative(order):
            return self._cosh_bound(u, unit)
        past = self.is_past_zeros(u)
        if self.index in free(order) or past is None:
            raise self.refusal(node)
        # Past the turning point it is a wave, whose amplitude falls.
        past += f" and abs({self.number(u)}) > abs({self.number(order)}) + 1"
        past += f" and abs({self.number(self.at(u, add(self.index, ONE)))}) >= abs({self.number(u)})"
        if sense == UPPER and function not in OUTGOING:
            return self.provided(past, self._cosh_bound(u, unit), sense)
        if function not in OUTGOING and function is not sp.besseli:
            raise self.refusal(node)
        rate = self.exponential_bound(u, f"{sense} * {OUTGOING.get(function, '1')}").rate
        found = Bound(
            total(self.log_size(node), str(sense)), "0" if sense == UPPER else "-2", scaled(sense, rate)
        )
        return self.provided(past, found, sense)

    def _legendre(self, node: sp.Expr, sense: int) -> Bound:
        degree, order, x, square, sine = node.args
        if any(self.index in free(part) for part in (x, square, sine)):
            raise self.refusal(node)
        if self.index in free(order):
            return self._of_moving_order(node, sense)
        step, n, m = self._step(node, degree), self.number(degree), self.number(order)
        ellipse = self.body.named(f"ellipse_rate({self.number(x)})", "bound")
        rate = f"abs({step}) * {ellipse}"
        if sense == LOWER:
            return Bound(f"{self.log_size(node)} + DEEPEST_DIP", f"-abs({m}) - 1", rate)
        is_polynomial = node.func is not LegendreQ and all(
            is_whole(part, self.domain) for part in node.args[:2]
        )
        edge = f"{self.log_size(square)}, {self.log_size(sine)}" if is_polynomial else "0, 0"
        start, count = self.results(
            f"legendre_bound({n}, {step}, {m}, {int(node.func is NextOrder)}, {edge})", 2
        )
        start = f"{start} + (abs({n}) + 1) * {ellipse}"
        return Bound(start if is_polynomial else f"max({start}, {self.log_size(node)}) + 1", count, rate)

    def _of_moving_order(self, node: sp.Expr, sense: int) -> Bound:
        degree, order, x, _, sine = node.args
        if sense == LOWER or sine is MINUS_ONE:
            raise self.refusal(node)
        if self.index in free(degree) and node.func is not LegendreQ:
            # The normalised function is at most 1 on the cut (DLMF 14.30.9).
            start, count = add(degree, neg(order), ONE), mul(sp.Integer(2), order)
            norm = self.bound(power(call(sp.rf, self.tidied(start), self.tidied(count)), sp.S.Half), 1)
            ellipse = self.body.named(f"ellipse_rate({self.number(x)})", "bound")
            # From the order 2 on it is also below (degree × sine)².
            axis = self.body.named(f"{self.log_size(sine)} + {self.log_size(add(degree, ONE))}", "bound")
            rest = Bound(
                f"{self.number(degree)} * {ellipse} + 2 * min({axis}, 0)",
                f"(2 if {axis} < 0 else 0)",
                rate=f"{self._step(node, degree)} * {ellipse}",
            )
            return self.product(norm, rest, self.bound(degree, UPPER) if node.func is NextOrder else Bound())
        if self.index in free(degree):
            raise self.refusal(node)
        # Far above the degree it goes as a power of tan(θ/2), times or over a factorial (DLMF 14.15.1).
        step, m, reach = self._step(node, order), self.number(order), f"(abs({self.number(degree)}) + 1)"
        value, following = self.log_size(node), self.log_size(self.at(node, add(self.index, ONE)))
        found = Bound(value, "0", f"{following} - {value} + 2 * {reach} / {self.counter}", step)
        return self.provided(f"{m} * {step} > 0 and abs({m}) > 2 * {reach}", found, sense)

    def _stays_nonnegative(self, node: sp.Expr, margin: sp.Expr) -> str:
        past = self.is_past_zeros(margin) if self.index in free(margin) else "True"
        if past is None:
            raise self.refusal(node)
        return f"{past} and {self.number(margin)} >= 0"

    def _by_majorant(self, node: sp.Expr, sense: int) -> Bound:
        function, (degree, x) = node.func, (node.args[0], node.args[-1])
        real = node.args[: -1 if function in _ON_INTERVAL else None]
        if sense == LOWER or not all(map(self.body.calls.is_real, real)):
            raise self.refusal(node)
        if function in _POLYNOMIALS and not is_whole(degree, self.domain):
            raise self.refusal(node)
        majorant, *margins = _MAJORANTS[function](*node.args)
        found = self.bound(majorant, UPPER)
        if function in _ON_INTERVAL:
            if self.index in free(x):
                raise self.refusal(node)
            ellipse = self.body.named(f"ellipse_rate({self.number(x)})", "bound")
            rate = f"{self._step(node, degree)} * {ellipse}"
            found = self.product(found, Bound(f"{self.number(degree)} * {ellipse}", rate=rate))
        return self.provided(" and ".join(self._stays_nonnegative(node, m) for m in margins), found, sense)

    def _off_cut(self, node: sp.Expr, sense: int) -> Bound:
        """Beyond 1, Q falls and P grows by a steady factor with each degree (DLMF 14.15.13, 14.15.14)."""
        degree, order, z = node.args
        if self.index in free(order) | free(z):
            raise self.refusal(node)
        step, n, m, x = self._step(node, degree), self.number(degree), self.number(order), self.number(z)
        ellipse = self.body.named(f"ellipse_rate({x})", "bound")
        is_first, reach = node.func is OFF_CUT[0], f"(abs({m}) + 1)"
        start = self.log_size(node)
        if is_first:
            # Beside the cut P has zeros, between which it is this much larger.
            start += f" - (0 if {x}.imag == 0 and {x}.real > 1 else {sense} * DEEPEST_DIP)"
        found = Bound(
            f"{start} + {sense}", f"{sense} * 2 * {reach}", f"{'' if is_first else '-'}{step} * {ellipse}"
        )
        return self.provided(f"{step} > 0 and {n} > 2 * {reach}", found, sense)

    def _product(self, node: sp.Expr, sense: int) -> Bound:
        """Each term has one factor more than the last."""
        term, (inner, first, last) = node.args
        if self.index in free(term) | free(first) or self.difference(last) is not ONE:
            raise self.refusal(node)
        factor = self.bound(self.tidied(term, {inner: add(last, ONE)}), sense)
        is_nonincreasing = (
            f"is_nonincreasing(0, {scaled(sense, factor.rate)}, {scaled(sense, factor.factorial)})"
        )
        return self.provided(
            is_nonincreasing, Bound(self.log_size(node), "0", factor.start, factor.power), sense
        )

    def _near_zero(self, node: sp.Expr, sense: int) -> Bound:
        """A function that vanishes with its argument decays with it."""
        function, u = node.func, node.args[0]
        if sense == LOWER:
            return self._slowly_varying(node, sense)
        if function in (sp.sin, sp.cos):
            large = self._cosh_bound(u, "1j")
        elif _ODD.get(function) and self.body.calls.is_real(u):
            large = Bound(str(_ODD[function]))
        else:
            large = self.or_unbounded(lambda: self._slowly_varying(node, sense))
        if function is sp.cos:
            return large
        inner = add(*(term for term in u.args if term is not ONE)) if function is sp.log else u
        small = self.or_unbounded(lambda: self.bound(inner, UPPER))
        # A sine of a tiny multiple of the index, as on a ray to a limit, stays small for long.
        growth = (
            f"(0 if {small.start} < {_LOG_TINY} else {small.power})" if function is sp.sin else small.power
        )
        is_small = f"{small.start} < -1 and is_nonincreasing({growth}, {small.rate}, {small.factorial})"
        found = self.product(small, Bound(_LOG_TWO), large if function is sp.sin else Bound())
        return self.either(f"{small.start} < VANISHED or ({is_small})", found, large)

    def _slowly_varying(self, node: sp.Expr, sense: int) -> Bound:
        """The functions that grow more slowly than their argument, and erfc and Ai."""
        function, u = node.func, node.args[-1]
        is_real, is_upper = self.body.calls.is_real(node), sense == UPPER
        if function is sp.floor and is_upper:
            return self.sum([u, ONE])
        if function is sp.atan2 and is_upper:
            return Bound(_LOG_PI)
        past = self.is_past_zeros(u)
        if past is None or any(self.index in free(part) for part in node.args[:-1]):
            raise self.refusal(node)
        z = self.number(u)
        if function is sp.erfc and is_real and is_upper:
            return self.either(
                f"{past} and {z} > 0", self.exponential_bound(power(u, 2), "-1"), Bound(_LOG_TWO)
            )
        if function is sp.airyai and is_real and is_upper:
            decay = self.exponential_bound(power(u, sp.Rational(3, 2)), "(-2 / 3)")
            return self.either(f"{past} and {z} > 0", decay, Bound())
        if function not in (sp.log, sp.polygamma, sp.asinh, sp.floor, sp.atan, sp.erf):
            raise self.refusal(node)
        if is_upper and function in (sp.log, sp.polygamma, sp.asinh):
            condition = past if function is not sp.polygamma else f"{past} and {z}.real > 0"
            return self.provided(condition, Bound(f"max({self.log_size(node)}, 0) + 1", "0.5"), sense)
        if is_upper or function is sp.polygamma or not is_real:
            raise self.refusal(node)
        is_growing = f"{self.number(self.at(u, add(self.index, ONE)))} >= {z} > 1"
        return self.provided(f"{past} and {is_growing}", Bound(self.log_size(node)), sense)


_RULES: dict[type, Callable[[FunctionGrowth, sp.Expr, int], Bound]] = {
    **dict.fromkeys((sp.Abs, sp.conjugate, sp.re, sp.im), FunctionGrowth._part),
    **dict.fromkeys((sp.gamma, sp.rf), FunctionGrowth._gamma),
    **dict.fromkeys(BESSEL, FunctionGrowth._bessel),
    **dict.fromkeys(LEGENDRE, FunctionGrowth._legendre),
    **dict.fromkeys(_ODD, FunctionGrowth._near_zero),
    **dict.fromkeys((sp.sin, sp.cos), FunctionGrowth._sine_or_cosine),
    **dict.fromkeys(_MAJORANTS, FunctionGrowth._by_majorant),
    **dict.fromkeys(OFF_CUT, FunctionGrowth._off_cut),
    sp.Pow: FunctionGrowth._pow,
    sp.exp: FunctionGrowth._exponential,
    sp.log: FunctionGrowth._logarithm,
    sp.Product: FunctionGrowth._product,
}
