"""Compiled loops: the disk cache, a read-only install, and the notice."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import symgf
from symgf.numerics.precision.compile_cache import _LAST_TRIED

SCRIPT = """
import numpy as np
from symgf.numerics.precision import jit
from symgf.numerics.special import legendre
jit.QUIET_SECONDS = {quiet}
print(legendre.polynomials(np.array([0.75]), 1, 2)[0, 2])
"""


@pytest.fixture
def install(tmp_path):
    """A copy of the package with no cache, and a way to run a small loop from it."""
    shutil.copytree(
        Path(symgf.__file__).parent, tmp_path / "symgf", ignore=shutil.ignore_patterns("__pycache__")
    )
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}

    def run(quiet=0, more="", **variables):
        command = [sys.executable, "-c", SCRIPT.format(quiet=quiet).rstrip() + more]
        result = subprocess.run(
            command, cwd=tmp_path, env=environment | variables, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        return float(result.stdout), "compiling" in result.stderr

    return tmp_path / "symgf", run


def test_only_the_first_run_compiles_until_a_callee_changes(install):
    package, run = install
    assert run() == (-0.40625, True)
    has_compiler = numba.version_info.short > _LAST_TRIED
    check = f"; import sys; assert ('numba.np.arraymath' in sys.modules) == {has_compiler}"
    assert run(more=check) == (-0.40625, False)
    callee = package / "numerics" / "precision" / "scalars.py"
    source = callee.read_text(encoding="utf-8")
    callee.write_text(
        source.replace("np.zeros(shape, number)", "np.zeros(shape, number) + 0"), encoding="utf-8"
    )
    assert run() == (-0.40625, True)


def test_with_nowhere_to_write_it_still_works_and_a_short_wait_is_silent(install):
    package, run = install
    # A file in place of each cache folder stops even the superuser.
    blocked = package / "numerics" / "special" / "__pycache__"
    blocked.touch()
    assert run(quiet=600, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == (-0.40625, False)
    assert not list(package.rglob("*.nbc"))
