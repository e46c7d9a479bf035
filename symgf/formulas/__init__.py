"""Wave functions, and each geometry's Green's functions, in SymPy."""

from . import cone, free_space, waves

__all__ = ["cone", "free_space", "waves"]
