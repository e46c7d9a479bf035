"""Make a refutation useful to a reader. Callers that want only a status leave this out."""

from collections.abc import Callable
from dataclasses import replace

from .hints import hint
from .refutation import Refutation
from .verdict import Verdict


def explain(refutation: Refutation, verdict: Verdict, keep: Callable[[Verdict], None]) -> None:
    """Pass each improvement to `keep` at once, since the time may run out."""
    if verdict.hint is None:
        keep(replace(verdict, hint=hint(refutation, verdict.seed or 0)))
