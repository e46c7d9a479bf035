"""The list of the built-in function families, and of the functions that are defined by them."""

from .bessel import BESSEL_ALIASES, BESSEL_FAMILIES
from .legendre import LEGENDRE, LEGENDRE_ALIASES
from .legendre_off_cut import LEGENDRE_OFF_CUT

FAMILIES = (*BESSEL_FAMILIES, LEGENDRE, LEGENDRE_OFF_CUT)
ALIASES = (*LEGENDRE_ALIASES, *BESSEL_ALIASES)
