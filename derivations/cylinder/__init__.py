"""Zheng and Yang's coupling between axial slots on a conducting cylinder with a dielectric coat.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's.

The paper's steps keep its exp(+jωt). Metal fills ρ < ρ₀, and a coat of relative permittivity ε′ reaches to
ρ₁. An equation that is linear in G_zz is stated for one term of that function's spectrum. The solver's steps
use exp(−iωt).
"""

import symgf as sg

from . import (
    part1_coupling,
    part2_boundary_problem,
    part3_spectrum,
    part4_convergence,
    solver1_spectrum,
    solver2_layers,
    solver3_paper_route,
)

__all__ = ["paper"]

paper = sg.Derivation(
    "Coupling between axial slots on a conducting cylinder covered with a dielectric layer",
    source="J. Zheng and Q. Yang, received 1987 (in Chinese; as transcribed by OCR)",
    convention="engineering",
)
paper.include(part1_coupling.paper)  # (1) to (4)
paper.include(part2_boundary_problem.paper)  # the Green's function that the paper only cites
paper.include(part3_spectrum.paper)  # (5)
paper.include(part4_convergence.paper)  # (6) to (11)

paper.include(solver1_spectrum.paper)
paper.include(solver2_layers.paper)
paper.include(solver3_paper_route.paper)
