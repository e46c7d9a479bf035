"""The options, exit statuses and steps that the commands share."""

import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._errors import InputError
from . import display
from .loading import Loaded

if TYPE_CHECKING:
    from ..proof.reports import Report

FAILED, MISUSED = 1, 2
# Arbitrary. Each process needs about 300 MB, and fewer steps than these do not repay starting any.
_MOST_JOBS, _FEWEST_STEPS = 4, 12

Target = Annotated[
    str,
    typer.Argument(
        metavar="NAME | FILE",
        help="A bundled derivation, a Python file that states a Derivation, or a .tex or .md file.",
        show_default=False,
    ),
]


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:
        raise typer.BadParameter(f"{seconds:g} is not a positive number of seconds")
    return seconds


Timeout = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", callback=_positive, help="The time limit of each claim, in place of its own."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="COUNT",
        help=f"Processes that verify the steps (default: one for each core, up to {_MOST_JOBS}).",
    ),
]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace a file that symgf did not write, or that was edited.")
]
Preamble = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="The macros of a .tex or .md file that does not hold them."),
]
Notation = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Declarations for a .tex or .md file, one on each line.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Verify the steps on this Dask scheduler's workers.")
]


@contextmanager
def refusing_misuse() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        display.show_error(str(error))
        raise typer.Exit(MISUSED) from None


def finish(failed: list[str]) -> None:
    """Exit with the status FAILED, if any steps did."""
    if failed:
        display.show_warning(f"these steps fail, and are marked: {', '.join(failed)}")
        raise typer.Exit(FAILED)


def workers(jobs: int | None, scheduler: str | None, steps: float) -> AbstractContextManager[Any]:
    """The executor that the options ask for, or None for this process. Its work ends with the block."""
    from .workers import RestartingPool, cluster

    if scheduler is not None:
        if jobs is not None:
            raise InputError("--jobs counts local processes, and --scheduler uses a cluster's; give one")
        return cluster(scheduler)
    if jobs is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        jobs = min(cores, _MOST_JOBS) if steps >= _FEWEST_STEPS else 1
    count = int(min(jobs, steps))
    return RestartingPool(count) if count > 1 else nullcontext()


def run(loaded: Loaded, labels: list[str], timeout: float | None, executor: Any = None) -> "Report":
    ((_, report),) = run_each([(loaded, labels)], timeout, executor)
    return report


def run_each(
    chosen: Iterable[tuple[Loaded, list[str]]], timeout: float | None, executor: Any, mutants: int | None = 0
) -> Iterator[tuple[str, "Report"]]:
    """Each name and report. While the workers verify one derivation, this process reads the next."""
    from ..proof.derivation import running

    names, bars = deque[str](), ExitStack()

    def selection(loaded: Loaded, labels: list[str]) -> running.Selection:
        shown: list[Callable[[int, int], None]] = []

        def advance(done: int, total: int) -> None:
            if not shown:
                shown.append(bars.enter_context(display.progress(loaded.name, labels)))
            shown[0](done, total)

        names.append(loaded.name)
        return running.Selection(loaded.derivation, labels, advance)

    reports = running.run_each(starmap(selection, chosen), timeout, executor, mutants)
    with bars, closing(reports):
        while True:
            with bars, _explaining(executor):
                report = next(reports, None)
            if report is None:
                return
            yield names.popleft(), report


@contextmanager
def _explaining(executor: Any) -> Iterator[None]:
    """A step's own errors are in its verdict, so any other comes from the workers."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: display.show_warning(str(message))
            yield
    except Exception as error:
        if executor is None or isinstance(error, InputError):
            raise
        told = " ".join([*getattr(error, "__notes__", ()), str(error)])
        raise InputError(f"the workers failed ({type(error).__name__}): {told}") from None


def no_such_step(derivations: list[Loaded], step: str) -> str:
    known = "; ".join(f"{name} has {', '.join(derivation.labels)}" for name, derivation in derivations)
    return f"no step is labelled {step!r}: {known}"


def labels_for(loaded: Loaded, step: str | None) -> list[str]:
    """A label that no step has stands for all its parts: "3" for "3.1" and "3.2"."""
    labels = loaded.derivation.labels
    if step is None:
        return labels
    return [step] if step in labels else [label for label in labels if label.startswith(step + ".")]
