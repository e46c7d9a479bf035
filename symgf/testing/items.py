"""A file of derivations as pytest sees it: one test for each step."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple
from unittest import TestCase
from weakref import WeakKeyDictionary

import pytest

from .._errors import InputError
from ..algebra.theory import Theory, set_default_theory, theory_or_default
from ..cli import derivations_in, families_kept_apart, run_file
from ..proof import DEFAULT_MUTANTS
from .assertions import explained

if TYPE_CHECKING:
    from ..proof.derivation import Derivation
    from ..proof.reports import Step


class _LoadedFile(NamedTuple):
    module: ModuleType
    derivations: dict["Derivation", str]
    theory: Theory


# In each session, by file, so that it is run once for both of its nodes.
_loaded: WeakKeyDictionary[Any, dict[Path, _LoadedFile]] = WeakKeyDictionary()


class OrdinaryTests(pytest.Module):
    """pytest also imports any file that is named on its command line. It need not, if that holds no tests."""

    def __init__(self, *, file: Path, **options: Any) -> None:
        super().__init__(**options)
        self.file = file

    def loaded(self) -> _LoadedFile:
        known = _loaded.setdefault(self.config, {})
        if self.file not in known:
            # Outside a package, pytest's own import cannot tell two files of one name apart.
            with families_kept_apart(self.file):
                module = self.obj if self.file.with_name("__init__.py").exists() else run_file(self.file)
                known[self.file] = _LoadedFile(module, derivations_in(module), theory_or_default())
        return known[self.file]

    def has_tests(self) -> bool:
        return any(
            self.istestfunction(value, name)
            or (isinstance(value, type) and (self.istestclass(value, name) or issubclass(value, TestCase)))
            for name, value in list(vars(self.loaded().module).items())
        )

    def collect(self) -> Any:
        try:
            with families_kept_apart(self.file):
                return list(super().collect()) if self.has_tests() else []
        except InputError:
            return []  # the DerivationFile reports it

    def setup(self) -> None:
        """Its tests see the families that the file registers."""
        self.addfinalizer(partial(set_default_theory, theory_or_default()))
        set_default_theory(self.loaded().theory)


class DerivationFile(pytest.File):
    def __init__(self, *, file: Path, **options: Any) -> None:
        super().__init__(**options)
        self.file = file
        self._place = {key: options[key] for key in ("path", "fspath") if options.get(key)}

    def collect(self) -> Iterator[pytest.Item]:
        from ..proof.derivation import written_steps

        ordinary = OrdinaryTests.from_parent(self.parent, file=self.file, **self._place)
        try:
            found = ordinary.loaded().derivations
        except InputError as error:
            raise self.CollectError(str(error)) from None
        if not any(derivation.labels for derivation in found) and not ordinary.has_tests():
            pytest.skip(f"{self.nodeid} has no Derivation with steps", allow_module_level=True)
        for derivation, variable in found.items():
            known: dict[str, Step] = {}
            for step in written_steps(derivation):
                # In a node id, two colons would start another level.
                name = re.sub(":+", ":", f"{variable}-{step.label}" if len(found) > 1 else step.label)
                yield StepItem.from_parent(self, name=name, derivation=derivation, step=step, known=known)


class StepItem(pytest.Item):
    def __init__(
        self, *, derivation: "Derivation", step: "Step", known: dict[str, "Step"], **options: Any
    ) -> None:
        super().__init__(**options)
        # `known` has the steps that other tests have decided, and on which this one may rest.
        self.derivation, self.step, self.known = derivation, step, known
        self.add_marker("derivation")
        self.extra_keyword_matches.add(step.kind)

    def runtest(self) -> None:
        from ..proof.derivation import running

        timeout, mutate = map(self.config.getoption, ("symgf_timeout", "symgf_mutate"))
        chosen = running.Selection(self.derivation, [self.step.label], known=self.known)
        ((step,),) = running.run_each([chosen], timeout, None, DEFAULT_MUTANTS if mutate else 0)
        if not step.ok:
            pytest.fail(_failure(step), pytrace=False)

    def reportinfo(self) -> tuple[Path, int | None, str]:
        file, _, line = self.step.location.rpartition(", line ")
        return Path(file), int(line) - 1, f"step {self.name}"


def _failure(step: "Step") -> str:
    parts, subject = [], "the corrected form" if step.kind == "erratum" else f"the {step.kind}"
    if not step.verdict:
        parts.append(explained(f"{subject} is {step.status}", (step.lhs, step.rhs), step.verdict))
    if step.printed_verdict is not None and step.printed_status != "refuted":
        heading = f"the printed form is {step.printed_status}, though it should be refuted"
        parts.append(explained(heading, step.printed, step.printed_verdict))
    if step.vacuous:
        parts.append(f"{subject} says nothing: {step.vacuous}")
    return "\n".join([*parts, f"{step.location}: step {step.label}. {step.note}".rstrip()])
