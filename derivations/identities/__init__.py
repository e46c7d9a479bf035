"""The textbook base: vector calculus, wave functions, Wronskians, orthogonality and free space."""

import symgf as sg

from . import part1_vector_calculus, part2_wave_functions, part3_special_functions, part4_free_space

__all__ = ["paper"]

paper = sg.Derivation(
    "Vector waves and the free-space dyadic",
    source="Standard results of vector calculus and of the theory of special functions",
)
paper.include(part1_vector_calculus.paper)
paper.include(part2_wave_functions.paper)
paper.include(part3_special_functions.paper)
paper.include(part4_free_space.paper)
