"""How generated code takes a limit: which zeros become infinitesimals, and where that proves nothing.

Rays 1 to 3 are straight lines. Each three later rays make one divisor far smaller than the other zeros,
which exposes x²/y. A divisor whose zeros or balance no such ray follows, as x⁴ + y², gets no limit here.
"""

from collections.abc import Collection, Iterator, Sequence

import sympy as sp

from ...algebra.tree import bound, contains, free, walk
from ..stability import singularities
from .body import Body
from .perturbations import generic_size

_FIRST_DEEP_RAY = 4


class Infinitesimals:
    """What is displaced from zero when a limit is taken.

    Attributes
    ----------
    movable
        The symbols and linear forms whose zeros become infinitesimals.
    groups
        Those of them that one divisor holds. Each group gets three rays of its own.
    unfollowed
        The divisors and exponents whose zeros no ray follows.
    """

    def __init__(
        self,
        components: Sequence[sp.Expr],
        parameters: frozenset[sp.Symbol],
        complex_symbols: Collection[sp.Symbol],
    ) -> None:
        self.components, self.parameters = components, parameters
        self.movable = singularities.movable(components, parameters)
        divisors = singularities.vanishing_factors(components)
        groups = dict.fromkeys(map(self._movable_in, divisors))
        self.groups = [group for group in groups if 0 < len(group) < len(self.movable)]
        indices = {index for node in walk(*components) for index in bound(node)}
        curved = (
            node
            for node in walk(*divisors)
            if node.is_Add
            and len(free(node) - parameters) > 1
            and node not in self.movable
            and not singularities.is_definite(node)
        )
        essential = (
            d for d in singularities.essential_divisors(components) if not free(d).isdisjoint(complex_symbols)
        )
        exponents = (u for u in singularities.singular_exponents(components) if len(free(u) - parameters) > 1)
        self.unfollowed = [
            node
            for node in dict.fromkeys([*curved, *essential, *exponents])
            if indices.isdisjoint(free(node)) and not contains(node, sp.Sum, sp.Product)
        ]

    def _movable_in(self, node: sp.Expr) -> tuple[sp.Expr, ...]:
        inside = set(walk(node, enter=lambda part: part not in self.movable))
        return tuple(quantity for quantity in self.movable if quantity in inside)

    def _directions(self, quantity: sp.Expr, position: int) -> list[complex]:
        """No two are alike. The second is from the other side, as is the third for every other quantity."""
        sign = -1 if quantity.is_Symbol and quantity.is_nonpositive else 1
        turn: complex = 1 if singularities.is_one_sided(quantity, self.components) else -1
        is_real = all(symbol.is_real for symbol in free(quantity))
        turns = (1, turn, turn**position if is_real or turn == 1 else 1j)
        sizes = (generic_size(position + 1, sequence) for sequence in range(3))
        return [sign * turn * size for turn, size in zip(turns, sizes, strict=True)]

    def displacements(self, ray: str) -> dict[sp.Expr, str]:
        """For each quantity, code that makes it infinitesimal, with slots for its wide and plain values."""
        found = {}
        for position, quantity in enumerate(self.movable):
            first, second, third = self._directions(quantity, position)
            code = f"infinitesimal({{0}}, {ray}, {first}, {second}, {third})"
            for number, group in enumerate(self.groups):
                if quantity in group:
                    own = f"{ray} - {_FIRST_DEEP_RAY + 3 * number}"
                    code = f"higher_infinitesimal({code}, {{1}} == 0, {own}, {first}, {second})"
            found[quantity] = code
        return found

    def deep_rays(self, body: Body) -> Iterator[tuple[int, str]]:
        """The first ray of each three, and the test of whether it is needed."""
        for number, group in enumerate(self.groups):
            inside = " or ".join(f"{body.plain(quantity)} == 0" for quantity in group)
            others = " or ".join(f"{body.plain(q)} == 0" for q in self.movable if q not in group)
            yield _FIRST_DEEP_RAY + 3 * number, f"({inside}) and ({others})"

    def safeguards(self, body: Body) -> Iterator[str]:
        """The tests that no unfollowed divisor vanishes. With one zero in it, an inner 0/0 is harmless."""
        for node in self.unfollowed:
            zeros = [f"(1 if {body.plain(quantity)} == 0 else 0)" for quantity in self._movable_in(node)]
            value = body.stored(node)
            yield f"{value} != 0 and (is_finite({value}) or {' + '.join(zeros) or 0} < 2)"
