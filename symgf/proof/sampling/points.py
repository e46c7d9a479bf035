"""Where to compare two sides: the points at which a claim that is nearly true is likeliest to fail."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, permutations, product

import sympy as sp
from flint import acb

from ..._errors import Unsupported
from ...algebra.functions import ALIAS_OF, differentiate, is_member
from ...algebra.normal import NIL, NONREAL, Domain, Undefined, equate, tidy
from ...algebra.tree import ZERO, add, bound, call, contains, free, mul, rewrite, split_jet, sub, walk
from ...numerics.balls import midpoint_modulus, precision
from ..asymptotics import BranchCut
from .comparison import Priority, SamplePoint
from .sampler import Point, Sampler, Values, constants_in

# Arbitrary: a value that is special for nothing.
_GENERIC, _HALF = sp.Rational(137, 100), sp.S.Half
# Arbitrary: with a sum or an integral, each integer symbol goes this far from its smallest value.
_MAX_INTEGER_STEP = 50
# Arbitrary: one on each side of the unit circle.
_AXIS_DISTANCES = sp.Rational(37, 100), sp.Rational(23, 10)


def closed_form_points(sampler: Sampler) -> Iterator[SamplePoint]:
    """About a hundred points: generic, special, remote, and on the boundary."""
    count = 0 if not sampler.symbols else 4 if sampler.equations else 12
    yield from _with_priority((sampler.generic_point() for _ in range(count)), Priority.REQUIRED)
    special = (*_small_integers(sampler, 40), *_mentioned_integers(sampler, 12), *_special_values(sampler))
    yield from _with_priority(
        (sampler.draw(fixed=f) or sampler.draw(fixed=f) for f in special), Priority.OPTIONAL
    )
    yield from _with_priority(
        (sampler.draw(None) or sampler.draw(None) for _ in range(4 * count)), Priority.OPTIONAL
    )
    yield from _boundary_points(sampler)
    yield from _with_priority(points_of(sampler, _poles_that_cancel(sampler)), Priority.OPTIONAL)
    if any(contains(expr, sp.Sum, sp.Product) for expr in sampler.exprs):
        yield from _with_priority(
            (sampler.moderate_point(3, fixed) for fixed in _integer_steps(sampler)), Priority.OPTIONAL
        )


def estimate_points(sampler: Sampler, first: Point) -> Iterator[SamplePoint]:
    """The required points for a sum or an integral. They are few, since each is expensive."""
    seen, count = _sign_pattern(sampler, first), 1
    for _ in range(0 if not sampler.symbols else 12 if sampler.equations else 40):
        if sampler.equations and count > 3:
            break
        # A root that is far out would be too expensive.
        point = sampler.moderate_point(40) if sampler.equations else sampler.generic_point()
        if point is None:
            continue
        pattern = _sign_pattern(sampler, point)
        if count < (3 if sampler.continuous else 1) or not pattern <= seen:
            seen, count = seen | pattern, count + 1
            yield SamplePoint(point, Priority.REQUIRED)
    small = _small_integers(sampler, 4 if len(sampler.integers) == 1 else 9)
    yield from _with_priority(
        (sampler.moderate_point(fixed=fixed) for fixed in small), Priority.REQUIRED_ROUGHLY
    )
    yield from _with_priority(points_of(sampler, _coincidences(sampler)), Priority.REQUIRED_ROUGHLY)
    yield from _boundary_points(sampler)


def points_on_zeros(sampler: Sampler, quantities: Iterable[sp.Expr]) -> Iterator[SamplePoint]:
    """A point at which each quantity is zero, where that can be solved exactly."""
    domain = sampler.domain
    for quantity in quantities:
        try:
            cases = (part for each in (quantity, *_quarter_turns(quantity)) for part in equate(domain, each))
            parts = [part for part in cases if part.equations == domain.equations]
        except Unsupported:
            continue
        yield from _with_priority(points_of(sampler, parts), Priority.OPTIONAL_MAY_DIVERGE)


def _quarter_turns(quantity: sp.Expr) -> Iterator[sp.Expr]:
    """θ − π for 1 + cos θ, whose zeros `equate` does not solve for."""
    for angle in {node.args[0]: None for node in walk(quantity) if isinstance(node, sp.sin | sp.cos)}:
        for turned in (j * sp.pi / 2 for j in range(5)):
            values = {call(wave, angle): wave(turned) for wave in (sp.sin, sp.cos)}
            with suppress(Undefined):
                if tidy(rewrite(quantity, values.get)) is ZERO:
                    yield sub(angle, turned)


def points_on_cuts(sampler: Sampler, cuts: Sequence[BranchCut]) -> Iterator[SamplePoint]:
    """Those on the axes of a complex symbol. An integral need not take the bank that a closed form takes."""
    moving = frozenset().union(*(free(cut.argument) for cut in cuts))
    symbols = [s for s in sampler.continuous if s in moving and not sampler.domain.is_real(s)]
    for symbol, unit, size in product(symbols, (1, -1, sp.I, -sp.I), _AXIS_DISTANCES):
        if (point := sampler.draw(fixed={symbol: unit * size})) is not None:
            with precision(64):
                offsets = [point.evaluator().ball(cut.offset) for cut in cuts if symbol in free(cut.argument)]
            if any(offset.imag.is_zero() and offset.real < 0 for offset in offsets):
                yield SamplePoint(point, Priority.OPTIONAL)


def decade_sweeps(sampler: Sampler) -> Iterator[Iterator[SamplePoint]]:
    """Sequences of points that lead away from 1, or from one of the claim's constants, decade by decade."""
    sweeps = [[sp.Rational(m, 10) * 10**j for j, m in enumerate((83, 97, 71, 113))]]
    sweeps += [[sp.Rational(m, 100) / 10**j for j, m in enumerate((11, 13, 7, 17))], [0]]
    sweeps += [[sp.Rational(scale) * m / 10 for m in (13, 110)] for scale in sampler.scales[:6]]
    for symbol, sweep, sign in product(sampler.continuous, sweeps, (1, -1)):
        low, high = sampler.bounds[symbol]
        # Beside a bound that is not zero, the decades are those of the distance from it.
        origin = sp.Rational(
            low if sign > 0 and low and low > 0 else high if sign < 0 and high and high < 0 else 0
        )
        places = [{symbol: origin + sign * value} for value in sweep if value or sign > 0]
        # Far from the claim's own numbers, a series that is slow to start falling seems to diverge.
        priorities = [
            Priority.OPTIONAL_MAY_DIVERGE if j and sweep is sweeps[0] else Priority.OPTIONAL
            for j in range(len(places))
        ]
        points = (sampler.moderate_point(3, place) for place in places)
        yield (
            SamplePoint(point, priority)
            for point, priority in zip(points, priorities, strict=True)
            if point is not None
        )


def integer_sweep(sampler: Sampler) -> Iterator[SamplePoint]:
    """The claim's own integers, and every value to `_MAX_INTEGER_STEP`. The first few span that range."""
    steps = list(_integer_steps(sampler))
    early = 3 * len(sampler.integers) + 3
    places = (*steps[:early], *_mentioned_integers(sampler, 3), *steps[early:])
    distinct = {frozenset(place.items()): place for place in places}.values()
    yield from _with_priority((sampler.moderate_point(3, place) for place in distinct), Priority.OPTIONAL)


def _integer_steps(sampler: Sampler) -> Iterator[Values]:
    """Values for each integer symbol alone, and for all together, the coarse steps first."""
    coarse = (
        _MAX_INTEGER_STEP,
        _MAX_INTEGER_STEP // 2,
        _MAX_INTEGER_STEP // 4,
        _MAX_INTEGER_STEP - 1,
        3 * _MAX_INTEGER_STEP // 4,
    )
    for step, sign in product(dict.fromkeys((*coarse, *range(2, _MAX_INTEGER_STEP))), (1, -1)):
        values = {symbol: _nearest_zero(sampler, symbol) + sign * step for symbol in sampler.integers}
        values = {symbol: value for symbol, value in values.items() if _is_within(sampler, symbol, value)}
        yield from ({symbol: value} for symbol, value in values.items())
        yield from [values] if len(values) > 1 else []


def _nearest_zero(sampler: Sampler, symbol: sp.Symbol) -> int:
    low, high = sampler.bounds[symbol]
    if low is not None and low > 0:
        return math.ceil(low)
    return math.floor(high) if high is not None and high < 0 else 0


def _is_within(sampler: Sampler, symbol: sp.Symbol, value: int) -> bool:
    low, high = sampler.bounds[symbol]
    return (low is None or value >= low) and (high is None or value <= high)


def points_of(sampler: Sampler, domains: Iterable[Domain | None]) -> Iterator[Point | None]:
    """One point of each of these parts of the sampler's domain."""
    return (sampler.within(domain).moderate_point() for domain in domains if domain is not None)


def _with_priority(points: Iterable[Point | None], priority: Priority) -> Iterator[SamplePoint]:
    return (SamplePoint(point, priority) for point in points if point is not None)


def _sign_pattern(sampler: Sampler, point: Point) -> set[tuple[int | str, ...]]:
    """The signs of the symbols, and their order in size."""
    with precision(64):
        values = [point.evaluator().ball(symbol) for symbol in sampler.continuous]
    signs: set[tuple[int | str, ...]] = {
        (j, bool(value.real > 0), bool(value.imag > 0)) for j, value in enumerate(values)
    }
    pairs = combinations(enumerate([*values, acb(1)]), 2)
    return signs | {
        (i, j, "order", bool(midpoint_modulus(a) > midpoint_modulus(b))) for (i, a), (j, b) in pairs
    }


def _boundary_points(sampler: Sampler) -> Iterator[SamplePoint]:
    """On each closed bound of the domain, and just inside every bound."""
    domain = sampler.domain
    closed = [expr for expr, signs in domain.facts if signs & NIL and signs != NIL and not signs & NONREAL]
    yield from _with_priority(
        points_of(sampler, (case for expr in closed for case in equate(domain, expr))),
        Priority.REQUIRED_ROUGHLY,
    )
    bounded = frozenset().union(*(free(expr) for expr, _ in sampler.facts))
    for symbol in (s for s in sampler.continuous if s in bounded and not sampler.equations):
        is_real = domain.is_real(symbol)
        start = (
            sampler.generic_point()
            if is_real
            else sampler.draw(fixed={symbol: _GENERIC / 10}) or sampler.generic_point()
        )
        for direction in (1, -1) if is_real else (1, -1, sp.I, -sp.I):
            yield from _with_priority(
                [start and _last_inside(sampler, start, symbol, direction)], Priority.OPTIONAL
            )


def _last_inside(sampler: Sampler, start: Point, symbol: sp.Symbol, direction: sp.Expr | int) -> Point | None:
    """The last point of the domain along a ray from `start`, by bisection."""

    def moved(distance: sp.Rational) -> Point | None:
        values = {s: start.values[s] for s in sampler.symbols}
        return sampler.draw(fixed={**values, symbol: values[symbol] + direction * distance})

    outside = next(
        (distance for distance in map(sp.Integer, (1, 4, 16, 128)) if moved(distance) is None), None
    )
    inside, point = sp.S.Zero, None
    while outside is not None and outside - inside > sp.Rational(1, 256):
        middle = (inside + outside) / 2
        found = moved(middle)
        inside, outside, point = (inside, middle, point) if found is None else (middle, outside, found)
    return point


def _small_integers(sampler: Sampler, most: int) -> Iterator[Values]:
    """The values nearest to zero, in every combination."""
    axes = []
    for symbol in sampler.integers:
        near = (_nearest_zero(sampler, symbol) + j for j in sorted(range(-12, 13), key=abs))
        axes.append([value for value in near if _is_within(sampler, symbol, value)])
    width = max(2, int(most ** (1 / len(axes)))) if axes else 0
    for values in islice(product(*(axis[:width] for axis in axes)), 2 * most) if axes else ():
        yield dict(zip(sampler.integers, values, strict=True))


def _mentioned_integers(sampler: Sampler, most: int) -> Iterator[Values]:
    """The smallest and the largest of the claim's own numbers, with their neighbours and their doubles."""
    numbers = (
        sorted({int(c) for c in constants_in(*sampler.exprs) if 3 <= c < 10**4}) if sampler.integers else []
    )
    chosen = [*numbers[:most], *[number for number in numbers if number <= 200][-most:]]
    for symbol, value in product(
        sampler.integers, {v: None for c in chosen for v in (c, c - 1, c + 1, 2 * c)}
    ):
        yield from ({symbol: sign * value} for sign in (1, -1))
        yield from ({symbol: value + 1, other: 1} for other in sampler.integers if other != symbol)


def _coincidences(sampler: Sampler) -> Iterator[Domain]:
    """Orthogonality fails where two whole orders, degrees or rates are equal, or one is twice the other."""
    domain, whole = sampler.domain, dict[sp.Expr, None]()
    variables = {symbol for node in walk(*sampler.exprs) for symbol in bound(node)}
    for node in (split_jet(node)[0] for node in walk(*sampler.exprs)):
        if is_member(node.func) or node.func in ALIAS_OF:
            whole.update(dict.fromkeys(node.args[:-1]))
        elif isinstance(node, sp.sin | sp.cos | sp.exp) and not contains(node.args[0], sp.Function):
            slopes = (differentiate(node.args[0], variable) for variable in variables & free(node))
            whole.update(
                (tidy(mul(unit, slope)), None) for slope in slopes for unit in (sp.S.One, sp.I, 1 / sp.pi)
            )
    numbers = [value for value in whole if variables.isdisjoint(free(value)) and domain.is_integer(value)]
    gaps = [sub(a, b) for a, b in combinations(numbers, 2)] + [add(a, b) for a, b in combinations(numbers, 2)]
    gaps += [sub(a, mul(sp.Integer(2), b)) for a, b in permutations(numbers, 2)]
    yield from islice((case for gap in gaps if free(gap) for case in equate(domain, gap)), 8)


def _poles_that_cancel(sampler: Sampler) -> Iterator[Domain]:
    """A quotient of Γ's has values where both have poles, and these need not be its limits."""
    for node in walk(*sampler.exprs):
        if isinstance(node, sp.binomial | sp.rf | sp.ff) and all(map(free, node.args)):
            for a, b in ((-1, 0), (-1, -1), (-2, 1), (-1, -2)):
                for case in equate(sampler.domain, sub(node.args[0], sp.Integer(a))):
                    parts = equate(case, sub(node.args[1], sp.Integer(b)))
                    yield from (part for part in parts if part.equations == sampler.domain.equations)


def _special_values(sampler: Sampler) -> Iterator[Values]:
    """Zero, whole and half numbers, both axes of a complex symbol, and pairs that are equal or whole."""
    for symbol in sampler.continuous:
        yield from ({symbol: value} for value in (0, 1, -1, 2, _HALF, -3 * _HALF))
        if not sampler.domain.is_real(symbol):
            sizes = (_GENERIC / 3, _GENERIC, 5 * _GENERIC)
            yield from ({symbol: unit * x} for unit in (1, -1, sp.I, -sp.I) for x in sizes)
    for first, second in combinations(sampler.continuous, 2):
        pairs = ((_GENERIC, _GENERIC), (_GENERIC, -_GENERIC), (-1, 2), (2, -1), (-2, -1), (-1, -2))
        yield from ({first: a, second: b} for a, b in pairs)
    for _ in range(8 if len(sampler.continuous) > 1 else 0):
        yield {s: _GENERIC * sampler.generator.choice((1, -1, -2, -_HALF, 3)) for s in sampler.continuous}
