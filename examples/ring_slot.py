"""Figs 2 and 3 of Chen, Zhu and Xiong: a ring slot on a coated sphere one wavelength in radius.

Our copy of the paper has lost the figures, so the coats are our own choice. Give a file name to save the
figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

k0 = sg.wavenumber(wavelength=1.0)
slot = sg.RingSlot(theta=np.pi / 6, voltage=1.0)
theta = np.radians(np.arange(0, 180.1, 0.25))


def coated(eps, thickness):
    return sg.LayeredSphere(k0, [1.0, 1.0 + thickness], ["pec", eps, 1])


def peak_and_lobes(sphere):
    F = abs(sphere.far_field(slot, theta).theta)
    return F.max(), np.sum((F[1:-1] > F[:-2]) & (F[1:-1] > F[2:]))


bare = sg.LayeredSphere(k0, [1.0], ["pec", 1])
bare_peak, bare_lobes = peak_and_lobes(bare)
assert round(bare_peak, 3) == 1.716 and bare_lobes == 4

# In each figure the second coat is a quarter of its own wavelength thick.
figures = {
    "Fig. 2: coats λ₀/8 thick": {f"ε = {eps}": coated(eps, 1 / 8) for eps in (2, 4, 6, 8)},
    "Fig. 3: coats with ε = 4": {f"d = {d} λ₁": coated(4, d / 2) for d in (0.125, 0.25, 0.375, 0.5)},
}
figure, axes = plt.subplots(1, 2, figsize=(11, 6), subplot_kw={"projection": "polar"}, layout="constrained")
for ax, (title, spheres) in zip(axes, figures.items(), strict=True):
    print(title)
    sg.plot.pattern(bare, slot, reference=bare_peak, ax=ax, label="bare", color="black")
    results = []
    for label, sphere in spheres.items():
        sg.plot.pattern(sphere, slot, reference=bare_peak, ax=ax, label=label, linewidth=1)
        peak, lobes = peak_and_lobes(sphere)
        results.append((peak / bare_peak, lobes))
        print(f"  {label:<13} peak {peak / bare_peak:.2f} times the bare one, {lobes} lobes")
    ax.set_title(title)
    ax.legend(loc="upper left", bbox_to_anchor=(-0.1, 1.1), fontsize="small")

    # As the paper says, the quarter-wave coat is the strongest of these, and none has more lobes.
    peaks, lobes = np.transpose(results)
    assert peaks.argmax() == 1 and round(peaks[1], 2) == 4.89 and lobes[1] == lobes.max() == 9

# That is no general rule. It lies beside the degree 9's resonance, and a thicker coat meets a higher one.
resonant_peak, _ = peak_and_lobes(coated(4, 0.3197 / 2))
print(f"At d = 0.3197 λ₁ the degree 10 resonates: peak {resonant_peak / bare_peak:.1f} times the bare one")
assert resonant_peak > 13 * bare_peak

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
