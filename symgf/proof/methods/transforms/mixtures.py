"""Integrals with γ = √(t² + α²) in an argument: Sommerfeld's, Weyl's, and Sonine and Gegenbauer's.

By DLMF 10.32.10, γ^ν K_ν(dγ) is a mixture of Gaussians exp(−τγ²), and so is exp(−dγ). For positive α and d
the integrals over t may be done first, which Mellin's method does, and the same formula then gives the one
over τ. Both sides are analytic where α and d have positive real parts. They are continuous up to an imaginary
α, which is a real wavenumber, if the singularity at γ = 0 is integrable, and up to an imaginary d if the
integral still converges.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp
from sympy import I, pi

from ...._errors import Unsupported
from ....algebra.functions import legendre_derivative, shown
from ....algebra.normal import POSITIVE, Domain, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    Jet,
    add,
    call,
    contains,
    div,
    free,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ...asymptotics import singularities
from ...sums import (
    Product,
    linear_coefficients,
    monomials,
    principal_root,
    products,
    real_part,
    with_exponentials,
)
from ..goals import Goals, Lacks
from ..ranges import Ranged
from .conditions import require_right_of_zero, sign_of
from .mellin import mellin_value

_gamma, _tau = sp.Dummy("gamma"), sp.Dummy("tau", positive=True)
_HALF, _TWO = sp.S.Half, sp.Integer(2)
# Arbitrary: the highest degree of a Legendre polynomial that is written out.
_MOST_DEGREE = 8
# The power of t at which each bounded wave falls.
_DECAY = {sp.besselj: _HALF, sp.jn: ONE, sp.sin: ZERO, sp.cos: ZERO}


class _Root(NamedTuple):
    """Each power a of `radicand` is size^a exp(iπ a turn) γ^(2a), with γ² = Σt² + α² and Re α ≥ 0."""

    radicand: sp.Expr
    size: sp.Expr
    turn: int
    alpha: sp.Expr


class _Radial(NamedTuple):
    """weight · γ^count ∫ τ^(−order−1) exp(−τγ² − d²/4τ) dτ, for an even count."""

    weight: sp.Expr
    count: sp.Expr
    order: sp.Expr
    d: sp.Expr
    # The power of γ in its amplitude far away.
    growth: sp.Expr

    def decays(self, domain: Domain) -> bool:
        return domain.is_positive(real_part(self.d, domain))


def mixture_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr:
    """The integral may hold others, each over a half-line or a line."""
    term, stated = _unnested(integral)
    variables = [each.variable for each in stated]
    root = _root(term, variables, domain)
    is_lossy = domain.is_positive(real_part(root.alpha, domain))
    inner = domain.assume(_gamma, POSITIVE) if domain.is_nonnegative(root.alpha) else domain
    plain = _with_decaying_functions(_in_gamma(term, root, variables), inner or domain)
    values = []
    for part in products(plain, _gamma):
        radial, rest = _radial(part, variables, domain)
        ranges = stated
        if len(stated) == 1 and stated[0].start is not ZERO and contains(rest, sp.hankel1):
            rest, ranges = _folded(rest, variables[0], domain), [stated[0]._replace(start=ZERO)]
        if radial.decays(domain) and not (domain.is_real(radial.d) or domain.is_positive(root.alpha)):
            raise Unsupported("an argument may reach a cut")
        if root.alpha is ZERO:
            _require_integrable_at_origin(radial, rest, variables, domain)
        elif not is_lossy:
            for exponent in (radial.count, add(radial.count, mul(_TWO, radial.order))):
                what = f"the integral converges where {shown(root.radicand)} is zero"
                require_right_of_zero(add(exponent, _TWO), what, domain, is_sharp=False)
        growth = _growth(rest, ranges, domain)
        if not radial.decays(domain):
            if len(growth) > 1 or not (radial.d is ZERO or domain.is_positive(root.alpha)):
                raise Unsupported("the integrand does not decay")
            margin = neg(add(*growth, radial.growth))
            require_right_of_zero(margin, "the integral converges at oo", domain, is_sharp=False)
        square = add(*(power(x, 2) for x in variables), power(root.alpha, 2))
        value = mul(rest, power(square, tidy(mul(_HALF, radial.count))))
        for each in ranges:
            gaussian = call(sp.exp, neg(mul(_tau, power(each.variable, 2))))
            with goals.working_in(_tau):
                value = tidy(
                    mellin_value(goals, each._replace(term=mul(value, gaussian)), _inside(ranges, domain))
                )
        if value is ZERO and not radial.decays(domain):
            raise Unsupported("no term is left to show that the waves do not beat")
        values += [mul(radial.weight, each) for each in _over_tau(value, radial, root.alpha, domain)]
    return add(*values)


def _require_integrable_at_origin(
    radial: _Radial, rest: sp.Expr, variables: list[sp.Symbol], domain: Domain
) -> None:
    """Absolutely, as the static Weyl integral is."""
    if singularities(rest, frozenset(variables), domain) or not domain.is_positive(radial.d):
        raise Unsupported("the integrand is not bounded by its function of the root")
    margin = add(radial.count, mul(_TWO, radial.order), sp.Integer(len(variables)))
    require_right_of_zero(margin, "the integral converges at the origin", domain, is_sharp=False)


def _inside(ranges: list[Ranged], domain: Domain) -> Domain:
    for each in ranges:
        domain = each.inside(domain)
    return domain


def _unnested(integral: Ranged) -> tuple[sp.Expr, list[Ranged]]:
    """The innermost term, and the ranges from the inside out."""
    if integral.stop is not sp.oo or integral.start not in (ZERO, -sp.oo):
        raise Unsupported("the range is not a half-line or a line")
    factors = sp.Mul.make_args(integral.term)
    nested = [factor for factor in factors if isinstance(factor, sp.Integral)]
    if len(nested) != 1:
        return integral.term, [integral]
    term, ranges = _unnested(Ranged(sp.Integral, nested[0].args[0], *nested[0].args[1]))
    others = mul(*(factor for factor in factors if factor is not nested[0]))
    if any(each.variable in free(others) | {integral.variable} for each in ranges):
        raise Unsupported("two variables have one name")
    return mul(others, term), [*ranges, integral]


def _root(term: sp.Expr, variables: list[sp.Symbol], domain: Domain) -> _Root:
    roots = (node.base for node in walk(term) if node.is_Pow and not node.exp.is_Integer)
    radicand = next((base for base in roots if base.is_Add and set(variables) <= free(base)), None)
    if radicand is None:
        raise Unsupported("it has no root")
    size = monomials(radicand, variables[0]).get(_TWO, ZERO)
    constant = tidy(sub(radicand, mul(size, add(*(power(x, 2) for x in variables)))))
    if size is ZERO or free(sp.Tuple(size, constant)) & set(variables):
        raise Unsupported("the root is not that of a sum of squares")
    turn = 0
    if constant is ZERO and domain.is_positive(size):
        return _Root(radicand, size, turn, ZERO)
    if sign_of(size, domain) == POSITIVE:
        alpha = principal_root(tidy(div(constant, size)), domain)
    else:
        # On its cut, the principal root is the limit from above.
        size = neg(size)
        imaginary = tidy(domain.real_and_imaginary(constant)[1])
        turn = 1 if domain.is_nonnegative(imaginary) else -1 if domain.is_positive(neg(imaginary)) else 0
        if not turn:
            raise Lacks(f"the branch of the root is known, which takes the sign of {shown(imaginary)}")
        alpha = mul(-turn * I, principal_root(tidy(div(constant, size)), domain))
    if not any(domain.is_nonzero(tidy(each)) for each in (constant, *domain.real_and_imaginary(tidy(alpha)))):
        raise Lacks(f"{shown(constant)} is not zero")
    return _Root(radicand, size, turn, tidy(alpha))


def _in_gamma(term: sp.Expr, root: _Root, variables: list[sp.Symbol]) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if free(node).isdisjoint(variables):
            return node
        if node.is_Pow and node.base.is_Add and tidy(sub(node.base, root.radicand)) is ZERO:
            if not free(node.exp).isdisjoint(variables):
                raise Unsupported("the variable is an exponent")
            count = tidy(mul(_TWO, node.exp))
            phase = power(root.turn * I, count) if root.turn else ONE
            return mul(power(root.size, node.exp), phase, power(_gamma, count))
        return None

    return rewrite(term, rule)


def _with_decaying_functions(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """Each function of γ in powers, exponentials and K's (DLMF 10.27.8)."""

    def hankel(order: sp.Expr, x: sp.Expr, unit: sp.Expr) -> sp.Expr:
        return mul(
            2 * unit / pi, call(sp.exp, mul(unit * pi / 2, order)), call(sp.besselk, order, mul(unit, x))
        )

    weights = {
        sp.hankel1: (ONE, ZERO),
        sp.hankel2: (ZERO, ONE),
        sp.besselj: (_HALF, _HALF),
        sp.bessely: (-I / 2, I / 2),
    }

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, Jet):
            return node
        if node.func in weights and _gamma in free(node):
            if node.func is not sp.hankel1 and not domain.is_positive(tidy(node.args[1])):
                raise Unsupported("an argument may be on a cut")
            pairs = zip(weights[node.func], (-I, I), strict=True)
            return add(*(mul(weight, hankel(node.args[0], node.args[1], unit)) for weight, unit in pairs))
        if node.func in (sp.legendre, legendre_derivative) and _gamma in free(node):
            degree, order, x = (
                node.args if node.func is legendre_derivative else (node.args[0], ZERO, node.args[1])
            )
            if degree.is_Integer and order.is_Integer and 0 <= degree <= _MOST_DEGREE and order >= 0:
                return substitute(sp.legendre_poly(degree, _gamma).diff(_gamma, order), {_gamma: x})
        return None

    return rewrite(with_exponentials(expr, _gamma), rule)


def _radial(part: Product, variables: list[sp.Symbol], domain: Domain) -> tuple[_Radial, sp.Expr]:
    """The function of γ in a product, and the rest."""
    constant, slope = linear_coefficients(part.exponent, _gamma)
    count, others = part.powers.get(_gamma, ZERO), part.without(_gamma).powers
    if not others:
        d, growth = tidy(neg(slope)), count
        choices = [(-_HALF, power(pi, -_HALF), add(count, ONE)), (_HALF, div(d, 2 * sp.sqrt(pi)), count)]
        choices = choices[:1] if d is ZERO else choices
    else:
        (bessel, own), *more = others.items()
        if more or own is not ONE or slope is not ZERO or bessel.func is not sp.besselk:
            raise Unsupported("the function of the root is no mixture of Gaussians")
        order, (offset, d) = bessel.args[0], linear_coefficients(bessel.args[1], _gamma)
        if offset is not ZERO or free(order) & {_gamma, *variables}:
            raise Unsupported("the function of the root is no mixture of Gaussians")
        growth = sub(count, _HALF)
        choices = [(nu, mul(_HALF, power(mul(_HALF, d), nu)), sub(count, nu)) for nu in (order, neg(order))]
    if not free(d).isdisjoint(variables):
        raise Unsupported("the rate varies")
    if (
        d is not ZERO
        and not domain.is_positive(real_part(d, domain))
        and sign_of(d if domain.is_real(d) else tidy(mul(I, d)), domain) != POSITIVE
        and domain.is_real(d)
    ):
        raise Lacks(f"the integrand decays, which takes {shown(d)} > 0")
    for order, weight, rest in choices:
        if (half := tidy(mul(_HALF, rest))).is_Integer and half >= 0:
            return _Radial(weight, 2 * half, order, d, growth), mul(part.coefficient, call(sp.exp, constant))
    raise Unsupported("the power of the root does not go with its function")


def _folded(rest: sp.Expr, x: sp.Symbol, domain: Domain) -> sp.Expr:
    """tᵖ H⁽¹⁾(rt) on the line is 2 tᵖ J(rt) on its right half, if p + ν is odd (DLMF 10.11.5)."""
    terms = []
    for part in products(rest, x):
        p, waves = part.powers.get(x, ZERO), part.without(x).powers
        wave = next(iter(waves), ONE)
        if waves != {wave: ONE} or wave.func is not sp.hankel1 or x in free(part.exponent):
            raise Unsupported("the Hankel function has other factors")
        order, (offset, radius) = wave.args[0], linear_coefficients(wave.args[1], x)
        is_odd = domain.is_integer(order) and domain.is_integer(tidy(mul(_HALF, add(p, ONE, order))))
        if offset is not ZERO or not domain.is_positive(radius) or not is_odd:
            raise Unsupported("the two halves of the path do not join")
        for margin in (add(p, ONE, order), sub(add(p, ONE), order)):
            require_right_of_zero(margin, "the integral converges at 0", domain, is_sharp=False)
        terms.append(mul(_TWO, part.without(wave).expr, call(sp.besselj, *wave.args)))
    return add(*terms)


def _growth(rest: sp.Expr, ranges: list[Ranged], domain: Domain) -> list[sp.Expr]:
    """It must be a sum of powers times bounded waves. Returns the power in each amplitude."""
    found = []
    for x in (each.variable for each in ranges):
        for part in products(rest, x):
            waves = part.without(x).powers
            rates = [tidy(mul(I, linear_coefficients(part.exponent, x)[1]))]
            for wave, count in waves.items():
                if (
                    wave.func not in _DECAY
                    or count is not ONE
                    or linear_coefficients(wave.args[-1], x)[0] is not ZERO
                ):
                    raise Unsupported("a factor may grow")
                rates.append(linear_coefficients(wave.args[-1], x)[1])
            if not all(map(domain.is_real, rates)):
                raise Lacks("the waves in the integrand have real frequencies")
            found.append(sub(part.powers.get(x, ZERO), add(*(_DECAY[wave.func] for wave in waves))))
    return found


def _over_tau(value: sp.Expr, radial: _Radial, alpha: sp.Expr, domain: Domain) -> Iterator[sp.Expr]:
    """∫ τ^(−n−1) exp(−τα² − R²/4τ) dτ = 2 (2α/R)ⁿ Kₙ(αR), for each term. At α = 0 it is Euler's."""
    for part in products(value, _tau, is_positive=True):
        rates = monomials(part.exponent, _tau, True)
        if set(part.powers) - {_tau} or not set(rates) <= {ZERO, -ONE}:
            raise Unsupported("the Gaussian integral is not elementary")
        across = tidy(mul(sp.Integer(-4), rates.get(-ONE, ZERO)))
        square = tidy(add(power(radial.d, 2), across))
        if not (domain.is_nonzero(radial.d) or domain.is_positive(across)):
            raise Unsupported("the integrand neither decays nor oscillates")
        if (radial.decays(domain) and domain.is_nonnegative(across)) or sign_of(square, domain) == POSITIVE:
            distance = power(square, _HALF)
        elif square is ZERO:
            raise Lacks("the two waves in the integrand have different frequencies")
        else:
            side = I if domain.is_positive(tidy(mul(-I, radial.d))) else -I
            distance = mul(side, power(neg(square), _HALF))
        n = tidy(sub(radial.order, part.powers.get(_tau, ZERO)))
        if alpha is ZERO:
            require_right_of_zero(n, "the integral converges at the origin", domain, is_sharp=False)
            size = mul(call(sp.gamma, n), power(div(_TWO, distance), mul(_TWO, n)))
        else:
            bessel = call(sp.besselk, n, mul(alpha, distance))
            size = mul(_TWO, power(mul(_TWO, alpha), n), power(distance, neg(n)), bessel)
        yield mul(part.coefficient, call(sp.exp, rates.get(ZERO, ZERO)), size)
