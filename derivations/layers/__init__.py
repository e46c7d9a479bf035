"""The solvers' layer recursion meets every boundary condition, in plane, spherical and coaxial layers.

The time factor is exp(−iωt). Each geometry has three layers and a conductor, with the source in each layer in
turn. The amplitudes come from `formulas.layers`, which runs the solvers' own recursion and kernels on
symbols. The waves that they multiply, and the conditions, are the textbook's and are written here.

A step writes out the generalized reflections R and transmissions T of the face that it is about. Those of the
other faces, and the sum M of the source's multiple reflections, stay free symbols unless the step says
otherwise. So it holds whatever their values, and so for the three layers, and with any others beyond them.

The last three parts prove the whole dyadics that `formulas.plane` and `formulas.sphere` build on the
recursion, and that a medium exports: their wave equation, their boundary conditions and their reciprocity.
"""

import symgf as sg

from . import cylinder, dyadics, plane, plane_dyadics, sphere, sphere_dyadics

__all__ = ["paper"]

paper = sg.Derivation(
    "Boundary conditions of the layer recursion",
    source="W. C. Chew, Waves and Fields in Inhomogeneous Media, 1990, in the form that the solvers run",
)
paper.include(plane.paper)
paper.include(sphere.paper)
paper.include(cylinder.paper)
paper.include(dyadics.paper)
paper.include(plane_dyadics.paper)
paper.include(sphere_dyadics.paper)
