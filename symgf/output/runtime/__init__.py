"""The routines that generated code calls, written once and translated into each language.

They are scalar Python, in the subset of the language that `compiler.program` reads. Every loop must end
whatever its arguments hold, NaN included, since the array languages also run it on finished points.
"""

from . import primitives

# `libraries` loads SciPy, so it is imported only for a formula that needs it.
__all__ = ["libraries", "primitives"]
