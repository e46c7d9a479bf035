"""What became of the changed claims."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

OUTCOMES = ("killed", "survived", "undecided", "ill-formed")


@dataclass(frozen=True)
class Mutant:
    """A claim with one slip in it, which was not refuted.

    Attributes
    ----------
    kind
        Of the slip: "sign", "factor", "index" or "function".
    place, change
        The way from a side of the claim to the part that was changed, and what was done to it.
    outcome
        "survived" if it still holds, "undecided", or "ill-formed" if it has no meaning or no value.
    cause
        For a survivor, what absorbs the slip: "zero", "symmetry", "operator", "sum", "values", "given",
        "condition", "tolerance" or "unknown".
    reason
        Why it survives, is undecided or is ill-formed, in words.
    """

    kind: str
    place: str
    change: str
    outcome: str
    cause: str | None
    reason: str

    def __str__(self) -> str:
        return f"{self.place}: {self.change} ({self.reason})"


@dataclass(frozen=True)
class Mutation:
    """The mutants of one claim.

    Attributes
    ----------
    possible
        How many there are. More than `tried` if a limit was met.
    killed
        How many were refuted.
    spared
        All others that were tried.
    vacuous
        Why the claim says nothing, or None.
    """

    possible: int = 0
    killed: int = 0
    spared: tuple[Mutant, ...] = ()
    vacuous: str | None = None

    @property
    def tried(self) -> int:
        return self.killed + len(self.spared)

    @property
    def survivors(self) -> tuple[Mutant, ...]:
        return tuple(mutant for mutant in self.spared if mutant.outcome == "survived")

    @property
    def counts(self) -> dict[str, int]:
        """By outcome."""
        others = Counter(mutant.outcome for mutant in self.spared)
        return {outcome: self.killed if outcome == "killed" else others[outcome] for outcome in OUTCOMES}

    def summary(self) -> str:
        """One line, such as "20 of 144 mutants tried: 19 killed, 1 survived"."""
        return summary_of([self])

    def findings(self) -> list[str]:
        """What its author should look at."""
        lines = [f"says nothing: {self.vacuous}"] if self.vacuous else []
        return lines + [f"still holds: {mutant}" for mutant in self.survivors]

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "vacuous": self.vacuous,
            "possible": self.possible,
            "tried": self.tried,
            "counts": self.counts,
            "survivors": [asdict(mutant) for mutant in self.survivors],
            "unsettled": [asdict(mutant) for mutant in self.spared if mutant.outcome != "survived"],
        }


def summary_of(mutations: Sequence[Mutation]) -> str:
    """One line, such as "120 of 300 mutants tried: 111 killed, 9 survived"."""
    tried, possible = sum(m.tried for m in mutations), sum(m.possible for m in mutations)
    counts = {outcome: sum(m.counts[outcome] for m in mutations) for outcome in OUTCOMES}
    outcomes = ", ".join(f"{count} {outcome}" for outcome, count in counts.items() if count)
    whole = f"{tried or 'no'} mutant{'s' * (tried != 1)}"
    return (f"{tried} of {possible} mutants tried" if tried < possible else whole) + f": {outcomes}" * bool(
        tried
    )
