"""Where a step stands in a LaTeX or Markdown file, and the ways in which it can be read."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Reading(NamedTuple):
    """One way to read an equation.

    Attributes
    ----------
    cases
        Each (lhs, rhs, given) that must hold.
    guesses
        What it takes for granted, as clauses.
    difference, declaration
        For another reading: how it differs from the first, and the line that would choose it.
    is_accepted
        It is so usual that an equation which holds so is proved.
    """

    cases: tuple[tuple[Any, Any, tuple[Any, ...]], ...]
    guesses: tuple[str, ...] = ()
    difference: str = ""
    declaration: str = ""
    is_accepted: bool = False


class Doubt(NamedTuple):
    """Why a failure may be no fault. Unless it `is_firm`, one slip that mends the claim overcomes it."""

    cause: str
    declaration: str = ""
    is_firm: bool = False


@dataclass(frozen=True)
class Source:
    """An equation of a file.

    Attributes
    ----------
    file, line, text
        Where its row starts, and what stands there.
    problem
        Why it cannot be read, if it cannot.
    readings
        The likeliest comes first.
    is_approximate
        It was stated with ≈ or ∼.
    position
        The letter by which the file names the position vector.
    law
        If it has unknown fields or functions: the reading in which it may be assumed.
    """

    file: str
    line: int
    text: str
    problem: str | None = None
    readings: tuple[Reading, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    is_approximate: bool = False
    law: Reading | None = None
    position: str = "R"
