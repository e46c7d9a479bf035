"""Judge an equation that was read from a file, so that no misreading becomes a verdict."""

import re
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from ..._errors import InputError
from ...algebra.fields import Nabla, rank_of
from ...algebra.normal import tidy
from ...algebra.tree import sub
from ..decide import Status, Verdict, decide, verify
from ..reports import Reading, Source, Step

# Hints of other kinds mend too many equations that were never meant as identities.
_SLIPS = ("sign", "factor", "index", "function", "conjugate")
_ADVICE = re.compile(r"\. (Declare|Add brackets)")
_PARTS = (sp.Abs, sp.re, sp.im, sp.conjugate)
_CALCULUS = (sp.Derivative, sp.Integral, sp.Sum, sp.Product, sp.Limit, Nabla)


class _Judge:
    def __init__(self, step: Step, timeout: float | None) -> None:
        assert step.source is not None
        self.step, self.source, self.timeout = step, step.source, timeout
        self.first, *self.others = step.source.readings
        self.start = time.perf_counter()

    def _seconds(self) -> float | None:
        """The other readings share twice the time of the first."""
        spent = time.perf_counter() - self.start
        return self.timeout and max(min(self.timeout, 3 * self.timeout - spent), 1e-3)

    def of(self, reading: Reading, laws: Sequence[sp.Basic] = (), with_hint: bool = False) -> Verdict:
        """The verdict of its weakest case."""
        verdicts = []
        for lhs, rhs, given in reading.cases:
            try:
                if with_hint:
                    found = verify(lhs, rhs, given, self._seconds(), laws=laws, theory=self.step.theory)
                else:
                    found = decide(lhs, rhs, given, self.step.theory, self._seconds(), laws=laws)
            except InputError as error:
                found = Verdict(Status.UNDECIDED, reason=str(error))
            verdicts.append(found)
            if found.status == Status.REFUTED:
                break
        order = (Status.REFUTED, Status.UNDECIDED, Status.CHECKED, Status.PROVED)
        # A narrower range may leave a case empty.
        verdicts = [verdict for verdict in verdicts if not _is_void(verdict)] or verdicts
        weakest = min(verdicts, key=lambda verdict: order.index(verdict.status))
        if weakest:
            merged: dict[str, Any] = {
                name: tuple(dict.fromkeys(item for verdict in verdicts for item in getattr(verdict, name)))
                for name in ("relations", "axioms", "notes")
            }
            weakest = replace(weakest, **merged)
        return _noted(weakest, reading)

    def fields(self, earlier: Mapping[str, Step]) -> dict[str, Any]:
        first = self.of(self.first)
        if first:
            return {"verdict": first, "using": ()}
        tried = {reading: self.of(reading) for reading in self.others if reading.is_accepted}
        if holding := next((reading for reading, verdict in tried.items() if verdict), None):
            is_shown = self.first.cases == ((self.step.lhs, self.step.rhs, self.step.given),)
            shown = dict(zip(("lhs", "rhs", "given"), holding.cases[0], strict=True)) if is_shown else {}
            return {"verdict": tried[holding], "using": (), **shown, "source": self._read_as(holding)}
        if self.source.law is not None:
            return self._as_law(self.source.law, first, earlier)
        if first.status != Status.REFUTED:
            return {
                "verdict": next((v for v in tried.values() if v.status != Status.REFUTED), first),
                "using": (),
            }
        return {"verdict": self._refutation(tried), "using": ()}

    def _read_as(self, reading: Reading) -> Source:
        return replace(self.source, readings=(reading,))

    def _refutation(self, tried: dict[Reading, Verdict]) -> Verdict:
        for reading in self.others:
            verdict = tried[reading] if reading in tried else self.of(reading)
            if verdict.status != Status.REFUTED and not _is_void(verdict):
                if reading.is_accepted:
                    return verdict
                outcome = "holds" if verdict else "is not refuted"
                return self._undecided(
                    f"it fails as read, but {outcome} if {reading.difference}", reading.declaration
                )
        # The slip shows best where the usual ranges leave nothing else wrong.
        usual = next(
            (reading for reading in self.others if reading.is_accepted and not reading.declaration),
            self.first,
        )
        verdict = self.of(
            usual if tried.get(usual, Verdict(Status.REFUTED)).status == Status.REFUTED else self.first,
            with_hint=True,
        )
        is_mended = self._is_one_slip(verdict, _SLIPS)
        for doubt in self.source.doubts:
            if verdict.status == Status.REFUTED and (doubt.is_firm or not is_mended):
                place = dict(verdict.details(6)).get("at")
                settling = doubt.declaration or f"({self.step.label}): identity"
                return self._undecided(
                    f"it fails as read{f' (at {place})' * bool(place)}, but {doubt.cause}", settling
                )
        return verdict

    def _is_one_slip(self, verdict: Verdict, kinds: tuple[str, ...]) -> bool:
        """A small change makes it an identity, and one that says more than a = a."""
        mended = verdict.corrected
        if mended is None or mended.kind not in kinds:
            return False
        stated = sp.Tuple(*(side for case in self.first.cases for side in case[:2])).atoms(sp.Function)
        has_more = len(sp.Tuple(mended.lhs, mended.rhs).atoms(sp.Function)) > len(stated)
        is_empty = mended.lhs == mended.rhs or (
            not mended.lhs.is_Matrix and tidy(sub(mended.lhs, mended.rhs)) == 0
        )
        # Many a change makes one term vanish.
        lhs, rhs, _ = self.first.cases[0]
        if is_empty or (rhs == 0 and not lhs.is_Add and not lhs.is_Matrix and not lhs.has(Nabla)):
            return False
        if mended.kind != "factor":
            return True
        # The ratio of the sides always mends them, so the factor must be simple.
        is_algebra = all(isinstance(call, _PARTS) for call in stated) and not sp.Tuple(lhs, rhs).has(
            *_CALCULUS
        )
        if (
            has_more
            or len(self.first.cases) > 1
            or any(side.is_Matrix or rank_of(side) for side in (lhs, rhs))
        ):
            pairs = ((mended.lhs, lhs), (mended.rhs, rhs))
            return not (has_more or (is_algebra and any(a.free_symbols != b.free_symbols for a, b in pairs)))
        factor = _ratio(mended.lhs, lhs) / _ratio(mended.rhs, rhs)
        if is_algebra:
            return bool(factor.is_number)
        return all(symbol.is_integer for total in factor.atoms(sp.Add) for symbol in total.free_symbols)

    def _undecided(self, reason: str, declaration: str) -> Verdict:
        advice = f"Declare `{declaration}`" if declaration else "Add brackets to say which is meant"
        return _noted(Verdict(Status.UNDECIDED, reason=f"{reason}. {advice}"), self.first)

    def _as_law(self, law: Reading, first: Verdict, earlier: Mapping[str, Step]) -> dict[str, Any]:
        laws = {label: _law_of(earlier[label]) for label in self.step.using}
        verdict = self.of(law, [*laws.values()]) if laws else Verdict(Status.UNDECIDED)
        if verdict:
            for label in [*laws]:
                fewer = {other: each for other, each in laws.items() if other != label}
                if fewer and (without := self.of(law, [*fewer.values()])):
                    laws, verdict = fewer, without
            return {"verdict": verdict, "using": tuple(laws), "source": self._read_as(law)}
        if first.status == Status.REFUTED and not any(doubt.is_firm for doubt in self.source.doubts):
            hinted = self.of(self.first, with_hint=True)
            kinds = ("sign",) if law.cases == self.first.cases else _SLIPS
            if self._is_one_slip(hinted, kinds):
                return {"verdict": self._refutation({}), "using": ()}
        return {"verdict": _noted(Verdict(Status.ASSUMED), law), "using": (), "source": self._read_as(law)}


def _ratio(mended: sp.Expr, stated: sp.Expr) -> sp.Expr:
    return sp.S.One if mended == stated else sp.factor_terms(mended) / sp.factor_terms(stated)


def _law_of(step: Step) -> sp.Basic:
    assert step.source is not None and step.source.law is not None
    return sp.Eq(*step.source.law.cases[0][:2], evaluate=False)


def _is_void(verdict: Verdict) -> bool:
    """The reading contradicts the equation's own conditions, so it is none."""
    return "contradict each other or" in (verdict.reason or "") or "make false" in (verdict.reason or "")


def _noted(verdict: Verdict, reading: Reading) -> Verdict:
    notes = (f"Taken as meant: {'; '.join(reading.guesses)}.",) if reading.guesses else ()
    return replace(verdict, notes=(*notes, *verdict.notes))


def is_one_claim(step: Step) -> bool:
    """It was judged as its sides stand, so a slip can be put into them."""
    if step.source is None or step.kind != "equation":
        return True
    return not step.using and step.source.readings[0].cases == ((step.lhs, step.rhs, step.given),)


def judged(step: Step, rests_on: Mapping[str, Step], timeout: float | None) -> dict[str, Any]:
    """The fields of the step that change. Of the steps that it might use, it keeps those that it needs."""
    assert step.source is not None
    if step.source.problem is not None:
        return {"verdict": Verdict(Status.UNDECIDED, reason=step.source.problem)}
    if step.kind != "equation":
        return {"verdict": Verdict(Status.SHOWN if step.kind == "remark" else Status.ASSUMED)}
    try:
        fields = _Judge(step, timeout).fields(rests_on)
    except Exception as error:  # one equation must not end the run of a paper
        fields = {
            "verdict": Verdict(Status.UNDECIDED, reason=f"{type(error).__name__}: {error}"),
            "using": (),
        }
    verdict = fields["verdict"]
    if verdict.status == Status.UNDECIDED and not _ADVICE.search(verdict.reason or ""):
        reason = f"{(verdict.reason or '').rstrip('.')}. Declare `({step.label}): assume` to take it as given"
        fields["verdict"] = replace(verdict, reason=reason)
    return fields
