"""Axial slots on a conducting cylinder, bare or under one non-magnetic coat.

They follow Zheng and Yang, "The coupling coefficients between axial slots on the surface of conducting
cylinder covered with a dielectric layer" (1988), with the repairs that the `cylinder` derivation proves.
Fields vary as exp(inφ + ihz − iωt), or as its conjugate under ``convention="engineering"``.
"""

from typing import NamedTuple

import sympy as sp

from .._errors import InputError
from ..algebra.fields import named
from .arguments import ExprLike, as_expressions, require_outer_radius
from .conventions import decaying_root, imaginary_unit, radial_kind

__all__ = [
    "PaperSpectrum", "bare_spectral_function", "coupling_weight", "hankel_cross", "mode_transform",
    "paper_spectrum", "slot_mode", "spectral_function", "width_transform",
]  # fmt: skip


class PaperSpectrum(NamedTuple):
    """The paper's G̃_zz1, which has the branch cut; the term that it omits; and its A0 and A1."""

    with_cut: sp.Expr
    without_cut: sp.Expr
    A0: sp.Expr
    A1: sp.Expr


def spectral_function(
    n: ExprLike,
    h: ExprLike,
    k0: ExprLike,
    a: ExprLike,
    b: ExprLike,
    eps: ExprLike,
    impedance: ExprLike,
    convention: str = "physics",
) -> sp.Expr:
    """g in G_zz = Σ_n exp(inΔφ) ∫ g exp(ihΔz) dh / 4π²a, in siemens.

    G_zz is H_z on the metal, due to an axial magnetic point current of 1 V·m there. A conductor of radius `a`
    has a coat of relative permittivity `eps` out to the radius `b`. The vacuum outside has the wavenumber
    `k0` and the wave impedance `impedance`. h is real, or lies on the side of the axis that has no poles:
    below the positive half and above the negative half for exp(−iωt), and the reverse for exp(+jωt).
    """
    n, h, k0, a, b, eps, impedance = as_expressions(n=n, h=h, k0=k0, a=a, b=b, eps=eps, impedance=impedance)
    require_outer_radius(a, b)
    # It is 0/0 at h = k₀√ε, and products of floats, rounded term by term, would leave a pole there.
    k0, a, b, eps = (
        value.xreplace({part: sp.Rational(part) for part in value.atoms(sp.Float)})
        for value in (k0, a, b, eps)
    )
    # It is even in n, and the excess below is finite at the branch point only for n > 0.
    n, inside, outside = abs(n), eps * k0**2 - h**2, (k0 - h) * (k0 + h)
    kappa, kappa0 = named("kappa_1", decaying_root(inside, convention)), decaying_root(outside, convention)
    hankel = radial_kind("outgoing", convention).cylindrical
    # J and H, unlike J and Y, do not both grow in an evanescent coat, so their cross products keep digits.
    e, de, f, df = (
        named(f"C^{dx}{dy}", _cross(sp.besselj, hankel, n, kappa * a, kappa * b, dx, dy), indices=n)
        for dx in (0, 1)
        for dy in (0, 1)
    )
    # H′/κ₀H is excess − n/(bκ₀²), and the poles in κ₀² that cancel at the branch point are taken out.
    excess = named("X", hankel(n - 1, kappa0 * b) / (kappa0 * hankel(n, kappa0 * b)), indices=n)
    n_over_b = n / b
    hybrid = (n_over_b / k0) ** 2 * (h**2 * (outside - 2 * inside) / inside**2 - 1)
    log_slope, coat = outside * excess - n_over_b, eps * de / kappa
    # At ρ = b, the vacuum outside makes the slope of H_z equal to κ₁²P/Q times its value.
    P = named("P", log_slope * coat + (hybrid + (n_over_b - log_slope) * excess) * e, indices=n)
    Q = named("Q", outside * coat - log_slope * e, indices=n)
    return (
        -imaginary_unit(convention)
        * kappa
        * (Q * de - kappa * P * e)
        / (k0 * impedance * (Q * df - kappa * P * f))
    )


def bare_spectral_function(
    n: ExprLike, h: ExprLike, k0: ExprLike, a: ExprLike, impedance: ExprLike, convention: str = "physics"
) -> sp.Expr:
    """`spectral_function` with no coat: κ H_n(κa) / iωμ₀H_n′(κa), where κ² = k₀² − h²."""
    n, h, k0, a, impedance = as_expressions(n=n, h=h, k0=k0, a=a, impedance=impedance)
    kappa = decaying_root((k0 - h) * (k0 + h), convention)
    value, slope = _with_slope(radial_kind("outgoing", convention).cylindrical, n, kappa * a)
    return kappa * value / (imaginary_unit(convention) * k0 * impedance * slope)


def hankel_cross(n: ExprLike, x: ExprLike, y: ExprLike, dx: int = 0, dy: int = 0) -> sp.Expr:
    """The paper's HS = H_n⁽¹⁾(x) H_n⁽²⁾(y) − H_n⁽²⁾(x) H_n⁽¹⁾(y), differentiated `dx` and `dy` times."""
    n, x, y = as_expressions(n=n, x=x, y=y)
    if dx not in (0, 1) or dy not in (0, 1):
        raise InputError(f"dx = {dx!r} and dy = {dy!r} must each be 0 or 1")
    label = f"HS^{dx:d}{dy:d}" if dx or dy else "HS"
    return named(label, _cross(sp.hankel1, sp.hankel2, n, x, y, dx, dy), indices=n)


def paper_spectrum(
    n: ExprLike, h: ExprLike, k0: ExprLike, a: ExprLike, b: ExprLike, eps: ExprLike, impedance: ExprLike
) -> PaperSpectrum:
    """The spectrum as the paper has it, for exp(+jωt) and with A0 corrected. Its α and u are `n` and `h`.

    The two terms add up to `spectral_function` over `a`, under ``convention="engineering"``. Each has poles
    that the other cancels, and both lose digits where `n` exceeds the coat's ka: use that form for numbers.
    """
    n, h, k0, a, b, eps, impedance = as_expressions(n=n, h=h, k0=k0, a=a, b=b, eps=eps, impedance=impedance)
    require_outer_radius(a, b)
    k2, omega_mu = eps * k0**2, k0 * impedance
    inside, outside = (decaying_root(square - h**2, "engineering") for square in (k2, k0**2))
    r1, r2, r3 = named("r_1", inside * a), named("r_2", inside * b), named("r_3", outside * b)
    HS, HS01, HS10, HS11 = (hankel_cross(n, r1, r2, dx, dy) for dx in (0, 1) for dy in (0, 1))
    value, slope = _with_slope(sp.hankel2, n, r3)
    HD = named("HD", slope / value, indices=n)
    A1 = named("A_1", b**2 * (-k2 * r3 * HS01 + k0**2 * r2 * HS * HD))
    hybrid = b**6 * (k2 - k0**2) ** 2 * n**2 * h**2 / (r2**2 * r3**2) * HS * HS10
    A0 = named("A_0", A1 * (r3 * HS11 - r2 * HS10 * HD) + hybrid)
    with_cut = 16 * sp.I * r3 * A1 / (sp.pi**2 * omega_mu * a * b * r1 * A0 * HS10)
    return PaperSpectrum(with_cut, sp.I * r1 * HS / (omega_mu * a**2 * HS10), A0, A1)


def slot_mode(p: ExprLike, z: ExprLike, length: ExprLike) -> sp.Expr:
    """sin pπ(z/l + ½), with z from the slot's centre. √(2/lw) times it has unit norm on a slot of width w."""
    p, z, length = as_expressions(p=p, z=z, length=length)
    return sp.sin(p * sp.pi / length * (z + length / 2))


def mode_transform(p: ExprLike, h: ExprLike, length: ExprLike, convention: str = "physics") -> sp.Expr:
    """F_p(h), the integral of `slot_mode` times exp(ihz) over |z| < l/2. It is entire in h."""
    p, h, length = as_expressions(p=p, h=h, length=length)
    beta, phase = p * sp.pi / length, imaginary_unit(convention) * h * length / 2
    return beta * (sp.exp(-phase) - (-1) ** p * sp.exp(phase)) / ((beta - h) * (beta + h))


def width_transform(n: ExprLike, width: ExprLike, a: ExprLike) -> sp.Expr:
    """sinc(nw/2a), the mean of exp(inφ) across a slot about φ = 0 on the radius `a`."""
    n, width, a = as_expressions(n=n, width=width, a=a)
    return sp.sinc(n * width / (2 * a))


def coupling_weight(p: ExprLike, q: ExprLike, z: ExprLike, length: ExprLike) -> sp.Expr:
    """The paper's s_pq(z) for |z| ≤ l: 2π/l times the integral of mode p at x + z and mode q at x.

    Two narrow slots of width w have Y_pq = (w/π) ∫ G_zz(Δφ, z − Δz) s_pq(z) dz. The test slot carries mode p,
    and the source slot lies Δz further along the axis.
    """
    p, q, z, length = as_expressions(p=p, q=q, z=z, length=length)
    angle, abs_angle = sp.pi * z / length, sp.pi * abs(z) / length
    equal = (sp.pi - abs_angle) * sp.cos(p * angle) + sp.sin(p * abs_angle) / p
    if p == q:
        return equal
    even = -2 * (q * sp.sin(p * abs_angle) - p * sp.sin(q * abs_angle)) / (p**2 - q**2)
    odd = -2 * (q * sp.sin(p * angle) + p * sp.sin(q * angle)) / (p**2 - q**2)
    parity = (-1) ** (p + q)
    unequal = (1 + parity) / 2 * even + (1 - parity) / 2 * odd
    return sp.Piecewise((equal, sp.Eq(p, q)), (unequal, True))


def _with_slope(kind: sp.FunctionClass, n: sp.Expr, x: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    return kind(n, x), kind(n - 1, x) - n * kind(n, x) / x


def _cross(
    first: sp.FunctionClass, second: sp.FunctionClass, n: sp.Expr, x: sp.Expr, y: sp.Expr, dx: int, dy: int
) -> sp.Expr:
    (f_x, f_y), (g_x, g_y) = (
        [_with_slope(kind, n, z)[order] for z, order in ((x, dx), (y, dy))] for kind in (first, second)
    )
    return f_x * g_y - g_x * f_y
