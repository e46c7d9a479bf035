"""Exponentials, sines, powers, roots and logarithms as generators.

A power is exp(exponent · log base). An exponent is cut into its terms, and each kind of term gets one
generator: a root for a multiple of a logarithm, a root of unity for iπ times integers, a sine and a cosine
for any other imaginary term, and an exponential for the rest.
"""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq, fmpz

from ..tree import MINUS_ONE, ZERO, add, call, mul, neg, power, sub
from . import sectors
from .ring import Polynomial, RationalFunction, Restart, Undefined, rational
from .sign_sets import NEGATIVE, NIL, NONNEGATIVE, NONPOSITIVE, POSITIVE, REAL, Split, within

if TYPE_CHECKING:
    from .normal_form import NormalForm


# Arbitrary: the highest power of one exponential and of one root, and the highest multiple of one angle.
_MAX_EXP_POWER, _MAX_ROOT_POWER, _MAX_ANGLE_MULTIPLE = 2000, 1000, 128
# Arbitrary: a larger integer under a logarithm is not split into primes.
_MAX_FACTORED_BITS = 80
# Derived: exp(iπ/8), with one root where SymPy's sine and cosine have two.
_SIXTEENTH_OF_A_TURN = sp.sqrt(2 + sp.sqrt(2)) / 2 * (1 + sp.I * (sp.sqrt(2) - 1))


class CommonUnits:
    """For each kind of term, the greatest rational of which all its coefficients are integer multiples."""

    def __init__(self) -> None:
        self._groups: dict[Hashable, list[list[fmpq]]] = {}

    def unit(self, key: Hashable, coefficient: fmpq, most: int) -> fmpq:
        """Coefficients that would be more than `most` units apart get units of their own."""
        size = abs(coefficient)
        groups = self._groups.setdefault(key, [])
        for group in groups:
            unit, largest = group[0].gcd(size), max(group[1], size)
            if largest <= most * unit:
                finer, group[:] = unit != group[0], (unit, largest)
                if finer:
                    raise Restart
                return unit
        groups.append([size, size])
        return size


class Exponentials:
    """The exponential, trigonometric, algebraic and logarithmic generators of one normal form."""

    def __init__(self, form: "NormalForm") -> None:
        self.form, self.ring, self.domain = form, form.ring, form.domain
        self._log_arguments: dict[sp.Expr, RationalFunction] = {}
        # The principal logarithm of a generator that is an exponential or a root.
        self._logs: dict[sp.Expr, RationalFunction] = {}
        self._angles: dict[sp.Expr, tuple[RationalFunction, RationalFunction]] = {}
        self._exp_pairs: dict[str, tuple[RationalFunction, RationalFunction]] = {}

    @property
    def _i_pi(self) -> RationalFunction:
        return self.ring.mul(self.ring.i, self.ring.generator(sp.pi))

    def _exp_pair(self, angle: RationalFunction) -> tuple[RationalFunction, RationalFunction]:
        key = f"{angle.numerator}/{angle.denominator}"
        if key not in self._exp_pairs:
            turned = self.ring.mul(self.ring.i, angle)
            self._exp_pairs[key] = self.exp(turned), self.exp(self.ring.scale(turned, -1))
        return self._exp_pairs[key]

    def cos(self, angle: RationalFunction) -> RationalFunction:
        return self.ring.reduce(self.ring.scale(self.ring.add(*self._exp_pair(angle)), fmpq(1, 2)))

    def sin(self, angle: RationalFunction) -> RationalFunction:
        ring = self.ring
        return ring.reduce(ring.mul(ring.scale(ring.i, fmpq(-1, 2)), ring.sub(*self._exp_pair(angle))))

    def exp(self, exponent: RationalFunction) -> RationalFunction:
        result = self.ring.one
        with self.form.recording_divisors():
            for coefficient, term in self._terms(exponent):
                result = self.ring.reduce(self.ring.mul(result, self._exp_of_term(coefficient, term)))
        return result

    def _terms(self, value: RationalFunction) -> Iterator[tuple[fmpq, RationalFunction]]:
        ring = self.ring
        value = ring.reduce(value)
        if not value.denominator.is_one():
            value = self.form.convert(self.form.canonical(value))
        quotient, remainder = divmod(value.numerator, value.denominator)
        for top, bottom in ((quotient, ring.one.numerator), (remainder, value.denominator)):
            for exponents, coefficient in top.terms():
                yield coefficient, ring.reduce(value.with_parts(ring.context.term(1, exponents), bottom))

    def _exp_of_term(self, coefficient: fmpq, term: RationalFunction) -> RationalFunction:
        ring, form = self.ring, self.form
        angle, real = divmod(term.numerator, ring.i.numerator)
        if real.is_zero():
            return self._exp_of_imaginary(coefficient, term.with_parts(angle, term.denominator))
        expr = form.canonical(term)
        if expr in self._log_arguments:
            return self._root(coefficient, expr)
        unit = form.units.unit(("exp", expr), coefficient, _MAX_EXP_POWER)
        exponent = ring.scale(term, unit)
        generator = call(sp.exp, form.canonical(exponent))
        for logarithm, base in self._log_arguments.items():
            cofactor, rest = divmod(exponent.numerator, ring.known[logarithm].numerator)
            if rest.is_zero():
                generator = power(
                    ring.expr(base), form.canonical(exponent.with_parts(cofactor, exponent.denominator))
                )
        if self.domain.is_real(expr):
            self._logs[generator] = exponent
        return form.power(ring.generator(generator), int(coefficient / unit))

    def _root(self, coefficient: fmpq, logarithm: sp.Expr) -> RationalFunction:
        ring, base = self.ring, self._log_arguments[logarithm]
        if coefficient.q == 1:
            return self.form.power(base, int(coefficient))
        unit = self.form.units.unit(("root", logarithm), fmpq(1, coefficient.q), _MAX_ROOT_POWER)
        root = power(ring.expr(base), rational(unit))
        if root not in ring.known:
            ring.add_rule(ring.generator(root).numerator ** unit.q, base)
            self._logs[root] = ring.scale(ring.known[logarithm], unit)
        return self.form.power(ring.known[root], int(coefficient / unit))

    def _exp_of_imaginary(self, coefficient: fmpq, angle: RationalFunction) -> RationalFunction:
        """exp(i · coefficient · angle)."""
        ring, form = self.ring, self.form
        count, rest = divmod(angle.numerator, ring.generator(sp.pi).numerator)
        if rest.is_zero() and angle.denominator.is_one():
            if count.is_one():
                coefficient -= 2 * ((coefficient + 1) / 2).floor()
                if coefficient.q in (1, 2, 3, 4, 5, 6, 12):
                    exact = sp.pi * rational(coefficient)
                    return form.convert(sp.cos(exact) + sp.I * sp.sin(exact))
                if coefficient.q == 8:
                    rest = self._exp_of_imaginary(coefficient - fmpq(1, 8), angle)
                    return ring.mul(rest, form.convert(_SIXTEENTH_OF_A_TURN))
            elif all(ring.generators[j].is_Symbol for j in ring.generators_in(count)) and self._is_integer(
                count
            ):
                return self._root_of_unity(coefficient, count)
        unit = form.units.unit(("angle", form.canonical(angle)), coefficient, _MAX_ANGLE_MULTIPLE)
        argument = form.canonical(ring.scale(angle, unit))
        if argument not in self._angles:
            cosine, sine = (ring.generator(call(function, argument)) for function in (sp.cos, sp.sin))
            # This way round, the denominators of spherical coordinates stay monomials.
            ring.add_rule(cosine.numerator**2, sine.with_parts(1 - sine.numerator**2, sine.denominator))
            self._angles[argument] = cosine, sine
        cosine, sine = self._angles[argument]
        wave = ring.add(cosine, ring.mul(ring.scale(ring.i, 1 if coefficient > 0 else -1), sine))
        return ring.power(wave, int(abs(coefficient) / unit))

    def _is_integer(self, monomial: Polynomial) -> bool:
        return all(self.domain.is_integer(self.ring.generators[j]) for j in self.ring.generators_in(monomial))

    def _root_of_unity(self, coefficient: fmpq, count: Polynomial) -> RationalFunction:
        ring, form = self.ring, self.form
        form.used_an_integer = True
        form.relations["periodicity at integers"] = None
        if coefficient.q == 1:
            # n² has the parity of n.
            count = ring.context.term(1, tuple(min(1, degree) for degree in count.degrees()))
        expr = form.canonical(ring.from_polynomial(count))
        unit = form.units.unit(("unity", expr), fmpq(1, coefficient.q), _MAX_ROOT_POWER)
        root = power(MINUS_ONE, mul(rational(unit), expr))
        if root not in ring.known:
            ring.add_rule(ring.generator(root).numerator ** (2 * unit.q), ring.one)
        return ring.power(ring.known[root], int(coefficient / unit) % int(2 * unit.q))

    def power(self, base: RationalFunction, exponent: RationalFunction) -> RationalFunction:
        ring, form = self.ring, self.form
        if base.numerator.is_zero():
            signs = self.domain.sign(form.canonical(exponent))
            if signs == NEGATIVE:
                raise Undefined("a denominator is identically zero")
            return ring.zero if signs == POSITIVE else ring.generator(power(ZERO, form.canonical(exponent)))
        # (ab)^n = a^n b^n for any a and b, so the integer terms need no care over branches.
        whole = ring.zero
        for coefficient, term in self._terms(exponent):
            if coefficient.q == 1 and term.denominator.is_one() and self._is_integer(term.numerator):
                whole = ring.add(whole, ring.scale(term, coefficient))
        total = ring.zero
        for part, any_branch in ((whole, True), (ring.reduce(ring.sub(exponent, whole)), False)):
            if not part.numerator.is_zero():
                form.used_an_integer |= any_branch and not part.numerator.is_constant()
                total = ring.add(total, ring.mul(part, self.log(base, any_branch)))
        return self.exp(total)

    def log(self, value: RationalFunction, any_branch: bool = False) -> RationalFunction:
        """The principal logarithm, with each factor of known sign taken out. Or any logarithm at all."""
        ring, form = self.ring, self.form
        value = ring.reduce(value)
        if value.numerator.is_zero():
            raise Undefined("it takes the logarithm of zero")
        number, factors = self._factors(value)
        total, rest, undecided = self._log_of_rational(abs(number)), ring.number(1 if number > 0 else -1), []
        nonreal: list[tuple[RationalFunction, int]] = []
        for factor, count in factors:
            form.divisors.append(factor)
            expr = ring.polynomial_expr(factor)
            signs = self.domain.sign(expr)
            if within(signs, NONPOSITIVE):
                factor, rest = -factor, ring.scale(rest, -1 if count % 2 else 1)
            elif not within(signs, NONNEGATIVE) and not any_branch:
                nonreal.append((ring.from_polynomial(factor), count))
                undecided += [expr] if within(signs, REAL) else []
                continue
            total = ring.add(total, ring.scale(self._log_of_factor(ring.from_polynomial(factor)), count))
        if not undecided and (apart := self._log_by_sectors(rest, nonreal)) is not None:
            return ring.add(total, apart)
        opposite = ring.scale(rest, -1)
        for part, count in nonreal:
            rest = ring.mul(rest, ring.power(part, count))
        if len(nonreal) > 1 and not undecided and self.domain.has_complex_facts:
            # log w = log(−w) ± iπ. The angles of k ∓ h may add up past π where those of h ∓ k cannot.
            side = self.domain.sign(self.domain.real_and_imaginary(ring.expr(rest))[1])
            if (
                side in (POSITIVE, NEGATIVE)
                and (apart := self._log_by_sectors(opposite, nonreal)) is not None
            ):
                return ring.add(ring.add(total, apart), ring.scale(self._i_pi, 1 if side == POSITIVE else -1))
        rest = form.convert(form.canonical(rest))
        if undecided:
            form.splits[form.canonical(rest)] = Split(undecided[0], (POSITIVE | NIL, NEGATIVE))
        return ring.add(total, self._log_of_factor(rest))

    def _log_by_sectors(
        self, sign: RationalFunction, factors: list[tuple[RationalFunction, int]]
    ) -> RationalFunction | None:
        """The logarithm of a product as a sum, where its factors' angles cannot add up to cross the cut."""
        ring, domain = self.ring, self.domain
        turn, total, angles = Fraction(not sign.numerator.is_one()), ring.zero, []
        for factor, count in factors:
            expr = ring.expr(factor)
            if expr is sp.I:
                turn += Fraction(count, 2)
                continue
            sector = domain.sector(expr)
            is_leftward = sectors.signs_along(sector, 0) == NEGATIVE
            if is_leftward or (sector & sectors.CUT and domain.is_off_cut(neg(expr))):
                factor, sector, turn = ring.scale(factor, -1), domain.sector(neg(expr)), turn + count
            if sector == sectors.PLANE:
                return None
            angles.append((factor, count, sector))
        windings = sectors.windings(turn, [(sector, count) for _, count, sector in angles])
        if not angles or windings is None:
            return None
        for factor, count, sector in angles:
            if (angle := sectors.angle_of(sector)) is None:
                part = self._log_of_factor(factor)
            else:
                real, imaginary = domain.real_and_imaginary(ring.expr(factor))
                part = ring.scale(
                    self.log(self.form.convert(add(power(real, 2), power(imaginary, 2)))), fmpq(1, 2)
                )
                turn += count * angle
            total = ring.add(total, ring.scale(part, count))
        turn -= 2 * windings
        return ring.add(total, ring.scale(self._i_pi, fmpq(turn.numerator, turn.denominator)))

    def _factors(self, value: RationalFunction) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        """Irreducible factors, with (1 − sin)(1 + sin) put back together as cos²."""
        number, factors = fmpq(1), list[tuple[Polynomial, int]]()
        for polynomial, direction in zip(value, (1, -1), strict=True):
            for cosine, sine in self._angles.values():
                while (parts := divmod(polynomial, 1 - sine.numerator**2))[1].is_zero():
                    polynomial = parts[0]
                    factors.append((cosine.numerator, 2 * direction))
            content, found = self.ring.factors(polynomial)
            number *= content**direction
            factors += [(factor, count * direction) for factor, count in found]
        return number, factors

    def _log_of_rational(self, number: fmpq) -> RationalFunction:
        ring, total = self.ring, self.ring.zero
        for part, direction in ((number.p, 1), (number.q, -1)):
            primes = fmpz(part).factor() if part.bit_length() < _MAX_FACTORED_BITS else [(part, 1)]
            for prime, count in primes:
                total = ring.add(
                    total, ring.scale(self._log_of_factor(ring.number(prime)), direction * count)
                )
        return total

    def _log_of_factor(self, value: RationalFunction) -> RationalFunction:
        ring = self.ring
        if value.denominator.is_one():
            for unit, turns in (
                (1, 0),
                (-1, 1),
                (ring.i.numerator, fmpq(1, 2)),
                (-ring.i.numerator, fmpq(-1, 2)),
            ):
                if value.numerator == unit:
                    return ring.scale(self._i_pi, turns) if turns else ring.zero
        expr = self.form.canonical(value)
        if expr in self._logs:
            return self._logs[expr]
        logarithm = call(sp.log, expr)
        if logarithm not in self._log_arguments and (mirrored := self._log_by_conjugate(value)) is not None:
            self._logs[expr] = mirrored
            return mirrored
        generator = ring.generator(logarithm)
        self._log_arguments[logarithm] = value
        return generator

    def _log_by_conjugate(self, value: RationalFunction) -> RationalFunction | None:
        """log w̄ = log |w|² − log w, off the cut, if log w is a generator already."""
        ring, domain = self.ring, self.domain
        imaginary, real = divmod(value.numerator, ring.i.numerator)
        if imaginary.is_zero() or real.is_zero() or not value.denominator.is_one():
            return None
        mirror = ring.from_polynomial(real - imaginary * ring.i.numerator)
        for logarithm, known in self._log_arguments.items():
            if known.numerator == mirror.numerator and known.denominator.is_one():
                is_real = all(domain.is_real(ring.polynomial_expr(part)) for part in (real, imaginary))
                if is_real and domain.is_off_cut(ring.expr(value)):
                    return ring.sub(self.log(ring.mul(value, mirror)), ring.known[logarithm])
                break
        return None

    def inverted(self, function: type, values: list[RationalFunction]) -> RationalFunction | None:
        """The angle t, if this is asin(sin t), acos(cos t) or atan(tan t) with t in the principal range."""
        ring, domain = self.ring, self.domain
        if function not in (sp.asin, sp.acos, sp.atan):
            return None
        low, high = (ZERO, sp.pi) if function is sp.acos else (-sp.pi / 2, sp.pi / 2)
        for unit in list(self._angles):
            for multiple in (1, -1, 2):
                angle = mul(sp.Integer(multiple), unit)
                if domain.is_nonnegative(sub(angle, low)) and domain.is_nonnegative(sub(high, angle)):
                    t = self.form.convert(angle)
                    left = ring.mul(values[0], self.cos(t)) if function is sp.atan else values[0]
                    right = self.cos(t) if function is sp.acos else self.sin(t)
                    if ring.reduce(ring.sub(left, right)).numerator.is_zero():
                        return t
        return None
