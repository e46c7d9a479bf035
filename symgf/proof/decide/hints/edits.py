"""An edit of a stated claim, the claim that it leads to, and whether that still says anything."""

from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.core.relational import Relational

from ....algebra.fields import Combination, Named, as_field
from ....algebra.functions import stated_function
from ....algebra.tree import ZERO, At, free, walk
from ...mutants import LEFT, RIGHT, Role, Statement, is_plain_zero, triviality
from .places import Changes, Place, Roots, changed_places, changed_roots

# What a user is told of each kind of edit.
_SLIPS = {
    "scale": "factor", "weight": "factor", "power": "factor", "prime": "function", "form": "function",
    "swap": "symbol", "exchange": "symbol", "range": "limit", "order": "limit", "extra term": "term",
    "scaled conjugate": "conjugate", "missing term": "term", "missing condition": "condition",
}  # fmt: skip


class Support(IntEnum):
    """What speaks for an edit: nothing yet, that it was solved for, or that it has passed the samples."""

    NONE = 0
    SOLVED = 1
    SCREENED = 2


class Edit(NamedTuple):
    """New nodes at some places. `detail` is the factor, the term or the condition that it brings in."""

    kind: str
    changes: Changes
    detail: sp.Basic | None = None
    support: Support = Support.NONE

    def applied_to(self, roots: Roots) -> Roots:
        added = (self.detail,) if self.kind == "missing condition" else ()
        return (*changed_roots(roots, self.changes), *added)

    @property
    def slip(self) -> str:
        """Its kind, as `Correction` has it."""
        if self.changes and all(place.root > RIGHT for place in self.changes):
            return "condition"
        return "sign" if self.kind == "scale" and self.detail == -1 else _SLIPS.get(self.kind, self.kind)

    @property
    def is_of_whole_side(self) -> bool:
        first = next(iter(self.changes), None)
        is_side = first is not None and first.parent is None and first.root == RIGHT
        return is_side and len(self.changes) == 1 and self.kind in ("scale", "scaled conjugate")


# The search takes the cheapest lead first. It is an edit to try, or work that gives further leads.
Lead: TypeAlias = tuple[float, "Edit | Callable[[], Iterable[Lead]]"]


class Typist:
    """Rebuilds what is new in a tree as SymPy would have, had the user typed it."""

    def __init__(self, roots: Roots) -> None:
        self._stated = set(walk(*roots))
        self._memo: dict[sp.Basic, sp.Basic] = {}

    def __call__(self, node: sp.Basic) -> sp.Basic:
        if node not in self._memo:
            self._memo[node] = self._typed(node) if node.args else node
        return self._memo[node]

    def side(self, node: sp.Basic) -> sp.Basic:
        typed = self(node)
        return as_field(typed) if isinstance(typed, sp.Expr) and not typed.is_Matrix else typed

    def _typed(self, node: sp.Basic) -> sp.Basic:
        arguments, function = [*map(self, node.args)], stated_function(node.func)
        if node in self._stated and function is node.func and tuple(arguments) == node.args:
            return node
        if isinstance(node, Named) and node.parameters:
            # The name of a wave tells its kind, parity and indices, and would no longer be true.
            return arguments[1]
        if node.is_Add or node.is_Mul:
            return function(*(a.args[0] if isinstance(a, Combination) else a for a in arguments))
        if isinstance(node, Relational):
            return function(*map(self.side, node.args), evaluate=False)
        return sp.Subs(*arguments) if isinstance(node, At) else function(*arguments)


def _bases(product: sp.Basic) -> set[sp.Basic]:
    """Its factors without their exponents, but for numbers and symbols."""
    bases = (factor.base if factor.is_Pow else factor for factor in sp.Mul.make_args(product))
    return {base for base in bases if base.args}


def says_nothing(edit: Edit, roots: Roots, places: list[Place], typed: Typist) -> bool:
    """Whether the edit makes the claim true by emptying it, or by stating a special case of it."""
    lhs, rhs, *conditions = edited = [*map(typed.side, edit.applied_to(roots))]
    # Sides that differ in one plain coefficient are worth telling apart. SymPy may have evaluated one.
    is_outer = edit.is_of_whole_side or (
        edit.kind == "scale" and all(p.role is Role.TERM for p in edit.changes)
    )
    is_rescaled = is_outer and not any(n.is_Add or n.is_Function for n in walk(edit.detail))
    if not is_rescaled and triviality(Statement(lhs, rhs, conditions)) is not None:
        return True
    if edit.is_of_whole_side:
        # The ratio of the sides is no hint if it is only the one over the other.
        return any(own and own <= _bases(edit.detail) for own in map(_bases, roots[:2]))
    for place, node in changed_places(edit.changes).items():
        old, new = place.node, typed(node)
        is_meant = place in edit.changes and edit.kind == "extra term"
        if place.role is not Role.INDEX and not is_meant and not isinstance(new, Relational):
            if is_plain_zero(new) and not place.is_in_argument:
                return True
            cancels = old.is_Add and len(sp.Add.make_args(new)) < len(old.args) and new is not ZERO
            if cancels and edit.kind in ("symbol", "function"):
                return True
    if edit.kind == "extra term" and {place.root for place in edit.changes} >= {LEFT, RIGHT}:
        return True
    lost = frozenset().union(*map(free, roots)).difference(*map(free, edited))
    uses = {(p.parent and p.parent.node, p.path) for p in places if p.node in lost}
    return edit.kind == "symbol" and len(uses) > 2
