"""Whether one case keeps the solvers' promise: to meet its tolerance, or to raise."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import mpmath
import numpy as np

from ..routes.common import NEPERS, OutOfReach
from .caps import capped

FAULTS = ("missed", "not finite", "crashed", "hung", "refused")
DIGITS = 30
# Arbitrary: a route aims at exp(−8) of the tolerance, and its second run is finer by this factor.
_SPARE_NEPERS, _FINER = 8, 1.4
# Arbitrary: a route convicts the solver only by this many times the difference between its own two runs.
_MARGIN = 30
# Arbitrary, and low: thirty digits take at least this many times as long as doubles.
_SLOWDOWN = 10
_UNDERFLOW = 1e-250


@dataclass(frozen=True)
class SolverCase:
    """`call(**options)` and `route(fineness)` give [group, entry]. The tolerance holds for each group."""

    quantity: str
    text: str
    call: Callable[..., Any]
    route: Callable[[float], Any] | None
    # From the groups' largest entries, what the default atol is a fraction of.
    scale: Callable[[np.ndarray], Any] = np.zeros_like
    # The share of such cases that are also run with digits=30; None if the call has no such keyword.
    precise: float | None = 1.0


@dataclass
class Judgement:
    end: str  # "met", "raised", "slow", "unjudged", or one of FAULTS
    message: str = ""
    seconds: float = 0.0
    # For each reference that could judge the case, the error over the tolerance.
    ratios: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def judged(case: SolverCase, rtol: float, is_precise: bool, seconds: float, patience: float) -> Judgement:
    """The solver has `seconds` of processor time, but only `patience` in more bits, as each reference has."""
    run = capped(lambda: case.call(rtol=rtol), seconds, patience)
    if run.end != "returned":
        return Judgement(run.end, run.value, run.seconds)
    if not np.isfinite(run.value).all():
        return Judgement("not finite", str(run.value), run.seconds)
    trial = _Comparison(case, rtol, run.value, Judgement("unjudged", seconds=run.seconds))
    is_precise &= run.seconds < patience / _SLOWDOWN
    if case.route is not None:
        fineness = (_SPARE_NEPERS - np.log(rtol)) / NEPERS
        first = trial.reference("route", partial(_routed, case, fineness), patience)
        # Only a disagreement needs the route's own error.
        if first is not None and not trial.is_settled("route", first, np.inf):
            second = trial.reference("route", partial(_routed, case, _FINER * fineness), 3 * patience)
            if second is None or not trial.is_settled("route", second, abs(first - second).max(axis=-1)):
                is_precise |= bool(case.precise)
    if is_precise and (precise := trial.reference("digits", partial(_precisely, case), patience)) is not None:
        trial.is_settled("digits", precise)
    if not trial.judgement.ratios and rtol > 1e-11 and run.seconds < patience:
        finer = trial.reference("finer", lambda: case.call(rtol=rtol / 100), 0.3 + 3 * run.seconds)
        if finer is not None:
            trial.is_settled("finer", finer)
    return trial.judgement


@dataclass
class _Comparison:
    case: SolverCase
    rtol: float
    got: np.ndarray
    judgement: Judgement

    def reference(self, name: str, function: Callable[[], Any], seconds: float) -> np.ndarray | None:
        run = capped(function, seconds)
        self.judgement.notes.append(f"{name}: {run.end} in {run.seconds:.2f} s")
        if run.end == "crashed":
            self._fault("crashed", f"{name}: {run.value}")
        elif run.end == "returned" and run.value.shape != self.got.shape:
            self._fault("missed", f"{name} gives {run.value}, not {self.got}")
        elif run.end == "returned":
            return np.asarray(run.value)
        return None

    def is_settled(self, name: str, expected: np.ndarray, doubt: Any = 0.0) -> bool:
        """False if the two differ, but the reference's own error, `doubt`, may be to blame."""
        sizes, errors = abs(expected).max(axis=-1), abs(self.got - expected).max(axis=-1)
        floor = np.maximum(min(1e-12, self.rtol / 1000) * self.case.scale(sizes), _UNDERFLOW)
        allowed, slack = np.maximum(self.rtol * sizes, floor), _MARGIN * doubt
        if ((errors > allowed + slack) & (slack <= sizes)).any():
            self._fault("missed", f"{name}: errors {errors}, allowed {allowed}, sizes {sizes}, doubt {doubt}")
        elif (errors > allowed).any():
            return False
        elif self.judgement.end == "unjudged":
            self.judgement.end = "met"
        self.judgement.ratios[name] = float((errors / allowed).max(initial=0))
        return True

    def _fault(self, end: str, message: str) -> None:
        self.judgement.end, self.judgement.message = end, f"{self.judgement.message} {message}".strip()


def _routed(case: SolverCase, fineness: float) -> np.ndarray:
    with np.errstate(all="ignore"):
        try:
            values = np.asarray(case.route(fineness))
        except np.linalg.LinAlgError:
            raise OutOfReach from None
    if not np.isfinite(values).all():
        raise OutOfReach
    return values


def _precisely(case: SolverCase) -> np.ndarray:
    with mpmath.workdps(DIGITS):
        return np.asarray(case.call(digits=DIGITS).astype(complex))
