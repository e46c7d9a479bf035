"""The ratios of `riccati` for real degrees ν = n + f, at two radii, the outer of which may be infinite."""

import numpy as np
from flint import acb

from ..balls import accurate_midpoint
from ..precision import (
    Arithmetic,
    Array,
    Number,
    Real,
    as_double,
    inverse,
    jitable,
    midpoint,
    off_axis,
    quotient,
    sqrt,
    times_i,
)
from .riccati import start_degree

# The rows of a table [row, n, node]: w = x ξ_(ν−1)/ξ_ν and t = x ψ_(ν+1)/ψ_ν at the inner radius, w/r at the
# outer one, and the propagation factor, which is ξ there over ξ at the inner one.
INNER_W, INNER_T, OUTER_W, PROPAGATION = range(4)


def outgoing_seeds(arithmetic: Arithmetic, x: Array, fractions: Array) -> tuple[Array, Array]:
    """ξ_f(x) over its form for a large argument, and w/x, each as [argument, node]."""
    if arithmetic.is_double and len(x) > 1:
        # Many pairs share their source.
        distinct, where = np.unique(x, return_inverse=True)
        if len(distinct) < len(x):
            scaled, w = outgoing_seeds(arithmetic, distinct, fractions)
            return scaled[where], w[where]
    y, half = -times_i(x)[:, None], arithmetic.real(0.5)
    if arithmetic.is_double:
        from scipy.special import kve as scaled_k
    else:
        scaled_k = np.frompyfunc(_scaled_k, 2, 1)
    upper, lower = scaled_k(fractions + half, y), scaled_k(fractions - half, y)
    return upper * sqrt(2 * y / arithmetic.pi), times_i(lower / upper)


def _scaled_k(order: Real, y: Number) -> Number:
    """exp(y) K(y). Arb's K cancels beside a whole order, and at a middling argument."""
    return accurate_midpoint(lambda: y.mid().bessel_k(acb(order.mid()), scaled=True))


@jitable
def fill_real_degree_ratios(
    table: Array, fractions: Array, k: Number, inner: Real, over_outer: Real, last: int, nepers: float
) -> None:
    """Fill the rows n = 1 … `last`, and all of t, from the other three at n = 0.

    `inner` is the inner radius, and `over_outer` the reciprocal of the outer one.
    """
    x, count = k * inner, len(fractions)
    square, outer_square = x * x, k * k
    for n in range(1, last + 1):
        for j in range(count):
            odd = 2 * n - 1 + 2 * fractions[j]
            over_step = inverse(odd - table[INNER_W, n - 1, j])
            outer_step = odd * over_outer - table[OUTER_W, n - 1, j]
            table[INNER_W, n, j] = square * over_step
            table[OUTER_W, n, j] = quotient(outer_square, outer_step)
            table[PROPAGATION, n, j] = midpoint(
                table[PROPAGATION, n - 1, j] * (outer_step * over_step * inner)
            )
    t = table[INNER_T, last]
    for j in range(count):
        t[j] = 0 * x
    for n in range(start_degree(as_double(x), last + 1, nepers), -1, -1):
        before, t = t, table[INNER_T, min(n, last)]
        for j in range(count):
            t[j] = quotient(square, off_axis(2 * n + 3 + 2 * fractions[j]) - before[j])
