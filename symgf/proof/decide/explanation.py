"""Make a refutation useful to a reader. Callers that want only a status leave this out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from .hints import hint
from .refutation import Refutation
from .simple_point import with_simple_point
from .verdict import Verdict

# Fitted: with this share of the usual work, the printed form of a bundled erratum takes about 0.1 s more.
_BRIEF = 0.1
_effort = ContextVar("effort", default=1.0)


@contextmanager
def brief_hints() -> Iterator[None]:
    """For a claim that is meant to be false, and whose correction is at hand. Only plain slips get a hint."""
    token = _effort.set(_BRIEF)
    try:
        yield
    finally:
        _effort.reset(token)


def explain(refutation: Refutation, verdict: Verdict, keep: Callable[[Verdict], None]) -> None:
    """Pass each improvement to `keep` at once, since the time may run out."""
    keep(verdict := with_simple_point(refutation, verdict))
    # At a simple point too many wrong mends would hold, so the search starts from the first.
    if (found := hint(refutation, verdict.seed or 0, _effort.get())) is not None:
        keep(replace(verdict, hint=found[0], corrected=found[1]))
