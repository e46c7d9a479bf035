"""Explicit solutions of linear laws: polynomials, perhaps times a wave.

A claim with an integral, or with the unknowns at two points, is not refuted by a series at one point.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import component_function, component_of
from ...algebra.functions import evaluated
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, NormalForm, TooLarge, Undefined, rational
from ...algebra.tree import ONE, ZERO, add, call, free, mul, split_jet, sub, substitute
from ..prover import Prover
from ..sampling import Point, Sampler
from .conjugates import is_discrete, is_real_valued, signs_of
from .echelon import Combination, Echelon, Vector, vectors_of
from .laws import Laws
from .ranking import jets_in, slope_in
from .smoothness import CARTESIAN, Body, curved_chart, from_cartesian, in_cartesian, with_bodies
from .solutions import with_simple_values

_WAVE, _DECAY = (sp.cos, sp.sin), (sp.cosh, sp.sinh)
# Arbitrary: the degree of the polynomials, the waves that they multiply and the wavenumber, in the order of
# trying.
_SPACES = (
    (1, (), 0),
    (0, _WAVE, 1),
    (2, (), 0),
    (0, _DECAY, 1),
    (0, _WAVE, 2),
    (0, _WAVE, 4),
    (0, _DECAY, 2),
    (3, (), 0),
    (1, _WAVE, 1),
)
# Arbitrary: the most functions in an ansatz, and the weights of the solutions in a general one.
_MOST_TERMS, _WEIGHTS = 400, (1, 2, 3, -1, -2)
# Arbitrary: the values of the symbols, and the most trials that are spent on making a solution shorter.
_VALUES, _MOST_TRIALS = (*map(sp.Integer, (2, 3, 5, 4)), sp.S.Half), 24


class _Term(NamedTuple):
    """A term of a function. For a field, that is one of its Cartesian components."""

    function: sp.FunctionClass
    value: sp.Expr


class ExplicitSolution:
    """A body for each function. It has the interface of a `FormalSolution`, with nothing left free."""

    def __init__(self, bodies: Mapping[sp.FunctionClass, Body]) -> None:
        self._bodies = bodies
        self.free: dict[sp.Expr, sp.Dummy] = {}

    def in_symbols(self, expr: sp.Expr) -> sp.Expr:
        return with_bodies(expr, self._bodies.get)

    def polynomials(self, point: Point) -> dict[sp.FunctionClass, sp.Lambda]:
        found = {}
        for function, (slots, body) in sorted(self._bodies.items(), key=lambda item: item[0].__name__):
            plain = {slot: sp.Symbol(slot.name) for slot in slots}
            found[function] = sp.Lambda(tuple(plain.values()), evaluated(substitute(body, plain)))
        return found


class Solutions(NamedTuple):
    """A space of solutions: `particular` plus any multiples of the `basis`. `holds` must confirm each."""

    ansatz: "_Ansatz"
    particular: list[_Term]
    basis: list[list[_Term]]

    def general_weights(self, seed: int) -> dict[int, int]:
        generator = random.Random(seed)
        return {j: generator.choice(_WEIGHTS) for j in range(len(self.basis))}

    def member(self, weights: Mapping[int, int]) -> ExplicitSolution:
        scaled = (
            t._replace(value=mul(sp.Integer(w), t.value)) for j, w in weights.items() for t in self.basis[j]
        )
        return self.ansatz.solution([*self.particular, *scaled])

    def holds(self, member: ExplicitSolution) -> bool:
        return all(Prover().vanishes(member.in_symbols(law), self.ansatz.domain) for law in self.ansatz.laws)


def explicit_solutions(
    laws: Laws, exprs: Sequence[sp.Expr], domain: Domain, seed: int
) -> Iterator[tuple[Point, Solutions]]:
    """Ever larger spaces for the functions of the laws and of `exprs`, each with a point of `domain`."""
    calls = (split_jet(node)[0] for node in jets_in(*laws.all, *exprs))
    variables = {
        c.func: laws.ranking.signatures.get(c.func) or sp.symbols(f"x1:{len(c.args) + 1}") for c in calls
    }
    if any(map(is_discrete, variables)):
        return
    symbols = laws.parameters.union(*map(free, exprs))
    sampler = Sampler(domain, [call(sp.Tuple, *symbols)], seed)
    parameters = [symbol for symbol in sampler.symbols if symbol in laws.parameters]

    def options(wavenumber: int, symbol: sp.Symbol) -> list[sp.Expr]:
        """Equal values would hide a slip, but a wave needs parameters that give its wavenumber."""
        first = sampler.symbols.index(symbol) % len(_VALUES)
        tuned = sp.Integer(4) if wavenumber > 1 and parameters[:1] == [symbol] else ONE
        return [
            *([tuned] if wavenumber and symbol in parameters else []),
            *_VALUES[first:],
            *_VALUES[:first],
            ONE,
        ]

    for degree, waves, wavenumber in (space for space in _SPACES if laws.all or not space[1]):
        point = with_simple_values(sampler, partial(options, wavenumber))
        if point is None or point.unknowns:
            return
        values = {symbol: substitute(point.values[symbol], point.values) for symbol in laws.parameters}
        region = tuple((substitute(expr, values), signs) for expr, signs in laws.domain.facts)
        ansatz = _Ansatz([substitute(law, values) for law in laws.all], variables, Domain(region))
        if (solutions := ansatz.solutions(degree, waves, wavenumber)) is not None:
            needed = symbols.union(*map(free, point.solved.values()))
            shown = {symbol: value for symbol, value in point.values.items() if symbol in needed}
            yield Point(domain, shown, point.solved, {}, []), solutions


def with_fewest(weights: dict[int, int], is_good: Callable[[dict[int, int]], bool]) -> dict[int, int]:
    """Leave out parts of a combination, by halves, while it stays good."""
    size, trials = len(weights), 0
    while size > 1 and trials < _MOST_TRIALS:
        size, keys = (size + 1) // 2, [*weights]
        for start in reversed(range(0, len(keys), size)):
            rest = {j: weight for j, weight in weights.items() if j not in keys[start : start + size]}
            trials += 1
            weights = rest if trials <= _MOST_TRIALS and is_good(rest) else weights
    return weights


class _Ansatz:
    """For all the functions of a claim and its laws. The parameters in `laws` have their values already."""

    def __init__(
        self,
        laws: Sequence[sp.Expr],
        variables: Mapping[sp.FunctionClass, tuple[sp.Symbol, ...]],
        domain: Domain,
    ) -> None:
        self.laws, self._functions, self.domain = laws, list(variables), domain
        self._slots = {_cartesian(f): _slots(f, own) for f, own in variables.items()}
        # All Cartesian components of a field, even if the claim has only some of the others.
        for function in variables:
            if curved_chart(function) is not None:
                field = in_cartesian(function.component_of.field)
                self._slots |= {
                    component_function(field, axes): _slots(function, ()) for axes in field.indices
                }
        self._fixed = [
            _Term(f, _constant(f)) for f in dict.fromkeys(map(_cartesian, _coefficients(laws, variables)))
        ]

    def solution(self, terms: Sequence[_Term]) -> ExplicitSolution:
        def value_of(function: sp.FunctionClass) -> sp.Expr:
            return add(*(term.value for term in (*self._fixed, *terms) if term.function == function))

        return ExplicitSolution(
            {
                f: from_cartesian(f, value_of) if curved_chart(f) else (self._slots[f], value_of(f))
                for f in self._functions
            }
        )

    def solutions(self, degree: int, waves: Sequence[type], wavenumber: int) -> Solutions | None:
        fixed = {term.function for term in self._fixed}
        terms = [
            _Term(function, mul(unit, value))
            for function, slots in self._slots.items()
            if function not in fixed
            for value in _monomials(slots, degree, waves, wavenumber)
            for unit in ((ONE,) if is_real_valued(function) else (ONE, sp.I))
        ]
        if len(terms) > _MOST_TERMS:
            return None
        form, sources = NormalForm(self.domain), [*map(self.solution([]).in_symbols, self.laws)]
        images = [
            [sub(trial.in_symbols(law), source) for law, source in zip(self.laws, sources, strict=True)]
            for trial in (self.solution([term]) for term in terms if self.laws)
        ]

        def work() -> list[Vector]:
            rows: list[Vector] = [{} for _ in range(len(terms) + 1)]
            for j, source in enumerate(sources):
                fractions = [form.reduced(expr) for expr in (*(image[j] for image in images), source)]
                for row, vector in zip(rows, vectors_of(form.ring, fractions), strict=True):
                    row.update((f"{j} {monomial}", weight) for monomial, weight in vector.items())
            return rows

        try:
            *columns, source = form.run(work)
        except (TooLarge, Undefined):
            return None
        echelon = Echelon(columns)
        if (particular := echelon.combination({key: -weight for key, weight in source.items()})) is None:
            return None

        def combined(weights: Combination) -> list[_Term]:
            return [terms[j]._replace(value=mul(rational(w), terms[j].value)) for j, w in weights.items()]

        return Solutions(self, combined(particular), [*map(combined, echelon.relations)])


def _cartesian(function: sp.FunctionClass) -> sp.FunctionClass:
    component = component_of(function)
    return (
        function if component is None else component_function(in_cartesian(component.field), component.axes)
    )


def _slots(function: sp.FunctionClass, own: tuple[sp.Symbol, ...]) -> tuple[sp.Symbol, ...]:
    component = component_of(function)
    return own if component is None else (*CARTESIAN.coords, *component.field.also)


def _monomials(
    slots: Sequence[sp.Symbol], degree: int, waves: Sequence[type], wavenumber: int
) -> list[sp.Expr]:
    """A wave runs along z, or along the last variable that there is."""
    powers = [mul(*choice) for n in range(degree + 1) for choice in combinations_with_replacement(slots, n)]
    return (
        [mul(p, call(wave, mul(sp.Integer(wavenumber), slots[:3][-1]))) for wave in waves for p in powers]
        if waves and slots
        else powers
    )


def _constant(function: sp.FunctionClass) -> sp.Expr:
    """One, or the unit dyadic, as a medium's constants may be."""
    component = component_of(function)
    if component is not None and len(set(component.axes)) > 1:
        return ZERO
    return -ONE if signs_of(function) & (POSITIVE | NEGATIVE) == NEGATIVE else ONE


def _coefficients(
    laws: Sequence[sp.Expr], functions: Mapping[sp.FunctionClass, tuple[sp.Symbol, ...]]
) -> list[sp.FunctionClass]:
    """The functions that must be constants for the laws to be linear in the rest, or that keep one sign."""
    fixed = [
        function
        for function in functions
        if not signs_of(function) & NIL or not signs_of(function) & NEGATIVE
    ]
    nodes = [(law, node) for law in laws for node in jets_in(law)]
    orders = {
        split_jet(n)[0].func: sum(split_jet(n)[1])
        for _, n in sorted(nodes, key=lambda p: sum(split_jet(p[1])[1]))
    }
    for law, node in sorted(nodes, key=lambda pair: -orders[split_jet(pair[1])[0].func]):
        if split_jet(node)[0].func not in fixed:
            with suppress(Unsupported):
                fixed += (split_jet(other)[0].func for other in jets_in(slope_in(law, node)))
    return fixed
