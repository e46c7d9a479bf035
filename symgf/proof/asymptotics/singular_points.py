"""Where each operation of an expression fails to be analytic: its poles, branch points, cuts and steps."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import singular_bases
from ...algebra.functions import (
    DEFINITIONS,
    ELEMENTARY,
    ODD_MATHIEU,
    OF_RECIPROCAL,
    POLYNOMIALS,
    branch_points,
    is_member,
    is_unknown,
    member_of,
    unfold,
)
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, DomainKnowledge, Undefined, factorise
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    HigherDerivative,
    Jet,
    Switch,
    add,
    call,
    contains,
    flattened,
    free,
    modulus,
    mul,
    neg,
    power,
    split_jet,
    sub,
    substitute,
    walk,
)

_FINITE_AT_BRANCH_POINTS = (sp.asin, sp.acos, sp.asinh, sp.acosh)
# Arbitrary: how many steps a sign is followed through.
_MAX_STEPS = 4


class Singularity(NamedTuple):
    """A place where `offset` is zero. If it `has_cut`, also the half-line where `offset` is negative."""

    offset: sp.Expr
    has_cut: bool = False
    # The function is continuous there, as a square root is.
    is_continuous_there: bool = False
    # It is a singular point of a special function's differential equation.
    is_ode_singularity: bool = False
    is_step: bool = False

    def margin(self, domain: Domain) -> sp.Expr:
        """Positive away from it. A real offset that keeps its sign stays on one side of the cut."""
        if self.has_cut and not domain.is_real(self.offset):
            return add(call(sp.Abs, self.offset), call(sp.re, self.offset))
        return magnitude(self.offset, domain)

    def is_avoided(self, domain: Domain) -> bool:
        if self.has_cut and not domain.is_real(self.offset):
            real, imaginary = domain.real_and_imaginary(self.offset)
            if domain.sign(imaginary) in (POSITIVE, NEGATIVE) or domain.is_positive(real):
                return True
            if not domain.is_off_cut(self.offset):
                return False
        return domain.is_nonzero(self.offset) or _has_no_zero_factor(self.offset, domain)


def _has_no_zero_factor(expr: sp.Expr, domain: Domain) -> bool:
    """Whether no factor can vanish, as none of t² − k² can for real t and Im k > 0."""
    if domain.is_real(expr):
        return False
    try:
        number, factors = factorise(expr)
    except Undefined:
        return False
    parts = ((f, *domain.real_and_imaginary(f)) for f, count in factors if count > 0 or contains(f, sp.gamma))
    return number != 0 and all(any(map(domain.is_nonzero, part)) for part in parts)


def magnitude(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """|expr|, factor by factor, so that factors can cancel."""
    if expr.is_Mul:
        return mul(*(magnitude(factor, domain) for factor in flattened(expr)))
    if expr.is_Pow and expr.exp.is_Rational:
        return power(magnitude(expr.base, domain), expr.exp)
    if expr is sp.I:
        return ONE
    if domain.is_nonnegative(expr):
        return expr
    if domain.sign(expr) == NEGATIVE:
        return neg(expr)
    if isinstance(expr, sp.exp):
        return call(sp.exp, part) if (part := domain.real_and_imaginary(expr.args[0])[0]) is not ZERO else ONE
    return modulus(expr) if domain.is_real(expr) else call(sp.Abs, expr)


def is_shown_positive(expr: sp.Expr, domain: Domain, steps: int = _MAX_STEPS) -> bool:
    """As `Domain.is_positive`, with the cases of each step taken apart."""
    expr = domain.without_settled_steps(substitute(expr, domain.solved))
    if domain.is_positive(expr):
        return True
    switch = next((node for node in walk(expr) if isinstance(node, Switch)), None)
    if switch is None or not steps or not domain.is_real(switch.args[0]):
        return False
    cases = (domain.assume(switch.args[0], sign) for sign in (NIL, NEGATIVE, POSITIVE))
    return all(is_shown_positive(expr, case, steps - 1) for case in cases if case is not None)


def singularities(expr: sp.Expr, symbols: frozenset[sp.Symbol], domain: Domain) -> list[Singularity]:
    """The singularities of `expr` that move with one of `symbols`, and may lie in the domain."""
    nodes = walk(expr, enter=lambda node: not symbols.isdisjoint(free(node)))
    found = {s: None for node in nodes if not symbols.isdisjoint(free(node)) for s in of_node(node, domain)}
    moving = (s for s in found if s.offset is ZERO or not symbols.isdisjoint(free(s.offset)))
    return [s for s in moving if not s.is_avoided(domain)]


def of_node(node: sp.Basic, domain: Domain) -> Iterator[Singularity]:
    """The singularities of the outermost operation alone. An offset of zero stands for unknown places."""
    if node.is_Pow:
        if not domain.is_integer(node.exp):
            yield Singularity(node.base, True, domain.is_positive(node.exp))
        elif not (domain.is_nonnegative(node.exp) or node.base.func in (sp.gamma, sp.factorial)):
            yield Singularity(node.base)
    elif isinstance(node, Switch):
        yield Singularity(node.args[0], is_step=True)
    elif isinstance(node, HigherDerivative):
        body, (variable, point, _) = node.args
        for found in singularities(body, frozenset([variable]), domain):
            yield found._replace(
                offset=substitute(found.offset, {variable: point}), is_continuous_there=False
            )
    elif isinstance(node, sp.Function | Jet) and not is_unknown(node):
        yield from _of_function(split_jet(node)[0], domain, isinstance(node, Jet))


def _of_function(node: sp.Expr, domain: Domain, is_differentiated: bool) -> Iterator[Singularity]:
    function, u = node.func, node.args[-1]
    if function in DEFINITIONS:
        symbols, definition = DEFINITIONS[function]
        yield from _of_definition(substitute(definition, {symbols[0]: u}), node, domain)
    elif function in OF_RECIPROCAL:
        yield Singularity(u, domain.is_real(u))
        yield from of_node(call(OF_RECIPROCAL[function], power(u, -1)), domain)
    elif (unfolded := unfold(node)) is not None:
        for found in _of_definition(unfolded[0], node, domain):
            yield found._replace(is_continuous_there=found.is_continuous_there and not is_differentiated)
    elif is_member(function):
        yield from (s._replace(is_ode_singularity=True) for s in _of_member(node, domain, is_differentiated))
    elif function in (sp.Abs, sp.sign, sp.arg):
        yield Singularity(u, function is sp.arg, function is sp.Abs)
    elif function is sp.atan2:
        yield Singularity(add(u, mul(sp.I, node.args[0])), True)
    elif function is sp.floor:
        yield Singularity(call(sp.sin, mul(sp.pi, u)))
    elif function is sp.hyper:
        yield from map(_poles_of_gamma, node.args[1].args)
        yield from _from_points(u, (1,) if len(node.args[0].args) > len(node.args[1].args) else (), domain)
    elif function in ODD_MATHIEU:
        yield Singularity(node.args[0], True, True)
    elif function is sp.meijerg and len(node.ap) != len(node.bq):
        yield Singularity(u, True)
        yield from (_poles_of_gamma(sub(add(ONE, b), a)) for a in node.an for b in node.bm)
    elif function is sp.acosh:
        yield from (Singularity(add(u, side), True, True) for side in (ONE, MINUS_ONE))
    elif function in ELEMENTARY:
        yield from map(_poles_of_gamma, _gamma_arguments(node))
        if function is sp.zeta:
            yield Singularity(sub(node.args[0], ONE))
        if not (function in POLYNOMIALS and _is_natural_number(node.args[0], domain)):
            yield from _from_points(u, branch_points(node), domain, function in _FINITE_AT_BRANCH_POINTS)
    elif function not in (sp.conjugate, sp.re, sp.im):
        # Where its cuts are not known, most have theirs on an axis.
        yield Singularity(ZERO)
        yield from (Singularity(mul(sp.I**turns, u), True) for turns in range(4))


def _of_definition(definition: sp.Expr, node: sp.Expr, domain: Domain) -> Iterator[Singularity]:
    for part in walk(definition, enter=lambda part: part not in node.args):
        if part not in node.args:
            yield from of_node(part, domain)


def _of_member(node: sp.Expr, domain: Domain, is_differentiated: bool) -> Iterator[Singularity]:
    member, (order, *_), u = member_of(node.func), node.args, node.args[-1]
    family = member.family
    if not member.is_builtin:
        # Nothing is known of its cuts, but that they start at the singular points of its equation.
        leading, *others = member.ode
        ratios = sp.Tuple(*(sp.cancel(other / leading) for other in others))
        yield from (Singularity(member.at(base, node.args), True) for base in singular_bases(ratios))
        return
    if member.cuts_run_left:
        yield from (Singularity(sub(u, sp.Integer(point)), True) for point in member.branch_points)
        return
    is_regular = member.position == 0
    if len(node.args) == 3:
        mu, is_polynomial = node.args[1], domain.is_integer(order)
        for point in member.branch_points:
            is_finite = is_regular and domain.is_integer(mu) and (point == 1 or is_polynomial)
            if not (is_finite and mu.is_even):
                yield from _from_points(u, (point,), domain, is_finite and not is_differentiated)
        return
    # Only a spherical kind has a pole at a negative integer order.
    if is_regular and domain.is_integer(order) and (node.func is not sp.jn or domain.is_nonnegative(order)):
        return
    has_cut = not member.is_off_cut(DomainKnowledge(domain, family.arguments, node.args))
    yield Singularity(u, has_cut, is_regular and domain.is_nonnegative(order) and not is_differentiated)


def _from_points(
    u: sp.Expr, points: tuple[object, ...], domain: Domain, is_continuous_there: bool = False
) -> Iterator[Singularity]:
    """From 0 a cut runs to the left, and from any other point away from 0."""
    for point in map(sp.sympify, points):
        if point.is_real or not domain.is_real(u):
            yield Singularity(sub(ONE, mul(1 / point, u)) if point else u, True, is_continuous_there)


def _gamma_arguments(node: sp.Expr) -> tuple[sp.Expr, ...]:
    """The arguments of the Γ's in the numerator of a function that is a quotient of them."""
    first, last = node.args[0], node.args[-1]
    if isinstance(node, sp.gamma | sp.polygamma):
        return (last,)
    if isinstance(node, sp.beta):
        return first, last
    if isinstance(node, sp.binomial | sp.ff | sp.rf) and not (last.is_integer and last.is_nonnegative):
        return (add(first, last if isinstance(node, sp.rf) else ONE),)
    return (last,) if isinstance(node, sp.zeta) and len(node.args) == 2 else ()


def _poles_of_gamma(u: sp.Expr) -> Singularity:
    return Singularity(power(call(sp.gamma, u), -1))


def _is_natural_number(expr: sp.Expr, domain: Domain) -> bool:
    return domain.is_integer(expr) and domain.is_nonnegative(expr)
