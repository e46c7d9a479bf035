"""A smooth end to the sphere's series, so that both points may lie on one interface.

There the terms grow, and the dyadic is their sum in Abel's sense. Past every resonance a term is a smooth
function of n times exp(±inγ). Under an erfc window of depth d and length 4d/γ, such terms sum to within
exp(−d) of their sizes, however slowly they fall (Boyd 1996). The solver ends its series in the same way.
"""

import sympy as sp

from ...algebra.fields import dot
from ...algebra.tree import call
from ...formulas.stratified import Stack, comparison, either, name

# The root of the depth. Derived: exp(−36) is the rounding of a double.
_ROOT_DEPTH = 6
# The window starts at x + 11 ∛x + 4 for a layer of the size x. Derived: `bessel_cutoff` for 36 nepers, and
# the last is a margin for small sizes.
_AIRY_WIDTHS, _SPARE_DEGREES = 11, 4


def window(stack: Stack, n: sp.Symbol, here: sp.Expr, there: sp.Expr) -> sp.Expr:
    """The weight of the degree n, for these directions. It is 1 where they are equal.

    It is 1 too if any ε or μ is negative, since a plasmon may then resonate at any degree.
    """
    radii = (*stack.boundaries, stack.boundaries[-1])
    sizes = [_guiding(getattr(k, "field", k)) * radius for k, radius in zip(stack.k, radii, strict=True)]
    size = (
        max(map(sp.N, sizes)) if all(each.is_number for each in sizes) else name("x_0", call(sp.Max, *sizes))
    )
    start = name("n_0", call(sp.re, size + _AIRY_WIDTHS * sp.cbrt(size) + _SPARE_DEGREES))
    # The chord is less than γ, and so errs on the side of a longer window.
    squared_chord = dot(here - there, here - there)
    for real_part in dict.fromkeys(sp.re(value) for value in (*stack.eps, *stack.mu)):
        squared_chord = either(_exceeds(real_part, 0), squared_chord, 0)
    slope = name("w_0", sp.sqrt(name("s", squared_chord)) / (2 * _ROOT_DEPTH))
    return sp.S.One if slope == 0 else name("W", call(sp.erfc, (n - start) * slope - _ROOT_DEPTH) / 2)


def _guiding(k: sp.Expr) -> sp.Expr:
    """Its real part, unless the layer damps its waves too much to guide any."""
    real, imaginary = (sp.N(part(k)) if k.is_number else call(part, k) for part in (sp.re, sp.im))
    return either(_exceeds(real, 2 * imaginary), real, 0)


def _exceeds(value: sp.Expr, other: sp.Expr | int) -> sp.Basic:
    return sp.Gt(value, other) if (value - other).is_number else comparison(sp.Gt, value, other)
