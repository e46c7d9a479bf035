"""Make the corrections, and refuse what SymPy rewrote before they were made."""

import warnings

import sympy as sp
from sympy.core.cache import clear_cache

from ..._errors import InputError
from ..internals import applied, cached_calls
from . import binders, functions, polynomials

# The calls in what SymPy rewrote wrongly before it was corrected, by identity, and what was typed.
_tainted: dict[int, tuple[sp.Basic, str]] = {}


def install_corrections() -> None:
    earlier = [(call, applied(*call)) for call in cached_calls()]
    # Every probe must see SymPy as it came, so none is applied until all have run.
    probed = [
        *polynomials.of_polynomials(),
        *polynomials.of_harmonics(),
        *functions.of_bessel(),
        *functions.of_other_functions(),
        *functions.of_assumptions(),
        *binders.of_binders(),
    ]
    needed = [correction for correction in probed if correction.is_wrong]
    for correction in needed:
        correction.apply()
    clear_cache()

    owners, typed = {correction.owner for correction in needed}, []
    for (function, *arguments), result in earlier:
        is_affected = function in owners or function in (sp.conjugate, sp.re, sp.im, sp.Abs)
        if is_affected and applied(function, *arguments) != result:
            typed.append(f"{function.__name__}({', '.join(map(str, arguments))})")
            nodes = (node for node in sp.preorder_traversal(result) if node.func in owners)
            _tainted.update({id(node): (node, typed[-1]) for node in nodes})
    clear_cache()
    if typed:
        warnings.warn(_too_early(typed[-1]), stacklevel=1)


def _too_early(typed: str) -> str:
    return (
        f"{typed} was built before symgf was imported, and SymPy rewrote it by a rule that can be false. "
        "Import symgf first, or build the expression again."
    )


def require_corrected(expr: sp.Basic) -> None:
    """Refuse what is left of an expression that SymPy rewrote before it was corrected."""
    for node in sp.preorder_traversal(expr) if _tainted else ():
        if id(node) in _tainted:
            clear_cache()  # or it would hand out this node when the expression is built again
            raise InputError(_too_early(_tainted[id(node)][1]))
