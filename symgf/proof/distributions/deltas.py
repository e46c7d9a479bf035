"""Bring each product of δ's to one form, so that two tables can be compared entry by entry."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from math import comb
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.functions import NON_ANALYTIC, differentiate, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Undefined, factorise, linear_root, tidy
from ...algebra.tree import (
    ZERO,
    Switch,
    add,
    call,
    contains,
    div,
    free,
    modulus,
    mul,
    neg,
    ordered,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..asymptotics import cuts
from ..prover import Prover
from .derivatives import derivative_table
from .jumps import is_singular_at
from .limits import limit_at
from .tables import Delta, DeltaProduct, Sifting, Table, collect, first_switch

if TYPE_CHECKING:
    from .tabulator import Tabulator


# The value of a coefficient that is singular on its δ's support. The claim's conditions may leave that out.
_NO_VALUE = call(sp.Pow, ZERO, sp.S.NegativeOne)
_SMOOTH = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.tanh)
_JUMPING = tuple(set(NON_ANALYTIC) - {sp.conjugate, sp.re, sp.im, sp.Abs})


def normalised(tabulator: "Tabulator", table: Table, first: sp.Symbol | None = None) -> Table:
    """Each δ becomes δ⁽ᵏ⁾(pivot − root), and Leibniz's rule frees the rest of its term of that pivot."""
    done, pending = [], list(table.items())
    while pending:
        key, coefficient = pending.pop()
        unsolved = [delta for delta in key if delta.pivot is None]
        if any(tabulator.domain.is_nonzero(delta.argument) for delta in unsolved):
            continue
        if unsolved:
            pending += _solved_for_pivot(tabulator, key, coefficient, first)
        else:
            done.append((tuple(_canonical(delta) for delta in key), coefficient))
    return collect(reversed(done))


def root_of(delta: Delta) -> sp.Expr:
    """The value of the pivot on the support of a normalised δ."""
    return tidy(sub(delta.pivot, delta.argument))


def _canonical(delta: Delta) -> Delta:
    # SymPy's own order of terms makes equal roots identical.
    return delta._replace(argument=sub(delta.pivot, _sorted(root_of(delta))))


def _sorted(expr: sp.Expr) -> sp.Expr:
    return expr.func(*map(_sorted, expr.args)) if expr.is_Add or expr.is_Mul else expr


def _pivot_candidates(
    tabulator: "Tabulator", symbols: frozenset[sp.Symbol], first: sp.Symbol | None
) -> list[sp.Symbol]:
    domain, spatial = tabulator.domain, tabulator.setting.spatial
    usable = [s for s in reversed(ordered(symbols)) if domain.is_real(s) and not domain.is_integer(s)]
    return sorted(usable, key=lambda s: (s != first, s.name.endswith("'"), s not in spatial))


def _solved_for_pivot(
    tabulator: "Tabulator", key: DeltaProduct, coefficient: sp.Expr, first: sp.Symbol | None
) -> Iterator[tuple[DeltaProduct, sp.Expr]]:
    domain = tabulator.domain
    unsolved = {position: delta for position, delta in enumerate(key) if delta.pivot is None}
    for delta in unsolved.values():
        if tidy(delta.argument) is ZERO:
            raise InputError(
                "δ·δ: two δ's share their support, or a δ is taken at zero, and that has no value"
            )
    symbols = frozenset().union(*(free(delta.argument) for delta in unsolved.values()))
    for variable in _pivot_candidates(tabulator, symbols, first):
        for position, delta in unsolved.items():
            roots = _roots(delta.argument, variable, domain)
            if roots is not None:
                others = (*key[:position], *key[position + 1 :])
                for root in roots:
                    for order, factor in _composition_rule(delta, variable, root, domain).items():
                        rest = {others: mul(coefficient, factor)}
                        yield from _by_leibniz_rule(tabulator, rest, variable, root, order)
                return
        if variable == first:
            break
    argument = shown(next(iter(unsolved.values())).argument)
    raise Unsupported(
        f"δ({argument}) needs an argument with simple zeros in a real symbol, and none was found"
    )


def _roots(u: sp.Expr, variable: sp.Symbol, domain: Domain) -> list[sp.Expr] | None:
    """All the zeros of u, as values of `variable`, if each is certainly simple."""
    if variable not in free(u) or first_switch(u, lambda _: True) is not None:
        return None
    linear = linear_root(u, variable, domain)
    if linear is not None:
        return [linear[0]]
    slope = differentiate(u, variable)
    vanishing = [factor for factor, count in factorise(u)[1] if count > 0 and not domain.is_nonzero(factor)]
    linears = [linear_root(factor, variable, domain) for factor in vanishing]
    if all(linears):
        roots = [found[0] for found in linears if found]
        simple = all(domain.is_nonzero(tidy(substitute(slope, {variable: root}))) for root in roots)
        return roots if simple and all(map(domain.is_real, roots)) else None
    # A monotonic u, as in δ(cos θ − cos θ′), has no zero but the evident one.
    plain = all(node.func in _SMOOTH for node in walk(u) if node.is_Function)
    smooth = all(node.exp.is_Integer and node.exp > 0 for node in walk(u) if node.is_Pow)
    if plain and smooth and domain.sign(slope) in (POSITIVE, NEGATIVE) and domain.is_convex(variable):
        for root in _evident_roots(u, variable, domain):
            at_root = {variable: root}
            if domain.allows(variable, root) and Prover().vanishes(substitute(u, at_root), domain):
                return [root]
    return None


def _evident_roots(u: sp.Expr, variable: sp.Symbol, domain: Domain) -> Iterator[sp.Expr]:
    """Another symbol, zero, or where the argument of a function is zero or equals that of another."""
    yield from (*ordered(free(u) - {variable}), ZERO)
    arguments = [node.args[0] for node in walk(u) if node.is_Function]
    for moving, other in product(arguments, [ZERO, *(a for a in arguments if variable not in free(a))]):
        if found := linear_root(sub(moving, other), variable, domain):
            yield found[0]


def _composition_rule(delta: Delta, variable: sp.Symbol, root: sp.Expr, domain: Domain) -> dict[int, sp.Expr]:
    """δ⁽ᵏ⁾(u) = (∂/u′)ᵏ δ(v − root)/|u′|, as coefficients of the derivatives of δ(v − root)."""
    slope = tidy(differentiate(delta.argument, variable))
    at_root = tidy(substitute(slope, {variable: root}))
    size = {POSITIVE: at_root, NEGATIVE: neg(at_root)}.get(domain.sign(at_root), modulus(at_root))
    terms = {0: power(size, -1)}
    for _ in range(delta.order):
        terms = {
            order: div(
                add(differentiate(terms.get(order, ZERO), variable), terms.get(order - 1, ZERO)), slope
            )
            for order in range(len(terms) + 1)
        }
    return terms


def _by_leibniz_rule(
    tabulator: "Tabulator", rest: Table, variable: sp.Symbol, root: sp.Expr, order: int
) -> Iterator[tuple[DeltaProduct, sp.Expr]]:
    """g δ⁽ᵏ⁾(v − a) = Σ_j (−1)ʲ C(k, j) g⁽ʲ⁾(a) δ⁽ᵏ⁻ʲ⁾(v − a)."""
    at_root = {variable: root}
    for j in range(order + 1):
        for value in rest.values() if j else ():
            tabulator.setting.sifted[Sifting(value, variable, root, tabulator.domain)] = None
        rest = derivative_table(tabulator, rest, variable) if j else collect(rest.items())
        for others, value in rest.items():
            moved = tuple(delta._replace(argument=substitute(delta.argument, at_root)) for delta in others)
            weighted = mul(
                sp.Integer((-1) ** j * comb(order, j)), _on_support(tabulator, value, variable, root)
            )
            yield (*moved, Delta(sub(variable, root), order - j, variable)), weighted


def _on_support(tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol, root: sp.Expr) -> sp.Expr:
    """The value of a coefficient on the support of its δ, where it must be continuous."""
    domain, support, at_root = tabulator.domain, sub(variable, root), {variable: root}

    @cache
    def meets_support(argument: sp.Expr) -> bool:
        if variable not in free(argument):
            return False
        try:
            there = tidy(substitute(argument, at_root))
        except Undefined:
            return False
        if there is ZERO or domain.is_nonzero(there):
            return there is ZERO
        return contains(there, sp.Function, sp.Pow, Switch) and tabulator.setting.prover.vanishes(
            there, domain
        )

    while (switch := first_switch(expr, meets_support)) is not None:
        below, expr = (tabulator.side(expr, switch.args[0], sign) for sign in (NEGATIVE, POSITIVE))
        if not tabulator.vanishes_on(sub(expr, below), support):
            raise InputError(
                f"δ times a jump: δ({shown(support)}) multiplies a function that jumps there, "
                "and that has no value"
            )
    for node in walk(expr, enter=lambda node: contains(node, *_JUMPING, sp.acot, sp.acoth)):
        is_at_jump = isinstance(node, sp.acot | sp.acoth) and meets_support(node.args[0])
        if is_at_jump or (isinstance(node, _JUMPING) and variable in free(node)):
            raise Unsupported(f"a δ multiplies {node.func}, which may jump at its support")
    complex_parts = (node for node in _branching(expr) if not domain.is_real(_argument(node)))
    for cut in (cut for node in complex_parts for cut in cuts(node, domain)):
        crosses = domain.sign(cut.across) != NIL and meets_support(cut.across)
        if crosses and domain.sign(substitute(cut.along, at_root)) & POSITIVE:
            raise Unsupported(f"a δ stands where {shown(cut.argument)} may cross a branch cut")
    expr = _without_values_at_jumps(tabulator, expr, variable, root)
    value = _continued(tabulator, expr, variable, root)
    return _NO_VALUE if value is None else value


def _continued(tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol, root: sp.Expr) -> sp.Expr | None:
    """The value at `root` by continuity, if it has one. Putting the root in would make x cot x zero."""
    domain = tabulator.domain
    if not is_singular_at(expr, variable, root, domain):
        return substitute(expr, {variable: root})
    # The steps lie elsewhere, but for some values of the other symbols, so they are kept out of the limit.
    parts = None
    if isinstance(expr, Switch):
        parts = list(expr.args)
    elif (expr.is_Add or expr.is_Mul) and contains(expr, Switch):
        stepped, smooth = sp.sift(expr.args, lambda part: contains(part, Switch), binary=True)
        parts = [*stepped, (add if expr.is_Add else mul)(*smooth)]
    values = [_continued(tabulator, part, variable, root) for part in parts or ()]
    if values and None not in values:
        return (add if expr.is_Add else mul if expr.is_Mul else Switch)(*values)
    left, right = (limit_at(expr, variable, root, side, domain) for side in (-1, 1))
    if left is None or right is None:
        return None
    return right if tabulator.setting.prover.vanishes(sub(left, right), domain) else None


def _argument(node: sp.Expr) -> sp.Expr:
    return node.base if node.is_Pow else node.args[-1]


@lru_cache(maxsize=2**15)
def _branching(expr: sp.Basic) -> dict[sp.Expr, None]:
    """The roots and functions in it that may have a cut. Coefficients are large, and share their parts."""
    is_call = isinstance(expr, sp.Function) and not isinstance(expr, _SMOOTH)
    found = {expr: None} if is_call or (expr.is_Pow and not expr.exp.is_Integer) else {}
    for argument in expr.args:
        found |= _branching(argument)
    return found


def _without_values_at_jumps(
    tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol, root: sp.Expr
) -> sp.Expr:
    """δ(x − a) sign(x − b) has no value at a = b, although sign has one."""
    domain = tabulator.domain

    def rule(node: sp.Basic) -> sp.Basic | None:
        if variable not in free(node) or not contains(node, Switch):
            return node
        if not isinstance(node, Switch) or variable not in free(node.args[0]):
            return None
        u, below, _, above = node.args
        there = substitute(u, {variable: root})
        if domain.is_nonzero(there) or (below != above and tabulator.vanishes_on(sub(above, below), u)):
            return None
        # The product rule leaves such a product for two steps, whose derivative does have a value there.
        if all(map(domain.is_integer, free(tidy(there)))):
            raise Unsupported(
                f"a δ meets a jump if {shown(tidy(there))} is zero. Decide that case apart, with `given`"
            )
        return Switch(u, rewrite(below, rule), sp.nan, rewrite(above, rule))

    return rewrite(expr, rule)
