"""The `export` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._errors import ConvergenceError, InputError
from . import display
from .loading import Loaded, load
from .options import FAILED, MISUSED, Notation, Overwrite, Preamble, Target, Timeout, no_such_step, run

if TYPE_CHECKING:
    from ..proof.reports import Step


def export(
    target: Target,
    step: Annotated[str, typer.Option(metavar="LABEL", help="The step to verify and export.")],
    language: Annotated[
        str, typer.Option("--language", "-l", help="c, fortran, octave, python or julia.")
    ] = "c",
    directory: Annotated[
        Path, typer.Option("--directory", "--output", "-o", help="Where to write.")
    ] = Path(),
    name: Annotated[str | None, typer.Option(help="Of the function. The default is step_LABEL.")] = None,
    args: Annotated[
        str | None, typer.Option(metavar="n,x", help="The arguments in order. The default is alphabetical.")
    ] = None,
    side: Annotated[
        str | None,
        typer.Option(help="lhs, rhs, printed_lhs or printed_rhs. The default is rhs, unless it is 0."),
    ] = None,
    ranges: Annotated[
        list[str] | None,
        typer.Option("--range", metavar="x=LOW:HIGH", help="Where the self-check takes a symbol's values."),
    ] = None,
    regular: Annotated[bool, typer.Option("--regular", help="Drop the delta terms.")] = False,
    allow_refuted: Annotated[bool, typer.Option("--allow-refuted", help="Export a refuted form.")] = False,
    overwrite: Overwrite = False,
    check: Annotated[bool, typer.Option("--check", help="Build the code and run its self-check.")] = False,
    preamble: Preamble = None,
    notation: Notation = None,
    timeout: Timeout = None,
) -> None:
    """Write one side of a step as a function in C, Fortran, Octave, Python or Julia, with a self-check.

    Exits with 0 if it is written, 1 if it is refuted or fails its self-check, and 2 on misuse.
    """
    from .. import output
    from ..output.compiler import identifier
    from ..output.evaluation import Refuted, symbols_in

    try:
        found = _verified(load(target, preamble, notation), step, timeout)
        symbols = {
            name: symbol for symbol in symbols_in(found) for name in (identifier(symbol.name), symbol.name)
        }
        code = output.export(
            None if args is None else [_symbol(symbols, word) for word in args.split(",") if word.strip()],
            found,
            language,
            identifier(f"step_{step}") if name is None else name,
            directory,
            overwrite=overwrite,
            ranges=dict(_range(symbols, text) for text in ranges or ()),
            regular=regular,
            side=side,
            allow_refuted=allow_refuted,
        )
        print(f"Step {found.label} is {found.status}. Wrote {code.name}({', '.join(map(str, code.args))}):")
        print(*(f"  {directory / path.name}" for path in code.files), sep="\n")
        print(code.check() if check else f"To build it and run its self-check there:\n  {code.build}")
    except (InputError, ConvergenceError) as error:
        display.show_error(str(error))
        raise typer.Exit(FAILED if isinstance(error, Refuted | ConvergenceError) else MISUSED) from None


def _verified(loaded: list[Loaded], label: str, timeout: float | None) -> "Step":
    owners = [item for item in loaded if label in item.derivation.labels]
    if not owners:
        raise InputError(no_such_step(loaded, label))
    if len(owners) > 1:
        raise InputError(
            f"{' and '.join(item.name for item in owners)} each have a step {label!r}. Relabel one."
        )
    return run(owners[0], [label], timeout)[label]


def _symbol(symbols: dict[str, Any], word: str) -> Any:
    if word.strip() not in symbols:
        known = ", ".join(sorted({symbol.name for symbol in symbols.values()}))
        raise InputError(f"the step has no symbol {word.strip()!r}; it has {known}")
    return symbols[word.strip()]


def _range(symbols: dict[str, Any], text: str) -> tuple[Any, Any]:
    word, _, ends = text.rpartition("=")
    try:
        numbers = [complex(end) for end in ends.split(":")]
    except ValueError:
        raise InputError(f"--range {text} must be like x=0.1:2 or x=1+0.5j") from None
    return _symbol(symbols, word), numbers if len(numbers) > 1 else numbers[0]
