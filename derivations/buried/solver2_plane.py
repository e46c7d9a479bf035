"""The kernels of `LayeredPlane` obey Maxwell's equations and the interface conditions.

The time factor is exp(−iωt). A call of a kernel holds the very expressions from which its code is generated.
"""

from typing import NamedTuple

import sympy as sp
from sympy import Derivative, DiracDelta, Eq, Expr, Heaviside, I, Limit, Matrix, cos, exp, oo, pi, sin

import symgf as sg
from symgf import dot, named, outer
from symgf.formulas import KERNELS
from symgf.formulas.layers import Operations, Waves, multiple_reflections

paper = sg.Derivation("Buried: the kernels of plane layers")

C, S, kernels = sg.Cartesian(), sg.Spherical(), KERNELS["plane"]
(x, y, z), z_p, e_z, (r, theta, phi) = C.coords, C.primed.coords[2], C.basis[2], S.coords
lam, u, k, k1, k2, k_s, mu, mu1, mu2, mu_s = sp.symbols("lambda u k k_1 k_2 k_s mu mu_1 mu_2 mu_s")
k0, d = sp.symbols("k_0 d", positive=True)
beta = sp.Symbol("beta", real=True)
KINDS, DIRECTIONS = ("TE", "TM"), {1: "up", -1: "down"}


class Layer(NamedTuple):
    """A medium and its plane waves exp(iλ·ρ − σuz). `azimuth` is that of λ."""

    k: Expr
    mu: Expr
    lam: Expr
    u: Expr
    azimuth: Expr = beta

    @classmethod
    def of(cls, wavenumber: Expr, permeability: Expr, label: str, radial: Expr = lam) -> "Layer":
        return cls(wavenumber, permeability, radial, named(label, sp.sqrt(radial**2 - wavenumber**2)))

    @property
    def eps(self) -> Expr:
        return named(str(self.mu).replace("mu", "epsilon"), self.k**2 / (k0**2 * self.mu))

    def chi(self, kind: str) -> Expr:
        return self.mu if kind == "TE" else self.eps

    @property
    def e_lambda(self) -> Expr:
        return named(
            "e_lambda", C.vector(cos(self.azimuth), sin(self.azimuth), 0), arguments=self._shown_azimuth
        )

    @property
    def e_s(self) -> Expr:
        return named("e_s", C.vector(-sin(self.azimuth), cos(self.azimuth), 0), arguments=self._shown_azimuth)

    @property
    def _shown_azimuth(self) -> Expr:
        return () if self.azimuth == beta else self.azimuth

    @property
    def phase(self) -> Expr:
        return exp(I * self.lam * (x * cos(self.azimuth) + y * sin(self.azimuth)))

    def scalar(self, sigma: int) -> Expr:
        return named(f"psi^{DIRECTIONS[sigma]}", self.phase * exp(-sigma * self.u * z), arguments=self.u)

    def wave(self, kind: str, sigma: int, source: "Layer | None" = None) -> Expr:
        """E of unit amplitude. A TM wave has ∇×E = k′(μ/μ′)ψŝ, with k′ and μ′ from the source's layer."""
        source, field = source or self, self.scalar(sigma) * self.e_s
        if kind == "TM":
            field = C.curl(source.k * self.mu / source.mu * field) / self.k**2
        return named(f"E^{kind}^{DIRECTIONS[sigma]}", field, arguments=self.u)

    def vectors(self, sigma: int, source: "Layer") -> dict[str, tuple[Expr, Expr]]:
        """E and ∇×E over ψ, as the solver has them."""
        te_along, te_up, tm_along, tm_up, tm_across = kernels["wave_fields"](
            self.lam, sigma * self.u, source.k, self.eps / source.eps, self.mu / source.mu
        )
        return {
            "TE": (self.e_s, te_along * self.e_lambda + te_up * e_z),
            "TM": (tm_along * self.e_lambda + tm_up * e_z, tm_across * self.e_s),
        }

    def amplitudes(self, sigma: int) -> dict[str, Expr]:
        """The solver's amplitudes, as vectors that a dipole's moment multiplies."""
        along, across, up = kernels["dipole_waves"](self.lam, self.u, sigma, self.k)
        return {"TE": across * self.e_s, "TM": along * self.e_lambda + up * e_z}

    def fresnel(self, kind: str, other: "Layer") -> list[Expr]:
        """The solver's reflection off the other layer, and its transmissions into it and out of it."""
        gap = other.k**2 - self.k**2
        column = kernels["fresnel"](self.u, self.chi(kind), other.u, other.chi(kind), gap)
        return [*map(named, (f"r^{kind}", f"t_12^{kind}", f"t_21^{kind}"), column)]


# The waves of one layer

UNIFORM, EITHER_ROOT = Layer(k, mu, lam, u), [Eq(u**2, lam**2 - k**2)]
SOURCE = Layer.of(k_s, mu_s, "u_s")
for kind in KINDS:
    electric, curl = (UNIFORM.scalar(1) * vector for vector in UNIFORM.vectors(1, SOURCE)[kind])
    paper.claim(
        f"solver.{kind}.curl",
        curl,
        C.curl(UNIFORM.wave(kind, 1, SOURCE)),
        f"∇×E of a {kind} wave, whose source is in the layer s. With −u for u, it goes down.",
        given=EITHER_ROOT if kind == "TM" else (),
    )
    paper.claim(
        f"solver.{kind}.maxwell",
        C.curl(curl),
        k**2 * electric,
        "Its E and ∇×E obey Ampère's law.",
        given=EITHER_ROOT if kind == "TE" else (),
    )
cosine, sine = kernels["spectral_angle"](lam, u, k)
paper.claim(
    "solver.angle",
    I * k * (sine * UNIFORM.e_lambda + cosine * e_z) * UNIFORM.scalar(1),
    C.grad(UNIFORM.scalar(1)),
    "A rising wave travels at this angle from the z axis.",
)

# An interface at z = 0

ABOVE, BELOW, eta = Layer.of(k1, mu1, "u_1"), Layer.of(k2, mu2, "u_2"), sp.Symbol("eta")


def tangential(name: str, field: Expr, layer: Layer) -> Matrix:
    """The x and y components of E and, but for a constant, of H."""
    E = named(name, field)
    return Matrix([dot(axis, part) for part in (E, C.curl(E) / layer.mu) for axis in C.basis[:2]])


for kind in KINDS:
    up_1, down_1 = ABOVE.wave(kind, 1, SOURCE), ABOVE.wave(kind, -1, SOURCE)
    up_2, down_2 = BELOW.wave(kind, 1, SOURCE), BELOW.wave(kind, -1, SOURCE)
    r_12, t_12, t_21 = ABOVE.fresnel(kind, BELOW)
    paper.claim(
        f"solver.{kind}.fresnel",
        tangential("E_1", down_1 + r_12 * up_1, ABOVE),
        tangential("E_2", t_12 * down_2, BELOW),
        f"Tangential E and H are continuous, for a {kind} wave that falls on an interface.",
        given=[Eq(z, 0)],
    )
    paper.claim(
        f"solver.{kind}.fresnel.2",
        tangential("E_1", t_21 * up_1, ABOVE),
        tangential("E_2", up_2 - r_12 * down_2, BELOW),
        f"Likewise for a {kind} wave from below, whose reflection has the other sign.",
        given=[Eq(z, 0)],
    )
    R, T = map(named, "RT", kernels["generalized_reflection"](r_12, t_12, eta))
    paper.claim(
        f"solver.{kind}.backed",
        tangential("E_1", down_1 + R * up_1, ABOVE),
        tangential("E_2", T * (down_2 + eta * up_2), BELOW),
        "Likewise when the layers beneath return the wave times η. That is the step for any stack.",
        given=[Eq(z, 0)],
    )

# Multiple reflections in the source's layer. A face is named by the direction in which it lies.

reflection = {1: sp.Symbol("R_d"), -1: sp.Symbol("R_0")}


def to_face(face: int, height: Expr) -> Expr:
    return exp(-u * (d - height if face > 0 else height))


def arrival(face: int, first_face: int) -> Expr:
    """All that arrives at a face, of a unit wave that was sent to the first."""
    reflections, propagation = Waves(reflection[1], reflection[-1]), Waves(exp(-u * d), exp(-u * d))
    return multiple_reflections(Operations(), face, reflections, propagation)[first_face]


reflected = sum(
    to_face(face, z) * reflection[face] * arrival(face, first_face) * to_face(first_face, z_p)
    for face in DIRECTIONS
    for first_face in DIRECTIONS
)
for sigma, height in ((1, d), (-1, 0)):
    psi = named("psi", exp(-sigma * u * (z - z_p)) + reflected)
    paper.claim(
        f"solver.bounces.{DIRECTIONS[sigma]}",
        (u * psi + sigma * Derivative(psi, z)) / (2 * u),
        reflection[sigma] * (u * psi - sigma * Derivative(psi, z)) / (2 * u),
        f"ψ is the direct wave and its four reflected ones, for a source in 0 < z < d. At z = {height}, "
        "the part that returns is the reflection of the part that arrives.",
        given=[Eq(z, height)],
    )

# A dipole, and its far field


def spectrum(layer: Layer, sigma: int) -> Expr:
    vectors, amplitudes = layer.vectors(sigma, layer), layer.amplitudes(sigma)
    return sum(outer(vectors[kind][0], amplitudes[kind]) for kind in KINDS)


sheet = UNIFORM.phase * DiracDelta(z)
leaving = sum(Heaviside(sigma * z) * UNIFORM.scalar(sigma) * spectrum(UNIFORM, sigma) for sigma in DIRECTIONS)
G = named("G", leaving - sheet * outer(e_z, e_z) / k**2)
paper.claim(
    "solver.dipole",
    C.curl(C.curl(G)) - k**2 * G,
    sheet * C.identity,
    "G is the waves that a source sends up and down, less ẑẑδ(z)/k² in its plane. It is the field of a "
    "sheet of current, and ∫ d²λ/4π² makes that a point.",
    given=EITHER_ROOT,
)

g = named("g", exp(I * k * r) / (4 * pi * r))
for sigma, going in DIRECTIONS.items():
    stationary = UNIFORM._replace(lam=k * sin(theta), u=-I * sigma * k * cos(theta), azimuth=phi)
    pattern = named("F", kernels["far_weight"](stationary.u) * spectrum(stationary, sigma))
    paper.claim(
        f"solver.far.{going}",
        pattern,
        Limit(r * exp(-I * k * r) * (g * S.identity + S.grad(S.grad(g)) / k**2), r, oo),
        f"F is the weighted spectrum of the wave that goes {going} along r̂. It is the far field of Gₑ.",
    )
