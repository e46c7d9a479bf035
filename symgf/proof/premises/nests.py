"""A term under sums and integrals, and the same sum or integral in another variable."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...algebra.normal import NEGATIVE, POSITIVE, Domain, tidy
from ...algebra.tree import (
    BINDERS,
    MINUS_ONE,
    ONE,
    ZERO,
    Approach,
    Binder,
    add,
    bound,
    call,
    contains,
    div,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ..distributions import inner_domain
from .unification import Values, canonical, is_rational_operation

RANGED = (*BINDERS, sp.Product, Approach)
# Arbitrary: the most terms that are written out at each end of a sum.
_MOST_PEELED = 8


class Nest(NamedTuple):
    """`term` under the `ranges`, of which the outermost is first. Each is a binder about the term 1."""

    ranges: tuple[sp.Expr, ...]
    term: sp.Expr

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        return tuple(variable for extent in self.ranges for variable in bound(extent))

    @property
    def shape(self) -> tuple[tuple[type, int], ...]:
        return tuple((extent.func, len(bound(extent))) for extent in self.ranges)

    @property
    def is_linear(self) -> bool:
        return not isinstance(self.ranges[0], sp.Product)

    def about(self, term: sp.Expr) -> sp.Expr:
        for extent in reversed(self.ranges if term is not ZERO else ()):
            term = call(extent.func, term, extent.args[1])
        return term

    def inside(self, domain: Domain) -> Domain:
        for extent in self.ranges:
            domain = domain_under(extent, domain)
        return domain

    def renamed(self, variables: tuple[sp.Symbol, ...]) -> "Nest":
        """None of the new variables may be free in it."""
        names = dict(zip(self.variables, variables, strict=True))
        ranges = (call(extent.func, ONE, substitute(extent.args[1], names)) for extent in self.ranges)
        return Nest(tuple(ranges), substitute(self.term, names))

    def has_ranges_of(self, other: "Nest") -> bool:
        pairs = zip(self.ranges, other.ranges, strict=True)
        return all(canonical(one.args[1]) == canonical(two.args[1]) for one, two in pairs)


def domain_under(node: sp.Expr, domain: Domain) -> Domain:
    if not isinstance(node, Approach):
        return inner_domain(domain, node)
    variable, point, side = node.args[1]
    inner = domain.bind(variable, "real" if is_infinite(point) or domain.is_real(point) else "complex")
    if is_infinite(point):
        return inner.assume(variable, POSITIVE if point is sp.oo else NEGATIVE) or inner
    if side == 0 or variable in free(point) or not domain.is_real(point):
        return inner
    return inner.assume(mul(side, sub(variable, point)), POSITIVE) or inner


def nest_of(node: sp.Expr) -> Nest:
    """With variables of its own, and with the factors between two ranges taken under the inner one."""
    ranges: list[sp.Expr] = []
    outside: list[sp.Expr] = []
    while True:
        names = {old: sp.Dummy(old.name, **{_kind(node, old): True}) for old in bound(node)}
        if isinstance(node, Binder):
            ranges.append(call(node.func, ONE, substitute(node.args[1], names)))
        else:
            ranges.append(call(node.func, ONE, sp.Tuple(*names.values(), *node.args[1][1:])))
        factors = list(flattened(substitute(node.args[0], names)))
        inner = [factor for factor in factors if contains(factor, *RANGED)]
        if len(inner) != 1 or not (isinstance(node, BINDERS) and isinstance(inner[0], BINDERS)):
            return Nest(tuple(ranges), mul(*outside, *factors))
        node = inner[0]
        outside += [factor for factor in factors if factor is not node]


def _kind(node: sp.Expr, variable: sp.Symbol) -> str:
    """It assumes nothing that the range does not show, since a range may run through complex numbers."""
    return "integer" if isinstance(node, Binder) and variable.is_integer else "commutative"


def parts_of(term: sp.Expr, variables: tuple[sp.Symbol, ...]) -> list[sp.Expr]:
    """Terms that add up to it, with one factor multiplied out: a polynomial only if there is no other."""
    factors = list(flattened(term))
    sums = [
        j for j, factor in enumerate(factors) if _has_terms(factor) and not free(factor).isdisjoint(variables)
    ]
    if not sums:
        return []
    j = max(
        sums, key=lambda j: any(node.args and not is_rational_operation(node) for node in walk(factors[j]))
    )
    base, count = factors[j].args if factors[j].is_Pow else (factors[j], ONE)
    return [mul(*factors[:j], part, power(base, count - 1), *factors[j + 1 :]) for part in base.args]


def _has_terms(factor: sp.Expr) -> bool:
    return bool(
        factor.is_Add or (factor.is_Pow and factor.base.is_Add and factor.exp.is_Integer and factor.exp > 0)
    )


class Moved(NamedTuple):
    """The new term, the value that it gives, and the indices at which it was written out."""

    term: sp.Expr
    value: sp.Expr
    peeled: list[Values]


def moved(nest: Nest, target: Nest, slope: sp.Expr, shift: sp.Expr, domain: Domain) -> Moved | None:
    """One sum or integral as one over the target's range, with its own variable as slope · w + shift."""
    if nest.shape not in (((sp.Sum, 1),), ((sp.Integral, 1),)):
        return None
    (extent,), (variable, low, high) = nest.ranges, target.ranges[0].args[1]
    old, *ends = extent.args[1]
    is_sum, sign = isinstance(extent, sp.Sum), domain.sign(slope)
    finite = [end for end in ends if not is_infinite(end)]
    if is_sum:
        is_allowed = slope in (ONE, MINUS_ONE) and all(map(domain.is_integer, (shift, *finite)))
    else:
        is_allowed = sign in (POSITIVE, NEGATIVE) and all(map(domain.is_real, (shift, *finite)))
    if not is_allowed:
        return None
    term = substitute(nest.term, {old: add(mul(slope, variable), shift)})
    start, stop = (
        (end if sign == POSITIVE else -end) if is_infinite(end) else div(sub(end, shift), slope)
        for end in ends
    )
    if not is_sum:
        for weight, pair in ((slope, (start, stop)), (neg(slope), (stop, start))):
            if _gap(pair[0], low) == _gap(pair[1], high) == 0:
                return Moved(term, mul(weight, target.about(term)), [])
        return None
    start, stop = (start, stop) if sign == POSITIVE else (stop, start)
    head, tail = _gap(low, start), _gap(stop, high)
    if head is None or tail is None:
        return None
    peeled = [
        (weight, {variable: index}) for weight, index in (*_beyond(low, head, -1), *_beyond(high, tail, 1))
    ]
    extra = (mul(weight, substitute(term, place)) for weight, place in peeled)
    return Moved(term, add(target.about(term), *extra), [place for _, place in peeled])


def _gap(one: sp.Expr, other: sp.Expr) -> int | None:
    """Their difference, if it is a small whole number."""
    if is_infinite(one) or is_infinite(other):
        return 0 if one == other else None
    gap = tidy(sub(one, other))
    return int(gap) if gap.is_Integer and abs(gap) <= _MOST_PEELED else None


def _beyond(end: sp.Expr, count: int, outward: int) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """So many indices past this end of a range. For a negative count they lie within it, with weight −1."""
    for j in range(1, count + 1) if count > 0 else range(count + 1, 1):
        yield ONE if count > 0 else MINUS_ONE, add(end, sp.Integer(outward * j))
