"""The Green's function of a medium as exported code. `Medium.export` imports this when it is called."""

from .exporting import DyadicCode, export_dyadic

__all__ = ["DyadicCode", "export_dyadic"]
