"""Gauss–Legendre nodes and weights, as arrays of working numbers."""

from functools import lru_cache

import numpy as np

from ..balls import gauss_legendre, precision
from ..precision import Arithmetic, Array

# Arbitrary: enough that the nodes are right to the last working bit.
GUARD_BITS = 16


@lru_cache(maxsize=256)
def gauss_nodes(arithmetic: Arithmetic, count: int) -> tuple[Array, Array]:
    """The nodes on (−1, 1), ascending, and their weights. The arrays are shared, and read-only."""
    with precision(bits := arithmetic.bits + GUARD_BITS):
        roots, weights = np.array(gauss_legendre(count, bits), object).T
        table = np.array([-roots, weights], float if arithmetic.is_double else object)
    table.flags.writeable = False
    return table[0], table[1]
