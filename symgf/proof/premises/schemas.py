"""A premise as scalar equations in its variables, and its instances."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._caching import cached_property
from ..._errors import InputError, Unsupported
from ...algebra.functions import ALIAS_OF, differentiate, is_member, is_unknown
from ...algebra.normal import NIL, Undefined
from ...algebra.theory import Theory
from ...algebra.tree import (
    ZERO,
    At,
    Jet,
    Switch,
    contains,
    free,
    ordered,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..conditions import ConditionCollector, SideCondition
from ..decide import INFINITY, Analysis, Claim, SideConditions, read
from ..prover import Prover
from .matching import Pattern
from .nests import RANGED, Nest, nest_of
from .premise import Premise
from .scope import Scope, Unmet
from .unification import Values, Work

# The normal form knows all that there is to know of these.
_ELEMENTARY = (sp.exp, sp.sin, sp.cos, sp.conjugate, sp.re, sp.im, sp.Abs, sp.DiracDelta, sp.Heaviside)
_FAMILIAR = (sp.gamma, sp.factorial, sp.binomial, sp.KroneckerDelta)
# How hard a part is for the prover. A used step is solved for its hardest.
KNOWN_CALL, CALL, RANGE, UNKNOWN = 1, 2, 3, 4


def hardness(node: sp.Basic) -> int:
    """0 for what a used step is never solved for."""
    if is_unknown(node):
        return UNKNOWN
    if isinstance(node, RANGED) or (isinstance(node, sp.Derivative) and contains(node, *RANGED)):
        return RANGE
    if not isinstance(node, sp.Function | Jet) or isinstance(node, (*_ELEMENTARY, sp.Piecewise)):
        return 0
    function = split_jet(node)[0].func
    is_elementary = function.__module__.startswith(sp.functions.elementary.__name__) or function in _FAMILIAR
    return KNOWN_CALL if is_elementary or is_member(function) or function in ALIAS_OF else CALL


def is_open(node: sp.Basic) -> bool:
    """Its arguments have the values there that they have outside it."""
    plain = (sp.Add, sp.Mul, sp.Pow, sp.Function, Switch, sp.Tuple)
    return isinstance(node, plain) and not is_unknown(node)


@dataclass(frozen=True, eq=False)
class Form:
    """Expressions that the premise makes zero, once it has been differentiated by the `variables`."""

    gaps: tuple[sp.Expr, ...]
    variables: tuple[sp.Symbol, ...] = ()
    # Those of taking these derivatives under its sums and integrals.
    conditions: tuple[SideCondition, ...] = ()

    @cached_property
    def nests(self) -> list[Nest]:
        return [nest_of(anchor) for anchor in self.anchors if isinstance(anchor, RANGED)]

    @cached_property
    def anchors(self) -> list[sp.Expr]:
        """The parts by which it is recognised in a claim."""
        nodes = [node for node in walk(*self.gaps, enter=is_open) if hardness(node)]
        least = min(RANGE, max(map(hardness, nodes), default=0))
        return [node for node in nodes if hardness(node) >= least]


class Schema:
    """A premise, as one claim may use it."""

    def __init__(self, premise: Premise, theory: Theory, user: Claim) -> None:
        self.premise, self.label = premise, premise.label
        self.claim = claim = read(premise.lhs, premise.rhs, premise.given, theory)
        symbols = ordered(free(sp.Tuple(*claim.sides, *(expr for expr, _ in claim.conditions))))
        self.variables = [symbol for symbol in symbols if symbol.name not in premise.fixed]
        # Either statement may have read a symbol as real.
        readings = {original: symbol for symbol, original in user.originals.items()}
        originals = {s: claim.originals.get(s, s) for s in symbols if s.name in premise.fixed}
        self._fixed = {symbol: readings.get(original, original) for symbol, original in originals.items()}
        self.as_stated = {s: readings.get(o := claim.originals.get(s, s), o) for s in self.variables}
        self._forms: dict[tuple[sp.Symbol, ...], Form | None] = {}

    @cached_property
    def stated(self) -> Form | None:
        """None if it is no equation between values, as one with an O term or with ∞ is not."""
        gaps = tuple(_placed(sub(left, right)) for _, left, right in self.claim.components if left != right)
        is_equation = not any(contains(gap, sp.Order) or INFINITY in free(gap) for gap in gaps)
        return Form(gaps) if is_equation else None

    @property
    def is_closed(self) -> bool:
        return not any(contains(side, AppliedUndef) for side in self.claim.sides)

    @cached_property
    def hardness(self) -> int:
        return max(map(hardness, walk(*self.claim.sides)))

    @property
    def is_evident(self) -> bool:
        """The normal form proves it, and so each of its instances. One with a δ has no instance to offer."""
        form = self.differentiated()
        return form is None or all(
            Prover().vanishes(gap, self._analysis.tabulator.domain) for gap in form.gaps
        )

    @cached_property
    def _analysis(self) -> Analysis:
        return Analysis(read(self.premise.lhs, self.premise.rhs, self.premise.given, self.claim.theory))

    def differentiated(self, variables: tuple[sp.Symbol, ...] = ()) -> Form | None:
        """With its own derivatives taken, and then these. None if that gives a δ, or may not be done."""
        if variables not in self._forms:
            try:
                self._forms[variables] = self._derivative(variables) if variables else self._tabulated()
            except (Unsupported, Undefined, InputError):
                self._forms[variables] = None
        return self._forms[variables]

    def _tabulated(self) -> Form | None:
        if self.stated is None or SideConditions(self._analysis).unmet_condition(is_sampled=True):
            return None
        tables = [
            self._analysis.table(sub(left, right)) for _, left, right in self._analysis.claim.components
        ]
        return None if any(map(any, tables)) else Form(tuple(table[()] for table in tables if table))

    def _derivative(self, variables: tuple[sp.Symbol, ...]) -> Form | None:
        *earlier, x = variables
        form, tabulator = self.differentiated(tuple(earlier)), self._analysis.tabulator
        if form is None or any(
            isinstance(node, Switch) and x in free(node.args[0]) for node in walk(*form.gaps)
        ):
            return None
        collector = ConditionCollector(for_numbers=False)
        findings = (finding for gap in form.gaps for finding in collector.of_derivative(gap, x, tabulator))
        conditions = (finding for finding in findings if isinstance(finding, SideCondition))
        gaps = tuple(slope for gap in form.gaps if (slope := differentiate(gap, x)) is not ZERO)
        return Form(gaps, variables, (*form.conditions, *conditions))

    @property
    def continuous(self) -> list[sp.Symbol]:
        """The variables by which it may be differentiated. One that an equation of its own pins is not."""
        pinned = frozenset().union(*(free(expr) for expr, signs in self.claim.conditions if signs == NIL))
        return [symbol for symbol in self.variables if not symbol.is_rational and symbol not in pinned]

    def raised_to(self, anchor: sp.Expr, orders: Sequence[int], own: Sequence[int]) -> Form | None:
        """The form in which a call that has its `own` orders of derivatives has these."""
        counts = Counter[sp.Symbol]()
        for argument, wanted, present in zip(anchor.args, orders, own, strict=True):
            variable = next((s for s in self.continuous if s in free(argument)), None)
            if wanted < present or (wanted > present and variable is None):
                return None
            counts[variable] += wanted - present
        return self.differentiated(tuple(ordered(counts.elements())))

    def fixed_at(self, scope: Scope) -> Values:
        return {symbol: substitute(value, scope.domain.solved) for symbol, value in self._fixed.items()}

    def pattern(self, scope: Scope, work: Work) -> Pattern:
        return Pattern(self.variables, self.fixed_at(scope), work)

    def require_conditions(self, form: Form, values: Values, scope: Scope) -> None:
        """Raises `Unmet` unless the form holds at these values of its variables, throughout the scope."""
        for symbol in scope.hidden.union(scope.moving).intersection(self._fixed.values()):
            raise Unmet(f"{symbol} is not varied, since it is a fixed parameter there")
        values = {**values, **self.fixed_at(scope)}
        for symbol, value in values.items():
            scope.require_assumptions(symbol, value)
        for expr, signs in self.claim.conditions:
            is_crossed = not free(expr).isdisjoint(form.variables)
            scope.require(substitute(expr, values), signs & ~NIL if is_crossed else signs)
        for condition in form.conditions:
            if not condition._replace(margin=substitute(condition.margin, values)).is_shown(scope.domain):
                raise Unmet(f"it can be differentiated term by term, but {condition.reason}")

    def forms_up_to(self, order: int) -> Iterator[Form]:
        level: list[tuple[sp.Symbol, ...]] = [()]
        for _ in range(order + 1):
            yield from filter(None, map(self.differentiated, level))
            level = list({tuple(ordered([*done, x])): None for done in level for x in self.continuous})


def _placed(expr: sp.Expr) -> sp.Expr:
    """With the values of each substitution put in, unless a derivative must act first."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, At):
            return node
        if not isinstance(node, At) or contains(node, sp.Derivative):
            return None
        body, symbols, values = map(_placed, node.args)
        return substitute(body, dict(zip(symbols, values, strict=True)))

    return rewrite(expr, rule)
