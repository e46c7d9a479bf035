"""The coefficients between cylindrical and spherical vector waves, from their angular functions.

`formulas.buried` and the kernels of the numeric tables share them. Each returns the coefficient of the same
kind of wave, and then that of its partner. `i` is the convention's `imaginary_unit`.
"""

import sympy as sp

from .arguments import chosen_option


def weights_to_spherical(
    n: sp.Expr, k: sp.Expr, weight: sp.Expr, along: sp.Expr, across: sp.Expr, parity: str | None, i: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    """`along` is sin α dP/dα, and `across` is m P."""
    scale = weight * k / (n * (n + 1))
    return i * scale * along, _azimuthal_factor(parity, i) * scale * across


def weights_to_cylindrical(
    h: sp.Expr, k: sp.Expr, weight: sp.Expr, along: sp.Expr, across: sp.Expr, parity: str | None, i: sp.Expr
) -> tuple[sp.Expr, sp.Expr]:
    """`along` is dP/dα, and `across` is m P / sin α."""
    scale = -weight / (k * h)
    return i * scale * along, _azimuthal_factor(parity, i) * scale * across


def _azimuthal_factor(parity: str | None, i: sp.Expr) -> sp.Expr:
    """d/dφ takes a wave of this parity to m times this factor times its partner."""
    return chosen_option("parity", parity, {"even": sp.S.NegativeOne, "odd": sp.S.One, None: i})
