"""The symbols and conditions in which the built-in families state their facts."""

from collections.abc import Callable

import sympy as sp

from ..tree import call
from .family import Knowledge
from .local_forms import INDEX

nu, mu, z, theta, phi = sp.symbols("nu mu z theta phi", cls=sp.Dummy)
half = sp.S.Half
k, origin = INDEX, sp.S.Zero


def unevaluated(function: type) -> Callable[..., sp.Expr]:
    return lambda *arguments: call(function, *map(sp.sympify, arguments))


def is_mirrored_order(know: Knowledge) -> bool:
    """Of ν and −ν, one is kept: for a number, the one whose fractional part is at most a half."""
    return know.fraction(nu) > half if know.is_rational(nu) else know.looks_negative(nu)
