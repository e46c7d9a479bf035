"""Solve for the variables of a pattern so that it equals a target. Nothing here is trusted."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice, product

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import differentiate
from ...algebra.normal import Domain, Undefined, factorise, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    add,
    bound,
    call,
    div,
    free,
    in_standard_order,
    mul,
    neg,
    ordered,
    power,
    rebuild,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..sums import products, rational_root

Values = dict[sp.Symbol, sp.Expr]
# Arbitrary: the equations that one search may try, and the values that it tries for what they leave free.
_MOST_EQUATIONS, _MOST_GUESSES, _BEST_GUESSES = 400, 64, 6
_INVERSES = {sp.cos: sp.acos, sp.sin: sp.asin, sp.exp: sp.log, sp.log: sp.exp, sp.sinh: sp.asinh}


def is_rational_operation(node: sp.Basic) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))


@lru_cache(maxsize=2**14)
def canonical(expr: sp.Basic) -> sp.Expr:
    """One tree for expressions that are equal as fractions, down to the arguments of their functions."""
    if not expr.args or bound(expr) or isinstance(expr, sp.Derivative):
        return expr
    inner = rebuild(expr, [*map(canonical, expr.args)])
    return in_standard_order(tidy(inner)) if is_rational_operation(inner) else inner


def size(expr: sp.Basic) -> int:
    return sum(1 for _ in walk(expr))


class Work:
    """What a search has left to spend, in nodes of the expressions that it handles."""

    def __init__(self, allowance: int) -> None:
        self.left = allowance

    def spend(self, *exprs: sp.Basic) -> bool:
        """False if nothing was left."""
        self.left -= sum(map(size, exprs)) if self.left > 0 else 0
        return self.left > 0


class Unifier:
    """Finds values of the `unknowns`, which have none of the `running` variables of a sum or an integral.

    Each unknown has the values to try, in order, if the equations leave it free.
    """

    def __init__(
        self, unknowns: Mapping[sp.Symbol, Sequence[sp.Expr]], work: Work, running: Sequence[sp.Symbol] = ()
    ) -> None:
        self._unknowns, self._work, self._running, self._tried = unknowns, work, running, 0

    def left_in(self, exprs: Sequence[sp.Basic], values: Values) -> bool:
        return any(not free(substitute(expr, values)).isdisjoint(self._unknowns) for expr in exprs)

    def solutions(self, equations: Sequence[sp.Expr], values: Values) -> Iterator[Values]:
        """Each extends `values`. One unknown may be given in terms of others."""
        if not equations:
            yield values
            return
        for found in self._of_one(equations[0], values):
            yield from self.solutions(equations[1:], found)

    def completions(self, values: Values) -> list[Values]:
        """With a value for every unknown. The simplest come first."""
        left = [symbol for symbol in self._unknowns if symbol not in values]
        options = []
        for symbol in left:
            beside = frozenset().union(*(free(v) for v in values.values() if symbol in free(v)))
            options.append(
                dict.fromkeys([*self._unknowns[symbol], *ordered(beside.difference(self._unknowns))])
            )
        found = []
        for choice in islice(product(*options), _MOST_GUESSES):
            guesses = dict(zip(left, choice, strict=True))
            with suppress(Undefined):
                found.append({**{s: canonical(substitute(v, guesses)) for s, v in values.items()}, **guesses})
        return sorted(found, key=lambda each: sum(map(size, each.values())))[:_BEST_GUESSES]

    def _of_one(self, equation: sp.Expr, values: Values) -> Iterator[Values]:
        self._tried += 1
        if self._tried > _MOST_EQUATIONS or not self._work.spend(equation):
            return
        with suppress(Unsupported, Undefined):
            expr = canonical(substitute(equation, values))
            if not self.left_in([expr], {}):
                yield from [values] * (expr is ZERO)
                return
            parts = walk(expr, enter=is_rational_operation)
            calls = [node for node in parts if node.args and not is_rational_operation(node)]
            patterns = [node for node in calls if self.left_in([node], {})]
            for pattern, target in product(patterns[:1], calls):
                if target not in patterns and (gaps := differences(pattern, target)) is not None:
                    yield from self.solutions([*gaps, equation], values)
            for pattern in (
                each
                for each in patterns[:1]
                if each.func in _INVERSES and free(expr).isdisjoint(self._running)
            ):
                value = sp.Dummy()
                root = next(iter(_roots(tidy(rewrite(expr, {pattern: value}.get)), value)), None)
                if root is not None and not self.left_in([root], {}) and not root.is_number:
                    yield from self.solutions(
                        [sub(pattern.args[0], call(_INVERSES[pattern.func], root))], values
                    )
            running = [symbol for symbol in self._running if symbol in free(expr)]
            if not running:
                yield from self._by_roots(expr, values)
            elif all(free(pattern).isdisjoint(running) for pattern in patterns):
                yield from self.solutions(_coefficients(expr, running[0]), values)

    def _by_roots(self, expr: sp.Expr, values: Values) -> Iterator[Values]:
        """Those of each factor, in the unknown of which the least is assumed."""
        factors = [factor for factor, count in factorise(expr)[1] if count > 0]
        for factor in sorted(factors, key=lambda factor: factor.is_Symbol):
            symbols = sorted(
                (s for s in self._unknowns if s in free(factor)), key=lambda s: len(s.assumptions0)
            )
            solved = ([{symbol: root} for root in _roots(factor, symbol)] for symbol in symbols)
            for new in next(filter(None, solved), []):
                yield {**{old: substitute(value, new) for old, value in values.items()}, **new}


def differences(pattern: sp.Basic, target: sp.Basic) -> list[sp.Expr] | None:
    """Those of their arguments. None if they are not calls of one function."""
    if pattern.func is not target.func or len(pattern.args) != len(target.args):
        return None
    found: list[sp.Expr] = []
    for one, other in zip(pattern.args, target.args, strict=True):
        if one == other:
            continue
        is_plain = isinstance(one, sp.Expr) and isinstance(other, sp.Expr)
        if (inner := [sub(one, other)] if is_plain else differences(one, other)) is None:
            return None
        found += inner
    return found


def _coefficients(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """Those of the distinct functions of `variable` in its numerator."""
    numerator = mul(*(factor for factor, count in factorise(expr)[1] if count > 0))
    grouped = defaultdict(list)
    for part in products(numerator, variable):
        grouped[canonical(part.exponent), frozenset(part.powers.items())].append(part.coefficient)
    return sorted((add(*terms) for terms in grouped.values()), key=size)


def _roots(polynomial: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    """Of a x + b, or of a x² + b."""
    slope = tidy(differentiate(polynomial, symbol))
    for degree, leading in ((1, slope), (2, tidy(div(slope, mul(sp.Integer(2), symbol))))):
        if symbol not in free(leading) and leading is not ZERO:
            value = tidy(neg(div(substitute(polynomial, {symbol: ZERO}), leading)))
            return [value] if degree == 1 else [root := _square_root(value), neg(root)]
    return []


def _square_root(square: sp.Expr) -> sp.Expr:
    if sp.I in walk(square) and (root := rational_root(square, Domain())) is not None:
        return root
    number, factors = factorise(square)
    rest = mul(*(factor for factor, count in factors if count % 2))
    if rest is ONE or number > 0:
        return mul(sp.sqrt(number), power(rest, sp.S.Half), *(power(f, count // 2) for f, count in factors))
    return power(square, sp.S.Half)
