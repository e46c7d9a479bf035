"""Generated from `formulas.KERNELS["conversions"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, inverse, jitable_inline, pi_like, times_i


@jitable_inline
def to_spherical(k: Number, sine: Number, n: Number, phase: Number, slope: Number, azimuthal: Number) -> Number:
    """The shares of a regular wave and its partner in a cylindrical wave. `phase` is iⁿ⁻ᵐ."""
    pi = pi_like(k)
    t0 = 4*pi*k*phase*sine*inverse(n)*inverse(n + 1)
    return times_i(slope*t0), times_i(azimuthal*t0)


@jitable_inline
def to_cylindrical(k: Number, h: Number, phase: Number, slope: Number, azimuthal: Number) -> Number:
    """The spectra of a cylindrical wave and its partner in an outgoing wave. `phase` is (−i)ⁿ⁻ᵐ."""
    t0 = phase*inverse(h)*inverse(k)
    return times_i(-slope*t0), times_i(-azimuthal*t0)
