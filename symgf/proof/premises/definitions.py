"""Put in what a defined symbol or function stands for, as a reader would: wherever its name is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import InputError
from ...algebra.fields import Chart, Coordinate, Named, Unknown, as_expression, rank_of
from ...algebra.tree import At, bound, power, substitute
from ..mutants import variables, with_arguments
from .unknowns import application_of, name_of


@dataclass(frozen=True)
class Definition:
    """`subject` is a symbol, or a function of distinct symbols and numbers."""

    label: str
    subject: sp.Expr
    value: sp.Expr
    # The conditions under which a coefficient was solved for.
    given: tuple[sp.Basic, ...] = ()

    @property
    def name(self) -> str:
        found = application_of(self.subject)
        return str(self.subject.name) if found is None else name_of(found.name)

    @property
    def slots(self) -> tuple[sp.Expr, ...]:
        found = application_of(self.subject)
        return () if found is None else found.arguments

    def is_apart_from(self, arguments: Sequence[sp.Expr]) -> bool:
        """As a₁ is from a₂."""
        return any(
            a.is_Number and b.is_Number and a != b for a, b in zip(self.slots, arguments, strict=False)
        )


def definitions_of(
    label: str, subject: object, value: object, given: Sequence[sp.Basic] = ()
) -> Iterator[Definition]:
    """None for a named quantity, which holds its value already."""
    left = as_expression(subject, f"what step {label} defines")
    if isinstance(left, Named) or isinstance(value, sp.MatrixBase):
        return
    right = as_expression(value, f"the value in step {label}")
    if left.is_Pow and left.base.is_Symbol and left.base.is_positive and left.exp.is_Rational:
        left, right = left.base, power(right, 1 / left.exp)
    found = application_of(left)
    slots = [slot for slot in (found.arguments if found else [left]) if not (found and slot.is_Number)]
    if len({slot for slot in slots if slot.is_Symbol}) < len(slots):
        raise InputError(
            f"step {label} cannot be used as a definition of {left}, which is neither a symbol nor a "
            "function of distinct symbols. State it as an equation in given, or assume it"
        )
    yield Definition(label, left, right, tuple(given))


class Replacement(NamedTuple):
    """SymPy has simplified by what was declared of `written`, so `value` must be of that kind."""

    label: str
    written: sp.Expr
    value: sp.Expr
    given: tuple[sp.Basic, ...]


class Expansion:
    """Replaces each defined name by its value, and notes what it has put in for which symbol."""

    def __init__(self, definitions: Sequence[Definition]) -> None:
        self._by_name: dict[str, list[Definition]] = {}
        for new in definitions:
            for old in self._by_name.setdefault(new.name, []):
                if not old.is_apart_from(new.slots) and (old.subject, old.value) != (new.subject, new.value):
                    raise InputError(f"steps {old.label} and {new.label} both define {new.name}")
            self._by_name[new.name].append(new)
        self.replacements: dict[Replacement, None] = {}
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
            for definition in self._by_name.get(symbol.name, ()):
                raise InputError(f"step {definition.label} defines {symbol}, on which the coordinates depend")
        if node.is_Symbol:
            found = None if node.is_Dummy or node in hidden else self._by_name.get(node.name)
            return self._value(found[0], node, {}) if found else node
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
        kept = isinstance(node, sp.Indexed)
        node = with_arguments(node, [*node.args[:kept], *(self(a, hidden) for a in node.args[kept:])])
        name, arguments, _ = application_of(node) or ("", (), None)
        found = [each for each in self._by_name.get(name_of(name), ()) if not each.is_apart_from(arguments)]
        if not found:
            return node
        definition, moved = (
            found[0],
            {a: b for a, b in zip(found[0].slots, arguments, strict=False) if a != b},
        )
        subject, ranks = definition.subject, {rank_of(node), rank_of(definition.subject)}
        is_fit = len(definition.slots) == len(arguments) and all(slot.is_Symbol for slot in moved)
        if not is_fit or len(ranks | ({rank_of(definition.value)} if definition.value != 0 else set())) > 1:
            advice = ". Take its components by sg.dot" * (len(ranks) > 1)
            raise InputError(f"step {definition.label} defines {subject}, which does not fit {node}{advice}")
        return self._value(definition, node, moved)

    def _value(self, definition: Definition, written: sp.Expr, moved: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
        if definition in self._open:
            raise InputError(f"step {definition.label} defines {definition.name} in terms of itself")
        self._open.append(definition)
        try:
            value, *given = (
                self(part, frozenset(definition.slots)) for part in (definition.value, *definition.given)
            )
        finally:
            self._open.pop()
        value = At(value, sp.Tuple(*moved), sp.Tuple(*moved.values())) if moved else value
        conditions = tuple(substitute(relation, moved) for relation in given)
        self.replacements[Replacement(definition.label, written, value, conditions)] = None
        # Elsewhere the substitution has this condition. SymPy may have used up the symbol, as in cos 2πn.
        gone = (pair for pair in moved.items() if pair[0] not in definition.value.free_symbols)
        self.replacements |= {Replacement(definition.label, *pair, ()): None for pair in gone}
        return written * 0 if value == 0 and rank_of(written) else value
