"""The wave functions and coefficients of the `buried` derivation, in the paper's notation and its exp(+jωt).

The paper does not define its functions; these definitions make it work. Its Legendre functions have no
Condon–Shortley phase.
"""

from typing import Any, NamedTuple

import sympy as sp
from sympy import Eq, I, Rational, cos, exp, factorial, sin

import symgf as sg
from symgf import named

C, Z, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
(rho, _, z), (r, theta, phi) = Z.coords, S.coords
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
nu = sp.Symbol("nu", integer=True, nonnegative=True)  # a degree that may be zero
k, lam = sp.Symbol("k"), sp.Symbol("lambda", positive=True)
orders, turning = [m <= n], [m >= 1]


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

    def azimuthal(self, order: Any, angle: Any = phi) -> Any:
        return (cos if self.sign > 0 else sin)(order * angle)

    def of(self, potential: Any, system: Any, wavenumber: Any, mark: str = "", **shown: Any) -> Any:
        """M = ∇×potential, or N = ∇×M / k."""
        M = system.curl(potential)
        field = M if self.letter == "M" else system.curl(M) / wavenumber
        return named(f"{self.letter}_{self.parity[0]}{mark}", field, **shown)


EVEN_M, ODD_M, EVEN_N, ODD_N = WAVES = tuple(Wave(letter, sign) for letter in "MN" for sign in (1, -1))
BOTH_PARITIES = (EVEN_M, ODD_M)


class Spectrum(NamedTuple):
    """A cylindrical wave varies as J_m(λρ) exp(−uz), with u² = λ² − k². So u goes up, and −u goes down."""

    k: Any
    lam: Any
    u: Any

    @classmethod
    def rising(cls, wavenumber: Any, label: str = "u") -> "Spectrum":
        return cls(wavenumber, lam, named(label, sp.sqrt(lam**2 - wavenumber**2)))

    @property
    def reversed(self) -> "Spectrum":
        return self._replace(u=-self.u)

    @property
    def h(self) -> Any:
        """The axial wavenumber, as `sg.formulas.buried` takes it."""
        return -I * self.u


UP = Spectrum.rising(k)


def scalar_wave(order: Any, degree: Any, wavenumber: Any = k, radial: Any = sp.jn) -> Any:
    """ψ without its azimuthal factor."""
    return radial(degree, wavenumber * r) * (-1) ** order * sg.ferrers_p(degree, order, cos(theta))


def spherical(wave: Wave, order: Any, degree: Any, wavenumber: Any = k, radial: Any = sp.jn) -> Any:
    psi = scalar_wave(order, degree, wavenumber, radial) * wave.azimuthal(order)
    mark = "^(2)" * (radial is sp.hn2)
    return wave.of(psi * S.position, S, wavenumber, mark, indices=(order, degree), arguments=wavenumber)


def outgoing(wave: Wave, order: Any, degree: Any, wavenumber: Any = k) -> Any:
    return spherical(wave, order, degree, wavenumber, sp.hn2)


def nonstandard(wave: Wave, axis: str, order: Any, degree: Any, radial: Any = sp.hn2) -> Any:
    """The spherical wave whose pilot vector is x̂, ŷ or ẑ over k."""
    psi = scalar_wave(order, degree, radial=radial) * wave.azimuthal(order)
    pilot, mark = C.basis["xyz".index(axis)], f"^({axis})" + "^(2)" * (radial is sp.hn2)
    return wave.of(psi * pilot / k, S, k, mark, indices=(order, degree), arguments=k)


def cylindrical(wave: Wave, order: Any, spectrum: Spectrum, axis: str = "z", system: Any = Z) -> Any:
    radius, angle, height = system.coords
    psi = sp.besselj(order, spectrum.lam * radius) * wave.azimuthal(order, angle) * exp(-spectrum.u * height)
    pilot, mark = (system.basis[2], "") if axis == "z" else (C.basis["xy".index(axis)], f"^({axis})")
    mark += "'" * (system != Z)
    return wave.of(psi * pilot, system, spectrum.k, mark, indices=(order, spectrum.lam), arguments=spectrum.u)


def written_out(wave: Wave, order: Any, spectrum: Spectrum) -> Any:
    """symgf's cylindrical wave. It is in components, which are much quicker to integrate than a curl."""
    waves = sg.waves.cylindrical(
        Z, order, spectrum.h, spectrum.k, "j", wave.parity, "engineering", lam=spectrum.lam
    )
    field = getattr(waves, wave.letter).field
    return named(
        f"{wave.letter}_{wave.parity[0]}", field, indices=(order, spectrum.lam), arguments=spectrum.u
    )


def legendre(order: Any, degree: Any, spectrum: Spectrum) -> Any:
    """The paper's P_n^m(ju/k), with λ/k for its sine: a root of 1 − cos² could have the wrong sign."""
    cosine = I * spectrum.u / spectrum.k
    value = (spectrum.lam / spectrum.k) ** order * sg.legendre_derivative(degree, order, cosine)
    return named("P", value, indices=(order, degree), arguments=cosine)


def slope(order: Any, degree: Any, spectrum: Spectrum) -> Any:
    """dP/dα, where cos α = ju/k and sin α = λ/k."""
    value = order * I * spectrum.u / spectrum.lam * legendre(order, degree, spectrum)
    value -= legendre(order + 1, degree, spectrum)
    return named("tau", value, indices=(order, degree), arguments=I * spectrum.u / spectrum.k)


def ratio(order: Any, degree: Any) -> Any:
    return factorial(degree - order) / factorial(degree + order)


def a(order: Any, degree: Any, spectrum: Spectrum, factor: Any = None) -> Any:
    """(4a), times the factor k that it lacks unless another is given."""
    above, below = (legendre(order, degree + step, spectrum) for step in (1, -1))
    bracket = (degree - order + 1) / (degree + 1) * above - (degree + order) / degree * below
    value = I ** (degree - order + 1) * ratio(order, degree) * bracket
    return _coefficient("a", value, order, degree, spectrum, factor)


def b(order: Any, degree: Any, spectrum: Spectrum, factor: Any = None) -> Any:
    """(4b), likewise."""
    weight = order * (2 * degree + 1) / (degree * (degree + 1)) * ratio(order, degree)
    value = I ** (degree - order) * weight * legendre(order, degree, spectrum)
    return _coefficient("b", value, order, degree, spectrum, factor)


def _coefficient(letter: str, value: Any, order: Any, degree: Any, spectrum: Spectrum, factor: Any) -> Any:
    if factor is not None:
        return factor * value
    return named(letter, spectrum.k * value, indices=(order, degree), arguments=spectrum.u)


def regular_term(wave: Wave, order: Any, degree: Any, spectrum: Spectrum, factor: Any = None) -> Any:
    """The term of (3), which is F1."""
    own, partner = (spherical(kind, order, degree, spectrum.k) for kind in (wave, wave.partner))
    return a(order, degree, spectrum, factor) * own - wave.sign * b(order, degree, spectrum, factor) * partner


def spectral_weights(
    wave: Wave, order: Any, degree: Any, spectrum: Spectrum, side: int = 1
) -> tuple[Any, Any]:
    """What multiplies the cylindrical wave and its partner in F2. `side` is the sign of z."""
    angle = spectrum.reversed if side > 0 else spectrum
    own = I ** (degree - order + 2) / (spectrum.k * spectrum.u) * slope(order, degree, angle)
    crossed = I ** (degree - order + 1) * order / (spectrum.lam * spectrum.u) * legendre(order, degree, angle)
    return own, wave.sign * crossed


def numbered(label: str, count: int) -> list[str]:
    """The labels of several steps about one equation."""
    return [label, *(f"{label}.{step}" for step in range(2, count + 1))]


def at_a_point(polar_angle: str, radius: str = "11/10") -> list[Any]:
    """A series or an integral of vectors is too dear to sample widely. Exact steps give it elsewhere."""
    place = [Eq(r, Rational(radius)), Eq(theta, Rational(polar_angle)), Eq(phi, Rational(7, 10))]
    return [*place, Eq(k, (17 - 6 * I) / 10)]
