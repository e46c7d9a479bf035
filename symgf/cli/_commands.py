"""The commands and their exit statuses. SymPy is imported only once a derivation is loaded."""

import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import __version__
from .._errors import InputError
from . import _display, _workers
from ._loading import BUNDLED, Loaded, load

if TYPE_CHECKING:
    from ..proof._report import Report

FAILED, MISUSED = 1, 2

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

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


def main() -> None:
    _display.tolerate_any_terminal()
    app(prog_name="symgf")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"symgf {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Prove or refute each step of a derivation with dyadic Green's functions and vector waves."""


@app.command("list")
def list_bundled() -> None:
    """List the bundled derivations."""
    _display.show_list([loaded for name in BUNDLED for loaded in load(name)])


@app.command()
def verify(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME | FILE]...",
            help="Bundled derivations (default: all), or Python files with a module-level Derivation.",
            show_default=False,
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdicts as JSON.")] = False,
    step: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Verify this step alone, and show it in full.")
    ] = None,
    timeout: Timeout = None,
    jobs: Jobs = JOBS,
) -> None:
    """Verify derivations, step by step.

    Exits with 0 if all claims hold and all errata behave, 1 if not, and 2 on misuse.
    """
    errors: list[str] = []
    derivations: list[Loaded] = []
    for target in targets or BUNDLED:
        try:
            derivations += load(target)
        except InputError as error:
            errors.append(str(error))
    if step is not None and derivations and not any(_labels(loaded, step) for loaded in derivations):
        errors.append(_no_such_step(derivations, step))
    reports: list[tuple[str, Report]] = []
    for loaded in derivations:
        labels = _labels(loaded, step)
        if labels or step is None:
            report = _run(loaded, labels, timeout, jobs if step is None else 1)
            reports.append((loaded.name, report))
            if not as_json:
                (_display.show_table if step is None else _display.show_in_full)(loaded.name, report)
    if as_json:
        document = {"derivations": [{"name": name, **report.as_dict()} for name, report in reports]}
        print(json.dumps({**document, "errors": errors}, indent=2))
    for message in errors:
        _display.show_error(message)
    raise typer.Exit(MISUSED if errors else 0 if all(report.ok for _, report in reports) else FAILED)


@app.command()
def latex(
    target: Target,
    step: Annotated[str | None, typer.Option(metavar="LABEL", help="Print this step alone.")] = None,
    convention: Annotated[
        str | None,
        typer.Option(
            metavar="physics | engineering",
            help="Print the imaginary unit as i or j (default: as the derivation does). No sign changes.",
        ),
    ] = None,
    width: Annotated[float, typer.Option(metavar="EMS", help="Break lines that are wider.")] = 32,
    where: Annotated[bool, typer.Option(help="Define each named quantity where it first appears.")] = True,
    check: Annotated[
        bool, typer.Option("--verify/--no-verify", help="Verify the steps, and mark those that fail.")
    ] = True,
    timeout: Timeout = None,
    jobs: Jobs = JOBS,
) -> None:
    """Print a derivation's equations, ready to paste into a paper that uses amsmath and amssymb.

    Exits with 0 if every step passes, 1 if not, and 2 on misuse.
    """
    from ..output._document import of_report, of_stated
    from ..output._latex import equations, require_options

    failed = []
    with _refusing_misuse():
        require_options(convention, width)
        derivations = load(target)
        chosen = [(loaded, labels) for loaded in derivations if (labels := _labels(loaded, step))]
        if step is not None and not chosen:
            raise InputError(_no_such_step(derivations, step))
        for loaded, labels in chosen:
            if check:
                verified = _run(loaded, labels, timeout, jobs)
                failed += [item.label for item in verified if not item.ok]
                document = of_report(verified, convention)
            else:
                document = of_stated(loaded.derivation, labels, convention)
            _display.show_source(equations(document, width, where))
    _finish(failed)


@app.command()
def report(
    target: Target,
    outputs: Annotated[
        list[Path],
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Ends in .html, .tex, .pdf or .md. Repeat it for several formats.",
            show_default=False,
        ),
    ],
    timeout: Timeout = None,
    jobs: Jobs = JOBS,
) -> None:
    """Verify a derivation, and write it as a document.

    Exits with 0 if every step passes, 1 if not (the document then says which), and 2 on misuse.
    """
    from ..output._report import require_writable, write_report

    with _refusing_misuse():
        for path in outputs:
            require_writable(path)
        reports = [_run(loaded, loaded.derivation.labels, timeout, jobs) for loaded in load(target)]
        for path in outputs:
            with warnings.catch_warnings(record=True) as caught:
                write_report(reports, path)
            for warning in caught:
                _display.show_warning(str(warning.message))
            _display.show_written(path, reports)
    _finish([step.label for verified in reports for step in verified if not step.ok])


@contextmanager
def _refusing_misuse() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _display.show_error(str(error))
        raise typer.Exit(MISUSED) from None


def _finish(failed: list[str]) -> None:
    if failed:
        _display.show_warning(f"these steps fail, and are marked: {', '.join(failed)}")
        raise typer.Exit(FAILED)


def _run(loaded: Loaded, labels: list[str], timeout: float | None, jobs: int) -> "Report":
    with _display.progress(loaded.name, labels) as advance:
        return _workers.run(loaded.derivation, labels, timeout, jobs, advance)


def _no_such_step(derivations: list[Loaded], step: str) -> str:
    known = "; ".join(f"{name} has {', '.join(derivation.labels)}" for name, derivation in derivations)
    return f"no step is labelled {step!r}: {known}"


def _labels(loaded: Loaded, step: str | None) -> list[str]:
    """A label that no step has stands for all its parts: "3" for "3.1" and "3.2"."""
    labels = loaded.derivation.labels
    if step is None:
        return labels
    return [step] if step in labels else [label for label in labels if label.startswith(step + ".")]
