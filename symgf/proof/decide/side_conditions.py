"""What a verdict may say, where the side conditions of a claim are not all shown."""

from collections.abc import Iterator
from itertools import product

import sympy as sp
from sympy.core.symbol import Str

from ..._caching import cached_property
from ..._errors import ConvergenceError, InputError, Unsupported
from ...algebra.balls import Difference, Otherwise, Throughout
from ...algebra.functions import shown
from ...algebra.normal import NIL, NONNEGATIVE, Domain, equate
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    At,
    Switch,
    contains,
    free,
    fresh,
    ordered,
    power,
    rewrite,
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
    tests_of_convergence,
    with_sums_opened,
)
from ..prover import Prover
from ..sampling import Doubt, Point, concrete
from .obligations import Analysis

_AS_DISTRIBUTIONS = "Sums and integrals were differentiated term by term, as distributions."
_ADVICE = "If the claim has a narrower range, put it in `given`"


def guarded_value(value: sp.Expr, stated: sp.Expr, analysis: Analysis, gap: sp.Expr) -> sp.Expr:
    """`value`, which is what `stated` comes to, or `gap` at a point where that is not shown."""
    survey = Survey(for_numbers=True)
    trees = sp.Tuple(stated, *analysis.claim.emptied)
    for proviso in (*survey.findings(trees, analysis.tabulator), *_of_sifting(survey, analysis)):
        if isinstance(proviso, Proviso) and not proviso.is_shown(analysis.tabulator.domain):
            if proviso.margin is ZERO:
                advice = ". To take the derivative term by term, write it inside" if proviso.variable else ""
                raise Unsupported(proviso.reason + advice)
            # Code in doubles has a plain test. An integral goes to Arb, which can give the reason.
            is_plain = not contains(sp.Tuple(proviso.margin, value), sp.Integral)
            value = Switch(proviso.margin if is_plain else _as_test(proviso), gap, gap, value)
    # Where that fails the value is a limit.
    for symbol, proviso in _at_zero(stated, analysis):
        margin = (
            Otherwise(_as_test(proviso), ZERO) if contains(proviso.margin, sp.Integral) else proviso.margin
        )
        value = Switch(Switch(symbol, ZERO, margin, ONE), gap, gap, value)
    # An integral that diverges has no derivative, although the derivative of its kernel may converge.
    operands = sp.Tuple(*(part for part in operands_of(stated, analysis) if contains(part, sp.Integral)))
    for margin, test in tests_of_convergence(operands, analysis.tabulator.domain, by_axiom=False):
        value = Switch(
            Otherwise(
                Throughout(margin, Str("an integral that is differentiated is not shown to converge")), test
            ),
            value,
            value,
            value,
        )
    return value


def _at_zero(stated: sp.Expr, analysis: Analysis) -> Iterator[tuple[sp.Symbol, Proviso]]:
    """A number may be asked for where a positive symbol is 0. These are what a derivative then needs."""
    domain = analysis.tabulator.domain
    slopes = [node for node in walk(stated) if isinstance(node, sp.Derivative) and contains(node, *BINDERS)]
    for symbol in (s for s in ordered(free(sp.Tuple(*slopes))) if s.is_positive and not s.is_integer):
        closure = domain.bind(symbol, "real").assume(symbol, NONNEGATIVE) or domain
        for fact, signs in domain.facts:
            closure = closure.assume(fact, signs) or closure
        for finding in Survey(for_numbers=True).findings(stated, analysis.tabulator.inside(closure)):
            if isinstance(finding, Proviso) and finding.variable and not finding.is_shown(closure):
                yield symbol, finding


def by_differences(stated: sp.Expr, analysis: Analysis) -> sp.Expr | None:
    """With each derivative of a sum or an integral left to differences. None unless all of them can be."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not any(isinstance(part, sp.Derivative) and contains(part, *BINDERS) for part in walk(node)):
            return analysis.tabulator.function(node, "a difference")
        if node.is_Add or node.is_Mul:
            return None
        if not (isinstance(node, sp.Derivative) and node.variables[0].is_real):
            raise Unsupported
        variable, order = node.variables[0], 0
        while isinstance(node, sp.Derivative) and node.variables[0] == variable:
            node, order = node.expr, order + 1
        own = fresh(variable)
        body = substitute(rewrite(node, rule), {variable: own})
        return Difference(At(body, sp.Tuple(own), sp.Tuple(variable)), sp.Integer(order))

    # Differences do not mend a range that breaks an assumption.
    findings = Survey(for_numbers=True).findings(
        sp.Tuple(stated, *analysis.claim.emptied), analysis.tabulator
    )
    try:
        return rewrite(stated, rule) if all(finding.variable for finding in findings) else None
    except (Unsupported, InputError):
        return None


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


def _as_test(proviso: Proviso) -> sp.Expr:
    return Throughout(proviso.margin, Str(proviso.reason))


def _of_sifting(survey: Survey, analysis: Analysis) -> list[Finding]:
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
        findings = dict.fromkeys((*self._stated, *_of_sifting(self._survey, self._analysis)))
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
            test = concrete(_as_test(proviso))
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
        poles = (n for n in nodes if (n.is_Pow or _has_periodic_poles(n)) and not contains(n, *opaque))
        return [
            self._analysis.tabulator.function(singularity.offset, "a denominator")
            for node in poles
            for singularity in of_node(node, case)
            if not singularity.is_mild
        ]


def _has_periodic_poles(node: sp.Basic) -> bool:
    return isinstance(node, sp.tan | sp.cot | sp.sec | sp.csc)
