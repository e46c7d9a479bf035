"""An edit of a stated claim, the claim that it leads to, and whether that still says anything."""

from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.core.relational import Relational

from ....algebra.fields import Chart, Combination, Coordinate, Nabla, Named, as_field, rank_of
from ....algebra.functions import stated_function
from ....algebra.tree import BINDERS, At, contains, free, walk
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


def says_nothing(edit: Edit, roots: Roots, places: list[Place], typed: Typist) -> bool:
    """Whether the edit makes the claim true by emptying it, or by stating a special case of it."""
    lhs, rhs, *conditions = edited = [*map(typed.side, edit.applied_to(roots))]
    if edit.is_of_whole_side:
        is_rewritten = contains(edit.detail, sp.Function) and triviality(Statement(lhs, rhs, conditions))
        return bool(is_rewritten) or _is_mere_quotient(edit.detail, roots[LEFT], roots[RIGHT])
    # Sums that differ in one plain coefficient are worth telling apart, since SymPy may have evaluated one.
    is_rescaled = edit.kind == "scale" and all(place.role is Role.TERM for place in edit.changes)
    is_plain = is_rescaled and not contains(edit.detail, sp.Add, sp.Function)
    if not is_plain and triviality(Statement(lhs, rhs, conditions)) is not None:
        return True
    if edit.kind == "extra term" and {place.root for place in edit.changes} >= {LEFT, RIGHT}:
        return True
    if any(_collapses(edit, place, typed(node)) for place, node in changed_places(edit.changes).items()):
        return True
    lost = free(sp.Tuple(*roots)) - free(sp.Tuple(*edited))
    if lost and edit.kind in ("scale", "missing term"):
        # A symbol that is divided out has been given a value, unless it was merely an extra factor.
        factor = edit.detail if edit.kind == "scale" else None
        return factor is None or factor.as_independent(*free(factor), as_Add=False)[0] != 1
    uses = {(place.parent and place.parent.node, place.path) for place in places if place.node in lost}
    return edit.kind == "symbol" and len(uses) > 2


def _is_mere_quotient(factor: sp.Basic, lhs: sp.Basic, rhs: sp.Basic) -> bool:
    """The factor only restates the left side, or cancels the whole of the right."""

    def bases(product: sp.Basic) -> set[sp.Basic]:
        found = (each.base if each.is_Pow else each for each in sp.Mul.make_args(product))
        return {base for base in found if not base.is_number}

    if any(base.args for base in bases(lhs)) and bases(lhs) <= bases(factor):
        return True
    if not bases(rhs):
        return contains(factor, sp.sin, sp.cos) and not contains(lhs, sp.Limit, sp.Derivative, *BINDERS)
    return bases(rhs) <= bases(factor) and bases(rhs).isdisjoint(bases(factor * rhs))


def _differentiates_a_constant(node: sp.Basic) -> bool:
    """As ∇′ does a field of R alone."""
    if isinstance(node, sp.Derivative):
        return not rank_of(node) and not contains(node, Chart) and not free(node.expr) >= set(node.variables)
    if not isinstance(node, Nabla):
        return False
    chart, operand = node.args
    sides = {part.is_primed for part in walk(operand) if isinstance(part, Chart | Coordinate)}
    return chart.is_primed not in sides and free(operand).isdisjoint(chart.coords)


def _collapses(edit: Edit, place: Place, new: sp.Basic) -> bool:
    """A part has become zero, a range has shrunk to a point, or terms have cancelled."""
    if isinstance(new, sp.Integral) and any(len(ends) == 3 and ends[1] == ends[2] for ends in new.limits):
        return True
    if _differentiates_a_constant(new) and not _differentiates_a_constant(place.node):
        return True
    if place.role is Role.INDEX or isinstance(new, Relational):
        return False
    if is_plain_zero(new):
        return not (place.is_in_argument or (place in edit.changes and edit.kind == "extra term"))
    before, after = len(sp.Add.make_args(place.node)), len(sp.Add.make_args(new))
    return edit.kind in ("symbol", "function", "missing term") and after < before
