"""The radial kernels of `LayeredSphere` equal their textbook forms.

The time factor is exp(−iωt). J and ξ are x j_n(x) and x h_n⁽¹⁾(x). A call of a kernel holds the very
expressions from which its code is generated.
"""

import sympy as sp
from sympy import Derivative, Eq, Expr, Heaviside, I, Matrix

import symgf as sg
from symgf import named
from symgf.derivations.sphere.part2_reflection import J, named_coefficients
from symgf.derivations.sphere.part4_ring_slot import pattern_terms
from symgf.formulas import KERNELS, sphere
from symgf.formulas.layers import (
    INWARD,
    OUTWARD,
    Operations,
    Waves,
    multiple_reflections,
    round_trip_reflection,
)

paper = sg.Derivation("Sphere: the solver's radial kernels")

S, kernels = sg.Spherical(), KERNELS["sphere"]
r, r_p = S.coords[0], S.primed.coords[0]
n = sp.Symbol("n", integer=True, positive=True)
k, x, y, chi_1, chi_2, R_in, R_out = sp.symbols("k x y chi_1 chi_2 R_in R_out")
a, b = sp.symbols("a b", positive=True)

term_of_27, exported_term = pattern_terms("physics")
paper.claim("solver.pattern", term_of_27, exported_term, "(27.3) under the solver's time factor.")

# Interfaces


def xi(argument: Expr, degree: Expr = n) -> Expr:
    return sg.riccati_h1(degree, argument)


def ratios(z: Expr, subscript: str) -> tuple[Expr, Expr, Expr]:
    """p, q and w, which are all that the solver needs of a radius."""
    return (
        named(f"p_{subscript}", J(z) * xi(z) / z),
        named(f"q_{subscript}", sg.riccati_j(n + 1, z) * xi(z)),
        named(f"w_{subscript}", z * xi(z, n - 1) / xi(z)),
    )


p, q, w = ratios(x, "x")
t = named("t", x * sg.riccati_j(n + 1, x) / J(x))
paper.claim(
    "solver.recurrences",
    Matrix([x**2 / (2 * n + 1 - w), x**2 / (2 * n + 1 - t), I / (w + t - 2 * n - 1), p * t]),
    Matrix([x * xi(x) / xi(x, n + 1), x * J(x) / sg.riccati_j(n - 1, x), p, q]),
    "The solver knows a radius by p, q and w. It finds w upwards in n, and t downwards. The Wronskian then "
    "gives p, with no division by sin x. These four are typed again in the solver's loops, which are tested "
    "and not generated.",
)
paper.claim(
    "solver.slopes",
    kernels["radial_slopes"](n, p, q, w),
    Matrix([x * Derivative(xi(x), x) / xi(x), Derivative(J(x), x) * xi(x)]),
    "The slopes of the two radial functions.",
)
R_1 = [named(f"R_1^{wave}", sphere.conductor_reflection(n, x, wave)) for wave in ("TE", "TM")]
paper.claim(
    "solver.conductor",
    kernels["conductor_reflection"](n, p, q, w),
    Matrix(R_1) * xi(x) ** 2 / x,
    "ρ is R₁ times Ĥ²/x.",
)

kappa = named("kappa", y * chi_1 / (x * chi_2))
face = named_coefficients(sphere.interface(n, x, y, kappa))
inside, outside = (p, q, w), ratios(y, "y")
R_inward, T_inward = map(named, "RT", face.inward(R_in))
paper.claim(
    "solver.inward",
    kernels["inner_reflection"](n, chi_1, named("eta", R_in * xi(x) ** 2 / x), *inside, chi_2, *outside),
    Matrix([R_inward * xi(y) ** 2 / y, T_inward * xi(y) * x / (xi(x) * y)]),
    "The stable step from the core is the N-layer recursion, with each wave scaled at the interface. "
    "χ is ε for a TM wave and μ for a TE wave.",
)
R_outward, T_outward = map(named, "RT", face.outward(R_out))
paper.claim(
    "solver.outward",
    kernels["outer_reflection"](n, chi_2, named("eta", R_out * y / xi(y) ** 2), *outside, chi_1, *inside),
    Matrix([R_outward * x / xi(x) ** 2, T_outward * xi(y) / xi(x)]),
    "So is the stable step from the exterior.",
)
rho_of_ball = named("rho", kernels["inner_reflection"](n, chi_1, 0, *inside, chi_2, *outside)[0])
dJ_x, dJ_y = Derivative(J(x), x), Derivative(J(y), y)
paper.claim(
    "solver.mie",
    kernels["mie"](rho_of_ball, y, 1 / xi(y)),
    (kappa * J(x) * dJ_y - J(y) * dJ_x) / (kappa * J(x) * Derivative(xi(y), y) - xi(y) * dJ_x),
    "For one interface this is Mie's coefficient, in the form of Bohren and Huffman.",
)

# The radial Green's function of a layer a < r < b


def green(lesser: Expr, greater: Expr, R_core: Expr = R_in) -> Expr:
    suits_inside = J(k * lesser) + R_core * xi(k * lesser)
    suits_outside = xi(k * greater) + R_out * J(k * greater)
    return I / k * suits_inside * suits_outside / (1 - R_core * R_out)


g = named("g", green(r_p, r) * Heaviside(r - r_p) + green(r, r_p) * Heaviside(r_p - r))
paper.claim(
    "solver.green",
    Derivative(g, r, 2) + (k**2 - n * (n + 1) / r**2) * g,
    -sp.DiracDelta(r - r_p),
    "The radial Green's function g of a layer a < r < b, between an inner and an outer reflection.",
)

rho, sigma = named("rho", R_in * xi(k * a) ** 2 / (k * a)), named("sigma", R_out * k * b / xi(k * b) ** 2)
T = named("T", xi(k * b) / xi(k * a))
propagation = Waves(T, T * a / b)
paper.claim(
    "solver.echo",
    Matrix([round_trip_reflection(rho, *propagation), round_trip_reflection(sigma, *propagation)]),
    Matrix([R_in * xi(k * b) ** 2 / (k * b), R_out * k * a / xi(k * a) ** 2]),
    "A round trip is the same reflection, scaled at the layer's other face.",
)


def outgoing(radius: Expr) -> Expr:
    return named("f_out", xi(k * radius) / xi(k * a), arguments=radius)


def regular(radius: Expr) -> Expr:
    return named("f_reg", J(k * radius) * xi(k * b) / (k * b), arguments=radius)


out, reg, out_p, reg_p = outgoing(r), regular(r), outgoing(r_p), regular(r_p)
direct = I / k * J(k * r_p) * xi(k * r)


def incident(direction: int) -> Expr:
    """All that meets the face in that direction, of the two waves that the source emits."""
    weights = multiple_reflections(Operations(), direction, Waves(sigma, rho), propagation)
    return weights[OUTWARD] * I * b * reg_p + weights[INWARD] * I * a * out_p


paper.claim(
    "solver.scattered",
    rho * incident(INWARD) * out + sigma * incident(OUTWARD) * reg,
    green(r_p, r) - direct,
    "g less the direct wave.",
)

from_core, from_outside = reg + rho * propagation.inward * out, out + sigma * propagation.outward * reg
paper.claim(
    "solver.solutions",
    Matrix([from_core, from_outside, propagation.inward * J(k * a) * xi(k * a) / (k * a)]),
    Matrix(
        [
            (J(k * r) + R_in * xi(k * r)) * xi(k * b) / (k * b),
            (xi(k * r) + R_out * J(k * r)) / xi(k * a),
            regular(a).field,
        ]
    ),
    "The two solutions of a layer, and how its regular wave shrinks from b to a.",
)
paper.claim(
    "solver.launched",
    Matrix([incident(OUTWARD) * from_outside / T, incident(INWARD) * from_core / propagation.inward]),
    Matrix([green(r_p, r), green(r, r_p)]),
    "g on either side of the source, in the scaling that the transmissions carry to other layers.",
)

# Sources on the conductor

paper.claim(
    "solver.surface",
    kernels["surface_direct"](n, a, *ratios(k * a, "a")[:2]) * out,
    Matrix([direct / r_p, Derivative(direct, r_p) / r_p]),
    "The direct wave of a source on the conductor.",
    given=[Eq(r_p, a)],
)
g_tm = named("g^TM", green(r_p, r, sphere.conductor_reflection(n, k * a, "TM")))
g_te = named("g^TE", green(r_p, r, sphere.conductor_reflection(n, k * a, "TE")))
value, slope = g_tm / r_p, Derivative(g_te, r_p) / r_p
paper.claim(
    "solver.aperture",
    Matrix(
        [
            kernels["aperture_amplitudes"](a, value, slope)[0] / r,
            kernels["aperture_amplitudes"](a, Derivative(value, r), slope)[1] / r,
        ]
    ),
    Matrix([1, 1]),
    "An aperture's TE and TM waves have unit tangential E on the conductor, whatever lies outside.",
    given=[Eq(r, a), Eq(r_p, a)],
)
