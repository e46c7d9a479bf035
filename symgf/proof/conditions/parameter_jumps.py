"""Where `hyper` is not continuous in its parameters, so that a proof for generic ones does not reach.

At a lower parameter −m it has a pole, unless an upper one −n ends the series first. It then has a value: the
limit as the upper parameter arrives first. Kummer's transformation is false there.
"""

from collections.abc import Iterator, Sequence

import sympy as sp

from ...algebra.normal import Domain, is_pole_free, tidy, varies_freely
from ...algebra.tree import ONE, ZERO, add, contains, flattened, free, neg, sub, walk

_KINDS = (sp.hyper, sp.gegenbauer, sp.jacobi, sp.assoc_laguerre)


def jumping_parameter(expr: sp.Expr, domain: Domain) -> sp.Expr | None:
    """A lower parameter that may reach a pole, and cannot do so while the upper ones stand still."""
    if not contains(expr, *_KINDS):
        return None
    # Where one of these has a pole, the expression has no value.
    infinite = [node.args[0] for node in walk(expr, enter=_is_sum_or_product) if isinstance(node, sp.gamma)]
    held, doubts = set[sp.Symbol](), list[sp.Expr]()
    for node, zeros in _calls(expr, ()):
        upper, lower = _parameters(node)
        ending = [a for a in upper if not is_pole_free(domain, a)]
        poles = [
            b
            for b in lower
            if varies_freely(domain, b)
            and not is_pole_free(domain, b)
            and not _covers([*infinite, *zeros], b)
        ]
        if ending and poles:
            held.update(*map(free, ending))
            doubts += poles
    return next((b for b in doubts if all(s in held or domain.is_integer(s) for s in free(b))), None)


def _is_sum_or_product(node: sp.Basic) -> bool:
    return bool(node.is_Add or node.is_Mul or isinstance(node, sp.Tuple))


def _parameters(node: sp.Expr) -> tuple[Sequence[sp.Expr], Sequence[sp.Expr]]:
    if isinstance(node, sp.hyper):
        return node.args[0].args, node.args[1].args
    degree, order = node.args[:2]
    return [tidy(neg(degree))], [tidy(add(order, order if isinstance(node, sp.gegenbauer) else ONE))]


def _calls(node: sp.Basic, zeros: tuple[sp.Expr, ...]) -> Iterator[tuple[sp.Expr, tuple[sp.Expr, ...]]]:
    """Each with the arguments of the Γ's that it is divided by. F/Γ(b) is continuous where it has a value."""
    if isinstance(node, _KINDS):
        yield node, zeros
    parts = list(flattened(node)) if node.is_Mul else node.args
    if node.is_Mul:
        below = (f for part in parts if part.is_Pow and part.exp.is_negative for f in flattened(part.base))
        zeros = (*zeros, *(f.args[0] for f in below if isinstance(f, sp.gamma)))
    for part in parts:
        if contains(part, *_KINDS):
            yield from _calls(part, zeros)


def _covers(arguments: Sequence[sp.Expr], parameter: sp.Expr) -> bool:
    """One of these Γ's has a pole wherever Γ(parameter) has."""
    gaps = (tidy(sub(parameter, argument)) for argument in arguments)
    return any(gap.is_Integer and gap >= ZERO for gap in gaps)
