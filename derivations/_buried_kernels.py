"""The last steps of the `buried` derivation: the kernels of the plane solver obey Maxwell's equations.

The time factor is exp(−iωt). A call of a kernel holds the very expressions from which its code is generated.
"""

from typing import Any, NamedTuple

import sympy as sp
from sympy import Derivative, DiracDelta, Eq, Heaviside, I, Integral, Matrix, cos, exp, pi, sin

import symgf as sg
from symgf import dot, named, outer
from symgf.derivations._buried_waves import C, S, m, n, orders, phi, r, ratio, theta, z
from symgf.formulas import KERNELS, buried

runs = KERNELS["plane"]
(x, y, _), z_p, upward = C.coords, C.primed.coords[2], C.basis[2]
lam, u, k, k1, k2, k_s, mu, mu1, mu2, mu_s = sp.symbols("lambda u k k_1 k_2 k_s mu mu_1 mu_2 mu_s")
k0, a, d, alpha = sp.symbols("k_0 a d alpha", positive=True)
beta = sp.Symbol("beta", real=True)
KINDS, WAYS = ("TE", "TM"), {1: "up", -1: "down"}


class Layer(NamedTuple):
    """A medium and its plane waves exp(iλ·ρ − σuz). `azimuth` is that of λ."""

    k: Any
    mu: Any
    lam: Any
    u: Any
    azimuth: Any = beta

    @classmethod
    def of(cls, wavenumber: Any, mu: Any, label: str, radial: Any = lam) -> "Layer":
        return cls(wavenumber, mu, radial, named(label, sp.sqrt(radial**2 - wavenumber**2)))

    @property
    def eps(self) -> Any:
        return named(str(self.mu).replace("mu", "epsilon"), self.k**2 / (k0**2 * self.mu))

    def chi(self, kind: str) -> Any:
        return self.mu if kind == "TE" else self.eps

    @property
    def along(self) -> Any:
        return named("e_lambda", C.vector(cos(self.azimuth), sin(self.azimuth), 0), arguments=self._turned)

    @property
    def across(self) -> Any:
        return named("e_s", C.vector(-sin(self.azimuth), cos(self.azimuth), 0), arguments=self._turned)

    @property
    def _turned(self) -> Any:
        return () if self.azimuth == beta else self.azimuth

    @property
    def phase(self) -> Any:
        return exp(I * self.lam * (x * cos(self.azimuth) + y * sin(self.azimuth)))

    def scalar(self, way: int) -> Any:
        return named(f"psi^{WAYS[way]}", self.phase * exp(-way * self.u * z), arguments=self.u)

    def wave(self, kind: str, way: int, source: "Layer | None" = None) -> Any:
        """E of unit amplitude. A TM wave has ∇×E = k′(μ/μ′)ψŝ, with k′ and μ′ from the source's layer."""
        source, field = source or self, self.scalar(way) * self.across
        if kind == "TM":
            field = C.curl(source.k * self.mu / source.mu * field) / self.k**2
        return named(f"E^{kind}^{WAYS[way]}", field, arguments=self.u)

    def vectors(self, way: int, source: "Layer") -> dict[str, tuple[Any, Any]]:
        """E and ∇×E over ψ, as the solver has them."""
        te_along, te_up, tm_along, tm_up, tm_across = runs["wave_fields"](
            self.lam, way * self.u, source.k, self.eps / source.eps, self.mu / source.mu
        )
        return {
            "TE": (self.across, te_along * self.along + te_up * upward),
            "TM": (tm_along * self.along + tm_up * upward, tm_across * self.across),
        }

    def launched(self, way: int) -> dict[str, Any]:
        """The solver's amplitudes, as vectors that a dipole's moment multiplies."""
        along, across, up = runs["dipole_waves"](self.lam, self.u, way, self.k)
        return {"TE": across * self.across, "TM": along * self.along + up * upward}

    def fresnel(self, kind: str, other: "Layer") -> list[Any]:
        """The solver's reflection off the other layer, and its transmissions into it and out of it."""
        gap = other.k**2 - self.k**2
        column = runs["fresnel"](self.u, self.chi(kind), other.u, other.chi(kind), gap)
        return [*map(named, (f"r^{kind}", f"t_12^{kind}", f"t_21^{kind}"), column)]


UNIFORM, EITHER_ROOT = Layer(k, mu, lam, u), [Eq(u**2, lam**2 - k**2)]
SOURCE = Layer.of(k_s, mu_s, "u_s")
ABOVE, BELOW = Layer.of(k1, mu1, "u_1"), Layer.of(k2, mu2, "u_2")


def state_waves(paper: sg.Derivation) -> None:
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
    cosine, sine = runs["spectral_angle"](lam, u, k)
    paper.claim(
        "solver.angle",
        I * k * (sine * UNIFORM.along + cosine * upward) * UNIFORM.scalar(1),
        C.grad(UNIFORM.scalar(1)),
        "A rising wave travels at this angle from the z axis.",
    )


def state_match(paper: sg.Derivation, label: str, above: Any, below: Any, note: str) -> None:
    lhs, rhs = (
        Matrix([dot(axis, field) for field in (E, C.curl(E) / layer.mu) for axis in C.basis[:2]])
        for E, layer in ((named("E_1", above), ABOVE), (named("E_2", below), BELOW))
    )
    paper.claim(label, lhs, rhs, note, given=[Eq(z, 0)])


def state_layers(paper: sg.Derivation) -> None:
    for kind in KINDS:
        up_1, down_1, up_2, down_2 = (
            layer.wave(kind, way, SOURCE) for layer in (ABOVE, BELOW) for way in WAYS
        )
        reflected, inward, outward = ABOVE.fresnel(kind, BELOW)
        note = f"Tangential E and H are continuous, for a {kind} wave that falls on an interface."
        state_match(paper, f"solver.{kind}.fresnel", down_1 + reflected * up_1, inward * down_2, note)
        note = f"Likewise for a {kind} wave from below, whose reflection has the other sign."
        state_match(paper, f"solver.{kind}.fresnel.2", outward * up_1, up_2 - reflected * down_2, note)
        echo = sp.Symbol("eta")
        reflected, inward = map(named, "RT", runs["backed_interface"](reflected, inward, echo))
        note = "Likewise when the layers beneath return the wave times η. That is the step for any stack."
        state_match(
            paper, f"solver.{kind}.backed", down_1 + reflected * up_1, inward * (down_2 + echo * up_2), note
        )

    reflections = dict(zip(WAYS, sp.symbols("R_d R_0"), strict=True))

    def travel(way: int, height: Any) -> Any:
        return exp(-u * (d - height if way > 0 else height))

    def arrival(face: int, leaving: int) -> Any:
        return runs["bounced"](reflections[face], reflections[-face], exp(-u * d))[int(leaving != face)]

    echoes = sum(
        travel(face, z) * reflections[face] * arrival(face, leaving) * travel(leaving, z_p)
        for face in WAYS
        for leaving in WAYS
    )
    for way, height in ((1, d), (-1, 0)):
        psi, R = named("psi", exp(-way * u * (z - z_p)) + echoes), reflections[way]
        paper.claim(
            f"solver.bounces.{WAYS[way]}",
            (u * psi + way * Derivative(psi, z)) / (2 * u),
            R * (u * psi - way * Derivative(psi, z)) / (2 * u),
            f"ψ is the direct wave and its four echoes, for a source in 0 < z < d. At z = {height}, "
            "the part that returns is the reflection of the part that arrives.",
            given=[Eq(z, height)],
        )


def state_dipole(paper: sg.Derivation) -> None:
    def spectrum(layer: Layer, way: int) -> Any:
        vectors, amplitudes = layer.vectors(way, layer), layer.launched(way)
        return sum(outer(vectors[kind][0], amplitudes[kind]) for kind in KINDS)

    sheet = UNIFORM.phase * DiracDelta(z)
    leaving = sum(Heaviside(way * z) * UNIFORM.scalar(way) * spectrum(UNIFORM, way) for way in WAYS)
    G = named("G", leaving - sheet * outer(upward, upward) / k**2)
    paper.claim(
        "solver.dipole",
        C.curl(C.curl(G)) - k**2 * G,
        sheet * C.identity,
        "G is the waves that a source sends up and down, less ẑẑδ(z)/k² in its plane. It is the field of a "
        "sheet of current, and ∫ d²λ/4π² makes that a point.",
        given=EITHER_ROOT,
    )

    g, radial = named("g", exp(I * k * r) / (4 * pi * r)), outer(S.basis[0], S.basis[0])
    near = named("Delta", I / (k * r) - 1 / (k * r) ** 2)
    for way, going in WAYS.items():
        layer = UNIFORM._replace(lam=k * sin(theta), u=-I * way * k * cos(theta), azimuth=phi)
        pattern = named("F", runs["far_weight"](layer.u) * spectrum(layer, way))
        paper.claim(
            f"solver.far.{going}",
            exp(I * k * r) / r * (1 + near) * pattern - 2 * near * g * radial,
            g * S.identity + S.grad(S.grad(g)) / k**2,
            f"F is the weighted spectrum of the wave that goes {going} along r̂. It is the far field of Gₑ, "
            "since Δ falls as 1/r.",
        )


NORM = named("Lambda", sp.sqrt((2 * n + 1) * ratio(m, n) / (4 * pi * n * (n + 1))), indices=(m, n))
XI = sg.riccati_h1(n, k * a)


def spherical(mark: str, radial: Any) -> tuple[Any, Any]:
    """The solver's M and N, of the radial function f. Λ makes Y orthonormal, and divides by √(n(n+1))."""
    Y = NORM * sg.ferrers_p(n, m, cos(theta)) * exp(I * m * phi)
    M = named(f"M^{mark}", S.curl(S.basis[0] * radial * Y))
    return M, named(f"N^{mark}", S.curl(M) / k)


def angular(way: int, turn: int) -> list[Any]:
    """The two A of a wave at the angle α from ẑ, or from −ẑ if it falls. `turn` is −1 for Ā."""
    P = sg.ferrers_p(n, m, way * cos(alpha))
    scale = NORM * exp(turn * I * m * beta) / XI
    return [scale * way * Derivative(P, alpha), scale * m * P / sin(alpha)]


def mixed(weights: Any, fields: Any) -> Any:
    return sum(weight * field for weight, field in zip(weights, fields, strict=True))


HOST = UNIFORM._replace(lam=k * sin(alpha), u=-I * k * cos(alpha))
SENDING, RECEIVING = runs["multipole_weights"](HOST.u, a)
ANGLES = [*orders, alpha < pi]


def state_multipoles(paper: sg.Derivation) -> None:
    s = sp.Symbol("s", positive=True)
    paper.claim(
        "solver.azimuth",
        Integral(exp(I * m * beta + I * s * cos(beta - phi)), (beta, 0, 2 * pi)),
        2 * pi * I**m * sp.besselj(m, s) * exp(I * m * phi),
        "With s = λρ, a cylindrical wave is ∫ exp(imβ) dβ / 2πiᵐ of plane ones. So a plane wave is the sum "
        "of iᵐ exp(−imβ) times cylindrical ones.",
    )
    scale, outgoing = k * NORM / XI, sg.waves.spherical(S, n, m, k, "h1", None)
    paper.claim(
        "solver.outgoing",
        spherical("out", sg.riccati_h1(n, k * r) / XI)[0],
        scale * named("M^symgf", outgoing.M.field),
        "The solver scales each outgoing wave at the body's radius a.",
        given=orders,
    )
    regular = sg.waves.spherical(S, n, m, k, "j", None)
    for way, going in WAYS.items():
        arguments = (n, m, HOST.lam, k * cos(alpha), k, going, None)
        M = C.curl(HOST.scalar(way) * upward)
        weights = map(named, (f"p^{going}", f"q^{going}"), buried.spherical_to_cylindrical(*arguments))
        waves = [HOST.wave(kind, way) for kind in KINDS]
        paper.claim(
            f"solver.outgoing.{going}",
            HOST.lam / (4 * pi**2) * SENDING * (-I) ** n * mixed(angular(way, 1), waves),
            scale * exp(I * m * beta) / (2 * pi * I**m) * mixed(weights, (M, C.curl(M) / k)),
            f"By F2 and that integral, these plane waves go {going} from it, for each λ = k sin α and β.",
            given=ANGLES,
        )
        weights = map(named, (f"a^{going}", f"b^{going}"), buried.cylindrical_to_spherical(*arguments))
        scaled = spherical("reg", sg.riccati_j(n, k * r) * XI / (k * a))
        paper.claim(
            f"solver.regular.{going}",
            RECEIVING * I**n * mixed(angular(way, -1), scaled),
            I ** (m + 1) / HOST.lam * exp(-I * m * beta) * mixed(weights, (regular.M, regular.N)),
            f"By F1 and that sum, a unit TE wave that goes {going} holds these regular waves.",
            given=ANGLES,
        )


def state_excitation(paper: sg.Derivation) -> None:
    air = Layer.of(k1, mu1, "u_1", HOST.lam)
    opposite = air._replace(azimuth=beta + pi)
    # Y* is a harmonic of the order −m, and the opposite wave has the azimuth β + π.
    slope, turned = ((-1) ** m * A for A in angular(1, -1))
    falling, rising = angular(-1, -1), (slope, -turned)
    for letter, exchange in (("M", 1), ("N", -1)):
        received, felt = [], []
        for kind, down, up in zip(KINDS, falling[::exchange], rising[::exchange], strict=True):
            _, inward, outward = air.fresnel(kind, HOST)
            # A TM amplitude counts in the source's layer, and the body's weights in its own.
            rescaled = 1 if kind == "TE" else air.k * HOST.mu / (air.mu * HOST.k)
            received.append(RECEIVING * I**n * down * rescaled * inward * air.launched(-1)[kind])
            felt.append(SENDING * (-I) ** n * up * outward * opposite.vectors(1, HOST)[kind][0])
        paper.claim(
            f"solver.excitation.{letter}",
            runs["excitation_factor"](a, HOST.mu, air.mu) * sum(felt),
            sum(received),
            f"On the right, one plane wave of a dipole in another layer excites the regular {letter}. On the "
            f"left, the dipole feels the opposite plane wave of the outgoing {letter} with Y*.",
            given=ANGLES,
        )


def state_kernels(paper: sg.Derivation) -> None:
    state_waves(paper)
    state_layers(paper)
    state_dipole(paper)
    state_multipoles(paper)
    state_excitation(paper)
