"""The coupling of two axial slots against their distance, along and round a cylinder, bare and coated.

The cylinder, the coat and the slots are Zheng and Yang's. Give a file name to save the figure in place of
showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

k0, radius, length, width = sg.wavenumber(frequency=9.6e9), 0.310, 0.010, 0.001
cylinders = {
    "Bare": sg.LayeredCylinder(k0, [radius], ["pec", 1]),
    "Under 2 mm of ε = 2.55": sg.LayeredCylinder(k0, [radius, 0.312], ["pec", 2.55, 1]),
}
steps = 0.012 * np.arange(1, 21), np.pi * radius * np.arange(1, 201) / 200
rows = {
    "Along the axis, end to end": [sg.AxialSlot(0, step, length, width) for step in steps[0]],
    "Round the cylinder, side by side": [sg.AxialSlot(step / radius, 0, length, width) for step in steps[1]],
}
first = sg.AxialSlot(0, 0, length, width)

figure, axes = plt.subplots(1, 2, figsize=(11, 4.6), sharey=True, width_ratios=(2, 3), layout="constrained")
furthest = []
for ax, distances, (title, slots) in zip(axes, steps, rows.items(), strict=True):
    for label, cylinder in cylinders.items():
        # A regular row has few distinct pairs, and they share one spectrum.
        couplings = cylinder.coupling_matrix([first, *slots], rtol=1e-3)[0, 1:]
        ax.semilogy(1e3 * distances, 1e6 * abs(couplings), ".-", markersize=4, linewidth=0.8, label=label)
        print(f"{title}. {label}: {1e6 * abs(couplings[-1]):.3g} µS at {1e3 * distances[-1]:.0f} mm")
        furthest.append(couplings[-1])
    ax.set(title=title, xlabel="Distance between centres (mm)")
    ax.grid(alpha=0.3)
axes[0].set_ylabel("$|Y_{11}|$ (µS)")
axes[0].legend()

# The bare metal casts a deep shadow. The coat's surface wave goes round almost undamped.
assert abs(furthest[3]) > 100 * abs(furthest[2])
# The paper's own route ignores the width, which matters little so far apart.
opposite = sg.AxialSlot(np.pi, 0, length, width)
for cylinder, coupling in zip(cylinders.values(), furthest[2:], strict=True):
    assert abs(cylinder.paper_coupling(first, opposite) / coupling - 1) < 1e-2

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
