"""The branch cuts of an expression in the plane of one symbol. Off them it is meromorphic."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import ELEMENTARY, is_member, is_unknown, member_of, unfold
from ...algebra.normal import Domain, sectors
from ...algebra.tree import ONE, ZERO, Jet, add, call, flattened, free, neg, power, rewrite, split_jet, walk
from ..asymptotics import of_node
from .goals import Goals
from .ranges import Ranged

# Where their Γ's have poles, these have values that need not be their limits.
_QUOTIENTS = (sp.binomial, sp.rf, sp.ff)


class Cut(NamedTuple):
    """`node` jumps where `offset` is negative. `ranges` are the sums and integrals that it stands under."""

    node: sp.Expr
    offset: sp.Expr
    ranges: tuple[Ranged, ...]

    def inside(self, domain: Domain) -> Domain:
        for each in self.ranges:
            domain = each.inside(domain)
        return domain

    @property
    def is_continuous_from_above(self) -> bool:
        """So are principal powers and logarithms, and the Bessel functions (DLMF 10.2(ii))."""
        function = split_jet(self.node)[0].func
        is_bessel = is_member(function) and member_of(function).branch_points == (0,)
        return bool(self.node.is_Pow or function is sp.log or is_bessel)

    def as_power(self, z: sp.Symbol, domain: Domain) -> tuple[Fraction, Fraction] | None:
        """(p, β), if the offset is exp(iπβ) zᵖ times something that is free of z and not negative."""
        exponent = angle = Fraction(0)
        for factor in flattened(self.offset):
            base, count = factor.args if factor.is_Pow else (factor, ONE)
            if base == z and count.is_Rational:
                exponent += Fraction(count.p, count.q)
            elif z in free(factor) or (turn := sectors.angle_of(self.inside(domain).sector(factor))) is None:
                return None
            else:
                angle += turn
        return (exponent, angle) if exponent else None


def cuts_in(expr: sp.Expr, z: sp.Symbol, domain: Domain, ranges: tuple[Ranged, ...] = ()) -> Iterator[Cut]:
    """`domain` says nothing of z. Raises `Unsupported` if an operation is not analytic in z."""
    for node in walk(expr, enter=lambda node: z in free(node) and _is_plain(node)):
        if z not in free(node) or node.is_Atom or node.is_Add or node.is_Mul or isinstance(node, sp.Tuple):
            continue
        if isinstance(node, sp.Sum | sp.Integral):
            each = Ranged(node.func, node.args[0], *node.args[1])
            if z in free(node.args[1]):
                raise Unsupported("its range moves")
            yield from cuts_in(each.term, z, each.inside(domain), (*ranges, each))
        elif (unfolded := _unfolded(node)) is not None:
            yield from cuts_in(unfolded, z, domain, ranges)
        elif not _is_analytic(node, z, domain):
            raise Unsupported("it is not analytic")
        else:
            for place in of_node(node, domain):
                if z in free(place.offset):
                    yield from [Cut(node, place.offset, ranges)] if place.has_cut else []
                # 0ᶻ and J_z(0) are not analytic in z.
                elif place.offset is ZERO or (
                    _has_moving_parameter(node, z) and not domain.is_nonzero(place.offset)
                ):
                    raise Unsupported("it may stand at a singular point")


def _has_moving_parameter(node: sp.Expr, z: sp.Symbol) -> bool:
    return z in free(node.exp if node.is_Pow else sp.Tuple(*split_jet(node)[0].args[:-1]))


def _unfolded(node: sp.Basic) -> sp.Expr | None:
    found = unfold(node) if isinstance(node, sp.Function | Jet) and not is_unknown(node) else None
    return found and found[0]


def _is_plain(node: sp.Basic) -> bool:
    return not isinstance(node, sp.Sum | sp.Integral) and _unfolded(node) is None


def _is_analytic(node: sp.Basic, z: sp.Symbol, domain: Domain) -> bool:
    """In each argument that holds z, but for the singularities that `of_node` lists."""
    if node.is_Pow:
        return True
    function_call = split_jet(node)[0]
    function, (*parameters, last) = function_call.func, function_call.args
    moving = [z in free(parameter) for parameter in parameters]
    if function is sp.hyper:
        # Where an upper and a lower parameter reach negative integers together, the series ends early.
        lower = (call(sp.re, value) for value in parameters[1].args if z in free(value))
        converges = len(parameters[0].args) <= len(parameters[1].args) + 1
        return converges and (not moving[0] or all(map(domain.is_positive, lower)))
    if function is sp.meijerg:
        return not any(moving)
    if is_member(function):
        member = member_of(function)
        if member.is_builtin and any(moving) and len(parameters) > 1 and member.position:
            # Legendre's Q has poles where ν + μ is a negative integer, and some of them have values.
            return parameters[1] == 0 or domain.is_positive(call(sp.re, add(ONE, *parameters)))
        return member.is_builtin
    if function in _QUOTIENTS:
        return domain.is_integer(last)
    return function in ELEMENTARY and function is not sp.factorial2 and not any(moving)


def without_even_roots(goals: Goals, expr: sp.Expr, z: sp.Symbol, domain: Domain) -> sp.Expr:
    """An even function of √u, such as cos √u, has no cut. The result serves only to find the cuts."""
    roots = {node.base: None for node in walk(expr) if _is_square_root(node) and z in free(node)}
    for base in (base for base in roots if base != z and free(base) <= free(expr)):
        # The product has the cuts of the base, and no direction that the domain could know.
        stand_in = sp.Dummy() * z
        one, other = (_with_root(expr, base, root) for root in (stand_in, neg(stand_in)))
        if goals.prover.vanishes(add(one, neg(other)), domain):
            expr = _with_root(expr, base, add(stand_in, base))
    return expr


def _with_root(expr: sp.Expr, base: sp.Expr, root: sp.Expr) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Expr | None:
        return power(root, node.exp.p) if _is_square_root(node) and node.base == base else None

    return rewrite(expr, rule)


def _is_square_root(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and node.exp.q == 2)
