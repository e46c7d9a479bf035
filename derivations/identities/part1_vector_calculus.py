"""Vector and dyadic calculus, on undefined functions, in each of three coordinate systems."""

from sympy import Function

import symgf as sg
from symgf import cross, dot, named, outer

paper = sg.Derivation("Vector and dyadic calculus")

SYSTEMS = {"Cartesian": sg.Cartesian(), "cylindrical": sg.Cylindrical(), "spherical": sg.Spherical()}

for adjective, system in SYSTEMS.items():
    name, where = adjective.lower(), f"in {adjective} coordinates"
    grad, div, curl, laplacian, Id = system.grad, system.div, system.curl, system.laplacian, system.identity
    f = Function("f")(*system.coords)
    A = named("A", system.vector(*(Function(f"A_{i}")(*system.coords) for i in "123")))
    B = named("B", system.vector(*(Function(f"B_{i}")(*system.coords) for i in "123")))
    G = named("G", system.dyadic([[Function(f"G_{i}{j}")(*system.coords) for j in "123"] for i in "123"]))

    paper.claim(f"{name}.1", curl(grad(f)), 0, f"A gradient has no curl, {where}.")
    paper.claim(f"{name}.2", div(curl(A)), 0, f"A curl has no divergence, {where}.")
    paper.claim(f"{name}.3", curl(curl(A)), grad(div(A)) - laplacian(A), f"The curl of a curl, {where}.")
    paper.claim(
        f"{name}.4", div(f * A), f * div(A) + dot(A, grad(f)), f"The divergence of a multiple, {where}."
    )
    paper.claim(
        f"{name}.5", curl(f * A), f * curl(A) + cross(grad(f), A), f"The curl of a multiple, {where}."
    )
    paper.claim(
        f"{name}.6",
        div(cross(A, B)),
        dot(B, curl(A)) - dot(A, curl(B)),
        f"The divergence of a cross product, {where}.",
    )
    paper.claim(
        f"{name}.7",
        curl(cross(A, B)),
        div(outer(B, A) - outer(A, B)),
        f"The curl of a cross product, {where}.",
    )
    paper.claim(
        f"{name}.8",
        grad(dot(A, B)),
        dot(grad(A), B) + dot(grad(B), A),
        f"The gradient of a dot product, {where}.",
    )
    paper.claim(f"{name}.9", grad(system.position), Id, f"The gradient of R is the unit dyadic, {where}.")
    paper.claim(f"{name}.10", div(f * Id), grad(f), f"The divergence of f times I, {where}.")
    paper.claim(f"{name}.11", curl(f * Id), cross(grad(f), Id), f"The curl of f times I, {where}.")
    paper.claim(
        f"{name}.12",
        curl(outer(A, B)),
        outer(curl(A), B) - cross(A, grad(B)),
        f"The curl of a dyad, {where}.",
    )
    paper.claim(f"{name}.13", div(curl(G)), 0, f"The curl of a dyadic has no divergence, {where}.")
    paper.claim(
        f"{name}.14", curl(curl(G)), grad(div(G)) - laplacian(G), f"The curl of a dyadic's curl, {where}."
    )
    paper.claim(
        f"{name}.15",
        div(cross(A, curl(G)) + cross(curl(A), G)),
        dot(curl(curl(A)), G) - dot(A, curl(curl(G))),
        f"Green's second vector-dyadic identity, {where}.",
    )
