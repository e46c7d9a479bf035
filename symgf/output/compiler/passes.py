"""Turn a formula into the routines that every back end and every language runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from ..._errors import Unsupported
from ...algebra.tree import bound, contains, substitute, walk
from ..evaluation import Formula, Requirement, Type, requirements_of, typed, with_steps_outside
from ..stability import hazards, stabilised, with_family_formulas, with_values_at_zero
from .infinitesimals import Infinitesimals
from .loops import gated, with_plain_ranges
from .names import Names
from .program import Program
from .writer import Writer


@dataclass(frozen=True)
class Compiled:
    """`whole` tries `quick`, which calls `direct`, and where that fails `thorough`, which calls `careful`."""

    program: Program
    arguments: tuple[str, ...]
    requirements: list[list[Requirement]]
    types: tuple[Type, ...]
    is_real: bool
    has_sums: bool
    direct: str
    quick: str
    careful: str
    thorough: str
    whole: str


def compiled(
    formula: Formula, types: Sequence[Type], names: Names, most_terms: int, tolerance: float
) -> Compiled:
    """Raises `Unsupported` with the name of what the runtime lacks."""
    variables = [typed(variable, kind) for variable, kind in zip(formula.variables, types, strict=True)]
    renamed = dict(zip(formula.variables, variables, strict=True))
    components = [with_family_formulas(substitute(component, renamed)) for component in formula.components]
    components = with_plain_ranges(components)
    if any(contains(component, sp.Integral) for component in components):
        raise Unsupported("an integral")
    nodes = list(walk(*components))
    parameters = frozenset(s for s in nodes if s.is_Symbol and s.is_integer)
    parameters |= {symbol for symbol in hazards.orders_in(components) if symbol.is_real}
    components = [with_values_at_zero(component, parameters) for component in components]
    components = [gated(with_steps_outside(component)) for component in stabilised(components, parameters)]
    margins = [with_family_formulas(substitute(c.lenient, renamed)) for c in formula.conditions]
    if any(contains(margin, sp.Integral, sp.Sum, sp.Product) for margin in margins):
        raise Unsupported("a condition with a sum or an integral")
    conditions = [
        condition._replace(margin=margin)
        for condition, margin in zip(formula.conditions, stabilised(margins, parameters), strict=True)
    ]
    pairs = zip(formula.variables, variables, strict=True)
    requirements = [[*requirements_of(new if new.is_integer else old)] for old, new in pairs]
    # A vector's error is judged against its length, and each entry of a list or a matrix alone.
    positions = list(range(len(components)))
    groups = [positions] if formula.axes else [[position] for position in positions]
    small = Infinitesimals(components, parameters, {renamed[v] for v in formula.variables if not v.is_real})
    writer = Writer(components, groups, variables, small, names, most_terms, tolerance)
    source = "\n".join(
        [
            *writer.direct(),
            *writer.quick(requirements, conditions),
            *writer.explained(),
            *writer.careful(),
            *writer.deeper(),
            *writer.limits(),
            *writer.settled(),
            *writer.reconsidered(),
            *writer.thorough(),
            *writer.whole(),
        ]
    )
    return Compiled(
        Program(source),
        tuple(writer.arguments.values()),
        requirements,
        tuple(types),
        writer.is_real,
        any(map(bound, nodes)),
        *(writer.name[role] for role in ("direct", "quick", "careful", "thorough", "whole")),
    )
