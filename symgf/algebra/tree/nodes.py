"""Build and walk SymPy trees without SymPy's automatic evaluation.

That evaluation is slow, and for some special functions it is wrong: it turns P_ν(−x) into (−1)^ν P_ν(x)
for every ν. Nothing built here reaches a user before `algebra.functions.evaluated` has rebuilt it.

The sizes of the caches are arbitrary: they bound the memory, and change no result.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import count
from operator import is_
from typing import Any

import sympy as sp
from sympy import Add, Basic, Expr, Mul, Pow

from ..._sympy import bare_node, dummy_index, shared

ZERO, ONE, MINUS_ONE = sp.S.Zero, sp.S.One, sp.S.NegativeOne


class _Shared(Expr):
    is_commutative = True

    def __new__(cls, *arguments: Basic) -> Any:
        return shared(super().__new__(cls, *arguments))


class Jet(_Shared):
    """Jet(f(a, b), (i, j)): f differentiated i times in its first slot and j times in its second."""


class At(_Shared):
    """At(expr, symbols, values): `expr` with its derivatives taken first, and the values put in after."""


class Switch(_Shared):
    """Switch(u, below, on, above): the branch that the sign of u selects. A NaN branch has no value.

    If `below` and `above` are equal, it only asks whether u is zero, and u may be complex.
    """


class Binder(Expr):
    """A sum over indices that its second argument, a set of modes, describes."""

    is_commutative = True


class Approach(_Shared):
    """Approach(expr, (x, point, side)): its limit from above (1), from below (−1) or from both sides (0)."""


class HigherDerivative(_Shared):
    """HigherDerivative(expr, (x, point, order)): its derivative in x at the point, of a symbolic order."""


BINDERS = (sp.Sum, sp.Integral, Binder)
_BINDING = (sp.Derivative, sp.Sum, sp.Integral, sp.Product, Approach, HigherDerivative, Binder, At)


def add(*terms: Expr) -> Expr:
    number, rest = ZERO, []
    for term in terms:
        if not term.is_Rational:
            rest.append(term)
        elif term is not ZERO:
            number = term if number is ZERO else number + term
    return _joined(Add, rest if number is ZERO else [number, *rest])


def mul(*factors: Expr) -> Expr:
    number, rest = ONE, []
    for factor in factors:
        if factor is ZERO:
            return ZERO
        if not factor.is_Rational:
            rest.append(factor)
        elif factor is not ONE:
            number = factor if number is ONE else number * factor
    return _joined(Mul, rest if number is ONE else [number, *rest])


def _joined(kind: type[Add] | type[Mul], parts: list[Expr]) -> Expr:
    if len(parts) < 2:
        return parts[0] if parts else kind.identity
    node = bare_node(kind, *parts)
    node.is_commutative = True
    return shared(node)


def flattened(product: Expr) -> Iterator[Expr]:
    """The factors of a product, and of the products inside it."""
    if not product.is_Mul:
        yield product
    for factor in product.args if product.is_Mul else ():
        yield from flattened(factor)


def neg(expr: Expr) -> Expr:
    return mul(MINUS_ONE, expr)


def sub(left: Expr, right: Expr) -> Expr:
    return add(left, neg(right))


def power(base: Expr, exponent: Expr | int) -> Expr:
    exponent = sp.Integer(exponent) if isinstance(exponent, int) else exponent
    if exponent is ONE or base is ONE:
        return base
    if exponent is ZERO:
        return ONE
    if base is ZERO and exponent.is_Rational and exponent > 0:
        return ZERO
    node = bare_node(Pow, base, exponent)
    node.is_commutative = True
    return shared(node)


def div(top: Expr, bottom: Expr) -> Expr:
    return mul(top, power(bottom, -1))


def call(function: type, *arguments: Basic) -> Expr:
    node = bare_node(function, *arguments)
    if issubclass(function, sp.Sum | sp.Integral | sp.Product):
        node.is_commutative = True
    return shared(node)


def derivative(expr: Expr, variable: sp.Symbol) -> Expr:
    """An unevaluated first derivative."""
    if variable not in free(expr):
        return ZERO
    return call(sp.Derivative, expr, sp.Tuple(variable, 1))


def jet(function_call: Expr, orders: Sequence[int]) -> Expr:
    return Jet(function_call, _as_tuple(*orders)) if any(orders) else function_call


@cache
def _as_tuple(*orders: int) -> sp.Tuple:
    return sp.Tuple(*orders)


def split_jet(expr: Expr) -> tuple[Expr, tuple[int, ...]]:
    """The call and the orders of a jet; a plain call has orders zero."""
    if isinstance(expr, Jet):
        return expr.args[0], tuple([order.p for order in expr.args[1].args])
    return expr, (0,) * len(expr.args)


def rebuild(node: Basic, arguments: Sequence[Basic]) -> Expr:
    if all(map(is_, arguments, node.args)):
        return node
    if node.is_Add:
        return add(*arguments)
    if node.is_Mul:
        return mul(*arguments)
    if node.is_Pow:
        return power(*arguments)
    if isinstance(node, sp.Sum | sp.Integral | Binder | At | Jet) and arguments[0] is ZERO:
        return ZERO
    # A Subs keeps more than its arguments, so only its constructor can make one.
    return sp.Subs(*arguments) if type(node) is sp.Subs else call(type(node), *arguments)


def is_infinite(end: Expr) -> bool:
    return end is sp.oo or end is sp.S.NegativeInfinity


def bound(node: Basic) -> tuple[sp.Symbol, ...]:
    """The symbols that this node binds in its first argument. Sums and integrals have one range each."""
    if not isinstance(node, _BINDING):
        return ()
    if isinstance(node, sp.Sum | sp.Integral | sp.Product | Approach | HigherDerivative):
        return tuple(limit[0] for limit in node.args[1:] if len(limit) == 3)
    if isinstance(node, Binder):
        return tuple(node.args[1].indices)
    if isinstance(node, At):
        return tuple(node.args[1])
    return ()


@lru_cache(maxsize=2**16)
def free(expr: Basic) -> frozenset[sp.Symbol]:
    if expr.is_Symbol:
        return frozenset([expr])
    inner = bound(expr) if isinstance(expr, _BINDING) else ()
    if not inner:
        return frozenset().union(*map(free, expr.args))
    if isinstance(expr, Binder):
        return (free(expr.args[0]) | free(expr.args[1])).difference(inner)
    outside = expr.args[2].args if isinstance(expr, At) else [end for lim in expr.args[1:] for end in lim[1:]]
    return free(expr.args[0]).difference(inner).union(*map(free, outside))


def walk(*roots: Basic, enter: Callable[[Basic], bool] | None = None) -> Iterator[Basic]:
    """Each distinct node once, parents first. The children of a node are visited if `enter` allows."""
    seen, count, stack = set(), 0, list(reversed(roots))
    while stack:
        node = stack.pop()
        # SymPy hashes in Python, so each node is looked up only once.
        seen.add(node)
        if len(seen) > count:
            count += 1
            yield node
            if enter is None or enter(node):
                stack += node.args[::-1]


@lru_cache(maxsize=2**16)
def _kinds_in(expr: Basic) -> frozenset[type]:
    kinds = frozenset([type(expr)])
    for inner in map(_kinds_in, expr.args):
        kinds = inner if kinds <= inner else kinds | inner
    return kinds


def contains(expr: Basic, *kinds: type) -> bool:
    return _includes(_kinds_in(expr), kinds)


@lru_cache(maxsize=2**12)
def _includes(present: frozenset[type], kinds: tuple[type, ...]) -> bool:
    return any(issubclass(kind, kinds) for kind in present)


def rewriter(rule: Callable[[Basic], Basic | None]) -> Callable[[Basic], Expr]:
    """Replaces nodes from the top down, and remembers. Where `rule` gives None, it goes on down."""
    memo: dict[Basic, Basic] = {}

    def visit(node: Basic) -> Basic:
        result = memo.get(node)
        if result is None:
            found = rule(node)
            result = memo[node] = rebuild(node, [*map(visit, node.args)]) if found is None else found
        return result

    return visit


def rewrite(expr: Basic, rule: Callable[[Basic], Basic | None]) -> Expr:
    return rewriter(rule)(expr)


def substitute(expr: Basic, values: Mapping[sp.Symbol, Expr]) -> Expr:
    """Put values in for free symbols, all at once, without capturing or differentiating them."""
    return expr if free(expr).isdisjoint(values) else _substituter(frozenset(values.items()))(expr)


# The components of a dyadic have most of their parts in common, and all meet the same substitutions.
@lru_cache(maxsize=128)
def _substituter(items: frozenset[tuple[sp.Symbol, Expr]]) -> Callable[[Basic], Expr]:
    values = dict(items)
    given = frozenset(values)

    def rule(node: Basic) -> Basic | None:
        if given.isdisjoint(free(node)):
            return node
        if node.is_Symbol:
            return values[node]
        return (
            _past_binding(node, {s: values[s] for s in free(node) & given})
            if isinstance(node, _BINDING)
            else None
        )

    return rewriter(rule)


def fresh(symbol: sp.Symbol) -> sp.Dummy:
    """Unlike SymPy's `as_dummy`, it keeps the assumptions."""
    return sp.Dummy(symbol.name, **symbol.assumptions0)


def _past_binding(node: Basic, values: dict[sp.Symbol, Expr]) -> Expr | None:
    brought = frozenset().union(*map(free, values.values()))
    if isinstance(node, sp.Derivative):
        if brought.union(values).isdisjoint(variable for variable, _ in node.variable_count):
            return None
        symbols = ordered(values)
        return At(node, sp.Tuple(*symbols), sp.Tuple(*(values[symbol] for symbol in symbols)))
    renamed = {s: fresh(s) if s in brought else s for s in bound(node)}
    inside = {old: new for old, new in {**values, **renamed}.items() if old is not new}
    body = substitute(node.args[0], inside)
    if isinstance(node, Binder):
        return rebuild(node, [body, substitute(node.args[1], inside)])
    if isinstance(node, At):
        return rebuild(node, [body, sp.Tuple(*renamed.values()), substitute(node.args[2], values)])
    variable, *ends = node.args[1]
    return rebuild(node, [body, sp.Tuple(renamed[variable], *(substitute(end, values) for end in ends))])


@cache
def _standard_variable(number: int, is_integer: bool) -> sp.Dummy:
    return sp.Dummy(f"n{number}", integer=True) if is_integer else sp.Dummy(f"t{number}", real=True)


@lru_cache(maxsize=2**10)
def with_standard_variables(node: Expr, avoiding: frozenset[sp.Symbol] = frozenset()) -> Expr:
    """A sum or an integral with its own variables renamed, so that two of them can be compared."""
    taken, renamed = set(avoiding | free(node)), {}
    for old in bound(node):
        is_integer = bool(old.is_integer) if isinstance(node, Binder) else not isinstance(node, sp.Integral)
        renamed[old] = next(new for j in count() if (new := _standard_variable(j, is_integer)) not in taken)
        taken.add(renamed[old])
    body, ranges = node.args
    if isinstance(node, Binder):
        return call(node.func, substitute(body, renamed), substitute(ranges, renamed))
    return call(node.func, substitute(body, renamed), sp.Tuple(*renamed.values(), *ranges[1:]))


@lru_cache(maxsize=2**14)
def in_standard_order(expr: Basic) -> Expr:
    """The same tree, whatever the order in which its terms and factors were written."""
    arguments = [in_standard_order(argument) for argument in expr.args]
    return rebuild(expr, sorted(arguments, key=hash) if expr.is_Add or expr.is_Mul else arguments)


def ordered(symbols: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    """Symbols in an order that is the same in every run."""
    return sorted(symbols, key=lambda symbol: (symbol.name, dummy_index(symbol)))
