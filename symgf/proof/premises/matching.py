"""Propose values for the variables of a used step, by the functions that it shares with a claim.

The proposals are not trusted: the normal form compares the terms, and each condition is shown afterwards.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.functions import differentiate, evaluated
from ...algebra.normal import tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Binder,
    Switch,
    add,
    call,
    flattened,
    free,
    fresh,
    is_infinite,
    mul,
    power,
    split_jet,
    sub,
    substitute,
    walk,
)
from .nests import Nest
from .unification import Unifier, Values, Work, differences, is_rational_operation

# Arbitrary: the most proposals for one pair of terms, in each way of relating their variables.
_MOST_PROPOSALS = 12
_ELEMENTARY = (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.gamma, sp.sign)


class _Choice(NamedTuple):
    """Systems of equations, of which one should hold. It must, if the choice is firm."""

    options: list[list[sp.Expr]]
    is_firm: bool = False


class Proposal(NamedTuple):
    """The pattern's own variable of summation or integration is slope · the target's + shift."""

    values: Values
    slope: sp.Expr = ONE
    shift: sp.Expr = ZERO


class _Rates(NamedTuple):
    """A term has the factors x^degree, exp(∫ growth dx) and base^x of its variable x."""

    degree: sp.Expr
    growth: sp.Expr
    base: sp.Expr


class _Features(NamedTuple):
    """How a term depends on its variables."""

    calls: list[sp.Expr]
    # Each (base, exponent), where the base has a variable and is none itself.
    powers: list[tuple[sp.Expr, sp.Expr]]
    rates: list[_Rates]


class Pattern:
    """The variables of a used step, kept apart from the claim's symbols. The `fixed` have their values."""

    def __init__(
        self, variables: Sequence[sp.Symbol], fixed: Mapping[sp.Symbol, sp.Expr], work: Work
    ) -> None:
        self._work = work
        self._own = {variable: fresh(variable) for variable in variables}
        self._apart = {**fixed, **self._own}
        self._guesses = {new: (old, ONE, ZERO) for old, new in self._own.items()}

    def at_call(
        self, anchor: sp.Expr, target: sp.Expr, others: Sequence[sp.Expr], atoms: Sequence[sp.Expr]
    ) -> Iterator[Values]:
        """Values that make `anchor` the target, and then each of the `others` an atom if they can."""
        unifier, targets = Unifier(self._guesses, self._work), [split_jet(atom)[0] for atom in atoms]
        first, *rest = (substitute(split_jet(node)[0], self._apart) for node in (anchor, *others))
        equations = differences(first, split_jet(target)[0])
        for values in unifier.solutions(equations, {}) if equations is not None else ():
            choices = [_pairings(node, targets) for node in rest if unifier.left_in([node], values)]
            found = (
                each
                for chosen in _chosen(unifier, choices, values)
                for each in unifier.completions(chosen)[:1]
            )
            yield from map(self._restored, islice(found, _MOST_PROPOSALS))

    def at_nest(self, anchor: Nest, target: Nest) -> Iterator[Proposal]:
        """First with the same variables. Then a sum is shifted or reversed, and an integral is scaled."""
        if not self._work.spend(anchor.term, target.term):
            return
        own = anchor.renamed(target.variables)
        term = substitute(own.term, self._apart)
        ends = [substitute(extent.args[1], self._apart) for extent in own.ranges]
        features, wanted = _features(term, target.variables), _features(target.term, target.variables)
        slope, shift, ratio = sp.Dummy("slope", real=True), sp.Dummy("shift", integer=True), sp.Dummy("ratio")
        maps = [(ONE, ZERO)]
        if len(target.ranges) == 1 and isinstance(target.ranges[0], sp.Sum):
            maps += [(ONE, shift), (MINUS_ONE, shift)]
        elif len(target.ranges) == 1 and isinstance(target.ranges[0], sp.Integral):
            maps += [(slope, ZERO), (slope, shift)]
        for a, b in maps:
            guesses = {**self._guesses, slope: (ONE,), shift: (ZERO,)}
            unifier = Unifier({ratio: (ONE,), **guesses}, self._work, target.variables)
            change = {target.variables[0]: add(mul(a, target.variables[0]), b)}
            choices = _choices(features, wanted, change, a, ratio)
            limits = [
                choice for pair in zip(ends, target.ranges, strict=True) for choice in _limits(*pair, change)
            ]
            choices = [*choices, *limits] if isinstance(target.ranges[0], sp.Sum) else [*limits, *choices]
            found = (
                each
                for values in _chosen(unifier, choices, {}, ratio)
                for each in unifier.completions(values)
            )
            for values in islice(found, _MOST_PROPOSALS):
                yield Proposal(self._restored(values), substitute(a, values), substitute(b, values))

    def _restored(self, values: Values) -> Values:
        return {old: values[new] for old, new in self._own.items()}


def _chosen(
    unifier: Unifier, choices: list[_Choice], values: Values, spare: sp.Symbol | None = None
) -> Iterator[Values]:
    """Meet each choice if that can be done, and only then pass over it. `spare` is free anew in each."""
    if not choices:
        yield values
        return
    (options, is_firm), *others = choices
    is_open = any(
        unifier.left_in(equations, {**values, spare: ONE} if spare else values) for equations in options
    )
    for equations in options if is_open or is_firm else ():
        for found in unifier.solutions(equations, values):
            kept = {s: substitute(v, {spare: ONE}) if spare else v for s, v in found.items() if s != spare}
            yield from _chosen(unifier, others, kept, spare)
    yield from () if is_firm else _chosen(unifier, others, values, spare)


def _pairings(pattern: sp.Expr, targets: Sequence[sp.Expr]) -> _Choice:
    options = (differences(pattern, target) for target in dict.fromkeys(targets))
    return _Choice([gaps for gaps in options if gaps is not None])


def _choices(
    own: _Features, wanted: _Features, change: Values, slope: sp.Expr, ratio: sp.Symbol
) -> list[_Choice]:
    calls = []
    for node in own.calls:
        # A special function is missing only at a special argument, as Pₙ(1) is, and an unknown one never.
        options = _pairings(substitute(node, change), wanted.calls).options
        # A derivative of a special function may be written by its neighbouring orders.
        options += (each[-1:] for each in options[:] if each[1:] and not isinstance(node, AppliedUndef))
        calls.append(
            _Choice(
                options, isinstance(node, AppliedUndef) or bool(options and not isinstance(node, _ELEMENTARY))
            )
        )
    powers = [
        [
            [sub(exponent, count), sub(substitute(base, change), mul(factor, other))]
            for factor in (ONE, ratio)
            for other, count in wanted.powers
        ]
        for base, exponent in own.powers
    ]
    first, *others = own.rates
    base = power(first.base, MINUS_ONE) if slope is MINUS_ONE else first.base
    moved = _Rates(first.degree, mul(slope, substitute(first.growth, change)), base)
    rates = (
        choice for pair in zip((moved, *others), wanted.rates, strict=True) for choice in _of_rates(*pair)
    )
    return [*calls, *map(_Choice, powers), *rates]


def _of_rates(own: _Rates, wanted: _Rates) -> list[_Choice]:
    """xⁿ may be the claim's exp(−an), and exp(inφ) its (−1)ⁿ."""
    growth, base = [[sub(own.growth, wanted.growth)]], [[sub(own.base, wanted.base)]]
    if own.growth is ZERO and wanted.growth is not ZERO:
        base.insert(0, [sub(own.base, mul(wanted.base, call(sp.exp, wanted.growth)))])
    if own.base is ONE and wanted.base is not ONE:
        growth.insert(0, [sub(own.growth, add(wanted.growth, sp.log(evaluated(wanted.base))))])
    return [_Choice(growth), _Choice(base), _Choice([[sub(own.degree, wanted.degree)]])]


def _limits(own: sp.Basic, extent: sp.Expr, change: Values) -> Iterator[_Choice]:
    if isinstance(extent, Binder):
        yield _pairings(own, [extent.args[1]])
        return
    variable, *ends = extent.args[1]
    images = [
        end if is_infinite(end) else substitute(change.get(variable, variable), {variable: end})
        for end in ends
    ]
    for end, order in zip(own[1:], (images, images[::-1]), strict=True):
        yield _Choice([[sub(end, image)] for image in order if not (is_infinite(end) or is_infinite(image))])


def _features(term: sp.Expr, variables: Sequence[sp.Symbol]) -> _Features:
    def varies(expr: sp.Basic) -> bool:
        return not free(expr).isdisjoint(variables)

    factors = [pair for pair in _powers(term, ONE) if varies(pair[0]) or varies(pair[1])]
    exponent = add(*(mul(count, base.args[0]) for base, count in factors if isinstance(base, sp.exp)))
    rates = []
    for x in variables:
        geometric = (
            power(base, tidy(differentiate(count, x))) for base, count in factors if not varies(base)
        )
        degree = add(*(count for base, count in factors if base == x))
        rates.append(_Rates(degree, differentiate(exponent, x), mul(*geometric)))
    bases = [(base, count) for base, count in factors if varies(base) and base.is_Add]
    parts = (base for base, _ in factors if not isinstance(base, sp.exp))
    inner = walk(
        *parts, enter=lambda node: is_rational_operation(node) or node.is_Pow or isinstance(node, Switch)
    )
    calls = [_plain(node) for node in inner if varies(node) and isinstance(split_jet(node)[0], sp.Function)]
    steps = [call(sp.sign, node.args[0]) for node in walk(term) if isinstance(node, Switch) and varies(node)]
    return _Features(
        sorted(dict.fromkeys(calls + steps), key=lambda node: isinstance(node, _ELEMENTARY)), bases, rates
    )


def _powers(expr: sp.Expr, count: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Its factors as bases and exponents, with no regard to branches."""
    for factor in flattened(expr):
        if factor.is_Pow:
            yield from _powers(factor.base, mul(count, factor.exp))
        else:
            yield factor, count


def _plain(node: sp.Expr) -> sp.Expr:
    function_call = split_jet(node)[0]
    return call(sp.gamma, add(node.args[0], ONE)) if isinstance(node, sp.factorial) else function_call
