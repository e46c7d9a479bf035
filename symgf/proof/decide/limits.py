"""Replace each limit in a claim by its value, and each O term by the terms that it fails to cover."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import sympy as sp

from ..._caching import cached_property
from ..._errors import InputError, Unsupported
from ...algebra.fields import Coordinate
from ...algebra.functions import shown
from ...algebra.normal import NEGATIVE, NIL, NONZERO, POSITIVE, Domain, Undefined, declared
from ...algebra.tree import (
    BINDERS,
    MINUS_ONE,
    ONE,
    ZERO,
    Approach,
    At,
    add,
    call,
    contains,
    free,
    is_infinite,
    mul,
    neg,
    power,
    rebuild,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..distributions import Table, as_expression, inner_domain, normalised
from ..laws import Jumps
from ..methods import METHODS, Goals, expansion_in_a_limit
from ..series import (
    SMALL,
    Case,
    Cases,
    Expander,
    Infinite,
    NeedsCases,
    Series,
    Term,
    as_rational,
    by_cases,
    deepened,
    excess_of,
    joined,
    limit_of,
    place_of,
    written,
)
from .claim import INFINITY, Component

if TYPE_CHECKING:
    from .obligations import Analysis

Result = TypeVar("Result")
_METHOD = "series expansion"
_RELATIONS = {NEGATIVE: "<", NIL: "=", POSITIVE: ">"}


LIMIT_WITH_LOSS = "the loss of sg.outgoing must vanish before any other limit, so use the closed form"


class Limits:
    def __init__(self, analysis: "Analysis") -> None:
        self.analysis, self.prover = analysis, analysis.prover
        # What was expanded, since its derivatives have side conditions too.
        self.operands: list[sp.Expr] = []

    @cached_property
    def _jumps(self) -> Jumps | None:
        laws, partial_laws = self.analysis.claim.laws, self.analysis.claim.partial_laws
        return Jumps(laws, partial_laws, self.analysis.tabulator, SMALL) if laws or partial_laws else None

    def taken(self, component: Component) -> Component:
        domain = self.analysis.tabulator.domain
        left, right = (self._without_limits(side, domain, component) for side in component[1:])
        if contains(sp.Tuple(left, right), sp.Order):
            left, right = self._without_orders(left, right)
        return Component(component.label, left, right)

    def _without_limits(self, expr: sp.Expr, domain: Domain, component: Component) -> sp.Expr:
        if not contains(expr, Approach):
            return expr
        if isinstance(expr, Approach):
            return self._limit(expr, domain, component)
        inner = inner_domain(domain, expr) if isinstance(expr, BINDERS) else domain
        first, *others = expr.args
        others = [self._without_limits(other, domain, component) for other in others]
        return rebuild(expr, [self._without_limits(first, inner, component), *others])

    def with_equations(self, domain: Domain) -> Domain:
        cases = self.analysis.cases
        return cases[0] if domain is self.analysis.tabulator.domain and len(cases) == 1 else domain

    def _limit(self, node: Approach, domain: Domain, component: Component) -> sp.Expr:
        body, (variable, point, stated_side) = node.args
        body, tabulator = (
            self._without_limits(body, domain, component),
            self.analysis.tabulator.inside(domain),
        )
        point = tabulator.function(point, "the point of a limit")
        if point is sp.oo and isinstance(body, sp.Sum | sp.Integral):
            # That is what an endless range means.
            term, (index, start, stop) = body.args
            if stop == variable and variable not in free(sp.Tuple(term, start)):
                return call(body.func, term, sp.Tuple(index, start, sp.oo))
        is_interior = len(self.sides(variable, point, ZERO, domain)) == 2
        values = []
        for side in self.sides(variable, point, stated_side, domain):
            table = {}
            near = self.table_near(body, {variable: place_of(point, side)}, domain, is_limit=True)
            for key, value in near.items():
                tree = self.cases(partial(self._limit_in, value, component), domain, is_interior=is_interior)
                table[key] = joined(tree, partial(self._value, node, component, not key))
            values.append(as_expression(table))
        gaps = (
            normalised(tabulator, tabulator.table(sub(values[0], values[-1]))).values() if values[1:] else ()
        )
        if not all(self.prover.vanishes(gap, self.with_equations(domain)) for gap in gaps):
            raise Unsupported(f"the limits from the two sides differ: {' and '.join(map(shown, values))}")
        return values[0]

    def _limit_in(self, expr: sp.Expr, component: Component, expander: Expander) -> sp.Expr | Infinite:
        # Where a leading term vanishes, the other side often has no value, and the expansion is long.
        if expander.domain.equations and self._has_no_value(component, expander.domain):
            raise Undefined("the claim has no value")
        return limit_of(expander.series(substitute(expr, expander.domain.solved)), expander)

    def table_near(
        self, expr: sp.Expr, place: dict[sp.Symbol, sp.Expr], domain: Domain, is_limit: bool = False
    ) -> Table:
        """A δ at the point itself is left behind."""
        tabulator = self.analysis.tabulator.inside(domain)
        near = substitute(expr, place)
        if contains(expr, sp.Derivative) and all(isinstance(symbol, Coordinate) for symbol in place):
            # A source is recognised in its own coordinates only.
            near = At(expr, sp.Tuple(*place), sp.Tuple(*place.values()))
        # The side conditions are asked for every positive t, but θ = π − t is meant for small ones only.
        is_offset = all(value.is_Add for value in place.values())
        self.operands.append(substitute(near, {SMALL: call(sp.tanh, SMALL)}) if is_offset else near)
        table: Table = {}
        for key, value in normalised(tabulator, tabulator.table(near)).items():
            moving = [delta.argument for delta in key if SMALL in free(delta.argument)]
            if moving and not any(self._is_left_behind(argument, domain) for argument in moving):
                raise Unsupported("a limit moves a δ")
            if not moving and self._jumps is not None:
                value = self._jumps.taken_out(value, self.with_equations(domain), is_limit)
            table |= {} if moving else {key: value}
        return table

    def _is_left_behind(self, argument: sp.Expr, domain: Domain) -> bool:
        with suppress(Unsupported, NeedsCases, Undefined):
            return (
                domain.is_nonzero(argument)
                or deepened(partial(_sign_of, argument), domain, self.prover) != NIL
            )
        return False

    def cases(
        self, question: Callable[[Expander], Result], domain: Domain, **options: Any
    ) -> Case[Result] | Cases[Result]:
        self.prover.note(_METHOD)
        binders = partial(expansion_in_a_limit, Goals(self.prover, METHODS))
        ask = partial(deepened, question, prover=self.prover, binders=binders, **options)
        return by_cases(ask, self.with_equations(domain))

    def sides(self, variable: sp.Symbol, point: sp.Expr, stated: sp.Expr, domain: Domain) -> list[sp.Expr]:
        """The directions of approach. SymPy's default, from above, gives way where the variable cannot be."""
        if variable.is_integer and not is_infinite(point):
            raise InputError(f"{variable} is an integer, so it cannot tend to {shown(point)}")
        own = [(variable, declared(variable))]
        own += [
            (sub(r.lhs, r.rhs), NEGATIVE)
            for r in (variable.range if isinstance(variable, Coordinate) else ())
        ]
        given = [fact for fact in domain.facts if variable in free(fact[0])]
        both = [ONE if point is sp.oo else MINUS_ONE] if is_infinite(point) else [ONE, MINUS_ONE]
        for facts in ([*own, *given], own) if stated is ZERO else (own,):
            possible = [s for s in both if not self._breaks(facts, {variable: place_of(point, s)}, domain)]
            if possible and (stated is not MINUS_ONE or MINUS_ONE in possible or is_infinite(point)):
                return [stated] if stated in possible else possible
        raise InputError(f"{variable} cannot tend to {shown(point)} from that side, by its own assumptions")

    def _breaks(
        self, facts: list[tuple[sp.Expr, int]], place: dict[sp.Symbol, sp.Expr], domain: Domain
    ) -> bool:
        for expr, signs in facts:
            near = substitute(expr, place)
            with suppress(Unsupported, NeedsCases, Undefined):
                if domain.is_real(near) and not signs & deepened(
                    partial(_sign_of, near), domain, self.prover
                ):
                    return True
        return False

    def _value(self, node: Approach, component: Component, is_regular: bool, case: Case[Any]) -> sp.Expr:
        """NaN where there is none, which only a case in which the claim means nothing may be."""
        answer, claim = case.answer, self.analysis.claim
        if isinstance(answer, sp.Expr):
            return answer
        if isinstance(answer, Undefined):
            return sp.nan
        if contains(sp.Tuple(*claim.stated), sp.DiracDelta):
            raise Unsupported(
                "a limit is taken point by point, and this one may hold a δ where it is not finite"
            )
        if self._has_no_value(component, case.domain):
            return sp.nan
        if isinstance(answer, Infinite) and is_regular and node in component[1:]:
            return mul(answer.direction, INFINITY)
        reason = "it is infinite" if isinstance(answer, Infinite) else str(answer)
        raise Unsupported(f"a limit was not found{self.where(case.domain)}: {reason}")

    def _has_no_value(self, component: Component, domain: Domain) -> bool:
        rest = rewrite(sub(*component[1:]), lambda node: INFINITY if isinstance(node, Approach) else None)
        try:
            self.prover.unproved_cases(
                rest := self.analysis.table(rest).get((), ZERO), domain, stop_early=True
            )
        except Undefined:
            return True
        # The case may be an equation that was not solved, such as m² + 2 = 0.
        outermost = walk(rest, enter=lambda node: node.is_Add or node.is_Mul) if domain.equations else ()
        divisors = (node.base for node in outermost if node.is_Pow and node.exp.is_negative)
        return any(self.prover.vanishes(divisor, domain) for divisor in divisors)

    def where(self, domain: Domain) -> str:
        """The case, as words that follow a clause."""
        known = self.with_equations(self.analysis.tabulator.domain)
        parts = [f"{s} = {shown(value)}" for s, value in domain.solved.items() if s not in known.solved]
        facts = (fact for fact in domain.facts if fact not in known.facts and fact[1] in _RELATIONS)
        parts += [f"{shown(expr)} {_RELATIONS[signs]} 0" for expr, signs in facts]
        return f" where {' and '.join(dict.fromkeys(parts))}" if parts else ""

    def _without_orders(self, left: sp.Expr, right: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The side without O terms is given as the other side, plus what those do not cover."""
        variable, point = _common_limit(sp.Tuple(left, right))
        (left, own_bounds), (right, bounds) = _apart(left), _apart(right)
        if is_swapped := not bounds:
            left, right, bounds, own_bounds = right, left, own_bounds, []
        ray = Ray(self, variable, point)
        difference, sizes, own_sizes = (
            ray.near(sub(left, right)),
            [*map(ray.near, bounds)],
            [*map(ray.near, own_bounds)],
        )

        def excess(expander: Expander) -> sp.Expr:
            def series(expr: sp.Expr) -> Series:
                return expander.series(substitute(expr, expander.domain.solved))

            leads = [expander.leading(series(size)) for size in sizes]
            if any(excess_of(series(size), leads, expander) for size in own_sizes):
                raise Unsupported("the O term on the left is larger than that on the right")
            return ray.written(excess_of(series(difference), leads, expander), expander)

        left = add(right, ray.answer(excess))
        return (right, left) if is_swapped else (left, right)


class Ray:
    """The variable as point + u t, or as u/t, for every direction u that its domain allows.

    Each term depends on u t alone, so t = 1 writes it in the variable.
    """

    def __init__(self, limits: Limits, variable: sp.Symbol, point: sp.Expr) -> None:
        self.limits, self.variable, self.point = limits, variable, point
        domain = limits.analysis.tabulator.domain
        if any(signs == NIL and variable in free(expr) for expr, signs in limits.analysis.claim.conditions):
            raise InputError(f"an equation in given fixes {variable}, which is to tend to {shown(point)}")
        sides = limits.sides(variable, point, ZERO, domain)
        self._is_complex = len(sides) == 2 and not domain.is_real(sub(variable, point))
        self._is_interior = len(sides) == 2
        facts = {"real": True} if self._is_interior else {"positive" if sides == [ONE] else "negative": True}
        self._direction = sp.Dummy(variable.name, **({} if self._is_complex else facts))
        self._offset = variable if is_infinite(point) else sub(variable, point)

    def near(self, expr: sp.Expr) -> sp.Expr:
        domain = self.limits.analysis.tabulator.domain
        place = {self.variable: place_of(self.point, self._direction)}
        table = self.limits.table_near(expr, place, domain.assume(self._direction, NONZERO) or domain)
        if any(table):
            raise Unsupported("there is no series of a δ")
        return table.get((), ZERO)

    def written(self, terms: Sequence[Term], expander: Expander) -> sp.Expr:
        return add(*(written(term, ONE, expander) for term in terms))

    def size(self, bound: Term, expander: Expander) -> sp.Expr:
        """A bound whose coefficient is 1, in the variable."""
        exponent = add(bound.scale.exponent, as_rational(bound.power))
        monomial = power(self._offset, neg(exponent) if is_infinite(self.point) else exponent)
        at_one = {self._direction: self._offset, expander.logarithm: ZERO}
        rates = (substitute(rate, at_one) for _, rate in bound.scale.phase)
        return mul(call(sp.exp, add(*rates)), monomial)

    def answer(self, question: Callable[[Expander], sp.Expr]) -> sp.Expr:
        domain = self.limits.with_equations(self.limits.analysis.tabulator.domain)
        domain = domain.assume(self._direction, NONZERO) or domain
        tree = self.limits.cases(question, domain, is_interior=self._is_interior)

        def value_of(case: Case[sp.Expr]) -> sp.Expr:
            facts = (expr for expr, _ in case.domain.facts if expr != self._direction)
            if self._is_complex and self._direction in free(sp.Tuple(*facts, *case.domain.equations)):
                raise Unsupported(f"the series depends on the direction of {self.variable}; declare it real")
            if isinstance(case.answer, Unsupported):
                raise Unsupported(f"a series was not found{self.limits.where(case.domain)}: {case.answer}")
            return sp.nan if isinstance(case.answer, Undefined) else case.answer

        return substitute(joined(tree, value_of), {self._direction: self._offset})


def _sign_of(expr: sp.Expr, expander: Expander) -> int:
    return expander.eventual_sign(expr)


def _common_limit(sides: sp.Basic) -> tuple[sp.Symbol, sp.Expr]:
    limits = {limit for node in walk(sides) if isinstance(node, sp.Order) for limit in node.args[1:]}
    if len(limits) != 1:
        raise InputError(
            "the O terms of a claim must all have one variable and one point, as O(x**3, (x, 0))"
        )
    variable, point = limits.pop()
    return variable, point


def _apart(side: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """The side without its O terms, and the size of each with its factors."""
    if isinstance(side, sp.Order):
        return ZERO, [side.args[0]]
    if not contains(side, sp.Order):
        return side, []
    if not (side.is_Add or side.is_Mul):
        raise Unsupported(
            f"an O term stands inside {type(side).__name__}; only sums and products may hold one"
        )
    parts = [*map(_apart, side.args)]
    if side.is_Add:
        return add(*(value for value, _ in parts)), [size for _, sizes in parts for size in sizes]
    value, sizes = parts[0]
    for other, others in parts[1:]:
        sizes = [*(mul(a, b) for a in sizes for b in (other, *others)), *(mul(value, b) for b in others)]
        value = mul(value, other)
    return value, [size for size in sizes if size is not ZERO]
