"""Look for a sign that what is assumed is false. Finding none shows nothing."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..._errors import ConvergenceError, Unsupported
from ...algebra.normal import TooLarge, Undefined
from ...algebra.theory import Theory
from ..decide import Claim, Decision, Status, Verdict, read
from ..methods import Goals
from .elimination import Contradiction
from .instances import Search
from .laws import laws_among
from .premise import Premise
from .rewriting import Rewriter, RewrittenAnalysis, Strategy
from .schemas import Schema
from .scope import domain_of

_GIVING_UP = (Unsupported, ConvergenceError, TooLarge)
# Arbitrary: how often the parts that the assumptions bring are looked up in turn, and the work allowed.
_ROUNDS, _ALLOWANCE = 2, 5000


def sampled_once(claim: Claim) -> Verdict | None:
    """A refutation, if the first samples give one. No method is tried, since none is expected to succeed."""
    with suppress(*_GIVING_UP):
        decision = Decision(claim, 0)
        decision.goals = Goals(decision.analysis.prover, ())
        if (verdict := decision.verdict(single_sample=True)).status == Status.REFUTED:
            return replace(verdict, notes=(*claim.notes, *verdict.notes))
    return None


def require_consistent(assumptions: Sequence[Premise], theory: Theory) -> bool:
    """Reduce each by all of them. True if they hold only for some values of their parameters."""
    is_constrained = False
    for premise in assumptions:
        with suppress(Undefined, *_GIVING_UP):
            claim = read(premise.lhs, premise.rhs, premise.given, theory)
            schemas = [Schema(each, theory, claim) for each in assumptions]
            if (
                premise.is_redefined
                and schemas[assumptions.index(premise)].is_closed
                and sampled_once(claim) is not None
            ):
                raise Contradiction(f"the definitions contradict step {premise.label}. That proves nothing")
            # Laws alone are completed, and tested, where they are used.
            others = len(schemas) - len(laws_among(schemas, domain_of(claim)))
            if others and (premise.functions or len(assumptions) > 1):
                rewriter = Rewriter(schemas, Strategy.INWARD, Search(_ALLOWANCE), _ROUNDS)
                rewriter.as_stated(claim)
                RewrittenAnalysis(claim, rewriter).obligations()
                is_constrained |= rewriter.is_constrained
    return is_constrained
