"""Whether one case keeps the solvers' promise: to meet its tolerance, or to raise."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import mpmath
import numpy as np

from ..routes.common import OutOfReach
from .caps import capped

FAULTS = ("missed", "not finite", "crashed", "hung", "refused")
DIGITS = 30
_FINE = 1.3
# A route convicts the solver only by this many times the difference between its own two runs.
_MARGIN = 30
# Thirty digits take at least this many times as long as doubles.
_SLOWDOWN = 10
_UNDERFLOW = 1e-250


@dataclass(frozen=True)
class Case:
    """`call(**options)` and `route(fineness)` give [group, entry]. The tolerance holds for each group."""

    quantity: str
    text: str
    call: Callable[..., Any]
    route: Callable[[float], Any] | None
    # From the groups' largest entries, what the default atol is a fraction of.
    scale: Callable[[np.ndarray], Any] = np.zeros_like
    # The share of such cases that are also run with digits=30.
    precise: float = 1.0


@dataclass
class Finding:
    end: str  # "met", "raised", "unjudged", or one of FAULTS
    message: str = ""
    seconds: float = 0.0
    # For each reference that could judge the case, the error over the tolerance.
    ratios: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def judged(case: Case, rtol: float, is_precise: bool, seconds: float, patience: float) -> Finding:
    """The solver has `seconds` of processor time, and each reference has `patience`."""
    run = capped(lambda: case.call(rtol=rtol), seconds)
    if run.end != "returned":
        return Finding(run.end, run.value, run.seconds)
    got, finding = run.value, Finding("unjudged", seconds=run.seconds)
    if not np.isfinite(got).all():
        return Finding("not finite", str(got), run.seconds)

    def reference(name: str, function: Callable[[], Any]) -> Any:
        run = capped(function, patience)
        finding.notes.append(f"{name}: {run.end} in {run.seconds:.2f} s")
        if run.end == "crashed":
            finding.end, finding.message = "crashed", f"{name}: {run.value}"
        return run.value if run.end == "returned" else None

    def is_settled_by(name: str, function: Callable[[], Any], twin: Callable[[], Any] | None = None) -> bool:
        """False if the two differ by too little for a reference that has errors of its own to blame."""
        if (expected := reference(name, function)) is None:
            return True
        if got.shape != expected.shape:
            finding.end, finding.message = "missed", f"{name} gives {expected}, not {got}"
            return True
        sizes, errors = abs(expected).max(axis=-1), abs(got - expected).max(axis=-1)
        floor = np.maximum(min(1e-12, rtol / 1000) * case.scale(sizes), _UNDERFLOW)
        allowed = np.maximum(rtol * sizes, floor)
        if (errors > allowed).any():
            if (rough := expected if twin is None else reference(name, twin)) is None:
                return True
            doubt = abs(rough - expected).max(axis=-1) + 1e-15 * sizes
            if not ((errors > allowed + _MARGIN * doubt) & (_MARGIN * doubt < sizes + floor)).any():
                return False
            finding.end = "missed"
            finding.message += f"{name}: errors {errors}, allowed {allowed}, sizes {sizes}, doubt {doubt}. "
        finding.ratios[name] = float((errors / allowed).max(initial=0))
        return True

    is_precise &= run.seconds < patience / _SLOWDOWN
    if case.route is not None and not is_settled_by("route", _routed(case, _FINE), _routed(case, 1)):
        is_precise |= case.precise > 0
    if is_precise:
        is_settled_by("digits", lambda: _precisely(case))
    if not finding.ratios and run.seconds < patience / 4:
        is_settled_by("finer", lambda: case.call(rtol=rtol / 100))
    if finding.end == "unjudged" and finding.ratios:
        finding.end = "met"
    return finding


def _routed(case: Case, fineness: float) -> Callable[[], np.ndarray]:
    def run() -> np.ndarray:
        with np.errstate(all="ignore"):
            try:
                values = np.asarray(case.route(fineness))
            except np.linalg.LinAlgError:
                raise OutOfReach from None
        if not np.isfinite(values).all():
            raise OutOfReach
        return values

    return run


def _precisely(case: Case) -> np.ndarray:
    with mpmath.workdps(DIGITS):
        return np.asarray(case.call(digits=DIGITS).astype(complex))
