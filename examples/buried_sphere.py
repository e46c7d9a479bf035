"""Figs 2 to 4 of Chen, Xu and Lu: what a sphere in lossy ground scatters to the surface.

Our copy of the paper has lost the figures and does not give the dipole's height, on which they hardly depend.
Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

ground = sg.LayeredPlane(sg.wavenumber(wavelength=1.0), [0], [1, 15 - 1.5j], convention="engineering")
conductor, dielectric = (sg.Buried(ground, sg.Ball(0.2, eps), [0, 0, -0.5]) for eps in ("pec", 3))
dipole = sg.ElectricDipole([0, 0, 0.3], [1, 0, 0])
line = np.linspace(-1, 1, 101)


def surface_field(medium, source, x, y):
    """|E_x|, |E_y| and |E_z|, over |E_x| at the origin. E_z jumps at z = 0, and is that of the air."""
    points = np.stack(np.broadcast_arrays(x, y, 0), axis=-1)
    field, above = (abs(medium.fields(source, place, "scattered").E) for place in (points, [0, 0, 0]))
    return np.moveaxis(field, -1, 0) / above[0]


figure, axes = plt.subplot_mosaic("aaabbb;xxyyzz", figsize=(13, 8), layout="constrained")
scale = "Relative to $|E_x|$ at the origin"
sources = {"plane wave": (sg.PlaneWave([0, 0, -1], [1, 0, 0]), "-", "-."), "dipole": (dipole, "--", ":")}
for name, (source, x_style, z_style) in sources.items():
    Ex, _, Ez = surface_field(conductor, source, line, 0)
    axes["a"].plot(line, Ex, x_style, color="C0", label=f"$|E_x|$, {name}")
    axes["a"].plot(line, Ez, z_style, color="C1", label=f"$|E_z|$, {name}")
    Ex, _, _ = surface_field(conductor, source, 0, line)
    axes["b"].plot(line, Ex, x_style, color="C0", label=f"$|E_x|$, {name}")
for key, number, letter in (("a", 2, "x"), ("b", 3, "y")):
    title = f"Fig. {number}: a conducting sphere, along {letter}"
    axes[key].set(title=title, xlabel=f"{letter} / λ₀", ylabel=scale, ylim=(0, 1.25))
    axes[key].legend(ncols=2, loc="upper center")

x, y = np.meshgrid(line, line)
maps = dict(zip("xyz", surface_field(dielectric, dipole, x, y), strict=True))
for (letter, values), panel in zip(maps.items(), "abc", strict=True):
    image = axes[letter].pcolormesh(x, y, values, cmap="magma", vmin=0, vmax=1.05)
    title = f"Fig. 4{panel}: $|E_{letter}|$ over a sphere with ε = 3"
    axes[letter].set(title=title, xlabel="x / λ₀", ylabel="y / λ₀", aspect=1)
figure.colorbar(image, ax=axes["z"], label=scale)


def peaks(letter):
    """The height of the highest, and the place of each that is as high."""
    height = maps[letter].max()
    is_peak = maps[letter] > height * (1 - 1e-6)
    places = np.column_stack([x[is_peak], y[is_peak]]).round(2)
    print(f"|E{letter}| peaks at {height:.3f}, at", *map(tuple, places.tolist()))
    return height, places


# E_x peaks above the sphere, on a ridge along y that is flat to 1%.
height, places = peaks("x")
assert height < 1.01 and (abs(places) <= [0, 0.12]).all()
# The paper has four peaks of about 40% at (±0.3, ±0.3).
height, places = peaks("y")
assert 0.40 <= height <= 0.44 and len(places) == 4 and (abs(places) == 0.28).all()
# It has two as high as the first at (±0.3, 0). Our text calls them E_x, but they are E_z.
height, places = peaks("z")
assert 1.02 <= height <= 1.05 and abs(places).tolist() in ([[0.26, 0]] * 2, [[0.28, 0]] * 2)

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
