"""Chen, Zhu and Xiong's slot on a coated conducting sphere, and then the forms in which symgf runs it.

We hold only an OCR text. Each erratum is about that text as transcribed, and any slip may be the OCR's.

The paper's steps keep its exp(+jωt). A conductor of radius a has a coat of index s out to b. Ĵ and Ĥ are
x j_n(x) and x h_n⁽²⁾(x). A step about a series is stated for its general term. The solver's steps use
exp(−iωt), and each says so in a document.
"""

import symgf as sg

from . import (
    part1_uniform_medium,
    part2_reflection,
    part3_coated_sphere,
    part4_ring_slot,
    solver1_radial,
    solver2_fields,
)

__all__ = ["paper"]

paper = sg.Derivation(
    "Radiation of a slot on a conducting sphere coated with a dielectric layer",
    source="H.-T. Chen, G.-Q. Zhu and Y. Xiong, Chinese J. Radio Science, 2005 (as transcribed by OCR)",
    convention="engineering",
)
paper.include(part1_uniform_medium.paper)  # (1) to (11)
paper.include(part2_reflection.paper)  # the coefficients that the paper only cites
paper.include(part3_coated_sphere.paper)  # (12) to (24)
paper.include(part4_ring_slot.paper)  # (25) to (30)

paper.include(solver1_radial.paper)
paper.include(solver2_fields.paper)
