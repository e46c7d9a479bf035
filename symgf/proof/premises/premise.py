"""The steps that a claim uses, as equations with their conditions and their variables."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import InputError
from ...algebra.fields import Chart, Coordinate, component_of
from ...algebra.tree import bound, contains, walk
from ..decide import conditions_of, laws_of, sides_of
from ..mutants import with_functions
from ..reports import Step
from .definitions import Definition, Expansion, Replacement, definitions_of
from .unknowns import evident_variables, name_of, names_in, unknowns_in, variables_of

# Arbitrary: the most choices of functions at which a step that holds for all functions is used.
_MOST_RENAMINGS = 9


@dataclass(frozen=True)
class Premise:
    """lhs = rhs under `given` and `laws`, for all values of what is not `fixed`."""

    label: str
    lhs: sp.Basic
    rhs: sp.Basic
    given: tuple[sp.Basic, ...]
    laws: tuple[sp.Basic, ...]
    # The names of the unknown functions that an assumption or a law restricts, and of their parameters.
    fixed: frozenset[str]
    # A definition that it did not use has been put in, and may contradict it.
    is_redefined: bool = False

    @property
    def trees(self) -> tuple[sp.Basic, ...]:
        return self.lhs, self.rhs, *self.given, *self.laws

    @property
    def functions(self) -> frozenset[str]:
        """The names of the unknown functions that it restricts."""
        return frozenset(name for name in self.fixed & names_in(self.lhs, self.rhs) if name.endswith("()"))

    def at_functions(self, calls: Sequence[sp.Expr]) -> list["Premise"]:
        """If it holds for all functions, it does for the undefined ones of these calls, if they are alike."""
        own = (
            node
            for node in walk(*self.trees)
            if isinstance(node, AppliedUndef) and not component_of(node.func)
        )
        general = {node.func: len(node.args) for node in own if name_of(node.name) not in self.fixed}
        options = [
            dict.fromkeys(
                [function, *(c.func for c in calls if len(c.args) == count and _is_alike(c.func, function))]
            )
            for function, count in general.items()
        ]
        choices = islice(product(*options), _MOST_RENAMINGS)
        return [self._renamed(dict(zip(general, choice, strict=True))) for choice in choices]

    def _renamed(self, names: dict[sp.FunctionClass, sp.FunctionClass]) -> "Premise":
        trees = (self.lhs, self.rhs, *self.given)
        lhs, rhs, *given = (
            with_functions(tree, lambda function: names.get(function, function)) for tree in trees
        )
        return replace(self, lhs=lhs, rhs=rhs, given=tuple(given))


def _is_alike(function: sp.FunctionClass, general: sp.FunctionClass) -> bool:
    """All that was declared of the general function was declared of this one."""
    facts = getattr(general, "default_assumptions", {})
    return all(function.default_assumptions.get(name) == value for name, value in facts.items())


def as_premise(law: sp.Basic, step: Step) -> Premise:
    """One of the step's own laws."""
    return Premise(
        step.label, law.args[0], law.args[1], (), (), _roles_in(replace(step, laws=(law,)), []).fixed
    )


def statement_of(step: Step) -> sp.Tuple:
    """Its sides and conditions in one tree. Raises `InputError` if they are ill-formed."""
    sides = () if step.kind in ("definition", "solution") else sides_of(step.lhs, step.rhs)
    return sp.Tuple(*sides, *conditions_of(step.given))


def quantified(step: Step, beside: Iterable[Step]) -> Step:
    """An assumption about unknown functions, with the variables that the other steps of its paper suggest."""
    if step.kind != "assumption" or step.for_all is not None:
        return step
    laws, others = list[sp.Basic](), list[sp.Basic]()
    for other in beside:
        # One that is ill-formed says so when it is decided.
        with suppress(InputError):
            (laws if other.kind == "assumption" else others).append(statement_of(other))
            laws += laws_of(other.laws)
    with suppress(InputError):
        if unknowns_in(statement := statement_of(step), step.theory):
            return replace(step, for_all=tuple(variables_of(statement, laws, others, step.theory)))
    return step


class _Roles(NamedTuple):
    """The names that one assumption, or one step's laws, hold fixed, and those of its variables."""

    fixed: frozenset[str]
    variables: frozenset[str]

    def with_values(self, definitions: list[Definition]) -> frozenset[str]:
        """What a fixed name stands for is fixed too, but for the variables in it."""
        fixed = self.fixed
        while True:
            names: set[str] = set()
            for each in (each for each in definitions if each.name in fixed):
                coordinates = (n for n in walk(each.value) if isinstance(n, Coordinate) and not n.is_primed)
                names |= names_in(each.value) - names_in(*each.slots, *coordinates)
            if not (new := names - fixed - self.variables):
                return fixed
            fixed |= new


class Grounds:
    """The definitions and the premises of one step. `steps` has all that it rests on, each after its own."""

    def __init__(self, step: Step, steps: Mapping[str, Step]) -> None:
        self._definitions: dict[str, list[Definition]] = {}
        # A step that follows from others holds for all values of whatever none of them fixes.
        self._roles: dict[str, set[_Roles]] = {}
        for label, other in steps.items():
            self._definitions[label] = own = [*self._inherited(other), *_defined_by(other)]
            self._roles[label] = {_roles_in(other, own)}.union(*(self._roles[used] for used in other.using))
        # What the definitions have put in for the symbols of the premises.
        self.replacements: dict[Replacement, None] = {}
        # The steps that must be decided again with the claim's definitions, and the labels of those.
        self.in_doubt: dict[str, tuple[str, ...]] = {}
        self.definitions = self._inherited(step)
        self.premises = [premise for label in step.using for premise in self._premises(steps[label])]
        assumed = (other for other in steps.values() if other.kind == "assumption")
        self.assumptions = [premise for other in assumed for premise in self._premises(other)]

    def _inherited(self, step: Step) -> list[Definition]:
        return list({each: None for label in step.using for each in self._definitions[label]})

    def _premises(self, step: Step) -> Iterable[Premise]:
        if step.kind == "approximation":
            raise InputError(f"step {step.label} is an approximation, and cannot be used as an identity")
        if step.kind in ("definition", "solution"):
            return
        own = self._definitions[step.label]
        fixed = frozenset().union(*(each.with_values(self.definitions) for each in self._roles[step.label]))
        foreign = [each for each in self.definitions if each not in own and each.name in fixed]
        labels, expansion = tuple(dict.fromkeys(each.label for each in foreign)), Expansion([*own, *foreign])
        if step.kind != "assumption" and any(self._varies(each, step) for each in foreign):
            self.in_doubt[step.label] = labels
        left, right = map(expansion, sides_of(step.lhs, step.rhs))
        given, laws = (
            tuple(map(expansion, conditions_of(step.given))),
            tuple(map(expansion, laws_of(step.laws))),
        )
        self.replacements |= {each: None for each in expansion.replacements if each.label in labels}
        yield Premise(step.label, left, right, given, laws, fixed, bool(foreign))

    def _varies(self, definition: Definition, step: Step) -> bool:
        """A proof that took a symbol for a constant, or a function for smooth, may not hold of this value."""
        value, derivatives = definition.value, _differentiated(statement_of(step))
        if definition.slots or unknowns_in(value, step.theory) or contains(value, Coordinate, Chart):
            return True
        variables = names_in(*derivatives).union(*(each.variables for each in self._roles[step.label]))
        bound_names = names_in(*(symbol for node in walk(statement_of(step)) for symbol in bound(node)))
        return not names_in(value).isdisjoint(variables | bound_names)


def _defined_by(step: Step) -> list[Definition]:
    """A solution holds under its conditions, but for those that say where the fields were matched."""
    if step.kind == "definition":
        return list(definitions_of(step.label, step.lhs, step.rhs))
    conditions = sp.Tuple(
        *(side for sides in step.conditions for side in sides), *step.given * bool(step.values)
    )
    places = evident_variables(conditions, step.theory).union(step.for_all or ())
    given = (
        [each for each in conditions_of(step.given) if places.isdisjoint(each.free_symbols)]
        if step.values
        else []
    )
    return [definition for pair in step.values for definition in definitions_of(step.label, *pair, given)]


def _differentiated(tree: sp.Basic) -> set[sp.Symbol]:
    derivatives = (node for node in walk(tree) if isinstance(node, sp.Derivative))
    return {variable for node in derivatives for variable, _ in node.variable_count if variable.is_Symbol}


def _roles_in(step: Step, definitions: list[Definition]) -> _Roles:
    expansion = Expansion(definitions if step.kind == "assumption" or step.laws else [])
    if step.kind != "assumption":
        laws = expansion(sp.Tuple(*laws_of(step.laws)))
        variables = names_in(*evident_variables(laws, step.theory), *_differentiated(laws))
        return _Roles(frozenset(names_in(laws) - variables), frozenset(variables))
    statement = expansion(statement_of(step))
    variables = {s.name if isinstance(s, sp.Symbol) else name_of(s.name) for s in step.for_all or ()}
    # The coordinates that its definitions bring in are variables too.
    variables |= names_in(*evident_variables(statement, step.theory)) - names_in(statement_of(step))
    functions = {name_of(each.name) for each in unknowns_in(statement, step.theory).values()}
    return _Roles(
        frozenset(names_in(statement) - variables if functions - variables else ()), frozenset(variables)
    )
