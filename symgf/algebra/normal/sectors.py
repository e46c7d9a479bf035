"""Sets of directions in the complex plane, and the directions that an expression can take.

A sector is a set of bits, as a set of signs is. The even bits are rays at equal angles, and the odd bits are
the open wedges between them. It speaks only of values that are not zero. Angles are in units of π.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import groupby
from operator import or_
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq

from ..tree import ONE, add, call, flattened, free, mul, neg, power, sub, substitute
from .linear import linear_form, ratio_of, terms_of
from .ring import Undefined, factorise, tidy
from .sign_sets import NEGATIVE, NIL, NONNEGATIVE, NONREAL, POSITIVE, REAL, within

if TYPE_CHECKING:
    from .domain import Domain

# Arbitrary: the bits in half a turn. With these, the multiples of π/8 and of π/12 are rays.
_HALF_TURN = 48
_BITS = 2 * _HALF_TURN
PLANE = (1 << _BITS) - 1
HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)
Angle = Fraction | int


def _positions(sector: int) -> list[int]:
    """Its bits, in the order of their principal angles."""
    return [j for j in range(1 - _HALF_TURN, _HALF_TURN + 1) if sector >> j % _BITS & 1]


def _span(first: int, last: int) -> int:
    return _turned((1 << min(max(last - first + 1, 0), _BITS)) - 1, first)


def _turned(sector: int, steps: int) -> int:
    steps %= _BITS
    return (sector << steps | sector >> _BITS - steps) & PLANE


def between(low: Angle, high: Angle, with_low: bool = False, with_high: bool = False) -> int:
    """The least sector that holds these angles."""

    def position(angle: Angle, inward: int) -> int:
        rays = Fraction(angle) * _HALF_TURN / 2
        return 2 * int(rays) + inward if rays.denominator == 1 else 2 * math.floor(rays) + 1

    return _span(position(low, 0 if with_low else 1), position(high, 0 if with_high else -1))


def ray(angle: Angle) -> int:
    return between(angle, angle, True, True)


CUT = ray(1)


def angle_of(sector: int) -> Fraction | None:
    """The principal angle of a sector that is one ray."""
    positions = _positions(sector) if sector.bit_count() == 1 else [1]
    return None if positions[0] % 2 else Fraction(positions[0], _HALF_TURN)


def arcs(sector: int) -> Iterator[int]:
    """Its connected parts, with a break just past the negative axis."""
    for _, run in groupby(enumerate(_positions(sector)), key=lambda item: item[1] - item[0]):
        yield sum(1 << position % _BITS for _, position in run)


@lru_cache(maxsize=2**8)
def extent(sector: int) -> tuple[Fraction, Fraction, bool, bool]:
    """The bounds of its principal angles, and whether each is reached."""
    first, *_, last = (_positions(sector) or [0]) * 2
    low, high = Fraction(first - first % 2, _HALF_TURN), Fraction(last + last % 2, _HALF_TURN)
    return low, high, not first % 2, not last % 2


@lru_cache(maxsize=2**10)
def product(a: int, b: int) -> int:
    wedges = b & PLANE // 3 << 1
    widened = b | _turned(wedges, 1) | _turned(wedges, -1)
    return reduce(or_, (_turned(widened if j % 2 else b, j) for j in _positions(a)), 0)


@lru_cache(maxsize=2**10)
def raised(sector: int, exponent: Fraction) -> int:
    """The directions of a principal power."""
    result = 0
    for j in _positions(sector):
        low, high = sorted(exponent * Fraction(j + side * (j % 2), _HALF_TURN) for side in (-1, 1))
        result |= between(low, high, low == high, low == high)
    return result


@lru_cache(maxsize=2**10)
def sum_of(a: int, b: int) -> int:
    """A sum lies on the shorter arc between its terms."""
    result = a | b
    for j in _positions(a):
        others = _positions(_turned(b, -j))
        if others and others[-1] == _HALF_TURN:
            if j % 2:
                return PLANE
            others.pop()
        result |= _span(j + min([0, *others]), j + max([0, *others]))
    return result


def windings(turn: Fraction, powers: Sequence[tuple[int, int]]) -> int | None:
    """The whole turns by which `turn`, with multiples of principal angles in sectors, exceeds its own."""
    low = high = turn
    reaches_low = True
    for sector, count in powers:
        first, last, with_first, with_last = extent(sector)
        low += count * (first if count > 0 else last)
        high += count * (last if count > 0 else first)
        reaches_low &= with_first if count > 0 else with_last
    turns = math.ceil((high - 1) / 2)
    return turns if low - 2 * turns > -1 or (low - 2 * turns == -1 and not reaches_low) else None


def _of_signs(signs: int, axis: Angle) -> int:
    """Where the component along this axis has these signs."""
    return (
        (between(axis - HALF, axis + HALF) if signs & POSITIVE else 0)
        | (ray(axis - HALF) | ray(axis + HALF) if signs & NIL else 0)
        | (between(axis + HALF, axis + 3 * HALF) if signs & NEGATIVE else 0)
    )


def signs_along(sector: int, axis: Angle) -> int:
    """The signs of the component along an axis."""
    return sum(bit for bit in (NEGATIVE, NIL, POSITIVE) if sector & _of_signs(bit, axis))


def components(real: sp.Expr, imaginary: sp.Expr) -> Iterator[tuple[Angle, sp.Expr]]:
    """The axes and the diagonals, each with a positive multiple of the component along it."""
    yield from ((0, real), (HALF, imaginary))
    yield from ((QUARTER, add(real, imaginary)), (-QUARTER, sub(real, imaginary)))


def stated_sector(expr: sp.Expr, signs: int) -> tuple[sp.Expr, int] | None:
    """A number and its sector, if this condition compares its `arg` with a multiple of π."""
    terms, constant, _ = linear_form(expr)
    angle, *others = [atom for atom in terms if atom is not sp.pi] or [None]
    if not isinstance(angle, sp.arg) or others or constant:
        return None
    bound = _as_fraction(-terms.get(sp.pi, fmpq(0)) / terms[angle])
    above, below = (POSITIVE, NEGATIVE) if terms[angle] > 0 else (NEGATIVE, POSITIVE)
    return angle.args[0], (
        (between(max(bound, Fraction(-1)), 1, False, True) if signs & above and bound < 1 else 0)
        | (ray(bound) if signs & NIL and -1 < bound <= 1 else 0)
        | (between(-1, min(bound, Fraction(1)), False, bound > 1) if signs & below and bound > -1 else 0)
    )


def _as_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def signs_of_part(expr: sp.Expr, domain: "Domain") -> int:
    """Of a real or an imaginary part."""
    number, is_imaginary = expr.args[0], isinstance(expr, sp.im)
    part = domain.real_and_imaginary(number)[is_imaginary]
    signs = REAL if part == expr else domain.sign(part) & REAL
    if signs.bit_count() == 1 or number.is_Atom or number.is_Add:
        return signs
    sector = _by_structure(number, domain)
    along = signs_along(sector, HALF if is_imaginary else 0)
    factors = (f.base if f.is_Pow and f.exp.is_positive else f for f in flattened(number))
    is_nonzero = along != REAL and all(
        domain.is_nonzero(f) if f != number else not domain.sign(f) & NIL for f in factors
    )
    return signs & (along | (0 if is_nonzero else NIL)) or signs


def sector_of(expr: sp.Expr, domain: "Domain") -> int:
    signs = domain.sign(expr)
    sector = PLANE if signs & NONREAL else ray(0) | CUT
    sector &= ~(0 if signs & POSITIVE else ray(0)) & ~(0 if signs & NEGATIVE else CUT)
    if within(signs, REAL):
        return sector
    sector &= _by_structure(expr, domain)
    if angle_of(sector) is not None:
        return sector
    real, imaginary = parts = domain.real_and_imaginary(expr)
    for axis, component in components(real, imaginary):
        sector &= _of_signs(domain.sign(tidy(component)), axis)
    if domain.has_complex_facts:
        square = domain.sign(sub(power(real, 2), power(imaginary, 2)))
        sector &= raised(_of_signs(square, 0), HALF) | product(raised(_of_signs(square, 0), HALF), CUT)
    for number, stated in domain.stated_sectors.items():
        along, across = (
            ratio_of(linear_form(part), linear_form(known))
            for part, known in zip(parts, domain.real_and_imaginary(number), strict=True)
        )
        if number == expr:
            sector &= stated
        elif along and across and abs(along) == abs(across):
            sector &= product(raised(stated, Fraction(1 if along == across else -1)), ray(int(along < 0)))
    return sector


def _by_structure(expr: sp.Expr, domain: "Domain") -> int:
    """The directions that a compound expression can take, from those of its parts."""
    if expr is sp.I:
        return ray(HALF)
    if expr.is_Mul:
        return reduce(product, map(domain.sector, expr.args)) & _about_dominant_terms(expr, domain)
    if expr.is_Add:
        sector = reduce(sum_of, map(domain.sector, expr.args))
        if len(factors := _factors_of(expr, domain)) > 1:
            sector &= reduce(product, map(domain.sector, factors))
        if _is_within_its_roots(expr, domain):
            sector &= ~CUT
        dominant = _dominant_term(expr, domain)
        return sector if dominant is None else sector & product(domain.sector(dominant), between(-HALF, HALF))
    if expr.is_Pow and expr.exp.is_Rational:
        return raised(domain.sector(expr.base), Fraction(expr.exp.p, expr.exp.q))
    if isinstance(expr, sp.conjugate):
        return raised(domain.sector(expr.args[0]), Fraction(-1))
    if isinstance(expr, sp.exp):
        return _of_phase(tidy(domain.real_and_imaginary(expr.args[0])[1]), domain)
    if isinstance(expr, sp.cos | sp.sin):
        x, y = domain.real_and_imaginary(expr.args[0])
        real = domain.sign(call(expr.func, x))
        slope = neg(call(sp.sin, x)) if isinstance(expr, sp.cos) else call(sp.cos, x)
        return _of_signs(real, 0) & _of_signs(domain.sign(mul(slope, y)), HALF)
    return PLANE


def _about_dominant_terms(expr: sp.Expr, domain: "Domain") -> int:
    """Their directions may cancel, as in (z − t)/z."""
    spread, factors = ray(0), []
    for factor in flattened(expr) if _may_know_moduli(expr, domain) else ():
        base, count = factor.args if factor.is_Pow and factor.exp == -1 else (factor, ONE)
        dominant = _dominant_term(base, domain) if base.is_Add else None
        factors.append(factor if dominant is None else power(dominant, count))
        spread = spread if dominant is None else product(spread, between(-HALF, HALF))
    return PLANE if spread == ray(0) else product(spread, domain.sector(tidy(mul(*factors))))


def is_nonzero_sum(expr: sp.Expr, domain: "Domain") -> bool:
    """Its factors are not zero, or one term outweighs the others or never points against them."""
    factors = _factors_of(expr, domain)
    if (factors and all(map(domain.is_nonzero, factors))) or _dominant_term(expr, domain) is not None:
        return True
    if _is_within_its_roots(expr, domain):
        return True
    first, rest = expr.args[0], add(*expr.args[1:])
    may_cancel = domain.sector(first) & product(domain.sector(rest), CUT)
    return not may_cancel and (domain.is_nonzero(first) or domain.is_nonzero(rest))


def _of_phase(phase: sp.Expr, domain: "Domain") -> int:
    terms, constant, _ = linear_form(phase)
    if not constant and terms.keys() <= {sp.pi}:
        return ray(_as_fraction(terms.get(sp.pi, fmpq(0))))
    sine, cosine = (domain.sign(call(function, phase)) for function in (sp.sin, sp.cos))
    is_off_cut = all(domain.is_positive(add(sp.pi, side)) for side in (phase, neg(phase)))
    return _of_signs(sine, HALF) & _of_signs(cosine, 0) & ~(CUT if is_off_cut else 0)


def _factors_of(expr: sp.Expr, domain: "Domain") -> list[sp.Expr]:
    """Of a sum such as z² − 1, where facts may speak of them. Empty if it is irreducible."""
    try:
        number, factors = factorise(expr) if domain.has_complex_facts else (ONE, [])
    except Undefined:
        return []
    if sum(abs(count) for _, count in factors) > 1:
        return [number, *(power(*each) for each in factors)]
    roots = [_square_root(term) for term in terms_of(expr)] if factors else []
    if len(roots) != 2 or None in roots:
        return []
    return [add(roots[0], mul(unit, roots[1])) for unit in (sp.I, -sp.I)]


def _square_root(term: sp.Expr) -> sp.Expr | None:
    """Of a product of squares."""
    roots = []
    for factor in flattened(term):
        if factor.is_Rational and factor > 0:
            roots.append(sp.sqrt(factor))
        elif factor.is_Pow and factor.exp.is_Integer and factor.exp.is_even:
            roots.append(power(factor.base, factor.exp / 2))
        else:
            return None
    return mul(*roots)


def _dominant_term(expr: sp.Expr, domain: "Domain") -> sp.Expr | None:
    """A term of a sum whose modulus exceeds those of all the others together, as 1 does in 1 − t/z."""
    if not _may_know_moduli(expr, domain):
        return None
    sizes = {term: _modulus(term, domain) for term in terms_of(expr)}
    total = add(*(sizes[term] for term in terms_of(expr)))
    return next(
        (t for t, size in sizes.items() if domain.is_positive(tidy(sub(add(size, size), total)))), None
    )


def _is_within_its_roots(expr: sp.Expr, domain: "Domain") -> bool:
    """a + bz + cz², such as 1 − 2xz + z², whose roots are conjugate and lie beyond |z|.

    It is a (1 − z/r)(1 − z/r̄), and both of those factors have a positive real part.
    """
    symbols = [z for z in free(expr) if not domain.is_real(z)] if domain.has_modulus_facts else []
    if len(symbols) != 1 or not expr.is_polynomial(z := symbols[0]):
        return False
    a, above, below = (tidy(substitute(expr, {z: sp.Integer(value)})) for value in (0, 1, -1))
    b, c = tidy((above - below) / 2), tidy((above + below) / 2 - a)
    if tidy(sub(expr, add(a, mul(b, z), mul(c, z, z)))) != 0 or not all(map(domain.is_real, (a, b, c))):
        return False
    margins = a, c, tidy(sub(a, mul(c, power(call(sp.Abs, z), 2))))
    return all(map(domain.is_positive, margins)) and domain.is_nonnegative(tidy(4 * a * c - b**2))


def _may_know_moduli(expr: sp.Expr, domain: "Domain") -> bool:
    """A bound on Re z from below is one on |z| too."""
    if domain.has_modulus_facts or not domain.has_complex_facts:
        return domain.has_modulus_facts
    return any(domain.is_positive(sub(call(sp.re, z), ONE)) for z in free(expr) if not domain.is_real(z))


def _modulus(expr: sp.Expr, domain: "Domain") -> sp.Expr:
    if expr.is_Mul:
        return mul(*(_modulus(factor, domain) for factor in flattened(expr)))
    if expr.is_Pow and expr.exp.is_Integer:
        return power(_modulus(expr.base, domain), expr.exp)
    if expr is sp.I or (isinstance(expr, sp.exp) and domain.real_and_imaginary(expr.args[0])[0] == 0):
        return ONE
    if within(domain.sign(expr), NONNEGATIVE):
        return expr
    return neg(expr) if domain.sign(expr) == NEGATIVE else call(sp.Abs, expr)
