"""Free space and the spherical waves, in the forms that run. The time factor is exp(−iωt)."""

import sympy as sp
from sympy import Expr, I, exp, pi

from ...algebra.fields import Cartesian
from .. import free_space
from .kernel import Kernel, collected, real_kernel

_C = Cartesian()


@Kernel
def direct_wave(k: Expr, R: Expr) -> tuple[Expr, ...]:
    """A, B and C in G_e = A I + B R̂R̂ and G_m = C R̂×I, at a distance R > 0."""
    wavenumber, distance = sp.Dummy("k"), sp.Dummy("R", positive=True)
    along_z = dict.fromkeys(_C.coords + _C.primed.coords, 0) | {_C.coords[2]: distance}
    electric, magnetic = (
        dyadic(_C, wavenumber).components.replace(sp.DiracDelta, lambda *_: 0).subs(along_z)
        for dyadic in (free_space.electric, free_space.magnetic)
    )
    weights = electric[0, 0], electric[2, 2] - electric[0, 0], magnetic[1, 0]
    wave = free_space.scalar(_C, wavenumber).subs(along_z)
    return tuple((wave * sp.expand(weight / wave)).subs({wavenumber: k, distance: R}) for weight in weights)


@Kernel
def distant_wave(k: Expr, advance: Expr) -> tuple[Expr, ...]:
    """A, B and C times r exp(−ikr), as one point recedes to r = ∞. The other is `advance` along its way."""
    wave = exp(-I * k * advance) / (4 * pi)
    return wave, -wave, I * k * wave


@Kernel
def dipole_factors(k_0: Expr, Z: Expr, chi_source: Expr, chi: Expr) -> tuple[Expr, ...]:
    """E/(G_e·moment) and H/(G_m·moment), with Z = Z₀ and χ = μ. By duality 1/Z₀ and ε give H and −E."""
    return I * k_0 * Z * chi_source, chi_source / chi


@real_kernel
def dipole_norm(square: Expr) -> Expr:
    """∫|G_e·moment|² dΩ in the far zone of a lossless medium, from |moment|²."""
    return square / (6 * pi)


@Kernel
def wave_m(V: Expr, Y_theta: Expr, Y_phi: Expr) -> tuple[Expr, ...]:
    """The θ and φ components of ∇×(r̂ f Y), from V = f/r and the components of r∇Y."""
    return V * Y_phi, -V * Y_theta


@Kernel
def wave_n(n: Expr, R: Expr, S: Expr, Y: Expr, Y_theta: Expr, Y_phi: Expr) -> tuple[Expr, ...]:
    """The components of ∇×∇×(r̂ f Y), from R = f/r² and S = f′/r."""
    return n * (n + 1) * R * Y, S * Y_theta, S * Y_phi


@Kernel
def wave_l(R: Expr, S: Expr, Y: Expr, Y_theta: Expr, Y_phi: Expr) -> tuple[Expr, ...]:
    """The components of ∇(f Y/r)."""
    return (S - R) * Y, R * Y_theta, R * Y_phi


KERNELS = collected(globals())
