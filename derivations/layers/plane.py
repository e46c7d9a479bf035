"""Three plane layers, numbered from the top, on a conductor at z = z₃.

ψ is the pair of the TE and TM amplitudes of one plane wave, and χ is μ for the first and ε for the second.
"""

from itertools import product

import numpy as np
import sympy as sp
from sympy import Derivative, Eq, Expr, Matrix, exp

import symgf as sg
from symgf.formulas import KERNELS, layers
from symgf.formulas.layers import INWARD, OUTWARD, Waves

from .green import DIRECTIONS, Green

paper = sg.Derivation("Plane layers")

z, z_p = sp.symbols("z z'", real=True)
heights = sp.symbols("z_1:4", real=True)
u, eps, mu = sp.symbols("u_:3"), sp.symbols("epsilon_:3"), sp.symbols("mu_:3")
LAYERS = range(3)


def wave(layer: int, direction: int, height: Expr) -> Expr:
    """The outward wave goes down."""
    return exp(direction * u[layer] * (z - height))


def tangential(layer: int, *fields: np.ndarray) -> Matrix:
    """ψ and (∂ψ/∂z)/χ, to which tangential E and H are proportional. Each field is a column."""
    return Matrix(
        [[te, tm, Derivative(te, z) / mu[layer], Derivative(tm, z) / eps[layer]] for te, tm in fields]
    ).T


green = Green(layers.plane(heights, u, eps, mu), dict(enumerate(heights)), wave)

for source, above in product(LAYERS, (0, 1)):
    paper.claim(
        f"plane.continuity.{source}.{above}{above + 1}",
        tangential(above, *green.beside(above, above, source)),
        tangential(above + 1, *green.beside(above, above + 1, source)),
        f"With the source in the layer {source}, ψ and (∂ψ/∂z)/χ are continuous into the layer {above + 1}.",
        given=[Eq(z, heights[above])],
    )

for source in LAYERS:
    fields = green.beside(2, 2, source)
    paper.claim(
        f"plane.conductor.{source}",
        Matrix([[te, Derivative(tm, z)] for te, tm in fields]).T,
        sp.zeros(2, len(fields)),
        f"With the source in the layer {source}, there is no tangential E on the conductor.",
        given=[Eq(z, heights[2])],
    )

for source in LAYERS:
    strength = KERNELS["plane"]["dipole_waves"].substituted(0, u[source], 1, 1)[1]
    emitted = Waves(
        *(
            strength * np.array(2 * [exp(way * u[source] * (green.face(source, way) - z_p))])
            for way in DIRECTIONS
        )
    )
    paper.claim(
        f"plane.jump.{source}",
        tangential(source, green.one_sided(source, INWARD, emitted)),
        tangential(source, green.one_sided(source, OUTWARD, emitted))
        - Matrix([0, 0, 1 / mu[source], 1 / eps[source]]),
        f"At a unit source in the layer {source}, ψ is continuous and ∂ψ/∂z falls by 1. M is written out.",
        given=[Eq(z, z_p)],
    )

for source in (1, 2):
    paper.claim(
        f"plane.sum.{source}",
        Matrix([green.direct_and_scattered(source, side) for side in DIRECTIONS]),
        Matrix([green.one_sided(source, side) for side in DIRECTIONS]),
        f"In the layer {source}, the direct and the scattered waves add up to that field. M is written out.",
    )

unbounded = Green(layers.plane(heights[:2], u, eps, mu), dict(enumerate(heights[:2])), wave)
for source in (1, 2):
    paper.claim(
        f"plane.open.{source}",
        tangential(1, *unbounded.beside(1, 1, source)),
        tangential(2, *unbounded.beside(1, 2, source)),
        f"Continuity into a lower half-space, with no conductor and the source in the layer {source}.",
        given=[Eq(z, heights[1])],
    )
