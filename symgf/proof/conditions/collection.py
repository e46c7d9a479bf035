"""The side conditions of a claim as it was stated: those of its ranges, and those of its derivatives."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import sympy as sp

from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain
from ...algebra.tree import (
    BINDERS,
    ONE,
    At,
    Binder,
    Switch,
    as_switch,
    bound,
    call,
    contains,
    free,
    is_infinite,
    substitute,
    walk,
)
from ..distributions import Tabulator, inner_domain
from .exchange import PendingCondition, RequiredFor, SideCondition, exchange_conditions
from .hidden_jumps import possible_jump_places
from .ranges import range_conditions, substitution_conditions

# Arbitrary: how many steps of one expression have their sides taken apart.
_MAX_STEPS = 4
_RANGES = (*BINDERS, sp.Product)


class PossibleJump(NamedTuple):
    """`expr` is differentiated by `variable`, and has a singularity that might be a jump."""

    expr: sp.Expr
    variable: sp.Symbol


Finding = SideCondition | PendingCondition | PossibleJump


class ConditionCollector:
    """Walks a tree, and lists its side conditions and its possible jumps.

    With `for_numbers`, a typical estimate of a series suffices, and jumps are ignored, since they do not
    affect the values beside them. Only with `may_defer` is any condition left pending.
    """

    def __init__(self, for_numbers: bool, may_defer: bool = False) -> None:
        self._for_numbers, self._may_defer = for_numbers, may_defer
        self._memo: dict[tuple[sp.Basic, Domain], list[Finding]] = {}

    def findings(self, expr: sp.Basic, tabulator: Tabulator) -> list[Finding]:
        if not contains(expr, sp.Derivative, At, *_RANGES):
            return []
        key = expr, tabulator.domain
        if key not in self._memo:
            self._memo[key] = list(dict.fromkeys(self._findings(expr, tabulator)))
        return self._memo[key]

    def _findings(self, expr: sp.Basic, tabulator: Tabulator) -> Iterator[Finding]:
        if isinstance(expr, sp.Derivative):
            yield from self.findings(expr.expr, tabulator)
            if contains(expr, *BINDERS) or not self._for_numbers:
                for coefficient in tabulator.table(expr.expr).values():
                    yield from self.of_derivative(coefficient, expr.variables[0], tabulator)
        elif isinstance(expr, At):
            inner, placed = tabulator.at(expr)
            for symbol, value in placed.items():
                yield from substitution_conditions(symbol, value, tabulator.domain)
            for finding in self.findings(expr.args[0], inner):
                yield from substituted(finding, placed, tabulator.domain)
        elif isinstance(expr, _RANGES):
            yield from self._of_range(expr, tabulator)
        elif isinstance(switch := as_switch(expr) or expr, Switch):
            yield from self.findings(switch.args[0], tabulator)
            for position, branch in enumerate(switch.args[1:]):
                for finding in self.findings(branch, tabulator):
                    u = tabulator.function(switch.args[0], "a condition")
                    yield _restricted_to_signs(finding, u, (position == 0, position == 1, position == 2))
        else:
            steps = [a for a in expr.args if isinstance(a, sp.Heaviside)] if expr.is_Mul else []
            for finding in (f for argument in expr.args for f in self.findings(argument, tabulator)):
                for step in steps:
                    finding = _restricted_to_signs(
                        finding, tabulator.function(step.args[0], "a step"), (False, True, True)
                    )
                yield finding

    def _of_range(self, node: sp.Expr, tabulator: Tabulator) -> Iterator[Finding]:
        if not isinstance(node, Binder):
            variable, *ends = node.args[1]
            yield from self.findings(sp.Tuple(*ends), tabulator)
            start, stop = (end if is_infinite(end) else tabulator.function(end, "a limit") for end in ends)
            yield from range_conditions(node, start, stop, tabulator.domain)
            node = call(node.func, node.args[0], sp.Tuple(variable, start, stop))
        for finding in self.findings(node.args[0], tabulator.inside(inner_domain(tabulator.domain, node))):
            if not isinstance(finding, PossibleJump):
                yield finding.over(node)
            elif finding.variable not in bound(node):  # the integral's own table looks for that jump
                kind = sp.Sum if isinstance(node, sp.Product) else node.func
                yield finding._replace(expr=call(kind, finding.expr, node.args[1]))

    def of_derivative(
        self, expr: sp.Expr, x: sp.Symbol, tabulator: Tabulator, steps: int = _MAX_STEPS
    ) -> Iterator[Finding]:
        """The findings for the derivative of `expr` by x, on each side of its steps."""
        domain = tabulator.domain
        if x not in free(expr):
            return
        may_jump = not self._for_numbers and domain.is_real(x) and bool(possible_jump_places(expr, x, domain))
        if not (may_jump or contains(expr, *BINDERS)):
            return
        inner = {symbol for node in walk(expr) for symbol in bound(node)}
        arguments = (
            node.args[0] for node in walk(expr) if isinstance(node, Switch) and node.args[1] != node.args[3]
        )
        u = next((u for u in arguments if inner.isdisjoint(free(u)) and not contains(u, Switch)), None)
        if u is None or not steps:
            for condition in exchange_conditions(expr, x, domain, self._for_numbers):
                if self._may_defer or not isinstance(condition, PendingCondition):
                    yield condition
                elif condition.resolved().margin is not ONE:
                    yield condition.resolved()
            yield from [PossibleJump(expr, x)] if may_jump else []
            return
        for sign in (NEGATIVE, POSITIVE):
            # What holds on one side says nothing of the step itself, so the domain stays whole.
            if domain.sign(u) & (sign | NIL):
                for finding in self.of_derivative(tabulator.side(expr, u, sign), x, tabulator, steps - 1):
                    yield _restricted_to_signs(finding, u, (sign == NEGATIVE, True, sign == POSITIVE))


def _restricted_to_signs(finding: Finding, u: sp.Expr, branches: tuple[bool, bool, bool]) -> Finding:
    if not isinstance(finding, PossibleJump):
        return finding.where(u, branches)
    return finding._replace(
        expr=Switch(u, *(finding.expr if is_marked else sp.nan for is_marked in branches))
    )


def substituted(finding: Finding, placed: dict[sp.Symbol, sp.Expr], domain: Domain) -> Iterator[Finding]:
    """The finding after values are put in for symbols, once the derivatives have been taken."""
    variables = [finding.variable]
    if finding.variable in placed:
        variables = [s for s in free(placed[finding.variable]) if not domain.is_integer(s)]
    if isinstance(finding, PossibleJump):
        yield from (PossibleJump(substitute(finding.expr, placed), s) for s in variables if domain.is_real(s))
        return

    def moved(variable: sp.Symbol | None, condition: SideCondition) -> SideCondition:
        return condition._replace(margin=substitute(condition.margin, placed), variable=variable)

    for variable in variables:
        if isinstance(finding, PendingCondition):
            yield finding.then(partial(moved, variable))._replace(variable=variable)
        else:
            yield moved(variable, finding)
    if not variables:
        fixed = moved(
            finding.variable, finding.resolved() if isinstance(finding, PendingCondition) else finding
        )
        is_needed = fixed.required_for == RequiredFor.POINT_VALUES
        yield fixed._replace(required_for=RequiredFor.ANY_VERDICT) if is_needed else fixed
