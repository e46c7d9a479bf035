"""Pan's dyadic Green's functions for perfectly conducting cones, equation by equation.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's.

The time factor is exp(−iωt), and k is any complex number. The metal of a cone fills θ < θ0; the field of
a bicone lies in θ1 < θ < θ2. μ is a Dirichlet degree and λ a Neumann degree, and s² = ν(ν+1) for either.
"""

import symgf as sg

from . import (
    part1_potential,
    part2_wave_functions,
    part3_expansion,
    part4_derivatives,
    part5_dyadics,
    part6_maxwell,
    solver,
)

__all__ = ["paper"]

paper = sg.Derivation(
    "Dyadic Green's functions for perfectly conducting circular cones",
    source="Pan Shenggen, Shanghai University of Science and Technology, 1987 (as transcribed by OCR)",
)
paper.include(part1_potential.paper)  # (1) and (2)
paper.include(part2_wave_functions.paper)  # (3) to (7)
paper.include(part3_expansion.paper)  # (8) to (12)
paper.include(part4_derivatives.paper)  # (13) to (20)
paper.include(part5_dyadics.paper)  # (21) to (23)
paper.include(part6_maxwell.paper)  # (24) and (25)

paper.include(solver.paper)
