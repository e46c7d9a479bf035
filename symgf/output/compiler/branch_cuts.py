"""Arguments that rounding may put on the wrong bank of a branch cut."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.tree import bound, contains, flattened, walk
from ...proof.asymptotics import of_node
from ..stability import Calls
from .lowering import Lowering


def doubtful_offsets(components: Sequence[sp.Expr], calls: Calls) -> list[sp.Expr]:
    """Each lies on a cut where it is negative."""
    nodes = walk(*components, enter=lambda node: not bound(node))
    places = (place for node in nodes for place in of_node(node, calls.domain) if place.has_cut)
    return list({place.offset: None for place in places if not _keeps_its_bank(place.offset, calls)})


def _keeps_its_bank(node: sp.Expr, calls: Calls) -> bool:
    """Its imaginary part is as well determined as the arguments are, as that of √(k² − h²) is."""
    if calls.is_real(node) or _is_monomial(node, calls):
        return True
    if node.is_Pow:
        return bool(node.exp.is_Rational and _keeps_its_bank(node.base, calls))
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
        return all(_keeps_its_bank(part, calls) for part in parts)
    return bool(node.is_Add and len(parts) == 2 and all(_is_monomial(part, calls) for part in parts))


def _is_monomial(node: sp.Expr, calls: Calls) -> bool:
    if node.is_Mul:
        return all(
            (calls.is_real(factor) and not contains(factor, sp.Add, sp.exp)) or _is_monomial(factor, calls)
            for factor in node.args
        )
    return bool(node.is_Atom or (node.is_Pow and node.exp.is_Rational and _is_monomial(node.base, calls)))


def is_in_doubt(out: Lowering, offset: sp.Expr) -> str:
    """The code of the test. Arguments on the axes give an exactly real value, unless i is added to them."""
    if out.is_careful:
        wide = out.named(out.wide(offset))
        error, name = f"{wide}.error", out.named(f"{wide}.mantissa")
    else:
        error, name = out.rounding.absolute(offset), out.held(offset)
    near = f"{name}.real < 0 and abs({name}.imag) <= 4 * ({error} + EPSILON * norm1({name}))"
    if any(part.is_Add and sp.I in set(walk(part)) for part in walk(offset)):
        return f"({near})"
    return f"({near} and not ({name}.imag == 0 and {out.is_on_axes(offset)}))"
