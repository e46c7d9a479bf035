"""A dipole beside a metal tip: the field's singular exponent, and how the tip speeds the dipole's decay.

Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

k0 = sg.wavenumber(wavelength=600e-9)
dipole = sg.ElectricDipole([0, 0, -100e-9], [0, 0, 1e-15])
figure, (left, middle, right) = plt.subplots(1, 3, figsize=(14, 4.2), layout="constrained")

tip = sg.Cone(k0, np.radians(15))
sg.plot.field_map(tip, dipole, (-120e-9, 120e-9, -160e-9, 80e-9), log=True, samples=100, ax=left)
left.set_title("A dipole under a 15° tip")

distances = np.geomspace(1e-12, 50e-9, 60)
heights = np.geomspace(1e-9, 1e-6, 90)
for degrees in (1, 15, 45, 90):
    cone = sg.Cone(k0, np.radians(degrees))
    # E goes as r^(μ − 1), with the lowest Dirichlet degree μ.
    exponent = cone.degrees(0, 1)[0] - 1
    E = np.linalg.norm(cone.fields(dipole, np.outer(distances, [0, 0, -1])).E, axis=1)
    measured = np.log(E[1] / E[0]) / np.log(distances[1] / distances[0])
    print(f"θ₀ = {degrees:2}°: μ − 1 = {exponent:z.4f}, and the field's slope is {measured:z.4f}")
    assert abs(measured - exponent) < 1e-3
    label = f"θ₀ = {degrees}°, μ − 1 = {exponent:z.3f}".replace("-", "−")
    (line,) = middle.loglog(distances * 1e9, E, label=label)
    middle.loglog(distances * 1e9, E[0] * (distances / distances[0]) ** exponent, ":", color=line.get_color())

    places = np.outer(heights, [0, 0, -1])
    rate = 1 + 6 * np.pi / k0 * cone.green(places, places, part="scattered")[:, 2, 2].imag
    right.loglog(heights * 1e9, rate, label=f"θ₀ = {degrees}°")

# The last cone is a plane, which doubles the rate of a dipole that stands on it.
assert abs(rate[0] - 2) < 1e-3
middle.set(xlabel="Distance below the tip (nm)", ylabel="|E| (V/m)", title=r"Dotted: $r^{\mu - 1}$")
right.set(xlabel="The dipole's distance (nm)", ylabel="Over the rate in vacuum", title="Decay rate")
middle.legend()
right.legend()

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
