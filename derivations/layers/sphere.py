"""Three concentric layers about a conductor of radius r₀.

f is the pair of the TE and TM radial functions of the degree n, and χ is μ for the first and ε for the
second. The reflections come from the source of the solver's compiled loop.
"""

from itertools import product

import numpy as np
import sympy as sp
from sympy import Derivative, Eq, Expr, I, Matrix

import symgf as sg
from symgf.formulas import layers
from symgf.formulas.layers import INWARD, OUTWARD, Waves

from .green import DIRECTIONS, Green

paper = sg.Derivation("Spherical layers")

r, r_p = sp.symbols("r r'", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
radii = sp.symbols("r_:3", positive=True)
k, eps, mu = sp.symbols("k_:4"), sp.symbols("epsilon_:4"), sp.symbols("mu_:4")
LAYERS = range(1, 4)


def wave(layer: int, direction: int, radius: Expr, at: Expr = r) -> Expr:
    xi = sg.riccati_h1(n, k[layer] * radius)
    if direction == OUTWARD:
        return sg.riccati_h1(n, k[layer] * at) / xi
    return sg.riccati_j(n, k[layer] * at) * xi / (k[layer] * radius)


def tangential(layer: int, *fields: np.ndarray) -> Matrix:
    """f and f′/χ, to which tangential E and H are proportional. Each field is a column."""
    return Matrix(
        [[te, tm, Derivative(te, r) / mu[layer], Derivative(tm, r) / eps[layer]] for te, tm in fields]
    ).T


stack = layers.sphere(n, radii, k[1:], eps[1:], mu[1:])
green = Green(stack, dict(enumerate(radii)), wave)

for source, inside in product(LAYERS, (1, 2)):
    paper.claim(
        f"sphere.continuity.{source}.{inside}{inside + 1}",
        tangential(inside, *green.beside(inside, inside, source)),
        tangential(inside + 1, *green.beside(inside, inside + 1, source)),
        f"With the source in the layer {source}, f and f′/χ are continuous into the layer {inside + 1}.",
        given=[Eq(r, radii[inside])],
    )

for source in LAYERS:
    fields = green.beside(0, 1, source)
    paper.claim(
        f"sphere.conductor.{source}",
        Matrix([[te, Derivative(tm, r)] for te, tm in fields]).T,
        sp.zeros(2, len(fields)),
        f"With the source in the layer {source}, there is no tangential E on the conductor.",
        given=[Eq(r, radii[0])],
    )


def unit_source(layer: int) -> Waves:
    return Waves(
        *(
            I * weight * np.array(2 * [wave(layer, -way, green.face(layer, way), at=r_p)])
            for way, weight in zip(DIRECTIONS, stack.source_weights(layer), strict=True)
        )
    )


for source in LAYERS:
    emitted = unit_source(source)
    paper.claim(
        f"sphere.jump.{source}",
        tangential(source, green.one_sided(source, OUTWARD, emitted)),
        tangential(source, green.one_sided(source, INWARD, emitted))
        - Matrix([0, 0, 1 / mu[source], 1 / eps[source]]),
        f"At a unit source in the layer {source}, f is continuous and f′ falls by 1. M is written out.",
        given=[Eq(r, r_p)],
    )

for source in (1, 2):
    paper.claim(
        f"sphere.sum.{source}",
        Matrix([green.direct_and_scattered(source, side) for side in DIRECTIONS]),
        Matrix([green.one_sided(source, side) for side in DIRECTIONS]),
        f"In the layer {source}, the direct and the scattered waves add up to that field. M is written out.",
    )

cored = Green(layers.sphere(n, radii[:2], k[:3], eps[:3], mu[:3]), dict(enumerate(radii[:2])), wave)
for source in (0, 1):
    paper.claim(
        f"sphere.open.{source}",
        tangential(0, *cored.beside(0, 0, source)),
        tangential(1, *cored.beside(0, 1, source)),
        f"Continuity out of a core that does not conduct, with the source in the layer {source}.",
        given=[Eq(r, radii[0])],
    )
