"""Textbook laws. Each holds for all values of the kinds that its parameters name (see `random_terms`)."""

import sympy as sp
from sympy import (
    Abs,
    I,
    Max,
    Min,
    Piecewise,
    acos,
    acosh,
    arg,
    asin,
    asinh,
    atan,
    atanh,
    binomial,
    ceiling,
    cos,
    cosh,
    exp,
    factorial,
    floor,
    gamma,
    im,
    log,
    pi,
    re,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)
from sympy import besseli as BI
from sympy import besselj as J
from sympy import besselk as BK
from sympy import bessely as Y
from sympy import hankel1 as H1
from sympy import hankel2 as H2

from symgf import ferrers_p as P
from symgf import ferrers_q as Q

from .random_terms import Template

half = sp.S.Half
_s = sp.Symbol("s")


def held(function: type, *arguments: sp.Expr) -> sp.Expr:
    """A call that SymPy leaves alone, so that the law is left to the prover."""
    return function(*arguments, evaluate=False)


def bar(value: sp.Expr) -> sp.Expr:
    return held(sp.conjugate, value)


def kronecker(a: sp.Expr, b: sp.Expr | int = 0) -> sp.Expr:
    return Piecewise((1, sp.Eq(a, b)), (0, True))


def prime(function: Template, at: sp.Expr, order: int = 1) -> sp.Expr:
    return sp.Subs(sp.Derivative(function(_s), (_s, order)), _s, at)


def _for_each(functions: tuple[type, ...], *laws: Template) -> list[Template]:
    return [law(function) for function in functions for law in laws]


BRANCHES = [
    lambda p, z: (sqrt(p * z), sqrt(p) * sqrt(z)),
    lambda p, z: (log(p * z), log(p) + log(z)),
    lambda p, z: (log(z / p), log(z) - log(p)),
    lambda p, t: (log(p**t), t * log(p)),
    lambda p: (log(-p), log(p) + I * pi),
    lambda p: (log(-I * p), log(p) - I * pi / 2),
    lambda p: (sqrt(-p), I * sqrt(p)),
    lambda p: (sqrt(1 / p), 1 / sqrt(p)),
    lambda t: (held(sp.Pow, t**2, half), Abs(t)),
    lambda t: (log(t**2), 2 * log(Abs(t))),
    lambda t: (sqrt(1 - t**2), sqrt(1 - t) * sqrt(1 + t)),
    lambda z: (sqrt(1 - z**2), sqrt(1 - z) * sqrt(1 + z)),
    lambda p: (sqrt((p + 1) ** 2 - 1), sqrt(p) * sqrt(p + 2)),
    lambda p, p2: (1 / (sqrt(p + p2) + sqrt(p)), (sqrt(p + p2) - sqrt(p)) / p2),
    lambda z, z2: ((sqrt(z) + z2) ** 2, z + 2 * z2 * sqrt(z) + z2**2),
    lambda z: (log(sqrt(z)), log(z) / 2),
    lambda z, q: (z**q, exp(q * log(z))),
    lambda p, z, q: ((p * z) ** q, p**q * z**q),
    lambda p, t, z: ((p**t) ** z, p ** (t * z)),
    lambda z, q, q2: (held(sp.Mul, z**q, z**q2), z ** (q + q2)),
    lambda p, q: ((-p) ** q, exp(I * pi * q) * p**q),
    lambda z: (asin(z) + acos(z), pi / 2),
    lambda z: (held(asinh, I * z), I * asin(z)),
    lambda z: (held(atan, I * z), I * atanh(z)),
    lambda z: (held(cos, asin(z)), sqrt(1 - z**2)),
    lambda z: (held(sin, 2 * acos(z)), 2 * z * sqrt(1 - z**2)),
    lambda z: (asinh(z), log(z + sqrt(z**2 + 1))),
    lambda t: (held(asinh, sinh(t)), t),
    lambda p: (acosh(1 + p), log(1 + p + sqrt(p**2 + 2 * p))),
    lambda p, t: (bar(sqrt(p + I * t)), sqrt(p - I * t)),
    lambda t, p: (bar(log(t + I * p)), log(t - I * p)),
]

_CYLINDRICAL, _SPHERICAL = (J, J, Y, H1, H2), (sp.jn, sp.yn, sp.hn1, sp.hn2)
BESSEL = [
    *_for_each(
        _CYLINDRICAL,
        lambda Z: lambda v, z: (Z(v - 1, z) + Z(v + 1, z), 2 * v * Z(v, z) / z),
        lambda Z: lambda v, z: (2 * prime(lambda s: Z(v, s), z), Z(v - 1, z) - Z(v + 1, z)),
        lambda Z: lambda n, z: (held(Z, -n, z), (-1) ** n * Z(n, z)),
    ),
    *_for_each(
        _SPHERICAL,
        lambda Z: lambda v, z: (Z(v - 1, z) + Z(v + 1, z), (2 * v + 1) * Z(v, z) / z),
        lambda Z: lambda k, z: (prime(lambda s: s * Z(k, s), z), z * Z(k - 1, z) - k * Z(k, z)),
    ),
    lambda v, z: (J(v + 1, z) * Y(v, z) - J(v, z) * Y(v + 1, z), 2 / (pi * z)),
    lambda v, z: (BI(v, z) * BK(v + 1, z) + BI(v + 1, z) * BK(v, z), 1 / z),
    lambda v, z: (H1(v, z) - H2(v, z), 2 * I * Y(v, z)),
    lambda v, z: (Y(v, z) * sin(pi * v), J(v, z) * cos(pi * v) - J(-v, z)),
    lambda v, z: (H1(-v, z), exp(I * pi * v) * H1(v, z)),
    lambda v, z: (BK(v + 1, z) - BK(v - 1, z), 2 * v * BK(v, z) / z),
    lambda v, p: (held(J, v, -p), exp(I * pi * v) * J(v, p)),
    lambda v, p, t: (held(J, v, -t + I * p), exp(I * pi * v) * held(J, v, t - I * p)),
    lambda n, z: (held(J, n, -z), (-1) ** n * J(n, z)),
    lambda n, p: (Y(n, -p), (-1) ** n * (Y(n, p) + 2 * I * J(n, p))),
    lambda v, p: (H1(v, -p), -exp(-I * pi * v) * H2(v, p)),
    lambda v, p: (held(J, v, I * p), exp(I * pi * v / 2) * BI(v, p)),
    lambda v, p: (bar(H1(v, p)), H2(v, p)),
    lambda n, z: (bar(J(n, z)), J(n, sp.conjugate(z))),
    lambda p: (J(half, p), sqrt(2 / (pi * p)) * sin(p)),
    lambda z: (BK(3 * half, z), sqrt(pi / 2) / sqrt(z) * exp(-z) * (1 + 1 / z)),
    lambda v, p: (sp.jn(v, p), sqrt(pi / (2 * p)) * J(v + half, p)),
    lambda n, z: (sp.hn1(n, -z), (-1) ** n * sp.hn2(n, z)),
    lambda n, z: (sp.yn(n, z), (-1) ** (n + 1) * sp.jn(-n - 1, z)),
    lambda z: (sp.hn1(1, z), -exp(I * z) * (z + I) / z**2),
]

LEGENDRE = [
    lambda v, n, z: ((v - n + 1) * P(v + 1, n, z) + (v + n) * P(v - 1, n, z), (2 * v + 1) * z * P(v, n, z)),
    lambda v, q, z: ((v - q + 1) * P(v + 1, q, z) + (v + q) * P(v - 1, q, z), (2 * v + 1) * z * P(v, q, z)),
    lambda v, z: ((v + 1) * Q(v + 1, 0, z) + v * Q(v - 1, 0, z), (2 * v + 1) * z * Q(v, 0, z)),
    lambda v, n, z: (P(-v - 1, n, z), P(v, n, z)),
    lambda k, z: (P(k, 0, -z), (-1) ** k * P(k, 0, z)),
    lambda k, k2, c: (P(k, k2, -c), (-1) ** (k + k2) * P(k, k2, c)),
    lambda k, d, z: (P(k, k + d, z), 0),
    lambda k, k2, c: (P(k + k2, -k, c) * factorial(2 * k + k2), (-1) ** k * factorial(k2) * P(k + k2, k, c)),
    lambda v, z: (P(v, 1, z), -sqrt(1 - z**2) * prime(lambda s: P(v, 0, s), z)),
    lambda v, n, z: (
        P(v, n + 2, z) + 2 * (n + 1) * z / sqrt(1 - z**2) * P(v, n + 1, z),
        -(v - n) * (v + n + 1) * P(v, n, z),
    ),
    lambda k, z: (P(k + 1, 0, z) * Q(k, 0, z) - P(k, 0, z) * Q(k + 1, 0, z), 1 / (k + 1)),
    lambda z: (P(3, 2, z), 15 * z * (1 - z**2)),
    lambda c: (Q(1, 0, c), c * log((1 + c) / (1 - c)) / 2 - 1),
    lambda v, c: (bar(P(v, 0, c)), P(v, 0, c)),
]

ANALYTIC = [
    lambda z, z2: (sin(z + z2), sin(z) * cos(z2) + cos(z) * sin(z2)),
    lambda z, z2: (2 * cos(z) * cos(z2), cos(z - z2) + cos(z + z2)),
    lambda z, z2: (tan(z + z2), (tan(z) + tan(z2)) / (1 - tan(z) * tan(z2))),
    lambda z: (cosh(2 * z), 1 + 2 * sinh(z) ** 2),
    lambda z: (tanh(z), (exp(2 * z) - 1) / (exp(2 * z) + 1)),
    lambda z: (cos(3 * z), 4 * cos(z) ** 3 - 3 * cos(z)),
    lambda z: (gamma(z + 2), z * (z + 1) * gamma(z)),
    lambda z: (1 / (gamma(z) * gamma(1 - z)), sin(pi * z) / pi),
    lambda z: (gamma(2 * z), 2 ** (2 * z - 1) * gamma(z) * gamma(z + half) / sqrt(pi)),
    lambda z: (sp.erf(z) + sp.erfc(z), 1),
    lambda z: (sp.polygamma(0, z + 1), sp.polygamma(0, z) + 1 / z),
]

# The normal form does not settle these, so they test the sampler.
SAMPLED = [
    lambda p, p2: (sqrt(p + p2 + 2 * sqrt(p * p2)), sqrt(p) + sqrt(p2)),
    lambda z: (log(z), log(Abs(z)) + I * arg(z)),
    lambda a: (log(exp(2 * I * a)), 2 * I * a),
    lambda a: (sqrt(exp(2 * I * a)), exp(I * a)),
    lambda a: (asin(sin(a)), a),
    lambda a: (atan(tan(a)), a),
    lambda a: (acos(sin(a)), pi / 2 - a),
    lambda a: (sqrt(1 - sin(a) ** 2), cos(a)),
    lambda a: (sqrt((1 + cos(2 * a)) / 2), cos(a)),
    lambda z: (held(acos, -z), pi - acos(z)),
    lambda t: (held(acosh, cosh(t)), Abs(t)),
    lambda p: (atan(p) + atan(1 / p), pi / 2),
    lambda p: (sp.acot(p), pi / 2 - atan(p)),
    lambda t, p: (held(sp.atan2, t, p), atan(t / p)),
    lambda t, t2: (sp.atan2(t, t2), held(arg, t2 + I * t)),
    lambda c: (atanh(c), log((1 + c) / (1 - c)) / 2),
    lambda c: (2 * atan(c), atan(2 * c / (1 - c**2))),
    lambda c: (asin(c), atan(c / sqrt(1 - c**2))),
    lambda c: (acosh(c), I * acos(c)),
    lambda v, p: (BK(v, -p), exp(-I * pi * v) * BK(v, p) - I * pi * BI(v, p)),
    lambda v, p, t: (H1(v, I * p + t), 2 / (pi * I) * exp(-I * pi * v / 2) * BK(v, p - I * t)),
    lambda v, p, t: (bar(Y(v, p + I * t)), Y(v, p - I * t)),
    lambda p, c: (P(p, 0, -c), cos(pi * p) * P(p, 0, c) - 2 / pi * sin(pi * p) * Q(p, 0, c)),
    lambda a: (P(2, 1, sin(a)), -3 * sin(a) * cos(a)),
    lambda n, z: ((cos(z) + I * sin(z)) ** n, cos(n * z) + I * sin(n * z)),
    lambda n: (Abs(n * (n - 1)), n**2 - n),
    lambda p, t: (arg(p - I * t), -arg(p + I * t)),
    lambda t: (floor(t) + floor(t + half), floor(2 * t)),
    lambda z: (sp.airyai(z) * sp.airybiprime(z) - sp.airyaiprime(z) * sp.airybi(z), 1 / pi),
    lambda p: (sp.airyai(p), sqrt(p / 3) * BK(sp.Rational(1, 3), 2 * p * sqrt(p) / 3) / pi),
    lambda z: (held(sp.erf, I * z), I * sp.erfi(z)),
    lambda z: (held(sp.Si, I * z), I * sp.Shi(z)),
    lambda p: (held(sp.Ci, -p), sp.Ci(p) + I * pi),
    lambda p: (sp.expint(1, p), -held(sp.Ei, -p)),
    lambda z: (sp.loggamma(z + 1), sp.loggamma(z) + log(z)),
    lambda p: (sp.loggamma(p), log(gamma(p))),
    lambda k, t: (sp.chebyshevt(k, cos(t)), cos(k * t)),
]

INTEGERS = [
    lambda n, z: (held(sin, z + pi * n), (-1) ** n * sin(z)),
    lambda n, z: (held(exp, z + 2 * pi * I * n), exp(z)),
    lambda n: (held(cos, pi * n) ** 2, 1),
    lambda n: (held(exp, I * pi * n * (n + 1)), 1),
    lambda n, n2: (held(cos, pi * (n - n2)), (-1) ** n * (-1) ** n2),
    lambda n: (I**n + (-I) ** n, 2 * held(cos, pi * n / 2)),
    lambda n, z, z2: ((z * z2) ** n, z**n * z2**n),
    lambda n, z, q: (held(sp.Pow, z**q, n), z ** (q * n)),
    lambda n, z: (bar(z**n), sp.conjugate(z) ** n),
    lambda n, n2: (sp.KroneckerDelta(n, n2) * n**2, sp.KroneckerDelta(n, n2) * n * n2),
    lambda n: (held(J, n, 0), kronecker(n)),
    lambda n: (held(sp.sinc, pi * n), kronecker(n)),
    lambda n: (Piecewise((1, n > 0), (0, True)), Piecewise((1, n >= 1), (0, True))),
    lambda n: (Max(n**2, 1) - n**2, kronecker(n)),
    lambda k: (1 / held(gamma, -k), 0),
    lambda k: (gamma(k + half), factorial(2 * k) * sqrt(pi) / (4**k * factorial(k))),
    lambda k, k2: (binomial(k + k2, k), binomial(k + k2, k2)),
    lambda z, k: (binomial(z + 1, k + 1), binomial(z, k) + binomial(z, k + 1)),
    lambda z, k: (binomial(-z, k), (-1) ** k * sp.rf(z, k) / factorial(k)),
]

REMOVABLE = [
    lambda z, z2: ((z**2 - z2**2) / (z - z2), z + z2),
    lambda z, q: ((z**3 - q**3) / (z - q), z**2 + q * z + q**2),
    lambda z: (sin(2 * z) / sin(z), 2 * cos(z)),
    lambda z: (sin(z) / z, sp.sinc(z)),
    lambda z: ((1 - cos(2 * z)) / sin(2 * z), tan(z)),
    lambda z: ((z - 1) / (sqrt(z) - 1), sqrt(z) + 1),
    lambda z: ((exp(2 * z) - 1) / (exp(z) - 1), exp(z) + 1),
    lambda n, n2: (1 / (n - n2) - 1 / (n + n2), 2 * n2 / (n**2 - n2**2)),
    lambda n: (factorial(n + 1) / factorial(n), n + 1),
    lambda v, z: (z * (J(v - 1, z) + J(v + 1, z)) / v, 2 * J(v, z)),
    lambda z: (Piecewise((sin(z) / z, sp.Ne(z, 0)), (1, True)), sp.sinc(z)),
    lambda n, t: (Piecewise((sin(n * t) / n, sp.Ne(n, 0)), (t, True)), t * sp.sinc(n * t)),
    lambda t: (t / Abs(t), sign(t)),
]

PIECES = [
    lambda t: (Abs(t), t * sign(t)),
    lambda z: (z, Abs(z) * sign(z)),
    lambda t, q: (Abs(t - q), Piecewise((t - q, t > q), (q - t, True))),
    lambda t, t2: (Max(t, t2), (t + t2 + Abs(t - t2)) / 2),
    lambda t, t2: (Max(t, t2) * Min(t, t2), t * t2),
    lambda t, t2, q: (Min(Max(t, t2), q), Max(Min(t, q), Min(t2, q))),
    lambda p, t: (Max(p * t, p), p * Max(t, 1)),
    lambda t, t2: (Abs(t + t2) + Abs(t - t2), 2 * Max(Abs(t), Abs(t2))),
    lambda t, t2: (held(sign, t * t2), sign(t) * sign(t2)),
    lambda p, p2: (held(Abs, p + p2), held(Abs, p) + held(Abs, p2)),
    lambda t: (sign(t) ** 2, 1 - kronecker(t)),
    lambda t, d: (Piecewise((1, (t > -d) & (t < d)), (0, True)), Piecewise((0, Abs(t) >= d), (1, True))),
    lambda t: (held(sign, sinh(t)), sign(t)),
    lambda z: (held(Abs, z) ** 2, z * bar(z)),
    lambda z, z2: (held(Abs, z * z2), Abs(z) * Abs(z2)),
    lambda z, z2: (held(re, z * z2), re(z) * re(z2) - im(z) * im(z2)),
    lambda z: (held(Abs, exp(z)), exp(re(z))),
    lambda z: (bar(sin(z)), sin(sp.conjugate(z))),
    lambda t: (bar(exp(I * t)), exp(-I * t)),
    lambda t, n: (held(floor, t + n), floor(t) + n),
    lambda t: (held(floor, -t), -ceiling(t)),
    lambda t: (floor(t) + sp.frac(t), t),
    lambda t, p: (sp.Mod(t, p), t - p * floor(t / p)),
    lambda n: (floor(n / 2) + ceiling(n / 2), n),
]
