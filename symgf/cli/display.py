"""Tables and progress in a terminal. Whatever a user wrote is shown as text, never as markup."""

import io
import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from .._errors import clipped
from .loading import Loaded

if TYPE_CHECKING:
    from ..proof.decide import Verdict
    from ..proof.reports import Report, Step

_COLOURS = {
    "proved": "green",
    "checked": "cyan",
    "refuted": "red",
    "undecided": "yellow",
    "assumed": "blue",
    "defined": "dim",
    "shown": "dim",
}
# Arbitrary, in characters: a longer solution is left out of the table.
_LONGEST_VALUE = 70


def escape_unprintable_output() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _text(value: Any, style: str = "") -> Text:
    """Escaped, where the terminal needs it, before the table is laid out, so that columns stay straight."""
    encoding = sys.stdout.encoding or "utf-8"
    printable = "".join(c if c == "\n" or unicodedata.category(c) != "Cc" else " " for c in str(value))
    return Text(printable.encode(encoding, "backslashreplace").decode(encoding), style=style)


def _console() -> Console:
    return Console(
        highlight=False, width=None if sys.stdout.isatty() else shutil.get_terminal_size((100, 0)).columns
    )


def _table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    return table


@contextmanager
def progress(name: str, labels: list[str]) -> Iterator[Callable[[int, int], None]]:
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        disable=not console.is_terminal,
        redirect_stdout=False,
    )
    # Rich 13 ends even a disabled bar with an empty line.
    with bar if console.is_terminal else nullcontext(), redirect_stdout(sys.stderr):
        task = bar.add_task(name, total=len(labels))

        def advance(done: int, total: int) -> None:
            bar.update(
                task,
                refresh=True,
                completed=done,
                description=_text(" ".join([name, *labels[done : done + 1]])).plain,
            )

        yield advance


def _to_stderr(heading: Text, message: str) -> None:
    Console(stderr=True, highlight=False).print(heading + _text(clipped(message)), soft_wrap=True)


def show_error(message: str) -> None:
    _to_stderr(Text("error: ", "bold red"), message)


def show_warning(message: str) -> None:
    _to_stderr(Text("warning: ", "bold yellow"), message)


def show_source(text: str) -> None:
    """In UTF-8 whatever the terminal's encoding, since an escaped character would change the formula."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(text)


def show_written(path: Path, reports: list["Report"]) -> None:
    summaries = "; ".join(report.summary() for report in reports)
    show_line(f"Wrote {path}: {summaries}")


def show_line(text: str) -> None:
    _console().print(_text(text), soft_wrap=True)


def show_list(derivations: list[Loaded]) -> None:
    table = _table("Name", "Steps", "Title")
    for name, derivation in derivations:
        title = _text(derivation.title) + _text(f"\n{derivation.source}", "dim")
        table.add_row(_text(name, "bold"), str(len(derivation.labels)), title)
    _console().print(table)


def _heading(name: str, report: "Report") -> Text:
    return _text(f"{name}: {report.title}", "bold") + _text(
        f"\n{report.source}" if report.source else "", "dim"
    )


def _status(verdict: "Verdict") -> Text:
    return _text(verdict.status, _COLOURS[verdict.status])


def _short_details(verdict: "Verdict") -> str:
    rows = dict(verdict.details(digits=6))
    if verdict.status != "refuted":
        lines = [rows.get("reason"), rows.get("agreement"), "axioms" in rows and f"axiom: {rows['axioms']}"]
    else:
        gap = f", apart by {rows['left - right']}" if "left - right" in rows else ""
        lines = [
            "at" in rows and f"at {rows['at']}",
            "component" in rows and f"component: {rows['component']}",
            f"left {rows['left']}, right {rows['right']}{gap}",
            "hint" in rows and f"hint: {rows['hint']}",
        ]
    return "\n".join(line for line in (*lines, *verdict.notes) if line)


def show_report(name: str, report: "Report") -> None:
    if report.steps and all(step.source for step in report):
        _show_lines(report)
    else:
        _show_table(name, report)


def _show_lines(report: "Report") -> None:
    """As a compiler prints them, so that an editor can go to each."""
    console = _console()
    for step in report:
        assert step.source is not None
        verdict, rows = step.verdict, dict(step.verdict.details(digits=6))
        said = (
            verdict.hint
            or verdict.reason
            or ("from " + ", ".join(f"({u})" for u in step.using)) * bool(step.using)
        )
        place = _text(f"{step.source.file}:{step.source.line}: ({step.label}) ", "bold" * (not step.ok))
        lines = [f"read as {step.reading}"] if step.reading and not step.ok else []
        lines += [
            line
            for line in _short_details(replace(verdict, hint=None)).splitlines()
            if line != rows.get("reason")
        ]
        console.print(place + _status(verdict) + _text(f": {said}" * bool(said)), soft_wrap=True)
        for line in (*(_text(line, "dim") for line in lines), *_mutants(step, in_full=False)):
            console.print(Text("    ") + line, soft_wrap=True)
    outcome = _text("OK", "bold green") if report.ok else _text("FAILED", "bold red")
    console.print(
        *_untried_mutants_note(report), outcome + _text(f": {report.summary()}"), sep="\n", soft_wrap=True
    )


def _show_table(name: str, report: "Report") -> None:
    table = _table("Step", "Verdict", "What it says")
    for step in report:
        status, lines = (
            _status(step.verdict),
            [_text(step.note), _text(_short_details(step.verdict), "dim" * step.ok)],
        )
        lines[1:1] = (_text(f"{heading}: {text}", "dim") for heading, text in _grounds(step))
        if step.kind not in ("claim", "definition", "assumption"):
            status += _text(f"\n{step.kind}", "magenta" if step.ok else "bold red")
        if step.printed_verdict is not None:
            surprise = "" if step.printed_status == "refuted" else ", though it should be refuted"
            lines += [
                _text(
                    f"printed form {step.printed_status}{surprise} {_short_details(step.printed_verdict)}",
                    "dim",
                )
            ]
        status += _text("\nvacuous" * bool(step.vacuous), "bold red")
        lines += _mutants(step, in_full=False)
        table.add_row(_text(step.label, "bold"), status, Text("\n").join(line for line in lines if line))
    failed = [step.label for step in report if not step.ok]
    outcome = _text(f"FAILED at {', '.join(failed)}", "bold red") if failed else _text("OK", "bold green")
    summary = outcome + _text(f": {report.summary()}")
    _console().print(
        _heading(name, report),
        "",
        table,
        "",
        *_assumptions(report),
        summary,
        *_untried_mutants_note(report),
        "",
        sep="\n",
    )


def _grounds(step: "Step", in_full: bool = False) -> list[tuple[str, str]]:
    """What a step solves, uses and rests on. A verdict that is shown in full lists its own assumptions."""
    from ..algebra.tree import abridged

    written = str if in_full else abridged
    rows = [("condition", f"{written(lhs)} = {written(rhs)}") for lhs, rhs in step.conditions if in_full]
    values = [f"{unknown} = {written(value)}" for unknown, value in step.values]
    if not in_full and any(len(text) > _LONGEST_VALUE for text in values):
        values = [f"for {', '.join(str(unknown) for unknown, _ in step.values)}; --step shows it"]
    rows += [("solution", text) for text in values]
    rows += [("law", written(law)) for law in step.laws]
    rows += [("for all", ", ".join(map(str, step.for_all or ()))), ("uses", ", ".join(step.using))]
    rows += [("assumes", ", ".join(() if in_full else step.verdict.assumptions))]
    return [(heading, text) for heading, text in rows if text]


def _assumptions(report: "Report") -> list[Text]:
    labels = ", ".join(step.label for step in report.assumptions)
    return [_text("Taken on trust: ", "blue") + _text(labels)] * bool(labels)


def _mutants(step: "Step", in_full: bool) -> list[Text]:
    mutation = step.mutation
    if mutation is None:
        return []
    lines = [_text(f"says nothing: {step.vacuous} ({step.location})", "red")] if step.vacuous else []
    lines += [_text(mutation.summary(), "dim")] * bool(mutation.tried)
    if mutation.tried and not mutation.killed and not step.vacuous:
        lines.append(
            _text("no mutant could be refuted, so it is not shown that the claim says anything", "yellow")
        )
    for mutant in mutation.spared if in_full else mutation.survivors:
        heading = "still holds" if mutant.outcome == "survived" else mutant.outcome
        lines.append(_text(f"{heading}: ", "yellow") + _text(mutant.change))
        lines += [_text(f"  in {mutant.place}", "dim"), _text(f"  {mutant.reason}", "dim")]
    return lines


def _untried_mutants_note(report: "Report") -> list[Text]:
    is_cut = any(step.mutation and step.mutation.tried < step.mutation.possible for step in report)
    return [_text("Not every mutant was tried: --mutants all tries the rest.", "dim")] * is_cut


def show_in_full(name: str, report: "Report") -> None:
    console = _console()
    console.print(_heading(name, report))
    for step in report:
        console.print(
            "", _text(f"Step {step.label} ({step.kind})", "bold") + _text(f"  {step.note}"), sep="\n"
        )
        for title, sides, given, verdict in _forms(step):
            grid = Table.grid(padding=(0, 2))
            grid.add_column(style="dim", min_width=12)
            grid.add_column(overflow="fold")
            grid.add_row(title, _status(verdict))
            rows = [("left side", sides[0]), ("right side", sides[1])] * (
                step.kind != "solution" and step.lhs is not None
            )
            if step.source is not None:
                rows[:0] = [("source", step.source.text), ("read as", step.reading or "nothing")]
            rows += [*(("given", item) for item in given), *_grounds(step, in_full=True)]
            for heading, value in (*rows, *verdict.details()):
                grid.add_row(heading, _text(value))
            console.print("", grid, sep="\n")
        if step.mutation is not None:
            console.print("", *_mutants(step, in_full=True), sep="\n")
    if report.rests_on:
        table = _table("Rests on", "Verdict", "What it says")
        for step in report.rests_on:
            lines = (_text(step.note), _text("" if step.ok else _short_details(step.verdict)))
            table.add_row(
                _text(step.label, "bold"), _status(step.verdict), Text("\n").join(filter(None, lines))
            )
        console.print("", table, sep="\n")
    for line in _untried_mutants_note(report):
        console.print("", line, sep="\n")


def _forms(step: "Step") -> Iterator[tuple[str, Any, tuple[Any, ...], "Verdict"]]:
    if step.printed_verdict is not None:
        yield "printed", step.printed, step.printed_given, step.printed_verdict
    yield (
        "verdict" if step.printed_verdict is None else "corrected",
        (step.lhs, step.rhs),
        step.given,
        step.verdict,
    )
