"""A dipole between two cones launches their TEM wave, which depends on whether the tips touch.

Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

k0, theta1, theta2 = sg.wavenumber(wavelength=1.0), np.radians(70), np.radians(110)
probe = sg.ElectricDipole([1.3, 0, 0], [0, 0, 1e-3])
figure, axes = plt.subplots(1, 3, figsize=(15, 3.8), width_ratios=(4, 4, 3), layout="constrained")

radii = np.linspace(0.002, 1.0, 200)
phi = np.linspace(0, 2 * np.pi, 24, endpoint=False)
rings = radii[:, None, None] * np.stack([np.cos(phi), np.sin(phi), 0 * phi], axis=-1)
for ax, apex, standing in zip(axes, ("open", "short"), (np.cos, np.sin), strict=False):
    bicone = sg.Bicone(k0, theta1, theta2, apex=apex)
    sg.plot.field_map(bicone, probe, (-2, 2, -1, 1), quantity="Ez", samples=120, vmax=0.6, ax=ax)
    ax.set_title(f'apex="{apex}"')

    # Round the axis the higher orders average out. Of the order 0, only the TEM wave reaches the tip.
    line = radii * bicone.fields(probe, rings, rtol=1e-4).E[..., 2].mean(axis=1)
    (curve,) = axes[2].plot(radii, abs(line), label=apex)
    tem = line[10] * standing(k0 * radii) / standing(k0 * radii[10])
    axes[2].plot(radii, abs(tem), ":", color=curve.get_color())
    near = radii < 0.3
    print(f"{apex}: near the tip, r E_z is {standing.__name__} kr within {abs(line - tem)[near].max():.0e} V")
    assert abs(line - tem)[near].max() < 1e-3 * abs(tem).max()

axes[2].set(xlabel="r (m)", ylabel=r"$|r E_z|$, mean round the axis (V)", title="Dotted: the TEM wave alone")
axes[2].legend(loc="upper center", ncols=2)
axes[2].margins(y=0.2)
axes[2].set_ylim(bottom=0)

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
