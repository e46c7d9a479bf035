"""The code of the mantissas, exponents and powers of two that `scaling` puts into a term."""

from functools import reduce
from typing import TYPE_CHECKING

import sympy as sp

from ...algebra.tree import call, contains
from ..stability import Alignment, Integrated, Larger, Mantissa, Moderate, PowerOfTwo, UnlessZero
from .rounding import EXACT, Error
from .scaling import Indices, Scaling
from .sequences import Carried, LoopState, Recurrence

if TYPE_CHECKING:
    from .body import Body


# The stems of the exponents and factors of a sum's terms, and their values before the first term.
_UNALIGNED = (("bits", "0"), ("factor", "1"))


class CarriedValues:
    """Its `scaling` rewrites a term.

    Attributes
    ----------
    trial
        If set, the name of a parameter for `LoopState.injected`.
    injections
        How many quantities that has moved.
    """

    def __init__(self, body: "Body") -> None:
        self._body, self.scaling = body, Scaling(body.roots, body.parameters, body.calls)
        self.trial, self.injections = "", 0

    @property
    def _indices(self) -> Indices:
        return tuple(scope.index for scope in self._body.scopes[1:] if scope.index is not None)

    def recurrence(self, node: sp.Expr) -> Recurrence | None:
        return self.scaling.recurrence(node, self._indices) if len(self._body.scopes) > 1 else None

    def term(self, node: sp.Expr) -> sp.Expr:
        """An expression with its value, for plain doubles."""
        return self._body.adopted(self.scaling.term(node, self._indices))

    def mantissa(self, node: sp.Expr) -> sp.Expr:
        return self._body.adopted(self.scaling.scaled(node, self._indices).mantissa)

    def as_wide(self, node: sp.Expr, has_error: bool = False) -> str | None:
        """In plain doubles, the code of a value that has an exponent, or else None."""
        body, found = self._body, self.scaling.scaled(node, self._indices)
        if found.mantissa is node:
            return None
        mantissa, exponent = map(body.adopted, (found.mantissa, self.scaling.exponent(found.bits)))
        error = body.rounding.of(mantissa).code if has_error or mantissa.func is Mantissa else None
        return f"Wide({body.stored(mantissa)}, {body.plain(exponent)}, {error or 0})"

    def in_wide_numbers(self, node: sp.Expr) -> str | None:
        """Its code if the loop carries it, and else None."""
        recurrence = self.recurrence(node)
        if recurrence is None or not recurrence.is_costly:
            return None
        value, exponent, (units, code), seed = self._written(recurrence)[node]
        value = self._body.named(value)
        wide = f"rescaled({value}, {exponent}, {code} + {units} * EPSILON * norm1({value}))"
        # A single value has a wider range than a window.
        return f"({seed[1]} if {seed[0]} else {wide})" if seed else wide

    def code(self, node: sp.Expr) -> str:
        body = self._body
        if node.func in (Larger, Alignment):
            return self._aligned(node if node.func is Larger else node.args[1])[node].mantissa
        if node.func is PowerOfTwo:
            return self._power_of_two(node.args[0])
        if node.func is UnlessZero:
            exponent, mantissa = node.args
            error = body.rounding.of(mantissa).code or 0
            return f"({body.plain(exponent)} if {body.rounding.size(mantissa)} + {error} != 0 else ZERO_BITS)"
        if node.func is Moderate:
            value = body.stored(node.args[0])
            return f"({value} if is_moderate({value}, 1e{node.args[1]}) else NAN)"
        if node.func is Mantissa:
            return self._carried(node.args[0]).mantissa
        index = body.scopes[-1].index
        recurrence = index and self.scaling.keyed.get((node.args[0], index))
        return (
            self._written(recurrence)[node.args[0]] if recurrence else self._carried(node.args[0])
        ).exponent

    def error(self, node: sp.Expr) -> Error:
        if node.func is Moderate:
            return self._body.rounding.of(node.args[0])
        if node.func is PowerOfTwo:
            return Error(0, f"(FLUSHED if {self._body.stored(node)} == 0 else 0)")
        return self._carried(node.args[0]).error if node.func is Mantissa else EXACT

    def _aligned(self, largest: sp.Expr) -> dict[sp.Expr, Carried]:
        """The largest of some exponents, and the factor for each. They are kept, since they seldom change."""
        body, known = self._body, self._body.scopes[-1].carried
        if largest not in known:
            loop, gaps = LoopState(body), [*map(body.stored, largest.args)]
            lasts, factors = (loop.variables(f"{stem} " * len(gaps), start) for stem, start in _UNALIGNED)
            (top,) = loop.variables("bits")
            with loop.branch(" or ".join(map("{} != {}".format, gaps, lasts))):
                loop.assign(top, reduce("greater({}, {})".format, gaps))
                for gap, last, factor in zip(gaps, lasts, factors, strict=True):
                    loop.assign(last, gap)
                    loop.assign(factor, f"alignment({gap} - {top})")
            nodes = [largest, *(call(Alignment, gap, largest) for gap in largest.args)]
            known[largest] = {
                node: Carried(name, "0", EXACT) for node, name in zip(nodes, [top, *factors], strict=True)
            }
        return known[largest]

    def _power_of_two(self, exponent: sp.Expr) -> str:
        body = self._body
        bits = body.stored(exponent)
        if len(body.scopes) == 1:
            return f"power_of_two({bits})"
        # The exponent seldom changes.
        loop = LoopState(body)
        (last,), (factor,) = loop.variables("bits"), loop.variables("factor", "1")
        with loop.branch(f"{bits} != {last}"):
            loop.assign(last, bits)
            loop.assign(factor, f"power_of_two({bits})")
        return factor

    def _carried(self, node: sp.Expr) -> Carried:
        known = self._body.scopes[-1].carried
        if recurrence := self.recurrence(node):
            return self._written(recurrence)[node]
        if node not in known:
            known[node] = {node: self._normalised(node)}
        return known[node][node]

    def _written(self, recurrence: Recurrence) -> dict[sp.Expr, Carried]:
        known = self._body.scopes[-1].carried
        if recurrence.key not in known:
            loop = LoopState(self._body)
            found = recurrence.write(loop).items()
            known[recurrence.key] = {node: value._replace(seed=loop.seeds.get(node)) for node, value in found}
        return known[recurrence.key]

    def _normalised(self, node: sp.Expr) -> Carried:
        body = self._body
        if len(body.scopes) == 1 and not contains(node, sp.Sum, sp.Product, Integrated, Mantissa):
            # Such as exp(−x) beside xⁿ/n!. It is found only once, and may be of any size.
            wide = body.named(body.wide(node))
            bits = body.named(f"shared_exponent({wide}, {wide}, {wide})", "bits")
            value = f"mantissa_at({wide}, {bits}){'.real' * body.calls.is_real(node)}"
            return Carried(value, bits, Error(0, f"error_at({wide}, {bits})"))
        units, code = body.rounding.of(node)
        size, loop = body.named(f"{body.rounding.size(node)} + {code or 0}", "size"), LoopState(body)
        (bits,), (factor,) = loop.variables("bits"), loop.variables("factor", "1")
        with loop.branch(f"is_off_scale({size} * {factor})"):
            loop.assign(bits, f"bits_in({size})")
            loop.assign(factor, f"2**-{bits}")
        error = Error(units, code and f"{code} * {factor}")
        return Carried(body.named(f"{factor} * {body.stored(node)}"), bits, error)
