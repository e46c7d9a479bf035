"""Side conditions for numeric evaluation: guard a value, so that it is returned only where they hold."""

from collections.abc import Iterator

import sympy as sp
from sympy.core.symbol import Str

from ..._errors import InputError, Unsupported
from ...algebra.balls import FiniteDifference, Otherwise, Throughout
from ...algebra.normal import NONNEGATIVE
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
    rewrite,
    substitute,
    walk,
)
from ..conditions import (
    ConditionCollector,
    SideCondition,
    convergence_tests,
)
from .obligations import Analysis
from .side_conditions import as_test, differentiated_operands, sifting_conditions


def guarded_value(value: sp.Expr, stated: sp.Expr, analysis: Analysis, gap: sp.Expr) -> sp.Expr:
    """Guard `value`, the formal result of `stated`, so that it is `gap` wherever a side condition fails."""
    collector = ConditionCollector(for_numbers=True)
    trees = sp.Tuple(stated, *analysis.claim.zeroed_ranges)
    for condition in (
        *collector.findings(trees, analysis.tabulator),
        *sifting_conditions(collector, analysis),
    ):
        if isinstance(condition, SideCondition) and not condition.is_shown(analysis.tabulator.domain):
            if condition.margin is ZERO:
                advice = (
                    ". To take the derivative term by term, write it inside" if condition.variable else ""
                )
                raise Unsupported(condition.reason + advice)
            # Code in doubles has a plain test. An integral goes to Arb, which can give the reason.
            is_plain = not contains(sp.Tuple(condition.margin, value), sp.Integral)
            value = Switch(condition.margin if is_plain else as_test(condition), gap, gap, value)
    # Where that fails the value is a limit.
    for symbol, condition in _at_zero(stated, analysis):
        margin = (
            Otherwise(as_test(condition), ZERO)
            if contains(condition.margin, sp.Integral)
            else condition.margin
        )
        value = Switch(Switch(symbol, ZERO, margin, ONE), gap, gap, value)
    # An integral that diverges has no derivative, although the derivative of its kernel may converge.
    operands = sp.Tuple(
        *(part for part in differentiated_operands(stated, analysis) if contains(part, sp.Integral))
    )
    for margin, test in convergence_tests(operands, analysis.tabulator.domain, by_axiom=False):
        value = Switch(
            Otherwise(
                Throughout(margin, Str("an integral that is differentiated is not shown to converge")), test
            ),
            value,
            value,
            value,
        )
    return value


def _at_zero(stated: sp.Expr, analysis: Analysis) -> Iterator[tuple[sp.Symbol, SideCondition]]:
    """The conditions that a derivative needs where a positive symbol is 0, where a user may evaluate it."""
    domain = analysis.tabulator.domain
    derivatives = [
        node for node in walk(stated) if isinstance(node, sp.Derivative) and contains(node, *BINDERS)
    ]
    for symbol in (s for s in ordered(free(sp.Tuple(*derivatives))) if s.is_positive and not s.is_integer):
        closure = domain.bind(symbol, "real").assume(symbol, NONNEGATIVE) or domain
        for fact, signs in domain.facts:
            closure = closure.assume(fact, signs) or closure
        for finding in ConditionCollector(for_numbers=True).findings(
            stated, analysis.tabulator.inside(closure)
        ):
            if isinstance(finding, SideCondition) and finding.variable and not finding.is_shown(closure):
                yield symbol, finding


def by_differences(stated: sp.Expr, analysis: Analysis) -> sp.Expr | None:
    """`stated` with each derivative of a sum or an integral as a finite difference.

    None unless all can be.
    """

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
        return FiniteDifference(At(body, sp.Tuple(own), sp.Tuple(variable)), sp.Integer(order))

    # Differences do not help a range that breaks an assumption.
    findings = ConditionCollector(for_numbers=True).findings(
        sp.Tuple(stated, *analysis.claim.zeroed_ranges), analysis.tabulator
    )
    try:
        return rewrite(stated, rule) if all(finding.variable for finding in findings) else None
    except (Unsupported, InputError):
        return None
