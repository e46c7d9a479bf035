"""What each step rests on, and what its verdict inherits from there."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..._errors import InputError
from ..decide import Status, Verdict
from ..reports import Step


def in_order(labels: Iterable[str], uses: Mapping[str, tuple[str, ...]]) -> list[str]:
    """These steps and all that they rest on, each after those that it uses."""
    done: dict[str, None] = {}
    for start in labels:
        # No recursion, since a paper may be one long chain.
        path = {start: iter(uses[start])}
        while path:
            label, remaining = next(reversed(path.items()))
            used = next((each for each in remaining if each not in done), None)
            if used is None:
                done[path.popitem()[0]] = None
            elif used not in uses:
                raise InputError(
                    f"step {label} uses {used!r}, which labels no step; the labels are {', '.join(uses)}"
                )
            elif used in path:
                circle = [*path][[*path].index(used) :]
                raise InputError(f"the steps go in a circle: {' uses '.join([*circle, used])}")
            else:
                path[used] = iter(uses[used])
    return list(done)


def inheriting(step: Step, used: list[Step], labels: list[str]) -> Step:
    """A step that has been decided on the word of those that it uses, once they have been decided too."""
    if not used:
        return step
    if failed := next((each for each in used if not _holds(each)), None):
        lost = Verdict(Status.UNDECIDED, reason=f"it uses step {failed.label}, {_failure(failed)}")
        return replace(step, verdict=lost, printed_verdict=step.printed and lost, mutation=None)
    printed = step.printed_verdict
    return replace(
        step,
        verdict=_weakened(step.verdict, used, labels),
        printed_verdict=printed if printed is None else _weakened(printed, used, labels),
    )


def _holds(step: Step) -> bool:
    """A claim that says nothing is still true."""
    return replace(step, mutation=None).ok


def _failure(step: Step) -> str:
    if step.verdict:
        return f"whose printed form is {step.printed_status}, though it should be refuted"
    return f"which is {step.status}"


def _weakened(verdict: Verdict, used: list[Step], labels: list[str]) -> Verdict:
    if verdict.status == Status.UNDECIDED:
        return verdict
    assumed = {label for each in used for label in each.verdict.assumptions}
    assumed |= {each.label for each in used if each.status == Status.ASSUMED}
    axioms = (axiom for each in (verdict, *(each.verdict for each in used)) for axiom in each.axioms)
    verdict = replace(
        verdict,
        assumptions=tuple(label for label in labels if label in assumed),
        axioms=tuple(dict.fromkeys(axioms)),
    )
    checked = next((each for each in used if each.status == Status.CHECKED), None)
    if verdict.status != Status.PROVED or checked is None:
        return verdict
    note = f"It follows from the steps that it uses, but step {checked.label} is only checked."
    return replace(verdict, status=Status.CHECKED, notes=(*verdict.notes, note))
