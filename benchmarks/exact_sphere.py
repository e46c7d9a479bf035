"""A layered sphere by the textbook's route, in mpmath: the reference, which shares no code with symgf.

Its recurrences are unstable, and are simply given digits to lose. See Bohren and Huffman, chapters 4 and 8.
"""

import mpmath as mp
import numpy as np

DIGITS = 250
TE, TM = 0, 1


def riccati(z, count):
    """For n = 1 … count, the matrix [[ψ, ξ], [ψ′, ξ′]]."""
    below, own = np.array([mp.cos(z), mp.expj(z)]), np.array([mp.sin(z), -1j * mp.expj(z)])
    table = []
    for n in range(1, count + 1):
        below, own = own, own * ((2 * n - 1) / z) - below
        table.append(np.array([own, below - own * (n / z)]))
    return table


def amplitudes(k0, radii, indices, count):
    """[n − 1, polarisation, layer, of ψ or of ξ], for an incident wave of 1."""
    table = np.full((count, 2, len(indices), 2), mp.mpc(0))
    table[:, :, 0, 0] = 1
    for layer, radius in enumerate(radii):
        inner, outer = (riccati(indices[layer + side] * k0 * radius, count) for side in (0, 1))
        contrast = indices[layer + 1] / indices[layer]
        for n in range(count):
            (psi, xi), (psi_slope, xi_slope) = outer[n]
            for wave, jumps in ((TE, [contrast, 1]), (TM, [1, contrast])):
                value, slope = inner[n] @ table[n, wave, layer] * jumps
                # The Wronskian is i.
                table[n, wave, layer + 1] = (
                    -1j * (xi_slope * value - xi * slope),
                    -1j * (psi * slope - psi_slope * value),
                )
    return table / table[:, :, -1:, :1]


def _indices(eps):
    return [mp.sqrt(mp.mpc(value)) for value in eps]


@mp.workdps(DIGITS)
def efficiencies(k0, radii, eps):
    """Of extinction and scattering, in a vacuum."""
    size = mp.mpf(k0) * radii[-1]
    count = int(size + 8 * mp.cbrt(size) + 8)
    mie, weights = -amplitudes(mp.mpf(k0), radii, _indices(eps), count)[:, :, -1, 1], 2 * np.arange(count) + 3
    sums = (weights @ mie).sum().real, (weights @ abs(mie) ** 2).sum()
    return [float(2 * total / size**2) for total in sums]


@mp.workdps(DIGITS)
def scattering_amplitudes(k0, radii, eps, angles):
    """[angle, S₁ or S₂], in a vacuum."""
    size = mp.mpf(k0) * radii[-1]
    count, found = int(size + 10 * mp.cbrt(size) + 8), []
    mie = -amplitudes(mp.mpf(k0), radii, _indices(eps), count)[:, :, -1, 1]
    for cosine in map(mp.cos, angles):
        pi_below, pi, first, second = 0, 1, 0, 0
        for n, (b, a) in enumerate(mie, 1):
            tau, weight = n * cosine * pi - (n + 1) * pi_below, mp.mpf(2 * n + 1) / (n * (n + 1))
            first, second = first + weight * (a * pi + b * tau), second + weight * (a * tau + b * pi)
            pi_below, pi = pi, ((2 * n + 1) * cosine * pi - (n + 1) * pi_below) / n
        found.append([first, second])
    return np.array(found, complex)


@mp.workdps(DIGITS)
def fields(k0, radii, eps, points, count):
    """The total E, for a wave along z that is polarised along x."""
    indices = _indices(eps)
    table, found = amplitudes(mp.mpf(k0), radii, indices, count), []
    for x, y, z in points:
        r = mp.norm([x, y, z])
        layer, cosine, phi = sum(r > radius for radius in radii), z / r, mp.atan2(y, x)
        rho, sine = indices[layer] * k0 * r, mp.sqrt(1 - cosine**2)
        radial = polar = around = pi_below = 0
        pi = 1
        for n, functions in enumerate(riccati(rho, count), 1):
            (M, _), (N, slope) = (functions @ table[n - 1, wave, layer] / rho for wave in (TE, TM))
            tau, weight = n * cosine * pi - (n + 1) * pi_below, mp.j**n * (2 * n + 1) / (n * (n + 1))
            radial -= 1j * weight * n * (n + 1) * sine * pi * N / rho
            polar += weight * (pi * M - 1j * tau * slope)
            around -= weight * (tau * M - 1j * pi * slope)
            pi_below, pi = pi, ((2 * n + 1) * cosine * pi - (n + 1) * pi_below) / n
        c, s = mp.cos(phi), mp.sin(phi)
        across, along = (radial * sine + polar * cosine) * c, (radial * cosine - polar * sine) * c
        found.append([across * c - around * s * s, across * s + around * s * c, along])
    return np.array(found, complex)
