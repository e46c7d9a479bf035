"""Read a user's text, and write generated files without losing anything that a person wrote.

A generated file carries a stamp with the checksum of the rest. That stored format must not change.
"""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from ._errors import InputError

_STAMP = "Written by symgf, which replaces this file only while it is unedited. Checksum {}"
_BINARY_STAMP = re.compile(b"%" + re.escape(_STAMP.format("")).encode() + rb"([0-9a-f]{12})\n")


def as_text(data: bytes) -> str:
    """In the first encoding that fits: UTF-8, UTF-16 with a BOM, the one that it declares, or a Western one.

    No sample is taken for statistics, which misread mathematical symbols and strings as short as "µm".
    """
    from charset_normalizer import from_bytes
    from charset_normalizer.utils import any_specified_encoding

    order = ["utf_8", "utf_16", any_specified_encoding(data) or "cp1252", "latin_1"]
    matches = from_bytes(data, steps=1, chunk_size=0, cp_isolation=order, preemptive_behaviour=False)
    return str(min(matches, key=lambda match: order.index(match.encoding)))


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def stamped(text: str, comment_form: str) -> str:
    """The text with the stamp as its last line. `comment_form` is a comment with {} for its words."""
    return f"{text.rstrip()}\n\n{comment_form.format(_STAMP.format(_checksum(text.rstrip().encode())))}\n"


def stamped_binary(data: bytes, position: int) -> bytes:
    """The data with the stamp at `position`, near the end, where the format's readers pass over it."""
    return b"".join([data[:position], f"%{_STAMP.format(_checksum(data))}\n".encode(), data[position:]])


def _is_ours(path: Path) -> bool:
    """Whether the file has a stamp that matches the rest of it."""
    data = path.read_bytes()
    if found := _BINARY_STAMP.match(data, max(data.rfind(b"%Written by symgf"), 0)):
        return found[1].decode() == _checksum(data[: found.start()] + data[found.end() :])
    # Git may change the line endings of a text.
    body, _, last = re.sub(r"\r\n?", "\n", data.decode(errors="replace")).rstrip().rpartition("\n")
    return re.sub(r"^\W+| -->$", "", last) == _STAMP.format(_checksum(body.rstrip().encode()))


def followed(path: Path) -> Path:
    """The file that a symbolic link stands for."""
    return Path(os.path.realpath(path)) if os.path.islink(path) else path


def require_replaceable(path: Path, overwrite: bool) -> None:
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} is a directory or a device. Choose another name.")
    try:
        is_free = overwrite or not os.path.lexists(path) or (path.exists() and _is_ours(path))
    except OSError as error:
        raise InputError(f"{path} exists, and cannot be read: {error.strerror or error}") from None
    if not is_free:
        raise InputError(
            f"{path} exists, and symgf did not write it, or it has been edited since. Choose another "
            "name or directory, or pass overwrite=True (--overwrite on the command line)."
        )


def write_files(contents: Mapping[Path, bytes], overwrite: bool) -> None:
    """Write them all, and replace no old file until every new one is on the disk."""
    for path in contents:
        require_replaceable(path, overwrite)
    try:
        with ExitStack() as stack:
            drafts = {}
            for path, data in contents.items():
                staging = stack.enter_context(tempfile.TemporaryDirectory(prefix=".symgf-", dir=path.parent))
                drafts[path] = Path(staging, path.name)
                with drafts[path].open("wb") as stream:
                    stream.write(data)
                    stream.flush()
                    os.fsync(stream.fileno())
                if path.exists():
                    shutil.copymode(path, drafts[path])
            for path, draft in drafts.items():
                os.replace(draft, path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def write_all(folder: Path, sources: Mapping[str, str | bytes], overwrite: bool) -> list[Path]:
    """Write texts or bytes, given by file name, in a folder that is made if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror or error}") from None
    contents = {
        folder / name: text.encode() if isinstance(text, str) else text for name, text in sources.items()
    }
    write_files(contents, overwrite)
    return list(contents)
