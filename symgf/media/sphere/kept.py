"""What a sphere keeps of one frequency between calls.

A table's length follows from the call alone, and never from what is at hand. So no result depends on
earlier calls, even in its last bit.
"""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from ...numerics.precision import Arithmetic
from ..core import BoundedCache, Stack, merged_stack
from .tables import RadialTables

_Value = TypeVar("_Value")

# Layers times terms, in a table that is kept. Arbitrary: it takes about a megabyte.
_LARGEST = 3000
# How many things are kept: tables, couplings, and the places and amplitudes of single sources. Arbitrary.
_CAPACITY = 24
# Lengths are rounded up to so many leading bits, so that neighbouring points share a table. Arbitrary.
_LENGTH_BITS = 2


class KeptSphere:
    """`stack` lacks the interfaces of `given` that reflect nothing. Only doubles are kept."""

    def __init__(self, given: Stack) -> None:
        self.given, self.stack, self.is_uniform = given, merged_stack(given), not given.reflects.any()
        self._values: BoundedCache[Any] = BoundedCache(_CAPACITY)

    def _length(self, arithmetic: Arithmetic, count: int) -> int | None:
        """Of the kept tables that serve so many terms, or None if there are to be none."""
        step = 1 << max(count.bit_length() - _LENGTH_BITS, 0)
        length = -(-count // step) * step
        return length if arithmetic.is_double and length * len(self.stack.eps) <= _LARGEST else None

    def get(self, key: Hashable, make: Callable[[], _Value], is_kept: bool) -> _Value:
        """The caller must not change it."""
        value: _Value = self._values.get(key, make) if is_kept else make()
        return value

    def tables(self, arithmetic: Arithmetic, count: int) -> tuple[RadialTables, bool]:
        """For at least so many terms; and whether they are kept."""
        length = self._length(arithmetic, count)
        is_kept = length is not None
        return self.get(
            length, lambda: RadialTables(self.stack, arithmetic, length or count), is_kept
        ), is_kept
