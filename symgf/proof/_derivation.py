"""A paper as a list of numbered steps."""

import inspect
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from .._errors import InputError
from ..algebra._latex_printer import imaginary_unit
from ._approximation import approximate
from ._claim import sides_of
from ._notebook import Displayed
from ._report import Report, Step
from ._verdict import Status, Verdict
from ._verify import DEFAULT_TIMEOUT, guarded, require_timeout, verify

_Check = Callable[[float | None], Verdict]


@dataclass(frozen=True)
class _Entry:
    step: Step
    timeout: float | None
    check: _Check | None = None
    check_printed: _Check | None = None


class Derivation(Displayed):
    """A paper, step by step. Nothing is verified until `run`.

    Each step has a label of its own, such as the paper's equation number, and a note of one sentence.
    `given` and `timeout` are as for `symgf.verify`.

    `convention` records the time factor: "physics" for exp(−iωt), "engineering" for exp(+jωt). Documents
    state it, and print the imaginary unit as i or j. It changes no formula. A step takes the value that the
    attribute has when the step is stated.
    """

    def __init__(self, title: str, source: str = "", *, convention: str = "physics") -> None:
        imaginary_unit(convention)
        self.title, self.source, self.convention = str(title), str(source), convention
        self._entries: dict[str, _Entry] = {}

    def __repr__(self) -> str:
        return f"<Derivation {self.title!r} with {len(self._entries)} steps>"

    @property
    def labels(self) -> list[str]:
        return list(self._entries)

    def define(self, label: str, symbol: Any, expr: Any, note: str = "") -> Any:
        """Record what a symbol stands for, and return `expr`. It claims nothing, and substitutes nothing."""
        symbol = sp.Symbol(symbol) if isinstance(symbol, str) else symbol
        self._add(Step(label, "definition", symbol, expr, note), None)
        return expr

    def claim(
        self,
        label: str,
        lhs: Any,
        rhs: Any = 0,
        note: str = "",
        *,
        given: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """Claim that lhs = rhs."""
        step = Step(label, "claim", lhs, rhs, note, _listed(given))
        self._add(step, timeout, _identity(lhs, rhs, step.given))

    def reading(
        self,
        label: str,
        lhs: Any,
        rhs: Any = 0,
        note: str = "",
        *,
        given: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """A claim that records how damaged or ill-typed text was read."""
        step = Step(label, "reading", lhs, rhs, note, _listed(given))
        self._add(step, timeout, _identity(lhs, rhs, step.given))

    def erratum(
        self,
        label: str,
        printed: Sequence[Any],
        corrected: Sequence[Any],
        note: str = "",
        *,
        given: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """Claim that the printed form is false and the corrected one true.

        Each is (lhs, rhs), or (lhs, rhs, given) with conditions that apply to that form alone.
        """
        forms = []
        for name, form in (("printed", printed), ("corrected", corrected)):
            if not isinstance(form, tuple | list) or len(form) not in (2, 3):
                raise InputError(f"{name} must be (lhs, rhs) or (lhs, rhs, given), not {form!r}")
            forms.append((form[0], form[1], _listed(given) + (_listed(form[2]) if len(form) == 3 else ())))
        (*wrong, wrong_given), (lhs, rhs, right_given) = forms
        step = Step(
            label, "erratum", lhs, rhs, note, right_given, printed=tuple(wrong), printed_given=wrong_given
        )
        self._add(step, timeout, _identity(*forms[1]), _identity(*forms[0]))

    def approximation(
        self,
        label: str,
        lhs: Any,
        rhs: Any,
        note: str = "",
        *,
        over: Mapping[sp.Symbol, tuple[Any, Any]],
        rtol: float = 0.0,
        atol: float = 0.0,
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """Claim that |lhs − rhs| ≤ atol + rtol |lhs| for each symbol within its (low, high) in `over`.

        It is sampled, so at best it is `checked`.
        """
        if not all(isinstance(tol, int | float) and tol >= 0 for tol in (rtol, atol)) or not rtol + atol > 0:
            raise InputError(
                f"an approximation needs its error: a positive rtol or atol, not {rtol!r} and {atol!r}"
            )
        if not isinstance(over, Mapping):
            raise InputError(f"over must map each symbol to its bounds (low, high), not {over!r}")
        ranges = dict(over)

        def check(limit: float | None) -> Verdict:
            return guarded(limit, lambda keep: keep(approximate(lhs, rhs, ranges, rtol, atol)))

        step = Step(label, "approximation", lhs, rhs, note, over=tuple(ranges.items()), rtol=rtol, atol=atol)
        self._add(step, timeout, check)

    def _add(
        self,
        step: Step,
        timeout: float | None,
        check: _Check | None = None,
        check_printed: _Check | None = None,
    ) -> None:
        if not isinstance(step.label, str | int) or step.label == "":
            raise InputError(f'a step starts with its label, such as "15b", not with {step.label!r}')
        label = str(step.label)
        if label in self._entries:
            raise InputError(f"two steps are labelled {label!r}; call the second {label + '.2'!r}")
        if not isinstance(step.note, str):
            raise InputError(f"the note of step {label} must be text, not {step.note!r}")
        if isinstance(step.rhs, str):
            raise InputError(f"the right side of step {label} is text; write 0 before the note, or use note=")
        require_timeout(timeout)
        caller = inspect.currentframe().f_back.f_back  # type: ignore[union-attr]
        location = f"{caller.f_code.co_filename}, line {caller.f_lineno}" if caller else ""
        self._entries[label] = _Entry(
            replace(step, label=label, location=location, convention=self.convention),
            timeout,
            check,
            check_printed,
        )

    def run(
        self,
        labels: Iterable[str] | None = None,
        *,
        timeout: float | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Report:
        """Verify the steps. One that is ill-formed is undecided, with the cause as its reason.

        Parameters
        ----------
        labels
            Only these steps.
        timeout
            Seconds for each claim, in place of the steps' own limits.
        progress
            Called with the number of steps done and their total, at the start and after each.
        """
        require_timeout(timeout)
        wanted = (
            self.labels if labels is None else [labels] if isinstance(labels, str) else [*map(str, labels)]
        )
        for label in wanted:
            if label not in self._entries:
                raise InputError(f"no step is labelled {label!r}; the labels are {', '.join(self._entries)}")
        steps: list[Step] = []
        for label in wanted:
            if progress is not None:
                progress(len(steps), len(wanted))
            steps.append(_verified(self._entries[label], timeout))
        if progress is not None:
            progress(len(steps), len(wanted))
        return Report(self.title, self.source, tuple(steps), self.convention)


def stated_steps(derivation: Derivation) -> dict[str, Step]:
    """By label, as they were written. Their verdicts mean nothing yet."""
    return {label: entry.step for label, entry in derivation._entries.items()}


def with_sympy_sides(step: Step) -> Step:
    """The sides of a step that has been decided are known to be well formed."""
    if step.status in (Status.UNDECIDED, Status.DEFINED):
        return step
    lhs, rhs = sides_of(step.lhs, step.rhs)
    return replace(step, lhs=lhs, rhs=rhs)


def _listed(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def _identity(lhs: Any, rhs: Any, given: tuple[Any, ...]) -> _Check:
    return lambda timeout: verify(lhs, rhs, given, timeout)


def _verified(entry: _Entry, timeout: float | None) -> Step:
    step, start = entry.step, time.perf_counter()

    def verdict(check: _Check) -> Verdict:
        try:
            return check(timeout or entry.timeout)
        except InputError as error:
            return Verdict(Status.UNDECIDED, reason=f"bad input ({step.location}): {error}")
        except Exception as error:  # a user's own function may raise anything, and the run must go on
            return Verdict(Status.UNDECIDED, reason=f"{type(error).__name__} ({step.location}): {error}")

    if entry.check is not None:
        step = with_sympy_sides(replace(step, verdict=verdict(entry.check)))
    if entry.check_printed is not None:
        step = replace(step, printed_verdict=verdict(entry.check_printed))
    return replace(step, seconds=time.perf_counter() - start)
