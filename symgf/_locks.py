"""Locks that a forked process can take, whichever thread held them at the fork."""

import os
import threading
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

_locks: WeakKeyDictionary[Any, Callable[[], None] | None] = WeakKeyDictionary()


def fork_safe_lock(recover: Callable[[], None] | None = None) -> Any:
    """A reentrant lock. If a fork leaves its holder behind, the child frees it and calls `recover`."""
    lock = threading.RLock()
    _locks[lock] = recover
    return lock


def hold_across_fork(lock: Any) -> None:
    """Make a fork wait for a reentrant lock whose work cannot be left half done."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)


def _free_in_child() -> None:
    for lock, recover in list(_locks.items()):
        if lock.acquire(blocking=False):
            lock.release()
        else:
            lock._at_fork_reinit()
            if recover is not None:
                recover()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_free_in_child)
