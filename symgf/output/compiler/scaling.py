"""Split the term of a sum into a mantissa and a power of two, so that it stays in plain doubles.

j_n and h_n leave the range of a double long before their product does. So each function that a loop carries
has an exponent of its own. In a product the exponents add, and only a sum whose terms have unlike exponents
must bring them to one. Between such places the code is that of plain doubles.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from ...algebra.tree import (
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    mul,
    power,
    rebuild,
    walk,
)
from ..stability import (
    LEGENDRE,
    Alignment,
    Calls,
    Exponent,
    Larger,
    Mantissa,
    Moderate,
    PowerOfTwo,
    UnlessZero,
    hazards,
)
from .mode_sequences import BesselWindow, DegreePair, OrderPair
from .operations import Operation, constant_code, operands_of, operation_of
from .sequences import Recurrence, Rotation, RunningProduct

# The first that applies is taken.
_RECURRENCES = (BesselWindow, DegreePair, OrderPair, Rotation, RunningProduct)
# A product with more functions than this, or more factors of the arguments, is given a new exponent. Derived:
# so many mantissas fit `plain_doubles._FUNCTION_DECADES`.
MOST_FACTORS = 12
# The decades of one such factor. Derived: 12 fit `writer._ARGUMENT_DECADES`.
_FACTOR_DECADES = 11
# A value that is tested counts as no more factors of the arguments than this, and a sum as so many functions.
# Arbitrary.
_MOST_CHECKED_DEGREE = SUM_FACTORS = 3
# Functions that one recurrence may give together.
_KIN = {**dict.fromkeys(LEGENDRE, LEGENDRE[0]), **dict.fromkeys((sp.sin, sp.cos, sp.exp), sp.exp)}

# The loops that are open, the outermost first.
Indices = tuple[sp.Symbol, ...]
# The multiple of each exponent.
Bits = dict[sp.Expr, sp.Rational]


class Scaled(NamedTuple):
    """A mantissa times 2 to the power `bits`, and how many functions and arguments meet in its products."""

    mantissa: sp.Expr
    bits: Bits
    functions: float
    degree: float


def _combined(*parts: tuple[int | sp.Rational, Bits]) -> Bits:
    total: Bits = defaultdict(lambda: ZERO)
    for factor, bits in parts:
        for exponent, count in bits.items():
            total[exponent] += factor * count
    return {exponent: count for exponent, count in total.items() if count != 0}


def _divides_by_gamma(node: sp.Expr) -> bool:
    """Such a power is one of 1/Γ, which is finite at the poles."""
    return bool(node.is_Pow and node.base.func is sp.gamma and node.exp.is_Rational and node.exp < 0)


class Scaling:
    """The recurrences in some expressions, and their terms rewritten for them."""

    def __init__(self, roots: Sequence[sp.Expr], parameters: frozenset[sp.Symbol], calls: Calls) -> None:
        self._degree, self._calls = hazards.degrees(parameters), calls
        self._peers: dict[type, list[sp.Expr]] = defaultdict(list)
        terms = [node.args[0] for node in walk(*roots) if isinstance(node, sp.Sum | sp.Product)]
        self._inside = set(walk(*terms))
        self._inside |= {power(node.base, -1) for node in self._inside if _divides_by_gamma(node)}
        for node in walk(*terms):
            if node.is_Function:
                self._peers[_KIN.get(node.func, node.func)].append(node)
        # The recurrence that has each key, in each loop.
        self.keyed: dict[tuple[sp.Expr, sp.Symbol], Recurrence] = {}
        self._ranks: dict[sp.Expr, int] = {}
        self.recurrence, self.scaled = cache(self._recurrence), cache(self._scaled)
        self.wide_factors, self.outline = cache(self._wide_factors), cache(self._outline)

    def _recurrence(self, node: sp.Expr, indices: Indices) -> Recurrence | None:
        """How the innermost loop whose index it has carries it, if it does."""
        index = next((index for index in reversed(indices) if index in free(node)), None)
        if index is None or node not in self._inside or operation_of(node) is not Operation.CALL:
            return None
        if contains(node, sp.Sum, sp.Product, sp.Integral):
            return None
        peers = self._peers[_KIN.get(node.func, node.func)]
        found = next(
            filter(None, (kind.find(node, index, self._calls, peers) for kind in _RECURRENCES)), None
        )
        return found and self.keyed.setdefault((found.key, index), found)

    def _wide_factors(self, node: sp.Expr) -> int:
        """How many functions of wide range may meet in one product."""
        match operation_of(node):
            case Operation.ATOM:
                return int(node.is_Rational and constant_code(node)[1])
            case Operation.LOOP:
                return SUM_FACTORS if hazards.is_scaled_sum(node) else self.wide_factors(node.args[0])
            case Operation.MULTIPLICATION | Operation.SMALL_POWER:
                return sum(map(self.wide_factors, operands_of(node) or node.args))
            case Operation.ADDITION | Operation.CASES | Operation.PART:
                return max(map(self.wide_factors, node.args))
            case Operation.SQUARE_ROOT:
                return -(-self.wide_factors(node.base) // 2)
            case Operation.SCALING:
                return int(node.func is Mantissa)
        return int(self._calls.of(node).is_wide)

    def _outline(self, node: sp.Expr, indices: Indices = ()) -> sp.Expr:
        """With the term of each loop as plain doubles will compute it."""
        if not contains(node, sp.Sum, sp.Product):
            return node
        if not isinstance(node, sp.Sum | sp.Product):
            return rebuild(node, [self.outline(part, indices) for part in node.args])
        inner = (*indices, node.args[1][0])
        return rebuild(node, [self.outline(self.term(node.args[0], inner), inner), node.args[1]])

    def term(self, node: sp.Expr, indices: Indices) -> sp.Expr:
        """Its value, with the power of two taken last."""
        found = self.scaled(node, indices)
        if not found.bits:
            return found.mantissa
        exponent = self.exponent(found.bits)
        # What a step makes zero may be of any size.
        exponent = call(UnlessZero, exponent, found.mantissa) if contains(node, Switch) else exponent
        return mul(found.mantissa, call(PowerOfTwo, exponent))

    def exponent(self, bits: Bits) -> sp.Expr:
        """The same exponents give the same expression."""
        for exponent in bits:
            self._ranks.setdefault(exponent, len(self._ranks))
        return add(*(mul(bits[exponent], exponent) for exponent in sorted(bits, key=self._ranks.__getitem__)))

    def _scaled(self, node: sp.Expr, indices: Indices) -> Scaled:
        if not node.args or bound(node) or free(node).isdisjoint(indices):
            return self._unscaled(node, self.outline(node, indices))
        if recurrence := self.recurrence(node, indices):
            bits = {call(Exponent, recurrence.key): ONE} if recurrence.is_scaled else {}
            return Scaled(call(Mantissa, node), bits, int(recurrence.is_scaled), 0)
        operation = operation_of(node)
        if operation is Operation.CALL:
            rebuilt = rebuild(node, [self.term(part, indices) for part in node.args])
            return self._unscaled(self._as_real_as(node, rebuilt), node)
        if node.is_Pow:
            found = self._power(node, indices)
        elif operation is Operation.CASES:
            found = self._cases(node, indices)
        else:
            parts = self._checked([self.scaled(part, indices) for part in node.args], indices)
            if node.is_Mul:
                found = self._product(node, parts)
            else:
                found = self._sum(node, parts) if node.is_Add else self._part(node, *parts)
        return found._replace(mantissa=self._as_real_as(node, found.mantissa))

    def _unscaled(self, node: sp.Expr, outline: sp.Expr) -> Scaled:
        return Scaled(node, {}, self.wide_factors(outline), self._degree(outline))

    def _checked(self, parts: list[Scaled], indices: Indices) -> list[Scaled]:
        """Beside a mantissa, a factor that lacks the index has its own range tested, and not its parts'."""

        def checked(part: Scaled) -> Scaled:
            if not free(part.mantissa).isdisjoint(indices) or not (part.functions or part.degree):
                return part
            if part.functions:
                return self._normalised(part)
            degree = min(math.ceil(part.degree), _MOST_CHECKED_DEGREE)
            return Scaled(call(Moderate, part.mantissa, sp.Integer(degree * _FACTOR_DECADES)), {}, 0, degree)

        return [*map(checked, parts)] if any(part.bits for part in parts) else parts

    def _as_real_as(self, node: sp.Expr, mantissa: sp.Expr) -> sp.Expr:
        """What made the node real may no longer show in its mantissa."""
        is_hidden = mantissa is not node and self._calls.is_real(node) and not self._calls.is_real(mantissa)
        return call(sp.re, mantissa) if is_hidden else mantissa

    def _part(self, node: sp.Expr, whole: Scaled) -> Scaled:
        return whole._replace(mantissa=rebuild(node, [whole.mantissa]))

    def _normalised(self, part: Scaled) -> Scaled:
        """With a mantissa that is on scale, whatever its factors are."""
        bits = _combined((1, part.bits), (1, {call(Exponent, part.mantissa): ONE}))
        return Scaled(call(Mantissa, part.mantissa), bits, 1, 0)

    def _power(self, node: sp.Expr, indices: Indices) -> Scaled:
        base, count = node.args
        if _divides_by_gamma(node):
            base, count = power(base, -1), -count
        part = self.scaled(base, indices)
        if part.mantissa is base:
            return self._unscaled(node, self.outline(node, indices))
        if max(part.functions, part.degree) * abs(count) > MOST_FACTORS:
            part = self._normalised(part)
        is_root = count.q == 2 and self._calls.is_real(node)
        mantissa = power(call(sp.Abs, part.mantissa) if is_root else part.mantissa, count)
        size = float(abs(count))
        return Scaled(mantissa, _combined((count, part.bits)), size * part.functions, size * part.degree)

    def _product(self, node: sp.Expr, parts: list[Scaled]) -> Scaled:
        def joined(factors: list[Scaled], mantissa: sp.Expr) -> Scaled:
            bits = _combined(*((1, factor.bits) for factor in factors))
            return Scaled(mantissa, bits, sum(f.functions for f in factors), sum(f.degree for f in factors))

        found = joined(parts, rebuild(node, [part.mantissa for part in parts]))
        while found.mantissa is not node and max(found.functions, found.degree) > MOST_FACTORS:
            parts = sorted(parts, key=lambda part: -part.functions - part.degree)
            # The heaviest factor alone, or else so many of the light ones as fit.
            count = 1 if parts[0].functions + parts[0].degree > 1 else MOST_FACTORS
            heavy = joined(parts[:count], mul(*(part.mantissa for part in parts[:count])))
            parts = [self._normalised(heavy), *parts[count:]]
            found = joined(parts, mul(*(part.mantissa for part in parts)))
        return found

    def _sum(self, node: sp.Expr, parts: list[Scaled]) -> Scaled:
        """Unlike exponents are brought to the largest."""
        bits, weight = parts[0].bits, (max(p.functions for p in parts), max(p.degree for p in parts))
        alike: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)
        for part in parts:
            alike[self.exponent(_combined((1, part.bits), (-1, bits)))].append(part.mantissa)
        if len(alike) == 1:
            return Scaled(rebuild(node, [part.mantissa for part in parts]), bits, *weight)
        gaps = [call(UnlessZero, gap, add(*terms)) for gap, terms in alike.items()]
        largest = call(Larger, *gaps)
        mantissa = add(*(mul(gap.args[1], call(Alignment, gap, largest)) for gap in gaps))
        return Scaled(mantissa, _combined((1, bits), (1, {largest: ONE})), *weight)

    def _cases(self, node: sp.Expr, indices: Indices) -> Scaled:
        selector, parts = (
            self.term(node.args[0], indices),
            self._checked([self.scaled(a, indices) for a in node.args[1:]], indices),
        )
        valued = [part.bits for part in parts if part.mantissa not in (ZERO, sp.nan)] or [{}]
        bits = valued[0]
        if any(other != bits for other in valued):
            bits = {Switch(selector, *(self.exponent(part.bits) for part in parts)): ONE}
        mantissa = rebuild(node, [selector, *(part.mantissa for part in parts)])
        return Scaled(mantissa, bits, max(p.functions for p in parts), max(p.degree for p in parts))
