"""Decide one step of a derivation, in whichever thread or process is given it."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..._errors import InputError
from ..._locks import fork_safe_lock
from ..approximation import approximated
from ..decide import Status, Verdict, brief_hints, sides_of
from ..mutation import mutate
from ..premises import Inference
from ..reports import Step
from .equations import is_one_claim, judged

# SymPy's count of dummies and the precisions belong to the process, and a proof holds the GIL anyway. So
# threads take turns, and a step's time limit starts with its turn.
_turn = fork_safe_lock()


def decided(
    step: Step, rests_on: Mapping[str, Step], timeout: float | None, mutants: int | None = 0
) -> dict[str, Any]:
    """Only the fields that change, since the sides are large and the caller has them.

    The steps that it rests on are taken at their word, so that no step waits for another. A claim that holds
    is then tried with at most that many mutants, or with all of them for None.
    """

    def verdict(check: Callable[..., Verdict], *arguments: Any) -> Verdict:
        try:
            return check(*arguments)
        except InputError as error:
            return Verdict(Status.UNDECIDED, reason=f"bad input ({step.location}): {error}")
        except Exception as error:  # a user's own function may raise anything, and the run must go on
            return Verdict(Status.UNDECIDED, reason=f"{type(error).__name__} ({step.location}): {error}")

    with _turn:
        start, fields = time.perf_counter(), dict[str, Any]()
        inference = Inference(step, rests_on, timeout)
        if step.kind in ("equation", "condition", "remark"):
            fields = judged(step, rests_on, timeout)
        elif step.kind == "approximation":
            fields["verdict"] = verdict(approximated, step, timeout)
        else:
            check = inference.assume if step.kind == "assumption" else inference.verify
            fields["verdict"] = verdict(check, step.lhs, step.rhs, step.given)
        if step.printed is not None:
            with brief_hints():
                fields["printed_verdict"] = verdict(inference.verify, *step.printed, step.printed_given)
        if mutants != 0 and fields["verdict"] and is_one_claim(replace(step, **fields)):
            fields["mutation"] = mutate(replace(step, **fields), inference, timeout, mutants)
        return {**fields, "seconds": time.perf_counter() - start}


def with_verdicts(step: Step, fields: dict[str, Any]) -> Step:
    """The sides of a step that has been decided are known to be well formed, and are given as SymPy."""
    step = replace(step, **fields)
    if step.status in (Status.UNDECIDED, Status.DEFINED, Status.SHOWN):
        return step
    lhs, rhs = sides_of(step.lhs, step.rhs)
    return replace(step, lhs=lhs, rhs=rhs)
