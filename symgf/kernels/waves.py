"""Generated from `formulas.KERNELS["waves"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, exp, inverse, jitable_inline, pi_like, times_i


@jitable_inline
def direct_wave(k: Number, R: Number) -> Number:
    """A, B and C in G_e = A I + B R̂R̂ and G_m = C R̂×I, at a distance R > 0."""
    pi = pi_like(k)
    t0 = inverse(R)
    t1 = inverse(k)
    t2 = t0*t1
    t3 = (t0*t0)*(t1*t1)
    t4 = t0*exp(times_i(R*k))/pi/4
    return t4*(-t3 + times_i(t2) + 1), t4*(3*t3 + times_i(-3*t2) - 1), t4*(-t0 + times_i(k))


@jitable_inline
def distant_wave(k: Number, advance: Number) -> Number:
    """A, B and C times r exp(−ikr), as one point recedes to r = ∞. The other is `advance` along its way."""
    pi = pi_like(k)
    t0 = exp(times_i(-advance*k))/pi/4
    return t0, -t0, times_i(k*t0)


@jitable_inline
def dipole_factors(k_0: Number, Z: Number, chi_source: Number, chi: Number) -> Number:
    """E/(G_e·moment) and H/(G_m·moment), with Z = Z₀ and χ = μ. By duality 1/Z₀ and ε give H and −E."""
    return times_i(Z*chi_source*k_0), chi_source*inverse(chi)


@jitable_inline
def dipole_norm(square: Number) -> Number:
    """∫|G_e·moment|² dΩ in the far zone of a lossless medium, from |moment|²."""
    pi = pi_like(square)
    return square/pi/6


@jitable_inline
def wave_m(V: Number, Y_theta: Number, Y_phi: Number) -> Number:
    """The θ and φ components of ∇×(r̂ f Y), from V = f/r and the components of r∇Y."""
    return V*Y_phi, -V*Y_theta


@jitable_inline
def wave_n(n: Number, R: Number, S: Number, Y: Number, Y_theta: Number, Y_phi: Number) -> Number:
    """The components of ∇×∇×(r̂ f Y), from R = f/r² and S = f′/r."""
    return R*Y*n*(n + 1), S*Y_theta, S*Y_phi


@jitable_inline
def wave_l(R: Number, S: Number, Y: Number, Y_theta: Number, Y_phi: Number) -> Number:
    """The components of ∇(f Y/r)."""
    return Y*(-R + S), R*Y_theta, R*Y_phi
