"""Find the family of a function, and derive from its entry the formulas that the entry leaves out.

The built-in families are constant. A user's function is replaced, where a `Theory` reads it, by a
`Registered` class that carries its own entry. So a tree means the same in every theory, and may be cached.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple

import sympy as sp
from sympy.core.function import ArgumentIndexError

from ...numerics.balls import BallFunction, through_mpmath
from ..tree import ZERO, PickledByItself, add, call, contains, free, jet, mul, split_jet, substitute
from .builtin_families import ALIASES, FAMILIES
from .family import BuiltinFamily, Family, Knowledge, Rule, Solution
from .local_forms import LocalForm


class Member(NamedTuple):
    """One solution, in its family."""

    family: Family
    solution: Solution
    position: int
    evaluate: BallFunction

    @property
    def template(self) -> sp.Expr:
        return call(self.solution.function, *self.family.arguments)

    @property
    def slope(self) -> sp.Expr:
        return jet(self.template, [0] * (len(self.family.arguments) - 1) + [1])

    @property
    def ode(self) -> tuple[sp.Expr, ...]:
        """(a, b, c, d) in a f″ + b f′ + c f = d."""
        return tuple(map(sp.sympify, (*self.family.ode, 0)[:4]))

    def recurrence(self, parameter: sp.Symbol) -> tuple[sp.Expr, ...]:
        """(a, b, c) in f_{ν+1} = a f_ν + b f_ν′ + c."""
        return tuple(map(sp.sympify, (*self.solution.recurrences[parameter], 0)[:3]))

    @property
    def is_builtin(self) -> bool:
        """Then its cuts are known, and its evaluator encloses a ball. Any other is known only at points."""
        return isinstance(self.family, BuiltinFamily)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return self.family.rules if isinstance(self.family, BuiltinFamily) else ()

    @property
    def branch_points(self) -> tuple[int, ...]:
        return self.family.branch_points if isinstance(self.family, BuiltinFamily) else ()

    @property
    def cuts_run_left(self) -> bool:
        return isinstance(self.family, BuiltinFamily) and self.family.cuts_run_left

    @property
    def routines(self) -> tuple[str, ...]:
        return self.family.routines if isinstance(self.family, BuiltinFamily) else ()

    @property
    def is_regular_at_origin(self) -> bool:
        """It is z^ν times an entire function, as J, I and j are."""
        return self.position == 0 and self.branch_points == (0,)

    @property
    def is_single_valued_at_integers(self) -> bool:
        """It has no branch cut when its parameters are integers."""
        family = self.family
        return isinstance(family, BuiltinFamily) and family.single_valued_at_integers[min(self.position, 1)]

    @property
    def local_forms(self) -> list[tuple[LocalForm, sp.Expr]]:
        """Each with this solution's value. A combination that has none of its own is made from the two."""
        found = []
        for form in self.family.local_forms if isinstance(self.family, BuiltinFamily) else ():
            if self.position >= len(form.values) and self.solution.combination is not None:
                found.append((form, add(*map(mul, map(sp.sympify, self.solution.combination), form.values))))
            elif form.values[self.position] is not None:
                found.append((form, form.values[self.position]))
        return found

    def is_off_cut(self, know: Knowledge) -> bool:
        """It is known to be. A combination of the base solutions has the cuts of the second."""
        return isinstance(self.family, BuiltinFamily) and self.family.off_cut[min(self.position, 1)](know)

    def commutes_with_conjugation(self, know: Knowledge) -> bool:
        """So that it is real at real arguments."""
        return self.solution.combination is None and self.is_off_cut(know)

    def at(self, template: sp.Expr, arguments: Sequence[sp.Expr]) -> sp.Expr:
        return substitute(template, dict(zip(self.family.arguments, arguments, strict=True)))


class Registered(sp.Function, PickledByItself):
    """A function of a user's family, or its derivative, in the trees that a theory has read."""

    stated: ClassVar[Any]
    member: ClassVar[Member]
    is_derivative: ClassVar[bool]
    rebuild: ClassVar[partial[sp.Expr]]

    def __reduce_ex__(self, protocol: Any) -> Any:
        # The class has no name to be found by, so a call travels with its theory.
        return self.rebuild.func, (*self.rebuild.args, *self.args)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        slope = self.member.solution.derivative
        if argindex != len(self.args) or slope is None:
            raise ArgumentIndexError(self, argindex)
        if self.is_derivative:
            a, b, c, d = (self.member.at(part, self.args) for part in self.member.ode)
            return _reevaluated((d - b * self - c * self.member.solution.function(*self.args)) / a)
        return slope(*self.args)


def members_of(family: Family) -> list[Member]:
    as_balls: Callable[..., BallFunction] = (
        (lambda function: function) if isinstance(family, BuiltinFamily) else through_mpmath
    )
    return [Member(family, s, position, as_balls(s.evaluate)) for position, s in enumerate(family.solutions)]


BUILTIN_MEMBERS = MappingProxyType({m.solution.function: m for f in FAMILIES for m in members_of(f)})
ALIAS_OF = MappingProxyType({alias.function: alias for alias in ALIASES})


def _is_registered(function: Any) -> bool:
    return isinstance(function, type) and issubclass(function, Registered)


def is_member(function: Any) -> bool:
    return function in BUILTIN_MEMBERS or (_is_registered(function) and not function.is_derivative)


def is_derivative_of_member(function: Any) -> bool:
    """Such as `airyaiprime`."""
    return _is_registered(function) and function.is_derivative


def member_of(function: Any) -> Member:
    """Of a member, or of the function that stands for its derivative."""
    return BUILTIN_MEMBERS.get(function) or function.member


def holds_member(expr: sp.Basic) -> bool:
    return contains(expr, Registered, *BUILTIN_MEMBERS)


def stated_function(function: Any) -> Any:
    """The user's own function, which other tables may know."""
    return function.stated if _is_registered(function) else function


def with_stated_functions(expr: sp.Basic) -> sp.Basic:
    """For an evaluated expression that goes back to the user."""
    if not contains(expr, Registered):
        return expr
    return expr.replace(lambda node: isinstance(node, Registered), lambda node: node.stated(*node.args))


@lru_cache(maxsize=2**10)
def curvature(function: Any) -> sp.Expr:
    """f″ in terms of f and f′."""
    member = member_of(function)
    second, first, zeroth, source = member.ode
    return add(mul(-first / second, member.slope), mul(-zeroth / second, member.template), source / second)


@lru_cache(maxsize=2**10)
def step(function: Any, parameter: sp.Symbol, direction: int) -> sp.Expr:
    """f_ν in terms of f and f′ at ν − `direction`."""
    member = member_of(function)
    if direction < 0:
        a, b, c = _inverted(member.recurrence(parameter), member.family.arguments[-1], member.ode)
    else:
        a, b, c = (value.xreplace({parameter: parameter - 1}) for value in member.recurrence(parameter))
    moved = {parameter: parameter - direction}
    return add(mul(a, substitute(member.template, moved)), mul(b, substitute(member.slope, moved)), c)


@lru_cache(maxsize=2**10)
def _inverted(recurrence: Sequence[sp.Expr], z: sp.Symbol, ode: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
    """The first row of the inverse of the affine map that takes (f, f′) one step up."""
    (a, b, shift), (second, first, zeroth, source) = recurrence, ode
    c = sp.factor(a.diff(z) - b * zeroth / second)
    d = sp.factor(a + b.diff(z) - b * first / second)
    determinant = sp.factor(a * d - b * c)
    value, slope = sp.factor(d / determinant), sp.factor(-b / determinant)
    return value, slope, -value * shift - slope * (shift.diff(z) + b * source / second)


@lru_cache(maxsize=2**10)
def slope_by_recurrence(function: Any) -> sp.Expr | None:
    """f′ in terms of f and the next function up, by the recurrence of its first parameter."""
    member = member_of(function)
    for parameter in (p for p in member.family.arguments if p in member.solution.recurrences):
        a, b, c = member.recurrence(parameter)
        if b is not ZERO:
            raised = substitute(member.template, {parameter: parameter + 1})
            return add(mul(1 / b, raised), mul(-a / b, member.template), -c / b)
    return None


def first_derivative_by_recurrence(expr: sp.Expr) -> sp.Expr | None:
    """`slope_by_recurrence` at the arguments of `expr`, if that is a member's first derivative."""
    function_call, orders = split_jet(expr)
    function = function_call.func
    template = (
        slope_by_recurrence(function) if is_member(function) and sum(orders) == orders[-1] == 1 else None
    )
    return None if template is None else member_of(function).at(template, function_call.args)


def explicit_slope(function_call: sp.Expr) -> sp.Expr:
    """The derivative of a tabulated function in its variable, as ordinary SymPy."""
    if function_call.func in ALIAS_OF:
        alias = ALIAS_OF[function_call.func]
        symbols, slope = alias.arguments, _reevaluated(alias.definition).diff(alias.arguments[-1])
    else:
        symbols = tuple(member_of(function_call.func).family.arguments)
        slope = _reevaluated(slope_by_recurrence(function_call.func))
    return slope.xreplace(dict(zip(symbols, function_call.args, strict=True)))


def _reevaluated(expr: sp.Expr) -> sp.Expr:
    return expr.func(*map(_reevaluated, expr.args)) if free(expr) and expr.args else expr
