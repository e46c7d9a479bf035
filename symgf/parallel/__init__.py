"""Run the tasks of a call on any executor: the caller's side, the worker's side, and pickling."""

from .executors import Progress, Task, require_runners, results
from .pickling import pickled
from .worker import mismatch, raise_in, versions

__all__ = ["Progress", "Task", "mismatch", "pickled", "raise_in", "require_runners", "results", "versions"]
