"""The cache of machine code serves only what the loaded code would compile to."""

import importlib
import sys
import uuid

import numpy as np
import pytest

FILES = {
    "__init__.py": "",
    "a/__init__.py": "",
    "a/b/__init__.py": "",
    "a/b/constants.py": "import numpy as np\nSCALE = 2.0\nOFFSET = 10.0\nTABLE = np.array([100.0])\n",
    "a/b/callees.py": """
from numba.extending import overload
from symgf.numerics.precision.jit import shared
from .constants import SCALE

@shared
def scaled(x, more=0.0):
    return SCALE * x + more

def extra(x):
    raise NotImplementedError

@overload(extra)
def _compiled_extra(x):
    return lambda x: 1000.0
""",
    "loop.py": """
from symgf.numerics.precision.jit import Loop
from .a.b import constants
from .a.b.callees import extra, scaled

@Loop
def total(values):
    return scaled(values[0]) + constants.OFFSET + constants.TABLE[0] + extra(values[0])
""",
}


class Package:
    def __init__(self, folder):
        self.folder = folder

    def imported(self):
        """As a new process would."""
        for name in [name for name in sys.modules if name.startswith(self.folder.name)]:
            del sys.modules[name]
        return importlib.import_module(f"{self.folder.name}.loop")

    def run(self, module=None):
        """The value, and whether it came from the cache."""
        loop = (module or self.imported()).total
        return loop(np.array([3.0])), bool(loop._dispatcher.stats.cache_hits)

    def edit(self, name, old, new):
        path = self.folder / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / f"kernels_{uuid.uuid4().hex}"
    for name, source in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    return Package(folder)


def test_a_change_at_any_depth_is_compiled_and_no_other_is(package):
    assert package.run() == (1116, False)
    package.edit("a/b/constants.py", "SCALE =", "# A comment.\nUNUSED = 1\nSCALE =")
    assert package.run() == (1116, True)
    for name, old, new, value in [
        ("constants", "2.0", "3.0", 1119),
        ("constants", "10.0", "20.0", 1129),
        ("constants", "100.0", "200.0", 1229),
        ("callees", "more=0.0", "more=0.5", 1229.5),
        ("callees", "x + more", "x - more", 1228.5),
        ("callees", "1000.0", "2000.0", 2228.5),
    ]:
        package.edit(f"a/b/{name}.py", old, new)
        assert package.run() == (value, False)
    assert package.run() == (2228.5, True)
    assert len(list(package.folder.rglob("*.nbc"))) == 1


def test_a_file_changes_between_import_and_the_first_call(package):
    module = package.imported()
    package.edit("a/b/callees.py", "SCALE * x", "SCALE / x * 3")
    assert package.run(module) == (1116, False)
    assert package.run() == (1112, False)


def test_a_constant_that_is_patched_in_one_process_does_not_reach_the_next(package):
    module = package.imported()
    assert package.run(module) == (1116, False)
    module.constants.OFFSET = 50.0
    assert module.total(np.array([3])) == 1156
    assert package.imported().total(np.array([3])) == 1116


def test_a_damaged_cache_is_rebuilt(package):
    package.run()
    (path,) = package.folder.rglob("*.nbc")
    whole = path.read_bytes()
    # The last is still a valid pickle, but of other machine code.
    altered = whole.replace(np.float64(1000).tobytes(), np.float64(4000).tobytes())
    assert altered != whole
    for damaged in (b"", whole[: len(whole) // 2], altered):
        path.write_bytes(damaged)
        assert package.run() == (1116, False)
        assert package.run() == (1116, True)
