"""Numeric functions, generated from `symgf.formulas`. A test fails when they are stale."""

from . import cone, conversions, cylinder, cylinder_paper, plane, sphere, waves

__all__ = ["cone", "conversions", "cylinder", "cylinder_paper", "plane", "sphere", "waves"]
