"""Section 1: from Maxwell's equations to the equation of the electric dyadic."""

import sympy as sp
from sympy import I

import symgf as sg
from symgf import dot, named

paper = sg.Derivation("Textbook: Maxwell's equations")

X = sg.Cartesian()
omega, eps, mu, k = sp.symbols("omega epsilon mu k", positive=True)
E, H, J = (X.unknown(name, also=X.primed.coords) for name in "EHJ")  # they depend on where the source is

paper.assume("1.1", X.curl(E), I * omega * mu * H, "Faraday's law, in a uniform medium.")
paper.assume("1.2", X.curl(H), J - I * omega * eps * E, "Ampère's law, with an impressed current J.")
paper.define("1.3", k, omega * sp.sqrt(mu * eps), "The wavenumber.")
paper.claim(
    "1.4",
    X.curl(X.curl(E)) - k**2 * E,
    I * omega * mu * J,
    "Eliminating H leaves the vector wave equation.",
    using=["1.1", "1.2", "1.3"],
)
paper.claim(
    "1.5",
    X.div(E),
    X.div(J) / (I * omega * eps),
    "E has a divergence where the current has one, so solenoidal waves alone cannot represent it there.",
    using=["1.4"],
)

G, p = X.unknown("G", rank=2, also=X.primed.coords), named("p", X.vector(*sp.symbols("p_x p_y p_z")))
paper.define("1.6", J, X.delta * p / (I * omega * mu), "Let the current be an element at R′, along any p.")
paper.define("1.7", E, dot(G, p), "Its field is linear in p, and that defines the electric dyadic G.")
paper.claim(
    "1.8",
    dot(X.curl(X.curl(G)) - k**2 * G, p),
    dot(X.identity * X.delta, p),
    "Since p is arbitrary, ∇×∇×G − k²G = Iδ.",
    using=["1.4", "1.6", "1.7"],
)
