"""Arguments that rounding may put on the wrong side of a branch cut."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.tree import bound, contains, flattened, walk
from ...proof.asymptotics import of_node
from ..stability import Calls, as_stated
from .body import Body


def doubtful_offsets(components: Sequence[sp.Expr], calls: Calls) -> list[sp.Expr]:
    """Each is negative on a function's cut, and rounding may change the sign of its imaginary part."""
    nodes = walk(*components, enter=lambda node: not bound(node))
    places = (place for node in nodes for place in of_node(as_stated(node), calls.domain) if place.has_cut)
    return list({place.offset: None for place in places if not _keeps_its_side(place.offset, calls)})


def _keeps_its_side(node: sp.Expr, calls: Calls) -> bool:
    """Its imaginary part is as well determined as the arguments are, as that of √(k² − h²) is."""
    if calls.is_real(node) or _is_monomial(node, calls):
        return True
    if node.is_Pow:
        return bool(node.exp.is_Rational and _keeps_its_side(node.base, calls))
    if not (node.is_Add or node.is_Mul):
        return False
    parts = [part for part in (flattened(node) if node.is_Mul else node.args) if not calls.is_real(part)]
    if node.is_Mul:
        # A real factor that cancels or underflows may lose its sign.
        real = [factor for factor in flattened(node) if calls.is_real(factor)]
        if any(contains(f, sp.exp) or (contains(f, sp.Add) and not calls.domain.is_nonzero(f)) for f in real):
            return False
        parts = [part for part in parts if part is not sp.I]
    if len(parts) <= 1:
        return all(_keeps_its_side(part, calls) for part in parts)
    return bool(node.is_Add and len(parts) == 2 and all(_is_monomial(part, calls) for part in parts))


def _is_monomial(node: sp.Expr, calls: Calls) -> bool:
    if node.is_Mul:
        return all(
            (calls.is_real(factor) and not contains(factor, sp.Add, sp.exp)) or _is_monomial(factor, calls)
            for factor in node.args
        )
    return bool(node.is_Atom or (node.is_Pow and node.exp.is_Rational and _is_monomial(node.base, calls)))


def may_cross_cut(body: Body, offset: sp.Expr) -> str:
    """The code of the test. Arguments on the axes give an exactly real value, unless i is added to them."""
    if body.is_wide:
        wide = body.named(body.wide(offset))
        error, name = f"{wide}.error", body.named(f"{wide}.mantissa")
    else:
        error, name = body.rounding.absolute(offset), body.stored(offset)
    near = f"{name}.real < 0 and abs({name}.imag) <= 4 * ({error} + EPSILON * norm1({name}))"
    if any(part.is_Add and sp.I in set(walk(part)) for part in walk(offset)):
        return f"({near})"
    return f"({near} and not ({name}.imag == 0 and {body.is_on_axes(offset)}))"
