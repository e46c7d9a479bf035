"""A repair of SymPy's `Subs`, which calls two substitutions equal if their points merely print alike.

A symbol named I would then be the imaginary unit, and a real k a complex one. SymPy's cache would hand out
one for the other before symgf saw either, so the class itself must be mended. Its hash stays as it is.
"""

from collections import defaultdict
from typing import Any

import sympy as sp

_prints_alike = sp.Subs.__eq__


def _is_equal(self: sp.Subs, other: Any) -> bool:
    if self is other or not _prints_alike(self, other):
        return self is other
    if set(self.point) != set(other.point):
        return False
    if len(self.point) == 1 or self.args == other.args:
        return True
    marks: dict[sp.Basic, sp.Dummy] = defaultdict(sp.Dummy)
    first, second = (
        node.expr.xreplace(
            {name: marks[point] for name, point in zip(node.variables, node.point, strict=True)}
        )
        for node in (self, other)
    )
    return bool(first == second or first.as_dummy() == second.as_dummy())


def repair() -> None:
    sp.Subs.__eq__ = _is_equal
