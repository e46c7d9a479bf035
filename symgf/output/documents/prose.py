"""Running text with formulas in it, and what a verdict says in such text."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import mpmath
import sympy as sp

from ...algebra.latex import Printer
from ...algebra.tree import call
from ...algebra.typesetting import LETTERS, broken
from ...proof.decide import SIMPLE_DENOMINATOR, Verdict


class Math(NamedTuple):
    tex: str


class Detail(NamedTuple):
    """One row of what a verdict says."""

    heading: str
    prose: "Prose"


# A str in it is text, whatever it holds.
Prose = list[str | Math]

# Of the values in a counterexample. Arbitrary.
_DIGITS = 7
# In ems. Fitted to half a page, and to a phone; tests/output/test_documents.py measures both.
_INLINE_WIDTH = 15
_GREEK = {name: letter for letter, name in LETTERS.items()}


def separated(items: Iterable[Prose], separator: str = ", ") -> Prose:
    return [part for item in items for part in (separator, *item)][1:]


def inline(printer: Printer, node: sp.Basic) -> Prose:
    """In pieces, between which a line may break."""
    with printer.within(_INLINE_WIDTH):
        return separated(([Math(tex)] for _, tex in broken(printer.box(node), _INLINE_WIDTH)), " ")


def _decimal(value: sp.Basic) -> sp.Basic:
    """A fraction as a decimal where that is exact."""
    short = (
        n for n in value.atoms(sp.Rational) if n.q > SIMPLE_DENOMINATOR and 10**9 % n.q == 0 and abs(n) < 1e6
    )
    exponents = {node.exp for node in value.atoms(sp.Pow)}
    changes = {n: sp.Float(float(n)) for n in short if n not in exponents}
    return value.xreplace(changes | {n: sp.Float(n, 12) for n in value.atoms(sp.Float)})


def _assignments(verdict: Verdict) -> list[sp.Eq]:
    """A function's variables are written as the claim's symbols of their names, or they would get tildes."""
    point, found = verdict.point or {}, []
    symbols = {key.name: key for key in point if isinstance(key, sp.Symbol)}
    for key, value in point.items():
        if isinstance(value, sp.Lambda):
            own = {slot: symbols.get(slot.name, slot) for slot in value.variables}
            key, value = call(key, *own.values()), value.expr.xreplace(own)
        found.append(sp.Eq(key, _decimal(value), evaluate=False))
    return found


def mentioned_by(verdict: Verdict | None) -> list[sp.Basic]:
    """The formulas in its details, whose symbols a printer must know."""
    if verdict is None:
        return []
    wording = verdict.corrected.wording if verdict.corrected else ()
    return [*_assignments(verdict), *(part for part in wording if isinstance(part, sp.Basic))]


def _value(printer: Printer, value: complex | None) -> Prose:
    number = mpmath.mpmathify(value)
    real, imaginary = (sp.Float(part, _DIGITS) for part in (number.real, number.imag))
    return inline(printer, real + imaginary * sp.I)


def details(verdict: Verdict, printer: Printer) -> list[Detail]:
    """The rows of `Verdict.details`, with their mathematics typeset."""
    rows = []
    for heading, text in verdict.details(_DIGITS):
        prose: Prose = [text]
        if heading == "at":
            prose = separated(inline(printer, item) for item in _assignments(verdict))
        elif heading in ("left", "right", "left - right"):
            values = {"left": verdict.lhs_value, "right": verdict.rhs_value}
            heading, prose = (
                heading if heading in values else "difference",
                _value(printer, values.get(heading, verdict.difference)),
            )
        elif heading == "component":
            prose = [
                re.sub(r"[A-Za-z]+", lambda w: _GREEK.get(w[0], w[0]), text)
                .replace("'", "′")
                .replace(" - ", " − ")
            ]
        elif heading == "hint" and verdict.corrected and (wording := verdict.corrected.wording):
            prose = [
                bit
                for part in wording
                for bit in ([part] if isinstance(part, str) else inline(printer, part))
            ]
        rows.append(Detail(heading, prose))
    return rows
