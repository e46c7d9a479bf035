"""Put the values into a condition as it was stated, and call the prover.

Exact changes keep that quick for any number of layers. A name from another face is left as a free symbol, and
so is the amplitude that reaches this face: what holds for all their values holds for their own. And the
condition is multiplied by the values' denominators, by its linearity: D·L(x) = L(Dx) + (D − 1)·L(0).
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import Abbreviation, Nabla, Named, abbreviation
from ...algebra.theory import Theory
from ...algebra.tree import bound, walk
from ..decide import Component, Decision, Status, Verdict, read
from .conditions import Sides
from .roots import Roots

Values = dict[sp.Expr, sp.Expr]
# A numerator, and the power of each sum that it is divided by.
_Fraction = tuple[sp.Expr, Counter[sp.Expr]]
# SymPy would make 0 × vector a scalar.
_NOTHING = abbreviation("0", sp.S.Zero)


class Shortcuts(NamedTuple):
    """What a condition is expected not to depend on. A wrong guess costs only time."""

    # The names of other faces.
    names: set[Named]
    # Sets of unknowns that may be scaled together.
    homogeneous: list[list[sp.Expr]]


def verdict_on(
    sides: Sides, values: Values, shortcuts: Shortcuts, given: list[sp.Basic], theory: Theory, roots: Roots
) -> Verdict:
    for left, right in _statements(sides, values, shortcuts):
        claim = read(left, right, given, theory)
        claim.components = [Component(c.label, *map(roots.turned_back, c[1:])) for c in claim.components]
        verdict = Decision(claim, 0).verdict()
        if verdict.status == Status.PROVED:
            break
    return replace(verdict, notes=(*claim.notes, *verdict.notes))


def _statements(sides: Sides, values: Values, shortcuts: Shortcuts) -> Iterator[list[sp.Basic]]:
    """Each implies the condition. The last is the condition itself."""
    values = {unknown: value for unknown, value in values.items() if any(side.has(unknown) for side in sides)}
    acted_on = _acted_on(sides, list(values))
    if all(acted_on.isdisjoint(value.free_symbols) for value in values.values()):
        general = dict(values)
        for unknowns in shortcuts.homogeneous:
            general.update(_with_free_amplitude({u: values[u] for u in unknowns if values.get(u, 0) != 0}))
        yield _cleared(sides, general, shortcuts.names)
        if any(shortcuts):
            yield _cleared(sides, values, set())
    yield [side.xreplace(values) for side in sides]


def _with_free_amplitude(values: Values) -> Values:
    """A symbol takes the place of the factors that all have, and of the first one's phase."""
    if len(values) < 2:
        return values
    factors = [sp.Mul.make_args(value) for value in values.values()]
    phases = [sum(f.args[0] for f in each if isinstance(f, sp.exp)) for each in factors]
    common, amplitude = set(factors[0]).intersection(*factors), sp.Dummy("amplitude")
    return {
        unknown: sp.Mul(
            amplitude,
            sp.exp(phase - phases[0]),
            *(f for f in each if not (f in common or isinstance(f, sp.exp))),
        )
        for unknown, each, phase in zip(values, factors, phases, strict=True)
    }


def _cleared(sides: Sides, values: Values, hidden: set[Named]) -> list[sp.Basic]:
    fractions = _Fractions({name: sp.Dummy(name.label) for name in hidden})
    tops, bottom = _over_common_denominator([*map(fractions.of, values.values())])
    scaled, zeros = dict(zip(values, tops, strict=True)), dict.fromkeys(values, _NOTHING)
    if not bottom:
        return [side.xreplace(scaled) for side in sides]
    return [side.xreplace(scaled) + (_product(bottom) - 1) * side.xreplace(zeros) for side in sides]


def _acted_on(sides: Sides, unknowns: list[sp.Expr]) -> set[sp.Symbol]:
    """The variables of the derivatives, sums and substitutions that have an unknown inside."""
    found: set[sp.Symbol] = set()
    for node in walk(*sides):
        if isinstance(node, Nabla):
            variables = node.args[0].coords
        elif isinstance(node, sp.Limit):
            variables = node.args[1:2]
        else:
            variables = node.variables if isinstance(node, sp.Derivative | sp.Subs) else bound(node)
        if variables and node.has(*unknowns):
            found.update(variables)
    return found


def _product(powers: Counter[sp.Expr]) -> sp.Expr:
    return sp.Mul(*(base**count for base, count in powers.items()))


def _over_common_denominator(fractions: list[_Fraction]) -> tuple[list[sp.Expr], Counter[sp.Expr]]:
    common = Counter[sp.Expr]()
    for _, bottom in fractions:
        common |= bottom
    return [top * _product(common - bottom) for top, bottom in fractions], common


class _Fractions:
    """Writes a value over one denominator, with `symbols` in the place of some names."""

    def __init__(self, symbols: dict[Named, sp.Symbol]) -> None:
        self._memo: dict[sp.Expr, _Fraction] = {name: (symbol, Counter()) for name, symbol in symbols.items()}

    def of(self, expr: sp.Expr) -> _Fraction:
        if expr not in self._memo:
            self._memo[expr] = self._build(expr)
        return self._memo[expr]

    def _build(self, expr: sp.Expr) -> _Fraction:
        if isinstance(expr, Abbreviation):
            return self.of(expr.field)
        if expr.is_Add:
            tops, bottom = _over_common_denominator([*map(self.of, expr.args)])
            return sp.Add(*tops), bottom
        if expr.is_Mul:
            tops, bottoms = zip(*map(self.of, expr.args), strict=True)
            return sp.Mul(*tops), sum(bottoms, Counter())
        if not (expr.is_Pow and expr.exp.is_Integer):
            return expr, Counter()
        (top, bottom), count = self.of(expr.base), int(expr.exp)
        if count > 0:
            return top**count, Counter({base: times * count for base, times in bottom.items()})
        sums = [factor for factor in sp.Mul.make_args(top) if factor.is_Add]
        return (top / sp.Mul(*sums) / _product(bottom)) ** count, Counter(dict.fromkeys(sums, -count))
