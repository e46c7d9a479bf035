"""Run the compilers and interpreters that build exported code."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from ctypes.util import find_library
from functools import cache
from pathlib import Path

from ..._errors import InputError


def tool(variable: str, default: str) -> list[str]:
    """The command that an environment variable names."""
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


def run_or_raise(command: Sequence[str], folder: Path) -> str:
    result = run(command, folder)
    if result.returncode:
        mend = "\nIt needs Arb: install libflint-arb-dev, or FLINT 3." if arb_flag() in result.stderr else ""
        raise InputError(
            f"{shlex.join(command)} failed:\n{(result.stdout + result.stderr).strip()[-2000:]}{mend}"
        )
    return result.stdout
