"""What a verdict may say, where the side conditions of a claim are not all shown."""

from itertools import product

import sympy as sp
from sympy.core.symbol import Str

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
    Finding,
    Need,
    Proviso,
    Slope,
    Survey,
    hidden_jump,
    may_hide_a_jump,
    moved,
    with_sums_opened,
)
from ..prover import Prover
from ..sampling import Doubt, Point, concrete
from .obligations import Analysis

_AS_DISTRIBUTIONS = "Sums and integrals were differentiated term by term, as distributions."
_ADVICE = "If the claim has a narrower range, put it in `given`"


def operands_of(stated: sp.Basic, analysis: Analysis) -> list[sp.Expr]:
    """What is differentiated first, where it holds a sum or an integral. It must have a value as well."""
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


def as_test(proviso: Proviso) -> sp.Expr:
    return Throughout(proviso.margin, Str(proviso.reason))


def of_sifting(survey: Survey, analysis: Analysis) -> list[Finding]:
    """A derivative of a δ differentiates its coefficient."""
    found: list[Finding] = []
    for expr, variable, root, domain in list(analysis.setting.sifted):
        for finding in survey.of_slope(expr, variable, analysis.tabulator.inside(domain)):
            found += moved(finding, {variable: root}, domain) if isinstance(finding, Proviso) else []
    return found


class SideConditions:
    def __init__(self, analysis: Analysis) -> None:
        """Raises `InputError` if a range contradicts its variable."""
        self._analysis, claim = analysis, analysis.claim
        self._survey = Survey(for_numbers=False)
        self._sides = [side for component in claim.components for side in component[1:]]
        trees = (*self._sides, *claim.emptied, *(expr for expr, _ in claim.conditions))
        self._stated = [f for tree in trees for f in self._survey.findings(tree, analysis.tabulator)]
        self._left_out: dict[str, None] = {}
        self._pinned = frozenset().union(*(free(expr) for expr, signs in claim.conditions if signs == NIL))

    @cached_property
    def operands(self) -> list[sp.Expr]:
        return operands_of(sp.Tuple(*self._sides), self._analysis)

    @cached_property
    def _provisos(self) -> list[Proviso]:
        findings = dict.fromkeys((*self._stated, *of_sifting(self._survey, self._analysis)))
        return [finding for finding in findings if isinstance(finding, Proviso)]

    @cached_property
    def _unmet(self) -> list[Proviso]:
        """A distribution has no value at a point, as under an equation for the derivative's variable."""
        unmet = (p for p in self._provisos if not all(map(p.is_shown, self._analysis.cases)))
        return [p._replace(need=Need.ALWAYS) if p.variable in self._pinned else p for p in unmet]

    def _needed(self, is_sampled: bool) -> list[Proviso]:
        return [proviso for proviso in self._unmet if is_sampled or proviso.need == Need.ALWAYS]

    def objection(self, is_sampled: bool) -> Doubt | None:
        """Why the claim cannot be accepted."""
        return next((Doubt(f"{proviso.reason}. {_ADVICE}") for proviso in self._needed(is_sampled)), None)

    def hold_at(self, point: Point, is_sampled: bool) -> bool:
        """Whether a difference at this point may refute the claim."""
        for proviso in self._needed(is_sampled):
            test = concrete(as_test(proviso))
            if not free(test) <= point.values.keys():
                return False
            try:
                with precision(128):
                    point.evaluator().ball(test)
            except (ConvergenceError, Unsupported):
                return False
        return True

    @property
    def notes(self) -> tuple[str, ...]:
        granted = dict.fromkeys(p.reason for p in self._provisos if p.need == Need.GRANTED)
        return (*granted, *self._left_out, *([_AS_DISTRIBUTIONS] if self._unmet else []))

    def hidden_jump(self) -> Doubt | None:
        slopes = [
            f for f in dict.fromkeys(self._stated) if isinstance(f, Slope) and f.variable not in self._pinned
        ]
        for whole, (stated, x) in product(self._analysis.cases, slopes):
            expr, case = with_sums_opened(substitute(stated, whole.solved), whole)
            places = [p for p in may_hide_a_jump(expr, x, case) if not self._is_left_out(p, case)]
            place = hidden_jump(expr, x, case, places)
            if place is not None:
                return Doubt(
                    f"a function that is differentiated by {x} has a kink or a jump where {shown(place)} "
                    "vanishes, and no rule gives its δ. Write it with Abs or sign, or claim the identity "
                    "away from there with sp.Ne(that, 0) in `given`"
                )
        return None

    def _is_left_out(self, place: Singularity, case: Domain) -> bool:
        """An equation that is stated with its singular points, as Legendre's is, holds between them."""
        if not place.is_of_family:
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
        """Where a factor outside every derivative is infinite, a side as written has no value."""
        opaque = (sp.Derivative, At, *BINDERS)
        nodes = walk(*self._sides, enter=lambda node: not isinstance(node, (*opaque, sp.Function)))
        poles = (n for n in nodes if (n.is_Pow or n.func in TRIG_DENOMINATORS) and not contains(n, *opaque))
        return [
            self._analysis.tabulator.function(singularity.offset, "a denominator")
            for node in poles
            for singularity in of_node(node, case)
            if not singularity.is_mild
        ]
