"""Numba's disk cache, guarded so that it serves only whole machine code, made from the code that is loaded.

By itself Numba watches one source file and not the callees, ignores the order of a named tuple's fields, and
trusts whatever bytes it finds. But it names its files after the function. So each signature is compiled from
a copy whose name holds a digest of all that matters, and a checksum beside the files vouches for their bytes.
"""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm  # type: ignore[import-untyped]
import numba
import numpy as np

from .fingerprint import fingerprint

# Numba's settings that change the machine code.
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "CPU_NAME", "CPU_FEATURES")
# The seconds that one byte of a tally stands for. Arbitrary.
_TICK = 0.01


class CachedFunction:
    """A function for the types of some arguments. Where no cache can be trusted or written, none is used."""

    def __init__(self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> None:
        self._function, self._signature = function, tuple(map(numba.typeof, arguments))
        self._fingerprint, self._options = fingerprint(function), options
        # Variants live side by side, and a new version of one replaces the old.
        variant = _digest(function.__module__, function.__qualname__, self._signature, _platform())
        line = function.__code__.co_firstlineno  # it is in Numba's file names
        version = _digest(self._fingerprint, _named_tuples(arguments), options, _toolchain(), line)
        self._prefix = f"{function.__name__.strip('<>')}_{variant}"
        self._name = f"{self._prefix}_{version}"
        self._uses_disk = self.is_on_disk = False
        if self._fingerprint is not None:
            # Numba raises RuntimeError if neither the package's folder nor the user's cache can be written.
            with suppress(RuntimeError, OSError):
                self._dispatcher = numba.njit(renamed(function, self._name), cache=True, **options)
                self._checksum_file = Path(self._dispatcher.stats.cache_path, f"{self._prefix}.sha256")
                self._uses_disk = True
        self.check_disk()

    def check_disk(self) -> None:
        """Set `is_on_disk`, which another process may have changed."""
        self.is_on_disk = False
        with suppress(OSError):
            self.is_on_disk = self._uses_disk and self._checksum_file.read_bytes() == self._checksum()

    def uncompiled_seconds(self) -> float:
        """What processes have spent on this function for want of its machine code."""
        with suppress(OSError):
            return self._tally_file.stat().st_size * _TICK if self._uses_disk else 0.0
        return 0.0

    def add_uncompiled_seconds(self, seconds: float) -> None:
        """The tally is a file's length, to which processes can add at once and which nothing can garble."""
        if self._uses_disk:
            with suppress(OSError), self._tally_file.open("ab") as tally:
                tally.write(b"." * round(seconds / _TICK))

    def load_or_compile(self) -> None:
        """What is compiled is also stored."""
        if not self.is_on_disk and not self._clear_disk():
            self._uses_disk, self._dispatcher = False, numba.njit(self._function, **self._options)
        try:
            self._dispatcher.compile(self._signature)
            is_new = self._uses_disk and not self._dispatcher.stats.cache_hits
            if is_new and self._fingerprint == fingerprint(self._function):
                self._checksum_file.write_bytes(self._checksum())
        except OSError:
            # A full disk costs only the next run's time.
            if not self._dispatcher.signatures:
                raise

    def entry_point(self) -> Callable[..., Any]:
        """The machine code, which takes exactly those types, and is valid while this object lives."""
        return self._dispatcher.get_overload(self._signature)

    @property
    def _tally_file(self) -> Path:
        return self._checksum_file.with_suffix(".tally")

    def _clear_disk(self) -> bool:
        """Remove the files that no checksum vouches for, and say whether the disk can take new ones."""
        # While the function ran uncompiled, a part of it may have been patched.
        if not self._uses_disk or self._fingerprint != fingerprint(self._function):
            return False
        try:
            for path in [*self._files(), self._tally_file]:
                path.unlink(missing_ok=True)
        except OSError:
            return False
        return True

    def _files(self) -> list[Path]:
        return sorted(self._checksum_file.parent.glob(f"*{self._prefix}_*.nb[ic]"))

    def _checksum(self) -> bytes:
        contents = [self._name.encode(), *(path.name.encode() + path.read_bytes() for path in self._files())]
        return hashlib.sha256(b"".join(contents)).hexdigest().encode()


def renamed(function: Any, name: str) -> FunctionType:
    """A copy, which Numba's files and symbols will call by this name."""
    copy = FunctionType(
        function.__code__, function.__globals__, name, function.__defaults__, function.__closure__
    )
    copy.__qualname__, copy.__kwdefaults__ = name, function.__kwdefaults__
    return copy


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def _named_tuples(value: object) -> object:
    """The class and the fields of each, at any depth."""
    if not isinstance(value, tuple):
        return None
    return type(value), getattr(value, "_fields", None), [*map(_named_tuples, value)]


def _platform() -> object:
    """Unlike machines may share a home folder."""
    features = None
    with suppress(RuntimeError):  # LLVM cannot list them everywhere
        features = llvm.get_host_cpu_features().flatten()
    return sys.implementation.cache_tag, llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _toolchain() -> object:
    return numba.__version__, np.__version__, [getattr(numba.config, name, None) for name in _SETTINGS]
