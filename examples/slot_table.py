"""Table 1 of Zheng and Yang, a slot's self terms, beside the converged values. Both are for exp(+jωt).

Give a file name to save the figure in place of showing it.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import symgf as sg

# The label as transcribed; our reading of it as p and q; and the paper's magnitude in µS and phase.
TABLE = [
    ("11", 1, 1, 400, 2.62),
    ("21", 3, 1, 68, -1.31),
    ("31", 5, 1, 38, -1.19),
    ("22", 2, 2, 600, 2.44),
    ("41", 4, 2, 53, -0.20),
    ("51", 3, 3, 700, 2.59),
    ("61", 5, 3, 20, 0.32),
    ("42", 4, 4, 700, 2.65),
    ("52", 5, 5, 710, 2.68),
]
REASON = """\
The labels are damaged in our text: by the paper's own (11), the entries 21, 41, 61 and 52 would be zero.
No entry is converged. The table comes from the paper's (10), which ignores the width and lacks the jump of
G_e at z = 0. Carried to the end it diverges for a self term, so its integral must have been cut short. The
missing jump would then give the diagonal its plateau near 700 µS.
This reason is a reconstruction. We have not seen the paper's contour or its program."""

k0 = sg.wavenumber(frequency=9.6e9)
cylinder = sg.LayeredCylinder(k0, [0.310, 0.312], ["pec", 2.55, 1], convention="engineering")
block, narrower = (1e6 * cylinder.coupling_matrix([sg.AxialSlot(0, 0, 0.010, w)], 5) for w in (1e-3, 5e-4))

print(f"{'Label':7}{'p q':5}{'Table 1 (µS, rad)':>19}{'Converged (µS, rad)':>23}")
for label, p, q, magnitude, phase in TABLE:
    value = block[p - 1, q - 1]
    print(f"{label:7}{p} {q}  {magnitude:12}{phase:7.2f}{abs(value):15.1f}{np.angle(value):8.3f}")
printed = np.array([magnitude * np.exp(1j * phase) for *_, magnitude, phase in TABLE])
converged = np.array([block[p - 1, q - 1] for _, p, q, *_ in TABLE])
print(f"\n{REASON}\n")

# The real part is the power that leaves. But for the factor w, it hardly depends on the width.
change = abs(2 * narrower.diagonal().real / block.diagonal().real - 1).max()
print(f"Nor can the width explain the gap. Halving it changes Re Y_pp/w by at most {change:.1%},")
print(f"yet the table has Re Y_55 = {printed[-1].real:.0f} µS, against {converged[-1].real:.1f} µS.")
assert change < 0.01 and printed[-1].real < 100 * converged[-1].real < 0
assert (abs(printed / converged - 1) > 0.5).all()

figure, ax = plt.subplots(figsize=(8, 4.4), layout="constrained")
places = np.arange(len(TABLE))
ax.bar(places - 0.2, abs(printed), 0.4, label="Table 1", log=True)
ax.bar(places + 0.2, abs(converged), 0.4, label="Converged, at the true width")
ax.set_xticks(places, [f"{p}{q}" for _, p, q, *_ in TABLE])
ax.set(title="Self terms of a slot under a coat", xlabel="Modes pq", ylabel="$|Y_{pq}|$ (µS)", ylim=(10, 2e4))
ax.legend()

if len(sys.argv) > 1:
    figure.savefig(sys.argv[1], dpi=150)
else:
    plt.show()
