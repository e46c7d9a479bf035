"""Coaxial layers, and slots in their conducting core."""

from .medium import LayeredCylinder

__all__ = ["LayeredCylinder"]
