"""The axiom that a cone's modes are complete, in the form that the prover matches."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import TYPE_CHECKING

import sympy as sp
from sympy import pi

from ..algebra.fields import KnownSum, Range, Spherical, delta_between, with_derivatives
from ..algebra.theory import COMPLETENESS
from ..algebra.tree import ZERO, derivative, div, mul, neg, sub

if TYPE_CHECKING:
    from .cone import ConicalModes

_S = Spherical()
_, _theta, _phi = _S.coords
_, _theta_source, _phi_source = _S.primed.coords


def completeness_sums(
    sets: Mapping[Range, "ConicalModes"], tem_pattern: sp.Expr, is_positive: Callable[[sp.Expr], bool]
) -> Iterator[KnownSum]:
    """The modes of a cone are complete, for scalars and for tangential vectors, inside its region."""
    modes = {each.boundary: each for each in sets.values()}
    by_boundary = {each.boundary: extent for extent, each in sets.items()}
    first = next(iter(sets.values()))
    low, high = first.region
    inside = [sub(b, a) for t in (_theta, _theta_source) for a, b in ((low, t), (t, high))]
    inside += [side for wall in first.walls for side in (wall, sub(pi, wall))]
    if not all(map(is_positive, inside)):
        return
    delta = div(mul(delta_between(_theta, _theta_source), delta_between(_phi, _phi_source)), sp.sin(_theta))
    products = {
        boundary: m.weight
        * m.angular(_theta)
        * m.angular(_theta_source)
        * sp.cos(m.order * (_phi - _phi_source))
        for boundary, m in modes.items()
    }
    if len(modes) == 2:
        # ∇Y for Dirichlet modes, and r̂ × ∇Y for Neumann modes.
        def tangent(expr: sp.Expr, axis: int, source: bool, rotated: bool) -> sp.Expr:
            theta, phi = (_theta_source, _phi_source) if source else (_theta, _phi)
            slope = derivative(expr, theta) if axis == rotated else div(derivative(expr, phi), sp.sin(theta))
            return neg(slope) if rotated and axis == 0 else slope

        for i, j in product(range(2), repeat=2):
            terms = {
                by_boundary[boundary]: div(
                    tangent(tangent(products[boundary], i, False, rotated), j, True, rotated),
                    modes[boundary].degree * (modes[boundary].degree + 1),
                )
                for boundary, rotated in (("dirichlet", False), ("neumann", True))
            }
            tem = tem_pattern if i == j == 0 else ZERO
            yield KnownSum(COMPLETENESS, terms, sub(delta if i == j else ZERO, tem))
    for boundary in sorted(products):
        # The Neumann modes leave out the constant.
        constant = ZERO if boundary == "dirichlet" else 1 / (2 * pi * (sp.cos(low) - sp.cos(high)))
        known = KnownSum(COMPLETENESS, {by_boundary[boundary]: products[boundary]}, sub(delta, constant))
        yield from with_derivatives(known, (_theta, _theta_source, _phi), 2)
