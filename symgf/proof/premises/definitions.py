"""Put in what a defined symbol or function stands for, as a reader would: wherever its name is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import InputError
from ...algebra.fields import Chart, Coordinate, Named, Unknown, as_expression, rank_of
from ...algebra.tree import At, bound, call, power
from ..mutants import variables, with_arguments
from .unknowns import Application, application_of


@dataclass(frozen=True)
class Definition:
    """`subject` is a symbol, or a function of distinct symbols."""

    label: str
    subject: sp.Expr
    value: sp.Expr

    @property
    def name(self) -> str:
        return self.subject.name if self.subject.is_Symbol else self.application.name

    @property
    def application(self) -> Application:
        return application_of(self.subject) or Application("", ())


def definitions_of(label: str, subject: object, value: object) -> Iterator[Definition]:
    """None for a named quantity, which holds its value already."""
    left = as_expression(subject, f"what step {label} defines")
    if isinstance(left, Named) or isinstance(value, sp.MatrixBase):
        return
    right = as_expression(value, f"the value in step {label}")
    if left.is_Pow and left.base.is_Symbol and left.base.is_positive and left.exp.is_Rational:
        left, right = left.base, power(right, 1 / left.exp)
    arguments = (application_of(left) or Application("", (sp.S.One,))).arguments
    if not left.is_Symbol and len({a for a in arguments if a.is_Symbol}) < len(arguments):
        raise InputError(
            f"step {label} cannot be used as a definition of {left}, which is neither a symbol nor a "
            "function of distinct symbols. State it as an equation in given, or assume it"
        )
    yield Definition(label, left, right)


class Expansion:
    """Replaces each defined name by its value, and notes what it has put in for which symbol."""

    def __init__(self, definitions: Sequence[Definition]) -> None:
        self._by_name: dict[tuple[bool, str], Definition] = {}
        for definition in definitions:
            other = self._by_name.setdefault((definition.subject.is_Symbol, definition.name), definition)
            if (other.subject, other.value) != (definition.subject, definition.value):
                raise InputError(f"steps {other.label} and {definition.label} both define {definition.name}")
        # SymPy has simplified by the assumptions on each of these, so its value must meet them.
        self.replaced: dict[sp.Expr, tuple[str, sp.Expr]] = {}
        self._open: list[Definition] = []
        self._memo: dict[tuple[sp.Basic, frozenset[sp.Basic]], sp.Basic] = {}

    def __call__(self, node: sp.Basic, hidden: frozenset[sp.Basic] = frozenset()) -> sp.Basic:
        """The `hidden` symbols are the variables of a sum, an integral or a derivative about it."""
        if not self._by_name:
            return node
        if (node, hidden) not in self._memo:
            self._memo[node, hidden] = self._expanded(node, hidden)
        return self._memo[node, hidden]

    def _expanded(self, node: sp.Basic, hidden: frozenset[sp.Basic]) -> sp.Basic:
        for symbol in node.symbols if isinstance(node, Chart) else [node] * isinstance(node, Coordinate):
            if (definition := self._by_name.get((True, symbol.name))) is not None:
                raise InputError(f"step {definition.label} defines {symbol}, on which the coordinates depend")
        if node.is_Symbol:
            definition = None if node.is_Dummy or node in hidden else self._by_name.get((True, node.name))
            return node if definition is None else self._value(definition, node)
        if isinstance(node, AppliedUndef | sp.Indexed | Unknown):
            return self._call(node, hidden)
        if isinstance(node, sp.Derivative):
            defined = [v for v in dict.fromkeys(variables(node)) if v.is_Symbol and self(v, hidden) != v]
            inner = with_arguments(node, [self(node.args[0], hidden.union(defined)), *node.args[1:]])
            values = sp.Tuple(*(self(variable, hidden) for variable in defined))
            return At(inner, sp.Tuple(*defined), values) if defined else inner
        if isinstance(node, sp.Subs | At):
            body, symbols, values = node.args
            return with_arguments(node, [self(body, hidden.union(symbols)), symbols, self(values, hidden)])
        own = node.args[1:2] if isinstance(node, sp.Limit) else bound(node)
        return with_arguments(node, [self(argument, hidden.union(own)) for argument in node.args])

    def _call(self, node: sp.Expr, hidden: frozenset[sp.Basic]) -> sp.Basic:
        application = application_of(node)
        assert application is not None
        definition = self._by_name.get((False, application.name))
        if definition is None:
            kept = isinstance(node, sp.Indexed)
            return with_arguments(node, [*node.args[:kept], *(self(a, hidden) for a in node.args[kept:])])
        subject, slots = definition.subject, definition.application.arguments
        if isinstance(subject, Unknown) and not isinstance(node, Unknown) and rank_of(subject):
            raise InputError(
                f"step {definition.label} defines {subject} whole; take its components by sg.dot"
            )
        if len(slots) != len(application.arguments) or rank_of(node) != rank_of(definition.value) != 0:
            raise InputError(f"step {definition.label} defines {subject}, which does not fit {node}")
        value = self._value(
            definition, call(node.func, *slots) if isinstance(node, AppliedUndef) else subject
        )
        pairs = [(slot, self(a, hidden)) for slot, a in zip(slots, application.arguments, strict=True)]
        moved = [pair for pair in pairs if pair[0] != pair[1]]
        return At(value, *(sp.Tuple(*part) for part in zip(*moved, strict=True))) if moved else value

    def _value(self, definition: Definition, written: sp.Expr) -> sp.Expr:
        if definition in self._open:
            raise InputError(f"step {definition.label} defines {definition.name} in terms of itself")
        self._open.append(definition)
        try:
            value = self(definition.value, frozenset(definition.application.arguments))
        finally:
            self._open.pop()
        self.replaced[written] = definition.label, value
        return value
