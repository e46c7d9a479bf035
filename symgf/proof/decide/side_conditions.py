"""The side conditions of one claim, and what a verdict may say where they are not all shown to hold."""

from collections.abc import Iterator
from itertools import product

import sympy as sp
from sympy.core.symbol import Str
from sympy.utilities.iterables import uniq

from ..._caching import cached_property
from ..._errors import ConvergenceError, Unsupported
from ...algebra.balls import Throughout
from ...algebra.functions import TRIG_DENOMINATORS, shown
from ...algebra.normal import NIL, Domain, equate
from ...algebra.tree import (
    BINDERS,
    At,
    contains,
    free,
    power,
    substitute,
    walk,
)
from ...numerics.balls import precision
from ..asymptotics import Singularity, of_node
from ..conditions import (
    ConditionCollector,
    Finding,
    PendingCondition,
    PossibleJump,
    RequiredFor,
    SideCondition,
    hidden_jump,
    possible_jump_places,
    substituted,
    with_sums_as_terms,
)
from ..prover import Prover
from ..sampling import QUICK_BITS, Inconclusive, Point, with_test_functions
from .obligations import Analysis

_AS_DISTRIBUTIONS = "Sums and integrals were differentiated term by term, as distributions."
_ADVICE = "If the claim has a narrower range, put it in `given`"


def differentiated_operands(stated: sp.Basic, analysis: Analysis) -> list[sp.Expr]:
    """The innermost differentiated expressions that hold a sum or an integral. They must converge too."""
    outer = walk(
        stated, enter=lambda node: contains(node, sp.Derivative) and not isinstance(node, (*BINDERS, At))
    )
    operands = [
        node.expr for node in outer if isinstance(node, sp.Derivative) and contains(node, sp.Sum, sp.Integral)
    ]
    innermost = (
        operand
        for operand in operands
        if not any(isinstance(node, sp.Derivative) and node.expr in operands for node in walk(operand))
    )
    return [value for operand in innermost for value in analysis.tabulator.table(operand).values()]


def as_test(condition: SideCondition) -> sp.Expr:
    """The condition as a node that evaluates to 1 where it holds, and raises elsewhere."""
    return Throughout(condition.margin, Str(condition.reason))


def sifting_conditions(collector: ConditionCollector, analysis: Analysis) -> list[Finding]:
    """The conditions for differentiating the coefficient of a derivative of δ, on its support."""
    found: list[Finding] = []
    for expr, variable, root, domain in list(analysis.setting.sifted):
        for finding in collector.of_derivative(expr, variable, analysis.tabulator.inside(domain)):
            found += (
                [] if isinstance(finding, PossibleJump) else substituted(finding, {variable: root}, domain)
            )
    return found


class SideConditions:
    """All side conditions of a claim, checked against its domain."""

    def __init__(self, analysis: Analysis) -> None:
        """Raises `InputError` if a range contradicts its variable."""
        self._analysis, claim = analysis, analysis.claim
        self._collector = ConditionCollector(for_numbers=False, may_defer=True)
        self._sides = [*claim.sides, *analysis.limits.operands]
        trees = (*self._sides, *claim.zeroed_ranges, *(expr for expr, _ in claim.conditions))
        self._stated = [f for tree in trees for f in self._collector.findings(tree, analysis.tabulator)]
        self._left_out: dict[str, None] = {}
        self._fixed_by_equations = frozenset().union(
            *(free(expr) for expr, signs in claim.conditions if signs == NIL)
        )

    @cached_property
    def operands(self) -> list[sp.Expr]:
        return differentiated_operands(sp.Tuple(*self._sides), self._analysis)

    @cached_property
    def _findings(self) -> list[Finding]:
        findings = dict.fromkeys((*self._stated, *sifting_conditions(self._collector, self._analysis)))
        fixed = self._fixed_by_equations
        return [
            f.resolved() if isinstance(f, PendingCondition) and f.variable in fixed else f for f in findings
        ]

    @cached_property
    def _conditions(self) -> list[SideCondition]:
        return list({finding: None for finding in self._findings if isinstance(finding, SideCondition)})

    def _is_shown(self, condition: SideCondition) -> bool:
        return all(map(condition.is_shown, self._analysis.cases))

    def _unmet_pending(self) -> Iterator[SideCondition]:
        conditions = (each.resolved() for each in self._findings if isinstance(each, PendingCondition))
        return (condition for condition in uniq(conditions) if not self._is_shown(condition))

    @cached_property
    def _all_unmet(self) -> list[SideCondition]:
        return [*self._unmet, *self._unmet_pending()]

    @cached_property
    def _unmet(self) -> list[SideCondition]:
        """The conditions that the domain does not imply.

        If an equation fixes the derivative's variable, the exchange is needed always: a distribution has no
        value at a point.
        """
        unmet = (p for p in self._conditions if not self._is_shown(p))
        return [
            p._replace(required_for=RequiredFor.ANY_VERDICT) if p.variable in self._fixed_by_equations else p
            for p in unmet
        ]

    def _needed(self, is_sampled: bool) -> list[SideCondition]:
        if is_sampled:
            return self._all_unmet
        return [condition for condition in self._unmet if condition.required_for == RequiredFor.ANY_VERDICT]

    def unmet_condition(self, is_sampled: bool) -> Inconclusive | None:
        """Why the claim cannot be accepted, if a condition that it needs is not shown."""
        return next(
            (Inconclusive(f"{condition.reason}. {_ADVICE}") for condition in self._needed(is_sampled)), None
        )

    def hold_at(self, point: Point, is_sampled: bool) -> bool:
        """Whether a difference at this point may refute the claim."""
        for condition in self._needed(is_sampled):
            test = with_test_functions(as_test(condition))
            if not free(test) <= point.values.keys():
                return False
            try:
                with precision(QUICK_BITS):
                    point.evaluator().ball(test)
            except (ConvergenceError, Unsupported):
                return False
        return True

    @property
    def notes(self) -> tuple[str, ...]:
        granted = dict.fromkeys(p.reason for p in self._conditions if p.required_for == RequiredFor.NOTHING)
        is_formal = self._unmet or any(self._unmet_pending())
        return (*granted, *self._left_out, *([_AS_DISTRIBUTIONS] if is_formal else []))

    def hidden_jump(self) -> Inconclusive | None:
        """Why the claim cannot be accepted, if a differentiated function has a jump that no step states."""
        derivatives = [
            f
            for f in dict.fromkeys(self._stated)
            if isinstance(f, PossibleJump) and f.variable not in self._fixed_by_equations
        ]
        for whole, (stated, x) in product(self._analysis.cases, derivatives):
            expr, case = with_sums_as_terms(substitute(stated, whole.solved), whole)
            places = [p for p in possible_jump_places(expr, x, case) if not self._is_left_out(p, case)]
            place = hidden_jump(expr, x, case, places, self._analysis.claim.spatial)
            if place is not None:
                return Inconclusive(
                    f"a function that is differentiated by {x} has a kink or a jump where {shown(place)} "
                    "vanishes, and no rule gives its δ. Write it with Abs or sign, or claim the identity "
                    "away from there with sp.Ne(that, 0) in `given`"
                )
        return None

    def _is_left_out(self, place: Singularity, case: Domain) -> bool:
        """The place is a pole of the claim as written, and so exempt, as x = ±1 is in Legendre's equation."""
        if not place.is_ode_singularity:
            return False
        try:
            zeros = equate(case, place.offset)
        except Unsupported:
            return False
        for pole in self._poles(case):
            # Its square, since the equation 1 − cos θ = 0 gives sin²θ = 0 and no more.
            square = power(substitute(pole, case.solved), 2)
            if all(Prover().vanishes(square, zero) for zero in zeros):
                self._left_out[f"It leaves out the places where {shown(pole)} = 0."] = None
                return True
        return False

    def _poles(self, case: Domain) -> list[sp.Expr]:
        """The denominators outside every derivative. Where one is zero, a side as written has no value."""
        opaque = (sp.Derivative, At, *BINDERS)
        nodes = walk(*self._sides, enter=lambda node: not isinstance(node, (*opaque, sp.Function)))
        poles = (n for n in nodes if (n.is_Pow or n.func in TRIG_DENOMINATORS) and not contains(n, *opaque))
        return [
            self._analysis.tabulator.function(singularity.offset, "a denominator")
            for node in poles
            for singularity in of_node(node, case)
            if not singularity.is_continuous_there
        ]
