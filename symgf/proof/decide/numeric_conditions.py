"""Side conditions for numeric evaluation: guard a value, so that it is returned only where they hold."""

from collections.abc import Iterator

import sympy as sp
from sympy.core.symbol import Str

from ..._errors import InputError, Unsupported
from ...algebra.balls import Difference, Otherwise, Throughout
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
    Proviso,
    Survey,
    tests_of_convergence,
)
from .obligations import Analysis
from .side_conditions import as_test, of_sifting, operands_of


def guarded_value(value: sp.Expr, stated: sp.Expr, analysis: Analysis, gap: sp.Expr) -> sp.Expr:
    """`value`, which is what `stated` comes to, or `gap` at a point where that is not shown."""
    survey = Survey(for_numbers=True)
    trees = sp.Tuple(stated, *analysis.claim.emptied)
    for proviso in (*survey.findings(trees, analysis.tabulator), *of_sifting(survey, analysis)):
        if isinstance(proviso, Proviso) and not proviso.is_shown(analysis.tabulator.domain):
            if proviso.margin is ZERO:
                advice = ". To take the derivative term by term, write it inside" if proviso.variable else ""
                raise Unsupported(proviso.reason + advice)
            # Code in doubles has a plain test. An integral goes to Arb, which can give the reason.
            is_plain = not contains(sp.Tuple(proviso.margin, value), sp.Integral)
            value = Switch(proviso.margin if is_plain else as_test(proviso), gap, gap, value)
    # Where that fails the value is a limit.
    for symbol, proviso in _at_zero(stated, analysis):
        margin = (
            Otherwise(as_test(proviso), ZERO) if contains(proviso.margin, sp.Integral) else proviso.margin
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
