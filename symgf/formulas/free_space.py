"""Green's functions of free space, for exp(−iωt). Each takes a coordinate system and the wavenumber."""

import sympy as sp

from ..algebra.fields import CoordinateSystem, cross, outer
from .arguments import ExprLike

__all__ = ["electric", "magnetic", "scalar"]


def scalar(system: CoordinateSystem, k: ExprLike) -> sp.Expr:
    """g = exp(ik|R−R′|) / 4π|R−R′|, which solves (∇² + k²) g = −δ(R−R′)."""
    return sp.exp(sp.I * k * system.distance) / (4 * sp.pi * system.distance)


def electric(system: CoordinateSystem, k: ExprLike) -> sp.Expr:
    """G_e = (I + ∇∇/k²) g, written out. Its δ term goes with excluding a small ball about R′."""
    x, direction = k * system.distance, _direction(system)
    dyad = outer(direction, direction)
    regular = (1 + sp.I / x - 1 / x**2) * system.identity - (1 + 3 * sp.I / x - 3 / x**2) * dyad
    return scalar(system, k) * regular - system.identity * system.delta / (3 * k**2)


def magnetic(system: CoordinateSystem, k: ExprLike) -> sp.Expr:
    """G_m = ∇g × I, written out."""
    return (sp.I * k - 1 / system.distance) * scalar(system, k) * cross(_direction(system), system.identity)


def _direction(system: CoordinateSystem) -> sp.Expr:
    return (system.position - system.primed.position) / system.distance
