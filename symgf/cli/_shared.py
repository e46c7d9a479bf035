"""The options, exit statuses and steps that the commands share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from .._errors import InputError
from . import _display, _workers
from ._loading import Loaded

if TYPE_CHECKING:
    from ..proof._report import Report

FAILED, MISUSED = 1, 2

Target = Annotated[
    str,
    typer.Argument(
        metavar="NAME | FILE",
        help="A bundled derivation, or a Python file with a module-level Derivation.",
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
Jobs = Annotated[int, typer.Option(min=1, metavar="COUNT", help="Processes for a long derivation, on Linux.")]
JOBS = min(2, os.cpu_count() or 1)


@contextmanager
def refusing_misuse() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _display.show_error(str(error))
        raise typer.Exit(MISUSED) from None


def finish(failed: list[str]) -> None:
    if failed:
        _display.show_warning(f"these steps fail, and are marked: {', '.join(failed)}")
        raise typer.Exit(FAILED)


def run(loaded: Loaded, labels: list[str], timeout: float | None, jobs: int) -> "Report":
    with _display.progress(loaded.name, labels) as advance:
        return _workers.run(loaded.derivation, labels, timeout, jobs, advance)


def no_such_step(derivations: list[Loaded], step: str) -> str:
    known = "; ".join(f"{name} has {', '.join(derivation.labels)}" for name, derivation in derivations)
    return f"no step is labelled {step!r}: {known}"


def labels_for(loaded: Loaded, step: str | None) -> list[str]:
    """A label that no step has stands for all its parts: "3" for "3.1" and "3.2"."""
    labels = loaded.derivation.labels
    if step is None:
        return labels
    return [step] if step in labels else [label for label in labels if label.startswith(step + ".")]
