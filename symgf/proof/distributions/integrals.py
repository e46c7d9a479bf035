"""The tables of sums and integrals: δ's are sifted, and steps cut the range."""

from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Coordinate, ExcludedSurface
from ...algebra.functions import evaluated, is_unknown, shown
from ...algebra.normal import NEGATIVE, NONNEGATIVE, POSITIVE, Domain, linear_root, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Binder,
    Jet,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    is_infinite,
    mul,
    neg,
    sub,
    substitute,
    walk,
)
from ..asymptotics import UNWRITTEN_JUMP, may_jump
from .deltas import normalised, root_of
from .limits import limit_at_singular_place
from .tables import Delta, DeltaProduct, Table, collect

if TYPE_CHECKING:
    from .tabulator import Tabulator


# Arbitrary: a finite sum or product of at most so many terms is written out.
_MAX_WRITTEN_OUT = 200
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)


def inner_domain(domain: Domain, node: sp.Expr) -> Domain:
    """What is known inside a sum or an integral. A range that may run backwards tells nothing."""
    if isinstance(node, Binder):
        modes = node.args[1]
        for index in modes.indices:
            domain = domain.bind(index, "integer" if index.is_integer else "real")
        for expr, strict in modes.inequalities:
            domain = domain.assume(expr, POSITIVE if strict else NONNEGATIVE) or domain
        return domain
    variable, start, stop = node.args[1]
    if isinstance(node, sp.Integral):
        return domain.over(variable, start, stop, signs=POSITIVE)
    return domain.over(variable, start, stop, steps=True)


def _with_plain_limits(tabulator: "Tabulator", node: sp.Expr) -> sp.Expr:
    variable, *ends = node.args[1]
    ends = [end if is_infinite(end) else tidy(tabulator.function(end, "a limit")) for end in ends]
    return call(node.func, node.args[0], sp.Tuple(variable, *ends))


def sum_table(tabulator: "Tabulator", node: sp.Expr) -> Table:
    """The table of a sum or a product. No δ may move with its index."""
    if not isinstance(node, Binder):
        node = _with_plain_limits(tabulator, node)
        index, start, stop = node.args[1]
        count = None if is_infinite(start) or is_infinite(stop) else tidy(add(stop, neg(start), ONE))
        if count is not None and count.is_Integer and 0 <= count <= _MAX_WRITTEN_OUT:
            terms = [substitute(node.args[0], {index: add(start, sp.Integer(j))}) for j in range(count)]
            return tabulator.table((mul if isinstance(node, sp.Product) else add)(*terms))
    inner = tabulator.inside(inner_domain(tabulator.domain, node))
    if isinstance(node, sp.Product):
        return {(): call(sp.Product, inner.function(node.args[0], "a product"), node.args[1])}
    table = inner.table(node.args[0])
    if any(not free(delta.argument).isdisjoint(bound(node)) for key in table for delta in key):
        raise Unsupported("a sum of δ's whose support moves with the index")
    return {key: call(node.func, value, node.args[1]) for key, value in table.items()}


def integral_table(tabulator: "Tabulator", node: sp.Integral) -> Table:
    """The table of an integral: δ's in its variable are sifted, and steps split its range."""
    node = _with_plain_limits(tabulator, node)
    body, (variable, start, stop) = node.args
    domain, prover = tabulator.domain, tabulator.setting.prover
    if not domain.is_forward(start, stop) and domain.is_forward(stop, start):
        return tabulator.table(neg(call(sp.Integral, body, sp.Tuple(variable, stop, start))))
    inner = tabulator.inside(inner_domain(domain, node))
    if isinstance(body, sp.Derivative) and body.variables[0] == variable:
        primitive = inner.table(body.expr)
        if not (any(primitive) or is_infinite(start) or is_infinite(stop)):
            value = primitive.get((), ZERO)
            if _is_entire(value, variable):
                prover.note("fundamental theorem of calculus")
                return collect([((), sub(*(substitute(value, {variable: end}) for end in (stop, start))))])
    axis = tabulator.inside(domain.bind(variable, "real"))
    terms: list[tuple[DeltaProduct, sp.Expr]] = []
    if _may_be_a_turn_away(node, domain):
        inner = axis
    table = inner.table(body)
    met = tabulator.setting.differentiated if contains(body, sp.Derivative) else ()
    under_it = (item for item in met if item.variable == variable and _is_part_of(item.domain, inner.domain))
    if any(may_jump(*item) for item in under_it):
        raise Unsupported(f"the integral over {variable} holds a δ if {UNWRITTEN_JUMP}")
    if any(variable in free(delta.argument) for key in table for delta in key):
        _refuse_deltas_at_ends(table, variable, start, stop)
        table = normalised(inner, table, first=variable)
    for key, coefficient in table.items():
        own = [delta for delta in key if delta.pivot == variable]
        others = tuple(Delta(d.argument, d.order) for d in key if d.pivot != variable)
        if own and isinstance(surface := root_of(own[0]), ExcludedSurface):
            terms += (
                [] if own[0].order else [(others, _enclosed_source(tabulator, coefficient, surface, start))]
            )
        elif own:
            prover.note("sifting by δ")
            ends = _delta_antiderivative(own[0], start, stop)
            if _spans_its_period(tabulator, own[0], coefficient, start, stop):
                ends = [] if own[0].order else [((), ONE)]
            terms += [(others + extra, mul(coefficient, weight)) for extra, weight in ends]
        else:
            terms.append((others, _split_at_steps(axis, coefficient, variable, start, stop)))
    return collect(terms)


def _is_part_of(part: Domain, whole: Domain) -> bool:
    return part.kinds == whole.kinds and part.facts[: len(whole.facts)] == whole.facts


def _enclosed_source(
    tabulator: "Tabulator", flux: sp.Expr, surface: ExcludedSurface, start: sp.Expr
) -> sp.Expr:
    """The contribution of the origin or the axis to an integral: the flux through the excluded surface."""
    setting, end = tabulator.setting, tabulator.setting.excluded_surfaces[surface]
    value = limit_at_singular_place(flux, surface, end, surface, tabulator.domain, setting.charts)
    if value is None:
        raise Unsupported("an integral reaches the origin or the axis, and the δ there makes it infinite")
    setting.prover.note("the δ at the origin or on the axis")
    return mul(surface.side, value) if tidy(sub(start, end)) is ZERO else neg(mul(surface.side, value))


def _is_entire(expr: sp.Expr, variable: sp.Symbol) -> bool:
    def is_smooth(node: sp.Basic) -> bool:
        if node.is_Pow:
            return bool(node.exp.is_Integer and node.exp > 0)
        return (
            node.is_Atom
            or node.is_Add
            or node.is_Mul
            or isinstance(node, (*_ENTIRE, Jet))
            or is_unknown(node)
        )

    return all(is_smooth(node) for node in walk(expr) if variable in free(node))


def _refuse_deltas_at_ends(table: Table, variable: sp.Symbol, *ends: sp.Expr) -> None:
    for argument in {delta.argument for key in table for delta in key if variable in free(delta.argument)}:
        for end in ends:
            if not is_infinite(end) and evaluated(tidy(substitute(argument, {variable: end}))) is ZERO:
                raise InputError(
                    f"δ times a jump: δ({shown(argument)}) sits on the limit {variable} = {shown(end)} of an "
                    "integral, and that has no value. Move the limit past it."
                )


def _is_azimuth(symbol: sp.Basic) -> bool:
    return isinstance(symbol, Coordinate) and symbol.stem == "phi"


def _lies_near(source: sp.Expr, start: sp.Expr, stop: sp.Expr, domain: Domain) -> bool:
    """No azimuth that differs from it by whole turns is in the range."""
    gaps = add(source, 2 * sp.pi, neg(stop)), add(start, 2 * sp.pi, neg(source))
    return all(map(domain.is_nonnegative, gaps))


def _may_be_a_turn_away(node: sp.Integral, domain: Domain) -> bool:
    """Then the range must not rule out δ(φ − φ′), as 0 < φ < 2π would for a source at φ′ < 0."""
    body, (variable, start, stop) = node.args
    if not _is_azimuth(variable) or is_infinite(start) or is_infinite(stop):
        return False
    deltas = (free(part) for part in walk(body) if isinstance(part, sp.DiracDelta))
    sources = {s for symbols in deltas if variable in symbols for s in symbols - {variable} if _is_azimuth(s)}
    bounded = (s for s in sources if any(s in free(expr) for expr, _ in domain.facts))
    return not all(_lies_near(source, start, stop, domain) for source in bounded)


def _spans_its_period(
    tabulator: "Tabulator", delta: Delta, weight: sp.Expr, start: sp.Expr, stop: sp.Expr
) -> bool:
    """δ(φ − φ′) recurs every 2π. That cannot be ignored unless φ′ is known to lie near the range."""
    source, turn, domain = root_of(delta), 2 * sp.pi, tabulator.domain
    if not (_is_azimuth(delta.pivot) and _is_azimuth(source)) or is_infinite(start) or is_infinite(stop):
        return False
    if _lies_near(source, start, stop, domain):
        return False
    change = sub(substitute(weight, {source: add(source, turn)}), weight)
    is_periodic = any(map(is_unknown, walk(weight))) or tabulator.setting.prover.vanishes(change, domain)
    if tidy(sub(stop, start)) != turn or not is_periodic:
        raise Unsupported(f"this integral over {delta.pivot} depends on where {source} lies: give its range")
    tabulator.setting.prover.note("the source's azimuth lies in the period that is integrated over")
    return True


def _delta_antiderivative(delta: Delta, start: sp.Expr, stop: sp.Expr) -> list[tuple[DeltaProduct, sp.Expr]]:
    """The antiderivative of a δ, between the limits."""
    root = root_of(delta)
    terms: list[tuple[DeltaProduct, sp.Expr]] = []
    for end, sign in ((stop, ONE), (start, MINUS_ONE)):
        if is_infinite(end):
            terms += [((), sign)] if end is sp.oo and not delta.order else []
        elif delta.order:
            terms.append(((Delta(sub(end, root), delta.order - 1),), sign))
        else:
            terms.append(((), mul(sign, Switch(sub(end, root), ZERO, sp.nan, ONE))))
    return terms


def _split_at_steps(
    axis: "Tabulator", body: sp.Expr, variable: sp.Symbol, start: sp.Expr, stop: sp.Expr
) -> sp.Expr:
    """The integral, cut so that no piece has a linear step inside it."""
    domain = axis.domain

    def piece(part: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr:
        # A piece is used only where it runs forwards.
        forward = domain if is_infinite(a) or is_infinite(b) else domain.assume(sub(b, a), NONNEGATIVE)
        return ZERO if forward is None else _split_at_steps(axis.inside(forward), part, variable, a, b)

    nested = {symbol for node in walk(body) for symbol in bound(node)}
    can_cut = domain.is_forward(start, stop) and variable not in free(start) | free(stop)
    for node in walk(body) if can_cut else ():
        if not isinstance(node, Switch) or not nested.isdisjoint(free(node.args[0])):
            continue
        u = node.args[0]
        root, slope = linear_root(u, variable, domain) or (None, None)
        if root is None or domain.sign(slope) not in (POSITIVE, NEGATIVE) or not domain.is_real(root):
            continue
        order = 1 if domain.is_positive(slope) else -1
        left, right = (axis.side(body, u, sign) for sign in (NEGATIVE, POSITIVE)[::order])
        result = add(piece(left, start, root), piece(right, root, stop))
        if not is_infinite(stop):
            result = Switch(sub(root, stop), result, *[piece(left, start, stop)] * 2)
        if not is_infinite(start):
            result = Switch(sub(start, root), result, *[piece(right, start, stop)] * 2)
        return result
    return ZERO if body is ZERO else call(sp.Integral, body, sp.Tuple(variable, start, stop))
