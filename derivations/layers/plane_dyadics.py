"""The dyadics of three plane layers on a conductor, as `formulas.plane` has them.

A step is about the integrand at one λ. The direct wave's integrand is that of Sommerfeld's identity, which
the `buried` derivation has.
"""

from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import sympy as sp
from sympy import Eq, Expr, I, Matrix, exp

import symgf as sg
from symgf import named
from symgf.formulas import KERNELS, layers, plane
from symgf.formulas.layers import INWARD, OUTWARD, Waves
from symgf.formulas.plane import Contrast, Spectrum

from .dyadics import by_outward_transmissions, indicators, inward_transmissions, places, with_free_faces

paper = sg.Derivation("The dyadics of plane layers")

C, Y = sg.Cartesian(), sg.Cylindrical()
z, z_p = C.coords[2], C.primed.coords[2]
k0, lam = sp.symbols("k_0 lambda", positive=True)
heights = sp.symbols("z_1:4", real=True)
eps, mu = sp.symbols("epsilon_:3"), sp.symbols("mu_:3")
stack, LAYERS = plane.plane_stack(k0, heights, [*eps, "pec"], [*mu, 1], "physics"), range(3)
NO_LOSS = {sg.outgoing(0) / I: 0}


def within(layer: int, height: Expr) -> list[Expr]:
    """The conditions that the height is inside the layer, or in the conductor if that is 3."""
    return [
        *(heights[i] > heights[i + 1] for i in range(2)),
        *(height < face for face in heights[:layer][-1:]),
        *(height > face for face in heights[layer:][:1]),
    ]


def rate(layer: int) -> Expr:
    return named(f"u_{layer}", sp.sqrt(lam**2 - k0**2 * eps[layer] * mu[layer]))


for layer in range(4):
    paper.claim(
        f"dyadics.plane.cases.{layer}",
        indicators(plane.located(stack, C)),
        indicators(places(stack, layer, layer)[0]),
        f"The cases find a point in the layer {layer}. So the steps below may fix each point's layer.",
        given=within(layer, z),
    )

# The wave equation

u = rate(0)
any_waves = [
    Waves(down * exp(u * z), up * exp(-u * z))
    for down, up in zip(sp.symbols("A_1:4"), sp.symbols("B_1:4"), strict=True)
]


def cylindrical_wave(is_magnetic: bool) -> Expr:
    spectrum = plane.spectrum_of(
        any_waves, lam, u, stack.k[1], Contrast(eps[0] / eps[1], mu[0] / mu[1]), is_magnetic
    )
    terms = plane.azimuthal_mean(spectrum, lam * Y.coords[0], Y.basis[0], is_magnetic)
    return named("G_m" if is_magnetic else "G_e", Y.convert(sum(weight * dyad for weight, dyad in terms)))


G_e, G_m = cylindrical_wave(False), cylindrical_wave(True)
paper.claim(
    "dyadics.plane.curl",
    Y.curl(G_e),
    G_m,
    "The two integrands in the layer 0, of a source on the axis in the layer 1. The amplitudes are any.",
)
paper.claim(
    "dyadics.plane.wave", Y.curl(G_m), stack.k[0] ** 2 * G_e, "So the scattered part solves ∇×∇×Gₑ = k²Gₑ."
)

# The boundary conditions


@cache
def scattered(field: int, source: int, is_magnetic: bool) -> Matrix:
    return Matrix(plane.dyadic_spectrum(stack, lam, *places(stack, field, source), is_magnetic)).xreplace(
        NO_LOSS
    )


def direct(layer: int, way: int, is_magnetic: bool) -> Matrix:
    """The wave that leaves the source in that direction, which is outwards for one that goes down."""
    u, k = rate(layer), stack.k[layer]
    sent = KERNELS["plane"]["dipole_waves"].substituted(lam, u, -way, k)
    wave = exp(way * u * (z - z_p))
    channels = [
        Waves(*(amplitude * wave * int(way == own) for own in (OUTWARD, INWARD))) for amplitude in sent
    ]
    return Matrix(plane.spectrum_of(channels, lam, u, k, Contrast(1, 1), is_magnetic))


def tangential(field: int, source: int, interface: int) -> Matrix:
    """The rows of Gₑ and of Gₘ/μ that are horizontal, beside the interface."""
    way = OUTWARD if interface >= field else INWARD
    electric, magnetic = (
        scattered(field, source, is_magnetic) + direct(source, way, is_magnetic) * int(field == source)
        for is_magnetic in (False, True)
    )
    entries = Matrix([*electric[:3], *magnetic[:3, :] / mu[field]])
    return with_free_faces(entries, interface)


for source, above in product(LAYERS, (0, 1)):
    paper.claim(
        f"dyadics.plane.continuity.{source}.{above}{above + 1}",
        tangential(above, source, above),
        tangential(above + 1, source, above),
        f"With the source in the layer {source}, tangential E and H carry into the layer {above + 1}.",
        given=[Eq(z, heights[above]), *within(source, z_p)],
    )

for source in LAYERS:
    paper.claim(
        f"dyadics.plane.conductor.{source}",
        tangential(2, source, 2)[:3, :],
        sp.zeros(3, 1),
        f"With the source in the layer {source}, there is no tangential E on the conductor.",
        given=[Eq(z, heights[2]), *within(source, z_p)],
    )

# Reciprocity

recursion = layers.plane(heights, [*map(rate, LAYERS)], eps, mu)
transmissions = inward_transmissions(recursion, {i: np.array([mu[i], eps[i]]) / rate(i) for i in LAYERS})
for above, sides in transmissions.items():
    inwards, expected = (with_free_faces(side, above) for side in sides)
    paper.claim(
        f"dyadics.plane.transmission.{above}{above + 1}",
        inwards,
        expected,
        "An interface's two transmissions are in the ratio of χ/u, but for the multiple reflections.",
    )

for field, source in combinations_with_replacement(LAYERS, 2):
    forth, back = (
        by_outward_transmissions(scattered(*pair, False), transmissions)
        for pair in ((field, source), (source, field))
    )
    entries = Spectrum(*back.xreplace({z: z_p, z_p: z}))
    paper.claim(
        f"dyadics.plane.reciprocity.{field}{source}",
        mu[source] * forth,
        mu[field] * Matrix(entries._replace(along_up=-entries.up_along, up_along=-entries.along_up)),
        f"So μ′Gₑ(r, r′) is the transpose of μGₑ(r′, r), with r in the layer {field} and r′ in the layer "
        f"{source}. To exchange the points also reverses ρ̂.",
    )
