"""The places of a claim as it was stated, and the groups of them that one slip can have reached."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from ....algebra.fields import Chart, Combination, Explicit, Named
from ....algebra.tree import BINDERS, free, ordered, walk
from ...mutants import (
    LEFT,
    RIGHT,
    Path,
    Role,
    is_plain_zero,
    part_at,
    parts,
    squared_distances,
    variables,
    with_parts,
)

# Arbitrary: among more equal parts than this, none is taken to be wrong alone.
_MOST_SINGLES = 8
# The two sides, then the laws, then the conditions.
Roots = tuple[sp.Basic, ...]


@dataclass(eq=False)
class Place:
    """One occurrence of a node. `path` leads to it from its parent."""

    node: sp.Basic
    role: Role
    root: int
    parent: "Place | None" = None
    path: Path = ()

    def __post_init__(self) -> None:
        # From its parent up to its root.
        self.ancestors: tuple[Place, ...] = (self.parent, *self.parent.ancestors) if self.parent else ()
        # What a reader sees: a name or a bracket is no level of its own.
        self.depth: int = (
            self.parent.depth + (not isinstance(self.parent.node, Combination | Named)) if self.parent else 0
        )

        self.is_under_limits: bool = self.parent is not None and (
            self.parent.is_under_limits or isinstance(self.parent.node, (*BINDERS, sp.Limit))
        )
        self.is_in_argument: bool = self.parent is not None and (
            self.parent.is_in_argument or isinstance(self.parent.node, sp.Function)
        )

    @property
    def variables(self) -> list[sp.Symbol]:
        """Those of the sums, integrals, limits and derivatives about it, the innermost first."""
        outer = (place.node for place in self.ancestors if not isinstance(place.node, sp.Subs))
        return list(dict.fromkeys(v for node in outer for v in _variables(node) if v.is_Symbol))


class Group(NamedTuple):
    """Places that change together. `rarity` is 0 if they are all that are alike."""

    places: tuple[Place, ...]
    rarity: float

    @property
    def node(self) -> sp.Basic:
        return self.places[0].node

    @property
    def depth(self) -> int:
        return min(place.depth for place in self.places)

    @property
    def roots(self) -> set[int]:
        return {place.root for place in self.places}


Changes = Mapping[Place, sp.Basic]


def symbols_of(roots: Roots) -> list[sp.Symbol]:
    """The free ones. That of a limit is not, nor is its side, which SymPy keeps as a symbol."""
    limits = {node for node in walk(*roots) if isinstance(node, sp.Limit)}
    outside = {node for node in walk(*roots, enter=lambda node: node not in limits) if node.is_Symbol}
    return ordered(
        free(sp.Tuple(*roots)) - ({part for limit in limits for part in limit.args[1::2]} - outside)
    )


def places_of(roots: Roots, charts: Sequence[Chart], most: int) -> list[Place]:
    """The outermost, the right side first. Only the right of two sides is scaled, and none against 0."""

    def roles(left: sp.Basic, right: sp.Basic) -> tuple[Role, Role]:
        return Role.FACTOR, Role.FACTOR if is_plain_zero(left) or is_plain_zero(right) else Role.SIDE

    own = roles(*roots[:2])
    queue = deque(Place(roots[i], own[i], i) for i in (RIGHT, LEFT))
    for i, relation in enumerate(roots[2:], start=2):
        whole = Place(relation, Role.FACTOR, i)
        if isinstance(relation, sp.Eq):
            queue += (Place(relation.args[j], roles(*relation.args)[j], i, whole, (j,)) for j in (1, 0))
    found, squares = list[Place](), squared_distances(charts)
    while queue and len(found) < most:
        found.append(place := queue.popleft())
        is_whole = place.node in squares or _is_ready_made(place.node)
        queue += (
            Place(part_at(place.node, path), role, place.root, place, path)
            for path, role in (() if is_whole else parts(place.node))
        )
    return found


def _variables(node: sp.Basic) -> Sequence[sp.Basic]:
    return node.args[1:2] if isinstance(node, sp.Limit) else variables(node)


def _is_ready_made(node: sp.Basic) -> bool:
    """Nobody typed the components of a unit vector, of the unit dyadic or of the position."""
    field = node.field if isinstance(node, Named) else node
    if not isinstance(field, Explicit):
        return False
    is_position = isinstance(node, Named) and node.label in ("R", "R'") and node.rank == 1
    return is_position or set(field.args[1]) == {0, 1}


def groups_of(places: Sequence[Place]) -> Iterator[Group]:
    """All of these alike places; those in one side; those in each repeated part; and each alone.

    A slip that was typed once stands wherever the part that holds it was used.
    """
    scopes: dict[tuple[int, Hashable], list[Place]] = defaultdict(list)
    for place in places:
        scopes[0, None].append(place)
        scopes[1, place.root].append(place)
        scopes[1, (place.parent and place.parent.node, place.path)].append(place)
        for outer in place.ancestors:
            scopes[2, outer.node].append(place)
        if place.node.is_Symbol:
            # As a factor, and not in the arguments of functions; or the other way round.
            for outer in place.ancestors:
                scopes[2, (outer.node, place.is_in_argument)].append(place)
    if len(places) <= _MOST_SINGLES:
        scopes.update({(2, place): [place] for place in places})
    seen: set[tuple[Place, ...]] = set()
    for (rarity, _), members in sorted(scopes.items(), key=lambda item: item[0][0]):
        if (key := tuple(members)) not in seen:
            seen.add(key)
            yield Group(key, rarity)


def changed_places(changes: Changes) -> dict[Place, sp.Basic]:
    """The new node at each changed place and at each place above one. Nothing is evaluated."""
    nodes, inner = dict(changes), defaultdict[Place | None, dict[Path, sp.Basic]](dict)
    touched = dict.fromkeys(outer for place in changes for outer in (place, *place.ancestors))
    for place in sorted(touched, key=lambda place: -len(place.ancestors)):
        if place not in changes:
            nodes[place] = with_parts(place.node, inner[place])
        inner[place.parent][place.path] = nodes[place]
    return nodes


def changed_roots(roots: Roots, changes: Changes) -> Roots:
    tops = {place.root: node for place, node in changed_places(changes).items() if place.parent is None}
    return tuple(tops.get(i, root) for i, root in enumerate(roots))
