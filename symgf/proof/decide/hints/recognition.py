"""Recognise numbers: as a simple constant, or as one times a few of the claim's own factors."""

import cmath
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, permutations, product
from typing import NamedTuple

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

from ...._caching import cached_property
from ....algebra.fields import Node, rank_of
from ....algebra.functions import ALIAS_OF, is_member, prime
from ....algebra.tree import BINDERS, contains, free, walk
from ...mutants import other_kinds
from .places import Place, symbols_of
from .screen import Sample, Screen

# Arbitrary: the least and the greatest relative error of a number that is recognised.
_FINEST, _COARSEST = 1e-12, 1e-5
# Derived: a product of three cubes of so large a number is still a double.
_LARGEST = 1e30
# Each with its rarity.
_IRRATIONALS = (
    (sp.S.One, 0), (sp.pi, 1), (1 / sp.pi, 1), (sp.sqrt(2), 2), (sp.pi**2, 2), (sp.pi**-2, 2),
    (sp.sqrt(sp.pi), 2), (1 / sp.sqrt(sp.pi), 2), (sp.sqrt(2 * sp.pi), 2), (1 / sp.sqrt(2 * sp.pi), 2),
)  # fmt: skip
_PHASES = ((sp.S.One, 0), (sp.I, 1), (sp.exp(sp.I * sp.pi / 4), 2), (sp.exp(-sp.I * sp.pi / 4), 2))
_UNITS = [
    (size * phase, complex(size) * complex(phase), a + b)
    for (size, a), (phase, b) in product(_IRRATIONALS, _PHASES)
]
# Arbitrary: the largest denominator of a plain fraction, and of one beside π, i or a symbol.
_PLAIN_DENOMINATOR, _DENOMINATOR = 2000, 64
# Arbitrary: the parts of a claim that may be factors, and the most nodes in one.
_MOST_PARTS, _PART_SIZE = 16, 14
# Arbitrary: the products that are compared with a number, and those that are offered for it.
_MOST_PRODUCTS, _MOST_MATCHES = 600, 3


class Number(NamedTuple):
    """A value with its relative error."""

    value: complex
    error: float

    @staticmethod
    def of(ball: acb, scale: float = 0) -> "Number | None":
        """None if it is too rough to recognise. It is 0 if it is minute beside `scale`."""
        value, radius = complex(ball.mid()), float(ball.rad())
        if not (cmath.isfinite(value) and math.isfinite(radius)):
            return None
        if ball.contains(0) or abs(value) < _FINEST * scale:
            return Number(0, _FINEST) if radius <= _COARSEST * max(scale, 1) else None
        error = max(_FINEST, 100 * radius / abs(value)) if value else math.inf
        return Number(value, error) if error <= _COARSEST else None


class Guess(NamedTuple):
    expr: sp.Expr
    # About the logarithm of how many expressions are as simple.
    rarity: float


def constant(number: Number) -> Guess | None:
    """A fraction, perhaps times i, a root or a power of π."""
    if not number.value:
        return Guess(sp.S.Zero, 1)
    for unit, size, rarity in _UNITS:
        rest = number.value / size
        if abs(rest.imag) <= number.error * abs(rest) and 1e-6 < abs(rest) < 1e6:
            fraction = Fraction(rest.real).limit_denominator(_DENOMINATOR if rarity else _PLAIN_DENOMINATOR)
            height = abs(fraction.numerator) * fraction.denominator
            # Some fraction of that height lies within 1/height of any number.
            if abs(rest - float(fraction)) <= number.error * abs(rest) and height * number.error < 1e-4:
                return Guess(sp.Rational(fraction) * unit, rarity / 2 + math.log2(height) / 4)
    return None


class _Product(NamedTuple):
    factors: tuple[tuple[sp.Expr, float], ...]
    values: tuple[complex, ...]
    rarity: float

    @property
    def replaces_a_function(self) -> bool:
        """It divides out one function and brings in another, which would mend nearly any claim."""
        return len({exponent > 0 for base, exponent in self.factors if contains(base, sp.Function)}) > 1

    def times(self, other: "_Product") -> "_Product":
        values = tuple(a * b for a, b in zip(self.values, other.values, strict=True))
        return _Product(self.factors + other.factors, values, self.rarity + other.rarity)


class Factors:
    """What a claim may lack as a factor, with its values at some samples."""

    def __init__(self, screen: Screen, places: Sequence[Place], samples: Sequence[Sample]) -> None:
        self._screen, self._places, self._samples = screen, places, samples
        self._pairs: dict[int, tuple[list[float], list[tuple[_Product, _Product]]]] = {}

    @cached_property
    def _singles(self) -> list[_Product]:
        found: dict[tuple[complex, ...], _Product] = {}
        for base, exponents, rarity in _bases(self._screen, self._places):
            balls = [self._screen.value_of(base, sample) for sample in self._samples]
            values = [cmath.nan if ball is None else complex(ball.mid()) for ball in balls]
            for exponent in exponents if abs(_power(values[0], -1)) > 0 else ():
                powers = tuple(_power(value, float(exponent)) for value in values)
                own = rarity + (abs(exponent) != 1) / 2
                found.setdefault(powers, _Product(((base, exponent),), powers, own))
        return [_Product((), (1,) * len(self._samples), 0), *found.values()]

    def matching(self, numbers: Sequence[Number | None]) -> list[Guess]:
        """Products with these values, the simplest first. None stands for a sample that says nothing."""
        first = numbers[0]
        if first is None or not first.value:
            return []
        known = {j: number for j, number in enumerate(numbers) if number is not None}
        error = 10 * max(number.error for number in known.values())

        def fits(each: _Product) -> bool:
            scale = first.value / each.values[0]
            return not each.replaces_a_function and all(
                abs(scale * each.values[j] - n.value) <= error * abs(n.value) for j, n in known.items()
            )

        second = next((j for j, number in known.items() if j and number.value), None)
        products = (
            iter(self._singles)
            if second is None
            else self._with_ratio(second, math.log(abs(known[second].value / first.value)), error)
        )
        guesses: dict[sp.Expr, float] = {}
        for each in sorted(filter(fits, islice(products, _MOST_PRODUCTS)), key=lambda each: each.rarity):
            if (number := constant(Number(first.value / each.values[0], error))) is not None:
                expr = sp.Mul(number.expr, *(base**exponent for base, exponent in each.factors))
                guesses.setdefault(expr, each.rarity + number.rarity)
            if len(guesses) == _MOST_MATCHES:
                break
        return [Guess(*item) for item in guesses.items()]

    def _with_ratio(self, second: int, logarithm: float, error: float) -> Iterator[_Product]:
        """Up to three factors whose size changes so much between two samples. They meet in the middle."""
        logs = [
            (math.log(abs(each.values[second] / each.values[0])), each)
            for each in self._singles
            if abs(each.values[second]) > 0
        ]
        if second not in self._pairs:
            pairs = [(0.0, (logs[0][1],) * 2), *((a + b, (p, q)) for (a, p), (b, q) in combinations(logs, 2))]
            pairs.sort(key=lambda pair: pair[0])
            self._pairs[second] = [size for size, _ in pairs], [both for _, both in pairs]
        sizes, both = self._pairs[second]
        for own, single in logs:
            low, high = (bisect_left(sizes, logarithm - own + sign * error) for sign in (-1, 1))
            yield from (single.times(p).times(q) for p, q in both[low:high])


def _power(value: complex, exponent: float) -> complex:
    if 1 / _LARGEST < abs(value) < _LARGEST:
        return complex(value**exponent)
    return 0 if value == 0 and exponent > 0 else cmath.nan


def _bases(screen: Screen, places: Sequence[Place]) -> Iterator[tuple[sp.Expr, Sequence[float], float]]:
    """Each with its exponents and its rarity."""
    half, charts = sp.S.Half, screen.claim.charts
    symbols = symbols_of(screen.roots)
    whole = [symbol for symbol in symbols if symbol.is_integer]
    yield from ((symbol, (1, -1, 2, -2, 3, -3, half, -half), 1) for symbol in symbols)
    for n in whole:
        yield from (((-1) ** n, (1,), 1), (sp.I**n, (1, -1), 1))
        neumann = 1 + sp.KroneckerDelta(n, 0)
        usual = (n + 1, 2 * n + 1, neumann, n - 1, n + 2, 2 * n - 1, 2 * n + 3, sp.factorial(n), 2**n)
        yield from ((base, (1, -1), 1 + (j > 2) / 2) for j, base in enumerate(usual))
    for n, m in permutations(whole[:3], 2):
        yield sp.factorial(n + m) / sp.factorial(n - m), (1, -1), 2
    scales = [factor for chart in charts for h in chart.scale for factor in sp.Mul.make_args(h)]
    nodes = dict.fromkeys([*scales, *(place.node for place in places)])
    parts = (node for node in nodes if _may_be_factor(node) and free(node) <= set(symbols))
    chosen = list(islice(parts, _MOST_PARTS))
    yield from (
        (node, (1, -1, 2, -2), 1.5 if node in scales or node.is_Pow else 3 if node.is_Add else 4.5)
        for node in chosen
    )
    relatives = (
        relative for node in chosen if isinstance(node, sp.Function) for relative in _relatives(node)
    )
    yield from ((node, (1, 2), 5) for node in islice(dict.fromkeys(relatives), _MOST_PARTS))


def _relatives(function: sp.Function) -> Iterator[sp.Expr]:
    """What stands beside it in a recurrence, in a product rule or in Pythagoras's theorem."""
    if isinstance(function, AppliedUndef):
        yield from (function.diff(argument) for argument in function.args if argument.is_Symbol)
    elif is_member(function.func) or function.func in ALIAS_OF:
        order, *others = function.args
        yield from (function.func(order + step, *others) for step in (1, -1, 2, -2) if others)
        yield prime(function)
    else:
        yield from (mend.result for mend in islice(other_kinds(function), 1))


def _may_be_factor(node: sp.Basic) -> bool:
    is_root = node.is_Pow and not node.exp.is_Integer and not (node.base.is_Symbol and node.exp.is_Number)
    return (
        (node.is_Add or is_root or isinstance(node, sp.Function | sp.Derivative))
        and not contains(node, Node, sp.DiracDelta, sp.Heaviside, sp.Limit, sp.Order, *BINDERS)
        and not rank_of(node)
        and sum(1 for _ in walk(node)) <= _PART_SIZE * (1 if node.is_Add else 2)
    )
