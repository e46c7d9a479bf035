"""`verify`: decide a claim under a time limit, and look for a hint if it is refuted."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from ..._errors import ConvergenceError, InputError, Unsupported
from ...algebra.normal import TooLarge, Undefined
from ...algebra.theory import Theory, theory_or_default
from ..distributions import ORIGIN_NOTE, leaves_out_a_source
from .claim import Claim, UserInput, read
from .decision import Decision, status_of
from .explanation import explain
from .obligations import Analysis
from .other_readings import alternative_reading
from .time_limit import TimeIsUp, within
from .verdict import Status, Verdict

# Arbitrary, in seconds: the limit for a claim, and the least that the search for a hint is allowed.
DEFAULT_TIMEOUT = 30.0
_HINT_SECONDS = 10.0


def verify(
    lhs: Any,
    rhs: Any = 0,
    given: Any = (),
    timeout: float | None = DEFAULT_TIMEOUT,
    seed: int = 0,
    *,
    laws: Any = (),
    theory: Theory | None = None,
) -> Verdict:
    """Prove or refute lhs = rhs for every value that the symbols' assumptions allow.

    Parameters
    ----------
    lhs, rhs
        Scalars, vectors, dyadics or SymPy matrices. Points where either is undefined are exempt.
    given
        Inequalities and equations that the symbols also satisfy. The equations hold at a point, and are
        never differentiated.
    timeout
        Seconds after which the verdict is undecided; None for no limit.
    seed
        Of the sample points.
    laws
        Equations in unknown fields or undefined functions that hold throughout the region, such as Maxwell's.
        The proof may differentiate them, and a counterexample obeys them.
    theory
        The function families and axioms to judge by. None for the default, which `register_family` extends.

    Raises
    ------
    InputError
        If the claim is ill-formed, or has no value anywhere, or if the laws contradict each other.
    """
    require_timeout(timeout)
    if not isinstance(seed, int):
        raise InputError(f"seed = {seed!r} must be an integer")
    known = theory_or_default(theory)
    return guarded(timeout, lambda keep: judge(read(lhs, rhs, given, known, laws=laws), seed, keep))


def judge(claim: Claim, seed: int, keep: Callable[[Verdict], None], analysis: Analysis | None = None) -> None:
    """Decide a claim that has been read, and pass its verdict to `keep`: again with each explanation."""
    start = time.perf_counter()
    decision = Decision(claim, seed, analysis)
    verdict = decision.verdict()
    if verdict.status == Status.REFUTED and (
        reason := alternative_reading(claim, partial(status_of, seed=seed))
    ):
        verdict = Verdict(Status.UNDECIDED, reason=reason)
    if verdict and claim.charts and leaves_out_a_source(sp.Tuple(*claim.stated[:2]), claim.charts[-1]):
        claim.notes.append(ORIGIN_NOTE)
    verdict = replace(verdict, notes=(*claim.notes, *verdict.notes))
    # Kept first, so that a counterexample is not lost in the search for a hint.
    keep(verdict)
    if verdict.status == Status.REFUTED and (refutation := decision.refutation) is not None:
        if refutation.shortened is not None and (shorter := refutation.shortened()) is not None:
            refutation = shorter
            keep(verdict := refutation.shown_in(verdict))
        within(
            _HINT_SECONDS + 3 * (time.perf_counter() - start),
            partial(explain, refutation, verdict, keep),
        )


def decide(
    lhs: UserInput,
    rhs: UserInput,
    given: UserInput,
    theory: Theory,
    timeout: float | None,
    single_sample: bool = False,
    laws: UserInput = (),
) -> Verdict:
    """As `verify`, with no search for a hint. With `single_sample`, a sum or an integral is sampled once."""
    return guarded(
        timeout,
        lambda keep: keep(Decision(read(lhs, rhs, given, theory, laws=laws), 0).verdict(single_sample)),
    )


def guarded(timeout: float | None, work: Callable[[Callable[[Verdict], None]], None]) -> Verdict:
    """Run `work` under a time limit, and return the last verdict that it passed to its argument.

    The verdict is undecided if it gave up, or ran out of time, before passing any.
    """
    kept: list[Verdict] = []
    reason = None
    try:
        within(timeout, lambda: work(kept.append))
    except TimeIsUp:
        reason = f"the time limit of {timeout or 0:g} s ran out"
    except (Unsupported, ConvergenceError) as error:
        reason = str(error)
    except (TooLarge, RecursionError):
        reason = "the claim is too large"
    except Undefined as error:
        raise InputError(f"the claim has no value anywhere: {error}") from None
    return kept[-1] if kept else Verdict(Status.UNDECIDED, reason=reason)


def require_timeout(timeout: object) -> None:
    if timeout is not None and not (isinstance(timeout, int | float) and 0 < timeout <= math.inf):
        raise InputError(f"timeout = {timeout!r} must be a positive number of seconds, or None")
