"""Complete a system of laws by its integrability conditions, and reduce by it.

This is Ritt's reduction, with the pairs of Riquier and Janet. It follows the general case, in which no
leading coefficient vanishes (Rosenfeld 1959; Boulier, Lazard, Ollivier and Petitot 1995). Each equation
remembers how it came from the laws, so that a proof can be checked, and shows what it divided by.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple, TypeVar

import sympy as sp

from ...algebra.functions import differentiate, is_unknown
from ...algebra.normal import Domain, NormalForm, Polynomial, RationalFunction, Ring, TooLarge
from ...algebra.tree import free
from ..prover import Prover
from .conjugates import restored
from .ranking import Derivative, Ranking, has_unknowns, jets_in

Result = TypeVar("Result")
# The multiplier of each derivative of each law. A law is known by its place in the list.
Certificate = dict[tuple[int, tuple[int, ...]], RationalFunction]

# Arbitrary: the most equations that a completion takes up, the most steps in one reduction, and the most
# terms in one fraction.
_MOST_EQUATIONS, _MOST_STEPS, _MOST_TERMS = 400, 2000, 3000
# Fitted: a second derivative of each function has a generator without a restart.
_GENERATORS_PER_FUNCTION = 10


class Multiple(NamedTuple):
    """A multiple of an equation, or of its derivative along one axis."""

    factor: RationalFunction
    equation: "Equation"
    axis: int | None = None


@dataclass(eq=False)
class Equation:
    """value = 0. It is a law, or else the sum of its `sources`. If it has a leader, it is monic in that."""

    value: RationalFunction
    sources: list[Multiple]
    law: int | None = None
    leader: Derivative | None = None
    degree: int = 1
    derivatives: dict[int, "Equation"] = field(default_factory=dict)
    certificate: Certificate | None = None


class System:
    """The completion of some laws. Its fractions belong to one ring, and last only within one `run`."""

    def __init__(self, laws: Sequence[sp.Expr], ranking: Ranking, domain: Domain) -> None:
        self.laws, self.ranking = laws, ranking
        self.form = NormalForm(domain, generators=_GENERATORS_PER_FUNCTION * len(ranking.signatures))
        self._ring: Ring | None = None
        self.run(lambda: None)

    @property
    def ring(self) -> Ring:
        return self.form.ring

    def run(self, work: Callable[[], Result]) -> Result:
        """Do `work`. If the ring has to change, the laws are completed again first."""

        def in_the_current_ring() -> Result:
            if self._ring is not self.ring:
                self._complete()
                self._ring = self.ring
            return work()

        return self.form.run(in_the_current_ring)

    def _complete(self) -> None:
        self.basis: list[Equation] = []
        # A consequence that holds no unknown, if there is one. The completion ends there.
        self.constraint: Equation | None = None
        # The integrability conditions that came to nothing.
        self.identities: list[Equation] = []
        # Where none of these vanishes, a solution of the basis solves the laws.
        self.leading_coefficients: list[RationalFunction] = []
        self.is_complete = False
        self._derivatives: dict[int, Derivative | None] = {}
        self._slopes: dict[tuple[int, int], RationalFunction] = {}
        self._rules: dict[Derivative, Equation | None] = {}
        pending = [Equation(self.form.reduced(law), [], j) for j, law in enumerate(self.laws)]
        pending.sort(key=self._height)
        try:
            self.is_complete = self._take_up(pending) and not self._hides_a_leader()
        except TooLarge:
            return

    def _take_up(self, pending: list[Equation]) -> bool:
        examined: set[tuple[Equation, object]] = set()
        for _ in range(_MOST_EQUATIONS):
            if not pending and (condition := next(self._conditions(examined), None)) is not None:
                pending.append(condition)
            if not pending:
                return True
            equation = self._reduced_equation(pending.pop(0))
            if self._is_identity(equation.value.numerator):
                self.identities.append(equation)
            elif self._leader_index(equation.value.numerator) is None:
                if not has_unknowns(self.ring.polynomial_expr(equation.value.numerator)):
                    self.constraint = equation
                return False
            else:
                pending += self._admit(self._monic(equation))
        return False

    def _is_identity(self, polynomial: Polynomial) -> bool:
        """Also by the equations between parameters that could not be solved, which the ring does not know."""
        domain = self.form.domain
        if polynomial.is_zero() or not domain.equations or self._leader_index(polynomial) is not None:
            return bool(polynomial.is_zero())
        return Prover().vanishes(restored(self.ring.polynomial_expr(polynomial)), domain)

    def _height(self, equation: Equation) -> tuple[object, ...]:
        index = self._leader_index(equation.value.numerator)
        return () if index is None else self.ranking.key(self._known_derivative(index))

    def _admit(self, new: Equation) -> list[Equation]:
        """Add it to the basis, and return the equations that it displaces."""

        def is_displaced(old: Equation) -> bool:
            assert new.leader is not None
            assert old.leader is not None
            # A tail may stay as it is, since reduction goes on into it.
            parts = [old.value.denominator, *([old.value.numerator] if old.degree > 1 else [])]
            inside = (self.derivative_at(j) for part in parts for j in self.ring.generators_in(part))
            return any(new.leader.divides(each) for each in (old.leader, *filter(None, inside)))

        displaced = [old for old in self.basis if is_displaced(old)]
        self.basis = [*(old for old in self.basis if old not in displaced), new]
        self._rules.clear()
        return displaced

    def _conditions(self, examined: set[tuple[Equation, object]]) -> Iterator[Equation]:
        """The integrability conditions that have not been examined."""
        ring, variables = self.ring, self.ranking.variables
        for equation in self.basis:
            assert equation.leader is not None
            arguments = self.ranking.signatures[equation.leader.function]
            for axis in (j for j, variable in enumerate(variables) if variable not in arguments):
                if (equation, axis) not in examined and not variables[axis].is_integer:
                    examined.add((equation, axis))
                    yield Equation(
                        self.derivative(equation.value, axis), [Multiple(ring.one, equation, axis)]
                    )
        for first, second in combinations(self.basis, 2):
            assert first.leader is not None
            assert second.leader is not None
            if first.leader.function == second.leader.function and (first, second) not in examined:
                examined.add((first, second))
                orders = tuple(map(max, first.leader.orders, second.leader.orders))
                a, b = (self._prolonged(each, orders) for each in (first, second))
                sources = [Multiple(ring.one, a), Multiple(ring.number(-1), b)]
                yield Equation(ring.reduce(ring.sub(a.value, b.value)), sources)

    def _hides_a_leader(self) -> bool:
        """A derivative that the laws fix stands inside a function, as f might in sin f, beyond reduction."""
        parts = (part for equation in self.basis for part in equation.value)
        inside = (self.ring.generators[j] for part in parts for j in self.ring.generators_in(part))
        nested = jets_in(*(generator for generator in inside if not is_unknown(generator)))
        return any(self.rule(each) for each in map(self.ranking.derivative_of, nested) if each)

    def derivative_at(self, index: int) -> Derivative | None:
        """The derivative of an unknown that a generator is, if it is one."""
        if index not in self._derivatives:
            generator = self.ring.generators[index]
            self._derivatives[index] = (
                self.ranking.derivative_of(generator) if is_unknown(generator) else None
            )
        return self._derivatives[index]

    def _known_derivative(self, index: int) -> Derivative:
        derivative = self.derivative_at(index)
        assert derivative is not None
        return derivative

    def _descending(self, polynomial: Polynomial) -> list[int]:
        """The generators in it that are derivatives of unknowns, from the highest down."""
        present = (j for j in self.ring.generators_in(polynomial) if self.derivative_at(j))
        return sorted(present, key=lambda j: self.ranking.key(self._known_derivative(j)), reverse=True)

    def _leader_index(self, polynomial: Polynomial) -> int | None:
        return next(iter(self._descending(polynomial)), None)

    def _monic(self, equation: Equation) -> Equation:
        ring, (numerator, denominator) = self.ring, equation.value
        index = self._leader_index(numerator)
        assert index is not None
        degree = int(numerator.degrees()[index])
        lead = equation.value.with_parts(numerator // ring.context.gen(index) ** degree, denominator)
        self.leading_coefficients.append(lead)
        scale = ring.inverse(lead)
        value = ring.reduce(ring.mul(equation.value, scale))
        return Equation(value, [Multiple(scale, equation)], None, self._known_derivative(index), degree)

    def derivative(self, value: RationalFunction, axis: int) -> RationalFunction:
        """The total derivative along one variable."""
        ring = self.ring
        above, below = (self._polynomial_derivative(part, axis) for part in value)
        reciprocal = value.with_parts(ring.one.numerator, value.denominator)
        return ring.reduce(ring.mul(ring.sub(above, ring.mul(value, below)), reciprocal))

    def _polynomial_derivative(self, polynomial: Polynomial, axis: int) -> RationalFunction:
        ring, variable = self.ring, self.ranking.variables[axis]
        total = ring.zero
        whole = ring.from_polynomial(polynomial)
        for index in ring.generators_in(polynomial):
            if variable in free(ring.generators[index]):
                if (index, axis) not in self._slopes:
                    self._slopes[index, axis] = self.form.reduced(
                        differentiate(ring.generators[index], variable)
                    )
                partial = whole.with_parts(polynomial.derivative(index), whole.denominator)
                total = ring.add(total, ring.mul(partial, self._slopes[index, axis]))
        return total

    def _prolonged(self, equation: Equation, orders: Sequence[int]) -> Equation:
        """Its derivative whose leader has these orders."""
        for axis, order in enumerate(orders):
            while equation.leader is not None and equation.leader.orders[axis] < order:
                if axis not in equation.derivatives:
                    sources = [Multiple(self.ring.one, equation, axis)]
                    raised = Equation(self.derivative(equation.value, axis), sources)
                    raised.leader = equation.leader.raised(axis)
                    equation.derivatives[axis] = self._monic(raised) if equation.degree > 1 else raised
                equation = equation.derivatives[axis]
        return equation

    def rule(self, derivative: Derivative) -> Equation | None:
        """The equation that has it as leader. None if it is parametric: the laws leave it free."""
        if derivative not in self._rules:
            found = next((e for e in self.basis if e.leader and e.leader.divides(derivative)), None)
            self._rules[derivative] = found and self._prolonged(found, derivative.orders)
        return self._rules[derivative]

    def reduce(self, value: RationalFunction) -> tuple[RationalFunction, list[Multiple]]:
        """The remainder, and the multiples of equations by which `value` exceeds it."""
        ring, multiples = self.ring, list[Multiple]()
        for _ in range(_MOST_STEPS):
            if len(value.numerator) + len(value.denominator) > _MOST_TERMS:
                break
            for index in self._descending(value.numerator):
                if (rule := self.rule(self._known_derivative(index))) is not None:
                    quotient = value.numerator // ring.context.gen(index) ** rule.degree
                    if not quotient.is_zero():
                        break
            else:
                return value, multiples
            factor = value.with_parts(quotient, value.denominator)
            multiples.append(Multiple(factor, rule))
            value = ring.reduce(ring.sub(value, ring.mul(factor, rule.value)))
        raise TooLarge

    def _reduced_equation(self, equation: Equation) -> Equation:
        remainder, multiples = self.reduce(equation.value)
        taken = (each._replace(factor=self.ring.scale(each.factor, -1)) for each in multiples)
        return Equation(remainder, [Multiple(self.ring.one, equation), *taken])

    def certificate(self, multiples: Iterable[Multiple]) -> Certificate:
        """A sum of multiples of equations, in terms of the laws."""
        ring, total = self.ring, Certificate()
        for factor, equation, axis in multiples:
            if equation.certificate is None:
                itself = {(equation.law or 0, (0,) * len(self.ranking.variables)): ring.one}
                equation.certificate = self.certificate(equation.sources) if equation.sources else itself
            for key, multiplier in self._differentiated(equation.certificate, axis):
                total[key] = ring.reduce(ring.add(total.get(key, ring.zero), ring.mul(factor, multiplier)))
                if len(total[key].numerator) > _MOST_TERMS:
                    raise TooLarge
        return {key: multiplier for key, multiplier in total.items() if not multiplier.numerator.is_zero()}

    def _differentiated(
        self, certificate: Certificate, axis: int | None
    ) -> Iterator[tuple[tuple[int, tuple[int, ...]], RationalFunction]]:
        for (law, orders), multiplier in certificate.items():
            if axis is None:
                yield (law, orders), multiplier
            else:
                yield (law, orders), self.derivative(multiplier, axis)
                yield (law, tuple(n + (j == axis) for j, n in enumerate(orders))), multiplier
