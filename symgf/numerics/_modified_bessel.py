"""Tables of I_n(x) and K_n(x) as ratios and products, which cannot overflow at any order."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from flint import acb, ctx

from .._caching import cached_property
from ._arithmetic import Arithmetic
from ._balls import NAN, precision
from ._debye import debye, first_order
from ._scalars import exp, inverse, settled

_ASYMPTOTIC = 1e7  # SciPy gives up at about 1e9


class Orders(NamedTuple):
    """The whole orders below `count`, and then large complex ones, which only doubles offer."""

    whole: int
    others: np.ndarray = np.zeros(0, complex)

    def __len__(self) -> int:
        return self.whole + len(self.others)

    def column(self, arithmetic: Arithmetic) -> Any:
        whole = arithmetic.real(np.arange(self.whole))
        return (np.append(whole, self.others) if len(self.others) else whole)[:, None]


class Modified:
    """Tables [order, column] at x = γ·radius. Re x must not be much below zero."""

    def __init__(self, arithmetic: Arithmetic, orders: Orders, gamma: Any, gamma_2: Any, radius: Any) -> None:
        self._arithmetic, self._orders, self._gamma, self._gamma_2 = arithmetic, orders, gamma, gamma_2
        self.radius, self._x, self._square = radius, settled(gamma * radius), settled(gamma_2 * radius**2)
        self._scaled_k0, first = _first_k(arithmetic, self._x)
        # x K_{n+1}/K_n and x K_{n−1}/K_n.
        self._rises, self.falls = arithmetic.zeros(2, orders.whole, len(self._x))
        self._rises[0] = self.falls[0] = first
        for n in range(1, orders.whole):
            self.falls[n] = self._square * inverse(self._rises[n - 1])
            self._rises[n] = self.falls[n] + 2 * n
        self._debye = debye(orders.others, self._square) if len(orders.others) else None
        self._whole = np.arange(orders.whole).astype(float if arithmetic.is_double else object)[:, None]

    @cached_property
    def log_slope(self) -> Any:
        """xK′/K."""
        whole = -self._whole - self.falls
        return whole if self._debye is None else np.vstack([whole, self._debye[2]])

    @cached_property
    def regular(self) -> tuple[Any, Any]:
        """IK and xI′K."""
        count = self._orders.whole
        start, ratio = _last_i(self._arithmetic, count, self._x, self._square)
        ratios = self._arithmetic.zeros(count, len(self._x))  # x I_{n+1}/I_n
        for n in range(start, 0, -1):
            ratio = self._square * inverse(ratio + 2 * n)
            if n <= count:
                ratios[n - 1] = ratio
        product = inverse(ratios + self._rises)
        slope = (ratios + self._whole) * product
        if self._debye is None:
            return product, slope
        log_slope, others = self._debye[2:]
        return np.vstack([product, others]), np.vstack([slope, 1 + log_slope * others])

    @property
    def basis(self) -> tuple[Any, Any, Any]:
        return self.log_slope, *self.regular

    def passage(self, outer: "Modified") -> Any:
        """K there over K here, for the same γ."""
        step = settled(outer.radius - self.radius)
        first = exp(-self._gamma * step) * outer._scaled_k0 * inverse(self._scaled_k0)
        factors = outer._rises[:-1] * inverse(self._rises[:-1]) * (self.radius / outer.radius)
        whole = settled(np.cumprod(np.vstack([first[None], factors]), axis=0))
        if self._debye is None or outer._debye is None:
            return whole
        from scipy.special import log1p

        (w, series), (w_1, series_1), orders = self._debye[:2], outer._debye[:2], self._orders.others[:, None]
        gain = self._gamma_2 * (step * (outer.radius + self.radius)) / (w + w_1)
        exponent = gain + orders * (np.log1p(step / self.radius) - log1p(gain / (orders + w)))
        return np.vstack([whole, np.sqrt(w / w_1) * series_1 / series * np.exp(-exponent)])

    def reciprocal(self) -> Any:
        """1/K, for whole orders."""
        first = exp(self._x) * inverse(self._scaled_k0)
        return settled(np.cumprod(np.vstack([first[None], self._x * inverse(self._rises[:-1])]), axis=0))

    def logarithm(self) -> np.ndarray:
        """ln K of the last whole order, on any branch, in doubles."""
        return np.asarray(np.log(self._scaled_k0) - self._x + np.log(self._rises[:-1] / self._x).sum(axis=0))


def _first_k(arithmetic: Arithmetic, x: Any) -> tuple[Any, Any]:
    """exp(x) K_0 and x K_1/K_0."""
    if arithmetic.is_double:
        from scipy.special import kve

        zeroth, is_large = kve(0, x), abs(x) > _ASYMPTOTIC
        return (
            np.where(is_large, np.sqrt(math.pi / (2 * x)) * (1 - (1 - 9 / (16 * x)) / (8 * x)), zeroth),
            np.where(is_large, x + 0.5 - 1 / (8 * x), x * kve(1, x) / zeroth),
        )
    zeroth, first = (_accurately(lambda z, n=n: z.bessel_k(n, scaled=True), x) for n in (0, 1))  # type: ignore[misc]
    return zeroth, x * first * inverse(zeroth)


def _last_i(arithmetic: Arithmetic, count: int, x: Any, square: Any) -> tuple[int, Any]:
    """An order n ≥ count, and x I_{n+1}/I_n there."""
    if not arithmetic.is_double:
        return count, _accurately(lambda z: z * z.bessel_i(count + 1) / z.bessel_i(count), x)
    start = max(count + 4, first_order(abs(x)[2 * x.real < abs(x)].max(initial=0)))
    _, _, log_slope, product = debye(np.array([start]), square)[:, 0]
    return start, log_slope + 1 / product - start


def _accurately(function: Callable[[acb], acb], arguments: Any) -> Any:
    """Arb's series cancel, so the precision is raised until the ball is tight."""
    bits = ctx.prec

    def value(z: acb) -> acb:
        for extra in (20 + bits // 4, 2 * bits, 6 * bits, 20 * bits, 60 * bits):
            with precision(bits + extra):
                result = function(z.mid())
            if result.is_finite() and result.rel_accuracy_bits() >= bits:
                return result.mid()
        return NAN

    return np.frompyfunc(value, 1, 1)(arguments)
