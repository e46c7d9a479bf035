"""Write the code that bounds the rest of a series, from the form of its term.

Each factor gets a bound that holds from the present index onwards, as `runtime/tails.py` describes. So a
second hump, or a term that comes back, keeps the series going although its present terms are negligible.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, reduce
from math import log
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.normal import POSITIVE, tidy
from ....algebra.tree import (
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
from ...stability import RootSign, hazards
from ..body import Body
from ..operations import Operation, operation_of
from .inner_sums import Majorant

# Here an algebraic function of the index has its final slope and sign. Arbitrary.
_FAR = sp.Integer(10**9)
# A polynomial of higher degree is not bounded as one, since each degree costs a test. Arbitrary.
_MOST_DEGREE = 12
# An inner sum of so few terms is bounded term by term. Arbitrary.
_MOST_WRITTEN_OUT = 6
# Longer code is given a name, for the reader's sake. Arbitrary.
_LONGEST_UNNAMED = 11
# A logarithm is cut off here before exp is taken. Derived: exp(400) is finite, and below UNBOUNDED.
_LARGEST_LOG = 400
# The two values of `sense`.
UPPER, LOWER = 1, -1


class Bound(NamedTuple):
    """The code of the four numbers that bound the logarithm of a factor's size."""

    start: str = "0"
    power: str = "0"
    rate: str = "0"
    factorial: str = "0"


def total(*parts: str) -> str:
    """The code of a sum."""
    return " + ".join(part for part in parts if part != "0") or "0"


def scaled(factor: str | int | sp.Rational, part: str) -> str:
    """The code of a multiple."""
    return part if part == "0" or factor == 1 else f"({factor}) * ({part})"


def unbounded(sense: int) -> Bound:
    return Bound(scaled(sense, "UNBOUNDED"))


class TailBounds:
    """Bounds for sums, products, powers and cases. A subclass supplies `function`.

    `bound(node, sense)` is an upper or a lower bound of a factor's size. `degree` is its degree as a
    polynomial in the index, or None.
    """

    def __init__(self, body: Body, index: sp.Symbol) -> None:
        self.body, self.index, self.counter = body, index, body.plain(index)
        self.domain = body.calls.domain.assume(index, POSITIVE) or body.calls.domain
        self.bound, self.degree = cache(self._bound), cache(self._degree)
        self.is_past_roots = cache(self._is_past_roots)

    def function(self, node: sp.Expr, sense: int) -> Bound:
        raise NotImplementedError

    def of_term(self, term: sp.Expr) -> Bound:
        """Raises `Unsupported` if there is none."""
        return self.bound(self.domain.without_settled_steps(term), UPPER)

    def refusal(self, node: sp.Expr) -> Unsupported:
        return Unsupported(
            f"a series whose tail cannot be bounded, for the {node.func.__name__} in its term,"
        )

    def number(self, node: sp.Expr) -> str:
        """Its value at the present index, as a plain number."""
        body = self.body
        if not body.is_wide or hazards.is_arithmetic(node, body.parameters):
            return body.stored(node)
        with body.hoisted(node):
            return body.named(f"narrow({body.wide(node)}){'.real' * body.calls.is_real(node)}")

    def wide(self, node: sp.Expr) -> str:
        """The same as a `Wide`."""
        body = self.body
        if body.is_wide:
            return body.wide(node)
        is_call = operation_of(node) is Operation.CALL
        with body.hoisted(node):
            return body.carried.as_wide(node) or (
                body.call_result(node)
                if is_call and body.calls.of(node).is_wide
                else f"widen({body.plain(node)})"
            )

    def log_size(self, node: sp.Expr) -> str:
        if node.is_Rational and node is not ZERO:
            return "0" if abs(node) == 1 else f"({log(abs(node.p)) - log(node.q):.6g})"
        with self.body.hoisted(node):
            return self.body.named(f"log_size({self.wide(node)})", "bound")

    def at(self, node: sp.Expr, index: sp.Expr) -> sp.Expr:
        return substitute(node, {self.index: index})

    def difference(self, node: sp.Expr) -> sp.Expr:
        """The forward difference in the index."""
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
            return unbounded(UPPER)

    def results(self, text: str, count: int) -> list[str]:
        """Names for the results of a call."""
        names = [self.body.names.new("bound", numbered=True) for _ in range(count)]
        self.body.lines.append(f"{', '.join(names)} = {text}")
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

    def _is_past_roots(self, polynomial: sp.Expr) -> str:
        """The test that it is past its last root: all its differences have its final sign."""
        parts = [polynomial]
        for _ in range(1, self.degree(polynomial) or 0):
            parts.append(self.difference(parts[-1]))
        if all(map(self.domain.is_nonnegative, [*parts, self.difference(parts[-1])])):
            return "True"
        far = self.number(self.at(polynomial, _FAR))
        return self.body.named(
            " and ".join(f"has_final_sign({self.number(part)}, {far})" for part in parts), "past"
        )

    def provided(self, condition: str, found: Bound, sense: int) -> Bound:
        """The bound where the condition holds, and none until then."""
        if condition == "True":
            return found
        return found._replace(start=f"({found.start} if {condition} else {unbounded(sense).start})")

    def either(self, condition: str, yes: Bound, no: Bound) -> Bound:
        condition = self.body.named(condition, "past")
        return Bound(
            *(a if a == b else f"({a} if {condition} else {b})" for a, b in zip(yes, no, strict=True))
        )

    def largest(self, bounds: Sequence[Bound]) -> Bound:
        def larger(a: Bound, b: Bound) -> Bound:
            if a[1:] == b[1:]:
                return a._replace(start=self.body.named(f"max({a.start}, {b.start})", "bound"))
            return Bound(*self.results(f"sum_bound({', '.join([*a, *b])})", 4))

        return reduce(larger, dict.fromkeys(bounds))

    def product(self, *bounds: Bound) -> Bound:
        return Bound(*(total(*parts) for parts in zip(*bounds, strict=True)))

    def _bound(self, node: sp.Expr, sense: int) -> Bound:
        return self._named(self.by_form(node, sense))

    def _named(self, found: Bound) -> Bound:
        return Bound(
            *(self.body.named(part, "bound") if len(part) > _LONGEST_UNNAMED else part for part in found)
        )

    def by_form(self, node: sp.Expr, sense: int) -> Bound:
        if isinstance(node, RootSign) or node is sp.I:
            return Bound()
        if self.index not in free(node):
            return Bound(self.log_size(node))
        if node.is_Symbol:
            return Bound(f"log({self.counter})", "1")
        if node.is_Mul:
            return self.product(*(self.bound(factor, sense) for factor in flattened(node)))
        if node.is_Add:
            return self.sum(node.args) if sense == UPPER else self._divisor(node)
        if isinstance(node, Switch):
            return self._cases(node, sense)
        if node.is_Pow and self.index not in free(node.exp) and (node.base.func, node.exp) != (sp.gamma, -1):
            base, exponent = node.args
            # 1/Γ has a bound of its own, which holds at the poles too.
            if base.func is sp.gamma and exponent.is_Rational and exponent < 0:
                base, exponent = power(base, -1), -exponent
            return self._power(base, exponent, sense)
        if isinstance(node, sp.Sum) and sense == UPPER:
            return self._inner_sum(node)
        return self.function(node, sense)

    def sum(self, terms: Sequence[sp.Expr]) -> Bound:
        """An upper bound: the largest term, times their number."""
        return self.product(
            self.largest([self.bound(term, UPPER) for term in terms]), Bound(f"{log(len(terms)):.3g}")
        )

    def _divisor(self, node: sp.Expr) -> Bound:
        """A lower bound of a sum."""
        if (degree := self.degree(node)) is not None:
            far = f"{self.log_size(self.at(node, _FAR))} + {degree} * log({self.counter} / {_FAR})"
            return self.provided(
                self.is_past_roots(node), Bound(f"min({self.log_size(node)}, {far})", str(degree)), LOWER
            )
        found = self.dominant(node.args)
        if all(self.body.calls.is_real(term) and self.domain.is_nonnegative(term) for term in node.args):
            return found
        # One dip is allowed for, however many of its parts have their own.
        dipped = (
            f"({self.log_size(node)} + DEEPEST_DIP if {found.start} > -UNBOUNDED / 1e6 else {found.start})"
        )
        found = found._replace(start=dipped)
        fixed = add(*(term for term in node.args if self.index not in free(term)))
        if fixed is ZERO:
            return found
        # As in 1 − xⁿ, the rest may have fallen below the constant for good.
        moving = [term for term in node.args if self.index in free(term)]
        rest = self.or_unbounded(lambda: self.sum(moving))
        # As in 2ⁿ − a, it may have yet to cross the constant.
        gap, least = f"{self.log_size(add(*moving))} - {self.log_size(fixed)}", self.dominant(moving)
        crossing = f"is_crossing({gap}, {', '.join([*least[1:], *rest[1:]])})"
        found = self.provided(f"not {crossing}", found, LOWER)
        share = self.body.named(f"exp(min({rest.start} - {self.log_size(fixed)}, 0))", "bound")
        is_below = f"{share} < 0.5 and is_nonincreasing({', '.join(rest[1:])})"
        return self.either(is_below, Bound(f"{self.log_size(fixed)} - 2 * {share}"), found)

    def dominant(self, terms: Sequence[sp.Expr]) -> Bound:
        """The lower bound of the term that is now the largest."""
        found = unbounded(LOWER)
        for position, term in enumerate(terms):
            with suppress(Unsupported):
                other = self.bound(term, LOWER)
                chosen = self.either(f"{other.start} > {found.start}", other, found) if position else other
                found = self._named(chosen)
        return found

    def _power(self, base: sp.Expr, exponent: sp.Expr, sense: int) -> Bound:
        def raised(factor: str | sp.Rational, sign: int) -> Bound:
            found = Bound(*(scaled(factor, part) for part in self.bound(base, sign * sense)))
            return found if sign > 0 else found._replace(start=f"min({found.start}, UNBOUNDED)")

        if exponent.is_Rational:
            return raised(exponent, 1 if exponent > 0 else -1)
        p = self.number(exponent)
        found = self.either(f"{p}.real >= 0", raised(f"{p}.real", 1), raised(f"{p}.real", -1))
        return self.product(
            found, Bound("0" if self.body.calls.is_real(exponent) else f"{sense} * PI * abs({p}.imag)")
        )

    def selected(self, switch: sp.Expr, branches: Sequence[Sequence[str]]) -> tuple[str, list[str]]:
        """Whether the case is settled for good, and the numbers of the branch that it selects."""
        u = switch.args[0]
        sign = self.body.named(self.body.selector(switch, self.number(u)))
        chosen = [
            a if a == b == c else f"by_sign({sign}, {a}, {b}, {c})" for a, b, c in zip(*branches, strict=True)
        ]
        if self.index not in free(u):
            return "True", chosen
        if self.degree(u) is None:
            return "False", chosen
        return f"{self.is_past_roots(u)} and ({sign} != 0 or {self.number(self.at(u, _FAR))} == 0)", chosen

    def _cases(self, node: sp.Expr, sense: int) -> Bound:
        branches = [self.bound(branch, sense) for branch in node.args[1:]]
        is_settled, chosen = self.selected(node, branches)
        if is_settled == "True":
            return Bound(*chosen)
        # A branch with no value is a gap in a Piecewise, which the term itself would show.
        valued = [
            found for found, branch in zip(branches, node.args[1:], strict=True) if branch is not sp.nan
        ]
        return self.either(
            is_settled, Bound(*chosen), self.largest(valued) if sense == UPPER else unbounded(sense)
        )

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
            majorant = Majorant(self.body.calls, self.index, node.args[1])
            places, term = majorant.places, majorant.of(term)
        terms = (self.tidied(term, {inner: place}) for place in dict.fromkeys(places))
        found = self.product(self.largest([*map(self.of_term, terms)]), self.bound(count, UPPER))
        if is_infinite(last):
            # Its largest terms may lie far from its start, so its present value counts too.
            share = f"{self.log_size(node)} - {self.log_size(outside)}"
            found = found._replace(start=f"max({found.start}, {share})")
        return self.product(self.of_term(outside), found)

    def exponential_bound(self, u: sp.Expr, weight: str) -> Bound:
        """An upper bound of exp(weight u), where `weight` is the code of a constant."""
        body = self.body
        if self.index not in free(u):
            return Bound(f"({weight} * {self.number(u)}).real")
        if u.is_Add:
            return self.product(*(self.exponential_bound(term, weight) for term in u.args))
        fixed = [factor for factor in flattened(u) if self.index not in free(factor)]
        if fixed:
            moving = mul(*(factor for factor in flattened(u) if self.index in free(factor)))
            return self.exponential_bound(moving, body.named(f"{weight} * {self.number(mul(*fixed))}"))
        if u.is_Symbol:
            return Bound(f"({weight}).real * {self.counter}", rate=f"({weight}).real")
        if isinstance(u, Switch):
            is_settled, chosen = self.selected(
                u, [self.exponential_bound(branch, weight) for branch in u.args[1:]]
            )
            if is_settled != "False":
                return self.provided(is_settled, Bound(*chosen), UPPER)
        if isinstance(u, sp.floor):
            return self.product(self.exponential_bound(u.args[0], weight), Bound(f"abs(({weight}).real)"))
        if (past := self.is_past_zeros(u)) is not None:
            places = (self.index, add(self.index, ONE), _FAR, 2 * _FAR)
            here, following, far, further = (self.number(self.at(u, place)) for place in places)
            slopes = (
                f"({weight} * ({following} - {here})).real, ({weight} * ({further} - {far})).real / {_FAR}"
            )
            return self.provided(past, Bound(f"({weight} * {here}).real", rate=f"max({slopes})"), UPPER)
        return self._exponential_by_size(u, weight)

    def _exponential_by_size(self, u: sp.Expr, weight: str) -> Bound:
        """Such as exp(cos n), or exp(−2ⁿ)."""
        reach = f"abs(({weight}).real)" if self.body.calls.is_real(u) else f"abs({weight})"
        above = self.bound(u, UPPER)
        is_nonincreasing = f"{reach} == 0 or is_nonincreasing({', '.join(above[1:])})"
        found = self.provided(
            f"({is_nonincreasing})", Bound(f"{reach} * exp(min({above.start}, {_LARGEST_LOG}))"), UPPER
        )
        if self.body.calls.is_real(u) and self.domain.is_nonnegative(u):
            with suppress(Unsupported):
                below = self.bound(u, LOWER)
                least = f"({weight}).real * exp(min({below.start}, {_LARGEST_LOG}))"
                is_rising = f"is_nonincreasing({', '.join(f'-({part})' for part in below[1:])})"
                falling = Bound(least, rate=f"{least} * ({below.rate})")
                found = self.either(f"({weight}).real < 0 and {is_rising}", falling, found)
        return found

    def is_past_zeros(self, u: sp.Expr) -> str | None:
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
        return " and ".join(past for past in map(self.is_past_roots, found) if past != "True") or "True"
