"""The inner loop of the tables of spherical waves."""

from ...kernels import waves as kernels
from ...numerics.precision import (
    Array,
    Number,
    Real,
    jit_entry,
    jitable_inline,
    l1_modulus,
    scaled,
    times_i,
    zeros_like,
)
from ...numerics.special import harmonics_of_order


@jitable_inline
def _cartesian(
    frame: tuple[Real, ...], radial: Number, polar: Number, azimuthal: Number
) -> tuple[Number, Number, Number]:
    """`frame` holds r̂, θ̂ and the x and y of φ̂, in a row."""
    return (
        scaled(frame[0], radial) + scaled(frame[3], polar) + scaled(frame[6], azimuthal),
        scaled(frame[1], radial) + scaled(frame[4], polar) + scaled(frame[7], azimuthal),
        scaled(frame[2], radial) + scaled(frame[5], polar),
    )


@jit_entry
def wave_table(radial: Array, k: Number, radii: Array, frames: Array, phases: Array) -> tuple[Array, Array]:
    """[point, ψ and the components of L, M and N, mode], and the size of each point's largest entry.

    That size is NaN unless all are finite. The order −m is a mirror image of m, and is left out of it.
    `radial` is as from `spherical_bessel`, and `phases` as from `order_phases`.
    """
    degree, zero = radial.shape[2] - 1, 0 * k
    cosines, sines, steps = frames[:, 0, 2].copy(), -frames[:, 1, 2], zeros_like(radii[0], (degree + 1,))
    for n in range(degree + 1):
        steps[n] += 1
    angular = [harmonics_of_order(cosines, sines, order, steps) for order in range(degree + 1)]
    waves = zeros_like(k, (len(radii), 10, degree * (degree + 2)))
    peaks = zeros_like(radii[0], (len(radii),))
    for point in range(len(radii)):
        f, x = frames[point], scaled(radii[point], k)
        frame = f[0, 0], f[0, 1], f[0, 2], f[1, 0], f[1, 1], f[1, 2], f[2, 0], f[2, 1]
        peak = total = peaks[point]
        for order in range(degree + 1):
            table = angular[order]
            for m in range(-order, order + 1, max(2 * order, 1)):
                phase = phases[m, point]
                phi_phase = times_i(phase if m >= 0 else -phase)
                for n in range(max(order, 1), degree + 1):
                    over_x, slope = radial[0, point, n], radial[1, point, n]
                    Y, Y_theta = scaled(table[0, n, point], phase), scaled(table[1, n, point], phase)
                    Y_phi, value = scaled(table[2, n, point], phi_phase), over_x * x
                    L = _cartesian(frame, *kernels.wave_l(k * over_x, k * slope, Y, Y_theta, Y_phi))
                    M_theta, M_phi = kernels.wave_m(value, Y_theta, Y_phi)
                    M = _cartesian(frame, zero, M_theta, M_phi)
                    N = _cartesian(frame, *kernels.wave_n(n, over_x, slope, Y, Y_theta, Y_phi))
                    entries = value * Y, L[0], L[1], L[2], M[0], M[1], M[2], N[0], N[1], N[2]
                    for entry in range(10):
                        waves[point, entry, n * (n + 1) + m - 1] = entries[entry]
                    if m >= 0:
                        for entry in range(10):
                            own = l1_modulus(entries[entry])
                            peak, total = max(peak, own), total + own
        # max() passes over a NaN.
        peaks[point] = peak + 0 * total
    return waves, peaks
