"""What the whole dyadics of plane and of spherical layers share: the direct wave, and the cases.

Each dyadic is a direct wave in the source's layer, in closed form, and a sum or an integral of scattered
modes. The direct wave holds the source, and the next two parts show that each mode has none.
"""

import re
from collections.abc import Mapping

import sympy as sp
from sympy import Expr, Matrix

import symgf as sg
from symgf import named
from symgf.formulas.layers import INWARD, OUTWARD, Multilayer
from symgf.formulas.stratified import Place, Stack, uniform_dyadic, uniform_stack

from .green import Pair

paper = sg.Derivation("The direct wave of the dyadics")

C, k0 = sg.Cartesian(), sp.Symbol("k_0", positive=True)
eps, mu = sp.symbols("epsilon mu")

uniform = uniform_stack(k0, eps, mu, "physics")
(k,) = uniform.k
G_e = named("G_e", uniform_dyadic(uniform, False, True) - C.identity * C.delta / (3 * k**2))
G_m = named("G_m", uniform_dyadic(uniform, True, True))
paper.claim("dyadics.wavenumber", k**2, k0**2 * eps * mu, "The wavenumber of a layer.")
paper.claim(
    "dyadics.curl",
    C.curl(G_e),
    G_m,
    "Gₑ is the formulas' direct wave, with the δ term of an excluded ball, and Gₘ is its curl.",
)
paper.claim(
    "dyadics.source", C.curl(G_m) - k**2 * G_e, C.identity * C.delta, "So ∇×∇×Gₑ − k²Gₑ = Iδ in that layer."
)
paper.claim(
    "dyadics.reciprocity",
    G_e,
    sp.Subs(G_e.T, C.coords + C.primed.coords, C.primed.coords + C.coords),
    "The direct wave is reciprocal.",
)


def places(stack: Stack, field: int, source: int) -> tuple[Place, Place]:
    return Place.fixed(field, stack, ""), Place.fixed(source, stack, "'")


def with_free_faces(values: Matrix, kept: int | None = None) -> Matrix:
    """With a symbol for each R and T, such as R_12^TE, but those of the interface after the layer `kept`."""
    seen, waiting, symbols = set(), list(values), {}
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            found = re.fullmatch(r"[RT]_(\d\d)\^T[EM]", str(getattr(node, "label", "")))
            if found and int(min(found[1])) != kept:
                symbols[node] = sp.Symbol(node.label)
            else:
                waiting += node.args
    return values.xreplace(symbols)


def inward_transmissions(stack: Multilayer, weights: Mapping[int, Pair]) -> dict[int, tuple[Matrix, Matrix]]:
    """For the interface after each layer: T inwards, and what reciprocity asks of it, from T outwards.

    `weights` are χ times the strength of a unit source's waves, in each layer.
    """
    outer, inner = (
        {face.layer: face for face in stack.faces(way, *(stack.first, stack.last)[::way])}
        for way in (OUTWARD, INWARD)
    )

    def resonant(layer: int) -> Pair:
        if layer not in outer or layer not in inner:
            return weights[layer]
        there, back = stack.propagation(layer)
        return weights[layer] / (1 - outer[layer].reflection * inner[layer].reflection * there * back)

    return {
        layer: (
            Matrix(inner[layer + 1].transmission),
            Matrix(outer[layer].transmission * resonant(layer) / resonant(layer + 1)),
        )
        for layer in range(stack.first, stack.last)
    }


def by_outward_transmissions(values: Matrix, transmissions: Mapping[int, tuple[Matrix, Matrix]]) -> Matrix:
    """With free R and T, of which each T inwards is what its step has shown it to be."""
    sides = (Matrix(column) for column in zip(*transmissions.values(), strict=True))
    return with_free_faces(values).xreplace(dict(zip(*map(with_free_faces, sides), strict=True)))


def indicators(place: Place) -> Expr:
    """The index of the layer whose values the cases take, and then for each layer 1 or 0."""
    layers = range(len(place.is_beyond) + 1)
    return Matrix([place.own("l", layers), *(place.only_in(layer, 1) for layer in layers)])
