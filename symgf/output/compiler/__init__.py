"""Turn a formula into typed routines in a small subset of Python. `passes.compiled` lists the steps."""

from .names import Names, identifier
from .passes import Compiled, Entries, compiled
from .program import (
    FIELDS,
    Kind,
    Routine,
    Settings,
    constants,
    is_library,
    name_of,
    node_sum_in,
    reserved,
    returned_by,
    runtime,
    source_of,
    targets_of,
)

__all__ = [
    "FIELDS", "Compiled", "Entries", "Kind", "Names", "Routine", "Settings", "compiled", "constants",
    "identifier", "is_library", "name_of", "node_sum_in", "reserved", "returned_by", "runtime", "source_of",
    "targets_of",
]  # fmt: skip
