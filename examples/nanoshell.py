"""A metal nanoshell: its spectrum, its near field on resonance, and the decay rate of a dipole beside it.

Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

nm = 1e-9


def drude(k0):
    """A free-electron metal, roughly gold in the red and infrared."""
    return 9.5 - sg.wavenumber(wavelength=138 * nm) ** 2 / (k0 * (k0 + 1j * sg.wavenumber(wavelength=17e-6)))


wavelengths = np.linspace(550, 1100, 551) * nm
shell = sg.LayeredSphere(sg.wavenumber(wavelength=wavelengths), [50 * nm, 60 * nm], [2.1, drude, 1.77])
sections = shell.cross_sections()
resonant = shell.at(shell.k0[sections.extinction.argmax()])
print(f"The extinction peaks at {wavelengths[sections.extinction.argmax()] / nm:.0f} nm")

# A radial dipole's decay rate over that in the water alone, from the scattered dyadic at the dipole itself.
gaps = np.geomspace(1, 300, 60) * nm
places = np.outer(60 * nm + gaps, [0, 0, 1])
k = resonant.k0 * np.sqrt(1.77)
total = 1 + 6 * np.pi / k * resonant.green(places, places, part="scattered")[:, 2, 2].imag
dipoles, water = [sg.ElectricDipole(place, [0, 0, 1]) for place in places], sg.FreeSpace(resonant.k0, 1.77)
radiative = np.array([resonant.radiated_power(dipole) / water.radiated_power(dipole) for dipole in dipoles])
# The metal absorbs the difference, and most of all close by.
assert (total > radiative).all() and total[0] > 5 * radiative[0] and abs(total[-1] - 1) < 0.2

figure, (spectrum, near, rates) = plt.subplots(1, 3, figsize=(14, 4), layout="constrained")
for name in ("extinction", "scattering", "absorption"):
    spectrum.plot(wavelengths / nm, getattr(sections, name) * 1e12, label=name)
spectrum.set(xlabel="Vacuum wavelength (nm)", ylabel="Cross-section (µm²)")
spectrum.legend()
sg.plot.field_map(resonant, sg.PlaneWave([0, 0, 1], [1, 0, 0]), 130 * nm, ax=near)
rates.loglog(gaps / nm, total, label="total")
rates.loglog(gaps / nm, radiative, label="radiative")
rates.set(xlabel="Gap (nm)", ylabel="Decay rate of a radial dipole, relative")
rates.legend()

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
