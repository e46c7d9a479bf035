"""The candidates for a certificate: the special functions of a term, with rational coefficients.

The generators that depend on the variable are either plain, as t, sin t or eᵗ are, or special. A certificate
is sought as in the Risch–Norman heuristic: each product of special ones, times a polynomial in the plain
ones, over one denominator.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

import sympy as sp

from ...algebra.normal import NormalForm, Polynomial, RationalFunction, TooLarge, tidy
from ...algebra.tree import MINUS_ONE, add, div, free, substitute
from .operators import Step

# The powers of the special generators, by their numbers.
Key = tuple[tuple[int, int], ...]
# Arbitrary: the most products of special functions, and the most unknowns.
_MOST_KEYS, _MOST_COLUMNS = 24, 700


def is_plain(generator: sp.Expr, step: Step) -> bool:
    if generator == step.variable:
        return True
    is_wave = isinstance(generator, sp.sin | sp.cos | sp.exp) and not step.is_shift
    return is_wave and bool(tidy(div(generator.args[0], step.variable)).is_Rational)


def moving(form: NormalForm, variable: sp.Symbol) -> list[int]:
    return [j for j, generator in enumerate(form.ring.generators) if variable in free(generator)]


class Ansatz:
    def __init__(self, form: NormalForm, step: Step, targets: Sequence[RationalFunction]) -> None:
        self.form, self.ring, self.step = form, form.ring, step
        self._in_denominators: set[int] = set()
        for target in targets:
            self._note_denominator(target.denominator)
        # For each key, the degree of each plain generator in the targets' coefficients.
        self._degrees: dict[int, int] = defaultdict(int)
        self._seen: set[int] = set()
        self.keys: dict[Key, None] = {}
        self.denominator = self.ring.one.numerator
        # The factors of the denominator, as they were met.
        self._poles: list[Polynomial] = []
        for target in targets:
            self._take(target)
        if step.is_shift:
            moved = substitute(
                self.ring.polynomial_expr(self.denominator), {step.variable: add(step.variable, MINUS_ONE)}
            )
            self._widen(self._plain_part(form.reduced(moved).numerator))
        done = 0
        while done < len(self.keys):
            image = form.reduced(step(self.ring.expr(self._monomial(list(self.keys)[done]))))
            self._seen |= set(self.ring.generators_in(image.numerator * image.denominator))
            # The derivative of hyper(1/t²) brings powers of 1/t, beyond those that the term has.
            is_first = not done and not step.is_shift
            if is_first and any(self.ring.generators[j].has(sp.hyper) for j, _ in next(iter(self.keys))):
                self.denominator *= self._plain_part(image.denominator)
            for key in self._keys_of(image):
                self.keys |= {key: None} if len(self.keys) < _MOST_KEYS else {}
            done += 1

    def _note_denominator(self, bottom: Polynomial) -> None:
        """A special generator in a sum below the line can only be treated as plain."""
        own = set(moving(self.form, self.step.variable))
        for factor, _ in self.ring.factors(bottom)[1]:
            self._in_denominators |= (
                own.intersection(self.ring.generators_in(factor)) if len(factor) > 1 else set()
            )

    def _split(self) -> tuple[list[int], list[int]]:
        own, generators = moving(self.form, self.step.variable), self.ring.generators
        plain = [j for j in own if j in self._in_denominators or is_plain(generators[j], self.step)]
        return plain, [j for j in own if j not in plain]

    def _keys_of(self, value: RationalFunction) -> Iterator[Key]:
        special, below = self._split()[1], value.denominator.degrees()
        for exponents in {
            tuple(exponents[j] for j in special): None for exponents in value.numerator.monoms()
        }:
            powers = ((j, int(exponent - below[j])) for j, exponent in zip(special, exponents, strict=True))
            yield tuple(pair for pair in powers if pair[1])

    def _plain_part(self, polynomial: Polynomial) -> Polynomial:
        plain, part = set(self._split()[0]), self.ring.one.numerator
        for factor, count in self.ring.factors(polynomial)[1]:
            part *= factor**count if plain.intersection(self.ring.generators_in(factor)) else 1
        return part

    def _widen(self, bottom: Polynomial) -> None:
        new = bottom / self.denominator.gcd(bottom)
        self.denominator *= new
        self._poles += [factor for factor, count in self.ring.factors(new)[1] for _ in range(count)]

    def _take(self, target: RationalFunction) -> None:
        if target.numerator.is_zero():
            return
        self.keys |= dict.fromkeys(self._keys_of(target))
        self._widen(self._plain_part(target.denominator))
        self._seen |= set(self.ring.generators_in(target.numerator * target.denominator))
        above, below = target.numerator.degrees(), target.denominator.degrees()
        for j in self._split()[0]:
            self._degrees[j] = max(self._degrees[j], int(above[j] - below[j]))

    def _monomial(self, key: Key) -> RationalFunction:
        result = self.ring.one
        for j, exponent in key:
            result = self.ring.mul(
                result, self.ring.power(self.ring.from_polynomial(self.ring.context.gen(j)), exponent)
            )
        return result

    def _multipliers(self, slack: int) -> list[RationalFunction]:
        ring, ranges = self.ring, {}
        ring.generator(self.step.variable)
        plain = self._split()[0]
        bound = {
            j: rule.monomial.total_degree() - 1
            for rule in ring.rules
            for j in ring.generators_in(rule.monomial)
            if len(ring.generators_in(rule.monomial)) == 1
        }
        angles = {
            ring.generators[j].args[0]
            for j in plain
            if j in self._seen and isinstance(ring.generators[j], sp.sin | sp.cos)
        }
        for j in plain:
            generator = ring.generators[j]
            is_used = j in self._seen or (
                isinstance(generator, sp.sin | sp.cos) and generator.args[0] in angles
            )
            is_alone = generator == self.step.variable and not self._seen.intersection(plain)
            if is_used or is_alone:
                most = int(self.denominator.degrees()[j]) + self._degrees[j] + slack
                ranges[j] = range(int(min(most, bound.get(j, most))) + 1)
        if self.step.is_shift and len(ranges) == 1:
            ((j, degrees),) = ranges.items()
            return self._newton_basis(j, len(degrees))
        if prod(map(len, ranges.values())) * len(self.keys) > _MOST_COLUMNS:
            raise TooLarge
        powers = sorted(product(*ranges.values()), key=sum)
        return [self._monomial(tuple(zip(ranges, exponents, strict=True))) for exponents in powers]

    def _newton_basis(self, j: int, count: int) -> list[RationalFunction]:
        """It spans the first `count` powers of generator j, and brings in the poles one at a time.

        A certificate seldom has them all, and then it needs few of these.
        """
        ring, index, rest = self.ring, self.ring.context.gen(j), self.denominator
        found = [rest * index**power for power in range(count - int(rest.degrees()[j]))]
        for factor in self._poles:
            rest = rest / factor
            found += [rest * index**power for power in range(int(factor.degrees()[j]))]
        return [*map(ring.from_polynomial, found)]

    def columns(self, slack: int) -> list[tuple[RationalFunction, RationalFunction]]:
        """Each candidate, with its derivative or its difference. The simplest come first."""
        ring, step = self.ring, self.step

        def with_image(value: RationalFunction) -> tuple[RationalFunction, RationalFunction]:
            return value, self.form.reduced(step(ring.expr(value)))

        multipliers = self._multipliers(slack)
        if len(multipliers) * len(self.keys) > _MOST_COLUMNS:
            raise TooLarge
        below = ring.inverse(ring.from_polynomial(self.denominator))
        bases = [with_image(ring.reduce(ring.mul(self._monomial(key), below))) for key in self.keys]
        found = []
        for (m, m_image), (b, b_image) in product(map(with_image, multipliers), bases):
            value = ring.mul(m, b)
            if step.is_shift:
                found.append((value, ring.sub(ring.mul(m_image, b_image), value)))
            else:
                found.append((value, ring.add(ring.mul(m_image, b), ring.mul(m, b_image))))
        return found
