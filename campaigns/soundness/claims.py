"""A generated claim, and the symbols that claims are made of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

Point = dict[sp.Symbol, Any]

x, y = sp.symbols("x y", positive=True)
t, u, nu = sp.symbols("t u nu", real=True)
z, w = sp.symbols("z w")
m, n = sp.symbols("m n", integer=True)
k = sp.Symbol("k", integer=True, nonnegative=True)
# The variables of integration and summation.
s, j = sp.Symbol("s", real=True), sp.Symbol("j", integer=True)


class Lemma(NamedTuple):
    """The closed form of a part of a claim that the referee cannot evaluate to many digits."""

    hard: sp.Expr
    # NaN for a sum that diverges.
    closed: sp.Expr
    # Where the referee tests it, in doubles. None if it cannot.
    at: Point | None
    # Where an integrand has a kink, a singularity or a peak.
    breaks: tuple[sp.Expr, ...] = ()
    # What the referee evaluates in place of `hard`, such as the flux that equals a divergence's integral.
    proxy: sp.Expr | None = None


class Stated(NamedTuple):
    """A claim about unknown functions, as the prover gets it."""

    lhs: sp.Expr
    rhs: sp.Expr
    laws: tuple[sp.Eq, ...]
    given: tuple[sp.Basic, ...]


@dataclass(frozen=True)
class RandomClaim:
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
    lemma: Lemma | None = None
    # What SymPy and Python make of a side as it is typed. The referee reads what was meant.
    typed: Callable[[sp.Expr], sp.Expr] | None = None
    # For an approximation: the symbol, its bounds, and the relative tolerance.
    over: tuple[sp.Symbol, sp.Expr, sp.Expr, sp.Rational] | None = None
    # If it is set, the sides above are this claim's at one solution of its laws.
    stated: Stated | None = None

    def __str__(self) -> str:
        if self.stated:
            return "{} = {} | laws {} | {}".format(*self.stated)
        # To order the terms, SymPy would evaluate each sum.
        lhs, rhs, *given = (sp.sstr(part, order="none") for part in (self.lhs, self.rhs, *self.given))
        if self.over:
            return "{} ≈ {} | {} from {} to {}, within {}".format(lhs, rhs, *self.over)
        return f"{lhs} = {rhs}" + (f" | {'; '.join(given)}" if given else "")
