"""The components of an expression, with its operators carried out, as functions of its arguments."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.balls import Otherwise, Throughout
from ...algebra.fields import (
    BUILTIN,
    Chart,
    Coordinate,
    as_expression,
    charts_of,
    rank_of,
    require_distinct_names,
)
from ...algebra.functions import is_unknown, shown
from ...algebra.normal import TooLarge, Undefined
from ...algebra.theory import Theory, theory_or_default
from ...algebra.tree import (
    ZERO,
    Binder,
    Switch,
    add,
    call,
    contains,
    free,
    mul,
    neg,
    ordered,
    rebuild,
    refusing_overflow,
    require_depth,
    rewrite,
    rewriter,
    split_jet,
    substitute,
    walk,
)
from ...proof.decide import Analysis, Claim, Status, by_differences, guarded_value, read
from ...proof.reports import Step
from .conditions import StepCondition, condition_of, relations_of

# A scalar, a vector, a dyadic, a matrix, a list of scalars, or a step of a report.
Evaluable = Any
# One symbol, or several in order.
Symbols: TypeAlias = sp.Symbol | Iterable[sp.Symbol]

# Stands where no case of a Piecewise applies. NaN itself would be taken for the edge of a step.
GAP = sp.Dummy("gap")


class Refuted(InputError):
    """The form asked for is known to be false."""


@dataclass(frozen=True)
class Formula:
    """`symbols` are the arguments as the user knows them; `variables` stand for them in `components`."""

    symbols: tuple[sp.Symbol, ...]
    variables: tuple[sp.Symbol, ...]
    components: tuple[sp.Expr, ...]
    shape: tuple[int, ...]
    # For each axis of a vector or dyadic, the coordinates that its unit vectors point along.
    axes: tuple[tuple[str, ...], ...]
    # They say only where it came from, so a formula is compiled once whatever they are.
    stated: Evaluable = field(compare=False)
    step: Step | None = field(compare=False)
    side: str
    is_regular_part: bool
    # Those of a step that the arguments settle.
    conditions: tuple[StepCondition, ...]


@refusing_overflow()
def formula_of(
    args: Symbols | None,
    subject: Evaluable,
    *,
    regular: bool = False,
    side: str | None = None,
    allow_refuted: bool = False,
    theory: Theory | None = None,
) -> Formula:
    """With `args` None, the arguments are the expression's symbols in alphabetical order."""
    step = subject if isinstance(subject, Step) else None
    theory = step.theory if step is not None and theory is None else theory_or_default(theory)
    if step is None and side is not None:
        raise InputError(f"side = {side!r} applies only to a step of a report")
    if step is not None and step.source is not None and step.lhs is None:
        raise InputError(
            f"step {step.label} ({step.location}) was not read: {step.source.problem or 'it is no equation'}"
        )
    if step is not None and side is None:
        side = "lhs" if step.rhs == 0 and step.kind != "definition" else "rhs"
    stated = subject if step is None else _side_of(step, str(side), allow_refuted)
    symbols = None if args is None else _symbols(args)
    require_depth(stated, "the expression")
    expr, shape = _with_shape(stated)
    try:
        claim = read(_with_gaps(expr), 0, (), theory)
        components = _without_deltas(claim, regular)
    except (Unsupported, Undefined, TooLarge) as error:
        raise InputError(f"the expression cannot be evaluated: {str(error) or 'it is too large'}") from None
    if any(claim.originals.get(symbol) is sp.oo for c in components for symbol in free(c)):
        raise InputError("the expression is a limit that is infinite")
    _require_numeric(components)
    used = frozenset().union(*map(free, components))
    if symbols is None:
        symbols = tuple(ordered({claim.originals.get(symbol, symbol) for symbol in used}))
    stand_ins = {original: stand_in for stand_in, original in claim.originals.items()}
    variables = tuple(stand_ins.get(symbol, symbol) for symbol in symbols)
    require_distinct_names([*symbols, *(claim.originals.get(symbol, symbol) for symbol in ordered(used))])
    conversion = _conversion(claim.charts, used - set(variables), variables)
    components = [substitute(component, conversion) for component in components]
    missing = frozenset().union(*map(free, components)) - set(variables)
    if missing:
        names = ", ".join(map(str, ordered(missing)))
        raise InputError(
            f"the expression also depends on {names}: pass each one, or substitute a value for it"
        )
    axes = tuple(tuple(frame.labels) for frame in claim.model.frames) if claim.model else ()
    conditions = tuple(_conditions(relations_of(step, side or ""), symbols, variables, theory))
    return Formula(
        symbols, variables, tuple(components), shape, axes, stated, step, side or "", regular, conditions
    )


def with_conditions(formula: Formula, relations: Sequence[sp.Basic]) -> Formula:
    """It then has no value where one of these inequalities fails."""
    added = _conditions(relations, formula.symbols, formula.variables, theory_or_default(None))
    return replace(formula, conditions=(*formula.conditions, *added))


def _conditions(
    relations: Sequence[sp.Basic],
    symbols: Sequence[sp.Symbol],
    variables: Sequence[sp.Symbol],
    theory: Theory,
) -> Iterator[StepCondition]:
    """One that needs a symbol or a function that is not among the arguments cannot be tested."""
    charts = charts_of(*relations, *symbols)
    for relation in relations:
        claim = read(add(relation.lhs, neg(relation.rhs)), 0, (), theory)
        (margin,) = _without_deltas(claim, regular=True)
        margin = substitute(margin, claim.originals)
        margin = substitute(margin, _conversion(charts, free(margin) - set(symbols), symbols))
        is_opaque = any(is_unknown(node) or isinstance(node, Binder) for node in walk(margin))
        if free(margin) <= set(symbols) and not is_opaque:
            yield condition_of(relation, substitute(margin, dict(zip(symbols, variables, strict=True))))


def symbols_in(step: Step) -> list[sp.Symbol]:
    """Those of every side, with the coordinates of its systems."""
    sides = [side for side in (step.lhs, step.rhs, *(step.printed or ())) if isinstance(side, sp.Basic)]
    coordinates = (symbol for chart in charts_of(*sides) for symbol in (*chart.coords, *chart.twin.coords))
    return [*coordinates, *ordered(set().union(*(side.free_symbols for side in sides)))]


def _side_of(step: Step, side: str, allow_refuted: bool) -> Evaluable:
    if side not in ("lhs", "rhs", "printed_lhs", "printed_rhs"):
        raise InputError(f"side = {side!r} is not one of 'lhs', 'rhs', 'printed_lhs', 'printed_rhs'")
    sides, status = (step.lhs, step.rhs), step.status
    if side in ("printed_lhs", "printed_rhs"):
        if step.printed is None or step.printed_status is None:
            raise InputError(f"step {step.label} is no erratum, so it has no printed form")
        sides, status = step.printed, step.printed_status
    if status == Status.REFUTED and not allow_refuted:
        raise Refuted(
            f"this form of step {step.label} is refuted. Mend it, or insist with allow_refuted=True "
            "(--allow-refuted on the command line)."
        )
    if status == Status.UNDECIDED and not allow_refuted:
        warnings.warn(
            f"step {step.label} is undecided, so nothing shows that this side equals the other", stacklevel=1
        )
    return sides[0 if side.endswith("lhs") else 1]


def _symbols(args: Symbols) -> tuple[sp.Symbol, ...]:
    if isinstance(args, set | frozenset):
        raise InputError("the arguments need an order: pass a tuple of symbols, not a set")
    symbols = tuple(args) if isinstance(args, Iterable) and not isinstance(args, str) else (args,)
    for position, symbol in enumerate(symbols):
        if not isinstance(symbol, sp.Symbol):
            raise InputError(f"each argument must be a SymPy symbol, and {symbol!r} is not")
        if symbol in symbols[:position]:
            raise InputError(f"the argument {symbol} is listed twice")
    return symbols


def _with_shape(stated: Evaluable) -> tuple[sp.Basic, tuple[int, ...]]:
    if isinstance(stated, sp.MatrixBase):
        entries, shape = list(stated), tuple(stated.shape)
    elif isinstance(stated, list | tuple | sp.Tuple):
        entries, shape = list(stated), (len(stated),)
    else:
        expr = as_expression(stated, "the expression")
        return expr, (3,) * rank_of(expr)
    entries = [as_expression(entry, "each entry") for entry in entries]
    if not entries or any(map(rank_of, entries)):
        raise InputError(
            "a list or a matrix must hold scalars, at least one. Pass each vector or dyadic alone."
        )
    return sp.ImmutableMatrix(entries), shape


def _with_gaps(expr: sp.Basic) -> sp.Basic:
    if expr.is_Matrix:
        return expr.applyfunc(_with_gaps)

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, sp.Piecewise):
            return node
        if isinstance(node, sp.Piecewise) and node.args[-1].cond is not sp.true and not rank_of(node):
            pairs = [call(type(pair), visit(pair.expr), pair.cond) for pair in node.args]
            return call(sp.Piecewise, *pairs, type(pairs[0])(GAP, True))
        return None

    visit = rewriter(rule)
    return visit(expr)


def _without_deltas(claim: Claim, regular: bool) -> list[sp.Expr]:
    analysis, components = Analysis(claim), []
    # The prover writes out a short sum, which would make long code.
    ends = {
        node.args[1][2]: sp.Dummy("end", integer=True)
        for node in walk(*(component.left for component in claim.components))
        if isinstance(node, sp.Sum | sp.Product) and node.args[1][2].is_Integer
    }

    def hide(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, sp.Sum | sp.Product) and not contains(node, sp.DiracDelta):
            index, start, stop = node.args[1]
            return call(node.func, rewrite(node.args[0], hide), sp.Tuple(index, start, ends.get(stop, stop)))
        return None if contains(node, sp.Sum, sp.Product) else node

    for component in claim.components:
        expr = rewrite(component.left, hide)
        table = analysis.tabulator.table(expr) if regular else analysis.table(expr)
        for key, value in table.items() if not regular else ():
            cases = analysis.on_support(key, analysis.tabulator.domain) if key else ()
            if not all(analysis.prover.vanishes(value, case) for case in cases):
                raise InputError(
                    f"the expression has a δ term, with δ({shown(key[0].argument)}), and a δ has no numeric "
                    "value. To take its regular part, which holds away from there, pass regular=True "
                    "(--regular on the command line)."
                )
        restored = {GAP: sp.nan, **{dummy: end for end, dummy in ends.items()}}
        value = guarded_value(table.get((), ZERO), component.left, analysis, GAP)
        if contains(value, Throughout) and (fallback := by_differences(component.left, analysis)) is not None:
            value = Otherwise(value, fallback)
        components.append(substitute(_with_halves(value), restored))
    return components


def _with_halves(expr: sp.Expr) -> sp.Expr:
    """On a step the value is the mean of its two sides, as SymPy's Heaviside(0) is 1/2."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, Switch) and node.args[2] is sp.nan:
            u, below, _, above = map(visit, node.args)
            return Switch(u, below, above if below == above else mul(sp.S.Half, add(below, above)), above)
        return None if contains(node, Switch) else node

    visit = rewriter(rule)
    return visit(expr)


def with_steps_outside(expr: sp.Expr) -> sp.Expr:
    """Where a step is zero, what it multiplies is not evaluated: it may overflow or diverge there."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, Switch):
            return node
        if not node.is_Mul:
            return None
        factors = [visit(factor) for factor in node.args]
        steps = [f for f in factors if isinstance(f, Switch) and ZERO in f.args[1:]]
        if not steps:
            return rebuild(node, factors)
        result = mul(*(factor for factor in factors if factor not in steps))
        for step in steps:
            result = Switch(step.args[0], *(mul(branch, result) for branch in step.args[1:]))
        return result

    visit = rewriter(rule)
    return visit(expr)


def _require_numeric(components: Sequence[sp.Expr]) -> None:
    for node in walk(*components):
        if is_unknown(node):
            name = split_jet(node)[0].func.__name__
            raise InputError(
                f"{name} is an undefined function. Substitute a formula for it, or register its family."
            )


def _conversion(
    charts: list[Chart], missing: frozenset[sp.Symbol], variables: Sequence[sp.Symbol]
) -> dict[sp.Symbol, sp.Expr]:
    """A mixed expression is expanded in one of its systems, which need not be that of the arguments."""
    values: dict[sp.Symbol, sp.Expr] = {}
    for source in (False, True):
        given = [c.at(source) for c in charts if not set(c.at(source).coords).isdisjoint(variables)]
        target = max(given, key=lambda chart: len(set(chart.coords) & set(variables)), default=None)
        for chart in (c.at(source) for c in BUILTIN if target is not None and c in charts):
            if target is not None and chart != target:
                found = chart.coordinates_in(target).items()
                values |= {s: v for s, v in found if s in missing and isinstance(s, Coordinate)}
    return values
