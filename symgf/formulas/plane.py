"""The dyadics of plane layers, as Sommerfeld integrals over the radial wavenumber λ.

Each integral runs along the real axis, in the limit of no loss: `outgoing` marks every ε and μ, which says
on which side each pole and branch point is passed. `kernels/plane.py` explains the waves.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from .._errors import InputError
from ..algebra.fields import CoordinateSystem, cross, named, outer
from ..algebra.tree import call
from ..numerics.layers import INWARD, OUTWARD, Waves
from .arguments import ExprLike
from .conventions import outgoing
from .stratified import (
    SIDES,
    SYSTEM,
    TE,
    TM,
    Coupling,
    Materials,
    Place,
    Stack,
    assembled,
    checked_stack,
    comparison,
    either,
    is_total,
    name,
)

__all__ = ["electric", "magnetic"]

_WAYS = OUTWARD, INWARD


class Contrast(NamedTuple):
    """The field's layer over the source's."""

    eps: sp.Expr
    mu: sp.Expr


class Spectrum(NamedTuple):
    """The entries of a dyadic's plane wave exp(iλ·ρ), named by their unit vectors: λ̂, ŝ = ẑ×λ̂ and ẑ.

    For G_m the first two are those of ŝλ̂ and −λ̂ŝ, and the next two those of ŝẑ and ẑŝ.
    """

    along_along: sp.Expr
    across_across: sp.Expr
    along_up: sp.Expr
    up_along: sp.Expr
    up_up: sp.Expr


def electric(
    k0: ExprLike,
    interfaces: Sequence[ExprLike],
    eps: Materials,
    mu: Materials | ExprLike = 1,
    *,
    part: str = "total",
    convention: str = "physics",
) -> sp.Expr:
    """G_e of plane layers, in the coordinates of `Cartesian()` and of its `primed`.

    It is what `LayeredPlane(k0, interfaces, eps, mu).green` computes, with the points in any layers, and any
    of the parameters may hold symbols. Like that, it has no δ term. No layer may have gain.

    Parameters
    ----------
    interfaces, eps, mu
        From the top down. The last layer may be "pec".
    part
        "total", or "scattered" to leave out the direct wave of the source's layer.
    """
    return dyadic(plane_stack(k0, interfaces, eps, mu, convention), False, is_total(part))


def magnetic(
    k0: ExprLike,
    interfaces: Sequence[ExprLike],
    eps: Materials,
    mu: Materials | ExprLike = 1,
    *,
    part: str = "total",
    convention: str = "physics",
) -> sp.Expr:
    """G_m = ∇×G_e of plane layers. The parameters are those of `electric`."""
    return dyadic(plane_stack(k0, interfaces, eps, mu, convention), True, is_total(part))


def plane_stack(
    k0: ExprLike, interfaces: Sequence[ExprLike], eps: Materials, mu: Materials | ExprLike, convention: str
) -> Stack:
    stack = checked_stack(k0, "interfaces", interfaces, eps, mu, convention, may_conduct=-1)
    for index, (upper, lower) in enumerate(pairwise(stack.boundaries), start=1):
        if (upper - lower).is_positive is False:
            raise InputError(
                f"interfaces[{index}] = {interfaces[index]} is not below {interfaces[index - 1]}; list their "
                "heights z from the top down"
            )
    for key, values in (("eps", stack.eps), ("mu", stack.mu)):
        for layer in (layer for layer, value in enumerate(values) if sp.im(value).is_negative):
            raise InputError(
                f'{key}[{layer}] means gain under convention = "{convention}", and would move poles across '
                "the path of these integrals. For a lossy layer, give its complex conjugate."
            )
    return stack


def dyadic(stack: Stack, is_magnetic: bool, with_direct: bool, slack: ExprLike = 0) -> sp.Expr:
    """A point that lacks no more than the share `slack` of an interface's height is above it."""
    lam = stack.new_symbol("lambda", positive=True)
    field, source = (located(stack, side, slack) for side in SIDES)
    dx, dy = (a - b for a, b in zip(SYSTEM.coords[:2], SYSTEM.primed.coords[:2], strict=True))
    rho = name("rho", sp.sqrt(dx**2 + dy**2))
    # On the axis, all that has a direction has a Bessel function that is zero.
    radial = named("e_rho", SYSTEM.vector(dx, dy, 0) / either(comparison(sp.Eq, rho, 0), 1, rho))
    spectrum = dyadic_spectrum(stack, lam, field, source, is_magnetic)
    terms = [
        (name(f"S_{index}", call(sp.Integral, weight * lam, sp.Tuple(lam, 0, sp.oo))) / (2 * sp.pi), dyad)
        for index, (weight, dyad) in enumerate(azimuthal_mean(spectrum, lam * rho, radial, is_magnetic), 1)
    ]
    return assembled(stack, field, source, terms, is_magnetic, with_direct)


def located(stack: Stack, system: CoordinateSystem, slack: ExprLike = 0) -> Place:
    is_below = (comparison(sp.Lt, system.coords[2], z - slack * abs(z)) for z in stack.boundaries)
    return Place(tuple(is_below), SIDES[system])


def azimuthal_mean(
    spectrum: Spectrum, argument: sp.Expr, radial: sp.Expr, is_magnetic: bool
) -> list[tuple[sp.Expr, sp.Expr]]:
    """The mean of the plane wave over the direction of λ, as weights and dyads. `argument` is λρ."""
    J_0, J_1, J_2 = (call(sp.besselj, sp.Integer(order), argument) for order in range(3))
    up = SYSTEM.basis[2]
    transverse = named("I_t", SYSTEM.identity - outer(up, up))
    turned = (lambda vector: cross(up, vector)) if is_magnetic else (lambda vector: vector)
    terms = [
        ((spectrum.across_across + spectrum.along_along) * J_0 / 2, turned(transverse)),
        (
            (spectrum.across_across - spectrum.along_along) * J_2 / 2,
            turned(2 * outer(radial, radial) - transverse),
        ),
        (sp.I * spectrum.along_up * J_1, outer(turned(radial), up)),
        (sp.I * spectrum.up_along * J_1, outer(up, turned(radial))),
    ]
    return terms if is_magnetic else [*terms, (spectrum.up_up * J_0, outer(up, up))]


def dyadic_spectrum(stack: Stack, lam: sp.Expr, field: Place, source: Place, is_magnetic: bool) -> Spectrum:
    """Of the scattered part."""
    from . import layers

    eps, mu = (
        [name(f"{key}_{values.index(value)}", outgoing(value)) for value in values]
        for key, values in (("epsilon", stack.eps), ("mu", stack.mu))
    )
    # Equal layers get equal names, so that the reflection between them is exactly zero.
    products = [stack.k0**2 * e * m for e, m in zip(eps, mu, strict=True)]
    squares = [name(f"kappa_{products.index(value)}", value) for value in products]
    rates = [name(f"u_{squares.index(square)}", sp.sqrt(lam**2 - square)) for square in squares]
    multilayer = layers.plane(stack.boundaries, *map(stack.without_conductor, (rates, eps, mu, squares)))
    u, u_source = (name(f"u{p.mark}", sp.sqrt(lam**2 - p.own("kappa", squares))) for p in (field, source))
    couplings = [Coupling(multilayer, polarisation, field, source) for polarisation in (TE, TM)]
    k = source.own("k", stack.k)
    waves = scattered_channels(
        lam,
        u_source,
        k,
        couplings,
        layer_waves(stack, field, u, SYSTEM.coords[2]),
        layer_waves(stack, source, u_source, SYSTEM.primed.coords[2]),
    )
    ratios = (
        field.own(key, chi) / source.own(key, chi) for key, chi in (("eps", stack.eps), ("mu", stack.mu))
    )
    return spectrum_of(waves, lam, u, k, Contrast(*ratios), is_magnetic)


def scattered_channels(
    lam: sp.Expr,
    u_source: sp.Expr,
    k_source: sp.Expr,
    couplings: Sequence[Coupling],
    basis: Waves,
    drive: Waves,
) -> list[Waves]:
    """The two waves at the field point, of a dipole along λ̂, ŝ and ẑ. `drive` is `basis` at the source."""
    from .kernels import KERNELS

    # An outward wave goes down.
    sent = [KERNELS["plane"]["dipole_waves"].substituted(lam, u_source, -way, k_source) for way in _WAYS]
    channels = []
    for index, polarisation in enumerate((TM, TE, TM)):
        emitted = Waves(*(each[index] * drive.along(-way) for way, each in zip(_WAYS, sent, strict=True)))
        amplitudes = couplings[polarisation].scattered(str(index), emitted)
        parts = zip(("out", "in"), amplitudes, basis, strict=True)
        channels.append(Waves(*(name(f"psi_{index}^{label}", A * wave) for label, A, wave in parts)))
    return channels


def spectrum_of(
    channels: Sequence[Waves],
    lam: sp.Expr,
    u: sp.Expr,
    k_source: sp.Expr,
    contrast: Contrast,
    is_magnetic: bool,
) -> Spectrum:
    """From the waves of a dipole along λ̂, ŝ and ẑ."""
    from .kernels import KERNELS

    vectors = [
        KERNELS["plane"]["wave_fields"].substituted(lam, -way * u, k_source, *contrast) for way in _WAYS
    ]
    te_along, te_up, tm_along, tm_up, tm_across = zip(*vectors, strict=True)
    along, across, up = channels

    def entry(waves: Waves, weights: Sequence[sp.Expr]) -> sp.Expr:
        return sum(wave * weight for wave, weight in zip(waves, weights, strict=True))

    if is_magnetic:
        return Spectrum(
            entry(along, tm_across),
            -entry(across, te_along),
            entry(up, tm_across),
            entry(across, te_up),
            sp.S.Zero,
        )
    return Spectrum(
        entry(along, tm_along), sum(across), entry(up, tm_along), entry(along, tm_up), entry(up, tm_up)
    )


def layer_waves(stack: Stack, place: Place, u: sp.Expr, z: sp.Expr) -> Waves:
    """The outward and the inward wave of the point's layer. The one that a half-space lacks has no weight."""
    heights = stack.boundaries
    faces = place.own("z_top", (heights[0], *heights)), place.own("z_bottom", (*heights, heights[-1]))
    return Waves(
        *(
            name(f"f_{label}{place.mark}", call(sp.exp, -u * call(sp.Abs, z - face)))
            for label, face in zip(("out", "in"), faces, strict=True)
        )
    )
