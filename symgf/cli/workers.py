"""Where the steps are verified: in this process, in a pool of processes, or on a Dask cluster."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from .._errors import InputError
from ..parallel import mismatch, versions
from .loading import collect_rarely

# Arbitrary: how long to wait for a scheduler, and then for its first worker.
_CONNECT_SECONDS, _WORKER_SECONDS = 5, 5


class RestartingPool(Executor):
    """A pool that starts again when a process dies, and whose shutdown does not wait for its work."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        with _blocking_sigint():
            try:
                future = self._started().submit(function, *arguments, **keywords)
            except BrokenExecutor:
                self.shutdown()
                future = self._started().submit(function, *arguments, **keywords)
        # Python 3.11's pool prints a traceback if it finds a cancelled future when its processes are killed.
        future.cancel = lambda: False  # type: ignore[method-assign]
        return future

    def _started(self) -> ProcessPoolExecutor:
        if self._pool is None:
            # A forked process has SymPy imported already. Elsewhere than on Linux, forking is unsafe.
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            gc.freeze()
            self._pool = ProcessPoolExecutor(self._count, context, _prepare_worker)
        return self._pool

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._pool is not None:
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
            self._pool.shutdown()
            self._pool = None


@contextmanager
def _blocking_sigint() -> Iterator[None]:
    """Ctrl-C is put off, and a process that starts meanwhile never hears it."""
    block = getattr(signal, "pthread_sigmask", None)
    before = block and block(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if block:
            block(signal.SIG_SETMASK, before)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a user's function prints must not end up in the JSON.
    sys.stdout = sys.stderr
    collect_rarely()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    multiprocessing.parent_process().join()  # type: ignore[union-attr]
    os._exit(1)


@contextmanager
def cluster(address: str) -> Iterator[Any]:
    """A client of the Dask scheduler at that address, once it is known to be able to do the work."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with pip install "symgf[dask]"') from None
    # Its failures reach the user as exceptions, and its log would repeat them with tracebacks.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", distributed.versions.VersionMismatchWarning)
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}); give the address that `dask scheduler` "
            "prints, such as tcp://127.0.0.1:8786"
        ) from None
    try:
        _require_matching_workers(client, address)
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=2)


def _require_matching_workers(client: Any, address: str) -> None:
    def theirs() -> str:
        """A local function, which travels whole and so runs where symgf is missing."""
        try:
            from symgf.parallel import versions
        except ImportError:
            return "no symgf that can take tasks"
        return versions()

    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"the scheduler at {address} has no workers; start some with `dask worker {address}`"
        ) from None
    try:
        found = {f"the worker at {worker}": own for worker, own in client.run(theirs).items()}
        found[f"the scheduler at {address}"] = client.run_on_scheduler(theirs)
    except Exception as error:
        raise InputError(
            f"the cluster at {address} cannot run a task ({type(error).__name__}: {error}); it needs "
            f"{versions()}, and the same Dask"
        ) from None
    for place, own in found.items():
        if own != versions():
            raise mismatch(place, own, versions())
