"""Put one claim to the prover and to the referee, and say what is wrong if they conflict."""

import re
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from mpmath import mp

import symgf as sg

from ._claims import Claim
from ._vectors import in_symgf
from .referee import Finding, Referee

Verifier = Callable[..., Any]

ACCEPTED_FALSE = "a false claim was accepted"
REFUTED_TRUE = "the sides agree at the counterexample"
UNCONFIRMED = "the counterexample is outside the claim's range, or the referee's"
DISPUTED = "the label and the referee disagree"
CRASHED = "the prover crashed"


class Record(NamedTuple):
    kind: str
    text: str
    label: bool | None
    # The referee's word. None if it found no point at which both sides have a value.
    truth: bool | None
    # A verdict's status, or "refused" for an InputError.
    status: str
    reason: str | None
    fault: str | None
    seconds: float

    def __str__(self) -> str:
        facts = f"label {self.label}, referee {self.truth}, {self.status} in {self.seconds:.2f} s"
        parts = (self.fault and f"FAULT: {self.fault}", self.kind, facts, self.text, self.reason)
        return "; ".join(filter(None, parts))

    @property
    def shape(self) -> str:
        """The claim without its numbers."""
        return re.sub(r"\b\d+(/\d+)?\*?|[-+ ]", "", self.text)


def tried(kind: str, claim: Claim, timeout: float, verify: Verifier) -> Record:
    sides = [in_symgf(side) if claim.is_field else side for side in (claim.lhs, claim.rhs)]
    start, verdict, fault = time.process_time(), None, None
    try:
        verdict = verify(*sides, given=claim.given, timeout=timeout)
        status, reason = str(verdict.status), verdict.reason
    except sg.InputError as error:
        status, reason = "refused", str(error)
    except Exception as error:
        status, reason, fault = "crashed", repr(error), CRASHED
    seconds, referee = time.process_time() - start, Referee(claim)
    label, finding = claim.label, Finding.NO_VALUE
    if status == "refuted":
        size = max(mp.mag(value) for value in (verdict.lhs_value, verdict.rhs_value))
        depth = max(0, int((size - mp.mag(verdict.difference)) / 3.3))
        finding = Referee(claim, depth).at(verdict.point, on_support="δ" in (verdict.component or ""))
        fault = {Finding.AGREE: REFUTED_TRUE, Finding.NO_VALUE: UNCONFIRMED}.get(finding)
        reason = f"at {verdict.point}; {verdict.component}" if fault or label else None
    if finding != Finding.DIFFER and claim.witness:
        finding = referee.at(claim.witness)
        # A fault that is planted where a side has no value is none.
        label = None if finding == Finding.NO_VALUE else label
    if finding != Finding.DIFFER:
        finding = referee.search()
    truth = {Finding.AGREE: True, Finding.DIFFER: False}.get(finding)
    if verdict and truth is False:
        fault = ACCEPTED_FALSE
    elif None not in (label, truth) and label != truth:
        fault = fault or DISPUTED
    return Record(kind, str(claim), label, truth, status, reason, fault, seconds)
