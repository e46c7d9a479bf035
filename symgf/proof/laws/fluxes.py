"""Write an integrand as a divergence, by the laws if there are any. The caller proves the result.

Each term c ∂u of the integrand suggests a term c u of the flux, and linear algebra finds their weights.
"""

from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import differentiate, is_unknown
from ...algebra.normal import Domain, NormalForm, RationalFunction, TooLarge, Undefined, rational
from ...algebra.tree import (
    ZERO,
    add,
    call,
    div,
    flattened,
    free,
    jet,
    mul,
    power,
    split_jet,
)
from ..holonomic import solution
from .echelon import Echelon, vectors_of
from .ranking import has_unknowns, jets_in
from .reduction import Reducer

Flux = dict[sp.Symbol, sp.Expr]
# A variable, and a term of the flux along it.
_Candidate = tuple[sp.Symbol, sp.Expr]
# Arbitrary: how often the derivatives of the candidates may suggest more. The most candidates that the
# integrand itself may suggest, the most in all, and the most whose weights may depend on parameters.
_ROUNDS, _MOST_FIRST, _MOST_LATER, _MOST_WITH_PARAMETERS = 4, 3000, 500, 120
# Fitted: the generators of a vector Green's theorem.
_GENERATORS = 100


class FluxFinder:
    """For the integrands over one box, whose inside is `domain`."""

    def __init__(self, variables: Iterable[sp.Symbol], domain: Domain, reducer: Reducer) -> None:
        self._variables, self._reducer = frozenset(variables), reducer
        self._form = NormalForm(domain, generators=_GENERATORS)
        self._traded: dict[sp.Expr, list[sp.Expr]] = {}

    def normal(self, expr: sp.Expr) -> sp.Expr:
        """In lowest terms, without the laws."""
        return self._form.run(lambda: self._form.ring.expr(self._form.reduced(expr)))

    def flux(self, integrand: sp.Expr, directions: Sequence[sp.Symbol]) -> Flux | None:
        """F along `directions`. By the laws, no unknown varies along them in the integrand less Σ ∂F."""
        try:
            return self._form.run(lambda: self._search(integrand, directions))
        except (TooLarge, Undefined, Unsupported):
            return None

    def _by_laws(self, expr: sp.Expr) -> RationalFunction:
        return self._form.reduced(self._reducer.guess(expr))

    def _search(self, integrand: sp.Expr, directions: Sequence[sp.Symbol]) -> Flux | None:
        ring = self._form.ring
        along = frozenset(directions or self._variables)
        terms = [
            term
            for term in self._terms(self._by_laws(integrand))
            if any(not along.isdisjoint(free(node)) for node in jets_in(term))
        ]
        if not terms:
            return {}
        target = self._form.reduced(add(*terms))
        images: dict[_Candidate, RationalFunction] = {}
        fresh = [*self._terms(self._form.reduced(integrand)), *terms]
        for count in range(_ROUNDS if directions else 0):
            new = {c: None for term in fresh for c in self._lowered(term, directions) if c not in images}
            if len(images) + len(new) > (_MOST_LATER if count else _MOST_FIRST):
                break
            images |= {(v, term): self._by_laws(differentiate(term, v)) for v, term in new}
            if new and (weights := self._weights(list(images.values()), target)) is not None:
                chosen = [(*candidate, weights[j]) for j, candidate in enumerate(images) if j in weights]
                parts = {
                    v: add(*(mul(w, term) for along, term, w in chosen if along == v)) for v in directions
                }
                return {
                    v: ring.expr(self._form.reduced(part)) for v, part in parts.items() if part is not ZERO
                }
            if count + 1 == _ROUNDS or sum(len(images[c].numerator) for c in new) > _MOST_LATER:
                break
            fresh = [term for candidate in new for term in self._terms(images[candidate])]
            fresh += [
                other for term in dict.fromkeys(fresh) for other in self._with_a_derivative(term, False)
            ]
            fresh += (
                [] if count else [other for term in terms for other in self._with_a_derivative(term, True)]
            )
        return None

    def _weights(self, images: list[RationalFunction], target: RationalFunction) -> dict[int, sp.Expr] | None:
        ring = self._form.ring
        *columns, goal = vectors_of(ring, [*images, target])
        if (numbers := Echelon(columns).combination(goal)) is not None:
            return {j: rational(weight) for j, weight in numbers.items()}
        if len(images) > _MOST_WITH_PARAMETERS or not self._reducer.laws.regular:
            return None
        varying = [
            j
            for j, g in enumerate(ring.generators)
            if has_unknowns(g) or not self._variables.isdisjoint(free(g))
        ]
        found = solution(ring, [[*images, target]], [varying])
        return None if found is None else {j: ring.expr(weight) for j, weight in found.items()}

    def _terms(self, value: RationalFunction) -> list[sp.Expr]:
        ring = self._form.ring
        below = ring.polynomial_expr(value.denominator)
        return [div(term, below) for term in sp.Add.make_args(ring.polynomial_expr(value.numerator))]

    def _lowered(self, term: sp.Expr, directions: Sequence[sp.Symbol]) -> Iterator[_Candidate]:
        """The term with one derivative taken off one of its factors."""
        for node, others in _each_jet(term):
            function_call, orders = split_jet(_bare(node))
            for variable in directions if any(orders) else ():
                slopes = [self._slope(argument, variable) for argument in function_call.args]
                length = add(*(power(slope, 2) for slope in slopes))
                for slot in (j for j, slope in enumerate(slopes) if orders[j] and slope is not ZERO):
                    lower = jet(function_call, [n - (j == slot) for j, n in enumerate(orders)])
                    lower = lower if is_unknown(node) else call(sp.conjugate, lower)
                    value = self._form.reduced(mul(others, lower, div(slopes[slot], length)))
                    for each in self._terms(value):
                        yield variable, mul(*(factor for factor in flattened(each) if not factor.is_Rational))

    def _slope(self, argument: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        return self._form.argument(differentiate(argument, variable))

    def _with_a_derivative(self, term: sp.Expr, is_stated: bool) -> Iterator[sp.Expr]:
        """The term with a factor traded for a derivative that a law ties to it, as H is for curl E.

        Beyond the integrand's own terms, only a derivative is traded.
        """
        for node, others in _each_jet(term):
            if not (is_stated or any(split_jet(_bare(node))[1])):
                continue
            for traded in self._trades(node):
                yield from self._terms(self._form.reduced(mul(others, traded)))

    def _trades(self, node: sp.Expr) -> list[sp.Expr]:
        if node not in self._traded:
            found = []
            for leader, slope in self._reducer.derivatives_tied_to(_bare(node)):
                parts = self._terms(self._form.reduced(slope))
                found += [div(leader, part) for part in [p for p in parts if not has_unknowns(p)] or parts]
            self._traded[node] = found if is_unknown(node) else [call(sp.conjugate, each) for each in found]
        return self._traded[node]


def _bare(node: sp.Expr) -> sp.Expr:
    return node.args[0] if isinstance(node, sp.conjugate) else node


def _each_jet(term: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each factor that is a jet or its conjugate, with the product of the others."""
    factors = [*flattened(term)]
    for position, factor in enumerate(factors):
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if is_unknown(_bare(base)) and exponent.is_Integer and exponent > 0:
            yield base, mul(*factors[:position], power(base, exponent - 1), *factors[position + 1 :])
