"""Make a step of each equation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from .._errors import InputError
from ..proof.decide import TimeIsUp, within
from ..proof.reports import Doubt, Source, Step
from .equations import Equation
from .meaning import sides_of_definition, stable
from .readings import Readings, Setting, readings_of
from .statements import APPROXIMATIONS, EQUALITIES, is_a_place
from .syntax import ELLIPSES, Items, Unreadable, sign

# Arbitrary: the seconds in which one equation must be read, the earlier laws that it may use, and through
# how many others a law may share its unknowns.
_READING_SECONDS, _MOST_LAWS, _MOST_LINKS = 10.0, 8, 3


def steps_of(equations: list[Equation]) -> Iterator[Step]:
    return map(_Steps(equations).step, equations)


class _Steps:
    def __init__(self, equations: list[Equation]) -> None:
        self._assumed = {each.label for each in equations if each.own.kind == "assume"}
        # Of the equations so far: the unknowns of those that hold throughout, and the conditions.
        self._laws: dict[str, frozenset[str]] = {}
        self._conditions: list[Equation] = []

    def step(self, equation: Equation) -> Step:
        statement, place = equation.statement, equation.statement.place
        is_approximate = statement.relation in APPROXIMATIONS or statement.right[-1:] == (sign(ELLIPSES),)
        source = Source(
            place.file.name,
            place.line,
            place.text,
            is_approximate=is_approximate,
            position=equation.view.scope.position,
        )
        location, convention = f"{source.file}, line {source.line}", equation.view.scope.convention
        step = Step(
            equation.label, "equation", None, None, location=location, convention=convention, source=source
        )
        if equation.own.kind == "skip":
            return replace(step, kind="remark")
        try:
            return within(_READING_SECONDS, partial(self._read, step, source, equation))
        except TimeIsUp:
            return replace(
                step,
                source=replace(source, problem=f"it is too large to read. Declare `({step.label}): skip`"),
            )
        except Unreadable as error:
            advice = f"`{error.declaration}`" if error.declaration else "`(LABEL): skip` to leave it out"
            problem = f"{error.cause}. Declare {advice.replace('LABEL', step.label)}"
            return replace(step, source=replace(source, problem=problem))

    def _read(self, step: Step, source: Source, equation: Equation) -> Step:
        statement, own = equation.statement, equation.own
        if statement.problem:
            raise statement.problem
        if equation.definition is not None:
            (lhs, rhs), context = stable(
                equation.view, partial(sides_of_definition, definition=equation.definition)
            )
            return replace(step, kind="definition", lhs=lhs, rhs=rhs, given=tuple(context.given))
        if statement.relation not in (*EQUALITIES, *APPROXIMATIONS):
            return replace(step, kind="remark")
        found = readings_of(statement, self._setting(equation))
        step = replace(step, lhs=found.first.lhs, rhs=found.first.rhs, given=found.first.given)
        if own.tolerance is not None:
            return _bounded(step, own.tolerance)
        if not found.first.cases:
            return replace(step, kind="remark")
        if own.kind == "condition" or (not own.kind and is_a_place(statement.left, statement.right)):
            self._conditions += [equation] * (own.kind == "condition")
            return replace(step, kind="condition")
        if own.kind == "assume" or own.using:
            for label in sorted(set(own.using) - self._assumed):
                raise InputError(
                    f"{own.place}: ({label}) can be used once it is declared `({label}): assume`"
                )
            return replace(
                step, kind="assumption" if own.kind == "assume" else "claim", using=tuple(own.using)
            )
        return self._to_judge(step, source, equation, found)

    def _setting(self, equation: Equation) -> Setting:
        own, section = equation.own, equation.view.position.section
        formulas = [each for sentence in (equation.before, equation.after) for each in sentence.conditions]
        limits = [each.items for each in formulas if each.items and sign(r"\to") in each.items]
        nearby = [(each.items, each.is_cued) for each in formulas if each.items and each.items not in limits]
        relations: list[tuple[str, Items]] = [
            (each.label, (*each.statement.left, sign("="), *each.statement.right))
            for each in self._conditions
            if each.view.position.section == section
        ]
        is_asymptotic = len(limits) == 1 and equation.statement.relation in APPROXIMATIONS
        has_own = any(each.conditions for each in own.declared)
        return Setting(
            equation.view, nearby, relations, own.limit or (limits[0] if is_asymptotic else ()), has_own
        )

    def _to_judge(self, step: Step, source: Source, equation: Equation, found: Readings) -> Step:
        is_identity = equation.own.kind == "identity"
        doubts = () if is_identity else (*found.doubts, *equation.doubts, *_doubts_from_prose(equation))
        source = replace(
            source,
            readings=tuple(
                r._replace(declaration=r.declaration.replace("LABEL", step.label)) for r in found.readings
            ),
            doubts=tuple(d._replace(declaration=d.declaration.replace("LABEL", step.label)) for d in doubts),
            law=None if is_identity else found.law,
        )
        if source.law is None:
            return replace(step, source=source)
        using = self._laws_about(found.unknowns)
        is_placed = any(each.conditions or each.names_a_wall for each in (equation.before, equation.after))
        is_sure = not any(doubt.is_firm for doubt in found.doubts)
        if [given for _, _, given in source.law.cases] == [()] and is_sure and not is_placed:
            self._laws[step.label] = found.unknowns
        return replace(step, source=source, using=using)

    def _laws_about(self, unknowns: frozenset[str]) -> tuple[str, ...]:
        """The latest that share these unknowns, or theirs."""
        chosen: list[str] = []
        for _ in range(_MOST_LINKS):
            chosen += [
                label for label, own in reversed(self._laws.items()) if own & unknowns and label not in chosen
            ]
            unknowns = unknowns.union(*map(self._laws.__getitem__, chosen[:_MOST_LAWS]))
        return tuple(label for label in self._laws if label in chosen[:_MOST_LAWS])


def _doubts_from_prose(equation: Equation) -> Iterator[Doubt]:
    for sentence in (equation.before, equation.after):
        if any(formula.items is None for formula in sentence.formulas):
            yield Doubt("a condition in the text beside it is not read", "(LABEL): identity", is_firm=True)
        if word := sentence.restriction:
            yield Doubt(f'the text beside it says "{word}"', "(LABEL): identity` or `(LABEL): its conditions")


def _bounded(step: Step, tolerance: float) -> Step:
    """An approximation whose conditions give each symbol a range."""
    over = {}
    for symbol in sorted(step.lhs.free_symbols | step.rhs.free_symbols, key=str):
        bounds = [
            each.canonical for each in step.given if each.free_symbols == {symbol} and symbol in each.args
        ]
        lows, highs = ([each.rhs for each in bounds if each.rel_op.startswith(mark)] for mark in "><")
        lows += [sp.S.Zero] * bool(symbol.is_nonnegative)
        if not (lows and highs):
            raise Unreadable(f"{symbol} has no range", f"(LABEL): 0 < {symbol} < 1")
        over[symbol] = max(lows), min(highs)
    rest = tuple(each for each in step.given if len(each.free_symbols) > 1)
    return replace(step, kind="approximation", over=tuple(over.items()), rtol=tolerance, given=rest)
