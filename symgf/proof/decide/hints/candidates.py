"""The edits that may mend a claim, each with a cost: about the logarithm of how rare that slip is.

All costs are fitted, to slips that were planted in textbook steps and in the DLMF's equations.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from ....algebra.fields import Coordinate, Opaque, rank_of
from ....algebra.tree import BINDERS, ONE, add, call, power
from ...mutants import LEFT, RIGHT, Role, is_plain_zero, mends_of, other_kinds, times, weights
from .edits import Edit, Lead
from .places import Group, Place, Roots, groups_of, symbols_of

UNKNOWNS = (Opaque, AppliedUndef)
_COSTS = {
    "function": 1.8, "index": 2.0, "range": 2.2, "power": 2.4, "prime": 2.4, "form": 2.6, "factor": 2.6,
    "exchange": 2.6, "symbol": 2.6, "swap": 2.6, "weight": 2.8, "conjugate": 2.4, "order": 4.5,
    "reversed condition": 2.5, "missing condition": 4.5,
}  # fmt: skip
# For each step of rarity in a slip, and in the places that it reached; for each level down; for a condition.
RARITY, _SCATTER, _DEPTH, _CONDITION = 0.8, 0.35, 0.12, 1.4
# For a place under a sum, an integral or a limit, where a trial takes long; and for a slip in both sides.
_BOUND, _BOTH_SIDES = 1.0, 0.6
# The steps of rarity for equal numbers in different parts, for a slip in a smooth function that shows in a δ
# alone, and for a symbol that is wrong at each of its many places.
_RARE = 7


def cost_of(group: Group) -> float:
    return (
        _SCATTER * group.rarity
        + _DEPTH * group.depth
        + _CONDITION * (max(group.roots) > RIGHT)
        + _BOUND * any(place.is_under_limits for place in group.places)
        + _BOTH_SIDES * (group.roots >= {LEFT, RIGHT})
    )


def groups_by(places: Sequence[Place], key: Callable[[Place], Hashable]) -> Iterator[Group]:
    """The groups among places with one key. Those whose key is None are left out."""
    alike = defaultdict(list)
    for place in places:
        alike[key(place)].append(place)
    for members in (members for name, members in alike.items() if name is not None):
        yield from groups_of(members)


def equal_groups(places: Sequence[Place], is_of_deltas: bool) -> list[Group]:
    """Groups of equal nodes. `is_of_deltas` says that only a δ is wrong."""

    def rarity(group: Group) -> float:
        parents = {place.parent and place.parent.node for place in group.places}
        is_scattered = group.node.is_Integer and len(parents) > 1
        is_smooth = is_of_deltas and any(map(_is_in_a_smooth_function, group.places))
        is_everywhere = group.node.is_Symbol and group.rarity == 0 and len(parents) > 2
        return group.rarity + _RARE * (is_scattered + is_smooth + is_everywhere)

    groups = groups_by(places, lambda place: place.node)
    return [group._replace(rarity=rarity(group)) for group in groups if not _only_renames(group)]


def _only_renames(group: Group) -> bool:
    return bool(group.node.is_Symbol and group.rarity == 0 and group.roots >= {LEFT, RIGHT})


def _is_in_a_smooth_function(place: Place) -> bool:
    outer = [each.node for each in place.ancestors]
    is_inside = any(isinstance(n, sp.Function) or (n.is_Pow and not n.exp.is_Integer) for n in outer)
    return is_inside and not any(isinstance(n, sp.DiracDelta | sp.Heaviside | sp.Abs) for n in outer)


def listed_edits(roots: Roots, places: Sequence[Place], groups: Sequence[Group]) -> Iterator[Lead]:
    """Those that need no unknown to be solved for."""
    least = min(_COSTS.values())
    symbols = symbols_of(roots)
    fields = list(dict.fromkeys(place.node for place in places if isinstance(place.node, UNKNOWNS)))
    for group in groups:
        if not _is_place_of_a_wall(group.places[0]) or group.places[0].path == (1,):
            # In a condition such as Jₙ(ka) = 0, the prime is the likeliest slip of all.
            is_side = min(group.roots) > RIGHT and group.depth == 1
            yield 0 if is_side else least + cost_of(group), partial(_of_group, group, symbols, fields)
    functions = list(groups_by(places, lambda p: p.node.func if isinstance(p.node, sp.Function) else None))
    yield from ((least + cost_of(group), partial(_of_functions, group)) for group in functions)
    yield _COSTS["swap"], partial(_swaps, places, symbols)
    for i, condition in enumerate(roots[2:], start=2):
        if isinstance(condition, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            opposite = condition.func(*reversed(condition.args), evaluate=False).reversed
            edit = Edit("reversed condition", {Place(condition, Role.FACTOR, i): opposite})
            yield _COSTS[edit.kind], edit


def _is_place_of_a_wall(place: Place) -> bool:
    """It is a side of an equation such as r = a."""
    outer = place.parent and place.parent.node
    return place.root > RIGHT and isinstance(outer, sp.Eq) and outer.lhs.is_Symbol


def _is_base(place: Place) -> bool:
    return place.parent is not None and bool(place.parent.node.is_Pow) and place.path == (0,)


def _of_group(group: Group, symbols: Sequence[sp.Symbol], fields: Sequence[sp.Basic]) -> Iterator[Lead]:
    node, first = group.node, group.places[0]

    def lead(kind: str, result: sp.Basic, rarity: float, detail: sp.Basic | None = None) -> Lead:
        edit = Edit(kind, dict.fromkeys(group.places, result), detail)
        is_wall = kind == "prime" and first.root > RIGHT and first.depth == 1
        return (_COSTS["function"] if is_wall else _COSTS[kind] + cost_of(group)) + RARITY * rarity, edit

    roles = dict.fromkeys(place.role for place in group.places)
    # A number is an index only where it stands as one, but a symbol is one throughout.
    for role in roles if node.is_Symbol or Role.INDEX not in roles or len(roles) == 1 else ():
        yield from (lead(*mend) for mend in mends_of(node, role))
    if isinstance(node, sp.Function) and group.rarity:
        yield from (lead(*mend) for mend in other_kinds(node))
    inner = [v for v in first.variables if all(v in place.variables for place in group.places)]
    if node.is_Symbol:
        others = (other for other in dict.fromkeys((*symbols, *inner)) if other != node)
        yield from (lead("symbol", other, _unlikeness(node, other)) for other in others)
        if Role.FACTOR in roles and not any(place.is_in_argument for place in group.places):
            yield lead("power", power(node, -1), 0)
    if isinstance(node, UNKNOWNS):
        alike = (field for field in fields if field != node and rank_of(field) == rank_of(node))
        yield from (lead("symbol", field, 0) for field in alike)
    # No constant can stand for a factor that holds the variable of a sum, an integral or a derivative.
    is_body = first.parent is not None and isinstance(first.parent.node, (*BINDERS, sp.Derivative, sp.Limit))
    # The power of a limit's variable is the commonest slip in it.
    own = -2 if first.parent and isinstance(first.parent.node, sp.Limit) else not is_body
    if first.role is Role.TERM or (is_body and first.path == (0,)):
        for variable in inner[:2]:
            yield from (lead("weight", times(w, node), r + own, w) for w, r in weights(variable))
    # A lost + 1 or + ½, as in an exponent.
    is_operand = first.role in (Role.ARGUMENT, Role.EVEN_ARGUMENT) or _is_base(first)
    if is_operand and not (node.is_Number or node.is_integer or rank_of(node)) and len(roles) == 1:
        is_exponent = first.parent is not None and first.parent.node.is_Pow and first.path == (1,)
        steps = ((ONE, 1), (-ONE, 1), (ONE / 2, 2), (-ONE / 2, 2))
        yield from (
            lead("index", add(node, step), rarity + 1.5 * (not is_exponent)) for step, rarity in steps
        )
    if set(roles) == {Role.INDEX} and first.parent and isinstance(first.parent.node, sp.Function):
        whole = [symbol for symbol in dict.fromkeys((*inner, *symbols)) if symbol.is_integer]
        yield from (lead("index", add(node, sign * n), 2.5) for n in whole for sign in (1, -1))
    if node.is_Rational and not node.is_Integer and first.role is Role.FACTOR and len(first.ancestors) > 1:
        near = (sp.Rational(node.p + a, node.q + b) for a, b in ((0, 1), (0, -1), (1, 0), (-1, 0)))
        yield from (lead("factor", number, 1.5) for number in near if number)
    if first.role is Role.TERM and first.parent and first.parent.node.is_Add and node.is_Integer:
        yield from (lead("index", add(node, step), 0.5) for step in (ONE, -ONE, 2 * ONE, -2 * ONE))
    if first.parent is None and first.root == RIGHT and not is_plain_zero(node):
        for pair in combinations([symbol for symbol in symbols if symbol.is_integer], 2):
            yield lead("weight", times(sp.KroneckerDelta(*pair), node), 0, sp.KroneckerDelta(*pair))


def _unlikeness(first: sp.Symbol, second: sp.Symbol) -> float:
    """How rarely one is written for the other: 0 for k₁ and k₂, or for r and r′."""
    if bool(first.is_integer) != bool(second.is_integer):
        return 3
    stems = {re.split(r"[_'\d]", symbol.name)[0] for symbol in (first, second)}
    if len(stems) == 1:
        return 0
    is_coordinate = {isinstance(symbol, Coordinate) for symbol in (first, second)}
    is_alike = first.assumptions0 == second.assumptions0 and len(is_coordinate) == 1
    return (0.5 if first.is_integer else 1.2) if is_alike else 2


def _of_functions(group: Group) -> Iterator[Lead]:
    """A wave of the wrong kind or parity is wrong in all its components at once."""
    for mends in zip(*(other_kinds(place.node) for place in group.places), strict=False):
        changes = {place: mend.result for place, mend in zip(group.places, mends, strict=True)}
        yield _COSTS["function"] + cost_of(group) + RARITY * mends[0].rarity, Edit("function", changes)


def _swaps(places: Sequence[Place], symbols: Sequence[sp.Symbol]) -> Iterator[Lead]:
    """Two symbols, or two functions, that have changed places throughout some part."""
    for a, b in combinations(symbols, 2):
        new = {place: b if place.node == a else a for place in places if place.node in (a, b)}
        rarity = _unlikeness(a, b)
        yield _COSTS["swap"] + RARITY * rarity, partial(_swaps_among, new, rarity)
    calls = [place for place in places if isinstance(place.node, sp.Function | sp.Min | sp.Max)]
    examples = {place.node.func: place.node for place in calls}
    for (f, example), g in ((item, g) for item in examples.items() for g in examples):
        if str(f) < str(g) and g in {mend.result.func for mend in other_kinds(example)}:
            own = [place for place in calls if place.node.func in (f, g)]
            new = {p: _called(g if p.node.func is f else f, p.node.args) for p in own}
            yield from _swaps_among(new, 0)


def _called(function: type, arguments: Sequence[sp.Basic]) -> sp.Basic:
    is_set = function in (sp.Min, sp.Max)
    return function(*arguments, evaluate=False) if is_set else call(function, *arguments)


def _swaps_among(new: dict[Place, sp.Basic], rarity: float) -> Iterator[Lead]:
    for group in groups_of(list(new)) if new else ():
        changes = {place: new[place] for place in group.places}
        is_mutual = len({(node if node.is_Symbol else node.func) for node in changes.values()}) == 2
        if is_mutual and not _only_renames(group):
            yield _COSTS["swap"] + cost_of(group) + RARITY * rarity, Edit("swap", changes)


def missing_conditions(values: dict[sp.Symbol, sp.Expr]) -> Iterator[Lead]:
    """Conditions that leave out the counterexample, whose `values` these are."""
    numbers = {symbol: value for symbol, value in values.items() if value.is_number}
    conditions = [symbol > 0 for symbol, value in numbers.items() if not value.is_positive]
    whole = [symbol for symbol in numbers if symbol.is_integer]
    conditions += [sp.Ne(a, b) for a, b in combinations(whole, 2) if numbers[a] == numbers[b]]
    conditions += [sp.Ne(n, 0) for n in whole if numbers[n] == 0 and not n.is_nonnegative]
    for condition in (condition for condition in conditions if isinstance(condition, sp.Rel)):
        yield (
            _COSTS["missing condition"] - isinstance(condition, sp.Ne) / 2,
            Edit("missing condition", {}, condition),
        )
