"""Compute constants beforehand, and each complex product that several others share only once.

It is the last pass: the earlier ones cancel exact numbers, and take products apart to find what cancels.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import combinations

import sympy as sp
from flint import arb

from ...algebra.balls import Evaluator
from ...algebra.tree import MINUS_ONE, ZERO, add, flattened, free, mul, rebuild, rewriter, walk
from ...numerics.balls import precision
from .calls import Calls
from .nodes import is_complex_number

# A constant is worked out with so many bits, must have so many right, and is kept to so many digits, which is
# far past a double's. Its binary exponent stays below the last. All are arbitrary.
_WORKING_BITS, _ACCURATE_BITS, _KEPT_DIGITS, _MOST_EXPONENT = 256, 140, 40, 200
_FOLDED = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.conjugate, sp.re, sp.im, sp.Abs)


def regrouped(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    return _with_shared_products(_with_constants_folded(components))


def _with_constants_folded(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    """A rational multiple of π stays, as does i beside real factors: they choose a function's routine."""

    @cache
    def is_constant(node: sp.Basic) -> bool:
        if not node.args:
            return bool(node.is_Rational or node.is_NumberSymbol or node is sp.I)
        return isinstance(node, _FOLDED) and not free(node) and all(map(is_constant, node.args))

    def rule(node: sp.Basic) -> sp.Basic | None:
        # The constant terms of a sum go together or not at all, lest two rounded ones cancel exactly.
        join, parts = (add, node.args) if node.is_Add else (mul, list(flattened(node)))
        constants = [part for part in parts if is_constant(part)]
        if not any(part.args for part in constants):
            return None
        if not node.is_Add and not any(sp.I in set(walk(part)) for part in constants if part.args):
            constants = [part for part in constants if part is not sp.I]
        number = _as_number(join(*constants), calls)
        if number is None:
            return rebuild(node, [part if is_constant(part) else visit(part) for part in node.args])
        return join(number, *(visit(part) for part in parts if part not in constants))

    calls, visit = Calls(components), rewriter(rule)
    return [*map(visit, components)]


def _as_number(constant: sp.Expr, calls: Calls) -> sp.Expr | None:
    """None unless each of its parts is exactly zero, or is known and counts as rounded."""
    with precision(_WORKING_BITS):
        ball = Evaluator({}).ball(constant)
        real, imaginary = (
            _as_rational(ball.real),
            ZERO if calls.is_real(constant) else _as_rational(ball.imag),
        )
    if real is None or imaginary is None or not (real or imaginary):
        return None
    return add(real, mul(imaginary, sp.I))


def _as_rational(part: arb) -> sp.Rational | None:
    if part.is_zero():
        return ZERO
    if not (part.is_finite() and part.rel_accuracy_bits() >= _ACCURATE_BITS):
        return None
    mantissa, exponent = map(int, part.mid().man_exp())
    if abs(exponent + mantissa.bit_length()) > _MOST_EXPONENT:
        return None
    if part.is_exact():
        return mantissa * sp.Integer(2) ** exponent
    value = sp.Rational(part.str(_KEPT_DIGITS, radius=False))
    # One that a double holds would pass for exact.
    return value if sp.Rational(float(value)) != value else value * (1 + sp.Rational(1, 10**_KEPT_DIGITS))


def _with_shared_products(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The pair of factors that most products hold becomes one factor, and so on while any pair repeats."""
    calls = Calls(components)
    nodes = list(walk(*components, enter=lambda node: not is_complex_number(node)))
    operands = {*components, *(part for node in nodes if not node.is_Mul for part in node.args)}
    products = [node for node in nodes if node.is_Mul and node in operands and not calls.is_real(node)]
    factors: list[sp.Expr] = []
    numbers: dict[sp.Expr, int] = {}

    def numbered(factor: sp.Expr) -> int:
        if factor not in numbers:
            numbers[factor] = len(factors)
            factors.append(factor)
        return numbers[factor]

    held = {}
    for product in products:
        parts = [part for factor in flattened(product) for part in _without_sign(factor)]
        if len(set(parts)) == len(parts):
            held[product] = set(map(numbered, parts))
    is_costly = [not (calls.is_real(factor) or factor is sp.I) for factor in factors]
    pairs = _merged_pairs(list(held.values()), is_costly, numbers.get(MINUS_ONE))
    return _rebuilt(components, held, factors, pairs)


def _without_sign(factor: sp.Expr) -> list[sp.Expr]:
    return [MINUS_ONE, -factor] if factor.is_Rational and factor < 0 and factor != -1 else [factor]


def _merged_pairs(products: list[set[int]], is_costly: list[bool], sign: int | None) -> list[tuple[int, int]]:
    """Merge in place. Each pair that is returned takes the next number after those of `is_costly`."""
    holders: dict[int, set[int]] = defaultdict(set)
    for position, product in enumerate(products):
        for factor in product - {sign}:
            holders[factor].add(position)

    def entry(pair: Sequence[int], count: int) -> tuple[int, int, int, int]:
        return -count, -sum(is_costly[factor] for factor in pair), pair[0], pair[1]

    counts = Counter(pair for product in products for pair in combinations(sorted(product - {sign}), 2))
    queue = [entry(pair, n) for pair, n in counts.items() if n > 1 and any(is_costly[f] for f in pair)]
    heapify(queue)
    merged = []
    while queue:
        count, _, first, second = heappop(queue)
        both = holders[first] & holders[second]
        if len(both) < -count:
            if len(both) > 1:
                heappush(queue, entry((first, second), len(both)))
            continue
        new = len(is_costly)
        merged.append((first, second))
        is_costly.append(True)
        holders[first] -= both
        holders[second] -= both
        holders[new] = both
        beside: Counter[int] = Counter()
        for position in both:
            products[position] -= {first, second}
            beside.update(products[position] - {sign})
            products[position].add(new)
        for other, shared in beside.items():
            if shared > 1:
                heappush(queue, entry((other, new), shared))
    return merged


def _rebuilt(
    components: Sequence[sp.Expr],
    held: dict[sp.Expr, set[int]],
    factors: list[sp.Expr],
    pairs: list[tuple[int, int]],
) -> list[sp.Expr]:
    @cache
    def factor(number: int) -> sp.Expr:
        if number < len(factors):
            return visit(factors[number])
        return mul(*map(factor, pairs[number - len(factors)]))

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node in held and max(held[node]) >= len(factors):
            return mul(*map(factor, sorted(held[node])))
        return None

    visit = rewriter(rule)
    return [*map(visit, components)]
