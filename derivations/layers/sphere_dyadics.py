"""The dyadics of three concentric layers about a conductor, as `formulas.sphere` has them.

A step is about the term of one degree n. The direct wave's term is that of the addition theorem, as the steps
`solver.electric` and `solver.green` of the `sphere` derivation have it. A layer is known by k and μ.
"""

from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import sympy as sp
from sympy import Derivative, Expr, Matrix, cos, sin

import symgf as sg
from symgf import cross, dot, named
from symgf.formulas import sphere_dyadics as sphere
from symgf.formulas.sphere_dyadics import Radial

from .dyadics import by_outward_transmissions, indicators, inward_transmissions, places, with_free_faces
from .sphere import LAYERS, eps, green, k, mu, n, radii, unit_source
from .sphere import stack as recursion

paper = sg.Derivation("The dyadics of spherical layers")

C, S = sg.Cartesian(), sg.Spherical()
(r, theta, phi), r_p, (e_r, e_theta, e_phi) = S.coords, S.primed.coords[0], S.basis
k0 = sp.Symbol("k_0", positive=True)
# The recursion's steps have plain symbols for the two radii.
coordinates = dict(zip(sp.symbols("r r'", positive=True), (r, r_p), strict=True))
stack = replace(
    sphere.sphere_stack(k0, radii, ["pec", *(k[i] ** 2 / (k0**2 * mu[i]) for i in LAYERS)], mu, "physics"),
    k=k,
)

distance = sphere.radius_of(C)
for layer in range(4):
    paper.claim(
        f"dyadics.sphere.cases.{layer}",
        indicators(sphere.located(stack, C)[0]),
        indicators(places(stack, layer, layer)[0]),
        f"The cases find a point in the layer {layer}. So the steps below may fix each point's layer.",
        given=[*(distance >= face for face in radii[:layer]), *(distance < face for face in radii[layer:])],
    )

# The wave equation. The terms are built from the two directions alone, so the source may be on the axis.

outward, inward = sphere.layer_waves(stack, n, places(stack, 2, 2)[0], r)
any_channels = [
    Radial(*(A * out + B * reg for out, reg in zip(outward, inward, strict=True)))
    for A, B in zip(sp.symbols("A_1:4"), sp.symbols("B_1:4"), strict=True)
]
e_z = named("e_z", cos(theta) * e_r - sin(theta) * e_theta)
moment = named("p", e_z + cos(phi) * (sin(theta) * e_r + cos(theta) * e_theta) - sin(phi) * e_phi)


def term(
    channels: list[Radial],
    is_magnetic: bool,
    here: Expr = e_r,
    there: Expr = e_z,
    system: sg.CoordinateSystem = S,
) -> Expr:
    terms = sphere.degree_terms(system, n, here, there, k[2], channels, is_magnetic)
    return sum(weight * dyad for weight, dyad in terms)


E, H = (
    named(label, dot(term(any_channels, is_magnetic), moment))
    for label, is_magnetic in (("E", False), ("F", True))
)
paper.claim(
    "dyadics.sphere.curl",
    S.curl(E),
    H,
    "E and F are one degree of Gₑ·p and of Gₘ·p in the layer 2, with p = x̂ + ẑ. The amplitudes are any.",
)
paper.claim("dyadics.sphere.wave", S.curl(H), k[2] ** 2 * E, "So the scattered part solves ∇×∇×Gₑ = k²Gₑ.")

# The boundary conditions

symbols = [Radial(*sp.symbols(f"R_{i} V_{i} S_{i}")) for i in range(3)]
(R_0, V_0, S_0), (R_1, V_1, S_1), (_, V_2, S_2) = symbols
for label, is_magnetic, kept in (
    ("electric", False, [Radial(0, 0, S_0), Radial(0, 0, S_1), Radial(0, V_2, 0)]),
    ("magnetic", True, [Radial(0, V_0, 0), Radial(0, V_1, 0), Radial(0, 0, S_2)]),
):
    paper.claim(
        f"dyadics.sphere.tangential.{label}",
        cross(e_r, term(symbols, is_magnetic)),
        cross(e_r, term(kept, is_magnetic)),
        "Tangential H holds only k²V₀, k²V₁ and S₂."
        if is_magnetic
        else "Tangential E holds only S₀, S₁ and V₂.",
    )


@cache
def scattered(field: int, source: int) -> Matrix:
    """A row for each channel, with R, V and S."""
    return with_free_faces(Matrix(sphere.radial_channels(stack, n, *places(stack, field, source), r, r_p)))


for field, source in product(LAYERS, LAYERS):
    channel = [Radial(*row) for row in scattered(field, source).tolist()]
    te, tm = (
        named(f"f^{label}", f.xreplace(coordinates))
        for label, f in zip(("TE", "TM"), green.scattered(field, source, unit_source(source)), strict=True)
    )
    slope = Derivative(tm, r) / (k0**2 * stack.eps[field])
    paper.claim(
        f"dyadics.sphere.continuity.{field}{source}",
        r
        * r_p
        * Matrix(
            [
                [channel[2].V, channel[2].S / mu[field]],
                [channel[0].S, channel[0].V * k[field] ** 2 / mu[field]],
                [channel[1].S, channel[1].V * k[field] ** 2 / mu[field]],
            ]
        ),
        Matrix(
            [
                [te, Derivative(te, r) / mu[field]],
                [slope / (mu[source] * r_p), tm / (mu[source] * r_p)],
                [Derivative(slope, r_p) / mu[source], Derivative(tm, r_p) / mu[source]],
            ]
        ),
        f"In the layer {field}, of a source in the layer {source}, tangential E and H are the "
        "recursion's f and f′/χ, times a factor that all layers share. So they meet its conditions.",
    )

# Reciprocity

gamma = sp.Symbol("gamma", real=True)
here, there = C.vector(sin(gamma), 0, cos(gamma)), C.basis[2]
exchanged = [Radial(R_0, 0, R_1), Radial(S_0, 0, S_1), Radial(0, V_2, 0)]
paper.claim(
    "dyadics.sphere.transpose",
    term(symbols, False, here, there, C),
    term(exchanged, False, there, here, C).T,
    "To exchange the two directions and to transpose a term is to exchange S₀ with R₁.",
)

transmissions = inward_transmissions(recursion, {i: np.array([mu[i], eps[i]]) for i in LAYERS})
for inside, sides in transmissions.items():
    # Those at the other faces enter only the propagation factors, which may be any.
    others = {
        sg.riccati_h1(n, k[layer] * radii[face]): sp.Symbol(f"xi_{layer}")
        for layer, face in ((inside, inside - 1), (inside + 1, inside + 1))
        if face < len(radii)
    }
    inwards, expected = (with_free_faces(side, inside).xreplace(others) for side in sides)
    paper.claim(
        f"dyadics.sphere.transmission.{inside}{inside + 1}",
        inwards,
        expected,
        "An interface's two transmissions are in the ratio of χ, but for the multiple reflections.",
    )

for field, source in combinations_with_replacement(LAYERS, 2):
    forth, back = (
        by_outward_transmissions(scattered(*pair), transmissions).xreplace(
            dict(zip(eps, stack.eps, strict=True))
        )
        for pair in ((field, source), (source, field))
    )
    ahead = [Radial(*row) for row in forth.tolist()]
    first, second, third = (Radial(*row) for row in back.xreplace({r: r_p, r_p: r}).tolist())
    paper.claim(
        f"dyadics.sphere.reciprocity.{field}{source}",
        mu[source] * Matrix([ahead[0].R, ahead[0].S, ahead[1].R, ahead[1].S, ahead[2].V]),
        mu[field] * Matrix([first.R, second.R, first.S, second.S, third.V]),
        f"So μ′Gₑ(r, r′) is the transpose of μGₑ(r′, r), with r in the layer {field} and r′ in the layer "
        f"{source}.",
    )
