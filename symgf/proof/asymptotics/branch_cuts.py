"""The branch cuts and kinks of an expression, as half-lines in the plane of each argument.

`singular_points` lists where analyticity may fail, for proofs. This module gives the geometry of each cut,
for what has to stand on one side of it: samples, and δ's.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import singular_bases
from ...algebra.functions import (
    ELEMENTARY,
    NON_ANALYTIC,
    TRIG_DENOMINATORS,
    branch_points,
    is_member,
    member_of,
    unfold,
)
from ...algebra.normal import NEGATIVE, POSITIVE, Domain, DomainKnowledge
from ...algebra.tree import (
    ONE,
    Jet,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    mul,
    split_jet,
    sub,
    walk,
)

UNWRITTEN_JUMP = "a branch function that is differentiated jumps. Write its jump with Heaviside or sign"


class BranchCut(NamedTuple):
    """A branch cut from `point`. `argument` lies on it where `across` is zero and `along` is positive."""

    argument: sp.Expr
    point: sp.Expr
    direction: sp.Expr
    across: sp.Expr
    along: sp.Expr

    @property
    def offset(self) -> sp.Expr:
        """It is negative on the cut."""
        return sub(ONE, mul(1 / self.point, self.argument)) if self.point else self.argument


def cuts(expr: sp.Expr, domain: Domain) -> list[BranchCut]:
    """The branch cuts and kinks that `expr` may meet. From 0 a cut runs to the left, else away from 0."""
    found: dict[BranchCut, None] = {}
    inner = {symbol for node in walk(expr) for symbol in bound(node)}
    for argument, points in _branches(expr, domain):
        if not free(argument) or not inner.isdisjoint(free(argument)):
            continue
        real, imaginary = domain.real_and_imaginary(argument)
        for point in map(sp.sympify, points):
            direction = point or -ONE
            along, across = (real, imaginary) if point.is_real else (imaginary, real)
            along = sub(mul(sp.re(direction) + sp.im(direction), along), abs(point))
            if domain.sign(across) in (POSITIVE, NEGATIVE) or domain.sign(along) == NEGATIVE:
                continue
            cut = BranchCut(argument, point, direction, across, along)
            if domain.is_real(argument) or not (
                domain.is_off_cut(cut.offset) and domain.is_nonzero(cut.offset)
            ):
                found[cut] = None
    return list(found)


def may_jump(expr: sp.Expr, variable: sp.Symbol, domain: Domain) -> bool:
    """Whether `expr` may jump with no step to show it: across a cut, or at a pole, as atan(1/x) does."""
    for node in walk(expr, enter=lambda node: variable in free(node)):
        is_root = node.is_Pow and not node.exp.is_Integer
        is_branch = node.func in NON_ANALYTIC or (node.func in ELEMENTARY and branch_points(node))
        if variable in free(node) and (is_root or is_branch):
            poles = [base for base, divides in singular_bases(node.args[0]).items() if divides]
            has_poles = contains(node, *TRIG_DENOMINATORS) or not all(map(domain.is_nonzero, poles))
            if has_poles or any(variable in free(cut.argument) for cut in cuts(node, domain)):
                return True
    return False


def _branches(expr: sp.Expr, domain: Domain) -> Iterator[tuple[sp.Expr, tuple[object, ...]]]:
    for node in walk(expr):
        yield from branch_points_of(node, domain)


def branch_points_of(node: sp.Basic, domain: Domain) -> Iterator[tuple[sp.Expr, tuple[object, ...]]]:
    """The argument of the outermost operation, and the values of it at which that branches or has a kink."""
    function_call = split_jet(node)[0]
    function = function_call.func
    if node.is_Pow and not node.exp.is_Integer:
        yield node.base, (0,)
    elif isinstance(node, Switch) or function in (sp.Abs, sp.sign, sp.arg):
        yield node.args[0], (0,)
    elif isinstance(node, sp.hyper) and len(node.args[0].args) <= len(node.args[1].args) + 1:
        yield node.args[-1], (1,) if len(node.args[0].args) > len(node.args[1].args) else ()
    elif function is sp.atan2:
        yield add(node.args[1], mul(sp.I, node.args[0])), (0,)
    elif isinstance(node, Jet | sp.Function) and function not in NON_ANALYTIC:
        unfolded = unfold(call(function, *function_call.args))
        if unfolded is not None:
            yield from _branches(unfolded[0], domain)
        elif is_member(function) and (member := member_of(function)).is_builtin:
            family, is_off_cut = member.family, member.is_off_cut
            if member.cuts_run_left:
                yield from ((sub(function_call.args[-1], sp.Integer(p)), (0,)) for p in member.branch_points)
            elif not is_off_cut(DomainKnowledge(domain, family.arguments, function_call.args)):
                yield function_call.args[-1], member.branch_points
        else:
            # Where the cuts of a function are not known, look where most have theirs.
            points = branch_points(function_call) if function in ELEMENTARY else (0, 1, -1)
            yield function_call.args[-1], points
