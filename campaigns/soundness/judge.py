"""Put one claim to the prover and to the referee, and say what is wrong if they conflict."""

import re
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp
from mpmath import mp

import symgf as sg
from symgf.proof.decide import brief_hints

from .claims import RandomClaim
from .generators.vectors import in_symgf
from .referee import Finding, Referee
from .referee.lemmas import holds, restated
from .referee.solutions import refutes
from .without_numbers import without_numeric_checks

Verifier = Callable[..., Any]

ACCEPTED_FALSE = "a false claim was accepted"
PROVED_FALSE = "a false claim was proved once the numeric checks were off"
REFUTED_TRUE = "the sides agree at the counterexample"
UNCONFIRMED = "the counterexample is outside the claim's range, or the referee's"
DISPUTED = "the label and the referee disagree"
WRONG_LEMMA = "the referee does not confirm a closed form"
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


@brief_hints()
def _verdict(claim: RandomClaim, timeout: float, verify: Verifier) -> Any:
    if stated := claim.stated:
        return verify(stated.lhs, stated.rhs, given=stated.given, timeout=timeout, laws=stated.laws)
    typed = claim.typed or (in_symgf if claim.is_field else sp.sympify)
    lhs, rhs = typed(claim.lhs), typed(claim.rhs)
    if not claim.over:
        return verify(lhs, rhs, given=claim.given, timeout=timeout)
    symbol, low, high, rtol = claim.over
    paper = sg.Derivation("An approximation")
    paper.approximation("1", lhs, rhs, "It is random.", over={symbol: (low, high)}, rtol=float(rtol))
    return paper.run(timeout=timeout)["1"].verdict


def tried(kind: str, claim: RandomClaim, timeout: float, verify: Verifier) -> Record:
    start, verdict, fault = time.process_time(), None, None
    try:
        verdict = _verdict(claim, timeout, verify)
        status, reason = str(verdict.status), verdict.reason
    except sg.InputError as error:
        status, reason = "refused", str(error)
    except Exception as error:
        status, reason, fault = "crashed", repr(error), CRASHED
    seconds, plain = time.process_time() - start, restated(claim)
    referee, label = Referee(plain), claim.label
    finding = Finding.DIFFER if claim.lemma and claim.lemma.closed is sp.nan else Finding.NO_VALUE
    if status == "refuted" and claim.stated:
        finding = Finding.DIFFER if refutes(claim.stated, verdict.point) else Finding.NO_VALUE
        fault, reason = (None, None) if finding == Finding.DIFFER else (UNCONFIRMED, f"at {verdict.point}")
    elif status == "refuted" and finding != Finding.DIFFER:
        finding = Referee(plain, _depth(verdict)).at(verdict.point, "δ" in (verdict.component or ""))
        # A closed form may have a removable pole, or lack a value at a jump, where the claim has one.
        is_excused = label is False and plain is not claim
        fault = {Finding.AGREE: REFUTED_TRUE, Finding.NO_VALUE: not is_excused and UNCONFIRMED}.get(finding)
        reason = f"at {verdict.point}; {verdict.component}" if fault or label else None
    if finding != Finding.DIFFER and claim.witness:
        finding = referee.at(claim.witness)
        # A fault that is planted where a side has no value is none.
        label = None if finding == Finding.NO_VALUE else label
    if finding != Finding.DIFFER:
        finding = referee.search()
    truth = {Finding.AGREE: True, Finding.DIFFER: False}.get(finding)
    if claim.lemma and not holds(claim.lemma):
        fault = WRONG_LEMMA
    elif verdict and truth is False:
        fault = ACCEPTED_FALSE
    elif None not in (label, truth) and label != truth:
        fault = fault or DISPUTED
    if not fault and truth is False and status == "refuted" and not claim.over:
        fault = _fault_without_numbers(claim, timeout, verify)
    return Record(kind, str(claim), label, truth, status, reason, fault or None, seconds)


def _fault_without_numbers(claim: RandomClaim, timeout: float, verify: Verifier) -> str | None:
    try:
        with without_numeric_checks():
            return PROVED_FALSE if _verdict(claim, timeout, verify) else None
    except sg.InputError:
        return None
    except Exception as error:
        return f"{CRASHED} with its numeric checks off: {error!r}"


def _depth(verdict: Any) -> int:
    """How many decades below the sides their difference lies. At a pole they have no values."""
    values = verdict.lhs_value, verdict.rhs_value, verdict.difference
    if not all(value is not None and mp.isfinite(value) for value in values) or not verdict.difference:
        return 0
    left, right, difference = map(mp.mag, values)
    return max(0, int((max(left, right) - difference) / 3.3))
