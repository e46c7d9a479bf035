"""An expression as one integrand over each box of coordinates that it integrates over."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import evaluated
from ...algebra.normal import NONNEGATIVE, POSITIVE, Domain, tidy
from ...algebra.tree import BINDERS, add, call, contains, free, is_infinite, mul, split_jet, substitute
from .ranking import has_unknowns, jets_in


class Edge(NamedTuple):
    variable: sp.Symbol
    start: sp.Expr
    stop: sp.Expr

    @property
    def is_finite(self) -> bool:
        return not (is_infinite(self.start) or is_infinite(self.stop))


Box = frozenset[Edge]
# The part that has no integral of an unknown is under the empty box.
Integrands = dict[Box, sp.Expr]
POINT: Box = frozenset()


class Axis(sp.Dummy):
    """The variable of every integral along one argument of the unknowns, so that their boxes can meet."""

    __slots__ = ("slot",)


@cache
def axis_of(key: int | str) -> Axis:
    """By the argument's place, or else by the name of a variable that is no argument itself."""
    axis = Axis(f"q{key + 1}" if isinstance(key, int) else key, real=True)
    axis.slot = key if isinstance(key, int) else None
    return axis


def longest_calls(expr: sp.Expr) -> list[sp.Expr]:
    """The calls with the most arguments. They say where a term stands."""
    calls = dict.fromkeys(split_jet(node)[0] for node in jets_in(expr))
    most = max((len(each.args) for each in calls), default=0)
    return [each for each in calls if len(each.args) == most]


def axis_along(integral: sp.Integral) -> Axis:
    body, (variable, *_) = integral.args
    slots = (each.args.index(variable) for each in longest_calls(body) if variable in each.args)
    return axis_of(next(slots, variable.name))


def integrands_of(expr: sp.Expr, domain: Domain) -> Integrands:
    """Raises `Unsupported` unless it is linear in its integrals of unknowns, which are over real boxes."""
    if not (contains(expr, *BINDERS) and has_unknowns(expr)):
        return {POINT: expr}
    if expr.is_Add:
        return collected(item for term in expr.args for item in integrands_of(term, domain).items())
    if expr.func in (sp.conjugate, sp.re, sp.im):
        return {box: call(expr.func, part) for box, part in integrands_of(expr.args[0], domain).items()}
    inner = [a for a in expr.args if contains(a, *BINDERS) and has_unknowns(a)] if expr.is_Mul else []
    if len(inner) == 1:
        others = [factor for factor in expr.args if factor is not inner[0]]
        return {box: mul(*others, part) for box, part in integrands_of(inner[0], domain).items()}
    if not isinstance(expr, sp.Integral):
        raise Unsupported("the claim is not linear in its integrals")
    body, (variable, *ends) = expr.args
    if not all(is_infinite(end) or domain.is_real(end) for end in ends):
        raise Unsupported("an integral is not along the real axis")
    start, stop = (end if is_infinite(end) else evaluated(tidy(end)) for end in ends)
    axis, found = axis_along(expr), {}
    for box, part in integrands_of(body, domain.bind(variable, "real")).items():
        if any(edge.variable == axis or variable in free(sp.Tuple(*edge[1:])) for edge in box):
            raise Unsupported("an integral is not over a box of coordinates")
        found[box | {Edge(axis, start, stop)}] = substitute(part, {variable: axis})
    return found


def collected(items: Iterable[tuple[Box, sp.Expr]]) -> Integrands:
    parts = defaultdict(list)
    for box, part in items:
        parts[box].append(part)
    return {box: add(*each) for box, each in parts.items()}


def edges_of(box: Box) -> list[Edge]:
    return sorted(box, key=lambda edge: edge.variable.name)


def as_integrals(integrands: Integrands) -> sp.Expr:
    terms = []
    for box, part in integrands.items():
        for edge in reversed(edges_of(box)):
            part = call(sp.Integral, part, sp.Tuple(*edge))
        terms.append(part)
    return add(*terms)


def inside(box: Box, domain: Domain, is_closed: bool = False) -> Domain:
    """What is known in a box. An edge may run backwards, as a shell's does if its radii are not ordered."""
    for variable, start, stop in edges_of(box):
        domain = domain.over(variable, start, stop, signs=NONNEGATIVE if is_closed else POSITIVE)
        if not (is_infinite(start) or is_infinite(stop)) and all(map(domain.is_positive, (start, stop))):
            domain = domain.assume(variable, POSITIVE) or domain
    return domain
