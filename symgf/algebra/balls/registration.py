"""Add a user's function family to the table, once its relations agree with its evaluators."""

import inspect
import random
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import sympy as sp
from flint import acb

from ..._errors import InputError, Unsupported
from ...numerics.balls import differentiate_numerically, digits_of, precision, size
from ..functions import (
    ALIAS_OF,
    DEFINITIONS,
    DERIVATIVE_OF,
    INVERSES,
    MEMBERS,
    NON_ANALYTIC,
    BuiltinFamily,
    Family,
    Member,
    curvature,
    differentiate,
    differentiate_template,
    enter,
    members_of,
    slope_by_recurrence,
    step,
    unfold,
)
from ..tree import call
from ..typesetting import parse_template
from .evaluator import Evaluator
from .plans import plan_of, ways_to
from .straight_line_code import straight_line

_RESERVED = {sp.exp, sp.log, sp.sin, sp.cos, sp.gamma, *DEFINITIONS, *INVERSES, *NON_ANALYTIC, *ALIAS_OF}
# For each family's name, the module that was being run or imported when it was registered.
REGISTERED_BY: dict[str, str | None] = {}


def register_family(family: Family) -> None:
    """Teach the prover and the evaluator a family of special functions.

    A wrong entry would prove false claims, so each of its relations is first tested against its
    evaluators, to 30 digits at real and complex points. Registering a name again replaces the entry.

    Raises
    ------
    InputError
        If the entry is malformed, redefines a known function, or fails that test.
    """
    _require_well_formed(family)
    generator, tested = random.Random(0), 0
    with precision(200):
        for trial in range(8):
            point = [acb(generator.uniform(0.1, 2.5)) for _ in family.arguments]
            point[-1] = acb(generator.uniform(-2.5, 2.5), generator.uniform(-2, 2) if trial % 2 else 0)
            tested += all([_holds(family, point, *relation) for relation in _relations(family, point)])  # noqa: C419
    if tested < 3:
        raise InputError(
            f"the evaluators of the family {family.name!r} gave too few finite values to test it"
        )
    _remove({family.name})
    enter(family)
    forget_derived_formulas()
    running = (
        frame
        for frame, _ in traceback.walk_stack(inspect.currentframe())
        if frame.f_code.co_name == "<module>"
    )
    REGISTERED_BY[family.name] = next((frame.f_globals.get("__name__") for frame in running), None)


def own_families() -> tuple[Family, ...]:
    """Those that the user has registered."""
    found = {id(m.family): m.family for m in MEMBERS.values() if not isinstance(m.family, BuiltinFamily)}
    return tuple(found.values())


@contextmanager
def only_families(families: Sequence[Family]) -> Iterator[None]:
    """The table as another process has it. One user's family must not prove the next one's claims."""
    before = own_families()
    try:
        replace_own(families)
        yield
    finally:
        replace_own(before)


def replace_own(families: Sequence[Family]) -> None:
    before = own_families()
    if [*map(id, before)] == [*map(id, families)]:
        return
    _remove({family.name for family in before})
    for family in families:
        enter(family)
    forget_derived_formulas()


def _remove(names: set[str]) -> None:
    for table in (MEMBERS, DERIVATIVE_OF):
        for function in [f for f, member in table.items() if member.family.name in names]:
            del table[function]


def forget_derived_formulas() -> None:
    formulas = differentiate, differentiate_template, unfold, curvature, step, slope_by_recurrence
    for cached in (*formulas, plan_of, ways_to, straight_line):
        cached.cache_clear()


def _require_well_formed(family: Family) -> None:
    if not isinstance(family, Family):
        raise InputError(f"register_family takes a symgf.Family, not {family!r}")
    subject = f"the family {family.name!r}"
    if not family.arguments or not all(isinstance(symbol, sp.Symbol) for symbol in family.arguments):
        raise InputError(f"the arguments of {subject} must be symbols: its parameters, then its variable")
    if len(family.ode) != 3 or sp.simplify(family.ode[0]) == 0:
        raise InputError(f"the ode of {subject} must be (a, b, c) in a f″ + b f′ + c f = 0, with a nonzero")
    if not family.solutions or (family.wronskian is not None and len(family.solutions) < 2):
        raise InputError(f"{subject} needs a solution, and two if it has a Wronskian")
    formulas = [*family.ode, family.wronskian or 0]
    for position, solution in enumerate(family.solutions):
        for function in (solution.function, solution.derivative or solution.function):
            if not isinstance(function, sp.FunctionClass):
                raise InputError(f"{function!r} in {subject} must be a SymPy function, such as Function('f')")
            owner = MEMBERS.get(function) or DERIVATIVE_OF.get(function)
            if function in _RESERVED or (owner and owner.family.name != family.name):
                raise InputError(f"{function} is already known, so {subject} cannot define it")
        if (position >= 2) != (solution.combination is not None):
            raise InputError(
                f"in {subject}, each solution after the second needs a combination, and no other"
            )
        if not set(solution.recurrences) <= set(family.arguments[:-1]):
            raise InputError(
                f"the recurrences of {solution.function} must be keyed by parameters of {subject}"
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
    if any(m.family.name == family.name and isinstance(m.family, BuiltinFamily) for m in MEMBERS.values()):
        raise InputError(f"{subject} is built in; choose another name")
    strays = sp.Tuple(*formulas).free_symbols - set(family.arguments)
    if strays:
        raise InputError(f"{subject} uses {', '.join(sorted(map(str, strays)))}, which its arguments lack")


def _relations(family: Family, point: list[acb]) -> Iterator[tuple[str, list[acb]]]:
    """Each relation, as terms that should add up to zero."""
    coefficient = Evaluator(dict(zip(family.arguments, point, strict=True)))

    def value(formula: object) -> acb:
        try:
            return coefficient.ball(sp.sympify(formula))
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
            [value(c) * d for c, d in zip(family.ode, (second, first, f), strict=True)],
        )
        for parameter, (a, b) in solution.recurrences.items():
            raised = [x + int(symbol == parameter) for symbol, x in zip(family.arguments, point, strict=True)]
            terms = [value(a) * f, value(b) * first, -member.evaluate(*raised)]
            yield f"the recurrence of {name} in {parameter}", terms
        if solution.combination is not None:
            parts = [value(c) * base[0] for c, base in zip(solution.combination, jets, strict=False)]
            yield f"the combination for {name}", [*parts, -f]
        for function, expected in ((solution.function, f), (solution.derivative, first)):
            if function is not None and not isinstance(function, sp.core.function.UndefinedFunction):
                try:
                    own = coefficient.ball(call(function, *family.arguments))
                except Unsupported:
                    continue
                yield f"the evaluator, as a value of SymPy's {function}", [own, -expected]
    if family.wronskian is not None:
        (f, f_slope, _), (g, g_slope, _) = jets[:2]
        yield "the Wronskian", [f * g_slope, -f_slope * g, -value(family.wronskian)]


def _holds(family: Family, point: list[acb], name: str, terms: list[acb]) -> bool:
    """False if this point cannot tell."""
    total = sum(terms, acb(0))
    if not total.is_finite():
        return False
    scale = max(map(size, terms))
    if size(total) > scale * 1e-30 + total.rad():
        where = ", ".join(
            f"{s} = {x.str(5, radius=False)}" for s, x in zip(family.arguments, point, strict=True)
        )
        raise InputError(
            f"in the family {family.name!r}, {name} fails at {where}. Mend the formula, or the evaluator, "
            "which must work at mpmath's current precision."
        )
    return digits_of(total, scale) >= 30
