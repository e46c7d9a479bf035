"""What a language must supply to be exported to."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import jinja2
import numpy as np
from numpy.typing import NDArray

from ..._caching import cached_property
from ..compiler import Compiled, Names, Routine, Settings, runtime
from ..evaluation import Doubles, NumberType
from .printer import CodePrinter

# The components at each point, along a last axis, and the status at each point.
Results = tuple[Doubles, NDArray[np.integer[Any]]]
# Exported code as a function of an array for each argument.
LoadedKernel = Callable[[Sequence[Doubles]], Results]
# The variables of a template.
Context = dict[str, Any]

STATUSES = {
    1: "an argument is not finite, or breaks its symbol's assumptions or the step's conditions",
    2: "there is no finite value or limit, or it is too large for a double",
    3: "a series or an integral has not converged",
    4: "terms cancel, and fewer than 9 digits of the value may be right",
}


class Case(NamedTuple):
    """A point of the self-check."""

    arguments: list[complex]
    values: list[complex]
    tolerance: float


class DataFile(NamedTuple):
    """Doubles that the code reads through `word(place, offset)`, once it has checked them."""

    file: str
    words: int
    checksum: int  # the sum of their signed pieces of 16 bits
    missing: int  # the status without them


@dataclass
class ExportJob:
    """What a language's templates are filled from. `compiled` has identifiers that the language allows."""

    name: str
    compiled: Compiled
    shape: tuple[int, ...]
    cases: Sequence[Case]
    settings: Settings
    statuses: Mapping[int, str] = field(default_factory=lambda: STATUSES)
    data: DataFile | None = None

    @cached_property
    def routines(self) -> list[Routine]:
        """The last is the one to call."""
        return self.compiled.program.reached_from(self.compiled.entries.at_point)

    @property
    def in_reading_order(self) -> list[Routine]:
        """The formula, then the runtime."""
        direct = self.compiled.program.routine(self.compiled.entries.direct)
        others = [routine for routine in reversed(self.routines) if routine is not direct]
        return [direct, *sorted(others, key=lambda routine: routine.is_runtime)]

    @property
    def libraries(self) -> list[str]:
        return sorted(self.routines[-1].libraries)

    @property
    def width(self) -> int:
        return self.compiled.width

    @property
    def arguments(self) -> list[tuple[str, NumberType]]:
        return list(zip(self.compiled.arguments, self.compiled.types, strict=True))


class Language:
    """A new language supplies these attributes, and the methods that raise `NotImplementedError`."""

    title: ClassVar[str]
    printer: ClassVar[type[CodePrinter]]
    # Each template, and the file that it makes. The first holds the function.
    templates: ClassVar[dict[str, str]]
    # For a series each of whose terms runs a recurrence.
    most_terms: ClassVar[int]
    # Whether it has a loop over points, which can give them the store of `Compiled.sharing`.
    shares: ClassVar[bool] = False
    # The files and the code add these to the function's name.
    suffixes: ClassVar[tuple[str, ...]] = ("_check",)
    ignores_case: ClassVar[bool] = False

    def names(self) -> Names:
        """With every word that the language or its templates keep for themselves."""
        raise NotImplementedError

    def allows(self, name: str) -> bool:
        """As the name of the function. A routine of the runtime gives its own name up."""
        return name.removesuffix("_complex") in runtime() or self.names().is_free(name)

    def data_words(self) -> frozenset[str]:
        """The identifiers of the code that reads a `DataFile`."""
        return words_in(next(iter(self.templates)).replace("code", "data"))

    def usage(self, job: ExportJob) -> str:
        """How to call it, for the header."""
        raise NotImplementedError

    def commands(self, job: ExportJob) -> list[list[str]]:
        """Run in the files' folder, these build the self-check and run it."""
        raise NotImplementedError

    def load(self, job: ExportJob, folder: Path) -> LoadedKernel:
        """`folder` holds a copy of the files, and lasts as long as the kernel."""
        raise NotImplementedError

    def context(self, job: ExportJob, printer: CodePrinter) -> Context:
        """What the templates need besides the job."""
        return {}

    def body(self, job: ExportJob, printer: CodePrinter) -> str:
        return "\n".join(map(printer.printed, job.in_reading_order))

    def sources(self, job: ExportJob, header: str) -> dict[str, str]:
        """The text of each file, by its name."""
        printer = self.printer(job.name, job.settings)
        context = {
            "job": job,
            "name": job.name,
            "header": "\n".join(printer.comment(header)),
            "constants": printer.used_constants(job.routines),
            "entry": printer.name(job.routines[-1]),
            "body": self.body(job, printer),
            "number": printer.number,
            "fold": lambda line: printer.folded([line]).rstrip("\n"),
            "statuses": job.statuses,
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


@cache
def words_in(*templates: str) -> frozenset[str]:
    """The identifiers that the code in these templates uses."""
    loader, words = environment().loader, set()
    assert loader is not None
    for template in templates:
        text = loader.get_source(environment(), template)[0]
        code = re.sub(
            r"\{[{%].*?[}%]\}|/\*.*?\*/|^ *[!%#] .*?$|\"[^\"\n]*\"", " ", text, flags=re.DOTALL | re.MULTILINE
        )
        words.update(re.findall(r"\b[A-Za-z]\w*", code))
    return frozenset(words)
