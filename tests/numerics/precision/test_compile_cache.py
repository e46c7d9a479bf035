"""The cache of machine code serves only what the loaded code would compile to."""

import errno
import gc
import importlib
import itertools
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

import numpy as np
import pytest
from numba.core import event

import symgf
from symgf import kernels
from symgf.numerics.precision import jit, jit_entry
from symgf.numerics.precision.fingerprint import fingerprint
from symgf.numerics.special import legendre_polynomials, riccati

THREE = np.array([3.0])
CONSTANTS, CALLEES = "outer/inner/constants.py", "outer/inner/callees.py"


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
        with event.install_recorder("numba:compile") as recorder:
            return (module or self.imported()).total(THREE), not recorder.buffer

    def edit(self, name, old, new):
        path = self.folder / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / f"kernels_{uuid.uuid4().hex}"
    shutil.copytree(Path(__file__).with_name("sample_package"), folder, ignore=lambda *_: ["__pycache__"])
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    return Package(folder)


def test_a_change_at_any_depth_is_compiled_and_no_other_is(package):
    assert package.run() == (1116, False)
    package.edit(CONSTANTS, "SCALE =", "# A comment.\nUNUSED = 1\nSCALE =")
    assert package.run() == (1116, True)
    for name, old, new, value in [
        (CONSTANTS, "2.0", "3.0", 1119),
        (CONSTANTS, "10.0", "20.0", 1129),
        (CONSTANTS, "100.0", "200.0", 1229),
        (CALLEES, "more=0.0", "more=0.5", 1229.5),
        (CALLEES, "x + more", "x - more", 1228.5),
        (CALLEES, "1000.0", "2000.0", 2228.5),
    ]:
        package.edit(name, old, new)
        assert package.run() == (value, False)
    assert package.run() == (2228.5, True)
    assert len(list(package.folder.rglob("*.nbc"))) == 1


def test_the_fields_of_an_argument_change_places(package):
    def left():
        module = package.imported()
        return module.left(THREE, module.constants.Pair(left=1.0, right=2.0))

    assert left() == 3
    package.edit(CONSTANTS, "left: float\n    right: float", "right: float\n    left: float")
    assert left() == 3


def test_two_closures_of_one_name_are_not_linked_as_one(package, monkeypatch):
    module = package.imported()
    for loop, value in (module.doubled, 12), (module.tripled, 18):
        # Numba tells them apart only by a counter, which each process starts afresh.
        monkeypatch.setattr("numba.core.bytecode.FunctionIdentity._unique_ids", itertools.count(10**6))
        assert loop(THREE) == value
    module = package.imported()
    assert (module.doubled(THREE), module.tripled(THREE)) == (12, 18)


def test_a_file_changes_between_import_and_the_first_call(package):
    module = package.imported()
    package.edit(CALLEES, "SCALE * x", "SCALE / x * 3")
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
    for suffix, damaged in [
        ("nbc", lambda whole: b""),
        ("nbc", lambda whole: whole[: len(whole) // 2]),
        # Still a valid pickle, but of other machine code.
        ("nbc", lambda whole: whole.replace(np.float64(1000).tobytes(), np.float64(4000).tobytes())),
        ("nbi", lambda whole: whole[:-9]),
    ]:
        (path,) = package.folder.rglob(f"*.{suffix}")
        path.write_bytes(damaged(path.read_bytes()))
        assert package.run() == (1116, False)
        assert package.run() == (1116, True)


def test_with_nowhere_to_write_it_still_works(package, monkeypatch):
    # A file in place of each cache folder stops even the superuser.
    blocked = package.folder / "__pycache__"
    blocked.touch()
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(blocked))
    assert package.run() == (1116, False)
    assert not list(package.folder.rglob("*.nbc"))


def test_a_full_disk_costs_only_time(package, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", refuse)
        assert package.run() == (1116, False)
    assert package.run() == (1116, False)


def test_only_a_long_compilation_is_announced_and_only_once(package, monkeypatch, capsys):
    def notices(quiet_seconds, values):
        monkeypatch.setattr(jit, "QUIET_SECONDS", quiet_seconds)
        module = package.imported()
        module.left(values, module.constants.Pair(1.0, 2.0))
        return capsys.readouterr().err.count("compiling")

    monkeypatch.setattr(jit, "_notice", jit._Notice())
    assert [notices(600, THREE), notices(0, THREE)] == [0, 0]
    assert [notices(0, THREE + 0j), notices(0, np.array([3]))] == [1, 0]
    assert gc.isenabled()


def test_each_type_has_its_own_code_and_every_layout_shares_it(package):
    module = package.imported()
    pair, frozen = module.constants.Pair, np.broadcast_to(3.0, (2,))
    assert module.left(THREE, pair(2, 2)) == 6
    assert module.left(THREE, pair(2.5, 2.5)) == 7.5
    with event.install_recorder("numba:compile") as recorder:
        assert module.left(frozen, pair(2, 2)) == module.left(np.arange(3.0, 9)[::2], pair(2, 2)) == 6
        assert module.left(THREE, pair(np.float64(2.5), 2.5)) == 7.5
    assert not recorder.buffer


def fingerprints():
    """Of every compiled loop of the solvers."""
    found, entry_code = {}, jit_entry(len).__code__
    for info in pkgutil.walk_packages(symgf.media.__path__, "symgf.media."):
        if ".fem" not in info.name:
            importlib.import_module(info.name)
    for name in [name for name in sys.modules if name.startswith("symgf.")]:
        for value in list(vars(sys.modules[name]).values()):
            if getattr(value, "__code__", None) is entry_code:
                found[f"{value.__module__}.{value.__name__}"] = fingerprint(value.__wrapped__)
    return found


@pytest.mark.parametrize(
    ("owner", "name", "value", "geometry"),
    [
        pytest.param(kernels.waves.wave_m, "__code__", kernels.waves.wave_l.__code__, "waves", id="kernel"),
        pytest.param(riccati, "_LOSSY_MARGIN", 2.0, "cone", id="constant three calls down"),
    ],
)
def test_the_solvers_see_a_change_in_another_subpackage(monkeypatch, owner, name, value, geometry):
    before = fingerprints()
    assert None not in before.values()
    monkeypatch.setattr(owner, name, value)
    changed = {loop for loop, digest in fingerprints().items() if digest != before[loop]}
    assert any(loop.startswith(f"symgf.media.{geometry}.") for loop in changed)
    assert not any("legendre" in loop for loop in changed)


def test_no_implementation_is_registered_behind_the_fingerprint():
    root = Path(symgf.__file__).parent
    sources = [path for part in ("numerics", "kernels", "media") for path in (root / part).rglob("*.py")]
    users = {path.name for path in sources if re.search(r"(import|from) numba", path.read_text("utf-8"))}
    # The lanes enter each of theirs in `LOWERINGS`, which the fingerprint reads.
    assert users == {"jit.py", "compile_cache.py", "lanes.py"}


def test_another_process_loads_what_this_one_compiled():
    script = f"""
import numpy as np
from numba.core import event
from {legendre_polynomials.__module__} import {legendre_polynomials.__name__} as table
with event.install_recorder("numba:compile") as recorder:
    print(table(np.array([0.75]), 1, 2)[0, 2], len(recorder.buffer))
"""
    assert legendre_polynomials(np.array([0.75]), 1, 2)[0, 2] == -0.40625
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["-0.40625", "0"]
