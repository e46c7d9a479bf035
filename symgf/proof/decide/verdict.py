"""What `verify` returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import mpmath
import sympy as sp

from ..._errors import clipped


class Status(StrEnum):
    """The status of a verdict: "proved", "checked", "refuted" or "undecided". A definition is "defined"."""

    PROVED = "proved"
    CHECKED = "checked"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    # Only a step of a derivation has this one.
    DEFINED = "defined"


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a claim. It is truthy if the claim is proved or checked.

    Attributes
    ----------
    relations, axioms
        What the proof used. A refutation lists the axioms on which it rests.
    points, digits, seed
        For a checked claim: at how many points the sides were compared, and the digits of agreement.
    point
        For a refuted claim: the value of each symbol, and a `Lambda` for each undefined function.
    lhs_value, rhs_value, difference
        mpmath numbers at that point.
    component
        Which component, or the coefficient of which δ, those values belong to.
    hint
        A sign, conjugate or simple factor that corrects the claim.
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

    def __post_init__(self) -> None:
        vars(self).update(reason=self.reason and clipped(self.reason), notes=tuple(map(clipped, self.notes)))

    def __bool__(self) -> bool:
        return self.status in (Status.PROVED, Status.CHECKED)

    def details(self, digits: int = 12) -> list[tuple[str, str]]:
        """What there is to say besides the status, as headings and text."""
        rows = [("reason", self.reason), ("component", self.component)]
        if self.point is not None:
            rows.append(
                (
                    "at",
                    ", ".join(f"{key}={_plain(value, max(digits, 10))}" for key, value in self.point.items()),
                )
            )
            rows += [("left", _number(self.lhs_value, digits)), ("right", _number(self.rhs_value, digits))]
            if rows[-1][1] == rows[-2][1]:
                rows.append(("left - right", _number(self.difference, digits)))
        if self.points is not None:
            places = "1 point" if self.points == 1 else f"{self.points} points"
            rows.append(("agreement", f"{self.digits} digits at {places} (seed {self.seed})"))
        rows += [
            ("hint", self.hint),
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
        return {key: value for key, value in data.items() if value is not None}

    def __str__(self) -> str:
        return "\n".join([str(self.status), *(f"  {heading}: {text}" for heading, text in self.details())])

    __repr__ = __str__


def _number(value: Any, digits: int) -> str:
    return str(mpmath.nstr(value, digits)).strip("()").replace(" ", "")


def _plain(value: sp.Basic, digits: int) -> str:
    """Short decimals are easier to read than fractions."""
    exact = {
        n: sp.Float(n, 12) for n in value.atoms(sp.Rational) if n.q > 1 and 10**12 % n.q == 0 and abs(n) < 1e6
    }
    exact = {n: decimal for n, decimal in exact.items() if sp.Rational(str(decimal)) == n}
    roots = {number: sp.Float(number, digits) for number in value.atoms(sp.Float)}
    text = str(sp.sstr(value.xreplace({**exact, **roots}), full_prec=False))
    return text.replace(" ", "") if value.is_number else text
