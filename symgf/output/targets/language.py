"""What a language must supply to be exported to."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from ctypes.util import find_library
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import jinja2

from ..._caching import cached_property
from ..._errors import InputError
from ..compiler import Compiled, Names, Routine, runtime
from .printer import Printer

# Arrays of the arguments, to each point's components and its status.
Kernel = Callable[[Sequence[Any]], tuple[Any, Any]]

STATUSES = {
    1: "an argument is not finite, or breaks its symbol's assumptions or the step's conditions",
    2: "there is no finite value or limit, or it is too large for a double",
    3: "a series has not converged",
    4: "terms cancel, and fewer than 9 digits of the value may be right",
}
# Arb's name for each library function.
ARB_FUNCTIONS = {
    "library_bessel_j": "bessel_j",
    "library_scaled_k": "bessel_k_scaled",
    "library_erf": "erf",
    "library_erfc": "erfc",
    "library_si": "sin_integral",
    "library_ci": "cos_integral",
    "library_ai": "airy_ai",
    "library_ai_prime": "airy_ai_prime",
    "library_bi": "airy_bi",
    "library_bi_prime": "airy_bi_prime",
}


class Case(NamedTuple):
    """A point of the self-check."""

    arguments: list[Any]
    values: list[complex]
    tolerance: float


@dataclass
class Job:
    name: str
    compiled: Compiled
    shape: tuple[int, ...]
    cases: list[Case]

    @cached_property
    def routines(self) -> list[Routine]:
        """The last is the one to call."""
        return self.compiled.program.reached_from(self.compiled.whole)

    @property
    def in_reading_order(self) -> list[Routine]:
        """The formula, then the runtime."""
        direct = self.compiled.program.routine(self.compiled.direct, [])
        others = [routine for routine in reversed(self.routines) if routine is not direct]
        return [direct, *sorted(others, key=lambda routine: routine.is_runtime)]

    @property
    def libraries(self) -> list[str]:
        return sorted(self.routines[-1].libraries)

    @property
    def width(self) -> int:
        return len(self.routines[-1].results) - 1

    @property
    def arguments(self) -> list[tuple[str, str]]:
        return list(zip(self.compiled.arguments, self.compiled.types, strict=True))


class Language:
    title: ClassVar[str]
    printer: ClassVar[type[Printer]]
    # Each template, and the file that it makes. The first holds the function.
    templates: ClassVar[dict[str, str]]
    # For a series each of whose terms runs a recurrence.
    most_terms: ClassVar[int]

    def names(self) -> Names:
        raise NotImplementedError

    def allows(self, name: str) -> bool:
        """As the name of the function. A routine of the runtime gives its own name up."""
        return name.removesuffix("_complex") in runtime() or self.names().is_free(name)

    def usage(self, job: Job) -> str:
        """How to call it, for the header."""
        raise NotImplementedError

    def commands(self, job: Job) -> list[list[str]]:
        """Run in the files' folder, these build the self-check and run it."""
        raise NotImplementedError

    def load(self, job: Job, folder: Path) -> Kernel:
        """`folder` holds a copy of the files, and lasts as long as the kernel."""
        raise NotImplementedError

    def context(self, job: Job, printer: Any) -> dict[str, Any]:
        """What the templates need besides the job."""
        return {}

    def sources(self, job: Job, header: str) -> dict[str, str]:
        printer = self.printer(job.name)
        context = {
            "job": job,
            "name": job.name,
            "header": "\n".join(printer.comment(header)),
            "constants": printer.used_constants(job.routines),
            "entry": printer.name(job.routines[-1]),
            "body": "\n".join(map(printer.printed, job.in_reading_order)),
            "number": printer.number,
            "fold": lambda line: printer.folded([line]).rstrip("\n"),
            "statuses": STATUSES,
            "arb": ARB_FUNCTIONS,
            **self.context(job, printer),
        }
        return {
            file.format(job.name): environment().get_template(template).render(context)
            for template, file in self.templates.items()
        }


@cache
def environment() -> jinja2.Environment:
    loader = jinja2.PackageLoader("symgf.output.targets")
    return jinja2.Environment(
        loader=loader,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )


def words_in(*templates: str) -> set[str]:
    """The identifiers that the code in these templates uses."""
    loader, words = environment().loader, set()
    assert loader is not None
    for template in templates:
        text = loader.get_source(environment(), template)[0]
        code = re.sub(
            r"\{[{%].*?[}%]\}|/\*.*?\*/|^ *[!%#] .*?$|\"[^\"\n]*\"", " ", text, flags=re.DOTALL | re.MULTILINE
        )
        words.update(re.findall(r"\b[A-Za-z]\w*", code))
    return words


def program(variable: str, default: str) -> list[str]:
    return shlex.split(os.environ.get(variable, "")) or [default]


@cache
def arb_flag() -> str:
    """Arb is a library of its own before FLINT 3, and Debian gives it another name."""
    return "-l" + next((name for name in ("flint-arb", "arb") if find_library(name)), "flint")


def run(command: Sequence[str], folder: Path) -> subprocess.CompletedProcess[str]:
    path = str(folder / command[0]) if command[0].startswith("./") else shutil.which(command[0])
    path = sys.executable if command[0] == "python" else path
    if path is None:
        raise InputError(f"{command[0]} is needed to run this code, and is not on the PATH. Install it.")
    return subprocess.run(
        [path, *command[1:]],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )


def succeed(command: Sequence[str], folder: Path) -> str:
    result = run(command, folder)
    if result.returncode:
        mend = "\nIt needs Arb: install libflint-arb-dev, or FLINT 3." if arb_flag() in result.stderr else ""
        raise InputError(
            f"{shlex.join(command)} failed:\n{(result.stdout + result.stderr).strip()[-2000:]}{mend}"
        )
    return result.stdout
