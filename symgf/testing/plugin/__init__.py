"""The pytest plugin. It is also installed as the package `pytest_symgf`, which is what pytest loads.

Under that name it imports nothing of symgf until a file uses it, so other projects keep SymPy as it is.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pytest

__all__ = ["pytest_addoption", "pytest_configure"]

_PATTERN = "derivation_*.py"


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
    from .imports import uses_symgf

    if not uses_symgf(path):
        return None
    from symgf.testing import items

    return getattr(items, kind).from_parent(parent, file=path, **place)
