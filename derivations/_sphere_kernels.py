"""The last steps of the `sphere` derivation: each kernel that the solver runs equals its textbook form.

The time factor is exp(−iωt). J and ξ are x j_n(x) and x h_n⁽¹⁾(x). A call of a kernel holds the very
expressions from which its code is generated.
"""

from functools import partial
from typing import Any

import sympy as sp
from sympy import Derivative, Eq, Heaviside, I, Integral, Matrix, cos, exp, pi, sin

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.formulas import KERNELS, sphere

CLAIMS: list[tuple[str, Any, Any, str, Any]] = []

C, S = sg.Cartesian(), sg.Spherical()
(r, theta, phi), (rp, thetap, phip) = S.coords, S.primed.coords
er, et, ep = S.basis
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True)
k, x, y, V, a_n, b_n = sp.symbols("k x y V a_n b_n")
k0, a, b, mu = sp.symbols("k_0 a b mu", positive=True)
stable, waves = KERNELS["sphere"], KERNELS["waves"]
chi_1, chi_2, Z, R_in, R_out = sp.symbols("chi_1 chi_2 Z R_in R_out")


def J(argument: Any) -> Any:
    return sg.riccati_j(n, argument)


def xi(argument: Any, degree: Any = n) -> Any:
    return sg.riccati_h1(degree, argument)


def ratios(z: Any, label: str) -> tuple[Any, Any, Any]:
    """p, q and w: all that the solver knows of a radius."""
    values = J(z) * xi(z) / z, sg.riccati_j(n + 1, z) * xi(z), z * xi(z, n - 1) / xi(z)
    p, q, w = (named(f"{letter}_{label}", value) for letter, value in zip("pqw", values, strict=True))
    return p, q, w


def runs(name: str, lhs: Any, rhs: Any, note: str, given: Any = ()) -> None:
    lhs, rhs = (Matrix(side) if isinstance(side, list) else side for side in (lhs, rhs))
    CLAIMS.append((name, lhs, rhs, note, given))


# Interfaces

p, q, w = ratios(x, "x")
t = named("t", x * sg.riccati_j(n + 1, x) / J(x))
runs(
    "recurrences",
    [x**2 / (2 * n + 1 - w), x**2 / (2 * n + 1 - t), I / (w + t - 2 * n - 1), p * t],
    [x * xi(x) / xi(x, n + 1), x * J(x) / sg.riccati_j(n - 1, x), p, q],
    "The solver knows a radius by p, q and w. It finds w upwards in n, and t downwards. The Wronskian then "
    "gives p, with no division by sin x.",
)
runs(
    "slopes",
    stable["radial_slopes"](n, p, q, w),
    [x * Derivative(xi(x), x) / xi(x), Derivative(J(x), x) * xi(x)],
    "The slopes of the two radial functions.",
)
runs(
    "conductor",
    stable["conductor_reflection"](n, p, q, w),
    [named(f"R_1^{wave}", sphere.conductor_reflection(n, x, wave)) * xi(x) ** 2 / x for wave in ("TE", "TM")],
    "ρ is R₁ times Ĥ²/x.",
)
contrast = named("kappa", y * chi_1 / (x * chi_2))
face = sphere.Interface(*map(named, ("R_12", "T_12", "R_21", "T_21"), sphere.interface(n, x, y, contrast)))
reflected, passed = (named(label, value) for label, value in zip(("R", "T"), face.inward(R_in), strict=True))
runs(
    "inward",
    stable["inner_reflection"](
        n, chi_1, named("eta", R_in * xi(x) ** 2 / x), p, q, w, chi_2, *ratios(y, "y")
    ),
    [reflected * xi(y) ** 2 / y, passed * xi(y) * x / (xi(x) * y)],
    "The stable step from the core is the N-layer recursion, with each wave scaled at the interface. "
    "χ is ε for a TM wave and μ for a TE wave.",
)
reflected, passed = (
    named(label, value) for label, value in zip(("R", "T"), face.outward(R_out), strict=True)
)
runs(
    "outward",
    stable["outer_reflection"](
        n, chi_2, named("eta", R_out * y / xi(y) ** 2), *ratios(y, "y"), chi_1, p, q, w
    ),
    [reflected * x / xi(x) ** 2, passed * xi(y) / xi(x)],
    "So is the stable step from the exterior.",
)
rho = stable["inner_reflection"](n, chi_1, 0, p, q, w, chi_2, *ratios(y, "y"))[0]
index, dJ_x, dJ_y = contrast, Derivative(J(x), x), Derivative(J(y), y)
runs(
    "mie",
    stable["mie"](named("rho", rho), y, 1 / xi(y)),
    (index * J(x) * dJ_y - J(y) * dJ_x) / (index * J(x) * Derivative(xi(y), y) - xi(y) * dJ_x),
    "For one interface this is Mie's coefficient, in the form of Bohren and Huffman.",
)


# The radial Green's function


def basis(radius: Any) -> Any:
    return Matrix([xi(k * radius) / xi(k * a), J(k * radius) * xi(k * b) / (k * b)])


def green(lesser: Any, greater: Any, inner: Any = R_in) -> Any:
    return (
        I
        / k
        * (J(k * lesser) + inner * xi(k * lesser))
        * (xi(k * greater) + R_out * J(k * greater))
        / (1 - inner * R_out)
    )


stepped = named("g", green(rp, r) * Heaviside(r - rp) + green(r, rp) * Heaviside(rp - r))
runs(
    "green",
    Derivative(stepped, r, 2) + (k**2 - n * (n + 1) / r**2) * stepped,
    -sp.DiracDelta(r - rp),
    "The radial Green's function g of a layer a < r < b, between an inner and an outer reflection.",
)
rho, sigma = named("rho", R_in * xi(k * a) ** 2 / (k * a)), named("sigma", R_out * k * b / xi(k * b) ** 2)
passage = named("T", xi(k * b) / xi(k * a))
layer = rho, sigma, passage, a, b
(out, reg), (out_p, reg_p) = (
    map(partial(named, arguments=radius), ("f_out", "f_reg"), basis(radius)) for radius in (r, rp)
)
runs(
    "echo",
    [stable["echo"](reflection, passage, a / b) for reflection in (rho, sigma)],
    [R_in * xi(k * b) ** 2 / (k * b), R_out * k * a / xi(k * a) ** 2],
    "An echo is the same reflection, scaled at the layer's other face.",
)
both_out, mixed, both_reg = stable["same_layer"](*layer)
runs(
    "scattered",
    both_out * out * out_p + mixed * (out * reg_p + reg * out_p) + both_reg * reg * reg_p,
    green(rp, r) - I / k * J(k * rp) * xi(k * r),
    "g less the direct wave.",
)
of_out, of_reg, inwards = stable["mixtures"](*layer)
from_core, from_outside = reg + of_out * out, out + of_reg * reg
runs(
    "solutions",
    [from_core, from_outside, inwards * J(k * a) * xi(k * a) / (k * a)],
    [
        (J(k * r) + R_in * xi(k * r)) * xi(k * b) / (k * b),
        (xi(k * r) + R_out * J(k * r)) / xi(k * a),
        basis(a)[1],
    ],
    "The two solutions of a layer, and how its regular wave shrinks from b to a.",
)
launch = stable["launched"](*layer)
runs(
    "launched",
    [
        (launch[0] * out_p + launch[1] * reg_p) * from_outside / passage,
        (launch[2] * out_p + launch[3] * reg_p) * from_core / inwards,
    ],
    [green(rp, r), green(r, rp)],
    "g on either side of the source, in the scaling that the transmissions carry to other layers.",
)
direct = I / k * J(k * rp) * xi(k * r)
runs(
    "surface",
    [weight * out for weight in stable["surface_direct"](n, a, *ratios(k * a, "a")[:2])],
    [direct / rp, Derivative(direct, rp) / rp],
    "The direct wave of a source on the conductor.",
    [Eq(rp, a)],
)
on_tm, on_te = (green(rp, r, sphere.conductor_reflection(n, k * a, wave)) for wave in ("TM", "TE"))
value, slope = named("g^TM", on_tm) / rp, Derivative(named("g^TE", on_te), rp) / rp
runs(
    "aperture",
    [
        stable["aperture_amplitudes"](a, value, slope)[0] / r,
        stable["aperture_amplitudes"](a, Derivative(value, r), slope)[1] / r,
    ],
    [1, 1],
    "An aperture's TE and TM waves have unit tangential E on the conductor, whatever lies outside.",
    [Eq(r, a), Eq(rp, a)],
)

# Vector waves and dyadics

f, Y = sp.Function("f")(r), named("Y", sp.assoc_legendre(n, m, cos(theta)) * exp(I * m * phi))
angular = Y, Derivative(Y, theta), Derivative(Y, phi) / sin(theta)
runs("L", S.vector(*waves["wave_l"](f / r**2, f.diff(r) / r, *angular)), S.grad(f * Y / r), "The wave L.")
runs("M", S.vector(0, *waves["wave_m"](f / r, *angular[1:])), S.curl(er * f * Y), "The wave M.")
runs(
    "N",
    S.vector(*waves["wave_n"](n, f / r**2, f.diff(r) / r, *angular)),
    S.curl(S.curl(er * f * Y)),
    "The wave kN.",
)
index = sp.Symbol("m_r")
tm_e, te_h, tm_h = stable["aperture_factors"](k0, Z, chi_1, index**2 / mu, mu)
wave_m = named("M", S.curl(er * xi(k0 * index * r) * Y))
runs(
    "faraday",
    S.curl(a_n * wave_m + b_n * tm_e * S.curl(wave_m)),
    I * k0 * Z * mu * (a_n * te_h * S.curl(wave_m) + b_n * tm_h * wave_m),
    "An aperture's E and H obey Faraday's law in a layer of index mᵣ.",
)

# With both points on the equator, γ is φ − φ′, and the kernels' frames are (r̂, φ̂, −θ̂) and (φ̂′, −θ̂′, r̂′).
cosine = sp.Symbol("c", real=True)


def weights(c: Any, s: Any) -> Any:
    slope = sp.Subs(Derivative(sp.legendre(n, cosine), cosine), cosine, c)
    column = stable["angular_weights"](n, c, s, sp.legendre(n, c), slope)
    return [
        named(label, entry) for label, entry in zip(("w_rr", "w_rt", "pi_n", "tau_n"), column, strict=True)
    ]


def entries(dyadic: Any, *pairs: tuple[Any, Any]) -> list[Any]:
    return [dot(row, dot(dyadic, column)) for row, column in pairs]


here, tm, te = xi(k * r), sp.Function("u")(rp), sp.Function("v")(rp)
factor = stable["dyadic_factor"](k, chi_2, chi_1)
cos_gamma = cos(theta) * cos(thetap) + sin(theta) * sin(thetap) * cos(phi - phip)
zonal = (2 * n + 1) / (n * (n + 1)) * here * sp.legendre(n, cos_gamma)
source_tm, source_te = (S.primed.curl(S.primed.basis[0] * zonal * part) for part in (tm, te))
of_te, of_tm = S.curl(outer(er, source_te)), chi_2 / chi_1 * S.curl(outer(er, S.primed.curl(source_tm)))
G_en, G_mn = named("G_en", of_te + S.curl(of_tm) / k**2), named("G_mn", S.curl(of_te) + of_tm)
channels = factor * tm / rp**2, factor * tm.diff(rp) / rp, te / rp
R_, V_, S_ = (
    [part * channel for channel in channels] for part in (here / r**2, here / r, Derivative(here, r) / r)
)
z_, y_, x_ = S.primed.basis[0], -S.primed.basis[1], S.primed.basis[2]
on_equator, w_n = [Eq(theta, pi / 2), Eq(thetap, pi / 2)], weights(cos(phi - phip), sin(phi - phip))
runs(
    "electric",
    stable["electric_term"](*w_n, R_[0], S_[0], R_[1], S_[1], V_[2]),
    entries(G_en, (er, z_), (ep, z_), (er, x_), (ep, x_), (-et, y_)),
    "One degree of 4πGₑ, with the sum over m done by (3.2). u and v are the source's TM and TE factors.",
    on_equator,
)
runs(
    "magnetic",
    stable["magnetic_term"](*w_n[1:], k**2, V_[0], V_[1], R_[2], S_[2]),
    entries(G_mn, (-et, z_), (-et, x_), (er, y_), (ep, y_)),
    "That degree of 4πGₘ, in which M and N are exchanged at the field point.",
    on_equator,
)
w_n = weights(cos(theta), sin(theta))
slopes = Derivative(sp.legendre(n, cos(theta)), theta) * Derivative(sp.legendre(n, cos(thetap)), thetap)
source_slope = sp.Subs(Derivative(sp.legendre(n, cosine), cosine), cosine, cos(thetap))
runs(
    "ring",
    V * w_n[1] * stable["ring_weight"](n, a, sin(thetap), source_slope) / (4 * pi * a**2),
    V / a * sin(thetap) * (2 * n + 1) / (2 * n * (n + 1)) * slopes,
    "On the conductor, the ring's θ̂·E is that degree of (V/a) δ(θ − θ′).",
)

# Power

A, B = sp.symbols("A B", real=True)
across = (w_n[3] * A + w_n[2] * B) ** 2 + (w_n[2] * A + w_n[3] * B) ** 2
over_sphere = [
    Integral(part * sin(theta) / (16 * pi), (theta, 0, pi)) for part in (2 * (w_n[1] * A) ** 2, across)
]
runs(
    "power",
    stable["power_terms"](n, A**2, A**2 + B**2),
    over_sphere,
    "One degree's squared pattern, over all directions.",
)
at_poles = [
    stable["angular_weights"](n, c, 0, c**n, c ** (n + 1) * n * (n + 1) / 2)
    for c in (sp.S.One, sp.S.NegativeOne)
]
forward, backward = (tau * A + pi_n * B for _, _, pi_n, tau in at_poles)
scattered = 16 * pi**2 / k0**2 * stable["power_terms"](n, 0, A**2 + B**2)[1]
runs(
    "cross-sections",
    stable["cross_section_terms"](n, k0, A**2 + B**2, A + B, (-1) ** n * (A - B)),
    [scattered, 4 * pi / k0**2 * forward - scattered, 2 * pi / k0 * backward],
    "Scattering is that integral; the forward amplitude gives extinction, and the backward one the echo.",
)

# The direct wave

toward, apart = (C.position - C.primed.position) / C.distance, [C.distance > 0]
g = named("g", exp(I * k * C.distance) / (4 * pi * C.distance))
G_e = named("G_e", g * C.identity + C.grad(C.grad(g)) / k**2)
of_identity, of_dyad, of_turn = waves["direct_wave"](k, C.distance)
runs(
    "direct", of_identity * C.identity + of_dyad * outer(toward, toward), G_e, "The direct wave's Gₑ.", apart
)
runs("direct.2", of_turn * cross(toward, C.identity), C.curl(g * C.identity), "Its Gₘ.", apart)
to_E, to_H = waves["dipole_factors"](k / index, Z, mu, mu)
runs(
    "dipole",
    dot(C.curl(to_H * C.curl(g * C.identity)) + I * k * index / (Z * mu) * to_E * G_e, C.basis[2]),
    C.basis[2] * C.delta,
    "A dipole's E and H obey Ampère's law, with its current, in a medium of index mᵣ.",
)
to_E, to_H = waves["dipole_factors"](k0, Z, chi_1, chi_2)
runs("dipole.2", to_E, I * k0 * Z * chi_2 * to_H, "They obey Faraday's law in every layer.")
R, limits = sp.Symbol("R", positive=True), waves["distant_wave"](k, A)
remainders = 1 + I / (k * R) - 1 / (k * R) ** 2, 1 + 3 * I / (k * R) - 3 / (k * R) ** 2, 1 + I / (k * R)
runs(
    "distant",
    [limit * remainder for limit, remainder in zip(limits, remainders, strict=True)],
    waves["direct_wave"](k, R) * R * exp(-I * k * (R + A)),
    "The distant wave is the direct one, but for factors that tend to 1.",
)
runs(
    "dipole-power",
    waves["dipole_norm"](A**2),
    Integral(2 * pi * (A * sin(theta) / (4 * pi)) ** 2 * sin(theta), (theta, 0, pi)),
    "A dipole's squared pattern, over all directions.",
)
