"""A vertical dipole over a slab on glass: its field, the wave that the slab guides, and its pattern.

Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

k0, dipole = sg.wavenumber(wavelength=1e-6), sg.ElectricDipole([0, 0, 0.1e-6], [0, 0, 1e-15])
glass = sg.LayeredPlane(k0, [0], [1, 2.25])
slab = sg.LayeredPlane(k0, [0, -0.3e-6], [1, 6, 2.25])

figure = plt.figure(figsize=(11.5, 4), layout="constrained")
left, right = figure.add_subplot(121), figure.add_subplot(122, projection="polar")
sg.plot.field_map(
    slab, dipole, np.array([-2, 2, -1.8, 1.2]) * 1e-6, quantity="Hy", samples=120, vmax=0.002, ax=left
)
left.set_title("A slab of ε = 6 on glass")
for label, medium in (("bare glass", glass), ("with the slab", slab)):
    sg.plot.pattern(medium, dipole, quantity="directivity", db=True, dynamic_range=30, ax=right, label=label)
figure.legend(loc="outside right upper")

# Bare glass takes most light at the critical angle.
angles = np.linspace(np.pi / 2, np.pi, 901)[1:]
peak = angles[glass.directivity(dipole, angles, rtol=1e-4).argmax()]
assert abs(np.pi - peak - np.arcsin(1 / 1.5)) < 0.01

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
