"""How generated code takes a limit: which zeros become infinitesimals, and where that proves nothing.

Rays 1 to 3 are straight lines. Each three later rays make one divisor far smaller than the other zeros,
which exposes x²/y. A divisor whose zeros or balance no such ray follows, as x⁴ + y², gets no limit here.
"""

import math
from collections.abc import Collection, Iterator, Sequence

import sympy as sp

from ...algebra.tree import bound, contains, free, walk
from ..stability import hazards
from .lowering import Lowering

_FIRST_DEEP_RAY = 4


class Infinitesimals:
    def __init__(
        self,
        components: Sequence[sp.Expr],
        parameters: frozenset[sp.Symbol],
        complex_symbols: Collection[sp.Symbol],
    ) -> None:
        self.components, self.parameters = components, parameters
        self.movable = hazards.movable(components, parameters)
        divisors = hazards.vanishing_factors(components)
        groups = dict.fromkeys(map(self._movable_in, divisors))
        self.groups = [group for group in groups if 0 < len(group) < len(self.movable)]
        indices = {index for node in walk(*components) for index in bound(node)}
        curved = (
            node
            for node in walk(*divisors)
            if node.is_Add
            and len(free(node) - parameters) > 1
            and node not in self.movable
            and not hazards.is_definite(node)
        )
        essential = (
            d for d in hazards.essential_divisors(components) if not free(d).isdisjoint(complex_symbols)
        )
        exponents = (u for u in hazards.singular_exponents(components) if len(free(u) - parameters) > 1)
        self.doubtful = [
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
        turn: complex = 1 if hazards.is_one_sided(quantity, self.components) else -1
        is_real = all(symbol.is_real for symbol in free(quantity))
        turns = (1, turn, turn**position if is_real or turn == 1 else 1j)
        sizes = (round(1 + math.modf((position + 1) * step)[0], 3) for step in (0.618, 0.271, 0.414))
        return [sign * turn * size for turn, size in zip(turns, sizes, strict=True)]

    def moves(self, ray: str) -> dict[sp.Expr, str]:
        """For each quantity, code that makes it infinitesimal, with slots for its wide and plain values."""
        found = {}
        for position, quantity in enumerate(self.movable):
            first, second, third = self._directions(quantity, position)
            code = f"moved({{0}}, {ray}, {first}, {second}, {third})"
            for number, group in enumerate(self.groups):
                if quantity in group:
                    own = f"{ray} - {_FIRST_DEEP_RAY + 3 * number}"
                    code = f"deepened({code}, {{1}} == 0, {own}, {first}, {second})"
            found[quantity] = code
        return found

    def deep_rays(self, out: Lowering) -> Iterator[tuple[int, str]]:
        """The first ray of each three, and the test of whether it is needed."""
        for number, group in enumerate(self.groups):
            inside = " or ".join(f"{out.plain(quantity)} == 0" for quantity in group)
            others = " or ".join(f"{out.plain(q)} == 0" for q in self.movable if q not in group)
            yield _FIRST_DEEP_RAY + 3 * number, f"({inside}) and ({others})"

    def safeguards(self, out: Lowering) -> Iterator[str]:
        """The tests that no doubtful divisor vanishes. With one zero in it, a 0/0 inside it does no harm."""
        for node in self.doubtful:
            zeros = [f"(1 if {out.plain(quantity)} == 0 else 0)" for quantity in self._movable_in(node)]
            value = out.held(node)
            yield f"{value} != 0 and (is_finite({value}) or {' + '.join(zeros) or 0} < 2)"
