"""The body of one generated function: its statements, its loops, and the values that it has computed.

Each value is computed once, and outside every loop whose index it lacks. The code of a single operation comes
from `plain_doubles` or `wide_numbers`, and the estimate of its rounding from `rounding`.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import sympy as sp

from ...algebra.tree import ONE, free, ordered, walk
from ..stability import (
    Call,
    Calls,
    LegendreP,
    LegendreQ,
    NextOrder,
    RootSign,
    hazards,
)
from .carried_values import CarriedValues
from .exactness import Exactness
from .names import Names
from .operations import is_reciprocal, operands_of
from .plain_doubles import PlainDoubles
from .rounding import Error, Rounding
from .sequences import Carried
from .wide_numbers import WideNumbers

# Longer code is given a name, for the reader's sake. Arbitrary.
_LONGEST_LINE = 80
# The value of each of these functions always gets a name, with this stem.
_STEMS = {LegendreP: "P", NextOrder: "P", LegendreQ: "Q", RootSign: "side"}
_STEMS |= {sp.jn: "j", sp.yn: "y", sp.hn1: "h", sp.hn2: "h"}
_STEMS |= {sp.besselj: "J", sp.bessely: "Y", sp.hankel1: "H", sp.hankel2: "H", sp.besselk: "K"}


@dataclass
class Scope:
    """A function's body, or that of a loop over `index`, which changes by `step`."""

    index: sp.Symbol | None = None
    step: int = 1
    lines: list[str] = field(default_factory=list)
    # The code of each value, by its node and whether it is `Wide`.
    known: dict[tuple[sp.Expr, bool], str] = field(default_factory=dict)
    # The names of a call's results, by its code.
    results: dict[str, list[str]] = field(default_factory=dict)
    errors: dict[sp.Expr, Error] = field(default_factory=dict)
    sizes: dict[sp.Expr, str] = field(default_factory=dict)
    # The functions that each recurrence gives, by its key.
    carried: dict[sp.Expr, dict[sp.Expr, Carried]] = field(default_factory=dict)

    def forked(self) -> "Scope":
        """With no statements yet. What it comes to know, this one does not."""
        copies: dict[str, Any] = {
            name: dict(known) for name, known in vars(self).items() if isinstance(known, dict)
        }
        return replace(self, lines=[], **copies)


class Body:
    """Its methods return the code of a value, and append the statements that this needs to `scopes`.

    Parameters
    ----------
    roots
        The expressions that it will compute.
    arguments
        The name of each symbol.
    parameters
        The orders and degrees, and the other whole numbers.
    write_loop
        Writes the loop of a sum or a product.
    displacements
        If given, the body is in `Wide` numbers. Each is the code that makes a quantity's zero infinitesimal.
    """

    def __init__(
        self,
        roots: Sequence[sp.Expr],
        arguments: Mapping[sp.Symbol, str],
        parameters: frozenset[sp.Symbol],
        names: Names,
        write_loop: Callable[["Body", sp.Expr], None],
        displacements: Mapping[sp.Expr, str] | None = None,
    ) -> None:
        self.roots, self.parameters, self.names, self.calls = roots, parameters, names, Calls(roots)
        self.is_wide, self._write_loop = displacements is not None, write_loop
        self.scopes = [Scope(known={(symbol, False): name for symbol, name in arguments.items()})]
        self.uses, self._counted = Counter(roots), set[sp.Basic]()
        for root in roots:
            self.adopted(root)
        self.harmless = hazards.harmless_arguments(roots, parameters, self.calls)
        # A function that underflows is 0, and not NaN. An integrand tests the result itself.
        self.may_underflow = False
        self.exactness = Exactness(parameters, self.calls.domain, displacements or {})
        self.rounding: Rounding = Rounding(self)
        self.carried: CarriedValues = CarriedValues(self)
        self.plain_doubles, self.wide_numbers = PlainDoubles(self), WideNumbers(self, displacements or {})

    @property
    def lines(self) -> list[str]:
        """Those of the innermost open scope."""
        return self.scopes[-1].lines

    def adopted(self, root: sp.Expr) -> sp.Expr:
        """Count the uses of its parts, so that those which are shared get names."""
        new = [
            node
            for node in walk(root, enter=lambda node: node not in self._counted)
            if node not in self._counted
        ]
        self._counted.update(new)
        self.uses.update(part for node in new for part in (*node.args, *operands_of(node)))
        return root

    def value(self, node: sp.Expr) -> str:
        return self.wide(node) if self.is_wide else self.plain(node)

    def plain(self, node: sp.Expr) -> str:
        return self._computed_once(node, False, self.plain_doubles.code)

    def wide(self, node: sp.Expr) -> str:
        return self._computed_once(node, True, self.wide_numbers.code)

    def named(self, text: str, stem: str = "t") -> str:
        """A variable that holds this code's value."""
        if text.isidentifier():
            return text
        name = self.names.new(stem, numbered=True)
        self.lines.append(f"{name} = {text}")
        return name

    def stored(self, node: sp.Expr) -> str:
        """Its plain value as a name or a number, which may be repeated at no cost."""
        with self.hoisted(node) as scope:
            text = self.plain(node)
            if re.fullmatch(r"-?[\d.]+", text):
                return f"({text})"
            scope.known[node, False] = self.named(text)
            return scope.known[node, False]

    @contextmanager
    def hoisted(self, node: sp.Expr) -> Iterator[Scope]:
        """Write outside every loop whose index the node lacks."""
        depth = len(self.scopes) - 1
        while depth and self.scopes[depth].index not in free(node):
            depth -= 1
        inner = self.scopes[depth + 1 :]
        del self.scopes[depth + 1 :]
        yield self.scopes[depth]
        self.scopes += inner

    def _computed_once(self, node: sp.Expr, is_wide: bool, code_of: Callable[[sp.Expr], str]) -> str:
        innermost = self.scopes[-1]
        with self.hoisted(node) as scope:
            if (node, is_wide) not in scope.known:
                text = code_of(node)
                is_short = not node.args and not (is_wide and node.is_Symbol)
                is_reused = self.uses[node] > 1 or scope is not innermost
                if not is_short and (is_reused or node.func in _STEMS or len(text) > _LONGEST_LINE):
                    text = self.named(text, _stem(node))
                scope.known[node, is_wide] = text
            return scope.known[node, is_wide]

    def loop(self, node: sp.Expr, is_wide: bool) -> str:
        """The total of a sum or a product."""
        self._write_loop(self, node)
        return self.scopes[-1].known[node, is_wide]

    def chained(self, parts: Sequence[str], join: Callable[[str, str], str]) -> str:
        """The parts joined from the left, with a name wherever the code grows long."""
        return reduce(lambda a, b: join(self.named(a) if len(a) > _LONGEST_LINE else a, b), parts)

    def called(self, call: Call, arguments: list[str]) -> str:
        """The result of a routine, which is called only once with the same arguments."""
        text, scope = call.template.format(*arguments), self.scopes[-1]
        if call.result is None and (self.is_wide or not call.is_wide):
            return text
        if text not in scope.results:
            count = 1 if call.result is None else call.results
            scope.results[text] = [self.names.new("w", numbered=True) for _ in range(count)]
            scope.lines.append(f"{', '.join(scope.results[text])} = {text}")
            scope.lines += [f"{call.flag} = {call.flag} or {scope.results[text][-1]}"] * bool(call.flag)
        return scope.results[text][call.result or 0]

    def call_result(self, node: sp.Expr) -> str:
        """What the function's routine returns for plain arguments."""
        call = self.calls.of(node)
        given = map(self.stored if call.is_wide else self.plain, call.arguments)
        return self.called(
            call, [f"widen({a})" if j < call.wide_arguments else a for j, a in enumerate(given)]
        )

    def fraction(self, node: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """The factors of its numerator, and those of its denominator."""

        def unshared(product: sp.Expr) -> Iterator[sp.Expr]:
            for factor in product.args:
                yield from unshared(factor) if factor.is_Mul and self.uses[factor] == 1 else [factor]

        factors = list(unshared(node)) if node.is_Mul else [node]
        below = [operands_of(factor)[0] for factor in factors if is_reciprocal(factor)]
        return [factor for factor in factors if not is_reciprocal(factor)] or [ONE], below

    def selector(self, switch: sp.Expr, text: str) -> str:
        """The real number whose sign selects a case, from the code of the switch's argument.

        A test for zero takes a complex number too. Any other has no value unless its argument is real.
        """
        if self.calls.is_real(switch.args[0]):
            return f"({text}).real"
        text = self.named(text)
        is_test_for_zero = switch.args[1] == switch.args[3]
        return f"norm1({text})" if is_test_for_zero else f"({text}.real if {text}.imag == 0 else NAN)"

    def stored_selector(self, switch: sp.Expr) -> str:
        """The same as a name, outside every loop whose index the argument lacks."""
        with self.hoisted(switch.args[0]) as scope:
            if (text := self.selector(switch, self.stored(switch.args[0]))) not in scope.results:
                scope.results[text] = [self.named(text)]
            return scope.results[text][0]

    def is_on_axes(self, node: sp.Expr) -> str:
        """The test that each of its symbols is real or imaginary."""
        names = [self.plain(symbol) for symbol in ordered(free(node)) if not symbol.is_real]
        return " and ".join(f"({name}.real == 0 or {name}.imag == 0)" for name in names) or "True"


def _stem(node: sp.Expr) -> str:
    if isinstance(node, sp.Function) and node.func not in _STEMS:
        symbols = [argument.name for argument in node.args if argument.is_Symbol]
        return "_".join([node.func.__name__, *symbols])
    return _STEMS.get(node.func, "t")
