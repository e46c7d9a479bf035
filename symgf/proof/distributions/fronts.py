"""Wave fronts: steps and δ's of t − R/c, where the distance R has a point source or a kink.

Tested against a function of t, such a step or δ is a smooth function of R. So at R = 0 it has the δ terms of
a retarded pulse f(t − R/c), with itself in place of f. The point R = 0 of the front is its apex.
"""

from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import SingularKernel, recognise_kernel, singular_bases
from ...algebra.functions import evaluated, shown
from ...algebra.normal import NEGATIVE, POSITIVE, linear_root
from ...algebra.tree import (
    ZERO,
    Switch,
    add,
    call,
    contains,
    free,
    modulus,
    mul,
    ordered,
    power,
    rewrite,
    sub,
    walk,
)
from .tables import Table, piecewise_table

if TYPE_CHECKING:
    from .tabulator import Tabulator

DISTANCE = sp.Dummy("R", positive=True)


class Front(NamedTuple):
    """The surface `argument` = 0, which is `time` = `arrival`, a function of `DISTANCE`."""

    argument: sp.Expr
    time: sp.Symbol
    slope: sp.Expr
    arrival: sp.Expr
    # What `DISTANCE` is the root of.
    square: sp.Expr
    # None in one dimension, where the distance is a modulus.
    kernel: SingularKernel | None
    # The domain may hold the apex.
    has_apex: bool


def front_of(tabulator: "Tabulator", u: sp.Expr) -> Front | None:
    """The front u = 0, if u holds one distance, and is linear in a real symbol that this does not hold."""
    if u not in tabulator.fronts:
        tabulator.fronts[u] = _front_of(tabulator, u)
    return tabulator.fronts[u]


def _front_of(tabulator: "Tabulator", u: sp.Expr) -> Front | None:
    domain, spatial = tabulator.domain, tabulator.setting.spatial
    distances = _distances(tabulator, u)
    if not distances:
        return None
    node, (value, square, kernel) = next(iter(distances.items()))
    plain = evaluated(u, {node: value})
    if len(distances) > 1:
        if kernel is not None and not domain.is_nonzero(evaluated(u, dict.fromkeys(distances, ZERO))):
            raise Unsupported(f"no rule gives the δ terms of a front with several distances: {shown(u)}")
        return None
    for time in sorted(ordered(free(u) - free(square)), key=lambda symbol: symbol not in spatial):
        is_time = domain.is_real(time) and not domain.is_integer(time)
        if is_time and (found := linear_root(plain, time, domain)) and free(found[1]).isdisjoint(spatial):
            at_apex = plain.subs(DISTANCE, 0)
            if DISTANCE in free(found[1]) or at_apex.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
                return None
            has_apex = not (domain.is_nonzero(at_apex) or domain.is_nonzero(node))
            return Front(u, time, found[1], found[0], square, kernel, has_apex)
    return None


def _distances(
    tabulator: "Tabulator", u: sp.Expr
) -> dict[sp.Expr, tuple[sp.Expr, sp.Expr, SingularKernel | None]]:
    """The nodes that hold a distance: each in terms of `DISTANCE`, with its square and its kernel."""
    setting, domain = tabulator.setting, tabulator.domain
    found: dict[sp.Expr, tuple[sp.Expr, sp.Expr, SingularKernel | None]] = {}
    for base in singular_bases(u):
        if match := recognise_kernel(base, tuple(setting.charts), setting.spatial, domain.is_positive):
            found[base] = match[1] * DISTANCE**2, mul(base, power(match[1], -1)), match[0]
    for node in walk(u) if contains(u, Switch) else ():
        is_modulus = isinstance(node, Switch) and node == modulus(node.args[0])
        if is_modulus and any(linear_root(node.args[0], x, domain) for x in free(node) & setting.spatial):
            found[node] = DISTANCE, power(node.args[0], 2), None
    return found


def fronts_of_steps(tabulator: "Tabulator", expr: sp.Expr) -> list[Front]:
    nodes = walk(expr, enter=lambda node: contains(node, Switch))
    arguments = dict.fromkeys(node.args[0] for node in nodes if isinstance(node, Switch))
    return [front for u in arguments if (front := front_of(tabulator, u))]


def delta_table(tabulator: "Tabulator", u: sp.Expr, order: sp.Expr) -> Table | None:
    """A δ on a front in one dimension, as one δ on each side of its kink. None for any other δ."""
    front = front_of(tabulator, u) if contains(u, Switch) else None
    if front is None or front.kernel is not None:
        return None
    kink = front.square.args[0]
    below, above = (
        tabulator.table(call(sp.DiracDelta, tabulator.side(u, kink, sign), order))
        for sign in (NEGATIVE, POSITIVE)
    )
    return piecewise_table(kink, below, dict.fromkeys((*below, *above), sp.nan), above)


def with_heavisides(tabulator: "Tabulator", expr: sp.Expr, fronts: list[Front]) -> sp.Expr:
    """Each step at one of these fronts as a factor, which has a Taylor series in the distance."""
    arguments = {front.argument for front in fronts}

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, Switch):
            return node
        if not isinstance(node, Switch) or (u := node.args[0]) not in arguments:
            return None
        below, above = (rewrite(tabulator.side(node, u, sign), rule) for sign in (NEGATIVE, POSITIVE))
        return add(below, mul(sub(above, below), call(sp.Heaviside, u, sp.S.Half)))

    return rewrite(expr, rule)
