"""Euler's Beta integral, reached by a change of variable, and Cauchy's form of it for sinusoids.

These two are taken as facts of Γ. With Re α, Re β > 0 (DLMF 5.12.1, 5.12.6):

    ∫₀¹ u^(α−1) (1 − u)^(β−1) du = Γ(α) Γ(β) / Γ(α + β),
    ∫₀^π sin^(α−1) θ exp(ibθ) dθ = π 2^(1−α) exp(iπb/2) Γ(α) / (Γ((α + b + 1)/2) Γ((α − b + 1)/2)).

A term has such a form if its logarithmic derivative has. A limit at one end then gives the constant factor.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, product
from math import prod
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import differentiate, hyper
from ....algebra.normal import Domain, NormalForm, Undefined, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    Jet,
    add,
    call,
    div,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ...asymptotics import singularities
from ...series import SMALL, NeedsCases, folded
from ...sums import exact_integral, exponential_terms
from ..convergence import End, ends_of
from ..evaluation import by_evaluation
from ..goals import Goals, Lacks, is_roomy
from ..integrals import finite_limit, require_convergence, value_at
from ..pieces import pieces
from ..ranges import Ranged

# Arbitrary: the most terms that an integrand is multiplied out into.
_MOST_TERMS = 24
_ELEMENTARY = (
    sp.exp,
    sp.log,
    sp.sin,
    sp.cos,
    sp.tan,
    sp.cot,
    sp.sec,
    sp.csc,
    sp.sinh,
    sp.cosh,
    sp.tanh,
    sp.sech,
)
_HALF, _TWO = sp.S.Half, sp.Integer(2)


class _Series(NamedTuple):
    """`factor` is the hypergeometric series with these parameters, at z times the new variable."""

    factor: sp.Expr
    upper: list[sp.Expr]
    lower: list[sp.Expr]
    z: sp.Expr


def by_beta_integral(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return by_evaluation(goals, expr, domain, beta_value)


def beta_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr | None:
    t = integral.variable
    moving = (node for node in walk(integral.term, enter=lambda node: t in free(node)) if t in free(node))
    if integral.is_sum or any(
        isinstance(node, sp.Function | Jet) and not isinstance(node, _ELEMENTARY) for node in moving
    ):
        return None
    if (value := exact_integral(integral.term, integral.node.args[1], domain)) is not None:
        goals.prover.note("integral of exponentials")
        return value
    require_convergence(goals, integral, domain)
    values = []
    for piece in pieces(integral, domain):
        for term in _multiplied_out(piece.term, t):
            value = exact_integral(term, piece.node.args[1], domain)
            value = _with_logarithms(goals, piece._replace(term=term), domain) if value is None else value
            value = _about_a_crest(goals, piece._replace(term=term), domain) if value is None else value
            if value is None:
                return None
            values.append(value)
    goals.prover.note("Beta integral")
    return add(*values)


def _multiplied_out(expr: sp.Expr, t: sp.Symbol) -> list[sp.Expr]:
    if t not in free(expr):
        return [expr]
    if expr.is_Add:
        return [term for part in expr.args for term in _multiplied_out(part, t)]
    is_power = expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < _MOST_TERMS
    if not (expr.is_Mul or is_power):
        return [expr]
    factors = [
        _multiplied_out(part, t) for part in (expr.args if expr.is_Mul else [expr.base] * int(expr.exp))
    ]
    return [mul(*each) for each in product(*factors)] if prod(map(len, factors)) <= _MOST_TERMS else [expr]


def _about_a_crest(goals: Goals, piece: Ranged, domain: Domain) -> sp.Expr | None:
    """A factor cos t changes its sign inside the range, but 1 − cos t is a Beta integral's variable."""
    factors, t = list(flattened(piece.term)), piece.variable
    waves = [f for f in factors if isinstance(f, sp.cos) and tidy(f.args[0]) == t]
    if len(waves) != 1 or is_infinite(piece.start) or is_infinite(piece.stop):
        return None
    rest, gap = mul(*(f for f in factors if f is not waves[0])), sub(ONE, call(sp.cos, t))
    try:
        require_convergence(goals, piece._replace(term=rest), domain)
    except (Lacks, NeedsCases):
        return None
    first, second = (
        _with_logarithms(goals, piece._replace(term=term), domain) for term in (rest, mul(rest, gap))
    )
    return None if first is None or second is None else sub(first, second)


def _with_logarithms(goals: Goals, piece: Ranged, domain: Domain) -> sp.Expr | None:
    """log w is the derivative of wˢ at s = 0, and the Beta integral is analytic in its exponents."""
    factors, exponents = list(flattened(piece.term)), []
    for j, factor in enumerate(factors):
        if isinstance(factor, sp.log) and piece.variable in free(factor):
            exponents.append(sp.Dummy("s"))
            factors[j] = power(factor.args[0], exponents[-1])
    at_zero = dict.fromkeys(exponents, ZERO)
    value = _Monomial(goals, piece._replace(term=mul(*factors)), domain, at_zero).value()
    if value is None or not exponents:
        return value
    for s in exponents:
        value = differentiate(value, s)
    # A Γ below the line may be at a pole.
    return goals.expanding(partial(finite_limit, substitute(value, dict.fromkeys(exponents, SMALL))), domain)


class _Monomial:
    """A product of powers under an integral. Its value is needed only near `at_zero`."""

    def __init__(
        self, goals: Goals, piece: Ranged, domain: Domain, at_zero: dict[sp.Symbol, sp.Expr]
    ) -> None:
        self.goals, self.piece, self.domain, self.at_zero = goals, piece, domain, at_zero
        self.t, self.inside = piece.variable, piece.inside(domain)
        self.form = NormalForm(self.inside)

    def value(self, may_cut: bool = True) -> sp.Expr | None:
        for u in self._variables():
            with suppress(Unsupported, Undefined):
                if (value := self._by_euler(u)) is not None:
                    return value
        with suppress(Unsupported, Undefined):
            if (value := self._by_cauchy()) is not None:
                return value
        for u in self._variables() if may_cut else ():
            with suppress(Unsupported, Undefined):
                if (value := self._by_series(u)) is not None:
                    return value
        parts = [_Monomial(self.goals, part, self.domain, self.at_zero) for part in self._cut() if may_cut]
        values = [part.value(may_cut=False) for part in parts] if len(parts) > 1 else [None]
        return None if None in values else add(*values)

    def _bases(self) -> list[sp.Expr]:
        return list(dict.fromkeys(base for base, _ in _powers(self.piece.term, self.t)))

    def _cut(self) -> list[Ranged]:
        """At the crests and zeros of its sinusoids, or else at 0."""
        waves = (node for node in walk(self.piece.term) if isinstance(node, sp.sin | sp.cos))
        angles = [wave.args[0] for wave in waves if not free(wave) - {self.t}]
        zeros = call(sp.sin, mul(_TWO, angles[0])) if angles else self.t
        try:
            return pieces(self.piece, self.domain, beside=power(zeros, -1))
        except (Lacks, NeedsCases):
            return []

    def _variables(self) -> Iterator[sp.Expr]:
        """Candidates for u, up to a constant factor."""
        bases = self._bases()
        summands = (term for base in bases if base.is_Add for term in base.args if self.t in free(term))
        for base in dict.fromkeys([*bases, *summands]):
            yield base
            if isinstance(base, sp.sin | sp.cos | sp.cosh | sp.tanh):
                yield power(base, 2)
        lines = [base for base in bases if self.t not in free(differentiate(base, self.t))]
        yield from (div(lines[0], other) for other in lines[1:] if len(lines) > 2)
        for wave in (
            node for node in walk(*bases) if isinstance(node, sp.cos | sp.cosh) and node not in bases
        ):
            yield sub(ONE, wave) if isinstance(wave, sp.cos) else div(sub(wave, ONE), add(wave, ONE))
        if not is_infinite(self.piece.start):
            yield sub(self.t, self.piece.start)
        yield from (call(sp.sin, wave.args[0]) ** 2 for wave in bases if isinstance(wave, sp.tan | sp.cot))

    def _constant(self, expr: sp.Expr) -> sp.Expr | None:
        """Its value, if it is free of the variable."""
        value = self.form.run(lambda: self.form.ring.expr(self.form.reduced(expr)))
        if self.t in free(value) or not self.goals.prover.vanishes(sub(expr, value), self.inside):
            return None
        return value

    def _limit(self, expr: sp.Expr, end: End) -> sp.Expr:
        return tidy(folded(value_at(self.goals, expr, end, self.domain)))

    def _by_euler(self, shape: sp.Expr) -> sp.Expr | None:
        found = self._from_0_to_1(shape)
        form = found and self._beta_form(self.piece.term, *found)
        return form and form[0]

    def _beta_form(self, term: sp.Expr, u: sp.Expr, start: End) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
        """The integral of this term, α and α + β."""
        t, slope = self.t, differentiate(u, self.t)
        # For the Beta integrand this is (α − 1)(1 − u) − (β − 1) u.
        rate = sub(_logarithmic_derivative(term, t), div(differentiate(slope, t), slope))
        if (line := self._as_line(div(mul(rate, u, sub(ONE, u)), slope), u)) is None:
            return None
        intercept, gradient = line
        alpha, total = tidy(add(intercept, ONE)), tidy(sub(_TWO, gradient))
        if not (self._is_admissible(alpha) and self._is_admissible(beta := tidy(sub(total, alpha)))):
            return None
        factor = self._limit(mul(start.inward, div(term, slope), power(u, neg(intercept))), start)
        return mul(factor, _gamma(alpha), _gamma(beta), power(_gamma(total), -1)), alpha, total

    def _as_line(self, expr: sp.Expr, u: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """Its intercept and gradient, if it is linear in u."""
        expr = tidy(expr)
        gradient = self._constant(div(differentiate(expr, self.t), differentiate(u, self.t)))
        intercept = None if gradient is None else self._constant(sub(expr, mul(gradient, u)))
        return None if intercept is None else (intercept, gradient)

    def _by_series(self, shape: sp.Expr) -> sp.Expr | None:
        """A further factor F(zu) goes term by term, and gains α above and α + β below (DLMF 16.5.2)."""
        if self.at_zero or (found := self._from_0_to_1(shape)) is None:
            return None
        for factor, upper, lower, z in chain(self._binomials(*found), self._waves(*found)):
            rest = mul(self.piece.term, *(power(base, neg(count)) for base, count in _powers(factor, self.t)))
            if (form := self._beta_form(rest, *found)) is not None:
                value, alpha, total = form
                if self.domain.is_positive(tidy(self.domain.real_and_imaginary(total)[0])):
                    return mul(self._constant(value) or value, hyper([*upper, alpha], [*lower, total], z))
        return None

    def _binomials(self, u: sp.Expr, start: End) -> Iterator[_Series]:
        """(1 − zu)⁻ᵃ, with z < 1."""
        for (base, count), weight in product(_powers(self.piece.term, self.t), (ONE, sub(ONE, u))):
            if base.is_Add and self._as_line(line := mul(base, weight), u) is not None:
                first, last = (self._limit(line, e) for e in sorted(ends_of(self.piece), key=start.__ne__))
                if self.domain.is_positive(first) and self.domain.is_positive(last):
                    z = tidy(sub(ONE, div(last, first)))
                    yield _Series(power(sub(ONE, mul(z, u)), count), [tidy(neg(count))], [], z)

    def _waves(self, u: sp.Expr, start: End) -> Iterator[_Series]:
        """cos at / cos(t/2) is F(½ + a, ½ − a; ½; sin²(t/2)) for |t| < π, as in Mehler's integral."""
        t, stop = self.t, self.piece.stop
        if start.point is not ZERO or is_infinite(stop) or not self.domain.is_positive(sub(sp.pi, stop)):
            return
        z = mul(_HALF, sub(ONE, call(sp.cos, stop)))
        for wave, count in _powers(self.piece.term, t):
            if isinstance(wave, sp.cos | sp.cosh) and count is ONE:
                a = tidy(div(mul(wave.args[0], sp.I if isinstance(wave, sp.cosh) else ONE), t))
                gap = sub(mul(_TWO, z, u), sub(ONE, call(sp.cos, t)))
                if t not in free(a) and self.goals.prover.vanishes(gap, self.inside):
                    factor = div(wave, call(sp.cos, mul(_HALF, t)))
                    yield _Series(factor, [add(_HALF, a), sub(_HALF, a)], [_HALF], z)

    def _from_0_to_1(self, shape: sp.Expr) -> tuple[sp.Expr, End] | None:
        """A multiple of a monotonic function, or of its reciprocal, and the end at which that is 0."""
        if not (self.inside.is_real(shape) and self.inside.is_nonzero(tidy(differentiate(shape, self.t)))):
            return None
        if singularities(shape, frozenset([self.t]), self.inside):
            return None
        for u, (start, stop) in product((shape, power(shape, -1)), _both_ways(self.piece)):
            with suppress(Unsupported, Undefined, NeedsCases):
                if self._limit(u, start) is ZERO and self.domain.is_nonzero(top := self._limit(u, stop)):
                    return (div(u, top), start) if self.inside.is_nonzero(shape) else None
        return None

    def _is_admissible(self, exponent: sp.Expr) -> bool:
        """One term of a convergent integral may diverge, and then counts by its finite part.

        That is the formula's value, but for isolated exponents.
        """
        exponent = tidy(substitute(exponent, self.at_zero))
        return self.domain.is_positive(tidy(self.domain.real_and_imaginary(exponent)[0])) or (
            is_roomy(self.domain)
            and self.domain.is_continuous(exponent)
            and not any(map(self.domain.is_integer, free(exponent)))
        )

    def _by_cauchy(self) -> sp.Expr | None:
        """Over an arch of a sinusoid, or over half of one if the waves are even about its crest."""
        t, start, stop = self.piece[2:]
        factors = {factor: exponential_terms(factor, t) for factor in flattened(self.piece.term)}
        waves = mul(*(factor for factor in flattened(self.piece.term) if factors[factor] is not None))
        arch = mul(*(factor for factor in flattened(self.piece.term) if factors[factor] is None))
        terms = exponential_terms(waves, t)
        if is_infinite(start) or is_infinite(stop) or terms is None or any(degree for _, degree in terms):
            return None
        for foot, other in (
            _both_ways(self.piece) if any(isinstance(n, sp.sin | sp.cos) for n in walk(arch)) else ()
        ):
            for share in (ONE, _HALF):
                unit = tidy(div(sub(other.point, foot.point), mul(share, sp.pi)))
                angle = tidy(div(sub(t, foot.point), unit))
                sine = call(sp.sin, angle)
                degree = self._constant(
                    div(mul(_logarithmic_derivative(arch, t), unit, sine), call(sp.cos, angle))
                )
                if degree is None or not self._is_admissible(alpha := tidy(add(degree, ONE))):
                    continue
                mirrored = substitute(waves, {t: sub(mul(_TWO, other.point), t)})
                if share is ONE or self.goals.prover.vanishes(sub(waves, mirrored), self.inside):
                    parts = (
                        mul(c, call(sp.exp, mul(rate, foot.point)), _cauchy(alpha, mul(-sp.I, rate, unit)))
                        for (rate, _), c in terms.items()
                    )
                    factor = self._limit(mul(arch, power(sine, neg(degree))), foot)
                    return mul(share, foot.inward, unit, factor, add(*parts))
        return None


def _both_ways(piece: Ranged) -> list[tuple[End, End]]:
    first, last = ends_of(piece)
    return [(first, last), (last, first)]


def _powers(expr: sp.Expr, t: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The bases that hold the variable, with their exponents. Constant factors and branches are lost."""
    for factor in (factor for factor in flattened(expr) if t in free(factor)):
        if factor.is_Pow and t not in free(factor.exp):
            yield from ((base, mul(count, factor.exp)) for base, count in _powers(factor.base, t))
        else:
            yield factor, ONE


def _logarithmic_derivative(expr: sp.Expr, t: sp.Symbol) -> sp.Expr:
    return add(*(mul(count, div(differentiate(base, t), base)) for base, count in _powers(expr, t)))


def _gamma(argument: sp.Expr) -> sp.Expr:
    return call(sp.gamma, argument)


def _cauchy(alpha: sp.Expr, b: sp.Expr) -> sp.Expr:
    below = (power(_gamma(tidy(mul(_HALF, add(alpha, side, ONE)))), -1) for side in (b, neg(b)))
    turn = call(sp.exp, mul(sp.I / 2, sp.pi, b))
    return mul(sp.pi, power(_TWO, sub(ONE, alpha)), turn, _gamma(alpha), *below)
