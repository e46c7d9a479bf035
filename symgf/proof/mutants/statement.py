"""Every way in which one slip can change a claim, and a choice among them where they are too many."""

import random
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, islice
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import Combination, Explicit, Named
from ...algebra.tree import ZERO
from .operators import KINDS, NodeMutation, Path, Role, mutations_of, parts, with_arguments

# The two sides come first among a statement's roots, and then those of each given equation.
LEFT, RIGHT = 0, 1


class Site(NamedTuple):
    """One slip at one place. A part that stands in two places is changed in one of them at a time."""

    root: int
    route: tuple[Path, ...]
    role: Role
    number: int


def part_at(node: sp.Basic, path: Path) -> sp.Basic:
    for position in path:
        node = node.args[position]
    return node


def with_parts(node: sp.Basic, new: Mapping[Path, sp.Basic]) -> sp.Basic:
    """All at once, since a sum or a product that is rebuilt may put its numbers elsewhere."""
    if () in new:
        return new[()]
    arguments = list(node.args)
    for i in {path[0] for path in new}:
        arguments[i] = with_parts(
            arguments[i], {path[1:]: part for path, part in new.items() if path[0] == i}
        )
    return with_arguments(node, arguments)


class Statement:
    """A claim as it was stated. Conditions that only say where it holds, as x < 1 and r = a do, stay."""

    def __init__(self, lhs: sp.Basic, rhs: sp.Basic, conditions: Sequence[sp.Basic]) -> None:
        self.equations = [condition for condition in conditions if isinstance(condition, sp.Eq)]
        self.inequalities = [condition for condition in conditions if not isinstance(condition, sp.Eq)]
        self.roots = [lhs, rhs, *(side for equation in self.equations for side in equation.args)]
        self.stated = lhs, rhs, [*self.equations, *self.inequalities]
        self._counts: dict[tuple[sp.Basic, Role], Counter[str]] = {}

    def _root_nodes(self) -> Iterator[tuple[int, sp.Basic, Role]]:
        """The sides to mutate, with their roles.

        Only one side of an equation is scaled, and none against 0.
        """
        for root in (RIGHT, LEFT, *range(2, len(self.roots))):
            node, other = self.roots[root], self.roots[root ^ 1]
            if root > RIGHT and all(side.is_Symbol or side.is_number for side in (node, other)):
                continue
            is_scaled = root % 2 and not is_plain_zero(node) and not is_plain_zero(other)
            yield (
                root,
                node,
                Role.FACTOR if not is_scaled else Role.SIDE if root == RIGHT else Role.EVEN_ARGUMENT,
            )

    @property
    def opposite(self) -> Site | None:
        """The change of sign of a whole side, unless one is written as 0."""
        return Site(RIGHT, (), Role.SIDE, 0) if next(self._root_nodes())[2] is Role.SIDE else None

    def _count(self, node: sp.Basic, role: Role) -> Counter[str]:
        if (node, role) not in self._counts:
            own = Counter(mutation.kind for mutation in mutations_of(node, role))
            inner = (self._count(part_at(node, path), its_role) for path, its_role in parts(node))
            self._counts[node, role] = sum(inner, own)
        return self._counts[node, role]

    def counts(self) -> Counter[str]:
        return sum((self._count(node, role) for _, node, role in self._root_nodes()), Counter())

    def sites(self) -> Iterator[Site]:
        """All of them, the outermost first."""
        queue = deque((root, node, role, tuple[Path, ...]()) for root, node, role in self._root_nodes())
        while queue:
            root, node, role, route = queue.popleft()
            yield from (Site(root, route, role, number) for number in range(len(mutations_of(node, role))))
            for path, its_role in parts(node):
                if self._count(part := part_at(node, path), its_role):
                    queue.append((root, part, its_role, (*route, path)))

    def chosen(self, limit: int | None) -> list[Site]:
        """Up to `limit` sites. Half are the outermost, and the rest are drawn from each kind in turn."""
        counts = self.counts()
        if limit is None or counts.total() <= limit:
            return list(self.sites())
        taken = dict.fromkeys(islice(self.sites(), (limit + 1) // 2))
        generator = random.Random(0)
        draws = {kind: _shuffled(counts[kind], generator) for kind in KINDS}
        for kind in cycle(KINDS):
            if len(taken) == limit:
                break
            if (rank := next(draws[kind], None)) is not None:
                taken[self._ranked(kind, rank)] = None
        return list(taken)

    def _ranked(self, kind: str, rank: int) -> Site:
        """The site that has `rank` others of its kind before it. No others are listed: a tree may be vast."""
        options = [(root, node, role, tuple[Path, ...]()) for root, node, role in self._root_nodes()]
        while True:
            for root, node, role, route in options:  # noqa: B007
                if rank < self._count(node, role)[kind]:
                    break
                rank -= self._count(node, role)[kind]
            own = [
                number for number, mutation in enumerate(mutations_of(node, role)) if mutation.kind == kind
            ]
            if rank < len(own):
                return Site(root, route, role, own[rank])
            rank -= len(own)
            options = [(root, part_at(node, path), its, (*route, path)) for path, its in parts(node)]

    def ancestors(self, site: Site) -> list[sp.Basic]:
        """The nodes from the root down to the one that is changed."""
        nodes = [self.roots[site.root]]
        for path in site.route:
            nodes.append(part_at(nodes[-1], path))
        return nodes

    def mutation(self, site: Site) -> NodeMutation:
        return mutations_of(self.ancestors(site)[-1], site.role)[site.number]

    def changed_ancestors(self, site: Site) -> list[sp.Basic]:
        nodes = [self.mutation(site).result]
        for node, path in reversed(list(zip(self.ancestors(site), site.route, strict=False))):
            nodes.insert(0, with_parts(node, {path: nodes[0]}))
        return nodes

    def changed(self, site: Site) -> tuple[sp.Basic, sp.Basic, list[sp.Basic]]:
        """The two sides and the conditions."""
        roots = list(self.roots)
        roots[site.root] = self.changed_ancestors(site)[0]
        equations = [sp.Eq(*roots[i : i + 2], evaluate=False) for i in range(2, len(roots), 2)]
        return roots[LEFT], roots[RIGHT], [*equations, *self.inequalities]


def is_plain_zero(side: sp.Basic) -> bool:
    """Whether a side is written as 0, or as a vector, a dyadic or a matrix of zeros."""
    if isinstance(side, sp.MatrixBase | Explicit | Combination | Named):
        return all(is_plain_zero(part_at(side, path)) for path, _ in parts(side))
    return side is ZERO or bool(side.is_Float and side.is_zero)


def _shuffled(count: int, generator: random.Random) -> Iterator[int]:
    seen: set[int] = set()
    while len(seen) < count:
        if (rank := generator.randrange(count)) not in seen:
            seen.add(rank)
            yield rank
