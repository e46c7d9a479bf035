"""Points of a domain: ordinary ones, special ones, and ones at every scale that the claim mentions."""

import cmath
import math
import random
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from weakref import WeakKeyDictionary

import sympy as sp
from flint import acb, arb, ctx, fmpq

from ..._caching import cached_property
from ..._errors import ConvergenceError
from ..._sympy import declared_assumptions
from ...algebra.balls import Evaluator
from ...algebra.functions import evaluated
from ...algebra.normal import NEGATIVE, NIL, NONREAL, POSITIVE, Domain, linear_form, tidy
from ...algebra.tree import (
    BINDERS,
    ZERO,
    Binder,
    Place,
    call,
    contains,
    free,
    ordered,
    rewrite,
    substitute,
    walk,
)
from ...numerics.balls import NAN, find_root, log2, midpoint_modulus, precision
from .test_functions import with_test_functions

# Arbitrary: the precisions at which a sign is read at a point, and at which a quick test is made there.
SIGN_BITS, QUICK_BITS = 160, 128
# Arbitrary: a root of the equations with a larger modulus is not of moderate size.
_MAX_ROOT = 60
# Arbitrary: a search makes so many draws, then so many descents, each of so many steps for each symbol.
_SEARCH_DRAWS, _DESCENTS, _DESCENT_STEPS = 150, 4, 120
# Arbitrary: the hundredths between which a value of moderate size is drawn.
_MODERATE = (31, 289)
# A search depends only on its domain, its seed, its symbols and its scales.
_FAILED_SEARCHES: WeakKeyDictionary[Domain, set[Hashable]] = WeakKeyDictionary()

# Values that some symbols must take.
Values = Mapping[sp.Symbol, sp.Expr | int]


class Point:
    """A sample point. Its values are exact, but for the `unknowns`, which are a root of the `equations`.

    That root is computed by Newton's method, at whatever precision is in force.
    """

    def __init__(
        self,
        domain: Domain,
        values: dict[sp.Symbol, sp.Expr],
        solved: dict[sp.Symbol, sp.Expr],
        unknowns: Mapping[sp.Symbol, int],
        equations: list[sp.Expr],
    ) -> None:
        self.values, self.solved, self.equations = {**values, **solved}, solved, equations
        self.domain = domain
        self.unknowns = unknowns  # with 1 for a real one, 2 for a complex one
        self._roots: dict[int, list[arb] | None] = {}

    def evaluator(self, digits: int = 25) -> Evaluator:
        if not self.unknowns:
            return Evaluator(self.values, digits)
        if ctx.prec not in self._roots:
            self._roots[ctx.prec] = find_root(self._residuals, self._start())
        root = self._roots[ctx.prec]
        values = {**self.values, **self._values_at(root)} if root else dict.fromkeys(self.values, NAN)
        return Evaluator(values, digits)

    def with_values(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Point":
        """It need not lie in the domain. What is solved for stays so."""
        return Point(self.domain, {**self.values, **values}, self.solved, self.unknowns, self.equations)

    def is_far_out(self) -> bool:
        """Newton's method may run off to a root so far out that nothing can be integrated there."""
        evaluator = self.evaluator()
        return any(midpoint_modulus(evaluator.ball(symbol)) > _MAX_ROOT for symbol in self.unknowns)

    def _start(self) -> list[arb]:
        known = next((root for root in self._roots.values() if root), None)
        balls = [(Evaluator({}).ball(self.values[s]), parts) for s, parts in self.unknowns.items()]
        return known or [part for ball, parts in balls for part in (ball.real, ball.imag)[:parts]]

    @cached_property
    def _fixed(self) -> Evaluator:
        """An evaluator that caches, across Newton steps, what does not depend on the unknowns."""
        return Evaluator(self.values)

    def _values_at(self, root: list[arb]) -> dict[sp.Symbol, acb]:
        parts = iter(root)
        return {s: acb(*islice(parts, count)) for s, count in self.unknowns.items()}

    def _residuals(self, root: list[arb]) -> list[arb]:
        moving = {s: value for s, value in self.solved.items() if free(value)}
        evaluator = Evaluator({**self._values_at(root), **moving}, parent=self._fixed)
        return [part for value in map(evaluator.ball, self.equations) for part in (value.real, value.imag)]


def sign_of(value: acb) -> int:
    """The sign of a ball, as one bit of a set of signs. 0 if the ball does not determine it."""
    if value.is_zero():
        return NIL
    if not value.imag.is_zero():
        return NONREAL if value.is_finite() and not value.imag.contains(0) else 0
    return POSITIVE if value.real > 0 else NEGATIVE if value.real < 0 else 0


def constants_in(*exprs: sp.Expr) -> list[Fraction]:
    """The sizes of the numbers that a claim mentions. Something may happen at any of them."""
    found: dict[Fraction, None] = {}
    for node in walk(*exprs):
        if node.is_Rational and node.p:
            found[abs(Fraction(node.p, node.q))] = None
        elif isinstance(node, sp.Expr) and node.args and not free(node) and not _is_expensive(node):
            with precision(64):
                exponent = log2(midpoint_modulus(Evaluator({}).ball(node)))
            if 8 < abs(exponent) < 2**14:
                found[Fraction(2) ** round(exponent)] = None
    return list(found)


def _is_expensive(node: sp.Expr) -> bool:
    return contains(node, sp.Sum, sp.Integral, sp.Product, Binder, Place, sp.core.function.AppliedUndef)


class Sampler:
    """Draws seeded random points of a domain, for evaluating `exprs`, which hold no undefined functions."""

    def __init__(self, domain: Domain, exprs: Iterable[sp.Expr], seed: int) -> None:
        self.domain, self.seed, self.generator = domain, seed, random.Random(seed)
        self._unconditioned = Domain(kinds=domain.kinds)
        self.facts = [(with_test_functions(expr), signs) for expr, signs in domain.facts]
        self.equations = [with_test_functions(equation) for equation in domain.equations]
        self.solved = {symbol: with_test_functions(value) for symbol, value in domain.solved.items()}
        self.exprs = [*exprs, *(expr for expr, _ in self.facts), *self.equations, *self.solved.values()]
        self.symbols = ordered(frozenset().union(*map(free, self.exprs)).difference(self.solved))
        self.integers = [symbol for symbol in self.symbols if domain.is_integer(symbol)]
        self.continuous = [symbol for symbol in self.symbols if symbol not in self.integers]
        bounds = {s: domain.bounds(s) if domain.is_real(s) else (None, None) for s in self.symbols}
        self.bounds = {s: [None if end is None else _as_fraction(end) for end in bounds[s]] for s in bounds}

    def within(self, part: Domain) -> "Sampler":
        """A sampler for a part of the domain."""
        return Sampler(part, self.exprs, self.seed)

    def point_in(self, part: Domain) -> Point | None:
        """`within(part).search_point()`. The components of one claim share each search that fails."""
        sampler = self.within(part)

        def key() -> Hashable:
            return self.seed, (*sampler.symbols,), (*sampler.scales,)

        if part in _FAILED_SEARCHES and key() in _FAILED_SEARCHES[part]:
            return None
        if (point := sampler.search_point()) is None:
            _FAILED_SEARCHES.setdefault(part, set()).add(key())
        return point

    def own_signs(self, symbol: sp.Symbol) -> int:
        """The signs that the symbol's assumptions allow."""
        return self._unconditioned.sign(symbol)

    def moderate_point(self, attempts: int = 20, fixed: Values | None = None) -> Point | None:
        """A point whose values are near 1 in size, but for those that are `fixed`."""
        return next(filter(None, (self.draw(0, fixed) for _ in range(attempts))), None)

    def generic_point(self, attempts: int = 30) -> Point | None:
        """A point of moderate size, if there is one; else one wherever the domain lies."""
        spreads = [0] * attempts + [1] * (attempts // 3) + [None] * attempts
        return next(filter(None, map(self.draw, spreads)), None)

    def search_point(self) -> Point | None:
        """Any point of the domain. A region too small to hit is found by random descent on `_violation`."""
        point = self.generic_point(_SEARCH_DRAWS)
        for _ in range(0 if point or self.equations or not self.continuous else _DESCENTS):
            with precision(SIGN_BITS):
                values = self.random_values({}, 0)
                gap, step = self._violation(values), Fraction(1, 2)
                for _ in range(_DESCENT_STEPS * len(self.continuous)):
                    symbol = self.generator.choice(self.continuous)
                    move = sp.Rational(shortened(step * Fraction(self.generator.uniform(-1, 1)), step / 50))
                    trial = {
                        **values,
                        symbol: values[symbol]
                        + move * (1 if self.domain.is_real(symbol) else self.generator.choice((1, sp.I))),
                    }
                    trial_gap = self._violation(trial)
                    if trial_gap < gap:
                        values, gap, step = trial, trial_gap, min(2 * step, Fraction(4))
                    else:
                        step = Fraction(float(step) * 0.8)
                    if gap == 0:
                        return self.draw(fixed=values)
        return point

    def _violation(self, values: dict[sp.Symbol, sp.Expr]) -> float:
        """How far the facts are from holding. Infinite outside the symbols' own assumptions."""
        evaluator = Evaluator({**values, **self.solved})
        if not all(sign_of(evaluator.ball(symbol)) & self.own_signs(symbol) for symbol in self.continuous):
            return math.inf
        balls = ((evaluator.ball(expr), signs) for expr, signs in self.facts if not _is_expensive(expr))
        gaps = [float(midpoint_modulus(ball)) + 1e-300 for ball, signs in balls if not sign_of(ball) & signs]
        return math.inf if any(map(math.isnan, gaps)) else sum(gaps)

    def random_values(self, fixed: Values, spread: float | None = 0) -> dict[sp.Symbol, sp.Expr]:
        values = {symbol: sp.sympify(value) for symbol, value in fixed.items()}
        pending = [symbol for symbol in self.symbols if symbol not in values]
        self.generator.shuffle(pending)
        for symbol in pending:
            values[symbol] = self._value(symbol, values, spread)
        return values

    def draw(self, spread: float | None = 0, fixed: Values | None = None) -> Point | None:
        """One attempt. `spread` is in decades; None also draws on the claim's own numbers."""
        with precision(SIGN_BITS):
            values = self.random_values(fixed or {}, spread)
            point = Point(self.domain, values, self.solved, self._unknowns(fixed or {}), self.equations)
            try:
                is_moderate = spread != 0 or not point.is_far_out()
                return point if is_moderate and self._is_inside(point) else None
            except ConvergenceError:
                return None

    def holds(self, point: Point) -> bool:
        """Whether the point lies in the domain, with no root far out."""
        with precision(SIGN_BITS), suppress(ConvergenceError):
            return not point.is_far_out() and self._is_inside(point)
        return False

    @cached_property
    def scales(self) -> list[Fraction]:
        """The claim's own constants that are far from 1, and their reciprocals."""
        return [c**power for c in constants_in(*self.exprs) for power in (1, -1) if not 0.2 < c < 5]

    def _size(self, spread: float | None) -> Fraction:
        generator = self.generator
        size = Fraction(generator.randint(*_MODERATE), 100)
        if spread is None:
            if self.scales and generator.random() < 0.6:
                return size * generator.choice(self.scales) * generator.choice((1, 1, 2, 5, 20))
            spread = generator.choice((1, 2, 4, 12))
        decades = generator.randint(-int(spread), int(spread))
        return size * Fraction(10) ** decades if decades else size

    def _value(self, symbol: sp.Symbol, values: dict[sp.Symbol, sp.Expr], spread: float | None) -> sp.Expr:
        generator = self.generator
        value = self._size(spread) * generator.choice((1, -1))
        if symbol in self.domain.stated_sectors and not self.domain.is_real(symbol):
            return self._in_sector(symbol, abs(value))
        if not self.domain.is_real(symbol):
            real = sp.S.Zero if symbol.is_imaginary else _as_rational(value)
            return real + sp.I * _as_rational(self._size(spread) * generator.choice((1, -1)))
        low, high = self._range(symbol, values)
        if symbol in self.integers:
            value = Fraction(generator.randint(-5, 5) if spread == 0 else round(value))
        if low is not None and high is not None and not low < value < high:
            value = shortened(low + (high - low) * Fraction(generator.randint(4, 96), 100), (high - low) / 50)
        elif low is not None and value <= low:
            value = shortened(low + abs(value), abs(value) / 50)
        elif high is not None and value >= high:
            value = shortened(high - abs(value), abs(value) / 50)
        if symbol in self.integers:
            return sp.Integer(round(value))
        exact = _as_rational(value)
        return exact + sp.sqrt(2) * abs(exact) / 100 if symbol.is_irrational else exact

    def _in_sector(self, symbol: sp.Symbol, size: Fraction) -> sp.Expr:
        """A narrow sector would seldom be hit by chance."""
        low, high = (float(end or 0) for end in self.domain.bounds(call(sp.arg, symbol)))
        unit = cmath.rect(1, low + (high - low) * self.generator.uniform(0.04, 0.96))
        tolerance = size * Fraction(min(high - low, 1)) / 100
        real, imaginary = (shortened(size * Fraction(part), tolerance) for part in (unit.real, unit.imag))
        return _as_rational(real) + sp.I * _as_rational(imaginary)

    def _range(
        self, symbol: sp.Symbol, values: dict[sp.Symbol, sp.Expr]
    ) -> tuple[Fraction | None, Fraction | None]:
        """Bounds from the facts that are linear in `symbol`, and whose other symbols have their values."""
        lows, highs = ([bound] if bound is not None else [] for bound in self.bounds[symbol])
        for expr, signs in self.facts:
            terms = linear_form(expr).terms
            alone = symbol in terms and sum(symbol in free(atom) for atom in terms) == 1
            one_sided = bool(signs & POSITIVE) != bool(signs & NEGATIVE) and not signs & NONREAL
            if alone and one_sided and free(expr) - {symbol} <= values.keys() and not _is_expensive(expr):
                offset = _as_fraction(Evaluator({**values, symbol: sp.S.Zero}).value(expr))
                if offset is not None:
                    is_lower = (terms[symbol] > 0) == bool(signs & POSITIVE)
                    (lows if is_lower else highs).append(
                        -offset * int(terms[symbol].q) / int(terms[symbol].p)
                    )
        return max(lows, default=None), min(highs, default=None)

    def _unknowns(self, fixed: Values) -> dict[sp.Symbol, int]:
        """A symbol to solve each equation for; at times none or two, as it may be redundant or complex."""
        chosen: dict[sp.Symbol, int] = {}
        for position, equation in enumerate(self.equations):
            options = [
                s for s in self.continuous if s in free(equation) and s not in chosen and s not in fixed
            ]
            options = [s for s in options if s.is_Dummy] * 4 + options
            count = self.generator.choices(
                (1, 2, 0), (8, 0 if self.domain.is_real(equation) else 1, position)
            )
            for _ in range(count[0] if options else 0):
                symbol = self.generator.choice(options)
                chosen[symbol] = 1 if self.domain.is_real(symbol) else 2
        return chosen

    def _is_inside(self, point: Point) -> bool:
        evaluator = point.evaluator()
        for symbol, value in point.values.items():
            exact = evaluator.value(symbol)
            is_allowed = sign_of(acb(exact)) & self.own_signs(symbol) or not self.domain.is_real(symbol)
            if not (is_allowed and acb(exact).is_finite()):
                return False
            if self.domain.is_integer(symbol) and not (isinstance(exact, fmpq) and exact.q == 1):
                return False
            number = sp.Rational(int(exact.p), int(exact.q)) if isinstance(exact, fmpq) else value
            if not meets_assumptions(symbol, None if symbol in point.unknowns or free(number) else number):
                return False
        for equation in (*self.equations, *(expr for expr, signs in self.facts if signs == NIL)):
            value = evaluator.ball(equation)
            if not (value.is_finite() and value.contains(0)):
                return False
        return all(
            signs == NIL or (sign_of(evaluator.ball(expr)) or _sign_on_an_axis(expr, point)) & signs
            for expr, signs in self.facts
        )


def _sign_on_an_axis(expr: sp.Expr, point: Point) -> int:
    """No ball can show that a point is on the edge of a sector, but there its `arg` is known exactly."""
    if not contains(expr, sp.arg) or point.unknowns or contains(expr, *BINDERS):
        return 0
    angles = {
        node: sp.arg(evaluated(substitute(node.args[0], point.values)))
        for node in walk(expr)
        if isinstance(node, sp.arg)
    }
    exact = Domain().without_settled_steps(rewrite(expr, angles.get))
    return NIL if sp.nan not in angles.values() and tidy(exact) is ZERO else 0


_COVERED = {"commutative", "real", "extended_real", "complex", "finite", "positive", "negative", "integer"}
_COVERED |= {"nonnegative", "nonpositive", "nonzero", "zero"}


def meets_assumptions(symbol: sp.Symbol, value: sp.Expr | None) -> bool:
    """The rarer assumptions, such as even and prime, which the domain does not track."""
    stated = declared_assumptions(symbol).items()
    rare = [(name, truth) for name, truth in stated if truth is not None and not (name in _COVERED and truth)]
    return all(value is not None and getattr(value, f"is_{name}") == truth for name, truth in rare)


def _as_rational(value: Fraction) -> sp.Rational:
    return sp.Rational(value.numerator, value.denominator)


def _as_fraction(value: fmpq | acb) -> Fraction | None:
    if not isinstance(value, fmpq):
        if not (value.is_finite() and abs(log2(midpoint_modulus(value))) < 2**14):
            return None
        value = value.real.mid().fmpq()
    return Fraction(int(value.p), int(value.q))


def shortened(value: Fraction, tolerance: Fraction) -> Fraction:
    """A decimal with few digits, so that a counterexample is easy to read."""
    if tolerance <= 0:
        return value
    places = math.ceil(
        (tolerance.denominator.bit_length() - tolerance.numerator.bit_length() + 1) * math.log10(2)
    )
    return Fraction(round(value, places))
