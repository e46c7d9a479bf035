"""What a function family declares. The prover, the printer and every back end read this one entry."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import sympy as sp

from .local_forms import LocalForm


class Knowledge(Protocol):
    """What is certain about the arguments of one call. False means only "not known to be so"."""

    def equals(self, expr: sp.Expr, value: Any) -> bool: ...
    def is_integer(self, expr: sp.Expr) -> bool: ...
    def is_positive(self, expr: sp.Expr) -> bool: ...
    def is_nonnegative(self, expr: sp.Expr) -> bool: ...
    def is_nonzero(self, expr: sp.Expr) -> bool: ...

    def is_continuous(self, expr: sp.Expr) -> bool:
        """It varies with a symbol that is not an integer."""

    def is_generic(self, expr: sp.Expr) -> bool:
        """The caller will extend its result by continuity to any isolated values of this."""

    def looks_negative(self, expr: sp.Expr) -> bool:
        """Of `expr` and its negative, this is the one to be rewritten as the other."""

    def fraction(self, expr: sp.Expr) -> sp.Rational:
        """The fractional part of its rational constant term."""

    def is_rational(self, expr: sp.Expr) -> bool: ...


Condition = Callable[[Knowledge], bool]


@dataclass(frozen=True)
class Rule:
    """A connection formula or special value: one expression, or None, for each base solution."""

    name: str
    when: Condition
    values: tuple[sp.Expr | None, ...]
    # True of a special value, which says nothing about derivatives in the variable, unless it has `slopes`.
    pointwise: bool = False
    slopes: tuple[sp.Expr | None, ...] = (None, None)


@dataclass(frozen=True)
class Solution:
    """One solution of a family's differential equation.

    Parameters
    ----------
    function
        A SymPy function class, called with the family's arguments.
    evaluate
        An mpmath function of the same arguments.
    recurrences
        For a parameter ν, (a, b) in f_{ν+1} = a f_ν + b f_ν′, or (a, b, c) if a term c is added.
    derivative
        The SymPy function that stands for f′, if there is one.
    combination
        For a solution after the first two, the pair (c, d) with f = c f₁ + d f₂.
    latex
        Its name in print, with #1, #2 for the parameters, such as ``"h_{#1}^{(1)}"``. The arguments that
        it leaves out follow in brackets.
    formula
        What `lambdify` and `export` compute in doubles: one expression in the family's arguments, such as
        its power series.
    routine
        What they compute in its place: a Python function of the family's arguments, or the text of one. It
        returns the value, or the value and an estimate of its absolute error, and NaN where it does not hold.
    """

    function: Any
    evaluate: Callable[..., Any]
    recurrences: Mapping[sp.Symbol, tuple[Any, ...]] = field(default_factory=dict)
    derivative: Any = None
    combination: tuple[Any, Any] | None = None
    latex: str | None = None
    formula: Any = None
    routine: Any = None


@dataclass(frozen=True)
class Family:
    """Solutions of one linear differential equation of second order.

    Parameters
    ----------
    name
        Verdicts cite the family's relations under this name.
    arguments
        Symbols for the parameters, then for the variable.
    ode
        The coefficients (a, b, c) in a f″ + b f′ + c f = 0, or (a, b, c, d) if the right side is d. Its
        singular points are the only ones that the solutions may have.
    solutions
        One or two independent solutions, then any combinations of those two.
    wronskian
        f₁ f₂′ − f₁′ f₂.
    """

    name: str
    arguments: Sequence[sp.Symbol]
    ode: tuple[Any, ...]
    solutions: Sequence[Solution]
    wronskian: Any = None


@dataclass(frozen=True)
class BuiltinFamily(Family):
    """It holds the facts that no test on entry could vouch for, and its evaluators enclose Arb balls.

    The first solution is the one that is finite at the last branch point.
    """

    rules: tuple[Rule, ...] = ()
    branch_points: tuple[int, ...] = ()
    # The cut from each branch point runs to −∞. Otherwise only that from 0 does, and others run away from 0.
    cuts_run_left: bool = False
    # For each base solution: where conjugating the arguments conjugates the value.
    off_cut: tuple[Condition, ...] = ()
    # For each base solution: it has no branch cut when its parameters are integers.
    single_valued_at_integers: tuple[bool, bool] = (False, False)
    # At each singular point and at infinity. The first that applies is used.
    local_forms: tuple[LocalForm, ...] = ()
    # In generated code: a routine for each base solution, or one that takes the weights of the two. With
    # none, each solution's formula runs.
    routines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Alias:
    """A function that is defined by an expression in others.

    `evaluate` takes balls, and serves where the definition has a removable pole or cut. Elsewhere it is NaN.
    """

    function: Any
    arguments: tuple[sp.Symbol, ...]
    definition: sp.Expr
    latex: str | None = None
    evaluate: Callable[..., Any] | None = None
