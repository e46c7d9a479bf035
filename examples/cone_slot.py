"""The patterns of a short slot in a cone, two wavelengths from its tip.

A slot is a magnetic dipole on the wall, along the slot's length. Give a file name to save the figure in place
of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

theta0 = np.radians(20)
cone = sg.Cone(sg.wavenumber(wavelength=1.0), theta0)
outward = np.array([np.sin(theta0), 0, np.cos(theta0)])
normal = np.cross([0, 1, 0], outward)
slots = {
    "Slot round the cone": sg.MagneticDipole(2 * outward, [0, 1, 0]),
    "Slot along the cone": sg.MagneticDipole(2 * outward, outward),
}

figure, axes = plt.subplots(1, 2, figsize=(10, 5.6), subplot_kw={"projection": "polar"}, layout="constrained")
for ax, (title, slot) in zip(axes, slots.items(), strict=True):
    sg.plot.pattern(cone, slot, quantity="directivity", db=True, ax=ax)
    ax.set_title(title)
    front, back = cone.directivity(slot, theta0 + np.pi / 2, [0, np.pi])
    print(f"{title}: {10 * np.log10(front):.1f} dBi along its normal, {10 * np.log10(back):.1f} dBi behind")

    # The pattern is the one that the slot receives: the H that a plane wave from there makes along it.
    polarization = np.array([0, 1, 0]) - outward
    far = cone.far_field(slot, theta0 + np.pi / 2, 0)
    received = cone.fields(sg.PlaneWave(-normal, polarization), slot.position).H @ slot.moment
    assert abs((far.theta + far.phi) / (-1j * cone.k0 * 376.7303134 / (4 * np.pi) * received) - 1) < 1e-7
    assert back < front / 5

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
