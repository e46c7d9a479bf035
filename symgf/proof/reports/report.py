"""The steps of a derivation, with their verdicts."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...algebra.latex import Printer
from ...algebra.theory import Theory
from ...algebra.tree import PickledAsStated, abridged
from ..decide import Status, Verdict
from .mutation_report import Mutation, summary_of
from .source import Source


@dataclass(frozen=True)
class Step(PickledAsStated):
    """One step of a report.

    Attributes
    ----------
    kind
        "definition", "assumption", "claim", "reading", "erratum", "approximation" or "solution".
        In a file that is read, also "equation", "condition" and "remark", which is not judged.
    source
        For an equation of a file: its `file`, `line` and `text`. If it could not be read, its sides are None.
    lhs, rhs, given, verdict
        For an erratum, those of its corrected form.
    using, laws
        The labels of the steps that it uses, and the equations that hold throughout for it.
    for_all
        For an assumption about unknown functions: its variables. Its other symbols are fixed. For a
        solution: the further variables for all of which its conditions hold.
    conditions, values
        For a solution: each (lhs, rhs) that was solved, and each (unknown, value). Its `lhs` and `rhs` are
        the unknowns and the values, as columns if there are several.
    printed, printed_given, printed_verdict
        For an erratum: the two sides as printed, their conditions, and their verdict.
    location
        The file and line that state the step.
    convention
        Its time factor: "physics" for exp(−iωt), "engineering" for exp(+jωt).
    over, rtol, atol
        For an approximation: each (symbol, (low, high)), and the error that it allows.
    mutation
        After ``run(mutate=True)``, for a claim that holds: what became of its mutants.
    theory
        What it is judged by. Printing and export use it too.
    """

    label: str
    kind: str
    lhs: Any
    rhs: Any
    note: str = ""
    given: tuple[Any, ...] = ()
    verdict: Verdict = field(default_factory=lambda: Verdict(Status.DEFINED))
    printed: tuple[Any, Any] | None = None
    printed_given: tuple[Any, ...] = ()
    printed_verdict: Verdict | None = None
    location: str = ""
    seconds: float = 0.0
    convention: str = "physics"
    over: tuple[tuple[Any, Any], ...] = ()
    rtol: float = 0.0
    atol: float = 0.0
    mutation: Mutation | None = None
    theory: Theory = field(default_factory=Theory, repr=False, compare=False)
    using: tuple[str, ...] = ()
    laws: tuple[Any, ...] = ()
    for_all: tuple[Any, ...] | None = None
    conditions: tuple[tuple[Any, Any], ...] = ()
    values: tuple[tuple[Any, Any], ...] = ()
    source: Source | None = None

    @property
    def is_approximate(self) -> bool:
        """It is stated with ≈."""
        return self.kind == "approximation" or (self.source is not None and self.source.is_approximate)

    @property
    def reading(self) -> str | None:
        """For an equation of a file: what was read, in LaTeX. None if it could not be."""
        if self.source is None or self.lhs is None:
            return None
        parts = [self.lhs, self.rhs, *self.given]
        printer = Printer(parts, self.convention, theory=self.theory, position=self.source.position)
        sign = r"\approx" if self.is_approximate else "="
        equation = printer.equation(printer.box(self.lhs), sign, printer.box(self.rhs))
        return r", \quad ".join([equation.tex, *(printer.box(each).tex for each in self.given)])

    @property
    def status(self) -> Status:
        """That of its verdict; for an erratum, of the corrected form."""
        return self.verdict.status

    @property
    def printed_status(self) -> Status | None:
        """That of an erratum's printed form."""
        return None if self.printed_verdict is None else self.printed_verdict.status

    @property
    def ok(self) -> bool:
        """It is defined or assumed, or it holds and was not found vacuous.

        For an erratum, the printed form is refuted too.
        """
        return (
            self.kind == "definition"
            or self.status in (Status.ASSUMED, Status.SHOWN)
            or (bool(self.verdict) and self.printed_status in (None, Status.REFUTED) and not self.vacuous)
        )

    @property
    def vacuous(self) -> str | None:
        """Why the claim says nothing, if it was mutated and found to."""
        return None if self.mutation is None else self.mutation.vacuous

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        data = {
            "label": self.label,
            "kind": self.kind,
            "ok": self.ok,
            "note": self.note,
            "using": list(self.using),
            **self.verdict.as_dict(),
        }
        listed = {"laws": self.laws, "for_all": self.for_all}
        data.update({key: [*map(abridged, items)] for key, items in listed.items() if items})
        if self.source is not None:
            data.update(
                file=self.source.file, line=self.source.line, source=self.source.text, reading=self.reading
            )
        if self.values:
            data["values"] = {str(unknown): str(value) for unknown, value in self.values}
        if self.printed_verdict is not None:
            data.update(printed_status=str(self.printed_status), printed=self.printed_verdict.as_dict())
        if self.mutation is not None:
            data["mutation"] = self.mutation.as_dict()
        return {**data, "seconds": round(self.seconds, 3)}


@dataclass(frozen=True)
class Report(PickledAsStated):
    """The steps of a derivation with their verdicts. ``report["16"]`` is the step with that label.

    If only some steps were run, `rests_on` has the others that they use, directly or not.
    """

    title: str
    source: str
    steps: tuple[Step, ...]
    convention: str = "physics"
    rests_on: tuple[Step, ...] = ()

    @property
    def assumptions(self) -> tuple[Step, ...]:
        """The steps that are taken on trust, each once."""
        return tuple(step for step in (*self.rests_on, *self.steps) if step.status == Status.ASSUMED)

    @property
    def ok(self) -> bool:
        """Every claim holds, and every erratum's printed form is refuted."""
        return all(step.ok for step in self.steps)

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, label: str | int) -> Step:
        for step in (*self.steps, *self.rests_on):
            if step.label == str(label):
                return step
        raise KeyError(
            f"no step is labelled {label!r}; the labels are {', '.join(s.label for s in self.steps)}"
        )

    def __contains__(self, label: object) -> bool:
        return any(step.label == str(label) for step in self.steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def summary(self) -> str:
        """One line, such as "12 proved, 1 checked, 2 defined; 3 errata confirmed"."""
        counts = Counter(step.status for step in self.steps)
        text = ", ".join(f"{counts[status]} {status}" for status in Status if counts[status]) or "no steps"
        errata = [step.ok for step in self.steps if step.kind == "erratum"]
        share = "" if all(errata) else f"{sum(errata)} of "
        parts = [text]
        if errata:
            parts.append(f"{share}{len(errata)} errat{'um' if len(errata) == 1 else 'a'} confirmed")
        if mutations := [step.mutation for step in self.steps if step.mutation is not None]:
            parts.append(summary_of(mutations))
        if vacuous := sum(bool(step.vacuous) for step in self.steps):
            parts.append(f"{vacuous} {'claim says' if vacuous == 1 else 'claims say'} nothing")
        return "; ".join(parts)

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        steps = [step.as_dict() for step in self.steps]
        return {
            "title": self.title,
            "source": self.source,
            "convention": self.convention,
            "ok": self.ok,
            "assumptions": [step.label for step in self.assumptions],
            "steps": steps,
            **({"rests_on": [step.as_dict() for step in self.rests_on]} if self.rests_on else {}),
        }

    def __repr__(self) -> str:
        width = max((len(step.label) for step in self.steps), default=0)
        lines = []
        for step in self.steps:
            said = (step.note + f" [from {', '.join(step.using)}]" * bool(step.using)).lstrip()
            lines.append(f"  {step.label:<{width}}  {step.status:<9}  {said}".rstrip())
            lines += [" " * (width + 15) + line for line in (step.mutation or Mutation()).findings()]
        return "\n".join([self.title, *lines, self.summary()])
