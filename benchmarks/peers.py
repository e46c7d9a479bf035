"""Each peer's own environment, which is made on first use and kept in the user's cache."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

_USER_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
FOLDER = Path(os.environ.get("SYMGF_PEERS") or _USER_CACHE / "symgf" / "peers")
_OWN_PYTHON = "{}.{}".format(*sys.version_info)


class Peer(NamedTuple):
    requirements: tuple[str, ...]
    modules: str  # importing them tests the installation, and lets them compile what they keep
    python: str = _OWN_PYTHON


PEERS = {
    "scattnlay": Peer(("scattnlay==2.4", "scipy"), "scattnlay"),
    # It calls functions that SciPy 1.17 has dropped.
    "treams": Peer(("treams==0.4.7", "scipy<1.17"), "treams"),
    "empymod": Peer(("empymod==2.6.1",), "empymod"),
    "miepython": Peer(("miepython==3.3.0",), "miepython"),
    # The last Python for which it has a wheel.
    "smuthi": Peer(("smuthi==2.2.4",), "smuthi.simulation, smuthi.postprocessing.scattered_field", "3.10"),
}


class Unavailable(Exception):
    """A tool that cannot take its turn, and why."""


def python_with(name: str) -> Path:
    """The interpreter that has this peer."""
    found = _installed(name)
    if isinstance(found, Unavailable):
        raise found
    return found


@cache
def _installed(name: str) -> Path | Unavailable:
    peer, folder = PEERS[name], FOLDER / name
    python, receipt = folder / "bin" / "python", folder / "installed.txt"
    # The receipt is written last, so an installation that was cut short is made again.
    if python.exists() and receipt.exists() and receipt.read_text() == repr(peer):
        return python
    print(f"Installing {' '.join(peer.requirements)} in {folder}", file=sys.stderr, flush=True)
    try:
        _output(_interpreter(peer.python), "-m", "venv", "--clear", folder)
        _output(python, "-m", "pip", "install", "--disable-pip-version-check", *peer.requirements)
        _output(python, "-c", f"import {peer.modules}")
    except Unavailable as error:
        return Unavailable(f"{name} could not be installed: {error}")
    receipt.write_text(repr(peer))
    return python


def _interpreter(version: str) -> str | Path:
    """A Python of this version: one that is here, or else one from conda-forge."""
    for candidate in _candidates(version):
        # pyenv puts a name on the PATH even for a version that it has not switched on.
        with suppress(Unavailable):
            if _output(candidate, "-c", "import sys; print(*sys.version_info[:2], sep='.')") == version:
                return candidate
    for conda in filter(shutil.which, ("micromamba", "mamba", "conda")):
        folder, channel = FOLDER / f"python{version}", ("--override-channels", "--channel", "conda-forge")
        _output(conda, "create", "--yes", "--prefix", folder, *channel, f"python={version}")
        return folder / "bin" / "python"
    raise Unavailable(f"it needs Python {version}. Put python{version} on the PATH, or conda to fetch it")


def _candidates(version: str) -> Iterator[str | Path]:
    yield sys.executable
    yield f"python{version}"
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    yield from pyenv.glob(f"versions/{version}.*/bin/python")
    yield FOLDER / f"python{version}" / "bin" / "python"


def _output(*command: str | Path) -> str:
    # The project's own pins are not the peers'.
    environment = {name: value for name, value in os.environ.items() if name != "PIP_CONSTRAINT"}
    try:
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
    except OSError as error:
        raise Unavailable(str(error)) from None
    if done.returncode:
        last = (done.stderr or done.stdout).strip().splitlines()[-1:]
        raise Unavailable(f"`{' '.join(map(str, command))}` failed. {''.join(last)}")
    return done.stdout.strip()
