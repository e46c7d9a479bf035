"""Test a user's family before it enters a theory: its form, and each relation against its evaluators."""

import random
from collections.abc import Iterator, Sequence
from types import FunctionType

import sympy as sp
from flint import acb

from ..._errors import ConvergenceError, InputError, Unsupported
from ...numerics.balls import differentiate_numerically, digits_of, midpoint_modulus, precision
from ..balls import Evaluator
from ..functions import (
    ALIAS_OF,
    DEFINITIONS,
    INVERSES,
    MATHIEU,
    NON_ANALYTIC,
    BuiltinFamily,
    Family,
    Member,
    Solution,
    differentiate_template,
    members_of,
    stated_function,
)
from ..tree import call
from ..typesetting import parse_template
from .routine_check import require_accurate_routine

_RESERVED = {sp.exp, sp.log, sp.sin, sp.cos, sp.gamma, *DEFINITIONS, *INVERSES, *NON_ANALYTIC, *ALIAS_OF}
# Arbitrary: the points that are tried, how many must give finite values, and the digits that must agree.
_POINTS, _FEWEST_POINTS, _DIGITS = 8, 3, 30
# Derived: twice the bits of those digits, which leaves room for cancellation and for differences.
_BITS = 200
# A few points cannot vouch for a formula that has cases.
_NOT_ANALYTIC = (sp.Piecewise, sp.Heaviside, sp.Max, sp.Min, sp.Derivative, sp.Integral, *NON_ANALYTIC)


def require_relations(family: Family) -> None:
    generator, tested = random.Random(0), 0
    with precision(_BITS):
        for trial in range(_POINTS):
            point = [acb(generator.uniform(0.1, 2.5)) for _ in family.arguments]
            point[-1] = acb(generator.uniform(-2.5, 2.5), generator.uniform(-2, 2) if trial % 2 else 0)
            tested += all([holds(family, point, *relation) for relation in relations(family, point)])  # noqa: C419
    if tested < _FEWEST_POINTS:
        raise InputError(
            f"the evaluators of the family {family.name!r} gave too few finite values to test it"
        )
    for member in members_of(family):
        if member.solution.routine is not None:
            require_accurate_routine(member)


def require_well_formed(family: Family, known: Sequence[Family]) -> None:
    if not isinstance(family, Family):
        raise InputError(f"a theory takes a symgf.Family, not {family!r}")
    subject = f"the family {family.name!r}"
    if not family.arguments or not all(isinstance(symbol, sp.Symbol) for symbol in family.arguments):
        raise InputError(f"the arguments of {subject} must be symbols: its parameters, then its variable")
    if len(family.ode) not in (3, 4) or sp.simplify(family.ode[0]) == 0:
        raise InputError(
            f"the ode of {subject} must be (a, b, c) or (a, b, c, d) in a f″ + b f′ + c f = d, with a nonzero"
        )
    if not family.solutions or (family.wronskian is not None and len(family.solutions) < 2):
        raise InputError(f"{subject} needs a solution, and two if it has a Wronskian")
    formulas = [*family.ode, family.wronskian or 0]
    others = (solution for other in known if other.name != family.name for solution in other.solutions)
    taken = {*_RESERVED, *(function for solution in others for function in _functions(solution))}
    for position, solution in enumerate(family.solutions):
        for function in _functions(solution):
            if not isinstance(function, sp.FunctionClass):
                raise InputError(f"{function!r} in {subject} must be a SymPy function, such as Function('f')")
            if function in taken:
                raise InputError(f"{function} is already known, so {subject} cannot define it")
            taken.add(function)
        if (position >= 2) != (solution.combination is not None):
            raise InputError(
                f"in {subject}, each solution after the second needs a combination, and no other"
            )
        if not set(solution.recurrences) <= set(family.arguments[:-1]):
            raise InputError(
                f"the recurrences of {solution.function} must be keyed by parameters of {subject}"
            )
        if any(len(terms) not in (2, 3) for terms in solution.recurrences.values()):
            raise InputError(f"each recurrence of {solution.function} must be (a, b) or (a, b, c)")
        if solution.formula is not None and (
            not isinstance(solution.formula, sp.Expr) or solution.formula.has(*_NOT_ANALYTIC)
        ):
            raise InputError(
                f"the formula of {solution.function} must be one analytic SymPy expression, such as a power "
                "series, with no cases, derivatives or integrals"
            )
        if not (solution.routine is None or isinstance(solution.routine, str | FunctionType)):
            raise InputError(
                f"the routine of {solution.function} must be a Python function, or the text of one"
            )
        slots = ["x"] * (len(family.arguments) - 1)
        if solution.latex is not None and not (
            isinstance(solution.latex, str) and parse_template(solution.latex, slots)
        ):
            raise InputError(
                f"latex = {solution.latex!r} in {subject} must be a name with at most one subscript and one "
                f"superscript, such as 'h_{{#1}}^{{(1)}}', with #n for the nth of its {len(slots)} parameters"
            )
        formulas += [*(solution.combination or ()), *(v for ab in solution.recurrences.values() for v in ab)]
        formulas += [] if solution.formula is None else [solution.formula]
    if any(other.name == family.name and isinstance(other, BuiltinFamily) for other in known):
        raise InputError(f"{subject} is built in; choose another name")
    strays = sp.Tuple(*formulas).free_symbols - set(family.arguments)
    if strays:
        raise InputError(f"{subject} uses {', '.join(sorted(map(str, strays)))}, which its arguments lack")
    own = [function for solution in family.solutions for function in _functions(solution)]
    if sp.Tuple(*formulas).has(*own):
        raise InputError(f"the coefficients and formulas of {subject} must not hold its own functions")


def _functions(solution: Solution) -> list[sp.FunctionClass]:
    return [solution.function] + [solution.derivative] * (solution.derivative is not None)


def relations(family: Family, point: list[acb]) -> Iterator[tuple[str, list[acb]]]:
    """Each relation, as terms that should add up to zero."""
    coefficient = Evaluator(dict(zip(family.arguments, point, strict=True)))

    def value(formula: object) -> acb:
        try:
            return coefficient.ball(sp.sympify(formula))
        except ConvergenceError:
            return acb("nan")
        except Unsupported as error:
            raise InputError(f"the family {family.name!r} cannot be tested: {error}") from None

    def slope(member: Member, order: int) -> acb:
        return differentiate_numerically(member.evaluate, point, [0] * (len(point) - 1) + [order])

    members = members_of(family)
    jets = [[member.evaluate(*point), slope(member, 1), slope(member, 2)] for member in members]
    for member, (f, first, second) in zip(members, jets, strict=True):
        solution = member.solution
        name = solution.function.__name__
        yield (
            f"the ODE of {name}",
            [value(c) * d for c, d in zip(member.ode, (second, first, f, -1), strict=True)],
        )
        for parameter in solution.recurrences:
            a, b, c = map(value, member.recurrence(parameter))
            raised = [x + int(symbol == parameter) for symbol, x in zip(family.arguments, point, strict=True)]
            terms = [a * f, b * first, c, -member.evaluate(*raised)]
            yield f"the recurrence of {name} in {parameter}", terms
        if solution.combination is not None:
            parts = [value(c) * base[0] for c, base in zip(solution.combination, jets, strict=False)]
            yield f"the combination for {name}", [*parts, -f]
        for order, expected in enumerate((f, first, second) if solution.formula is not None else ()):
            formula = differentiate_template(solution.formula, (family.arguments[-1],), (order,))
            yield f"the formula of {name}{'′' * order}", [value(formula), -expected]
        for kind, expected in ((solution.function, f), (solution.derivative, first)):
            function = stated_function(kind)
            # SymPy leaves the scale of Mathieu's functions open.
            is_open = function in MATHIEU.functions or isinstance(
                function, sp.core.function.UndefinedFunction
            )
            if function is not None and not is_open:
                try:
                    own = coefficient.ball(call(function, *family.arguments))
                except Unsupported:
                    continue
                yield f"the evaluator, as a value of SymPy's {function}", [own, -expected]
    if family.wronskian is not None:
        (f, f_slope, _), (g, g_slope, _) = jets[:2]
        yield "the Wronskian", [f * g_slope, -f_slope * g, -value(family.wronskian)]


def holds(family: Family, point: list[acb], name: str, terms: list[acb]) -> bool:
    """False if this point cannot tell."""
    total = sum(terms, acb(0))
    if not total.is_finite():
        return False
    scale = max(map(midpoint_modulus, terms))
    if midpoint_modulus(total) > scale * 10.0**-_DIGITS + total.rad():
        where = ", ".join(
            f"{s} = {x.str(5, radius=False)}" for s, x in zip(family.arguments, point, strict=True)
        )
        raise InputError(
            f"in the family {family.name!r}, {name} fails at {where}. Mend the formula, or the evaluator, "
            "which must work at mpmath's current precision."
        )
    return digits_of(total, scale) >= _DIGITS
