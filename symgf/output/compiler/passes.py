"""Turn a formula into the routines that every back end and every language runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ..._caching import cached_property
from ..._errors import Unsupported
from ...algebra.tree import Binder, contains, free, substitute, walk
from ..evaluation import (
    Formula,
    NumberType,
    Requirement,
    StepCondition,
    requirements_of,
    typed,
    with_steps_outside,
)
from ..stability import (
    is_excluded_by,
    orders_in,
    regrouped,
    stabilised,
    with_family_formulas,
    with_values_at_zero,
)
from .infinitesimals import Infinitesimals
from .integrals import Integrals, with_plain_limits, with_plain_side_conditions
from .names import Names
from .own_routines import own_sources
from .program import Program, reserved
from .ranges import with_idle_series_zeroed, with_plain_ranges
from .sharing import Sharing, Store
from .writer import Writer


class Entries(NamedTuple):
    """The names of the routines that a back end calls. `writer` shows how they call one another."""

    at_point: str
    fast_path: str
    slow_path: str
    direct: str
    careful: str


@dataclass(frozen=True)
class Compiled:
    """A formula's routines, in no particular language.

    Attributes
    ----------
    sources
        The text of each routine, by its first name.
    identifiers
        Every name that they define, the arguments first.
    arguments, types, requirements
        The name of each argument, its type, and what its values must meet.
    width
        The number of components.
    renamed
        The identifiers that a target language has replaced.
    provided
        The library functions that it has.
    store
        If set, `at_point` and `fast_path` also take an array for the points of one call, and its room.
    """

    sources: Mapping[str, str]
    identifiers: tuple[str, ...]
    entries: Entries
    arguments: tuple[str, ...]
    types: tuple[NumberType, ...]
    requirements: list[list[Requirement]]
    width: int
    is_real: bool
    has_sums: bool
    renamed: Mapping[str, str] = field(default_factory=dict)
    provided: frozenset[str] = frozenset()
    store: Store | None = None

    @cached_property
    def program(self) -> Program:
        return Program(self.sources, self.renamed, self.provided)

    @cached_property
    def sharing(self) -> "Compiled":
        """For a back end that takes one point at a time: what the points have in common is computed once."""
        if not self.has_sums or "while " not in self.sources[self.entries.direct]:
            return self
        entries = self.entries.at_point, self.entries.fast_path, self.entries.direct
        found = Sharing(self.sources, self.identifiers, entries, self.arguments)
        identifiers = (*self.identifiers, *found.names.handed_out)
        return (
            replace(self, sources=found.sources, identifiers=identifiers, store=found.store)
            if found.store
            else self
        )

    def renamed_for(self, language: Names, provided: frozenset[str] = frozenset()) -> "Compiled":
        """With another name for each identifier that is not free in the language."""
        renamed = language.replacements(self.identifiers)
        entries, arguments = (
            [renamed.get(name, name) for name in old] for old in (self.entries, self.arguments)
        )
        return replace(
            self, entries=Entries(*entries), arguments=tuple(arguments), renamed=renamed, provided=provided
        )


@lru_cache(maxsize=64)
def compiled(formula: Formula, types: tuple[NumberType, ...]) -> Compiled:
    """Run the passes in order. Raises `Unsupported` with the name of what the runtime lacks."""
    variables = [typed(variable, kind) for variable, kind in zip(formula.variables, types, strict=True)]
    renamed = dict(zip(formula.variables, variables, strict=True))

    if any(contains(component, Binder) for component in formula.components):
        raise Unsupported("a sum over modes, whose roots have no formula,")
    components = [substitute(component, renamed) for component in formula.components]
    components = [with_plain_side_conditions(component) for component in components]
    components = [with_family_formulas(component) for component in components]
    components = with_plain_ranges(components)
    components = with_plain_limits(components)
    parameters = _parameters_in(components)
    has_sums = any(contains(component, sp.Sum, sp.Product, sp.Integral) for component in components)
    # No value is sought where a condition fails.
    strict = [substitute(each.margin, renamed) for each in formula.conditions if each.operator != ">="]
    nonzero = {v for margin in strict for v in free(margin) if is_excluded_by(margin, v)}
    components = [with_values_at_zero(component, parameters | nonzero) for component in components]
    components = stabilised(components, parameters)
    components = [with_steps_outside(component) for component in components]
    components = [with_idle_series_zeroed(component) for component in components]
    components = regrouped(components)
    conditions = _stabilised_conditions(formula, renamed, parameters)
    names = Names(reserved())
    own = own_sources([*components, *(condition.margin for condition in conditions)], names)
    unconverged = names.new("unconverged")
    integrals = Integrals(parameters, names, unconverged)
    components = integrals.extracted(components)

    requirements = [[*requirements_of(new if new.is_integer else old)] for old, new in renamed.items()]
    # A vector's error is judged against its length, and each entry of a list or a matrix alone.
    positions = list(range(len(components)))
    groups = [positions] if formula.axes else [[position] for position in positions]
    infinitesimals = Infinitesimals(components, parameters, {renamed[v] for v in renamed if not v.is_real})

    writer = Writer(components, groups, variables, infinitesimals, names, unconverged)
    writer.direct()
    writer.fast_path(requirements, conditions)
    writer.check_conditioning()
    writer.careful()
    writer.confirm_limit()
    writer.limit_on_rays()
    writer.value_or_limit()
    writer.check_wide_conditioning()
    writer.slow_path()
    writer.at_point()
    return Compiled(
        sources=writer.sources | integrals.sources(writer.arguments) | own,
        identifiers=tuple(names.handed_out),
        entries=Entries(*(writer.name[routine] for routine in Entries._fields)),
        arguments=tuple(writer.arguments.values()),
        types=types,
        requirements=requirements,
        width=len(components),
        is_real=writer.is_real,
        has_sums=has_sums,
    )


def _parameters_in(components: list[sp.Expr]) -> frozenset[sp.Symbol]:
    """The whole numbers, and the real orders and degrees. No limit is taken in these."""
    whole = frozenset(node for node in walk(*components) if node.is_Symbol and node.is_integer)
    return whole | {symbol for symbol in orders_in(components) if symbol.is_real}


def _stabilised_conditions(
    formula: Formula, renamed: Mapping[sp.Symbol, sp.Symbol], parameters: frozenset[sp.Symbol]
) -> list[StepCondition]:
    margins = [
        with_family_formulas(substitute(condition.lenient, renamed)) for condition in formula.conditions
    ]
    if any(contains(margin, sp.Integral, sp.Sum, sp.Product) for margin in margins):
        raise Unsupported("a condition with a sum or an integral")
    pairs = zip(formula.conditions, stabilised(margins, parameters), strict=True)
    return [condition._replace(margin=margin) for condition, margin in pairs]
