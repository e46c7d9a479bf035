"""Every use of SymPy's private names. Its documented hooks, such as `_eval_*` and `_print_*`, are public.

tests/sympy/test_internals.py tests each use, and that no other module has one. Run it before raising the
bound on SymPy's version in pyproject.toml.
"""

import gc
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.concrete.expr_with_limits import AddWithLimits
from sympy.core.assumptions import StdFactKB
from sympy.core.cache import USE_CACHE
from sympy.core.function import Application, UndefinedFunction
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer

_DOUBLE_BITS = 53
_SET_BY_BASIC = ("_args", "_mhash", "_assumptions", "__dict__", "__weakref__")

# bare_node(kind, *arguments) skips the constructor of `kind`, and so all evaluation. It is no wrapper, since
# the prover calls it for every node.
bare_node = sp.Basic.__new__


def bare_integral(integrand: sp.Expr, *limits: Any, **hints: Any) -> sp.Integral:
    """As `Integral`, without asking the integrand's `_eval_Integral`."""
    return AddWithLimits.__new__(sp.Integral, integrand, *limits, **hints)


def subs_one(expr: sp.Basic, old: sp.Basic, new: sp.Basic) -> sp.Basic:
    """The recursive step of `subs`, for use inside an `_eval_subs`."""
    return expr._subs(old, new)


def declared_assumptions(item: sp.Symbol | UndefinedFunction) -> dict[str, bool]:
    """The keywords that make the same symbol or undefined function. A function's have their consequences."""
    return item._kwargs if isinstance(item, UndefinedFunction) else item._assumptions_orig


def dummy_index(symbol: sp.Symbol) -> int:
    """What tells dummies of one name apart. A process counts them upwards, and other symbols have 0."""
    return getattr(symbol, "dummy_index", 0)


def renumbered_dummy(kind: type, name: str, index: int, assumptions: dict[str, bool]) -> sp.Dummy:
    return kind(name, index, **assumptions)


def has_double_precision(number: sp.Float) -> bool:
    return bool(number._prec == _DOUBLE_BITS)


def latex_imaginary_unit(printer: LatexPrinter) -> str:
    return printer._settings["imaginary_unit_latex"]


def is_printing_root(printer: Printer) -> bool:
    """Whether the node that it is printing is the whole expression."""
    return bool(printer._print_level == 1)


def set_assumption_handler(kind: type[sp.Basic], fact: str, handler: Callable[[sp.Basic], Any]) -> None:
    """SymPy collects a class's `_eval_is_*` methods when it is defined, and does not see a later change."""
    kind._prop_handler[fact] = handler


def cached_calls() -> list[tuple[Any, ...]]:
    """The function and the arguments of each recent call: the first half of a key of SymPy's cache."""
    if USE_CACHE != "yes":
        return []
    parts = gc.get_referents(Application.__new__.cache_info.__self__)
    keys = [key for part in parts if isinstance(part, dict) for key in part if isinstance(key, tuple)]
    return [key[: len(key) // 2] for key in keys if not any(isinstance(item, str) for item in key)]


def applied(function: type[sp.Function], *arguments: sp.Basic) -> sp.Basic:
    """A call after the function's `eval`. For one of `cached_calls`, it is the cache's own object."""
    return Application.__new__(function, *arguments)


class NodeState(NamedTuple):
    """All that a node with arguments holds."""

    kind: type
    arguments: tuple[Any, ...]
    attributes: dict[str, Any]
    # Those known and those declared, if they are not the class's. An indexed coefficient has declared ones.
    facts: tuple[dict[str, bool], dict[str, bool]] | None


def state_of(node: sp.Basic) -> NodeState | None:
    """None for an atom."""
    if not node._args:
        return None
    kind: type = type(node)
    slots = {name: getattr(node, name) for name in _slots(kind) if hasattr(node, name)}
    known = node._assumptions
    facts = None if known is node.default_assumptions else (dict(known), known.generator)
    return NodeState(kind, node._args, slots | getattr(node, "__dict__", {}), facts)


def restored(state: NodeState) -> sp.Basic:
    node, slots = bare_node(state.kind, *state.arguments), _slots(state.kind)
    if state.facts is not None:
        known, declared = state.facts
        node._assumptions = StdFactKB()
        node._assumptions.update(known)
        node._assumptions._generator = declared
    for name, value in state.attributes.items():
        if name in slots:
            setattr(node, name, value)
        else:
            vars(node)[name] = value
    return node


@cache
def _slots(kind: type) -> list[str]:
    declared = (vars(base).get("__slots__", ()) for base in kind.__mro__)
    names = {name for slots in declared for name in ([slots] if isinstance(slots, str) else slots)}
    return [name for name in names.difference(_SET_BY_BASIC) if hasattr(getattr(kind, name), "__delete__")]
