"""A perfectly conducting cone or bicone."""

from .medium import Bicone, Cone, Conical

__all__ = ["Bicone", "Cone", "Conical"]
