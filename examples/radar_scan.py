"""A ground radar passes over a metal sphere: the echo against time and position, from a band of frequencies.

The antenna is a short dipole on the ground, across the line, which both sends and receives. What it would
receive with no sphere is left out. Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from scipy.constants import c, mu_0, nano

import symgf as sg

depth, radius = 0.5, 0.1
permittivity, conductivity = 6, 2e-3
centre_frequency, step = 400e6, 40e6


def soil(k0):
    return permittivity + 1j * conductivity * mu_0 * c / k0


# The sum over frequencies repeats after 1/step, which must outlast the echoes.
frequencies = np.arange(step, 3.2 * centre_frequency, step)
ground = sg.LayeredPlane(sg.wavenumber(frequency=frequencies), [0], [1, soil])
site = sg.Buried(ground, sg.Ball(radius, "pec"), [0, 0, -depth])
x = np.linspace(-0.8, 0.8, 65)
antennas = np.outer(x, [1, 0, 0])
echoes = site.green(antennas, antennas, part="scattered", rtol=1e-3)[..., 1, 1]

# The moment is a Ricker pulse that peaks at 1 mA·m when t = 0, and E = iωμ₀ G·moment.
omega, ratios = 2 * np.pi * frequencies, frequencies / centre_frequency
moment = 2e-3 / (np.sqrt(np.pi) * centre_frequency) * ratios**2 * np.exp(-(ratios**2))
times = np.linspace(0, 20, 801) * nano
signal = 2 * step * np.exp(-1j * np.outer(times, omega)) @ ((1j * omega * mu_0 * moment)[:, None] * echoes)

# A straight ray to the sphere's nearest point draws a hyperbola. The later arc has crept round the sphere.
ray_times = 2 * np.sqrt(permittivity) * (np.hypot(x, depth) - radius) / c
delays = times[abs(signal).argmax(axis=0)] - ray_times
print(f"A ray returns after {ray_times.min() / nano:.2f} to {ray_times.max() / nano:.2f} ns")
print(f"The echo's envelope peaks within {abs(delays).max() / nano:.2f} ns of it")
assert abs(delays).max() < 0.1 / centre_frequency

figure, (scan, trace) = plt.subplots(
    1, 2, figsize=(10, 5), sharey=True, width_ratios=(3, 1), layout="constrained"
)
strongest = abs(signal.real).max()
image = scan.pcolormesh(
    x, times / nano, signal.real, cmap="RdBu_r", vmin=-strongest, vmax=strongest, shading="gouraud"
)
scan.plot(x, ray_times / nano, "k--", linewidth=0.8, label="Straight ray")
scan.set(
    title="A metal sphere 0.5 m deep, at 400 MHz", xlabel="Position (m)", ylabel="Time (ns)", ylim=(20, 0)
)
scan.legend(loc="upper right")
figure.colorbar(image, label="$E_y$ (V/m)")
trace.plot(signal.real[:, len(x) // 2], times / nano)
trace.set(title="Above the sphere", xlabel="$E_y$ (V/m)")

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
