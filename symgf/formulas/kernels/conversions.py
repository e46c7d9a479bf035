"""The conversions of `buried` for waves of orthonormal Y_n^m, in the forms that run, for exp(−iωt).

`slope` and `turned` are dY/dα and mY/sin α at the angle of the cylindrical wave, with φ = 0.
"""

from typing import Any

from sympy import I, pi

from ..buried import weights_to_cylindrical, weights_to_spherical
from .kernel import Kernel, collected


@Kernel
def to_spherical(k: Any, sine: Any, n: Any, phase: Any, slope: Any, turned: Any) -> Any:
    """The shares of a regular wave and its partner in a cylindrical wave. `phase` is iⁿ⁻ᵐ."""
    return tuple(weights_to_spherical(n, k, 4 * pi * phase, sine * slope, sine * turned, None, I))


@Kernel
def to_cylindrical(k: Any, h: Any, phase: Any, slope: Any, turned: Any) -> Any:
    """The spectra of a cylindrical wave and its partner in an outgoing wave. `phase` is (−i)ⁿ⁻ᵐ."""
    return tuple(weights_to_cylindrical(h, k, phase, slope, turned, None, I))


KERNELS = collected(globals())
