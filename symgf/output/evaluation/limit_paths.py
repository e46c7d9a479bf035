"""The paths along which a limit is sought in Arb.

Straight lines are not enough: x²y/(x⁴ + y²) tends to 0 along every one. What decides is how small a divisor
can be, so further paths run beside each divisor's zeros, and where its terms balance.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

import sympy as sp
from flint import acb, arb

from ...algebra.balls import Evaluator
from ...algebra.functions import NON_ANALYTIC
from ...algebra.tree import ONE, ZERO, add, contains, free, mul, ordered, power, substitute, walk
from ...numerics.balls import bits_for, precision
from ..stability import singularities

ExactPoint = dict[sp.Symbol, sp.Expr]
# From the decimal places of the distance to the point, and of that to a divisor's zero, to a point on a path.
LimitPath = Callable[[int, int], ExactPoint | None]

# Directions in the complex plane, in one of which exp(−1/zⁿ) grows for each n up to 15. Derived.
_SLANTS = (5 + 2 * sp.I, 1 + sp.I, 2 + 5 * sp.I, 5 + sp.I, sp.I)
# The curves y = xᵖ that are tried for a singular exponent. Arbitrary.
_POWERS = (Fraction(3, 2), Fraction(2), Fraction(3), Fraction(4))
# Muller's method creeps towards a cluster of roots at about a digit in ten steps. Arbitrary.
_MOST_STEPS = 400
# The search is given up unless so many steps gain two digits in the divisor. Arbitrary.
_PATIENCE = 16


def directions(
    components: Sequence[sp.Expr], values: ExactPoint, moving: Sequence[sp.Symbol], ray: int
) -> ExactPoint:
    """The lines come from different sides, unless a symbol stands at the edge of its range."""
    polar = {
        symbol
        for node in walk(*components)
        if node.func in singularities.FERRERS or (node.is_Pow and node.exp.is_Rational and node.exp.q == 2)
        for part in walk(node.args[0] if node.is_Pow else node.args[2 if node.func is sp.Ynm else -1])
        if (part.is_Pow and isinstance(part.base, sp.cos)) or node.func in singularities.FERRERS
        for symbol in free(part)
    }
    found = {}
    for position, symbol in enumerate(moving):
        value, weight = values[symbol], ONE + sp.Rational((position + 1) * (37 + 25 * ray) % 101, 101)
        if (symbol in polar or symbol.is_nonnegative) and value is ZERO:
            found[symbol] = weight
        elif (symbol in polar and value in (sp.pi, ONE, -ONE)) or (symbol.is_nonpositive and value is ZERO):
            found[symbol] = weight if value == -1 else -weight
        else:
            is_turned = not symbol.is_real and contains(sp.Tuple(*components), *NON_ANALYTIC)
            found[symbol] = weight * (1, -1, sp.I if is_turned else (-1) ** position)[ray]
    return found


def displaced(values: ExactPoint, steps: ExactPoint, places: int) -> ExactPoint:
    unit = sp.Rational(1, 10**places)
    return values | {symbol: add(values[symbol], mul(step, unit)) for symbol, step in steps.items()}


def curved_paths(
    components: Sequence[sp.Expr], values: ExactPoint, moving: Sequence[sp.Symbol]
) -> Iterator[LimitPath]:
    sides = [directions(components, values, moving, ray) for ray in (0, 1)]

    def flat(steps: ExactPoint, close: frozenset[sp.Symbol], places: int, depth: int) -> ExactPoint:
        near = displaced(values, {s: step for s, step in steps.items() if s not in close}, places)
        return displaced(near, {s: steps[s] for s in close}, depth)

    essential = frozenset().union(*map(free, singularities.essential_divisors(components)))
    for symbol in (s for s in moving if s in essential and not s.is_real):
        yield from (partial(flat, sides[0] | {symbol: slant}, frozenset()) for slant in _SLANTS)
    if len(moving) == 1:
        return

    def curve(symbol: sp.Symbol, exponent: Fraction, places: int, depth: int) -> ExactPoint:
        return flat(sides[0], frozenset([symbol]), places, int(exponent * places))

    steep = frozenset().union(*map(free, singularities.singular_exponents(components)))
    yield from (partial(curve, s, exponent) for s in moving if s in steep for exponent in _POWERS)
    seen = {frozenset(moving), frozenset()}
    for divisor in (*singularities.vanishing_factors(components), *_poles(components, values)):
        symbols = free(divisor) & frozenset(moving)
        if not symbols or not free(divisor) <= values.keys() or _is_nonzero(divisor, values):
            continue
        is_simple = len(symbols) == 1 or singularities.is_definite(divisor)
        if symbols not in seen:
            seen.add(symbols)
            yield partial(flat, sides[0], symbols)
            if symbols & essential:
                yield partial(flat, sides[0] | {s: sides[1][s] for s in symbols}, symbols)
        for symbol in () if is_simple else ordered(symbols):
            for steps in sides:
                yield partial(flat, steps, symbols - {symbol})
                side = int(sp.sign(steps[symbol])) if sides[0][symbol] * sides[1][symbol] > 0 else 0
                for is_balanced in (False, True):
                    yield partial(_beside_root, divisor, values, steps, symbol, side, is_balanced)


def _poles(components: Sequence[sp.Expr], values: ExactPoint) -> list[sp.Expr]:
    """The reciprocals of the functions that are infinite here, such as cot y."""
    calls = [
        node
        for node in walk(*components)
        if node.is_Function and free(node) <= values.keys() and not contains(node, sp.Sum, sp.Integral)
    ]
    with precision(bits_for(30)):
        evaluator = Evaluator({})

        def is_finite(node: sp.Expr) -> bool:
            return bool(evaluator.ball(substitute(node, values)).is_finite())

        return [power(node, -1) for node in calls if not is_finite(node) and is_finite(node.args[-1])]


def _is_nonzero(divisor: sp.Expr, values: ExactPoint) -> bool:
    if contains(divisor, sp.Sum, sp.Integral):
        return True
    with precision(bits_for(60)):
        return not Evaluator({}).ball(substitute(divisor, values)).contains(0)


def _beside_root(
    divisor: sp.Expr,
    values: ExactPoint,
    steps: ExactPoint,
    symbol: sp.Symbol,
    side: int,
    is_balanced: bool,
    places: int,
    depth: int,
) -> ExactPoint | None:
    """The others move away, and `symbol` goes beside the divisor's nearest zero, or as far out as that is.

    `side` is the sign that its step must have, or 0. None if no zero is near.
    """
    near = displaced(values, {s: step for s, step in steps.items() if s != symbol}, places)
    offset = sp.Dummy()
    function = substitute(divisor, near | {symbol: add(values[symbol], offset)})
    with precision(bits_for(3 * depth + 10 * places)):
        root = _root(lambda t: Evaluator({offset: _exact(t)}).ball(function), places, depth)
        if root is None:
            return None
        if is_balanced:
            step = _exact(acb(abs(root))) * (side or (-1 if root.real > 0 else 1))
        else:
            step = _exact(acb(root.real + abs(root.imag)))
            step += (abs(step) or ONE) * sp.Rational(side or 1, 10**depth)
    return None if step * side < 0 or step == 0 else near | {symbol: add(values[symbol], step)}


def _exact(ball: acb) -> sp.Expr:
    real, imaginary = (part.mid().man_exp() for part in (ball.real, ball.imag))
    return sum(
        unit * int(mantissa) * sp.Integer(2) ** int(exponent)
        for unit, (mantissa, exponent) in ((ONE, real), (sp.I, imaginary))
    )


def _root(function: Callable[[acb], acb], places: int, depth: int) -> acb | None:
    """By Muller's (1956) method, which finds complex roots from a real start."""
    unit = arb(10) ** -places
    points = [acb(unit * share).mid() for share in (0.9, -0.7, 0.3)]
    found = [function(point).mid() for point in points]
    earlier = None
    for count in range(_MOST_STEPS):
        if count % _PATIENCE == 0:
            if earlier is not None and not abs(found[-1]) < earlier / 100:
                return None
            earlier = abs(found[-1])
        (a, b, c), (fa, fb, fc) = points, found
        first, second = (fb - fa) / (b - a), (fc - fb) / (c - b)
        bend = (second - first) / (c - a)
        slope = second + bend * (c - b)
        spread = (slope * slope - 4 * bend * fc).mid().sqrt()
        step = (2 * fc / max(slope + spread, slope - spread, key=lambda z: abs(z).mid())).mid()
        following = (c - step).mid()
        if not abs(following) < unit ** arb(0.05):
            return None
        if abs(step) <= arb(10) ** -(depth + 10) * max(abs(following).mid(), (unit**8).mid()):
            return following
        points, found = [b, c, following], [fb, fc, function(following).mid()]
    return None
