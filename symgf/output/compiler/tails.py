"""Write the code that bounds the rest of a series, from the form of its term.

Each factor gets a bound that holds from the present index onwards, as `_runtime/tails.py` describes. So a
second hump, or a term that comes back, keeps the series going although its present terms are negligible.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, reduce
from math import log
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import POSITIVE, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    Switch,
    add,
    call,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
)
from ..stability import Side, is_arithmetic
from .arithmetic import operands_of
from .inner_sums import Majorant
from .lowering import Lowering

# Here an algebraic function of the index has its final slope and sign. Arbitrary.
_FAR = sp.Integer(10**9)
_MOST_DEGREE = 12
# An inner sum of so few terms is bounded term by term. Arbitrary.
_MOST_WRITTEN_OUT = 6


class Bound(NamedTuple):
    """The code of each of the four numbers."""

    start: str = "0"
    power: str = "0"
    rate: str = "0"
    order: str = "0"


def total(*parts: str) -> str:
    return " + ".join(part for part in parts if part != "0") or "0"


def scaled(factor: object, part: str) -> str:
    return part if part == "0" or factor == 1 else f"({factor}) * ({part})"


def unbounded(way: int) -> Bound:
    return Bound(scaled(way, "UNBOUNDED"))


class Tails:
    """Bounds for sums, products, powers and cases. A subclass supplies `function`."""

    def __init__(self, out: Lowering, index: sp.Symbol) -> None:
        self.out, self.index, self.counter = out, index, out.plain(index)
        self.domain = out.calls.domain.assume(index, POSITIVE) or out.calls.domain
        self.bound, self.degree, self.receding = (
            cache(self._bound),
            cache(self._degree),
            cache(self._receding),
        )

    def function(self, node: sp.Expr, way: int) -> Bound:
        raise NotImplementedError

    def of_term(self, term: sp.Expr) -> Bound:
        """Raises `Unsupported` if there is none."""
        return self.bound(self.domain.without_settled_steps(term), 1)

    def refusal(self, node: sp.Expr) -> Unsupported:
        return Unsupported(
            f"a series whose tail cannot be bounded, for the {node.func.__name__} in its term,"
        )

    def number(self, node: sp.Expr) -> str:
        out = self.out
        if not out.is_careful or is_arithmetic(node, out.parameters):
            return out.held(node)
        with out.hoisted(node):
            return out.named(f"narrow({out.wide(node)}){'.real' * out.calls.is_real(node)}")

    def wide(self, node: sp.Expr) -> str:
        out = self.out
        if out.is_careful:
            return out.wide(node)
        is_call = (node.is_Function and node.func not in (sp.re, sp.im, sp.Abs, sp.conjugate)) or (
            node.is_Pow and not operands_of(node) and node.exp is not sp.S.Half
        )
        with out.hoisted(node):
            return out.result(node) if is_call and out.calls.of(node).is_wide else f"widen({out.plain(node)})"

    def log_size(self, node: sp.Expr) -> str:
        if node.is_Rational and node is not ZERO:
            return "0" if abs(node) == 1 else f"({log(abs(node.p)) - log(node.q):.6g})"
        with self.out.hoisted(node):
            return self.out.named(f"log_size({self.wide(node)})", "bound")

    def at(self, node: sp.Expr, index: sp.Expr) -> sp.Expr:
        return substitute(node, {self.index: index})

    def difference(self, node: sp.Expr) -> sp.Expr:
        return tidy(sub(self.at(node, add(self.index, ONE)), node))

    def tidied(self, node: sp.Expr, values: Mapping[sp.Symbol, sp.Expr] | None = None) -> sp.Expr:
        """So that n − m + 1 at m = n is seen to be constant."""
        return rewrite(
            substitute(node, values or {}),
            lambda part: tidy(part) if part.is_Add and self.degree(part) == 1 else None,
        )

    def or_unbounded(self, find: Callable[[], Bound]) -> Bound:
        try:
            return find()
        except Unsupported:
            return unbounded(1)

    def results(self, text: str, count: int) -> list[str]:
        names = [self.out.names.new("bound", numbered=True) for _ in range(count)]
        self.out.scopes[-1].lines.append(f"{', '.join(names)} = {text}")
        return names

    def _degree(self, node: sp.Expr) -> int | None:
        """As a polynomial in the index."""
        if self.index not in free(node) or node.is_Symbol:
            return int(node == self.index)
        is_power = node.is_Pow and node.exp.is_Integer and node.exp > 0
        degrees = [*map(self.degree, node.args)] if node.is_Add or node.is_Mul or is_power else [None]
        known = [degree for degree in degrees if degree is not None]
        if len(known) < len(degrees):
            return None
        degree = known[0] * int(node.exp) if is_power else max(known) if node.is_Add else sum(known)
        return degree if degree <= _MOST_DEGREE else None

    def _receding(self, polynomial: sp.Expr) -> str:
        """It has passed its last root, since all its differences have its final sign."""
        parts = [polynomial]
        for _ in range(1, self.degree(polynomial) or 0):
            parts.append(self.difference(parts[-1]))
        if all(map(self.domain.is_nonnegative, [*parts, self.difference(parts[-1])])):
            return "True"
        far = self.number(self.at(polynomial, _FAR))
        return self.out.named(" and ".join(f"recedes({self.number(part)}, {far})" for part in parts), "past")

    def provided(self, condition: str, found: Bound, way: int) -> Bound:
        if condition == "True":
            return found
        return found._replace(start=f"({found.start} if {condition} else {unbounded(way).start})")

    def either(self, condition: str, yes: Bound, no: Bound) -> Bound:
        condition = self.out.named(condition, "past")
        return Bound(
            *(a if a == b else f"({a} if {condition} else {b})" for a, b in zip(yes, no, strict=True))
        )

    def largest(self, bounds: Sequence[Bound]) -> Bound:
        def larger(a: Bound, b: Bound) -> Bound:
            if a[1:] == b[1:]:
                return a._replace(start=self.out.named(f"max({a.start}, {b.start})", "bound"))
            return Bound(*self.results(f"sum_bound({', '.join([*a, *b])})", 4))

        return reduce(larger, dict.fromkeys(bounds))

    def product(self, *bounds: Bound) -> Bound:
        return Bound(*(total(*parts) for parts in zip(*bounds, strict=True)))

    def _bound(self, node: sp.Expr, way: int) -> Bound:
        parts = self._by_form(node, way)
        return Bound(*(part if len(part) < 12 else self.out.named(part, "bound") for part in parts))

    def _by_form(self, node: sp.Expr, way: int) -> Bound:
        if isinstance(node, Side) or node is sp.I:
            return Bound()
        if self.index not in free(node):
            return Bound(self.log_size(node))
        if node.is_Symbol:
            return Bound(f"log({self.counter})", "1")
        if node.is_Mul:
            return self.product(*(self.bound(factor, way) for factor in flattened(node)))
        if node.is_Add:
            return self.sum(node.args) if way > 0 else self._divisor(node)
        if isinstance(node, Switch):
            return self._cases(node, way)
        if (
            node.is_Pow
            and node.base.func is sp.gamma
            and node.exp.is_Rational
            and node.exp < 0
            and node.exp != -1
        ):
            return self._power(power(node.base, -1), -node.exp, way)
        if node.is_Pow and self.index not in free(node.exp) and (node.base.func, node.exp) != (sp.gamma, -1):
            return self._power(node.base, node.exp, way)
        if isinstance(node, sp.Sum) and way > 0:
            return self._inner_sum(node)
        return self.function(node, way)

    def sum(self, terms: Sequence[sp.Expr]) -> Bound:
        return self.product(
            self.largest([self.bound(term, 1) for term in terms]), Bound(f"{log(len(terms)):.3g}")
        )

    def _divisor(self, node: sp.Expr) -> Bound:
        if (degree := self.degree(node)) is not None:
            far = f"{self.log_size(self.at(node, _FAR))} + {degree} * log({self.counter} / {_FAR})"
            return self.provided(
                self.receding(node), Bound(f"min({self.log_size(node)}, {far})", str(degree)), -1
            )
        found = self.strongest(node.args)
        if all(self.out.calls.is_real(term) and self.domain.is_nonnegative(term) for term in node.args):
            return found
        found = found._replace(start=f"min({found.start}, {self.log_size(node)}) + DIP")
        fixed = add(*(term for term in node.args if self.index not in free(term)))
        if fixed is ZERO:
            return found
        # As in 1 − xⁿ, the rest may have fallen below the constant for good.
        moving = [term for term in node.args if self.index in free(term)]
        rest = self.or_unbounded(lambda: self.sum(moving))
        # As in 2ⁿ − a, it may have yet to cross the constant.
        gap, least = f"{self.log_size(add(*moving))} - {self.log_size(fixed)}", self.strongest(moving)
        crossing = f"is_crossing({gap}, {', '.join([*least[1:], *rest[1:]])})"
        found = self.provided(f"not {crossing}", found, -1)
        share = self.out.named(f"exp(min({rest.start} - {self.log_size(fixed)}, 0))", "bound")
        is_below = f"{share} < 0.5 and is_level({', '.join(rest[1:])})"
        return self.either(is_below, Bound(f"{self.log_size(fixed)} - 2 * {share}"), found)

    def strongest(self, terms: Sequence[sp.Expr]) -> Bound:
        """The lower bound of the term that is now the largest."""
        found = unbounded(-1)
        for position, term in enumerate(terms):
            with suppress(Unsupported):
                other = self.bound(term, -1)
                chosen = self.either(f"{other.start} > {found.start}", other, found) if position else other
                found = Bound(*(part if len(part) < 12 else self.out.named(part, "bound") for part in chosen))
        return found

    def _power(self, base: sp.Expr, exponent: sp.Expr, way: int) -> Bound:
        def raised(factor: object, sign: int) -> Bound:
            found = Bound(*(scaled(factor, part) for part in self.bound(base, sign * way)))
            return found if sign > 0 else found._replace(start=f"min({found.start}, UNBOUNDED)")

        if exponent.is_Rational:
            return raised(exponent, 1 if exponent > 0 else -1)
        p = self.number(exponent)
        found = self.either(f"{p}.real >= 0", raised(f"{p}.real", 1), raised(f"{p}.real", -1))
        return self.product(
            found, Bound("0" if self.out.calls.is_real(exponent) else f"{way} * PI * abs({p}.imag)")
        )

    def selected(self, switch: sp.Expr, branches: Sequence[Sequence[str]]) -> tuple[str, list[str]]:
        """Whether the case is settled for good, and the numbers of the branch that it selects."""
        u = switch.args[0]
        sign = self.out.named(self.out.sign(switch, self.number(u)))
        chosen = [
            a if a == b == c else f"by_sign({sign}, {a}, {b}, {c})" for a, b, c in zip(*branches, strict=True)
        ]
        if self.index not in free(u):
            return "True", chosen
        if self.degree(u) is None:
            return "False", chosen
        return f"{self.receding(u)} and ({sign} != 0 or {self.number(self.at(u, _FAR))} == 0)", chosen

    def _cases(self, node: sp.Expr, way: int) -> Bound:
        branches = [self.bound(branch, way) for branch in node.args[1:]]
        is_settled, chosen = self.selected(node, branches)
        if is_settled == "True":
            return Bound(*chosen)
        # A branch with no value is a gap in a Piecewise, which the term itself would show.
        valued = [
            found for found, branch in zip(branches, node.args[1:], strict=True) if branch is not sp.nan
        ]
        return self.either(is_settled, Bound(*chosen), self.largest(valued) if way > 0 else unbounded(way))

    def _inner_sum(self, node: sp.Expr) -> Bound:
        """The number of terms, times a bound of them all. Of an inner series this is an estimate."""
        term, (inner, first, last) = node.args
        count = add(self.index, ONE) if is_infinite(last) else tidy(add(last, neg(first), ONE))
        factors = list(flattened(term)) if term.is_Mul else [term]
        outside = mul(*(factor for factor in factors if inner not in free(factor)))
        term = mul(*(factor for factor in factors if inner in free(factor)))
        if count.is_Integer and 0 < count <= _MOST_WRITTEN_OUT:
            places = [add(first, sp.Integer(j)) for j in range(count)]
        elif self.index not in free(sp.Tuple(term, first, last)) and not is_infinite(last):
            term = call(sp.Sum, call(sp.Abs, term), node.args[1])
            return self.product(self.of_term(outside), Bound(self.log_size(term)))
        else:
            majorant = Majorant(self.out.calls, self.index, node.args[1])
            places, term = majorant.places, majorant.of(term)
        terms = (self.tidied(term, {inner: place}) for place in dict.fromkeys(places))
        found = self.product(self.largest([*map(self.of_term, terms)]), self.bound(count, 1))
        if is_infinite(last):
            # Its largest terms may lie far from its start, so its present value counts too.
            share = f"{self.log_size(node)} - {self.log_size(outside)}"
            found = found._replace(start=f"max({found.start}, {share})")
        return self.product(self.of_term(outside), found)

    def climb(self, u: sp.Expr, weight: str) -> Bound:
        """An upper bound of exp(weight u), where `weight` is the code of a constant."""
        out = self.out
        if self.index not in free(u):
            return Bound(f"({weight} * {self.number(u)}).real")
        if u.is_Add:
            return self.product(*(self.climb(term, weight) for term in u.args))
        fixed = [factor for factor in flattened(u) if self.index not in free(factor)]
        if fixed:
            moving = mul(*(factor for factor in flattened(u) if self.index in free(factor)))
            return self.climb(moving, out.named(f"{weight} * {self.number(mul(*fixed))}"))
        if u.is_Symbol:
            return Bound(f"({weight}).real * {self.counter}", rate=f"({weight}).real")
        if isinstance(u, Switch):
            is_settled, chosen = self.selected(u, [self.climb(branch, weight) for branch in u.args[1:]])
            if is_settled != "False":
                return self.provided(is_settled, Bound(*chosen), 1)
        if isinstance(u, sp.floor):
            return self.product(self.climb(u.args[0], weight), Bound(f"abs(({weight}).real)"))
        if (past := self.algebraic(u)) is not None:
            places = (self.index, add(self.index, ONE), _FAR, 2 * _FAR)
            here, following, far, further = (self.number(self.at(u, place)) for place in places)
            slopes = (
                f"({weight} * ({following} - {here})).real, ({weight} * ({further} - {far})).real / {_FAR}"
            )
            return self.provided(past, Bound(f"({weight} * {here}).real", rate=f"max({slopes})"), 1)
        return self._climb_by_size(u, weight)

    def _climb_by_size(self, u: sp.Expr, weight: str) -> Bound:
        """Such as exp(cos n), or exp(−2ⁿ)."""
        reach = f"abs(({weight}).real)" if self.out.calls.is_real(u) else f"abs({weight})"
        above = self.bound(u, 1)
        is_level = f"{reach} == 0 or is_level({', '.join(above[1:])})"
        found = self.provided(f"({is_level})", Bound(f"{reach} * exp(min({above.start}, 400))"), 1)
        if self.out.calls.is_real(u) and self.domain.is_nonnegative(u):
            with suppress(Unsupported):
                below = self.bound(u, -1)
                least = f"({weight}).real * exp(min({below.start}, 400))"
                is_rising = f"is_level({', '.join(f'-({part})' for part in below[1:])})"
                falling = Bound(least, rate=f"{least} * ({below.rate})")
                found = self.either(f"({weight}).real < 0 and {is_rising}", falling, found)
        return found

    def algebraic(self, u: sp.Expr) -> str | None:
        """For a product of roots and logarithms of polynomials, whether each is past its zeros."""

        def polynomials(node: sp.Expr) -> Iterator[sp.Expr | None]:
            if self.degree(node) is not None and not (node.is_Mul or node.is_Pow):
                yield from [node] * node.is_Add * (self.index in free(node))
            elif (
                node.is_Mul or isinstance(node, sp.log) or (node.is_Pow and self.index not in free(node.exp))
            ):
                for part in node.args:
                    yield from polynomials(part)
            else:
                yield None

        found = list(polynomials(u))
        if None in found:
            return None
        return " and ".join(past for past in map(self.receding, found) if past != "True") or "True"
