"""The value of a SymPy tree at a point. None of SymPy's own numerics or calculus is used."""

import operator
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from math import comb
from typing import Any, Self

import sympy as sp
from mpmath import libmp, mp

from .functions import ELEMENTARY, SPECIAL, Number, Undefined, real, whole

# What is smaller than its neighbours by all but this many of the working bits is rounding, and becomes zero.
# So a pole is met exactly, and a number on a branch cut stays on it.
_NOISE_BITS = 34
_MOST_TERMS = 3000
# Arbitrary: differences of a higher order cost too many digits.
_MOST_DERIVATIVES = 8
_AT_ANY_SIZE = ("log", "Abs", "sign", "arg", "re", "im", "conjugate")
_ORDERS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
_ORDERS |= {">": operator.gt, ">=": operator.ge}


def cleaned(value: Number, scale: Any = None) -> Number:
    """Without the parts that are rounding beside a number of `scale` bits, by default itself."""
    if scale is None and not value.imag:
        return value.real
    floor = (mp.mag(value) if scale is None else scale) + _NOISE_BITS - mp.prec
    a, b = (part if mp.mag(part) > floor else mp.zero for part in (value.real, value.imag))
    return mp.mpc(a, b) if b else a


def total(terms: Iterable[Number]) -> Number:
    terms = list(terms)
    return cleaned(mp.fsum(terms), max(map(mp.mag, terms))) if terms else mp.zero


def slope(function: Callable[[Number], Any], x: Number, order: int = 1, add: Callable = total) -> Any:
    """A derivative along the real direction, by central differences at raised precision."""
    bits = mp.prec // 2 + 40
    with mp.extraprec(order * bits + 10):
        step = mp.ldexp(1, -bits)
        weights = [(-1) ** j * comb(order, j) for j in range(order + 1)]
        values = [function(x + (order - 2 * j) * step) for j in range(order + 1)]
        return add(map(operator.mul, values, weights)) / (2 * step) ** order


class Values:
    """Evaluates at the working precision. `point` gives each symbol a number, or a tree in other symbols."""

    def __init__(self, point: Mapping[sp.Symbol, Any]) -> None:
        self.point = point
        self._known: dict[tuple[sp.Basic, int], Number] = {}

    def moved(self, symbol: sp.Symbol, value: Number) -> Self:
        return type(self)({**self.point, symbol: value})

    def along(self, expr: sp.Basic, symbol: sp.Symbol) -> Callable[[Number], Number]:
        return lambda value: self.moved(symbol, value)(expr)

    def __call__(self, expr: sp.Basic) -> Number:
        key = expr, mp.prec
        if key not in self._known:
            try:
                self._known[key] = self._value(expr)
            except (ArithmeticError, ValueError, libmp.NoConvergence):
                raise Undefined from None
        return self._known[key]

    def holds(self, condition: sp.Basic) -> bool:
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self.holds, condition.args))
        if isinstance(condition, sp.Not):
            return not self.holds(condition.args[0])
        if isinstance(condition, sp.ITE):
            return self.holds(condition.args[1 if self.holds(condition.args[0]) else 2])
        if not condition.is_Relational:
            return bool(condition)
        gap = total([self(condition.lhs), -self(condition.rhs)])
        return _ORDERS[condition.rel_op](gap if condition.rel_op in ("==", "!=") else real(gap), 0)

    def _value(self, expr: sp.Basic) -> Number:
        if expr.is_Symbol:
            value = self.point[expr]
            return self(value) if isinstance(value, sp.Basic) else value
        if expr.is_Rational:
            return mp.mpf(expr.p) / expr.q
        if expr.is_Atom:
            return self._constant(expr)
        if expr.is_Add:
            value = total(terms := [*map(self, expr.args)])
            # Two precisions would agree on this zero, in which a term of ordinary size may be lost.
            if not value and max(map(mp.mag, terms)) + _NOISE_BITS > mp.prec:
                raise Undefined
            return value
        if expr.is_Mul:
            return cleaned(mp.fprod(map(self, expr.args)))
        if expr.is_Pow:
            return self._power(*expr.args)
        special = getattr(self, f"_{type(expr).__name__}", None)
        return special(*expr.args) if special else self._call(type(expr).__name__, expr.args)

    def _constant(self, expr: sp.Basic) -> Number:
        if expr.is_Float:
            return mp.mpf(expr._mpf_)
        constants = {sp.I: mp.j, sp.pi: mp.pi, sp.E: mp.e, sp.EulerGamma: mp.euler}
        if expr not in constants:
            raise Undefined
        return +constants[expr]

    def _power(self, base: sp.Basic, exponent: sp.Basic) -> Number:
        power = self(exponent)
        integer = whole(power)
        if isinstance(base, sp.gamma | sp.factorial) and integer is not None and integer < 0:
            return self._call(f"1/{type(base).__name__}", base.args) ** -integer
        value = self(base)
        if mp.mag(power) > min(300 if integer is None else mp.inf, mp.prec // 2) or (
            not value and integer != 0 and power.real <= 0
        ):
            raise Undefined
        if integer is not None:
            return cleaned(value**integer)
        return cleaned(value**power) if value else mp.zero

    def _call(self, name: str, arguments: Iterable[sp.Basic]) -> Number:
        values = [self(argument) for argument in arguments]
        orders = values[:-1] if name in SPECIAL and values[-1] else []
        is_remote = name not in _AT_ANY_SIZE and any(mp.mag(value) > 300 for value in values)
        # At a small argument a power series is short, whatever the order.
        highest = 10**5 if name in ("besselj", "besseli", "jn") and abs(values[-1]) < 1 else 2000
        if is_remote or any(abs(order) > highest for order in orders):
            raise Undefined
        result = mp.mpmathify((SPECIAL.get(name) or ELEMENTARY[name])(*values))
        if not mp.isfinite(result):
            raise Undefined
        return cleaned(result)

    def _hyper(self, upper: sp.Tuple, lower: sp.Tuple, argument: sp.Basic) -> Number:
        above, below, z = [*map(self, upper.args)], [*map(self, lower.args)], self(argument)
        # mpmath would take Borel's sum of a series that diverges.
        diverges = len(above) > len(below) + 1 and not any(map(mp.isnpint, above))
        if diverges or any(abs(value) > 100 for value in (*above, *below, z)):
            raise Undefined
        if not mp.isfinite(result := mp.hyper(above, below, z, zeroprec=4 * mp.prec)):
            raise Undefined
        return cleaned(result)

    def _Piecewise(self, *pieces: sp.Tuple) -> Number:
        for value, condition in pieces:
            if self.holds(condition):
                return self(value)
        raise Undefined

    def _KroneckerDelta(self, a: sp.Basic, b: sp.Basic) -> Number:
        return mp.mpf(not total([self(a), -self(b)]))

    def _Heaviside(self, argument: sp.Basic, at_jump: sp.Basic) -> Number:
        value = real(self(argument))
        if not value and not all(symbol.is_integer for symbol in argument.free_symbols):
            raise Undefined
        return mp.mpf(value > 0) if value else self(at_jump)

    def _DiracDelta(self, argument: sp.Basic, order: Any = 0) -> Number:
        if not real(self(argument)):
            raise Undefined
        return mp.zero

    def _Derivative(self, body: sp.Basic, *variables: sp.Tuple) -> Number:
        symbol, order = variables[-1]

        def inner(x: Number) -> Number:
            there = self.moved(symbol, x)
            return there._Derivative(body, *variables[:-1]) if variables[:-1] else there(body)

        inner(self(symbol))  # no derivative where the function has no value
        count = whole(self(order))
        if count is None or not 0 <= count <= _MOST_DERIVATIVES:
            raise Undefined
        return slope(inner, self(symbol), count) if count else inner(self(symbol))

    def _Subs(self, body: sp.Basic, symbols: sp.Tuple, values: sp.Tuple) -> Number:
        return type(self)({**self.point, **dict(zip(symbols, map(self, values), strict=True))})(body)

    def _Sum(self, body: sp.Basic, *ranges: sp.Tuple) -> Number:
        index, start, stop = ranges[-1]

        def term(n: int) -> Number:
            there = self.moved(index, mp.mpf(n))
            return there._Sum(body, *ranges[:-1]) if ranges[:-1] else there(body)

        if stop is sp.oo:
            return _quick_series(map(term, count(whole(self(start)))))
        indices, sign = self._indices(start, stop)
        return sign * total(map(term, indices))

    def _Product(self, body: sp.Basic, limits: sp.Tuple) -> Number:
        indices, sign = self._indices(*limits[1:])
        return mp.fprod(self.moved(limits[0], mp.mpf(n))(body) for n in indices) ** sign

    def _indices(self, start: sp.Basic, stop: sp.Basic) -> tuple[range, int]:
        """A range that runs backwards counts the terms between its limits, negated (Karr's convention)."""
        first, last = whole(self(start)), whole(self(stop))
        if first is None or last is None or abs(last - first) > _MOST_TERMS:
            raise Undefined
        return (range(first, last + 1), 1) if first <= last else (range(last + 1, first), -1)

    def _Integral(self, body: sp.Basic, limits: sp.Tuple) -> Number:
        from .pairing import integral

        symbol, *ends = limits
        start, stop = (mp.mpf(float(end)) if end.is_infinite else real(self(end)) for end in ends)
        return integral(self, body, symbol, start, stop)


def _quick_series(terms: Iterable[Number]) -> Number:
    """Only for terms that fall at least geometrically."""
    seen, largest = [], -mp.inf
    for term in terms:
        seen.append(term)
        largest = max(largest, mp.mag(term))
        if len(seen) > 30 and max(map(mp.mag, seen[-6:])) <= largest - mp.prec:
            break
        if len(seen) > _MOST_TERMS:
            raise Undefined
    return total(seen)
