"""Three dyadic Green's functions from Maxwell's equations, and Fresnel's and Mie's coefficients.

The method is Ohm and Rayleigh's, as in C.-T. Tai, Dyadic Green Functions in Electromagnetic Theory: expand
Iδ in the region's vector wave functions, divide each term by its eigenvalue of ∇×∇× − k², and carry out one
sum or integral. The time factor is exp(−iωt), and every wall is a perfect conductor.
"""

import symgf as sg

from . import (
    part1_maxwell,
    part2_cylindrical_waves,
    part3_guide,
    part4_wedge,
    part5_cavity,
    part6_scattering,
)

__all__ = ["paper"]

paper = sg.Derivation(
    "The circular guide, the wedge and the spherical cavity, from Maxwell's equations",
    source="By the Ohm–Rayleigh method, with Fresnel's and Mie's coefficients",
)
paper.include(part1_maxwell.paper)
paper.include(part2_cylindrical_waves.paper)
paper.include(part3_guide.paper)
paper.include(part4_wedge.paper)
paper.include(part5_cavity.paper)
paper.include(part6_scattering.paper)
