"""Verify the steps of a long derivation side by side."""

import gc
import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..proof._derivation import Derivation
    from ..proof._report import Report, Step

_WORTH_FORKING = 12
# Workers inherit it by forking, since a user's file cannot be relied on to pickle or to run twice.
_inherited: list["Derivation"] = []


def run(
    derivation: "Derivation",
    labels: list[str],
    timeout: float | None,
    jobs: int,
    progress: Callable[[int, int], None],
) -> "Report":
    """Workers send back only verdicts, since expressions are large and may not pickle."""
    from ..proof._derivation import stated_steps, with_sympy_sides

    gc.freeze()
    if jobs == 1 or len(labels) < _WORTH_FORKING or sys.platform != "linux":
        return derivation.run(labels, timeout=timeout, progress=progress)
    _inherited[:] = [derivation]
    stated = stated_steps(derivation)
    done: dict[str, Step] = {}
    progress(0, len(labels))
    pool = ProcessPoolExecutor(jobs, mp_context=multiprocessing.get_context("fork"))
    try:
        futures = {pool.submit(_verify_step, label, timeout): label for label in labels}
        for future in as_completed(futures):
            if future.exception() is None:
                label = futures[future]
                done[label] = with_sympy_sides(replace(stated[label], **future.result()))
                progress(len(done), len(labels))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    # Whatever a worker could not send back is verified here.
    rest = derivation.run([label for label in labels if label not in done], timeout=timeout)
    return replace(rest, steps=tuple(done.get(label) or rest[label] for label in labels))


def _verify_step(label: str, timeout: float | None) -> dict[str, Any]:
    step = _inherited[0].run([label], timeout=timeout)[label]
    return {"verdict": step.verdict, "printed_verdict": step.printed_verdict, "seconds": step.seconds}
