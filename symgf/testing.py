"""Identities and derivations as tests in your own project.

pytest loads this module as a plugin wherever symgf is installed, so it imports nothing until it is used.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pytest

    from .proof._verdict import Verdict

__all__ = ["assert_identity"]

_PATTERN = "derivation_*.py"
_LONGEST = 300


def assert_identity(
    lhs: Any, rhs: Any = 0, given: Any = (), *, proved: bool = False, **options: Any
) -> "Verdict":
    """Fail unless lhs = rhs is proved or checked, and return the verdict.

    Parameters
    ----------
    lhs, rhs, given, options
        As for `symgf.verify`, whose options are `timeout` and `seed`.
    proved
        Fail also if the identity is only checked at sample points.

    Raises
    ------
    AssertionError
        With the counterexample and the hint, or with the reason why it is undecided.
    InputError
        If the claim is ill-formed.
    """
    __tracebackhide__ = True
    from .proof._verify import verify

    verdict = verify(lhs, rhs, given, **options)
    if not verdict or (proved and verdict.status != "proved"):
        heading = f"the identity is {verdict.status}" + ", but not proved" * bool(verdict)
        raise AssertionError(explained(heading, (lhs, rhs), verdict))
    return verdict


def explained(heading: str, sides: Any, verdict: "Verdict") -> str:
    rows = [(f"{name} side", str(side)) for name, side in zip(("left", "right"), sides, strict=True)]
    rows = [(name, text if len(text) <= _LONGEST else f"{text[:_LONGEST]} ...") for name, text in rows]
    return "\n".join([heading, *(f"  {name}: {text}" for name, text in (*rows, *verdict.details()))])


def pytest_addoption(parser: "pytest.Parser") -> None:
    group = parser.getgroup("symgf")
    group.addoption(
        "--symgf-mutate", action="store_true", help="Also fail a step of a derivation that says nothing."
    )
    group.addoption(
        "--symgf-timeout",
        type=float,
        metavar="SECONDS",
        help="The time limit of each claim, in place of its own.",
    )


def pytest_configure(config: "pytest.Config") -> None:
    import pytest

    config.pluginmanager.register(
        _Collection() if hasattr(pytest, "version_tuple") else _CollectionBeforePytest7()
    )
    config.addinivalue_line("markers", "derivation: a step in a file named derivation_*.py")
    seconds = config.getoption("symgf_timeout")
    if seconds is not None and not seconds > 0:
        raise pytest.UsageError(f"--symgf-timeout: {seconds:g} is not a positive number of seconds")


class _Collection:
    def pytest_collect_file(self, file_path: Path, parent: "pytest.Collector") -> Any:
        return _node("DerivationFile", parent, path=file_path)

    def pytest_pycollect_makemodule(self, module_path: Path, parent: "pytest.Collector") -> Any:
        return _node("OrdinaryTests", parent, path=module_path)


class _CollectionBeforePytest7:
    """It refuses to start if a hook has an argument that it does not know."""

    def pytest_collect_file(self, path: Any, parent: "pytest.Collector") -> Any:
        return _node("DerivationFile", parent, fspath=path)

    def pytest_pycollect_makemodule(self, path: Any, parent: "pytest.Collector") -> Any:
        return _node("OrdinaryTests", parent, fspath=path)


def _node(kind: str, parent: "pytest.Collector", **place: Any) -> "pytest.Collector | None":
    (path,) = map(Path, place.values())
    if not path.match(_PATTERN):
        return None
    from .cli import _collecting, _imports

    return (
        getattr(_collecting, kind).from_parent(parent, file=path, **place)
        if _imports.uses_symgf(path)
        else None
    )
