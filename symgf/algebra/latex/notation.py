"""The names in one formula, or in one step of a derivation. No two different things get the same."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._sympy import declared_assumptions
from ..fields import Chart, Coordinate, Named
from ..typesetting import Name, parse_name
from .definitions import (
    body_of,
    by_generality,
    covers,
    family_of,
    needs_definition,
    printed_nodes,
    similarity,
)

Nameable: TypeAlias = sp.Symbol | sp.MatrixSymbol | sp.FunctionClass


def appearance(tex: str) -> str:
    """What is left of a name once the differences that a reader cannot see are gone."""
    plain, bold = re.subn(r"\\mathbf|\\boldsymbol", "", tex.replace("operatorname", "mathrm"))
    return "bold " * bool(bold) + re.sub(r"[{} ]|\\,|wide(?=tilde)", "", plain)


def _without_primes(text: str) -> str:
    return re.sub(r"\^$", "", re.sub(r"'|\\prime", "", text))


class Notation:
    """Assigns distinct names to symbols, functions and named quantities.

    In a document, any definition in `library` may serve here, and those `explained` are already given.
    """

    def __init__(
        self, roots: Iterable[sp.Basic], library: Iterable[Named] = (), explained: Container[sp.Basic] = ()
    ) -> None:
        self.nodes: dict[sp.Basic, None] = {}
        # For each named quantity, and each set of modes, the one whose definition explains it.
        self.defined_by: dict[sp.Basic, sp.Basic] = {}
        self._functions: set[str] = set()
        self._values: set[str] | None = None
        self._families: dict[object, list[Named]] = defaultdict(list)
        self._names: dict[Nameable, Name] = {}
        self._variants: dict[sp.Basic, int] = {}
        self._add_definitions(library)
        fresh = in_view = list(printed_nodes(*roots))
        while fresh := [node for node in dict.fromkeys(fresh) if node not in self.nodes]:
            self.nodes.update(dict.fromkeys(fresh))
            wanting = list(filter(needs_definition, fresh))
            self._add_definitions(node for node in wanting if isinstance(node, Named))
            self.defined_by.update((node, self._general(node)) for node in wanting)
            fresh = [part for node in wanting for part in self.in_definition(self.defined_by[node])]
        # Names that the reader will see have the first claim to go unmarked.
        self._seen: dict[sp.Basic, None] = {}
        for general in (self.defined_by[node] for node in in_view if node in self.defined_by):
            if general not in self._seen and general not in explained:
                in_view += self.in_definition(general)
            self._seen[general] = None

    def _add_definitions(self, nodes: Iterable[Named]) -> None:
        for node in by_generality(nodes):
            family = self._families[family_of(node)]
            if not any(covers(general, node) for general in family):
                family.append(node)

    def _general(self, node: sp.Basic) -> sp.Basic:
        family = self._families[family_of(node)] if isinstance(node, Named) else []
        return next((general for general in family if covers(general, node)), node)

    @staticmethod
    def in_definition(node: sp.Basic) -> Iterator[sp.Basic]:
        return printed_nodes(node, *body_of(node))

    def name(self, thing: Nameable) -> Name:
        """The name of a symbol or an undefined function. A dummy gets one when it is first printed."""
        if isinstance(thing, sp.Symbol) and thing not in self._names and self._values is not None:
            self._names[thing] = _first_free(_candidates(thing), self._values, lambda name: name.tex)
        return self._names.get(thing) or parse_name(getattr(thing, "name", None) or thing.__name__)

    def could_be_called(self, tex: str) -> bool:
        """Before a bracket, this would be read as a function."""
        return _without_primes(appearance(tex)) in {
            r"\delta",
            r"\Gamma",
            *map(_without_primes, self._functions),
        }

    def variant(self, node: sp.Basic) -> int:
        return self._variants.get(self.defined_by.get(node, node), 0)

    @property
    def renamed(self) -> list[Nameable]:
        """The symbols and functions that had to be marked."""
        things = (thing for thing in self._names if not isinstance(thing, sp.Dummy))
        return [thing for thing in things if self._names[thing] != parse_name(thing.name)]

    def assign_names(self, values: set[str], functions: set[str], tex: Callable[[sp.Basic], str]) -> None:
        """Give out the names. `values` and `functions` hold the looks that already have a meaning."""
        self._values = taken = set(values)
        symbols = {node for node in self.nodes if node.is_Symbol and not node.is_Dummy}
        symbols.update(s for node in self.nodes if isinstance(node, Chart) for s in node.coords)
        for symbol in sorted(symbols, key=_precedence):
            self.name(symbol)
        # The prime in a function's own name could pass for a derivative.
        has_primes = any(node.is_Derivative for node in self.nodes)
        self._functions = set(functions)
        undefined = {node.func for node in self.nodes if isinstance(node, AppliedUndef)}
        for function in sorted(undefined, key=lambda f: (f.name, str(declared_assumptions(f)))):
            self._names[function] = _first_free(
                map(parse_name(function.name).variant, count()),
                self._functions,
                lambda name: (replace(name, primes=0) if has_primes else name).tex,
            )
        taken |= {appearance(tex(node)) for node in self.nodes if node.is_Function and not node.has(sp.Dummy)}
        self._assign_definition_marks(taken, tex)

    def _assign_definition_marks(self, taken: set[str], tex: Callable[[sp.Basic], str]) -> None:
        members = defaultdict(list)
        for node, general in self.defined_by.items():
            members[general].append(node)

        def are_confusable(first: sp.Basic, second: sp.Basic) -> bool:
            """A name is no nearer to its own definition than to the other."""
            if not (isinstance(first, Named) and isinstance(second, Named)):
                return False
            return family_of(first) == family_of(second) and any(
                similarity(node, other) >= similarity(node, own)
                for own, other in ((first, second), (second, first))
                for node in members[own]
            )

        for general in dict.fromkeys([*self._seen, *members]):
            rivals = {mark for other, mark in self._variants.items() if are_confusable(general, other)}
            for mark in (mark for mark in count() if mark not in rivals):
                self._variants[general] = mark
                appearances = {appearance(tex(node)) for node in members[general]}
                if taken.isdisjoint(appearances):
                    taken |= appearances
                    break


def _precedence(symbol: sp.Symbol) -> tuple[bool, str, str]:
    return not isinstance(symbol, Coordinate), symbol.name, str(sorted(symbol.assumptions0.items()))


def _candidates(symbol: sp.Symbol) -> Iterator[Name]:
    """A dummy's own name is seldom anyone's choice, so any free letter will do."""
    name = symbol.name
    if symbol.is_Dummy:
        is_automatic = re.fullmatch(r"_.*|Dummy_\d+|xi(_\d+)?", name)
        letters = "lpqnm" if symbol.is_integer else "tuvws"
        yield from map(parse_name, [*([] if is_automatic else [name]), *letters])
        yield from (parse_name(f"{letters[0]}_{number}") for number in count(1))
    yield from map(parse_name(name).variant, count())


def _first_free(names: Iterable[Name], taken: set[str], tex: Callable[[Name], str]) -> Name:
    name = next(name for name in names if appearance(tex(name)) not in taken)
    taken.add(appearance(tex(name)))
    return name
