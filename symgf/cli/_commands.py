"""The commands and their exit statuses. SymPy is imported only once a derivation is loaded."""

import json
import os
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
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="The time limit of each claim, in place of its own."),
    ] = None,
    jobs: Annotated[
        int, typer.Option(min=1, metavar="COUNT", help="Processes for a long derivation, on Linux.")
    ] = min(2, os.cpu_count() or 1),
) -> None:
    """Verify derivations, step by step.

    Exits with 0 if all claims hold and all errata behave, 1 if not, and 2 on misuse.
    """
    if timeout is not None and not timeout > 0:
        raise typer.BadParameter(f"{timeout:g} is not a positive number of seconds", param_hint="--timeout")
    errors: list[str] = []
    derivations: list[Loaded] = []
    for target in targets or BUNDLED:
        try:
            derivations += load(target)
        except InputError as error:
            errors.append(str(error))
    if step is not None and derivations and not any(_labels(loaded, step) for loaded in derivations):
        known = "; ".join(f"{name} has {', '.join(derivation.labels)}" for name, derivation in derivations)
        errors.append(f"no step is labelled {step!r}: {known}")
    reports: list[tuple[str, Report]] = []
    for loaded in derivations:
        labels = _labels(loaded, step)
        if labels or step is None:
            with _display.progress(loaded.name, labels) as advance:
                report = _workers.run(
                    loaded.derivation, labels, timeout, jobs if step is None else 1, advance
                )
            reports.append((loaded.name, report))
            if not as_json:
                (_display.show_table if step is None else _display.show_in_full)(loaded.name, report)
    if as_json:
        document = {"derivations": [{"name": name, **report.as_dict()} for name, report in reports]}
        print(json.dumps({**document, "errors": errors}, indent=2))
    for message in errors:
        _display.show_error(message)
    raise typer.Exit(MISUSED if errors else 0 if all(report.ok for _, report in reports) else FAILED)


def _labels(loaded: Loaded, step: str | None) -> list[str]:
    """A label that no step has stands for all its parts: "3" for "3.1" and "3.2"."""
    labels = loaded.derivation.labels
    if step is None:
        return labels
    return [step] if step in labels else [label for label in labels if label.startswith(step + ".")]
