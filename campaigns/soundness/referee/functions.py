"""Each function that a claim may hold, by its name, in mpmath and on its principal branch."""

from collections.abc import Callable
from functools import partial
from itertools import count
from math import factorial
from typing import Any

import sympy as sp
from mpmath import libmp, mp
from sympy.physics.wigner import wigner_3j

Number = Any

# Above this many bits Γ takes Stirling's series, and not a table that costs a minute to make.
libmp.gammazeta.MAX_GAMMA_TAYLOR_PREC = 700


class Undefined(Exception):
    """An expression is undefined at a point, or out of the referee's reach there."""


def whole(value: Number) -> int | None:
    """The integer that `value` is, to within rounding."""
    nearest = mp.nint(value.real)
    return int(nearest) if mp.mag(value - nearest) < max(0, mp.mag(value)) + 40 - mp.prec else None


def real(value: Number) -> Number:
    if value.imag:
        raise Undefined
    return value.real


def _snapped(value: Number) -> Number:
    integer = whole(value)
    return value if integer is None else mp.mpf(integer)


def _wave(function: Callable[[Number], Number]) -> Callable[[Number], Number]:
    """Exact at the zeros, so that a pole of tan is a pole."""
    return lambda z: function(_snapped(2 * z / mp.pi) / 2) if abs(z) > 1 else function(z / mp.pi)


_sin, _cos = _wave(mp.sinpi), _wave(mp.cospi)


def _bessel(
    function: Callable[..., Number], is_regular: bool, is_modified: bool
) -> Callable[[Number, Number], Number]:
    def bessel(order: Number, z: Number) -> Number:
        order = _snapped(order)
        if mp.isint(order) and order < 0:
            return bessel(-order, z) * (1 if is_modified else (-1) ** int(-order))
        if z:
            return function(order, z)
        if not is_regular or (order.real <= 0 and whole(order) is None):
            raise Undefined
        return mp.mpf(not order)

    return bessel


def _second_kind(is_modified: bool, order: Number, z: Number) -> Number:
    """Y or K. At a whole order by DLMF 10.8.1 and 10.31.1, since mpmath's limit can take minutes."""
    n = whole(order)
    if n is None or abs(z) > 2 * mp.dps + n * n:
        return (mp.besselk if is_modified else mp.bessely)(order, z)
    with mp.extraprec(20 + int(3 * abs(z))):
        ratio = z * z / 4 * (1 if is_modified else -1)
        pole = mp.fsum(mp.mpf(factorial(n - j - 1)) / factorial(j) * (-ratio) ** j for j in range(n))
        term, weight, series = mp.one / factorial(n), 2 * (mp.log(z / 2) + mp.euler), mp.zero
        weight -= mp.fsum(mp.one / j for j in range(1, n + 1))
        for j in count(1):
            series += weight * term
            if j > abs(z) and mp.mag(term) < mp.mag(series) - mp.prec:
                break
            term *= ratio / (j * (j + n))
            weight -= mp.mpf(2 * j + n) / (j * (j + n))
        pole, series = pole * (z / 2) ** -n, series * (z / 2) ** n
        return (pole - (-1) ** n * series) / 2 if is_modified else (series - pole) / mp.pi


_j, _y = _bessel(mp.besselj, True, False), _bessel(partial(_second_kind, False), False, False)
_i, _k = _bessel(mp.besseli, True, True), _bessel(partial(_second_kind, True), False, True)


def _hankel(sign: int, order: Number, z: Number) -> Number:
    unit = mp.mpc(0, sign)
    if sign * z.imag > 2:
        # mpmath's own adds J and iY, which cancel here, at times to exactly zero.
        return 2 / (unit * mp.pi) * mp.expjpi(-sign * order / 2) * _k(order, -unit * z)
    return _j(order, z) + unit * _y(order, z)


def _spherical(cylindrical: Callable[..., Number], order: Number, z: Number) -> Number:
    if not z and cylindrical is _j and real(order) >= 0:
        return mp.mpf(not order)
    # With one root of π/2z the sign would be wrong on the negative axis.
    return mp.sqrt(mp.pi / 2) * cylindrical(order + 0.5, z) / mp.sqrt(z)


def _ferrers_p(degree: Number, order: Number, z: Number) -> Number:
    """DLMF 14.3.1, and 14.3.4 at a whole positive order, where mpmath's own fails at ±1 and at zeros."""
    degree, m = _snapped(degree), whole(order)
    hypergeometric = partial(mp.hyp2f1, zeroprec=4 * mp.prec)
    if m is not None and m > 0:
        weight = mp.rf(-degree, m) * mp.rf(degree + 1, m) / (2**m * mp.factorial(m))
        series = hypergeometric(m - degree, m + degree + 1, m + 1, (1 - z) / 2) if weight else 0
        return weight * (mp.sqrt(1 + z) * mp.sqrt(1 - z)) ** m * series
    front = (1 + z) ** (order / 2) * (1 - z) ** (-order / 2) if order else 1
    return front * mp.rgamma(1 - order) * hypergeometric(-degree, degree + 1, 1 - order, (1 - z) / 2)


def _ferrers_q(degree: Number, order: Number, z: Number) -> Number:
    turns = whole(degree + order)
    if z in (1, -1) or (turns is not None and turns < 0):
        raise Undefined
    if not order and turns is not None:
        with mp.extraprec(turns * (4 + 2 * abs(mp.mag(z or 1)))):
            before, value = mp.zero, (mp.log(1 + z) - mp.log(1 - z)) / 2
            for n in range(turns):
                before, value = value, ((2 * n + 1) * z * value - (n * before if n else 1)) / (n + 1)
            return value
    return mp.legenq(degree, order, z, type=2, zeroprec=2 * mp.prec)


def _binomial(top: Number, bottom: Number) -> Number:
    steps = whole(bottom)
    if steps is None:
        return mp.gamma(_snapped(top + 1)) * mp.rgamma(bottom + 1) * mp.rgamma(_snapped(top - bottom + 1))
    return mp.zero if steps < 0 else _rising(top - steps + 1, bottom) / mp.factorial(steps)


def _rising(start: Number, steps: Number) -> Number:
    length, start = whole(steps), _snapped(start)
    if length is None:
        return mp.gamma(_snapped(start + steps)) * mp.rgamma(start)
    if abs(length) > 2000:
        raise Undefined
    factors = mp.fprod(start + j for j in range(min(length, 0), max(length, 0)))
    return factors if length >= 0 else 1 / factors


def _angle(z: Number) -> Number:
    if not z:
        raise Undefined
    return mp.arg(z)


def _floor(x: Number) -> Number:
    return mp.floor(_snapped(real(x)))


def _three_j(*arguments: Number) -> Number:
    """By SymPy, at whole numbers."""
    counts = [*map(whole, arguments)]
    if any(count is None or abs(count) > _MOST_COUPLED for count in counts):
        raise Undefined
    return mp.mpf(sp.N(wigner_3j(*counts), mp.dps))


# Arbitrary: SymPy's exact roots grow slow beyond this.
_MOST_COUPLED = 60
_SAME_NAME = "exp log asin acos atan acot asinh acosh atanh acoth re im sign erf erfc erfi"
ELEMENTARY: dict[str, Callable[..., Number]] = {
    **{name: getattr(mp, name) for name in _SAME_NAME.split()},
    "sin": _sin,
    "cos": _cos,
    "tan": lambda z: _sin(z) / _cos(z),
    "cot": lambda z: _cos(z) / _sin(z),
    "sec": lambda z: 1 / _cos(z),
    "csc": lambda z: 1 / _sin(z),
    "sinh": lambda z: -1j * _sin(1j * z),
    "cosh": lambda z: _cos(1j * z),
    "tanh": lambda z: -1j * _sin(1j * z) / _cos(1j * z),
    "coth": lambda z: 1j * _cos(1j * z) / _sin(1j * z),
    "sech": lambda z: 1 / _cos(1j * z),
    "csch": lambda z: 1j / _sin(1j * z),
    "sinc": lambda z: _sin(z) / z if z else mp.one,
    "Abs": abs,
    "conjugate": mp.conj,
    "arg": _angle,
    "atan2": lambda y, x: _angle(mp.mpc(real(x), real(y))),
    "floor": _floor,
    "ceiling": lambda x: -_floor(-x),
    "frac": lambda x: _snapped(x) - _floor(x),
    "Mod": lambda x, period: period * (_snapped(x / period) - _floor(x / period)),
    "Max": lambda *values: max(map(real, values)),
    "Min": lambda *values: min(map(real, values)),
    "gamma": lambda z: mp.gamma(_snapped(z)),
    "factorial": lambda z: mp.gamma(_snapped(z + 1)),
    "1/gamma": lambda z: mp.rgamma(_snapped(z)),
    "1/factorial": lambda z: mp.rgamma(_snapped(z + 1)),
    "binomial": _binomial,
    "RisingFactorial": _rising,
    "wigner_3j": _three_j,
    "double": lambda fraction: fraction,
}

# These slow down as their orders grow.
SPECIAL: dict[str, Callable[..., Number]] = {
    "besselj": _j,
    "bessely": _y,
    "besseli": _i,
    "besselk": _k,
    "hankel1": partial(_hankel, 1),
    "hankel2": partial(_hankel, -1),
    "jn": partial(_spherical, _j),
    "yn": partial(_spherical, _y),
    "hn1": partial(_spherical, partial(_hankel, 1)),
    "hn2": partial(_spherical, partial(_hankel, -1)),
    "ferrers_p": _ferrers_p,
    "ferrers_q": _ferrers_q,
    "loggamma": lambda z: mp.loggamma(_snapped(z)),
    "polygamma": lambda order, z: mp.psi(int(order), _snapped(z)),
    "airyai": mp.airyai,
    "airybi": mp.airybi,
    "airyaiprime": partial(mp.airyai, derivative=1),
    "airybiprime": partial(mp.airybi, derivative=1),
    "chebyshevt": partial(mp.chebyt, zeroprec=2000),
    "chebyshevu": partial(mp.chebyu, zeroprec=2000),
    "legendre": lambda degree, z: _ferrers_p(degree, mp.zero, z),
    "assoc_legendre": _ferrers_p,
    "gegenbauer": partial(mp.gegenbauer, zeroprec=2000),
    "jacobi": partial(mp.jacobi, zeroprec=2000),
    "hermite": partial(mp.hermite, zeroprec=2000),
    "assoc_laguerre": partial(mp.laguerre, zeroprec=2000),
    "uppergamma": mp.gammainc,
    **{name: getattr(mp, name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi", "expint")},
}
