"""The conversions of `buried` for waves of orthonormal Y_n^m, in the forms that run, for exp(−iωt).

`slope` and `azimuthal` are dY/dα and mY/sin α at the angle of the cylindrical wave, with φ = 0.
"""

from sympy import Expr, I, pi

from ..conversion_weights import weights_to_cylindrical, weights_to_spherical
from .kernel import Kernel, collected


@Kernel
def to_spherical(
    k: Expr, sine: Expr, n: Expr, phase: Expr, slope: Expr, azimuthal: Expr
) -> tuple[Expr, Expr]:
    """The shares of a regular wave and its partner in a cylindrical wave. `phase` is iⁿ⁻ᵐ."""
    return weights_to_spherical(n, k, 4 * pi * phase, sine * slope, sine * azimuthal, None, I)


@Kernel
def to_cylindrical(k: Expr, h: Expr, phase: Expr, slope: Expr, azimuthal: Expr) -> tuple[Expr, Expr]:
    """The spectra of a cylindrical wave and its partner in an outgoing wave. `phase` is (−i)ⁿ⁻ᵐ."""
    return weights_to_cylindrical(h, k, phase, slope, azimuthal, None, I)


KERNELS = collected(globals())
