"""The derivatives of the unknown functions, and an order on them that differentiation keeps."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import Unsupported
from ...algebra.functions import differentiate, is_unknown
from ...algebra.normal import Domain, tidy
from ...algebra.tree import call, contains, jet, rewrite, split_jet, walk
from .conjugates import original_of

Signatures = Mapping[sp.FunctionClass, tuple[sp.Symbol, ...]]
_probe = sp.Dummy("jet")


class Derivative(NamedTuple):
    """An unknown function, differentiated so many times by each variable of the laws."""

    function: sp.FunctionClass
    orders: tuple[int, ...]

    def divides(self, other: "Derivative") -> bool:
        """`other` is this one, or a derivative of it."""
        return self.function == other.function and all(map(int.__le__, self.orders, other.orders))

    def raised(self, axis: int, by: int = 1) -> "Derivative":
        return self._replace(orders=tuple(n + by * (j == axis) for j, n in enumerate(self.orders)))


def jets_in(*exprs: sp.Basic) -> Iterator[sp.Expr]:
    """Each call of an undefined function, and each derivative of one."""
    roots = list(exprs)
    while roots:
        nodes = walk(*roots, enter=lambda node: contains(node, AppliedUndef) and not is_unknown(node))
        found = [node for node in nodes if is_unknown(node)]
        yield from found
        roots = [argument for node in found for argument in split_jet(node)[0].args if argument.args]


def has_unknowns(expr: sp.Basic) -> bool:
    return contains(expr, AppliedUndef)


def slope_in(expr: sp.Expr, node: sp.Expr) -> sp.Expr:
    """The partial derivative by one jet, with the others held fixed."""
    named = rewrite(expr, lambda part: _probe if part == node else part if is_unknown(part) else None)
    return rewrite(tidy(differentiate(named, _probe)), {_probe: node}.get)


class Ranking:
    """A Riquier ranking in two blocks, each by total order.

    It is chosen so that the leading coefficients cannot vanish. A function that only ever multiplies others,
    as ε(x) does, is in the lower block. A source, whose coefficient is a number, leads among its equals.
    """

    def __init__(
        self, signatures: Signatures, laws: Sequence[sp.Expr], domain: Domain, others: Sequence[sp.Symbol]
    ) -> None:
        """`others` are variables on which no unknown depends."""
        self.signatures = dict(signatures)
        longest_first = sorted(signatures.values(), key=len, reverse=True)
        self.variables = (*dict.fromkeys(v for arguments in longest_first for v in arguments), *others)
        terms = [[_Term.of(law, node, domain) for node in jets_in(law)] for law in laws]
        self._blocks, self._priorities = _standing(signatures, [term for law in terms for term in law])
        # The variable whose derivatives lead among those of one order.
        self._first = min(range(len(self.variables)), key=lambda axis: self._risk(terms, axis), default=0)

    def key(self, derivative: Derivative) -> tuple[object, ...]:
        return self._key(derivative, self._first)

    def _key(self, derivative: Derivative, first: int) -> tuple[object, ...]:
        function, orders = derivative
        return (
            self._blocks[function],
            sum(orders),
            orders[first : first + 1],
            orders,
            self._priorities[function],
        )

    def _risk(self, laws: Sequence[Sequence["_Term"]], first: int) -> int:
        """How many of the laws would have a leading coefficient that may vanish."""

        def height(term: _Term) -> tuple[object, ...]:
            derivative = self.derivative_of(term.node)
            return () if derivative is None else self._key(derivative, first)

        return sum(not max(law, key=height).is_safe for law in laws if law)

    def derivative_of(self, node: sp.Expr) -> Derivative | None:
        """The derivative that a jet is, wherever it is taken. None if no law has its function."""
        function_call, orders = split_jet(node)
        arguments = self.signatures.get(function_call.func)
        if arguments is None or len(arguments) != len(orders):
            return None
        counts = dict(zip(arguments, orders, strict=True))
        return Derivative(function_call.func, tuple(counts.get(variable, 0) for variable in self.variables))

    def node_of(self, derivative: Derivative) -> sp.Expr:
        """Its jet, at the point of the laws."""
        arguments = self.signatures[derivative.function]
        counts = dict(zip(self.variables, derivative.orders, strict=True))
        return jet(call(derivative.function, *arguments), [counts[variable] for variable in arguments])


class _Term(NamedTuple):
    """A jet in a law, and what its coefficient is like."""

    node: sp.Expr
    is_linear: bool
    is_safe: bool

    @classmethod
    def of(cls, law: sp.Expr, node: sp.Expr, domain: Domain) -> "_Term":
        try:
            slope = slope_in(law, node)
        except Unsupported:
            return cls(node, False, False)
        return cls(node, not has_unknowns(slope), not has_unknowns(slope) and domain.is_nonzero(slope))


def _standing(
    functions: Iterable[sp.FunctionClass], terms: Iterable[_Term]
) -> tuple[dict[sp.FunctionClass, bool], dict[sp.FunctionClass, int]]:
    """The block of each function, and its priority. A function and its conjugate are neighbours."""
    own = {function: original_of(function) or function for function in functions}
    is_linear = dict.fromkeys(own.values(), False)
    risks, orders = dict.fromkeys(own.values(), 0), dict.fromkeys(own.values(), 0)
    for term in terms:
        function_call, counts = split_jet(term.node)
        function = own[function_call.func]
        is_linear[function] |= term.is_linear
        risks[function] |= not term.is_safe
        orders[function] = max(orders[function], sum(counts))
    stated = [*is_linear]
    lowest_first = sorted(own, key=lambda f: (-risks[own[f]], -orders[own[f]], -stated.index(own[f])))
    return {f: is_linear[own[f]] for f in own}, {f: j for j, f in enumerate(lowest_first)}
