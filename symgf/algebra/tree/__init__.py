"""SymPy trees that are built, walked and pickled without automatic evaluation."""

from ..._sympy import PickledAsStated, PickledByItself, shared
from .abridging import abridged
from .loss import LOSS, Loss, damping_of, with_relative_losses
from .nesting import refusing_overflow, require_depth
from .nodes import (
    BINDERS,
    MINUS_ONE,
    ONE,
    ZERO,
    Approach,
    At,
    Binder,
    HigherDerivative,
    Jet,
    Switch,
    add,
    bound,
    call,
    contains,
    derivative,
    div,
    flattened,
    free,
    fresh,
    in_standard_order,
    is_infinite,
    jet,
    mul,
    neg,
    ordered,
    power,
    rebuild,
    rewrite,
    rewriter,
    split_jet,
    sub,
    substitute,
    walk,
    with_standard_variables,
)
from .sturm_liouville import PLACE, POSITION, ROOT, Place, SturmLiouville, Wall
from .switches import as_switch, modulus

__all__ = [
    "BINDERS", "LOSS", "MINUS_ONE", "ONE", "PLACE", "POSITION", "ROOT", "ZERO", "Approach", "At", "Binder",
    "HigherDerivative", "Jet", "Loss", "PickledAsStated", "PickledByItself", "Place", "SturmLiouville",
    "Switch", "Wall", "abridged", "add", "as_switch", "bound", "call", "contains", "damping_of", "derivative",
    "div", "flattened", "free", "fresh", "in_standard_order", "is_infinite", "jet", "modulus", "mul", "neg",
    "ordered", "power", "rebuild", "refusing_overflow", "require_depth", "rewrite", "rewriter", "shared",
    "split_jet", "sub", "substitute", "walk", "with_relative_losses", "with_standard_variables",
]  # fmt: skip
