"""The kernels by which `Buried` couples a body's spherical waves to plane ones, under exp(−iωt)."""

from collections.abc import Iterable

import sympy as sp
from sympy import Derivative, Expr, I, Integral, cos, exp, pi, sin

import symgf as sg
from symgf import named
from symgf.derivations.buried.part2_to_spherical import factorial_ratio
from symgf.derivations.buried.solver2_plane import DIRECTIONS, KINDS, Layer
from symgf.formulas import KERNELS, buried

paper = sg.Derivation("Buried: the kernels of a body in a layer")

C, S, kernels = sg.Cartesian(), sg.Spherical(), KERNELS["plane"]
r, theta, phi = S.coords
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k, k1, mu, mu1 = sp.symbols("k k_1 mu mu_1")
a, s, alpha = sp.symbols("a s alpha", positive=True)
beta = sp.Symbol("beta", real=True)

paper.claim(
    "solver.azimuth",
    Integral(exp(I * m * beta + I * s * cos(beta - phi)), (beta, 0, 2 * pi)),
    2 * pi * I**m * sp.besselj(m, s) * exp(I * m * phi),
    "With s = λρ, a cylindrical wave is ∫ exp(imβ) dβ / 2πiᵐ of plane ones. So a plane wave is the sum "
    "of iᵐ exp(−imβ) times cylindrical ones.",
)

# The body's spherical waves

norm = named("Lambda", sp.sqrt((2 * n + 1) * factorial_ratio(m, n) / (4 * pi * n * (n + 1))), indices=(m, n))
xi = sg.riccati_h1(n, k * a)


def spherical(mark: str, radial: Expr) -> tuple[Expr, Expr]:
    """The solver's M and N, of the radial function f. Λ makes Y orthonormal, and divides by √(n(n+1))."""
    Y = norm * sg.ferrers_p(n, m, cos(theta)) * exp(I * m * phi)
    M = named(f"M^{mark}", S.curl(S.basis[0] * radial * Y))
    return M, named(f"N^{mark}", S.curl(M) / k)


scale = k * norm / xi
paper.claim(
    "solver.outgoing",
    spherical("out", sg.riccati_h1(n, k * r) / xi)[0],
    scale * named("M^symgf", sg.waves.spherical(S, n, m, k, "h1", None).M.field),
    "The solver scales each outgoing wave at the body's radius a.",
    given=[m <= n],
)

# Their plane waves


def angular(sigma: int, azimuthal_sign: int) -> list[Expr]:
    """The two A of a wave at the angle α from σẑ. The azimuthal sign is −1 for Ā."""
    P = sg.ferrers_p(n, m, sigma * cos(alpha))
    factor = norm * exp(azimuthal_sign * I * m * beta) / xi
    return [factor * sigma * Derivative(P, alpha), factor * m * P / sin(alpha)]


def combination(weights: Iterable[Expr], fields: Iterable[Expr]) -> Expr:
    return sum(weight * field for weight, field in zip(weights, fields, strict=True))


host = Layer(k, mu, k * sin(alpha), -I * k * cos(alpha))
sending, receiving = kernels["multipole_weights"](host.u, a)
regular = sg.waves.spherical(S, n, m, k, "j", None)
for sigma, going in DIRECTIONS.items():
    arguments = n, m, host.lam, k * cos(alpha), k, going, None
    F2 = map(named, (f"p^{going}", f"q^{going}"), buried.spherical_to_cylindrical(*arguments))
    plane_M, plane_waves = C.curl(host.scalar(sigma) * C.basis[2]), [host.wave(kind, sigma) for kind in KINDS]
    paper.claim(
        f"solver.outgoing.{going}",
        host.lam / (4 * pi**2) * sending * (-I) ** n * combination(angular(sigma, 1), plane_waves),
        scale * exp(I * m * beta) / (2 * pi * I**m) * combination(F2, (plane_M, C.curl(plane_M) / k)),
        f"By F2 and that integral, these plane waves go {going} from it, for each λ = k sin α and β.",
        given=[m <= n, alpha < pi],
    )
    F1 = map(named, (f"a^{going}", f"b^{going}"), buried.cylindrical_to_spherical(*arguments))
    scaled = spherical("reg", sg.riccati_j(n, k * r) * xi / (k * a))
    paper.claim(
        f"solver.regular.{going}",
        receiving * I**n * combination(angular(sigma, -1), scaled),
        I ** (m + 1) / host.lam * exp(-I * m * beta) * combination(F1, (regular.M, regular.N)),
        f"By F1 and that sum, a unit TE wave that goes {going} holds these regular waves.",
        given=[m <= n, alpha < pi],
    )

# The excitation by a dipole in another layer, from reciprocity

air = Layer.of(k1, mu1, "u_1", host.lam)


def excitation(factors: Iterable[Expr]) -> Expr:
    """By a dipole's falling TE and TM waves, which have these angular factors."""
    total = 0
    for kind, A in zip(KINDS, factors, strict=True):
        _, inward, _ = air.fresnel(kind, host)
        # A TM amplitude counts in the source's layer, and the body's weights in its own.
        rescaled = 1 if kind == "TE" else air.k * host.mu / (air.mu * host.k)
        total += receiving * I**n * A * rescaled * inward * air.amplitudes(-1)[kind]
    return total


def field_at_dipole(factors: Iterable[Expr]) -> Expr:
    """Of the body's opposite waves, which rise at the azimuth β + π."""
    total, opposite = 0, air._replace(azimuth=beta + pi)
    for kind, A in zip(KINDS, factors, strict=True):
        _, _, outward = air.fresnel(kind, host)
        total += sending * (-I) ** n * A * outward * opposite.vectors(1, host)[kind][0]
    return total


# Y* is a harmonic of the order −m. An N has the factors of an M, exchanged.
A_theta, A_phi = ((-1) ** m * A for A in angular(1, -1))
of_M, of_M_star = angular(-1, -1), [A_theta, -A_phi]
for letter, falling, rising in (("M", of_M, of_M_star), ("N", of_M[::-1], of_M_star[::-1])):
    paper.claim(
        f"solver.excitation.{letter}",
        kernels["excitation_factor"](a, host.mu, air.mu) * field_at_dipole(rising),
        excitation(falling),
        f"On the right, one plane wave of a dipole in another layer excites the regular {letter}. On the "
        f"left, the dipole feels the opposite plane wave of the outgoing {letter} with Y*.",
        given=[m <= n, alpha < pi],
    )
