"""What the prover knows: the function families, and the axioms that it may use."""

import pickle
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import sympy as sp

from ..._errors import InputError
from ..._locks import fork_safe_lock
from ...parallel import pickled
from ..functions import FAMILIES, Family, Registered, Solution, members_of
from ..tree import call, contains, rewriter
from .validation import require_relations, require_well_formed

COMPLETENESS = "completeness"
AXIOMS = (COMPLETENESS,)


@dataclass(frozen=True, init=False, eq=False)
class Theory:
    """The function families and the axioms that a claim is judged by. It never changes.

    Pass one as `theory=`. Without that, the default theory applies, which `register_family` extends.

    Parameters
    ----------
    families
        Your own, besides the built-in ones. Each is tested as by `register_family`.
    axioms
        The names of those that a proof may use. By default, all.

    Attributes
    ----------
    families
        All of them, the built-in ones first.
    """

    families: tuple[Family, ...]
    axioms: tuple[str, ...]
    # For each function of a user's family, the class that carries its entry.
    _classes: dict[Any, type[Registered]] = field(repr=False)

    def __new__(cls, families: Iterable[Family] = (), axioms: Iterable[str] = AXIOMS) -> "Theory":
        names = tuple([axioms] if isinstance(axioms, str) or not isinstance(axioms, Iterable) else axioms)
        if unknown := [name for name in names if name not in AXIOMS]:
            raise InputError(f"{unknown[0]!r} is not one of the axioms {', '.join(map(repr, AXIOMS))}")
        theory = _assembled(FAMILIES, names, {})
        for family in families if isinstance(families, Iterable) else [families]:
            if not any(family is builtin for builtin in FAMILIES):
                theory = theory.with_family(family)
        return theory

    def __repr__(self) -> str:
        return f"<Theory of {', '.join(f.name for f in self.families)}, with the axioms {list(self.axioms)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # An evaluator is often a lambda, which should not keep a report from being pickled.
        own = self.families[len(FAMILIES) :]
        return _unpickled, (pickled(own) if own else None, self.axioms)

    def with_family(self, family: Family) -> "Theory":
        """A theory that also has this family, in place of any of the same name.

        Raises
        ------
        InputError
            If the entry is malformed, redefines a known function, or disagrees with its evaluators.
        """
        require_well_formed(family, self.families)
        theory = with_trusted_family(self, _copied(family))
        require_relations(theory._classes[family.solutions[0].function].member.family)
        return theory


def _assembled(families: Iterable[Family], axioms: tuple[str, ...], classes: dict[Any, Any]) -> Theory:
    theory = object.__new__(Theory)
    for name, value in (("families", tuple(families)), ("axioms", axioms), ("_classes", classes)):
        object.__setattr__(theory, name, value)
    return theory


def _unpickled(families: bytes | None, axioms: tuple[str, ...]) -> Theory:
    theory = _assembled(FAMILIES, axioms, {})
    for family in pickle.loads(families) if families else ():
        theory = with_trusted_family(theory, family)
    return theory


def _copied(family: Family) -> Family:
    """So that no later change to the user's lists escapes the test."""
    solutions = (
        replace(
            s,
            recurrences={parameter: tuple(terms) for parameter, terms in s.recurrences.items()},
            combination=s.combination and tuple(s.combination),
        )
        for s in family.solutions
    )
    return replace(family, arguments=(*family.arguments,), ode=(*family.ode,), solutions=(*solutions,))


def with_trusted_family(theory: Theory, family: Family) -> Theory:
    """For a family that another theory has tested."""
    functions = {f for s in family.solutions for f in (s.function, s.derivative)}
    rivals = {family.name, *(c.member.family.name for f, c in theory._classes.items() if f in functions)}
    others = {f: kind for f, kind in theory._classes.items() if kind.member.family.name not in rivals}
    kept = _assembled((f for f in theory.families if f.name not in rivals), theory.axioms, others)
    classes = _classes_of(family, kept)
    extended = _assembled((*kept.families, family), theory.axioms, others | classes)
    for kind in classes.values():
        kind.rebuild = partial(_call_in, extended, kind.stated)
    return extended


def _call_in(theory: Theory, function: Any, *arguments: sp.Basic) -> sp.Expr:
    return call(function_in(theory, function), *arguments)


def _classes_of(family: Family, theory: Theory) -> dict[Any, type[Registered]]:
    classes = {
        function: sp.FunctionClass(
            function.__name__, (Registered,), {"stated": function, "is_derivative": is_derivative}
        )
        for solution in family.solutions
        for function, is_derivative in ((solution.function, False), (solution.derivative, True))
        if function is not None
    }

    def read(formulas: Iterable[Any]) -> Any:
        """They may hold the functions of earlier families."""
        return tuple(None if f is None else applied(theory, sp.sympify(f)) for f in formulas)

    solutions = [
        Solution(
            classes[s.function],
            s.evaluate,
            {parameter: read(terms) for parameter, terms in s.recurrences.items()},
            classes.get(s.derivative),
            s.combination and read(s.combination),
            s.latex,
            read([s.formula])[0],
            s.routine,
        )
        for s in family.solutions
    ]
    entry = Family(family.name, family.arguments, read(family.ode), solutions, *read([family.wronskian]))
    for member in members_of(entry):
        for kind in filter(None, (member.solution.function, member.solution.derivative)):
            kind.member = member
    return classes


def function_in(theory: Theory, function: Any) -> Any:
    """The class that carries the entry of a user's function. Any other function is itself."""
    return theory._classes.get(function, function)


def applied(theory: Theory, expr: sp.Basic) -> sp.Basic:
    """An unevaluated tree in which the functions of the user's families carry their entries."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, sp.Function):
            return node
        kind = theory._classes.get(node.func)
        if kind is not None and len(node.args) != len(names := kind.member.family.arguments):
            raise InputError(f"{node} has the wrong number of arguments: {node.func} takes {names}")
        return kind and call(kind, *map(visit, node.args))

    visit = rewriter(rule)
    return visit(expr) if theory._classes else expr


_default, _default_lock = Theory(), fork_safe_lock()


def theory_or_default(theory: Theory | None = None) -> Theory:
    if theory is not None and not isinstance(theory, Theory):
        raise InputError(f"theory = {theory!r} must be a symgf.Theory, such as sg.Theory([family])")
    return theory or _default


def set_default_theory(theory: Theory) -> None:
    global _default
    _default = theory


def register_family(family: Family) -> None:
    """Add a family of special functions to the default theory. No `Theory` that exists is changed.

    A wrong entry would prove false claims, so each of its relations is first tested against its
    evaluators, to 30 digits at real and complex points. Registering a name again replaces the entry.

    Raises
    ------
    InputError
        If the entry is malformed, redefines a known function, or fails that test.
    """
    with _default_lock:
        set_default_theory(_default.with_family(family))
