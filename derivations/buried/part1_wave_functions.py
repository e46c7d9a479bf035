"""The wave functions, in the paper's notation, and how they relate to symgf's.

The paper does not define its functions; these definitions make it work. Its Legendre functions have no
Condon–Shortley phase.
"""

from typing import NamedTuple

import sympy as sp
from sympy import Derivative, Expr, I, cos, exp, sin

import symgf as sg
from symgf import named

paper = sg.Derivation("Buried: the wave functions", convention="engineering")

C, Z, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
r, theta, phi = S.coords
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k, lam = sp.Symbol("k"), sp.Symbol("lambda", positive=True)


class Wave(NamedTuple):
    """M or N, even or odd. `sign` is the paper's ±: plus for an even wave."""

    letter: str
    sign: int

    @property
    def parity(self) -> str:
        return "even" if self.sign > 0 else "odd"

    @property
    def opposite(self) -> "Wave":
        """The same letter with a tilde."""
        return Wave(self.letter, -self.sign)

    @property
    def dual(self) -> "Wave":
        """The other letter."""
        return Wave("N" if self.letter == "M" else "M", self.sign)

    @property
    def partner(self) -> "Wave":
        """Ñ for M, and M̃ for N."""
        return self.dual.opposite

    def __str__(self) -> str:
        return f"{self.parity} {self.letter}"

    def azimuthal(self, order: Expr, angle: Expr = phi) -> Expr:
        return (cos if self.sign > 0 else sin)(order * angle)

    def of(
        self, potential: Expr, system: sg.CoordinateSystem, wavenumber: Expr, mark: str, **shown: Expr
    ) -> Expr:
        """M = ∇×potential, or N = ∇×M / k."""
        M = system.curl(potential)
        field = M if self.letter == "M" else system.curl(M) / wavenumber
        return named(f"{self.letter}_{self.parity[0]}{mark}", field, **shown)

    def among(self, waves: sg.waves.Waves) -> Expr:
        """The components of symgf's wave of this letter."""
        return (waves.M if self.letter == "M" else waves.N).field


EVEN_M, ODD_M, EVEN_N, ODD_N = WAVES = Wave("M", 1), Wave("M", -1), Wave("N", 1), Wave("N", -1)

# Spherical waves


def scalar_wave(order: Expr, degree: Expr, wavenumber: Expr = k, radial: sp.FunctionClass = sp.jn) -> Expr:
    """ψ without its azimuthal factor."""
    return radial(degree, wavenumber * r) * (-1) ** order * sg.ferrers_p(degree, order, cos(theta))


def spherical(
    wave: Wave, order: Expr, degree: Expr, wavenumber: Expr = k, radial: sp.FunctionClass = sp.jn
) -> Expr:
    psi = scalar_wave(order, degree, wavenumber, radial) * wave.azimuthal(order)
    mark = "^(2)" if radial is sp.hn2 else ""
    return wave.of(psi * S.position, S, wavenumber, mark, indices=(order, degree), arguments=wavenumber)


def outgoing(wave: Wave, order: Expr, degree: Expr, wavenumber: Expr = k) -> Expr:
    return spherical(wave, order, degree, wavenumber, sp.hn2)


def nonstandard(wave: Wave, axis: str, order: Expr, degree: Expr, radial: sp.FunctionClass = sp.hn2) -> Expr:
    """The spherical wave whose pilot vector is x̂, ŷ or ẑ over k."""
    psi = scalar_wave(order, degree, radial=radial) * wave.azimuthal(order)
    pilot, mark = C.basis["xyz".index(axis)], f"^({axis})^(2)" if radial is sp.hn2 else f"^({axis})"
    return wave.of(psi * pilot / k, S, k, mark, indices=(order, degree), arguments=k)


for wave in (EVEN_M, ODD_N):
    ours = wave.among(sg.waves.spherical(S, n, m, k, "outgoing", wave.parity, "engineering"))
    paper.claim(
        f"waves.spherical.{wave.letter}",
        outgoing(wave, m, n),
        (-1) ** m * named(f"{wave.letter}^symgf", ours),
        "The paper's spherical waves are symgf's without the Condon–Shortley phase.",
        given=[m <= n],
    )

# Cylindrical waves


class Wavenumbers(NamedTuple):
    """A cylindrical wave varies as J_m(λρ) exp(−uz), with u² = λ² − k². So u goes up, and −u goes down."""

    k: Expr
    lam: Expr
    u: Expr

    @classmethod
    def rising(cls, wavenumber: Expr, label: str = "u") -> "Wavenumbers":
        return cls(wavenumber, lam, named(label, sp.sqrt(lam**2 - wavenumber**2)))

    @property
    def reversed(self) -> "Wavenumbers":
        return self._replace(u=-self.u)

    @property
    def h(self) -> Expr:
        """The axial wavenumber, as `sg.formulas.buried` takes it."""
        return -I * self.u


UP = Wavenumbers.rising(k)


def cylindrical(
    wave: Wave, order: Expr, going: Wavenumbers, axis: str = "z", system: sg.Cylindrical = Z
) -> Expr:
    radius, angle, height = system.coords
    psi = sp.besselj(order, going.lam * radius) * wave.azimuthal(order, angle) * exp(-going.u * height)
    pilot, mark = (system.basis[2], "") if axis == "z" else (C.basis["xy".index(axis)], f"^({axis})")
    prime = "" if system == Z else "'"
    return wave.of(psi * pilot, system, going.k, mark + prime, indices=(order, going.lam), arguments=going.u)


def in_components(wave: Wave, order: Expr, going: Wavenumbers) -> Expr:
    """symgf's cylindrical wave. Components are much quicker to integrate than a curl."""
    waves = sg.waves.cylindrical(Z, order, going.h, going.k, "j", wave.parity, "engineering", lam=going.lam)
    name = f"{wave.letter}_{wave.parity[0]}"
    return named(name, wave.among(waves), indices=(order, going.lam), arguments=going.u)


for wave in WAVES:
    paper.claim(
        f"waves.{wave.parity}.{wave.letter}",
        cylindrical(wave, m, UP),
        in_components(wave, m, UP).field,
        f"The cylindrical {wave} is symgf's, with h = −ju.",
    )
paper.claim(
    "waves.curl",
    Z.curl(cylindrical(EVEN_N, m, UP)),
    k * cylindrical(EVEN_M, m, UP),
    "M and N are each other's curls, so each identity below also holds with the two exchanged.",
)

# Legendre functions of a cylindrical wave's angle


def P(order: Expr, degree: Expr, going: Wavenumbers) -> Expr:
    """P_n^m(ju/k), with λ/k for its sine: a root of 1 − cos² could have the wrong sign."""
    cosine = I * going.u / going.k
    value = (going.lam / going.k) ** order * sg.legendre_derivative(degree, order, cosine)
    return named("P", value, indices=(order, degree), arguments=cosine)


def tau(order: Expr, degree: Expr, going: Wavenumbers) -> Expr:
    value = order * I * going.u / going.lam * P(order, degree, going) - P(order + 1, degree, going)
    return named("tau", value, indices=(order, degree), arguments=I * going.u / going.k)


alpha = sp.Symbol("alpha")
at_alpha = Wavenumbers(k, k * sin(alpha), -I * k * cos(alpha))
paper.claim(
    "waves.slope",
    Derivative(P(m, n, at_alpha).field, alpha),
    tau(m, n, at_alpha),
    "τ is dP/dα, where cos α = ju/k and sin α = λ/k. The angle α is complex.",
    given=[m <= n],
)
