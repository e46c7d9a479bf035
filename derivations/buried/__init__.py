"""Chen, Xu and Lu's scattering by a buried body, through conversions of cylindrical and spherical waves.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's. It
has lost every parity label, so each step names its own.

The paper's steps keep its exp(+jωt). F1 to F5 are the forms in which its results are best used: the two
conversions, the start of the recurrence, the excitation, and the linear system that it leaves out. The
solvers' steps use exp(−iωt).
"""

import symgf as sg

from . import (
    part1_wave_functions,
    part2_to_spherical,
    part3_multipoles,
    part4_to_cylindrical,
    part5_excitation,
    part6_linear_system,
    solver1_conversions,
    solver2_plane,
    solver3_body,
)

__all__ = ["paper"]

paper = sg.Derivation(
    "Vector wave function expansion for electromagnetic scattering by buried objects",
    source="J. Chen, P. Xu and S. Lu, received 1989 (in Chinese; as transcribed by OCR)",
    convention="engineering",
)
paper.include(part1_wave_functions.paper)  # the functions that the paper does not define
paper.include(part2_to_spherical.paper)  # (1) to (4), and F1
paper.include(part3_multipoles.paper)  # (5) to (7), and F3
paper.include(part4_to_cylindrical.paper)  # (8), (9) and F2
paper.include(part5_excitation.paper)  # (10) to (14), and F4
paper.include(part6_linear_system.paper)  # F5

paper.include(solver1_conversions.paper)
paper.include(solver2_plane.paper)
paper.include(solver3_body.paper)
