"""What a correction is, and the conditions that several of them share."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

import sympy as sp

from ..internals import set_assumption_handler

Method = Callable[..., Any]


class Correction(NamedTuple):
    """A replacement for the attribute `name` of one of SymPy's classes or modules."""

    owner: Any
    name: str
    is_wrong: object  # the result of a probe: true if the installed SymPy has the fault
    method: Method  # takes SymPy's own method, and then its arguments

    def apply(self) -> None:
        is_class_method, original = self.name == "eval", getattr(self.owner, self.name)
        original, replacement = original.__func__ if is_class_method else original, self.method
        method = wraps(original)(lambda *arguments, **options: replacement(original, *arguments, **options))
        setattr(self.owner, self.name, classmethod(method) if is_class_method else method)
        if self.name.startswith("_eval_is_"):
            set_assumption_handler(self.owner, self.name.removeprefix("_eval_is_"), method)


def restriction(owner: Any, name: str, is_wrong: object, holds: Callable[..., object]) -> Correction:
    """Lets one of SymPy's rules act only where `holds` is true of the function's arguments."""

    def method(original: Method, first: Any, *rest: Any) -> Any:
        return original(first, *rest) if holds(*(rest if name == "eval" else first.args)) else None

    return Correction(owner, name, is_wrong, method)


def is_pole(a: sp.Expr) -> bool:
    """Whether Γ has a pole at a."""
    return bool(a.is_integer and a.is_nonpositive)


def is_off_cut(x: sp.Expr, *branch_points: int) -> bool:
    """x is not on the real axis left of the first branch point, nor right of the second."""
    is_within_one = isinstance(x, sp.cos | sp.sin | sp.tanh) and x.args[0].is_real
    if x.is_extended_real is False or (is_within_one and 0 not in branch_points):
        return True
    return all((side * (x - end)).is_nonnegative for side, end in zip((1, -1), branch_points, strict=False))
