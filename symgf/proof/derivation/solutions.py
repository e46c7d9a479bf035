"""A step that finds coefficients from conditions, with the help of the steps that it uses."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp

from ..._errors import InputError
from ..decide import Verdict, conditions_of
from ..premises import Inference
from ..reports import Step
from ..solving import Solved, sides_of_conditions, solve

# No label is empty, so this one stands for the step's own values.
_VALUES = ""


class Problem(NamedTuple):
    """What `Derivation.solve` was asked."""

    conditions: Any
    unknowns: Any


def solved(
    step: Step, problem: Problem, rests_on: Mapping[str, Step], timeout: float | None
) -> tuple[Step, Solved]:
    """The step with its conditions, its values and their proof. Raises `InputError` as `solve` does."""
    start, stated = time.perf_counter(), sides_of_conditions(problem.conditions)
    conditions, given = problem.conditions, step.given
    if step.using or step.laws:
        inference = Inference(step, rests_on, timeout)
        conditions = [equation for sides in stated for equation in inference.reduced(sides)]
        given = tuple(inference.with_definitions(conditions_of(given)))
    values = solve(
        conditions, problem.unknowns, given, variables=step.for_all or (), timeout=timeout, theory=step.theory
    )
    lhs, rhs = (
        sp.ImmutableMatrix(side) if len(side) > 1 else side[0] for side in ([*values], [*values.values()])
    )
    step = replace(
        step, lhs=lhs, rhs=rhs, conditions=stated, values=tuple(values.items()), verdict=values.verdict
    )
    if step.laws or any(each.kind not in ("definition", "solution") for each in rests_on.values()):
        _confirm(step, rests_on, timeout)
    return replace(step, seconds=time.perf_counter() - start), values


def unsolved(step: Step, problem: Problem, verdict: Verdict) -> Step:
    """It still shows its conditions, if they are well formed."""
    with suppress(InputError):
        step = replace(step, conditions=sides_of_conditions(problem.conditions))
    return replace(step, verdict=verdict)


def _confirm(step: Step, rests_on: Mapping[str, Step], timeout: float | None) -> None:
    """The conditions were rewritten before they were solved, so the values are put into them as stated."""
    values = replace(step, label=_VALUES, using=(), laws=(), given=())
    claim = replace(step, kind="claim", using=(*step.using, _VALUES), for_all=None)
    inference = Inference(claim, {**rests_on, _VALUES: values}, timeout)
    for number, sides in enumerate(step.conditions, 1):
        if not (verdict := inference.verify(*sides, step.given, explain=False)):
            why = verdict.reason or "it is refuted"
            raise InputError(f"the values that were found are not shown to meet condition {number}: {why}")
