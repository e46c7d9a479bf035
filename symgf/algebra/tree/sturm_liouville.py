"""A Sturm–Liouville problem, as a set of modes states it. Nothing here is proved."""

from typing import Any, NamedTuple

import sympy as sp

from .nodes import ZERO, add, call, div, free, mul, power, sub

# Every problem is written in these, so that it is the same whatever its symbols are called.
POSITION, ROOT = sp.Dummy("x", real=True), sp.Dummy("lambda", positive=True)


class Place(sp.AtomicExpr):
    """The variable inside a declared set. It is no symbol, so it is never free in a sum over the set."""

    is_commutative = True

    def _sympystr(self, printer: Any) -> str:
        return "x"


PLACE = Place()


class Wall(NamedTuple):
    """The condition value·ψ + slope·ψ′ = 0. `slope` is 0 or 1."""

    value: sp.Expr
    slope: sp.Expr

    def of(self, function: sp.Expr, derivative: sp.Expr) -> sp.Expr:
        return add(mul(self.value, function), mul(self.slope, derivative))


class SturmLiouville(NamedTuple):
    """−(pψ′)′ + qψ = Λwψ, with ψ a function of POSITION and ROOT, and Λ(0) = 0. ψ determines q.

    ψ meets the condition at one end for every λ. The roots are the λ above 0 and `floor` at which it meets
    the other.
    """

    function: sp.Expr
    stiffness: sp.Expr
    weight: sp.Expr
    eigenvalue: sp.Expr
    ends: tuple[sp.Expr, sp.Expr]
    # None at a singular end, where ψ is the regular solution.
    walls: tuple[Wall | None, Wall | None]
    # The end whose wall selects the roots: 0 or 1.
    selecting: int
    floor: sp.Expr = ZERO
    # If the roots are whole numbers apart, the set's index is an integer n ≥ `first`, and λ = n − `origin`.
    first: sp.Expr | None = None
    origin: sp.Expr = ZERO

    @property
    def parameters(self) -> frozenset[sp.Symbol]:
        walls = (wall.value for wall in self.walls if wall is not None)
        parts = self.function, self.stiffness, self.weight, self.floor, *self.ends, *walls
        return free(sp.Tuple(*parts)) - {POSITION, ROOT}

    @property
    def length(self) -> sp.Expr:
        """∫ √(w/p) dx. Far out, the square roots of the eigenvalues are π over this apart."""
        start, stop = self.ends
        if self.weight == self.stiffness:
            return sub(stop, start)
        density = power(div(self.weight, self.stiffness), sp.S.Half)
        return call(sp.Integral, density, sp.Tuple(POSITION, start, stop))
