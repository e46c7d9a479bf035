"""The vector wave functions L = ∇ψ, M = ∇×(ψ a) and N = ∇×M / k of a solution ψ of (∇² + k²) ψ = 0.

Each is typed here in components; the `identities` derivation proves those against the definitions.
Pass `S.primed` for the waves at the source point. Under ``convention="engineering"``, which is exp(+jωt),
every phase factor is conjugated and the outgoing wave is the Hankel function of the second kind.
"""

from typing import NamedTuple

import sympy as sp

from .._errors import InputError
from ..algebra.fields import Cartesian, CoordinateSystem, Cylindrical, Field, Spherical, as_expression, named
from ..algebra.functions import ferrers_p, ferrers_q
from .arguments import ExprLike, as_expressions, chosen_option
from .conventions import decaying_root, imaginary_unit, radial_kind

__all__ = ["Waves", "conical", "cylindrical", "plane", "spherical"]

_PARITIES = {"even": "_e", "odd": "_o", None: ""}


class _Marks(NamedTuple):
    """The subscripts, superscripts and arguments with which a wave prints."""

    scripts: str
    indices: tuple[sp.Expr, ...]
    arguments: tuple[sp.Expr, ...]


class Waves(NamedTuple):
    """The longitudinal wave L, and the two transverse waves M and N."""

    L: Field
    M: Field
    N: Field


def spherical(
    system: Spherical,
    n: ExprLike,
    m: ExprLike,
    k: ExprLike,
    kind: str = "outgoing",
    parity: str | None = "even",
    convention: str = "physics",
) -> Waves:
    """The waves of ψ = z_n(kr) P_n^m(cos θ) cos mφ, with the pilot vector a = R. They are not normalised.

    Parameters
    ----------
    kind
        z_n: "j", "y", "h1", "h2", or "outgoing" for the Hankel function that the convention calls for.
    parity
        "even" for cos mφ, "odd" for sin mφ, None for exp(imφ).
    """
    return conical(system, n, m, k, kind, parity, convention)


def conical(
    system: Spherical,
    degree: ExprLike,
    m: ExprLike,
    k: ExprLike,
    kind: str = "outgoing",
    parity: str | None = "even",
    convention: str = "physics",
    *,
    angular: str | sp.Expr = "P",
) -> Waves:
    """The spherical waves at any degree ν: ψ = z_ν(kr) T(θ) cos mφ.

    Parameters
    ----------
    angular
        T(θ): "P" or "Q" for that Ferrers function of cos θ, or any solution of Legendre's equation as an
        expression in θ, such as ``ConeModes.angular(theta)``.
    """
    r, theta, phi = _coordinates(system, Spherical)
    degree, m, k = as_expressions(degree=degree, m=m, k=k)
    if isinstance(angular, str):
        ferrers = chosen_option("angular", angular, {"P": ferrers_p, "Q": ferrers_q})
        angular = ferrers(degree, m, sp.cos(theta))
    radial = radial_kind(kind, convention)
    z = radial.spherical(degree, k * r)
    Y = as_expression(angular, "angular") * _azimuthal(m * phi, parity, convention)
    along_theta, along_phi = sp.Derivative(Y, theta), sp.Derivative(Y, phi) / sp.sin(theta)
    riccati = sp.Derivative(r * z, r) / (k * r)
    return _named(
        system,
        _Marks(_PARITIES[parity] + radial.mark, (m, degree), (k,)),
        L=(sp.Derivative(z, r) * Y, z * along_theta / r, z * along_phi / r),
        M=(0, z * along_phi, -z * along_theta),
        N=(degree * (degree + 1) * z * Y / (k * r), riccati * along_theta, riccati * along_phi),
    )


def cylindrical(
    system: Cylindrical,
    n: ExprLike,
    h: ExprLike,
    k: ExprLike,
    kind: str = "outgoing",
    parity: str | None = "even",
    convention: str = "physics",
    *,
    lam: ExprLike | None = None,
) -> Waves:
    """The waves of ψ = Z_n(λρ) cos nφ exp(ihz), with λ = √(k² − h²) and the pilot vector a = ẑ.

    `kind` and `parity` are as for `spherical`.

    Parameters
    ----------
    lam
        λ itself, where it is known, as in an integral over λ. The root may have the other sign, and loses the
        digits of a small λ. Nothing checks that λ² + h² = k².
    """
    rho, phi, z = _coordinates(system, Cylindrical)
    n, h, k = as_expressions(n=n, h=h, k=k)
    i = imaginary_unit(convention)
    radial = radial_kind(kind, convention)
    lam = decaying_root(k**2 - h**2, convention) if lam is None else as_expression(lam, "lam")
    Z = radial.cylindrical(n, lam * rho)
    psi = Z * _azimuthal(n * phi, parity, convention) * sp.exp(i * h * z)
    marks = _Marks(_PARITIES[parity] + radial.mark, (n,), (h, k))
    return _with_axial_pilot(
        system, marks, psi, (sp.Derivative(psi, rho), sp.Derivative(psi, phi) / rho), i * h, k
    )


def plane(
    system: Cartesian, kx: ExprLike, ky: ExprLike, k: ExprLike, kind: str = "up", convention: str = "physics"
) -> Waves:
    """The waves of ψ = exp(i(kx x + ky y ± kz z)), with kz = √(k² − kx² − ky²) and the pilot vector a = ẑ.

    Parameters
    ----------
    kind
        "up" or "down", for the wave that travels or decays towards +z or −z.
    """
    x, y, z = _coordinates(system, Cartesian)
    kx, ky, k = as_expressions(kx=kx, ky=ky, k=k)
    i = imaginary_unit(convention)
    kz = chosen_option("kind", kind, {"up": 1, "down": -1}) * decaying_root(k**2 - kx**2 - ky**2, convention)
    psi = sp.exp(i * (kx * x + ky * y + kz * z))
    marks = _Marks("^+" if kind == "up" else "^-", (), (kx, ky, k))
    return _with_axial_pilot(system, marks, psi, (i * kx * psi, i * ky * psi), i * kz, k)


def _with_axial_pilot(
    system: CoordinateSystem,
    marks: _Marks,
    psi: sp.Expr,
    transverse: tuple[sp.Expr, sp.Expr],
    rate: sp.Expr,
    k: sp.Expr,
) -> Waves:
    """From the transverse gradient of ψ, and its logarithmic derivative along z."""
    first, second = transverse
    return _named(
        system,
        marks,
        L=(first, second, rate * psi),
        M=(second, -first, 0),
        N=(rate * first / k, rate * second / k, (k**2 + rate**2) * psi / k),
    )


def _named(system: CoordinateSystem, marks: _Marks, **components: tuple[ExprLike, ...]) -> Waves:
    prime = "'" * (system == system.primed)
    return Waves(
        *(
            named(
                name + marks.scripts + prime,
                system.vector(*values),
                indices=marks.indices,
                arguments=marks.arguments,
            )
            for name, values in components.items()
        )
    )


def _coordinates(system: CoordinateSystem, expected: type) -> tuple[sp.Symbol, ...]:
    if not isinstance(system, expected):
        raise InputError(f"these waves need system = sg.{expected.__name__}(), not {system!r}")
    return system.coords


def _azimuthal(angle: sp.Expr, parity: str | None, convention: str) -> sp.Expr:
    forms = {"even": sp.cos(angle), "odd": sp.sin(angle), None: sp.exp(imaginary_unit(convention) * angle)}
    return chosen_option("parity", parity, forms)
