"""What a sphere, a tilted plastic cylinder and a tilted metal spheroid in the ground scatter to the surface.

It needs the fem extra. Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from rich.progress import Progress

import symgf as sg

ground = sg.LayeredPlane(sg.wavenumber(frequency=300e6), [0], [1, 9 + 0.9j])
wave, plastic = sg.PlaneWave([0, 0, -1], [1, 0, 0]), 3
bodies = {
    "A plastic sphere": sg.Ball(0.11, plastic),
    "A plastic cylinder, tilted 45° to +x": sg.BodyOfRevolution.cylinder(0.08, 0.28, plastic, axis=[1, 0, 1]),
    "A metal spheroid, lying at 45° to x": sg.BodyOfRevolution.spheroid(0.06, 0.16, "pec", axis=[1, 1, 0]),
}
line = np.linspace(-0.8, 0.8, 61)
x, y = np.meshgrid(line, line)


def surface_field(name, body):
    """|E_x|, |E_y| and |E_z| of what is scattered."""
    site, points = sg.Buried(ground, body, [0, 0, -0.4]), np.stack([x, y, 0 * x], axis=-1)
    with Progress() as bars:
        bar = bars.add_task(name)

        def show(done, total):
            bars.update(bar, completed=done, total=total)

        return abs(site.fields(wave, points, "scattered", rtol=1e-2, progress=show).E)


sphere, cylinder, spheroid = fields = [surface_field(*pair) for pair in bodies.items()]

# The sphere and the cylinder have a mirror in y = 0, so they leave the polarisation there as it was.
middle = len(line) // 2
assert max(sphere[middle, :, 1].max(), cylinder[middle, :, 1].max()) < 1e-6
# The tilt moves the cylinder's peak aside, and the spheroid turns the polarisation towards its own axis.
shift, turned = (
    line[cylinder[middle, :, 0].argmax()],
    spheroid[middle, middle, 1] / spheroid[middle, middle, 0],
)
print(f"The cylinder's |Ex| peaks at x = {shift:.2f} m, and above the spheroid |Ey/Ex| = {turned:.2f}")
assert abs(shift) > 0.05 and turned > 0.2

figure, axes = plt.subplots(2, 3, figsize=(12, 7.2), sharex=True, sharey=True, layout="constrained")
for index, (row, letter) in enumerate(zip(axes, "xy", strict=True)):
    top = max(field[..., index].max() for field in fields)
    for ax, field in zip(row, fields, strict=True):
        image = ax.pcolormesh(x, y, field[..., index], cmap="magma", vmin=0, vmax=top, shading="gouraud")
        ax.set(xlabel="x (m)", ylabel="y (m)", xticks=[-0.5, 0, 0.5], yticks=[-0.5, 0, 0.5], aspect=1)
        ax.label_outer()
    figure.colorbar(image, ax=row, label=f"$|E_{letter}|$, scattered (V/m)")
for ax, name in zip(axes[0], bodies, strict=True):
    ax.set_title(name)
figure.suptitle("0.4 m deep, under a 300 MHz wave of 1 V/m that falls straight down with E along x")

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
