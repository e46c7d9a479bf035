"""Turn a formula into typed routines in a small part of Python."""

from .names import Names, identifier
from .passes import Compiled, compiled
from .program import (
    FIELDS,
    Kind,
    Routine,
    constants,
    name_of,
    reserved,
    returned_by,
    runtime,
    source_of,
    targets_of,
)

__all__ = [
    "FIELDS", "Compiled", "Kind", "Names", "Routine", "compiled", "constants", "identifier", "name_of",
    "reserved", "returned_by", "runtime", "source_of", "targets_of",
]  # fmt: skip
