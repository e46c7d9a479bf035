"""Gauss–Legendre nodes and weights, at any precision."""

from functools import lru_cache

import numpy as np
from flint import arb

from ..balls import precision
from ..precision import Arithmetic, Array

# Arbitrary: enough that the nodes are right to the last working bit.
GUARD_BITS = 16


@lru_cache(maxsize=256)
def gauss_nodes(arithmetic: Arithmetic, count: int) -> tuple[Array, Array]:
    """The nodes on (−1, 1), ascending, and their weights. The arrays are shared, and read-only."""
    with precision(arithmetic.bits + GUARD_BITS):
        roots, weights = np.array(
            [arb.legendre_p_root(count, j, weight=True) for j in range(count)], object
        ).T
        table = np.array([-roots, weights], float if arithmetic.is_double else object)
    table.flags.writeable = False
    return table[0], table[1]
