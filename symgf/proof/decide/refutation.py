"""A counterexample to a claim, and how a verdict shows it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import mpmath
import sympy as sp
from flint import acb

from ...algebra.balls import as_floats
from ...algebra.functions import evaluated, is_unknown
from ...algebra.tree import free, ordered, split_jet, substitute, walk
from ...numerics.balls import precision, to_mpmath
from ..laws import ExplicitSolution, FormalSolution
from ..sampling import Counterexample, Point, test_function
from .claim import INFINITY
from .obligations import Analysis, Obligation
from .verdict import Verdict


@dataclass(frozen=True)
class Refutation:
    """Where a claim fails. `is_usable` says whether a difference at another point would count too."""

    analysis: Analysis
    obligation: Obligation
    found: Counterexample
    is_usable: Callable[[Point], bool]
    # Under laws or equations, it gives the undefined functions. The point has its free coefficients.
    solution: FormalSolution | ExplicitSolution | None = None
    # Finds the same refutation by a solution with fewer terms, which only a reader needs.
    shortened: "Callable[[], Refutation | None] | None" = None

    def shown_in(self, verdict: Verdict) -> Verdict:
        found = self.found
        left, right = (_shown_value(value, found) for value in (found.left, found.right))
        return replace(
            verdict,
            point=self._reported_point(),
            lhs_value=left,
            rhs_value=right,
            difference=to_mpmath(found.difference) if mpmath.isfinite(left + right) else left - right,
            component=self.obligation.label,
        )

    def _reported_point(self) -> dict[sp.Symbol | sp.FunctionClass, sp.Basic]:
        """The counterexample in the user's own symbols, with a `Lambda` for each undefined function."""
        claim, point = self.analysis.claim, self.found.point
        with precision(max(self.found.bits, 256)):
            evaluator = point.evaluator()
            roots = {symbol: to_mpmath(evaluator.ball(symbol)) for symbol in point.unknowns}
        values = {s: v for s, v in point.values.items() if not free(v)}
        values.update({symbol: as_floats(root, 170) for symbol, root in roots.items()})
        values.update({s: evaluated(substitute(v, values)) for s, v in point.values.items() if free(v)})
        nodes = list(walk(*claim.sides, *claim.laws, *(expr for expr, _ in claim.conditions)))
        described = {
            claim.originals.get(s, s): values[s] for s in ordered(values.keys() & set(nodes) - {INFINITY})
        }
        if self.solution is not None:
            return described | self.solution.polynomials(point)
        for function_call in (split_jet(node)[0] for node in nodes if is_unknown(node)):
            slots, body = test_function(function_call.func, len(function_call.args))
            if free(body) - set(slots) <= values.keys():
                plain = {slot: sp.Symbol(slot.name) for slot in slots}
                body = evaluated(substitute(body, {**values, **plain}))
                described[function_call.func] = sp.Lambda(tuple(plain.values()), body)
        return described


def _shown_value(value: acb, found: Counterexample) -> mpmath.mpc:
    """A side that is an infinite limit was sampled as a multiple of `INFINITY`."""
    if INFINITY in found.point.values:
        with precision(found.bits):
            direction = value / found.point.evaluator().ball(INFINITY)
            if abs(direction).overlaps(acb(1).real):
                parts = (
                    mpmath.inf if p > 0 else -mpmath.inf if p < 0 else 0
                    for p in (direction.real, direction.imag)
                )
                return number if (number := mpmath.mpc(*parts)).imag else number.real
    return to_mpmath(value)
