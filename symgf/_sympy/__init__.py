"""All that depends on SymPy's version: its private names, our corrections to it, and pickling its trees.

Importing this makes the corrections. `symgf` does so as soon as SymPy is imported.
"""

import sympy as sp

from .corrections import install_corrections, require_corrected
from .internals import (
    bare_integral,
    bare_node,
    declared_assumptions,
    dummy_index,
    has_double_precision,
    is_printing_root,
    latex_imaginary_unit,
    subs_one,
)
from .interning import shared
from .pickling import PickledAsStated, PickledByItself, reduced_as_stated

__all__ = [
    "PickledAsStated", "PickledByItself", "bare_integral", "bare_node", "declared_assumptions", "dummy_index",
    "has_double_precision", "is_printing_root", "latex_imaginary_unit", "reduced_as_stated",
    "require_corrected", "shared", "subs_one",
]  # fmt: skip

with sp.evaluate(True):
    install_corrections()
