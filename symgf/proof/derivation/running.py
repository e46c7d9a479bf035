"""Run the chosen steps of some derivations, with all that those rest on."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator, MutableMapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ...parallel import Progress, Task, results
from ..decide import require_timeout
from ..reports import Report, Step
from .dependencies import in_order, inheriting
from .steps import decided, with_verdicts

if TYPE_CHECKING:
    from .paper import Derivation


class Selection(NamedTuple):
    derivation: "Derivation"
    labels: Sequence[str]
    progress: Progress | None = None
    # The steps that earlier runs decided, which are not decided again for the sake of those that use them.
    known: MutableMapping[str, Step] | None = None


def run_each(
    selections: Iterable[Selection], timeout: float | None, executor: Any, mutants: int | None = 0
) -> Generator[Report, None, None]:
    """A report for each. Later selections are read, and their steps sent, while the workers are busy."""
    require_timeout(timeout)
    begun: deque[tuple[Selection, dict[str, Step], list[str]]] = deque()

    def tasks() -> Iterator[Task]:
        for selection in selections:
            derivation, wanted = selection.derivation, set(selection.labels)
            stated = derivation._stated(selection.labels)
            uses = {label: step.using for label, step in stated.items()}
            pending = [label for label in stated if label in wanted or label not in (selection.known or ())]
            begun.append((selection, stated, pending))
            # A task that does nothing marks the start, so that even a selection with no steps is reported.
            yield Task(repr(derivation.title), dict)
            for label in pending:
                step, own = stated[label], derivation._entries[label].timeout
                rests_on = {used: stated[used] for used in in_order(step.using, uses)}
                job = partial(decided, step, rests_on, timeout or own, mutants if label in wanted else 0)
                is_settled = step.kind in ("definition", "solution")
                yield Task(f"step {label} of {derivation.title!r}", dict if is_settled else job)

    with closing(results(tasks(), executor)) as outcomes:
        for _ in outcomes:
            yield _report(*begun.popleft(), outcomes)


def _report(
    selection: Selection, stated: dict[str, Step], pending: list[str], outcomes: Iterator[dict[str, Any]]
) -> Report:
    derivation, labels, progress, known = selection
    steps, wanted, done = {} if known is None else known, set(labels), 0
    announce = progress or (lambda done, total: None)
    announce(0, len(wanted))
    for label, outcome in zip(pending, outcomes, strict=False):
        step = with_verdicts(stated[label], outcome)
        steps[label] = inheriting(step, [steps[used] for used in step.using], derivation.labels)
        if label in wanted:
            announce(done := done + 1, len(wanted))
    report = Report(
        derivation.title, derivation.source, tuple(map(steps.__getitem__, labels)), derivation.convention
    )
    others = (label for label in derivation.labels if label in stated and label not in wanted)
    return replace(report, rests_on=tuple(map(steps.__getitem__, others)))
