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


class CachedFunction:
    """A function for the types of some arguments. Where no cache can be trusted or written, none is used."""

    def __init__(self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> None:
        self._function, self._signature = function, tuple(map(numba.typeof, arguments))
        self._fingerprint = fingerprint(function)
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
                self._open(options)
                self._uses_disk = True
        if not self._uses_disk:
            self._dispatcher = numba.njit(function, **options)

    def load_or_compile(self) -> None:
        """What is compiled is also stored."""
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

    def _open(self, options: dict[str, Any]) -> None:
        """Leave Numba no file of this variant but those that the checksum vouches for."""
        self._dispatcher = numba.njit(renamed(self._function, self._name), cache=True, **options)
        self._checksum_file = Path(self._dispatcher.stats.cache_path, f"{self._prefix}.sha256")
        with suppress(FileNotFoundError):
            self.is_on_disk = self._checksum_file.read_bytes() == self._checksum()
        if not self.is_on_disk:
            for path in self._files():
                path.unlink(missing_ok=True)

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
