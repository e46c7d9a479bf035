"""Take the integrals out of a formula. Those over one range share a routine, and so their common parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from ....algebra.tree import (
    ONE,
    ZERO,
    Switch,
    bound,
    call,
    contains,
    free,
    mul,
    ordered,
    rebuild,
    rewriter,
    walk,
)
from ...stability import Call, Calls, Integrated
from ..names import Names
from .context import Integrand
from .features import features_of, lasting_phases
from .limits import LOSS_SHARE
from .routines import write_routines


@dataclass
class _Group:
    """Integrals that share a pass over the nodes. `gate` is 0 where no case that holds them applies."""

    limits: sp.Tuple
    gate: sp.Expr
    integrals: dict[sp.Expr, sp.Expr] = field(default_factory=dict)


class Integrals:
    """The integrals of one formula.

    Parameters
    ----------
    parameters
        The orders and degrees, and the other whole numbers.
    unconverged
        The name of the flag that an integral sets if it misses its tolerance.
    """

    def __init__(self, parameters: frozenset[sp.Symbol], names: Names, unconverged: str) -> None:
        self._parameters, self._names, self._unconverged = parameters, names, unconverged
        self._integrands: list[Integrand] = []

    def extracted(self, roots: Sequence[sp.Expr], is_inner: bool = False) -> list[sp.Expr]:
        """With the call of a routine in place of each integral."""
        if not any(contains(root, sp.Integral) for root in roots):
            return [*roots]
        outside = list(walk(*roots, enter=lambda node: not isinstance(node, sp.Integral)))
        indices = {index for node in outside if not isinstance(node, sp.Integral) for index in bound(node)}
        groups: dict[tuple[object, ...], _Group] = {}
        homes: dict[sp.Expr, _Group] = {}
        for node, gate in _gates(roots).items():
            body, (variable, _, stop) = node.args
            key = node.args[1], gate, free(node) & indices, stop is sp.oo and lasting_phases(body, variable)
            homes[node] = groups.setdefault(key, _Group(node.args[1], gate))
            homes[node].integrals[node] = ZERO
        for group in groups.values():
            self._define(group, is_inner)

        def rule(node: sp.Basic) -> sp.Basic | None:
            if node in homes:
                return homes[node].integrals[node]
            return None if contains(node, sp.Integral) else node

        return [*map(rewriter(rule), roots)]

    def _define(self, group: _Group, is_inner: bool) -> None:
        (variable, start, stop), bodies = group.limits, [node.args[0] for node in group.integrals]
        is_outer = any(contains(body, sp.Integral) for body in bodies)
        features = features_of(bodies, variable, stop is sp.oo)
        found = self.extracted([*bodies, *features.expressions], is_inner=True)
        bodies, features = found[: len(bodies)], features.with_expressions(found[len(bodies) :])
        symbols = ordered(frozenset().union(*map(free, group.integrals)) - {LOSS_SHARE})
        name = self._names.new("integral", numbered=True)
        self._integrands.append(
            Integrand(name, bodies, variable, start, stop, symbols, features, is_inner, is_outer)
        )
        arguments, calls = [*symbols, group.gate], Calls(bodies)
        template = f"{name}({', '.join(['{}'] * len(arguments))})"
        for position, (node, body) in enumerate(zip(group.integrals, bodies, strict=True)):
            routine = Call(template, (), result=position, results=len(bodies) + 1, flag=self._unconverged)
            kind = type(
                "integral", (Integrated,), {"routine": routine, "has_real_value": calls.is_real(body)}
            )
            group.integrals[node] = call(kind, *arguments)

    def sources(self, arguments: Mapping[sp.Symbol, str]) -> dict[str, str]:
        """The text of each routine. `arguments` are the names of the formula's symbols."""
        return write_routines(self._integrands, arguments, self._parameters, self._names, self._unconverged)


def _gates(roots: Sequence[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """For each outermost integral, an expression that is 0 where no case that holds it applies."""
    outside = walk(*roots, enter=lambda node: not isinstance(node, sp.Integral))
    found = {}
    for integral in (node for node in outside if isinstance(node, sp.Integral)):
        gate = _gate(sp.Tuple(*roots), integral, {})
        found[integral] = ONE if contains(gate, sp.Integral, sp.Sum, sp.Product) else gate
    return found


def _gate(node: sp.Basic, integral: sp.Expr, known: dict[sp.Basic, sp.Expr]) -> sp.Expr:
    if node == integral or isinstance(node, sp.Integral) or not contains(node, sp.Integral):
        return ONE if node == integral else ZERO
    if node not in known:
        parts = [_gate(part, integral, known) for part in node.args]
        if isinstance(node, Switch) and parts[0] is ZERO and len(set(parts[1:])) > 1:
            known[node] = rebuild(node, [node.args[0], *parts[1:]])
        else:
            distinct = set(parts) - {ZERO}
            is_movable = len(distinct) == 1 and free(mul(*distinct)).isdisjoint(bound(node))
            known[node] = mul(*distinct) if is_movable else ONE if distinct else ZERO
    return known[node]
