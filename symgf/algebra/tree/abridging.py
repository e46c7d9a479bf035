"""Shorten an expression of any size, for an error message."""

from itertools import islice
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from ..._errors import clipped

# Arbitrary: about two lines.
_LENGTH, _NODES = 160, 60


def abridged(value: Any) -> str:
    """The text of a tree whose parts are shared may be far longer than the tree, so it is never made."""
    if not isinstance(value, sp.Basic):
        return clipped(str(value), _LENGTH)
    is_small = next(islice(sp.preorder_traversal(value), _NODES, None), None) is None
    return clipped(str(value) if is_small else _Beginning({"order": "none"}).doprint(value), _LENGTH)


class _Beginning(StrPrinter):
    """Prints the first nodes, and ... for the rest."""

    _left = _NODES

    def _print(self, expr: Any, **options: Any) -> str:
        self._left -= 1
        return super()._print(expr, **options) if self._left > 0 else "..."
