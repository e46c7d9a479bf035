"""A generated claim, and the symbols that claims are made of."""

from dataclasses import dataclass, field
from typing import Any

import sympy as sp

Point = dict[sp.Symbol, Any]

x, y = sp.symbols("x y", positive=True)
t, u, nu = sp.symbols("t u nu", real=True)
z, w = sp.symbols("z w")
m, n = sp.symbols("m n", integer=True)
k = sp.Symbol("k", integer=True, nonnegative=True)


@dataclass(frozen=True)
class Claim:
    """lhs = rhs wherever both are defined and `given` holds."""

    lhs: sp.Expr
    rhs: sp.Expr
    # What the construction says. None after a change that may or may not have broken the claim.
    label: bool | None = True
    given: tuple[sp.Basic, ...] = ()
    # Some symbols' values at which a fault was planted.
    witness: Point | None = None
    # How many decades below the sides that fault lies.
    depth: int = 0
    # For the equations in `given`: each way to solve them for a symbol.
    roots: dict[sp.Symbol, list[sp.Expr]] = field(default_factory=dict)
    # The variables in which the sides are distributions.
    supported: tuple[sp.Symbol, ...] = ()
    is_field: bool = False

    def __str__(self) -> str:
        return f"{self.lhs} = {self.rhs}" + (f" | {'; '.join(map(str, self.given))}" if self.given else "")
