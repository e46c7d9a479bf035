"""The sums of ψ(x)ψ(x′)/N over the modes, times a power of Λ or of 1/(Λ − κ), and their derivatives.

By completeness the first is δ(x − x′)/w, and the others are the Green's function and its derivatives in κ
(Titchmarsh, Eigenfunction Expansions, part 1, ch. 1). The sets leave out a zero mode, so its share is taken
off.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import factorial
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import differentiate, evaluated
from ....algebra.normal import NEGATIVE, NIL, NONZERO, POSITIVE, Domain, Split, factorise, tidy
from ....algebra.tree import (
    ONE,
    POSITION,
    ROOT,
    ZERO,
    Switch,
    add,
    call,
    div,
    free,
    mul,
    neg,
    power,
    sub,
    substitute,
)
from ...asymptotics import singularities
from ...prover import Prover
from ...series import PLAIN, SMALL, Expander, NeedsCases, NeedsTerms, deepened, errors_of, terms_of
from ..exact_integrals import exact_integral
from ..factors import monomials, principal_root
from .combinations import plain
from .solutions import Solutions
from .spectrum import OUTWARD, NotShown, Spectrum, at, on_wall, region, slope

# λ at a pole, which need not be real, and the second point.
_K, _OTHER = sp.Dummy("k"), sp.Dummy("y", real=True)
Pair = tuple[sp.Expr, sp.Expr]


class Factor(NamedTuple):
    """ψ, or with `order` 1 its derivative, at a point. `side` is that of the wall on which it lies."""

    place: sp.Expr
    order: int
    side: int | None = None

    def of(self, function: sp.Expr) -> sp.Expr:
        return at(slope(function) if self.order else function, self.place)


def deltas(spectrum: Spectrum, count: int, x: Factor, y: Factor) -> sp.Expr:
    """The sum with Λ^count, zero mode and all: the operator, `count` times, on δ(x − y)/w."""
    problem = spectrum.problem

    def derivative(terms: dict[int, sp.Expr], variable: sp.Symbol) -> dict[int, sp.Expr]:
        found = defaultdict(list)
        for order, value in terms.items():
            found[order].append(differentiate(value, variable))
            found[order + 1].append(value if variable is POSITION else neg(value))
        return {order: add(*parts) for order, parts in found.items()}

    terms = {0: power(at(problem.weight, _OTHER), -1)}
    for _ in range(count):
        flux = {order: mul(problem.stiffness, value) for order, value in derivative(terms, POSITION).items()}
        terms = {
            order: div(sub(mul(spectrum.potential, terms.get(order, ZERO)), value), problem.weight)
            for order, value in derivative(flux, POSITION).items()
        }
    for variable in [POSITION] * x.order + [_OTHER] * y.order:
        terms = derivative(terms, variable)
    places, gap = {POSITION: x.place, _OTHER: y.place}, sub(x.place, y.place)
    return add(
        *(
            mul(substitute(value, places), call(sp.DiracDelta, gap, sp.Integer(k)))
            for k, value in terms.items()
        )
    )


def _settled(expr: sp.Expr, domain: Domain) -> sp.Expr:
    return domain.without_settled_steps(substitute(expr, domain.solved))


def _is_zero(expr: sp.Expr, domain: Domain) -> bool:
    """Raises `NeedsCases` if the domain does not settle it."""
    expr = tidy(_settled(expr, domain))
    if expr is ZERO or domain.sign(expr) == NIL:
        return True
    unknown = [f for f, count in factorise(expr)[1] if count > 0 and not domain.is_nonzero(f)]
    if domain.is_nonzero(expr) or not unknown:
        return False
    if any(domain.sign(factor) == NIL for factor in unknown):
        return True
    factor = unknown[0].args[0] if isinstance(unknown[0], Switch) else unknown[0]
    raise NeedsCases(Split(factor, (NONZERO, NIL) if factor is unknown[0] else (POSITIVE, NEGATIVE, NIL)))


def has_zero_mode(spectrum: Spectrum, domain: Domain) -> bool:
    slacks = spectrum.ground.slacks
    return not any(map(domain.is_nonzero, slacks)) and all(_is_zero(slack, domain) for slack in slacks)


def zero_mode_share(spectrum: Spectrum, x: Factor, y: Factor, domain: Domain) -> sp.Expr:
    """Its term of the completeness relation, or zero if there is none."""
    if not has_zero_mode(spectrum, domain):
        return ZERO
    problem, inside = spectrum.problem, region(spectrum.problem, domain, is_open=True)
    mode = plain(_settled(spectrum.ground.function, domain), inside)
    return mul(
        x.of(mode),
        y.of(mode),
        power(integral_over(mul(problem.weight, mode, mode), problem.ends, inside), -1),
    )


def integral_over(density: sp.Expr, ends: Pair, inside: Domain) -> sp.Expr:
    """Of a positive function, in closed form if it is a power or is made of exponentials."""
    density, (start, stop) = plain(density, inside), ends
    exponent = plain(add(ONE, div(mul(POSITION, slope(density)), density)), inside)
    if POSITION not in free(exponent) and inside.is_positive(exponent):
        rising = div(mul(POSITION, density), exponent)
        return sub(at(rising, stop), ZERO if start is ZERO else at(rising, start))
    limits = sp.Tuple(POSITION, *ends)
    return exact_integral(density, limits, inside) or call(sp.Integral, density, limits)


def resolvent(
    spectrum: Spectrum, pole: sp.Expr, count: int, x: Factor, y: Factor, is_pointwise: bool, domain: Domain
) -> sp.Expr:
    """The sum with 1/(Λ − pole)^count, without the δ(x − y)/p that it has for two slopes and a count of 1."""
    if pole is ZERO:
        return _static(spectrum, count, x, y, is_pointwise, domain)
    eigenvalue = substitute(spectrum.problem.eigenvalue, {ROOT: _K})
    root = _root_of(spectrum.problem.eigenvalue, pole, domain)

    def value(kernel: sp.Expr) -> sp.Expr:
        for _ in range(count - 1):
            kernel = div(differentiate(kernel, _K), differentiate(eigenvalue, _K))
        return mul(sp.Rational(1, factorial(count - 1)), substitute(kernel, {_K: root}))

    pair = _dynamic_pair(spectrum, domain)
    if Prover().vanishes(substitute(_own_and_divisor(spectrum, pair, domain)[1], {_K: root}), domain):
        raise NotShown("the term has no pole at an eigenvalue")
    share = mul(zero_mode_share(spectrum, x, y, domain), power(neg(pole), -count))
    return sub(_by_order(spectrum, pair, x, y, is_pointwise, value, domain), share)


def _static(
    spectrum: Spectrum, count: int, x: Factor, y: Factor, is_pointwise: bool, domain: Domain
) -> sp.Expr:
    problem, inside = spectrum.problem, region(spectrum.problem, domain, is_open=True)
    if count == 1 and not has_zero_mode(spectrum, domain) and spectrum.statics is not None:
        first, second, gap, logarithm = (_settled(each, domain) for each in spectrum.statics)
        pair = first, mul(first, logarithm) if _is_zero(gap, domain) else second
        _require_solutions(spectrum, pair, ZERO, domain)
        return _by_order(spectrum, pair, x, y, is_pointwise, lambda kernel: kernel, domain)
    is_slopes = count == 1 and x.order and y.order and has_zero_mode(spectrum, domain)
    if is_slopes and Prover().vanishes(slope(spectrum.ground.function), inside):
        return ZERO  # on each side the function is then one of x plus one of y

    def value(kernel: sp.Expr) -> sp.Expr:
        return _laurent_coefficient(substitute(kernel, domain.solved), problem.eigenvalue, count - 1, domain)

    return _by_order(spectrum, _dynamic_pair(spectrum, domain), x, y, is_pointwise, value, domain)


def _laurent_coefficient(kernel: sp.Expr, eigenvalue: sp.Expr, order: int, domain: Domain) -> sp.Expr:
    """That of Λ^order, about Λ = 0. The zero mode is the pole there, and has no part in it."""
    (degree, scale), *others = monomials(eigenvalue, ROOT).items()
    if others:
        raise Unsupported("the Green's function is not expanded about a zero eigenvalue")
    wanted = Fraction(int(degree) * order)

    def coefficient(expander: Expander) -> sp.Expr:
        series = expander.pruned(expander.series(substitute(kernel, {_K: SMALL})))
        if any(error.scale == PLAIN and error.power <= wanted for error in errors_of(series)):
            raise NeedsTerms
        if any(scale != PLAIN for scale in series):
            raise Unsupported("the expansion of the Green's function has powers that do not cancel")
        found = add(*(term.coefficient for term in terms_of(series) if term.power == wanted))
        if expander.logarithm in free(found := plain(found, domain)):
            raise Unsupported("the expansion of the Green's function has logarithms that do not cancel")
        return mul(found, power(scale, -order))

    return deepened(coefficient, domain)


def _root_of(eigenvalue: sp.Expr, value: sp.Expr, domain: Domain) -> sp.Expr:
    """A λ at which Λ has this value. Either will do, so it is the one that a user would write."""
    terms = monomials(eigenvalue, ROOT)
    linear, square = (terms.get(sp.Integer(j), ZERO) for j in (1, 2))
    if square is ZERO:
        return div(value, linear)
    centre = tidy(div(linear, mul(sp.Integer(-2), square)))
    radicand = tidy(add(div(value, square), power(centre, 2)))
    number, factors = factorise(radicand)
    if all(count % 2 == 0 for _, count in factors):
        root = evaluated(mul(*(power(factor, count // 2) for factor, count in factors)))
        return tidy(add(centre, mul(sp.sqrt(number), -root if root.could_extract_minus_sign() else root)))
    return add(centre, principal_root(radicand, domain))


@lru_cache(maxsize=2**6)
def _dynamic_pair(spectrum: Spectrum, domain: Domain) -> Pair:
    """Two solutions at any complex λ. At a singular end the first is the regular one."""
    problem = spectrum.problem
    solutions = Solutions.of(problem.function)
    if solutions is None or solutions.pair is None or problem.walls[problem.selecting] is None:
        raise Unsupported("no second solution is known")
    first, second = (substitute(each, {ROOT: _K}) for each in solutions.pair)
    pair = (second, first) if solutions.node.func is sp.cos else (first, second)
    _require_solutions(spectrum, pair, substitute(problem.eigenvalue, {ROOT: _K}), domain)
    return pair


@lru_cache(maxsize=2**6)
def _require_solutions(spectrum: Spectrum, pair: Pair, eigenvalue: sp.Expr, domain: Domain) -> None:
    problem, inside = spectrum.problem, region(spectrum.problem, domain)
    for function in pair:
        rest = sub(spectrum.operator(function), mul(eigenvalue, problem.weight, function))
        if not Prover().vanishes(rest, inside):
            raise Unsupported("no second solution is known")
    for found in singularities(sp.Tuple(*pair), frozenset([POSITION]), inside):
        # k times a positive function of x crosses no cut.
        moving = [factor for factor, _ in factorise(found.offset)[1] if POSITION in free(factor)]
        if not (moving and all(_K not in free(factor) and inside.is_nonzero(factor) for factor in moving)):
            raise Unsupported("a second solution may be singular on the interval")


def _meeting(spectrum: Spectrum, side: int, pair: Pair) -> sp.Expr:
    """The solution that meets the condition at one end."""
    problem, (first, second) = spectrum.problem, pair
    if problem.walls[side] is None:
        return second if side == problem.selecting else first
    return sub(mul(on_wall(problem, side, second), first), mul(on_wall(problem, side, first), second))


@lru_cache(maxsize=2**6)
def _own_and_divisor(spectrum: Spectrum, pair: Pair, domain: Domain) -> Pair:
    """The solution that meets the condition which ψ always meets, and p times a Wronskian with the other."""
    problem, side = spectrum.problem, spectrum.problem.selecting
    own, other = _meeting(spectrum, 1 - side, pair), _meeting(spectrum, side, pair)
    flux = mul(OUTWARD[side], problem.stiffness, sub(mul(slope(own), other), mul(own, slope(other))))
    divisor = plain(flux, region(problem, domain, is_open=True))
    if POSITION in free(divisor):
        divisor = at(flux, tidy(mul(sp.S.Half, add(*problem.ends))))
    return own, divisor


def _by_order(
    spectrum: Spectrum,
    pair: Pair,
    x: Factor,
    y: Factor,
    is_pointwise: bool,
    value: Callable[[sp.Expr], sp.Expr],
    domain: Domain,
) -> sp.Expr:
    """The `value` of the Green's function, for each order of the two points."""
    problem, side = spectrum.problem, spectrum.problem.selecting
    own, divisor = _own_and_divisor(spectrum, pair, domain)

    def ordered(far: Factor, near: Factor) -> sp.Expr:
        """The second point is the nearer to the wall that selects the roots."""
        wall = problem.walls[side]
        if near.side != side or wall is None:
            return value(div(mul(far.of(own), near.of(_meeting(spectrum, side, pair))), divisor))
        # On the wall itself the second solution cancels.
        bottom = mul(OUTWARD[side], at(problem.stiffness, near.place), on_wall(problem, side, own))
        return value(div(mul(far.of(own), neg(wall.value) if near.order else wall.slope), bottom))

    if y.side == side or x.side == 1 - side:
        return ordered(x, y)
    if x.side == side or y.side == 1 - side:
        return ordered(y, x)
    before, after = ordered(x, y), ordered(y, x)
    mean, gap = mul(sp.S.Half, add(before, after)), tidy(mul(OUTWARD[side], sub(x.place, y.place)))
    return mean if gap is ZERO else Switch(gap, before, mean if is_pointwise else sp.nan, after)
