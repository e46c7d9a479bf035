"""Chen, Xu and Lu's scattering by a buried body, through conversions of cylindrical and spherical waves.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's. It
has lost every parity label, so each step names its own.

The steps keep the paper's exp(+jωt). F1 to F5 are the forms in which its results are best used: the two
conversions, the start of the recurrence, the excitation, and the linear system that it leaves out. The last
steps, about the formulas that the solvers run, use exp(−iωt).
"""

import symgf as sg
from symgf.derivations import _buried_ground as ground
from symgf.derivations import _buried_kernels as kernels
from symgf.derivations import _buried_multipoles as multipoles
from symgf.derivations import _buried_series as series
from symgf.derivations import _buried_spectra as spectra
from symgf.derivations import _buried_tables as tables

paper = sg.Derivation(
    "Vector wave function expansion for electromagnetic scattering by buried objects",
    source="J. Chen, P. Xu and S. Lu, received 1989 (in Chinese; as transcribed by OCR)",
    convention="engineering",
)

series.state_waves(paper)
series.state_cylindrical_to_spherical(paper)  # (1) to (4), and F1
multipoles.state_multipoles(paper)  # (5) to (7), the recurrence, and F3
spectra.state_scalar_spectrum(paper)
spectra.state_spherical_to_cylindrical(paper)  # (8), (9) and F2
ground.state_scattered_field(paper)  # (10)
ground.state_interface(paper)
ground.state_dyadic(paper)  # (11) and (12)
ground.state_dipole(paper)  # (13) and (14)
ground.state_system(paper)  # F5

paper.convention = "physics"
tables.state_tables(paper)
kernels.state_kernels(paper)
paper.convention = "engineering"
