"""The dyadics of concentric layers, as one series over the degree.

The addition theorem does the sum over m. What is left are P_n(cos γ) and two of its derivatives, times dyads
that are polynomials in the directions of the two points. So nothing is 0/0 on the axis, or where the points
are in line with the centre. `kernels/sphere.py` explains the radial functions.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from .._errors import InputError
from ..algebra.fields import CoordinateSystem, cross, dot, named, outer
from ..algebra.functions import legendre_derivative
from ..algebra.tree import call
from ..numerics.layers import Waves
from .arguments import ExprLike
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
    name,
)


class Radial(NamedTuple):
    """f/r², f/r and f′/r of a radial function f."""

    R: sp.Expr
    V: sp.Expr
    S: sp.Expr


def sphere_stack(
    k0: ExprLike, radii: Sequence[ExprLike], eps: Materials, mu: Materials | ExprLike, convention: str
) -> Stack:
    stack = checked_stack(k0, "radii", radii, eps, mu, convention, may_conduct=0)
    for index, (inner, outer_radius) in enumerate(pairwise((sp.S.Zero, *stack.boundaries))):
        if (outer_radius - inner).is_positive is False:
            raise InputError(
                f"radii[{index}] = {radii[index]} is not above {inner}; list them from the core outwards"
            )
    return stack


def radius_of(system: CoordinateSystem) -> sp.Expr:
    return name("r" + SIDES[system], sp.sqrt(sum(x**2 for x in system.coords)))


def dyadic(
    stack: Stack,
    is_magnetic: bool,
    with_direct: bool,
    slack: ExprLike = 0,
    window: Callable[[Stack, sp.Symbol, sp.Expr, sp.Expr], ExprLike] = lambda *_: 1,
) -> sp.Expr:
    """The last two parameters are for code in doubles.

    A point that lacks no more than the share `slack` of an interface's radius is outside it. `window` gives
    the weight of each term, from the stack, the degree and the two directions.
    """
    n = stack.new_symbol("n", integer=True, positive=True)
    (field, r, here), (source, r_source, there) = (located(stack, side, slack) for side in SIDES)
    channels = radial_channels(stack, n, field, source, r, r_source)
    degree = degree_terms(SYSTEM, n, here, there, field.own("k", stack.k), channels, is_magnetic)
    fading = window(stack, n, here, there)
    terms = [
        (name(f"Sigma_{index}", call(sp.Sum, fading * weight, sp.Tuple(n, 1, sp.oo))) / (4 * sp.pi), dyad)
        for index, (weight, dyad) in enumerate(degree, start=1)
    ]
    return assembled(stack, field, source, terms, is_magnetic, with_direct)


def located(stack: Stack, system: CoordinateSystem, slack: ExprLike = 0) -> tuple[Place, sp.Expr, sp.Expr]:
    """A point's layer, radius and direction. At the centre any direction gives the same dyadic."""
    r, mark, (x, y, z) = radius_of(system), SIDES[system], system.coords
    place = Place(tuple(comparison(sp.Ge, r, a * (1 - slack)) for a in stack.boundaries), mark)
    at_centre = name(f"o{mark}", either(comparison(sp.Eq, r, 0), 1, 0))
    return place, r, named(f"e{mark}", system.vector(x, y, z + at_centre) / (r + at_centre))


def degree_terms(
    system: CoordinateSystem,
    n: sp.Expr,
    here: sp.Expr,
    there: sp.Expr,
    k: sp.Expr,
    channels: Sequence[Radial],
    is_magnetic: bool,
) -> list[tuple[sp.Expr, sp.Expr]]:
    """One degree of 4πG, as weights and dyads. `here` and `there` are the directions of the two points.

    The kernels' unit vectors have no limit where sin γ = 0. Those here are sin γ times as long, and the
    second pair of π_n and τ_n is (π_n − τ_n cos γ, τ_n − π_n cos γ)/sin²γ.
    """
    from .kernels import KERNELS

    kernels, c = KERNELS["sphere"], name("c", dot(here, there))
    P, dP, ddP = (call(legendre_derivative, n, sp.Integer(order), c) for order in range(3))
    rr, rt, *plain = kernels["angular_weights"].substituted(n, c, 1, P, dP)
    reduced = [(2 * n + 1) / (n * (n + 1)) * part for part in (dP + c * ddP, -ddP)]
    (R_0, V_0, S_0), (R_1, V_1, S_1), (R_2, V_2, S_2) = channels
    southward, across = named("t", c * here - there), named("t'", here - c * there)
    tangential = named("Pi", system.identity - outer(there, there) - outer(here, across))
    if is_magnetic:
        (pz, _, ry, ty), (_, px, _, _) = (
            kernels["magnetic_term"].substituted(rt, *pair, k**2, V_0, V_1, R_2, S_2)
            for pair in (plain, reduced)
        )
        normal = named("w", cross(there, here))
        return [
            (pz, outer(normal, there)),
            (px, outer(normal, across)),
            (ry, outer(here, normal)),
            (ty, -cross(here, tangential)),
        ]
    (rz, tz, rx, _, py), (*_, tx, _) = (
        kernels["electric_term"].substituted(rr, rt, *pair, R_0, S_0, R_1, S_1, V_2)
        for pair in (plain, reduced)
    )
    return [
        (rz, outer(here, there)),
        (tz, outer(southward, there)),
        (rx, outer(here, across)),
        (tx, outer(southward, across)),
        (py, tangential),
    ]


def radial_channels(
    stack: Stack, n: sp.Expr, field: Place, source: Place, r: sp.Expr, r_source: sp.Expr
) -> list[Radial]:
    """The scattered radial functions of the kernel `electric_term`: two that are TM, and one that is TE."""
    from . import layers
    from .kernels import KERNELS

    multilayer = layers.sphere(
        n, stack.boundaries, *map(stack.without_conductor, (stack.k, stack.eps, stack.mu))
    )
    te, tm = (Coupling(multilayer, polarisation, field, source) for polarisation in (TE, TM))
    basis, drive = layer_waves(stack, n, field, r), layer_waves(stack, n, source, r_source)
    weights = [multilayer.source_weights(layer) for layer in range(len(stack.eps))]
    b, a = (source.own(label, values) for label, values in zip("ba", zip(*weights, strict=True), strict=True))
    factor = KERNELS["sphere"]["dyadic_factor"].substituted(
        field.own("k", stack.k), field.own("mu", stack.mu), source.own("mu", stack.mu)
    )
    channels = []
    for index, (coupling, part, scale) in enumerate(((tm, "R", factor), (tm, "S", factor), (te, "V", 1))):
        strengths = (name(f"s_{label}^{index}", sp.I * scale * w) for label, w in (("out", b), ("in", a)))
        emitted = Waves(*(s * getattr(wave, part) for s, wave in zip(strengths, drive[::-1], strict=True)))
        A, B = coupling.scattered(str(index), emitted)
        parts = zip(Radial._fields, *basis, strict=True)
        channels.append(Radial(*(name(f"{label}_{index}", A * out + B * reg) for label, out, reg in parts)))
    return channels


def layer_waves(stack: Stack, n: sp.Expr, place: Place, r: sp.Expr) -> Waves:
    """The outward and the inward wave of the point's layer, each as a `Radial`.

    The wave that the core or the exterior lacks has no weight. It is taken on their face, where it is finite.
    """
    radii, k, mark = stack.boundaries, place.own("k", stack.k), place.mark
    a, b = place.own("a", (radii[0], *radii)), place.own("b", (*radii, radii[-1]))
    r_out = name(f"r_out{mark}", either(place.is_beyond[0], r, radii[0]))
    r_in = name(f"r_in{mark}", either(place.is_beyond[-1], radii[-1], r))

    scale = name(f"N_out{mark}", 1 / (a * call(sp.hn1, n, k * a)))
    h_below, h = (call(sp.hn1, degree, k * r_out) for degree in (n - 1, n))
    outward = Radial(h / r_out * scale, h * scale, (k * h_below - n * h / r_out) * scale)
    # The recurrences of j_n remove the division by r (DLMF 10.51.1).
    scale = name(f"N_in{mark}", k * call(sp.hn1, n, k * b))
    j_below, j, j_above = (call(sp.jn, degree, k * r_in) for degree in (n - 1, n, n + 1))
    inward = Radial(
        k * (j_below + j_above) / (2 * n + 1) * scale,
        j * scale,
        k * ((n + 1) * j_below - n * j_above) / (2 * n + 1) * scale,
    )
    return Waves(
        *(
            Radial(*(name(f"{label}_{way}{mark}", value) for label, value in wave._asdict().items()))
            for way, wave in (("out", outward), ("in", inward))
        )
    )
