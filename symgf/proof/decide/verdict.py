"""What `verify` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import mpmath
import sympy as sp

from ..._errors import clipped
from ...algebra.tree import abridged
from .correction import Correction

# Arbitrary: a fraction is printed as one up to this denominator, and beyond it as a decimal if that is exact.
SIMPLE_DENOMINATOR = 12


class Status(StrEnum):
    """The status of a verdict: "proved", "checked", "refuted" or "undecided".

    A step of a derivation may also be "defined" or "assumed", or "shown" if it is not judged.
    """

    PROVED = "proved"
    CHECKED = "checked"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    ASSUMED = "assumed"
    DEFINED = "defined"
    SHOWN = "shown"


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a claim. It is truthy if the claim is proved or checked.

    Attributes
    ----------
    relations, axioms
        What the proof used. A refutation lists the axioms on which it rests.
    assumptions
        For a step of a derivation: the labels of the assumed steps on which it rests, directly or not.
    points, digits, seed
        For a checked claim: at how many points the sides were compared, and the digits of agreement.
    point
        For a refuted claim: the value of each symbol, and a `Lambda` for each undefined function.
    lhs_value, rhs_value, difference
        mpmath numbers at that point.
    component
        Which component, or the coefficient of which δ, those values belong to.
    hint
        Where the one slip stands that makes the claim false, and what should stand there.
    corrected
        The claim with that slip mended, which has been verified: its `lhs`, `rhs`, `given` and `laws`.
    reason
        Why it is undecided.
    notes
        How the claim was read, where that was not literal.
    """

    status: Status
    relations: tuple[str, ...] = ()
    axioms: tuple[str, ...] = ()
    points: int | None = None
    digits: int | None = None
    seed: int | None = None
    point: dict[Any, sp.Basic] | None = field(default=None, hash=False)
    lhs_value: Any = None
    rhs_value: Any = None
    difference: Any = None
    component: str | None = None
    hint: str | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    corrected: Correction | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        vars(self).update(reason=self.reason and clipped(self.reason), notes=tuple(map(clipped, self.notes)))

    def __bool__(self) -> bool:
        return self.status in (Status.PROVED, Status.CHECKED)

    def details(self, digits: int = 12) -> list[tuple[str, str]]:
        """What there is to say besides the status, as headings and text."""
        rows = [("reason", self.reason), ("component", self.component)]
        if self.point is not None:
            rows.append(("at", _assignments(self.point, max(digits, 10))))
            rows += [("left", _number(self.lhs_value, digits)), ("right", _number(self.rhs_value, digits))]
            if rows[-1][1] == rows[-2][1]:
                rows.append(("left - right", _number(self.difference, digits)))
        if self.points is not None:
            places = "1 point" if self.points == 1 else f"{self.points} points"
            rows.append(("agreement", f"{self.digits} digits at {places} (seed {self.seed})"))
        rows += [
            ("hint", self.hint),
            ("assumptions", ", ".join(self.assumptions)),
            ("axioms", ", ".join(self.axioms)),
            ("relations", "; ".join(self.relations)),
        ]
        return [
            (heading, clipped(text))
            for heading, text in (*rows, *(("note", note) for note in self.notes))
            if text
        ]

    def as_dict(self) -> dict[str, Any]:
        """For JSON. Numbers that a float could not hold are strings, and what does not apply is left out."""
        data = {key: list(value) if isinstance(value, tuple) else value for key, value in vars(self).items()}
        data["status"] = str(self.status)
        if self.point is not None:
            data["point"] = {str(key): str(value) for key, value in self.point.items()}
            data.update({key: _number(data[key], 17) for key in ("lhs_value", "rhs_value", "difference")})
        if (mended := self.corrected) is not None:
            sides = {"lhs": abridged(mended.lhs), "rhs": abridged(mended.rhs)}
            data["corrected"] = {
                **sides,
                "given": [*map(abridged, mended.given)],
                "laws": [*map(abridged, mended.laws)],
            }
        return {key: value for key, value in data.items() if value is not None}

    def __str__(self) -> str:
        return "\n".join([str(self.status), *(f"  {heading}: {text}" for heading, text in self.details())])

    __repr__ = __str__


def _number(value: Any, digits: int) -> str:
    return str(mpmath.nstr(value, digits)).strip("()").replace(" ", "")


def _assignments(point: Mapping[Any, sp.Basic], digits: int) -> str:
    """A function is written as one would define it. Most components of a field are zero, and come last."""
    parts, zeros = [], []
    for key, value in point.items():
        if not isinstance(value, sp.Lambda):
            parts.append(f"{key}={_plain(value, digits)}")
        elif value.expr == 0:
            zeros.append(str(key))
        else:
            variables = f"({', '.join(map(str, value.variables))})" if value.expr.free_symbols else ""
            parts.append(f"{key}{variables}={_plain(value.expr, digits)}")
    return ", ".join([*parts, *["=".join([*zeros, "0"])] * bool(zeros)])


def _plain(value: sp.Basic, digits: int) -> str:
    """Short decimals are easier to read than fractions."""
    exact = {
        n: sp.Float(n, 12)
        for n in value.atoms(sp.Rational)
        if n.q > SIMPLE_DENOMINATOR and 10**12 % n.q == 0 and abs(n) < 1e6
    }
    exact = {n: decimal for n, decimal in exact.items() if sp.Rational(str(decimal)) == n}
    roots = {number: sp.Float(number, digits) for number in value.atoms(sp.Float)}
    text = str(sp.sstr(value.xreplace({**exact, **roots}), full_prec=False))
    return text.replace(" ", "") if value.is_number else text
