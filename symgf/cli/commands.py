"""The commands and their exit statuses. SymPy is imported only once a derivation is loaded."""

import json
import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import __version__
from .._errors import InputError
from ..proof import DEFAULT_MUTANTS
from . import display
from .export import export
from .loading import BUNDLED, Loaded, load
from .new import new
from .options import (
    FAILED,
    MISUSED,
    Jobs,
    Notation,
    Overwrite,
    Preamble,
    Scheduler,
    Target,
    Timeout,
    finish,
    labels_for,
    no_such_step,
    refusing_misuse,
    run,
    run_each,
    workers,
)

if TYPE_CHECKING:
    from ..proof.reports import Report

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def main() -> None:
    display.escape_unprintable_output()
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
    display.show_list([loaded for name in BUNDLED for loaded in load(name)])


@app.command()
def verify(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME | FILE]...",
            help="Bundled derivations (default: all), Python files with a Derivation, .tex or .md files.",
            show_default=False,
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdicts as JSON.")] = False,
    step: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Verify this step alone, and show it in full.")
    ] = None,
    mutate: Annotated[
        bool,
        typer.Option(
            "--mutate",
            help="Put one slip at a time into each claim, list those that go unnoticed, and fail a claim "
            "that says nothing.",
        ),
    ] = False,
    mutants: Annotated[
        str | None,
        typer.Option(
            metavar="COUNT | all",
            help=f"With --mutate, the slips to try in each claim (default: {DEFAULT_MUTANTS}).",
        ),
    ] = None,
    preamble: Preamble = None,
    notation: Notation = None,
    timeout: Timeout = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Verify derivations, step by step.

    Exits with 0 if all claims hold and all errata behave, 1 if not, and 2 on misuse.
    """
    with refusing_misuse():
        limit = _limit_of_mutants(mutate, mutants)
    errors: list[str] = []
    derivations: list[Loaded] = []
    reports: list[tuple[str, Report]] = []
    targets = targets or list(BUNDLED)

    def chosen() -> Iterator[tuple[Loaded, list[str]]]:
        for target in targets:
            try:
                found = load(target, preamble, notation)
            except InputError as error:
                errors.append(str(error))
                continue
            derivations.extend(found)
            yield from ((own, labels) for own in found if (labels := labels_for(own, step)) or step is None)

    # Of several targets, the later ones are loaded while the first are verified.
    is_few = len(targets) == 1 or step is not None or not set(targets) & set(BUNDLED)
    wanted: Iterable[tuple[Loaded, list[str]]] = list(chosen()) if is_few else chosen()
    count = sum(len(labels) for _, labels in wanted) if is_few else math.inf
    if step is not None and derivations and not count:
        errors.append(no_such_step(derivations, step))
    try:
        with workers(jobs, scheduler, count) as executor:
            for name, report in run_each(wanted, timeout, executor, limit):
                reports.append((name, report))
                if not as_json:
                    (display.show_report if step is None else display.show_in_full)(name, report)
    except InputError as error:
        errors.append(str(error))
    if as_json:
        document = {"derivations": [{"name": name, **report.as_dict()} for name, report in reports]}
        print(json.dumps({**document, "errors": errors}, indent=2))
    for message in errors:
        display.show_error(message)
    raise typer.Exit(MISUSED if errors else 0 if all(report.ok for _, report in reports) else FAILED)


def _limit_of_mutants(mutate: bool, mutants: str | None) -> int | None:
    if mutants is None:
        return DEFAULT_MUTANTS if mutate else 0
    if not mutate:
        raise InputError("--mutants counts the slips that --mutate tries; give that too")
    if mutants != "all" and not (mutants.isdecimal() and len(mutants) < 10 and int(mutants) > 0):
        raise InputError(f"--mutants takes a positive count or the word all, not {mutants!r}")
    return None if mutants == "all" else int(mutants)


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
    preamble: Preamble = None,
    notation: Notation = None,
    timeout: Timeout = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Print a derivation's equations, ready to paste into a paper that uses amsmath and amssymb.

    Exits with 0 if every step passes, 1 if not, and 2 on misuse.
    """
    from ..output.documents import equations, report_document, require_options, unverified_document

    failed = []
    with refusing_misuse():
        require_options(convention, width)
        derivations = load(target, preamble, notation)
        chosen = [(loaded, labels) for loaded in derivations if (labels := labels_for(loaded, step))]
        if step is not None and not chosen:
            raise InputError(no_such_step(derivations, step))
        count = sum(len(labels) for _, labels in chosen)
        with workers(jobs, scheduler, count) if check else nullcontext() as executor:
            for loaded, labels in chosen:
                if check:
                    verified = run(loaded, labels, timeout, executor)
                    failed += [item.label for item in verified if not item.ok]
                    document = report_document(verified, convention)
                else:
                    document = unverified_document(loaded.derivation, labels, convention)
                display.show_source(equations(document, width, where))
    finish(failed)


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
    overwrite: Overwrite = False,
    preamble: Preamble = None,
    notation: Notation = None,
    timeout: Timeout = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Verify a derivation, and write it as a document.

    Exits with 0 if every step passes, 1 if not (the document then says which), and 2 on misuse.
    """
    from ..output.documents import require_writable, write_report

    with refusing_misuse():
        for path in outputs:
            require_writable(path, overwrite)
        chosen = [(loaded, loaded.derivation.labels) for loaded in load(target, preamble, notation)]
        with workers(jobs, scheduler, sum(len(labels) for _, labels in chosen)) as executor:
            reports = [verified for _, verified in run_each(chosen, timeout, executor)]
        for path in outputs:
            with warnings.catch_warnings(record=True) as caught:
                write_report(reports, path, overwrite=overwrite)
            for warning in caught:
                display.show_warning(str(warning.message))
            display.show_written(path, reports)
    finish([step.label for verified in reports for step in verified if not step.ok])


app.command()(export)
app.command()(new)
