"""The list of the built-in function families, and of the functions that are defined by them."""

from .bessel import BESSEL_ALIASES, BESSEL_FAMILIES
from .legendre import LEGENDRE, LEGENDRE_ALIASES

FAMILIES = (*BESSEL_FAMILIES, LEGENDRE)
ALIASES = (*LEGENDRE_ALIASES, *BESSEL_ALIASES)
