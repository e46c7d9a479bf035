"""Answer the questions that the table of families asks about the arguments of a call."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp

from ..functions import Condition, Family
from ..tree import ZERO, add, free, substitute
from .ring import tidy

if TYPE_CHECKING:
    from .domain import Domain


class DomainKnowledge:
    """What a domain knows of the arguments of one call. It implements `functions.family.Knowledge`."""

    def __init__(self, domain: "Domain", symbols: Sequence[sp.Symbol], arguments: Sequence[sp.Expr]) -> None:
        self.domain = domain
        self.values = dict(zip(symbols, arguments, strict=True))
        self.used_an_integer = self.by_continuity = False
        self._answers: dict[Condition, tuple[bool, bool]] = {}

    def answer(self, condition: Condition) -> tuple[bool, bool]:
        """Whether it holds, and whether that rests on a symbol's being an integer."""
        if condition not in self._answers:
            self.used_an_integer = False
            self._answers[condition] = bool(condition(self)), self.used_an_integer
        return self._answers[condition]

    def _value(self, expr: sp.Expr) -> sp.Expr:
        return self.values[expr] if expr.is_Symbol else tidy(substitute(expr, self.values))

    def equals(self, expr: sp.Expr, value: sp.Expr | int) -> bool:
        return bool(self._value(expr) == value)

    def is_rational(self, expr: sp.Expr) -> bool:
        return bool(self._value(expr).is_Rational)

    def is_integer(self, expr: sp.Expr) -> bool:
        value = self._value(expr)
        answer = self.domain.is_integer(value)
        self.used_an_integer |= answer and bool(free(value))
        return answer

    def is_positive(self, expr: sp.Expr) -> bool:
        return self.domain.is_positive(self._value(expr))

    def is_nonnegative(self, expr: sp.Expr) -> bool:
        return self.domain.is_nonnegative(self._value(expr))

    def is_nonzero(self, expr: sp.Expr) -> bool:
        return self.domain.is_nonzero(self._value(expr))

    def is_continuous(self, expr: sp.Expr) -> bool:
        return self.domain.is_continuous(self._value(expr))

    def _split(self, expr: sp.Expr) -> tuple[sp.Rational, sp.Expr]:
        value = self._value(expr)
        if value.is_Rational:
            return value, ZERO
        if value.is_Add and value.args[0].is_Rational:
            return value.args[0], add(*value.args[1:])
        return ZERO, value

    def is_generic(self, expr: sp.Expr) -> bool:
        return self.by_continuity and self.is_continuous(expr)

    def fraction(self, expr: sp.Expr) -> sp.Rational:
        return self._split(expr)[0] % 1

    def looks_negative(self, expr: sp.Expr) -> bool:
        constant, rest = self._split(expr)
        return bool(constant < 0) if rest is ZERO else self.domain.looks_negative(rest)


class KnowledgeCache:
    """A family's solutions and their derivatives all ask the same questions, which are answered once."""

    def __init__(self, domain: "Domain") -> None:
        self._domain = domain
        self._known: dict[tuple[str, tuple[sp.Expr, ...]], DomainKnowledge] = {}

    def of(self, family: Family, arguments: tuple[sp.Expr, ...]) -> DomainKnowledge:
        key = family.name, arguments
        if key not in self._known:
            self._known[key] = DomainKnowledge(self._domain, family.arguments, arguments)
        return self._known[key]
