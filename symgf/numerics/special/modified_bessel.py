"""Tables of I_n(x) and K_n(x) as ratios and products, which cannot overflow at any order.

The ratios of K recur upwards and those of I downwards (Gautschi 1967), and the Wronskian joins the two.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from flint import acb

from ..._caching import cached_property
from ..balls import accurate_midpoint
from ..precision import (
    Arithmetic,
    Array,
    Real,
    exp,
    flush_subnormal,
    inverse,
    jit_entry,
    midpoint,
    off_axis,
    zeros_like,
)
from .debye import K_LOG_SLOPE, PRODUCT, debye_k_ratios, debye_tables, first_debye_order

# Arbitrary, between two bounds: three terms of Hankel's series suffice from 1e6, and SciPy gives up near 1e9.
_ASYMPTOTIC = 1e7


class Orders(NamedTuple):
    """The whole orders below `whole`, and then large complex ones, which only doubles offer."""

    whole: int
    others: np.ndarray = np.zeros(0, complex)

    def __len__(self) -> int:
        return self.whole + len(self.others)

    def column(self, arithmetic: Arithmetic) -> Array:
        """All of them, as [order, 1]."""
        whole = arithmetic.real(np.arange(self.whole))
        return (np.append(whole, self.others) if len(self.others) else whole)[:, None]


class ModifiedBessel:
    """Tables [order, column] at x = γ·radius, with one γ for each column. Re x must not be much below zero.

    `gamma_2` is γ², which the caller knows more accurately than the square of `gamma`.
    """

    def __init__(
        self, arithmetic: Arithmetic, orders: Orders, gamma: Array, gamma_2: Array, radius: Real
    ) -> None:
        self._arithmetic, self._orders, self._gamma = arithmetic, orders, gamma
        self.radius, self._x, self._square = radius, midpoint(gamma * radius), midpoint(gamma_2 * radius**2)
        self._scaled_k0, first = _first_k(arithmetic, self._x)
        # x K_{n+1}/K_n and x K_{n−1}/K_n.
        self._rises, self.falls = _k_upwards(first, self._square, orders.whole)
        self._debye = debye_tables(orders.others, self._square) if len(orders.others) else None
        self._whole = np.arange(orders.whole).astype(float if arithmetic.is_double else object)[:, None]

    @cached_property
    def log_slope(self) -> Array:
        """xK′/K."""
        whole = -self._whole - self.falls
        return whole if self._debye is None else np.vstack([whole, self._debye[K_LOG_SLOPE]])

    @cached_property
    def regular(self) -> tuple[Array, Array]:
        """IK and xI′K."""
        start, ratio = _last_i(self._arithmetic, self._orders.whole, self._x, self._square)
        product, slope = _i_downwards(ratio, self._square, start, self._rises)
        if self._debye is None:
            return product, slope
        log_slope, others = self._debye[K_LOG_SLOPE], self._debye[PRODUCT]
        return np.vstack([product, others]), np.vstack([slope, 1 + log_slope * others])

    @property
    def basis(self) -> tuple[Array, Array, Array]:
        """xK′/K, IK and xI′K."""
        return self.log_slope, *self.regular

    def propagation(self, outer: "ModifiedBessel") -> Array:
        """K at the radius of `outer` over K at this one, for the same γ."""
        step = midpoint(outer.radius - self.radius)
        first = exp(-self._gamma * step) * outer._scaled_k0 * inverse(self._scaled_k0)
        radius_ratios, width = self.radius / outer.radius + 0 * first, (self._orders.whole, len(first))
        whole = _k_ratios(
            first, *(np.broadcast_to(end._rises, width) for end in (self, outer)), radius_ratios
        )
        if self._debye is None or outer._debye is None:
            return whole
        ends = self._debye, outer._debye
        others = debye_k_ratios(self._orders.others, self._square, float(step / self.radius), *ends)
        return np.vstack([whole, others])

    def reciprocal(self) -> Array:
        """1/K, for whole orders."""
        first = exp(self._x) * inverse(self._scaled_k0)
        return midpoint(np.cumprod(np.vstack([first[None], self._x * inverse(self._rises[:-1])]), axis=0))

    def logarithm(self) -> np.ndarray:
        """ln K of the last whole order, on any branch, in doubles."""
        return np.asarray(np.log(self._scaled_k0) - self._x + np.log(self._rises[:-1] / self._x).sum(axis=0))


@jit_entry
def _k_upwards(first: Array, square: Array, count: int) -> tuple[Array, Array]:
    """x K_{n+1}/K_n and x K_{n−1}/K_n, from `first`, which is both at n = 0."""
    rises, falls = zeros_like(first[0], (count, len(first))), zeros_like(first[0], (count, len(first)))
    for column in range(len(first)):
        rises[0, column] = falls[0, column] = first[column]
    for n in range(1, count):
        for column in range(len(first)):
            falls[n, column] = square[column] * inverse(rises[n - 1, column])
            rises[n, column] = falls[n, column] + 2 * n
    return rises, falls


@jit_entry
def _i_downwards(last: Array, square: Array, start: int, rises: Array) -> tuple[Array, Array]:
    """IK and xI′K, from `last`, which is x I_{n+1}/I_n at n = `start`."""
    product, slope, ratios = zeros_like(last[0], rises.shape), zeros_like(last[0], rises.shape), last.copy()
    for n in range(start - 1, -1, -1):
        for column in range(len(last)):
            ratios[column] = square[column] * inverse(ratios[column] + off_axis(2 * (n + 1)))
            if n < len(rises):
                product[n, column] = inverse(ratios[column] + rises[n, column])
                slope[n, column] = (ratios[column] + n) * product[n, column]
    return product, slope


@jit_entry
def _k_ratios(first: Array, rises: Array, outer_rises: Array, radius_ratios: Array) -> Array:
    """K_n at the outer radius over K_n at the inner one, from `first` at n = 0."""
    table = zeros_like(first[0], rises.shape)
    for column in range(len(first)):
        table[0, column] = first[column]
    for n in range(1, len(rises)):
        for column in range(len(first)):
            factor = outer_rises[n - 1, column] * inverse(rises[n - 1, column]) * radius_ratios[column]
            table[n, column] = flush_subnormal(table[n - 1, column] * factor)
    return table


def _first_k(arithmetic: Arithmetic, x: Array) -> tuple[Array, Array]:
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


def _last_i(arithmetic: Arithmetic, count: int, x: Array, square: Array) -> tuple[int, Array]:
    """An order n ≥ count, and x I_{n+1}/I_n there."""
    if not arithmetic.is_double:
        return count, _accurately(lambda z: z * z.bessel_i(count + 1) / z.bessel_i(count), x)
    # Within 60° of the real axis no turning point is near, so only the other arguments call for a high start.
    start = max(count + 4, first_debye_order(abs(x)[2 * x.real < abs(x)].max(initial=0)))
    table = debye_tables(np.array([start]), square)[:, 0]
    return start, table[K_LOG_SLOPE] + 1 / table[PRODUCT] - start


def _accurately(function: Callable[[acb], acb], arguments: Array) -> Array:
    return np.frompyfunc(lambda z: accurate_midpoint(lambda: function(z.mid())), 1, 1)(arguments)
