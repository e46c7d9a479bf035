"""Run the compilers and interpreters that build exported code."""

import io
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..._errors import InputError
from ..._locks import fork_safe_lock


def tool(variable: str, default: str) -> list[str]:
    """The command that an environment variable names."""
    return shlex.split(os.environ.get(variable, "")) or [default]


def _located(command: Sequence[str], folder: Path) -> list[str]:
    path = str(folder / command[0]) if command[0].startswith("./") else shutil.which(command[0])
    path = sys.executable if command[0] == "python" else path
    if path is None:
        raise InputError(f"{command[0]} is needed to run this code, and is not on the PATH. Install it.")
    return [path, *command[1:]]


def run(command: Sequence[str], folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        _located(command, folder),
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
        raise InputError(f"{shlex.join(command)} failed:\n{(result.stdout + result.stderr).strip()[-2000:]}")
    return result.stdout


class Interpreter:
    """A process that writes one byte when it is ready, and then answers each request on its input."""

    def __init__(self, command: Sequence[str], folder: Path) -> None:
        self._command, self._folder, self._lock = command, folder, fork_safe_lock()
        self._start()

    def exchange(self, request: bytes, reply: memoryview) -> None:
        """Send the request, and fill `reply`."""
        with self._lock:
            # After a fork the pipes are still the parent's.
            if not self._stop.alive or self._owner != os.getpid():
                self._start()
            self._transfer(request, reply)

    def _start(self) -> None:
        command, pipe = _located(self._command, self._folder), subprocess.PIPE
        self._log, self._owner = tempfile.TemporaryFile(), os.getpid()  # noqa: SIM115
        # In a session of its own, Ctrl-C between calls does not reach it.
        self._process = subprocess.Popen(
            command, cwd=self._folder, stdin=pipe, stdout=pipe, stderr=self._log, start_new_session=True
        )
        self._stop = weakref.finalize(self, _stop, self._process, self._log, self._owner)
        self._transfer(b"", memoryview(bytearray(1)))

    def _transfer(self, request: bytes, reply: memoryview) -> None:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None and isinstance(replies, io.BufferedReader)
        try:
            with suppress(BrokenPipeError):
                requests.write(request)
                requests.flush()
            if replies.readinto(reply) < reply.nbytes:
                self._process.wait()
                self._log.seek(0)
                message = self._log.read().decode(errors="replace").strip()
                raise InputError(f"{shlex.join(self._command)} failed:\n{message[:2000]}")
        except BaseException:
            # The rest of this reply must not pass for the next.
            self._stop()
            raise


def _stop(process: subprocess.Popen[bytes], log: IO[bytes], owner: int) -> None:
    if owner == os.getpid():
        with suppress(BrokenPipeError), log, process:
            process.kill()
