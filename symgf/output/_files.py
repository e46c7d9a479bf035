"""Write a set of generated files without losing anything that a person wrote."""

import hashlib
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from .._errors import InputError

_STAMP = "Written by symgf, which replaces this file only while it is unedited. Checksum {}"


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def stamped(text: str, comment_form: str) -> str:
    return f"{text.rstrip()}\n\n{comment_form.format(_STAMP.format(_checksum(text.rstrip())))}\n"


def _is_ours(path: Path) -> bool:
    body, _, last = path.read_text(encoding="utf-8", errors="replace").rstrip().rpartition("\n")
    return re.sub(r"^\W+", "", last) == _STAMP.format(_checksum(body.rstrip()))


def write_all(folder: Path, sources: Mapping[str, str], overwrite: bool) -> list[Path]:
    """Nothing is replaced until everything has been written."""
    paths = [folder / name for name in sources]
    try:
        for path in paths:
            if path.is_dir():
                raise InputError(f"{path} is a directory. Choose another name.")
            if os.path.lexists(path) and not overwrite and not (path.exists() and _is_ours(path)):
                raise InputError(
                    f"{path} exists, and symgf did not write it, or it has been edited since. Choose another "
                    "name or directory, or pass overwrite=True (--overwrite on the command line)."
                )
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as staging:
            for name, text in sources.items():
                Path(staging, name).write_text(text, encoding="utf-8", newline="\n")
            for path in paths:
                Path(staging, path.name).replace(path)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror or error}") from None
    return paths
