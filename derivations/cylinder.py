"""Zheng and Yang's coupling between axial slots on a conducting cylinder with a dielectric coat.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's.

The steps keep the paper's exp(+jωt). Metal fills ρ < ρ₀, and a coat of relative permittivity ε′ reaches to
ρ₁. The steps named "spectrum" derive the Green's function that the paper only cites. The last steps, about
the formulas that the solver runs, use exp(−iωt).
"""

import symgf as sg
from symgf.derivations import _cylinder_kernels as kernels
from symgf.derivations import _cylinder_paper_kernels as paper_route
from symgf.derivations import _cylinder_slots as slots
from symgf.derivations import _cylinder_spectrum as spectrum

paper = sg.Derivation(
    "Coupling between axial slots on a conducting cylinder covered with a dielectric layer",
    source="J. Zheng and Q. Yang, received 1987 (in Chinese; as transcribed by OCR)",
    convention="engineering",
)

slots.state_definition(paper)  # (1) to (4)
spectrum.state_boundary_problem(paper)
spectrum.state_paper_spectrum(paper)  # HS, HD, A1, A0 and the spectrum of (5)
spectrum.state_exported(paper, "g")
spectrum.state_expansion(paper)  # (5)
slots.state_weights(paper)  # s_pq and (6)
slots.state_parts(paper)  # (7) to (9)
slots.state_working_formula(paper)  # (10)
slots.state_symmetries(paper)  # (11)

paper.convention = "physics"
spectrum.state_exported(paper, "solver.g")
kernels.state_kernels(paper)
paper_route.state_kernels(paper)
paper.convention = "engineering"
