"""One dipole's field beside a coated sphere, a metal tip, layered ground and a coated cylinder.

Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt

import symgf as sg

k0 = sg.wavenumber(wavelength=1.0)
dipole = sg.ElectricDipole([-1.2, 0, 0.8], [0, 1, 0])
scenes = [
    (sg.LayeredSphere(k0, [0.35, 0.8], ["pec", 4 + 0.05j, 1]), dipole, "xz"),
    (sg.Cone(k0, 0.35), dipole, "xz"),
    (sg.LayeredPlane(k0, [0, -0.7], [1, 2.2, 6 + 0.1j]), dipole, "xz"),
    (
        sg.LayeredCylinder(k0, [0.5, 0.7], ["pec", 2.55, 1]),
        sg.ElectricDipole([-1.2, 0.8, 0], [0, 0, 1]),
        "xy",
    ),
]
figure, panels = plt.subplots(1, 4, figsize=(10, 2.85), layout="constrained")
for ax, (medium, source, plane) in zip(panels, scenes, strict=True):
    quantity = "Ey" if plane == "xz" else "Ez"
    sg.plot.field_map(
        medium, source, 2, plane, quantity=quantity, samples=60, vmax=300, ax=ax, interpolation="bicubic"
    )
    ax.images[0].colorbar.remove()
    ax.set(title=type(medium).__name__, xticks=[], yticks=[], xlabel="", ylabel="")

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
