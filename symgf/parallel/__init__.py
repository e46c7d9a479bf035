"""Run the tasks of a call on any executor: the caller's side, the worker's side, and pickling."""

from .executors import Progress, Task, require_runners, results
from .pickling import pickled
from .worker import REDUCERS, mismatch, raise_in, versions

__all__ = [
    "REDUCERS",
    "Progress",
    "Task",
    "mismatch",
    "pickled",
    "raise_in",
    "require_runners",
    "results",
    "versions",
]
