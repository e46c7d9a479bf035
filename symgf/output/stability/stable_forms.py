"""Rewrite an expression so that doubles lose few digits in it, and only the runtime's functions are left."""

from collections.abc import Callable, Sequence
from functools import cache
from math import factorial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    ALIAS_OF,
    DEFINITIONS,
    ferrers_p,
    ferrers_q,
    instantiate,
    is_member,
    legendre_derivative,
    member_of,
    spherical_i,
    spherical_k,
)
from ...algebra.normal import Domain, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Jet,
    Switch,
    add,
    call,
    div,
    jet,
    mul,
    neg,
    power,
    rebuild,
    split_jet,
    sub,
    substitute,
    walk,
)
from .like_terms import collected, with_poles_cancelled
from .nodes import (
    LegendreP,
    LegendreQ,
    NextOrder,
    RootSign,
    factors_of,
    is_whole,
    one_minus_square,
    product_of,
)
from .polynomials import by_roots
from .special_calls import Hyper

_n, _m, _z, _s = sp.symbols("n m z s", cls=sp.Dummy)
_HALF = sp.S.Half
_J, _H = call(sp.jn, _n, mul(sp.I, _z)), call(sp.hn1, _n, mul(sp.I, _z))
# DLMF 10.47.12, 10.47.13. They need no library, but hold on the whole plane only at whole order.
_AT_WHOLE_ORDER = {
    spherical_i: mul(power(sp.I, -_n), _J),
    spherical_k: mul(-sp.pi / 2, power(sp.I, _n), _H),
}
# The functions that the runtime has only through others.
_WRITTEN_OUT: dict[type, Callable[..., sp.Expr]] = {
    sp.sinh: lambda z: mul(-sp.I, call(sp.sin, mul(sp.I, z))),
    sp.cosh: lambda z: call(sp.cos, mul(sp.I, z)),
    sp.sinc: lambda z: Switch(z, *(div(call(sp.sin, z), z) if side else ONE for side in (-1, 0, 1))),
    # The inner step tells the estimate of rounding what is at stake if z is not truly 0.
    sp.acot: lambda z: Switch(
        z,
        call(sp.atan, power(z, -1)),
        Switch(call(sp.re, z), -sp.pi / 2, sp.pi / 2, sp.pi / 2),
        call(sp.atan, power(z, -1)),
    ),
    sp.acoth: lambda z: call(sp.atanh, power(z, -1)),
    sp.asec: lambda z: call(sp.acos, power(z, -1)),
    sp.acsc: lambda z: call(sp.asin, power(z, -1)),
    sp.arg: lambda z: call(sp.atan2, call(sp.im, z), call(sp.re, z)),
    sp.ceiling: lambda x: neg(call(sp.floor, neg(x))),
    sp.frac: lambda x: sub(x, call(sp.floor, x)),
    sp.Mod: lambda x, period: sub(x, mul(period, call(sp.floor, div(x, period)))),
    sp.erfi: lambda z: mul(-sp.I, call(sp.erf, mul(sp.I, z))),
    sp.ff: lambda z, count: call(sp.rf, add(z, neg(count), ONE), count),
    sp.binomial: lambda top, k: div(call(sp.ff, top, k), call(sp.factorial, k)),
    sp.beta: lambda a, b: div(mul(call(sp.gamma, a), call(sp.gamma, b)), call(sp.gamma, add(a, b))),
    sp.factorial2: lambda n: mul(
        power(sp.Integer(2), mul(_HALF, n)),
        call(sp.factorial, mul(_HALF, n)),
        power(2 / sp.pi, mul(_HALF, call(sp.Mod, n, sp.Integer(2)))),
    ),
}
# Central differences in an order: the points on each side, and their spacing. Arbitrary, since
# `_by_differences` tests the result.
_STENCIL, _STEP = 8, sp.Rational(1, 32)


def stabilised(components: Sequence[sp.Expr], parameters: frozenset[sp.Symbol]) -> list[sp.Expr]:
    """`parameters` are the orders and degrees, and the other whole numbers."""
    return [*map(_Rewriting(parameters).visit, components)]


class _Rewriting:
    def __init__(self, parameters: frozenset[sp.Symbol]) -> None:
        self._parameters, self._domain = parameters, Domain()
        self._memo: dict[sp.Basic, sp.Expr] = {}

    def visit(self, node: sp.Basic) -> sp.Expr:
        if node not in self._memo:
            self._memo[node] = self._rewritten(node) if node.args else node
            self._memo.setdefault(self._memo[node], self._memo[node])
        return self._memo[node]

    def _rewritten(self, node: sp.Expr) -> sp.Expr:
        function_call, orders = split_jet(node)
        function, arguments = function_call.func, function_call.args
        if function in _AT_WHOLE_ORDER and self._domain.is_integer(arguments[0]) and not orders[0]:
            return self.visit(instantiate(_AT_WHOLE_ORDER[function], (_n, _z), orders, arguments))
        is_derivative = function is legendre_derivative and not any(orders[:-1])
        if is_derivative and all(is_whole(count, self._domain) for count in arguments[:2]):
            return self._legendre_derivative(orders[-1], *map(self.visit, arguments))
        if function in ALIAS_OF:
            alias = ALIAS_OF[function]
            return self.visit(instantiate(alias.definition, alias.arguments, orders, arguments))
        if is_member(function):
            if any(orders[:-1]):
                return self.visit(_by_differences(function_call, orders))
            ladder = self._legendre if function in (ferrers_p, ferrers_q) else _by_recurrence
            return ladder(function, orders[-1], *map(self.visit, arguments))
        if isinstance(node, Jet):
            raise Unsupported(f"a derivative of {function.__name__}")
        if function is sp.hyper:
            return self.visit(call(Hyper, *arguments[0], *arguments[1], arguments[2]))
        if function in _WRITTEN_OUT:
            return self.visit(_WRITTEN_OUT[function](*arguments))
        if function in DEFINITIONS and function is not sp.erfc:
            symbols, definition = DEFINITIONS[function]
            return self.visit(substitute(definition, dict(zip(symbols, arguments, strict=True))))
        if node.is_Add and (slope := _as_legendre_slope(node)) is not None:
            return self.visit(slope)
        result = rebuild(node, [*map(self.visit, node.args)])
        if result.is_Add:
            result = collected(result, self._parameters)
            return by_roots(result) if result.is_Add else result
        return self._simplified(result)

    def _simplified(self, node: sp.Expr) -> sp.Expr:
        if node.is_Mul:
            return with_poles_cancelled(node)
        if node.is_Pow and node.exp.is_Rational and node.exp.q == 2:
            return self._root(node.base, node.exp.p)
        if node.is_Pow and node.exp.is_Integer:
            return product_of(*factors_of(node))
        if (
            isinstance(node, sp.acos)
            and (square := one_minus_square(*node.args))
            and self._is_cosine(*node.args)
        ):
            return call(sp.atan2, self._root(square, 1), node.args[0])
        if isinstance(node, sp.sin | sp.cos) and isinstance(angle := node.args[0], sp.atan2):
            y, x = angle.args
            is_unit = tidy(sub(one_minus_square(x), self._simplified(power(y, 2)))) is ZERO
            length = ONE if is_unit else power(add(power(x, 2), power(y, 2)), _HALF)
            return div(y if isinstance(node, sp.sin) else x, length)
        return node

    def _legendre_derivative(self, count: int, degree: sp.Expr, order: sp.Expr, x: sp.Expr) -> sp.Expr:
        """P holds |order| powers of its sine. The definition cancels them, or doubles them if order < 0."""
        order, square = add(order, sp.Integer(count)), one_minus_square(x)
        is_rising = self._domain.is_nonnegative(order)
        sine = MINUS_ONE if is_rising else Switch(order, neg(square), MINUS_ONE, MINUS_ONE)
        return call(LegendreP, degree, order, x, square, sine)

    def _is_cosine(self, x: sp.Expr) -> bool:
        """Such as z/r, whose arc cosine would lose half its digits near the axis."""
        return self._domain.is_real(x) and self._domain.is_nonnegative(one_minus_square(x))

    def _root(self, base: sp.Expr, count: int) -> sp.Expr:
        """√(sin²θ) keeps its zero where it can be cancelled."""
        if base.is_Pow and base.exp == 2:
            u = base.base
            return product_of(
                *factors_of(power(u if self._domain.is_nonnegative(u) else mul(RootSign(u), u), count))
            )
        return power(base, sp.Rational(count, 2))

    def _legendre(
        self, function: sp.FunctionClass, count: int, degree: sp.Expr, order: sp.Expr, x: sp.Expr
    ) -> sp.Expr:
        """Derivatives go up in |order|, where no two terms cancel on the axis (DLMF 14.10.1, 14.10.2)."""
        square = one_minus_square(x)
        if function is ferrers_p and order is ZERO and self._domain.is_integer(degree):
            return call(LegendreP, degree, sp.Integer(count), x, square, MINUS_ONE)
        sine = self._root(square, 1)
        is_rising = function is ferrers_q or self._domain.is_nonnegative(order)
        sign = ONE if is_rising else MINUS_ONE if self._domain.is_positive(neg(order)) else RootSign(order)
        terms, falling = [], ONE
        for j, weight in enumerate(_legendre_weights(count)):
            moved = add(order, mul(sp.Integer(j), sign))
            factor = ONE
            if j and not is_rising:
                factor = falling if sign is MINUS_ONE else Switch(order, falling, ONE, ONE)
            value = call(LegendreP if function is ferrers_p else LegendreQ, degree, moved, x, square, sine)
            if j == 1 and function is ferrers_p and all(map(self._domain.is_integer, (degree, order))):
                factor, value = ONE, call(NextOrder, degree, order, x, square, sine)
            for part in _monomials(weight):
                terms.append(mul(substitute(part, {_m: mul(sign, order), _z: x, _s: sine}), factor, value))
            falling = mul(
                falling, add(degree, order, sp.Integer(-j)), add(order, neg(degree), sp.Integer(-1 - j))
            )
        return add(*(product_of(*factors_of(term)) for term in terms))


def _by_recurrence(function: sp.FunctionClass, count: int, *arguments: sp.Expr) -> sp.Expr:
    """Derivatives go up in the last order, where no two terms cancel at the singular point."""
    if not count:
        return call(function, *arguments)
    *others, order, z = arguments
    terms = (
        mul(substitute(weight, {_n: order, _z: z}), call(function, *others, add(order, sp.Integer(j)), z))
        for j, weight in enumerate(_recurrence_weights(function, count))
    )
    return add(*(product_of(*factors_of(term)) for term in terms))


def _next_weights(
    weights: list[sp.Expr], slope: Callable[[sp.Expr], sp.Expr], own: Callable[[int], sp.Expr], up: sp.Expr
) -> list[sp.Expr]:
    """Differentiate Σ w_j f_j, where f_j′ = own(j) f_j + up f_{j+1}."""
    pairs = enumerate(zip([*weights, ZERO], [ZERO, *weights], strict=True))
    return [sp.factor(slope(here) + own(j) * here + up * below) for j, (here, below) in pairs]


@cache
def _recurrence_weights(function: sp.FunctionClass, count: int) -> list[sp.Expr]:
    if not count:
        return [ONE]
    member = member_of(function)
    *others, order, _ = member.family.arguments
    a, b, _ = (member.at(c, (*others, _n, _z)) for c in member.recurrence(order))
    weights = _recurrence_weights(function, count - 1)
    return _next_weights(weights, lambda w: w.diff(_z), lambda j: (-a / b).subs(_n, _n + j), 1 / b)


@cache
def _legendre_weights(count: int) -> list[sp.Expr]:
    if not count:
        return [ONE]
    return _next_weights(
        _legendre_weights(count - 1),
        lambda w: w.diff(_z) - _z / _s * w.diff(_s),
        lambda j: -(_m + j) * _z / _s**2,
        -1 / _s,
    )


@cache
def _monomials(weight: sp.Expr) -> list[sp.Expr]:
    """Apart, each pole can meet its like in another term of a curl or a Laplacian."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(weight)):
        coefficient, monomial = term.as_independent(_z, _s, as_Add=False)
        groups[monomial] = groups.get(monomial, ZERO) + coefficient
    return [sp.factor(coefficient) * monomial for monomial, coefficient in groups.items()]


def _as_legendre_slope(total: sp.Expr) -> sp.Expr | None:
    """SymPy writes (1 − x²) P′ with two degrees, which cancel on the axis (DLMF 14.10.4, 14.10.5)."""
    kinds = (sp.assoc_legendre, sp.legendre, ferrers_p, ferrers_q)
    calls = [node for node in walk(total, enter=lambda n: n.is_Add or n.is_Mul) if node.func in kinds]
    if (
        len(calls) != 2
        or len(total.args) != 2
        or calls[0].func != calls[1].func
        or calls[0].args[1:] != calls[1].args[1:]
    ):
        return None
    weights: dict[sp.Expr, sp.Expr] = {}
    for term in total.args:
        number, factors = factors_of(term)
        weights |= {c: product_of(number, {**factors, c: ZERO}) for c in calls if factors.get(c) == 1}
    for here, other in (calls, calls[::-1]) if len(weights) == 2 else ():
        degree, *rest, x = here.args
        order = rest[0] if rest else ZERO
        for gap, own, beside in (
            (-1, neg(degree), add(degree, order)),
            (1, add(degree, ONE), add(order, neg(degree), MINUS_ONE)),
        ):
            is_neighbour = tidy(sub(other.args[0], degree)) == gap and tidy(beside) is not ZERO
            if is_neighbour and tidy(sub(mul(weights[here], beside), mul(weights[other], own, x))) is ZERO:
                slope = jet(here, [0] * len(rest) + [0, 1])
                return mul(tidy(div(weights[other], beside)), sub(ONE, power(x, 2)), slope)
    return None


def _by_differences(function_call: sp.Expr, orders: Sequence[int]) -> sp.Expr:
    """A first derivative in an order or a degree. It is NaN unless two rules of different length agree."""
    if sum(orders[:-1]) > 1:
        raise Unsupported(f"a second derivative of {function_call.func.__name__} in its order or degree")
    slot = list(orders).index(1)

    def at(offset: int) -> sp.Expr:
        arguments = list(function_call.args)
        arguments[slot] = add(arguments[slot], offset * _STEP)
        return jet(call(function_call.func, *arguments), [0] * (len(orders) - 1) + [orders[-1]])

    def rule(n: int) -> sp.Expr:
        weights = (
            sp.Rational(-((-1) ** j) * factorial(n) ** 2, j * factorial(n - j) * factorial(n + j)) / _STEP
            for j in range(1, n + 1)
        )
        return add(*(mul(weight, sub(at(j), at(-j))) for j, weight in enumerate(weights, start=1)))

    slope = rule(_STENCIL)
    allowed = mul(sp.Rational(1, 10**12), add(call(sp.Abs, slope), call(sp.Abs, at(1))))
    return Switch(sub(call(sp.Abs, sub(slope, rule(_STENCIL - 1))), allowed), slope, slope, sp.nan)
