"""Where a series of Bessel functions may be cut: the one rule of the form x + c·x^(1/3)."""

from ..precision import Array, jitable_inline

# Derived: (3/√8)^(2/3) = 1.04004, rounded up.
_AIRY = 1.0401


@jitable_inline
def bessel_cutoff(size: float | Array, nepers: float | Array) -> Array:
    """The order n at which J_n(size) has fallen, and Y_n(size) has grown, by a factor exp(nepers).

    Past the turning point n = x, J_n(x) goes as an Airy function (DLMF §10.19(iii)), and so falls as
    exp(−√8 (n − x)^(3/2) / 3√x). In digits d, the order is x + 1.8 d^(2/3) x^(1/3): the excess bandwidth of
    the fast multipole method (Rokhlin 1993; Song and Chew 2001). Wiscombe's (1980) x + 4.05 x^(1/3) is the
    case of 7.7 nepers.

    Where `size` is under `nepers` the fall is slower than Airy's, so each caller adds a few orders of its
    own. A further nepers/4 is enough at every size. Both arguments are doubles, or arrays of them.
    """
    return size + _AIRY * (nepers * nepers * size) ** (1 / 3)
